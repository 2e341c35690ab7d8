//! The derivation or the reason behind an answer.

use itype_calculi::Derivation;
use itype_syntax::ast::{AnswerForm, Declaration, Item, ItemForm, QueryKind, Question};

use super::list::as_goal;
use crate::internal_error::InternalError;
use crate::prose::{abridged, sentence};
use crate::system::{Goal, ItemCtx, SystemResult};
use crate::systems::derivation::{has_open_lines, written_lines};
use crate::{Assist, Block, Code, Control, Document, Model, Status, item};

/// The most lines of a computed derivation that are shown as text.
const MAX_LINES: usize = 40;

/// Why an item's answer is what it is.
#[derive(Debug)]
pub struct Explanation {
    /// The answer or what is wrong, and the reasons, in words.
    pub blocks: Vec<Block>,
    /// The derivation, if the answer is of a kind that has one.
    pub derivation: Option<Derivation>,
}

impl Document {
    /// Explains a question or a `def` that has been worked out, with the item's whole budget.
    pub fn explain(&self, item: usize, control: &Control) -> Explanation {
        self.explain_within(item, self.node(item).scope.options.budget, control)
    }

    /// The Kripke model behind the answer to a question that has been worked out, if it has one that
    /// is small enough to draw.
    pub fn model(&self, item: usize, control: &Control) -> Option<Model> {
        self.model_within(item, self.node(item).scope.options.budget, control)
    }

    /// The run of the inhabitation algorithm on a goal that has been worked out, task by task. There
    /// is none for other items, outside the intersection systems, or where `assist` hides answers.
    pub fn trace(&self, item: usize, control: &Control) -> Vec<Block> {
        let syntax = &self.items()[item];
        let goal = Goal::of(syntax).filter(|_| syntax.question().is_some());
        let is_shown = self.assist(item) == Assist::Full && self.outcome(item).is_some();
        let Some(Goal { ty, .. }) = goal.filter(|_| is_shown) else { return Vec::new() };
        let steps = self.node(item).scope.options.budget;
        self.ask(item, steps, control, |cx| cx.system().trace(cx, ty)).unwrap_or_default()
    }

    pub(super) fn model_within(&self, item: usize, steps: u64, control: &Control) -> Option<Model> {
        let (syntax, outcome) = (&self.items()[item], self.outcome(item)?);
        let question = syntax.question().filter(|_| self.assist(item) == Assist::Full)?;
        let answer = written_answer(syntax).filter(|_| outcome.status == Status::Correct);
        self.ask(item, steps, control, |cx| cx.system().model(cx, question.asked(), answer))?
    }

    pub(super) fn explain_within(&self, item: usize, steps: u64, control: &Control) -> Explanation {
        let mut blocks = self.verdict(item, steps, control);
        let derivation = self.derivation(item, steps, control).unwrap_or_else(|error| {
            blocks.push(Block::Text(format!(
                "There is no derivation, because of an {error}. Please report it."
            )));
            None
        });
        Explanation { blocks, derivation }
    }

