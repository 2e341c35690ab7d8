//! The judgements of F<: and Fω, over plain [`Type`]s and [`Term`]s.

use std::cell::Cell;
use std::sync::Arc;

use super::kernel::Syntax;
use super::{Form, Term, Type};
use crate::{Budget, Budgeted, Name};

/// `Γ |- statement`. The loose indices of the statement refer to the context.
///
/// It displays in the syntax of the language, with long parts cut off.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// What stands before `|-`.
    pub context: Context,
    /// What stands after it.
    pub statement: Statement,
}

/// The variables in scope, outermost first. Atoms and assumptions carry their own classifiers and
/// types, and so are not listed. Cloning is cheap.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// Each type variable with its bound or kind, which may mention the variables before it.
    pub types: Arc<[(Name, Type)]>,
    /// Each term variable with its type, which may mention any of the type variables.
    pub terms: Arc<[(Name, Type)]>,
}

/// What a judgement says, of types that are `T`s. Only a typing looks at the term variables.
#[derive(Clone, Debug)]
pub enum Statement<T = Type> {
    /// `t : T`.
    Typing(Term, T),
    /// `S <: T`.
    Subtyping(T, T),
    /// `S ⇑ T`, written `S => T`: the least supertype of `S` that is no variable is `T`.
    Exposure(T, T),
    /// `T : K`.
    Kinding(T, T),
}

impl Type {
    /// The type as it reads outside its nearest `binders` variables, unless it mentions one of them.
    pub fn outside(&self, binders: usize, budget: &Budget) -> Budgeted<Option<Self>> {
        let (syntax, is_mentioned) = (Syntax::new(budget), Cell::new(false));
        let outside = syntax.substitute(self, 0, &|index| {
            let outer = index.checked_sub(binders as u32);
            is_mentioned.set(is_mentioned.get() || outer.is_none());
            syntax.build(outer.map_or(Form::Top, Form::Bound))
        })?;
        Ok((!is_mentioned.get()).then_some(outside))
    }
}

impl Judgement {
    /// The text that it displays as, at the cost of `budget`.
    pub fn print(&self, budget: &Budget) -> Budgeted<String> {
        let text = self.to_string();
        budget.spend(text.len())?;
        budget.reserve(text.len())?;
        Ok(text)
    }
}
