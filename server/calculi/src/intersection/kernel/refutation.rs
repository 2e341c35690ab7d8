//! Evidence that a type is empty: a set of tasks, none of which can be solved before another.
//!
//! A *task* asks for one term that has a target in each of its *rows*. The rows share their variables
//! but give them different types: a variable's *column*. Here is a refutation of `(a -> a) -> a`:
//!
//! ```text
//! the goal    M f would solve task 0
//! task 0      f : a -> a |- ? : a       in f N, the argument N would solve task 0
//! ```
//!
//! Why that is enough: a typable term has a normal form with the same types, so take a smallest normal
//! term that solves any task. Some row wants an atom, so the term is `x N1 … Nk`. Every target is
//! prime, so each row types it by one *spine*: `k` arrow conjuncts, one inside the next, that lead from
//! the type of `x` to below a target (lemmas 6 and 8 of Kaysin's notes). For every such `x`, `k` and
//! choice of spines, the kernel requires an argument `Ni` that, applied to some new variables, solves a
//! task too. That is a smaller solution, if new variables count as less than any part of the term, and
//! among themselves by the size of the domain that each was made for. So there is none.
//!
//! In BCD a term has a type just when one of its approximants has it, and `Bot` has no prime type, so
//! the same holds. Where only applicative terms count, no row need want an atom.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::IntersectionKernel;
use super::types::{Conjunct, ENTRY_BYTES, ENTRY_STEPS, PlainType, PlainTypes};
use crate::base::budget::{all, any};
use crate::base::refusal::{Refusal, require, verdict};
use crate::intersection::Terms;
use crate::written::Type;
use crate::{Budget, Budgeted};

#[derive(Clone, Debug)]
pub(in crate::intersection) struct Refutation {
    /// Lists of columns, which tasks share. The assumptions are columns like any other.
    pub contexts: Vec<Vec<Vec<Type>>>,
    pub tasks: Vec<FailedTask>,
    /// The task that an inhabitant would solve. The goal is one row, whose variables are the assumptions.
    pub root: Reduction,
}

#[derive(Clone, Debug)]
pub(in crate::intersection) struct FailedTask {
    pub context: usize,
    /// For each row, the types of which a solution must have one.
    pub targets: Vec<Vec<Type>>,
    pub obstacles: Vec<Obstacle>,
}

/// Rules out those choices of spines for `head N1 … N(arity)` under which one argument solves a task.
#[derive(Clone, Debug)]
pub(in crate::intersection) struct Obstacle {
    /// A position in the task's context.
    pub head: usize,
    pub arity: usize,
    /// From 0.
    pub argument: usize,
    pub reduction: Reduction,
}

/// Claims that a term `N`, applied to new variables, solves a task. That task may have fewer rows and
/// more variables than `N` has, so one task can stand for many.
#[derive(Clone, Debug)]
pub(in crate::intersection) struct Reduction {
    pub task: usize,
    /// For each row of that task, the row of `N` that it comes from.
    pub rows: Vec<usize>,
    /// The new variables, as positions in that task's context.
    pub binders: Vec<usize>,
}

/// What is wrong with a refutation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::intersection) enum Gap {
    /// A position is out of range, or lists that go together differ in length.
    Malformed,
    /// A task has a target that is not prime, or no row that wants an atom.
    Unsplit { task: usize },
    /// A reduction leads to this task, which lacks a variable that the term may use.
    LostVariable { task: usize },
    /// No obstacle rules out some choice of spines.
    Application { task: usize, head: usize, arity: usize },
    /// An inhabitant of the goal need not solve the root's task.
    Goal,
}

type Checked<T = ()> = Result<T, Refusal<Gap>>;
type Column = Vec<PlainType>;

/// The types of some arguments for a head, and the type that is left after them.
type Elimination = (Rc<[PlainType]>, PlainType);

/// An elimination that ends below a target of a row.
struct Spine {
    row: usize,
    domains: Rc<[PlainType]>,
}

