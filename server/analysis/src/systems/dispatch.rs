//! Sends each query to whoever answers it: the code that all systems share, or the item's own system.

use itype_calculi::GaveUp;
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Query, QueryKind};

use super::syntax_queries;
use crate::language::{QUERIES_OF_REDUCTION, QUERIES_OF_SYNTAX};
use crate::system::{Abort, ItemCtx, Note, Solution, SystemResult};
use crate::{Block, Code, Diagnostic};

/// An evaluation that takes more is checked for a loop before it gets the whole budget.
const STEPS_OF_A_QUICK_EVALUATION: u64 = 100_000;

impl ItemCtx<'_> {
    /// [`System::solve`](crate::system::System::solve), for any query.
    pub(crate) fn solve(&self, query: &Query) -> SystemResult<Solution> {
        let solve = || match query.kind() {
            kind if QUERIES_OF_SYNTAX.contains(&kind) => syntax_queries::solve(self, query),
            kind if self.is_about_steps(kind) => self.system().reduction(self).solve(query),
            _ => self.system().solve(self, query),
        };
        let Query::Eval(term) = query else { return solve() };
        let has_none =
            |why| Abort::GaveUp(GaveUp::Incomplete("the term has no normal form"), vec![why]);
        self.unless_looping(term, solve)?.map_err(has_none)
    }

    /// [`System::judge`](crate::system::System::judge), for any query.
    pub(crate) fn judge(
        &self,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let judge = || match query.kind() {
            kind if QUERIES_OF_SYNTAX.contains(&kind) => {
                syntax_queries::judge(self, query, answer, span)
            }
            kind if self.is_about_steps(kind) => {
                self.system().reduction(self).judge(query, answer, span)
            }
            _ => self.system().judge(self, query, answer, span),
        };
        let Query::Eval(term) = query else { return judge() };
        Ok(self.unless_looping(term, judge)?.unwrap_or_else(|why| {
            Some(
                Diagnostic::new(Code::WrongAnswer, span, "the term has no normal form")
                    .spoiler(why.text),
            )
        }))
    }

    /// [`System::reasons`](crate::system::System::reasons), for any query.
    pub(crate) fn reasons(&self, query: &Query) -> SystemResult<Vec<Block>> {
        match query.kind() {
            kind if QUERIES_OF_SYNTAX.contains(&kind) => Ok(Vec::new()),
            kind if kind == QueryKind::Eval || self.is_about_steps(kind) => {
                self.system().reduction(self).reasons(query)
            }
            _ => self.system().reasons(self, query),
        }
    }

    /// The typed systems have a plain `#eval` of their own, which also knows the shorthands of `for`.
    fn is_about_steps(&self, kind: QueryKind) -> bool {
        let is_shared = self.scope.language().has_untyped_terms() || self.scope.reduction.has_eta;
        QUERIES_OF_REDUCTION.contains(&kind) || (kind == QueryKind::Eval && is_shared)
    }

    /// What `evaluate` gives, or else why `term` has no normal form.
    fn unless_looping<T>(
        &self,
        term: &ast::Term,
        evaluate: impl Fn() -> SystemResult<T>,
    ) -> SystemResult<Result<T, Note>> {
        let quickly = || match evaluate() {
            Err(Abort::GaveUp(reason, _)) => Err(reason),
            finished => Ok(finished),
        };
        let steps = STEPS_OF_A_QUICK_EVALUATION.min(self.budget.left() / 8);
        match self.budget.attempt_and_release(steps, quickly)? {
            Some(finished) => finished.map(Ok),
            None => match self.system().reduction(self).obstacle_to_normal_form(term)? {
                Some(obstacle) => Ok(Err(obstacle)),
                None => evaluate().map(Ok),
            },
        }
    }
}
