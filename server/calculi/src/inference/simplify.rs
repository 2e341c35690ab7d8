//! Simplification of solvable atomic constraints, in the manner of Fuh and Mishra, and of Pottier.
//!
//! ```text
//! \x. choose x 7  :  x <: t, Int <: t, t <: r => x -> r        becomes        Int <: t => t -> t
//! ```
//!
//! The *roots* are the types that the constraints are about, and the *leaves* are atoms and
//! variables. Each step binds a variable so that the old constraints entail the new, and no root
//! gets worse:
//! - the variables of a cycle are equal;
//! - a variable that is not negative in a root becomes its only lower bound, and dually;
//! - a variable that is in no root becomes a leaf that already lies between its bounds;
//! - constraints that lead to no root are solved and dropped.
//!
//! No step supposes that the declared atoms are all there are: a variable below `Int` is not `Int`.
//! So a scheme stays principal when the order grows, and under the rigid variables of a check.

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atom, Atoms, Direction, Down, Up};
use super::constraint::Constraint;
use super::solve::{Polarity, Solution};
use super::store::{Store, Ty, TyKind};
use crate::Budgeted;
use crate::base::ids::id_types;

/// These keep the work linear. Past them a scheme is as general, but may be longer than need be.
const MAX_ROUNDS: usize = 16;
const MAX_VISITS: usize = 128;

/// The store with the steps applied, and the inequalities that are left.
pub(super) fn simplify<'a>(
    atoms: &Atoms,
    solution: Solution<'a>,
) -> Budgeted<(Store<'a>, Vec<Constraint>)> {
    let mut graph = ConstraintGraph::new(atoms, &solution)?;
    graph.collapse_cycles()?;
    graph.merge_with_only_bounds()?;
    for _ in 0..MAX_ROUNDS {
        graph.drop_implied_edges()?;
        if !(graph.merge_with_only_bounds()? || graph.merge_inner_variables()?) {
            break;
        }
    }
    let constraints = graph.constraints_of_roots()?;
    Ok((solution.atomic.store, constraints))
}

id_types! {
    /// A [`Vertex`].
    struct VertexId;
}

/// An atom or a variable. An edge leads up from the small side of an inequality to the large one.
struct Vertex {
    ty: Ty,
    is_atom: bool,
    /// Its value in one solution of the graph, if it has the shape of an atom.
    value: Option<Atom>,
    /// For each direction, whether moving the vertex that way would make a root less general. A
    /// positive variable can't go up, a negative one can't go down, and an atom can't move.
    resists: [bool; 2],
    neighbours: [BTreeSet<VertexId>; 2],
}

impl Vertex {
    fn towards(&self, direction: Direction) -> &BTreeSet<VertexId> {
        &self.neighbours[direction as usize]
    }

    fn degree(&self) -> usize {
        self.towards(Up).len() + self.towards(Down).len()
    }

    /// Whether it is a variable that occurs in no root.
    fn is_inner(&self) -> bool {
        self.resists == [false; 2]
    }
}

/// A vertex that is merged into another stays behind with no edges.
struct ConstraintGraph<'a, 'b> {
    store: &'b Store<'a>,
    vertices: IndexVec<VertexId, Vertex>,
}

impl<'a, 'b> ConstraintGraph<'a, 'b> {
    fn new(atoms: &Atoms, solution: &'b Solution<'a>) -> Budgeted<Self> {
        let store = &solution.atomic.store;
        let mut graph = Self { store, vertices: IndexVec::new() };
        let (mut positions, mut constants) = (FxHashMap::default(), FxHashMap::default());
        for &(lower, upper) in &solution.atomic.edges {
            store.budget.spend(24)?;
            let [lower, upper] = [lower, upper].map(|ty| {
                *positions.entry(ty).or_insert_with(|| {
                    if let TyKind::Atom(atom) = store.kind(ty) {
                        constants.insert(atom, graph.vertices.next_idx());
                    }
                    let is_atom = store.kind(ty) != TyKind::Variable;
                    let resists = [Polarity::Positive, Polarity::Negative]
                        .map(|side| is_atom || solution.occurrences.count(ty, side) > 0);
                    graph.vertices.push(Vertex {
                        ty,
                        is_atom,
                        value: solution.values.get(&ty).copied(),
                        resists,
                        neighbours: <_>::default(),
                    })
                })
            });
            graph.connect(lower, Up, upper);
        }
        for (&atom, &lower) in &constants {
            let component = atoms.component(atom);
            for position in atoms.closure(component, &component.only(atom), Up)?.ones() {
                if let Some(&upper) = constants.get(&component.member(position)) {
                    store.budget.spend(4)?;
                    graph.connect(lower, Up, upper);
                }
            }
        }
        Ok(graph)
    }

