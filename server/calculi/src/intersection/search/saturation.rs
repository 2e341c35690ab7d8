//! Bottom-up saturation with an antichain, as in emptiness checks for tree automata. It covers the
//! heads whose arguments are atoms.
//!
//! There a term is known by its *signature*: the atoms that it has in each row. Starting from the
//! variables, heads are applied to the signatures found, and only the maximal ones are kept.
//!
//! ```text
//! row 1   z : a,  s : (a -> b) & (b -> a)  |- ? : b        z is (a, c), s z is (b, d), and s (s z)
//! row 2   z : c,  s : (c -> d) & (d -> c)  |- ? : c        is (a, c) again: (b, c) never comes
//! ```
//!
//! Rows never multiply, however many spines each has, and that is where backward search is weakest.

use std::collections::BTreeMap;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::ids::{ColumnId, SignatureId, SolutionId};
use super::interner::SliceInterner;
use super::portfolio::{Failure, StrategyResult};
use super::solutions::Solutions;
use super::space::{NO_BINDERS, Premise, SearchSpace, Subgoal};
#[cfg(test)]
use crate::intersection::planted::PlantedFault;
use crate::intersection::types::{Set, Ty, View};
use crate::{Budgeted, MemoryReservation};

/// A position in a signature: an atom in a row.
type Bit = u32;

/// One path of a head's type in one row.
struct HornClause {
    row: u32,
    /// The atoms that each argument must have.
    domains: Vec<Vec<Bit>>,
    results: Vec<Bit>,
}

/// A head with so many arguments. Its clauses are in order of rows.
struct Operator {
    head: ColumnId,
    arity: usize,
    clauses: Vec<HornClause>,
}

/// The first term found with a signature.
struct Witness {
    /// Whether no signature includes its own.
    is_maximal: bool,
    head: ColumnId,
    arguments: Vec<SignatureId>,
}

fn has(signature: &[u64], bit: Bit) -> bool {
    signature[bit as usize / 64] >> (bit % 64) & 1 == 1
}

fn includes(whole: &[u64], part: &[u64]) -> bool {
    whole.iter().zip(part).all(|(whole, part)| part & !whole == 0)
}

#[derive(Default)]
struct Bits(FxHashMap<(u32, Ty), Bit>);

impl Bits {
    fn of(&mut self, row: u32, atoms: &[Ty]) -> Vec<Bit> {
        let mut bit = |atom| {
            let next = self.0.len() as Bit;
            *self.0.entry((row, atom)).or_insert(next)
        };
        atoms.iter().map(|atom| bit(*atom)).collect()
    }
}

/// Abstains if it finds nothing and had to leave out a head that takes a function.
pub(super) fn saturate(space: &mut SearchSpace<'_, '_>) -> Budgeted<StrategyResult> {
    let subgoals: Vec<Subgoal> = space.subgoals_of(space.root.goal).cloned().collect();
    if subgoals.iter().any(|subgoal| !space.cx.types.is_atom(subgoal.targets.least())) {
        return Ok(StrategyResult::Abstained);
    }
    let (memory, mut bits) = (MemoryReservation::new(space.cx.types.budget), Bits::default());
    let (operators, is_whole) = operators(space, &subgoals[0], &mut bits, &memory)?;
    let goal = subgoals.iter().map(|subgoal| bits.of(subgoal.row, &subgoal.targets)).collect();
    // An argument may have no type but `Top` in some rows.
    let rows = if space.bottom.is_some() { 1 } else { space.columns.rows(subgoals[0].layout) };
    let words = bits.0.len().div_ceil(64);
    let mut antichain = Antichain {
        goal,
        rows,
        words,
        signatures: SliceInterner::default(),
        found: IndexVec::new(),
        maximal: BTreeMap::new(),
        solution: None,
        memory,
    };
    antichain.saturate(&operators)?;
    let Some(solution) = antichain.solution else {
        #[cfg(test)]
        let is_whole = is_whole || PlantedFault::SaturationNeverAbstains.is_on();
        let empty = StrategyResult::Empty(Failure::Unrecorded);
        return Ok(if is_whole { empty } else { StrategyResult::Abstained });
    };
    // Only the binders of a premise matter to a solution.
    let premise = Premise { binders: NO_BINDERS, ..space.root };
    let (mut solutions, mut made) =
        (Solutions::default(), IndexVec::<SignatureId, SolutionId>::new());
    for found in &antichain.found[..=solution] {
        let arguments = found.arguments.iter().map(|argument| (premise, made[*argument]));
        made.push(solutions.apply(found.head, arguments, space)?);
    }
    solutions.term(made[solution], space).map(StrategyResult::Solved)
}

/// The operators over the rows of `subgoal`, and whether they stand for every path of the context.
fn operators(
    space: &mut SearchSpace<'_, '_>,
    subgoal: &Subgoal,
    bits: &mut Bits,
    memory: &MemoryReservation<'_>,
) -> Budgeted<(Vec<Operator>, bool)> {
    let (types, mut operators, mut is_whole) = (&mut space.cx.types, Vec::new(), true);
    // `Bot` comes first, so that it is the argument wherever any would do.
    let others = space.given.indices().filter(|head| Some(*head) != space.bottom);
    for head in space.bottom.into_iter().chain(others) {
        let mut by_arity: BTreeMap<usize, Vec<HornClause>> = BTreeMap::new();
        for row in 0..space.columns.rows(subgoal.layout) as u32 {
            'paths: for &path in
                types.paths(space.columns.type_in(head, subgoal.layout, row))?.iter()
            {
                let (mut rest, mut domains) = (path, Vec::new());
                loop {
                    let (from, to) = match types.view(rest) {
                        View::Arrow(from, to) => (from, to),
                        View::Atom | View::Constructor => break,
                        View::Meet | View::Top => unreachable!("a path ends in an atom"),
                    };
                    let atoms = match types.is_trivial(from) {
                        true => Set::new(Vec::new()),
                        false => types.conjuncts(from),
                    };
                    memory.charge(2 + atoms.len(), 48 + 4 * atoms.len())?;
                    if !atoms.iter().all(|atom| types.is_atom(*atom)) {
                        is_whole = false;
                        continue 'paths;
                    }
                    domains.push(bits.of(row, &atoms));
                    rest = to;
                }
                let results = bits.of(row, &types.above(rest)?);
                memory.charge(4, 128 + 4 * results.len())?;
                by_arity.entry(domains.len()).or_default().push(HornClause {
                    row,
                    domains,
                    results,
                });
            }
        }
        operators.extend(by_arity.into_iter().map(|(arity, clauses)| Operator {
            head,
            arity,
            clauses,
        }));
    }
    Ok((operators, is_whole))
}

