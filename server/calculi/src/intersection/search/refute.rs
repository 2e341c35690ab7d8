//! Writes what a failed search has learnt as a [`Refutation`], for the kernel to check.
//!
//! | the search | the refutation |
//! | --- | --- |
//! | A goal with a nogood | A task whose variables are all the columns that the nogood allows. |
//! | An atom that Horn reachability rules out | A task of one row, with every variable that could be bound. |
//! | A sample of rows that is empty | A root that keeps only those rows. |
//!
//! Only the backward search leaves nogoods, so where another strategy had the verdict it runs now.
//! Nothing here is trusted: an application for which no obstacle is found is left for the kernel to
//! refuse.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ids::{ColumnId, GoalId, LayoutId};
use super::portfolio::{Failure, Strategy, run_portfolio};
use super::problem::SearchProblem;
use super::space::{Premise, SearchSpace, Subgoal};
use super::spines::SpineChoices;
use super::tabling::{MemoTable, Nogood, Order};
use crate::intersection::kernel::refutation::{FailedTask, Obstacle, Reduction, Refutation};
use crate::intersection::types::{Set, Ty};
use crate::{Budgeted, MemoryReservation};

/// The refutation of the problem of `space`, which must be one goal with no binders around it.
pub(super) fn refute(space: &mut SearchSpace<'_, '_>, failure: Failure) -> Budgeted<Refutation> {
    let mut table = match failure {
        Failure::Nogoods(table) => table,
        Failure::Sample(subgoals) => {
            let sample = SearchProblem::of(space.sample_type(&subgoals)?);
            return refute(&mut SearchSpace::for_verdict(space.cx, &sample)?, Failure::Unrecorded);
        }
        Failure::Countermodel | Failure::Unrecorded => {
            match run_portfolio(space, &[Strategy::DepthFirst])? {
                Err(Failure::Nogoods(table)) => table,
                _ => {
                    let budget = space.cx.types.budget;
                    return Err(budget.report_internal_error("two searches disagree on a goal"));
                }
            }
        }
    };
    let memory = MemoryReservation::new(space.cx.types.budget);
    if let Some((goals, nogood)) = table.root_conflict.take() {
        for goal in goals {
            table.learn_nogood(goal, nogood, Order::DepthFirst, &memory)?;
        }
    }
    Writer { space, table, memory, found: Found::default() }.refutation()
}

impl SearchSpace<'_, '_> {
    /// The type whose rows are some of the root's subgoals, each under the root's binders.
    fn sample_type(&mut self, sample: &[usize]) -> Budgeted<Ty> {
        let mut rows = Vec::new();
        for &at in sample {
            let Subgoal { layout, row, targets } =
                self.subgoal(self.goals.get(self.root.goal)[at]).clone();
            // A goal has no alternative targets: they arise only for arguments.
            for mut ty in targets.iter().copied() {
                for domain in self.binder_types(self.root, layout, row)?.into_iter().rev() {
                    ty = self.cx.types.arrow(domain, ty)?;
                }
                rows.push(ty);
            }
        }
        self.cx.types.meet(&rows)
    }

    fn binder_types(&self, premise: Premise, layout: LayoutId, row: u32) -> Budgeted<Vec<Ty>> {
        let binders = self.binders(premise);
        self.cx
            .types
            .budget
            .spend(binders.len() * self.columns.lineage(layout, row).count() / 8)?;
        Ok(binders.iter().map(|column| self.columns.type_in(*column, layout, row)).collect())
    }
}

/// What the search knows of a task.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    Nogood(GoalId, Nogood),
    /// An atom, and the row of the root that can't reach it.
    Unreachable(Ty, usize),
}

/// What determines the variables of a task.
#[derive(PartialEq, Eq, Hash)]
enum ContextKey {
    /// With the row of each subgoal, since each is a row of the task.
    Nogood(Nogood, LayoutId, Vec<u32>),
    Reachability(usize),
}

/// The variables of some tasks.
struct Variables {
    /// Their columns in the search, sorted, unless they are those of Horn reachability.
    columns: Vec<ColumnId>,
    /// For each variable, its type in each row of the tasks.
    types: Vec<Vec<Ty>>,
}

