//! The kernel accepts the proof of every typing, and refuses what is none.

use std::sync::Arc;

use super::{World, for_all_terms, guess, scheme, ty, typing};
use crate::inference::System::{self, Ml, Rank2, Rank2Directed};
use crate::inference::rules::{Assertion, Environment, Rule, TypingAssertion};
use crate::inference::{Context, Flaw, InferenceKernel, Scheme, Typing};
use crate::lambda::testing::{Random, parse, random_term};
use crate::lambda::{Form, Term};
use crate::written::{Shape, Type};
use crate::{Budget, Kernel, Line, Proof};

const SYSTEMS: [System; 3] = [Rank2, Rank2Directed, Ml];

/// Panics if `term` has `typing` and the kernel refuses its proof. Gives whether it has.
#[track_caller]
fn replays(world: &World, system: System, term: &Term, typing: &Typing) -> bool {
    world.ask(system, |context| {
        let Ok(proof) = context.prove(term, typing).unwrap() else { return false };
        if let Err((line, flaw)) = proof.replay(&mut context.kernel()).unwrap() {
            let line = proof[line].conclusion.print(context.assumptions, context.budget).unwrap();
            panic!("{term} : {typing}\n{line}\n{flaw:?}");
        }
        assert!(context.kernel().accepts(&proof, term, typing).unwrap(), "{term} : {typing}");
        true
    })
}

#[test]
fn the_proof_of_every_inferred_typing_replays() {
    for system in SYSTEMS {
        for_all_terms(11, |world, term, random| {
            let Some(inferred) = world.infer(system, term) else { return false };
            assert!(replays(world, system, term, &inferred), "{term} : {inferred}");
            replays(world, system, term, &guess(&inferred, random));
            true
        });
    }
}

#[test]
fn proofs_with_overloaded_and_free_variables_replay() {
    let world = World::new(&[], &["plus : (Int -> Int) & (Real -> Real)", "o : Int & (Real -> s)"]);
    let (mut random, mut typed) = (Random::new(12), 0);
    for round in 0..2000 {
        let term = random_term(&mut random, 3 + round % 16, &["plus", "o", "7.0", "v"], true);
        let system = [Rank2, Rank2Directed][round % 2];
        let Some(inferred) = world.infer(system, &term) else { continue };
        assert!(replays(&world, system, &term, &inferred), "{term} : {inferred}");
        typed += 1;
    }
    assert!(typed > 500, "only {typed} terms had a type");
}

/// Constants that make schemes with constraints, among them some on variables outside the type.
fn polymorphic_world() -> World {
    let pairs = [("A", "C"), ("A", "D"), ("B", "C"), ("B", "D")];
    let assumptions = [
        "choose : forall t. t -> t -> t",
        "eq : forall t. t -> t -> Int",
        "first : forall s t. s -> t -> s",
        "near : forall s t u. s <: u, t <: u => s -> t -> s",
        "small : forall t. t <: Real => t -> t",
        "any : forall t. t",
        "succ : Int -> Int",
        "a : A",
        "b : B",
    ];
    World::new(&pairs, &assumptions)
}

/// A term with many `let`s under applied λs, which is where the scopes of type variables get subtle.
/// A function of the world gets two arguments, so that many of these terms have a type.
fn term_with_lets(random: &mut Random, binders: usize, depth: usize) -> Term {
    if depth == 0 {
        return match random.below(if binders == 0 { 1 } else { 4 }) {
            0 => parse(random.pick::<&str>(&["7", "7.0", "any", "any", "a", "b"])),
            _ => Term::bound(random.below(binders) as u32),
        };
    }
    let choice = random.below(10);
    let name = parse(random.pick::<&str>(&["choose", "eq", "first", "first", "near"]));
    let unary = parse(random.pick::<&str>(&["succ", "small"]));
    let mut part = |more: usize| {
        let depth = if random.below(3) == 0 { random.below(depth) } else { depth - 1 };
        term_with_lets(random, binders + more, depth)
    };
    match choice {
        0 => Term::lambda("x", part(1)),
        1 | 2 => Term::apply(Term::lambda("y", part(1)), part(0)),
        3 => Term::new(Form::Let("z".into(), part(0), part(1)), None),
        4 | 5 => {
            let value = Term::lambda("x", part(1));
            let body = Term::apply(Term::bound(0), part(1));
            Term::new(Form::Let("f".into(), value, body), None)
        }
        6 => Term::apply(unary, part(0)),
        _ => Term::apply(Term::apply(name, part(0)), part(0)),
    }
}

