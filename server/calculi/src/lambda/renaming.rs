//! Names for binders as on paper: a binder keeps its name, even where it shadows another, unless it
//! would capture a variable. Then it gets a prime.

use super::{Form, Literal, Term};
use crate::{Budget, Budgeted, Name};

/// `term`, which has no loose indices, with each capturing binder renamed to what is not `is_taken`.
pub(super) fn rename_capturing(
    term: &Term,
    is_taken: &dyn Fn(&str) -> bool,
    budget: &Budget,
) -> Budgeted<Term> {
    Renamer { around: Vec::new(), is_taken, budget }.rename(term)
}

struct Renamer<'a> {
    /// The final names of the binders around, outermost first.
    around: Vec<Name>,
    is_taken: &'a dyn Fn(&str) -> bool,
    budget: &'a Budget,
}

impl Renamer<'_> {
    fn rename(&mut self, term: &Term) -> Budgeted<Term> {
        let budget = self.budget;
        let form = budget.descend(|| {
            Ok(match term.form() {
                Form::Apply(function, argument) => {
                    Form::Apply(self.rename(function)?, self.rename(argument)?)
                }
                Form::Lambda(name, body) => {
                    let (name, body) = self.bind(name, body)?;
                    Form::Lambda(name, body)
                }
                Form::Let(name, value, body) => {
                    let (name, body) = self.bind(name, body)?;
                    Form::Let(name, self.rename(value)?, body)
                }
                leaf => leaf.clone(),
            })
        })?;
        term.rebuild(form, budget)
    }

    fn bind(&mut self, written: &Name, body: &Term) -> Budgeted<(Name, Term)> {
        let mut name = written.clone();
        while self.would_capture(&name, body)? || (name != *written && (self.is_taken)(&name)) {
            name = smol_str::format_smolstr!("{name}'");
        }
        self.around.push(name.clone());
        let body = self.rename(body)?;
        self.around.pop();
        Ok((name, body))
    }

    /// Whether `body` has a variable called `name` that is not its own, nor that of its binder.
    fn would_capture(&self, name: &Name, body: &Term) -> Budgeted<bool> {
        let mut pending = vec![(body, 1)];
        while let Some((term, depth)) = pending.pop() {
            self.budget.spend(1)?;
            let is_captured = match term.form() {
                Form::Free(free) => free == name,
                Form::Literal(Literal::Constant(constant)) => constant.name() == name,
                Form::Bound(index) => (index.checked_sub(depth))
                    .is_some_and(|outer| self.around.iter().nth_back(outer as usize) == Some(name)),
                Form::Lambda(_, inner) => {
                    pending.push((inner, depth + 1));
                    false
                }
                Form::Let(_, value, inner) => {
                    pending.extend([(value, depth), (inner, depth + 1)]);
                    false
                }
                Form::Apply(function, argument) => {
                    pending.extend([(function, depth), (argument, depth)]);
                    false
                }
                Form::Literal(_) | Form::Hole => false,
            };
            if is_captured {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
