//! BCD: against the literal rules, against λ∧≤, and under β-expansion.

use std::collections::BTreeSet;

use itype_testkit::random::with_top;

use super::literal::Row;
use super::searching::literal_verdict;
use super::*;
use crate::intersection::search::{Strategy, solve_or_refute_by};
use crate::intersection::{
    Count, Coverage, Inhabitation, Terms, TreeCoverage, is_normal, normal_form,
};
use crate::lambda::testing::reduct;
use crate::lambda::{Constant, equal_up_to_renaming};

const OMEGA: &str = r"(\x. x x) (\x. x x)";

fn world(random: &mut Random) -> World {
    let mut world = World::random(random, 2);
    for (_, ty) in &mut world.assumptions {
        *ty = written(&with_top(&tree_of(ty), random));
    }
    World {
        mode: Mode::Bcd,
        order: random.pick::<&[_]>(&[&[("N", "L")], &[("N", "L"), ("a", "b")]]),
        ..world
    }
}

fn goal(random: &mut Random) -> Tree {
    with_top(&random_goal(random, 2), random)
}

#[test]
fn subtyping_is_the_order_of_paths_and_has_proofs() {
    let (mut random, mut verdicts) = (Random::new(51), [0; 2]);
    for round in 0..6000 {
        let world = world(&mut random);
        let shape = random_type(&mut random, 1 + round % 7, 3);
        let [sub, more, sup] = [(); 3].map(|()| with_top(&shape, &mut random));
        let (sub, sup) = (meet([sub, more]), sup);
        let (expected, [lower, upper]) =
            (world.literal().subtype(&sub, &sup), [&sub, &sup].map(written));
        verdicts[usize::from(expected)] += 1;
        let proof = world.ask(|cx| cx.prove_subtyping(&lower, &upper)).unwrap();
        assert_eq!(proof.is_some(), expected, "{sub} <: {sup}");
        proof.inspect(|proof| {
            world.replay(proof, &Judgement::Subtyping(lower.clone(), upper.clone()))
        });
        match world.ask(|cx| cx.coverage(&lower, &upper, 100)).unwrap() {
            Coverage::Uncovered(path) => {
                let path = tree_of(&path);
                assert!(sup.paths().contains(&path) && !world.literal().subtype(&sub, &path));
            }
            Coverage::Covered { pairs, .. } => {
                let is_below = |one: &Type, other: &Type| {
                    world.literal().subtype(&tree_of(one), &tree_of(other))
                };
                assert!(
                    expected
                        && pairs
                            .iter()
                            .all(|it| is_below(&lower, &it.by) && is_below(&it.by, &it.path))
                );
            }
        }
        let normal = normal_form(&upper, &Budget::default()).unwrap();
        assert!(tree_of(&normal) == meet(sup.paths()), "{normal} for {sup}");
        assert_eq!(is_normal(&normal, &Budget::default()), Ok(true));
        assert_eq!(is_normal(&upper, &Budget::default()), Ok(sup == meet(sup.paths())), "{sup}");
    }
    assert!(verdicts.iter().all(|count| *count > 500), "{verdicts:?}");
}

#[test]
fn every_strategy_agrees_with_the_literal_algorithm_and_the_kernel() {
    let (mut random, mut verdicts) = (Random::new(52), [0; 2]);
    for _ in 0..4000 {
        let (world, tree) = (world(&mut random), goal(&mut random));
        let Some(expected) = literal_verdict(&world, &tree) else { continue };
        let (goal, context) = (written(&tree), world.describe(&tree));
        verdicts[usize::from(expected)] += 1;
        match world.ask(|cx| cx.decide(&goal)) {
            Ok(Inhabitation::Inhabited { is_certified: true, .. }) if expected => {}
            Ok(Inhabitation::Empty { is_certified: true }) if !expected => {
                assert!(world.ask(|cx| cx.explain_empty(&goal)).is_ok_and(|it| it.task.is_some()));
            }
            other => panic!("{other:?} for {context}"),
        }
        for strategy in Strategy::ALL {
            let verdict = world.ask_within(100_000, |cx| {
                let ty = cx.types.intern(&goal)?;
                Ok::<_, crate::GaveUp>(match solve_or_refute_by(cx, ty, strategy)? {
                    Ok(term) => (true, cx.has_type(&term, &goal)?),
                    Err(refutation) => {
                        (false, cx.kernel().check_refutation(&goal, &refutation)?.is_ok())
                    }
                })
            });
            assert!(
                verdict.is_err() || verdict == Ok((expected, true)),
                "{strategy:?} on {context}"
            );
        }
    }
    assert!(verdicts.iter().all(|count| *count > 800), "{verdicts:?}");
}

