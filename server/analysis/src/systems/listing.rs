//! `#list N : T`, the same in every system. A system sees only the goal `T`, streams its inhabitants,
//! and tells which terms are βη-equal.

use itype_calculi::{Flow, GaveUp};
use itype_syntax::ast::{AnswerForm, Part, Query, QueryKind, Question, Term, Type, Verdict};
use itype_syntax::{Span, Style};

use crate::answer::{source_text, too_large, within_limits};
use crate::item::headline;
use crate::prose::{abridged, counted, grouped};
use crate::system::{Abort, EachTerm, Filling, Goal, ItemCtx, Note, Solution, SystemResult, Value};
use crate::{Assist, Code, Diagnostic, Outcome, Status};

const SEPARATOR: &str = ", ";
/// Ample for checking and comparing written terms.
const STEPS_TO_JUDGE_A_BYTE: u64 = 32;

/// Streams the inhabitants of a goal that is known to have one, or the completions of its term.
pub(crate) fn stream(cx: &ItemCtx<'_>, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
    let mut has_given = false;
    let flow = cx.system().list(cx, goal, &mut |term| {
        has_given = true;
        each(term)
    })?;
    // As when a hole can be filled only once a binder that hides an assumption is renamed.
    has_given.then_some(flow).ok_or(GaveUp::Incomplete("no term could be listed").into())
}

/// What comes of a `#list` under `assist = check` or `full`.
pub(crate) fn work_out(
    cx: &ItemCtx<'_>,
    question: &Question,
    length: u64,
) -> SystemResult<Outcome> {
    let Query::Goal(_, ty) = question.asked() else {
        return Err(cx.internal_error("a list is not of a goal"));
    };
    let (list, is_assisted) =
        (List { cx, question, ty, length }, cx.options().assist == Assist::Full);
    match question.written().map(|answer| (&answer.form, answer.span)) {
        Some((AnswerForm::Terms(terms), span)) => list.judge(terms, span),
        Some((_, span)) if is_assisted || cx.item.is_test() => {
            Ok(list.emptiness(Status::Correct)?.unwrap_or_else(|witness| {
                let error = Diagnostic::new(Code::WrongAnswer, span, "this type is not empty");
                let spoilers =
                    witness.map(|it| format!("it has the inhabitant `{}`", abridged(&it, 300)));
                Outcome::judged(Some(Diagnostic { spoilers: Vec::from_iter(spoilers), ..error }))
            }))
        }
        None if is_assisted => list.compute(),
        _ => Ok(Outcome::new(Status::Open)),
    }
}

struct List<'a> {
    cx: &'a ItemCtx<'a>,
    question: &'a Question,
    ty: &'a Type,
    /// How many terms are asked for.
    length: u64,
}

fn has_holes(term: &Term) -> bool {
    Part::Term(term).descendants().any(Part::is_hole)
}

