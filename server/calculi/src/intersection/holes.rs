//! Holes, solved jointly.
//!
//! The checker turns a term into a formula of hole goals, "this hole has this type in this row". Each
//! way to choose among its alternatives gives every hole a problem of its own. The choices are made
//! by backtracking, and one is dropped as soon as it leaves a hole with no solution.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{Checker, Clause, Constraint, HoleGoal};
use super::search::{self, Row, SearchProblem, Strategy};
use super::types::{Set, distinct};
use super::{Context, Mode};
use crate::lambda::{Form, Term};
use crate::written::Type;
use crate::{Budget, Budgeted, GaveUp, Mark, Name};

const NOT_NORMAL: GaveUp = GaveUp::Incomplete(
    "a hole that is applied, or stands under a redex, is filled only in simple cases",
);

/// A term for each hole.
#[derive(Clone, Debug)]
pub struct Filling {
    /// From left to right. A term's loose indices refer to the binders around its hole.
    pub holes: Vec<(Mark, Term)>,
    /// The whole term with its holes filled.
    pub term: Term,
}

/// Where a hole stands.
pub(super) struct Site {
    pub(super) mark: Option<Mark>,
    /// The binders around it, outermost first.
    pub(super) around: Vec<Name>,
    /// Whether it is neither applied nor under a redex that lacks annotations, so that the hole
    /// goals say all it must do.
    is_plain: bool,
}

/// The holes of a term, from left to right.
fn sites(term: &Term, budget: &Budget) -> Budgeted<Vec<Site>> {
    let (mut sites, mut around) = (Vec::new(), Vec::new());
    let mut pending = vec![(term, 0, None, true)];
    while let Some((term, depth, binder, is_plain)) = pending.pop() {
        budget.spend(1)?;
        around.truncate(depth);
        around.extend(binder);
        let depth = around.len();
        match term.form() {
            _ if !term.has_holes() => {}
            Form::Lambda(name, body) => pending.push((body, depth, Some(name.clone()), is_plain)),
            Form::Let(name, value, body) => {
                pending.extend([
                    (body, depth, Some(name.clone()), false),
                    (value, depth, None, false),
                ]);
            }
            Form::Apply(..) => {
                let (head, arguments) = term.spine();
                let is_plain = is_plain && gives_types_to(head, arguments.len());
                let parts = arguments.into_iter().rev().chain([head]);
                pending.extend(parts.map(|part| (part, depth, None, is_plain)));
            }
            _ => {
                budget.spend(depth)?;
                budget.reserve(size_of::<Site>() + size_of_val(&*around))?;
                sites.push(Site { mark: term.mark(), around: around.clone(), is_plain });
            }
        }
    }
    Ok(sites)
}

/// Whether the types of so many arguments come from `head`: it is a variable, or has an annotated
/// binder for each.
fn gives_types_to(head: &Term, arguments: usize) -> bool {
    let mut bodies = std::iter::successors(Some(head), |term| match term.form() {
        Form::Lambda(_, body) if term.annotation().is_some() => Some(body),
        _ => None,
    });
    matches!(head.form(), Form::Bound(_) | Form::Free(_)) || bodies.nth(arguments).is_some()
}

/// The term with the holes that `filler` has a term for replaced.
pub(super) fn plugged(
    term: &Term,
    filler: &impl Fn(Mark) -> Option<Term>,
    budget: &Budget,
) -> Budgeted<Term> {
    match term.form() {
        _ if !term.has_holes() => Ok(term.clone()),
        Form::Hole => Ok(term.mark().and_then(filler).unwrap_or_else(|| term.clone())),
        _ => term.map_parts(budget, |part, _| plugged(part, filler, budget)),
    }
}

/// The choices made so far.
#[derive(Clone)]
pub(super) struct Choices {
    /// For each hole, the clauses of the hole goals that it must meet.
    hole_goals: Vec<Vec<u32>>,
    /// Constraints that are still to be looked at.
    pending: Vec<Constraint>,
    /// Alternatives that are still to be chosen from.
    undecided: Vec<(Constraint, Constraint)>,
}

