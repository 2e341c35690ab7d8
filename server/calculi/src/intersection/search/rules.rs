//! The rules of the search, which every strategy shares.
//!
//! 1. Split each target into one need per path (per conjunct, without subtyping).
//! 2. If every need is an arrow, `X = \x. X'`: each row binds `x` at its own domain.
//! 3. Otherwise `X = x Z1 … Zk`, by a way through the type of `x` for each need.
//!
//! A need is met by any one of a set of targets. So where the ways for a need differ in one atom
//! only, they make one choice and not several, and the choices of the rows are not multiplied out.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::columns::{Column, Columns, Layout, UNSPLIT};
use super::moves::Options;
use super::pool::Pool;
use super::possible::Possible;
use super::problem::{Problem, Variable};
use crate::MemoryReservation;
use crate::intersection::Context;
use crate::intersection::types::{Set, Ty, distinct};
use crate::{Budgeted, Name};

/// The needs that one term must meet, in order of rows. Every row of their layout has one at least.
pub(super) type Goal = u32;
pub(super) type NeedId = u32;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Need {
    pub(super) layout: Layout,
    pub(super) row: u32,
    /// Several targets are paths that differ only in their last atom, unless the rules are blurred.
    pub(super) targets: Set,
}

pub(super) struct NeedEntry {
    pub(super) need: Need,
    pub(super) is_atom: bool,
    /// The columns that might meet it, once they have been asked for.
    pub(super) heads: Option<u32>,
}

/// What an argument must be: abstractions, then an application that meets a goal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Premise {
    pub(super) binders: u32,
    pub(super) goal: Goal,
}

/// The list of no binders.
pub(super) const NO_BINDERS: u32 = 0;

pub(super) struct Rules<'c, 'a> {
    pub(super) cx: &'c mut Context<'a>,
    pub(super) memory: MemoryReservation<'a>,
    pub(super) columns: Columns,
    pub(super) needs: Vec<NeedEntry>,
    need_ids: FxHashMap<Need, NeedId>,
    pub(super) goals: Pool<NeedId>,
    binders: Pool<Column>,
    /// Goals of arrows only, with their abstractions taken off.
    opened: FxHashMap<Goal, Premise>,
    pub(super) options: Options,
    /// Whether paths of one length make one need whatever their domains, and a variable is bound at
    /// all of these. Every solution is then still found, and perhaps terms that are none.
    pub(super) is_blurred: bool,
    /// The whole problem.
    pub(super) root: Premise,
    /// The binders around the root's goal: the problem's and the root's own.
    pub(super) depth: u32,
    /// The variables of each column that is in scope throughout. These columns come first.
    pub(super) given: Vec<Vec<Variable>>,
    /// The assumptions that are not given.
    pub(super) hidden: Rc<FxHashSet<Name>>,
    /// For each row of the root's goal.
    possible: Vec<Rc<Possible>>,
}

impl<'c, 'a> Rules<'c, 'a> {
    pub(super) fn new(cx: &'c mut Context<'a>, problem: &Problem) -> Budgeted<Self> {
        let mut rules = Self {
            memory: MemoryReservation::new(cx.types.budget),
            cx,
            columns: Columns::default(),
            needs: Vec::new(),
            need_ids: FxHashMap::default(),
            goals: Pool::default(),
            binders: Pool::default(),
            opened: FxHashMap::default(),
            options: Options::default(),
            is_blurred: false,
            root: Premise { binders: NO_BINDERS, goal: 0 },
            depth: 0,
            given: Vec::new(),
            hidden: Rc::clone(&problem.hidden),
            possible: Vec::new(),
        };
        rules.binders.intern(&[], &rules.memory)?;
        rules.pose(problem)?;
        for (at, (name, ty)) in rules.cx.assumptions.iter().enumerate() {
            if !problem.hidden.contains(name) {
                let ty = rules.cx.types.intern(ty)?;
                let column = rules.columns.intern(UNSPLIT, vec![ty], &rules.memory)?;
                rules.give(column, Variable::Assumed(at as u32))?;
            }
        }
        rules.bound_rows()?;
        Ok(rules)
    }