#[test]
fn without_lambdas_only_applications_are_found() {
    let (mut random, mut verdicts) = (Random::new(53), [0; 2]);
    for _ in 0..2000 {
        // The domains of a goal become assumptions, and one of them may be asked for again.
        let (mut world, mut rest) =
            (world(&mut random), random_goal(&mut random, 3).conjuncts().swap_remove(0));
        while let Some((from, to)) = rest.sides().filter(|_| world.assumptions.len() < 4) {
            world.assumptions.push((
                format!("x{}", world.assumptions.len()).into(),
                written(&with_top(&from, &mut random)),
            ));
            rest = to;
        }
        let rows = world.literal().split_rows(&[(world.context(), rest.clone())]);
        let is_found = !approximants(&world, &rows, 4, Terms::Applicative).is_empty();
        let verdict = world.ask(|cx| {
            cx.assuming(&[], |cx| {
                cx.terms = Terms::Applicative;
                cx.decide(&written(&rest))
            })
        });
        verdicts[usize::from(is_found)] += 1;
        match verdict.unwrap() {
            Inhabitation::Inhabited { term, is_certified } => {
                assert!(
                    is_certified
                        && !term.to_string().contains('\\')
                        && (is_found || term.size() > 7)
                )
            }
            Inhabitation::Empty { is_certified } => {
                assert!(is_certified && !is_found, "{}", world.describe(&rest))
            }
        }
    }
    assert!(verdicts.iter().all(|count| *count > 300), "{verdicts:?}");
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Approximant {
    Bottom,
    Lambda(Box<Self>),
    /// The head is a position in the context.
    Apply(usize, Vec<Self>),
}

impl Approximant {
    fn is_at_or_below(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bottom, _) => true,
            (Self::Lambda(own), Self::Lambda(theirs)) => own.is_at_or_below(theirs),
            (Self::Apply(head, own), Self::Apply(other, theirs)) => {
                (head, own.len()) == (other, theirs.len())
                    && own.iter().zip(theirs).all(|(own, theirs)| own.is_at_or_below(theirs))
            }
            _ => false,
        }
    }
}

/// What the literal steps build with at most `height` heads above each other, or the first thousand.
fn approximants(world: &World, rows: &[Row], height: usize, terms: Terms) -> BTreeSet<Approximant> {
    let rows = world.literal().split_rows(rows);
    if rows.is_empty() {
        return [Approximant::Bottom].into();
    }
    if let Some(body) = Literal::introduce(&rows).filter(|_| terms == Terms::Lambda) {
        return approximants(world, &body, height, terms)
            .into_iter()
            .map(|it| Approximant::Lambda(it.into()))
            .collect();
    }
    let mut found = BTreeSet::new();
    for head in (0..rows[0].0.len()).filter(|_| height > 0) {
        world.literal().apply(&rows, head, &mut |arguments| {
            let lists = arguments.iter().fold(vec![Vec::new()], |lists, rows| {
                let choices = approximants(world, rows, height - 1, terms);
                let longer = lists.iter().flat_map(|list| {
                    choices.iter().map(move |it| [&list[..], std::slice::from_ref(it)].concat())
                });
                longer.take(1000).collect()
            });
            found.extend(lists.into_iter().map(|arguments| Approximant::Apply(head, arguments)));
            found.len() < 1000
        });
    }
    found
}

#[test]
fn the_minimal_approximants_are_counted_and_listed() {
    let (mut random, mut finite, mut pruned, mut infinite) = (Random::new(54), 0, 0, 0);
    for _ in 0..4000 {
        // Each variable also gets a copy of its type with `Top` elsewhere, so that spines compete.
        let (world, row) =
            (world(&mut random), random_goal(&mut random, 2).conjuncts().swap_remove(0));
        let (mut domains, mut rest) = (Vec::new(), row);
        while let Some((from, to)) = rest.sides() {
            domains.push(meet([with_top(&from, &mut random), with_top(&from, &mut random)]));
            rest = to;
        }
        let tree = if random.below(2) == 0 { arrows(domains, rest) } else { goal(&mut random) };
        let (goal, context) = (written(&tree), world.describe(&tree));
        let Ok(count) = world.ask_within(20_000, |cx| cx.count(&goal)) else { continue };
        let built = approximants(&world, &[(world.context(), tree)], 3, Terms::Lambda);
        let has_less = |term: &Approximant| {
            built.iter().any(|other| other != term && other.is_at_or_below(term))
        };
        if built.len() > 200 {
            continue;
        }
        let minimal = built.iter().filter(|term| !has_less(term)).count();
        let listed = world.ask(|cx| cx.inhabitants(&goal, 30)).unwrap();
        let Count::Finite(count) = count else {
            infinite += 1;
            assert!(!listed.all, "{context}");
            continue;
        };
        let is_low = |term: &Term| height(term) <= 3;
        if count <= 30u8.into() {
            assert_eq!(count, listed.terms.len().into(), "{context}");
            assert_eq!(
                listed.terms.iter().filter(|term| is_low(term)).count(),
                minimal,
                "{context}"
            );
            finite += usize::from(minimal > 0);
            pruned += usize::from(minimal < built.len());
        }
    }
    assert!(finite > 400 && pruned > 15 && infinite > 50, "{finite} {pruned} {infinite}");
}

