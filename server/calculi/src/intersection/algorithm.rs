//! A run of Kaysin's algorithm as it is printed, task by task, for a reader to follow.
//!
//! ```text
//! |- X1 : (a -> a) & (b -> b)      step 1 splits the row, and step 2 gives X1 = \x. X2
//! x : a |- X2 : a                  step 3 gives X2 = x
//! x : b |- X2 : b
//! ```
//!
//! The algorithm guesses. For an inhabited goal the run makes the guesses that lead to the inhabitant
//! which the search finds. For an empty one it makes every guess, and follows an argument that fails.

use std::collections::VecDeque;

use super::search::{self, Row, SearchProblem};
use super::steps::Head;
use super::types::{Set, Ty, distinct};
use super::{Context, Terms};
use crate::lambda::{Form, Printer, Term, equal_up_to_renaming};
use crate::written::Type;
use crate::{Budgeted, Name};

/// The most guesses that are followed for one task.
const MAX_GUESSES: usize = 8;

/// Rows that one term must solve together. Tasks are numbered from 0, in the order of the run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// As they were asked.
    pub rows: Vec<TaskRow>,
    /// After step 1, if that changes them.
    pub split: Option<Vec<TaskRow>>,
    /// What the algorithm does with them.
    pub step: Step,
}

/// `Γ ⊢ X : T`, without the assumptions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TaskRow {
    /// The bound variables, outermost first.
    pub scope: Vec<(Name, Type)>,
    /// `T`.
    pub target: Type,
}

/// What is done with a task whose rows are split.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Step {
    /// No row is left, so the solution is `Bot`.
    Bottom,
    /// Step 2: the solution binds this variable, and its body solves this task.
    Abstraction(Name, usize),
    /// Step 3. With no guess, the task fails.
    Applications {
        /// The first few.
        guesses: Vec<Guess>,
        /// Whether there are others.
        more: bool,
    },
    /// It has the targets and the columns of this earlier task, so it fails as that does.
    Repeats(usize),
}

/// A head, with a spine in each row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Guess {
    /// The variable.
    pub head: Name,
    /// The task of each argument that is followed.
    pub arguments: Vec<Option<usize>>,
}

impl Context<'_> {
    /// The first `limit` tasks of a run on `goal`. They may refer to later ones.
    pub fn run_algorithm(&mut self, goal: &Type, limit: usize) -> Budgeted<Vec<Task>> {
        let problem = SearchProblem::of(self.types.intern(goal)?);
        let solution = search::solve(self, &problem)?;
        let queue = VecDeque::from([Pending { problem, around: Vec::new(), solution }]);
        let mut run = Run { cx: self, queue, numbered: 1, failed: Vec::new() };
        let mut tasks = Vec::new();
        while let Some(pending) = run.queue.pop_front().filter(|_| tasks.len() < limit) {
            tasks.push(run.task(pending, tasks.len())?);
        }
        Ok(tasks)
    }
}

struct Pending {
    problem: SearchProblem,
    around: Vec<Name>,
    /// `None` if the task has none.
    solution: Option<Term>,
}

/// What makes two tasks the same: the target in each row, and the set of columns.
type Key = (Vec<Ty>, Vec<Vec<Ty>>);

struct Run<'c, 'a> {
    cx: &'c mut Context<'a>,
    queue: VecDeque<Pending>,
    /// How many tasks have a number.
    numbered: usize,
    failed: Vec<(Key, usize)>,
}

impl Run<'_, '_> {
    fn enqueue(&mut self, rows: Vec<Row>, around: &[Name], solution: Option<Term>) -> usize {
        let problem = SearchProblem { rows: distinct(rows), ..SearchProblem::default() };
        self.queue.push_back(Pending { problem, around: around.to_vec(), solution });
        self.numbered += 1;
        self.numbered - 1
    }

