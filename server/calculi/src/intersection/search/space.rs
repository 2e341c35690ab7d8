//! The search space that every strategy shares: the Wajsberg/Ben-Yelles algorithm, run on all rows
//! at once as in Kuśmierek's and Kaysin's algorithms for rank 2.
//!
//! 1. Split each target into one *subgoal* per path (per conjunct, without subtyping).
//! 2. If every subgoal is an arrow, `X = \x. X'`: each row binds `x` at its own domain.
//! 3. Otherwise `X = x Z1 … Zk`, and each subgoal picks a *spine* of the type of `x`; see `spines`.
//!
//! ```text
//! |- X : (a -> a) & (b -> b)      by 1, two subgoals:   |- X : a -> a     |- X : b -> b
//! X = \x. X'                      by 2:            x : a |- X' : a   x : b |- X' : b
//! X' = x                          by 3, with the empty spine in both rows
//! ```
//!
//! A subgoal is met by any one of a set of targets. With `f : (a -> c) & (b -> c)`, the argument of
//! `f` gets the one subgoal "`a` or `b`", so `n` such rows make one choice and not `2^n`.
//!
//! In BCD a trivial target has no paths, so its row gets no subgoal, and a variable that is bound later
//! has `Top` there. A goal with no subgoals is solved by `Bot` alone. It is stood in for by an atom
//! that only the variable `Bot` has, so no strategy needs a case for it.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Columns, UNSPLIT};
use super::ids::{ColumnId, ColumnListId, GoalId, HeadSetId, LayoutId, SubgoalId};
use super::interner::SliceInterner;
use super::problem::{SearchProblem, Variable};
use super::reachability::Reachability;
use super::spines::SpineTable;
use crate::intersection::types::{MEMO_BYTES, MEMO_STEPS, Set, Ty, View, distinct};
use crate::intersection::{Context, Mode, Terms};
use crate::{Budgeted, MemoryReservation, Name, written};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Subgoal {
    pub(super) layout: LayoutId,
    pub(super) row: u32,
    /// Several targets are paths that differ only in their last atom, unless binders are merged or
    /// none are made.
    pub(super) targets: Set,
}

pub(super) struct SubgoalEntry {
    pub(super) subgoal: Subgoal,
    pub(super) is_atom: bool,
    /// The columns that might meet it, once they have been asked for.
    pub(super) heads: Option<HeadSetId>,
}

/// What an argument must be: abstractions, then an application that meets a goal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Premise {
    pub(super) binders: ColumnListId,
    pub(super) goal: GoalId,
}

/// The list of no binders.
pub(super) const NO_BINDERS: ColumnListId = ColumnListId::new(0);

/// The atom that stands in for a goal with no subgoals. No file can name it.
const NO_NEED: Name = Name::new_static("#no need");

pub(super) struct SearchSpace<'c, 'a> {
    pub(super) cx: &'c mut Context<'a>,
    pub(super) memory: MemoryReservation<'a>,
    pub(super) columns: Columns,
    pub(super) subgoals: IndexVec<SubgoalId, SubgoalEntry>,
    subgoal_ids: FxHashMap<Subgoal, SubgoalId>,
    pub(super) goals: SliceInterner<GoalId, SubgoalId>,
    binders: SliceInterner<ColumnListId, ColumnId>,
    /// Goals of arrows only, with their abstractions taken off.
    opened: FxHashMap<GoalId, Premise>,
    pub(super) spine_table: SpineTable,
    /// Whether paths of one length make one subgoal whatever their domains, and a variable is bound at
    /// all of these. Every solution is then still found, and perhaps terms that are none.
    pub(super) merges_binders: bool,
    /// Whether a spine is left out if another asks for `Top` wherever they differ. That keeps every
    /// verdict, but not every solution.
    pub(super) drops_needless_spines: bool,
    /// The column of `Bot`, if `Top` occurs, so that a row can be left with no subgoal.
    pub(super) bottom: Option<ColumnId>,
    /// The problem as it is written, if it is one goal under all assumptions and no binders.
    pub(super) written_goal: Option<written::Type>,
    /// The whole problem.
    pub(super) root: Premise,
    /// The binders around the root's goal: the problem's and the root's own.
    pub(super) depth: u32,
    /// The variables of each column that is in scope throughout. These columns come first.
    pub(super) given: IndexVec<ColumnId, Vec<Variable>>,
    /// The assumptions that are not given.
    pub(super) hidden: Rc<FxHashSet<Name>>,
    /// For each row of the root's goal.
    pub(super) reachability: Vec<Rc<Reachability>>,
}

