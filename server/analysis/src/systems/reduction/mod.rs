//! The questions about the steps of a term. They are the same in every system, which only says how
//! its [`Terms`] come from text and go back to it.

mod chains;
mod queries;
mod untyped;
mod wording;

use itype_calculi::rewriting::{Reducer, Rules};
use itype_calculi::{Mark, lambda};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Query};

pub(crate) use self::untyped::{UntypedTerms, untyped};
use crate::system::{ItemCtx, Note, Rewrite, Solution, SystemResult};
use crate::{Block, Diagnostic, Outcome};

/// The terms of one system, as far as reduction is concerned.
pub(crate) trait Terms {
    type Rules: Rules;

    /// The term with its `def`s unfolded.
    fn lower(&mut self, term: &ast::Term) -> SystemResult<Term<Self>>;
    /// The same, with marks that [`Terms::span`] knows.
    fn lower_marked(&mut self, term: &ast::Term) -> SystemResult<Term<Self>> {
        self.lower(term)
    }
    fn span(&self, mark: Mark) -> Span;
    /// The term as source text, unless it is too large for a file.
    fn print(&self, term: &Term<Self>) -> Option<String>;
    /// The term for a message.
    fn abridged(&self, term: &Term<Self>) -> String;
    /// The term with a λ-term for each combinator.
    fn without_combinators(&self, term: Term<Self>) -> SystemResult<Term<Self>> {
        Ok(term)
    }
    /// A pure λ-term that computes what `term` does, if there is one.
    fn pure(&mut self, term: &ast::Term) -> SystemResult<Option<lambda::Term>>;
}

pub(crate) type Term<T> = <<T as Terms>::Rules as Rules>::Term;

/// What can be asked about the steps of the terms of an item.
pub(crate) trait Reduction {
    /// As in `System`, for `#eval`, `#reducts`, `#beta` and `#normalises`.
    fn solve(&mut self, query: &Query) -> SystemResult<Solution>;
    fn judge(
        &mut self,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>>;
    fn reasons(&mut self, query: &Query) -> SystemResult<Vec<Block>>;
    /// What comes of `#reduce start`, with or without a written chain.
    fn chain(&mut self, start: &ast::Term, links: &[ast::Term]) -> SystemResult<Outcome>;
    /// The steps that could follow `last`, with a cursor at `offset`. The spans are those of their redexes.
    fn next_steps(&mut self, last: &ast::Term, offset: u32) -> SystemResult<Vec<Rewrite>>;
    /// Why `term` has no normal form, if that is cheap to see.
    fn obstacle_to_normal_form(&mut self, term: &ast::Term) -> SystemResult<Option<Note>>;
    /// As in `System`.
    fn first_equals(&mut self, terms: &[&ast::Term]) -> SystemResult<Vec<usize>>;
    /// As in [`Terms`].
    fn pure(&mut self, term: &ast::Term) -> SystemResult<Option<lambda::Term>>;
}

/// The [`Reduction`] of some [`Terms`].
pub(crate) struct Steps<'a, T: Terms> {
    cx: &'a ItemCtx<'a>,
    terms: T,
    reducer: Reducer<'a, T::Rules>,
}

impl<'a, T: Terms + 'a> Steps<'a, T> {
    pub(crate) fn boxed(cx: &'a ItemCtx<'a>, terms: T, rules: T::Rules) -> Box<dyn Reduction + 'a> {
        Box::new(Self {
            cx,
            terms,
            reducer: Reducer::new(rules, cx.scope.reduction.has_eta, cx.budget),
        })
    }
}

impl<T: Terms> Reduction for Steps<'_, T> {
    fn solve(&mut self, query: &Query) -> SystemResult<Solution> {
        self.solution(query)
    }

    fn judge(
        &mut self,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        match (query, answer) {
            (Query::Eval(term), AnswerForm::Term(answer)) => self.judge_normal_form(term, answer),
            (Query::Reducts(term), AnswerForm::Terms(listed)) => {
                self.judge_reducts(term, listed, span)
            }
            _ => Err(self
                .cx
                .internal_error("a system was given a form of answer that its query lacks")),
        }
    }

    fn reasons(&mut self, query: &Query) -> SystemResult<Vec<Block>> {
        self.shown_steps(query)
    }

    fn chain(&mut self, start: &ast::Term, links: &[ast::Term]) -> SystemResult<Outcome> {
        self.outcome_of_chain(start, links)
    }

    fn next_steps(&mut self, last: &ast::Term, offset: u32) -> SystemResult<Vec<Rewrite>> {
        self.steps_after(last, offset)
    }

    fn obstacle_to_normal_form(&mut self, term: &ast::Term) -> SystemResult<Option<Note>> {
        let term = self.terms.lower(term)?;
        self.obstacle(&term)
    }

    fn first_equals(&mut self, terms: &[&ast::Term]) -> SystemResult<Vec<usize>> {
        let terms = terms.iter().map(|term| self.terms.lower(term));
        Ok(self.reducer.first_equals(&terms.collect::<SystemResult<Vec<_>>>()?)?)
    }

    fn pure(&mut self, term: &ast::Term) -> SystemResult<Option<lambda::Term>> {
        self.terms.pure(term)
    }
}
