//! Checks a closed set of failed tasks.
//!
//! A task asks for one term `t` with `Γi |- t : Ti` in each of its rows. A set of tasks is *closed*
//! if, in each of them, every way to start such a term needs a smaller term for a task of the set.
//! Then none has a solution, since none can have a smallest. For `(A -> A) -> A`:
//!
//! ```text
//! (1)            |- ? : (A -> A) -> A      \f. ?  needs (2)
//! (2) f : A -> A |- ? : A                  f ?    needs (2)
//! ```
//!
//! It is enough to look at η-long normal terms with no `let` and no `if`, since a task with any
//! solution has one of those. Such a term starts with the introduction that its goals ask for, if
//! they all ask for the same, and otherwise with a variable. Only Fω, where the conjuncts of a goal
//! become rows, has rows with different goals.
//!
//! Type arguments are found by [matching](super::matching) the result with the goal. An argument whose
//! type that leaves open is taken to have a term.
//!
//! All types here are closed: a type variable is an atom, which carries its bound or kind.

use super::Syntax;
use super::matching::{Match, is_flexible};
use crate::Budgeted;
use crate::base::budget::{all, any};
use crate::base::ids::id_types;
use crate::explicit::{Binder, Declared, Form, Type};

id_types! {
    /// The position of a task in its set.
    pub(crate) struct TaskId;
}

/// `Γ |- ? : goal`. The rows of a task give types to the same variables, in the same order.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) variables: Vec<Type>,
    pub(crate) goal: Type,
}

pub(crate) struct FailedTask {
    pub(crate) rows: Vec<Row>,
    /// For each goal that is a `forall`, an atom at which its body has no term. It need not be
    /// fresh: a term of type `forall X. T` gives one of each instance.
    pub(crate) witnesses: Vec<Declared>,
    /// Where to look for the tasks that this one needs.
    pub(crate) subtasks: Vec<TaskId>,
}

/// Tasks that are said to be closed, where `assumptions` are in the context of every row.
pub(crate) struct FailedTasks<'a, 'b> {
    pub(crate) tasks: &'a [FailedTask],
    pub(crate) assumptions: &'a [Type],
    pub(crate) syntax: &'a Syntax<'b>,
}

impl FailedTasks<'_, '_> {
    /// Whether the set is closed, and a term for `rows` would solve its task `root`.
    pub(crate) fn refutes(&self, rows: &[Row], root: TaskId) -> Budgeted<bool> {
        Ok(self.needs_one_of(rows, &[root])? && all(self.tasks, |task| self.is_closed(task))?)
    }

    /// Whether every way to start a term for the task needs one of its subtasks.
    fn is_closed(&self, FailedTask { rows, witnesses, subtasks }: &FailedTask) -> Budgeted<bool> {
        use Form::*;
        let goals = rows.iter().map(|row| self.syntax.head(&row.goal));
        let goals = goals.collect::<Budgeted<Vec<Type>>>()?;
        let Some(first) = rows.first() else { return Ok(false) };
        if rows.iter().any(|row| row.variables.len() != first.variables.len()) {
            return Ok(false);
        }
        // The row that is left after `\x` and after `/\X`, for each row whose goal allows that.
        let (mut abstracted, mut instantiated) = (Vec::new(), Vec::new());
        let mut witnesses = witnesses.iter();
        for (row, goal) in rows.iter().zip(&goals) {
            match goal.form() {
                Arrow(from, to) => {
                    let mut row = self.with_goal(row, to)?;
                    row.variables.push(from.clone());
                    abstracted.push(row);
                }
                Binder(self::Binder::Forall, ..) => {
                    let instance = witnesses.next().map(|it| self.syntax.instance_at(goal, it));
                    let Some(instance) = instance.transpose()?.flatten() else { return Ok(false) };
                    instantiated.push(self.with_goal(row, &instance)?);
                }
                Record(fields) => {
                    return any(&**fields, |(_, field)| {
                        self.needs_one_of(&[self.with_goal(row, field)?], subtasks)
                    });
                }
                Atom(_) | Apply(..) | Bot => {}
                // These have a constant, or may have a package with a type that nothing suggests.
                Top | Bool | Nat | Binder(self::Binder::Exists, ..) => return Ok(false),
                // These are no conjuncts of a closed type of kind `*`.
                Binder(self::Binder::Operator, ..)
                | Meet(_)
                | For(..)
                | Alias(_)
                | Bound(_)
                | Star
                | Omitted
                | Unknown(_)
                | Variable(_)
                | Choice(_) => return Ok(false),
            }
        }
        if let Some(body) = [abstracted, instantiated].iter().find(|it| it.len() == rows.len()) {
            return self.needs_one_of(body, subtasks);
        }
        let variables = (0..first.variables.len())
            .map(|at| rows.iter().map(|row| &row.variables[at]).collect::<Vec<&Type>>());
        let assumptions = self.assumptions.iter().map(|ty| vec![ty; rows.len()]);
        all(variables.chain(assumptions), |types| {
            let mut spines = vec![Vec::new(); rows.len()];
            let mut are_finite = true;
            for ((ty, goal), spines) in types.into_iter().zip(&goals).zip(&mut spines) {
                let is_finite = self.find_spines((ty, 0), goal, &mut Vec::new(), spines)?;
                // A variable that can't reach one goal is of no use, whatever it does for the others.
                if is_finite && spines.is_empty() {
                    return Ok(true);
                }
                are_finite &= is_finite;
            }
            Ok(are_finite
                && self.every_application_fails(rows, &spines, &mut Vec::new(), subtasks)?)
        })
    }

