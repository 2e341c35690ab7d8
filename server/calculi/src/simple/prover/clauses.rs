//! Clauses, each with the reason why it holds.
//!
//! The clause `¬a ∨ ¬b ∨ c ∨ d` is read as the sequent `a, b ⊢ c + d`. Resolution is then a cut, so
//! whatever a classical solver derives from such clauses holds intuitionistically too (Claessen and
//! Rosén 2015). A clause with the variable [`Definitions::classical`] is read under a double
//! negation: `a, b, not c, not d ⊢ Void`.

use std::ops::{Not, Range};

use index_vec::IndexVec;

use super::definitions::{Connective, Definitions, Variable};
use super::propagation::LemmaId;
use crate::Budgeted;
use crate::base::ids::id_types;

id_types! {
    /// A clause. Those that it follows from come before it.
    pub(super) struct ClauseId;
}

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Literal(u32);

impl Literal {
    pub(super) fn new(variable: Variable, is_positive: bool) -> Self {
        Self(2 * variable.index() as u32 + u32::from(!is_positive))
    }

    pub(super) fn variable(self) -> Variable {
        Variable::new(self.index() / 2)
    }

    pub(super) fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// A position in a table that has two places for each variable.
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Variable {
    pub(super) fn holds(self) -> Literal {
        Literal::new(self, true)
    }

    pub(super) fn fails(self) -> Literal {
        Literal::new(self, false)
    }
}

/// A clause that one rule of natural deduction gives. A number is a position in
/// [`Definitions::hypotheses`] or [`Definitions::parts`].
#[derive(Clone, Copy)]
pub(super) enum Axiom {
    /// `⊢ h`.
    Hypothesis(u32),
    /// `a * b ⊢ a`.
    Project(Variable, u32),
    /// `a, b ⊢ a * b`.
    Tuple(Variable),
    /// `a ⊢ a + b`.
    Inject(u32),
    /// `a + b ⊢ a, b`.
    Cases(Variable),
    /// `a -> b, a ⊢ b`.
    Apply(Variable),
    /// `b ⊢ a -> b`, or `⊢ a -> a`.
    Weaken(Variable),
    /// `⊢ a -> b, a`, classically.
    ExcludedMiddle(Variable),
}

#[derive(Clone, Copy)]
pub(super) enum Justification {
    Axiom(Axiom),
    /// Unit propagation on the earlier clauses refutes its negation.
    Learnt,
    /// `Γ ⊢ a -> b`, from this clause `Γ, a ⊢ b`.
    Abstraction(Variable, ClauseId),
    /// It has been derived without the solver.
    Lemma(LemmaId),
}

/// Every clause that the solver has had, in order.
#[derive(Default)]
pub(super) struct Clauses {
    literals: Vec<Literal>,
    list: IndexVec<ClauseId, (Range<u32>, Justification)>,
}

impl Clauses {
    /// Adds a clause, with its literals sorted and each once.
    pub(super) fn push(&mut self, literals: &mut Vec<Literal>, why: Justification) -> ClauseId {
        literals.sort_unstable();
        literals.dedup();
        let start = self.literals.len() as u32;
        self.literals.extend_from_slice(literals);
        self.list.push((start..self.literals.len() as u32, why))
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn literals(&self, clause: ClauseId) -> &[Literal] {
        let range = &self.list[clause].0;
        &self.literals[range.start as usize..range.end as usize]
    }

    pub(super) fn justification(&self, clause: ClauseId) -> Justification {
        self.list[clause].1
    }
}

impl Definitions<'_> {
    /// Gives `add` the axioms that each formula's polarity calls for (Plaisted and Greenbaum 1986).
    /// Only the introduction of arrows is missing: that is no clause, and is left to the search.
    pub(super) fn axioms(
        &self,
        mut add: impl FnMut(&mut dyn Iterator<Item = Literal>, Axiom) -> Budgeted<()>,
    ) -> Budgeted<()> {
        for (whole, definition) in self.variables.iter_enumerated() {
            let (holds, fails, polarity) = (whole.holds(), whole.fails(), definition.polarity);
            let mut add_short = |literals: &[_], axiom| add(&mut literals.iter().copied(), axiom);
            match definition.connective.clone() {
                Connective::Atom => {}
                Connective::Arrow(from, to) if from == to => {
                    add_short(&[holds], Axiom::Weaken(whole))?;
                }
                Connective::Arrow(from, to) => {
                    if polarity.is_assumed {
                        add_short(&[fails, from.fails(), to.holds()], Axiom::Apply(whole))?;
                    }
                    if polarity.is_proved {
                        add_short(&[to.fails(), holds], Axiom::Weaken(whole))?;
                        let excluded_middle = [self.classical().fails(), from.holds(), holds];
                        add_short(&excluded_middle, Axiom::ExcludedMiddle(whole))?;
                    }
                }
                Connective::All(parts) => {
                    for part in parts.clone().filter(|_| polarity.is_assumed) {
                        let projection = Axiom::Project(whole, part as u32);
                        add_short(&[fails, self.parts[part].holds()], projection)?;
                    }
                    if polarity.is_proved {
                        let parts = self.parts[parts].iter().map(|part| part.fails());
                        add(&mut parts.chain([holds]), Axiom::Tuple(whole))?;
                    }
                }
                Connective::Any(parts) => {
                    for part in parts.clone().filter(|_| polarity.is_proved) {
                        add_short(&[self.parts[part].fails(), holds], Axiom::Inject(part as u32))?;
                    }
                    if polarity.is_assumed {
                        let parts = self.parts[parts].iter().map(|part| part.holds());
                        add(&mut parts.chain([fails]), Axiom::Cases(whole))?;
                    }
                }
            }
        }
        for (position, hypothesis) in (0..).zip(&self.hypotheses) {
            add(&mut [hypothesis.holds()].into_iter(), Axiom::Hypothesis(position))?;
        }
        Ok(())
    }
}
