//! A term as a graph with named variables, which is easy to build.
//!
//! Each variable has one binder. A node is shared only where its builder uses it again, and thus at one
//! type: two nodes `inl x` stay apart, as a `let` of `simple` could not stand for both.

use index_vec::IndexVec;

use crate::base::ids::id_types;
use crate::lambda::Constant;
use crate::{Budget, Budgeted, MemoryReservation};

id_types! {
    /// A node. Its parts are older than it.
    pub(super) struct TermId;
}

/// What the graph and the tables for writing it keep for one node.
const BYTES_PER_NODE: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum TermNode {
    /// A variable, with a name to suggest.
    Variable(char),
    /// An assumption, by position.
    Assumption(u32),
    Unit,
    /// A variable and a body.
    Lambda(TermId, TermId),
    Apply(TermId, TermId),
    Pair(TermId, TermId),
    /// `fst`, `snd`, `inl`, `inr` or `absurd`, and its argument.
    Constant(Constant, TermId),
    /// A subject, and two abstractions that nothing else uses.
    Case(TermId, TermId, TermId),
}

impl TermNode {
    pub(super) fn parts(self) -> impl DoubleEndedIterator<Item = TermId> {
        let parts = match self {
            Self::Variable(_) | Self::Assumption(_) | Self::Unit => [None; 3],
            Self::Lambda(_, only) | Self::Constant(_, only) => [Some(only), None, None],
            Self::Apply(left, right) | Self::Pair(left, right) => [Some(left), Some(right), None],
            Self::Case(subject, left, right) => [Some(subject), Some(left), Some(right)],
        };
        parts.into_iter().flatten()
    }

    pub(super) fn is_leaf(self) -> bool {
        matches!(self, Self::Variable(_) | Self::Assumption(_) | Self::Unit)
    }
}

pub(super) struct TermGraph<'b> {
    pub(super) nodes: IndexVec<TermId, TermNode>,
    pub(super) is_lemma: IndexVec<TermId, bool>,
    charged: usize,
    memory: MemoryReservation<'b>,
    pub(super) budget: &'b Budget,
}

impl<'b> TermGraph<'b> {
    pub(super) fn new(budget: &'b Budget) -> Self {
        let memory = MemoryReservation::new(budget);
        Self { nodes: IndexVec::new(), is_lemma: IndexVec::new(), charged: 0, memory, budget }
    }

    /// Adds a node, which the next [`Self::charge`] pays for.
    pub(super) fn add(&mut self, node: TermNode) -> TermId {
        self.is_lemma.push(false);
        self.nodes.push(node)
    }

    pub(super) fn charge(&mut self) -> Budgeted<()> {
        let added = self.nodes.len() - std::mem::replace(&mut self.charged, self.nodes.len());
        self.memory.charge(1 + added, BYTES_PER_NODE * added)
    }

    pub(super) fn apply(&mut self, function: TermId, argument: TermId) -> TermId {
        self.add(TermNode::Apply(function, argument))
    }

    pub(super) fn lambda(&mut self, variable: TermId, body: TermId) -> TermId {
        self.add(TermNode::Lambda(variable, body))
    }

    pub(super) fn variable(&mut self, letter: char) -> TermId {
        self.add(TermNode::Variable(letter))
    }

    /// The abstraction over a new variable of what `body` makes of it.
    pub(super) fn function(
        &mut self,
        letter: char,
        body: impl FnOnce(&mut Self, TermId) -> TermId,
    ) -> TermId {
        let variable = self.variable(letter);
        let body = body(self, variable);
        self.lambda(variable, body)
    }

    pub(super) fn case(
        &mut self,
        subject: TermId,
        left: impl FnOnce(&mut Self, TermId) -> TermId,
        right: impl FnOnce(&mut Self, TermId) -> TermId,
    ) -> TermId {
        let case = TermNode::Case(subject, self.function('x', left), self.function('x', right));
        self.add(case)
    }

    pub(super) fn pair(&mut self, first: TermId, second: TermId) -> TermId {
        self.add(TermNode::Pair(first, second))
    }

    /// `(a, (b, (c, ())))`.
    pub(super) fn tuple(&mut self, components: &[TermId]) -> TermId {
        let unit = self.add(TermNode::Unit);
        components.iter().rev().fold(unit, |rest, &component| self.pair(component, rest))
    }

    pub(super) fn constant(&mut self, constant: Constant, argument: TermId) -> TermId {
        self.add(TermNode::Constant(constant, argument))
    }

    /// Has a node bound at the top even if it is used once, so that terms don't nest too deeply. Its
    /// free variables must be among the outermost binders.
    pub(super) fn lemma(&mut self, node: TermId) -> TermId {
        self.is_lemma[node] = true;
        node
    }
}
