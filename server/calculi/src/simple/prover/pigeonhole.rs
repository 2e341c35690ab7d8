//! Recognises a contradiction that is a matter of counting.
//!
//! Resolution needs exponentially many steps to see that n + 1 pigeons don't fit into n holes (Haken
//! 1985), and `simple` can't use a lemma again with its atoms permuted. So the pattern is looked for,
//! as in cardinality detection (Biere, Le Berre, Lonca and Manthey 2014):
//!
//! - a *pigeon* is a sum that must hold, and its *seats* are the cases that are still open;
//! - a *hole* is a set of seats, any two of which unit propagation refutes.
//!
//! If no matching gives each pigeon a hole, then by Hall's theorem some pigeons have too few holes
//! between them. `counting` makes a term of cubic size from those.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Axiom, Literal};
use super::definitions::Variable;
use super::propagation::{Chain, Derivation, LemmaId, Propagator};
use crate::{Budget, Budgeted, MemoryReservation};

/// Pigeons with one hole too few.
pub(super) struct Pigeonhole {
    pub(super) pigeons: Vec<Pigeon>,
    /// The seats of each hole, by pigeon. No pigeon has two in one hole.
    pub(super) holes: Vec<Vec<Seat>>,
}

pub(super) struct Pigeon {
    /// In the order of their holes.
    pub(super) seats: Vec<Variable>,
    /// Refutes that all its seats are false.
    pub(super) needs_seat: Chain,
}

pub(super) struct Seat {
    pub(super) pigeon: usize,
    pub(super) variable: Variable,
    /// For each later seat of the hole, the refutation that both are true.
    pub(super) clashes: Vec<Chain>,
}

impl Pigeonhole {
    pub(super) fn chains(&self) -> impl Iterator<Item = &Chain> {
        let clashes = self.holes.iter().flatten().flat_map(|seat| &seat.clashes);
        self.pigeons.iter().map(|pigeon| &pigeon.needs_seat).chain(clashes)
    }
}

/// A sum that may become a pigeon.
#[derive(Clone)]
struct Candidate {
    cases: LemmaId,
    seats: Vec<Variable>,
}

/// For each case of a candidate, those that it excludes or that exclude it, in order.
type Rivals = FxHashMap<Variable, Vec<Variable>>;

impl Propagator<'_> {
    /// A lemma that refutes some of the assumptions by counting, if one is found within `steps`.
    pub(super) fn refute_by_counting(
        &mut self,
        assumptions: &[Literal],
        steps: u64,
    ) -> Budgeted<Option<LemmaId>> {
        let (start, budget) = (self.assigned().len(), self.budget);
        if self.is_contradictory() || assumptions.iter().any(|&it| self.is_true(!it)) {
            return Ok(None);
        }
        let found = budget.attempt(steps, || match self.assume(assumptions.iter().copied())? {
            Some(_) => Ok(None),
            None => self.pigeonhole(),
        });
        self.backtrack(start);
        let Some(pigeonhole) = found?.flatten() else { return Ok(None) };
        let mut used = FxHashSet::<Literal>::default();
        for lemma in pigeonhole.chains().flat_map(Chain::lemmas) {
            budget.spend(1 + self.literals(lemma).len() / 4)?;
            used.extend(self.literals(lemma));
        }
        let clause = assumptions.iter().map(|&it| !it).filter(|literal| used.remove(literal));
        self.push(&clause.collect::<Vec<_>>(), Derivation::Counting(pigeonhole)).map(Some)
    }

    /// Sums may share a case because two seats go by one name. Or some say that each hole is full, and
    /// are better left out. So if they do share, both readings are tried.
    fn pigeonhole(&mut self) -> Budgeted<Option<Pigeonhole>> {
        let all = self.candidates()?;
        let rivals = self.rivals(&all)?;
        let (mut disjoint, mut taken) = (all.clone(), FxHashSet::<Variable>::default());
        disjoint.retain(|Candidate { seats, .. }| {
            let is_new = !seats.iter().any(|seat| taken.contains(seat));
            taken.extend(seats.iter().filter(|_| is_new));
            is_new
        });
        for candidates in
            [&disjoint, &all].into_iter().skip(usize::from(disjoint.len() == all.len()))
        {
            let holes = group_into_holes(candidates, &rivals, self.budget)?;
            if let Some(crowded) = hall_violator(&holes, self.budget)? {
                let crowded = crowded.into_iter().map(|it| (&candidates[it], &holes[it][..]));
                return self.explain_pigeonhole(crowded).map(Some);
            }
        }
        Ok(None)
    }

    /// The sums that hold while none of their cases does yet. The widest come first, as a short one that
    /// shares a case with a pigeon is seldom a pigeon itself.
    fn candidates(&self) -> Budgeted<Vec<Candidate>> {
        let mut candidates = Vec::new();
        self.budget.spend(self.lemmas.len() / 8)?;
        for (cases, lemma) in self.lemmas.iter_enumerated() {
            let literals = self.literals(cases);
            if let Derivation::Axiom(Axiom::Cases(sum)) = lemma.derivation
                && self.is_true(sum.holds())
                && !literals.iter().any(|&literal| self.is_true(literal))
            {
                self.budget.spend(literals.len())?;
                let open = literals.iter().filter(|&&literal| !self.is_true(!literal));
                candidates.push(Candidate { cases, seats: open.map(|it| it.variable()).collect() });
            }
        }
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.seats.len()));
        Ok(candidates)
    }

    fn rivals(&mut self, candidates: &[Candidate]) -> Budgeted<Rivals> {
        let seats = candidates.iter().flat_map(|candidate| &candidate.seats);
        let mut rivals: Rivals = seats.map(|&seat| (seat, Vec::new())).collect();
        let memory = MemoryReservation::new(self.budget);
        for seat in rivals.keys().copied().collect::<BTreeSet<_>>() {
            let start = self.assigned().len();
            self.assume([seat.holds()])?;
            let excluded = self.assigned()[start..].iter().filter(|it| !it.is_positive());
            for rival in excluded.map(|literal| literal.variable()) {
                if let Some(others) = rivals.get_mut(&rival) {
                    memory.charge(1, 16)?;
                    others.push(seat);
                    rivals.entry(seat).or_default().push(rival);
                }
            }
            self.backtrack(start);
        }
        for others in rivals.values_mut() {
            others.sort_unstable();
            others.dedup();
        }
        Ok(rivals)
    }

    /// Finds the chains for some pigeons, each of which comes with the holes of its seats.
    fn explain_pigeonhole<'c>(
        &mut self,
        crowded: impl Iterator<Item = (&'c Candidate, &'c [usize])>,
    ) -> Budgeted<Pigeonhole> {
        let (mut pigeons, mut holes) = (Vec::new(), BTreeMap::<usize, Vec<Seat>>::new());
        for (pigeon, (Candidate { cases, seats }, numbers)) in crowded.enumerate() {
            let seats: BTreeMap<_, _> =
                numbers.iter().copied().zip(seats.iter().copied()).collect();
            let start = self.assigned().len();
            for (&hole, &variable) in &seats {
                holes.entry(hole).or_default().push(Seat { pigeon, variable, clashes: Vec::new() });
                self.assign(variable.fails(), None);
            }
            let seats = seats.into_values().collect();
            pigeons.push(Pigeon { needs_seat: self.explain(*cases)?, seats });
            self.backtrack(start);
        }
        for hole in holes.values_mut() {
            for first in 0..hole.len() {
                for second in first + 1..hole.len() {
                    let chain = self.refute([first, second].map(|it| hole[it].variable.holds()))?;
                    hole[first].clashes.push(chain);
                }
            }
        }
        Ok(Pigeonhole { pigeons, holes: holes.into_values().collect() })
    }
}