#[test]
fn proofs_with_constrained_lets_replay() {
    let (world, mut random, mut typed) = (polymorphic_world(), Random::new(13), 0);
    for round in 0..4000 {
        let term = match round % 4 {
            0 => random_term(&mut random, 6 + round % 29, &world.constants(), true),
            _ => term_with_lets(&mut random, 0, 2 + round % 5),
        };
        let Some(inferred) = world.infer(Ml, &term) else { continue };
        assert!(replays(&world, Ml, &term, &inferred), "{term} : {inferred}");
        replays(&world, Ml, &term, &guess(&inferred, &mut random));
        typed += 1;
    }
    assert!(typed > 500, "only {typed} terms had a type");
}

#[test]
fn the_type_of_a_parameter_around_a_let_is_solved() {
    let world = polymorphic_world();
    for term in [
        // Simplifying leaves a constraint on the type of `y`, which is in no scheme.
        r"(\y. let g = \f. y in g any) (first any 7)",
        r"(\y w. let z = near y w in 7) any any",
        // Simplifying makes the type of `y` equal to a variable that `f` must generalise.
        r"(\k y. let f = \x. near (small (near x y)) (small (near y x)) in f) (\w. 7) any",
        r"(\k y. let f = \x. choose (near (small x) (choose y y)) (k 7) in eq (f 7.0) 7) (\w. 7) any",
    ] {
        let term = parse(term);
        assert!(replays(&world, Ml, &term, &world.infer(Ml, &term).unwrap()), "{term}");
    }
}

#[test]
fn a_written_scheme_need_not_be_atomic() {
    for written in [
        "forall s t. t -> s <: s -> t => s -> t",
        "forall s t. s <: t, t <: s => t -> s",
        "forall s. s <: Real -> Int => s -> Int -> Real",
        "forall s. s <: Int, Int <: s => Int -> s",
        "forall s. s <: p => s -> p",
        "Int <: Real => Int -> Real",
    ] {
        assert!(replays(&World::arithmetic(), Ml, &parse(r"\x. x"), &scheme(written).into()));
    }
}

/// `ty` with one leaf changed.
fn mutated_type(ty: &Type, random: &mut Random) -> Type {
    match ty.shape() {
        Shape::Arrow(from, to) if random.below(2) == 0 => {
            Type::arrow(mutated_type(from, random), to.clone())
        }
        Shape::Arrow(from, to) => Type::arrow(from.clone(), mutated_type(to, random)),
        Shape::Meet(parts) => {
            Type::meet([&[mutated_type(&parts[0], random)], &parts[1..]].concat())
        }
        Shape::Atom(_) | Shape::Parameter(..) => Type::atom("Mutant"),
    }
}

/// Spoils a line, if it is of the kind that the chosen mutation needs.
fn mutate(line: &mut Line<Assertion, Rule>, random: &mut Random) -> Option<()> {
    match (random.below(6), &mut line.conclusion) {
        (0, _) if line.premises.len() < 2 && line.rule != Rule::Abs => line.rule = Rule::App,
        (0, _) => line.rule = Rule::Var,
        (1, _) if matches!(line.rule, Rule::Abs | Rule::App | Rule::Let | Rule::Sub) => {
            line.premises.remove(0);
        }
        (2, Assertion::Subtyping(it)) => it.upper = mutated_type(&it.upper, random),
        (2, Assertion::Typing(it)) => it.ty = mutated_type(&it.ty, random),
        (3, Assertion::Typing(it)) => it.term = Term::free("mutant"),
        (4, Assertion::Typing(it)) => {
            let mut bound = it.environment.bound.to_vec();
            let (_, scheme) = bound.first_mut()?;
            scheme.body = mutated_type(&scheme.body, random);
            it.environment.bound = bound.into();
        }
        (5, Assertion::Typing(it)) => {
            it.given = it.given.iter().cloned().chain([(ty("Real"), ty("Int"))]).collect();
        }
        _ => return None,
    }
    Some(())
}

