//! What the holes of a term need, and terms for all of them.
//!
//! The rest of the term may leave the type of a hole open: in `? ?` the first needs `?1 -> T` and the
//! second `?1`. Then types for the unknowns are guessed. If no guess works, the holes are called
//! unfillable only if one is empty even with `Unit` for each positive unknown and `Void` for each
//! negative one, which is easier than with any guess; or if the whole goal is empty.

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::{distinct_parts, tuples};
use super::{Inhabitation, Refutation};
use crate::lambda::{Form, Memo, Term};
use crate::simple::export::{Exporter, Naming};
use crate::simple::rules::{Rule, System};
use crate::simple::solve::Problem;
use crate::simple::{Context, Scheme, Scope, Shape, Type, Typing};
use crate::{Budget, Budgeted, GaveUp, Mark, Name};

/// How many guesses are made at most, and how many more for a smaller term once one has worked.
const MAX_GUESSES: usize = 400;
const GUESSES_FOR_SMALLER_TERMS: usize = 40;
const STEPS_PER_GUESS: u64 = 200_000;

const UNDETERMINED: GaveUp = GaveUp::Incomplete(
    "the type of a hole is not determined, and no type that was tried has a term",
);

/// What a hole needs. `?1`, `?2` and so on stand for types that the rest of the term leaves open.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hole {
    /// Its mark.
    pub mark: Option<Mark>,
    /// The variables around it.
    pub scope: Scope,
    /// Its type.
    pub needed: Type,
}

/// Whether the holes of a term can be filled.
#[derive(Clone, Debug)]
pub enum Filling {
    /// The whole term, and for each hole a term that is valid where the hole stands.
    Filled(Term, Vec<(Mark, Term)>),
    /// They can't. Gives a hole that is to blame alone, and a model that refutes it or else the goal.
    Impossible(Option<Mark>, Option<Box<Refutation>>),
}

/// A hole with the variables that can be named there, as assumptions.
#[derive(Clone)]
pub(super) struct Sequent {
    pub hole: Hole,
    pub assumptions: Vec<(Name, Scheme)>,
    /// Whether its types had unknowns, which are now replaced.
    pub is_guessed: bool,
}

/// Each hole with its unknowns guessed and a term for it, or why there are none.
pub(super) type Solved = Result<Vec<(Sequent, Term)>, (Option<Mark>, Option<Box<Refutation>>)>;

impl<'t> Context<'t> {
    /// The holes of `term`, from left to right, or `None` if it can't have `scheme`.
    pub fn holes(&self, term: &'t Term, scheme: &Scheme) -> Budgeted<Option<Vec<Hole>>> {
        Ok(self.holes_and_unknowns(term, scheme, false)?.map(|(holes, _)| holes))
    }

    fn holes_and_unknowns(
        &self,
        term: &'t Term,
        scheme: &Scheme,
        keeps_holes_monomorphic: bool,
    ) -> Budgeted<Option<(Vec<Hole>, FxHashSet<Name>)>> {
        let typing = Typing::from(scheme.clone());
        let problem = Problem { keeps_holes_monomorphic, ..Problem::new(term, Some(&typing)) };
        let Ok(elaboration) = self.solve(problem)? else { return Ok(None) };
        let mut exporter =
            Exporter::new(&elaboration.store, Naming::Undetermined, self.is_declared);
        let steps = || elaboration.steps.iter().filter(|step| step.rule == Rule::Hole);
        let needed = steps().map(|step| exporter.solved(step.ty)).collect::<Budgeted<Vec<_>>>()?;
        let scopes = elaboration.scopes(&mut exporter)?;
        let holes = steps().zip(needed).map(|(step, needed)| Hole {
            mark: step.term.mark(),
            scope: step.scope.map(|binder| scopes[binder].clone()).unwrap_or_default(),
            needed,
        });
        let holes: Vec<Hole> = holes.collect();
        let bound = scopes.iter().filter_map(|scope| scope.get(0)).map(|scheme| &scheme.body);
        let mut unknowns =
            Type::atoms(holes.iter().map(|it| &it.needed).chain(bound), self.budget)?;
        unknowns.retain(|name| !elaboration.store.has_name(name));
        Ok(Some((holes, unknowns.into_iter().collect())))
    }

    /// Terms for all the holes of `term`, which each have a mark, such that it has `scheme`.
    pub fn fill(&self, term: &'t Term, scheme: &Scheme) -> Budgeted<Filling> {
        let solved = match self.solve_holes(term, scheme)? {
            Ok(solved) => solved,
            Err((hole, refutation)) => return Ok(Filling::Impossible(hole, refutation)),
        };
        let mut holes = Vec::new();
        for (sequent, found) in solved {
            let found = sequent.bind(&found, self.budget)?;
            holes.extend(sequent.hole.mark.map(|mark| (mark, found)));
        }
        let by_mark: FxHashMap<Mark, &Term> = holes.iter().map(|(mark, it)| (*mark, it)).collect();
        let whole = term.replace_leaves(self.budget, &mut |leaf| {
            by_mark.get(&leaf.mark().filter(|_| leaf.has_holes())?).copied().cloned()
        })?;
        let named: Vec<_> = self.named().cloned().collect();
        let refused = |_| self.budget.report_internal_error("a filled term is ill typed");
        self.assuming(&named).check(&whole, &scheme.clone().into())?.map_err(refused)?;
        Ok(Filling::Filled(whole, holes))
    }