struct Audit<'k, 'a> {
    refutation: &'k Refutation,
    terms: Terms,
    types: &'k mut PlainTypes<'a>,
    budget: &'a Budget,
    /// The refutation's contexts, and last the assumptions.
    contexts: &'k [Vec<Column>],
    targets: &'k [Vec<Vec<PlainType>>],
    eliminations: FxHashMap<PlainType, Rc<[Elimination]>>,
    /// The arguments for which [`Self::keeps_variables`] has succeeded.
    kept: FxHashSet<(usize, usize, &'k [usize])>,
}

impl IntersectionKernel<'_> {
    /// Whether the refutation shows that no term has the type `goal` under the assumptions.
    pub(in crate::intersection) fn check_refutation(
        &mut self,
        goal: &Type,
        refutation: &Refutation,
    ) -> Budgeted<Result<(), Gap>> {
        let assumed = self.assumptions.iter().map(|(_, ty)| vec![ty.clone()]).collect();
        let mut read = |lists: &Vec<Vec<Type>>| -> Budgeted<Vec<_>> {
            lists.iter().map(|types| self.types.read_all(types)).collect()
        };
        let contexts = refutation.contexts.iter().chain([&assumed]).map(&mut read);
        let contexts = &contexts.collect::<Budgeted<Vec<_>>>()?;
        let targets = refutation.tasks.iter().map(|task| read(&task.targets));
        let targets = &targets.collect::<Budgeted<Vec<_>>>()?;
        let goal = self.types.read(goal)?;
        let mut audit = Audit {
            refutation,
            terms: self.terms,
            types: &mut self.types,
            budget: self.budget,
            contexts,
            targets,
            eliminations: FxHashMap::default(),
            kept: FxHashSet::default(),
        };
        verdict(audit.refutes(goal))
    }
}

