//! The queries about terms: `#check`, `#infer`, `#eval`, `#erase` and `#ski`.

use itype_calculi::explicit::{
    self as core, Annotated, Checker, ErasureError, Failure, ImpureConstruct, Judged, Ty, try_erase,
};
use itype_calculi::{Name, lambda};
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Query, Term, Verdict};

use super::{CheckCtx, Dialect, blame_the_answer};
use crate::system::{Evidence, Note, Solution, SystemResult, Value};
use crate::systems::{lower, untyped_queries};
use crate::{Code, Diagnostic};

impl<'a, D: Dialect> CheckCtx<'a, D> {
    pub(super) fn solve(&mut self, query: &Query) -> SystemResult<Solution> {
        match query {
            Query::Goal(_, ty) => self.inhabit(ty),
            Query::Check(term, ty) => {
                let (term, ty) = (self.term(term)?, self.ty(ty)?);
                let checked = self.calculus.check(&term, ty);
                Ok(self
                    .verdict(checked, Verdict::No)?
                    .map_or_else(|no| no, |()| Value::yes_or_no(true).into()))
            }
            Query::Infer(term) => match self.infer(term)? {
                Ok(ty) => Ok(self.value(ty)?.into()),
                Err(untypable) => Ok(untypable),
            },
            Query::Eval(term) => {
                let normal = self.evaluate(term)?;
                Ok(Value::printed(normal.print(self.cx.max_answer_bytes()), normal.size()).into())
            }
            Query::Annotate(term, ty) => self.annotate(term, ty),
            Query::Erase(term) => Ok(lower::term_as_answer(self.cx, &self.erase(term)?).into()),
            Query::Ski(term) => {
                let translation = lambda::ski(&self.erase(term)?, self.cx.budget)?;
                Ok(lower::term_as_answer(self.cx, &translation).into())
            }
            _ => D::solve(self, query),
        }
    }

    pub(super) fn judge(
        &mut self,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let wrong = |message: &str| Diagnostic::new(Code::WrongAnswer, span, message);
        match (query, answer) {
            (Query::Infer(term), _) => match self.infer(term)? {
                Ok(ty) if D::HAS_KINDS => {
                    self.judge_type(answer, span, ty, "the term's type with every conjunct")
                }
                Ok(ty) => self.judge_type(answer, span, ty, "the term's minimal type"),
                Err(Solution { notes, labels, .. }) => Ok(Some(Diagnostic {
                    spoilers: Note::lines(notes),
                    labels,
                    ..wrong("the term has no type")
                })),
            },
            (Query::Eval(term), AnswerForm::Term(answer)) => {
                let (normal, answer) = (self.evaluate(term)?, self.lowering.normal_form(answer)?);
                // The normal form of an ill-typed term may be ill kinded, so nothing is inferred yet.
                let as_printed = answer.with_default_kinds(self.cx.budget)?;
                if self.store().alpha_eq(&normal, &as_printed)? {
                    return Ok(None);
                }
                if let Err(error) = blame_the_answer(D::check_annotations(self, &answer))? {
                    return Ok(Some(error));
                }
                let answer = self.elaborated(&answer, None)?;
                let objection = || {
                    wrong("this is not the normal form")
                        .spoiler(format!("it is `{}`", normal.abridged()))
                };
                Ok((!self.store().alpha_eq(&normal, &answer)?).then(objection))
            }
            (Query::Annotate(term, ty), AnswerForm::Term(answer)) => {
                self.judge_annotation(term, ty, answer)
            }
            (Query::Erase(term) | Query::Ski(term), AnswerForm::Term(answer)) => {
                let erased = self.erase(term)?;
                let defs = |name: &Name| {
                    try_erase(self.lowering.global(name)?.value.as_ref()?, self.cx.budget).ok()
                };
                let judged = blame_the_answer(match query {
                    Query::Ski(_) => untyped_queries::judge_ski(self.cx, &erased, answer, &defs),
                    _ => untyped_queries::judge(self.cx, "the erased term", &erased, answer, &defs),
                })?;
                Ok(judged
                    .unwrap_or_else(|error| Some(Diagnostic { code: Code::WrongAnswer, ..error })))
            }
            _ => D::judge(self, query, answer, span),
        }
    }

