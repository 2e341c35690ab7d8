//! Proofs as numbered lines, and the kernel that has the last word on them.
//!
//! ```text
//! (1)  x : a |- x : a          Ax
//! (2)  |- \x. x : a -> a       ->I 1
//! ```
//!
//! A checker or a search writes the lines, and may be as clever as it likes. A [`Kernel`] then looks
//! at one line and its premises at a time. A line may be cited any number of times, so what a term
//! shares is proved and checked once.

use super::ids::id_types;
use crate::{Budget, Budgeted, Derivation};

/// The rules of a calculus, as an enum.
pub trait RuleName: Copy {
    /// The rule's name in its paper, such as `->I` or `SA-Arrow`.
    fn name(self) -> &'static str;

    /// Whether a printed tree shows a premise that this rule concludes. It doesn't if the paper has
    /// a side condition there, and the premise is only the kernel's evidence for it.
    fn is_shown(self) -> bool {
        true
    }
}

/// Checks single inferences against the rules of one calculus, and trusts nothing else.
pub trait Kernel {
    /// What a line says.
    type Judgement;
    /// What a line cites.
    type Rule: RuleName;
    /// What can be wrong with a line.
    type Flaw;

    /// Whether `conclusion` follows from `premises` by one use of `rule`.
    fn check_inference(
        &mut self,
        rule: Self::Rule,
        conclusion: &Self::Judgement,
        premises: &[&Self::Judgement],
    ) -> Budgeted<Result<(), Self::Flaw>>;
}

id_types! {
    /// The position of a line in its [`Proof`], from 0.
    pub struct LineId;
}

/// A judgement, and how it follows from earlier lines.
#[derive(Clone, Debug)]
pub struct Line<J, R> {
    /// The rule that concludes it.
    pub rule: R,
    /// What it says.
    pub conclusion: J,
    /// The rule's premises, in the paper's order.
    pub premises: Vec<LineId>,
}

/// A derivation whose judgements are `J` and whose rules are `R`. It proves its last line.
#[derive(Clone, Debug)]
pub struct Proof<J, R> {
    lines: Vec<Line<J, R>>,
}

impl<J, R> Default for Proof<J, R> {
    fn default() -> Self {
        Self { lines: Vec::new() }
    }
}

impl<J, R: RuleName> Proof<J, R> {
    /// Adds a line, at the cost of `budget`.
    ///
    /// # Panics
    ///
    /// If a premise is no earlier line. That is why no proof can be circular.
    pub fn push(
        &mut self,
        rule: R,
        conclusion: J,
        premises: Vec<LineId>,
        budget: &Budget,
    ) -> Budgeted<LineId> {
        let id = LineId::new(self.lines.len());
        assert!(premises.iter().all(|&premise| premise < id), "a line cites only earlier lines");
        budget.spend(1 + premises.len() / 4)?;
        budget.reserve(2 * size_of::<Line<J, R>>() + size_of_val(&*premises))?;
        self.lines.push(Line { rule, conclusion, premises });
        Ok(id)
    }

    /// Takes back every line but the first `len`, after an attempt that came to nothing.
    pub fn truncate(&mut self, len: usize) {
        self.lines.truncate(len);
    }

    /// The lines, each after its premises.
    pub fn lines(&self) -> &[Line<J, R>] {
        &self.lines
    }

    /// What is proved, unless there is no line.
    pub fn conclusion(&self) -> Option<&J> {
        self.lines.last().map(|line| &line.conclusion)
    }

    /// Has `kernel` check every line, and gives the first that it refuses.
    ///
    /// The caller must still see that [`Proof::conclusion`] is what was to be proved.
    pub fn replay<K: Kernel<Judgement = J, Rule = R>>(
        &self,
        kernel: &mut K,
    ) -> Budgeted<Result<(), (LineId, K::Flaw)>> {
        let mut premises = Vec::new();
        for (number, line) in self.lines.iter().enumerate() {
            premises.clear();
            premises.extend(line.premises.iter().map(|&premise| &self[premise].conclusion));
            if let Err(flaw) = kernel.check_inference(line.rule, &line.conclusion, &premises)? {
                return Ok(Err((LineId::new(number), flaw)));
            }
        }
        Ok(Ok(()))
    }

