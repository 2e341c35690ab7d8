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
use super::propagation::Propagator;
use super::sequent::Node;
use super::solver::{Answer, Solver};
use crate::simple::{KripkeModel, World};
use crate::{Budgeted, MemoryReservation};

/// So many of the latest worlds are tried before a new one is sought.
const REUSABLE_WORLDS: usize = 256;
/// After how many conflicts in one call of the solver counting is tried, each time that it has failed.
const CONFLICTS_BEFORE_COUNTING: [u64; 3] = [30, 300, 3000];

pub(super) struct WorldSearch<'d> {
    definitions: &'d Definitions<'d>,
    solver: Solver<'d>,
    propagator: Option<Propagator<'d>>,
    /// How often counting has been tried in vain.
    failed_countings: usize,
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
        let solver = Solver::new(definitions)?;
        let (propagator, worlds, domains) = Default::default();
        Ok(Self { definitions, solver, propagator, failed_countings: 0, worlds, domains, memory })
    }

    /// Seeks a world that forces the hypotheses and not the goal, if asked one without successors.
    pub(super) fn refute_goal(&mut self, is_classical: bool) -> Budgeted<Outcome> {
        let Definitions { hypotheses, goal, .. } = self.definitions;
        self.domains.clear();
        self.seek(hypotheses, None, *goal, is_classical)
    }

    /// Seeks a world that forces `kept` and `domain`, and not `target`.
    fn seek(
        &mut self,
        kept: &[Variable],
        domain: Option<Variable>,
        target: Variable,
        is_classical: bool,
    ) -> Budgeted<Outcome> {
        let (definitions, budget) = (self.definitions, self.definitions.sequent.budget);
        let is_classical = is_classical || target == Definitions::VOID;
        let truths = || domain.iter().chain(kept).map(|truth| truth.holds());
        // The solver blames early assumptions rather than what follows from them. So the target and
        // the domain, which a learnt clause will be rid of, come first.
        let mut assumptions = vec![target.fails()];
        assumptions.extend(is_classical.then(|| definitions.classical().holds()));
        assumptions.extend(truths().chain(self.domains.iter().map(|domain| domain.holds())));
        let memory = MemoryReservation::new(budget);
        memory.charge(0, 16 * assumptions.len())?;
        loop {
            if let Some(clause) = self.refute(&assumptions)? {
                return Ok(Err(clause));
            }
            let demands = self.demands(truths().chain([target.fails()]).collect())?;
            self.domains.extend(domain);
            let successors = budget.descend(|| self.successors(&demands))?;
            self.domains.truncate(self.domains.len() - usize::from(domain.is_some()));
            if let Some(successors) = successors {
                return self.finish(&demands.kept, successors).map(Ok);
            }
        }
    }

    /// The clause that refutes the assumptions, unless the solver now has a model of them.
    fn refute(&mut self, assumptions: &[Literal]) -> Budgeted<Option<ClauseId>> {
        loop {
            let conflicts = CONFLICTS_BEFORE_COUNTING.get(self.failed_countings);
            match self.solver.solve(assumptions, conflicts.copied().unwrap_or(u64::MAX))? {
                Answer::Satisfiable => return Ok(None),
                Answer::Refuted(clause) => return Ok(Some(clause)),
                Answer::Undecided => {}
            }
            let steps = self.definitions.sequent.budget.left() / 8;
            let propagator = self.derivations()?;
            match propagator.refute_by_counting(assumptions, steps)? {
                Some(lemma) => {
                    let mut clause = propagator.literals(lemma).to_vec();
                    self.solver.add(&mut clause, Justification::Lemma(lemma))?;
                }
                None => self.failed_countings += 1,
            }
        }
    }

    /// How each clause so far follows. Most searches that end in a model never ask.
    pub(super) fn derivations(&mut self) -> Budgeted<&mut Propagator<'d>> {
        let propagator = self.propagator.take();
        let mut propagator = propagator.map_or_else(|| Propagator::new(self.definitions), Ok)?;
        propagator.catch_up(self.solver.clauses())?;
        Ok(self.propagator.insert(propagator))
    }

    /// Follows the `pending` values of the solver's model down to the atoms and arrows that they rest on.
    fn demands(&self, mut pending: Vec<Literal>) -> Budgeted<Demands> {
        let Definitions { variables, parts, sequent, .. } = self.definitions;
        let is_true = |variable| self.solver.is_true(variable);
        let is_atom = |it: Variable| matches!(variables[it].connective, Connective::Atom);
        let mut is_needed = FixedBitSet::with_capacity(variables.len());
        let (mut demands, mut work) = (Demands::default(), 0);
        pending.reverse();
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
        sequent.budget.spend(4 + work / 5)?;
        Ok(demands)
    }

    /// Worlds that meet the demands, or `None` if a clause has been learnt that rules them out.
    fn successors(&mut self, demands: &Demands) -> Budgeted<Option<Vec<usize>>> {
        let mut successors = Vec::new();
        for &arrow in &demands.refuted {
            let Connective::Arrow(from, to) = self.definitions.variables[arrow].connective else {
                unreachable!("only an arrow is refuted in a successor")
            };
            self.definitions.sequent.budget.spend(1 + successors.len() / 16)?;
            if successors.iter().any(|&it: &usize| !self.worlds[it].forced[arrow.index()]) {
                continue;
            }
            let outcome = match self.reusable_world(&demands.kept, arrow)? {
                Some(world) => Ok(world),
                None => self.seek(&demands.kept, Some(from), to, false)?,
            };
            match outcome {
                Ok(world) => successors.push(world),
                Err(premise) => {
                    let discharged =
                        [from.fails(), to.holds(), self.definitions.classical().fails()];
                    let mut clause = self.solver.clauses().literals(premise).to_vec();
                    clause.retain(|literal| !discharged.contains(literal));
                    clause.push(arrow.holds());
                    self.solver.add(&mut clause, Justification::Abstraction(arrow, premise))?;
                    return Ok(None);
                }
            }
        }
        Ok(Some(successors))
    }

    fn reusable_world(&self, kept: &[Variable], refuted: Variable) -> Budgeted<Option<usize>> {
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
        let steps = 4 + variables.len() * (1 + successors.len()) / 10 + parts.len() / 40;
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
