//! Why a term has no type: a minimal set of its constraints that clash, in the order of the flow.

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Atom;
use super::constraint::{Cause, Constraint, Mentions, Relation};
use super::export::{Exporter, Variables};
use super::generator::{Generator, Halt, Requirement};
use super::judge::Judged;
use super::solve::{Expand, Flat, Misshapen, Occurrences, Polarity, Problem};
use super::store::{Copies, Node, Ty};
use crate::written::Type;
use crate::{Budgeted, Mark, Name};

/// The most steps that finding the chain may take. The verdict stands without it.
const ALLOWANCE: u64 = 6_000_000;

/// A term does not have a type.
#[derive(Debug)]
pub struct TypeError {
    /// What goes wrong.
    pub fault: Fault,
    /// The subterms that bring it about, from where a value starts to where it does not fit.
    pub chain: Vec<Link>,
}

/// What goes wrong in a [`TypeError`].
#[derive(Debug)]
pub enum Fault {
    /// A value of the first atom gets to where the second is needed.
    NotBelow(Name, Name),
    /// Two atoms that the order does not connect would have to be comparable.
    Unrelated(Name, Name),
    /// An atom would have to be comparable with an arrow.
    AtomAndArrow(Name),
    /// A type would have to contain itself.
    Circular,
    /// The order has no atoms to put between these.
    NoBound {
        /// The atoms that values have.
        lower: Vec<Name>,
        /// The atoms that are needed.
        upper: Vec<Name>,
    },
    /// No conjunct of this intersection fits.
    NoConjunct(Type),
    /// A name has no type.
    Unknown(Name),
    /// The constraints of the written scheme have no solution.
    Contradictory,
    /// `rank2_directed` has no rule to bring in an intersection after the term's own λs.
    NotSimple {
        /// How many active variables the term has.
        active: usize,
        /// What is left of the type after that many arrows.
        rest: Type,
    },
    /// The constraints have no solution, and there are too many to tell which are to blame.
    Unexplained,
}

/// A subterm's part in a [`TypeError`].
#[derive(Debug)]
pub struct Link {
    /// The subterm.
    pub mark: Option<Mark>,
    /// What it does there.
    pub roles: Vec<Role>,
}

/// What a [`Link`] does.
#[derive(Debug)]
pub enum Role {
    /// It has this type, by a declaration, a `let`, or the type of the whole.
    Has(Type),
    /// Its scheme needs the first type to be below the second.
    Needs(Type, Type),
    /// It is a variable that has one type for all its uses.
    Shared,
    /// It is applied.
    Applied,
    /// It is an argument.
    Argument,
    /// It must fit the written type, or this part of it.
    Expected(Option<Type>),
}

impl From<Fault> for TypeError {
    fn from(fault: Fault) -> Self {
        Self { fault, chain: Vec::new() }
    }
}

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
                let error = budget.attempt(ALLOWANCE.min(budget.left() / 2), || self.explain())?;
                error.unwrap_or_else(|| Fault::Unexplained.into())
            }
        }))
    }

    fn explain(&self) -> Budgeted<TypeError> {
        let core = self.core()?;
        let problem = self.problem_of(&core)?;
        let name = |atom| self.atoms.name(atom).clone();
        let mut exporter = Exporter::new(self.context, &self.atoms, &self.store, Variables::Atoms);
        let is_choice =
            |it: &&Requirement| matches!(self.store.node(it.constraint.lower), Node::Meet(..));
        let (fault, start) =
            match (core.iter().find(is_choice), problem.flatten(&[], Expand::WhereOrdered)?) {
                (Some(choice), _) => {
                    (Fault::NoConjunct(exporter.ty(choice.constraint.lower)?), Some(choice))
                }
                (_, Err(Misshapen::Cycle)) => (Fault::Circular, None),
                (_, Err(Misshapen::AtomAndArrow(atom))) => {
                    (Fault::AtomAndArrow(name(atom)), self.source_of(atom, &core)?)
                }
                (_, Err(Misshapen::Unrelated(one, other))) => match self.source_of(one, &core)? {
                    Some(source) => (Fault::Unrelated(name(one), name(other)), Some(source)),
                    None => {
                        (Fault::Unrelated(name(other), name(one)), self.source_of(other, &core)?)
                    }
                },
                (_, Ok(flat)) => match self.crossing(&flat)? {
                    Some((lower, upper)) => {
                        (Fault::NotBelow(name(lower), name(upper)), self.source_of(lower, &core)?)
                    }
                    None => {
                        let lower = self.names(&flat, flat.edges.iter().map(|edge| edge.0));
                        let upper = self.names(&flat, flat.edges.iter().map(|edge| edge.1));
                        (Fault::NoBound { lower, upper }, None)
                    }
                },
            };
        Ok(TypeError { fault, chain: self.chain(&core, start, &mut exporter)? })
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

    /// Two atoms that a path of edges joins against the order.
    fn crossing(&self, flat: &Flat) -> Budgeted<Option<(Atom, Atom)>> {
        let mut above: FxHashMap<Ty, Vec<Ty>> = FxHashMap::default();
        for &(lower, upper) in &flat.edges {
            above.entry(lower).or_default().push(upper);
        }
        for &(start, next) in &flat.edges {
            let Node::Atom(lower) = flat.store.node(start) else { continue };
            let (mut seen, mut pending) = (FxHashSet::default(), vec![next]);
            while let Some(ty) = pending.pop() {
                flat.store.budget.spend(2)?;
                match flat.store.node(ty) {
                    Node::Atom(upper) if !self.atoms.is_below(lower, upper)? => {
                        return Ok(Some((lower, upper)));
                    }
                    Node::Variable if seen.insert(ty) => {
                        pending.extend(above.get(&ty).into_iter().flatten());
                    }
                    _ => {}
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
            let role = match required.cause {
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
            chain[positions[&self.steps[required.step].mark]].roles.push(role);
        }
        Ok(chain)
    }
}
