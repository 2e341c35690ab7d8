//! Forward saturation, for the part of the context whose arguments are atoms.
//!
//! There a term is known by its *signature*: the atoms that it has in each row. Starting from the
//! variables, heads are applied to the signatures found, and only the maximal ones are kept. Rows
//! never multiply, however many ways each has, and that is where the backward search is weakest.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::columns::Column;
use super::pool::Pool;
use super::proofs::{Proof, Proofs};
use super::rules::{NO_BINDERS, Need, Premise, Rules};
use super::turns::Verdict;
use crate::Budgeted;
use crate::MemoryReservation;
use crate::intersection::types::Ty;

/// A position in a signature: an atom in a row.
type Bit = u32;

/// One path of a head's type in one row.
struct Clause {
    row: u32,
    /// The atoms that each argument must have.
    domains: Vec<Vec<Bit>>,
    results: Vec<Bit>,
}

/// A head with so many arguments. Its clauses are in order of rows.
struct Operator {
    head: Column,
    arity: usize,
    clauses: Vec<Clause>,
}

/// The first term found with a signature.
struct Found {
    /// Whether no signature includes its own.
    is_maximal: bool,
    head: Column,
    arguments: Vec<usize>,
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
pub(super) fn saturate(rules: &mut Rules<'_, '_>) -> Budgeted<Verdict> {
    let needs: Vec<Need> = rules.needs_of(rules.root.goal).cloned().collect();
    if needs.iter().any(|need| !rules.cx.types.is_atom(need.targets[0])) {
        return Ok(Verdict::Abstained);
    }
    let (memory, mut bits) = (MemoryReservation::new(rules.cx.types.budget), Bits::default());
    let (operators, is_whole) = operators(rules, &needs[0], &mut bits, &memory)?;
    let goal = needs.iter().map(|need| bits.of(need.row, &need.targets)).collect();
    let (rows, words) = (rules.columns.rows(needs[0].layout), bits.0.len().div_ceil(64));
    let mut state = State {
        goal,
        rows,
        words,
        signatures: Pool::default(),
        found: Vec::new(),
        maximal: BTreeMap::new(),
        solution: None,
        memory,
    };
    state.saturate(&operators)?;
    let Some(solution) = state.solution else {
        return Ok(if is_whole { Verdict::Empty } else { Verdict::Abstained });
    };
    // Only the binders of a premise matter to a proof.
    let premise = Premise { binders: NO_BINDERS, ..rules.root };
    let (mut proofs, mut made) = (Proofs::default(), Vec::<Proof>::new());
    for found in &state.found[..=solution] {
        let arguments = found.arguments.iter().map(|argument| (premise, made[*argument]));
        made.push(proofs.apply(found.head, arguments, rules)?);
    }
    proofs.term(made[solution], rules).map(Verdict::Solved)
}

/// The operators over the rows of `need`, and whether they stand for every path of the context.
fn operators(
    rules: &mut Rules<'_, '_>,
    need: &Need,
    bits: &mut Bits,
    memory: &MemoryReservation<'_>,
) -> Budgeted<(Vec<Operator>, bool)> {
    let (types, mut operators, mut is_whole) = (&mut rules.cx.types, Vec::new(), true);
    for head in 0..rules.given.len() as Column {
        let mut by_arity: BTreeMap<usize, Vec<Clause>> = BTreeMap::new();
        for row in 0..rules.columns.rows(need.layout) as u32 {
            'paths: for &path in types.paths(rules.columns.type_in(head, need.layout, row))?.iter()
            {
                let (mut rest, mut domains) = (path, Vec::new());
                while let Some((from, to)) = types.sides(rest) {
                    let atoms = types.conjuncts(from);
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
                by_arity.entry(domains.len()).or_default().push(Clause { row, domains, results });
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

struct State<'a> {
    /// For each need, the atoms that would meet it.
    goal: Vec<Vec<Bit>>,
    rows: usize,
    words: usize,
    signatures: Pool<u64>,
    found: Vec<Found>,
    /// The antichain, by number of atoms: only signatures that differ in that need comparing.
    maximal: BTreeMap<u32, Vec<usize>>,
    solution: Option<usize>,
    memory: MemoryReservation<'a>,
}

/// The arguments on offer in a round: tuples of older signatures and the newest, which must occur.
struct Round<'r> {
    operator: &'r Operator,
    older: &'r [usize],
    newest: Option<usize>,
}

impl State<'_> {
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
            let next = newest.map_or(0, |done| done + 1);
            newest = (next..self.found.len()).find(|at| self.found[*at].is_maximal);
            if newest.is_none() || self.solution.is_some() {
                return Ok(());
            }
        }
    }

    /// Extends `arguments`, which the `alive` clauses take, in every way that leaves no row without one.
    fn apply(
        &mut self,
        round: &Round<'_>,
        alive: &[&Clause],
        arguments: &mut Vec<usize>,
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
            let signature = self.signatures.get(next as u32);
            let takes =
                |clause: &&Clause| clause.domains[position].iter().all(|bit| has(signature, *bit));
            let alive: Vec<_> = alive.iter().copied().filter(takes).collect();
            arguments.push(next);
            crate::grow(|| self.apply(round, &alive, arguments))?;
            arguments.pop();
        }
        Ok(())
    }

    fn add(&mut self, head: Column, clauses: &[&Clause], arguments: &[usize]) -> Budgeted<()> {
        self.memory.charge(2 + clauses.len() / 4, 0)?;
        let mut signature = vec![0; self.words];
        for bit in clauses.iter().flat_map(|clause| &clause.results) {
            signature[*bit as usize / 64] |= 1 << (bit % 64);
        }
        let id = self.signatures.intern(&signature, &self.memory)? as usize;
        if id < self.found.len() {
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
        let is_maximal =
            !larger.any(|other| includes(self.signatures.get(*other as u32), &signature));
        self.found.push(Found { is_maximal, head, arguments: arguments.to_vec() });
        if !is_maximal {
            return Ok(());
        }
        for (_, smaller) in self.maximal.range_mut(..size) {
            let is_included =
                |other: &mut usize| includes(&signature, self.signatures.get(*other as u32));
            smaller
                .extract_if(.., is_included)
                .for_each(|other| self.found[other].is_maximal = false);
        }
        self.maximal.entry(size).or_default().push(id);
        if self.goal.iter().all(|need| need.iter().any(|bit| has(&signature, *bit))) {
            self.solution = Some(id);
        }
        Ok(())
    }
}
