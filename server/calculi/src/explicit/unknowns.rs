//! Unification variables for types, which [`annotate`](super::annotate()) and the search share.
//!
//! Each is a [`Variable`](super::Variable) of a level above all others, so the store can tell at once
//! whether a type has one. Its *depth* is its scope: in `/\X. f [?A] (/\Y. …)`, the solution of `?A`
//! may have `X` and not `Y` (Miller's unification under a mixed prefix).

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Binder, Form, Store, Ty};
use crate::base::ids::id_types;
use crate::{Budgeted, Name};

/// The variables that stand for two binders while these are compared have the levels after this.
const COMPARED_LEVELS: u32 = 1 << 29;
/// The unknowns have the levels after this.
pub(super) const UNKNOWN_LEVELS: u32 = 1 << 30;

id_types! {
    /// An [`Unknown`].
    pub(super) struct UnknownId;
}

#[derive(Clone, Copy)]
pub(super) struct Unknown {
    variable: Ty,
    /// Its kind. In F<: this is `Top`, and a bound is a constraint like any other.
    pub(super) classifier: Ty,
    /// Its solution may have the variables up to this level.
    pub(super) depth: u32,
    solution: Option<Ty>,
}

/// What is known of each unknown. Every change is on a trail, so that it can be undone.
#[derive(Clone, Default)]
pub(super) struct Unknowns {
    table: IndexVec<UnknownId, Unknown>,
    trail: Vec<(UnknownId, Unknown)>,
    /// How many variables have been made to compare two binders.
    compared: u32,
}

/// A moment to which [`Unknowns`] can go back.
#[derive(Clone, Copy)]
pub(super) struct Snapshot {
    table: usize,
    trail: usize,
    compared: u32,
}

/// What is asked of two types.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Comparison {
    Equal,
    Subtype,
}

/// What one step makes of a comparison. Each step loses no solution.
pub(super) enum Decomposition {
    /// It holds if these pairs compare in the same way.
    Parts(Vec<(Ty, Ty)>),
    /// The same for the classifiers, and for the bodies over a variable with the first classifier.
    Binders {
        name: Name,
        classifiers: (Ty, Ty),
        bodies: (Ty, Ty),
    },
    /// It holds if the unknown is this type.
    Solution(UnknownId, Ty),
    /// It needs a choice.
    Stuck,
    Clash,
}

impl std::ops::Index<UnknownId> for Unknowns {
    type Output = Unknown;

    fn index(&self, id: UnknownId) -> &Unknown {
        &self.table[id]
    }
}

impl UnknownId {
    /// The unknown whose variable has this level.
    pub(super) fn at(level: u32) -> Option<Self> {
        level.checked_sub(UNKNOWN_LEVELS + 1).map(|index| Self::new(index as usize))
    }
}

