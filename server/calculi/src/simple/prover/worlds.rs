//! Builds a countermodel world by world, each from a model of the clauses, or learns why there is none.
//!
//! This is the loop of Claessen and Rosén (2015) and Fiorentini (2021). If a world makes `a -> b` and
//! `a` false, it needs a successor that keeps what is true, and has `a` without `b`. If the solver
//! refutes that, from the truths `Γ`, then `Γ ⊢ a -> b` is a new clause, and the world is sought again.
//!
//! Three things keep the worlds few. Only the values that the goal's failure depends on count, as in a
//! tableau. A finished world is used again wherever it fits. And a world that has to refute only `Void`
//! may be classical, by Glivenko's theorem, so it needs no successors.

use fixedbitset::FixedBitSet;

use super::clauses::{ClauseId, Justification, Literal};
use super::definitions::{Connective, Definitions, Variable};
use super::oracle::{Oracle, Stop};
#[cfg(test)]
use super::planted::PlantedFault;
use super::sequent::Node;
use super::sweeping::Conjecture;
use crate::simple::{KripkeModel, World};
use crate::{Budgeted, MemoryReservation};

/// So many of the latest worlds are tried before a new one is sought.
const REUSABLE_WORLDS: usize = 256;

pub(super) struct WorldSearch<'d> {
    definitions: &'d Definitions<'d>,
    pub(super) oracle: Oracle<'d>,
    /// Each after its successors.
    worlds: Vec<FinishedWorld>,
    /// The domains that the worlds under construction have assumed. They rule out a loop.
    domains: Vec<Variable>,
    memory: MemoryReservation<'d>,
}

struct FinishedWorld {
    /// The formulas that it really forces, whatever the solver's model said.
    forced: FixedBitSet,
    successors: Vec<usize>,
}

/// What a world needs of its successors.
#[derive(Default)]
struct Demands {
    /// All must force these atoms and arrows.
    kept: Vec<Variable>,
    /// For each of these arrows, one must not.
    refuted: Vec<Variable>,
}

/// The position of a finished world, or the clause that says that there is none.
pub(super) type Outcome = Result<usize, ClauseId>;

impl<'d> WorldSearch<'d> {
    pub(super) fn new(definitions: &'d Definitions<'d>) -> Budgeted<Self> {
        let memory = MemoryReservation::new(definitions.sequent.budget);
        let oracle = Oracle::new(definitions)?;
        Ok(Self { definitions, oracle, worlds: Vec::new(), domains: Vec::new(), memory })
    }

    /// Seeks a world that forces the hypotheses and not the goal, if asked one without successors.
    pub(super) fn refute_goal(&mut self, is_classical: bool) -> Result<Outcome, Stop> {
        let Definitions { hypotheses, goal, .. } = self.definitions;
        self.domains.clear();
        self.seek(hypotheses, 0, *goal, is_classical)
    }

    /// Gives the solver a clause for the conjecture, if it holds.
    pub(super) fn test(
        &mut self,
        Conjecture { premise, conclusion }: Conjecture,
    ) -> Result<(), Stop> {
        self.domains = Vec::from_iter(premise);
        if self.reusable_world(&self.domains, conclusion)?.is_none()
            && let Err(clause) = self.refute(&self.definitions.hypotheses, 0, conclusion)?
        {
            let solver = &mut self.oracle.solver;
            solver.add(&mut solver.clauses().literals(clause).to_vec(), Justification::Learnt)?;
        }
        Ok(())
    }

    /// Like [`Self::seek`], but for `a -> b -> c` it seeks a world with `a` and `b` and without `c`.
    fn refute(&mut self, kept: &[Variable], new: usize, target: Variable) -> Result<Outcome, Stop> {
        let (definitions, budget) = (self.definitions, self.definitions.sequent.budget);
        budget.spend((self.domains.len() - new) / 32)?;
        let (from, to) = match definitions.variables[target].connective {
            Connective::Arrow(from, to) if from != to && !self.domains[new..].contains(&to) => {
                (from, to)
            }
            _ => return self.seek(kept, new, target, false),
        };
        self.domains.push(from);
        let outcome = budget.descend(|| self.refute(kept, new, to))?;
        self.domains.pop();
        let Err(premise) = outcome else { return Ok(outcome) };
        let discharged = [from.fails(), to.holds(), definitions.classical().fails()];
        let mut clause = self.oracle.solver.clauses().literals(premise).to_vec();
        clause.retain(|literal| !discharged.contains(literal));
        #[cfg(test)]
        if PlantedFault::AbstractionDropsPremise.is_on() {
            clause.pop();
        }
        clause.push(target.holds());
        Ok(Err(self.oracle.solver.add(&mut clause, Justification::Abstraction(target, premise))?))
    }

