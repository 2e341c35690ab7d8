//! Inhabitants in order of size. Partial terms are extended best first, and as the graph knows the
//! smallest solution of every task, each one that is taken up leads straight to an inhabitant.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::graph::{Application, Graph, ROOT};
use super::ids::{ColumnId, TaskId};
use super::problem::Variable;
use super::space::{Premise, SearchSpace};
use crate::lambda::{Form, Term};
use crate::{Budgeted, MemoryReservation};

/// The lists of a [`Lists`], which share their tails.
type List = Option<u32>;

struct Lists<T>(Vec<(T, List)>);

impl<T: Copy> Lists<T> {
    fn push(&mut self, item: T, rest: List) -> List {
        self.0.push((item, rest));
        Some(self.0.len() as u32 - 1)
    }

    fn pop(&self, list: List) -> Option<(T, List)> {
        Some(self.0[list? as usize])
    }

    fn items(&self, list: List) -> impl Iterator<Item = T> {
        std::iter::successors(self.pop(list), |(_, rest)| self.pop(*rest)).map(|(item, _)| item)
    }
}

/// A place in a term that is still to be filled.
#[derive(Clone, Copy)]
struct Gap {
    premise: Premise,
    task: TaskId,
    /// The binders around it that are not given, the premise's own among them, and their levels.
    binders: List,
    depth: u32,
}

/// How a gap was filled.
#[derive(Clone, Copy)]
struct Choice<'g> {
    gap: Gap,
    variable: Variable,
    application: &'g Application,
}

/// A partial term in the queue, which serves the least first. The fields are:
///
/// 1. the size of its smallest completion;
/// 2. its number of choices, more first, so that one term is finished before another is begun;
/// 3. its choices, the last first;
/// 4. the gaps that were left before the last choice.
type Partial = Reverse<(u64, Reverse<u32>, List, List)>;

struct Enumeration<'g, 'c, 'a> {
    graph: &'g Graph<'a>,
    space: &'g SearchSpace<'c, 'a>,
    choices: Lists<Choice<'g>>,
    gaps: Lists<Gap>,
    binders: Lists<(ColumnId, u32)>,
    queue: BinaryHeap<Partial>,
    memory: MemoryReservation<'a>,
}

impl<'a> Graph<'a> {
    /// Sets `terms` to the `limit` smallest inhabitants, or to all if there are fewer. If the budget
    /// runs out, it holds the smallest few.
    pub(super) fn enumerate(
        &mut self,
        limit: usize,
        terms: &mut Vec<Term>,
        space: &mut SearchSpace<'_, 'a>,
    ) -> Budgeted<()> {
        while terms.len() < limit && !self.is_closed() {
            self.grow(space)?;
            let mut enumeration = Enumeration {
                graph: self,
                space,
                choices: Lists(Vec::new()),
                gaps: Lists(Vec::new()),
                binders: Lists(Vec::new()),
                queue: BinaryHeap::new(),
                memory: MemoryReservation::new(space.cx.types.budget),
            };
            let mut found = Vec::new();
            let outcome = enumeration.run(limit, &mut found);
            if found.len() >= terms.len() {
                *terms = found;
            }
            outcome?;
        }
        Ok(())
    }
}

impl Enumeration<'_, '_, '_> {
    fn run(&mut self, limit: usize, terms: &mut Vec<Term>) -> Budgeted<()> {
        let Some((size, _)) = self.graph.tasks[ROOT].best else { return Ok(()) };
        let root =
            Gap { premise: self.space.root, task: ROOT, binders: None, depth: self.space.depth };
        self.queue.push(Reverse((size, Reverse(0), None, self.gaps.push(root, None))));
        // Different spines of a head's type can make the same term.
        let mut seen = FxHashSet::default();
        while let Some(Reverse((size, Reverse(length), choices, gaps))) = self.queue.pop()
            && size <= self.graph.radius()
            && terms.len() < limit
        {
            let gaps = self.open(choices, gaps)?;
            if let Some((gap, gaps)) = self.gaps.pop(gaps) {
                self.fill(gap, size, length + 1, choices, gaps)?;
                continue;
            }
            self.memory.charge(2 * length as usize, 24 * length as usize)?;
            let spell = |it: Choice<'_>| {
                (it.gap.depth, it.variable, self.graph.arguments(it.application).len())
            };
            if seen.insert(self.choices.items(choices).map(spell).collect::<Vec<_>>()) {
                terms.extend(self.term(choices)?);
            }
        }
        Ok(())
    }

    /// Adds the gaps that the last choice opens.
    fn open(&mut self, choices: List, mut gaps: List) -> Budgeted<List> {
        let Some((choice, _)) = self.choices.pop(choices) else { return Ok(gaps) };
        for &(premise, task) in self.graph.arguments(choice.application).iter().rev() {
            let (mut gap, bound) =
                (Gap { premise, task, ..choice.gap }, self.space.binders(premise));
            self.memory.charge(1 + bound.len(), 32 + 16 * bound.len())?;
            for &column in bound {
                gap.binders = self.binders.push((column, gap.depth), gap.binders);
                gap.depth += 1;
            }
            gaps = self.gaps.push(gap, gaps);
        }
        Ok(gaps)
    }

    /// Queues each way to fill a gap of a partial term.
    fn fill(
        &mut self,
        gap: Gap,
        size: u64,
        length: u32,
        choices: List,
        gaps: List,
    ) -> Budgeted<()> {
        let least = self.graph.tasks[gap.task].best.map_or(0, |(least, _)| least);
        self.memory.charge(self.graph.width(gap.task), 0)?;
        for (application, own) in self.graph.solvable(gap.task) {
            let mut variables = self.space.given.get(application.head).cloned().unwrap_or_default();
            let given = variables.len();
            let bound =
                self.binders.items(gap.binders).filter(|(column, _)| *column == application.head);
            variables.extend(bound.map(|(_, level)| Variable::Bound(level)));
            variables[given..].reverse();
            let scanned = (gap.depth - self.space.depth) as usize;
            self.memory.charge(1 + scanned / 8 + 2 * variables.len(), 80 * variables.len())?;
            for variable in variables {
                let choices = self.choices.push(Choice { gap, variable, application }, choices);
                let size = size.saturating_add(own - least);
                self.queue.push(Reverse((size, Reverse(length), choices, gaps)));
            }
        }
        Ok(())
    }

    /// The term that the choices spell, from its last subterm to its first.
    fn term(&self, choices: List) -> Budgeted<Option<Term>> {
        let mut terms: Vec<Term> = Vec::new();
        for Choice { gap, variable, application } in self.choices.items(choices) {
            let mut term = self.space.variable(variable, gap.depth)?;
            for argument in
                terms.drain(terms.len() - self.graph.arguments(application).len()..).rev()
            {
                term = Term::build(Form::Apply(term, argument), None, self.space.cx.types.budget)?;
            }
            terms.push(self.space.abstracted(gap.premise, term)?);
        }
        Ok(terms.pop())
    }
}