    /// The tree of the last line, to be shown: a line stands once for each time that it is cited.
    pub fn to_tree<K>(
        &self,
        budget: &Budget,
        show: &mut impl FnMut(&J) -> Budgeted<K>,
    ) -> Budgeted<Option<Derivation<K>>> {
        self.lines.last().map(|line| self.subtree(line, budget, show)).transpose()
    }

    fn subtree<K>(
        &self,
        line: &Line<J, R>,
        budget: &Budget,
        show: &mut impl FnMut(&J) -> Budgeted<K>,
    ) -> Budgeted<Derivation<K>> {
        budget.reserve(size_of::<Derivation<K>>())?;
        let conclusion = show(&line.conclusion)?;
        let subtree = |&premise| budget.descend(|| self.subtree(&self[premise], budget, show));
        let shown = line.premises.iter().filter(|&&premise| self[premise].rule.is_shown());
        let premises = shown.map(subtree).collect::<Budgeted<_>>()?;
        Ok(Derivation::new(line.rule.name(), conclusion, premises))
    }
}

impl<J, R> std::ops::Index<LineId> for Proof<J, R> {
    type Output = Line<J, R>;

    fn index(&self, id: LineId) -> &Line<J, R> {
        &self.lines[id.index()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rules for "is even": 0 is, and so is the sum of 2 and two numbers that are.
    #[derive(Clone, Copy, Debug)]
    enum Even {
        Zero,
        Sum,
    }

    impl RuleName for Even {
        fn name(self) -> &'static str {
            match self {
                Self::Zero => "Zero",
                Self::Sum => "Sum",
            }
        }
    }

    struct Counting(usize);

    impl Kernel for Counting {
        type Judgement = u64;
        type Rule = Even;
        type Flaw = ();

        fn check_inference(
            &mut self,
            rule: Even,
            &number: &u64,
            premises: &[&u64],
        ) -> Budgeted<Result<(), ()>> {
            self.0 += 1;
            Ok(match (rule, premises) {
                (Even::Zero, []) if number == 0 => Ok(()),
                (Even::Sum, &[left, right]) if number == left + right + 2 => Ok(()),
                _ => Err(()),
            })
        }
    }

    fn doubling(levels: usize, budget: &Budget) -> Proof<u64, Even> {
        let mut proof = Proof::default();
        let mut last = proof.push(Even::Zero, 0, Vec::new(), budget).unwrap();
        for _ in 0..levels {
            let number = 2 * proof[last].conclusion + 2;
            last = proof.push(Even::Sum, number, vec![last, last], budget).unwrap();
        }
        proof
    }

    #[test]
    fn a_shared_line_is_checked_once_and_a_faulty_one_is_named() {
        let (budget, mut kernel) = (Budget::default(), Counting(0));
        let mut proof = doubling(50, &budget);
        assert_eq!((proof.replay(&mut kernel), kernel.0), (Ok(Ok(())), 51));
        let faulty = proof.push(Even::Zero, 1, Vec::new(), &budget).unwrap();
        assert_eq!(proof.replay(&mut kernel), Ok(Err((faulty, ()))));
    }

    #[test]
    fn the_tree_repeats_shared_lines_as_far_as_the_budget_allows() {
        let budget = Budget::new(10_000);
        let tree = doubling(2, &budget).to_tree(&budget, &mut |&number| Ok(number));
        let tree = tree.unwrap().unwrap();
        assert_eq!((tree.rule, tree.conclusion, tree.premises[1].premises.len()), ("Sum", 6, 2));
        assert!(doubling(50, &budget).to_tree(&budget, &mut |&number| Ok(number)).is_err());
    }
}
