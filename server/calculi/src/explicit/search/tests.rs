//! The kernel certifies what the search finds, and catches pruning that is unsound.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::Budget;
use crate::base::planted::plantable;
use crate::explicit::fomega::Fomega;
use crate::explicit::fsub::{Fsub, Rules};
use crate::explicit::testing::*;
use crate::explicit::{
    Binder, CertifiedCompletion, Checker, Completion, Emptiness, Expr, Form, Global, Type,
    complete_and_certify, list_completions,
};

/// A mistake that a test can plant in the search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    /// One variable is never tried.
    SkipOldestVariable,
    /// A term whose type is a variable is not used at that variable's bound.
    IgnoreBounds,
    /// Of the spines that reach a target, only the first is tried.
    FirstOverloadOnly,
    /// A task counts as failed if its targets have failed in any context.
    KeyIgnoresContext,
    /// A task that was cut off for want of fuel counts as failed.
    IgnoreFuel,
    /// The type arguments that were tried count as all there are.
    IgnoreGuesses,
    /// A countermodel need only make the goal false.
    ModelIgnoresAssumptions,
}

plantable!(Fault);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Inhabited,
    Exhausted,
    Countermodel,
    Uncertified,
    GaveUp,
    InternalError,
}

struct Goal {
    has_kinds: bool,
    assumptions: Vec<Arc<Global>>,
    ty: Type,
}

impl Goal {
    fn verdict(&self, steps: u64) -> Verdict {
        let budget = Budget::new(steps);
        match self.has_kinds {
            true => self.verdict_of(Fomega::new(&budget)),
            false => self.verdict_of(Fsub::new(Rules { full: false, bot: true }, &budget)),
        }
    }

    fn verdict_of<'b>(&self, mut checker: impl Checker<'b>) -> Verdict {
        let ty = checker.store().import(&self.ty).unwrap();
        match complete_and_certify(&mut checker, &self.assumptions, &term(Expr::Hole), ty) {
            Err(_) if checker.store().budget.internal_error().is_some() => Verdict::InternalError,
            Err(_) => Verdict::GaveUp,
            Ok(CertifiedCompletion { is_certified: false, .. }) => Verdict::Uncertified,
            Ok(CertifiedCompletion { completion, .. }) => match completion {
                Completion::Found(..) => Verdict::Inhabited,
                Completion::Empty(_, Emptiness::Exhausted) => Verdict::Exhausted,
                Completion::Empty(_, Emptiness::Countermodel(_)) => Verdict::Countermodel,
            },
        }
    }
}

/// A type of kind `*` under `depth` binders of that kind.
fn random_type(random: &mut Random, has_kinds: bool, depth: u32, size: usize) -> Type {
    let (star, top) = (Type::from(Form::Star), Type::from(Form::Top));
    let greatest = if has_kinds { star.clone() } else { top.clone() };
    if size <= 1 {
        let [a, b] = ["A", "B"].map(|name| atom(name, greatest.clone()));
        return match random.below(12) {
            0..=3 if depth > 0 => var(random.below(depth as usize) as u32),
            4 if has_kinds => Form::Apply(atom("F", arrow(&star, &star)), a).into(),
            4 => atom("C", a),
            5 if !has_kinds => atom("D", arrow(&a, &b)),
            6 if random.below(4) == 0 => {
                if has_kinds {
                    top
                } else {
                    Form::Bot.into()
                }
            }
            7..=9 => a,
            _ => b,
        };
    }
    let (choice, left) = (random.below(16), 1 + random.below(size - 1));
    let mut part = |binders, size| random_type(random, has_kinds, depth + binders, size);
    match choice {
        0 | 1 => binder(Binder::Forall, &greatest, &part(1, size - 1)),
        2 if has_kinds => {
            let operator = binder(Binder::Operator, &star, &part(1, size - 1));
            Form::Apply(operator, part(0, 1)).into()
        }
        2 => binder(Binder::Forall, &part(0, 1), &part(1, size - 1)),
        3 if has_kinds => {
            let cases = (0..left.min(2)).map(|_| part(0, 1)).collect();
            Form::For("Y".into(), cases, part(1, size - 1)).into()
        }
        3 if left == 1 => binder(Binder::Exists, &top, &part(1, size - 1)),
        4..=6 if has_kinds => Form::Meet([part(0, left), part(0, size - left)].into()).into(),
        4..=6 => record(&[("a", &part(0, left)), ("b", &part(0, size - left))]),
        _ => arrow(&part(0, left), &part(0, size - left)),
    }
}

fn random_goals(count: usize) -> Vec<Goal> {
    let mut random = Random::new(6);
    let goal = |number: usize| {
        let has_kinds = number.is_multiple_of(2);
        let mut ty = |size| random_type(&mut random, has_kinds, 0, size);
        let assumptions = (0..number % 3).map(|at| assume(["u", "v"][at], ty(3 + at))).collect();
        Goal { has_kinds, assumptions, ty: arrow(&ty(1 + number % 7), &ty(1 + number % 5)) }
    };
    (0..count).map(goal).collect()
}

#[test]
fn every_verdict_on_a_small_goal_is_certified() {
    let goals = random_goals(4000);
    let verdicts: Vec<Verdict> = goals.iter().map(|goal| goal.verdict(200_000)).collect();
    for (goal, verdict) in goals.iter().zip(&verdicts) {
        let assumed: Vec<&Type> = goal.assumptions.iter().map(|it| &it.ty).collect();
        assert!(
            !matches!(verdict, Verdict::Uncertified | Verdict::InternalError),
            "{verdict:?}: {assumed:?} |- {:?}",
            goal.ty
        );
    }
    for wanted in [Verdict::Inhabited, Verdict::Exhausted, Verdict::Countermodel] {
        for has_kinds in [false, true] {
            let same = goals.iter().zip(&verdicts).filter(|(goal, _)| goal.has_kinds == has_kinds);
            assert!(same.filter(|&(_, &it)| it == wanted).count() > 40, "{wanted:?} {has_kinds}");
        }
    }
}

