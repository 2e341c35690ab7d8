//! Structural subtype inequalities over a finite order of atoms.
//!
//! 1. [`shapes`]: comparable types have one shape, so unify shapes, with an occurs check.
//! 2. [`overloads`]: choose the shape of each intersection that stands on the small side.
//! 3. [`eliminate`]: replace the variables whose best value is plain to see.
//! 4. [`flatten`]: expand the others to their shapes, and split inequalities down to the leaves.
//! 5. [`assign`]: give those leaves atoms.

mod assign;
mod eliminate;
mod flatten;
mod overloads;
mod polarity;
mod shapes;

use rustc_hash::FxHashMap;

use self::assign::Table;
pub(super) use self::flatten::Expand;
use self::flatten::Flattener;
use self::overloads::Choice;
pub(super) use self::polarity::{Occurrences, Polarity};
pub(super) use self::shapes::Misshapen;
use self::shapes::{Shape, Shapes};
use super::atoms::{Atom, Atoms};
use super::constraint::Constraint;
use super::store::{Copies, Node, Store, Ty};
use crate::Budgeted;

/// Constraints in a store of their own.
pub(super) struct Problem<'a, 'b> {
    atoms: &'b Atoms<'a>,
    pub(super) store: Store<'a>,
    constraints: Vec<Constraint>,
    choices: Vec<Choice>,
    /// The types that the caller wants as good as can be: small if positive, large if negative.
    pub(super) roots: Vec<(Ty, Polarity)>,
}

/// A problem cut down to inequalities between atoms and variables.
pub(super) struct Flat<'a> {
    pub(super) store: Store<'a>,
    shapes: Shapes,
    pub(super) edges: Vec<(Ty, Ty)>,
    tables: Vec<Table>,
}

/// A flat problem that is known to have a solution.
pub(super) struct Solution<'a> {
    pub(super) flat: Flat<'a>,
    /// An atom for each variable of the edges whose shape is that of an atom.
    pub(super) values: FxHashMap<Ty, Atom>,
    /// How the variables that are left occur in the roots.
    pub(super) occurrences: Occurrences,
}

/// A variable that must be one of some types without variables, all of one shape.
type Decision<'c> = (Ty, &'c [Ty]);

impl<'a, 'b> Problem<'a, 'b> {
    /// Copies `constraints` out of `source`, and notes in `copies` where each type went.
    pub(super) fn new(
        atoms: &'b Atoms<'a>,
        source: &Store<'a>,
        constraints: impl IntoIterator<Item = Constraint>,
        copies: &mut Copies,
    ) -> Budgeted<Self> {
        let store = Store::new(source.budget);
        store.budget.spend(40)?;
        let (mut copied, mut choices) = (Vec::new(), Vec::new());
        for constraint in constraints {
            store.budget.spend(2)?;
            let mut constraint = constraint.try_map(|side| store.copy(source, side, copies))?;
            if let Node::Meet(..) = store.node(constraint.lower) {
                let variable = store.variable()?;
                choices.push(Choice {
                    variable,
                    among: constraint.lower,
                    used_as: constraint.upper,
                });
                constraint.lower = variable;
            }
            copied.push(constraint);
        }
        Ok(Self { atoms, store, constraints: copied, choices, roots: Vec::new() })
    }

    pub(super) fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    pub(super) fn solve(&self, expand: Expand) -> Budgeted<Option<Solution<'a>>> {
        if self.has_choices() {
            return overloads::search(self, expand);
        }
        self.solve_with(&[], expand)
    }

    /// Solves with only these choices made. The others constrain nothing.
    fn solve_with(&self, decisions: &[Decision], expand: Expand) -> Budgeted<Option<Solution<'a>>> {
        let Ok(flat) = self.flatten(decisions, expand)? else { return Ok(None) };
        let occurrences = Occurrences::of(&flat.store, self.roots.iter().copied())?;
        let values = assign::assign(self.atoms, &flat, &occurrences)?;
        Ok(values.map(|values| Solution { flat, values, occurrences }))
    }

    fn shapes(&self, decisions: &[Decision]) -> Budgeted<Result<Shapes, Misshapen>> {
        let related = self.constraints.iter().map(|related| (related.lower, related.upper));
        let decided = decisions.iter().map(|&(variable, among)| (variable, among[0]));
        Shapes::unify(self.atoms, &self.store, related.chain(decided))
    }

    /// Steps 1, 3 and 4.
    pub(super) fn flatten(
        &self,
        decisions: &[Decision],
        expand: Expand,
    ) -> Budgeted<Result<Flat<'a>, Misshapen>> {
        let mut shapes = match self.shapes(decisions)? {
            Ok(shapes) => shapes,
            Err(misshapen) => return Ok(Err(misshapen)),
        };
        let (store, mut roots, mut open) =
            (self.store.duplicate()?, self.roots.clone(), Vec::new());
        for &(variable, among) in decisions {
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
        Ok(Ok(Flat { store, shapes, edges, tables }))
    }
}

impl<'a> Solution<'a> {
    /// The store with the solution applied. One variable is left for each shape that is unknown.
    pub(super) fn apply(self, atoms: &Atoms) -> Budgeted<Store<'a>> {
        let mut typical = Copies::default();
        for ty in self.flat.store.types() {
            if self.flat.store.view(ty) == (ty, Node::Variable) {
                let value = match self.values.get(&ty) {
                    Some(&atom) => self.flat.store.atom(atom)?,
                    None => self.typical(atoms, ty, &mut typical)?,
                };
                self.flat.store.bind(ty, value);
            }
        }
        Ok(self.flat.store)
    }

    /// One type of the shape of `ty`, the same for its whole class.
    fn typical(&self, atoms: &Atoms, ty: Ty, known: &mut Copies) -> Budgeted<Ty> {
        let Flat { store, shapes, .. } = &self.flat;
        let class = shapes.class(ty);
        if let Some(&typical) = known.get(&class) {
            return Ok(typical);
        }
        let mut part = |part| store.budget.descend(|| self.typical(atoms, part, known));
        let typical = match shapes.of(class) {
            Shape::Unknown => store.variable()?,
            Shape::Atom(atom) => store.atom(atoms.family(atom).member(0))?,
            Shape::Arrow(from, to) => store.arrow(part(from)?, part(to)?)?,
        };
        known.insert(class, typical);
        Ok(typical)
    }
}
