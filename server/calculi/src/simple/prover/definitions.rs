//! Names subformulas by propositional variables, as Tseitin's transformation does.
//!
//! A run of one connective, such as `a * (b * c)`, gets a single variable, unless something else
//! shares an inner node. The goal's leading arrows get none: their domains become hypotheses.

use std::ops::Range;

use index_vec::IndexVec;

use super::sequent::{Formula, Node, Sequent};
use crate::Budgeted;
use crate::base::ids::id_types;

id_types! {
    /// A variable of the SAT solver. Those of a formula's parts come before its own.
    pub(super) struct Variable;
}

/// What a variable stands for.
#[derive(Clone)]
pub(super) enum Connective {
    Atom,
    Arrow(Variable, Variable),
    /// The product of these [`Definitions::parts`], which is `Unit` if there are none.
    All(Range<usize>),
    /// Their sum, which is `Void` if there are none.
    Any(Range<usize>),
}

pub(super) struct Definition {
    pub(super) formula: Formula,
    pub(super) connective: Connective,
    pub(super) polarity: Polarity,
}

/// On which sides of `⊢` a formula can come to stand.
#[derive(Clone, Copy, Default)]
pub(super) struct Polarity {
    pub(super) is_assumed: bool,
    pub(super) is_proved: bool,
}

/// The left or the right side of a product or a sum.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) parent: Formula,
    pub(super) is_left: bool,
}

/// What has become of a subformula.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Named(Variable),
    /// It is an inner node of a run.
    Inner(Place),
    Unused,
}

pub(super) struct Definitions<'s> {
    pub(super) sequent: &'s Sequent<'s>,
    pub(super) variables: IndexVec<Variable, Definition>,
    pub(super) roles: IndexVec<Formula, Role>,
    /// The leaves of all runs, and where each stands.
    pub(super) parts: Vec<Variable>,
    pub(super) places: Vec<Place>,
    /// The assumptions, and then the domains of the goal's leading arrows.
    pub(super) hypotheses: Vec<Variable>,
    pub(super) goal: Variable,
}

impl<'s> Definitions<'s> {
    pub(super) const VOID: Variable = Variable::new(0);

    pub(super) fn new(sequent: &'s Sequent<'s>) -> Budgeted<Self> {
        let nodes = &sequent.nodes;
        sequent.budget.spend(nodes.len())?;
        let mut hypotheses: Vec<_> = sequent.assumptions.iter().map(|(_, it)| *it).collect();
        let mut goal = sequent.goal;
        while let Node::Arrow(from, to) = nodes[goal] {
            hypotheses.push(from);
            goal = to;
        }
        let mut definitions = Self {
            sequent,
            variables: IndexVec::new(),
            roles: IndexVec::with_capacity(nodes.len()),
            parts: Vec::new(),
            places: Vec::new(),
            hypotheses: Vec::new(),
            goal: Self::VOID,
        };
        for (formula, usage) in usages(sequent, &hypotheses, goal).into_iter_enumerated() {
            let role = match usage {
                Usage { count: 0, .. } => Role::Unused,
                Usage { count: 1, in_run: Some(place), .. } => Role::Inner(place),
                Usage { polarity, .. } => {
                    let connective = definitions.connective(formula);
                    let definition = Definition { formula, connective, polarity };
                    Role::Named(definitions.variables.push(definition))
                }
            };
            definitions.roles.push(role);
        }
        definitions.hypotheses = hypotheses.iter().map(|it| definitions.variable(*it)).collect();
        definitions.goal = definitions.variable(goal);
        Ok(definitions)
    }

    fn variable(&self, formula: Formula) -> Variable {
        match self.roles[formula] {
            Role::Named(variable) => variable,
            Role::Inner(_) | Role::Unused => unreachable!("only a run has parts without a name"),
        }
    }

    fn connective(&mut self, formula: Formula) -> Connective {
        match self.sequent.nodes[formula] {
            Node::Atom(_) => Connective::Atom,
            Node::Arrow(from, to) => Connective::Arrow(self.variable(from), self.variable(to)),
            Node::Unit | Node::Product(..) => Connective::All(self.add_leaves(formula)),
            Node::Void | Node::Sum(..) => Connective::Any(self.add_leaves(formula)),
        }
    }

    fn add_leaves(&mut self, run: Formula) -> Range<usize> {
        let (start, mut pending, mut next) = (self.parts.len(), Vec::new(), Some(run));
        while let Some(parent) = next.take().or_else(|| pending.pop())
            && let Node::Product(left, right) | Node::Sum(left, right) = self.sequent.nodes[parent]
        {
            for (part, is_left) in [(left, true), (right, false)] {
                if let Role::Named(variable) = self.roles[part] {
                    self.parts.push(variable);
                    self.places.push(Place { parent, is_left });
                } else {
                    pending.extend(next.replace(part));
                }
            }
        }
        start..self.parts.len()
    }

    /// One more variable, which stands for no formula. It says that the world has no successor, so
    /// that classical logic holds in it.
    pub(super) fn classical(&self) -> Variable {
        self.variables.next_idx()
    }
}

#[derive(Clone, Copy, Default)]
struct Usage {
    count: u32,
    polarity: Polarity,
    /// A place in which it stands under its own connective.
    in_run: Option<Place>,
}

impl Usage {
    fn add(&mut self, is_assumed: bool, is_proved: bool) {
        self.count += 1;
        self.polarity.is_assumed |= is_assumed;
        self.polarity.is_proved |= is_proved;
    }
}

fn usages(
    sequent: &Sequent<'_>,
    hypotheses: &[Formula],
    goal: Formula,
) -> IndexVec<Formula, Usage> {
    let nodes = &sequent.nodes;
    let mut usages = index_vec::index_vec![Usage::default(); nodes.len()];
    usages[Sequent::VOID].add(true, false);
    usages[goal].add(false, true);
    hypotheses.iter().for_each(|&hypothesis| usages[hypothesis].add(true, false));
    for (parent, node) in nodes.iter_enumerated().rev() {
        let Polarity { is_assumed, is_proved } = usages[parent].polarity;
        match *node {
            _ if usages[parent].count == 0 => {}
            Node::Atom(_) | Node::Unit | Node::Void => {}
            Node::Arrow(from, to) => {
                usages[from].add(is_proved, is_assumed);
                usages[to].add(is_assumed, is_proved);
            }
            Node::Product(left, right) | Node::Sum(left, right) => {
                for (part, is_left) in [(left, true), (right, false)] {
                    usages[part].add(is_assumed, is_proved);
                    if std::mem::discriminant(node) == std::mem::discriminant(&nodes[part]) {
                        usages[part].in_run = Some(Place { parent, is_left });
                    }
                }
            }
        }
    }
    usages
}
