//! Where a written term departs from the right one.

use super::rules::have_same_root;
use super::{Form, Term};
use crate::{Budget, Budgeted, Mark, Name};

/// The leftmost place at which two terms differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// The nearest mark at or around that place in the written term.
    pub mark: Option<Mark>,
    /// What should stand there.
    pub expected: Term,
    /// What does.
    pub found: Term,
    /// The variable there, if the terms differ only in variables that a binder of their own name has
    /// captured: `\y. y` in place of `\z. y`.
    pub captured: Option<Name>,
}

/// How `written` differs from `correct`, other than in the names of binders and in annotations.
pub fn difference(correct: &Term, written: &Term, budget: &Budget) -> Budgeted<Option<Difference>> {
    let mut first: Option<Difference> = None;
    // The names of the binders around the place, in the correct and in the written term.
    let mut binders: Vec<[&Name; 2]> = Vec::new();
    let mut pending = vec![(correct, written, None, 0, None)];
    while let Some((expected, found, binder, depth, around)) = pending.pop() {
        budget.spend(2)?;
        binders.truncate(depth);
        binders.extend(binder);
        let mark = found.mark().or(around);
        if have_same_root(expected, found) {
            let parts = expected.written_parts().into_iter().zip(found.written_parts()).rev();
            pending.extend(parts.map(|((_, this, expected), (_, that, found))| {
                (expected, found, this.zip(that).map(<[_; 2]>::from), binders.len(), mark)
            }));
            continue;
        }
        let captured = captured_name(expected, found, &binders).cloned();
        let is_capture = captured.is_some();
        let (expected, found) = (expected.clone(), found.clone());
        let first = first.get_or_insert(Difference { mark, expected, found, captured });
        if !is_capture {
            first.captured = None;
            break;
        }
    }
    Ok(first)
}

/// The name of `expected`, if `found` is the variable of a nearer binder that has that name too.
fn captured_name<'t>(
    expected: &'t Term,
    found: &Term,
    binders: &[[&'t Name; 2]],
) -> Option<&'t Name> {
    let Form::Bound(index) = *found.form() else { return None };
    let [_, name] = *binders.iter().nth_back(index as usize)?;
    let is_captured = match expected.form() {
        Form::Free(free) => free == name,
        Form::Bound(outer) => {
            *outer > index && binders.iter().nth_back(*outer as usize)?.contains(&name)
        }
        _ => false,
    };
    is_captured.then_some(name)
}
