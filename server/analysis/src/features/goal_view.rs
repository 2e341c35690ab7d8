//! All about the question at the cursor, for a panel that follows it.

use itype_calculi::Derivation;
use itype_syntax::{Span, Style};

use super::cursor::REQUEST_STEPS;
use crate::system::{Goal, Row};
use crate::{ActionKind, Assist, Block, Control, Document, Edit, Explanation, Model, Status, item};

const MAX_ASSUMPTIONS: usize = 50;

/// A question or a `def`, as a panel shows it. All its text but the derivation's is in `style`.
#[derive(Debug)]
pub struct GoalView {
    /// The item.
    pub span: Span,
    /// Its keyword and name, as in `goal twice`.
    pub title: String,
    /// How it stands, unless it is pending.
    pub status: Option<Status>,
    /// The answer or what is wrong, and why.
    pub verdict: Vec<Block>,
    /// The assumptions in scope, each as `x : T`.
    pub assumptions: Vec<String>,
    /// What the hole at the cursor needs, or the first hole, or else the whole goal.
    pub rows: Vec<Row>,
    /// What can be inserted there, best first.
    pub suggestions: Vec<Suggestion>,
    /// The derivation of the answer.
    pub derivation: Option<Derivation>,
    /// The symbols that the item uses.
    pub style: Style,
}

/// An answer that can be inserted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Suggestion {
    /// The answer.
    pub text: String,
    /// The edits that insert it.
    pub edits: Vec<Edit>,
}

impl Document {
    /// The [model](Document::model) that goes with the [view](Document::goal_view) at `offset`.
    pub fn goal_model(&self, offset: u32, control: &Control) -> Option<Model> {
        self.model_within(self.item_near(offset)?, REQUEST_STEPS, control)
    }

    /// The view of the question or `def` at or beside `offset`.
    pub fn goal_view(&self, offset: u32, control: &Control) -> Option<GoalView> {
        let number = self.item_near(offset)?;
        let item = &self.items()[number];
        let keyword = &self.text()[item.keyword];
        if item.question().is_none() && keyword != "def" && !item::is_exercise_definition(item) {
            return None;
        }
        let name = Some(item::headline(item)).filter(|&name| name != item.keyword);
        let hole = self.hole_at(item, offset).or_else(|| item::holes(item).next());
        let style = self.style(number);
        let restyle = |lines: &[String]| lines.iter().map(|line| style.restyle(line)).collect();
        let rows = self.rows(number, hole, REQUEST_STEPS, control);
        let actions = if self.assist(number) == Assist::Full {
            self.answers(number, hole.unwrap_or(item.keyword), control)
        } else {
            Vec::new()
        };
        let answers = actions.into_iter().filter(|action| {
            matches!(
                action.kind,
                ActionKind::Solve | ActionKind::Alternative | ActionKind::EtaShort
            )
        });
        let Explanation { blocks, derivation } =
            self.explain_within(number, REQUEST_STEPS, control);
        Some(GoalView {
            span: item.span,
            title: name
                .map_or(keyword.to_owned(), |name| format!("{keyword} {}", &self.text()[name])),
            status: self.outcome(number).map(|outcome| outcome.status),
            verdict: blocks.into_iter().map(|block| block.styled(style)).collect(),
            assumptions: Goal::of(item)
                .map(|_| restyle(&self.assumptions(number, MAX_ASSUMPTIONS)))
                .unwrap_or_default(),
            rows: rows
                .iter()
                .map(|row| Row {
                    context: restyle(&row.context),
                    needed: style.restyle(&row.needed),
                })
                .collect(),
            suggestions: answers
                .map(|action| Suggestion {
                    text: action.edits[0].text.trim_start_matches([' ', '=']).to_owned(),
                    edits: action.edits,
                })
                .collect(),
            derivation,
            style,
        })
    }
}