/// The holes of a term, and the search for choices that leave them all fillable.
pub(super) struct Holes<'t, 'a> {
    pub(super) checker: Checker<'t, 'a>,
    pub(super) sites: Vec<Site>,
    positions: FxHashMap<Option<Mark>, usize>,
    branches: Vec<Choices>,
    solvable: FxHashMap<Vec<u32>, bool>,
    /// A hole that had no solution, and its problem.
    pub(super) culprit: Option<(usize, SearchProblem)>,
    /// Whether there was more than one way to choose.
    pub(super) has_branched: bool,
}

impl<'t, 'a> Holes<'t, 'a> {
    pub(super) fn new(cx: &'t mut Context<'a>, term: &'t Term, goal: &Type) -> Budgeted<Self> {
        let (goal, sites) = (cx.types.intern(goal)?, sites(term, cx.types.budget)?);
        let positions: FxHashMap<_, _> = sites.iter().map(|site| site.mark).zip(0..).collect();
        if positions.len() < sites.len() || positions.contains_key(&None) {
            return Err(GaveUp::Incomplete("a hole that occurs twice cannot be filled"));
        }
        let mut checker = Checker::new(cx, term);
        let (hole_goals, pending) =
            (vec![Vec::new(); sites.len()], vec![checker.constraint_for(goal)?]);
        let branches = vec![Choices { hole_goals, pending, undecided: Vec::new() }];
        let solvable = FxHashMap::default();
        Ok(Self {
            checker,
            sites,
            positions,
            branches,
            solvable,
            culprit: None,
            has_branched: false,
        })
    }

    pub(super) fn position(&self, hole: Mark) -> Option<usize> {
        self.positions.get(&Some(hole)).copied()
    }

    /// Whether finding no choices proves that the holes cannot be filled.
    pub(super) fn is_exact(&self) -> bool {
        self.sites.iter().all(|site| site.is_plain) && !self.checker.has_given_up_a_choice()
    }

    /// The next choices that decide every alternative. Unless there was none to decide, they are
    /// known to leave every hole fillable.
    pub(super) fn next(&mut self) -> Budgeted<Option<Choices>> {
        while let Some(mut choices) = self.branches.pop() {
            let bytes = choices.bytes();
            if self.has_branched {
                self.checker.cx.types.budget.release(bytes);
            }
            if !self.propagate(&mut choices)? {
                continue;
            }
            let is_forced = !self.has_branched && choices.undecided.is_empty();
            if !is_forced && !self.is_fillable(&choices)? {
                continue;
            }
            let Some((first, second)) = choices.undecided.pop() else { return Ok(Some(choices)) };
            self.has_branched = true;
            for constraint in [second, first] {
                let (branch, budget) = (
                    Choices { pending: vec![constraint], ..choices.clone() },
                    self.checker.cx.types.budget,
                );
                budget.spend(branch.bytes() / 32)?;
                budget.reserve(branch.bytes())?;
                self.branches.push(branch);
            }
        }
        Ok(None)
    }

    /// Follows the pending constraints down to hole goals and alternatives, unless one cannot be met.
    fn propagate(&mut self, choices: &mut Choices) -> Budgeted<bool> {
        let mut seen = FxHashSet::default();
        while let Some(constraint) = choices.pending.pop() {
            self.checker.cx.types.budget.spend(2)?;
            match constraint {
                Constraint::Failed | Constraint::Cut => return Ok(false),
                Constraint::Open(id) if seen.insert(id) => {
                    match self.checker.constraints.clause(id) {
                        Clause::Hole(hole_goal) => {
                            choices.hole_goals[self.positions[&hole_goal.hole]].push(id)
                        }
                        Clause::Both(left, right) => choices.pending.extend([*right, *left]),
                        Clause::Either(left, right) => choices.undecided.push((*left, *right)),
                        Clause::Unknown => return Ok(false),
                    }
                }
                Constraint::Met | Constraint::Open(_) => {}
            }
        }
        Ok(true)
    }

