//! A term as a graph with named variables, which is easy to build, and its writing out with `let`.
//!
//! A node that is used twice is bound at its immediate dominator, the lowest node that all its uses lie
//! under. Each variable has one binder, which dominates it, so the `let` is in the scope of all that it
//! mentions. A node is shared only where its builder uses it again, and thus at one type.

use index_vec::{IndexVec, index_vec};

use crate::base::ids::id_types;
use crate::lambda::{Constant, Form, Term};
use crate::{Budget, Budgeted, MemoryReservation, Name};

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
    fn parts(self) -> impl DoubleEndedIterator<Item = TermId> {
        let parts = match self {
            Self::Variable(_) | Self::Assumption(_) | Self::Unit => [None; 3],
            Self::Lambda(_, only) | Self::Constant(_, only) => [Some(only), None, None],
            Self::Apply(left, right) | Self::Pair(left, right) => [Some(left), Some(right), None],
            Self::Case(subject, left, right) => [Some(subject), Some(left), Some(right)],
        };
        parts.into_iter().flatten()
    }

    fn is_leaf(self) -> bool {
        matches!(self, Self::Variable(_) | Self::Assumption(_) | Self::Unit)
    }
}

pub(super) struct TermGraph<'b> {
    nodes: IndexVec<TermId, TermNode>,
    is_lemma: IndexVec<TermId, bool>,
    charged: usize,
    memory: MemoryReservation<'b>,
    budget: &'b Budget,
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

    /// The term `\binders. body`.
    pub(super) fn write(
        mut self,
        binders: &[TermId],
        body: TermId,
        assumptions: &[Name],
    ) -> Budgeted<Term> {
        self.charge()?;
        let body = self.contract_linear_redexes(body);
        let mut writer = Writer {
            lets: self.place_lets(body),
            levels: index_vec![None; self.nodes.len()],
            variables: Vec::new(),
            graph: &self,
            assumptions,
        };
        for (level, &binder) in (0..).zip(binders) {
            writer.levels[binder] = Some(level);
        }
        let body = writer.term(body, binders.len() as u32)?;
        let bind =
            |body, &binder| Term::build(Form::Lambda(self.name(binder), body), None, self.budget);
        binders.iter().rev().try_fold(body, bind)
    }

    /// Contracts each `(\x. M) N` whose abstraction has no other use: `x` becomes another name of `N`.
    fn contract_linear_redexes(&mut self, root: TermId) -> TermId {
        let mut uses = index_vec![0u32; self.nodes.len()];
        uses[root] = 1;
        for (id, node) in self.nodes.iter_enumerated().rev() {
            if uses[id] > 0 {
                node.parts().for_each(|part| uses[part] += 1);
            }
        }
        let mut replacements: IndexVec<TermId, TermId> = self.nodes.indices().collect();
        for (id, node) in self.nodes.iter_enumerated() {
            if let TermNode::Apply(function, argument) = *node
                && let TermNode::Lambda(variable, body) = self.nodes[function]
                && uses[id] > 0
                && uses[function] == 1
                && !self.is_lemma[function]
            {
                (replacements[id], replacements[variable]) = (body, argument);
            }
        }
        let mut resolve = |start: TermId| {
            let (mut end, mut id) = (start, start);
            while replacements[end] != end {
                end = replacements[end];
            }
            while id != end {
                self.is_lemma[end] |= self.is_lemma[id];
                id = std::mem::replace(&mut replacements[id], end);
            }
            end
        };
        for node in &mut self.nodes {
            match node {
                TermNode::Variable(_) | TermNode::Assumption(_) | TermNode::Unit => {}
                TermNode::Lambda(_, only)
                | TermNode::Constant(_, only)
                | TermNode::Case(only, _, _) => *only = resolve(*only),
                TermNode::Apply(left, right) | TermNode::Pair(left, right) => {
                    (*left, *right) = (resolve(*left), resolve(*right));
                }
            }
        }
        resolve(root)
    }

    /// The nodes under `root` that are no leaves, each after its parts.
    fn postorder(&self, root: TermId) -> Vec<TermId> {
        let mut is_visited = index_vec![false; self.nodes.len()];
        let (mut order, mut pending) = (Vec::new(), vec![(root, false)]);
        while let Some((id, is_finished)) = pending.pop() {
            if is_finished {
                order.push(id);
            } else if !self.nodes[id].is_leaf() && !std::mem::replace(&mut is_visited[id], true) {
                pending.push((id, true));
                pending.extend(self.nodes[id].parts().rev().map(|part| (part, false)));
            }
        }
        order
    }

    fn place_lets(&self, root: TermId) -> Lets {
        let order = self.postorder(root);
        let mut positions = index_vec![0; self.nodes.len()];
        order.iter().zip(0..).for_each(|(&id, position)| positions[id] = position);
        let top = positions[root];
        let unseen = Dominated { parent: top, ancestor: top, depth: 0, uses: 0 };
        let mut tree = vec![unseen; order.len()];
        let none = index_vec![None; self.nodes.len()];
        let mut lets = Lets { first: none.clone(), next: none };
        // A node's users come before it, so its dominator is known when it is reached.
        for (position, &id) in order.iter().enumerate().rev() {
            if id != root {
                let parent = if self.is_lemma[id] { top } else { tree[position].parent };
                attach(&mut tree, position, parent);
                if self.is_lemma[id] || tree[position].uses > 1 {
                    lets.next[id] = lets.first[order[parent as usize]].replace(id);
                }
            }
            for part in self.nodes[id].parts().filter(|&part| !self.nodes[part].is_leaf()) {
                let (user, part) = (position as u32, positions[part] as usize);
                tree[part].parent = match tree[part].uses {
                    0 => user,
                    _ => common_dominator(&tree, user, tree[part].parent),
                };
                tree[part].uses += 1;
            }
        }
        lets
    }

    fn name(&self, id: TermId) -> Name {
        match self.nodes[id] {
            TermNode::Variable(letter) => Name::new_inline(letter.encode_utf8(&mut [0; 4])),
            TermNode::Lambda(..) => Name::new_static("k"),
            _ => Name::new_static("v"),
        }
    }
}