    /// How the item stands and why, as far as `assist` allows.
    pub(super) fn verdict(&self, item: usize, steps: u64, control: &Control) -> Vec<Block> {
        let Some(outcome) = self.outcome(item) else {
            return vec![Block::Text("Still working on it…".into())];
        };
        let syntax = &self.items()[item];
        let diagnostics = self.diagnostics_of(item);
        let trouble = diagnostics.iter().find(|diagnostic| {
            diagnostic.is_error() || matches!(diagnostic.code, Code::GaveUp | Code::EmptyGoal)
        });
        let trouble = trouble.filter(|trouble| {
            trouble.code != Code::RankViolation || outcome.status == Status::Error
        });
        let mut notes = outcome.notes.clone();
        let mut blocks = match (trouble, outcome.shown_answer(), outcome.status) {
            (Some(trouble), ..) => {
                notes = trouble.all_notes().map(str::to_owned).collect();
                vec![Block::Text(sentence(&trouble.message))]
            }
            (_, Some(answer), _) if let Some(lines) = answer.strip_prefix('\n') => {
                let lead = if has_open_lines(syntax) {
                    "It can be completed to:"
                } else {
                    "A derivation:"
                };
                let mut shown: Vec<_> = lines.lines().map(str::trim).take(MAX_LINES + 1).collect();
                shown.iter_mut().skip(MAX_LINES).for_each(|line| *line = "…");
                vec![Block::Text(lead.into()), Block::Code(shown.join("\n"))]
            }
            (_, _, Status::Correct) if !written_lines(syntax).is_empty() => {
                vec![Block::Text("The derivation is correct.".into())]
            }
            (_, None, Status::Open) if has_open_lines(syntax) && notes.is_empty() => {
                vec![Block::Text("The lines that end in `[?]` are still to be proved.".into())]
            }
            (_, Some(answer), _) => {
                let lead = match syntax.question().map(|question| question.query.kind()) {
                    _ if item::has_holes(syntax) => "It can be completed to:",
                    Some(QueryKind::Goal) => "An inhabitant:",
                    Some(QueryKind::List) if outcome.verdict.is_none() => {
                        "The smallest inhabitants:"
                    }
                    _ => "The answer:",
                };
                vec![Block::Text(lead.into()), Block::Code(abridged(answer, 2000))]
            }
            (_, _, Status::Correct) if self.tests(item).next().is_some() => {
                vec![Block::Text("The definition is correct.".into())]
            }
            (_, _, Status::Correct) => {
                let written = syntax
                    .question()
                    .and_then(Question::written)
                    .map(|answer| abridged(&self.text()[answer.span], 60));
                vec![Block::Text(written.map_or("It is well typed.".into(), |answer| {
                    format!("The answer `{answer}` is correct.")
                }))]
            }
            _ if notes.is_empty() => {
                vec![Block::Text("`option assist` keeps the tool from saying more here.".into())]
            }
            _ => Vec::new(),
        };
        blocks.extend((!notes.is_empty()).then_some(Block::List(notes)));
        if let Some(question) = syntax.question().filter(|_| self.assist(item) == Assist::Full) {
            blocks.extend(
                self.ask(item, steps, control, |cx| cx.reasons(question.asked()))
                    .into_iter()
                    .flatten(),
            );
        }
        blocks
    }

    /// The derivation of the written answer if that is right, and of the computed one if there is none.
    fn derivation(
        &self,
        item: usize,
        steps: u64,
        control: &Control,
    ) -> Result<Option<Derivation>, InternalError> {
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
        let question = match (&syntax.form, self.computed(item)) {
            // Of a list, only the first term is derived.
            (ItemForm::Question(question), None)
                if is_correct && let Some(goal) = first_as_goal(text, syntax, question) =>
            {
                goal
            }
            (ItemForm::Question(question), Some(answer))
                if question.list_length().is_some() && outcome.verdict.is_none() =>
            {
                let list = format!("{} = {answer}", &text[question.statement]);
                let first =
                    |cx: &ItemCtx<'_>| first_as_goal(&cx.source.text, cx.item, cx.item.question()?);
                let goal = self.with_trial(&self.node(item).scope, list, steps, control, first)?;
                let Some(goal) = goal else { return Ok(None) };
                goal
            }
            (ItemForm::Question(_), None) if is_correct => return in_place(written_answer(syntax)),
            (ItemForm::Question(_), Some(_)) if let Some(verdict) = outcome.verdict => {
                return in_place(Some(&AnswerForm::Verdict(verdict)));
            }
            (ItemForm::Question(question), Some(answer)) => {
                format!("{} = {answer}", &text[question.statement])
            }
            (ItemForm::Declaration(Declaration::Def { ty: Some(ty), term, .. }), answer) => {
                format!("goal {} = ({})", &text[ty.outer], answer.unwrap_or(&text[term.outer]))
            }
            (ItemForm::Declaration(Declaration::Def { ty: None, term, .. }), _) => {
                format!("#infer {}", &text[term.outer])
            }
            _ => return Ok(None),
        };
        self.with_trial(&self.node(item).scope, question, steps, control, |cx| {
            derive(cx, written_answer(cx.item)).ok()?
        })
    }
}

fn first_as_goal(text: &str, item: &Item, question: &Question) -> Option<String> {
    as_goal(text, item, question.written_terms().first()?)
}

fn written_answer(item: &Item) -> Option<&AnswerForm> {
    Some(&item.question()?.written()?.form)
}

/// The derivation of `answer` to the question of `cx`. Here its judgements become text.
fn derive(cx: &ItemCtx<'_>, answer: Option<&AnswerForm>) -> SystemResult<Option<Derivation>> {
    let Some(question) = cx.item.question() else { return Ok(None) };
    if question.query.kind() == QueryKind::Derive {
        return cx.system().derivations(cx).map_or(Ok(None), |mut it| it.tree(cx));
    }
    let evidence = cx.system().derive(cx, question.asked(), answer)?;
    Ok(evidence.map(|evidence| evidence.print(cx.budget)).transpose()?)
}
