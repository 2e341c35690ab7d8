//! Type errors.

use super::stacks::Stack;
use super::trace::{Extent, Trace};
use super::{Checker, Closure, Constraint};
use crate::intersection::normal::written_conjuncts;
use crate::lambda::Printer;
use crate::written::Type;
use crate::{Budgeted, Mark, Name};

/// Why a term does not have a type.
#[derive(Clone, Debug)]
pub struct TypeError {
    /// The subterm at fault.
    pub mark: Option<Mark>,
    /// That subterm as text, if it has no mark of its own and `mark` is only the nearest around it.
    pub unmarked: Option<String>,
    /// The conjunct of the goal that failed, if it has several.
    pub conjunct: Option<Type>,
    /// What is wrong there.
    pub fault: Fault,
}

/// What is wrong with a subterm.
#[derive(Clone, Debug)]
pub enum Fault {
    /// It has a type, but not the one needed. If it is a λ, its annotation is at fault: both types
    /// are then arrows, and differ only in their domains.
    Mismatch {
        /// What its place needs.
        needed: Type,
        /// What it has.
        found: Type,
    },
    /// It is an abstraction where an atom is needed.
    UnexpectedFunction {
        /// The atom.
        needed: Type,
    },
    /// It is applied, and its type has no arrow.
    NotAFunction {
        /// Its type.
        found: Type,
    },
    /// It is a literal, or a name with no type.
    Unknown(Name),
}

impl Fault {
    /// Whether this says that a subterm of BCD could have a type only by having it already, as
    /// `(\x. x x) (\x. x x)` could. That is a mismatch of the type with itself.
    pub fn is_circular(&self) -> bool {
        matches!(self, Self::Mismatch { needed, found } if needed.identity() == found.identity())
    }
}

impl Checker<'_, '_> {
    /// Why the term, which does not have the type, does not.
    pub(in crate::intersection) fn blame(self, goal: &Type) -> Budgeted<TypeError> {
        let mut trace = Trace::new(self, Extent::Fault);
        let conjuncts = written_conjuncts(goal, trace.checker.cx.types.budget)?;
        // The check of one conjunct may never end in BCD, where another has failed.
        if trace.checker.fixed_point.is_some() {
            let whole = trace.checker.cx.types.intern(goal)?;
            trace.checker.constraint_for(whole)?;
        }
        for &conjunct in &conjuncts {
            let target = trace.checker.cx.types.intern(conjunct)?;
            let subject = Closure { term: trace.checker.root, env: Stack::EMPTY };
            let verdict = match trace.checker.fixed_point {
                Some(_) => trace.checker.check(subject, Some(target))?,
                None => trace.checker.constraint_for(target)?,
            };
            if verdict == Constraint::Failed {
                trace.root(target)?;
            }
            if let Some((place, fault)) = trace.fault.take() {
                let mut around: Vec<_> =
                    trace.binders.items(place.binders).map(|it| it.name.clone()).collect();
                around.reverse();
                let print =
                    || Printer { around: &around, ..Printer::default() }.abridged(place.term, 40);
                let (mark, unmarked) = (place.mark, place.term.mark().is_none().then(print));
                let conjunct = (conjuncts.len() > 1).then(|| conjunct.clone());
                return Ok(TypeError { mark, unmarked, conjunct, fault });
            }
        }
        let budget = trace.checker.cx.types.budget;
        Err(budget.report_internal_error("the checker refused a term and found no fault in it"))
    }
}