struct Antichain<'a> {
    /// For each subgoal, the atoms that would meet it.
    goal: Vec<Vec<Bit>>,
    /// The rows in which a term must have a type to be of use.
    rows: usize,
    words: usize,
    signatures: SliceInterner<SignatureId, u64>,
    found: IndexVec<SignatureId, Witness>,
    /// The antichain, by number of atoms: only signatures that differ in that need comparing.
    maximal: BTreeMap<u32, Vec<SignatureId>>,
    solution: Option<SignatureId>,
    memory: MemoryReservation<'a>,
}

/// The arguments on offer in a round: tuples of older signatures and the newest, which must occur.
struct Round<'r> {
    operator: &'r Operator,
    older: &'r [SignatureId],
    newest: Option<SignatureId>,
}

impl Antichain<'_> {
    fn saturate(&mut self, operators: &[Operator]) -> Budgeted<()> {
        let (mut older, mut newest) = (Vec::new(), None);
        loop {
            for operator in operators.iter().filter(|it| (it.arity == 0) == newest.is_none()) {
                self.memory.charge(1 + operator.clauses.len() / 16, 0)?;
                let clauses: Vec<_> = operator.clauses.iter().collect();
                self.apply(&Round { operator, older: &older, newest }, &clauses, &mut Vec::new())?;
            }
            self.memory.charge(1, 0)?;
            older.extend(newest);
            let next = newest.map_or(0, |done: SignatureId| done.index() + 1);
            newest = (next..self.found.len())
                .map(SignatureId::new)
                .find(|at| self.found[*at].is_maximal);
            if newest.is_none() || self.solution.is_some() {
                return Ok(());
            }
        }
    }

    /// Extends `arguments`, which the `alive` clauses take, in every way that leaves no row without one.
    fn apply(
        &mut self,
        round: &Round<'_>,
        alive: &[&HornClause],
        arguments: &mut Vec<SignatureId>,
    ) -> Budgeted<()> {
        let rows = alive.chunk_by(|one, other| one.row == other.row).count();
        if rows < self.rows || self.solution.is_some() {
            return Ok(());
        }
        let position = arguments.len();
        if position == round.operator.arity {
            return self.add(round.operator.head, alive, arguments);
        }
        let is_forced = position + 1 == round.operator.arity
            && !arguments.iter().any(|at| Some(*at) == round.newest);
        let older = if is_forced { &[] } else { round.older };
        self.memory.charge(older.len() / 16, 0)?;
        for &next in older.iter().chain(&round.newest) {
            if !self.found[next].is_maximal {
                continue;
            }
            self.memory.charge(2 + alive.len() / 4, 0)?;
            let signature = self.signatures.get(next);
            let takes = |clause: &&HornClause| {
                clause.domains[position].iter().all(|bit| has(signature, *bit))
            };
            let alive: Vec<_> = alive.iter().copied().filter(takes).collect();
            arguments.push(next);
            crate::grow(|| self.apply(round, &alive, arguments))?;
            arguments.pop();
        }
        Ok(())
    }

    fn add(
        &mut self,
        head: ColumnId,
        clauses: &[&HornClause],
        arguments: &[SignatureId],
    ) -> Budgeted<()> {
        self.memory.charge(2 + clauses.len() / 4, 0)?;
        let mut signature = vec![0; self.words];
        for bit in clauses.iter().flat_map(|clause| &clause.results) {
            signature[*bit as usize / 64] |= 1 << (bit % 64);
        }
        let id = self.signatures.intern(&signature, &self.memory)?;
        if id < self.found.next_idx() {
            return Ok(());
        }
        let size = signature.iter().map(|word| word.count_ones()).sum();
        let others: usize = self
            .maximal
            .iter()
            .filter(|(other, _)| **other != size)
            .map(|(_, all)| 1 + all.len())
            .sum();
        self.memory.charge(3 + (self.goal.len() + others) / 8, 96 + 8 * arguments.len())?;
        let mut larger = self.maximal.range(size + 1..).flat_map(|(_, all)| all);
        let is_maximal = !larger.any(|other| includes(self.signatures.get(*other), &signature));
        self.found.push(Witness { is_maximal, head, arguments: arguments.to_vec() });
        if !is_maximal {
            return Ok(());
        }
        for (_, smaller) in self.maximal.range_mut(..size) {
            let is_included =
                |other: &mut SignatureId| includes(&signature, self.signatures.get(*other));
            smaller
                .extract_if(.., is_included)
                .for_each(|other| self.found[other].is_maximal = false);
        }
        self.maximal.entry(size).or_default().push(id);
        if self.goal.iter().all(|subgoal| subgoal.iter().any(|bit| has(&signature, *bit))) {
            self.solution = Some(id);
        }
        Ok(())
    }
}