#[test]
fn a_mutated_proof_is_refused() {
    for system in SYSTEMS {
        for_all_terms(14, |world, term, random| {
            let Some(inferred) = world.infer(system, term) else { return false };
            world.ask(system, |context| {
                let mut lines = context.prove(term, &inferred).unwrap().unwrap().lines().to_vec();
                let at = random.below(lines.len());
                let Some(()) = mutate(&mut lines[at], random) else { return false };
                let mut proof = Proof::default();
                for Line { rule, conclusion, premises } in lines {
                    proof.push(rule, conclusion, premises, context.budget).unwrap();
                }
                let accepted = context.kernel().accepts(&proof, term, &inferred).unwrap();
                assert!(!accepted, "{term} : {inferred} with {:?}", proof.lines()[at]);
                true
            })
        });
    }
}

#[test]
fn a_proof_shows_only_what_the_checker_accepts() {
    for system in SYSTEMS {
        for_all_terms(15, |world, term, random| {
            let Some(inferred) = world.infer(system, term) else { return false };
            let other = guess(&inferred, random);
            let accepted = world.ask(system, |context| {
                let proof = context.prove(term, &inferred).unwrap().unwrap();
                context.kernel().accepts(&proof, term, &other).unwrap()
            });
            assert!(!accepted || world.has(system, term, &other), "{term} : {other}");
            !accepted
        });
    }
}

/// Reads `x : S; y : T |- M : C => U`.
fn assertion(text: &str) -> Assertion {
    let (binders, rest) = text.split_once("|- ").unwrap();
    let (term, conclusion) = rest.split_once(" : ").unwrap();
    let binders = binders.split("; ").filter_map(|binder| binder.split_once(" : "));
    let bound: Arc<[_]> = binders.map(|(name, it)| (name.into(), scheme(it))).collect();
    let lambdas: String = bound.iter().map(|(name, _)| format!("\\{name}. ")).collect();
    let body = |term: Term, _| term.form().parts()[0].unwrap().clone();
    let Scheme { constraints, body: ty, .. } = scheme(conclusion);
    Assertion::Typing(TypingAssertion {
        term: bound.iter().fold(parse(&(lambdas + term)), body),
        environment: Environment { free: Arc::default(), bound },
        given: constraints.into(),
        ty,
    })
}

/// The flaw of one inference, whose conclusion is the last of `lines`, or `ok`.
fn verdict(system: System, rule: Rule, lines: &[&str]) -> String {
    let lines: Vec<Assertion> = lines.iter().map(|line| assertion(line)).collect();
    let (conclusion, premises) = lines.split_last().unwrap();
    let premises: Vec<&Assertion> = premises.iter().collect();
    let world = World::new(&[], &["c : p"]);
    match world.ask(system, |it| it.kernel().check_inference(rule, conclusion, &premises)).unwrap()
    {
        Ok(()) => "ok".to_owned(),
        Err(Flaw::NotAnInstance(scheme, ty)) => format!("{ty} is no instance of {scheme}"),
        Err(Flaw::NoInstanceBelow(scheme, ty)) => format!("{ty} is not above {scheme}"),
        Err(Flaw::Unsolvable(scheme)) => format!("unsolvable {scheme}"),
        Err(flaw) => format!("{flaw:?}"),
    }
}