impl Unknowns {
    /// The id that the next unknown gets.
    pub(super) fn next_id(&self) -> UnknownId {
        self.table.next_idx()
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.table.raw) + size_of_val(&*self.trail)
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        Snapshot { table: self.table.len(), trail: self.trail.len(), compared: self.compared }
    }

    pub(super) fn roll_back(&mut self, to: Snapshot) {
        for (id, before) in self.trail.drain(to.trail..).rev() {
            self.table[id] = before;
        }
        self.table.truncate(to.table);
        self.compared = to.compared;
    }

    /// A new unknown, which is printed as `name`.
    pub(super) fn fresh(
        &mut self,
        store: &mut Store,
        name: &Name,
        classifier: Ty,
        depth: u32,
    ) -> Budgeted<Ty> {
        let level = UNKNOWN_LEVELS + 1 + self.table.len() as u32;
        let variable = store.variable(name, level, classifier)?;
        self.table.push(Unknown { variable, classifier, depth, solution: None });
        Ok(variable)
    }

    /// The unknown as a type.
    pub(super) fn variable(&self, id: UnknownId) -> Ty {
        self.table[id].variable
    }

    /// The level of a new variable that can be in the solution of no unknown.
    pub(super) fn compared_level(&mut self) -> u32 {
        self.compared += 1;
        COMPARED_LEVELS + self.compared
    }

    /// The type with all that is known of its unknowns put in.
    pub(super) fn solved(&self, store: &mut Store, ty: Ty) -> Budgeted<Ty> {
        self.substitute(store, ty, None, &mut FxHashMap::default())
    }

    /// The same, with `default` for each unknown that nothing has asked anything of.
    pub(super) fn settled(&self, store: &mut Store, ty: Ty, default: Ty) -> Budgeted<Ty> {
        self.substitute(store, ty, Some(default), &mut FxHashMap::default())
    }

    /// The type with only so much put in that its outermost form shows.
    pub(super) fn resolved(&self, store: &mut Store, mut ty: Ty) -> Budgeted<Ty> {
        while let Some(id) = store.blocker(ty)?
            && let Some(solution) = self.table[id].solution
        {
            store.budget.spend(1)?;
            ty = if store.as_unknown(ty)?.is_some() { solution } else { self.solved(store, ty)? };
        }
        Ok(ty)
    }

    fn substitute(
        &self,
        store: &mut Store,
        ty: Ty,
        default: Option<Ty>,
        done: &mut FxHashMap<Ty, Ty>,
    ) -> Budgeted<Ty> {
        store.map_above(ty, UNKNOWN_LEVELS, |store, leaf, _| {
            let Some(id) = UnknownId::at(store.level(leaf)) else { return Ok(leaf) };
            let Unknown { classifier, solution, .. } = self.table[id];
            let Some(solution) = solution else {
                return default.map_or(Ok(leaf), |ty| store.constant(classifier, ty));
            };
            if !store.has_unknown_types(solution) {
                return Ok(solution);
            }
            if let Some(&known) = done.get(&leaf) {
                return Ok(known);
            }
            let solved =
                store.budget.descend(|| self.substitute(store, solution, default, done))?;
            done.insert(leaf, solved);
            Ok(solved)
        })
    }

    /// Solves an unknown, unless the type contains it or has a variable that is out of its scope.
    pub(super) fn assign(&mut self, store: &mut Store, id: UnknownId, ty: Ty) -> Budgeted<bool> {
        let (mut ty, depth) = (self.solved(store, ty)?, self.table[id].depth);
        let (mut inside, mut escapes) = store.unknowns_in(ty, depth)?;
        if escapes || inside.contains(&id) {
            // An alias may ignore the argument that is in the way.
            ty = store.normal(ty)?;
            (inside, escapes) = store.unknowns_in(ty, depth)?;
        }
        if escapes || inside.contains(&id) {
            return Ok(false);
        }
        for other in inside {
            if self.table[other].depth > depth {
                self.change(other).depth = depth;
            }
        }
        self.change(id).solution = Some(ty);
        Ok(true)
    }

    fn change(&mut self, id: UnknownId) -> &mut Unknown {
        self.trail.push((id, self.table[id]));
        &mut self.table[id]
    }
}

