//! What the explicitly typed systems share: terms, goals, evaluation and erasure. Each of them is
//! a [`Dialect`], which adds its own queries about types, and its own words.

mod declare;
pub(super) mod fomega;
pub(super) mod fsub;
mod goals;
mod hover;
mod lower;
mod terms;

use itype_calculi::explicit::{self as core, Calculus, Checker, Failure, Judged, Store, Ty};
use itype_calculi::{Budgeted, Derivation};
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Declaration, Query, Term, Type, Verdict};

use crate::system::{
    Attempt, Choices, Cx, Filling, Focus, Goal, Language, Meaning, Rewrite, Row, Solution, Stop,
    System, Value,
};
use crate::{Block, Code, Diagnostic};
pub(super) use lower::{Lowering, Types};

/// What tells one explicitly typed system from another.
pub(super) trait Dialect: Sync + Sized {
    type Calculus<'a>: Checker<'a, Problem = Self::Problem>;
    type Problem;
    /// Whether binders have kinds, and not bounds.
    const HAS_KINDS: bool;

    fn language(&self) -> &Language;
    fn calculus<'a>(&self, cx: &Cx<'a>) -> Self::Calculus<'a>;

    /// A closed type, which must have `kind` if that is given, and its kind.
    fn kinded(work: &mut Work<'_, Self>, ty: &core::Type, kind: Option<Ty>) -> Attempt<(Ty, Ty)>;
    /// Refuses a term whose annotations are no types.
    fn vet(work: &mut Work<'_, Self>, term: &core::Term) -> Attempt<()>;
    /// Whether one type answers a question as well as the other.
    fn same(work: &mut Work<'_, Self>, left: Ty, right: Ty) -> Budgeted<bool>;
    /// The `type-error` for a problem at `span`.
    fn word(work: &mut Work<'_, Self>, span: Span, problem: &Self::Problem)
    -> Budgeted<Diagnostic>;
    /// Whether the problem leaves open whether the term has a type.
    fn is_inconclusive(problem: &Self::Problem) -> bool;
    /// How far the work got before it gave up.
    fn progress(calculus: &Self::Calculus<'_>) -> Vec<String>;
    /// The hover for a type, which has this kind if there are kinds.
    fn describe(work: &mut Work<'_, Self>, ty: Ty, kind: Option<Ty>) -> Budgeted<Vec<Block>>;

    // As in `System`, for the queries about types.
    fn solve(work: &mut Work<'_, Self>, query: &Query) -> Attempt<Solution>;
    fn judge(
        work: &mut Work<'_, Self>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> Attempt<Option<Diagnostic>>;
    fn derive(work: &mut Work<'_, Self>, query: &Query) -> Attempt<Option<Derivation>>;
}

/// The system of a dialect.
pub(super) struct Quantified<D>(pub D);

/// The work on one item.
pub(super) struct Work<'a, D: Dialect> {
    pub cx: &'a Cx<'a>,
    pub calculus: D::Calculus<'a>,
    pub lowering: Lowering<'a>,
    /// Whether a negative answer should come with its reasons, which cost more than it does.
    pub explains: bool,
}

impl<D: Dialect> Quantified<D> {
    fn run<'a, T>(
        &self,
        cx: &'a Cx<'a>,
        task: impl FnOnce(&mut Work<'a, D>) -> Attempt<T>,
    ) -> Attempt<T> {
        let lowering = Lowering::new(cx, D::HAS_KINDS);
        let mut work = Work { cx, calculus: self.0.calculus(cx), lowering, explains: true };
        task(&mut work).map_err(|stop| match stop {
            Stop::GaveUp(reason, _) => Stop::GaveUp(reason, D::progress(&work.calculus)),
            faulty => faulty,
        })
    }
}

/// Whether a user will read the reasons for a negative answer without asking for them.
fn shows_reasons(cx: &Cx<'_>, query: &Query) -> bool {
    match cx.item.question().and_then(|question| question.written()) {
        Some(answer) => matches!(answer.form, AnswerForm::Verdict(Verdict::Yes)),
        None => matches!(query, Query::Infer(_)),
    }
}

impl<D: Dialect> System for Quantified<D> {
    fn language(&self) -> &Language {
        self.0.language()
    }

    fn declare(&self, cx: &Cx<'_>, declaration: &Declaration) -> Attempt<Meaning> {
        self.run(cx, |work| work.declare(declaration))
    }

    fn solve(&self, cx: &Cx<'_>, query: &Query) -> Attempt<Solution> {
        self.run(cx, |work| {
            work.explains = shows_reasons(cx, query);
            work.solve(query)
        })
    }

    fn judge(
        &self,
        cx: &Cx<'_>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> Attempt<Option<Diagnostic>> {
        self.run(cx, |work| work.judge(query, answer, span))
    }

    fn check(&self, cx: &Cx<'_>, term: &Term, ty: &Type) -> Attempt<Option<Diagnostic>> {
        self.run(cx, |work| work.check_answer(term, ty))
    }

    fn fill(&self, cx: &Cx<'_>, term: &Term, ty: &Type) -> Attempt<Filling> {
        self.run(cx, |work| work.fill(term, ty))
    }

    fn hole(&self, cx: &Cx<'_>, goal: Goal<'_>, hole: Option<Span>) -> Attempt<Vec<Row>> {
        self.run(cx, |work| work.rows(goal, hole))
    }

    fn choices(&self, cx: &Cx<'_>, goal: Goal<'_>, hole: Option<Span>) -> Attempt<Choices> {
        self.run(cx, |work| work.choices(goal, hole))
    }

    fn reasons(&self, cx: &Cx<'_>, query: &Query) -> Attempt<Vec<Block>> {
        let has_reasons = matches!(
            query,
            Query::Subtype(..) | Query::Equiv(..) | Query::Check(..) | Query::Infer(_)
        );
        if !has_reasons || shows_reasons(cx, query) {
            return Ok(Vec::new());
        }
        let notes = self.run(cx, |work| work.solve(query))?.notes;
        Ok((!notes.is_empty()).then_some(Block::List(notes)).into_iter().collect())
    }

    fn describe(&self, cx: &Cx<'_>, focus: &Focus<'_>) -> Attempt<Vec<Block>> {
        self.run(cx, |work| work.describe(focus))
    }

    fn rewrites(&self, cx: &Cx<'_>, focus: &Focus<'_>) -> Attempt<Vec<Rewrite>> {
        self.run(cx, |work| work.write_type(focus.token)).map(Vec::from_iter)
    }

    fn derive(
        &self,
        cx: &Cx<'_>,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> Attempt<Option<Derivation>> {
        self.run(cx, |work| work.derive(query, answer))
    }
}

impl<'a, D: Dialect> Work<'a, D> {
    pub(super) fn store(&mut self) -> &mut Store<'a> {
        self.calculus.store()
    }

    /// A type that terms can have.
    pub(super) fn ty(&mut self, ty: &Type) -> Attempt<Ty> {
        let ty = self.lowering.ty(ty)?;
        Ok(D::kinded(self, &ty, Some(Ty::STAR))?.0)
    }

    fn term(&mut self, term: &Term) -> Attempt<core::Term> {
        let term = self.lowering.term(term)?;
        D::vet(self, &term).map(|()| term)
    }

    /// A term from [`Self::term`], with its kinds written out.
    fn elaborated(&mut self, term: &core::Term, expected: Option<Ty>) -> Attempt<core::Term> {
        let elaborated = self.calculus.elaborate(term, expected);
        Ok(self.worded(elaborated)??)
    }

    /// The result, or else the error for the fault that the checker found.
    pub(super) fn worded<T>(
        &mut self,
        result: Judged<T, D::Problem>,
    ) -> Attempt<Result<T, Diagnostic>> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Failure::At(mark, problem)) => {
                Ok(Err(D::word(self, self.lowering.span(mark), &problem)?))
            }
            Err(Failure::GaveUp(reason)) => Err(reason.into()),
        }
    }

    /// A type as a computed answer.
    pub(super) fn value(&mut self, ty: Ty) -> Attempt<Value> {
        let ty = self.store().spelt_out(ty)?;
        Ok(Value::printed(ty.print(self.cx.room()), ty.size()))
    }

    /// The objection to a written type, unless it is as good as `correct`, which is `what`.
    pub(super) fn judge_type(
        &mut self,
        answer: &AnswerForm,
        span: Span,
        correct: Ty,
        what: &str,
    ) -> Attempt<Option<Diagnostic>> {
        let mut objection = Diagnostic::new(Code::WrongAnswer, span, format!("this is not {what}"));
        if let AnswerForm::Type(answer) = answer {
            let answer = match blame_the_answer(self.ty(answer))? {
                Ok(answer) => answer,
                Err(error) => return Ok(Some(error)),
            };
            if D::same(self, answer, correct)? {
                return Ok(None);
            }
            let budget = self.cx.budget;
            if budget.attempt(STEPS_FOR_A_REMARK, || self.calculus.fits(correct, answer))?
                == Some(true)
            {
                objection =
                    objection.note("it is a supertype of the right answer, so it says too little");
            }
        }
        let [correct] = self.store().show([correct])?;
        Ok(Some(objection.spoiler(format!("a correct answer is `{correct}`"))))
    }
}

/// What may be spent on something that only adds to a message.
const STEPS_FOR_A_REMARK: u64 = 100_000;

/// A fault in a written answer makes it wrong, and leaves the question sound.
pub(super) fn blame_the_answer<T>(attempt: Attempt<T>) -> Attempt<Result<T, Diagnostic>> {
    match attempt {
        Err(Stop::Faulty(error)) => Ok(Err(*error)),
        attempt => attempt.map(Ok),
    }
}