/// For each candidate, a number for the hole of each seat. Holes are cliques of rivals, grown greedily.
fn group_into_holes(
    candidates: &[Candidate],
    rivals: &Rivals,
    budget: &Budget,
) -> Budgeted<Vec<Vec<usize>>> {
    // The seats that each variable stands for and that have no hole yet, by candidate and position.
    let mut unplaced = FxHashMap::<Variable, Vec<(usize, usize)>>::default();
    let mut seeds = Vec::new();
    for (pigeon, candidate) in candidates.iter().enumerate() {
        for (position, &variable) in candidate.seats.iter().enumerate() {
            unplaced.entry(variable).or_default().push((pigeon, position));
            seeds.push(variable);
        }
    }
    // A variable that stands for several seats fits several holes, so the others go first.
    seeds.sort_by_key(|seed| unplaced[seed].len());
    let mut holes: Vec<_> = candidates.iter().map(|it| vec![0; it.seats.len()]).collect();
    for (number, seed) in seeds.into_iter().enumerate() {
        let seats_left = |variable: &Variable| unplaced.get(variable).map_or(0, Vec::len);
        if seats_left(&seed) == 0 {
            continue;
        }
        budget.spend(2 + rivals[&seed].len())?;
        let mut others = rivals[&seed].clone();
        others.sort_by_key(seats_left);
        let mut members: Vec<(usize, Variable)> = Vec::new();
        for variable in [seed].into_iter().chain(others) {
            let (Some(seats), rivals) = (unplaced.get_mut(&variable), &rivals[&variable]) else {
                continue;
            };
            budget.spend((1 + seats.len()) * members.len() / 4)?;
            let is_new = |seat: &(usize, _)| members.iter().all(|(pigeon, _)| *pigeon != seat.0);
            if let Some(chosen) = seats.iter().position(is_new)
                && members.iter().all(|(_, member)| rivals.binary_search(member).is_ok())
            {
                let (pigeon, position) = seats.remove(chosen);
                holes[pigeon][position] = number;
                members.push((pigeon, variable));
            }
        }
    }
    Ok(holes)
}

/// Some pigeons whose `choices` of holes are one fewer than they, unless each can have its own hole.
fn hall_violator(choices: &[Vec<usize>], budget: &Budget) -> Budgeted<Option<Vec<usize>>> {
    let mut matching = Matching { choices, owners: FxHashMap::default(), budget };
    for pigeon in 0..choices.len() {
        let mut visited = FxHashSet::default();
        if !matching.augment(pigeon, &mut visited)? {
            let owners = visited.iter().map(|hole| matching.owners[hole]);
            let mut crowded: Vec<_> = owners.chain([pigeon]).collect();
            crowded.sort_unstable();
            return Ok(Some(crowded));
        }
    }
    Ok(None)
}

struct Matching<'a> {
    choices: &'a [Vec<usize>],
    owners: FxHashMap<usize, usize>,
    budget: &'a Budget,
}

impl Matching<'_> {
    /// Gives the pigeon a hole that is not yet `visited`, moving others on if need be (Kuhn 1955).
    fn augment(&mut self, pigeon: usize, visited: &mut FxHashSet<usize>) -> Budgeted<bool> {
        let budget = self.budget;
        for &hole in &self.choices[pigeon] {
            budget.spend(1)?;
            let is_available = visited.insert(hole)
                && match self.owners.get(&hole).copied() {
                    Some(owner) => budget.descend(|| self.augment(owner, visited))?,
                    None => true,
                };
            if is_available {
                self.owners.insert(hole, pigeon);
                return Ok(true);
            }
        }
        Ok(false)
    }
}
