//! Expands variables to their shapes, and splits inequalities until both sides are leaves.

use rustc_hash::FxHashSet;

use super::assign::Table;
use super::shapes::{Shape, Shapes};
use crate::Budgeted;
use crate::inference::store::{Node, Store, Ty};

/// Which inequalities are worth splitting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::inference) enum Expand {
    /// All, to describe every solution.
    Fully,
    /// Those that equal sides may fail to solve. That is enough to find one solution.
    WhereOrdered,
}

pub(super) struct Flattener<'a, 'b> {
    pub(super) store: &'b Store<'a>,
    pub(super) shapes: &'b mut Shapes,
    pub(super) expand: Expand,
}

impl Flattener<'_, '_> {
    /// The distinct inequalities between leaves that `pending` comes to.
    pub(super) fn split(&mut self, mut pending: Vec<(Ty, Ty)>) -> Budgeted<Vec<(Ty, Ty)>> {
        let (mut seen, mut edges) = (FxHashSet::default(), Vec::new());
        while let Some((lower, upper)) = pending.pop() {
            self.store.budget.spend(4)?;
            let (lower, upper) = (self.store.resolve(lower), self.store.resolve(upper));
            if lower == upper || !self.matters(lower) || !seen.insert((lower, upper)) {
                continue;
            }
            match self.parts(lower)?.zip(self.parts(upper)?) {
                Some(([a, b], [c, d])) => pending.extend([(b, d), (c, a)]),
                None => edges.push((lower, upper)),
            }
        }
        Ok(edges)
    }

    /// Says in terms of leaves that `variable` is one of the types `among`.
    pub(super) fn table(&mut self, variable: Ty, among: &[Ty]) -> Budgeted<Table> {
        let mut columns = Vec::new();
        let mut pending = vec![(variable, among.to_vec())];
        while let Some((ty, values)) = pending.pop() {
            self.store.budget.spend(2 + values.len())?;
            if !self.matters(ty) {
                continue;
            }
            let (mut atoms, mut froms, mut tos) = (Vec::new(), Vec::new(), Vec::new());
            for value in values {
                match self.store.node(value) {
                    Node::Atom(atom) => atoms.push(atom),
                    Node::Arrow(from, to) => {
                        froms.push(from);
                        tos.push(to);
                    }
                    Node::Variable | Node::Meet(..) => {
                        unreachable!("a conjunct is simple and rigid")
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

    fn matters(&self, ty: Ty) -> bool {
        self.expand == Expand::Fully || self.shapes.is_ordered(ty)
    }

    /// The two sides of a type that has the shape of an arrow.
    fn parts(&mut self, ty: Ty) -> Budgeted<Option<[Ty; 2]>> {
        let (ty, node) = self.store.view(ty);
        if let Node::Arrow(from, to) = node {
            return Ok(Some([from, to]));
        }
        let Shape::Arrow(like_from, like_to) = self.shapes.of(ty) else { return Ok(None) };
        let (from, to) = (self.store.variable()?, self.store.variable()?);
        self.store.bind(ty, self.store.arrow(from, to)?);
        for like in [like_from, like_to, ty] {
            self.shapes.add(like);
        }
        Ok(Some([from, to]))
    }
}
