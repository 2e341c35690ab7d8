//! Actions on the lines of a derivation.

use itype_syntax::ast::QueryKind;

use super::Action;
use crate::features::cursor::{REQUEST_STEPS, is_unanswered};
use crate::systems::derivation::{Change, Offer, renumbering, written_lines};
use crate::{ActionKind, Assist, Code, Control, Document, Edit};

impl Document {
    /// Ways to go on from the `[?]` line at `offset`, or from an unanswered statement, and renumbering.
    pub(super) fn derivation_actions(
        &self,
        item: usize,
        offset: u32,
        control: &Control,
    ) -> Vec<Action> {
        let syntax = &self.items()[item];
        if syntax.question().is_none_or(|question| question.query.kind() != QueryKind::Derive) {
            return Vec::new();
        }
        let lines = written_lines(syntax);
        let line = lines.iter().rposition(|line| line.span.start <= offset);
        let goal =
            line.filter(|&at| lines[at].rule.is_none()).or(is_unanswered(syntax).then_some(0));
        let offers = goal.filter(|_| self.assist(item) > Assist::None).and_then(|line| {
            self.ask(item, REQUEST_STEPS, control, |cx| {
                cx.system().derivations(cx).map_or(Ok(Vec::new()), |mut it| it.offers(cx, line))
            })
        });
        let action = |Offer { kind, title, change }| {
            let edits = match change {
                Change::Answer(answer) => vec![self.answer_edit(item, &answer)?],
                Change::Edits(edits) => edits,
            };
            // Whether a statement is worth starting on is for the student to find out.
            (kind == ActionKind::StartDerivation || self.adds_no_fault(item, &edits, control))
                .then(|| Action::new(kind, self.style(item).restyle(&title), edits))
        };
        let mut actions: Vec<_> = offers.into_iter().flatten().filter_map(action).collect();
        let renumbered = renumbering(self.text(), lines).filter(|edits| !edits.is_empty());
        actions
            .extend(renumbered.map(|edits| {
                Action::new(ActionKind::Renumber, "Renumber the lines".into(), edits)
            }));
        actions
    }

    /// Whether after `edits` no more lines are wrong, or have no derivation, than now.
    fn adds_no_fault(&self, item: usize, edits: &[Edit], control: &Control) -> bool {
        let faults = |edits: &[Edit]| {
            let outcome = self.evaluate_in_place(item, self.edited(item, edits), control)?;
            let count = |code| outcome.diagnostics.iter().filter(|it| it.code == code).count();
            Some([Code::WrongAnswer, Code::EmptyGoal, Code::GaveUp, Code::Internal].map(count))
        };
        match faults(edits) {
            Some(after) if after == [0; 4] => true,
            Some(after) => {
                faults(&[]).is_some_and(|now| after.iter().zip(now).all(|(a, n)| *a <= n))
            }
            None => false,
        }
    }
}
