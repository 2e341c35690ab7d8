//! Terms with de Bruijn indices.

use itype_calculi::lambda::{self, Form, Literal, Term};
use itype_calculi::{Mark, grow};
use itype_syntax::Span;
use itype_syntax::ast::{self, TermForm};

use super::{Reader, wrong};
use crate::system::SystemResult;
use crate::systems::lower;
use crate::systems::reduction::untyped;
use crate::{Code, Diagnostic};

impl Reader<'_> {
    /// `term`, in which the last of `names` is the loose index 0.
    pub(super) fn nameless(&self, names: &[ast::Name], written: &ast::Term) -> SystemResult<Term> {
        let around = names.iter().map(|name| &name.text);
        let term = untyped(
            self.cx,
            &lower::term_under(self.cx, around, written, &|name| self.def(name))?,
        )?;
        let mut pending = vec![&term];
        while let Some(part) = pending.pop() {
            self.cx.budget.spend(1)?;
            let what = match part.form() {
                Form::Let(..) => "`let`",
                Form::Literal(Literal::Int(_) | Literal::Real(_)) => "numbers other than indices",
                _ if part.as_pair().is_some() || part.as_case().is_some() => "pairs or `case`",
                _ if part.as_constant() == Some(lambda::Constant::Unit) => "`()`",
                form => {
                    pending.extend(form.parts().into_iter().flatten());
                    continue;
                }
            };
            let message = format!("de Bruijn's notation has no {what}");
            return Err(Diagnostic::new(Code::Unsupported, written.span, message).into());
        }
        Ok(term)
    }

    pub(super) fn judge_nameless(
        &self,
        names: &[ast::Name],
        term: &ast::Term,
        answer: &ast::Term,
    ) -> SystemResult<Option<Diagnostic>> {
        let (correct, mut spans) = (self.nameless(names, term)?, Vec::new());
        let written = self.read_indices(answer, &mut spans)?;
        let Some(difference) = lambda::difference(&correct, &written, self.cx.budget)? else {
            return Ok(None);
        };
        let message = match (difference.expected.form(), difference.found.form()) {
            (Form::Bound(_), Form::Bound(_)) => {
                "this index is wrong: it counts the binders between a variable and its own, from 0"
            }
            (Form::Bound(_), Form::Free(_)) => "this variable needs an index",
            (Form::Free(_), Form::Bound(_)) => {
                "this variable is free and not listed before `|-`, so it keeps its name"
            }
            _ => "this part does not have the shape of the term",
        };
        Ok(Some(wrong(difference.mark.map_or(answer.span, |mark| spans[mark.0 as usize]), message)))
    }

    /// A written nameless term. Its marks are positions in `spans`.
    fn read_indices(&self, term: &ast::Term, spans: &mut Vec<Span>) -> SystemResult<Term> {
        let mark = Some(Mark(spans.len() as u32));
        spans.push(term.span);
        let mut part = |part| grow(|| self.read_indices(part, spans));
        let form = match term.form() {
            // No term that fits a file has an index anywhere near the greatest.
            TermForm::Integer(digits) => {
                Form::Bound(digits.parse().unwrap_or(u32::MAX).min(u32::MAX / 2))
            }
            TermForm::Lambda(_, _, body) => Form::Lambda("x".into(), part(body)?),
            TermForm::Apply(function, argument) => Form::Apply(part(function)?, part(argument)?),
            _ => self.term(term)?.form().clone(),
        };
        Ok(Term::new(form, mark))
    }
}