impl<'k> Audit<'k, '_> {
    fn refutes(&mut self, goal: PlainType) -> Checked {
        (0..self.targets.len()).try_for_each(|task| self.is_well_formed(task))?;
        let (root, assumptions) = (&self.refutation.root, self.contexts.len() - 1);
        self.keeps_variables(assumptions, 1, root)?;
        for row in 0..root.rows.len() {
            require(self.meets(goal, root, row)?, || Gap::Goal)?;
        }
        (0..self.targets.len()).try_for_each(|task| self.is_closed(task))
    }

    fn is_well_formed(&self, task: usize) -> Checked {
        let (rows, context) = (&self.targets[task], self.refutation.tasks[task].context);
        let columns = self.contexts.get(context).ok_or(Refusal::Flaw(Gap::Malformed))?;
        self.budget.spend(1 + columns.len() / 16)?;
        require(columns.iter().all(|column| column.len() == rows.len()), || Gap::Malformed)?;
        for &target in rows.iter().flatten() {
            require(self.types.is_prime(target)?, || Gap::Unsplit { task })?;
        }
        let excludes_lambda = |ty: &PlainType| match **self.types.conjuncts(*ty) {
            [Conjunct::Atom(_) | Conjunct::Constructor(..)] => true,
            _ => self.terms == Terms::Applicative,
        };
        require(rows.iter().any(|row| row.iter().all(excludes_lambda)), || Gap::Unsplit { task })
    }

    /// Requires an obstacle for every head, arity and choice of spines.
    fn is_closed(&mut self, task: usize) -> Checked {
        let FailedTask { context, obstacles, .. } = &self.refutation.tasks[task];
        let rows = self.targets[task].len();
        for (head, column) in self.contexts[*context].iter().enumerate() {
            let mut spines = self.spines(column, &self.targets[task])?;
            spines.sort_by_key(|spine| (spine.domains.len(), spine.row));
            for spines in spines.chunk_by(|one, other| one.domains.len() == other.domains.len()) {
                // The rows share the term, so each needs a spine of this length.
                if spines.chunk_by(|one, other| one.row == other.row).count() < rows {
                    continue;
                }
                let (arity, mut boxes) = (spines[0].domains.len(), Vec::new());
                self.budget.spend(2 + obstacles.len() / 16)?;
                for obstacle in obstacles.iter().filter(|it| (it.head, it.arity) == (head, arity)) {
                    require(obstacle.argument < arity, || Gap::Malformed)?;
                    self.keeps_variables(*context, rows, &obstacle.reduction)?;
                    boxes.push(self.ruled_out(obstacle, spines)?);
                }
                let mut choices = vec![Vec::new(); rows];
                spines.iter().enumerate().for_each(|(at, spine)| choices[spine.row].push(at));
                let is_covered = self.covers(&boxes, choices)?;
                require(is_covered, || Gap::Application { task, head, arity })?;
            }
        }
        Ok(())
    }

    /// The spines of a head in all rows, or none if some row has none.
    fn spines(&mut self, column: &Column, rows: &[Vec<PlainType>]) -> Budgeted<Vec<Spine>> {
        let mut spines = Vec::new();
        for (row, (&ty, targets)) in column.iter().zip(rows).enumerate() {
            let (eliminations, before) = (self.eliminations(ty)?, spines.len());
            self.budget.spend(1 + eliminations.len() * targets.len() / 4)?;
            for (domains, rest) in eliminations.iter() {
                if self.is_below_any(*rest, targets)? {
                    spines.push(Spine { row, domains: domains.clone() });
                }
            }
            if spines.len() == before {
                return Ok(Vec::new());
            }
        }
        Ok(spines)
    }

    /// Every way to take arguments, none included. For `a -> b & (c -> d)` they are `[]`, `[a]` and `[a, c]`.
    fn eliminations(&mut self, ty: PlainType) -> Budgeted<Rc<[Elimination]>> {
        if let Some(known) = self.eliminations.get(&ty) {
            return Ok(known.clone());
        }
        let (mut found, mut pending) = (Vec::new(), vec![(Vec::new(), ty)]);
        while let Some((domains, rest)) = pending.pop() {
            for conjunct in self.types.conjuncts(rest).iter() {
                self.types.memory.charge(ENTRY_STEPS, ENTRY_BYTES + size_of_val(&*domains))?;
                match *conjunct {
                    Conjunct::Arrow(from, to) => pending.push(([&*domains, &[from]].concat(), to)),
                    Conjunct::Atom(_) | Conjunct::Top | Conjunct::Constructor(..) => {}
                }
            }
            found.push((domains.into(), rest));
        }
        Ok(self.eliminations.entry(ty).or_insert(found.into()).clone())
    }

    fn is_below_any(&mut self, ty: PlainType, targets: &[PlainType]) -> Budgeted<bool> {
        for &target in targets {
            if self.types.is_subtype(ty, target)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Requires the task of a reduction to have every variable of `context`, which has so many `rows`,
    /// or one with smaller types.
    fn keeps_variables(&mut self, context: usize, rows: usize, to: &'k Reduction) -> Checked {
        let task = self.refutation.tasks.get(to.task).ok_or(Refusal::Flaw(Gap::Malformed))?;
        let columns = &self.contexts[task.context];
        self.budget.spend(1 + (to.rows.len() + to.binders.len()) / 8)?;
        let is_in_range = to.rows.len() == task.targets.len()
            && to.rows.iter().all(|row| *row < rows)
            && to.binders.iter().all(|binder| *binder < columns.len());
        require(is_in_range, || Gap::Malformed)?;
        if self.kept.insert((context, task.context, &to.rows)) {
            let cells = (columns.len() + self.contexts[context].len()) * (4 + to.rows.len());
            self.types.memory.charge(cells / 8, ENTRY_BYTES)?;
            let present: FxHashSet<&Column> = columns.iter().collect();
            let mut kept = Column::new();
            for column in &self.contexts[context] {
                kept.splice(.., to.rows.iter().map(|row| column[*row]));
                let is_below = |lower: &Column| {
                    self.budget.spend(1)?;
                    all(lower.iter().zip(&kept), |(low, up)| self.types.is_subtype(*low, *up))
                };
                let is_kept = present.contains(&kept) || any(columns, is_below)?;
                require(is_kept, || Gap::LostVariable { task: to.task })?;
            }
        }
        Ok(())
    }

    /// Whether a term of type `ty`, applied to the new variables, meets a row of the reduction's task.
    fn meets(&mut self, mut ty: PlainType, to: &Reduction, row: usize) -> Budgeted<bool> {
        let columns = &self.contexts[self.refutation.tasks[to.task].context];
        for &binder in &to.binders {
            let Some(result) = self.types.apply(ty, columns[binder][row])? else {
                return Ok(false);
            };
            ty = result;
        }
        self.budget.spend(self.targets[to.task][row].len() / 4)?;
        self.is_below_any(ty, &self.targets[to.task][row])
    }

    /// For each spine, whether it gives the argument all that the obstacle asks of its row. The
    /// obstacle rules out every choice that is made of such spines only: a box in the space of choices.
    fn ruled_out(&mut self, obstacle: &Obstacle, spines: &[Spine]) -> Budgeted<Vec<bool>> {
        let mut is_inside = vec![true; spines.len()];
        self.budget.spend(1 + spines.len() * (16 + obstacle.reduction.rows.len()) / 64)?;
        for (row, source) in obstacle.reduction.rows.iter().enumerate() {
            for (at, spine) in spines.iter().enumerate().filter(|(_, it)| it.row == *source) {
                let domain = spine.domains[obstacle.argument];
                is_inside[at] &= self.meets(domain, &obstacle.reduction, row)?;
            }
        }
        Ok(is_inside)
    }

    /// Whether every way to pick one of its `choices` for each row is inside one of the boxes.
    fn covers(&self, boxes: &[Vec<bool>], mut choices: Vec<Vec<usize>>) -> Budgeted<bool> {
        let Some((is_inside, others)) = boxes.split_first() else { return Ok(false) };
        self.budget.spend(choices.iter().map(|spines| 1 + spines.len()).sum::<usize>() / 4)?;
        if choices.iter().any(|spines| spines.iter().all(|spine| !is_inside[*spine])) {
            return self.budget.descend(|| self.covers(others, choices));
        }
        // What lies outside the box is cut off one row at a time, and left to the other boxes.
        for row in 0..choices.len() {
            let outside: Vec<_> = choices[row].extract_if(.., |spine| !is_inside[*spine]).collect();
            if !outside.is_empty() {
                let mut rest = choices.clone();
                rest[row] = outside;
                if !self.budget.descend(|| self.covers(others, rest))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
