//! Normal inhabitants without [detours](super::detours), as a stream, smallest first.
//!
//! The size of a term is the number of lines in its derivation. The least size for each task is found
//! first. Then each size is listed by backtracking, which begins no move that can't fit.

use std::cell::Cell;

use index_vec::IndexVec;

use super::detours::is_detour;
use super::moves::{Ending, Graph, Move, Premise, Rule, Spine, TaskId};
use crate::base::stream::Halt;
use crate::lambda::{Term, equal_up_to_renaming};
use crate::simple::store::TypeId;
use crate::{Budget, Budgeted, Consumer, GaveUp};

/// What laying out the graph may cost before the first term.
const STEPS_FOR_THE_GRAPH: u64 = 150_000;
/// The size of a task that has no term.
const NO_TERM: usize = usize::MAX;

const PARTIAL: GaveUp = GaveUp::Incomplete("there are too many ways to build a term to try all");

/// What is done about a graph that is too large to lay out at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// It grows as the terms do, so that none is missed.
    Whole,
    /// Its first part is all that is used.
    Quick,
}

/// Hands the terms of the graph's question to `each`.
pub(super) fn enumerate(
    graph: &mut Graph<'_>,
    reach: Reach,
    each: Consumer<'_, Term>,
) -> Result<(), Halt> {
    let budget = graph.store.budget;
    let end = budget.spent() + STEPS_FOR_THE_GRAPH.min(budget.left() / 2);
    while !graph.is_complete() && budget.spent() < end {
        graph.expand_next()?;
    }
    let (mut least, mut size) = (least_sizes(graph)?, 0);
    loop {
        size += 1;
        budget.spend(1)?;
        if reach == Reach::Whole && graph.radius() < size {
            while graph.radius() < size {
                graph.expand_next()?;
            }
            least = least_sizes(graph)?;
        }
        let lister = Lister { graph, least: &least, budget, has_larger: Cell::new(false) };
        let room = Room { most: size, is_exact: true };
        lister.terms(Graph::ROOT, Scope::default(), room, &mut |term, _| {
            Halt::unless(each(&term)?)
        })?;
        match reach {
            _ if lister.has_larger.get() => {}
            _ if graph.is_complete() => return Ok(()),
            Reach::Quick => return Err(PARTIAL.into()),
            Reach::Whole => {}
        }
    }
}

fn least_size(step: &Move, least: &IndexVec<TaskId, usize>) -> usize {
    let size = |size: usize, premise: &Premise| match least[premise.task] {
        NO_TERM => None,
        own => Some(size.saturating_add(own).min(NO_TERM - 1)),
    };
    step.premises.iter().try_fold(step.cost(), size).unwrap_or(NO_TERM)
}

fn least_sizes(graph: &Graph<'_>) -> Budgeted<IndexVec<TaskId, usize>> {
    let mut least = IndexVec::from_vec(vec![NO_TERM; graph.task_count()]);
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

/// The size that a term, or several together, may have.
#[derive(Clone, Copy)]
struct Room {
    most: usize,
    /// Whether it must be used up.
    is_exact: bool,
}

impl Room {
    fn less(self, used: usize) -> Self {
        Self { most: self.most - used, ..self }
    }

    /// The room for a first part, if `later` parts need so much. The last part takes what is left.
    fn before(self, later: usize) -> Self {
        Self { most: self.most - later, is_exact: self.is_exact && later == 0 }
    }
}

/// A list on the stack, nearest first.
struct Link<'s, T>(T, Option<&'s Link<'s, T>>);

fn items<'s, T>(list: Option<&'s Link<'s, T>>) -> impl Iterator<Item = &'s T> {
    std::iter::successors(list, |link| link.1).map(|link| &link.0)
}

/// What stands around a subterm.
#[derive(Clone, Copy, Default)]
struct Scope<'s> {
    /// The types of the variables, and how many they are.
    bound: Option<&'s Link<'s, TypeId>>,
    depth: usize,
    /// The subject of each `case`, and how many variables were around it.
    inspected: Option<&'s Link<'s, (Term, usize)>>,
    /// How many variables were around the nearest `absurd`.
    refuting: Option<usize>,
}

/// What is to be done with each term, or list of terms, given its size.
type Then<'t, T> = &'t mut dyn FnMut(T, usize) -> Result<(), Halt>;

struct Lister<'g> {
    graph: &'g Graph<'g>,
    least: &'g IndexVec<TaskId, usize>,
    budget: &'g Budget,
    /// Whether a move was left out for its size.
    has_larger: Cell<bool>,
}

