//! The annotator's use of the shared [`Unknowns`](crate::explicit::unknowns::Unknowns).

use super::state::Annotator;
use crate::explicit::unknowns::UNKNOWN_LEVELS;
pub(super) use crate::explicit::unknowns::UnknownId;
use crate::explicit::{Binder, Checker, Form, Ty};
use crate::{Budgeted, Name};

impl<'b, C: Checker<'b>> Annotator<'_, 'b, C> {
    /// A new unknown for a variable with this name and classifier.
    pub(super) fn unknown(&mut self, name: &str, classifier: Ty, depth: u32) -> Budgeted<Ty> {
        let classifier = if self.has_kinds { classifier } else { Ty::TOP };
        // Unification of operators is only guessed at.
        self.has_guessed |= self.has_kinds && classifier != Ty::STAR;
        self.state.shared_values.push(None);
        let name = smol_str::format_smolstr!("?{name}");
        self.state.unknowns.fresh(self.checker.store(), &name, classifier, depth)
    }

    /// A new unknown for the type of a term.
    pub(super) fn unknown_type(&mut self, depth: u32) -> Budgeted<Ty> {
        self.unknown("T", Ty::STAR, depth)
    }

    /// A new variable for a binder. With no level it can be in the solution of no unknown.
    pub(super) fn rigid(
        &mut self,
        name: &Name,
        level: Option<u32>,
        classifier: Ty,
    ) -> Budgeted<Ty> {
        self.state.has_open_bounds |= self.has_unknowns(classifier);
        self.has_guessed |= self.state.has_open_bounds;
        let level = level.unwrap_or_else(|| self.state.unknowns.compared_level());
        self.store().variable(name, level, classifier)
    }

    pub(super) fn has_unknowns(&mut self, ty: Ty) -> bool {
        self.store().has_unknown_types(ty)
    }

    pub(super) fn solved(&mut self, ty: Ty) -> Budgeted<Ty> {
        self.state.unknowns.solved(self.checker.store(), ty)
    }

    pub(super) fn settled(&mut self, ty: Ty) -> Budgeted<Ty> {
        let default = self.checker.greatest(Ty::TOP);
        self.state.unknowns.settled(self.checker.store(), ty, default)
    }

    pub(super) fn as_unknown(&mut self, ty: Ty) -> Budgeted<Option<UnknownId>> {
        self.store().as_unknown(ty)
    }

    pub(super) fn blocker(&mut self, ty: Ty) -> Budgeted<Option<UnknownId>> {
        self.store().blocker(ty)
    }

    pub(super) fn variables(&mut self, ty: Ty, depth: u32) -> Budgeted<(Vec<UnknownId>, bool)> {
        self.store().unknowns_in(ty, depth)
    }

    /// Solves an unknown, unless the type contains it or has a variable that is out of its scope.
    pub(super) fn assign(&mut self, id: UnknownId, ty: Ty) -> Budgeted<bool> {
        if self.state.unknowns.assign(self.checker.store(), id, ty)? {
            self.state.has_news = true;
            return Ok(true);
        }
        // `?A = ?A & B` has a solution all the same.
        let ty = self.solved(ty)?;
        self.has_guessed |= self.has_unknowns(ty) && self.store().conjuncts(ty)?.len() > 1;
        Ok(false)
    }

    /// Gen of Hindley and Milner: `ty` with a quantifier for each unknown from `first` on.
    pub(super) fn quantify(&mut self, ty: Ty, first: UnknownId) -> Budgeted<Ty> {
        let mut ty = self.solved(ty)?;
        let mut generic = Vec::new();
        for id in self.variables(ty, UNKNOWN_LEVELS)?.0 {
            self.budget.spend(generic.len() / 8)?;
            if id >= first && !generic.contains(&id) {
                generic.push(id);
            }
        }
        for (position, id) in generic.into_iter().enumerate().rev() {
            let body = self.store().map_above(ty, UNKNOWN_LEVELS, |store, leaf, binders| {
                let is_it = UnknownId::at(store.level(leaf)) == Some(id);
                if is_it { store.intern(Form::Bound(binders)) } else { Ok(leaf) }
            })?;
            let name = ["X", "Y", "Z"][position % 3].into();
            let classifier = self.state.unknowns[id].classifier;
            ty = self.store().intern(Form::Binder(Binder::Forall, name, classifier, body))?;
        }
        Ok(ty)
    }
}
