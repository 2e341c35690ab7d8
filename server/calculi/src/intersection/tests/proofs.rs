//! The kernel on proofs: written by hand, found by the search, and mutated.

use super::*;
use crate::intersection::Inhabitation;
use crate::intersection::kernel::Flaw;
use crate::intersection::rules::{Rule, Scope};
use crate::lambda::testing::{doubled, nested};
use crate::{Line, LineId, RuleName};

/// Reads `x : a, y : b |- x : a`, `a <: b` or `a ~ b`.
fn judgement(text: &str) -> Judgement {
    let Some((variables, typing)) = text.split_once("|-") else {
        return match text.split_once("<:") {
            Some((sub, sup)) => Judgement::Subtyping(ty(sub), ty(sup)),
            None => {
                text.split_once('~').map(|(s, t)| Judgement::Equivalence(ty(s), ty(t))).unwrap()
            }
        };
    };
    let variables: Vec<_> = variables.split(',').filter_map(|it| it.split_once(':')).collect();
    let (subject, goal) = typing.split_once(':').unwrap();
    let binders: String = variables.iter().map(|(name, _)| format!("\\{name}. ")).collect();
    let (mut scope, mut term) = (Scope::default(), term(&format!("{binders}{subject}")));
    for (name, declared) in variables {
        scope = scope.with(name.trim().into(), ty(declared));
        term = term.form().parts()[0].unwrap().clone();
    }
    Judgement::Typing(Typing { scope, term, ty: ty(goal) })
}

/// Reads lines such as `|- \x. x : a -> a [->I 1]`, and says what the kernel finds wrong with them.
fn flaw(mode: Mode, lines: &[&str]) -> String {
    let (budget, mut proof) = (Budget::default(), Proof::default());
    for line in lines {
        let (text, citation) = line.trim_end_matches(']').split_once('[').unwrap();
        let mut words = citation.split(' ');
        let name = words.next();
        let rule = *Rule::ALL.iter().find(|rule| Some(rule.name()) == name).unwrap();
        let premises = words.map(|number| LineId::new(number.parse::<usize>().unwrap() - 1));
        proof.push(rule, judgement(text), premises.collect(), &budget).unwrap();
    }
    let world = World { order: &[("a", "b"), ("b", "c")], ..World::new(mode, &[("z", "a")]) };
    let print = |judgement: Judgement| judgement.print(&[], &budget).unwrap();
    match world.ask(|cx| proof.replay(&mut cx.kernel())).unwrap() {
        Ok(()) => "none".into(),
        Err((line, Flaw::Premise(at, needed))) => {
            format!("{}: premise {at} must be {}", line.index() + 1, print(needed))
        }
        Err((line, Flaw::Conclusion(given))) => {
            format!("{}: it gives {}", line.index() + 1, print(given))
        }
        Err((line, flaw)) => format!("{}: {flaw:?}", line.index() + 1),
    }
}

#[test]
fn contexts_and_conjuncts_may_come_in_any_order() {
    let lines = [
        "u : a, f : (a -> b) & c, w : d |- f : c & (a -> b) & c [Ax]",
        "w : d, f : c & (a -> b), u : a |- f : a -> b [&E 1]",
        "u : a, w : d, f : (a -> b) & c |- u : a [Ax]",
        "f : (a -> b) & c, u : a, w : d |- f u : b [->E 2 3]",
        r"w : d, f : (a -> b) & c |- \x. f x : a -> b [->I 4]",
    ];
    assert_eq!(MODES.map(|mode| flaw(mode, &lines)), ["none", "none"]);
}