impl List<'_> {
    /// The outcome if the type is empty, or else an inhabitant if that can be printed.
    fn emptiness(&self, status: Status) -> SystemResult<Result<Outcome, Option<String>>> {
        let Solution { value, notes, is_certified, .. } = self.cx.solve(self.question.asked())?;
        Ok(match value {
            Value::Verdict(Verdict::Empty) => {
                let (notes, certified) = (Note::lines(notes), Some(is_certified));
                Ok(Outcome { notes, certified, ..Outcome::new(status) })
            }
            Value::Text(witness) => Err(Some(witness)),
            _ => Err(None),
        })
    }

    fn compute(&self) -> SystemResult<Outcome> {
        match self.emptiness(Status::Open)? {
            Ok(empty) => {
                let (answer, verdict) = (Verdict::Empty.as_str().to_owned(), Verdict::Empty);
                Ok(Outcome { answer: Some(answer), verdict: Some(verdict), ..empty })
            }
            Err(_) => Ok(self.answered(&self.smallest(None, self.length)?)),
        }
    }

    /// An open list whose computed answer is `terms`. If they are too few, they are all there are.
    fn answered(&self, terms: &[String]) -> Outcome {
        let answer = source_text(QueryKind::List, Value::Text(terms.join(SEPARATOR)));
        let notes = ((terms.len() as u64) < self.length).then(|| match terms.len() {
            1 => "there is no other inhabitant, up to βη-equality".to_owned(),
            count => format!("these {count} are all the inhabitants, up to βη-equality"),
        });
        Outcome { answer: Some(answer), notes: Vec::from_iter(notes), ..Outcome::new(Status::Open) }
    }

    /// The `limit` smallest inhabitants or completions of `term`, or all if there are fewer.
    fn smallest(&self, term: Option<&Term>, limit: u64) -> SystemResult<Vec<String>> {
        let (cx, mut terms, mut bytes, mut excess) = (self.cx, Vec::new(), 0, None);
        let _ = stream(cx, Goal { ty: self.ty, term }, &mut |value| {
            match within_limits(cx, value) {
                Value::Text(text) if bytes + text.len() <= cx.max_answer_bytes() => {
                    cx.budget.spend(1 + text.len() / 8)?;
                    cx.budget.reserve(size_of::<String>() + text.len())?;
                    bytes += text.len() + SEPARATOR.len();
                    terms.push(text);
                }
                Value::TooLarge(size) => excess = Some(too_large("one of the terms", size)),
                _ => {
                    excess = Some(format!(
                        "no more than {} of the terms fit in a file",
                        grouped(terms.len() as u64)
                    ))
                }
            }
            let is_enough = excess.is_some() || terms.len() as u64 == limit;
            Ok(if is_enough { Flow::Break(()) } else { Flow::Continue(()) })
        })?;
        excess.map_or(Ok(terms), |message| {
            let error = Diagnostic::new(Code::Limit, headline(cx.item), message);
            Err(error.help("`itype list` prints a list of any length").into())
        })
    }

    fn judge(&self, terms: &[Term], span: Span) -> SystemResult<Outcome> {
        let (cx, count) = (self.cx, terms.len() as u64);
        let wrong = |error| Ok(Outcome::judged(Some(error)));
        if let Some(surplus) = usize::try_from(self.length).ok().and_then(|at| terms.get(at)) {
            let message =
                format!("this list has {count} terms, but the question asks for {}", self.length);
            return wrong(Diagnostic::new(Code::WrongAnswer, surplus.outer.to(span), message));
        }
        let bytes = u64::from(span.end - span.start);
        if bytes * STEPS_TO_JUDGE_A_BYTE > cx.budget.left() && self.is_as_computed(terms)? {
            return Ok(Outcome::new(Status::Correct));
        }
        if let Some((position, error)) = cx.system().check_all(cx, terms, self.ty)? {
            return wrong(
                error.note(format!("so term {} of the list does not have the type", position + 1)),
            );
        }
        let (positions, finished): (Vec<usize>, Vec<&Term>) =
            terms.iter().enumerate().filter(|(_, term)| !has_holes(term)).unzip();
        let firsts = self.first_equals(cx, &finished)?;
        if let Some((later, &first)) = firsts.iter().enumerate().find(|(at, first)| at != *first) {
            let message = format!(
                "terms {} and {} of the list are βη-equal",
                positions[first] + 1,
                positions[later] + 1
            );
            let error = Diagnostic::new(Code::WrongAnswer, finished[later].span, message);
            return wrong(error.label(finished[first].span, "it is equal to this"));
        }
        match finished.len() {
            _ if finished.len() < terms.len() && cx.options().assist == Assist::Full => {
                self.complete(terms)
            }
            _ if finished.len() < terms.len() => Ok(Outcome::new(Status::Open)),
            _ if count == self.length => Ok(Outcome::new(Status::Correct)),
            _ => self.judge_as_all(terms, span),
        }
    }

    /// Whether `terms` are the computed answer, word for word. Listing a term costs less than judging
    /// it, so without this a long answer could be computed, and then be too long to judge.
    fn is_as_computed(&self, terms: &[Term]) -> SystemResult<bool> {
        let (cx, mut matched) = (self.cx, 0);
        if terms.iter().any(has_holes) {
            return Ok(false);
        }
        let flow = stream(cx, Goal { ty: self.ty, term: None }, &mut |value| {
            let written = terms.get(matched).map(|it| Style::Ascii.restyle(cx.text(it.outer)));
            let is_same = written.map(Value::Text) == Some(within_limits(cx, value));
            matched += usize::from(is_same);
            let goes_on = is_same && (matched as u64) < self.length;
            Ok(if goes_on { Flow::Continue(()) } else { Flow::Break(()) })
        });
        match flow {
            Err(Abort::GaveUp(GaveUp::Incomplete(_), _)) => Ok(false),
            flow => {
                Ok((flow?.is_continue() && matched == terms.len()) || matched as u64 == self.length)
            }
        }
    }

    fn first_equals(&self, cx: &ItemCtx<'_>, terms: &[&Term]) -> SystemResult<Vec<usize>> {
        match (terms, Goal::of(cx.item)) {
            ([_, _, ..], Some(goal)) => cx.system().first_equals(cx, terms, goal.ty),
            _ => Ok(vec![0; terms.len()]),
        }
    }

    /// Judges a short list of distinct inhabitants. They are all just if the search lists no other.
    fn judge_as_all(&self, terms: &[Term], span: Span) -> SystemResult<Outcome> {
        let found = self.smallest(None, terms.len() as u64 + 1)?;
        let (has_more, all) = (found.len() > terms.len(), [self.texts(terms), found].concat());
        if !has_more {
            // The search leaves out variants, such as those with `Top` for a binder's type. A list
            // that has one in place of a term of the search is as long, and is not the same.
            let (written, found) = all.split_at(terms.len());
            let is_same = written == found
                || (written.len() == found.len()
                    && self.classes(&all)?.iter().all(|&first| first < terms.len()));
            let why = "the list has terms of a kind that the search does not list";
            return is_same
                .then(|| Outcome::new(Status::Correct))
                .ok_or(GaveUp::Incomplete(why).into());
        }
        let message = format!(
            "this list has {}, but the question asks for {}, and more exist",
            counted(terms.len(), "term"),
            self.length
        );
        let mut error = Diagnostic::new(Code::WrongAnswer, span, message);
        let compare = || Ok(self.classes(&all).ok());
        if let Some(classes) = self.cx.budget.attempt(self.cx.budget.left() / 2, compare)?.flatten()
        {
            let missing = (terms.len()..all.len()).find(|&at| classes[at] == at);
            error
                .spoilers
                .extend(missing.map(|at| format!("one is `{}`", abridged(&all[at], 300))));
        }
        Ok(Outcome::judged(Some(error)))
    }

    fn texts<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<String> {
        terms.into_iter().map(|term| self.cx.text(term.outer).to_owned()).collect()
    }

    /// [`Self::first_equals`] for written and computed terms together, as they would read in the answer.
    fn classes(&self, texts: &[String]) -> SystemResult<Vec<usize>> {
        let cx = self.cx;
        let bracketed = Vec::from_iter(texts.iter().map(|text| format!("({text})")));
        let text = format!("{} = {}", cx.text(self.question.statement), bracketed.join(SEPARATOR));
        cx.budget.spend(text.len())?;
        let classes = ItemCtx::with_text(cx.document, cx.scope, text, cx.budget, |trial| {
            let terms = trial.item.question().map_or(&[][..], Question::written_terms);
            trial.in_question_context(|trial| self.first_equals(trial, &Vec::from_iter(terms)))
        });
        classes.unwrap_or(Err(GaveUp::Incomplete("the terms are too large to compare").into()))
    }

    /// Completes a list that has holes. What is finished stays, a term with holes gets its smallest
    /// completion that is new, and the smallest new inhabitants take up the rest.
    fn complete(&self, terms: &[Term]) -> SystemResult<Outcome> {
        let cannot = |why: String| Ok(Outcome { notes: vec![why], ..Outcome::new(Status::Open) });
        if let Ok(empty) = self.emptiness(Status::Open)? {
            let warning =
                Diagnostic::new(Code::EmptyGoal, headline(self.cx.item), "no term has this type");
            return Ok(
                Outcome::new(Status::Open).with(Diagnostic { notes: empty.notes, ..warning })
            );
        }
        // Each written term but a lone hole, and where its candidates stand among all.
        let (mut all, mut entries) = (Vec::new(), Vec::new());
        for (position, term) in terms.iter().enumerate() {
            let start = all.len();
            if Part::Term(term).is_hole() {
                continue;
            } else if !has_holes(term) {
                all.extend(self.texts([term]));
            } else if let Filling::Filled(..) = self.cx.system().fill(self.cx, term, self.ty)? {
                all.extend(self.smallest(Some(term), terms.len() as u64)?);
            }
            entries.push((has_holes(term), position, start..all.len()));
        }
        let rest = all.len();
        all.extend(self.smallest(None, self.length)?);
        let classes = self.classes(&all)?;

        let (mut is_taken, mut chosen) = (vec![false; all.len()], vec![None; terms.len()]);
        let mut take = |at: &usize| !std::mem::replace(&mut is_taken[classes[*at]], true);
        entries.sort_by_key(|(has_holes, ..)| *has_holes);
        for (_, position, mut candidates) in entries {
            chosen[position] = candidates.find(&mut take);
            if chosen[position].is_none() {
                return cannot(format!(
                    "no completion of term {} was found that differs from the other terms",
                    position + 1
                ));
            }
        }
        let mut others = (rest..all.len()).filter(take);
        let mut order: Vec<usize> =
            chosen.into_iter().filter_map(|it| it.or_else(|| others.next())).collect();
        order.extend(others.take(usize::try_from(self.length).unwrap_or(usize::MAX) - order.len()));
        Ok(self.answered(&Vec::from_iter(order.into_iter().map(|at| all[at].clone()))))
    }
}
