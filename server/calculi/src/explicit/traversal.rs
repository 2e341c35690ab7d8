//! What both checkers do as they walk a term: go under binders, take notes, and write a proof.

use super::proof_writer::ProofWriter;
use super::{Binding, Fact, Judgement, Notes, Scope, Statement, Store, Subject, Term, Ty};
use crate::{Budgeted, GaveUp, Proof, RuleName};

/// The parts of a checker that a [`Traversal`] works on.
pub(crate) struct TraversalState<'s, 'b, R> {
    pub(crate) store: &'s mut Store<'b>,
    pub(crate) notes: &'s mut Notes,
    pub(crate) scope: &'s mut Scope,
    /// `None` unless a proof is wanted, so that plain checking pays nothing for it.
    pub(crate) proof: &'s mut Option<ProofWriter<R>>,
}

/// How much had been written down at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    holes: usize,
    facts: usize,
    pending_lines: usize,
}

pub(crate) trait Traversal<'b>: Sized {
    type Rule: RuleName;

    fn state(&mut self) -> TraversalState<'_, 'b, Self::Rule>;

    /// Runs `body` under a term binder of type `ty`.
    fn with_term<T, E: From<GaveUp>>(
        &mut self,
        binding: &Binding,
        ty: Ty,
        body: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let state = self.state();
        state.notes.fact(state.store, binding.mark, Subject::Term(ty))?;
        state.scope.terms.push((binding.name.clone(), ty));
        let result = body(self);
        self.state().scope.terms.pop();
        result
    }

    /// Runs `body` under a type binder that stands for `ty`, which in Fω has `kind`.
    fn with_type<T, E: From<GaveUp>>(
        &mut self,
        binding: &Binding,
        (ty, kind): (Ty, Option<Ty>),
        body: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let state = self.state();
        state.notes.fact(state.store, binding.mark, Subject::Type(ty, kind))?;
        state.scope.types.push(ty);
        let result = body(self);
        self.state().scope.types.pop();
        result
    }

    /// The variable for a type binder that is entered next.
    fn next_variable(&mut self, binding: &Binding, classifier: Ty) -> Budgeted<Ty> {
        let state = self.state();
        state.store.variable(&binding.name, state.scope.next_level(), classifier)
    }

    fn checkpoint(&mut self) -> Checkpoint {
        let state = self.state();
        Checkpoint {
            holes: state.notes.holes.len(),
            facts: state.notes.facts.as_ref().map_or(0, Vec::len),
            pending_lines: state.proof.as_ref().map_or(0, ProofWriter::pending),
        }
    }

    /// Forgets the holes and the lines of an attempt that came to nothing.
    fn retract(&mut self, to: Checkpoint) {
        let state = self.state();
        state.notes.holes.truncate(to.holes);
        if let Some(proof) = state.proof {
            proof.retract(to.pending_lines);
        }
    }

    /// Takes out the facts since a checkpoint.
    fn take_facts(&mut self, since: Checkpoint) -> Vec<Fact> {
        self.state().notes.facts.as_mut().map_or_else(Vec::new, |it| it.split_off(since.facts))
    }

    fn is_proving(&mut self) -> bool {
        self.state().proof.is_some()
    }

    /// Concludes `statement` by `rule`, from the lines written since a checkpoint.
    fn conclude(
        &mut self,
        since: Checkpoint,
        rule: Self::Rule,
        statement: Statement<Ty>,
    ) -> Budgeted<()> {
        let state = self.state();
        let Some(proof) = state.proof else { return Ok(()) };
        proof.conclude(since.pending_lines, rule, (state.scope, statement), state.store.budget)
    }

    /// The same for `term : ty`.
    fn conclude_typing(
        &mut self,
        since: Checkpoint,
        rule: Self::Rule,
        term: &Term,
        ty: Ty,
    ) -> Budgeted<()> {
        match self.is_proving() {
            true => self.conclude(since, rule, Statement::Typing(term.clone(), ty)),
            false => Ok(()),
        }
    }

    /// What `run` gives, and the proof of the last line that it concludes.
    fn proving<T, E: From<GaveUp>>(
        &mut self,
        run: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<(T, Proof<Judgement, Self::Rule>), E> {
        let outer = self.state().proof.replace(ProofWriter::new());
        let result = run(self);
        let state = self.state();
        let writer = std::mem::replace(state.proof, outer).unwrap_or_else(ProofWriter::new);
        Ok((result?, writer.finish(state.store)?))
    }
}
