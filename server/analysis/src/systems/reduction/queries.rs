//! `#eval`, `#reducts`, `#beta` and `#normalises`, and the steps that `explain` shows.

use itype_calculi::rewriting::{Normalisation, Rules, Strategy};
use itype_syntax::Span;
use itype_syntax::ast::{self, Query, Verdict};

use super::{Steps, Term, Terms, wording};
use crate::prose::{abridged, counted};
use crate::system::{Note, Solution, SystemResult, Value};
use crate::systems::lists;
use crate::{Block, Code, Diagnostic};

/// What may be spent on something that only adds to a verdict, or spares a long wait for none.
const STEPS_FOR_A_REMARK: u64 = 200_000;
const MAX_SHOWN_STEPS: usize = 40;

impl<T: Terms> Steps<'_, T> {
    pub(super) fn solution(&mut self, query: &Query) -> SystemResult<Solution> {
        Ok(match query {
            Query::Eval(term) => {
                let term = self.terms.lower(term)?;
                let normal = self.reducer.normal_form(&term)?;
                self.joined(&[normal], "")?.into()
            }
            Query::Reducts(term) => {
                let term = self.terms.lower(term)?;
                match &self.reducer.reducts(&term)?[..] {
                    [] => Value::Verdict(Verdict::None).into(),
                    reducts => self.joined(reducts, ", ")?.into(),
                }
            }
            Query::Beta(left, right) => self.convertibility(left, right)?,
            Query::Normalises(term) => {
                let term = self.terms.lower(term)?;
                let (verdict, notes) = match self.reducer.normalisation(&term)? {
                    Normalisation::Always => (Verdict::Always, Vec::new()),
                    Normalisation::Sometimes(looping) => {
                        let ends = self.gives("normal order", &term)?;
                        (
                            Verdict::Sometimes,
                            Vec::from_iter(
                                ends.into_iter().chain([self.loops("another way", &looping)]),
                            ),
                        )
                    }
                    Normalisation::Never(looping) => {
                        (Verdict::Never, vec![self.loops("even normal order", &looping)])
                    }
                };
                Solution { notes, ..Value::Verdict(verdict).into() }
            }
            _ => return Err(self.cx.internal_error("a system was asked a query that it lacks")),
        })
    }

    /// The terms as an answer, with `separator` between them.
    pub(super) fn joined(&self, terms: &[Term<T>], separator: &str) -> SystemResult<Value> {
        let size =
            terms.iter().map(|term| self.reducer.rules.size(term)).fold(0, u64::saturating_add);
        let mut text = String::new();
        for term in terms {
            match self
                .terms
                .print(term)
                .filter(|it| text.len() + it.len() <= self.cx.max_answer_bytes())
            {
                Some(printed) => {
                    text.extend([if text.is_empty() { "" } else { separator }, &printed])
                }
                None => return Ok(Value::TooLarge(size)),
            }
        }
        Ok(Value::Text(text))
    }

    fn convertibility(&mut self, left: &ast::Term, right: &ast::Term) -> SystemResult<Solution> {
        let mut lower =
            |term| self.terms.lower(term).and_then(|it| self.terms.without_combinators(it));
        let terms = [lower(left)?, lower(right)?];
        let are_convertible = self.reducer.are_convertible(&terms[0], &terms[1])?;
        let is_expected = self.cx.item.question().and_then(|it| it.written()).is_some_and(|answer| {
            matches!(answer.form, ast::AnswerForm::Verdict(said) if Value::Verdict(said) == Value::yes_or_no(are_convertible))
        });
        let mut notes = Vec::new();
        // A test that passes is asked thousands of times in a search, and nobody reads why it does.
        if !(is_expected && self.cx.item.is_test()) {
            for (written, term) in [left, right].into_iter().zip(&terms) {
                let written = format!("`{}`", abridged(self.cx.text(written.outer), 60));
                notes.extend(match self.obstacle(term)? {
                    Some(_) => Some(format!("{written} has no normal form").into()),
                    None => self.gives(&written, term)?,
                });
            }
        }
        Ok(Solution { notes, ..Value::yes_or_no(are_convertible).into() })
    }

    /// Says that `subject` gives the normal form of `term`, if that is cheap to find and is news.
    fn gives(&mut self, subject: &str, term: &Term<T>) -> SystemResult<Option<Note>> {
        let normal = self
            .cx
            .budget
            .attempt_and_release(self.steps_for_a_remark(), || self.reducer.normal_form(term))?;
        let shown = normal.map(|normal| format!("`{}`", self.terms.abridged(&normal)));
        Ok(shown
            .filter(|shown| shown != subject)
            .map(|shown| format!("{subject} gives {shown}").into()))
    }

    fn loops(&self, way: &str, looping: &Term<T>) -> Note {
        format!(
            "{way} comes to `{}`, which reduces to a term that contains it",
            self.terms.abridged(looping)
        )
        .into()
    }

    fn steps_for_a_remark(&self) -> u64 {
        STEPS_FOR_A_REMARK.min(self.cx.budget.left() / 4)
    }

    pub(super) fn obstacle(&mut self, term: &Term<T>) -> SystemResult<Option<Note>> {
        let steps = self.steps_for_a_remark();
        let looping = self
            .cx
            .budget
            .attempt_and_release(steps, || self.reducer.obstacle_to_normal_form(term))?;
        Ok(looping.flatten().map(|looping| self.loops("normal order", &looping)))
    }

    /// With combinators, the normal form of the λ-term that they stand for is right too.
    pub(super) fn judge_normal_form(
        &mut self,
        term: &ast::Term,
        answer: &ast::Term,
    ) -> SystemResult<Option<Diagnostic>> {
        let (term, written) = (self.terms.lower(term)?, self.terms.lower(answer)?);
        let normal = self.reducer.normal_form(&term)?;
        if self.reducer.rules.are_equal(&normal, &written)? {
            return Ok(None);
        }
        if self.cx.scope.reduction.has_combinators {
            let [lambda, written] =
                [normal.clone(), written].map(|it| self.terms.without_combinators(it));
            let (lambda, written) = (lambda?, written?);
            let is_right = self.cx.budget.attempt_and_release(self.cx.budget.left() / 2, || {
                let normal = self.reducer.normal_form(&lambda)?;
                self.reducer.rules.are_equal(&normal, &written)
            })?;
            if is_right == Some(true) {
                return Ok(None);
            }
        }
        let objection =
            Diagnostic::new(Code::WrongAnswer, answer.span, "this is not the normal form");
        Ok(Some(objection.spoiler(format!("it is `{}`", self.terms.abridged(&normal)))))
    }

    pub(super) fn judge_reducts(
        &mut self,
        term: &ast::Term,
        listed: &[ast::Term],
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let term = self.terms.lower(term)?;
        let reducts = self.reducer.reducts(&term)?;
        let written =
            listed.iter().map(|it| self.terms.lower(it)).collect::<SystemResult<Vec<_>>>()?;
        let found = self.reducer.find_all(&written, &reducts)?;
        Ok(match lists::compare(&found, reducts.len()) {
            None => None,
            Some(lists::Fault::Stranger(at)) => {
                let message = match self.reducer.rules.are_equal(&term, &written[at])? {
                    true => "this is the term itself, and no step leads back to it".to_owned(),
                    false => wording::slip(
                        &self.reducer.slip(&term, &written[at], Strategy::Any)?,
                        Strategy::Any,
                    ),
                };
                Some(Diagnostic::new(Code::WrongAnswer, listed[at].span, message))
            }
            Some(lists::Fault::Repeat(at, first)) => {
                Some(lists::repeated(&listed[at], &listed[first]))
            }
            Some(lists::Fault::Missing(number)) => {
                Some(lists::missing("reduct", span, &self.terms.abridged(&reducts[number])))
            }
        })
    }

    /// The steps of a term, one to a line, with each redex between `⟦` and `⟧`.
    pub(super) fn shown_steps(&mut self, query: &Query) -> SystemResult<Vec<Block>> {
        let (term, strategy) = match query {
            Query::Reduce(term) => (term, self.cx.scope.reduction.strategy),
            Query::Eval(term) | Query::Normalises(term) => (term, Strategy::Normal),
            Query::Reducts(term) => return self.shown_redexes(term),
            _ => return Ok(Vec::new()),
        };
        let mut terms = vec![self.terms.lower(term)?];
        let (mut lines, mut ending) = (Vec::new(), None);
        while let Some(term) = terms.last().cloned() {
            let next = self.reducer.next_redex(&term, strategy)?;
            let has_come_back =
                self.reducer.find_all(&terms[terms.len() - 1..], &terms[..terms.len() - 1])?
                    != [None];
            let Some(position) = next.filter(|_| !has_come_back && lines.len() < MAX_SHOWN_STEPS)
            else {
                lines.push(self.terms.abridged(&term));
                ending = match has_come_back {
                    true => Some("This term has come before, so the steps never end."),
                    false => {
                        self.reducer.next_redex(&term, strategy)?.map(|_| "More steps follow.")
                    }
                };
                break;
            };
            lines.extend(
                self.reducer.highlight(&term, &position)?.map(|it| self.terms.abridged(&it)),
            );
            terms.extend(self.reducer.contract(&term, &position)?);
        }
        if lines.len() == 1 {
            return Ok(Vec::new());
        }
        let lead = format!("By {}, with each redex marked:", wording::strategy(strategy));
        let steps = Block::Code(format!("   {}", lines.join("\n~> ")));
        Ok([Block::Text(lead), steps]
            .into_iter()
            .chain(ending.map(|it| Block::Text(it.into())))
            .collect())
    }

    fn shown_redexes(&mut self, term: &ast::Term) -> SystemResult<Vec<Block>> {
        let term = self.terms.lower(term)?;
        let (redexes, mut lines) = (self.reducer.redexes(&term)?, Vec::new());
        for (position, _) in redexes.iter().take(MAX_SHOWN_STEPS) {
            let step = self
                .reducer
                .highlight(&term, position)?
                .zip(self.reducer.contract(&term, position)?);
            lines.extend(step.map(|(from, to)| {
                format!("{} ~> {}", self.terms.abridged(&from), self.terms.abridged(&to))
            }));
        }
        let count = counted(redexes.len(), "redex").replace("xs", "xes");
        Ok(match lines.is_empty() {
            true => vec![Block::Text("The term has no redex.".into())],
            false => {
                vec![Block::Text(format!("The term has {count}:")), Block::Code(lines.join("\n"))]
            }
        })
    }
}
