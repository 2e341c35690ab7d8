//! Makes solvable inequalities between leaves as few as it can, keeping the types of the roots.
//!
//! Each step binds a variable so that the old constraints entail the new, and no root gets worse:
//! - the variables of a cycle are equal;
//! - a variable that is not negative in a root becomes its only lower bound, and dually;
//! - a variable that is in no root becomes a leaf that already lies between its bounds;
//! - constraints that lead to no root are solved and dropped.
//!
//! No step supposes that the declared atoms are all there are: a variable below `Int` is not `Int`.
//! So a scheme stays principal when the order grows, and under the rigid variables of a check.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::{Atom, Atoms, Direction, Down, Up};
use super::constraint::Constraint;
use super::solve::{Polarity, Solution};
use super::store::{Node, Store, Ty};
use crate::Budgeted;

/// These keep the work linear. Past them a scheme is as general, but may be longer than need be.
const MAX_ROUNDS: usize = 16;
const MAX_VISITS: usize = 128;

/// The store with the steps applied, and the inequalities that are left.
pub(super) fn simplify<'a>(
    atoms: &Atoms,
    solution: Solution<'a>,
) -> Budgeted<(Store<'a>, Vec<Constraint>)> {
    let mut graph = Graph::new(atoms, &solution)?;
    graph.collapse_cycles()?;
    graph.merge_with_only_bounds()?;
    for _ in 0..MAX_ROUNDS {
        graph.drop_implied_edges()?;
        if !(graph.merge_with_only_bounds()? || graph.merge_inner_variables()?) {
            break;
        }
    }
    let constraints = graph.around_roots(&solution.values)?;
    Ok((solution.flat.store, constraints))
}

struct Vertex {
    ty: Ty,
    is_atom: bool,
    /// Whether moving the vertex up, or down, would make a root worse.
    resists: [bool; 2],
    neighbours: [BTreeSet<usize>; 2],
}

impl Vertex {
    fn towards(&self, direction: Direction) -> &BTreeSet<usize> {
        &self.neighbours[direction as usize]
    }

    fn degree(&self) -> usize {
        self.towards(Up).len() + self.towards(Down).len()
    }

    fn is_inner(&self) -> bool {
        self.resists == [false; 2]
    }
}

/// A vertex that is merged into another stays behind with no edges.
struct Graph<'a, 'b> {
    store: &'b Store<'a>,
    vertices: Vec<Vertex>,
}

impl<'a, 'b> Graph<'a, 'b> {
    fn new(atoms: &Atoms, solution: &'b Solution<'a>) -> Budgeted<Self> {
        let store = &solution.flat.store;
        let mut graph = Self { store, vertices: Vec::new() };
        let (mut positions, mut constants) = (FxHashMap::default(), FxHashMap::default());
        for &(lower, upper) in &solution.flat.edges {
            store.budget.spend(24)?;
            let [lower, upper] = [lower, upper].map(|ty| {
                *positions.entry(ty).or_insert_with(|| {
                    if let Node::Atom(atom) = store.node(ty) {
                        constants.insert(atom, graph.vertices.len());
                    }
                    let is_atom = store.node(ty) != Node::Variable;
                    let resists = [Polarity::Positive, Polarity::Negative]
                        .map(|side| is_atom || solution.occurrences.count(ty, side) > 0);
                    graph.vertices.push(Vertex {
                        ty,
                        is_atom,
                        resists,
                        neighbours: <_>::default(),
                    });
                    graph.vertices.len() - 1
                })
            });
            graph.connect(lower, Up, upper);
        }
        for (&atom, &lower) in &constants {
            let family = atoms.family(atom);
            for position in atoms.closure(family, &family.only(atom), Up)?.ones() {
                if let Some(&upper) = constants.get(&family.member(position)) {
                    store.budget.spend(4)?;
                    graph.connect(lower, Up, upper);
                }
            }
        }
        Ok(graph)
    }

    fn connect(&mut self, from: usize, direction: Direction, to: usize) {
        if from != to {
            self.vertices[from].neighbours[direction as usize].insert(to);
            self.vertices[to].neighbours[direction.reversed() as usize].insert(from);
        }
    }

    fn disconnect(&mut self, from: usize, direction: Direction, to: usize) {
        self.vertices[from].neighbours[direction as usize].remove(&to);
        self.vertices[to].neighbours[direction.reversed() as usize].remove(&from);
    }