/// A node of the dominator tree. Nodes are given by their position in postorder, which grows upwards.
#[derive(Clone, Copy)]
struct Dominated {
    parent: u32,
    /// A jump pointer, with which any ancestor is logarithmically many moves away (Myers 1983).
    ancestor: u32,
    depth: u32,
    uses: u32,
}

fn attach(tree: &mut [Dominated], node: usize, parent: u32) {
    let above = tree[parent as usize];
    let far = tree[above.ancestor as usize];
    let is_doubling = above.depth - far.depth == far.depth - tree[far.ancestor as usize].depth;
    let ancestor = if is_doubling { far.ancestor } else { parent };
    tree[node] = Dominated { parent, ancestor, depth: above.depth + 1, ..tree[node] };
}

fn common_dominator(tree: &[Dominated], mut one: u32, mut other: u32) -> u32 {
    while one != other {
        let (low, high) = (tree[one.min(other) as usize], one.max(other));
        (one, other) = (if low.ancestor <= high { low.ancestor } else { low.parent }, high);
    }
    one
}

/// For each node, a linked list of those that are bound around it, outermost first.
struct Lets {
    first: IndexVec<TermId, Option<TermId>>,
    next: IndexVec<TermId, Option<TermId>>,
}

struct Writer<'g> {
    graph: &'g TermGraph<'g>,
    assumptions: &'g [Name],
    lets: Lets,
    /// How many binders are outside that of each variable or bound node.
    levels: IndexVec<TermId, Option<u32>>,
    /// The term for each de Bruijn index so far, which saves a third of all allocations.
    variables: Vec<Term>,
}

impl Writer<'_> {
    /// The term for a node that stands under `depth` binders.
    fn term(&mut self, id: TermId, mut depth: u32) -> Budgeted<Term> {
        let (graph, budget) = (self.graph, self.graph.budget);
        if let Some(level) = self.levels[id] {
            let index = depth - 1 - level;
            self.variables.extend((self.variables.len() as u32..=index).map(Term::bound));
            return Ok(self.variables[index as usize].clone());
        }
        let (mut values, mut next) = (Vec::new(), self.lets.first[id]);
        while let Some(bound) = next {
            values.push((bound, budget.descend(|| self.term(bound, depth))?));
            self.levels[bound] = Some(depth);
            (next, depth) = (self.lets.next[bound], depth + 1);
        }
        let body = budget.descend(|| self.node(id, depth))?;
        let bind =
            |body, (id, value)| Term::build(Form::Let(graph.name(id), value, body), None, budget);
        values.into_iter().rev().try_fold(body, bind)
    }

    fn node(&mut self, id: TermId, depth: u32) -> Budgeted<Term> {
        let (graph, budget) = (self.graph, self.graph.budget);
        let apply = |function, argument| Term::build(Form::Apply(function, argument), None, budget);
        let mut spine = |head, arguments: &[TermId]| {
            let mut arguments = arguments.iter();
            arguments.try_fold(Term::constant(head), |head, &it| apply(head, self.term(it, depth)?))
        };
        match graph.nodes[id] {
            TermNode::Unit => spine(Constant::Unit, &[]),
            TermNode::Constant(constant, argument) => spine(constant, &[argument]),
            TermNode::Pair(left, right) => spine(Constant::Pair, &[left, right]),
            TermNode::Case(subject, left, right) => spine(Constant::Case, &[subject, left, right]),
            TermNode::Apply(function, argument) => {
                apply(self.term(function, depth)?, self.term(argument, depth)?)
            }
            TermNode::Lambda(variable, body) => {
                self.levels[variable] = Some(depth);
                let body = self.term(body, depth + 1)?;
                Term::build(Form::Lambda(graph.name(variable), body), None, budget)
            }
            TermNode::Assumption(at) => Ok(Term::free(self.assumptions[at as usize].clone())),
            TermNode::Variable(_) => Err(budget.report_internal_error("a variable has no binder")),
        }
    }
}