    fn pose(&mut self, problem: &Problem) -> Budgeted<()> {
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
        let mut needs = Vec::new();
        for row in &problem.rows {
            self.split(
                Need { layout, row: rows[&row.scope], targets: row.targets.clone() },
                &mut needs,
            )?;
        }
        self.root = self.open(needs)?;
        self.depth = problem.depth() as u32;
        for at in 0..self.binders(self.root).len() {
            self.give(self.binders(self.root)[at], Variable::Bound(self.depth))?;
            self.depth += 1;
        }
        Ok(())
    }

    fn give(&mut self, column: Column, variable: Variable) -> Budgeted<()> {
        self.memory.charge(2, 64)?;
        self.given.resize_with(self.columns.len() as usize, Vec::new);
        self.given[column as usize].push(variable);
        Ok(())
    }

    /// Works out what each row can ever give, once for rows that are alike.
    fn bound_rows(&mut self) -> Budgeted<()> {
        let mut done: FxHashMap<_, Rc<Possible>> = FxHashMap::default();
        let needs: Vec<_> = self.needs_of(self.root.goal).collect();
        let mut possible = Vec::new();
        let rows: Vec<_> = needs
            .chunk_by(|left, right| left.row == right.row)
            .map(|row| {
                let wanted = row.iter().flat_map(|need| need.targets.iter().copied());
                (
                    row[0].layout,
                    row[0].row,
                    wanted.filter(|ty| !self.cx.types.is_atom(*ty)).collect::<Vec<_>>(),
                )
            })
            .collect();
        for (layout, row, wanted) in rows {
            let splits = self.columns.lineage(layout, row).count();
            self.memory.charge(
                self.given.len() / 2 + self.depth as usize * splits / 16,
                4 * self.given.len(),
            )?;
            let columns = 0..self.given.len() as Column;
            let given: Vec<Ty> =
                columns.map(|column| self.columns.type_in(column, layout, row)).collect();
            let key = (given, wanted);
            let bound = match done.get(&key) {
                Some(known) => known.clone(),
                None => Rc::new(Possible::new(&key.0, &key.1, &mut self.cx.types, &self.memory)?),
            };
            possible.push(bound.clone());
            done.insert(key, bound);
        }
        self.possible = possible;
        Ok(())
    }

    /// What the row of a need can ever give.
    pub(super) fn possible(&self, need: &Need) -> Rc<Possible> {
        let base = self.need(self.goals.get(self.root.goal)[0]).layout;
        let origin =
            self.columns.lineage(need.layout, need.row).find(|(layout, _)| *layout == base);
        self.possible[origin.map_or(0, |(_, row)| row as usize)].clone()
    }

    #[inline]
    pub(super) fn is_given(&self, column: Column) -> bool {
        (column as usize) < self.given.len()
    }

    #[inline]
    pub(super) fn binders(&self, premise: Premise) -> &[Column] {
        self.binders.get(premise.binders)
    }

    #[inline]
    pub(super) fn need(&self, id: NeedId) -> &Need {
        &self.needs[id as usize].need
    }

    pub(super) fn needs_of(&self, goal: Goal) -> impl Iterator<Item = &Need> {
        self.goals.get(goal).iter().map(|id| self.need(*id))
    }

    /// The number of a goal's rows.
    pub(super) fn rows(&self, goal: Goal) -> usize {
        self.columns.rows(self.need(self.goals.get(goal)[0]).layout)
    }

    /// Rule 1.
    pub(super) fn split(&mut self, need: Need, needs: &mut Vec<Need>) -> Budgeted<()> {
        match need.targets {
            Set::One(ty) => {
                let targets = self.cx.types.targets(ty)?;
                self.memory.charge(targets.len(), 0)?;
                needs.extend(targets.iter().map(|ty| Need { targets: Set::One(*ty), ..need }));
            }
            Set::Many(_) => needs.push(need),
        }
        Ok(())
    }

