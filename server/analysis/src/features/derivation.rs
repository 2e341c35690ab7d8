//! The derivation behind an answer, and where its steps are in the text.

use itype_calculi::Derivation;
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Declaration, Item, ItemForm, QueryKind};

use super::list::as_goal;
use crate::alias_folding::Folds;
use crate::evidence::Conclusion;
use crate::internal_error::InternalError;
use crate::system::{Goal, ItemCtx, SystemResult};
use crate::systems::derivation::written_lines;
use crate::{Assist, Control, Document, Status};

/// What each step of a derivation is about.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subjects {
    /// The term, if it was computed and so is not in the file.
    pub computed: Option<String>,
    /// For each step in preorder, its subterm or its written line: in that term, or else in the file.
    pub spans: Vec<Option<Span>>,
}

pub(super) type Derived = (Derivation, Subjects);

impl Document {
    /// The derivation of the written answer if that is right, and of the computed one if there is none.
    pub(super) fn derivation(
        &self,
        item: usize,
        steps: u64,
        control: &Control,
    ) -> Result<Option<Derived>, InternalError> {
        let (syntax, text) = (&self.items()[item], self.text());
        let Some(outcome) = self.outcome(item) else { return Ok(None) };
        let is_correct = outcome.status == Status::Correct;
        let is_own_term = is_correct
            && (Goal::of(syntax).is_some_and(|goal| goal.term.is_some())
                || !written_lines(syntax).is_empty());
        if self.assist(item) < Assist::Full && !is_own_term {
            return Ok(None);
        }
        let in_place = |answer: Option<&AnswerForm>| {
            self.try_ask(item, steps, control, |cx| derive(cx, answer)).map(Option::flatten)
        };
        // A computed term or type is kept only as the text that the user sees, and a `def` is no
        // question. So these are written out as a question with its answer, and that is derived.
        let computed = self.computed(item).map(|answer| self.style(item).restyle(answer));
        let (before, copied, after) = match (&syntax.form, computed) {
            // Of a list, only the first term is derived.
            (ItemForm::Question(_), None)
                if is_correct && let Some(goal) = first_as_goal(text, syntax) =>
            {
                (goal, Span::at(0), String::new())
            }
            (ItemForm::Question(question), Some(answer))
                if question.list_length().is_some() && outcome.verdict.is_none() =>
            {
                let list = format!("{} = {answer}", &text[question.statement]);
                let first = |cx: &ItemCtx<'_>| first_as_goal(&cx.source.text, cx.item);
                let goal = self.with_trial(&self.node(item).scope, list, steps, control, first)?;
                let Some(goal) = goal else { return Ok(None) };
                (goal, Span::at(0), String::new())
            }
            (ItemForm::Question(_), None) if is_correct => return in_place(written_answer(syntax)),
            (ItemForm::Question(_), Some(_)) if let Some(verdict) = outcome.verdict => {
                return in_place(Some(&AnswerForm::Verdict(verdict)));
            }
            (ItemForm::Question(question), Some(answer)) => {
                (String::new(), question.statement, format!(" = {answer}"))
            }
            (ItemForm::Declaration(Declaration::Def { ty: Some(ty), .. }), Some(answer)) => {
                ("goal ".to_owned(), ty.outer, format!(" = ({answer})"))
            }
            (ItemForm::Declaration(Declaration::Def { ty: Some(ty), term, .. }), None) => {
                (format!("goal {} = (", &text[ty.outer]), term.outer, ")".to_owned())
            }
            (ItemForm::Declaration(Declaration::Def { ty: None, term, .. }), _) => {
                ("#infer ".to_owned(), term.outer, String::new())
            }
            _ => return Ok(None),
        };
        let question = [&before, &text[copied], &after].concat();
        let copy = copied.moved(copied.start, before.len() as u32);
        self.with_trial(&self.node(item).scope, question, steps, control, |cx| {
            let (derivation, Subjects { spans, .. }) =
                derive(cx, written_answer(cx.item)).ok()??;
            let Some(root) = spans[0] else { return Some((derivation, Subjects::default())) };
            let (computed, start) = match copy.covers(root) {
                true => (None, root.start - copy.start + copied.start),
                false => (Some(cx.text(root).to_owned()), 0),
            };
            let moved = |span: Option<Span>| {
                span.filter(|&span| root.covers(span)).map(|span| span.moved(root.start, start))
            };
            let subjects = Subjects { computed, spans: spans.into_iter().map(moved).collect() };
            // The lines of a computed derivation are no parts of its last line.
            Some((
                derivation,
                Some(subjects).filter(|_| written_lines(cx.item).is_empty()).unwrap_or_default(),
            ))
        })
    }
}

fn first_as_goal(text: &str, item: &Item) -> Option<String> {
    as_goal(text, item, item.question()?.written_terms().first()?)
}

pub(super) fn written_answer(item: &Item) -> Option<&AnswerForm> {
    Some(&item.question()?.written()?.form)
}

/// The derivation of `answer` to the question of `cx`. Here its judgements become text.
fn derive(cx: &ItemCtx<'_>, answer: Option<&AnswerForm>) -> SystemResult<Option<Derived>> {
    let Some(question) = cx.item.question() else { return Ok(None) };
    let tree = if question.query.kind() == QueryKind::Derive {
        cx.system().derivations(cx).map_or(Ok(None), |mut it| it.tree(cx))?
    } else {
        let evidence = cx.system().derive(cx, question.asked(), answer)?;
        evidence.map(|evidence| evidence.print(cx.budget)).transpose()?
    };
    let Some(tree) = tree else { return Ok(None) };
    let folds = Folds::of(cx);
    let derivation = tree.try_map(&mut |it| Ok(folds.apply(it.text.clone())))?;
    Ok(Some((derivation, Subjects { computed: None, spans: subjects(&tree) })))
}

/// A step with no subject of its own, as inside an unfolded `def`, has that of the step below it.
fn subjects(tree: &Derivation<Conclusion>) -> Vec<Option<Span>> {
    let (mut spans, mut pending) = (Vec::new(), vec![(tree, None)]);
    while let Some((step, outer)) = pending.pop() {
        let span = step.conclusion.subject.or(outer);
        spans.push(span);
        pending.extend(step.premises.iter().rev().map(|premise| (premise, span)));
    }
    spans
}
