//! Structural subtype inequalities over a finite order of atoms. The thesis leaves solving them to
//! others, and cites Tiuryn's "Subtype inequalities".
//!
//! | step | module | in the literature | job |
//! | --- | --- | --- | --- |
//! | 1 | [`shapes`] | weak unification | Comparable types have one shape, so unify shapes. |
//! | 2 | [`overloads`] | overload resolution | Choose a shape for each intersection on the small side. |
//! | 3 | [`eliminate`] | elimination by polarity | Replace each variable whose best value is its one bound. |
//! | 4 | [`flatten`] | expansion and decomposition | Reduce what is left to inequalities between atoms and variables. |
//! | 5 | [`assign`] | maintaining arc consistency | Search for atoms. |

mod assign;
mod eliminate;
mod flatten;
mod overloads;
mod polarity;
mod shapes;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use self::assign::{Table, TableId};
pub(super) use self::flatten::Expand;
use self::flatten::Flattener;
use self::overloads::OverloadedUse;
pub(super) use self::polarity::{Occurrences, Polarity};
pub(super) use self::shapes::ShapeClash;
use self::shapes::{ClassShape, Shapes};
use super::atoms::{Atom, Atoms};
use super::constraint::Constraint;
use super::store::{Copies, Store, Ty, TyKind};
use crate::Budgeted;

/// Constraints to solve, copied into a store of their own.
pub(super) struct ConstraintProblem<'a, 'b> {
    atoms: &'b Atoms<'a>,
    pub(super) store: Store<'a>,
    constraints: Vec<Constraint>,
    overloaded: Vec<OverloadedUse>,
    /// The types that the caller will read off the solution. It makes a positive one as small as it
    /// can, and a negative one as large.
    pub(super) roots: Vec<(Ty, Polarity)>,
}

/// A problem reduced to inequalities, its `edges`, between atoms and variables.
pub(super) struct AtomicProblem<'a> {
    pub(super) store: Store<'a>,
    shapes: Shapes,
    pub(super) edges: Vec<(Ty, Ty)>,
    tables: IndexVec<TableId, Table>,
}

/// An atomic problem that is known to have a solution.
pub(super) struct Solution<'a> {
    pub(super) atomic: AtomicProblem<'a>,
    /// An atom for each variable of the edges whose shape is that of an atom.
    pub(super) values: FxHashMap<Ty, Atom>,
    /// How the variables that are left occur in the roots.
    pub(super) occurrences: Occurrences,
}

/// The outcome of step 2 for one use: its variable, and the conjuncts of the shape that was chosen.
type Resolution<'c> = (Ty, &'c [Ty]);

impl<'a, 'b> ConstraintProblem<'a, 'b> {
    /// Copies `constraints` out of `source`, and notes in `copies` where each type went.
    pub(super) fn new(
        atoms: &'b Atoms<'a>,
        source: &Store<'a>,
        constraints: impl IntoIterator<Item = Constraint>,
        copies: &mut Copies,
    ) -> Budgeted<Self> {
        let store = Store::new(source.budget);
        store.budget.spend(40)?;
        let (mut copied, mut overloaded) = (Vec::new(), Vec::new());
        for constraint in constraints {
            store.budget.spend(2)?;
            let mut constraint = constraint.try_map(|side| store.copy(source, side, copies))?;
            if let TyKind::Meet(..) = store.kind(constraint.lower) {
                let variable = store.variable()?;
                overloaded.push(OverloadedUse {
                    variable,
                    among: constraint.lower,
                    used_as: constraint.upper,
                });
                constraint.lower = variable;
            }
            copied.push(constraint);
        }
        Ok(Self { atoms, store, constraints: copied, overloaded, roots: Vec::new() })
    }

    fn has_overloading(&self) -> bool {
        !self.overloaded.is_empty()
    }

    pub(super) fn solve(&self, expand: Expand) -> Budgeted<Option<Solution<'a>>> {
        if self.has_overloading() {
            return overloads::search(self, expand);
        }
        self.solve_with(&[], expand)
    }

    /// Solves with these overloaded uses resolved. The others constrain nothing.
    fn solve_with(
        &self,
        resolutions: &[Resolution],
        expand: Expand,
    ) -> Budgeted<Option<Solution<'a>>> {
        let Ok(atomic) = self.flatten(resolutions, expand)? else { return Ok(None) };
        let occurrences = Occurrences::of(&atomic.store, self.roots.iter().copied())?;
        let values = assign::assign(self.atoms, &atomic, &occurrences)?;
        Ok(values.map(|values| Solution { atomic, values, occurrences }))
    }

    fn shapes(&self, resolutions: &[Resolution]) -> Budgeted<Result<Shapes, ShapeClash>> {
        let related = self.constraints.iter().map(|related| (related.lower, related.upper));
        let decided = resolutions.iter().map(|&(variable, among)| (variable, among[0]));
        Shapes::unify(self.atoms, &self.store, related.chain(decided))
    }

    /// Steps 1, 3 and 4.
    pub(super) fn flatten(
        &self,
        resolutions: &[Resolution],
        expand: Expand,
    ) -> Budgeted<Result<AtomicProblem<'a>, ShapeClash>> {
        let mut shapes = match self.shapes(resolutions)? {
            Ok(shapes) => shapes,
            Err(clash) => return Ok(Err(clash)),
        };
        let (store, mut roots, mut open) =
            (self.store.duplicate()?, self.roots.clone(), Vec::new());
        for &(variable, among) in resolutions {
            if let [only] = among {
                store.bind(variable, *only);
            } else {
                roots.extend(Polarity::both(variable));
                open.push((variable, among));
            }
        }
        let inequalities = eliminate::eliminate(&store, &self.constraints, &roots)?;
        let mut flattener = Flattener { store: &store, shapes: &mut shapes, expand };
        let tables = open.into_iter().map(|(variable, among)| flattener.table(variable, among));
        let tables = tables.collect::<Budgeted<_>>()?;
        let edges = flattener.split(inequalities)?;
        Ok(Ok(AtomicProblem { store, shapes, edges, tables }))
    }
}

impl<'a> Solution<'a> {
    /// The store with the solution applied. Variables that no atom bounds are solved by making those
    /// of one shape class equal, so one is left for each class.
    pub(super) fn apply(self, atoms: &Atoms) -> Budgeted<Store<'a>> {
        let mut representative = Copies::default();
        for ty in self.atomic.store.types() {
            if self.atomic.store.view(ty) == (ty, TyKind::Variable) {
                let value = match self.values.get(&ty) {
                    Some(&atom) => self.atomic.store.atom(atom)?,
                    None => self.representative(atoms, ty, &mut representative)?,
                };
                self.atomic.store.bind(ty, value);
            }
        }
        Ok(self.atomic.store)
    }

    /// Some type of the shape of `ty`, the same for every type in its class.
    fn representative(&self, atoms: &Atoms, ty: Ty, known: &mut Copies) -> Budgeted<Ty> {
        let AtomicProblem { store, shapes, .. } = &self.atomic;
        let class = shapes.class(ty);
        if let Some(&representative) = known.get(&class) {
            return Ok(representative);
        }
        let mut part = |part| store.budget.descend(|| self.representative(atoms, part, known));
        let representative = match shapes.of(class) {
            ClassShape::Unknown => store.variable()?,
            ClassShape::Atom(atom) => store.atom(atoms.component(atom).member(0))?,
            ClassShape::Arrow(from, to) => store.arrow(part(from)?, part(to)?)?,
        };
        known.insert(class, representative);
        Ok(representative)
    }
}