impl<'c, 'a> SearchSpace<'c, 'a> {
    pub(super) fn new(cx: &'c mut Context<'a>, problem: &SearchProblem) -> Budgeted<Self> {
        let mut space = Self {
            memory: MemoryReservation::new(cx.types.budget),
            cx,
            columns: Columns::default(),
            subgoals: IndexVec::new(),
            subgoal_ids: FxHashMap::default(),
            goals: SliceInterner::default(),
            binders: SliceInterner::default(),
            opened: FxHashMap::default(),
            spine_table: SpineTable::default(),
            merges_binders: false,
            drops_needless_spines: false,
            bottom: None,
            written_goal: None,
            root: Premise { binders: NO_BINDERS, goal: GoalId::new(0) },
            depth: 0,
            given: IndexVec::new(),
            hidden: Rc::clone(&problem.hidden),
            reachability: Vec::new(),
        };
        space.binders.intern(&[], &space.memory)?;
        let types = &mut space.cx.types;
        let problem = problem.flattened(types)?;
        let mut has_top = types.mode == Mode::Bcd && problem.types().any(|ty| types.has_top(ty));
        space.pose(&problem)?;
        for (at, (name, ty)) in space.cx.assumptions.iter().enumerate() {
            if !problem.hidden.contains(name) {
                let ty = space.cx.types.intern(ty).and_then(|ty| space.cx.types.flattened(ty))?;
                has_top |= space.cx.types.has_top(ty);
                space.assume(ty, Variable::Assumed(at as u32))?;
            }
        }
        if has_top {
            let ty = space.cx.types.atom(&NO_NEED)?;
            space.bottom = Some(space.assume(ty, Variable::Bottom)?);
        }
        space.compute_reachability()?;
        Ok(space)
    }

    /// A space in which one solution is sought, and not all.
    pub(super) fn for_verdict(cx: &'c mut Context<'a>, problem: &SearchProblem) -> Budgeted<Self> {
        Ok(Self { drops_needless_spines: true, ..Self::new(cx, problem)? })
    }

    pub(super) fn of_goal(cx: &'c mut Context<'a>, goal: &written::Type) -> Budgeted<Self> {
        let problem = SearchProblem::of(cx.types.intern(goal)?);
        Ok(Self { written_goal: Some(goal.clone()), ..Self::for_verdict(cx, &problem)? })
    }

    fn pose(&mut self, problem: &SearchProblem) -> Budgeted<()> {
        self.memory.charge(problem.rows.len() * (1 + problem.depth() / 4), 0)?;
        let scopes = distinct(problem.rows.iter().map(|row| &row.scope));
        let rows: FxHashMap<_, _> = scopes.iter().copied().zip(0..).collect();
        let layout = self.columns.split(UNSPLIT, &vec![0; scopes.len()], &self.memory)?;
        for level in 0..problem.depth() {
            if let Some(types) = scopes.iter().map(|scope| scope[level]).collect() {
                let column = self.columns.intern(layout, types, &self.memory)?;
                self.give(column, Variable::Bound(level as u32))?;
            }
        }
        let mut subgoals = Vec::new();
        for row in &problem.rows {
            self.split(
                Subgoal { layout, row: rows[&row.scope], targets: row.targets.clone() },
                &mut subgoals,
            )?;
        }
        self.root = self.open(subgoals)?;
        self.depth = problem.depth() as u32;
        for at in 0..self.binders(self.root).len() {
            self.give(self.binders(self.root)[at], Variable::Bound(self.depth))?;
            self.depth += 1;
        }
        Ok(())
    }

    fn assume(&mut self, ty: Ty, variable: Variable) -> Budgeted<ColumnId> {
        let column = self.columns.intern(UNSPLIT, vec![ty], &self.memory)?;
        self.give(column, variable).map(|()| column)
    }

    pub(super) fn column_of_assumption(&mut self, name: &Name) -> Budgeted<Option<ColumnId>> {
        let Some(ty) = self.cx.assumed(name)? else { return Ok(None) };
        let flat = self.cx.types.flattened(ty)?;
        self.columns.intern(UNSPLIT, vec![flat], &self.memory).map(Some)
    }

    fn give(&mut self, column: ColumnId, variable: Variable) -> Budgeted<()> {
        self.memory.charge(2, 64)?;
        self.given.raw.resize_with(self.columns.next_id().index(), Vec::new);
        self.given[column].push(variable);
        Ok(())
    }

