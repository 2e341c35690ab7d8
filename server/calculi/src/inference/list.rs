//! The inhabitants of a goal as a stream: those of the intersection search that this system accepts.
//!
//! The search knows of one number. A term that uses it stands for infinitely many of its size, so no
//! larger one ever has its turn: `Int -> Int` has `\x. x`, `\x. 0`, `\x. 1`, and so on.

use smol_str::format_smolstr;

use super::goal::ZERO;
use super::{Context, Scheme, Searched, Typing};
use crate::base::stream::TERMS_FOR_THE_KERNEL;
use crate::lambda::{Form, Literal, Term};
use crate::{Budgeted, Consumer, Flow, GaveUp, Mark};

const INSTANCES: GaveUp =
    GaveUp::Incomplete("other instances of the polymorphic assumptions might give more terms");
const SKIPPED: GaveUp =
    GaveUp::Incomplete("the search has found terms that this system does not list");

/// Tells the numbers that were written from those of the search, which have no mark.
const WRITTEN: Mark = Mark(0);

impl Context<'_> {
    /// Hands `each` the ways to fill the holes of `term`, smallest first and no two βη-equal. An open
    /// goal is one hole. This system's checker accepts each, and its kernel replays the first few.
    pub fn list(&self, term: &Term, goal: &Scheme, each: Consumer<'_, Term>) -> Budgeted<Flow> {
        let term = term.replace_leaves(self.budget, &mut |leaf| {
            matches!(leaf.form(), Form::Literal(_))
                .then(|| Term::new(leaf.form().clone(), Some(WRITTEN)))
        })?;
        let Searched { filling: Some(_), grounded: Some(problem) } = self.search(&term, goal)?
        else {
            return Ok(Flow::Continue(()));
        };
        let (typing, mut given, mut has_skipped) = (Typing::from(goal.clone()), 0, false);
        let mut offer = |term: &Term| {
            let is_accepted = self.budget.releasing(|| match given {
                0..TERMS_FOR_THE_KERNEL => {
                    self.check_with_kernel(term, &typing).map(|it| it.is_ok())
                }
                _ => self.check(term, &typing).map(|it| it.is_ok()),
            })?;
            given += u64::from(is_accepted);
            is_accepted.then(|| each(term)).transpose()
        };
        // The first term with a number, and whether the reader has had enough.
        let (mut family, mut flow) = (None::<Term>, Flow::Continue(()));
        let mut search = problem.context(self.budget);
        let _ = search.list_completions(&problem.term, problem.goal(), &mut |found| {
            if family.as_ref().is_some_and(|first| first.size() < found.size()) {
                return Ok(Flow::Break(()));
            }
            let numbered = self.with_number(found, 0)?;
            match numbered.is_plain.then(|| offer(&numbered.term)).transpose()?.flatten() {
                Some(answer) => flow = answer,
                None => {
                    has_skipped = true;
                    return Ok(Flow::Continue(()));
                }
            }
            // A redex may discard the number, and then all the family is one term.
            has_skipped |= numbered.has_zero && !found.is_normal();
            if numbered.has_zero && found.is_normal() {
                family.get_or_insert_with(|| found.clone());
            }
            Ok(flow)
        })?;
        if let Some(first) = family {
            for number in 1.. {
                if flow.is_break() {
                    break;
                }
                let refused = || self.budget.report_internal_error("two numbers differ in type");
                flow = offer(&self.with_number(&first, number)?.term)?.ok_or_else(refused)?;
            }
        }
        match flow {
            Flow::Continue(()) if problem.has_instances => Err(INSTANCES),
            Flow::Continue(()) if has_skipped => Err(SKIPPED),
            flow => Ok(flow),
        }
    }

    /// A term of the search, where numbers are names, with `number` for the one that it has chosen.
    fn with_number(&self, found: &Term, number: u64) -> Budgeted<Numbered> {
        let (mut has_zero, mut is_plain) = (false, true);
        let mut literal = |leaf: &Term| {
            let Form::Free(name) = leaf.form() else { return None };
            name.starts_with(|first: char| first.is_ascii_digit()).then_some(())?;
            let literal = match leaf.mark() {
                Some(_) if name.contains('.') => Literal::Real(name.clone()),
                Some(_) => Literal::Int(name.clone()),
                None => {
                    (has_zero, is_plain) = (true, is_plain && *name == ZERO);
                    Literal::Int(format_smolstr!("{number}"))
                }
            };
            Some(Term::new(Form::Literal(literal), None))
        };
        let term = self.budget.releasing(|| found.replace_leaves(self.budget, &mut literal))?;
        Ok(Numbered { term, has_zero, is_plain })
    }
}

struct Numbered {
    term: Term,
    /// Whether the search has put a number in it.
    has_zero: bool,
    /// Whether that is always `0`. One that it has copied from the term around a hole adds nothing.
    is_plain: bool,
}
