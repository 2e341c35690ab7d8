//! All about the question at the cursor, for a panel that follows it.

use itype_calculi::Derivation;
use itype_syntax::ast::QueryKind;
use itype_syntax::{Span, Style};

use super::cursor::REQUEST_STEPS;
use super::derivation::Subjects;
use crate::prose::abridged;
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
    /// What is needed at the cursor. Outside the term, that is at the first hole, or else the whole goal.
    pub rows: Vec<Row>,
    /// What can be inserted there, best first.
    pub suggestions: Vec<Suggestion>,
    /// The derivation of the answer.
    pub derivation: Option<Derivation>,
    /// The symbols that the item uses.
    pub style: Style,
}

/// A [`GoalView`] and all that goes with it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Panel {
    /// The view.
    pub view: GoalView,
    /// How the item stands, as in [`Document::standing`], or `unfinished` if it can be read only once
    /// what is missing is taken for holes.
    pub standing: &'static str,
    /// The subterm that the rows are about, unless they are about a hole or the whole goal.
    pub subterm: Option<String>,
    /// What each step of the derivation is about.
    pub subjects: Subjects,
    /// The [model](Document::model) behind the answer.
    pub model: Option<Model>,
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
        Some(self.view_without_model(offset, control)?.view)
    }

    /// That view, and all that goes with it.
    pub fn panel(&self, offset: u32, control: &Control) -> Option<Panel> {
        let panel = self.view_without_model(offset, control)?;
        Some(Panel { model: self.goal_model(offset, control), ..panel })
    }

    fn view_without_model(&self, offset: u32, control: &Control) -> Option<Panel> {
        let number = self.item_being_typed(offset)?;
        let item = &self.items()[number];
        let keyword = &self.text()[item.keyword];
        if QueryKind::written_as(keyword).is_none() && keyword != "def" && item.exercise().is_none()
        {
            return None;
        }
        let name = Some(item::headline(item)).filter(|&name| name != item.keyword);
        let hole = self.hole_at(item, offset).or_else(|| item::holes(item).next());
        let style = self.style(number);
        let restyle = |lines: &[String]| lines.iter().map(|line| style.restyle(line)).collect();
        let (subterm, rows) = self.needed_at(number, offset, hole, control);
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
        let (Explanation { blocks, derivation }, subjects) =
            self.explain_within(number, REQUEST_STEPS, control);
        let view = GoalView {
            span: item.span,
            title: name
                .map_or(keyword.to_owned(), |name| format!("{keyword} {}", &self.text()[name])),
            status: self.outcome(number).map(|outcome| outcome.status),
            verdict: blocks.into_iter().map(|block| block.styled(style)).collect(),
            assumptions: if Goal::of(item).is_some() || !rows.is_empty() {
                restyle(&self.assumptions(number, MAX_ASSUMPTIONS))
            } else {
                Vec::new()
            },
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
        };
        let is_unfinished = !item.errors.is_empty() && !view.rows.is_empty();
        let standing = if is_unfinished { "unfinished" } else { self.standing(number) };
        Some(Panel { view, standing, subterm, subjects, model: None })
    }

    /// The rows for a cursor at `offset`, and the subterm that they are about. `hole` is the one there, or the first.
    fn needed_at(
        &self,
        item: usize,
        offset: u32,
        hole: Option<Span>,
        control: &Control,
    ) -> (Option<String>, Vec<Row>) {
        let at_hole =
            || Some(self.rows(item, hole, REQUEST_STEPS, control)).filter(|rows| !rows.is_empty());
        let at = |offset| {
            let place = self.place(item, offset, control)?;
            Some((place.subterm.map(|text| abridged(&text, 60)), place.rows))
        };
        let without_subterm = |rows| (None, rows);
        (hole.filter(|hole| hole.touches(offset)).and_then(|_| at_hole()).map(without_subterm))
            .or_else(|| at(offset))
            .or_else(|| at_hole().map(without_subterm))
            .or_else(|| at(hole.map_or(self.items()[item].span.end, |hole| hole.start)))
            .unwrap_or_default()
    }
}
