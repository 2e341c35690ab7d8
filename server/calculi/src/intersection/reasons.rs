//! Why a goal is empty, in a few lines: what is needed, which heads could give it, and where each
//! gets stuck. It follows the rules as a student would, and asks the search only which argument fails.

use std::rc::Rc;

use super::Context;
use super::holes::Holes;
use super::search::{self, Problem, Row, Strategy};
use super::steps::Head;
use super::types::{Set, Ty, distinct};
use crate::lambda::{Printer, Term};
use crate::written::Type;
use crate::{Budgeted, Mark, Name};

const MOST_LINES: usize = 14;
const MOST_DEPTH: usize = 4;
/// The most heads, rows or variables that are spelt out in one place.
const MOST_ITEMS: usize = 4;
/// A type is cut off after about so many bytes.
const WIDTH: usize = 60;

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
        let problem = Problem::of(self.types.intern(goal)?);
        self.explain(problem, Vec::new())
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
        Ok(site.mark.zip(Some(self.explain(problem, site.around)?)))
    }

    fn explain(&mut self, problem: Problem, around: Vec<Name>) -> Budgeted<Vec<Remark>> {
        let budget = self.types.budget;
        let mut explainer =
            Explainer { cx: self, remarks: Vec::new(), open: Vec::new(), explained: Vec::new() };
        // The first lines are worth having even if the later ones are too hard.
        budget.attempt(budget.left() / 2, || explainer.task(problem, around, 0))?;
        Ok(explainer.remarks)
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

/// One way to apply a head in every row.
struct Application {
    head: Head,
    /// For each row, the domains passed.
    domains: Vec<Vec<Ty>>,
    has_other_ways: bool,
}

/// The items with commas between them and `last` before the last, or the first few and a count.
fn listed(mut items: Vec<String>, total: usize, last: &str) -> String {
    let end = if total > items.len() {
        Some(format!("{} more", total - items.len()))
    } else {
        items.pop()
    };
    match (items.is_empty(), end.unwrap_or_default()) {
        (true, end) => end,
        (false, end) => format!("{} {last} {end}", items.join(", ")),
    }
}

impl Explainer<'_, '_> {
    fn say(&mut self, depth: usize, text: String) {
        self.remarks.push(Remark { depth, text });
    }

    /// Continues the last line.
    fn add(&mut self, text: &str) {
        if let Some(last) = self.remarks.last_mut() {
            last.text = format!("{} {text}", last.text);
        }
    }

    fn code(&mut self, ty: Ty) -> Budgeted<String> {
        Ok(format!("`{}`", self.cx.types.written(ty)?.abridged(WIDTH)))
    }

    fn codes(&mut self, types: &[Ty], last: &str) -> Budgeted<String> {
        let shown =
            types.iter().take(MOST_ITEMS).map(|ty| self.code(*ty)).collect::<Budgeted<_>>()?;
        Ok(listed(shown, types.len(), last))
    }

    /// The targets of a problem, as the end of a sentence.
    fn needs(&mut self, problem: &Problem) -> Budgeted<String> {
        let rows = problem.rows.iter().take(MOST_ITEMS);
        let shown: Vec<_> =
            rows.map(|row| self.codes(&row.targets, "or")).collect::<Budgeted<_>>()?;
        Ok(match problem.rows.len() {
            1 => listed(shown, 1, "and"),
            rows if problem.rows.iter().all(|row| row.scope == problem.rows[0].scope) => {
                format!("{} at once", listed(shown, rows, "and"))
            }
            rows => {
                let shown = (1..).zip(shown).map(|(row, need)| format!("{need} in row {row}"));
                listed(shown.collect(), rows, "and")
            }
        })
    }

    /// A variable with its type, or with its type in each row if they differ.
    fn declaration(&mut self, name: &Name, types: &[Ty]) -> Budgeted<String> {
        if distinct(types).len() == 1 {
            return Ok(format!("`{name} : {}", &self.code(types[0])?[1..]));
        }
        let rows = (1..).zip(types).take(MOST_ITEMS);
        let shown = rows.map(|(row, ty)| Ok(format!("{} in row {row}", self.code(*ty)?)));
        Ok(format!("`{name}` ({})", listed(shown.collect::<Budgeted<_>>()?, types.len(), "and")))
    }

    fn task(&mut self, mut problem: Problem, mut around: Vec<Name>, depth: usize) -> Budgeted<()> {
        let written = around.len();
        let is_changed = self.introduce(&mut problem, &mut around)?;
        let mut introduced = Vec::new();
        for level in (written..around.len()).take(MOST_ITEMS) {
            introduced.push(
                self.declaration(&around[level], &problem.column(level).unwrap_or_default())?,
            );
        }
        let (introduced, needs) =
            (listed(introduced, around.len() - written, "and"), self.needs(&problem)?);
        match (depth, around.len() > written) {
            (0, true) => {
                self.say(0, format!("With {introduced}, the body must have type {needs}."))
            }
            (0, false) => self.say(0, format!("The term must have type {needs}.")),
            (_, true) => self.add(&format!("With {introduced}, its body must have type {needs}.")),
            (_, false) if is_changed => self.add(&format!("That is {needs}.")),
            (_, false) => {}
        }
        let mut columns: Vec<_> =
            (0..around.len()).filter_map(|level| problem.column(level)).collect();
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

    /// Rules 1 and 2, for as long as they apply. Tells whether the targets changed.
    fn introduce(&mut self, problem: &mut Problem, around: &mut Vec<Name>) -> Budgeted<bool> {
        let (types, before, depth) = (&mut self.cx.types, problem.rows.clone(), around.len());
        // Each row's scope is kept as a vector while it grows, so that a long arrow costs its length.
        let mut rows: Vec<_> =
            before.iter().map(|row| (row.scope.to_vec(), row.targets.clone())).collect();
        let mut body = Vec::new();
        loop {
            for (scope, targets) in std::mem::take(&mut rows) {
                let parts = match targets {
                    Set::One(ty) if !types.is_path(ty) => types.targets(ty)?,
                    _ => {
                        rows.push((scope, targets));
                        continue;
                    }
                };
                types.ledger.charge(
                    parts.len() * (2 + scope.len() / 8),
                    parts.len() * (64 + 8 * scope.len()),
                )?;
                rows.extend(parts.iter().map(|part| (scope.clone(), Set::One(*part))));
            }
            types.budget.spend(2 + rows.len())?;
            let sides = rows.iter().map(|(_, targets)| types.sides(targets[0]));
            let Some(sides) = sides.collect::<Option<Vec<_>>>() else { break };
            body.push(types.name_for(sides.iter().map(|(from, _)| *from)));
            for ((scope, targets), (from, to)) in rows.iter_mut().zip(sides) {
                scope.push(Some(from));
                *targets = Set::One(to);
            }
        }
        problem.rows = distinct(
            rows.into_iter().map(|(scope, targets)| Row { scope: Rc::from(scope), targets }),
        );
        around.extend(self.fresh_names(body, around)?);
        Ok(around.len() > depth || problem.rows != before)
    }

    /// The names that the printer would give to binders with these suggestions.
    fn fresh_names(&self, suggestions: Vec<Name>, around: &[Name]) -> Budgeted<Vec<Name>> {
        self.cx
            .types
            .budget
            .spend(8 * suggestions.len() + around.len() + self.cx.assumptions.len())?;
        let assumed: rustc_hash::FxHashSet<&str> =
            self.cx.assumptions.iter().map(|(name, _)| name.as_str()).collect();
        let count = suggestions.len();
        let term = suggestions
            .into_iter()
            .rev()
            .fold(Term::free("?"), |body, name| Term::lambda(name, body));
        let text =
            Printer { around, avoid: &|name| assumed.contains(name) }.abridged(&term, usize::MAX);
        Ok(text
            .split(['\\', ' ', '.'])
            .filter(|word| !word.is_empty())
            .take(count)
            .map(Name::from)
            .collect())
    }

    /// Rule 3: each head that could give the targets, and why it does not.
    fn heads(&mut self, problem: &Problem, around: &[Name], depth: usize) -> Budgeted<()> {
        let (mut applications, mut misses) = (Vec::new(), Vec::new());
        let mut heads = self.cx.heads(problem, around)?;
        let bound = heads.iter().take_while(|head| head.term.reach() > 0).count();
        heads[..bound].reverse();
        for head in heads {
            self.sort(head, problem, &mut applications, &mut misses)?;
        }
        if applications.is_empty() {
            self.add(if misses.is_empty() {
                "No variable can give that."
            } else {
                "No one variable can give that:"
            });
            for (name, gives, lacks) in misses.into_iter().take(MOST_ITEMS) {
                let miss = self.miss(problem, gives, lacks)?;
                self.say(depth + 1, format!("`{name}` {miss}."));
            }
            return Ok(());
        }
        let total = applications.len();
        for (shown, application) in applications.into_iter().enumerate() {
            if shown == MOST_ITEMS || depth == MOST_DEPTH || self.remarks.len() >= MOST_LINES {
                let text = match (shown, total - shown) {
                    (0, _) => "Every head that could give it gets stuck further on.".to_owned(),
                    (_, 1) => "One more head gets stuck too.".to_owned(),
                    (_, more) => format!("{more} more heads get stuck too."),
                };
                if shown == 0 {
                    self.add(&text)
                } else {
                    self.say(depth + 1, text)
                }
                break;
            }
            self.application(application, problem, around, depth + 1)?;
        }
        Ok(())
    }

    fn miss(&mut self, problem: &Problem, gives: usize, lacks: Option<usize>) -> Budgeted<String> {
        let Some(lacks) = lacks else {
            return Ok("would need different numbers of arguments".to_owned());
        };
        let is_split = problem.rows[gives].scope != problem.rows[lacks].scope;
        let mut need = |row: usize| {
            let place = if is_split { format!(" in row {}", row + 1) } else { String::new() };
            Budgeted::Ok(self.codes(&problem.rows[row].targets, "or")? + &place)
        };
        Ok(format!("can give {}, but not {}", need(gives)?, need(lacks)?))
    }

    /// Files a head under the applications that fit every row, or under the misses that fit only
    /// some: its name, a row that it fits, and one that it does not.
    fn sort(
        &mut self,
        head: Head,
        problem: &Problem,
        applications: &mut Vec<Application>,
        misses: &mut Vec<(Name, usize, Option<usize>)>,
    ) -> Budgeted<()> {
        let mut ways = vec![Vec::new(); problem.rows.len()];
        for ((row, &ty), ways) in problem.rows.iter().zip(&head.types).zip(&mut ways) {
            for &target in row.targets.iter() {
                ways.extend(self.cx.types.ways(ty, target)?);
            }
        }
        let before = applications.len();
        for arity in distinct(ways[0].iter().map(Vec::len)) {
            self.cx.types.budget.spend(ways.iter().map(Vec::len).sum())?;
            let of_arity = |row: usize| ways[row].iter().filter(move |way| way.len() == arity);
            if let Some(domains) =
                (0..ways.len()).map(|row| of_arity(row).next().cloned()).collect()
            {
                let has_other_ways = (0..ways.len()).any(|row| of_arity(row).nth(1).is_some());
                applications.push(Application { head: head.clone(), domains, has_other_ways });
            }
        }
        if let Some(gives) =
            ways.iter().position(|ways| !ways.is_empty()).filter(|_| applications.len() == before)
        {
            misses.push((head.name, gives, ways.iter().position(Vec::is_empty)));
        }
        Ok(())
    }

    fn application(
        &mut self,
        application: Application,
        problem: &Problem,
        around: &[Name],
        depth: usize,
    ) -> Budgeted<()> {
        let Application { head, domains, has_other_ways } = application;
        let arity = domains[0].len();
        for position in 0..arity {
            let rows = problem.rows.iter().zip(&domains);
            let rows = rows.map(|(row, way)| Row {
                scope: row.scope.clone(),
                targets: Set::One(way[position]),
            });
            let argument = Problem { rows: distinct(rows), hidden: problem.hidden.clone() };
            // If the earlier arguments can be found, the last is the one that cannot.
            if position + 1 < arity && search::decide(self.cx, &argument, &Strategy::ALL)?.is_some()
            {
                continue;
            }
            let (head, needs) =
                (self.declaration(&head.name, &head.types)?, self.needs(&argument)?);
            let which = if arity == 1 {
                "an argument".to_owned()
            } else {
                format!("argument {}", position + 1)
            };
            let ways =
                if has_other_ways { " in several ways, which all fail: one" } else { ", but" };
            self.say(depth, format!("{head} could give it{ways} needs {which} of type {needs}."));
            return self.task(argument, around.to_vec(), depth);
        }
        Ok(())
    }
}