    pub(super) fn solve_holes(&self, term: &'t Term, scheme: &Scheme) -> Budgeted<Solved> {
        // A hole in the value of a `let` may have to be polymorphic, which no one type expresses.
        let is_exact = self.system == System::Simple || !has_hole_in_a_value(term, self.budget)?;
        if let Some((holes, unknowns)) = self.holes_and_unknowns(term, scheme, true)? {
            let sequents = holes.into_iter().map(|hole| Sequent::new(hole, self));
            match self.solve_sequents(sequents.collect::<Budgeted<_>>()?, &unknowns)? {
                Some(solved) if solved.is_ok() || is_exact => return Ok(solved),
                Some(_) | None => {}
            }
        }
        match self.inhabit(scheme)? {
            Inhabitation::Empty(refutation) => Ok(Err((None, Some(refutation)))),
            Inhabitation::Inhabited(_) => Err(UNDETERMINED),
        }
    }

    /// Gives `None` if that is not decided. Holes that share no unknown are solved apart.
    fn solve_sequents(
        &self,
        sequents: Vec<Sequent>,
        unknowns: &FxHashSet<Name>,
    ) -> Budgeted<Option<Solved>> {
        let (mut solved, mut groups) = (Vec::new(), Vec::<(Vec<Name>, Vec<Sequent>)>::new());
        for sequent in sequents {
            let mut own = Type::atoms(sequent.types(), self.budget)?;
            own.retain(|name| unknowns.contains(name));
            if own.is_empty() {
                match sequent.inhabit(self)? {
                    Inhabitation::Inhabited(term) => solved.push((sequent, term)),
                    Inhabitation::Empty(why) => {
                        return Ok(Some(Err((sequent.hole.mark, Some(why)))));
                    }
                }
                continue;
            }
            let easiest = sequent.map_types(|ty, is_needed| {
                relax(ty, is_needed, unknowns, &mut FxHashMap::default(), self.budget)
            })?;
            let verdict = self.budget.attempt(STEPS_PER_GUESS, || easiest.inhabit(self))?;
            if let Some(Inhabitation::Empty(_)) = verdict {
                return Ok(Some(Err((sequent.hole.mark, None))));
            }
            self.budget.spend(own.len() * groups.iter().map(|it| it.0.len()).sum::<usize>() / 4)?;
            let shares = |group: &mut (Vec<Name>, _)| group.0.iter().any(|name| own.contains(name));
            let (names, members): (Vec<_>, Vec<_>) = groups.extract_if(.., shares).unzip();
            let (mut names, mut members) = (names.concat(), members.concat());
            own.retain(|name| !names.contains(name));
            names.extend(own);
            members.push(sequent);
            groups.push((names, members));
        }
        for (names, members) in groups {
            let Some(found) = self.guess(&names, &members)? else { return Ok(None) };
            solved.extend(found);
        }
        solved.sort_by_key(|(sequent, _)| sequent.hole.mark);
        Ok(Some(Ok(solved)))
    }

    /// Tries `Unit`, `Void` and the parts of the types at hand for the `unknowns`, and keeps the guess
    /// that gives the smallest terms.
    fn guess(
        &self,
        unknowns: &[Name],
        sequents: &[Sequent],
    ) -> Budgeted<Option<Vec<(Sequent, Term)>>> {
        let budget = self.budget;
        let mut candidates = Vec::new();
        for part in distinct_parts(sequents.iter().flat_map(Sequent::types), budget)? {
            if !Type::atoms([&part], budget)?.iter().any(|name| unknowns.contains(name)) {
                candidates.push(part);
            }
        }
        let extremes = [Shape::Unit.into(), Shape::Void.into()];
        let alike = candidates.iter().map(|ty| vec![ty.clone(); unknowns.len()]);
        let guesses = (alike.take(GUESSES_FOR_SMALLER_TERMS))
            .chain(tuples(&extremes, unknowns.len()).take(MAX_GUESSES / 4))
            .chain([vec![Shape::Void.into(); unknowns.len()]])
            .chain(tuples(&candidates, unknowns.len()).filter(|_| unknowns.len() > 1));

        let (mut best, mut best_size, mut limit) = (None, u64::MAX, MAX_GUESSES);
        for (number, guess) in guesses.enumerate() {
            if number >= limit {
                break;
            }
            let images: FxHashMap<&Name, Type> = unknowns.iter().zip(guess).collect();
            let try_guess = || {
                let mut solved = Vec::new();
                for sequent in sequents {
                    let image = |name: &Name| images.get(name).cloned();
                    let sequent = sequent.map_types(|ty, _| ty.substitute(image, budget))?;
                    let Inhabitation::Inhabited(term) = sequent.inhabit(self)? else {
                        return Ok(None);
                    };
                    solved.push((sequent, term));
                }
                Ok(Some(solved))
            };
            let Some(solved) = budget.attempt(STEPS_PER_GUESS, try_guess)?.flatten() else {
                continue;
            };
            let size = solved.iter().map(|(_, term)| term.size()).fold(0, u64::saturating_add);
            if best.is_none() || size < best_size {
                (best, best_size) = (Some(solved), size);
                limit = limit.min(number + GUESSES_FOR_SMALLER_TERMS);
            }
        }
        Ok(best)
    }
}

