//! Judges an answer to `#principal` in `ml`: a scheme of the term that is as general as any.

use itype_syntax::ast;

use super::context::InferCtx;
use super::schemes;
use crate::system::SystemResult;
use crate::{Code, Diagnostic};

impl InferCtx<'_> {
    /// `context` is how the answer writes the free variables of `self`.
    pub(super) fn judge_principal(
        &self,
        term: &ast::Term,
        context: &[(ast::Name, ast::Type)],
        answer: &ast::Type,
    ) -> SystemResult<Option<Diagnostic>> {
        let (subject, written) = (self.marked(term)?.term, schemes::lower(self.cx, answer)?);
        let assumed = self.cx.assumed_schemes();
        self.cx.budget.spend(assumed.len())?;
        let assumptions = [&assumed[..], &self.named_in(&subject)?].concat();
        let written = self.generalising(&assumptions, |it| it.generalise(&subject, &written))?;
        if let Err(clash) = self.check(term, &written.clone().into())? {
            return Ok(Some(clash.objection(answer.span)));
        }
        let free = &self.most_general_environment(term)?;
        let general = InferCtx { free, ..*self };
        let Ok(principal) = general.infer(term)? else {
            return Err(self.cx.internal_error("a term that has a type has no principal one"));
        };
        let object = |span, message: String| {
            Diagnostic::new(Code::WrongAnswer, span, message)
                .correct_answer(format!("{}{principal}", general.turnstile()))
        };
        let needed = general.named_in(&subject)?;
        for ((name, own), (_, ty)) in self.free.iter().zip(context) {
            self.cx.budget.spend(needed.len() / 8)?;
            let Some((_, best)) = needed.iter().find(|(other, _)| other == name) else {
                return Ok(Some(object(ty.span, format!("`{name}` is not free in the term"))));
            };
            if !self.under(&[], |it| it.subsumes(own, best))? {
                let message = format!("the term has more types if `{name}` has a more general one");
                let help =
                    "to ask for the principal type in a given context, put that before the term";
                return Ok(Some(object(ty.span, message).help(help)));
            }
        }
        if self.under(&[], |it| it.subsumes(&written, &principal.scheme))? {
            return Ok(None);
        }
        Ok(Some(object(answer.span, "this is a type of the term, but not the most general".into())))
    }
}
