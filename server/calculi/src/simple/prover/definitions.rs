//! Names subformulas by propositional variables, as Tseitin's transformation does.
//!
//! A *run* of one connective, such as `a * (b * c)`, gets a single variable. The goal's leading arrows
//! get none: their domains become hypotheses.

use std::mem::discriminant;
use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use super::sequent::{Formula, Node, Sequent};
use crate::Budgeted;
use crate::base::ids::id_types;

id_types! {
    /// A variable of the SAT solver. Those of a formula's parts come before its own.
    pub(super) struct Variable;
    /// A place in a run. A subformula that several runs share has a place in each.
    pub(super) struct PlaceId;
}

/// Sharing can make runs exponentially long. Beyond so many places, every subformula gets a variable.
const PLACES_PER_FORMULA: usize = 8;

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
    /// The top of its run, if it is a product or a sum.
    pub(super) run: Option<PlaceId>,
}

/// On which sides of `⊢` a formula can come to stand.
#[derive(Clone, Copy, Default)]
pub(super) struct Polarity {
    pub(super) is_assumed: bool,
    pub(super) is_proved: bool,
}

impl Polarity {
    fn add(&mut self, is_assumed: bool, is_proved: bool) {
        self.is_assumed |= is_assumed;
        self.is_proved |= is_proved;
    }

    fn is_used(self) -> bool {
        self.is_assumed || self.is_proved
    }
}

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) formula: Formula,
    /// The place above it, and whether it is the left side of that.
    pub(super) parent: Option<(PlaceId, bool)>,
    pub(super) depth: usize,
    /// A place without sides is a part of the run, and its formula has a variable.
    pub(super) sides: Option<[PlaceId; 2]>,
}

/// A formula that needs a variable, with the top of its run and its parts.
type Named = (Formula, Option<PlaceId>, Range<usize>);

pub(super) struct Definitions<'s> {
    pub(super) sequent: &'s Sequent<'s>,
    pub(super) variables: IndexVec<Variable, Definition>,
    variable_of: IndexVec<Formula, Variable>,
    pub(super) places: IndexVec<PlaceId, Place>,
    /// The parts of all runs, and where each stands.
    pub(super) parts: Vec<Variable>,
    pub(super) places_of_parts: Vec<PlaceId>,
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
        let mut this = Self {
            sequent,
            variables: IndexVec::with_capacity(nodes.len()),
            variable_of: index_vec![Self::VOID; nodes.len()],
            places: IndexVec::new(),
            parts: Vec::new(),
            places_of_parts: Vec::new(),
            hypotheses: Vec::new(),
            goal: Self::VOID,
        };
        let mut polarities = index_vec![Polarity::default(); nodes.len()];
        polarities[Sequent::VOID].add(true, false);
        polarities[goal].add(false, true);
        hypotheses.iter().for_each(|&hypothesis| polarities[hypothesis].add(true, false));
        for (formula, run, parts) in this.find_runs(&mut polarities)?.into_iter().rev() {
            let connective = match nodes[formula] {
                Node::Atom(_) => Connective::Atom,
                Node::Arrow(from, to) => Connective::Arrow(this.variable(from), this.variable(to)),
                Node::Unit | Node::Product(..) => Connective::All(parts),
                Node::Void | Node::Sum(..) => Connective::Any(parts),
            };
            let definition = Definition { formula, connective, polarity: polarities[formula], run };
            this.variable_of[formula] = this.variables.push(definition);
        }
        let parts = this.places_of_parts.iter().map(|&it| this.variable(this.places[it].formula));
        this.parts = parts.collect();
        this.hypotheses = hypotheses.iter().map(|&hypothesis| this.variable(hypothesis)).collect();
        this.goal = this.variable(goal);
        Ok(this)
    }

    /// The variable of a formula that has one.
    pub(super) fn variable(&self, formula: Formula) -> Variable {
        self.variable_of[formula]
    }

    /// One more variable, which stands for no formula. It says that the world has no successor, so
    /// that classical logic holds in it.
    pub(super) fn classical(&self) -> Variable {
        self.variables.next_idx()
    }

    /// The formulas that need a variable, from the top down. Passes the polarities on to them.
    fn find_runs(&mut self, polarities: &mut IndexVec<Formula, Polarity>) -> Budgeted<Vec<Named>> {
        let (nodes, mut named) = (&self.sequent.nodes, Vec::new());
        // A run stops at a formula that needs a variable anyway.
        let mut ends_run: IndexVec<Formula, _> = polarities.iter().map(|it| it.is_used()).collect();
        for node in nodes {
            for side in node.sides().into_iter().flatten() {
                ends_run[side] |= discriminant(node) != discriminant(&nodes[side]);
            }
        }
        for (formula, node) in nodes.iter_enumerated().rev() {
            let polarity @ Polarity { is_assumed, is_proved } = polarities[formula];
            let (start, mut run) = (self.places_of_parts.len(), None);
            match *node {
                _ if !polarity.is_used() => continue,
                Node::Atom(_) | Node::Unit | Node::Void => {}
                Node::Arrow(from, to) => {
                    polarities[from].add(is_proved, is_assumed);
                    polarities[to].add(is_assumed, is_proved);
                }
                Node::Product(..) | Node::Sum(..) => {
                    let top = Place { formula, parent: None, depth: 0, sides: None };
                    run = Some(self.add_place(top, &ends_run)?);
                }
            }
            for &part in &self.places_of_parts[start..] {
                polarities[self.places[part].formula].add(is_assumed, is_proved);
            }
            named.push((formula, run, start..self.places_of_parts.len()));
        }
        Ok(named)
    }

    /// Adds a place of a run, and those below it.
    fn add_place(&mut self, place: Place, ends_run: &IndexVec<Formula, bool>) -> Budgeted<PlaceId> {
        let (Sequent { nodes, budget, .. }, id) = (self.sequent, self.places.push(place));
        let is_part = place.depth > 0
            && (ends_run[place.formula] || self.places.len() > PLACES_PER_FORMULA * nodes.len());
        match nodes[place.formula].sides().filter(|_| !is_part) {
            Some([left, right]) => {
                let mut side = |formula, is_left| {
                    let (parent, depth) = (Some((id, is_left)), place.depth + 1);
                    budget.descend(|| {
                        self.add_place(Place { formula, parent, depth, ..place }, ends_run)
                    })
                };
                self.places[id].sides = Some([side(left, true)?, side(right, false)?]);
            }
            None => self.places_of_parts.push(id),
        }
        Ok(id)
    }
}
