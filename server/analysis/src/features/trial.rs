//! Tries edits on an item before they are offered: the result is parsed and judged in the item's scope.

use crate::internal_error::{self, InternalError};
use crate::scope::Scope;
use crate::system::ItemCtx;
use crate::{Code, Control, Document, Edit, Outcome, Status, evaluate};

impl Document {
    /// Runs `work` on the one item of `text` as if that stood in `scope`, if it is fit to be asked about.
    pub(super) fn with_trial<T>(
        &self,
        scope: &Scope,
        text: String,
        steps: u64,
        control: &Control,
        work: impl FnOnce(&ItemCtx<'_>) -> Option<T>,
    ) -> Result<Option<T>, InternalError> {
        let budget = control.budget(steps, None);
        let result = ItemCtx::with_text(self, scope, text, &budget, |cx| {
            let _span = cx.log_span().entered();
            internal_error::catch(&budget, || cx.ask(|cx| Ok(work(cx))).ok().flatten())
        });
        result.unwrap_or(Ok(None))
    }

    /// The outcome that `text` would have in place of an item.
    pub(super) fn evaluate_in_place(
        &self,
        item: usize,
        text: String,
        control: &Control,
    ) -> Option<Outcome> {
        let scope = &self.node(item).scope;
        let budget = control.budget(scope.options.budget, None);
        ItemCtx::with_text(self, scope, text, &budget, evaluate::evaluate)
    }

    /// The item's text after `edits`.
    pub(super) fn edited(&self, item: usize, edits: &[Edit]) -> String {
        Edit::apply(edits, self.text(), self.items()[item].span)
    }

    /// Whether after `edits` the item is correct, or is open with nothing against it.
    pub(super) fn holds_after(&self, item: usize, edits: &[Edit], control: &Control) -> bool {
        let outcome = self.evaluate_in_place(item, self.edited(item, edits), control);
        outcome.is_some_and(|outcome| {
            let is_harmless = |code| matches!(code, Code::RankViolation | Code::OpenGoal);
            matches!(outcome.status, Status::Correct | Status::Open)
                && outcome.diagnostics.iter().all(|diagnostic| is_harmless(diagnostic.code))
        })
    }
}
