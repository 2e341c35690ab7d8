//! Expansion and decomposition, which reduce inequalities to atomic ones: step 4.
//!
//! A variable whose shape is an arrow is bound to an arrow of new variables. An inequality between
//! arrows is split, contravariantly on the left. What remains relates only atoms and variables.
//!
//! ```text
//! s <: Real -> Int        s := s1 -> s2, which leaves Real <: s1 and s2 <: Int
//! ```

use rustc_hash::FxHashSet;

use super::assign::Table;
use super::shapes::{ClassShape, Shapes};
use crate::Budgeted;
use crate::inference::store::{Store, Ty, TyKind};

/// Which inequalities are worth splitting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::inference) enum Expand {
    /// All, to describe every solution.
    Fully,
    /// Only those whose shape has ordered atoms. The others are solved by making their sides equal,
    /// which is enough if any one solution will do.
    WhereOrdered,
}

pub(super) struct Flattener<'a, 'b> {
    pub(super) store: &'b Store<'a>,
    pub(super) shapes: &'b mut Shapes,
    pub(super) expand: Expand,
}

impl Flattener<'_, '_> {
    /// The distinct atomic inequalities that are equivalent to `pending`.
    pub(super) fn split(&mut self, mut pending: Vec<(Ty, Ty)>) -> Budgeted<Vec<(Ty, Ty)>> {
        let (mut seen, mut edges) = (FxHashSet::default(), Vec::new());
        while let Some((lower, upper)) = pending.pop() {
            self.store.budget.spend(4)?;
            let (lower, upper) = (self.store.resolve(lower), self.store.resolve(upper));
            if lower == upper || !self.needs_splitting(lower) || !seen.insert((lower, upper)) {
                continue;
            }
            match self.parts(lower)?.zip(self.parts(upper)?) {
                Some(([a, b], [c, d])) => pending.extend([(b, d), (c, a)]),
                None => edges.push((lower, upper)),
            }
        }
        Ok(edges)
    }

    /// The constraint that `variable` is one of the types `among`, as a table over its leaves. For
    /// `Int -> Int` or `Real -> Real`, and `s1 -> s2`, the rows are `(Int, Int)` and `(Real, Real)`.
    pub(super) fn table(&mut self, variable: Ty, among: &[Ty]) -> Budgeted<Table> {
        let mut columns = Vec::new();
        let mut pending = vec![(variable, among.to_vec())];
        while let Some((ty, values)) = pending.pop() {
            self.store.budget.spend(2 + values.len())?;
            if !self.needs_splitting(ty) {
                continue;
            }
            let (mut atoms, mut froms, mut tos) = (Vec::new(), Vec::new(), Vec::new());
            for value in values {
                match self.store.kind(value) {
                    TyKind::Atom(atom) => atoms.push(atom),
                    TyKind::Arrow(from, to) => {
                        froms.push(from);
                        tos.push(to);
                    }
                    TyKind::Variable | TyKind::Meet(..) => {
                        unreachable!("a conjunct is simple and has no variables")
                    }
                }
            }
            match self.parts(ty)? {
                Some([from, to]) => pending.extend([(to, tos), (from, froms)]),
                None => columns.push((ty, atoms)),
            }
        }
        Ok(Table { rows: among.len(), columns })
    }

    fn needs_splitting(&self, ty: Ty) -> bool {
        self.expand == Expand::Fully || self.shapes.is_ordered(ty)
    }

    /// The two sides of `ty`, if it has the shape of an arrow. A variable is expanded to have them.
    fn parts(&mut self, ty: Ty) -> Budgeted<Option<[Ty; 2]>> {
        let (ty, node) = self.store.view(ty);
        if let TyKind::Arrow(from, to) = node {
            return Ok(Some([from, to]));
        }
        let ClassShape::Arrow(like_from, like_to) = self.shapes.of(ty) else { return Ok(None) };
        let (from, to) = (self.store.variable()?, self.store.variable()?);
        self.store.bind(ty, self.store.arrow(from, to)?);
        for like in [like_from, like_to, ty] {
            self.shapes.add(like);
        }
        Ok(Some([from, to]))
    }
}
