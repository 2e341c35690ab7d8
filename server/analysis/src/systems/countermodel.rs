//! The Kripke model that says why a goal is empty, in `simple` and wherever a goal is a simple type.

use itype_calculi::simple::{Ground, KripkeModel, Refutation, is_classically_true};

use super::inhabitation::optional;
use crate::prose::listed;
use crate::system::{ItemCtx, Note};

/// A longer model is left out of a note.
const MAX_BYTES_IN_A_NOTE: usize = 400;

pub(super) fn smallest(cx: &ItemCtx<'_>, refutation: &Refutation) -> KripkeModel {
    refutation.minimised(cx.budget).unwrap_or_else(|_| refutation.model.clone())
}

pub(super) fn why_empty(cx: &ItemCtx<'_>, refutation: &Refutation) -> Vec<Note> {
    let Refutation { assumptions, goal, ground, .. } = refutation;
    if *ground == Ground::TruthTables {
        let note = "a model refutes it in which each constructor is a function of truth values";
        return vec![note.into()];
    }
    let model = smallest(cx, refutation);
    let given = if assumptions.is_empty() { "" } else { " under the assumptions" };
    let mut notes = vec![match model.print(MAX_BYTES_IN_A_NOTE) {
        Some(text) => format!("the Kripke model `{text}` refutes it{given}"),
        None => format!("a Kripke model of {} worlds refutes it{given}", model.worlds().len()),
    }];
    let is_true = || is_classically_true(assumptions, goal, cx.budget);
    match model.worlds() {
        [world] if world.atoms.len() <= 12 => {
            let row = match &world.atoms[..] {
                [] => "every atom is false".to_owned(),
                [atom] => format!("`{atom}` is the only true atom"),
                atoms => format!("{} are the only true atoms", listed(atoms, "and")),
            };
            notes.push(format!("it is false in classical logic too, when {row}"));
        }
        [_, _, ..] if optional(cx, is_true) == Some(true) => {
            notes.push("it is classically true, but has no constructive proof".to_owned());
        }
        _ => {}
    }
    Note::list(notes)
}
