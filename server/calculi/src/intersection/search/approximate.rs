//! Easier problems that have all the solutions of the real one. If such a problem has none, the real
//! one is empty. If it has one, the checker says whether that is a real solution too.

use std::rc::Rc;

use super::problem::{Problem, Row, Variable};
use super::rules::{Need, Rules};
use super::turns::{Strategy, Verdict, take_turns};
use super::{decide, enumerate};
use crate::intersection::Context;
use crate::intersection::check::{Checker, Demand};
use crate::lambda::Term;
use crate::{Budgeted, Name};

/// With no more rows than this, a sample is hardly smaller than the problem.
const FEW: usize = 2;

const BACKWARD: [Strategy; 2] = [Strategy::BreadthFirst, Strategy::DepthFirst];

/// Searches with blurred rules, under which the choices of binders in the rows do not multiply.
pub(super) fn blur(rules: &mut Rules<'_, '_>) -> Budgeted<Verdict> {
    let whole = rules.body()?;
    let mut blurred = Rules::new(rules.cx, &whole)?;
    blurred.is_blurred = true;
    let Some(body) = take_turns(&mut blurred, &BACKWARD)? else { return Ok(Verdict::Empty) };
    match whole.refuting(&body, 0, rules.cx)? {
        Some(_) => Ok(Verdict::Abstained),
        None => rules.abstracted(rules.root, body).map(Verdict::Solved),
    }
}

/// Spends what is left of the budget on a few rows at a time, which `seed` chooses. That finds a small
/// reason for emptiness among hard rows, and a small solution where their choices multiply.
pub(super) fn sample(rules: &mut Rules<'_, '_>, seed: u64) -> Budgeted<Verdict> {
    if rules.goals.get(rules.root.goal).len() <= FEW {
        return Ok(Verdict::Abstained);
    }
    let (budget, whole) = (rules.cx.types.budget, rules.body()?);
    let mut sampler = Sampler { cx: rules.cx, whole, state: seed };
    let verdict = match rules.options.is_multiplying {
        true => budget
            .attempt(budget.left() / 2, || sampler.refine())?
            .map_or_else(|| sampler.generate(), Ok),
        false => sampler.refine(),
    };
    match verdict? {
        Verdict::Solved(body) => rules.abstracted(rules.root, body).map(Verdict::Solved),
        other => Ok(other),
    }
}

impl Rules<'_, '_> {
    /// The root's goal as a problem, with a row for each need.
    fn body(&self) -> Budgeted<Problem> {
        let mut columns = vec![None; self.depth as usize];
        for (column, variables) in (0..).zip(&self.given) {
            if let Variable::Bound(level) = variables[0] {
                columns[level as usize] = Some(column);
            }
        }
        let row = |need: &Need| {
            let splits = self.columns.lineage(need.layout, need.row).count();
            self.cx.types.budget.spend(2 + columns.len() * (4 + splits) / 16)?;
            let types = columns
                .iter()
                .map(|it| it.map(|it| self.columns.type_in(it, need.layout, need.row)));
            Ok(Row { scope: types.collect(), targets: need.targets.clone() })
        };
        let rows = self.needs_of(self.root.goal).map(row).collect::<Budgeted<_>>()?;
        Ok(Problem { rows, hidden: Rc::clone(&self.hidden) })
    }
}

struct Sampler<'s, 'a> {
    cx: &'s mut Context<'a>,
    whole: Problem,
    state: u64,
}

impl Sampler<'_, '_> {
    /// A row, by Knuth's linear congruential generator.
    fn draw(&mut self) -> usize {
        self.state = self
            .state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % self.whole.rows.len()
    }

    fn part(&self, rows: &[usize]) -> Problem {
        let rows = rows.iter().map(|row| self.whole.rows[*row].clone()).collect();
        Problem { rows, hidden: Rc::clone(&self.whole.hidden) }
    }

    /// Grows samples by the rows that refute their solutions, and starts anew when one gets hard.
    fn refine(&mut self) -> Budgeted<Verdict> {
        let budget = self.cx.types.budget;
        let share = budget.left() / 8;
        loop {
            let mut rows = vec![self.draw()];
            let grow = || loop {
                let part = self.part(&rows);
                let Some(term) = decide(self.cx, &part, &BACKWARD)? else {
                    return Ok(Verdict::Empty);
                };
                let start = self.draw();
                match self.whole.refuting(&term, start, self.cx)? {
                    Some(row) => rows.push(row),
                    None => return Ok(Verdict::Solved(term)),
                }
            };
            if let Some(verdict) = budget.attempt(share, grow)? {
                return Ok(verdict);
            }
        }
    }

    /// Tries the smallest solutions of two rows in the others.
    fn generate(&mut self) -> Budgeted<Verdict> {
        let (budget, rows, mut terms) =
            (self.cx.types.budget, [self.draw(), self.draw()], Vec::new());
        let part = self.part(&rows);
        budget.attempt(budget.left() / 3, || enumerate(self.cx, &part, usize::MAX, &mut terms))?;
        // A row that has refuted one term is the likeliest to refute the next.
        let mut start = 0;
        for term in terms {
            match self.whole.refuting(&term, start, self.cx)? {
                Some(row) => start = row,
                None => return Ok(Verdict::Solved(term)),
            }
        }
        Ok(Verdict::Undecided)
    }
}

impl Problem {
    /// The first row from `start` on, and round again, that the term does not solve.
    fn refuting(&self, term: &Term, start: usize, cx: &mut Context<'_>) -> Budgeted<Option<usize>> {
        cx.types.budget.spend(self.depth())?;
        let closed = (0..self.depth()).fold(term.clone(), |body, _| Term::lambda("x", body));
        let unused = cx.types.atom(&Name::default())?;
        'rows: for at in (start..self.rows.len()).chain(0..start) {
            let Row { scope, targets } = &self.rows[at];
            for &target in targets.iter() {
                let mut domains = scope.iter().rev().map(|ty| ty.unwrap_or(unused));
                let goal = domains.try_fold(target, |to, from| cx.types.arrow(from, to))?;
                if Checker::new(cx, &closed).demand(goal)? == Demand::Met {
                    continue 'rows;
                }
            }
            return Ok(Some(at));
        }
        Ok(None)
    }
}
