//! Judges an answer to `#principal` in `ml`: a scheme of the term that is as general as any.

use itype_calculi::inference::Context;
use itype_syntax::ast;

use super::context::InferCtx;
use super::schemes;
use crate::language::is_usual_base_type;
use crate::system::SystemResult;
use crate::{Code, Diagnostic};

impl InferCtx<'_> {
    pub(super) fn judge_principal(
        &self,
        term: &ast::Term,
        answer: &ast::Type,
    ) -> SystemResult<Option<Diagnostic>> {
        let (subject, written) = (self.marked(term)?.term, schemes::lower(self.cx, answer)?);
        let assumed = self.cx.assumed_schemes();
        self.cx.budget.spend(assumed.len())?;
        let assumptions = [&assumed[..], &self.named_in(&subject)?].concat();
        let written = self.under(&assumptions, |context| {
            let is_declared = |name: &str| (context.is_declared)(name) || is_usual_base_type(name);
            Context { is_declared: &is_declared, ..*context }.generalise(&subject, &written)
        })?;
        if let Err(clash) = self.check(term, &written.clone().into())? {
            return Ok(Some(clash.objection(answer.span)));
        }
        let Ok(principal) = self.infer(term)? else {
            return Err(self.cx.internal_error("a term that has a type has no principal one"));
        };
        if self.under(&[], |it| it.subsumes(&written, &principal.scheme))? {
            return Ok(None);
        }
        let message = "this is a type of the term, but not the most general";
        let objection = Diagnostic::new(Code::WrongAnswer, answer.span, message);
        Ok(Some(objection.correct_answer(principal)))
    }
}