impl Lister<'_> {
    fn terms(
        &self,
        task: TaskId,
        scope: Scope<'_>,
        room: Room,
        then: Then<'_, Term>,
    ) -> Result<(), Halt> {
        for step in self.graph.moves.get(task).into_iter().flatten() {
            self.budget.spend(1)?;
            let least = least_size(step, self.least);
            if least > room.most {
                self.has_larger.set(self.has_larger.get() || least != NO_TERM);
                continue;
            }
            let mut finish = |parts: Vec<Term>, size| {
                self.budget.spend(2)?;
                let term = step.rule.build(&parts);
                if self.budget.releasing(|| is_detour(&term, self.budget))? {
                    return Ok(());
                }
                self.budget.descend(|| then(term, size + step.cost()))
            };
            let room = room.less(step.cost());
            match &step.rule {
                Rule::Eliminate(spine, ending) => {
                    self.eliminations(spine, *ending, &step.premises, scope, room, &mut finish)?;
                }
                _ => self.extensions((Vec::new(), 0), &step.premises, scope, room, &mut finish)?,
            }
        }
        Ok(())
    }

    fn least_of(&self, premises: &[Premise]) -> usize {
        premises.iter().map(|premise| self.least[premise.task]).sum()
    }

    /// Each way to follow the `chosen` terms, which have `used` some of the room, by one for every premise.
    fn extensions(
        &self,
        (chosen, used): (Vec<Term>, usize),
        premises: &[Premise],
        scope: Scope<'_>,
        room: Room,
        then: Then<'_, Vec<Term>>,
    ) -> Result<(), Halt> {
        let Some((&premise, later)) = premises.split_first() else {
            return if room.is_exact && used < room.most { Ok(()) } else { then(chosen, used) };
        };
        let link = premise.binds.map(|ty| Link(ty, scope.bound));
        let depth = scope.depth + usize::from(link.is_some());
        let inner = Scope { bound: link.as_ref().or(scope.bound), depth, ..scope };
        let own = room.less(used).before(self.least_of(later));
        self.budget.descend(|| {
            self.terms(premise.task, inner, own, &mut |term, size| {
                self.budget.spend(2 + chosen.len() / 2)?;
                let longer = [&chosen[..], &[self.graph.close(premise, term)]].concat();
                self.extensions((longer, used + size), later, scope, room, then)
            })
        })
    }

    /// Each term of `spine`, followed by the branches that its ending needs.
    fn eliminations(
        &self,
        spine: &Spine,
        ending: Ending,
        premises: &[Premise],
        scope: Scope<'_>,
        room: Room,
        then: Then<'_, Vec<Term>>,
    ) -> Result<(), Halt> {
        let mut within = scope;
        if ending == Ending::Absurd && within.refuting.replace(scope.depth) == Some(scope.depth) {
            return Ok(());
        }
        let (arguments, branches) = premises.split_at(spine.arguments().count());
        let own = room.before(self.least_of(branches));
        for head in self.variables(spine.head, scope)? {
            self.extensions((Vec::new(), 0), arguments, within, own, &mut |arguments, size| {
                self.budget.spend(2 + 2 * arguments.len())?;
                let subject = spine.build(head.clone(), &arguments);
                if self.budget.releasing(|| self.is_inspected(&subject, scope))? {
                    return Ok(());
                }
                let link = Link((subject.clone(), scope.depth), scope.inspected);
                let inner = Scope { inspected: Some(&link), ..scope };
                self.extensions((vec![subject], size), branches, inner, room, then)
            })?;
        }
        Ok(())
    }

    /// The variables of a type: the bound ones from the outermost, and then the assumptions.
    fn variables(&self, ty: TypeId, scope: Scope<'_>) -> Budgeted<Vec<Term>> {
        self.budget.spend(2 + (scope.depth + self.graph.assumptions.len()) / 8)?;
        let bound = (0..).zip(items(scope.bound)).filter(|(_, own)| **own == ty);
        let mut variables: Vec<Term> = bound.map(|(index, _)| Term::bound(index)).collect();
        variables.reverse();
        let assumed = self.graph.assumptions.iter().filter(|(_, own)| *own == ty);
        variables.extend(assumed.map(|(name, _)| Term::free(name.clone())));
        Ok(variables)
    }

    fn is_inspected(&self, subject: &Term, scope: Scope<'_>) -> Budgeted<bool> {
        for (earlier, depth) in items(scope.inspected).filter(|it| it.0.size() == subject.size()) {
            let earlier = earlier.shifted((scope.depth - depth) as u32, self.budget)?;
            if equal_up_to_renaming(&earlier, subject, self.budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
