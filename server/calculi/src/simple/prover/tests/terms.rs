//! The terms of small goals are those that one would write.

use super::*;

#[test]
fn exercises_get_their_usual_terms() {
    for (goal, term) in [
        ("a -> a -> a", r"\x y. x"),
        ("a * b -> b * a", r"\p. (snd p, fst p)"),
        ("a + b -> b + a", r"\s. case s of inl x => inr x | inr x => inl x"),
        ("(a * b -> c) -> a -> b -> c", r"\f x y. f (x, y)"),
        ("not not (a + not a)", r"\f. f (inr (\x. f (inl x)))"),
        ("not a -> a -> b * Unit", r"\f x. absurd (f x)"),
        ("a -> Unit", r"\x. ()"),
    ] {
        assert_eq!(inhabitant(&[], &ty(goal)).to_string(), term);
    }
}

#[test]
fn the_term_of_a_small_goal_is_normal() {
    let provable = formulas(7, 9, 3).filter(is_provable);
    for formula in provable.take(500) {
        assert!(inhabitant(&[], &type_of(&formula)).is_normal(), "{formula}");
    }
}

#[test]
fn many_idle_assumptions_do_not_spoil_the_term() {
    let idle = (0..300).map(|at| (Name::from(format!("h{at}")), ty(&format!("c{at} + d{at}"))));
    let assumptions: Vec<_> = idle.chain(assumed(&[("e", "a + b"), ("f", "a -> b")])).collect();
    let term = inhabitant(&assumptions, &ty("b"));
    assert_eq!(term.to_string(), "case e of inl x => f x | inr x => x");
}

#[test]
fn a_constructor_type_is_an_atom() {
    let list = |of| Type::from(crate::simple::Shape::Constructor("List".into(), vec![ty(of)]));
    assert!(is_inhabited(&decided(&[], &Type::arrow(list("a * b"), list("a * b")))));
    let Decision::Empty(model) = decided(&[], &Type::arrow(list("a * b"), list("b * a"))) else {
        panic!("the arguments differ")
    };
    assert_eq!(model.print(100).unwrap(), "{List (a * b)}");
}