    fn connect(&mut self, from: VertexId, direction: Direction, to: VertexId) {
        if from != to {
            self.vertices[from].neighbours[direction as usize].insert(to);
            self.vertices[to].neighbours[direction.reversed() as usize].insert(from);
        }
    }

    fn disconnect(&mut self, from: VertexId, direction: Direction, to: VertexId) {
        self.vertices[from].neighbours[direction as usize].remove(&to);
        self.vertices[to].neighbours[direction.reversed() as usize].remove(&from);
    }

    /// Substitutes `other` for `one`, and gives the merged vertex. That keeps the id of whichever
    /// is an atom or has more edges. Vertices whose edges changed are added to `touched`.
    fn merge(
        &mut self,
        one: VertexId,
        other: VertexId,
        touched: &mut Vec<VertexId>,
    ) -> Budgeted<VertexId> {
        let weight =
            |vertex: VertexId| (self.vertices[vertex].is_atom, self.vertices[vertex].degree());
        let (gone, kept) = if weight(one) > weight(other) { (other, one) } else { (one, other) };
        self.store.budget.spend(4 * self.vertices[gone].degree())?;
        self.store.bind(self.vertices[gone].ty, self.vertices[kept].ty);
        self.vertices[kept].value = self.vertices[other].value;
        for direction in [Up, Down] {
            let side = direction as usize;
            self.vertices[kept].resists[side] |= self.vertices[gone].resists[side];
            for neighbour in std::mem::take(&mut self.vertices[gone].neighbours[side]) {
                self.disconnect(gone, direction, neighbour);
                self.connect(kept, direction, neighbour);
                touched.push(neighbour);
            }
        }
        touched.push(kept);
        Ok(kept)
    }

    /// Merges each strongly connected component, found by Kosaraju's algorithm.
    fn collapse_cycles(&mut self) -> Budgeted<()> {
        let (mut seen, mut finished) = (index_vec![false; self.vertices.len()], Vec::new());
        for vertex in self.vertices.indices() {
            self.visit(vertex, Up, &mut seen, &mut finished)?;
        }
        seen.raw.fill(false);
        let mut cycles = Vec::new();
        for &vertex in finished.iter().rev() {
            let mut cycle = Vec::new();
            self.visit(vertex, Down, &mut seen, &mut cycle)?;
            cycles.extend((cycle.len() > 1).then_some(cycle));
        }
        for cycle in cycles {
            let mut rest = cycle[1..].iter();
            rest.try_fold(cycle[0], |all, &next| self.merge(all, next, &mut Vec::new()))?;
        }
        Ok(())
    }

    fn visit(
        &self,
        vertex: VertexId,
        direction: Direction,
        seen: &mut IndexVec<VertexId, bool>,
        finished: &mut Vec<VertexId>,
    ) -> Budgeted<()> {
        if !std::mem::replace(&mut seen[vertex], true) {
            for &next in self.vertices[vertex].towards(direction) {
                self.store.budget.descend(|| self.visit(next, direction, seen, finished))?;
            }
            finished.push(vertex);
        }
        Ok(())
    }

    fn merge_with_only_bounds(&mut self) -> Budgeted<bool> {
        let (mut pending, mut merged): (Vec<VertexId>, _) =
            (self.vertices.indices().collect(), false);
        while let Some(position) = pending.pop() {
            self.store.budget.spend(1)?;
            let vertex = &self.vertices[position];
            let is_free = |direction: &Direction| !vertex.resists[*direction as usize];
            let mut bounds =
                [Down, Up].into_iter().filter(is_free).map(|direction| vertex.towards(direction));
            if let Some(&bound) = bounds.find(|bounds| bounds.len() == 1).and_then(BTreeSet::first)
            {
                self.merge(position, bound, &mut pending)?;
                merged = true;
            }
        }
        Ok(merged)
    }