#[test]
fn each_system_has_its_own_leaves() {
    let widened = ["x : Int & p |- x : Real"];
    assert_eq!(verdict(Rank2Directed, Rule::Var, &widened), "ok");
    assert_eq!(verdict(Rank2, Rule::Var, &widened), "Real is no instance of Int & p");
    assert_eq!(verdict(Ml, Rule::Var, &widened), "IllFormed(Int & p, Simple)");
    let overloaded = ["f : p -> q |- f : p & r -> q"];
    assert_eq!(verdict(Rank2Directed, Rule::Var, &overloaded), "IllFormed(p & r -> q, Simple)");
    assert_eq!(verdict(Rank2, Rule::Sub, &["f : p -> q |- f : p -> q", overloaded[0]]), "ok");
    assert_eq!(verdict(Rank2Directed, Rule::Sub, &["|- 7 : Int", "|- 7 : Real"]), "ForeignRule");
    assert_eq!(
        verdict(Rank2, Rule::Sub, &["|- 0.5 : Real", "|- 0.5 : Int"]),
        "NotBelow(Real, Int)"
    );
    assert_eq!(verdict(Rank2Directed, Rule::Const, &["|- 7 : Real"]), "Real is no instance of Int");
    assert_eq!(verdict(Ml, Rule::Const, &["|- 7 : Real"]), "ok");
    assert_eq!(verdict(Ml, Rule::Hole, &["|- ? : Real"]), "Unproved");
    assert_eq!(verdict(Ml, Rule::Var, &["|- ? : Real"]), "WrongSubject");
}

#[test]
fn an_argument_is_typed_at_every_conjunct() {
    let lines = ["|- f : p & q -> r", "|- x : q", "|- x : p", "|- f x : r"];
    assert_eq!(verdict(Rank2, Rule::App, &lines), "ok");
    assert_eq!(verdict(Rank2, Rule::App, &[lines[0], lines[1], lines[3]]), "MissingArgument(p)");
}

#[test]
fn an_instance_must_meet_its_constraints() {
    let small = "x : forall t. t <: Int => t -> t";
    let used = |at: &str| verdict(Ml, Rule::Var, &[&format!("{small} |- x : {at}")]);
    assert_eq!(used("Int -> Real"), "ok");
    assert_eq!(used("s <: Int => s -> s"), "ok");
    assert_eq!(used("s -> s"), "s -> s is not above forall t. t <: Int => t -> t");
}

#[test]
fn a_let_generalises_only_what_is_its_own() {
    let with = |outside: &str, value: &str, scheme: &str| {
        let lines = [
            format!("{outside} |- v : {value}"),
            format!("{outside}; x : {scheme} |- 7 : Int"),
            format!("{outside} |- let x = v in 7 : Int"),
        ];
        verdict(Ml, Rule::Let, &lines.each_ref().map(String::as_str))
    };
    assert_eq!(with("y : s", "t <: s => t", "forall t. t <: s => t"), "ok");
    assert_eq!(with("y : t", "t", "forall t. t"), r#"NotGeneralisable("t")"#);
    assert_eq!(with("y : s", "p", "forall p. p"), r#"NotGeneralisable("p")"#);
    assert_eq!(with("y : s", "Int", "forall Int. Int"), r#"NotGeneralisable("Int")"#);
    assert_eq!(with("y : s", "t <: s => t", "forall t. t"), "PremiseConstraint(0, t, s)");
    let absurd = "Real <: t, t <: Int => t";
    let scheme = format!("forall t. {absurd}");
    assert_eq!(with("y : s", absurd, &scheme), format!("unsolvable {scheme}"));
}

#[test]
fn a_false_witness_proves_nothing() {
    let (world, budget) = (World::arithmetic(), Budget::default());
    let mut kernel = InferenceKernel {
        context: Context::new(Ml, &world.order, &[], &budget),
        find_witness: |_, _, scheme| Ok(Some(vec![ty("Real"); scheme.variables.len()])),
    };
    let line = assertion("x : forall t. t <: Int => t |- x : Real");
    assert!(kernel.check_inference(Rule::Var, &line, &[]).unwrap().is_err());
}

#[test]
fn a_proof_with_a_hole_is_no_proof() {
    let (term, typing) = (parse(r"\x. ?"), typing(&ty("a -> b")));
    for system in SYSTEMS {
        World::arithmetic().ask(system, |context| {
            let proof = context.prove(&term, &typing).unwrap().unwrap();
            assert!(!context.kernel().accepts(&proof, &term, &typing).unwrap());
        });
    }
}
