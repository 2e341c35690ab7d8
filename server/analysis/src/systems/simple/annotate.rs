//! `#annotate`: a type on every binder.

use itype_calculi::lambda::equal_up_to_renaming;
use itype_calculi::simple::{erase, first_unannotated};
use itype_syntax::ast::{self, Verdict};

use super::context::SimpleCtx;
use super::lower;
use crate::prose::abridged;
use crate::system::{Solution, SystemResult, Value};
use crate::systems::lower::{Marked, term as lower_term, term_as_answer};
use crate::{Code, Diagnostic};

impl SimpleCtx<'_> {
    pub(super) fn annotate(&self, term: &ast::Term, ty: &ast::Type) -> SystemResult<Solution> {
        let (cx, scheme) = (self.cx, lower::scheme(self.cx, ty)?);
        if let Err(fault) = self.check(term, &scheme.clone().into())? {
            return Ok(fault.solution(Verdict::None));
        }
        let term = lower_term(cx, term, &|name| self.abbreviation(name))?;
        let named = self.named_in(&term)?;
        lower::ensure_nameable(cx, named.iter().map(|(_, it)| &it.body).chain([&scheme.body]))?;
        let annotated = self.about(&term, |it, term| it.annotate(term, &scheme))?;
        let annotated =
            annotated.map_err(|_| cx.internal_error("a `def` is not typed as its term is"))?;
        Ok(term_as_answer(cx, &annotated).into())
    }

    pub(super) fn judge_annotated(
        &self,
        term: &ast::Term,
        ty: &ast::Type,
        answer: &ast::Term,
    ) -> SystemResult<Option<Diagnostic>> {
        let (cx, typing) = (self.cx, lower::scheme(self.cx, ty)?.into());
        let erased = |term| -> SystemResult<_> {
            Ok(erase(&lower_term(cx, term, &|name| self.unfolded(name))?, cx.budget)?)
        };
        let marked = Marked::new(cx, answer, &|name| self.abbreviation(name))?;
        let wrong = |span, message: &str| Diagnostic::new(Code::WrongAnswer, span, message);
        let objection = if !equal_up_to_renaming(&erased(term)?, &erased(answer)?, cx.budget)? {
            wrong(answer.span, "without its types this is another term than the one that was given")
        } else if let Some(bare) = first_unannotated(&marked.term, cx.budget)? {
            wrong(marked.span(bare.mark()), "a variable is bound here without a type")
        } else if let Err(fault) = self.check(answer, &typing)?.and(self.check(term, &typing)?) {
            fault.objection(answer.span, "this does not have the type")
        } else {
            return Ok(None);
        };
        Ok(Some(match self.annotate(term, ty)?.value {
            Value::Text(text) => objection.correct_answer(abridged(&text, 300)),
            Value::Verdict(_) => objection.spoiler("the correct answer is `none`"),
            Value::Number(_) | Value::TooLarge(_) => objection,
        }))
    }
}
