//! Overload resolution, by constraint propagation and backtracking: step 2.
//!
//! An intersection on the small side is a choice of one conjunct. Only the conjunct's shape is
//! searched for here. Conjuncts of one shape go to step 5 together, as a table.
//!
//! ```text
//! (Int -> Int) & (Real -> Real) & (Text -> Text)  <:  Int -> r
//!
//! The argument rules out the shape of the third conjunct. Step 5 chooses between the other two.
//! ```
//!
//! Most choices are forced by the shapes around them, and most of the rest can take the first shape
//! that fits. Only if that fails does the search solve the atoms at every step, and try first the
//! choices that have failed most.

use std::collections::hash_map::Entry;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::shapes::{ClassShape, Shapes};
use super::{ConstraintProblem, Expand, Resolution, Solution};
use crate::Budgeted;
use crate::base::ids::id_types;
use crate::inference::atoms::Atom;
use crate::inference::store::{Copies, Ty, TyKind};

id_types! {
    /// An [`OverloadedUse`], as a choice that the search has to make.
    struct ChoiceId;
    /// The conjuncts of one skeleton in an [`OverloadSet`].
    struct GroupId;
}

/// A use of an overloaded name: `variable` is one of the conjuncts of `among`, and is below
/// `used_as`.
#[derive(Clone, Copy)]
pub(super) struct OverloadedUse {
    pub(super) variable: Ty,
    pub(super) among: Ty,
    pub(super) used_as: Ty,
}

/// The conjuncts of an intersection, grouped by *skeleton*: the conjunct with each atom replaced by
/// the first of its component. Two conjuncts have the same shape just when they have one skeleton.
#[derive(Default)]
struct OverloadSet {
    /// Each skeleton, and its conjuncts.
    groups: IndexVec<GroupId, (Ty, Vec<Ty>)>,
    /// An index of the groups by the last atom of their skeleton. `None` lists them all.
    ending_in: FxHashMap<Option<Atom>, Vec<GroupId>>,
}

pub(super) fn search<'a>(
    problem: &ConstraintProblem<'a, '_>,
    expand: Expand,
) -> Budgeted<Option<Solution<'a>>> {
    let (mut overload_sets, mut skeletons) = (FxHashMap::default(), Copies::default());
    for choice in &problem.overloaded {
        if let Entry::Vacant(entry) = overload_sets.entry(choice.among) {
            entry.insert(overload_set(problem, choice.among, &mut skeletons)?);
        }
    }
    let Ok(shapes) = problem.shapes(&[])? else { return Ok(None) };
    // Known shapes spread from the outside of the term in, and variables are numbered in that order.
    // So in this order one pass of propagation settles most choices.
    let mut choices = problem.overloaded.clone();
    choices.sort_by_key(|choice| choice.used_as);
    let mut search = OverloadSearch {
        problem,
        expand,
        shapes,
        choices: choices
            .iter()
            .map(|choice| (choice.variable, &overload_sets[&choice.among]))
            .collect(),
        fixed: FxHashMap::default(),
        fixed_trail: Vec::new(),
        decided: index_vec![None; choices.len()],
        decided_trail: Vec::new(),
        failures: index_vec![0; choices.len()],
    };
    if !search.propagate()? {
        return Ok(None);
    }
    let forced = search.checkpoint();
    let solution = search.greedily()?;
    if solution.is_some() || forced.1 == choices.len() {
        return Ok(solution);
    }
    search.undo(forced);
    search.exhaustively()
}

fn overload_set(
    problem: &ConstraintProblem,
    among: Ty,
    skeletons: &mut Copies,
) -> Budgeted<OverloadSet> {
    let (store, mut overload_set, mut positions) =
        (&problem.store, OverloadSet::default(), FxHashMap::default());
    for conjunct in store.conjuncts(among)? {
        let skeleton = store.rebuild(store, conjunct, skeletons, &|leaf, node| match node {
            TyKind::Atom(atom) => store.atom(problem.atoms.component(atom).member(0)),
            TyKind::Variable | TyKind::Arrow(..) | TyKind::Meet(..) => Ok(leaf),
        })?;
        let position = *positions.entry(skeleton).or_insert(overload_set.groups.next_idx());
        if position == overload_set.groups.next_idx() {
            overload_set.groups.push((skeleton, Vec::new()));
            for ending in [None, last_atom(problem, skeleton)?] {
                overload_set.ending_in.entry(ending).or_default().push(position);
            }
        }
        overload_set.groups[position].1.push(conjunct);
    }
    Ok(overload_set)
}

fn last_atom(problem: &ConstraintProblem, mut skeleton: Ty) -> Budgeted<Option<Atom>> {
    loop {
        problem.store.budget.spend(1)?;
        match problem.store.kind(skeleton) {
            TyKind::Arrow(_, to) => skeleton = to,
            TyKind::Atom(atom) => return Ok(Some(atom)),
            TyKind::Variable | TyKind::Meet(..) => return Ok(None),
        }
    }
}

