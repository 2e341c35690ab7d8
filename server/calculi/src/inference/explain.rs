//! Why a term has no type: a minimal set of its constraints that clash, in the order of the flow.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Atom;
use super::constraint::{Cause, Constraint, Mentions, Relation};
use super::error::{Fault, Link, Role, TypeError};
use super::export::{Exporter, Variables};
use super::generator::{Generator, Halt, Requirement};
use super::judge::Judged;
use super::solve::{Expand, Flat, Misshapen, Occurrences, Polarity, Problem};
use super::store::{Copies, Node, Ty};
use crate::{Budgeted, Name};

/// The most steps that finding the chain may take. The verdict stands without it.
const ALLOWANCE: u64 = 6_000_000;

impl<'a> Generator<'a> {
    pub(super) fn verdict<T>(&self, outcome: Result<T, Halt>) -> Judged<T> {
        Ok(Err(match outcome {
            Ok(result) => return Ok(Ok(result)),
            Err(Halt::GaveUp(reason)) => return Err(reason),
            Err(Halt::Unknown(step, name)) => {
                let chain = vec![Link { mark: self.steps[step].mark, roles: Vec::new() }];
                TypeError { fault: Fault::Unknown(name), chain }
            }
            Err(Halt::Unsolvable) => {
                let budget = self.context.budget;
                let share = || ALLOWANCE.min(budget.left() / 2);
                if let Some(error) = budget.attempt(share(), || self.explain())? {
                    return Ok(Err(error));
                }
                let flow = budget.attempt(share(), || self.wrong_flow(&self.requirements))?;
                flow.flatten().map_or(Fault::Unexplained, |atoms| self.flow(atoms)).into()
            }
        }))
    }

    fn explain(&self) -> Budgeted<TypeError> {
        let core = self.core()?;
        let mut exporter = Exporter::new(self.context, &self.atoms, &self.store, Variables::Atoms);
        let is_choice =
            |it: &&Requirement| matches!(self.store.node(it.constraint.lower), Node::Meet(..));
        let (fault, start) = match core.iter().find(is_choice) {
            Some(choice) => {
                (Fault::NoConjunct(exporter.ty(choice.constraint.lower)?), Some(choice))
            }
            None => {
                let (fault, atom) = self.diagnose(&core)?;
                (fault, atom.map(|atom| self.source_of(atom, &core)).transpose()?.flatten())
            }
        };
        Ok(TypeError { fault, chain: self.chain(&core, start, &mut exporter)? })
    }

    /// What is wrong with a core that has no choices, and an atom to start the chain from.
    fn diagnose(&self, core: &[Requirement]) -> Budgeted<(Fault, Option<Atom>)> {
        let name = |atom| self.atoms.name(atom).clone();
        if let Some(atoms) = self.wrong_flow(core)? {
            return Ok((self.flow(atoms), atoms[0]));
        }
        Ok(match self.problem_of(core)?.flatten(&[], Expand::WhereOrdered)? {
            Err(Misshapen::Cycle) => (Fault::Circular, None),
            Err(Misshapen::AtomAndArrow(atom)) => (Fault::AtomAndArrow(name(atom)), Some(atom)),
            Err(Misshapen::Unrelated(one, other)) => {
                (Fault::Unrelated(name(one), name(other)), None)
            }
            Ok(flat) => {
                let lower = self.names(&flat, flat.edges.iter().map(|edge| edge.0));
                let upper = self.names(&flat, flat.edges.iter().map(|edge| edge.1));
                (Fault::NoBound { lower, upper }, None)
            }
        })
    }

    fn flow(&self, atoms: [Option<Atom>; 2]) -> Fault {
        let [found, needed] = atoms.map(|atom| Some(self.atoms.name(atom?).clone()));
        Fault::Flow { found, needed }
    }

    fn problem_of(&self, requirements: &[Requirement]) -> Budgeted<Problem<'a, '_>> {
        let constraints = requirements.iter().map(|required| required.constraint);
        Problem::new(&self.atoms, &self.store, constraints, &mut Copies::default())
    }

    /// Requirements that have no solution, but have one if any is left out. Blocks of them are
    /// left out, the last first and ever smaller, for as long as the rest still clash.
    fn core(&self) -> Budgeted<Vec<Requirement>> {
        let mut core = self.requirements.clone();
        let mut block = core.len();
        while block > 1 {
            block = block.div_ceil(2).min(core.len().div_ceil(2));
            for start in (0..core.len()).step_by(block).rev() {
                let rest = [&core[..start], &core[core.len().min(start + block)..]].concat();
                if self.problem_of(&rest)?.solve(Expand::WhereOrdered)?.is_none() {
                    core = rest;
                }
            }
        }
        Ok(core)
    }

