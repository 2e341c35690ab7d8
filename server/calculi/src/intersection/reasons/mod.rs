//! Why a goal is empty, in a few lines: what is needed, which heads could give it, and where each
//! gets stuck. It follows the rules as a student would, and asks the search only which argument fails.

mod rows;
mod wording;

use rows::{Application, Miss};

use super::Context;
use super::context::ENUMERATE_STEPS;
use super::holes::Holes;
use super::normal::written_conjuncts;
use super::search::{self, Row, SearchProblem, Strategy};
use super::types::{Set, Ty, distinct};
use crate::lambda::Term;
use crate::written::Type;
use crate::{Budgeted, Mark, Name};

const MAX_LINES: usize = 10;
const MAX_DEPTH: usize = 4;
/// The most heads, rows or variables that are spelt out in one place.
const MAX_ITEMS: usize = 4;

/// One line of a nested list.
#[derive(Clone, Debug)]
pub struct Remark {
    /// How far it is indented, from 0.
    pub depth: usize,
    /// A sentence or two, with code in backticks.
    pub text: String,
}

impl Context<'_> {
    /// Why the goal, which is empty, has no inhabitant.
    pub fn why_empty(&mut self, goal: &Type) -> Budgeted<Vec<Remark>> {
        let conjuncts = written_conjuncts(goal, self.types.budget)?;
        let conjuncts = conjuncts.into_iter().map(|conjunct| self.types.intern(conjunct));
        let conjuncts = distinct(conjuncts.collect::<Budgeted<Vec<_>>>()?);
        let (core, mut explainer) = (self.core(&conjuncts)?, Explainer::new(self));
        if core.len() < conjuncts.len() {
            let text = explainer.cx.types.core_sentence(&core)?;
            explainer.say(0, text);
        }
        explainer.explain(SearchProblem::of_all(&core), Vec::new())
    }

    /// A hole that cannot be filled whatever is chosen above it, and why.
    pub fn why_unfillable(
        &mut self,
        term: &Term,
        goal: &Type,
    ) -> Budgeted<Option<(Mark, Vec<Remark>)>> {
        let mut holes = Holes::new(self, term, goal)?;
        if let Some(choices) = holes.next()? {
            holes.is_fillable(&choices)?;
        }
        let is_certain = holes.is_exact() && !holes.has_branched;
        let Some((hole, problem)) = holes.culprit.take().filter(|_| is_certain) else {
            return Ok(None);
        };
        let site = holes.sites.swap_remove(hole);
        drop(holes);
        Ok(site.mark.zip(Some(Explainer::new(self).explain(problem, site.around)?)))
    }

    /// Conjuncts that have no common inhabitant either, as few as is cheap to find.
    fn core(&mut self, conjuncts: &[Ty]) -> Budgeted<Vec<Ty>> {
        let (budget, mut core) = (self.types.budget, conjuncts.to_vec());
        let share = ENUMERATE_STEPS.min(budget.left() / 4) / conjuncts.len() as u64;
        for at in (0..conjuncts.len()).rev() {
            let without = || {
                budget.spend(core.len())?;
                let rest = [&core[..at], &core[at + 1..]].concat();
                Ok(!rest.is_empty() && self.is_empty(&SearchProblem::of_all(&rest))?)
            };
            if budget.attempt(share, without)? == Some(true) {
                core.remove(at);
            }
        }
        Ok(core)
    }

    fn is_empty(&mut self, problem: &SearchProblem) -> Budgeted<bool> {
        Ok(search::decide(self, problem, &Strategy::ALL)?.is_none())
    }
}

/// What makes two tasks the same: the targets in each row, and the set of columns.
type Key = (Vec<Set>, Vec<Vec<Ty>>);

struct Explainer<'c, 'a> {
    cx: &'c mut Context<'a>,
    remarks: Vec<Remark>,
    open: Vec<Key>,
    explained: Vec<Key>,
}

impl<'c, 'a> Explainer<'c, 'a> {
    fn new(cx: &'c mut Context<'a>) -> Self {
        Self { cx, remarks: Vec::new(), open: Vec::new(), explained: Vec::new() }
    }

