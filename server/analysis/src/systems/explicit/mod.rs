//! What the explicitly typed systems share: terms, goals, evaluation and erasure. Each of them is
//! a [`Dialect`], which adds its own queries about types, and its own words.

mod annotate;
mod declare;
mod derivation;
pub(super) mod fomega;
pub(super) mod fsub;
mod goals;
mod hover;
mod list;
mod lower;
mod reduction;
mod terms;

use itype_calculi::explicit::kernel::Flaw;
use itype_calculi::explicit::{
    self as core, Calculus, Checker, Failure, Judged, Judgement, Statement, Store, Ty, Typed,
};
use itype_calculi::{Budgeted, Flow, Name, Proof, RuleName};
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Claim, Declaration, Query, Term, Type, Verdict};

use self::derivation::{Attempt, ExplicitRules};
use super::derivation::{Citable, Derivations};
use crate::system::{
    Abort, Choices, EachTerm, Evidence, Filling, Focus, Goal, ItemCtx, Meaning, Note, Rewrite, Row,
    Solution, System, SystemResult, Value,
};
use crate::systems::reduction::{Reduction, Steps};
use crate::{Block, Code, Diagnostic, Namespace};
pub(super) use lower::Lowering;

/// What tells one explicitly typed system from another.
pub(super) trait Dialect: Sync + Copy + 'static {
    type Calculus<'a>: Checker<'a, Problem = Self::Problem>;
    type Problem;
    type Rule: RuleName + 'static;
    /// Whether binders have kinds, and not bounds.
    const HAS_KINDS: bool;

    fn calculus<'a>(&self, cx: &ItemCtx<'a>) -> Self::Calculus<'a>;

    /// A closed type, which must have `kind` if that is given, and its kind.
    fn kinded(
        work: &mut CheckCtx<'_, Self>,
        ty: &core::Type,
        kind: Option<Ty>,
    ) -> SystemResult<(Ty, Ty)>;
    /// Refuses a term whose annotations are no types.
    fn check_annotations(work: &mut CheckCtx<'_, Self>, term: &core::Term) -> SystemResult<()>;
    /// Checks a closed term against a type, and gives the proof.
    fn prove(
        calculus: &mut Self::Calculus<'_>,
        term: &core::Term,
        ty: Ty,
    ) -> Judged<Proof<Judgement, Self::Rule>, Self::Problem>;
    /// Whether one type answers a question as well as the other.
    fn equivalent(work: &mut CheckCtx<'_, Self>, left: Ty, right: Ty) -> Budgeted<bool>;
    /// The `type-error` for a problem at `span`.
    fn diagnose(
        work: &mut CheckCtx<'_, Self>,
        span: Span,
        problem: &Self::Problem,
    ) -> Budgeted<Diagnostic>;
    /// Whether the problem leaves open whether the term has a type.
    fn is_inconclusive(problem: &Self::Problem) -> bool;
    /// How far the work got before it gave up.
    fn progress(calculus: &Self::Calculus<'_>) -> Vec<Note>;
    /// The hover for a type, which has this kind if there are kinds.
    fn describe(work: &mut CheckCtx<'_, Self>, ty: Ty, kind: Option<Ty>) -> Budgeted<Vec<Block>>;
    /// The least supertype that is no variable.
    fn expose(_work: &mut CheckCtx<'_, Self>, ty: Ty) -> Budgeted<Ty> {
        Ok(ty)
    }

    // As in `System`, for the queries about types.
    fn solve(work: &mut CheckCtx<'_, Self>, query: &Query) -> SystemResult<Solution>;
    fn judge(
        work: &mut CheckCtx<'_, Self>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>>;
    fn derive<'a>(
        work: &mut CheckCtx<'a, Self>,
        query: &Query,
    ) -> SystemResult<Option<Evidence<'a>>>;

    // For `#derive`.
    fn citable_rules(cx: &ItemCtx<'_>) -> Vec<Citable<Self::Rule>>;
    /// The kernel's verdict on a line.
    fn check_inference(
        work: &mut CheckCtx<'_, Self>,
        rule: Self::Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> Budgeted<Result<(), Flaw>>;
    /// The proof of a claim about two closed types.
    fn prove_relation(
        work: &mut CheckCtx<'_, Self>,
        claim: &Claim,
    ) -> SystemResult<Attempt<Self::Rule>>;
    /// A type of terms under some type variables, with the kinds that it leaves out.
    fn with_kinds(
        _work: &mut CheckCtx<'_, Self>,
        _variables: &[(Name, core::Type)],
        ty: &core::Type,
    ) -> SystemResult<core::Type> {
        Ok(ty.clone())
    }
    /// The same for a whole judgement.
    fn elaborate_judgement(
        _work: &mut CheckCtx<'_, Self>,
        judgement: Judgement,
    ) -> SystemResult<Judgement> {
        Ok(judgement)
    }
}

/// The system of a dialect.
pub(super) struct Explicit<D>(pub D);

/// The work on one item.
pub(super) struct CheckCtx<'a, D: Dialect> {
    pub cx: &'a ItemCtx<'a>,
    pub calculus: D::Calculus<'a>,
    pub lowering: Lowering<'a>,
    /// Whether a negative answer should come with its reasons, which cost more than it does.
    pub explains: bool,
}

impl<D: Dialect> Explicit<D> {
    fn start<'a>(&self, cx: &'a ItemCtx<'a>) -> CheckCtx<'a, D> {
        let lowering = Lowering::new(cx, D::HAS_KINDS);
        CheckCtx { cx, calculus: self.0.calculus(cx), lowering, explains: true }
    }

    fn run<'a, T>(
        &self,
        cx: &'a ItemCtx<'a>,
        task: impl FnOnce(&mut CheckCtx<'a, D>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        let mut work = self.start(cx);
        task(&mut work).map_err(|abort| match abort {
            Abort::GaveUp(reason, _) => Abort::GaveUp(reason, D::progress(&work.calculus)),
            faulty => faulty,
        })
    }
}

/// Whether a user will read the reasons for a negative answer without asking for them.
fn shows_reasons(cx: &ItemCtx<'_>, query: &Query) -> bool {
    match cx.item.question().and_then(|question| question.written()) {
        Some(answer) => matches!(answer.form, AnswerForm::Verdict(Verdict::Yes)),
        None => matches!(query, Query::Infer(_)),
    }
}

impl<D: Dialect> System for Explicit<D> {
    fn reduction<'a>(&self, cx: &'a ItemCtx<'a>) -> Box<dyn Reduction + 'a> {
        Steps::boxed(cx, self.start(cx), Typed::new(cx.budget))
    }

    fn declare(&self, cx: &ItemCtx<'_>, declaration: &Declaration) -> SystemResult<Meaning> {
        self.run(cx, |work| work.declare(declaration))
    }

    fn solve(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Solution> {
        self.run(cx, |work| {
            work.explains = shows_reasons(cx, query);
            work.solve(query)
        })
    }

    fn judge(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        self.run(cx, |work| work.judge(query, answer, span))
    }

    fn check(&self, cx: &ItemCtx<'_>, term: &Term, ty: &Type) -> SystemResult<Option<Diagnostic>> {
        self.run(cx, |work| work.check_answer(term, ty))
    }

    fn fill(&self, cx: &ItemCtx<'_>, term: &Term, ty: &Type) -> SystemResult<Filling> {
        self.run(cx, |work| work.fill(term, ty))
    }

    fn list(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
        self.run(cx, |work| work.list(goal, each))
    }

    fn hole(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Vec<Row>> {
        self.run(cx, |work| work.rows(goal, hole))
    }

    fn choices(
        &self,
        cx: &ItemCtx<'_>,
        goal: Goal<'_>,
        hole: Option<Span>,
    ) -> SystemResult<Choices> {
        self.run(cx, |work| work.choices(goal, hole))
    }

    fn reasons(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Vec<Block>> {
        let has_reasons = matches!(
            query,
            Query::Subtype(..) | Query::Equiv(..) | Query::Check(..) | Query::Infer(_)
        );
        if !has_reasons || shows_reasons(cx, query) {
            return Ok(Vec::new());
        }
        let notes = self.run(cx, |work| work.solve(query))?.notes;
        let notes = Note::lines(notes);
        Ok((!notes.is_empty()).then_some(Block::List(notes)).into_iter().collect())
    }

    fn describe(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        self.run(cx, |work| work.describe(focus))
    }

    fn fields(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<(String, String)>> {
        self.run(cx, |work| work.fields(focus))
    }

    fn rewrites(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Rewrite>> {
        self.run(cx, |work| work.write_type(focus.token)).map(Vec::from_iter)
    }

    fn derivations<'a>(&self, cx: &'a ItemCtx<'a>) -> Option<Box<dyn Derivations + 'a>> {
        Some(Box::new(ExplicitRules { system: Explicit(self.0), work: self.start(cx) }))
    }

    fn derive<'a>(
        &self,
        cx: &'a ItemCtx<'a>,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Evidence<'a>>> {
        self.run(cx, |work| work.derive(query, answer))
    }
}

impl<'a, D: Dialect> CheckCtx<'a, D> {
    pub(super) fn store(&mut self) -> &mut Store<'a> {
        self.calculus.store()
    }

    /// A type that terms can have.
    pub(super) fn ty(&mut self, ty: &Type) -> SystemResult<Ty> {
        let ty = self.lowering.ty(ty)?;
        Ok(D::kinded(self, &ty, Some(Ty::STAR))?.0)
    }

    fn term(&mut self, term: &Term) -> SystemResult<core::Term> {
        let term = self.lowering.term(term)?;
        D::check_annotations(self, &term).map(|()| term)
    }

    /// A term from [`Self::term`], with its kinds written out.
    fn elaborated(&mut self, term: &core::Term, expected: Option<Ty>) -> SystemResult<core::Term> {
        let elaborated = self.calculus.elaborate(term, expected);
        Ok(self.diagnosed(elaborated)??)
    }

    /// The result, or else the error for the fault that the checker found.
    pub(super) fn diagnosed<T>(
        &mut self,
        result: Judged<T, D::Problem>,
    ) -> SystemResult<Result<T, Diagnostic>> {
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Failure::At(mark, problem)) => {
                let span = self.lowering.span(mark);
                let word = |work: &mut Self| D::diagnose(work, span, &problem);
                Ok(Err(Store::in_one_message(self, |work| work.store(), word)?))
            }
            Err(Failure::GaveUp(reason)) => Err(reason.into()),
        }
    }

    /// A proof, with the way to print it.
    pub(super) fn evidence(&self, proof: Proof<Judgement, D::Rule>) -> Evidence<'a> {
        let printer = Judgement::printer_for(&proof, self.cx.budget);
        let cx = self.cx;
        let places = self.lowering.places();
        let subject = move |judgement: &Judgement| match &judgement.statement {
            Statement::Typing(term, _) => places.get(term.mark()?.0 as usize).copied(),
            _ => None,
        };
        Evidence::new(
            proof,
            move |it| printer.as_ref().map_err(Clone::clone)?(&as_shown(cx, it)),
            subject,
        )
    }

    /// A type as a computed answer.
    pub(super) fn value(&mut self, ty: Ty) -> SystemResult<Value> {
        let ty = self.store().spelt_out(ty)?;
        Ok(Value::printed(ty.print(self.cx.max_answer_bytes()), ty.size()))
    }

    /// The objection to a written type, unless it is as good as `correct`, which is `what`.
    pub(super) fn judge_type(
        &mut self,
        answer: &AnswerForm,
        span: Span,
        correct: Ty,
        what: &str,
    ) -> SystemResult<Option<Diagnostic>> {
        let mut objection = Diagnostic::new(Code::WrongAnswer, span, format!("this is not {what}"));
        if let AnswerForm::Type(answer) = answer {
            let answer = match blame_the_answer(self.ty(answer))? {
                Ok(answer) => answer,
                Err(error) => return Ok(Some(error)),
            };
            if D::equivalent(self, answer, correct)? {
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
        Ok(Some(objection.correct_answer(correct)))
    }
}

/// A judgement as its system writes it.
fn as_shown(cx: &ItemCtx<'_>, judgement: &Judgement) -> Judgement {
    let has_top = cx.scope.is_built_in(Namespace::Type, "Top");
    if has_top { judgement.clone() } else { judgement.without_top() }
}

/// What may be spent on something that only adds to a message.
const STEPS_FOR_A_REMARK: u64 = 100_000;

/// A fault in a written answer makes it wrong, and leaves the question sound.
pub(super) fn blame_the_answer<T>(attempt: SystemResult<T>) -> SystemResult<Result<T, Diagnostic>> {
    match attempt {
        Err(Abort::Faulty(error)) => Ok(Err(*error)),
        attempt => attempt.map(Ok),
    }
}
