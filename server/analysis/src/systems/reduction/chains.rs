//! `#reduce`: judging a chain, completing it, and the steps that an editor offers.

use itype_calculi::GaveUp;
use itype_calculi::rewriting::{Link, Rules, Strategy};
use itype_syntax::ast::{self, Part, QueryKind, TermForm};

use super::{Steps, Term, Terms, wording};
use crate::answer::{source_text, too_large, within_limits};
use crate::item::headline;
use crate::prose::abridged;
use crate::system::{Abort, Note, Rewrite, SystemResult, Value};
use crate::{ActionKind, Assist, Code, Diagnostic, Namespace, Outcome, Status};

/// A chain that takes more to compute is checked for a loop before it gets the whole budget.
const STEPS_OF_A_SHORT_CHAIN: u64 = 500_000;

impl<T: Terms> Steps<'_, T> {
    pub(super) fn outcome_of_chain(
        &mut self,
        start: &ast::Term,
        written: &[ast::Term],
    ) -> SystemResult<Outcome> {
        let strategy = self.cx.scope.reduction.strategy;
        let has_hole = |term: &&ast::Term| Part::Term(term).descendants().any(Part::is_hole);
        // Nothing can be said of a link with a hole, nor of the one after it.
        let finished = &written[..written.iter().take_while(|term| !has_hole(term)).count()];
        let (first, mut links, mut defs) =
            (self.terms.lower(start)?, Vec::new(), self.defs_in(start));
        for term in finished {
            let own = self.defs_in(term);
            links.push(Link { term: self.terms.lower(term)?, is_refolded: own != defs });
            defs = own;
        }
        let verdict = self.reducer.judge_chain(&first, &links, strategy)?;
        let terms: Vec<Term<T>> =
            std::iter::once(first).chain(links.into_iter().map(|it| it.term)).collect();
        let mut objections = Vec::new();
        for (number, slip) in &verdict.slips {
            let objection = Diagnostic::new(
                Code::WrongAnswer,
                finished[*number].span,
                wording::slip(slip, strategy),
            );
            objections.push(self.with_next_step(
                objection,
                &terms[*number],
                "a step from the term before it gives",
            )?);
        }
        let is_open = written.is_empty() || finished.len() < written.len();
        if let Some(last) = finished.last().filter(|_| !is_open && !verdict.is_complete) {
            let message = format!("the chain stops too soon: {}", wording::has_a_step(strategy));
            let objection = Diagnostic::new(Code::WrongAnswer, last.span, message)
                .help("while you work on it, end it with `~> ?`");
            objections.push(self.with_next_step(
                objection,
                &terms[terms.len() - 1],
                "the next term is",
            )?);
        }
        match (objections.is_empty(), is_open) {
            (false, _) => Ok(Outcome { diagnostics: objections, ..Outcome::new(Status::Wrong) }),
            (true, false) => Ok(Outcome::new(Status::Correct)),
            (true, true) if self.cx.options().assist < Assist::Full => {
                Ok(Outcome::new(Status::Open))
            }
            (true, true) => self.completion(finished, &terms, verdict.is_complete),
        }
    }

    /// The names of `def`s that are written in `term`, from left to right.
    fn defs_in<'t>(&self, term: &'t ast::Term) -> Vec<&'t str> {
        let def = |part| match part {
            Part::Term(term) if let TermForm::Name(name) = term.form() => {
                self.cx.meaning(Namespace::Term, name).map(|_| name.as_str())
            }
            _ => None,
        };
        Part::Term(term).descendants().filter_map(def).collect()
    }

    fn with_next_step(
        &mut self,
        objection: Diagnostic,
        term: &Term<T>,
        lead: &str,
    ) -> SystemResult<Diagnostic> {
        Ok(match self.reducer.step(term, self.cx.scope.reduction.strategy)? {
            Some(next) => objection.spoiler(format!("{lead} `{}`", self.terms.abridged(&next))),
            None => objection,
        })
    }

    /// The open question whose answer is the `finished` links as they are written, and the rest.
    fn completion(
        &mut self,
        finished: &[ast::Term],
        terms: &[Term<T>],
        is_complete: bool,
    ) -> SystemResult<Outcome> {
        let cx = self.cx;
        let rest = if is_complete {
            terms[..usize::from(finished.is_empty())].to_vec()
        } else {
            self.continuation(terms)?
        };
        let rest = match within_limits(cx, self.joined(&rest, " ~> ")?) {
            Value::TooLarge(size) => {
                return Err(Diagnostic::new(
                    Code::Limit,
                    headline(cx.item),
                    too_large("the chain", size),
                )
                .into());
            }
            rest => source_text(QueryKind::Reduce, rest),
        };
        let links = finished
            .iter()
            .map(|term| cx.text(term.outer))
            .chain((!rest.is_empty()).then_some(&*rest));
        Ok(Outcome {
            answer: Some(links.collect::<Vec<_>>().join(" ~> ")),
            ..Outcome::new(Status::Open)
        })
    }

    /// The terms that complete a chain. If they are many, it may be that none do.
    fn continuation(&mut self, terms: &[Term<T>]) -> SystemResult<Vec<Term<T>>> {
        let (budget, strategy) = (self.cx.budget, self.cx.scope.reduction.strategy);
        let steps = STEPS_OF_A_SHORT_CHAIN.min(budget.left() / 4);
        if let Some(rest) =
            budget.attempt_and_release(steps, || self.reducer.continuation(terms, strategy))?
        {
            return Ok(rest);
        }
        match self.obstacle(&terms[terms.len() - 1])? {
            Some(obstacle) if matches!(strategy, Strategy::Any | Strategy::Normal) => {
                let other = Note::from(
                    "a chain may also end at a term that it has had before, but none was met",
                );
                Err(Abort::GaveUp(
                    GaveUp::Incomplete("the term has no normal form"),
                    vec![obstacle, other],
                ))
            }
            _ => Ok(self.reducer.continuation(terms, strategy)?),
        }
    }

    /// The step at the smallest redex around the cursor, if the strategy allows it, and the strategy's own.
    pub(super) fn steps_after(
        &mut self,
        last: &ast::Term,
        offset: u32,
    ) -> SystemResult<Vec<Rewrite>> {
        let (term, strategy) = (self.terms.lower_marked(last)?, self.cx.scope.reduction.strategy);
        let Some(next) = self.reducer.next_redex(&term, strategy)? else { return Ok(Vec::new()) };
        let mut under_cursor =
            self.reducer.redexes(&term)?.into_iter().filter_map(|(position, redex)| {
                let span = self.terms.span(self.reducer.rules.mark(&redex)?);
                (span.touches(offset) && (strategy == Strategy::Any || position == next))
                    .then_some((position, span))
            });
        let chosen = under_cursor.next_back().map(|(position, span)| {
            (position, span, format!("Contract the redex {}", abridged(self.cx.text(span), 40)))
        });
        let own = chosen.as_ref().is_none_or(|(position, ..)| *position != next);
        let own = own.then(|| {
            (next, last.span, format!("Take the next step of {}", wording::strategy(strategy)))
        });
        let mut rewrites = Vec::new();
        for (position, span, title) in chosen.into_iter().chain(own) {
            let reduct = Vec::from_iter(self.reducer.contract(&term, &position)?);
            if let Value::Text(text) = within_limits(self.cx, self.joined(&reduct, "")?) {
                rewrites.push(Rewrite { kind: ActionKind::Contract, title, span, text });
            }
        }
        Ok(rewrites)
    }
}