#[test]
fn a_flaw_says_what_the_rule_would_need() {
    let cases: [(&[&str], &str); 21] = [
        (&["x : a |- x : b [Ax]"], "1: it gives x : a |- x : a"),
        (&["|- y : a [Ax]"], "1: Unbound"),
        (&["|- z z : a [Ax]"], "1: TermForm"),
        (&["|- ? : a [Hole]"], "1: Unproved"),
        (&["|- z : a [Hole]"], "1: Unproved"),
        (&["|- z : a [&I]"], "1: Judgements"),
        (&["|- z : a [Refl]"], "1: Judgements"),
        (
            &["x : a |- x : a [Ax]", r"x : a |- \y. x : b -> a [->I 1]"],
            "2: premise 0 must be x : a, y : b |- x : a",
        ),
        (
            &["x : a, y : a |- x : a [Ax]", r"x : a |- \y. y : a -> a [->I 1]"],
            "2: premise 0 must be x : a, y : a |- y : a",
        ),
        (
            &["x : a |- x : a [Ax]", r"|- \x. x : (a -> a) & b [->I 1]"],
            "2: NotAnArrow((a -> a) & b)",
        ),
        (
            &[
                "f : b -> c |- f : b -> c [Ax]",
                "f : b -> c |- z : a [Ax]",
                "f : b -> c |- f z : c [->E 1 2]",
            ],
            "3: premise 1 must be f : b -> c |- z : b",
        ),
        (&["|- z : a [Ax]", "|- z : a & b [&I 1 1]"], "2: it gives |- z : a & a"),
        (&["|- z : a [Ax]", "|- z : b [&E 1]"], "2: NotIncluded(a, b)"),
        (&["|- z : a [Ax]", "b <: c [Atom]", "|- z : c [<: 1 2]"], "3: premise 1 must be a <: c"),
        (
            &["|- z : a [Ax]", "x : b |- x : b [Ax]", "|- let x = z in x : b [Let 1 2]"],
            "3: premise 1 must be x : a |- x : b",
        ),
        (
            &["x : a |- x : a [Ax]", "x : b |- x : a [Weak 1]"],
            "2: premise 0 must be x : b |- x : a",
        ),
        (&["a <: c [Atom]", "c <: a [Atom]"], "2: NotDeclared"),
        (&["(a -> b) & (c -> d) <: a -> b & d [Dist]"], "1: NotDistributed"),
        (&["a <: b [Atom]", "a -> a <: b -> b [-> 1 1]"], "2: premise 0 must be b <: a"),
        (&["a <: b [Atom]", "a <: c [Trans 1 1]"], "2: premise 1 must be b <: c"),
        (&["a <: b [Atom]", "a ~ b [~ 1 1]"], "2: premise 1 must be b <: a"),
    ];
    for (lines, expected) in cases {
        assert_eq!(flaw(Mode::Subtyping, lines), expected);
    }
    assert_eq!(flaw(Mode::Plain, &["a <: b [Atom]"]), "1: NotInSystem");
}

#[test]
fn a_proof_of_something_else_is_refused() {
    World::new(Mode::Subtyping, &[]).ask(|cx| {
        let proof = cx.prove_typing(&term(r"\x. x"), &ty("a -> a")).unwrap().unwrap();
        let check = |text| cx.kernel().check_proof(&proof, &judgement(text)).unwrap();
        assert!(check(r"|- \y. y : a -> a").is_ok());
        for other in [r"|- \x. x : b -> b", r"|- \x. x x : a -> a", "a <: a"] {
            assert!(matches!(check(other), Err((_, Flaw::NotTheStatement))));
        }
    });
}

#[test]
fn a_huge_term_is_certified_once_for_each_shared_part() {
    let world = World::new(Mode::Subtyping, &[("f", "b -> b -> b"), ("x", "b")]);
    assert_eq!(world.ask(|cx| cx.certify_term(&doubled(Term::free("x"), 80), &ty("b"))), Ok(true));
    // Each level is needed twice, under binders of different types.
    let level = |at| format!("((x{at} -> p{at}) -> (y{at} -> p{at}) -> p{}) -> ", at + 1);
    let goal = ty(&format!("{}p0 -> p60", (0..60).map(level).collect::<String>()));
    let found = world.ask(|cx| cx.decide(&goal)).unwrap();
    assert!(
        matches!(found, Inhabitation::Inhabited { term, is_certified: true } if term.size() > 1 << 60)
    );
}