/// The most heads above each other.
fn height(term: &Term) -> usize {
    match term.form() {
        Form::Lambda(_, body) => height(body),
        Form::Literal(_) => 0,
        _ => 1 + term.spine().1.into_iter().map(height).max().unwrap_or(0),
    }
}

#[test]
fn without_top_it_agrees_with_subtyping_alone() {
    let (mut random, mut typed) = (Random::new(55), 0);
    for _ in 0..2000 {
        let old = World { mode: Mode::Subtyping, ..World::random(&mut random, 2) };
        let new = World { mode: Mode::Bcd, order: old.order, assumptions: old.assumptions.clone() };
        let [goal, other] = [(); 2].map(|()| written(&random_goal(&mut random, 2)));
        let drawn = random_term(&mut random, 7, &[], false);
        let [before, after] = [&old, &new].map(|world| {
            world.ask(|cx| {
                let found = cx.inhabit(&goal).unwrap();
                let normal = found.iter().chain([&drawn]).filter(|term| term.is_normal());
                let checks: Vec<_> = normal
                    .flat_map(|term| [&goal, &other].map(|ty| cx.has_type(term, ty).unwrap()))
                    .collect();
                let count = cx.budget().attempt(100_000, || cx.count(&goal)).unwrap();
                (found.map(|it| it.to_string()), checks, cx.subtype(&goal, &other), count)
            })
        });
        assert_eq!((&before.0, &before.1, before.2), (&after.0, &after.1, after.2), "{goal}");
        assert!(before.3.zip(after.3).is_none_or(|(before, after)| before == after), "{goal}");
        typed += usize::from(before.0.is_some());
    }
    assert!(typed > 500, "{typed}");
}

/// A term that reduces to `term`, where the step may drop a term with no head normal form.
fn expanded(term: &Term, random: &mut Random) -> Term {
    let budget = Budget::default();
    if term.size() > 1 && random.below(3) > 0 {
        return term.map_parts(&budget, |part, _| Ok(expanded(part, random))).unwrap();
    }
    let constant = Term::lambda("z", term.shifted(1, &budget).unwrap());
    match random.below(6) {
        0 => Term::apply(constant, super::term(OMEGA)),
        1 => Term::apply(constant, super::term(r"(\x. x x x) (\x. x x x)")),
        2 => Term::apply(super::term(r"\f. (\x. f (x x)) (\x. f (x x))"), constant),
        3 => Term::apply(super::term(r"\x. x"), term.clone()),
        _ => term.clone(),
    }
}

/// The verdict, once the proof of a `yes` has been replayed and a `no` has been explained.
fn verdict(world: &World, term: &Term, goal: &Type) -> Option<bool> {
    let holds = world.ask_within(200_000, |cx| cx.has_type(term, goal)).ok()?;
    if holds {
        let proof = world.ask(|cx| cx.prove_typing(term, goal));
        let proof = proof.unwrap_or_else(|why| panic!("{why}: {term} : {goal}")).unwrap();
        world.replay(&proof, &Judgement::Typing(Typing::closed(term, goal)));
    } else {
        let error = world.ask(|cx| cx.check(term, goal));
        assert!(matches!(error, Ok(Err(_))), "{error:?}: {term} : {goal}");
    }
    world.ask(|cx| cx.annotate(term, goal)).unwrap();
    Some(holds)
}

#[test]
fn types_are_kept_by_expansion() {
    let (mut random, mut verdicts) = (Random::new(56), [0; 2]);
    for _ in 0..2500 {
        let (world, [goal, other]) =
            (world(&mut random), [(); 2].map(|()| written(&goal(&mut random))));
        let Ok(Some(term)) = world.ask_within(200_000, |cx| cx.inhabit(&goal)) else { continue };
        let longer = marked(&expanded(&expanded(&term, &mut random), &mut random));
        for ty in [goal, other] {
            let expected = world.ask(|cx| cx.has_type(&term, &ty)).unwrap();
            assert_eq!(verdict(&world, &longer, &ty), Some(expected), "{longer} : {ty}");
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 500), "{verdicts:?}");
}

