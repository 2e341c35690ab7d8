//! Normal inhabitants without [detours](super::detours), smallest first.
//!
//! The size of a term is the number of lines in its derivation. The least size for each task is found
//! first. Then iterative deepening lists the terms up to a size, and begins no move that can't fit.

use index_vec::IndexVec;

use super::detours::is_detour;
use super::moves::{Ending, Graph, Move, Premise, Rule, Spine, TaskId};
use crate::lambda::{Term, equal_up_to_renaming};
use crate::simple::store::TypeId;
use crate::{Budget, Budgeted};

/// What laying out the graph may cost, and what listing the terms of one size may.
const STEPS_FOR_THE_GRAPH: u64 = 150_000;
const STEPS_PER_SIZE: u64 = 100_000;
/// No larger term is listed. It also stands for the size of a task that has no term.
const MAX_SIZE: usize = 200;

/// Terms, or lists of terms, each with its size.
type WithSizes<T> = Vec<(usize, T)>;

/// Hands the terms of the graph's question to `accept`, smallest first, for as long as it asks for more.
/// Gives whether there are no others.
pub(super) fn enumerate(
    graph: &mut Graph<'_>,
    mut accept: impl FnMut(Term) -> Budgeted<bool>,
) -> Budgeted<bool> {
    let budget = graph.store.budget;
    let end = budget.spent() + STEPS_FOR_THE_GRAPH;
    while !graph.is_complete() && budget.spent() < end {
        graph.expand_next()?;
    }
    let least = least_sizes(graph)?;
    let end = budget.spent() + 4 * STEPS_PER_SIZE;
    for size in (least[Graph::ROOT]..MAX_SIZE).take_while(|_| budget.spent() < end) {
        let mut lister = Lister {
            graph,
            least: &least,
            budget,
            bound: Vec::new(),
            inspected: Vec::new(),
            refuting: None,
            has_larger: !graph.is_complete(),
        };
        let Some(terms) = budget.attempt(STEPS_PER_SIZE, || lister.terms(Graph::ROOT, size))?
        else {
            break;
        };
        let mut new = terms.into_iter().filter(|(own, _)| *own == size).peekable();
        while let Some((_, term)) = new.next() {
            if !accept(term)? {
                return Ok(!lister.has_larger && new.peek().is_none());
            }
        }
        if !lister.has_larger {
            return Ok(true);
        }
    }
    Ok(false)
}

fn least_size(step: &Move, least: &IndexVec<TaskId, usize>) -> usize {
    step.cost() + step.premises.iter().map(|premise| least[premise.task]).sum::<usize>()
}

fn least_sizes(graph: &Graph<'_>) -> Budgeted<IndexVec<TaskId, usize>> {
    let mut least = IndexVec::from_vec(vec![MAX_SIZE; graph.task_count()]);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for (task, moves) in graph.moves.iter_enumerated().rev() {
            graph.store.budget.spend(1 + moves.len() / 4)?;
            let size = moves.iter().map(|step| least_size(step, &least)).min();
            if let Some(size) = size.filter(|&size| size < least[task]) {
                (least[task], has_changed) = (size, true);
            }
        }
    }
    Ok(least)
}

struct Lister<'g> {
    graph: &'g Graph<'g>,
    least: &'g IndexVec<TaskId, usize>,
    budget: &'g Budget,
    /// The types of the variables around, outermost first.
    bound: Vec<TypeId>,
    /// The subject of each `case` around, and how many variables were around it.
    inspected: Vec<(Term, usize)>,
    /// How many variables were around the nearest `absurd` around.
    refuting: Option<usize>,
    /// Whether a move was left out for its size.
    has_larger: bool,
}

