//! Searches for a type that passes the tests of an alias.
//!
//! The candidates are built from the parts of the types in the tests, smallest first. A record there
//! also gives those with fewer fields.

use itype_calculi::Budgeted;
use itype_syntax::ast::{Declaration, ItemForm, Part, TypeForm};
use rustc_hash::FxHashSet;

use super::trial::{STEPS_TO_SCREEN, Trial};
use crate::language::Construct;
use crate::prose::abridged;

/// A part of a test counts as at most so many nodes, so that a long one is tried early too.
const MAX_SIZE_OF_A_PART: usize = 3;
const MAX_PARTS: usize = 100;
const MAX_SIZE: usize = 21;
/// Fields are dropped in every way from a record that has at most so many.
const MAX_FIELDS: usize = 6;

/// A type as text, and how loosely its outermost operator binds: 0 if it has none.
struct Candidate {
    text: String,
    looseness: usize,
}

/// The binary operators from the tightest to the loosest, each with the construct that it needs.
const OPERATORS: [(&str, Option<Construct>); 4] = [
    ("&", Some(Construct::Intersection)),
    ("*", Some(Construct::Product)),
    ("+", Some(Construct::Sum)),
    ("->", None),
];

pub(super) fn smallest(trial: &Trial<'_>) -> Budgeted<Option<String>> {
    let constructs = trial.cx.scope.language().constructs;
    let mut parts = parts_of_tests(trial);
    if parts.is_empty() && trial.cx.scope.language().has_implicit_atoms {
        parts.extend(["a", "b"].map(|atom| (1, Candidate { text: atom.into(), looseness: 0 })));
    }
    let (mut by_size, mut seen): (Vec<Vec<Candidate>>, _) =
        (vec![Vec::new()], FxHashSet::default());
    for size in 1..=MAX_SIZE {
        let known = parts.extract_if(.., |(own, _)| *own == size).map(|(_, part)| part);
        let operators = (1..)
            .zip(OPERATORS)
            .filter(|(_, (_, needs))| needs.is_none_or(|it| constructs.contains(&it)));
        let sides = (1..size.saturating_sub(1)).flat_map(|left| {
            let rights = &by_size[size - 1 - left];
            by_size[left].iter().flat_map(move |left| rights.iter().map(move |right| (left, right)))
        });
        let built = sides.flat_map(|(left, right)| {
            operators.clone().map(move |(looseness, (sign, _))| Candidate {
                text: format!("{} {sign} {}", left.within(looseness - 1), right.within(looseness)),
                looseness,
            })
        });
        let denied = by_size[size - 1].iter().filter(|_| trial.cx.scope.system.is_propositional());
        let negations =
            denied.map(|it| Candidate { text: format!("not {}", it.within(0)), looseness: 0 });
        let (candidates, mut level) = (known.chain(negations).chain(built), Vec::new());
        for candidate in candidates.filter(|candidate| seen.insert(candidate.text.clone())) {
            if trial.accepts(&candidate.text, 10 * STEPS_TO_SCREEN)? {
                return Ok(Some(candidate.text));
            }
            level.push(candidate);
        }
        by_size.push(level);
    }
    Ok(None)
}

impl Candidate {
    /// The text, where an operator that is looser than `looseness` needs brackets.
    fn within(&self, looseness: usize) -> String {
        if self.looseness > looseness { format!("({})", self.text) } else { self.text.clone() }
    }
}

/// The alias's parameters, and the parts of the types in its tests that don't name it, each with its size.
fn parts_of_tests(trial: &Trial<'_>) -> Vec<(usize, Candidate)> {
    let (cx, scopes) = (trial.cx, &trial.cx.document.scopes);
    let mut found = Vec::new();
    if let ItemForm::Declaration(Declaration::Alias { parameters, .. }) = &cx.item.form {
        found.extend(
            parameters.iter().map(|it| (1, Candidate { text: it.text.to_string(), looseness: 0 })),
        );
    }
    let tests =
        trial.exercise.tests.iter().flat_map(|&test| scopes.item(&scopes.nodes[test]).parts());
    let is_own_name = |part| matches!(part, Part::Type(ty) if matches!(ty.form(), TypeForm::Name(name) if name == trial.name()));
    for part in tests.flat_map(Part::descendants).take(10 * MAX_PARTS) {
        let Part::Type(ty) = part else { continue };
        let looseness = match ty.form() {
            TypeForm::Name(_) | TypeForm::Apply(..) | TypeForm::Record(_) | TypeForm::Not(_) => 0,
            TypeForm::Meet(..) => 1,
            TypeForm::Product(..) => 2,
            TypeForm::Sum(..) => 3,
            TypeForm::Arrow(..) => 4,
            _ => 5,
        };
        if found.len() < MAX_PARTS && !part.descendants().any(is_own_name) {
            let size = part.descendants().take(MAX_SIZE_OF_A_PART).count();
            found.push((size, Candidate { text: abridged(cx.text(ty.span), 1000), looseness }));
            if let TypeForm::Record(fields) = ty.form() {
                let fields = fields.iter().map(|(label, ty)| cx.text(label.span.to(ty.outer)));
                found.extend(narrower_records(&Vec::from_iter(fields)).map(|it| (size, it)));
            }
        }
    }
    found
}

/// The records with only some of these fields.
fn narrower_records(fields: &[&str]) -> impl Iterator<Item = Candidate> {
    let subsets = if fields.len() <= MAX_FIELDS { (1_usize << fields.len()) - 1 } else { 0 };
    (0..subsets).map(|subset| {
        let kept = fields.iter().enumerate().filter(|(at, _)| subset & (1 << at) != 0);
        let kept: Vec<&str> = kept.map(|(_, field)| *field).collect();
        Candidate { text: format!("{{{}}}", kept.join(", ")), looseness: 0 }
    })
}