impl Sequent {
    /// A variable hides the assumptions and the outer variables that have its name.
    fn new(hole: Hole, context: &Context<'_>) -> Budgeted<Self> {
        context.budget.spend(2 * (hole.scope.len() + context.assumptions.len()))?;
        let assumed = context.assumptions.iter().rev().map(|(name, scheme)| (name, scheme));
        let mut seen = FxHashSet::default();
        let visible = hole.scope.variables().chain(assumed).filter(|(name, _)| seen.insert(*name));
        let mut assumptions: Vec<_> =
            visible.map(|(name, it)| (name.clone(), it.clone())).collect();
        assumptions.reverse();
        Ok(Self { hole, assumptions, is_guessed: false })
    }

    fn types(&self) -> impl Iterator<Item = &Type> {
        [&self.hole.needed].into_iter().chain(self.assumptions.iter().map(|(_, it)| &it.body))
    }

    /// `change` is also told whether the type is the one that is needed.
    fn map_types(&self, change: impl Fn(&Type, bool) -> Budgeted<Type>) -> Budgeted<Self> {
        let mut changed = Self { is_guessed: true, ..self.clone() };
        changed.hole.needed = change(&self.hole.needed, true)?;
        for (_, scheme) in &mut changed.assumptions {
            scheme.body = change(&scheme.body, false)?;
        }
        Ok(changed)
    }

    fn inhabit(&self, context: &Context<'_>) -> Budgeted<Inhabitation> {
        context.assuming(&self.assumptions).inhabit(&self.hole.needed.clone().into())
    }

    /// A term over the assumptions of the sequent, as it reads where the hole stands.
    pub(super) fn bind(&self, term: &Term, budget: &Budget) -> Budgeted<Term> {
        fn walk(
            term: &Term,
            depth: u32,
            indices: &FxHashMap<&Name, u32>,
            memo: &mut Memo,
            budget: &Budget,
        ) -> Budgeted<Term> {
            match term.form() {
                Form::Free(name) if let Some(index) = indices.get(name) => {
                    Ok(Term::bound(index + depth))
                }
                _ => memo.recall(term, depth, budget, |memo| {
                    let part =
                        |part: &Term, passed| walk(part, depth + passed, indices, memo, budget);
                    term.map_parts(budget, part)
                }),
            }
        }
        budget.spend(self.hole.scope.len())?;
        let mut indices = FxHashMap::default();
        for ((name, _), index) in self.hole.scope.variables().zip(0..) {
            indices.entry(name).or_insert(index);
        }
        walk(term, 0, &indices, &mut Memo::default(), budget)
    }
}

/// `ty` with `Unit` for each unknown that occurs positively, and `Void` for each other. A constructor
/// type counts as an unknown if it has one. Every instance of a positive `ty` implies the result, and
/// every instance of a negative one follows from it.
fn relax(
    ty: &Type,
    is_positive: bool,
    unknowns: &FxHashSet<Name>,
    done: &mut FxHashMap<(usize, bool), Type>,
    budget: &Budget,
) -> Budgeted<Type> {
    if let Some(known) = done.get(&(ty.identity(), is_positive)) {
        return Ok(known.clone());
    }
    let mut part = |part: &Type, is_positive| {
        budget.descend(|| relax(part, is_positive, unknowns, done, budget))
    };
    let shape = match ty.shape() {
        Shape::Arrow(from, to) => Shape::Arrow(part(from, !is_positive)?, part(to, is_positive)?),
        Shape::Product(..) | Shape::Sum(..) => ty.shape().try_map(|it| part(it, is_positive))?,
        Shape::Atom(_) | Shape::Constructor(..)
            if Type::atoms([ty], budget)?.iter().any(|name| unknowns.contains(name)) =>
        {
            if is_positive {
                Shape::Unit
            } else {
                Shape::Void
            }
        }
        Shape::Atom(_)
        | Shape::Constructor(..)
        | Shape::Parameter(..)
        | Shape::Unit
        | Shape::Void => {
            return Ok(ty.clone());
        }
    };
    let relaxed = Type::build(shape, budget)?;
    done.insert((ty.identity(), is_positive), relaxed.clone());
    Ok(relaxed)
}

fn has_hole_in_a_value(term: &Term, budget: &Budget) -> Budgeted<bool> {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        budget.spend(1)?;
        match term.form() {
            Form::Let(_, value, _) if value.has_holes() => return Ok(true),
            form => pending.extend(form.parts().into_iter().flatten().filter(|it| it.has_holes())),
        }
    }
    Ok(false)
}