impl Lister<'_> {
    /// The terms of `task` that have at most the size `most`.
    fn terms(&mut self, task: TaskId, most: usize) -> Budgeted<WithSizes<Term>> {
        let mut terms = Vec::new();
        for step in self.graph.moves.get(task).into_iter().flatten() {
            self.budget.spend(1)?;
            if step.premises.iter().any(|premise| self.least[premise.task] == MAX_SIZE) {
                continue;
            }
            if least_size(step, self.least) > most {
                self.has_larger = true;
                continue;
            }
            let parts = match &step.rule {
                Rule::Eliminate(spine, ending) => {
                    self.eliminations(spine, *ending, &step.premises, most - step.cost())?
                }
                _ => self.combinations(&step.premises, most - step.cost())?,
            };
            for (size, parts) in parts {
                let term = step.rule.build(&parts);
                if !is_detour(&term, self.budget)? {
                    terms.push((size + step.cost(), term));
                }
            }
        }
        Ok(terms)
    }

    /// Each way to choose a term for every premise, with at most the size `most` in all.
    fn combinations(
        &mut self,
        premises: &[Premise],
        most: usize,
    ) -> Budgeted<WithSizes<Vec<Term>>> {
        let mut chosen = vec![(0, Vec::new())];
        let mut reserved: usize = premises.iter().map(|premise| self.least[premise.task]).sum();
        for &premise in premises {
            reserved -= self.least[premise.task];
            let Some(used) = chosen.iter().map(|(size, _)| *size).min() else { break };
            self.bound.extend(premise.binds);
            let budget = self.budget;
            let terms = budget
                .descend(|| self.terms(premise.task, most.saturating_sub(reserved + used)))?;
            self.bound.truncate(self.bound.len() - usize::from(premise.binds.is_some()));
            let mut longer = Vec::new();
            for (size, earlier) in &chosen {
                for (own, term) in &terms {
                    budget.spend(3 + earlier.len())?;
                    if size + own + reserved > most {
                        self.has_larger = true;
                        continue;
                    }
                    let last = self.graph.close(premise, term.clone());
                    longer.push((size + own, [&earlier[..], &[last]].concat()));
                }
            }
            chosen = longer;
        }
        Ok(chosen)
    }

    /// Each term of `spine`, followed by the branches that its ending needs.
    fn eliminations(
        &mut self,
        spine: &Spine,
        ending: Ending,
        premises: &[Premise],
        most: usize,
    ) -> Budgeted<WithSizes<Vec<Term>>> {
        let (depth, outer) = (self.bound.len(), self.refuting);
        if ending == Ending::Absurd && self.refuting.replace(depth) == Some(depth) {
            return Ok(Vec::new());
        }
        let (arguments, branches) = premises.split_at(spine.arguments().count());
        let reserved: usize = branches.iter().map(|branch| self.least[branch.task]).sum();
        let choices = self.combinations(arguments, most - reserved)?;
        self.refuting = outer;

        self.budget.spend(1 + (depth + self.graph.assumptions.len()) / 8)?;
        let levels = (0..depth).filter(|&level| self.bound[level] == spine.head);
        let assumed = self.graph.assumptions.iter().filter(|(_, ty)| *ty == spine.head);
        let heads: Vec<Term> = (levels.map(|level| Term::bound((depth - 1 - level) as u32)))
            .chain(assumed.map(|(name, _)| Term::free(name.clone())))
            .collect();
        let mut found = Vec::new();
        for head in heads {
            for (size, arguments) in &choices {
                self.budget.spend(2 + 2 * arguments.len())?;
                let subject = spine.build(head.clone(), arguments);
                if self.is_inspected(&subject)? {
                    continue;
                }
                self.inspected.push((subject.clone(), depth));
                for (more, branches) in self.combinations(branches, most - size)? {
                    found.push((size + more, [vec![subject.clone()], branches].concat()));
                }
                self.inspected.pop();
            }
        }
        Ok(found)
    }

    fn is_inspected(&self, subject: &Term) -> Budgeted<bool> {
        for (earlier, depth) in &self.inspected {
            let earlier = earlier.shifted((self.bound.len() - depth) as u32, self.budget)?;
            if equal_up_to_renaming(&earlier, subject, self.budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