struct OverloadSearch<'a, 'b> {
    problem: &'b ConstraintProblem<'a, 'b>,
    expand: Expand,
    shapes: Shapes,
    choices: IndexVec<ChoiceId, (Ty, &'b OverloadSet)>,
    /// The skeleton of each class of shapes that the decisions so far have fixed.
    fixed: FxHashMap<Ty, Ty>,
    fixed_trail: Vec<Ty>,
    /// The group of each choice that is made.
    decided: IndexVec<ChoiceId, Option<GroupId>>,
    decided_trail: Vec<ChoiceId>,
    /// How often every group of a choice has failed.
    failures: IndexVec<ChoiceId, u64>,
}

impl<'a> OverloadSearch<'a, '_> {
    /// Takes the first group that fits at each choice, and solves the atoms once.
    fn greedily(&mut self) -> Budgeted<Option<Solution<'a>>> {
        for choice in self.undecided() {
            let Some(&group) = self.fitting(choice, 1)?.first() else { return Ok(None) };
            self.decide(choice, group)?;
        }
        self.solve_atoms()
    }

    /// Complete backtracking, which solves the atoms after every choice.
    fn exhaustively(&mut self) -> Budgeted<Option<Solution<'a>>> {
        let solution = if self.propagate()? { self.solve_atoms()? } else { None };
        let next = self.undecided().into_iter().rev().max_by_key(|&choice| self.failures[choice]);
        let (Some(choice), true) = (next, solution.is_some()) else { return Ok(solution) };
        drop(solution);
        let before = self.checkpoint();
        for group in self.fitting(choice, usize::MAX)? {
            self.decide(choice, group)?;
            let solution = self.problem.store.budget.descend(|| self.exhaustively())?;
            if solution.is_some() {
                return Ok(solution);
            }
            self.undo(before);
        }
        self.failures[choice] += 1;
        Ok(None)
    }

    /// Unit propagation: makes every choice that only one group fits. Fails if none fits some
    /// choice.
    fn propagate(&mut self) -> Budgeted<bool> {
        let mut open = self.undecided();
        loop {
            let before = self.decided_trail.len();
            for &choice in &open {
                match self.fitting(choice, 2)?[..] {
                    [] => return Ok(false),
                    [only] => self.decide(choice, only)?,
                    _ => {}
                }
            }
            if self.decided_trail.len() == before {
                return Ok(true);
            }
            open.retain(|&choice| self.decided[choice].is_none());
            open.reverse();
        }
    }

    fn undecided(&self) -> Vec<ChoiceId> {
        self.choices.indices().filter(|&choice| self.decided[choice].is_none()).collect()
    }

    fn solve_atoms(&self) -> Budgeted<Option<Solution<'a>>> {
        let resolutions: Vec<Resolution> = (self.choices.iter().zip(&self.decided))
            .filter_map(|(&(variable, overload_set), &group)| {
                Some((variable, &overload_set.groups[group?].1[..]))
            })
            .collect();
        self.problem.solve_with(&resolutions, self.expand)
    }

    /// The first groups, up to `limit`, whose skeleton the choice can still have.
    fn fitting(&mut self, choice: ChoiceId, limit: usize) -> Budgeted<Vec<GroupId>> {
        let (variable, overload_set) = self.choices[choice];
        let (before, mut fitting) = (self.checkpoint(), Vec::new());
        for &group in overload_set.ending_in.get(&self.ending(variable)?).into_iter().flatten() {
            if self.fix(variable, overload_set.groups[group].0)? {
                fitting.push(group);
            }
            self.undo(before);
            if fitting.len() == limit {
                break;
            }
        }
        Ok(fitting)
    }

    /// The atom that the skeleton of `ty` ends in, if that is known.
    fn ending(&self, mut ty: Ty) -> Budgeted<Option<Atom>> {
        loop {
            self.problem.store.budget.spend(1)?;
            match (self.fixed.get(&self.shapes.class(ty)), self.shapes.of(ty)) {
                (Some(&skeleton), _) => return last_atom(self.problem, skeleton),
                (None, ClassShape::Arrow(_, to)) => ty = to,
                (None, ClassShape::Atom(atom)) => {
                    return Ok(Some(self.problem.atoms.component(atom).member(0)));
                }
                (None, ClassShape::Unknown) => return Ok(None),
            }
        }
    }

    /// Chooses a group, which must fit.
    fn decide(&mut self, choice: ChoiceId, group: GroupId) -> Budgeted<()> {
        let (variable, overload_set) = self.choices[choice];
        self.fix(variable, overload_set.groups[group].0)?;
        self.decided[choice] = Some(group);
        self.decided_trail.push(choice);
        Ok(())
    }

    /// Gives `ty` a skeleton, and tells whether it can have it.
    fn fix(&mut self, ty: Ty, skeleton: Ty) -> Budgeted<bool> {
        let ConstraintProblem { store, atoms, .. } = self.problem;
        let mut pending = vec![(ty, skeleton)];
        while let Some((ty, skeleton)) = pending.pop() {
            store.budget.spend(2)?;
            let class = self.shapes.class(ty);
            match self.fixed.get(&class) {
                Some(&known) if known == skeleton => continue,
                Some(_) => return Ok(false),
                None => {}
            }
            match (self.shapes.of(class), store.kind(skeleton)) {
                (ClassShape::Unknown, _) => {}
                (ClassShape::Atom(a), TyKind::Atom(b))
                    if atoms.component(a) == atoms.component(b) => {}
                (ClassShape::Arrow(a, b), TyKind::Arrow(c, d)) => pending.extend([(a, c), (b, d)]),
                (ClassShape::Atom(_) | ClassShape::Arrow(..), _) => return Ok(false),
            }
            self.fixed.insert(class, skeleton);
            self.fixed_trail.push(class);
        }
        Ok(true)
    }

    fn checkpoint(&self) -> (usize, usize) {
        (self.fixed_trail.len(), self.decided_trail.len())
    }

    fn undo(&mut self, (fixed, decided): (usize, usize)) {
        for class in self.fixed_trail.drain(fixed..) {
            self.fixed.remove(&class);
        }
        for choice in self.decided_trail.drain(decided..) {
            self.decided[choice] = None;
        }
    }
}
