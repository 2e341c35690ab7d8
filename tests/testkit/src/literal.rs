//! Kaysin's algorithms read literally, with no optimisation: the oracle of the tests, and the baseline
//! of the benchmarks. With subtyping they also serve BCD, where a task with no rows is solved.

use std::collections::{BTreeSet, HashMap};

use crate::tree::Tree;

/// A system, with its order on atoms as a transitive list of pairs.
#[derive(Clone, Copy)]
pub struct Literal<'o> {
    /// Whether it is λ∧≤, and not λ∧.
    pub has_subtyping: bool,
    /// Every pair `lower <: upper`.
    pub order: &'o [(&'o str, &'o str)],
}

/// The type of each variable, and a target.
pub type Row = (Vec<Tree>, Tree);

impl Literal<'_> {
    /// Whether `sub <: sup`.
    pub fn subtype(self, sub: &Tree, sup: &Tree) -> bool {
        let lower = self.split(sub);
        self.split(sup).iter().all(|upper| lower.iter().any(|lower| self.covers(lower, upper)))
    }

    fn covers(self, lower: &Tree, upper: &Tree) -> bool {
        match (lower, upper) {
            _ if !self.has_subtyping => lower == upper,
            (Tree::Atom(lower), Tree::Atom(upper)) => {
                lower == upper || self.order.contains(&(lower, upper))
            }
            (Tree::Arrow(from, to), Tree::Arrow(wider, further)) => {
                self.subtype(wider, from) && self.covers(to, further)
            }
            (Tree::Constructor(lower, lowers), Tree::Constructor(upper, uppers)) => {
                (lower == upper || self.order.contains(&(lower, upper)))
                    && lowers.iter().zip(&**uppers).all(|(lower, upper)| self.subtype(lower, upper))
            }
            _ => false,
        }
    }

    /// The paths of a type, or without subtyping its conjuncts.
    pub fn split(self, ty: &Tree) -> Vec<Tree> {
        if self.has_subtyping { ty.paths() } else { ty.conjuncts() }
    }

    /// Step 1: one row for each path or conjunct.
    pub fn split_rows(self, rows: &[Row]) -> Vec<Row> {
        let split = |(context, target): &Row| {
            self.split(target).into_iter().map(|part| (context.clone(), part)).collect::<Vec<_>>()
        };
        rows.iter().flat_map(split).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Step 2: the rows under one more binder, if every target is an arrow.
    pub fn introduce(rows: &[Row]) -> Option<Vec<Row>> {
        let bind = |(context, target): &Row| {
            target.sides().map(|(from, to)| ([&context[..], &[from]].concat(), to))
        };
        rows.iter().map(bind).collect()
    }

    /// The domains passed on each way through `ty` that ends below `target`.
    pub fn ways(self, ty: &Tree, target: &Tree) -> Vec<Vec<Tree>> {
        let mut ways = if self.subtype(ty, target) { vec![Vec::new()] } else { Vec::new() };
        for (from, to) in ty.conjuncts().iter().filter_map(Tree::sides) {
            let longer = |way: Vec<Tree>| std::iter::once(from.clone()).chain(way).collect();
            ways.extend(self.ways(&to, target).into_iter().map(longer));
        }
        ways
    }

    /// Step 3: gives `each` the arguments' rows for every choice of ways, while it returns `true`.
    pub fn apply(
        self,
        rows: &[Row],
        head: usize,
        each: &mut dyn FnMut(Vec<Vec<Row>>) -> bool,
    ) -> bool {
        let ways: Vec<_> =
            rows.iter().map(|(context, target)| self.ways(&context[head], target)).collect();
        ways[0].iter().map(Vec::len).collect::<BTreeSet<_>>().into_iter().all(|arity| {
            let of_arity =
                ways.iter().map(|ways| ways.iter().filter(|way| way.len() == arity).collect());
            let ways: Vec<Vec<_>> = of_arity.collect();
            let count = ways.iter().fold(1, |count: usize, ways| count.saturating_mul(ways.len()));
            (0..count).all(|mut choice| {
                let mut arguments = vec![Vec::new(); arity];
                for ((context, _), ways) in rows.iter().zip(&ways) {
                    for (argument, domain) in arguments.iter_mut().zip(ways[choice % ways.len()]) {
                        argument.push((context.clone(), domain.clone()));
                    }
                    choice /= ways.len();
                }
                each(arguments)
            })
        })
    }

    /// The rows after step 1, with one variable for each column.
    fn task(self, rows: &[Row]) -> Vec<Row> {
        let rows = self.split_rows(rows);
        if rows.is_empty() {
            return rows;
        }
        let column = |at: usize| rows.iter().map(|(context, _)| &context[at]).collect::<Vec<_>>();
        let columns: BTreeSet<_> = (0..rows[0].0.len()).map(column).collect();
        let context = |row: usize| columns.iter().map(|column| column[row].clone()).collect();
        rows.iter().enumerate().map(|(row, (_, target))| (context(row), target.clone())).collect()
    }

    /// The least fixed point over the reachable tasks, or `None` once `go_on` says no. It is told the
    /// number of cells in each task that is made.
    pub fn inhabited(
        self,
        context: &[Tree],
        goal: &Tree,
        go_on: &mut dyn FnMut(usize) -> bool,
    ) -> Option<bool> {
        let mut tasks = vec![self.task(&[(context.to_vec(), goal.clone())])];
        let mut numbers = HashMap::from([(tasks[0].clone(), 0)]);
        let (mut choices, mut solved, mut explored) = (Vec::new(), BTreeSet::new(), 0_usize);
        while let Some(rows) = tasks.get(explored).cloned() {
            let mut note = |subtasks: Vec<Vec<Row>>| {
                let mut number = |rows: &Vec<Row>| {
                    *numbers.entry(self.task(rows)).or_insert_with_key(|task| {
                        tasks.push(task.clone());
                        tasks.len() - 1
                    })
                };
                choices.push((explored, subtasks.iter().map(&mut number).collect::<Vec<_>>()));
                go_on(rows.iter().map(|(context, _)| 1 + context.len()).sum())
            };
            let is_finished = match Self::introduce(&rows) {
                _ if rows.is_empty() => note(Vec::new()),
                Some(body) => note(vec![body]),
                None => (0..rows[0].0.len()).all(|head| self.apply(&rows, head, &mut note)),
            };
            explored += 1;
            let mut is_growing = explored.is_power_of_two() || explored == tasks.len();
            while std::mem::take(&mut is_growing) {
                for (task, subtasks) in choices.iter().rev() {
                    is_growing |=
                        subtasks.iter().all(|task| solved.contains(task)) && solved.insert(*task);
                }
            }
            if solved.contains(&0) || !is_finished {
                return solved.contains(&0).then_some(true);
            }
        }
        Some(false)
    }
}