    /// Follows values through variables and arrows until one meets a type that it is not below.
    /// Gives the two, each as an atom or as `None` for an arrow.
    fn wrong_flow(&self, core: &[Requirement]) -> Budgeted<Option<[Option<Atom>; 2]>> {
        let mut pending = VecDeque::new();
        for Constraint { lower, relation, upper } in core.iter().map(|it| it.constraint) {
            pending.push_back((lower, upper));
            pending.extend((relation == Relation::Equal).then_some((upper, lower)));
        }
        let mut seen = FxHashSet::default();
        let [mut values, mut uses]: [FxHashMap<Ty, Vec<Ty>>; 2] = Default::default();
        while let Some((lower, upper)) = pending.pop_front() {
            self.store.budget.spend(4)?;
            match (self.store.node(lower), self.store.node(upper)) {
                _ if lower == upper || !seen.insert((lower, upper)) => {}
                (Node::Meet(..), _) => {}
                (Node::Variable, _) => {
                    uses.entry(lower).or_default().push(upper);
                    pending.extend(values.get(&lower).into_iter().flatten().map(|&it| (it, upper)));
                }
                (_, Node::Variable) => {
                    values.entry(upper).or_default().push(lower);
                    pending.extend(uses.get(&upper).into_iter().flatten().map(|&it| (lower, it)));
                }
                (Node::Arrow(a, b), Node::Arrow(c, d)) => pending.extend([(c, a), (b, d)]),
                (Node::Atom(a), Node::Atom(b)) if self.atoms.is_below(a, b)? => {}
                (found, needed) => {
                    let atom = |node| if let Node::Atom(atom) = node { Some(atom) } else { None };
                    return Ok(Some([found, needed].map(atom)));
                }
            }
        }
        Ok(None)
    }

    fn names(&self, flat: &Flat, leaves: impl Iterator<Item = Ty>) -> Vec<Name> {
        let name = |leaf| match flat.store.node(leaf) {
            Node::Atom(atom) => Some(self.atoms.name(atom).clone()),
            _ => None,
        };
        let mut names: Vec<Name> = leaves.filter_map(name).collect();
        names.sort();
        names.dedup();
        names
    }

    /// A requirement that supplies a value of type `atom`.
    fn source_of<'c>(
        &self,
        atom: Atom,
        core: &'c [Requirement],
    ) -> Budgeted<Option<&'c Requirement>> {
        let atom = self.store.atom(atom)?;
        for required in core {
            let Constraint { lower, upper, .. } = required.constraint;
            let sides = [(lower, Polarity::Positive), (upper, Polarity::Negative)];
            self.store.budget.spend(self.store.len() / 256)?;
            if Occurrences::of(&self.store, sides)?.count(atom, Polarity::Positive) > 0 {
                return Ok(Some(required));
            }
        }
        Ok(None)
    }

    /// One link for each subterm of the core, in the order in which `start` leads to them.
    fn chain(
        &self,
        core: &[Requirement],
        start: Option<&Requirement>,
        exporter: &mut Exporter,
    ) -> Budgeted<Vec<Link>> {
        let constraints: Vec<Constraint> = core.iter().map(|it| it.constraint).collect();
        let mut ordered: Vec<&Requirement> = Vec::new();
        if let Some(start) = start {
            let seeds = self.store.variables(&[start.constraint.lower, start.constraint.upper])?;
            let mentions = Mentions::new(&self.store, &constraints)?;
            let connected = mentions.connected(&self.store, seeds, |_| true)?;
            ordered.extend([start].into_iter().chain(connected.into_iter().map(|at| &core[at])));
        }
        let (mut chain, mut positions) = (Vec::new(), FxHashMap::default());
        for required in ordered.into_iter().chain(core) {
            let mark = self.steps[required.step].mark;
            positions.entry(mark).or_insert_with(|| {
                chain.push(Link { mark, roles: Vec::new() });
                chain.len() - 1
            });
        }
        for required in core {
            let Constraint { lower, relation, upper } = required.constraint;
            let step = &self.steps[required.step];
            let role = match required.cause {
                _ if step.term.mark().is_none() => Role::Inside,
                Cause::Given => Role::Has(exporter.ty(lower)?),
                Cause::Condition if relation == Relation::Equal => continue,
                Cause::Condition => Role::Needs(exporter.ty(lower)?, exporter.ty(upper)?),
                Cause::Shared => Role::Shared,
                Cause::Applied => Role::Applied,
                Cause::Argument => Role::Argument,
                Cause::Expected if self.store.variables(&[upper])?.is_empty() => {
                    Role::Expected(Some(exporter.ty(upper)?))
                }
                Cause::Expected => Role::Expected(None),
            };
            chain[positions[&step.mark]].roles.push(role);
        }
        Ok(chain)
    }
}