    /// The vertices that one edge or more lead to from `starts`. The walk is cut off, so in a large
    /// graph some may be missing.
    fn reachable(
        &self,
        starts: &[VertexId],
        direction: Direction,
    ) -> Budgeted<FxHashSet<VertexId>> {
        let (mut reached, mut pending) = (FxHashSet::default(), starts.to_vec());
        let mut visits = MAX_VISITS + 4 * starts.len();
        while let Some(vertex) = pending.pop() {
            let next = self.vertices[vertex].towards(direction).iter().take(visits);
            visits -= next.len();
            self.store.budget.spend(1 + next.len())?;
            pending.extend(next.filter(|&&next| reached.insert(next)));
        }
        Ok(reached)
    }

    /// Transitive reduction.
    fn drop_implied_edges(&mut self) -> Budgeted<()> {
        for vertex in self.vertices.indices() {
            if self.vertices[vertex].towards(Up).len() > 1 {
                let above: Vec<VertexId> =
                    self.vertices[vertex].towards(Up).iter().copied().collect();
                for implied in self.reachable(&above, Up)? {
                    self.disconnect(vertex, Up, implied);
                }
            }
        }
        Ok(())
    }

    fn merge_inner_variables(&mut self) -> Budgeted<bool> {
        let mut merged = false;
        for vertex in self.vertices.indices() {
            if self.vertices[vertex].is_inner()
                && let Some(other) = self.also_between_bounds(vertex)?
            {
                self.merge(vertex, other, &mut Vec::new())?;
                merged = true;
            }
        }
        Ok(merged)
    }

    /// Another vertex that is above all the lower bounds of `vertex`, and below all its upper
    /// bounds.
    fn also_between_bounds(&self, vertex: VertexId) -> Budgeted<Option<VertexId>> {
        let mut candidates: Option<FxHashSet<VertexId>> = None;
        for direction in [Up, Down] {
            for &bound in self.vertices[vertex].towards(direction) {
                let mut within = self.reachable(&[bound], direction.reversed())?;
                within.insert(bound);
                within.remove(&vertex);
                within.retain(|other| candidates.as_ref().is_none_or(|all| all.contains(other)));
                if within.is_empty() {
                    return Ok(None);
                }
                candidates = Some(within);
            }
        }
        Ok(candidates.and_then(|all| all.into_iter().min()))
    }

    /// The edges of each connected group of variables of which one occurs in a root. Any other
    /// group is solved: its variables take their values, or if no atom bounds them become equal.
    fn constraints_of_roots(&self) -> Budgeted<Vec<Constraint>> {
        let mut seen: IndexVec<VertexId, bool> =
            self.vertices.iter().map(|vertex| vertex.is_atom).collect();
        let mut constraints = Vec::new();
        for start in self.vertices.indices() {
            let (mut group, mut pending) = (Vec::new(), vec![start]);
            while let Some(position) = pending.pop() {
                self.store.budget.spend(1)?;
                let vertex = &self.vertices[position];
                if vertex.degree() > 0 && !std::mem::replace(&mut seen[position], true) {
                    group.push(vertex);
                    pending.extend(vertex.neighbours.iter().flatten());
                }
            }
            let has_root = !group.iter().all(|vertex| vertex.is_inner());
            for vertex in &group {
                let bounds = |direction| {
                    vertex.towards(direction).iter().map(|&bound| &self.vertices[bound])
                };
                if has_root {
                    let atoms_below = bounds(Down).filter(|lower| lower.is_atom);
                    constraints.extend(atoms_below.map(|low| Constraint::below(low.ty, vertex.ty)));
                    constraints
                        .extend(bounds(Up).map(|high| Constraint::below(vertex.ty, high.ty)));
                } else {
                    let value = vertex.value.map(|atom| self.store.atom(atom));
                    self.store.bind(vertex.ty, value.unwrap_or(Ok(group[0].ty))?);
                }
            }
        }
        Ok(constraints)
    }
}