/// The term with `Bot` for each part that has a redex at its head.
fn direct_approximant(term: &Term) -> Term {
    match (term.form(), term.spine().0.form()) {
        (Form::Apply(..), Form::Lambda(..)) => Term::constant(Constant::Bottom),
        _ => term.map_parts(&Budget::default(), |part, _| Ok(direct_approximant(part))).unwrap(),
    }
}

#[test]
fn a_fixed_point_has_the_types_of_its_approximants() {
    let (mut random, mut verdicts) = (Random::new(57), [0; 2]);
    for _ in 0..3000 {
        let mut world = World::new(Mode::Bcd, &[("z", "a")]);
        for (name, shape) in [("f", "a -> a"), ("g", "a -> a -> a"), ("h", "(a -> a) -> a")] {
            let conjunct = |_| {
                let atoms = shape.split('a').map(str::to_owned);
                let text = atoms.reduce(|text, next| {
                    text + *random.pick(&["a", "a", "b", "b", "c", "Top"]) + &next
                });
                Type::parse_bcd(&text.unwrap()).unwrap()
            };
            world.assumptions.push((name.into(), Type::meet((0..4).map(conjunct).collect())));
        }
        let body = random.pick(&[
            "f r",
            "g r r",
            "g z (f r)",
            "f (g r z)",
            r"h (\y. g y r)",
            r"g (h (\y. r)) (f r)",
        ]);
        let mut term = term(&format!(r"(\w. (\x. w (x x)) (\x. w (x x))) (\r. {body})"));
        let goal = ty(random.pick::<&str>(&["a", "b", "c", "a & b"]));
        let holds = verdict(&world, &term, &goal).unwrap_or_else(|| panic!("{term} : {goal}"));
        // Each unfolding adds one of three atoms at least, or none ever again.
        for _ in 0..4 {
            term = unfolded(&term);
        }
        let approximant = direct_approximant(&term);
        assert_eq!(
            world.ask(|cx| cx.has_type(&approximant, &goal)),
            Ok(holds),
            "{approximant} : {goal}"
        );
        verdicts[usize::from(holds)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count > 500), "{verdicts:?}");
}

/// The term with each outermost redex reduced to a head normal form.
fn unfolded(term: &Term) -> Term {
    let is_redex = |term: &Term| {
        matches!((term.form(), term.spine().0.form()), (Form::Apply(..), Form::Lambda(..)))
    };
    if !is_redex(term) {
        return term.map_parts(&Budget::default(), |part, _| Ok(unfolded(part))).unwrap();
    }
    std::iter::successors(Some(term.clone()), |term| reduct(term, 0))
        .find(|it| !is_redex(it))
        .unwrap()
}

#[test]
fn every_term_has_a_typing_and_a_normal_one_is_its_only_inhabitant() {
    let (mut random, world, mut normal) = (Random::new(58), World::new(Mode::Bcd, &[]), 0);
    for round in 0..2000 {
        let term = random_term(&mut random, 2 + round % 14, &[], true);
        let (typing, coverage) = world
            .ask_within(2_000_000, |cx| cx.infer_with_coverage(&term, &|_| false))
            .unwrap_or_else(|why| panic!("{why}: {term}"))
            .unwrap();
        assert_eq!(verdict(&world, &term, &typing.ty), Some(true), "{term}");
        if term.is_normal() {
            let found = world.ask(|cx| cx.inhabitants(&typing.ty, 2)).unwrap();
            assert!(
                coverage == TreeCoverage::Whole && found.all && found.terms.len() == 1,
                "{term}"
            );
            assert_eq!(equal_up_to_renaming(&found.terms[0], &term, &Budget::default()), Ok(true));
            normal += 1;
        }
    }
    assert!(normal > 200, "{normal}");
}

#[test]
fn constructors_of_doubling_aliases_are_compared_without_their_paths() {
    let doubled = |leaf: &str| {
        (0..200).fold(ty(leaf), |half, _| Type::constructor("P", vec![half.clone(), half]))
    };
    let world = World::new(Mode::Bcd, &[]);
    let many = (0..8).map(|at| Type::arrow(Type::atom(format!("x{at}")), doubled("a & b")));
    let (sub, sup) = (Type::meet(many.collect()), Type::arrow(ty("x3"), doubled("a")));
    assert_eq!(world.ask_within(100_000, |cx| cx.subtype(&sub, &sup)), Ok(true));
    assert_eq!(world.ask_within(100_000, |cx| cx.subtype(&sup, &sub)), Ok(false));
}
