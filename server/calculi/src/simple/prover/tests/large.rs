//! Deep, wide and exponentially shared goals, and budgets that run out.

use std::sync::Arc;

use itype_testkit::propositional::families::FAMILIES;

use super::*;
use crate::GaveUp;
use crate::lambda::Printer;
use crate::simple::Shape;

const DEEP: usize = 30_000;

fn numbered(number: usize) -> Type {
    Type::atom(format!("a{number}"))
}

fn family(name: &str, size: usize) -> Type {
    type_of(&FAMILIES.iter().find(|family| family.0 == name).unwrap().2(size))
}

fn deepest_bracket(term: &Term) -> i32 {
    let text = Printer::default().print(term, usize::MAX).unwrap();
    let depths = text.bytes().scan(0, |depth, byte| {
        *depth += i32::from(byte == b'(') - i32::from(byte == b')');
        Some(*depth)
    });
    depths.max().unwrap()
}

#[test]
fn a_long_chain_of_assumptions_gives_a_shallow_term() {
    let link = |at| (Name::from(format!("f{at}")), Type::arrow(numbered(at), numbered(at + 1)));
    let assumptions: Vec<_> = (0..DEEP).map(link).collect();
    let plain = Type::arrow(numbered(0), numbered(DEEP));
    for goal in [plain.clone(), Shape::Sum(ty("b"), plain).into()] {
        assert!(deepest_bracket(&inhabitant(&assumptions, &goal)) < 1000);
    }
}

#[test]
fn the_far_end_of_a_long_run_gives_a_shallow_term() {
    let run = |join: fn(Type, Type) -> Shape| {
        (0..DEEP).rev().fold(numbered(DEEP), |rest, at| join(numbered(at), rest).into())
    };
    let goal = Type::arrow(run(Shape::Product), Shape::Sum(ty("b"), numbered(DEEP)).into());
    assert!(deepest_bracket(&inhabitant(&[], &goal)) < 1000);
    assert!(
        deepest_bracket(&inhabitant(&[], &Type::arrow(numbered(DEEP), run(Shape::Sum)))) < 1000
    );
}

#[test]
fn shared_types_are_not_unfolded() {
    let doubled = |join: fn(Type, Type) -> Shape| {
        (0..80).fold(ty("a"), |half, _| join(half.clone(), half).into())
    };
    let (product, sum) = (doubled(Shape::Product), doubled(Shape::Sum));
    assert!(inhabitant(&[], &Type::arrow(sum.clone(), product.clone())).size() < 100_000);
    assert!(!is_inhabited(&decided(&[], &Type::arrow(Type::arrow(sum, ty("a")), product))));
}

#[test]
fn what_is_used_twice_is_written_once() {
    assert!(inhabitant(&[], &family("schwichtenberg", 60)).size() < 1000);
}

#[test]
fn any_budget_gives_the_verdict_or_gives_up() {
    for (name, expected) in [("pigeonhole", true), ("de_bruijn", true), ("nishimura", false)] {
        let (goal, mut verdicts) = (family(name, 6), [0; 2]);
        for steps in std::iter::successors(Some(1), |steps| Some(steps + 1 + steps / 5)).take(70) {
            let budget = Budget::new(steps);
            let verdict = decide(&[], &goal, &budget).map(|decision| is_inhabited(&decision));
            assert!(
                verdict == Ok(expected) || verdict == Err(GaveUp::Steps),
                "{name}: {verdict:?}"
            );
            assert_eq!(budget.internal_error(), None);
            verdicts[usize::from(verdict.is_ok())] += 1;
        }
        assert!(verdicts.iter().all(|count| *count > 0), "{name}: {verdicts:?}");
    }
}

#[test]
fn the_solver_stops_when_it_is_cancelled() {
    // One pair of pigeons may share a hole, so counting fails and the solver is left to search.
    let (.., pigeonhole) = FAMILIES.iter().find(|family| family.0 == "pigeonhole").unwrap();
    let goal = ty(&pigeonhole(14).to_string().replace("s3h5 * s9h5", "b"));
    let budget = Budget::default().watched_by(Arc::new(|spent| spent < 500_000));
    assert_eq!(decide(&[], &goal, &budget).err(), Some(GaveUp::Cancelled));
    assert!(budget.spent() < 520_000, "{}", budget.spent());
}
