//! The places in a term, each with all the tasks that may be asked there.

use std::collections::BTreeMap;

use crate::Budgeted;
use crate::intersection::search::graph::{Application, Graph, ROOT};
use crate::intersection::search::ids::{ColumnId, TaskId};
use crate::intersection::search::space::SearchSpace;

/// For each task in a scope, the offers that ask for it.
type Askers = BTreeMap<(TaskId, Vec<ColumnId>), Vec<usize>>;

/// Tasks for one place in a term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub(super) tasks: Vec<TaskId>,
    /// The variables that are not given, by their column in each task, and how many there are.
    pub(super) variables: BTreeMap<Vec<ColumnId>, usize>,
}

impl Position {
    pub(super) fn root() -> Self {
        Self { tasks: vec![ROOT], variables: BTreeMap::new() }
    }

    /// The position among [`Self::variables`] of those with these columns.
    pub(super) fn kind_of(&self, columns: &[ColumnId]) -> usize {
        self.variables.keys().take_while(|other| ***other < *columns).count()
    }
}

/// An application, and the position in its place of the task that it belongs to.
pub(super) type Offer<'g> = (usize, &'g Application);

/// Some interchangeable variables.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Head<'p> {
    Given(ColumnId),
    Bound(&'p [ColumnId]),
}

/// The place of an argument that has a certain number of abstractions, below those.
pub(super) struct Argument {
    pub(super) place: Position,
    /// For each of its tasks, the offers that ask for it.
    pub(super) askers: Vec<Vec<usize>>,
    /// What the variables of the outer place become in it, in order, and then the new binders.
    pub(super) columns: Vec<Vec<ColumnId>>,
}

impl Graph<'_> {
    /// The solvable applications of a place's tasks, by head and number of arguments.
    pub(super) fn offers<'p>(
        &self,
        place: &'p Position,
        space: &SearchSpace<'_, '_>,
    ) -> Budgeted<BTreeMap<(Head<'p>, usize), Vec<Offer<'_>>>> {
        let mut offers = BTreeMap::<_, Vec<_>>::new();
        for (at, &task) in place.tasks.iter().enumerate() {
            self.memory.charge(self.width(task) * (3 + place.variables.len() / 4), 0)?;
            for (application, _) in self.solvable(task) {
                let given =
                    space.is_given(application.head).then_some(Head::Given(application.head));
                let bound =
                    place.variables.keys().filter(|columns| columns[at] == application.head);
                for head in given.into_iter().chain(bound.map(|columns| Head::Bound(columns))) {
                    let arity = self.arguments(application).len();
                    offers.entry((head, arity)).or_default().push((at, application));
                }
            }
        }
        Ok(offers)
    }

    /// The places of one argument of some offers. Terms with different numbers of abstractions are
    /// different, so each number has a place of its own. Offers that ask for nothing are left out.
    pub(super) fn argument_places(
        &self,
        place: &Position,
        offers: &[Offer<'_>],
        position: usize,
        space: &SearchSpace<'_, '_>,
    ) -> Budgeted<Vec<Argument>> {
        self.memory.charge(offers.len() * (6 + place.variables.len()), 0)?;
        let mut by_binders: BTreeMap<usize, Askers> = BTreeMap::new();
        for (offer, (at, application)) in offers.iter().enumerate() {
            let (premise, task) = self.arguments(application)[position];
            if !space.needs_nothing(premise.goal) {
                // What it asks: its task, under its binders, in the scope of the task it belongs to.
                let outer = place.variables.keys().map(|columns| columns[*at]);
                let scope: Vec<_> = outer.chain(space.binders(premise).iter().copied()).collect();
                by_binders
                    .entry(scope.len())
                    .or_default()
                    .entry((task, scope))
                    .or_default()
                    .push(offer);
            }
        }
        let argument = |(width, asked): (usize, Askers)| {
            let column = |at| asked.keys().map(|(_, scope)| scope[at]).collect();
            let (columns, mut variables): (Vec<Vec<_>>, _) =
                ((0..width).map(column).collect(), BTreeMap::new());
            let numbers = place.variables.values().copied().chain(std::iter::repeat(1));
            for (columns, number) in columns.iter().zip(numbers) {
                *variables.entry(columns.clone()).or_default() += number;
            }
            let tasks = asked.keys().map(|(task, _)| *task).collect();
            Argument {
                place: Position { tasks, variables },
                askers: asked.into_values().collect(),
                columns,
            }
        };
        Ok(by_binders.into_iter().map(argument).collect())
    }
}
