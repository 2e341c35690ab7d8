//! Actions that answer a question or fill a hole.

use itype_syntax::Span;
use itype_syntax::ast::QueryKind;

use super::Action;
use crate::answer::source_text;
use crate::features::cursor::REQUEST_STEPS;
use crate::item;
use crate::prose::abridged;
use crate::system::{Choices, Goal, Value};
use crate::systems::derivation::has_open_lines;
use crate::{ActionKind, Code, Control, Document, Edit};

/// Longer answers than this are offered without alternatives, which nobody would read.
const MAX_BYTES_WITH_ALTERNATIVES: usize = 2000;

impl Document {
    pub(in crate::features) fn answers(
        &self,
        item: usize,
        selection: Span,
        control: &Control,
    ) -> Vec<Action> {
        let syntax = &self.items()[item];
        let Some(answer) = self.computed(item) else { return Vec::new() };
        let is_verdict = self.outcome(item).is_some_and(|outcome| outcome.verdict.is_some());
        let has_witness = self.is_solved_by_its_type(item) && !is_verdict;
        let holes: Vec<Span> = item::holes(syntax).filter(|_| has_witness).collect();
        let hole = match holes[..] {
            [only] => Some(only),
            _ => holes.iter().copied().rfind(|hole| hole.touches(selection.start)),
        };
        let solution = self.solution(item, control);
        let mut actions = match holes.len() {
            _ if solution.is_empty() => Vec::new(),
            0 => self
                .whole_answer(item, answer, has_witness, solution, control)
                .into_iter()
                .collect(),
            _ if solution.len() > holes.len() => {
                let title = "Rename what hides a needed name, and fill in".to_owned();
                vec![Action::new(ActionKind::Solve, title, solution)]
            }
            _ => fillings(hole, solution),
        };
        let diagnostics = self.diagnostics_of(item);
        let settled = diagnostics
            .iter()
            .find(|diagnostic| matches!(diagnostic.code, Code::OpenGoal | Code::EmptyGoal));
        actions.iter_mut().for_each(|action| {
            action.settles = settled.map(|diagnostic| (diagnostic.code, diagnostic.span))
        });
        if has_witness
            && (holes.is_empty() || hole.is_some())
            && answer.len() <= MAX_BYTES_WITH_ALTERNATIVES
        {
            self.add_choices(item, hole, &mut actions, control);
        }
        actions
    }

    fn whole_answer(
        &self,
        item: usize,
        answer: &str,
        is_inhabitant: bool,
        edits: Vec<Edit>,
        control: &Control,
    ) -> Option<Action> {
        // Judging a verdict or a number would only compute it again.
        let is_verdict = !is_inhabitant && answer.bytes().all(|byte| byte.is_ascii_alphanumeric());
        let what = if is_inhabitant { "inhabitant" } else { "answer" };
        let syntax = &self.items()[item];
        let title = match syntax.question().map(|question| question.query.kind()) {
            _ if has_open_lines(syntax) => "Finish the derivation".to_owned(),
            Some(QueryKind::Derive) if !is_verdict => "Insert the derivation".to_owned(),
            _ => format!("Insert the {what} {}", self.style(item).restyle(&abridged(answer, 60))),
        };
        (is_verdict || self.holds_after(item, &edits, control))
            .then(|| Action::new(ActionKind::Solve, title, edits))
    }

    /// Adds other inhabitants and single steps, for the hole or else for the whole goal.
    fn add_choices(
        &self,
        item: usize,
        hole: Option<Span>,
        actions: &mut Vec<Action>,
        control: &Control,
    ) {
        let Choices { terms, short, steps, .. } = self.choices(item, hole, control);
        let verb = if hole.is_some() { "Fill the hole with" } else { "Insert the inhabitant" };
        let offers = (terms.into_iter().map(|term| (ActionKind::Alternative, verb, term)))
            .chain(short.map(|term| (ActionKind::EtaShort, "Insert the η-short inhabitant", term)))
            .chain(steps.into_iter().map(|step| (ActionKind::Refine, "Refine to", step.term)));
        for (kind, verb, term) in offers {
            let title = format!("{verb} {}", self.style(item).restyle(&abridged(&term, 60)));
            let edits: Vec<Edit> = match hole {
                Some(hole) => vec![self.replacement(item, hole, &term)],
                None => self
                    .answer_edit(item, &source_text(QueryKind::Goal, Value::Text(term)))
                    .into_iter()
                    .collect(),
            };
            if actions.iter().all(|action| action.edits != edits)
                && self.holds_after(item, &edits, control)
            {
                actions.push(Action::new(kind, title, edits));
            }
        }
    }

    fn choices(&self, item: usize, hole: Option<Span>, control: &Control) -> Choices {
        let goal = Goal::of(&self.items()[item]);
        goal.and_then(|goal| {
            self.ask(item, REQUEST_STEPS, control, |cx| cx.system().choices(cx, goal, hole))
        })
        .unwrap_or_default()
    }
}

/// The actions that use `solution`, which has an edit for every hole, when the cursor means `hole`.
fn fillings(hole: Option<Span>, solution: Vec<Edit>) -> Vec<Action> {
    let own = solution.iter().find(|edit| Some(edit.span) == hole);
    let own = own.map(|edit| {
        Action::new(
            ActionKind::Solve,
            format!("Fill the hole with {}", abridged(&edit.text, 60)),
            vec![edit.clone()],
        )
    });
    let kind = if own.is_some() { ActionKind::FillAll } else { ActionKind::Solve };
    let all = (solution.len() > 1)
        .then(|| Action::new(kind, format!("Fill all {} holes", solution.len()), solution));
    own.into_iter().chain(all).collect()
}