    pub(super) fn is_fillable(&mut self, choices: &Choices) -> Budgeted<bool> {
        for (hole, hole_goals) in choices.hole_goals.iter().enumerate() {
            self.checker.cx.types.budget.spend(1 + hole_goals.len() / 8)?;
            if let Some(&known) = self.solvable.get(hole_goals) {
                if known { continue } else { return Ok(false) }
            }
            let Some(problem) = self.problem(choices, hole)? else { continue };
            let is_solvable = search::decide(self.checker.cx, &problem, &Strategy::ALL)?.is_some();
            self.checker.cx.types.memory.charge(2, 64 + 4 * hole_goals.len())?;
            self.solvable.insert(hole_goals.clone(), is_solvable);
            if !is_solvable {
                self.culprit = Some((hole, problem));
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What a hole must do, or `None` if any typable term will.
    pub(super) fn problem(
        &mut self,
        choices: &Choices,
        hole: usize,
    ) -> Budgeted<Option<SearchProblem>> {
        let around = &self.sites[hole].around;
        let nearest: FxHashMap<&Name, usize> = around.iter().zip(0..).collect();
        let mut rows = Vec::new();
        for &id in &choices.hole_goals[hole] {
            let Clause::Hole(hole_goal) = self.checker.constraints.clause(id) else { continue };
            let hole_goal: HoleGoal = hole_goal.clone();
            let scope = self.checker.scope(&hole_goal)?.into_iter().zip(around).enumerate();
            let scope = scope.map(|(level, (ty, name))| ty.filter(|_| nearest[name] == level));
            rows.push(Row { scope: scope.collect(), targets: hole_goal.targets });
        }
        let types = &mut self.checker.cx.types;
        if rows.is_empty() && types.mode == Mode::Bcd {
            rows.push(Row {
                scope: vec![None; around.len()].into(),
                targets: Set::One(types.top()?),
            });
        }
        let hidden = Rc::new(around.iter().cloned().collect());
        Ok((!rows.is_empty()).then(|| SearchProblem { rows: distinct(rows), hidden }))
    }

    /// A term for each hole under some choices.
    fn solve(&mut self, choices: &Choices) -> Budgeted<Option<Vec<(Mark, Term)>>> {
        let mut terms = Vec::new();
        for hole in 0..self.sites.len() {
            let term = match self.problem(choices, hole)? {
                Some(problem) => search::solve(self.checker.cx, &problem)?,
                None => Some(Term::lambda("x", Term::bound(0))),
            };
            let Some(filled) = self.sites[hole].mark.zip(term) else { return Ok(None) };
            terms.push(filled);
        }
        Ok(Some(terms))
    }
}

impl Choices {
    fn bytes(&self) -> usize {
        let hole_goals: usize =
            self.hole_goals.iter().map(|hole_goals| 24 + 4 * hole_goals.len()).sum();
        128 + hole_goals + size_of_val(&*self.undecided)
    }
}

impl Context<'_> {
    /// Terms for all the holes, which must have distinct marks, or `None` if there are none.
    pub fn fill(&mut self, term: &Term, goal: &Type) -> Budgeted<Option<Filling>> {
        let mut holes = Holes::new(self, term, goal)?;
        let (choices, is_exact) = (holes.next()?, holes.is_exact());
        let filled = choices.map(|choices| holes.solve(&choices)).transpose()?.flatten();
        drop(holes);
        let Some(holes) = filled else {
            return if is_exact || !self.has_type(term, goal)? {
                Ok(None)
            } else {
                Err(NOT_NORMAL)
            };
        };
        let by_mark: FxHashMap<Mark, Term> = holes.iter().cloned().collect();
        let term = plugged(term, &|mark| by_mark.get(&mark).cloned(), self.types.budget)?;
        if !is_exact && !self.has_type(&term, goal)? {
            return Err(NOT_NORMAL);
        }
        Ok(Some(Filling { holes, term: self.confirmed(term, goal)? }))
    }
}
