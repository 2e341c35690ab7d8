//! An intersection on the small side is a choice of one conjunct.
//!
//! Only the conjunct's shape is searched for here. Conjuncts of one shape, such as the types of an
//! overloaded `plus`, go to the atomic solver together. Most choices are forced by the shapes around
//! them, and most of the rest can take the first shape that fits. Only if that fails does the search
//! solve the atoms at every step, and try first the choices that have failed most.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::shapes::{Shape, Shapes};
use super::{Decision, Expand, Problem, Solution};
use crate::Budgeted;
use crate::inference::atoms::Atom;
use crate::inference::store::{Copies, Node, Ty};

/// `variable` is one of the conjuncts of `among`, and is below `used_as`.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) variable: Ty,
    pub(super) among: Ty,
    pub(super) used_as: Ty,
}

/// The conjuncts of an intersection, by skeleton: the type with each atom the first of its family.
#[derive(Default)]
struct Menu {
    groups: Vec<(Ty, Vec<Ty>)>,
    /// The groups that end in an atom, and under `None` all of them.
    ending_in: FxHashMap<Option<Atom>, Vec<usize>>,
}

pub(super) fn search<'a>(
    problem: &Problem<'a, '_>,
    expand: Expand,
) -> Budgeted<Option<Solution<'a>>> {
    let (mut menus, mut skeletons) = (FxHashMap::default(), Copies::default());
    for choice in &problem.choices {
        if let Entry::Vacant(entry) = menus.entry(choice.among) {
            entry.insert(menu(problem, choice.among, &mut skeletons)?);
        }
    }
    let Ok(shapes) = problem.shapes(&[])? else { return Ok(None) };
    // Variables are numbered from the outside of the term in, which is also how shapes spread.
    let mut choices = problem.choices.clone();
    choices.sort_by_key(|choice| choice.used_as);
    let mut search = Search {
        problem,
        expand,
        shapes,
        choices: choices.iter().map(|choice| (choice.variable, &menus[&choice.among])).collect(),
        fixed: FxHashMap::default(),
        fixed_trail: Vec::new(),
        decided: vec![None; choices.len()],
        decided_trail: Vec::new(),
        failures: vec![0; choices.len()],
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
    search.thoroughly()
}

fn menu(problem: &Problem, among: Ty, skeletons: &mut Copies) -> Budgeted<Menu> {
    let (store, mut menu, mut positions) = (&problem.store, Menu::default(), FxHashMap::default());
    for conjunct in store.conjuncts(among)? {
        let skeleton = store.rebuild(store, conjunct, skeletons, &|leaf, node| match node {
            Node::Atom(atom) => store.atom(problem.atoms.family(atom).member(0)),
            _ => Ok(leaf),
        })?;
        let position = *positions.entry(skeleton).or_insert(menu.groups.len());
        if position == menu.groups.len() {
            menu.groups.push((skeleton, Vec::new()));
            for ending in [None, last_atom(problem, skeleton)?] {
                menu.ending_in.entry(ending).or_default().push(position);
            }
        }
        menu.groups[position].1.push(conjunct);
    }
    Ok(menu)
}

fn last_atom(problem: &Problem, mut skeleton: Ty) -> Budgeted<Option<Atom>> {
    loop {
        problem.store.budget.spend(1)?;
        match problem.store.node(skeleton) {
            Node::Arrow(_, to) => skeleton = to,
            Node::Atom(atom) => return Ok(Some(atom)),
            Node::Variable | Node::Meet(..) => return Ok(None),
        }
    }
}

