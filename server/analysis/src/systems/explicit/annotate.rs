//! `#annotate`: an explicit term that has a given type and erases to a given term.

use itype_calculi::Name;
use itype_calculi::explicit::{
    self as core, Annotated, Checker, Discrepancy, Expr, Obstacle, Ty, annotate, discrepancy,
};
use itype_calculi::lambda::Printer;
use itype_syntax::Span;
use itype_syntax::ast::{Term, Type, Verdict};

use super::{CheckCtx, Dialect, Lowering, blame_the_answer};
use crate::prose::abridged;
use crate::system::{Note, Solution, SystemResult, Value};
use crate::systems::lower::Marked;
use crate::{Code, Diagnostic};

const WIDTH: usize = 60;

/// What the free names of the item stand for.
fn constants<'l>(lowering: &'l Lowering<'_>) -> impl Fn(&Name) -> Option<core::Term> + 'l {
    |name| match lowering.term_name(name) {
        Expr::Free(_) => None,
        constant => Some(core::Term::new(constant, None)),
    }
}

impl<D: Dialect> CheckCtx<'_, D> {
    /// The term and the type of the question, and what the search makes of them.
    pub(super) fn annotated(
        &mut self,
        subject: &Term,
        ty: &Type,
    ) -> SystemResult<(Marked, Ty, Annotated)> {
        let (subject, ty) = (Marked::new(self.cx, subject, &|_| None)?, self.ty(ty)?);
        let annotated =
            annotate(&mut self.calculus, &subject.term, &constants(&self.lowering), ty)?;
        Ok((subject, ty, annotated))
    }

    pub(super) fn annotate(&mut self, subject: &Term, ty: &Type) -> SystemResult<Solution> {
        let (subject, _, annotated) = self.annotated(subject, ty)?;
        let (mark, obstacle) = match annotated {
            Annotated::Found(term) if self.discrepancy(&term, &subject)?.is_some() => {
                return Err(self.cx.internal_error("an annotated term has another erasure"));
            }
            Annotated::Found(term) => {
                return Ok(
                    Value::printed(term.print(self.cx.max_answer_bytes()), term.size()).into()
                );
            }
            Annotated::Impossible(mark, obstacle) => (mark, obstacle),
        };
        let span = mark.map(|mark| subject.span(Some(mark)));
        Ok(Solution {
            notes: self.why_impossible(span, &obstacle)?,
            labels: span.map(|span| (span, "the fault is here".to_owned())).into_iter().collect(),
            ..Value::Verdict(Verdict::None).into()
        })
    }

    fn why_impossible(
        &mut self,
        span: Option<Span>,
        obstacle: &Obstacle,
    ) -> SystemResult<Vec<Note>> {
        let part = span.map_or("a part of a `def`".to_owned(), |span| {
            format!("`{}`", abridged(self.cx.text(span), WIDTH))
        });
        let reason = match *obstacle {
            Obstacle::Empty(ref emptiness) => {
                let mut notes = vec!["no term has this type".into()];
                notes.extend(self.why_empty(emptiness)?);
                return Ok(notes);
            }
            Obstacle::Untyped(ref name) => format!("`{name}` has no type"),
            Obstacle::UnexpectedFunction(needed) => {
                let [needed] = self.store().show([needed])?;
                format!("{part} is a function, but `{needed}` is needed")
            }
            Obstacle::NotAFunction(found) => {
                let [found] = self.store().show([found])?;
                format!("{part} is applied, but has type `{found}`")
            }
            Obstacle::Mismatch(found, needed) => {
                let [found, needed] = self.store().show([found, needed])?;
                format!("{part} has type `{found}`, but `{needed}` is needed")
            }
            Obstacle::NoOverload(found) => {
                let [found] = self.store().show([found])?;
                format!("no conjunct of `{found}` gives {part} the type that is needed")
            }
            _ => "no choice of types fits".to_owned(),
        };
        Ok(vec![format!("however the term is annotated, {reason}").into()])
    }

    pub(super) fn judge_annotation(
        &mut self,
        subject: &Term,
        ty: &Type,
        answer: &Term,
    ) -> SystemResult<Option<Diagnostic>> {
        let (subject, ty) = (Marked::new(self.cx, subject, &|_| None)?, self.ty(ty)?);
        let term = match blame_the_answer(self.term(answer))? {
            Ok(term) => term,
            Err(error) => return Ok(Some(error)),
        };
        let (mark, message, label) = match self.discrepancy(&term, &subject)? {
            Some(Discrepancy::Unannotated(mark, name)) => {
                (mark, format!("`{name}` has no type"), format!("write `\\{name} : T.`"))
            }
            Some(Discrepancy::Differs(mark, erased, around)) => {
                let erased =
                    Printer { around: &around, ..Printer::default() }.abridged(&erased, WIDTH);
                let message = "this does not erase to the term of the question".to_owned();
                (mark, message, format!("without its types, this must be `{erased}`"))
            }
            Some(_) => return Err(self.cx.internal_error("a discrepancy has no words")),
            None => {
                let checked = self.calculus.check(&term, ty);
                return Ok(self.diagnosed(checked)?.err().map(|error| Diagnostic {
                    code: Code::WrongAnswer,
                    message: format!(
                        "this erases to the term, but does not have the type: {}",
                        error.message
                    ),
                    ..error
                }));
            }
        };
        let span = self.lowering.span(mark);
        Ok(Some(Diagnostic::new(Code::WrongAnswer, span, message).label(span, label)))
    }

    fn discrepancy(
        &self,
        term: &core::Term,
        subject: &Marked,
    ) -> SystemResult<Option<Discrepancy>> {
        Ok(discrepancy(term, &subject.term, &constants(&self.lowering), self.cx.budget)?)
    }
}