impl Store<'_> {
    /// The operator of this kind that always gives `ty`. `Top` has every kind as it is.
    pub(super) fn constant(&mut self, kind: Ty, ty: Ty) -> Budgeted<Ty> {
        match *self.form(kind) {
            Form::Arrow(from, to) if ty != Ty::TOP => {
                let body = self.budget.descend(|| self.constant(to, ty))?;
                self.intern(Form::Binder(Binder::Operator, "X".into(), from, body))
            }
            _ => Ok(ty),
        }
    }

    pub(super) fn has_unknown_types(&self, ty: Ty) -> bool {
        self.level(ty) > UNKNOWN_LEVELS
    }

    /// The unknown that a solved type is.
    pub(super) fn as_unknown(&mut self, ty: Ty) -> Budgeted<Option<UnknownId>> {
        let head = self.head(ty)?;
        Ok(match self.form(head) {
            Form::Variable(variable) => UnknownId::at(variable.level),
            _ => None,
        })
    }

    /// The weak head normal form without its arguments: `F` in `F A B`.
    pub(super) fn operator_of(&mut self, ty: Ty) -> Budgeted<Ty> {
        let mut ty = self.head(ty)?;
        while let Form::Apply(operator, _) = *self.form(ty) {
            self.budget.spend(1)?;
            ty = operator;
        }
        Ok(ty)
    }

    /// The unknown that hides the form of a solved type: `?F` in `?F` and in `?F A B`.
    pub(super) fn blocker(&mut self, ty: Ty) -> Budgeted<Option<UnknownId>> {
        if !self.has_unknown_types(ty) {
            return Ok(None);
        }
        self.operator_of(ty).and_then(|operator| self.as_unknown(operator))
    }

    /// The unknowns of a solved type from left to right, and whether it has a variable deeper than
    /// `depth`.
    pub(super) fn unknowns_in(&mut self, ty: Ty, depth: u32) -> Budgeted<(Vec<UnknownId>, bool)> {
        let (mut unknowns, mut has_deeper) = (Vec::new(), false);
        self.map_above(ty, depth, |store, leaf, _| {
            match UnknownId::at(store.level(leaf)) {
                Some(id) => unknowns.push(id),
                None => has_deeper = true,
            }
            Ok(leaf)
        })?;
        Ok((unknowns, has_deeper))
    }

    /// One step of a comparison of two types whose outermost forms are solved.
    ///
    /// Quantifiers are compared by the rule of full F<:, which holds wherever a weaker rule does. So a
    /// clash is one in every variant, and a success is still for the checker to confirm.
    pub(super) fn decompose(
        &mut self,
        comparison: Comparison,
        lower: Ty,
        upper: Ty,
    ) -> Budgeted<Decomposition> {
        match comparison {
            Comparison::Equal => self.decompose_equation(lower, upper),
            Comparison::Subtype => self.decompose_subtyping(lower, upper),
        }
    }

    fn decompose_equation(&mut self, left: Ty, right: Ty) -> Budgeted<Decomposition> {
        use Decomposition::*;
        for (one, other) in [(left, right), (right, left)] {
            if let Some(unknown) = self.as_unknown(one)? {
                return Ok(Solution(unknown, other));
            }
        }
        if self.blocker(left)?.or(self.blocker(right)?).is_some() {
            return Ok(Stuck);
        }
        Ok(match (self.view(left)?, self.view(right)?) {
            // Conjuncts have no order, so there is no telling which belong together.
            (Form::Meet(_), _) | (_, Form::Meet(_)) if self.equal(left, right)? => {
                Parts(Vec::new())
            }
            (Form::Meet(_), _) | (_, Form::Meet(_)) => Stuck,
            (Form::Arrow(a, b), Form::Arrow(c, d)) | (Form::Apply(a, b), Form::Apply(c, d)) => {
                Parts(vec![(b, d), (a, c)])
            }
            (Form::Binder(this, name, a, b), Form::Binder(that, _, c, d)) if this == that => {
                Binders { name, classifiers: (a, c), bodies: (b, d) }
            }
            (Form::Record(these), Form::Record(those)) if these.len() == those.len() => {
                return self.decompose_subtyping(left, right);
            }
            _ => Clash,
        })
    }

    fn decompose_subtyping(&mut self, lower: Ty, upper: Ty) -> Budgeted<Decomposition> {
        use Decomposition::*;
        let is_open = self.blocker(lower)?.or(self.blocker(upper)?).is_some();
        let head = self.head(lower)?;
        Ok(match (self.view(lower)?, self.view(upper)?) {
            (Form::Bot, _) | (_, Form::Top) => Parts(Vec::new()),
            _ if is_open => Stuck,
            _ if let Some(bound) = self.classifier(head)? => Parts(vec![(bound, upper)]),
            (Form::Arrow(a, b), Form::Arrow(c, d)) => Parts(vec![(c, a), (b, d)]),
            (Form::Binder(this, name, a, b), Form::Binder(that, _, c, d)) if this == that => {
                let classifiers = if this == Binder::Forall { (c, a) } else { (a, c) };
                Binders { name, classifiers, bodies: (b, d) }
            }
            (Form::Record(have), Form::Record(wanted)) => {
                self.budget.spend(have.len() + wanted.len())?;
                let have: FxHashMap<_, _> = have.iter().cloned().collect();
                let fields = wanted.iter().map(|(label, ty)| Some((*have.get(label)?, *ty)));
                fields.collect::<Option<Vec<_>>>().map_or(Clash, Parts)
            }
            _ => Clash,
        })
    }
}
