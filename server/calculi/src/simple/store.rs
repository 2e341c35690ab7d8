//! Types as a graph with union-find, in which Huet's algorithm unifies in almost linear time.
//!
//! Two nodes are merged before their parts are, so no pair is visited twice, and there is no occurs
//! check on the way: `x = x -> y` makes a cycle, which [`Store::is_acyclic`] finds at the end.
//! Merging never changes a [`Node`], so an equation can still be read as it was stated.

use std::cell::Cell;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Scheme, Shape, Type};
use crate::base::ids::id_types;
use crate::{Budget, Budgeted, MemoryReservation, Name};

id_types! {
    /// A node of a [`Store`].
    pub(super) struct TypeId;
    /// The name of an atom in a [`Store`].
    pub(super) struct AtomId;
}

/// What joins two types. `Map a b` is `Application(Application(Map, a), b)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Former {
    Arrow,
    Product,
    Sum,
    Application,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// An unknown, which unification may solve.
    Variable,
    /// A rigid name.
    Atom(AtomId),
    Unit,
    Void,
    Binary(Former, [TypeId; 2]),
}

impl Node {
    pub(super) fn parts(&self) -> &[TypeId] {
        match self {
            Self::Binary(_, parts) => parts,
            Self::Variable | Self::Atom(_) | Self::Unit | Self::Void => &[],
        }
    }
}

/// How many `let` values stand around the outermost place that can reach a node.
pub(super) type Level = u32;

struct Slot {
    node: Node,
    parent: Cell<TypeId>,
    level: Level,
}

pub(super) struct Store<'b> {
    slots: IndexVec<TypeId, Slot>,
    /// The nodes of each level above 0 whose `let` is not yet left, the innermost last.
    pub(super) pools: Vec<Vec<TypeId>>,
    names: IndexVec<AtomId, Name>,
    by_name: FxHashMap<Name, TypeId>,
    constructors: FxHashMap<Name, TypeId>,
    /// Imported types are hash-consed, so equal ones are one node.
    by_node: FxHashMap<Node, TypeId>,
    /// An entry holds its type too: a freed type's identity could pass to another.
    by_identity: FxHashMap<usize, (Type, TypeId)>,
    pending: Vec<[TypeId; 2]>,
    memory: MemoryReservation<'b>,
    pub(super) budget: &'b Budget,
}