    fn task(
        &mut self,
        Pending { problem: asked, around, solution }: Pending,
        number: usize,
    ) -> Budgeted<Task> {
        let mut rows = Vec::new();
        for Row { scope, targets } in &asked.rows {
            let parts = self.cx.types.targets(targets.least())?;
            rows.extend(
                parts.iter().map(|part| Row { scope: scope.clone(), targets: Set::One(*part) }),
            );
        }
        let problem = SearchProblem { rows: distinct(rows), ..SearchProblem::default() };
        let split = (problem.rows != asked.rows).then(|| self.written(&problem, &around));
        let (rows, split) = (self.written(&asked, &around)?, split.transpose()?);
        let arrows = problem.rows.iter().map(|row| self.cx.types.as_arrow(row.targets.least()));
        let step = match (arrows.collect::<Option<Vec<_>>>(), solution) {
            _ if problem.rows.is_empty() => Step::Bottom,
            (Some(arrows), solution) if self.cx.terms == Terms::Lambda => {
                self.abstraction(&problem, &arrows, around, solution)?
            }
            (_, Some(solution)) => self.right_guess(&problem, &around, &solution)?,
            (_, None) => self.every_guess(&problem, &around, number)?,
        };
        Ok(Task { rows, split, step })
    }

    fn written(&mut self, problem: &SearchProblem, around: &[Name]) -> Budgeted<Vec<TaskRow>> {
        let row = |Row { scope, targets }: &Row| {
            let types =
                self.cx.types.all_written(&Vec::from_iter(scope.iter().flatten().copied()))?;
            let scope = around.iter().cloned().zip(types).collect();
            Ok(TaskRow { scope, target: self.cx.types.written(targets.least())? })
        };
        problem.rows.iter().map(row).collect()
    }

    fn abstraction(
        &mut self,
        problem: &SearchProblem,
        arrows: &[(Ty, Ty)],
        mut around: Vec<Name>,
        solution: Option<Term>,
    ) -> Budgeted<Step> {
        let (budget, assumptions) = (self.cx.budget(), self.cx.assumptions);
        budget.spend(assumptions.len() + problem.rows.len() * around.len())?;
        let suggestion = self.cx.types.name_for(arrows.iter().map(|(from, _)| *from));
        let avoid = |name: &str| assumptions.iter().any(|(assumed, _)| assumed == name);
        let name = Printer { around: &around, avoid: &avoid }.binders(&[suggestion]).swap_remove(0);
        around.push(name.clone());
        let rows = problem.rows.iter().zip(arrows).map(|(row, &(from, to))| Row {
            scope: row.scope.iter().copied().chain([Some(from)]).collect(),
            targets: Set::One(to),
        });
        let body = |term: Term| match term.form() {
            Form::Lambda(_, body) => Ok(body.clone()),
            _ => Ok(Term::apply(term.shifted(1, budget)?, Term::bound(0))),
        };
        let body = solution.map(body).transpose()?;
        Ok(Step::Abstraction(name, self.enqueue(rows.collect(), &around, body)))
    }

    /// For each row, the spines of the head that lead to its target.
    fn spines(&mut self, problem: &SearchProblem, head: &Head) -> Budgeted<Vec<Vec<Vec<Ty>>>> {
        let rows = problem.rows.iter().zip(&head.types);
        rows.map(|(row, &ty)| self.cx.types.spines(ty, row.targets.least())).collect()
    }