    /// Seeks a world that forces `kept` and the domains from position `new` on, and not `target`.
    fn seek(
        &mut self,
        kept: &[Variable],
        new: usize,
        target: Variable,
        is_classical: bool,
    ) -> Result<Outcome, Stop> {
        let (definitions, budget) = (self.definitions, self.definitions.sequent.budget);
        let is_classical = is_classical || target == Definitions::VOID;
        #[cfg(test)]
        let is_classical = is_classical || PlantedFault::ExcludedMiddleEverywhere.is_on();
        // The solver blames early assumptions rather than what follows from them. So the target and
        // the new domains, which a learnt clause will be rid of, come first.
        let (old_domains, new_domains) = self.domains.split_at(new);
        let mut assumptions = Vec::from_iter(is_classical.then(|| definitions.classical().holds()));
        assumptions.push(target.fails());
        assumptions.extend(new_domains.iter().chain(kept).map(|truth| truth.holds()));
        let required = usize::from(is_classical)..assumptions.len();
        assumptions.extend(old_domains.iter().map(|domain| domain.holds()));
        let memory = MemoryReservation::new(budget);
        memory.charge(0, 16 * assumptions.len())?;
        loop {
            if let Some(clause) = self.oracle.refute(&assumptions)? {
                return Ok(Err(clause));
            }
            let demands = self.demands(assumptions[required.clone()].to_vec())?;
            if let Some(successors) = self.successors(&demands)? {
                return Ok(Ok(self.finish(&demands.kept, successors)?));
            }
        }
    }

    /// Follows the `pending` values of the solver's model down to the atoms and arrows that they rest on.
    fn demands(&self, mut pending: Vec<Literal>) -> Budgeted<Demands> {
        let Definitions { variables, parts, sequent, .. } = self.definitions;
        let is_true = |variable| self.oracle.solver.is_true(variable);
        let is_atom = |it: Variable| matches!(variables[it].connective, Connective::Atom);
        let mut is_needed = FixedBitSet::with_capacity(variables.len());
        let (mut demands, mut work) = (Demands::default(), 0);
        pending[1..].reverse();
        while let Some(literal) = pending.pop() {
            let (whole, value) = (literal.variable(), literal.is_positive());
            work += 1;
            if is_needed.put(whole.index()) {
                continue;
            }
            let is_free = |it: Variable| is_needed[it.index()] || (is_atom(it) && !is_true(it));
            match (&variables[whole].connective, value) {
                (Connective::Atom, true) => demands.kept.push(whole),
                (Connective::Atom, false) => {}
                (Connective::All(range), true) | (Connective::Any(range), false) => {
                    let parts = parts[range.clone()].iter().rev();
                    pending.extend(parts.map(|&part| Literal::new(part, value)));
                }
                (Connective::All(range), false) | (Connective::Any(range), true) => {
                    let parts = parts[range.clone()].iter().inspect(|_| work += 1);
                    let mut witness = None;
                    for &part in parts.filter(|&&part| is_true(part) == value) {
                        if is_free(part) {
                            witness = Some(part);
                            break;
                        }
                        witness = witness.or(Some(part));
                    }
                    pending.extend(witness.map(|part| Literal::new(part, value)));
                }
                (&Connective::Arrow(from, to), true) if from == to => {}
                (&Connective::Arrow(from, to), true) => {
                    if is_true(to) && (is_true(from) || is_free(to) || !is_free(from)) {
                        pending.push(to.holds());
                    } else {
                        demands.kept.push(whole);
                        pending.push(from.fails());
                    }
                }
                (&Connective::Arrow(from, to), false) if is_true(from) => {
                    pending.extend([from.holds(), to.fails()]);
                }
                (Connective::Arrow(..), false) => demands.refuted.push(whole),
            }
        }
        #[cfg(test)]
        demands.kept.retain(|&it| is_atom(it) || !PlantedFault::ArrowsDoNotPersist.is_on());
        sequent.budget.spend(4 + work / 5)?;
        Ok(demands)
    }