impl<'b> Store<'b> {
    pub(super) fn new(budget: &'b Budget) -> Self {
        Self {
            slots: IndexVec::new(),
            pools: Vec::new(),
            names: IndexVec::new(),
            by_name: FxHashMap::default(),
            constructors: FxHashMap::default(),
            by_node: FxHashMap::default(),
            by_identity: FxHashMap::default(),
            pending: Vec::new(),
            memory: MemoryReservation::new(budget),
            budget,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.slots.len()
    }

    /// A new node, at the level of the innermost `let` value.
    pub(super) fn add(&mut self, node: Node) -> Budgeted<TypeId> {
        let id = self.add_at(self.pools.len() as Level, node)?;
        if let Some(pool) = self.pools.last_mut() {
            pool.push(id);
        }
        Ok(id)
    }

    fn add_at(&mut self, level: Level, node: Node) -> Budgeted<TypeId> {
        self.memory.charge(1, 2 * size_of::<Slot>())?;
        let parent = Cell::new(self.slots.next_idx());
        Ok(self.slots.push(Slot { node, parent, level }))
    }

    pub(super) fn variable(&mut self) -> Budgeted<TypeId> {
        self.add(Node::Variable)
    }

    /// An unknown that no `let` generalises.
    pub(super) fn outermost_variable(&mut self) -> Budgeted<TypeId> {
        self.add_at(0, Node::Variable)
    }

    pub(super) fn binary(&mut self, former: Former, parts: [TypeId; 2]) -> Budgeted<TypeId> {
        self.add(Node::Binary(former, parts))
    }

    /// The one node of this form, whose parts were imported.
    pub(super) fn intern(&mut self, node: Node) -> Budgeted<TypeId> {
        if let Some(&known) = self.by_node.get(&node) {
            return Ok(known);
        }
        let id = self.add_at(0, node)?;
        self.by_node.insert(node, id);
        Ok(id)
    }

    /// Makes the atom `name` an unknown in all that is imported from now on.
    pub(super) fn declare_variable(&mut self, name: &Name) -> Budgeted<TypeId> {
        let id = self.outermost_variable()?;
        self.by_name.insert(name.clone(), id);
        Ok(id)
    }

    pub(super) fn atom(&mut self, name: &Name) -> Budgeted<TypeId> {
        if let Some(&known) = self.by_name.get(name) {
            return Ok(known);
        }
        let atom = self.names.push(name.clone());
        let id = self.add_at(0, Node::Atom(atom))?;
        self.by_name.insert(name.clone(), id);
        Ok(id)
    }

    pub(super) fn name(&self, atom: AtomId) -> &Name {
        &self.names[atom]
    }

    /// The names of the atoms and constructors that were imported.
    pub(super) fn names(&self) -> impl Iterator<Item = &Name> {
        self.names.iter()
    }

    /// Whether an imported type has this name in it.
    pub(super) fn has_name(&self, name: &str) -> bool {
        self.by_name.contains_key(name) || self.constructors.contains_key(name)
    }

    pub(super) fn import(&mut self, ty: &Type) -> Budgeted<TypeId> {
        self.import_with(ty, &[], &mut FxHashMap::default())
    }

    /// The body of `scheme` with a new unknown for each variable, and those unknowns.
    pub(super) fn import_instance(&mut self, scheme: &Scheme) -> Budgeted<(TypeId, Vec<TypeId>)> {
        let unknowns = scheme.variables.iter().map(|_| self.variable());
        let unknowns = unknowns.collect::<Budgeted<Vec<_>>>()?;
        Ok((self.import_with(&scheme.body, &unknowns, &mut FxHashMap::default())?, unknowns))
    }

    /// `copies` has the nodes of the parts with parameters, which hold for these `arguments` only.
    fn import_with(
        &mut self,
        ty: &Type,
        arguments: &[TypeId],
        copies: &mut FxHashMap<usize, TypeId>,
    ) -> Budgeted<TypeId> {
        let (former, left, right) = match ty.shape() {
            Shape::Atom(name) => return self.atom(name),
            Shape::Parameter(position, name) => {
                return arguments.get(*position).map_or_else(|| self.atom(name), |&it| Ok(it));
            }
            Shape::Unit => return self.intern(Node::Unit),
            Shape::Void => return self.intern(Node::Void),
            _ if let Some(&(_, known)) = self.by_identity.get(&ty.identity()) => return Ok(known),
            _ if let Some(&known) = copies.get(&ty.identity()) => return Ok(known),
            Shape::Arrow(left, right) => (Former::Arrow, Ok(left), std::slice::from_ref(right)),
            Shape::Product(left, right) => (Former::Product, Ok(left), std::slice::from_ref(right)),
            Shape::Sum(left, right) => (Former::Sum, Ok(left), std::slice::from_ref(right)),
            Shape::Constructor(name, parts) => (Former::Application, Err(name), &parts[..]),
        };
        let budget = self.budget;
        let mut part =
            |this: &mut Self, part| budget.descend(|| this.import_with(part, arguments, copies));
        let mut id = match left {
            Ok(left) => part(self, left)?,
            Err(constructor) => self.constructor(constructor)?,
        };
        for right in right {
            let node = Node::Binary(former, [id, part(self, right)?]);
            id = if ty.has_parameters() { self.add(node)? } else { self.intern(node)? };
        }
        if ty.has_parameters() {
            copies.insert(ty.identity(), id);
        } else {
            self.by_identity.insert(ty.identity(), (ty.clone(), id));
        }
        Ok(id)
    }

    /// The head of an applied constructor. It is rigid even if an unknown has its name.
    fn constructor(&mut self, name: &Name) -> Budgeted<TypeId> {
        if let Some(&known) = self.constructors.get(name) {
            return Ok(known);
        }
        let atom = self.names.push(name.clone());
        let id = self.add_at(0, Node::Atom(atom))?;
        self.constructors.insert(name.clone(), id);
        Ok(id)
    }

    /// The node that stands for all that `id` is merged with.
    pub(super) fn find(&self, mut id: TypeId) -> TypeId {
        loop {
            let parent = self.slots[id].parent.get();
            if parent == id {
                return id;
            }
            let grandparent = self.slots[parent].parent.get();
            self.slots[id].parent.set(grandparent);
            id = grandparent;
        }
    }

    /// The node as it was added, whatever it has been merged with.
    pub(super) fn stated(&self, id: TypeId) -> Node {
        self.slots[id].node
    }

    /// What is known of `id` so far.
    pub(super) fn solved(&self, id: TypeId) -> Node {
        self.stated(self.find(id))
    }

    pub(super) fn level(&self, id: TypeId) -> Level {
        self.slots[id].level
    }

    pub(super) fn set_level(&mut self, id: TypeId, level: Level) {
        self.slots[id].level = level;
    }

    /// Merges the two types, or gives `false` if two forms clash, and then leaves them half merged.
    /// Of two unknowns the right one stays.
    pub(super) fn unify(&mut self, left: TypeId, right: TypeId) -> Budgeted<bool> {
        self.pending.clear();
        self.pending.push([left, right]);
        while let Some(pair) = self.pending.pop() {
            self.budget.spend(1)?;
            let [left, right] = pair.map(|id| self.find(id));
            let (gone, kept) = match (self.stated(left), self.stated(right)) {
                _ if left == right => continue,
                (Node::Variable, _) => (left, right),
                (_, Node::Variable) => (right, left),
                (Node::Binary(this, [a, b]), Node::Binary(that, [c, d])) if this == that => {
                    self.pending.extend([[b, d], [a, c]]);
                    (left, right)
                }
                (Node::Atom(_) | Node::Unit | Node::Void | Node::Binary(..), _) => {
                    return Ok(false);
                }
            };
            self.slots[gone].parent.set(kept);
            self.slots[kept].level = self.level(kept).min(self.level(gone));
        }
        Ok(true)
    }

    /// The occurs check for all equations at once: whether every type is finite.
    pub(super) fn is_acyclic(&self) -> Budgeted<bool> {
        #[derive(Clone, Copy, PartialEq)]
        enum Visit {
            Due,
            Begun,
            Over,
        }
        self.budget.spend(self.len())?;
        let (mut visits, mut path) = (vec![Visit::Due; self.len()], Vec::new());
        for root in self.slots.indices() {
            path.push((self.find(root), Visit::Begun));
            while let Some((id, next)) = path.pop() {
                match (visits[id.index()], next) {
                    (_, Visit::Over) => visits[id.index()] = Visit::Over,
                    (Visit::Over, _) => {}
                    (Visit::Begun, _) => return Ok(false),
                    (Visit::Due, _) => {
                        visits[id.index()] = Visit::Begun;
                        path.push((id, Visit::Over));
                        let parts = self.slots[id].node.parts().iter();
                        path.extend(parts.map(|&part| (self.find(part), Visit::Begun)));
                    }
                }
            }
        }
        Ok(true)
    }

    /// The unknowns and atoms in `roots` as solved so far, each once, from left to right.
    pub(super) fn leaves(&self, roots: impl IntoIterator<Item = TypeId>) -> Budgeted<Vec<TypeId>> {
        let mut pending = Vec::from_iter(roots);
        pending.reverse();
        let (mut visited, mut leaves) = (FxHashSet::default(), Vec::new());
        while let Some(id) = pending.pop().map(|id| self.find(id)) {
            self.budget.spend(1)?;
            match self.stated(id) {
                _ if !visited.insert(id) => {}
                Node::Variable | Node::Atom(_) => leaves.push(id),
                Node::Binary(Former::Application, [head, argument])
                    if matches!(self.solved(head), Node::Atom(_)) =>
                {
                    pending.push(argument);
                }
                node => pending.extend(node.parts().iter().rev()),
            }
        }
        Ok(leaves)
    }
}
