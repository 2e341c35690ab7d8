//! The question as one table of distinct subformulas, each after its parts.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::base::ids::id_types;
use crate::simple::kripke::atom_name;
use crate::simple::{Shape, Type};
use crate::{Budget, Budgeted, MemoryReservation, Name};

id_types! {
    /// A subformula. Equal types have the same id.
    pub(super) struct Formula;
}

/// What all the engines together keep for one subformula.
const BYTES_PER_FORMULA: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// By its position in [`Sequent::atoms`].
    Atom(u32),
    Unit,
    Void,
    Arrow(Formula, Formula),
    Product(Formula, Formula),
    Sum(Formula, Formula),
}

impl Node {
    pub(super) fn sides(self) -> Option<[Formula; 2]> {
        match self {
            Self::Atom(_) | Self::Unit | Self::Void => None,
            Self::Arrow(left, right) | Self::Product(left, right) | Self::Sum(left, right) => {
                Some([left, right])
            }
        }
    }
}

/// `assumptions ⊢ goal`.
pub(super) struct Sequent<'b> {
    pub(super) nodes: IndexVec<Formula, Node>,
    pub(super) atoms: Vec<Name>,
    pub(super) assumptions: Vec<(Name, Formula)>,
    pub(super) goal: Formula,
    pub(super) budget: &'b Budget,
    memory: MemoryReservation<'b>,
}

#[derive(Default)]
struct Interner {
    by_node: FxHashMap<Node, Formula>,
    by_name: FxHashMap<Name, Formula>,
    by_identity: FxHashMap<usize, Formula>,
}

impl<'b> Sequent<'b> {
    /// `Void` is always in the table.
    pub(super) const VOID: Formula = Formula::new(0);

    pub(super) fn new<'t>(
        assumptions: impl IntoIterator<Item = &'t (Name, Type)>,
        goal: &Type,
        budget: &'b Budget,
    ) -> Budgeted<Self> {
        let mut sequent = Self {
            nodes: IndexVec::with_capacity(32),
            atoms: Vec::new(),
            assumptions: Vec::new(),
            goal: Self::VOID,
            budget,
            memory: MemoryReservation::new(budget),
        };
        sequent.nodes.push(Node::Void);
        let mut interner = Interner::default();
        interner.by_node.reserve(28);
        for (name, ty) in assumptions {
            let formula = budget.descend(|| sequent.intern(ty, &mut interner))?;
            sequent.assumptions.push((name.clone(), formula));
        }
        sequent.goal = sequent.intern(goal, &mut interner)?;
        Ok(sequent)
    }

    fn intern(&mut self, ty: &Type, interner: &mut Interner) -> Budgeted<Formula> {
        let (budget, is_worth_remembering) = (self.budget, ty.size() > 16);
        if is_worth_remembering && let Some(&known) = interner.by_identity.get(&ty.identity()) {
            return Ok(known);
        }
        let mut part = |part| budget.descend(|| self.intern(part, interner));
        let node = match ty.shape() {
            Shape::Void => return Ok(Self::VOID),
            Shape::Unit => Node::Unit,
            Shape::Arrow(from, to) => Node::Arrow(part(from)?, part(to)?),
            Shape::Product(left, right) => Node::Product(part(left)?, part(right)?),
            Shape::Sum(left, right) => Node::Sum(part(left)?, part(right)?),
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Constructor(..) => {
                let (name, next) = (atom_name(ty, budget)?, self.nodes.next_idx());
                let formula = *interner.by_name.entry(name.clone()).or_insert(next);
                if formula == next {
                    self.push(Node::Atom(self.atoms.len() as u32))?;
                    self.atoms.push(name);
                }
                return Ok(formula);
            }
        };
        let formula = *interner.by_node.entry(node).or_insert(self.nodes.next_idx());
        if formula == self.nodes.next_idx() {
            self.push(node)?;
        }
        if is_worth_remembering {
            interner.by_identity.insert(ty.identity(), formula);
        }
        Ok(formula)
    }

    fn push(&mut self, node: Node) -> Budgeted<()> {
        self.nodes.push(node);
        self.memory.charge(1, BYTES_PER_FORMULA)
    }

    /// The name to suggest for a variable of this type.
    pub(super) fn binder_letter(&self, formula: Formula) -> char {
        match self.nodes[formula] {
            Node::Arrow(..) => 'f',
            Node::Product(..) => 'p',
            Node::Sum(..) => 's',
            Node::Atom(_) | Node::Unit | Node::Void => 'x',
        }
    }
}
