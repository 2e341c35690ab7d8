//! The inhabitants of a goal as a stream.

use itype_calculi::explicit::Completion;
use itype_calculi::{Flow, GaveUp};

use super::{CheckCtx, Dialect};
use crate::system::{EachTerm, Goal, SystemResult, Value};

const ONLY_ONE: GaveUp = GaveUp::Incomplete("this system's search finds only one inhabitant");

impl<D: Dialect> CheckCtx<'_, D> {
    pub(super) fn list(&mut self, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow> {
        let ty = self.ty(goal.ty)?;
        let Completion::Found(whole, _) = self.complete(goal.term, ty)?.completion else {
            return Ok(Flow::Continue(()));
        };
        let whole = self.store().unfold(&whole)?;
        match each(Value::printed(whole.print(self.cx.max_answer_bytes()), whole.size()))? {
            Flow::Break(()) => Ok(Flow::Break(())),
            Flow::Continue(()) => Err(ONLY_ONE.into()),
        }
    }
}