    /// Works out what each row can ever give, once for rows that are alike.
    fn compute_reachability(&mut self) -> Budgeted<()> {
        let mut done: FxHashMap<_, Rc<Reachability>> = FxHashMap::default();
        let (layout, mut reachability) = (self.layout(self.root.goal), Vec::new());
        let mut rows = vec![Vec::new(); self.columns.rows(layout)];
        for Subgoal { row, targets, .. } in self.subgoals_of(self.root.goal) {
            rows[*row as usize].extend(targets.iter().filter(|ty| !self.cx.types.is_atom(**ty)));
        }
        for (row, wanted) in (0..).zip(rows) {
            let splits = self.columns.lineage(layout, row).count();
            self.memory.charge(
                self.given.len() / 2 + self.depth as usize * splits / 16,
                4 * self.given.len(),
            )?;
            let columns = self.given.indices();
            let given: Vec<Ty> =
                columns.map(|column| self.columns.type_in(column, layout, row)).collect();
            let key = (given, wanted);
            let bound = match done.get(&key) {
                Some(known) => known.clone(),
                None => {
                    Rc::new(Reachability::new(&key.0, &key.1, &mut self.cx.types, &self.memory)?)
                }
            };
            reachability.push(bound.clone());
            done.insert(key, bound);
        }
        self.reachability = reachability;
        Ok(())
    }

    /// The row of the root's goal that a subgoal's row was split from.
    pub(super) fn origin(&self, subgoal: &Subgoal) -> usize {
        self.columns.row_in(self.layout(self.root.goal), subgoal.layout, subgoal.row) as usize
    }

    /// The layout that all the subgoals of a goal are in.
    #[inline]
    pub(super) fn layout(&self, goal: GoalId) -> LayoutId {
        self.subgoal(self.goals.get(goal)[0]).layout
    }

    #[inline]
    pub(super) fn is_given(&self, column: ColumnId) -> bool {
        column < self.given.len_idx()
    }

    #[inline]
    pub(super) fn binders(&self, premise: Premise) -> &[ColumnId] {
        self.binders.get(premise.binders)
    }

    #[inline]
    pub(super) fn subgoal(&self, id: SubgoalId) -> &Subgoal {
        &self.subgoals[id].subgoal
    }

    pub(super) fn subgoals_of(&self, goal: GoalId) -> impl Iterator<Item = &Subgoal> {
        self.goals.get(goal).iter().map(|id| self.subgoal(*id))
    }

    /// The number of a goal's rows.
    pub(super) fn rows(&self, goal: GoalId) -> usize {
        self.columns.rows(self.layout(goal))
    }

    /// Rule 1.
    pub(super) fn split(&mut self, subgoal: Subgoal, subgoals: &mut Vec<Subgoal>) -> Budgeted<()> {
        match subgoal.targets {
            Set::One(ty) => {
                let targets = self.cx.types.targets(ty)?;
                self.memory.charge(targets.len(), 0)?;
                subgoals
                    .extend(targets.iter().map(|ty| Subgoal { targets: Set::One(*ty), ..subgoal }));
            }
            Set::Many(_) => subgoals.push(subgoal),
        }
        Ok(())
    }

    pub(super) fn intern_subgoal(&mut self, subgoal: Subgoal) -> Budgeted<SubgoalId> {
        self.memory.charge(1 + subgoal.targets.len() / 8, 0)?;
        if let Some(&known) = self.subgoal_ids.get(&subgoal) {
            return Ok(known);
        }
        self.memory.charge(2, 128 + 4 * subgoal.targets.len())?;
        let (id, is_atom) =
            (self.subgoals.next_idx(), self.cx.types.is_atom(subgoal.targets.least()));
        self.subgoal_ids.insert(subgoal.clone(), id);
        self.subgoals.push(SubgoalEntry { subgoal, is_atom, heads: None });
        Ok(id)
    }

    /// The goal of subgoals that come in order of rows.
    fn goal(&mut self, subgoals: &mut Vec<SubgoalId>) -> Budgeted<GoalId> {
        if subgoals.is_empty() {
            let targets = Set::One(self.cx.types.atom(&NO_NEED)?);
            subgoals.push(self.intern_subgoal(Subgoal { layout: UNSPLIT, row: 0, targets })?);
        }
        let rows = self.columns.rows(self.subgoal(subgoals[0]).layout);
        if subgoals.len() > rows || self.cx.types.mode == Mode::Bcd {
            self.memory.charge(subgoals.len() / 2, 0)?;
            subgoals.sort_unstable_by_key(|id| (self.subgoal(*id).row, *id));
            subgoals.dedup();
        }
        self.goals.intern(subgoals, &self.memory)
    }