#[test]
fn planted_faults_are_caught_and_never_give_a_certified_wrong_verdict() {
    let mut goals = random_goals(2000);
    goals.retain(|goal| goal.verdict(50_000) == Verdict::Inhabited);
    for fault in [
        Fault::SkipOldestVariable,
        Fault::IgnoreBounds,
        Fault::FirstOverloadOnly,
        Fault::KeyIgnoresContext,
        Fault::IgnoreFuel,
        Fault::IgnoreGuesses,
        Fault::ModelIgnoresAssumptions,
    ] {
        let verdicts: Vec<Verdict> = fault.during(|| {
            goals.iter().chain(&hard_inhabited_goals()).map(|goal| goal.verdict(50_000)).collect()
        });
        let is_empty = |it: &Verdict| matches!(it, Verdict::Exhausted | Verdict::Countermodel);
        assert!(!verdicts.iter().any(is_empty), "{fault:?}");
        assert!(verdicts.contains(&Verdict::InternalError), "{fault:?}");
    }
}

/// Goals with a term that only a careful search finds.
fn hard_inhabited_goals() -> [Goal; 4] {
    let [a, b, c, d] = ["A", "B", "C", "D"].map(|name| atom(name, Form::Top.into()));
    let goal = |assumed: &[Type], ty: &Type| {
        let assumptions = assumed.iter().map(|ty| assume("u", ty.clone())).collect();
        Goal { has_kinds: false, assumptions, ty: ty.clone() }
    };
    // The argument for `X` must be like `{a : A, b : B}`, which is written nowhere.
    let projections = arrow(&arrow(&var(0), &a), &arrow(&arrow(&var(0), &b), &c));
    let needs_a_pair = arrow(&arrow(&a, &arrow(&b, &var(0))), &projections);
    [
        // Only the second field is of any use.
        goal(&[a.clone(), record(&[("a", &arrow(&b, &c)), ("b", &arrow(&a, &c))])], &c),
        // The term is three applications deep.
        goal(&[a.clone(), arrow(&a, &b), arrow(&b, &c), arrow(&c, &d)], &d),
        // `B` fails, and then succeeds once there is an `A`.
        goal(&[arrow(&b, &c), arrow(&a, &b), arrow(&arrow(&a, &arrow(&d, &b)), &c)], &c),
        goal(&[binder(Binder::Forall, &Form::Top.into(), &needs_a_pair)], &c),
    ]
}

#[test]
fn a_verdict_stands_uncertified_where_the_kernel_would_cost_too_much() {
    // The kernel shares nothing, so to it these are types of 2^40 nodes.
    let tower = |name: &str| {
        let base = atom("A", Form::Top.into());
        (0..40).fold(base, |below, _| alias(name, record(&[("a", &below), ("b", &below)])))
    };
    let unreachable = atom("B", Form::Top.into());
    let goal =
        Goal { has_kinds: false, assumptions: Vec::new(), ty: arrow(&tower("T"), &unreachable) };
    assert_eq!(goal.verdict(Budget::DEFAULT_STEPS), Verdict::Uncertified);
}

/// The first inhabitants in F<:, and whether there are known to be no others.
fn inhabitants(ty: &Type, limit: usize) -> (Vec<String>, bool) {
    let (budget, mut terms) = (Budget::default(), Vec::new());
    let mut fsub = Fsub::new(Rules { full: false, bot: false }, &budget);
    let goal = fsub.store.import(ty).unwrap();
    let flow = list_completions(&mut fsub, &[], &term(Expr::Hole), goal, &mut |term| {
        terms.push(term.abridged());
        Ok(if terms.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    });
    assert_eq!(budget.internal_error(), None);
    (terms, matches!(flow, Ok(ControlFlow::Continue(()))))
}

#[test]
fn a_list_is_complete_only_if_nothing_is_left_out() {
    let [top, bool, nat] = [Form::Top, Form::Bool, Form::Nat].map(Type::from);
    let (x, empty) = (var(0), atom("A", top.clone()));
    let forall = |body: Type| binder(Binder::Forall, &top, &body);
    let endo = arrow(&x, &x);
    for (ty, count, is_complete) in [
        (forall(arrow(&x, &endo)), 2, true),
        (forall(arrow(&x, &arrow(&x, &record(&[("a", &x), ("b", &x)])))), 4, true),
        (forall(arrow(&arrow(&x, &arrow(&empty, &x)), &endo)), 1, true),
        (forall(x.clone()), 0, true),
        (bool.clone(), 2, true),
        (forall(arrow(&endo, &endo)), 9, false),
        (arrow(&bool, &bool), 9, false),
        (arrow(&forall(endo.clone()), &forall(endo.clone())), 9, false),
        (nat, 9, false),
        (top.clone(), 9, false),
    ] {
        let (terms, are_all) = inhabitants(&ty, 9);
        assert_eq!((terms.len(), are_all), (count, is_complete), "{ty:?}: {terms:?}");
    }
}

#[test]
fn inhabitants_come_smallest_first() {
    let endo = arrow(&var(0), &var(0));
    let numerals = binder(Binder::Forall, &Form::Top.into(), &arrow(&endo, &endo));
    let (terms, _) = inhabitants(&numerals, 3);
    let bodies: Vec<_> = terms.iter().filter_map(|term| term.rsplit(". ").next()).collect();
    assert_eq!(bodies, ["x", "f x", "f (f x)"]);
}