/// A spine that Horn reachability prunes.
struct PrunedSpine {
    arity: usize,
    argument: usize,
    /// The task of the atom that this argument can't reach, and the argument's binders there.
    task: usize,
    binders: Vec<usize>,
}

/// `None` if there is no spine at all, pruned or not.
type PrunedSpines = Option<Rc<[PrunedSpine]>>;

#[derive(Default)]
struct Found {
    tasks: Vec<(Source, usize)>,
    task_ids: FxHashMap<Source, usize>,
    contexts: Vec<Rc<Variables>>,
    context_ids: FxHashMap<ContextKey, usize>,
    /// By head type, targets and row of the root.
    pruned: FxHashMap<(Ty, Set, usize), PrunedSpines>,
}

/// What an entry of one of the tables of [`Found`], or an obstacle, is taken to cost.
const ENTRY_STEPS: usize = 3;
const ENTRY_BYTES: usize = 128;

struct Writer<'w, 'c, 'a> {
    space: &'w mut SearchSpace<'c, 'a>,
    table: Box<MemoTable>,
    memory: MemoryReservation<'a>,
    found: Found,
}

impl Writer<'_, '_, '_> {
    fn refutation(mut self) -> Budgeted<Refutation> {
        let (root, given): (_, Vec<_>) = (self.space.root, self.space.given.indices().collect());
        let rows = vec![0; self.space.goals.get(root.goal).len()];
        let Some((task, binders)) = self.failed(root, &given)? else {
            let budget = self.space.cx.types.budget;
            return Err(budget.report_internal_error("the search failed and learnt no nogood"));
        };
        let mut tasks = Vec::new();
        while let Some(&(source, context)) = self.found.tasks.get(tasks.len()) {
            tasks.push(self.failed_task(source, context)?);
        }
        let types = &mut self.space.cx.types;
        let contexts = self.found.contexts.iter().map(|variables| {
            variables.types.iter().map(|column| types.all_written(column)).collect()
        });
        let contexts = contexts.collect::<Budgeted<_>>()?;
        Ok(Refutation { contexts, tasks, root: Reduction { task, rows, binders } })
    }

    fn failed_task(&mut self, source: Source, context: usize) -> Budgeted<FailedTask> {
        let rows: Vec<(Set, usize)> = match source {
            Source::Nogood(goal, _) => {
                let row = |subgoal: &Subgoal| (subgoal.targets.clone(), self.space.origin(subgoal));
                self.space.subgoals_of(goal).map(row).collect()
            }
            Source::Unreachable(atom, origin) => vec![(Set::One(atom), origin)],
        };
        let (variables, mut obstacles) = (self.found.contexts[context].clone(), Vec::new());
        let candidates = Set::new(self.space.head_atoms(&rows[0].0)?);
        'heads: for (head, column) in variables.types.iter().enumerate() {
            let ends = self.space.cx.types.target_atoms(column[0])?;
            self.memory.charge(1 + ends.len() / 16, 0)?;
            if !ends.iter().any(|end| candidates.has(*end)) {
                continue;
            }
            let before = obstacles.len();
            self.memory.charge(rows.len() / 2, 0)?;
            for (row, ((targets, origin), &ty)) in rows.iter().zip(column).enumerate() {
                let Some(pruned) = self.pruned_spines(ty, targets, *origin)? else {
                    obstacles.truncate(before);
                    continue 'heads;
                };
                self.memory.charge(ENTRY_STEPS * pruned.len(), ENTRY_BYTES * pruned.len())?;
                for &PrunedSpine { arity, argument, task, ref binders } in pruned.iter() {
                    let reduction = Reduction { task, rows: vec![row], binders: binders.clone() };
                    obstacles.push(Obstacle { head, arity, argument, reduction });
                }
            }
            if let Source::Nogood(goal, _) = source {
                self.tried_applications(goal, head, &variables.columns, &mut obstacles)?;
            }
        }
        let targets = rows.iter().map(|(targets, _)| self.space.cx.types.all_written(targets));
        Ok(FailedTask { context, targets: targets.collect::<Budgeted<_>>()?, obstacles })
    }

    /// Adds an obstacle for each application of `columns[head]` that the search has tried.
    fn tried_applications(
        &mut self,
        goal: GoalId,
        head: usize,
        columns: &[ColumnId],
        obstacles: &mut Vec<Obstacle>,
    ) -> Budgeted<()> {
        let (mut choices, mut premises, mut next) = (SpineChoices::default(), Vec::new(), Some(0));
        while let Some(least) = next
            && self.space.spine_choices(goal, columns[head], least, &mut choices)?
        {
            next = choices.next;
            for combination in 0..choices.count {
                premises.clear();
                self.space.premises(&choices, combination, &mut premises)?;
                for (argument, &premise) in premises.iter().enumerate() {
                    let Some((task, binders)) = self.failed(premise, columns)? else { continue };
                    let rows = self.source_rows(premise, &choices, combination, argument)?;
                    self.memory.charge(ENTRY_STEPS, ENTRY_BYTES + size_of_val(&*rows))?;
                    let reduction = Reduction { task, rows, binders };
                    obstacles.push(Obstacle { head, arity: premises.len(), argument, reduction });
                    break;
                }
            }
        }
        Ok(())
    }

    /// The task of a nogood that refutes the premise among these columns, and its binders there.
    fn failed(
        &mut self,
        premise: Premise,
        columns: &[ColumnId],
    ) -> Budgeted<Option<(usize, Vec<usize>)>> {
        let mut binders = self.space.binders(premise).to_vec();
        binders.sort_unstable();
        let nogood = self.table.final_nogood(premise.goal, [columns, &binders], &self.memory)?;
        let Some(nogood) = nogood else { return Ok(None) };
        let task = self.task(Source::Nogood(premise.goal, nogood))?;
        let columns = &self.found.contexts[self.found.tasks[task].1].columns;
        let position = |binder| columns.partition_point(|column| column < binder);
        Ok(Some((task, self.space.binders(premise).iter().map(position).collect())))
    }

    /// For each subgoal of an argument's premise, the position of the subgoal that it comes from.
    fn source_rows(
        &mut self,
        premise: Premise,
        choices: &SpineChoices,
        combination: u64,
        argument: usize,
    ) -> Budgeted<Vec<usize>> {
        let asked = self.space.spine_table.argument_subgoals(choices, combination, argument as u32);
        let asked: Vec<(usize, Subgoal)> = (0..)
            .zip(asked)
            .flat_map(|(source, ids)| ids.iter().map(move |id| (source, *id)))
            .map(|(source, id)| (source, self.space.subgoal(id).clone()))
            .collect();
        let mut rows = Vec::new();
        for at in 0..self.space.goals.get(premise.goal).len() {
            let Subgoal { layout, row, targets } =
                self.space.subgoal(self.space.goals.get(premise.goal)[at]).clone();
            let parent = self.space.columns.row_in(asked[0].1.layout, layout, row);
            let candidates = &asked[asked.partition_point(|(_, it)| it.row < parent)..];
            let candidates = &candidates[..candidates.partition_point(|it| it.1.row == parent)];
            let mut source = candidates.first().map(|(source, _)| *source);
            // Where a row has several subgoals, it is the one that opens to these binders and targets.
            if source != candidates.last().map(|(source, _)| *source) {
                let binders = self.space.binder_types(premise, layout, row)?;
                for (candidate, subgoal) in candidates {
                    if self.opens_to(&subgoal.targets, &binders, &targets)? {
                        source = Some(*candidate);
                        break;
                    }
                }
            }
            rows.extend(source);
        }
        self.memory.charge(1 + (asked.len() + rows.len()) / 4, 0)?;
        Ok(rows)
    }

    /// Whether each of the types, given arguments of the types `binders`, has one of the `targets`.
    fn opens_to(&mut self, types: &[Ty], binders: &[Ty], targets: &[Ty]) -> Budgeted<bool> {
        'types: for &ty in types {
            for &target in targets {
                self.memory.charge(1, 0)?;
                if self.space.cx.types.spines(ty, target)?.iter().any(|spine| spine == binders) {
                    continue 'types;
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// The spines from `ty` to the targets that reachability prunes.
    fn pruned_spines(&mut self, ty: Ty, targets: &Set, origin: usize) -> Budgeted<PrunedSpines> {
        let key = (ty, targets.clone(), origin);
        if let Some(known) = self.found.pruned.get(&key) {
            return Ok(known.clone());
        }
        let (mut spines, mut pruned) = (Vec::new(), Vec::new());
        for &target in targets.iter() {
            spines.extend(self.space.cx.types.spines(ty, target)?);
        }
        let reachability = self.space.reachability[origin].clone();
        for domains in &spines {
            for (argument, &domain) in domains.iter().enumerate() {
                let types = &mut self.space.cx.types;
                let Some(atom) = reachability.missing_atom(domain, types)? else { continue };
                let binders = types.spines(domain, atom)?.into_iter().next().unwrap_or_default();
                let position = |ty: &Ty| reachability.variables.partition_point(|other| other < ty);
                let binders = binders.iter().map(position).collect();
                let task = self.task(Source::Unreachable(atom, origin))?;
                pruned.push(PrunedSpine { arity: domains.len(), argument, task, binders });
                break;
            }
        }
        self.memory.charge(ENTRY_STEPS, ENTRY_BYTES * (1 + pruned.len()))?;
        let pruned = (!spines.is_empty()).then(|| pruned.into());
        self.found.pruned.insert(key, pruned.clone());
        Ok(pruned)
    }

    /// The position of a task, which is written in its turn if it is new.
    fn task(&mut self, source: Source) -> Budgeted<usize> {
        if let Some(&known) = self.found.task_ids.get(&source) {
            return Ok(known);
        }
        let key = match source {
            Source::Nogood(goal, nogood) => {
                let rows = self.space.subgoals_of(goal).map(|subgoal| subgoal.row).collect();
                ContextKey::Nogood(nogood, self.space.layout(goal), rows)
            }
            Source::Unreachable(_, origin) => ContextKey::Reachability(origin),
        };
        let context = match self.found.context_ids.get(&key) {
            Some(&known) => known,
            None => {
                let variables = self.variables(&key)?;
                self.found.context_ids.insert(key, self.found.contexts.len());
                self.found.contexts.push(Rc::new(variables));
                self.found.contexts.len() - 1
            }
        };
        self.memory.charge(2 * ENTRY_STEPS, 2 * ENTRY_BYTES)?;
        self.found.task_ids.insert(source, self.found.tasks.len());
        self.found.tasks.push((source, context));
        Ok(self.found.tasks.len() - 1)
    }

    fn variables(&self, key: &ContextKey) -> Budgeted<Variables> {
        let (nogood, layout, rows) = match key {
            ContextKey::Nogood(nogood, layout, rows) => (*nogood, *layout, rows),
            ContextKey::Reachability(origin) => {
                let types = &self.space.reachability[*origin].variables;
                self.memory.charge(types.len(), ENTRY_BYTES * types.len())?;
                let types = types.iter().map(|ty| vec![*ty]).collect();
                return Ok(Variables { columns: Vec::new(), types });
            }
        };
        let all = &self.space.columns;
        // A column of another branch of row splits has no type in these rows.
        let layouts: FxHashSet<_> = all.lineage(layout, 0).map(|(layout, _)| layout).collect();
        let made = nogood.column_watermark.min(all.next_id()).index();
        let absent = self.table.absent_heads(nogood);
        let is_allowed = |column: &ColumnId| {
            absent.binary_search(column).is_err() && layouts.contains(&all.layout(*column))
        };
        let columns: Vec<_> = (0..made).map(ColumnId::new).filter(is_allowed).collect();
        let cells = columns.len() * rows.len();
        self.memory.charge(made + cells * layouts.len() / 8, ENTRY_BYTES * made + 16 * cells)?;
        let types =
            |column: &ColumnId| rows.iter().map(|row| all.type_in(*column, layout, *row)).collect();
        Ok(Variables { types: columns.iter().map(types).collect(), columns })
    }
}