    /// Whether the goal is the one with no subgoals.
    pub(super) fn needs_nothing(&self, goal: GoalId) -> bool {
        let atom = self.bottom.and_then(|bottom| self.columns.types(bottom).next());
        atom == Some(self.subgoal(self.goals.get(goal)[0]).targets.least())
    }

    /// The premise of subgoals that come in order of rows.
    pub(super) fn premise(&mut self, subgoals: &mut Vec<SubgoalId>) -> Budgeted<Premise> {
        let goal = self.goal(subgoals)?;
        if subgoals.iter().any(|id| self.subgoals[*id].is_atom) {
            return Ok(Premise { binders: NO_BINDERS, goal });
        }
        if let Some(&known) = self.opened.get(&goal) {
            return Ok(known);
        }
        let premise = self.open(self.subgoals_of(goal).cloned().collect())?;
        self.memory.charge(MEMO_STEPS, MEMO_BYTES)?;
        self.opened.insert(goal, premise);
        Ok(premise)
    }

    /// Rule 2, for as long as it applies.
    fn open(&mut self, mut subgoals: Vec<Subgoal>) -> Budgeted<Premise> {
        let mut binders = Vec::new();
        while let Some(mut arrows) = self.as_arrows(&subgoals)? {
            if self.cx.types.mode == Mode::Bcd {
                self.add_idle_rows(subgoals[0].layout, &mut arrows)?;
            }
            arrows.sort_by_key(|(row, from, _)| (*row, *from));
            let rows: Vec<_> =
                arrows.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)).collect();
            let (origins, domains): (Vec<_>, Vec<_>) =
                rows.iter().map(|row| (row[0].0, row[0].1)).unzip();
            let layout = self.columns.split(subgoals[0].layout, &origins, &self.memory)?;
            binders.push(self.columns.intern(layout, domains, &self.memory)?);
            subgoals.clear();
            for (row, arrows) in (0..).zip(rows) {
                for (_, _, results) in arrows {
                    self.split(Subgoal { layout, row, targets: results.clone() }, &mut subgoals)?;
                }
            }
            if subgoals.len() > origins.len() || self.cx.types.mode == Mode::Bcd {
                subgoals = distinct(subgoals);
            }
        }
        subgoals.sort_by_key(|subgoal| subgoal.row);
        let mut subgoals = subgoals
            .into_iter()
            .map(|subgoal| self.intern_subgoal(subgoal))
            .collect::<Budgeted<_>>()?;
        Ok(Premise {
            binders: self.binders.intern(&binders, &self.memory)?,
            goal: self.goal(&mut subgoals)?,
        })
    }

    /// Adds `Top -> Top` for each row that has no subgoal, since a column has a type in every row.
    fn add_idle_rows(
        &mut self,
        layout: LayoutId,
        arrows: &mut Vec<(u32, Ty, Set)>,
    ) -> Budgeted<()> {
        let mut is_idle = vec![true; self.columns.rows(layout)];
        self.memory.charge(1 + is_idle.len() / 4, 0)?;
        arrows.iter().for_each(|(row, ..)| is_idle[*row as usize] = false);
        let top = self.cx.types.top()?;
        let idle = (0..).zip(is_idle).filter(|(_, is_idle)| *is_idle);
        arrows.extend(idle.map(|(row, _)| (row, top, Set::One(top))));
        Ok(())
    }

    /// The row, the domain and the results of each subgoal, if rule 2 applies.
    fn as_arrows(&mut self, subgoals: &[Subgoal]) -> Budgeted<Option<Vec<(u32, Ty, Set)>>> {
        if subgoals.is_empty() || self.cx.terms == Terms::Applicative {
            return Ok(None);
        }
        self.memory.charge(
            4 + subgoals.iter().map(|subgoal| 1 + subgoal.targets.len()).sum::<usize>(),
            0,
        )?;
        let (types, mut arrows) = (&mut self.cx.types, Vec::with_capacity(subgoals.len()));
        for Subgoal { row, targets, .. } in subgoals {
            let (from, to) = match types.view(targets.least()) {
                View::Arrow(from, to) => (from, to),
                View::Atom | View::Constructor => return Ok(None),
                View::Meet | View::Top => unreachable!("rule 1 has split every target"),
            };
            arrows.push(match targets {
                Set::One(_) => (*row, from, Set::One(to)),
                Set::Many(paths) => {
                    let (domains, results): (Vec<_>, _) =
                        paths.iter().filter_map(|path| types.as_arrow(*path)).unzip();
                    (*row, types.meet(&domains)?, Set::new(results))
                }
            });
        }
        Ok(Some(arrows))
    }
}
