//! Why a term has no type: a type error slice, that is, a minimal unsatisfiable subset of its
//! constraints. The subterms behind them are listed in the order in which a value flows through
//! them.
//!
//! ```text
//! (\x. succ x) 0.5        Real <: t1,  t1 = tx,  tx <: t2,  Int -> Int <: t2 -> t3
//!                         so Real flows from 0.5 through x to where succ needs Int
//! ```

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Atom;
use super::constraint::{Cause, Constraint, Mentions, Relation};
use super::error::{Link, Role, TypeError, TypeErrorKind};
use super::export::{Exporter, Variables};
use super::generator::{Generator, Halt, Requirement};
use super::infer::Judged;
use super::solve::{AtomicProblem, ConstraintProblem, Expand, Occurrences, Polarity, ShapeClash};
use super::store::{Copies, Ty, TyKind};
use crate::{Budgeted, Name};

/// The most steps that finding the chain may take. The verdict stands without it.
const EXPLANATION_STEPS: u64 = 6_000_000;

impl<'a> Generator<'a> {
    /// `outcome`, with a halt turned into a type error or into giving up.
    pub(super) fn verdict<T>(&self, outcome: Result<T, Halt>) -> Judged<T> {
        Ok(Err(match outcome {
            Ok(result) => return Ok(Ok(result)),
            Err(Halt::GaveUp(reason)) => return Err(reason),
            Err(Halt::Unknown(step, name)) => {
                let chain = vec![Link { mark: self.steps[step].mark, roles: Vec::new() }];
                TypeError { fault: TypeErrorKind::Unknown(name), chain }
            }
            Err(Halt::Unsolvable) => {
                let budget = self.context.budget;
                let share = || EXPLANATION_STEPS.min(budget.left() / 2);
                if let Some(error) = budget.attempt(share(), || self.explain())? {
                    return Ok(Err(error));
                }
                let flow = budget.attempt(share(), || self.wrong_flow(&self.requirements))?;
                flow.flatten().map_or(TypeErrorKind::Unexplained, |atoms| self.flow(atoms)).into()
            }
        }))
    }

    fn explain(&self) -> Budgeted<TypeError> {
        let core = self.core()?;
        let mut exporter = Exporter::new(self.context, &self.atoms, &self.store, Variables::Atoms);
        let is_overloaded =
            |it: &&Requirement| matches!(self.store.kind(it.constraint.lower), TyKind::Meet(..));
        let (fault, start) = match core.iter().find(is_overloaded) {
            Some(overloaded) => (
                TypeErrorKind::NoConjunct(exporter.ty(overloaded.constraint.lower)?),
                Some(overloaded),
            ),
            None => {
                let (fault, atom) = self.diagnose(&core)?;
                (fault, atom.map(|atom| self.source_of(atom, &core)).transpose()?.flatten())
            }
        };
        Ok(TypeError { fault, chain: self.chain(&core, start, &mut exporter)? })
    }

    /// What is wrong with a core that has no overloading, and an atom to start the chain from.
    fn diagnose(&self, core: &[Requirement]) -> Budgeted<(TypeErrorKind, Option<Atom>)> {
        let name = |atom| self.atoms.name(atom).clone();
        if let Some(atoms) = self.wrong_flow(core)? {
            return Ok((self.flow(atoms), atoms[0]));
        }
        Ok(match self.problem_of(core)?.flatten(&[], Expand::WhereOrdered)? {
            Err(ShapeClash::Cycle) => (TypeErrorKind::Circular, None),
            Err(ShapeClash::AtomAndArrow(atom)) => {
                (TypeErrorKind::AtomAndArrow(name(atom)), Some(atom))
            }
            Err(ShapeClash::Unrelated(one, other)) => {
                (TypeErrorKind::Unrelated(name(one), name(other)), None)
            }
            Ok(atomic) => {
                let lower = self.names(&atomic, atomic.edges.iter().map(|edge| edge.0));
                let upper = self.names(&atomic, atomic.edges.iter().map(|edge| edge.1));
                (TypeErrorKind::NoBound { lower, upper }, None)
            }
        })
    }

    fn flow(&self, atoms: [Option<Atom>; 2]) -> TypeErrorKind {
        let [found, needed] = atoms.map(|atom| Some(self.atoms.name(atom?).clone()));
        TypeErrorKind::Flow { found, needed }
    }

    fn problem_of(&self, requirements: &[Requirement]) -> Budgeted<ConstraintProblem<'a, '_>> {
        let constraints = requirements.iter().map(|required| required.constraint);
        ConstraintProblem::new(&self.atoms, &self.store, constraints, &mut Copies::default())
    }

    /// An unsatisfiable core: requirements that have no solution, but have one if any is left out.
    /// As in delta debugging, ever smaller blocks are deleted as long as the rest still clash.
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
            match (self.store.kind(lower), self.store.kind(upper)) {
                _ if lower == upper || !seen.insert((lower, upper)) => {}
                (TyKind::Meet(..), _) => {}
                (TyKind::Variable, _) => {
                    uses.entry(lower).or_default().push(upper);
                    pending.extend(values.get(&lower).into_iter().flatten().map(|&it| (it, upper)));
                }
                (_, TyKind::Variable) => {
                    values.entry(upper).or_default().push(lower);
                    pending.extend(uses.get(&upper).into_iter().flatten().map(|&it| (lower, it)));
                }
                (TyKind::Arrow(a, b), TyKind::Arrow(c, d)) => pending.extend([(c, a), (b, d)]),
                (TyKind::Atom(a), TyKind::Atom(b)) if self.atoms.is_below(a, b)? => {}
                (found, needed) => {
                    let atom = |node| if let TyKind::Atom(atom) = node { Some(atom) } else { None };
                    return Ok(Some([found, needed].map(atom)));
                }
            }
        }
        Ok(None)
    }

    fn names(&self, atomic: &AtomicProblem, leaves: impl Iterator<Item = Ty>) -> Vec<Name> {
        let name = |leaf| match atomic.store.kind(leaf) {
            TyKind::Atom(atom) => Some(self.atoms.name(atom).clone()),
            TyKind::Variable | TyKind::Arrow(..) | TyKind::Meet(..) => None,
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
