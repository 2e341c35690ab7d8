//! Rule 3: the heads that fit a goal, and what their arguments must be.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::columns::Column;
use super::rules::{Goal, Need, NeedId, Premise, Rules};
use crate::intersection::types::{Set, Ty};
use crate::{Budgeted, Name};

/// The ways to meet each need with each type, worked out once.
#[derive(Default)]
pub(super) struct Options {
    by_need: FxHashMap<(NeedId, Ty), Ways>,

    ways: Vec<Way>,
    /// The needs of each argument of each way.
    arguments: Vec<Range<u32>>,
    needs: Vec<NeedId>,
    stems: FxHashMap<Ty, Ty>,
    scratch: Vec<u32>,
    /// Whether the ways of the rows have been seen to multiply.
    pub(super) is_multiplying: bool,
}

#[derive(Clone, Copy)]
struct Way {
    arity: u32,
    first_argument: u32,
}

/// Where the ways of one need and type stand, in order of arity, and their least and greatest arity.
#[derive(Clone, Copy)]
struct Ways {
    start: u32,
    end: u32,
    least: u32,
    most: u32,
}

/// The applications of one head to so many arguments: any one way for each need of the goal.
#[derive(Default)]
pub(super) struct Moves {
    pub(super) arity: u32,
    /// The number of combinations, saturating.
    pub(super) count: u64,
    /// The next arity to look for, unless there can be none.
    pub(super) next: Option<u32>,
    ways: Vec<Range<u32>>,
}

/// More combinations of ways than this are a sign that the rows' choices multiply.
const MANY: u64 = 8;

fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Rules<'_, '_> {
    /// The columns made so far, in scope or not, that might head a term for the goal.
    pub(super) fn heads(&mut self, goal: Goal, found: &mut Vec<Column>) -> Budgeted<()> {
        self.columns.index(&mut self.cx.types, &self.memory)?;
        let mut sets = std::mem::take(&mut self.options.scratch);
        sets.clear();
        for at in 0..self.goals.get(goal).len() {
            let need = self.goals.get(goal)[at];
            sets.push(self.needs[need as usize].heads.map_or_else(|| self.watch(need), Ok)?);
        }
        let steps = 1 + sets.len() / 6 + self.columns.common(&sets, found);
        self.options.scratch = sets;
        self.memory.charge(steps, 0)
    }

    fn watch(&mut self, id: NeedId) -> Budgeted<u32> {
        let (Need { layout, row, targets }, mut atoms) = (self.need(id).clone(), Vec::new());
        for &target in targets.iter() {
            // Whatever is below a type reaches each of its ends, so one of them will do.
            let end = self.cx.types.ends(target)?[0];
            atoms.extend_from_slice(&self.cx.types.below(end)?);
        }
        let heads = self.columns.watch(layout, row, &atoms, &self.memory)?;
        self.needs[id as usize].heads = Some(heads);
        Ok(heads)
    }

    /// Sets `moves` to those of `head` with the least arity from `least` on, if there are any.
    pub(super) fn moves(
        &mut self,
        goal: Goal,
        head: Column,
        mut least: u32,
        moves: &mut Moves,
    ) -> Budgeted<bool> {
        let size = self.goals.get(goal).len();
        self.memory.charge(1 + size / 4, 0)?;
        moves.ways.clear();
        let layout = self.need(self.goals.get(goal)[0]).layout;
        let spread = self.columns.spread(head, layout, &self.memory)?;
        let (mut count, mut most) = (1_u64, u32::MAX);
        while let Some(&need) = self.goals.get(goal).get(moves.ways.len()) {
            let row = self.need(need).row;
            let ty = spread.as_ref().map_or_else(
                || self.columns.type_in(head, layout, row),
                |types| types[row as usize],
            );
            let mut ways = match self.options.by_need.get(&(need, ty)) {
                Some(&known) => known,
                None => self.work_out(need, ty)?,
            };
            if ways.start == ways.end {
                self.needs[need as usize].heads.inspect(|set| self.columns.rule_out(*set, head));
                return Ok(false);
            }
            most = most.min(ways.most);
            if most < least {
                return Ok(false);
            }
            if ways.least < ways.most {
                let all = &self.options.ways[ways.start as usize..ways.end as usize];
                let start = all.partition_point(|way| way.arity < least);
                ways.least = all[start].arity;
                ways.end = ways.start + all.partition_point(|way| way.arity <= ways.least) as u32;
                ways.start += start as u32;
            }
            if std::mem::replace(&mut least, ways.least) < ways.least && !moves.ways.is_empty() {
                // The needs before this one must make do with the greater arity too.
                self.memory.charge(1 + size / 4, 0)?;
                moves.ways.clear();
                count = 1;
                continue;
            }
            moves.ways.push(ways.start..ways.end);
            count = count.saturating_mul(u64::from(ways.end - ways.start));
        }
        self.options.is_multiplying |= count > MANY;
        (moves.arity, moves.count, moves.next) =
            (least, count, (least < most).then_some(least + 1));
        Ok(true)
    }

    /// Appends the premises of one combination of ways.
    pub(super) fn premises(
        &mut self,
        moves: &Moves,
        combination: u64,
        premises: &mut Vec<Premise>,
    ) -> Budgeted<()> {
        let mut needs = std::mem::take(&mut self.options.scratch);
        for position in 0..moves.arity {
            needs.clear();
            let mut digits = combination;
            for ways in &moves.ways {
                let mut way = ways.start as usize;
                if ways.len() > 1 {
                    way += (digits % ways.len() as u64) as usize;
                    digits /= ways.len() as u64;
                }
                let argument = self.options.ways[way].first_argument + position;
                match &self.options.needs[wide(&self.options.arguments[argument as usize])] {
                    [only] => needs.push(*only),
                    several => needs.extend_from_slice(several),
                }
            }
            self.memory.charge(1 + needs.len() / 8, 0)?;
            premises.push(self.premise(&mut needs)?);
        }
        self.options.scratch = needs;
        Ok(())
    }

    #[cold]
    fn work_out(&mut self, id: NeedId, ty: Ty) -> Budgeted<Ways> {
        let need = self.need(id).clone();
        let (possible, mut ways) = (self.possible(&need), Vec::new());
        for &target in need.targets.iter() {
            'ways: for domains in self.cx.types.ways(ty, target)? {
                for &domain in &domains {
                    if !possible.allows(domain, &mut self.cx.types)? {
                        continue 'ways;
                    }
                }
                ways.push(domains.into_iter().map(Set::One).collect::<Vec<_>>());
            }
        }
        self.merge(&mut ways)?;
        let start = self.options.ways.len() as u32;
        let arity = |way: Option<&Vec<Set>>| way.map_or(0, |domains| domains.len() as u32);
        let all = Ways {
            start,
            end: start + ways.len() as u32,
            least: arity(ways.first()),
            most: arity(ways.last()),
        };
        let mut needs = Vec::new();
        for domains in ways {
            let first_argument = self.options.arguments.len() as u32;
            self.options.ways.push(Way { arity: domains.len() as u32, first_argument });
            for targets in domains {
                let start = self.options.needs.len() as u32;
                self.split(Need { targets, ..need }, &mut needs)?;
                self.memory.charge(1, 16 + 4 * needs.len())?;
                for need in needs.drain(..) {
                    let need = self.intern_need(need)?;
                    self.options.needs.push(need);
                }
                self.options.arguments.push(start..self.options.needs.len() as u32);
            }
        }
        self.memory.charge(4, 40)?;

        self.options.by_need.insert((id, ty), all);
        Ok(all)
    }

    /// Joins ways that differ only in the last atom of one domain, and sorts by arity.
    fn merge(&mut self, ways: &mut Vec<Vec<Set>>) -> Budgeted<()> {
        let longest = ways.iter().map(Vec::len).max().unwrap_or(0);
        for position in (0..longest).rev() {
            if ways.len() == 1 {
                break;
            }
            let (mut merged, mut groups) =
                (Vec::<(Vec<Set>, Vec<Ty>)>::new(), FxHashMap::default());
            for mut way in ways.drain(..) {
                self.memory.charge(3 + way.len() / 2, 0)?;
                let domain = way.get(position).map(|domain| domain[0]);
                if let Some(domain) = domain {
                    way[position] = Set::One(self.stem(domain)?);
                }
                let group = *groups.entry(way.clone()).or_insert(merged.len());
                if group == merged.len() {
                    merged.push((way, Vec::new()));
                }
                merged[group].1.extend(domain);
            }
            for (mut way, domains) in merged {
                if !domains.is_empty() {
                    way[position] = Set::new(domains);
                }
                ways.push(way);
            }
        }
        ways.sort_by_key(Vec::len);
        ways.dedup();
        Ok(())
    }

    /// A path with its last atom blanked out, and its domains too if the rules are blurred. Any
    /// other type stands for itself.
    fn stem(&mut self, ty: Ty) -> Budgeted<Ty> {
        if !self.cx.types.is_path(ty) {
            return Ok(ty);
        }
        if let Some(&known) = self.options.stems.get(&ty) {
            return Ok(known);
        }
        let blank = self.cx.types.atom(&Name::default())?;
        let stem = match self.cx.types.sides(ty) {
            None => blank,
            Some((from, to)) => {
                let rest = self.cx.types.budget.descend(|| self.stem(to))?;
                self.cx.types.arrow(if self.is_blurred { blank } else { from }, rest)?
            }
        };
        self.options.stems.insert(ty, stem);
        Ok(stem)
    }
}
