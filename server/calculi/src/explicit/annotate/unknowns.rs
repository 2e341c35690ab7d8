//! Unification variables. Each is a [`Variable`](crate::explicit::Variable) of a level above all
//! others, so the store can tell at once whether a type has one.

use rustc_hash::FxHashMap;

use super::state::{Annotator, Task};
use crate::base::ids::id_types;
use crate::explicit::{Binder, Checker, Form, Store, Ty};
use crate::{Budgeted, Name};

/// The variables that stand for two binders while these are compared have the levels after this.
const COMPARED_LEVELS: u32 = 1 << 29;
/// The unknowns have the levels after this.
const UNKNOWN_LEVELS: u32 = 1 << 30;

id_types! {
    /// An [`Unknown`].
    pub(super) struct UnknownId;
}

#[derive(Clone, Copy)]
pub(super) struct Unknown<'t> {
    /// Its kind. In F<: this is `Top`, and a bound is a goal like any other.
    pub(super) classifier: Ty,
    /// Its solution may have the variables up to this level.
    pub(super) depth: u32,
    pub(super) solution: Option<Ty>,
    /// If it is the type of a variable that is used more than once, the value of that variable.
    pub(super) shared_value: Option<Task<'t>>,
}

fn id_at(level: u32) -> Option<UnknownId> {
    level.checked_sub(UNKNOWN_LEVELS + 1).map(|index| UnknownId::new(index as usize))
}

/// `ty` with each solved unknown replaced, and with `default` for the others.
fn substitute(
    store: &mut Store,
    unknowns: &[Unknown],
    ty: Ty,
    default: Option<Ty>,
    done: &mut FxHashMap<Ty, Ty>,
) -> Budgeted<Ty> {
    store.map_above(ty, UNKNOWN_LEVELS, |store, leaf, _| {
        if let Some(&known) = done.get(&leaf) {
            return Ok(known);
        }
        let solution = id_at(store.level(leaf)).and_then(|id| unknowns[id.index()].solution);
        let Some(solution) = solution else { return Ok(default.unwrap_or(leaf)) };
        let solved =
            store.budget.descend(|| substitute(store, unknowns, solution, default, done))?;
        done.insert(leaf, solved);
        Ok(solved)
    })
}

impl<'b, C: Checker<'b>> Annotator<'_, 'b, C> {
    /// A new unknown for a variable with this name and classifier.
    pub(super) fn unknown(&mut self, name: &str, classifier: Ty, depth: u32) -> Budgeted<Ty> {
        let classifier = if self.has_kinds { classifier } else { Ty::TOP };
        // Unification of operators is only guessed at.
        self.has_guessed |= self.has_kinds && classifier != Ty::STAR;
        let id = self.state.unknowns.push(Unknown {
            classifier,
            depth,
            solution: None,
            shared_value: None,
        });
        let name = smol_str::format_smolstr!("?{name}");
        self.store().variable(&name, UNKNOWN_LEVELS + 1 + id.index() as u32, classifier)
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
        self.comparisons += u32::from(level.is_none());
        let level = level.unwrap_or(COMPARED_LEVELS + self.comparisons);
        self.store().variable(name, level, classifier)
    }

    pub(super) fn has_unknowns(&mut self, ty: Ty) -> bool {
        self.store().level(ty) > UNKNOWN_LEVELS
    }

    /// The type with all that is known of its unknowns put in.
    pub(super) fn solved(&mut self, ty: Ty) -> Budgeted<Ty> {
        substitute(
            self.checker.store(),
            &self.state.unknowns.raw,
            ty,
            None,
            &mut FxHashMap::default(),
        )
    }

    /// The same, with `Top`, or what stands in for it, for each unknown that nothing has asked anything of.
    pub(super) fn settled(&mut self, ty: Ty) -> Budgeted<Ty> {
        let (done, default) = (&mut FxHashMap::default(), self.checker.greatest(Ty::TOP));
        substitute(self.checker.store(), &self.state.unknowns.raw, ty, Some(default), done)
    }

    /// The unknown that a solved type is.
    pub(super) fn as_unknown(&mut self, ty: Ty) -> Budgeted<Option<UnknownId>> {
        Ok(match self.store().view(ty)? {
            Form::Variable(variable) => id_at(variable.level),
            _ => None,
        })
    }

    /// The unknown that hides the form of a solved type: `?F` in `?F` and in `?F A B`.
    pub(super) fn blocker(&mut self, mut ty: Ty) -> Budgeted<Option<UnknownId>> {
        while let Form::Apply(operator, _) = self.store().view(ty)? {
            self.budget.spend(1)?;
            ty = operator;
        }
        self.as_unknown(ty)
    }

    /// The unknowns of a solved type from left to right, and whether it has a variable deeper than
    /// `depth`.
    pub(super) fn variables(&mut self, ty: Ty, depth: u32) -> Budgeted<(Vec<UnknownId>, bool)> {
        let (mut unknowns, mut has_deeper) = (Vec::new(), false);
        self.store().map_above(ty, depth, |store, leaf, _| {
            match id_at(store.level(leaf)) {
                Some(id) => unknowns.push(id),
                None => has_deeper = true,
            }
            Ok(leaf)
        })?;
        Ok((unknowns, has_deeper))
    }

    /// Solves an unknown, unless the type contains it or has a variable that is out of its scope.
    pub(super) fn assign(&mut self, id: UnknownId, ty: Ty) -> Budgeted<bool> {
        let (mut ty, depth) = (self.solved(ty)?, self.state.unknowns[id].depth);
        let (mut inside, mut escapes) = self.variables(ty, depth)?;
        if escapes || inside.contains(&id) {
            // An alias may ignore the argument that is in the way.
            ty = self.store().normal(ty)?;
            (inside, escapes) = self.variables(ty, depth)?;
        }
        if escapes || inside.contains(&id) {
            // `?A = ?A & B` has a solution all the same.
            self.has_guessed |= !inside.is_empty() && self.store().conjuncts(ty)?.len() > 1;
            return Ok(false);
        }
        for other in inside {
            let other = &mut self.state.unknowns[other];
            other.depth = other.depth.min(depth);
        }
        self.state.unknowns[id].solution = Some(ty);
        self.state.has_news = true;
        Ok(true)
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
                let is_it = id_at(store.level(leaf)) == Some(id);
                if is_it { store.intern(Form::Bound(binders)) } else { Ok(leaf) }
            })?;
            let name = ["X", "Y", "Z"][position % 3].into();
            let classifier = self.state.unknowns[id].classifier;
            ty = self.store().intern(Form::Binder(Binder::Forall, name, classifier, body))?;
        }
        Ok(ty)
    }
}