struct Search<'a, 'b> {
    problem: &'b Problem<'a, 'b>,
    expand: Expand,
    shapes: Shapes,
    choices: Vec<(Ty, &'b Menu)>,
    /// The skeleton of each class of shapes that the decisions so far have fixed.
    fixed: FxHashMap<Ty, Ty>,
    fixed_trail: Vec<Ty>,
    /// The group of each choice that is made.
    decided: Vec<Option<usize>>,
    decided_trail: Vec<usize>,
    failures: Vec<u64>,
}

impl<'a> Search<'a, '_> {
    fn greedily(&mut self) -> Budgeted<Option<Solution<'a>>> {
        for choice in self.undecided() {
            let Some(&group) = self.fitting(choice, 1)?.first() else { return Ok(None) };
            self.decide(choice, group)?;
        }
        self.solve_atoms()
    }

    fn thoroughly(&mut self) -> Budgeted<Option<Solution<'a>>> {
        let solution = if self.propagate()? { self.solve_atoms()? } else { None };
        let next = self.undecided().into_iter().rev().max_by_key(|&choice| self.failures[choice]);
        let (Some(choice), true) = (next, solution.is_some()) else { return Ok(solution) };
        drop(solution);
        let before = self.checkpoint();
        for group in self.fitting(choice, usize::MAX)? {
            self.decide(choice, group)?;
            let solution = self.problem.store.budget.descend(|| self.thoroughly())?;
            if solution.is_some() {
                return Ok(solution);
            }
            self.undo(before);
        }
        self.failures[choice] += 1;
        Ok(None)
    }

    /// Makes the choices that only one group fits, and tells whether each has one at least.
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

    fn undecided(&self) -> Vec<usize> {
        (0..self.choices.len()).filter(|&choice| self.decided[choice].is_none()).collect()
    }

    fn solve_atoms(&self) -> Budgeted<Option<Solution<'a>>> {
        let decisions: Vec<Decision> = (self.choices.iter().zip(&self.decided))
            .filter_map(|(&(variable, menu), &group)| Some((variable, &menu.groups[group?].1[..])))
            .collect();
        self.problem.solve_with(&decisions, self.expand)
    }

    /// The first groups, up to `most`, whose skeleton the choice can still have.
    fn fitting(&mut self, choice: usize, most: usize) -> Budgeted<Vec<usize>> {
        let (variable, menu) = self.choices[choice];
        let (before, mut fitting) = (self.checkpoint(), Vec::new());
        for &group in menu.ending_in.get(&self.ending(variable)?).into_iter().flatten() {
            if self.fix(variable, menu.groups[group].0)? {
                fitting.push(group);
            }
            self.undo(before);
            if fitting.len() == most {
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
                (None, Shape::Arrow(_, to)) => ty = to,
                (None, Shape::Atom(atom)) => {
                    return Ok(Some(self.problem.atoms.family(atom).member(0)));
                }
                (None, Shape::Unknown) => return Ok(None),
            }
        }
    }

    /// Makes a choice of a group that fits.
    fn decide(&mut self, choice: usize, group: usize) -> Budgeted<()> {
        let (variable, menu) = self.choices[choice];
        self.fix(variable, menu.groups[group].0)?;
        self.decided[choice] = Some(group);
        self.decided_trail.push(choice);
        Ok(())
    }

    /// Gives `ty` a skeleton, and tells whether it can have it.
    fn fix(&mut self, ty: Ty, skeleton: Ty) -> Budgeted<bool> {
        let Problem { store, atoms, .. } = self.problem;
        let mut pending = vec![(ty, skeleton)];
        while let Some((ty, skeleton)) = pending.pop() {
            store.budget.spend(2)?;
            let class = self.shapes.class(ty);
            match self.fixed.get(&class) {
                Some(&known) if known == skeleton => continue,
                Some(_) => return Ok(false),
                None => {}
            }
            match (self.shapes.of(class), store.node(skeleton)) {
                (Shape::Unknown, _) => {}
                (Shape::Atom(a), Node::Atom(b)) if atoms.family(a) == atoms.family(b) => {}
                (Shape::Arrow(a, b), Node::Arrow(c, d)) => pending.extend([(a, c), (b, d)]),
                _ => return Ok(false),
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
