//! Draws goals, and typings whose term is a goal's inhabitant.

use itype_syntax::SystemName;
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::ask::Analysis;
use super::draw::Candidate;
use super::filter::LINES;
use super::shape::{Head, Shape};
use super::{Kind, Need, Random, formulas, inhabited_types};

pub(super) fn goal(
    analysis: Analysis<'_>,
    is_negative: bool,
    random: &mut Random,
) -> Option<Candidate> {
    let mut ty = body(analysis, random)?;
    if is_negative && !analysis.request.is_propositional() {
        ty = inhabited_types::spoil(&ty, random)?;
    }
    if analysis.system == SystemName::Bcd {
        ty = with_top_and_constructor(&ty, random)?;
    }
    let mut candidate = Candidate::new("", [ty]);
    let binders = quantify(analysis, &mut candidate.types[0], random)?;
    Some(Candidate { template: format!("goal {binders}%"), ..candidate })
}

/// `#derive M : T` or `#annotate M : T`. For a negative answer, one atom of `T` is then changed.
pub(super) fn typing(
    analysis: Analysis<'_>,
    is_negative: bool,
    random: &mut Random,
) -> Option<Candidate> {
    let (kind, goal) = (analysis.request.kind, goal(analysis, false, random)?);
    let mut term = analysis.ask(&goal.statement()).filter(|it| it.verdict.is_none())?.text;
    if kind == Kind::Annotate && analysis.request.has_explicit_types() {
        term = analysis.ask(&format!("#erase {term}"))?.text;
    }
    let Candidate { template, mut types, slip } = goal;
    if is_negative {
        types[0] = inhabited_types::with_one_atom_changed(&types[0], random)?;
    }
    let template = template.replacen("goal", &format!("#{} {term} :", kind.as_str()), 1);
    Some(Candidate { template, types, slip })
}

/// A type that is likely to be inhabited, without its quantifiers.
fn body(analysis: Analysis<'_>, random: &mut Random) -> Option<Shape> {
    let request = analysis.request;
    if request.is_propositional() && (request.kind == Kind::Inhabit || random.random()) {
        return formulas::formula(random);
    }
    let has_rank = Kind::Rank.systems().contains(&request.system);
    let rank = request.rank.unwrap_or(if has_rank { 2 } else { 0 });
    let uses = match (request.kind, &request.size) {
        // Each use of a variable takes from two lines to six, by the system.
        (Kind::Derive, size) => {
            let lines = size.as_ref().unwrap_or(&LINES);
            (lines.start() / 6).max(2)..=(lines.start() / 2 + 1).max(4)
        }
        (Kind::Annotate, Some(size)) => 2..=(size.start() / 4).max(4),
        (_, Some(size)) => (size.start() / 3).max(2)..=(size.start() / 2 + 2).max(5),
        (_, None) if analysis.is_rich => 2..=4,
        (_, None) => 3..=5,
    };
    let (uses, with_subtyping) =
        (random.random_range(uses), request.needs == Some(Need::Subtyping));
    Some(inhabited_types::goal(rank, uses, with_subtyping, random))
}

/// The quantifiers to put before `ty` in a system with explicit types. It is made rich if need be.
fn quantify(analysis: Analysis<'_>, ty: &mut Shape, random: &mut Random) -> Option<String> {
    if !analysis.request.has_explicit_types() {
        return Some(String::new());
    }
    let names: Vec<String> = ty.atoms().iter().map(ToString::to_string).collect();
    let plain = format!("forall {}. ", names.join(" "));
    if !analysis.is_rich {
        return Some(plain);
    }
    if analysis.system == SystemName::Fomega {
        *ty = with_operator(ty, random)?;
        return Some(format!("forall F : * -> *. {plain}"));
    }
    let (bounded, bound) = with_bounds(ty, random)?;
    *ty = bounded;
    Some(format!("{plain}forall S <: {bound}. "))
}

/// The goal with `Top` wherever one atom must be produced, and `F a` for another atom `a`.
///
/// ```text
/// (a -> b -> c) -> a -> b -> c        becomes        (Top -> F b -> c) -> a -> F b -> c
/// ```
fn with_top_and_constructor(goal: &Shape, random: &mut Random) -> Option<Shape> {
    let atoms = Vec::from_iter(goal.atoms());
    let [unneeded, wrapped] = atoms.choose_multiple_array(random)?;
    let lenient = Some(replace(goal, unneeded, &word("Top"), true)).filter(|it| it != goal)?;
    Some(lenient.map(&mut |part| {
        if part == *wrapped { Shape::new(Head::Operator, [part]) } else { part }
    }))
}

/// The goal with a subtype `S` wherever it supplies some atom, and with a bounded quantifier on an
/// assumption that takes that atom; and the atom.
///
/// ```text
/// (a -> b) -> a -> b        becomes        (forall X <: a. X -> b) -> S -> b
/// ```
fn with_bounds(goal: &Shape, random: &mut Random) -> Option<(Shape, Shape)> {
    let (premises, _) = goal.premises();
    let takes_atom = |ty: &Shape| ty.head == Head::Arrow && ty.parts[0].parts.is_empty();
    let at = (0..premises.len()).filter(|&at| takes_atom(&premises[at])).choose(random)?;
    let atom = premises[at].parts[0].clone();
    let goal = replace(goal, &atom, &word("S"), false);
    let (mut premises, conclusion) = goal.premises();
    let taken = match random.random_range(0..3) {
        0 => vec![word("X"), Shape::arrows([word("X")], atom.clone())],
        _ => vec![word("X")],
    };
    let body = Shape::arrows(taken, premises[at].parts[1].clone());
    premises[at] = Shape::new(Head::Forall("X"), [atom.clone(), body]);
    Some((Shape::arrows(premises, conclusion.clone()), atom))
}

/// The goal with `F` around some atoms, and with a polymorphic assumption that makes up for it.
fn with_operator(goal: &Shape, random: &mut Random) -> Option<Shape> {
    let wrap = |ty: &Shape| Shape::new(Head::Operator, [ty.clone()]);
    let (x, y, atom) = (word("X"), word("Y"), *Vec::from_iter(goal.atoms()).choose(random)?);
    let (names, law, goal) = match random.random_range(0..3) {
        0 => ("X", Shape::arrows([x.clone()], wrap(&x)), replace(goal, atom, &wrap(atom), true)),
        1 => ("X", Shape::arrows([wrap(&x)], x.clone()), replace(goal, atom, &wrap(atom), false)),
        _ => {
            let (mut premises, conclusion) = goal.premises();
            let source = premises.iter_mut().find(|premise| *premise == atom)?;
            *source = wrap(source);
            let map = Shape::arrows([Shape::arrows([x.clone()], y.clone()), wrap(&x)], wrap(&y));
            ("X Y", map, Shape::arrows(premises, wrap(conclusion)))
        }
    };
    Some(Shape::arrows([Shape::new(Head::Forall(names), [law])], goal))
}

/// `ty` with `by` for `atom`, either where a term of `ty` must produce one or where it is given one.
fn replace(ty: &Shape, atom: &Shape, by: &Shape, where_produced: bool) -> Shape {
    match &ty.parts[..] {
        parts if ty.head == Head::Meet => {
            Shape::meet(parts.iter().map(|part| replace(part, atom, by, where_produced)))
        }
        [from, to] => Shape::arrows(
            [replace(from, atom, by, !where_produced)],
            replace(to, atom, by, where_produced),
        ),
        _ if where_produced && ty == atom => by.clone(),
        _ => ty.clone(),
    }
}

fn word(name: &'static str) -> Shape {
    Shape::leaf(Head::Word(name))
}