    fn explain(mut self, problem: SearchProblem, around: Vec<Name>) -> Budgeted<Vec<Remark>> {
        let budget = self.cx.types.budget;
        let steps = (2 * ENUMERATE_STEPS).min(budget.left() / 2);
        if budget.attempt(steps, || self.task(problem, around, 0))?.is_none() {
            self.say(0, "Every choice gets stuck, but they are too many to follow here.".into());
        }
        Ok(self.remarks)
    }

    fn say(&mut self, depth: usize, text: String) {
        self.remarks.push(Remark { depth, text });
    }

    /// Continues the last line.
    fn add(&mut self, text: &str) {
        if let Some(last) = self.remarks.last_mut() {
            last.text = format!("{} {text}", last.text);
        }
    }

    fn task(&mut self, asked: SearchProblem, mut around: Vec<Name>, depth: usize) -> Budgeted<()> {
        let written = around.len();
        let problem = self.cx.introduce(&asked, &mut around)?;
        let needs = self.cx.types.needs(&problem)?;
        let introduced = self.cx.types.introduced(&problem, &around, written)?;
        match (depth, introduced) {
            (0, Some(given)) => self.say(0, format!("Given {given}, the body must have {needs}.")),
            (0, None) => self.say(0, format!("The term must have {needs}.")),
            (_, Some(given)) => self.add(&format!("Given {given}, its body must have {needs}.")),
            (_, None) if problem.rows != asked.rows => {
                self.add(&format!("So it must have {needs}."))
            }
            (_, None) => {}
        }
        let mut columns: Vec<_> = (0..around.len()).filter_map(|at| problem.column(at)).collect();
        columns.sort_unstable();
        columns.dedup();
        let key = (problem.rows.iter().map(|row| row.targets.clone()).collect(), columns);
        if self.open.contains(&key) {
            self.add("That is what we were looking for, so this goes round in a circle.");
        } else if self.explained.contains(&key) {
            self.add("That fails as above.");
        } else {
            self.open.push(key);
            self.heads(&problem, &around, depth)?;
            self.explained.extend(self.open.pop());
        }
        Ok(())
    }

    /// Each head that could give the targets, and why it does not.
    fn heads(&mut self, problem: &SearchProblem, around: &[Name], depth: usize) -> Budgeted<()> {
        let (applications, misses) = self.cx.applications(problem, around)?;
        let total = applications.len();
        if total == 0 {
            return self.misses(&misses, problem, depth);
        }
        let is_long = |this: &Self| this.remarks.len() >= MAX_LINES;
        if depth == MAX_DEPTH || is_long(self) {
            self.add("Every head that could give it gets stuck further on.");
            return Ok(());
        }
        for (shown, application) in applications.into_iter().enumerate() {
            if shown == MAX_ITEMS || is_long(self) {
                let text = match total - shown {
                    1 => "One more head gets stuck too.".to_owned(),
                    more => format!("{more} more heads get stuck too."),
                };
                self.say(depth + 1, text);
                break;
            }
            self.application(&application, problem, around, depth + 1)?;
        }
        Ok(())
    }

    fn misses(&mut self, misses: &[Miss], problem: &SearchProblem, depth: usize) -> Budgeted<()> {
        if misses.is_empty() {
            self.add("No variable can give that.");
        } else if depth > 1 || misses.len() > MAX_ITEMS {
            self.add("No one variable can give all of that.");
        } else {
            self.add("No one variable can give all of that:");
            for miss in misses {
                let text = self.cx.types.miss_sentence(miss, problem)?;
                self.say(depth + 1, text);
            }
        }
        Ok(())
    }

    fn application(
        &mut self,
        application: &Application,
        problem: &SearchProblem,
        around: &[Name],
        depth: usize,
    ) -> Budgeted<()> {
        let arity = application.domains[0].len();
        for position in 0..arity {
            let row = |(row, way): (&Row, &Vec<Ty>)| Row {
                targets: Set::One(way[position]),
                ..row.clone()
            };
            let rows = distinct(problem.rows.iter().zip(&application.domains).map(row));
            let argument = SearchProblem { rows, hidden: problem.hidden.clone() };
            // If the earlier arguments can be found, the last is the one that cannot.
            if position + 1 == arity || self.cx.is_empty(&argument)? {
                let text = self.cx.types.stuck_sentence(
                    &self.remarks,
                    application,
                    position,
                    &argument,
                )?;
                self.say(depth, text);
                return self.task(argument, around.to_vec(), depth);
            }
        }
        Ok(())
    }
}