    /// Adds to `spines` the types of the arguments, for each way in which a term of type `ty` may
    /// lead to `goal`. `ty` is under so many `forall`s, whose variables are its loose indices, and
    /// `arguments` are those that led to it, each with the number of `forall`s before it. Gives false
    /// if such a variable may be the result, which can then be eliminated in any way.
    fn find_spines(
        &self,
        (ty, quantifiers): (&Type, u32),
        goal: &Type,
        arguments: &mut Vec<(Type, u32)>,
        spines: &mut Vec<Vec<Type>>,
    ) -> Budgeted<bool> {
        use Form::*;
        let (syntax, budget) = (self.syntax, self.syntax.budget);
        all(syntax.conjuncts(ty)?, |ty| {
            if is_flexible(&ty, 0) {
                return Ok(false);
            }
            let mut values = Match::new(syntax, quantifiers);
            // `Bot` is below every goal, and a package may be unpacked whatever the goal.
            if matches!(ty.form(), Bot | Binder(self::Binder::Exists, ..))
                || values.may_equal(&ty, goal, 0)?
            {
                budget.spend(4 + arguments.len())?;
                let instances = arguments.iter().map(|(ty, before)| values.instance(ty, *before));
                spines.push(instances.collect::<Budgeted<_>>()?);
            }
            budget.descend(|| match ty.form() {
                Arrow(from, to) => {
                    arguments.push((from.clone(), quantifiers));
                    let is_finite = self.find_spines((to, quantifiers), goal, arguments, spines);
                    arguments.pop();
                    is_finite
                }
                Record(fields) => all(&**fields, |(_, field)| {
                    self.find_spines((field, quantifiers), goal, arguments, spines)
                }),
                Atom(atom) if syntax.is_kind(atom.meaning())? => Ok(true),
                Atom(atom) => {
                    self.find_spines((atom.meaning(), quantifiers), goal, arguments, spines)
                }
                Apply(..) | Bot | Bool | Nat | Binder(self::Binder::Exists, ..) => Ok(true),
                // A loose index has been dealt with, and the rest are no conjuncts.
                Bound(_)
                | Binder(self::Binder::Operator, ..)
                | Top
                | Meet(_)
                | For(..)
                | Alias(_)
                | Star
                | Omitted
                | Unknown(_)
                | Variable(_)
                | Choice(_) => Ok(false),
                Binder(self::Binder::Forall, _, _, body) => {
                    self.find_spines((body, quantifiers + 1), goal, arguments, spines)
                }
            })
        })
    }

    /// Whether each choice of one of its `spines` in every row, all with the same number of
    /// arguments, has an argument that needs a subtask. `chosen` is the choice in the first rows.
    fn every_application_fails<'s>(
        &self,
        rows: &[Row],
        spines: &'s [Vec<Vec<Type>>],
        chosen: &mut Vec<&'s [Type]>,
        subtasks: &[TaskId],
    ) -> Budgeted<bool> {
        let Some(choices) = spines.get(chosen.len()) else {
            return any(0..chosen[0].len(), |at| {
                let argument =
                    rows.iter().zip(&*chosen).map(|(row, it)| self.with_goal(row, &it[at]));
                self.needs_one_of(&argument.collect::<Budgeted<Vec<Row>>>()?, subtasks)
            });
        };
        all(choices, |spine| {
            self.syntax.budget.descend(|| {
                if chosen.first().is_some_and(|first| first.len() != spine.len()) {
                    return Ok(true);
                }
                chosen.push(spine);
                let fails = self.every_application_fails(rows, spines, chosen, subtasks);
                chosen.pop();
                fails
            })
        })
    }

    /// Whether a term for `rows` would solve one of `tasks`.
    fn needs_one_of(&self, rows: &[Row], tasks: &[TaskId]) -> Budgeted<bool> {
        let mut split = Vec::new();
        for row in rows {
            split.extend(self.syntax.conjuncts(&row.goal)?.into_iter().map(|goal| (row, goal)));
        }
        any(tasks.iter().filter_map(|id| self.tasks.get(id.index())), |task| {
            let ours = rows.first().map_or(0, |row| row.variables.len());
            let theirs = task.rows.first().map_or(0, |row| row.variables.len());
            self.syntax.budget.spend(1 + ours * theirs / 8)?;
            self.covers(&split, &task.rows, &vec![(0..theirs).collect(); ours])
        })
    }

    /// Whether each of the task's rows `theirs` is one of `ours` under one renaming of our variables
    /// to theirs, which need not be injective. `renamings` has the choices left for each variable.
    fn covers(
        &self,
        ours: &[(&Row, Type)],
        theirs: &[Row],
        renamings: &[Vec<usize>],
    ) -> Budgeted<bool> {
        let [their, rest @ ..] = theirs else { return Ok(true) };
        any(ours, |(our, goal)| {
            if !self.syntax.same_type(goal, &their.goal)? {
                return Ok(false);
            }
            let mut narrowed = Vec::new();
            for (ty, choices) in our.variables.iter().zip(renamings) {
                let mut kept = Vec::new();
                for &choice in choices {
                    let Some(other) = their.variables.get(choice) else { continue };
                    kept.extend(self.syntax.same_type(ty, other)?.then_some(choice));
                }
                if kept.is_empty() {
                    return Ok(false);
                }
                narrowed.push(kept);
            }
            self.syntax.budget.descend(|| self.covers(ours, rest, &narrowed))
        })
    }

    fn with_goal(&self, row: &Row, goal: &Type) -> Budgeted<Row> {
        self.syntax.budget.spend(1 + row.variables.len())?;
        Ok(Row { variables: row.variables.clone(), goal: goal.clone() })
    }
}