    pub(super) fn intern_need(&mut self, need: Need) -> Budgeted<NeedId> {
        self.memory.charge(1 + need.targets.len() / 8, 0)?;
        if let Some(&known) = self.need_ids.get(&need) {
            return Ok(known);
        }
        self.memory.charge(2, 128 + 4 * need.targets.len())?;
        let (id, is_atom) = (self.needs.len() as NeedId, self.cx.types.is_atom(need.targets[0]));
        self.need_ids.insert(need.clone(), id);
        self.needs.push(NeedEntry { need, is_atom, heads: None });
        Ok(id)
    }

    /// The goal of needs that come in order of rows.
    fn goal(&mut self, needs: &mut Vec<NeedId>) -> Budgeted<Goal> {
        if needs.len() > self.columns.rows(self.need(needs[0]).layout) {
            self.memory.charge(needs.len() / 2, 0)?;
            needs.sort_unstable_by_key(|id| (self.need(*id).row, *id));
            needs.dedup();
        }
        self.goals.intern(needs, &self.memory)
    }

    /// The premise of needs that come in order of rows.
    pub(super) fn premise(&mut self, needs: &mut Vec<NeedId>) -> Budgeted<Premise> {
        let goal = self.goal(needs)?;
        if needs.iter().any(|id| self.needs[*id as usize].is_atom) {
            return Ok(Premise { binders: NO_BINDERS, goal });
        }
        if let Some(&known) = self.opened.get(&goal) {
            return Ok(known);
        }
        let premise = self.open(self.needs_of(goal).cloned().collect())?;
        self.memory.charge(2, 32)?;
        self.opened.insert(goal, premise);
        Ok(premise)
    }

    /// Rule 2, for as long as it applies.
    fn open(&mut self, mut needs: Vec<Need>) -> Budgeted<Premise> {
        let mut binders = Vec::new();
        while let Some(mut arrows) = self.as_arrows(&needs)? {
            arrows.sort_by_key(|(row, from, _)| (*row, *from));
            let rows: Vec<_> =
                arrows.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)).collect();
            let (origins, domains): (Vec<_>, Vec<_>) =
                rows.iter().map(|row| (row[0].0, row[0].1)).unzip();
            let layout = self.columns.split(needs[0].layout, &origins, &self.memory)?;
            binders.push(self.columns.intern(layout, domains, &self.memory)?);
            needs.clear();
            for (row, arrows) in (0..).zip(rows) {
                for (_, _, results) in arrows {
                    self.split(Need { layout, row, targets: results.clone() }, &mut needs)?;
                }
            }
            if needs.len() > origins.len() {
                needs = distinct(needs);
            }
        }
        needs.sort_by_key(|need| need.row);
        let mut needs =
            needs.into_iter().map(|need| self.intern_need(need)).collect::<Budgeted<_>>()?;
        Ok(Premise {
            binders: self.binders.intern(&binders, &self.memory)?,
            goal: self.goal(&mut needs)?,
        })
    }

    /// The row, the domain and the results of each need, if they are all arrows.
    fn as_arrows(&mut self, needs: &[Need]) -> Budgeted<Option<Vec<(u32, Ty, Set)>>> {
        self.memory
            .charge(4 + needs.iter().map(|need| 1 + need.targets.len()).sum::<usize>(), 0)?;
        let (types, mut arrows) = (&mut self.cx.types, Vec::with_capacity(needs.len()));
        for Need { row, targets, .. } in needs {
            let Some((from, to)) = types.sides(targets[0]) else { return Ok(None) };
            arrows.push(match targets {
                Set::One(_) => (*row, from, Set::One(to)),
                Set::Many(paths) => {
                    let (domains, results): (Vec<_>, _) =
                        paths.iter().filter_map(|path| types.sides(*path)).unzip();
                    (*row, types.meet(&domains)?, Set::new(results))
                }
            });
        }
        Ok(Some(arrows))
    }
}
