//! Hard formulas with known answers. Most are the scalable families of Dyckhoff's benchmarks, each with
//! a variant that is not provable.

use super::Connective::{And, Iff, Implies, Or};
use super::{Formula, atom, not};

/// A name, whether its formulas are provable, and the formula of each size from 1.
pub type Family = (&'static str, bool, fn(usize) -> Formula);

/// Every family. The function of its name says what it is.
pub const FAMILIES: [Family; 16] = [
    ("de_bruijn", true, |size| de_bruijn(2 * size + 1)),
    ("de_bruijn_empty", false, |size| de_bruijn(2 * size)),
    ("pigeonhole", true, |size| pigeonhole(size, same)),
    ("pigeonhole_empty", false, |size| pigeonhole(size, weakened)),
    ("pigeonhole_negated", true, pigeonhole_negated),
    ("contractions", true, |size| contractions(size, same)),
    ("contractions_empty", false, |size| contractions(size, weakened)),
    ("schwichtenberg", true, |size| schwichtenberg(size, same)),
    ("schwichtenberg_empty", false, |size| schwichtenberg(size, weakened)),
    ("korn_kreitz", true, |size| korn_kreitz(size, same)),
    ("korn_kreitz_empty", false, |size| korn_kreitz(size, weakened)),
    ("equivalences", true, |size| equivalences(size, same)),
    ("equivalences_empty", false, |size| equivalences(size, weakened)),
    ("parity", true, parity),
    ("nishimura", false, nishimura),
    ("caskets", true, caskets),
];

/// What is done to some atoms of a family.
type Twist = fn(Formula) -> Formula;

fn same(formula: Formula) -> Formula {
    formula
}

fn weakened(formula: Formula) -> Formula {
    not(not(formula))
}

fn numbered(stem: &str, number: usize) -> Formula {
    atom(format!("{stem}{number}"))
}

fn p(number: usize) -> Formula {
    numbered("p", number)
}

/// If two neighbours on a ring agree, all atoms hold. On an odd ring some two must.
fn de_bruijn(length: usize) -> Formula {
    let all = And.over((0..length).map(p));
    let rule = |at| Implies.of(Iff.of(p(at), p((at + 1) % length)), all.clone());
    Implies.over((0..length).map(rule).chain([all.clone()]))
}

fn seat(pigeon: usize, hole: usize) -> Formula {
    atom(format!("s{pigeon}h{hole}"))
}

/// Every way for two of `holes + 1` pigeons to share a hole.
fn clashes(holes: usize) -> impl Iterator<Item = Formula> {
    let pairs =
        move || (0..=holes).flat_map(|second| (0..second).map(move |first| (first, second)));
    (0..holes).flat_map(move |at| pairs().map(move |(i, j)| And.of(seat(i, at), seat(j, at))))
}

/// For each of `holes + 1` pigeons, that it is in some hole.
fn seated(holes: usize, twist: Twist) -> impl Iterator<Item = Formula> {
    let case = move |pigeon, hole| if hole == 0 { twist } else { same }(seat(pigeon, hole));
    (0..=holes).map(move |pigeon| Or.over((0..holes).map(|hole| case(pigeon, hole))))
}

/// If each pigeon is in a hole, two share one.
fn pigeonhole(holes: usize, twist: Twist) -> Formula {
    Implies.over(seated(holes, twist).chain([Or.over(clashes(holes))]))
}

/// It can't be that each pigeon has a hole to itself.
fn pigeonhole_negated(holes: usize) -> Formula {
    not(And.over(seated(holes, same).chain(clashes(holes).map(not))))
}

/// Franzén's: all atoms hold or one fails, under a double negation that must be used `size + 1` times.
fn contractions(size: usize, twist: Twist) -> Formula {
    let deny = |formula| Implies.of(formula, atom("f"));
    let failures = (0..size).map(|at| deny(if at == 0 { twist(p(at)) } else { p(at) }));
    deny(deny(Or.over([And.over((0..size).map(p))].into_iter().chain(failures))))
}

/// Each atom takes the last twice, so the normal term has exponential size.
fn schwichtenberg(size: usize, twist: Twist) -> Formula {
    let steps = (0..size).map(|at| Implies.over([p(at + 1), p(at + 1), p(at)]));
    Implies.over([twist(p(size))].into_iter().chain(steps).chain([p(0)]))
}

/// Korn and Kreitz's: nested implications that work in one order only.
fn korn_kreitz(size: usize, twist: Twist) -> Formula {
    let (a, b) = (|at| numbered("a", at), |at| numbered("b", at));
    let link = |at| Implies.of(Implies.of(twist(b(at)), a(at + 1)), a(at));
    let last = Implies.of(Implies.of(twist(b(size)), b(0)), a(size));
    Implies.over((0..size).map(link).chain([last, a(0)]))
}

/// A chain of `<->` is equivalent to its mirror image.
fn equivalences(size: usize, twist: Twist) -> Formula {
    let forwards = (1..size).map(p).fold(twist(p(0)), |chain, next| Iff.of(chain, next));
    Iff.of(forwards, Iff.over((0..size).rev().map(p)))
}

/// Classically, a chain of `<->` may be bracketed either way.
fn parity(size: usize) -> Formula {
    let to_the_left = (1..size).map(p).fold(p(0), |chain, next| Iff.of(chain, next));
    weakened(Iff.of(to_the_left, Iff.over((0..size).map(p))))
}

/// The Rieger-Nishimura ladder of formulas in one atom, whose countermodels grow ever taller.
fn nishimura(size: usize) -> Formula {
    let climb = |(sum, arrow): (Formula, Formula), _| {
        (Or.of(sum.clone(), arrow.clone()), Implies.of(arrow, sum))
    };
    (0..size).fold((p(0), not(p(0))), climb).0
}

/// After Smullyan: a portrait is in exactly one casket. The last says that exactly one inscription is
/// true, and each other one claims the portrait.
fn caskets(size: usize) -> Formula {
    let exactly_one = |stem| {
        let sign = |at, one| if at == one { same } else { not }(numbered(stem, at));
        Or.over((0..=size).map(|one| And.over((0..=size).map(|at| sign(at, one)))))
    };
    let claims = (0..size).map(|at| Iff.of(numbered("i", at), numbered("c", at)));
    let facts = [exactly_one("c"), Iff.of(numbered("i", size), exactly_one("i"))];
    Implies.of(And.over(facts.into_iter().chain(claims)), numbered("c", size))
}