    /// Makes two vertices one, and gives it. Those whose edges changed are added to `touched`.
    fn merge(&mut self, one: usize, other: usize, touched: &mut Vec<usize>) -> Budgeted<usize> {
        let weight =
            |vertex: usize| (self.vertices[vertex].is_atom, self.vertices[vertex].degree());
        let (gone, kept) = if weight(one) > weight(other) { (other, one) } else { (one, other) };
        self.store.budget.spend(4 * self.vertices[gone].degree())?;
        self.store.bind(self.vertices[gone].ty, self.vertices[kept].ty);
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

    /// Kosaraju's two passes.
    fn collapse_cycles(&mut self) -> Budgeted<()> {
        let (mut seen, mut finished) = (vec![false; self.vertices.len()], Vec::new());
        for vertex in 0..self.vertices.len() {
            self.visit(vertex, Up, &mut seen, &mut finished)?;
        }
        seen.fill(false);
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
        vertex: usize,
        direction: Direction,
        seen: &mut [bool],
        finished: &mut Vec<usize>,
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
        let (mut pending, mut merged): (Vec<usize>, _) =
            ((0..self.vertices.len()).collect(), false);
        while let Some(position) = pending.pop() {
            self.store.budget.spend(1)?;
            let vertex = &self.vertices[position];
            let is_free = |way: &Direction| !vertex.resists[*way as usize];
            let mut bounds = [Down, Up].into_iter().filter(is_free).map(|way| vertex.towards(way));
            if let Some(&bound) = bounds.find(|bounds| bounds.len() == 1).and_then(BTreeSet::first)
            {
                self.merge(position, bound, &mut pending)?;
                merged = true;
            }
        }
        Ok(merged)
    }

    /// Some of what is reached from `starts` by one edge or more: all of it in a small graph.
    fn beyond(&self, starts: &[usize], direction: Direction) -> Budgeted<FxHashSet<usize>> {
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

    fn drop_implied_edges(&mut self) -> Budgeted<()> {
        for vertex in 0..self.vertices.len() {
            if self.vertices[vertex].towards(Up).len() > 1 {
                let above: Vec<usize> = self.vertices[vertex].towards(Up).iter().copied().collect();
                for implied in self.beyond(&above, Up)? {
                    self.disconnect(vertex, Up, implied);
                }
            }
        }
        Ok(())
    }

    fn merge_inner_variables(&mut self) -> Budgeted<bool> {
        let mut merged = false;
        for vertex in 0..self.vertices.len() {
            if self.vertices[vertex].is_inner()
                && let Some(other) = self.also_between_bounds(vertex)?
            {
                self.merge(vertex, other, &mut Vec::new())?;
                merged = true;
            }
        }
        Ok(merged)
    }

    fn also_between_bounds(&self, vertex: usize) -> Budgeted<Option<usize>> {
        let mut candidates: Option<FxHashSet<usize>> = None;
        for direction in [Up, Down] {
            for &bound in self.vertices[vertex].towards(direction) {
                let mut within = self.beyond(&[bound], direction.reversed())?;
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

    /// The edges of the groups of variables that hold a root's. The other groups get `values`, or
    /// where they have none become one variable.
    fn around_roots(&self, values: &FxHashMap<Ty, Atom>) -> Budgeted<Vec<Constraint>> {
        let mut seen: Vec<bool> = self.vertices.iter().map(|vertex| vertex.is_atom).collect();
        let mut constraints = Vec::new();
        for start in 0..self.vertices.len() {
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
                let bounds = |way| vertex.towards(way).iter().map(|&bound| &self.vertices[bound]);
                if has_root {
                    let atoms_below = bounds(Down).filter(|lower| lower.is_atom);
                    constraints.extend(atoms_below.map(|low| Constraint::below(low.ty, vertex.ty)));
                    constraints
                        .extend(bounds(Up).map(|high| Constraint::below(vertex.ty, high.ty)));
                } else {
                    let value = values.get(&vertex.ty).map(|&atom| self.store.atom(atom));
                    self.store.bind(vertex.ty, value.unwrap_or(Ok(group[0].ty))?);
                }
            }
        }
        Ok(constraints)
    }
}