#[test]
fn the_checker_has_the_last_word_on_a_term_whose_proof_is_too_long() {
    let world = World::new(Mode::Subtyping, &[("f", "a -> a"), ("x", "a")]);
    let certify =
        |depth| world.ask(|cx| cx.certify_term(&nested(Term::free("x"), depth), &ty("a")));
    assert_eq!([10_000, 100_000, 1_000_000].map(certify), [Ok(true), Ok(false), Ok(false)]);
}

fn changed(judgement: &Judgement, other: &Judgement, random: &mut Random) -> Judgement {
    let fresh = written(&random_type(random, 3, 2));
    match (judgement.clone(), other, random.below(3)) {
        (Judgement::Typing(line), Judgement::Typing(other), 0) => {
            Judgement::Typing(Typing { scope: other.scope.clone(), ..line })
        }
        (Judgement::Typing(line), Judgement::Typing(other), 1) => {
            Judgement::Typing(Typing { term: other.term.clone(), ..line })
        }
        (Judgement::Typing(line), ..) => Judgement::Typing(Typing { ty: fresh, ..line }),
        (Judgement::Subtyping(sub, sup), _, 0) => Judgement::Subtyping(sup, sub),
        (Judgement::Subtyping(_, sup), _, 1) => Judgement::Subtyping(fresh, sup),
        (Judgement::Subtyping(sub, _) | Judgement::Equivalence(sub, _), ..) => {
            Judgement::Subtyping(sub, fresh)
        }
    }
}

fn is_true(world: &World, judgement: &Judgement) -> bool {
    match judgement.clone() {
        Judgement::Typing(Typing { scope, mut term, mut ty }) => {
            for (name, declared) in scope.variables() {
                (term, ty) = (Term::lambda(name.clone(), term), Type::arrow(declared.clone(), ty));
            }
            world.ask(|cx| cx.has_type(&term, &ty)).unwrap()
        }
        Judgement::Subtyping(sub, sup) => world.literal().subtype(&tree_of(&sub), &tree_of(&sup)),
        Judgement::Equivalence(..) => unreachable!("no mutant is one"),
    }
}

/// A proof is cut off after a mutated line, so that only that line's own rule can refuse it.
#[test]
fn a_mutated_line_is_refused_unless_it_is_still_true() {
    let (mut random, budget) = (Random::new(17), Budget::new(u64::MAX));
    let mut refused = vec![0; Rule::ALL.len()];
    for _ in 0..2500 {
        let (world, goal) = (World::random(&mut random, 2), written(&random_goal(&mut random, 2)));
        let sub = random_type(&mut random, 9, 3);
        let sup = written(&subtyping::widened(&mut random, &sub));
        let proof = world.ask(|cx| match cx.inhabit(&goal)? {
            Some(found) => {
                let named = Term::new(Form::Let("m".into(), found, Term::bound(0)), None);
                cx.prove_typing(&named, &goal)
            }
            None => cx.prove_subtyping(&written(&sub), &sup),
        });
        let Some(proof) = proof.unwrap() else { continue };
        for _ in 0..8 {
            let (at, mut mutant) = (random.below(proof.lines().len()), proof.clone());
            let Line { mut rule, mut conclusion, mut premises } = proof.lines()[at].clone();
            conclusion = changed(&conclusion, &random.pick(proof.lines()).conclusion, &mut random);
            match random.below(4) {
                0 => rule = *random.pick(Rule::ALL),
                1 => premises.iter_mut().for_each(|line| *line = LineId::new(random.below(at))),
                _ => {}
            }
            mutant.truncate(at);
            mutant.push(rule, conclusion.clone(), premises, &budget).unwrap();
            match world.ask(|cx| mutant.replay(&mut cx.kernel())).unwrap() {
                Ok(()) => assert!(is_true(&world, &conclusion), "{mutant:?}"),
                Err(_) => refused[rule as usize] += 1,
            }
        }
    }
    assert!(refused.iter().all(|count| *count > 50), "{refused:?}");
}
