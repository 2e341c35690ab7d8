//! What is shown for particular terms.

use super::{World, scheme};
use crate::inference::System::{self, Ml, Rank2};
use crate::lambda::testing::parse;

#[track_caller]
fn infers(world: &World, system: System, term: &str, expected: &str) {
    let shown = world.ask(system, |context| match context.infer(&parse(term)).unwrap() {
        Ok(typing) => typing.to_string(),
        Err(error) => format!("{:?}", error.fault),
    });
    assert_eq!(shown, expected, "{term}");
}

#[test]
fn rank2_typings_are_short() {
    let world = World::arithmetic();
    for (term, expected) in [
        (r"\x. x x", "a & (a -> b) -> b"),
        (r"\f x. f (f x)", "(a -> b) & (b -> c) -> a -> c"),
        (r"\x. (\u v. u) x x", "a -> a"),
        (r"\f x. (\u v. u) (f x) (f x)", "(a -> b) -> a -> b"),
        (r"\f x. f (succ x) (sqrt x)", "(Int -> Real -> a) -> Int -> a"),
        (r"\x. floor x", "Real -> Int"),
        (r"\f. f 7", "(Int -> a) -> a"),
        ("x x", "x : a & (a -> b) |- b"),
        (r"z (\x. x (x y))", "z : ((a -> a) -> a) -> b, y : a |- b"),
    ] {
        infers(&world, Rank2, term, expected);
    }
}

#[test]
fn ml_schemes_are_short() {
    let world = World::new(&[], &["succ : Int -> Int", "if : forall t. t -> t -> t"]);
    for (term, expected) in [
        (r"\x. x", "forall a. a -> a"),
        (r"\f x. f (f x)", "forall a b. b <: a => (a -> b) -> a -> b"),
        (r"let t = \f x. f (f x) in t t", "forall a b. b <: a => (a -> b) -> a -> b"),
        (r"\f g x. f (g x)", "forall a b c. (a -> b) -> (c -> a) -> c -> b"),
        (r"\x y. if x y", "forall a. a -> a -> a"),
        ("if 7 7.0", "Real"),
        (r"\x. if x 7", "forall a. Int <: a => a -> a"),
        (r"\x. (\u. x) (succ x)", "forall a. a <: Int => a -> a"),
        (r"\f. let y = f 7 in y", "forall a. (Int -> a) -> a"),
    ] {
        infers(&world, Ml, term, expected);
    }
}

#[test]
fn a_needed_common_bound_is_kept() {
    let world = World::new(&[], &["eq : forall t. t -> t -> Int"]);
    let expected = "forall a b c d. a <: d, b <: d => a -> b -> (a -> b -> Int -> c) -> c";
    infers(&world, Ml, r"\x y k. k x y (eq x y)", expected);
}

#[test]
fn faults_name_what_clashes() {
    let world = World::arithmetic();
    infers(
        &world,
        Ml,
        r"(\x. succ x) (sqrt 7)",
        r#"Flow { found: Some("Real"), needed: Some("Int") }"#,
    );
    infers(&world, Ml, r"\x. x x", "Circular");
    infers(&world, Rank2, "7 7", r#"Flow { found: Some("Int"), needed: None }"#);
    infers(&world, Ml, r"\x. x (succ x)", r#"AtomAndArrow("Int")"#);
    let term = r"(\f. pair (f a) (f b)) (\x. pair (c x) (d x))";
    let mut crown = World::crown();
    crown.assumptions.push(("pair".into(), scheme("C -> C -> A")));
    infers(&crown, Ml, term, r#"NoBound { lower: ["A", "B"], upper: ["C", "D"] }"#);
}

#[test]
fn a_written_variable_is_not_the_atom_of_its_name() {
    let world = World::new(&[], &["x : a"]);
    assert!(world.has(Ml, &parse("x"), &scheme("a").into()));
    assert!(!world.has(Ml, &parse("x"), &scheme("forall a. a").into()));
    infers(&world, Ml, r"\y. x", "forall b. b -> a");
}

#[test]
fn written_constraints_are_split_and_their_cycles_collapsed() {
    let has = |text| World::arithmetic().has(Ml, &parse(r"\x. x"), &scheme(text).into());
    assert!(has("forall s t. t -> s <: s -> t => s -> t"));
    assert!(has("forall s t. s <: t, t <: s => t -> s"));
    assert!(has("forall s. s <: Real -> Int => s -> Int -> Real"));
    assert!(!has("forall s t. t <: s => s -> t"));
    assert!(!has("forall s. s <: s -> s => s -> s"));
}

#[test]
fn raw_constraints_are_those_of_the_paper() {
    let raw = |system, term| {
        let raw = World::arithmetic()
            .ask(system, |it| it.unsolved_constraints(&parse(term), 9))
            .unwrap()
            .unwrap();
        format!("{} where {}", raw.typing, raw.constraints.join(", "))
    };
    assert_eq!(raw(Rank2, "x 7"), "x : t1 |- t2 where t1 = t3 -> t2, Int <: t3");
    assert_eq!(raw(Ml, r"\x. x 7"), "t1 -> t2 where t1 <: t3, Int <: t4, t3 = t4 -> t2");
}
