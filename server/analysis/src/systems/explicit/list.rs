//! The inhabitants of a goal as a stream.

use itype_calculi::Flow;
use itype_calculi::explicit::{Store, Term, list_completions};

use super::{CheckCtx, Dialect};
use crate::system::{EachTerm, Goal, SystemResult, Value};

impl<D: Dialect> CheckCtx<'_, D> {
    pub(super) fn list(&mut self, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
        let (cx, ty, term) = (self.cx, self.ty(goal.ty)?, self.attempt(goal.term)?);
        let mut store = Store::new(cx.budget);
        let mut give = |whole: &Term| {
            let whole = store.unfold(whole)?;
            each(Value::printed(whole.print(cx.max_answer_bytes()), whole.size()))
        };
        let flow =
            list_completions(&mut self.calculus, &cx.assumed_globals(), &term, ty, &mut give);
        Ok(self.diagnosed(flow)??)
    }
}
