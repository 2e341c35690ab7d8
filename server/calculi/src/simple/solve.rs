//! Solving the equations of a term, and finding the first that has no solution.

use rustc_hash::FxHashSet;

use super::elaboration::{BinderId, Elaboration};
use super::generate::{Generator, Stop, Style};
use super::store::Node;
use super::{Context, Type, Typing};
use crate::lambda::Term;
use crate::{Budgeted, Mark, Name};

/// A term, and how to go about it.
#[derive(Clone, Copy)]
pub(super) struct Problem<'t, 'p> {
    pub term: &'t Term,
    /// The typing that it must have. Without one, a name that is not assumed is a free variable.
    pub stated: Option<&'p Typing>,
    pub style: Style,
    /// The positions of equations to leave unsolved.
    pub ignored: &'p [usize],
    pub keeps_holes_monomorphic: bool,
}

impl<'t, 'p> Problem<'t, 'p> {
    pub(super) fn new(term: &'t Term, stated: Option<&'p Typing>) -> Self {
        let style = Style::Bidirectional;
        Self { term, stated, style, ignored: &[], keeps_holes_monomorphic: false }
    }
}

/// Why a term lacks a type.
pub(super) enum Failure<'t> {
    /// The last equation contradicts the others, which are solved.
    Unsolvable(Box<Elaboration<'t>>),
    /// This variable or constant has no type.
    Unknown(Term, Option<Mark>),
}

impl<'t> Context<'t> {
    /// The principal solution of the problem's equations.
    ///
    /// A `let` may generalise an atom of an annotation unless it is free in the context, which a later
    /// equation can bring about: in `\y. let f = \x : a. x in (\z : a. z) y` it does. Then the walk is
    /// made again without that. Less polymorphism only adds equations, so this comes to an end.
    pub(super) fn solve(
        &self,
        problem: Problem<'t, '_>,
    ) -> Budgeted<Result<Elaboration<'t>, Failure<'t>>> {
        let mut monomorphic = Vec::new();
        loop {
            let (elaboration, stop) = self.walk(problem, &monomorphic, usize::MAX)?;
            let solved = match stop {
                Some(Stop::Unknown(term, mark)) => return Ok(Err(Failure::Unknown(term, mark))),
                Some(_) => elaboration.equations.len() - 1,
                None if !elaboration.store.is_acyclic()? => elaboration.equations.len() - 1,
                None => {
                    let escaped = escaped_atoms(&elaboration)?;
                    if escaped.is_empty() {
                        return Ok(Ok(elaboration));
                    }
                    monomorphic.extend(escaped);
                    continue;
                }
            };
            drop(elaboration);
            let before = self.before_first_failure(problem, &monomorphic, solved)?;
            return Ok(Err(Failure::Unsolvable(Box::new(before))));
        }
    }

    /// The walk as it stands before the first equation that fails, when at most `most` succeed. A cycle
    /// is noticed only after the fact, so the equation that closed it is found by bisection.
    fn before_first_failure(
        &self,
        problem: Problem<'t, '_>,
        monomorphic: &[(BinderId, Name)],
        most: usize,
    ) -> Budgeted<Elaboration<'t>> {
        let (mut solvable, mut unsolvable, mut tried) = (0, most + 1, most);
        loop {
            let (elaboration, _) = self.walk(problem, monomorphic, tried)?;
            if !elaboration.store.is_acyclic()? {
                unsolvable = tried;
            } else if tried + 1 == unsolvable {
                return Ok(elaboration);
            } else {
                solvable = tried;
            }
            tried = solvable.midpoint(unsolvable);
        }
    }

    /// Walks the term, solving at most `limit` equations.
    fn walk(
        &self,
        problem: Problem<'t, '_>,
        monomorphic: &[(BinderId, Name)],
        limit: usize,
    ) -> Budgeted<(Elaboration<'t>, Option<Stop>)> {
        let mut generator = Generator::new(self, problem.style);
        generator.limit = limit;
        generator.ignored = problem.ignored;
        generator.monomorphic = monomorphic;
        generator.keeps_holes_monomorphic = problem.keeps_holes_monomorphic;
        generator.admits_free_variables = problem.stated.is_none();
        let mut needed = None;
        if let Some(typing) = problem.stated {
            for (name, ty) in &typing.free {
                let ty = generator.out.store.import(ty)?;
                generator.declare_free(name, ty);
            }
            needed = Some(generator.out.store.import(&self.skolemise(typing)?.1)?);
        }
        match generator.visit(problem.term, needed) {
            Err(Stop::GaveUp(reason)) => Err(reason),
            walked => Ok((generator.out, walked.err())),
        }
    }

    /// The type that stands for the typing's scheme: each variable becomes an atom that is free nowhere
    /// else, of its own name if possible. Gives those atoms too.
    pub(super) fn skolemise(&self, typing: &Typing) -> Budgeted<(Vec<Name>, Type)> {
        if let Some(ty) = typing.scheme.as_type() {
            return Ok((Vec::new(), ty.clone()));
        }
        let is_constant = self.constants()?;
        let free = Type::atoms(typing.free.iter().map(|(_, ty)| ty), self.budget)?;
        let free = FxHashSet::from_iter(free);
        let is_taken = |name: &Name| is_constant(name) || free.contains(name);
        let names = typing.scheme.variables_named_apart(is_taken, self.budget)?;
        let ty = typing.scheme.open(&names, self.budget)?;
        Ok((names, ty))
    }
}

/// Each `let` with an atom that it has generalised, though that has turned out free in its context.
fn escaped_atoms(elaboration: &Elaboration<'_>) -> Budgeted<Vec<(BinderId, Name)>> {
    let mut escaped = Vec::new();
    for (id, binder) in elaboration.binders.iter_enumerated() {
        if binder.generalised_atoms.is_empty() {
            continue;
        }
        let in_context = elaboration.leaves_of_context(id)?;
        for &atom in binder.generalised_atoms.iter().filter(|atom| in_context.contains(atom)) {
            if let Node::Atom(atom) = elaboration.store.stated(atom) {
                escaped.push((id, elaboration.store.name(atom).clone()));
            }
        }
    }
    Ok(escaped)
}
