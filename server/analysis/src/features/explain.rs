//! Why an answer is what it is.

use itype_calculi::Derivation;
use itype_syntax::ast::{QueryKind, Question};

use super::derivation::{Subjects, written_answer};
use crate::prose::{abridged, sentence};
use crate::system::Goal;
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
        self.explain_within(item, self.node(item).scope.options.budget, control).0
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

    pub(super) fn explain_within(
        &self,
        item: usize,
        steps: u64,
        control: &Control,
    ) -> (Explanation, Subjects) {
        let mut blocks = self.verdict(item, steps, control);
        let derived = self.derivation(item, steps, control).unwrap_or_else(|error| {
            blocks.push(Block::Text(format!(
                "There is no derivation, because of an {error}. Please report it."
            )));
            None
        });
        let (derivation, subjects) = derived.unzip();
        (Explanation { blocks, derivation }, subjects.unwrap_or_default())
    }

    /// What there is to say of an item that `assist` keeps open.
    fn unjudged(&self, item: usize) -> &'static str {
        let syntax = &self.items()[item];
        if item::has_holes(syntax) {
            "Each `?` is still to be filled."
        } else if syntax.exercise().is_none() {
            "`option assist` keeps the tool from saying more here."
        } else if self.has_whole_answer(item) {
            "Answered. It is judged when the sheet is graded."
        } else {
            "Not answered yet. The answer goes after the `=`."
        }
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
            _ if notes.is_empty() => vec![Block::Text(self.unjudged(item).into())],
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
}
