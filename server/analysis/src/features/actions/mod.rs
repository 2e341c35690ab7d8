//! Changes that the editor offers at the cursor.

mod answers;
mod chains;
mod derivations;
mod fixes;

use itype_syntax::Span;

use super::cursor::{REQUEST_STEPS, focus, has_own_context};
use crate::{ActionKind, Assist, Code, Control, Document, Edit};

/// A change to offer. A term or type that it inserts has been printed, parsed again and checked in place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// What sort of change it is.
    pub kind: ActionKind,
    /// The line to show in a menu.
    pub title: String,
    /// The edits, in order.
    pub edits: Vec<Edit>,
    /// The code and place of the diagnostic that it settles.
    pub settles: Option<(Code, Span)>,
}

impl Action {
    fn new(kind: ActionKind, title: String, edits: Vec<Edit>) -> Self {
        Self { kind, title, edits, settles: None }
    }
}

impl Document {
    /// The actions for a cursor or selection, best first.
    pub fn actions(&self, selection: Span, control: &Control) -> Vec<Action> {
        let mut actions = self.text_fixes(selection);
        let Some(item) = self.item_at(selection.start).or_else(|| self.item_near(selection.start))
        else {
            return actions;
        };
        if self.assist(item) == Assist::Full {
            actions.extend(self.answers(item, selection, control));
            actions.extend(self.contractions(item, selection.start, control));
        }
        actions.extend(self.derivation_actions(item, selection.start, control));
        actions.extend(self.fixes(item, control));
        if self.assist(item) == Assist::Full && !has_own_context(&self.items()[item], selection) {
            actions.extend(self.rewrites(item, selection.start, control));
        }
        let with_comments = |it: Action| Action { edits: self.keeping_comments(it.edits), ..it };
        actions.into_iter().map(with_comments).collect()
    }

    fn rewrites(&self, item: usize, offset: u32, control: &Control) -> Vec<Action> {
        let focus = focus(
            &self.items()[item],
            self.token_at(offset).map_or(Span::at(offset), |token| token.span),
        );
        let rewrites = self
            .ask(item, REQUEST_STEPS, control, |cx| cx.system().rewrites(cx, &focus))
            .unwrap_or_default();
        let scope = &self.node(item).scope;
        let was_correct =
            self.outcome(item).is_some_and(|outcome| outcome.status == crate::Status::Correct);
        let actions = rewrites.into_iter().map(|rewrite| {
            Action::new(
                rewrite.kind,
                rewrite.title,
                vec![self.replacement(item, rewrite.span, &rewrite.text)],
            )
        });
        let holds = |edits: &[Edit]| {
            if was_correct {
                self.holds_after(item, edits, control)
            } else {
                self.with_trial(scope, self.edited(item, edits), REQUEST_STEPS, control, |_| {
                    Some(())
                })
                .is_ok_and(|sound| sound.is_some())
            }
        };
        // An equivalent type may have another rank, or other inhabitants to count.
        let is_local = |edits: &[Edit]| {
            self.items()[item].question().is_some()
                || self.keeps_other_verdicts(item, edits, control)
        };
        actions.filter(|action| holds(&action.edits) && is_local(&action.edits)).collect()
    }
}