    /// Worlds that meet the demands, or `None` if a clause has been learnt that rules them out.
    fn successors(&mut self, demands: &Demands) -> Result<Option<Vec<usize>>, Stop> {
        let mut successors = Vec::new();
        for &arrow in &demands.refuted {
            self.definitions.sequent.budget.spend(1 + successors.len() / 16)?;
            if successors.iter().any(|&it: &usize| !self.worlds[it].forced[arrow.index()]) {
                continue;
            }
            let outcome = match self.reusable_world(&demands.kept, arrow)? {
                Some(world) => Ok(world),
                None => self.refute(&demands.kept, self.domains.len(), arrow)?,
            };
            let Ok(world) = outcome else { return Ok(None) };
            successors.push(world);
        }
        Ok(Some(successors))
    }

    fn reusable_world(&self, kept: &[Variable], refuted: Variable) -> Budgeted<Option<usize>> {
        #[cfg(test)]
        let kept = if PlantedFault::ReuseIgnoresTruths.is_on() { &[] } else { kept };
        let mut work = 0;
        let found = (0..self.worlds.len()).rev().take(REUSABLE_WORLDS).find(|&world| {
            let mut forces = |formula: &Variable| {
                work += 1;
                self.worlds[world].forced[formula.index()]
            };
            !forces(&refuted) && kept.iter().all(forces)
        });
        self.definitions.sequent.budget.spend(work / 20)?;
        Ok(found)
    }

    /// Adds the world below `successors` in which just the atoms among `kept` are true.
    fn finish(&mut self, kept: &[Variable], successors: Vec<usize>) -> Budgeted<usize> {
        let Definitions { variables, parts, .. } = self.definitions;
        let steps = 4 + variables.len() * (3 + successors.len()) / 32 + parts.len() / 40;
        self.memory.charge(steps, 96 + variables.len() / 8 + 8 * successors.len())?;
        let mut forced = FixedBitSet::with_capacity(variables.len());
        forced.extend(kept.iter().map(|variable| variable.index()));
        for (variable, definition) in variables.iter().enumerate() {
            let is_forced = |part: &Variable| forced[part.index()];
            let holds = match &definition.connective {
                Connective::Atom => continue,
                Connective::All(range) => parts[range.clone()].iter().all(is_forced),
                Connective::Any(range) => parts[range.clone()].iter().any(is_forced),
                Connective::Arrow(from, to) => {
                    (!is_forced(from) || is_forced(to))
                        && successors.iter().all(|&above| self.worlds[above].forced[variable])
                }
            };
            forced.set(variable, holds);
        }
        self.worlds.push(FinishedWorld { forced, successors });
        Ok(self.worlds.len() - 1)
    }

    /// The model above a finished world.
    pub(super) fn model(&self, root: usize) -> Budgeted<KripkeModel> {
        let Definitions { variables, sequent, .. } = self.definitions;
        let mut is_reached = FixedBitSet::with_capacity(root + 1);
        is_reached.insert(root);
        let mut worlds = vec![World::default(); root + 1];
        for (position, world) in self.worlds[..=root].iter().enumerate().rev() {
            if !is_reached[position] {
                continue;
            }
            is_reached.extend(world.successors.iter().copied());
            let name = |it| match sequent.nodes[variables[Variable::new(it)].formula] {
                Node::Atom(atom) => Some(sequent.atoms[atom as usize].clone()),
                _ => None,
            };
            let atoms: Vec<_> = world.forced.ones().filter_map(name).collect();
            sequent.budget.spend(2 + variables.len() / 16)?;
            sequent.budget.reserve(size_of_val(&atoms[..]))?;
            let successors = world.successors.iter().map(|above| root - above).collect();
            worlds[root - position] = World { atoms, successors };
        }
        Ok(KripkeModel::generated_by(KripkeModel::ROOT, worlds))
    }
}
