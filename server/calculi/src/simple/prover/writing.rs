//! Writes a [`TermGraph`] as a term, with `let` for what is shared.
//!
//! A node that is used twice is bound at its immediate dominator, the lowest node that all its uses lie
//! under. A variable's binder dominates it, so the `let` is in the scope of all that it mentions.

use index_vec::{IndexVec, index_vec};

use super::term_graph::{TermGraph, TermId, TermNode};
use crate::lambda::{Constant, Form, Term};
use crate::{Budgeted, Name};

/// A node that is this high is bound further out, as a file can hold only so many levels of brackets.
const MAX_HEIGHT: u32 = 500;

impl TermGraph<'_> {
    /// The term `\binders. body`.
    pub(super) fn write(
        mut self,
        binders: &[TermId],
        body: TermId,
        assumptions: &[Name],
    ) -> Budgeted<Term> {
        self.charge()?;
        self.budget.spend(2 * self.nodes.len())?;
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

    /// Nodes that cut the graph into layers of about [`MAX_HEIGHT`].
    fn high_nodes(&self, order: &[TermId]) -> IndexVec<TermId, bool> {
        let mut heights = index_vec![0; self.nodes.len()];
        let mut is_high = index_vec![false; self.nodes.len()];
        for &id in order {
            let height = 1 + self.nodes[id].parts().map(|part| heights[part]).max().unwrap_or(0);
            // The branch of a `case` must stay where it is.
            is_high[id] = height >= MAX_HEIGHT && !self.is_lambda(id);
            heights[id] = if is_high[id] || self.is_lemma[id] { 0 } else { height };
        }
        is_high
    }

    fn is_lambda(&self, id: TermId) -> bool {
        matches!(self.nodes[id], TermNode::Lambda(..))
    }

    fn place_lets(&self, root: TermId) -> Lets {
        let order = self.postorder(root);
        let mut positions = index_vec![0; self.nodes.len()];
        order.iter().zip(0..).for_each(|(&id, position)| positions[id] = position);
        let (top, is_high) = (positions[root], self.high_nodes(&order));
        let unseen = Dominated { parent: top, ancestor: top, depth: 0, uses: 0 };
        let mut tree = vec![unseen; order.len()];
        // For each node, its highest dominator with no λ in between.
        let mut scopes = vec![top; order.len()];
        let none = index_vec![None; self.nodes.len()];
        let mut lets = Lets { first: none.clone(), next: none };
        // A node's users come before it, so its dominator is known when it is reached.
        for (position, &id) in order.iter().enumerate().rev() {
            if id != root {
                let dominator = if self.is_lemma[id] { top } else { tree[position].parent };
                let is_body = !self.is_lemma[id] && self.is_lambda(order[dominator as usize]);
                scopes[position] =
                    if is_body { position as u32 } else { scopes[dominator as usize] };
                let is_hoisted = is_high[id] && !is_body;
                let parent = if is_hoisted { scopes[position] } else { dominator };
                attach(&mut tree, position, parent);
                if self.is_lemma[id] || is_hoisted || tree[position].uses > 1 {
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
    /// The term for each de Bruijn index so far, to save allocations.
    variables: Vec<Term>,
}

impl Writer<'_> {
    /// The term for a node that stands under `depth` binders.
    fn term(&mut self, id: TermId, mut depth: u32) -> Budgeted<Term> {
        let (graph, budget) = (self.graph, self.graph.budget);
        if let Some(level) = self.levels[id].filter(|&level| level < depth) {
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
