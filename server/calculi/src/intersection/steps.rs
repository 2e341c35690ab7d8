//! What can be put in one hole so that the others can still be filled: whole terms, and single steps.

use rustc_hash::FxHashSet;

use super::context::ENUMERATE_STEPS;
use super::holes::{Holes, plugged};
use super::search::{self, SearchProblem};
use super::types::{Ty, distinct};
use super::{Context, Terms};
use crate::lambda::{Form, Term, equal_up_to_renaming};
use crate::written::Type;
use crate::{Budgeted, Mark, Name};

/// So many ways to choose conjuncts above a hole are looked at.
const MAX_CHOICES: usize = 16;

/// A first step towards filling a hole.
#[derive(Clone, Debug)]
pub struct Refinement {
    /// `\x y. ?` or `f ? ?`. Its loose indices refer to the binders around the hole.
    pub term: Term,
    /// The variable at the head of an application, and its type in the first row.
    pub head: Option<(Name, Type)>,
}

/// A variable that a hole can see, as a term, and its type in each row of the hole's problem.
#[derive(Clone)]
pub(super) struct Head {
    pub(super) name: Name,
    pub(super) term: Term,
    pub(super) types: Vec<Ty>,
}

impl Context<'_> {
    /// The smallest terms for one hole that leave the others fillable, `limit` of them at most.
    pub fn alternatives(
        &mut self,
        term: &Term,
        goal: &Type,
        hole: Mark,
        limit: usize,
    ) -> Budgeted<Vec<Term>> {
        let (budget, (problems, _)) = (self.types.budget, self.problems(term, goal, hole)?);
        let mut candidates = Vec::new();
        for problem in &problems {
            let (steps, mut terms) =
                (ENUMERATE_STEPS.min(budget.left() / 2) / problems.len() as u64, Vec::new());
            budget.attempt(steps, || search::enumerate(self, problem, limit, &mut terms))?;
            candidates.extend(terms);
        }
        candidates.sort_by_key(Term::size);
        let mut terms: Vec<Term> = Vec::new();
        'candidates: for candidate in candidates {
            for known in &terms {
                if terms.len() == limit || equal_up_to_renaming(known, &candidate, budget)? {
                    continue 'candidates;
                }
            }
            if self.can_complete(term, goal, hole, &candidate)? {
                terms.push(candidate);
            }
        }
        Ok(terms)
    }

    /// The steps from one hole that can be completed, `limit` of them at most: introducing variables
    /// first, and then applying a head, with the fewest arguments first.
    pub fn refinements(
        &mut self,
        term: &Term,
        goal: &Type,
        hole: Mark,
        limit: usize,
    ) -> Budgeted<Vec<Refinement>> {
        let (problems, around) = self.problems(term, goal, hole)?;
        // Marks that the caller is unlikely to have used. A clash only loses the step.
        let gap = |number: usize| Term::new(Form::Hole, Some(Mark(u32::MAX - number as u32)));
        let (mut binders, mut applications) = (Vec::new(), Vec::new());
        for problem in &problems {
            binders.push(self.introductions(problem)?);
            for head in self.heads(problem, &around)? {
                for arity in self.arities(&head, problem)? {
                    applications.push((head.name.clone(), arity, head.term.clone(), head.types[0]));
                }
            }
        }
        let mut steps = Vec::new();
        for names in distinct(binders).into_iter().filter(|names| !names.is_empty()) {
            // The printer will give the binders names that hide nothing, so none may be hidden here.
            let unwritable = |body, at| Term::lambda(format!("#{at}"), body);
            let step = (0..names.len()).fold(gap(0), unwritable);
            if steps.len() < limit && self.can_complete(term, goal, hole, &step)? {
                let term =
                    names.into_iter().rev().fold(gap(0), |body, name| Term::lambda(name, body));
                steps.push(Refinement { term, head: None });
            }
        }
        applications.sort_by_key(|(_, arity, ..)| *arity);
        let mut seen = FxHashSet::default();
        for (name, arity, head, ty) in applications {
            let step = (0..arity).map(gap).fold(head, Term::apply);
            if steps.len() < limit
                && seen.insert((name.clone(), arity))
                && self.can_complete(term, goal, hole, &step)?
            {
                steps.push(Refinement { term: step, head: Some((name, self.types.written(ty)?)) });
            }
        }
        Ok(steps)
    }

    /// What a hole must do under the first few choices that work, and the binders around it.
    fn problems(
        &mut self,
        term: &Term,
        goal: &Type,
        hole: Mark,
    ) -> Budgeted<(Vec<SearchProblem>, Vec<Name>)> {
        let (mut holes, mut problems) =
            (Holes::new(self, term, goal)?, Vec::<SearchProblem>::new());
        let Some(position) = holes.position(hole) else { return Ok(Default::default()) };
        for _ in 0..MAX_CHOICES {
            let Some(choices) = holes.next()? else { break };
            let problem = holes.problem(&choices, position)?;
            let is_new = |new: &SearchProblem| problems.iter().all(|known| known.rows != new.rows);
            problems.extend(problem.filter(is_new));
        }
        Ok((problems, std::mem::take(&mut holes.sites[position].around)))
    }

    /// Whether the holes are known to be fillable once `filler` is put in one.
    fn can_complete(
        &mut self,
        term: &Term,
        goal: &Type,
        hole: Mark,
        filler: &Term,
    ) -> Budgeted<bool> {
        let budget = self.types.budget;
        let term = plugged(term, &|mark| (mark == hole).then(|| filler.clone()), budget)?;
        Ok(budget.attempt(budget.left() / 2, || self.fill(&term, goal))?.flatten().is_some())
    }

    /// A name for each variable that every row of a problem can introduce.
    fn introductions(&mut self, problem: &SearchProblem) -> Budgeted<Vec<Name>> {
        let (mut names, mut targets) =
            (Vec::new(), problem.rows.iter().map(|row| row.targets.least()).collect::<Vec<_>>());
        loop {
            let mut conjuncts =
                distinct(targets.iter().flat_map(|target| self.types.conjuncts(*target).to_vec()));
            conjuncts.retain(|conjunct| !self.types.is_trivial(*conjunct));
            if conjuncts.is_empty() || self.terms == Terms::Applicative {
                return Ok(names);
            }
            self.types.budget.spend(4 + 2 * conjuncts.len())?;
            let sides = conjuncts.iter().map(|conjunct| self.types.introduction(*conjunct));
            let Some((domains, results)) = sides.collect::<Option<(Vec<_>, Vec<_>)>>() else {
                return Ok(names);
            };
            names.push(self.types.name_for(domains.into_iter()));
            targets = results;
        }
    }

    /// The variables of a problem: the bound ones from the nearest, and then the assumptions.
    pub(super) fn heads(
        &mut self,
        problem: &SearchProblem,
        around: &[Name],
    ) -> Budgeted<Vec<Head>> {
        self.types
            .budget
            .spend((around.len() + self.assumptions.len()) * (3 + problem.rows.len() / 4))?;
        let mut heads = Vec::new();
        for (index, (level, name)) in (0..).zip(around.iter().enumerate().rev()) {
            let head = |types| Head { name: name.clone(), term: Term::bound(index), types };
            heads.extend(problem.column(level).map(head));
        }
        for (name, ty) in self.assumptions.iter().filter(|(name, _)| !problem.hidden.contains(name))
        {
            let types = vec![self.types.intern(ty)?; problem.rows.len()];
            heads.push(Head { name: name.clone(), term: Term::free(name.clone()), types });
        }
        Ok(heads)
    }

    /// The numbers of arguments with which a head could meet the first row of a problem.
    fn arities(&mut self, head: &Head, problem: &SearchProblem) -> Budgeted<Vec<usize>> {
        let mut arities = Vec::new();
        for &target in problem.rows[0].targets.iter() {
            if let Some(&first) = self.types.targets(target)?.first() {
                arities.extend(self.types.spines(head.types[0], first)?.iter().map(Vec::len));
            }
        }
        arities.sort_unstable();
        arities.dedup();
        Ok(arities)
    }
}
