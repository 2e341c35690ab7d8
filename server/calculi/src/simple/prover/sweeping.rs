//! Guesses lemmas by simulation, as SAT sweeping does for circuits (Kuehlmann 2004).
//!
//! Subformulas that agree on many random Kripke models may well be equivalent. If that is proved for
//! small ones first, it is easy for those around them. So two chains of `<->` that differ only in the
//! order of their sides, or in how their atoms are written, are matched link by link.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::definitions::{Connective, Definitions, Variable};
use crate::{Budgeted, MemoryReservation};

/// The frame of the models: the world below each world but the root.
const PREDECESSORS: [usize; 4] = [0, 0, 1, 1];

/// For each world, in which of 64 models it forces a formula.
type Signature = [u64; PREDECESSORS.len() + 1];

const ALWAYS: Signature = [u64::MAX; _];
const NEVER: Signature = [0; _];

/// That the `conclusion` follows from the hypotheses and the `premise`.
#[derive(Clone, Copy)]
pub(super) struct Conjecture {
    pub(super) premise: Option<Variable>,
    pub(super) conclusion: Variable,
}

/// Those that the polarities let the search decide, about small formulas first.
pub(super) fn conjectures(definitions: &Definitions<'_>) -> Budgeted<Vec<Conjecture>> {
    let Definitions { variables, parts, sequent, .. } = definitions;
    let memory = MemoryReservation::new(sequent.budget);
    memory.charge(2 * variables.len() + parts.len() / 8, 128 * variables.len())?;
    let mut signatures = IndexVec::<Variable, Signature>::with_capacity(variables.len());
    let (mut first_with, mut conjectures) = (FxHashMap::default(), Vec::new());
    for (variable, definition) in variables.iter_enumerated() {
        let fold = |range, start, join: fn(u64, u64) -> u64| {
            let parts: &[Variable] = &parts[range];
            parts.iter().fold(start, |all: Signature, &part| {
                std::array::from_fn(|world| join(all[world], signatures[part][world]))
            })
        };
        let signature = match definition.connective.clone() {
            Connective::Atom => random_atom(variable),
            Connective::All(range) => fold(range, ALWAYS, |all, part| all & part),
            Connective::Any(range) => fold(range, NEVER, |any, part| any | part),
            Connective::Arrow(from, to) => arrow(signatures[from], signatures[to]),
        };
        signatures.push(signature);
        let twin = *first_with.entry(signature).or_insert(variable);
        let guesses = match signature {
            ALWAYS => &[(None, variable)][..],
            _ if twin == variable => &[],
            NEVER => &[(Some(variable), twin)],
            _ => &[(Some(twin), variable), (Some(variable), twin)],
        };
        for &(premise, conclusion) in guesses {
            if premise.is_none_or(|premise| variables[premise].polarity.is_assumed)
                && (variables[conclusion].polarity.is_proved || conclusion == Definitions::VOID)
            {
                conjectures.push(Conjecture { premise, conclusion });
            }
        }
    }
    Ok(conjectures)
}

/// True at the root in half of the models. In a quarter of the others it turns true at each step up.
fn random_atom(atom: Variable) -> Signature {
    let random = |seed: usize| xxh3_64_with_seed(&(atom.index() as u32).to_le_bytes(), seed as u64);
    let mut signature = [random(0); _];
    for (world, below) in (1..).zip(PREDECESSORS) {
        signature[world] = signature[below] | (random(2 * world) & random(2 * world + 1));
    }
    signature
}

fn arrow(from: Signature, to: Signature) -> Signature {
    let mut signature: Signature = std::array::from_fn(|world| !from[world] | to[world]);
    for (position, below) in PREDECESSORS.into_iter().enumerate().rev() {
        signature[below] &= signature[position + 1];
    }
    signature
}
