//! The enumeration, the equality and the count share nothing but the types, so each tests the others.

use itype_testkit::random::Random;

use super::count::most_inhabitants;
use super::enumerate::{Reach, enumerate};
use super::equality::Classes;
use super::moves::Graph;
use crate::base::stream::{Halt, collect_up_to};
use crate::lambda::{Form, Term};
use crate::simple::tests::{random_type, ty};
use crate::simple::{Context, Shape, System, Type};
use crate::{Budget, Flow, Mark, Name};

/// How many classes the normal terms fall into within some steps, and whether those were all the terms.
fn classes_among_the_first(goal: &Type) -> (u64, bool) {
    let (budget, spare) = (Budget::new(60_000), Budget::default());
    let context = Context::new(System::Simple, &[], &spare);
    let mut classes = Classes::new(&context, goal).unwrap();
    let mut add = |term: &Term| classes.add(term).map(|_| Flow::Continue(()));
    let end = enumerate(&mut Graph::new(&[], goal, &budget).unwrap(), Reach::Whole, &mut add);
    assert_eq!(spare.internal_error(), None, "{goal}");
    (classes.len() as u64, Halt::into_flow(end).is_ok())
}

#[test]
fn the_classes_are_as_many_as_are_counted() {
    let (mut random, mut several) = (Random::new(11), 0);
    for round in 0..2500 {
        let goal =
            Type::arrow(random_type(&mut random, round % 5), random_type(&mut random, round % 4));
        let Ok(most) = most_inhabitants(&[], &goal, &Budget::new(200_000)) else { continue };
        let (found, are_all) = classes_among_the_first(&goal);
        assert!(found <= most, "{goal}: {found} of {most}");
        if !["Void", "not"].iter().any(|word| goal.to_string().contains(word)) {
            assert!(found == most || (!are_all && most > 2), "{goal}: {found} of {most}");
        }
        several += usize::from(found == most && most > 1);
    }
    assert!(several > 100, "{several}");
}

/// The number of elements of a type without atoms, as a set.
fn cardinality(ty: &Type) -> Option<u32> {
    match ty.shape() {
        Shape::Void => Some(0),
        Shape::Unit => Some(1),
        Shape::Sum(left, right) => cardinality(left)?.checked_add(cardinality(right)?),
        Shape::Product(left, right) => cardinality(left)?.checked_mul(cardinality(right)?),
        Shape::Arrow(from, to) => cardinality(to)?.checked_pow(cardinality(from)?),
        _ => None,
    }
}

#[test]
fn a_finite_set_has_one_term_for_each_element() {
    let (mut random, mut several) = (Random::new(12), 0);
    for round in 0..1500 {
        let (budget, two) = (Budget::default(), |name: &Name| {
            Some(ty(if name == "a" { "Unit + Unit" } else { "Unit" }))
        });
        let goal = random_type(&mut random, 1 + round % 4).substitute(two, &budget).unwrap();
        let Some(elements) = cardinality(&goal).filter(|&it| it <= 9 && goal.size() <= 11) else {
            continue;
        };
        let (hole, mut terms) = (Term::new(Form::Hole, Some(Mark(0))), Vec::new());
        let mut keep = |term: &Term| Ok(collect_up_to(99, &mut terms, term.clone()));
        let end =
            Context::new(System::Simple, &[], &budget).list(&hole, &goal.clone().into(), &mut keep);
        assert_eq!((end, terms.len() as u32), (Ok(Flow::Continue(())), elements), "{goal}");
        several += usize::from(elements > 2);
    }
    assert!(several > 100, "{several}");
}
