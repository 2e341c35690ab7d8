//! Terms with free variables in `ml`. A free variable may have a scheme, so a term has a type in some
//! environment just when it has one with `forall t. t` for each (theorem 4.16).

use itype_calculi::Name;
use itype_calculi::inference::{Scheme, System as Rules, Typing};
use itype_syntax::ast::{self, AnswerForm, Query};

use super::context::InferCtx;
use super::schemes;
use crate::system::{SystemResult, Value};

pub(super) type Environment = Vec<(Name, Scheme)>;

impl InferCtx<'_> {
    /// The environment of an `#infer` or a `#principal` in `ml`: that of `answer`, if there is one.
    pub(super) fn environment(
        &self,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Environment> {
        let (Rules::Ml, Query::Infer(term) | Query::Principal(term)) = (self.rules, query) else {
            return Ok(Vec::new());
        };
        match answer {
            Some(AnswerForm::Typing(context, _)) => (context.iter())
                .map(|(name, ty)| Ok((name.text.clone(), schemes::lower(self.cx, ty)?)))
                .collect(),
            Some(AnswerForm::Type(_)) => Ok(Vec::new()),
            _ => self.most_general_environment(term),
        }
    }

    pub(super) fn most_general_environment(&self, term: &ast::Term) -> SystemResult<Environment> {
        let term = self.marked(term)?.term;
        let names = term.free_variables(self.cx.budget)?.into_iter().map(|(name, _)| name);
        let free = names.filter(|name| self.scheme(name).is_none());
        Ok(free.map(|name| (name.clone(), Scheme::most_general())).collect())
    }

    /// What goes before a computed scheme: `x : (forall t. t) |- `, or nothing.
    pub(super) fn turnstile(&self) -> String {
        let entries = self.free.iter().map(|(name, scheme)| format!("{name} : ({scheme})"));
        let sign = if self.free.is_empty() { "" } else { " |- " };
        entries.collect::<Vec<_>>().join(", ") + sign
    }

    /// A computed typing as an answer.
    pub(super) fn value(&self, typing: &Typing) -> Value {
        let context = self.turnstile();
        let room = self.cx.max_answer_bytes().checked_sub(context.len());
        let text = room.and_then(|room| typing.print(room)).map(|scheme| context + &scheme);
        Value::printed(text, typing.size().saturating_add(self.free.len() as u64))
    }
}