    pub(super) fn derive(
        &mut self,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Evidence<'a>>> {
        let (term, ty) = match (query, answer) {
            (Query::Goal(_, ty) | Query::Annotate(_, ty), Some(AnswerForm::Term(term)))
            | (Query::Check(term, ty), _) => (self.term(term)?, self.ty(ty)?),
            (Query::Goal(_, ty), _) => {
                let ty = self.ty(ty)?;
                let core::Completion::Found(term, _) = self.complete(None, ty)?.completion else {
                    return Ok(None);
                };
                (term, ty)
            }
            (Query::Annotate(subject, ty), _) => {
                let (_, ty, Annotated::Found(term)) = self.annotated(subject, ty)? else {
                    return Ok(None);
                };
                (term, ty)
            }
            (Query::Infer(written), _) => {
                let Ok(ty) = self.infer(written)? else { return Ok(None) };
                (self.term(written)?, ty)
            }
            _ => return D::derive(self, query),
        };
        self.derive_typing(&term, ty)
    }

    pub(crate) fn derive_typing(
        &mut self,
        term: &core::Term,
        ty: Ty,
    ) -> SystemResult<Option<Evidence<'a>>> {
        let proved = D::prove(&mut self.calculus, term, ty);
        Ok(self.diagnosed(proved)?.ok().map(|proof| self.evidence(proof)))
    }

    fn infer(&mut self, term: &Term) -> SystemResult<Result<Ty, Solution>> {
        let term = self.term(term)?;
        let inferred = self.calculus.infer(&term);
        self.verdict(inferred, Verdict::Untypable)
    }

    /// What the checker found, or else the answer `otherwise` with its reasons.
    fn verdict<T>(
        &mut self,
        result: Judged<T, D::Problem>,
        otherwise: Verdict,
    ) -> SystemResult<Result<T, Solution>> {
        let is_inconclusive =
            matches!(&result, Err(Failure::At(_, problem)) if D::is_inconclusive(problem));
        let value = Value::Verdict(otherwise);
        if matches!(result, Err(Failure::At(..))) && !is_inconclusive && !self.explains {
            return Ok(Err(value.into()));
        }
        match self.diagnosed(result)? {
            Ok(found) => Ok(Ok(found)),
            Err(error) if is_inconclusive => Err(error.into()),
            Err(Diagnostic { span, message, notes, .. }) => {
                let notes = Note::list(std::iter::once(message).chain(notes));
                Ok(Err(Solution {
                    notes,
                    labels: vec![(span, "the fault is here".to_owned())],
                    ..value.into()
                }))
            }
        }
    }

    fn evaluate(&mut self, term: &Term) -> SystemResult<core::Term> {
        let term = self.term(term)?;
        let term = self.elaborated(&term, None)?;
        Ok(self.store().evaluate(&term)?)
    }

    fn erase(&mut self, term: &Term) -> SystemResult<lambda::Term> {
        try_erase(&self.term(term)?, self.cx.budget).map_err(|failure| match failure {
            Failure::At(mark, ErasureError { construct, through, .. }) => {
                let what = match construct {
                    ImpureConstruct::Record => "records",
                    ImpureConstruct::Package => "packages",
                    ImpureConstruct::Conditional => "conditionals",
                };
                let message = format!("{what} can't be erased: the pure λ-calculus has none");
                let mut error =
                    Diagnostic::new(Code::Unsupported, self.lowering.span(mark), message);
                error.notes.extend(
                    through.map(|name| format!("they come from the definition of `{name}`")),
                );
                error.into()
            }
            Failure::GaveUp(reason) => reason.into(),
        })
    }
}
