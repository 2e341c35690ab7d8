//! Premise selection: out of many assumptions, those that a question can use.
//!
//! The atoms that the question mentions are needed, and so are those of every assumption that is
//! selected. An assumption is selected if it [leads to](super::result_atoms) a needed atom. The caller
//! keeps them indexed by that, so that many questions share the index.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Expr, Form, Global, Part, Term, Type};
use crate::{Budget, Budgeted, Name};

/// The assumptions that can help to complete `term` to one of type `goal`, in the order of their keys.
///
/// `leading_to` gives those that lead to an atom, and for `None` those that may be of any use.
pub fn select_premises<'g, K: Ord, I: IntoIterator<Item = (K, &'g Arc<Global>)>>(
    term: &'g Term,
    goal: &'g Type,
    budget: &Budget,
    mut leading_to: impl FnMut(Option<&Name>) -> I,
) -> Budgeted<Vec<Arc<Global>>> {
    let (mut selected, mut seen) = (BTreeMap::new(), FxHashSet::default());
    let (mut needed, mut atoms) = (FxHashSet::default(), vec![None]);
    let mut pending = vec![Part::Type(goal), Part::Term(term)];
    while let Some(atom) = atoms.pop() {
        for (key, global) in leading_to(atom.as_ref()) {
            budget.spend(1)?;
            if selected.insert(key, global.clone()).is_none() {
                pending.push(Part::Type(&global.ty));
            }
        }
        while let Some(part) = pending.pop() {
            budget.spend(1)?;
            let mut need =
                |name: Name| atoms.extend(needed.insert(name.clone()).then_some(Some(name)));
            match part {
                Part::Term(term) => match term.expr() {
                    Expr::Global(global) => pending.push(Part::Type(&global.ty)),
                    expr => expr.for_each(|part| pending.push(part)),
                },
                Part::Type(ty) if !seen.insert(ty.identity()) => {}
                Part::Type(ty) => match ty.form() {
                    Form::Atom(atom) => {
                        need(atom.name().clone());
                        pending.push(Part::Type(atom.meaning()));
                    }
                    Form::Alias(alias) => pending.push(Part::Type(alias.meaning())),
                    Form::Bool => need("Bool".into()),
                    Form::Nat => need("Nat".into()),
                    form => form.for_each(|part, _| pending.push(Part::Type(part))),
                },
            }
        }
    }
    Ok(selected.into_values().collect())
}