    fn right_guess(
        &mut self,
        problem: &SearchProblem,
        around: &[Name],
        solution: &Term,
    ) -> Budgeted<Step> {
        let (budget, (variable, arguments)) = (self.cx.budget(), solution.spine());
        let astray =
            || budget.report_internal_error("the algorithm can't build what the search found");
        let mut heads = self.cx.heads(problem, around)?.into_iter();
        let head =
            heads.find(|head| equal_up_to_renaming(&head.term, variable, budget) == Ok(true));
        let head = head.ok_or_else(astray)?;
        let mut chosen = Vec::new();
        'rows: for (row, spines) in problem.rows.iter().zip(self.spines(problem, &head)?) {
            'spines: for spine in spines.into_iter().filter(|it| it.len() == arguments.len()) {
                for (argument, &domain) in arguments.iter().zip(&spine) {
                    let rows = vec![Row { targets: Set::One(domain), ..row.clone() }];
                    let asked = SearchProblem { rows, ..SearchProblem::default() };
                    if asked.refuting_row(argument, 0, self.cx)?.is_some() {
                        continue 'spines;
                    }
                }
                chosen.push(spine);
                continue 'rows;
            }
            return Err(astray());
        }
        let task = |(position, argument): (usize, &Term)| {
            Some(self.enqueue(
                argument_rows(problem, &chosen, position),
                around,
                Some(argument.clone()),
            ))
        };
        let arguments = arguments.into_iter().enumerate().map(task).collect();
        Ok(Step::Applications { guesses: vec![Guess { head: head.name, arguments }], more: false })
    }

    fn every_guess(
        &mut self,
        problem: &SearchProblem,
        around: &[Name],
        number: usize,
    ) -> Budgeted<Step> {
        let mut columns: Vec<_> = (0..around.len()).filter_map(|at| problem.column(at)).collect();
        columns.sort_unstable();
        columns.dedup();
        let key = (problem.rows.iter().map(|row| row.targets.least()).collect(), columns);
        if let Some((_, earlier)) = self.failed.iter().find(|(other, _)| *other == key) {
            return Ok(Step::Repeats(*earlier));
        }
        self.failed.push((key, number));
        let (mut heads, mut guesses) = (self.cx.heads(problem, around)?, Vec::new());
        heads.sort_by_key(|head| std::cmp::Reverse(head.term.loose_index_range()));
        for head in heads {
            let spines = self.spines(problem, &head)?;
            for arity in distinct(spines[0].iter().map(Vec::len)) {
                for chosen in first_choices(&spines, arity) {
                    if guesses.len() == MAX_GUESSES {
                        return Ok(Step::Applications { guesses, more: true });
                    }
                    let arguments = self.failing_argument(problem, &chosen, around)?;
                    guesses.push(Guess { head: head.name.clone(), arguments });
                }
            }
        }
        Ok(Step::Applications { guesses, more: false })
    }

    /// The arguments of a guess, of which the first that has no solution is followed.
    fn failing_argument(
        &mut self,
        problem: &SearchProblem,
        chosen: &[Vec<Ty>],
        around: &[Name],
    ) -> Budgeted<Vec<Option<usize>>> {
        let mut arguments = vec![None; chosen[0].len()];
        for (position, task) in arguments.iter_mut().enumerate() {
            let rows = argument_rows(problem, chosen, position);
            let asked = SearchProblem { rows: distinct(rows), ..SearchProblem::default() };
            if self.cx.is_empty(&asked)? {
                *task = Some(self.enqueue(asked.rows, around, None));
                return Ok(arguments);
            }
        }
        Err(self
            .cx
            .budget()
            .report_internal_error("the algorithm solves a task that the search does not"))
    }
}

/// What the spines, one for each row, ask of the argument at a position.
fn argument_rows(problem: &SearchProblem, spines: &[Vec<Ty>], position: usize) -> Vec<Row> {
    let row =
        |(row, spine): (&Row, &Vec<Ty>)| Row { targets: Set::One(spine[position]), ..row.clone() };
    problem.rows.iter().zip(spines).map(row).collect()
}

/// Ways to choose a spine of this length in each row: all, or one more than are followed.
fn first_choices(spines: &[Vec<Vec<Ty>>], arity: usize) -> Vec<Vec<Vec<Ty>>> {
    spines.iter().fold(vec![Vec::new()], |choices, row| {
        let extended = choices.iter().flat_map(|before| {
            let fitting = row.iter().filter(|spine| spine.len() == arity);
            fitting.map(|spine| [before, std::slice::from_ref(spine)].concat())
        });
        extended.take(MAX_GUESSES + 1).collect()
    })
}
