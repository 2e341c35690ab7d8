//! Rule 3 of the search: the heads that fit a goal, and what their arguments must be.
//!
//! A *spine* is the list of argument types along which a head's type is eliminated. For the target
//! `c`, the type `(a -> c) & (b -> b -> c)` has the spines `[a]` and `[b, b]`. Each row may pick its
//! own spine, but all must be equally long, since the rows share one term.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ids::{ColumnId, GoalId, HeadSetId, SubgoalId};
use super::space::{Premise, SearchSpace, Subgoal};
use crate::intersection::Terms;
#[cfg(test)]
use crate::intersection::planted::PlantedFault;
use crate::intersection::types::{Set, Ty, View};
use crate::{Budgeted, Name};

/// The spines from each type to each subgoal, worked out once.
#[derive(Default)]
pub(super) struct SpineTable {
    by_subgoal: FxHashMap<(SubgoalId, Ty), SpineRange>,
    spines: Vec<Spine>,
    /// The subgoals of each argument of each spine.
    arguments: Vec<Range<u32>>,
    subgoals: Vec<SubgoalId>,
    skeletons: FxHashMap<Ty, Ty>,
    /// Buffers that are kept between calls.
    head_sets: Vec<HeadSetId>,
    scratch: Vec<SubgoalId>,
    /// Whether the spines of the rows have been seen to multiply.
    pub(super) is_multiplying: bool,
}

#[derive(Clone, Copy)]
struct Spine {
    arity: u32,
    first_argument: u32,
}

/// Where the spines of one subgoal and type stand, in order of arity, and their least and greatest arity.
#[derive(Clone, Copy)]
struct SpineRange {
    start: u32,
    end: u32,
    min_arity: u32,
    max_arity: u32,
}

/// The applications of one head to so many arguments: one spine for each subgoal.
#[derive(Default)]
pub(super) struct SpineChoices {
    pub(super) arity: u32,
    /// The number of combinations, saturating.
    pub(super) count: u64,
    /// The next arity to look for, unless there can be none.
    pub(super) next: Option<u32>,
    spines: Vec<Range<u32>>,
}

/// More combinations of spines than this are a sign that the rows' choices multiply.
const MAX_UNMULTIPLIED: u64 = 8;

fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl SpineTable {
    /// For each subgoal of a goal, what it asks of one argument under a combination of spines. The
    /// combination is a number whose digits, in a mixed radix, are the spines that the subgoals take.
    #[inline]
    pub(super) fn argument_subgoals(
        &self,
        choices: &SpineChoices,
        mut combination: u64,
        position: u32,
    ) -> impl Iterator<Item = &[SubgoalId]> {
        choices.spines.iter().map(move |spines| {
            let mut spine = spines.start as usize;
            if spines.len() > 1 {
                spine += (combination % spines.len() as u64) as usize;
                combination /= spines.len() as u64;
            }
            let argument = self.spines[spine].first_argument + position;
            &self.subgoals[wide(&self.arguments[argument as usize])]
        })
    }
}

impl SearchSpace<'_, '_> {
    /// The columns made so far, in scope or not, that might head a term for the goal.
    pub(super) fn heads(&mut self, goal: GoalId, found: &mut Vec<ColumnId>) -> Budgeted<()> {
        self.columns.index(&mut self.cx.types, &self.memory)?;
        let mut sets = std::mem::take(&mut self.spine_table.head_sets);
        sets.clear();
        for at in 0..self.goals.get(goal).len() {
            let subgoal = self.goals.get(goal)[at];
            sets.push(self.subgoals[subgoal].heads.map_or_else(|| self.watch(subgoal), Ok)?);
        }
        let steps = 1 + sets.len() / 6 + self.columns.common(&sets, found);
        self.spine_table.head_sets = sets;
        self.memory.charge(steps, 0)
    }

    /// Atoms such that a head for one of the targets has a path that ends in one of them.
    pub(super) fn head_atoms(&mut self, targets: &[Ty]) -> Budgeted<Vec<Ty>> {
        let mut atoms = Vec::new();
        for &target in targets {
            // Whatever is below a type reaches each of its target atoms, so one of them will do.
            let end = self.cx.types.target_atoms(target)?.least();
            atoms.extend_from_slice(&self.cx.types.below(end)?);
        }
        Ok(atoms)
    }

    fn watch(&mut self, id: SubgoalId) -> Budgeted<HeadSetId> {
        let Subgoal { layout, row, targets } = self.subgoal(id).clone();
        let atoms = self.head_atoms(&targets)?;
        #[cfg(test)]
        let atoms = if PlantedFault::HeadsIgnoreOrder.is_on() { targets.to_vec() } else { atoms };
        let heads = self.columns.watch(layout, row, &atoms, &self.memory)?;
        self.subgoals[id].heads = Some(heads);
        Ok(heads)
    }

    /// Sets `choices` to the spines of `head` with the least arity from `min_arity` on, if there are any.
    pub(super) fn spine_choices(
        &mut self,
        goal: GoalId,
        head: ColumnId,
        mut min_arity: u32,
        choices: &mut SpineChoices,
    ) -> Budgeted<bool> {
        let size = self.goals.get(goal).len();
        self.memory.charge(1 + size / 4, 0)?;
        choices.spines.clear();
        let layout = self.layout(goal);
        let spread = self.columns.spread(head, layout, &self.memory)?;
        let (mut count, mut max_arity) = (1_u64, u32::MAX);
        while let Some(&subgoal) = self.goals.get(goal).get(choices.spines.len()) {
            let row = self.subgoal(subgoal).row;
            let ty = spread.as_ref().map_or_else(
                || self.columns.type_in(head, layout, row),
                |types| types[row as usize],
            );
            let mut spines = match self.spine_table.by_subgoal.get(&(subgoal, ty)) {
                Some(&known) => known,
                None => self.tabulate_spines(subgoal, ty)?,
            };
            if spines.start == spines.end {
                self.subgoals[subgoal].heads.inspect(|set| self.columns.rule_out(*set, head));
                return Ok(false);
            }
            max_arity = max_arity.min(spines.max_arity);
            if max_arity < min_arity {
                return Ok(false);
            }
            if spines.min_arity < spines.max_arity {
                let all = &self.spine_table.spines[spines.start as usize..spines.end as usize];
                let start = all.partition_point(|spine| spine.arity < min_arity);
                spines.min_arity = all[start].arity;
                spines.end = spines.start
                    + all.partition_point(|spine| spine.arity <= spines.min_arity) as u32;
                spines.start += start as u32;
            }
            if std::mem::replace(&mut min_arity, spines.min_arity) < spines.min_arity
                && !choices.spines.is_empty()
            {
                // The subgoals before this one must make do with the greater arity too.
                self.memory.charge(1 + size / 4, 0)?;
                choices.spines.clear();
                count = 1;
                continue;
            }
            choices.spines.push(spines.start..spines.end);
            count = count.saturating_mul(u64::from(spines.end - spines.start));
        }
        self.spine_table.is_multiplying |= count > MAX_UNMULTIPLIED;
        (choices.arity, choices.count, choices.next) =
            (min_arity, count, (min_arity < max_arity).then_some(min_arity + 1));
        Ok(true)
    }

    /// Appends the premises of one combination of spines.
    pub(super) fn premises(
        &mut self,
        choices: &SpineChoices,
        combination: u64,
        premises: &mut Vec<Premise>,
    ) -> Budgeted<()> {
        let mut subgoals = std::mem::take(&mut self.spine_table.scratch);
        for position in 0..choices.arity {
            subgoals.clear();
            for asked in self.spine_table.argument_subgoals(choices, combination, position) {
                match asked {
                    [only] => subgoals.push(*only),
                    several => subgoals.extend_from_slice(several),
                }
            }
            self.memory.charge(1 + subgoals.len() / 8, 0)?;
            premises.push(self.premise(&mut subgoals)?);
        }
        self.spine_table.scratch = subgoals;
        Ok(())
    }

    #[cold]
    fn tabulate_spines(&mut self, id: SubgoalId, ty: Ty) -> Budgeted<SpineRange> {
        let subgoal = self.subgoal(id).clone();
        let (reachability, mut spines) =
            (self.reachability[self.origin(&subgoal)].clone(), Vec::new());
        for &target in subgoal.targets.iter() {
            'spines: for domains in self.cx.types.spines(ty, target)? {
                for &domain in &domains {
                    if reachability.missing_atom(domain, &mut self.cx.types)?.is_some() {
                        continue 'spines;
                    }
                }
                spines.push(domains.into_iter().map(Set::One).collect::<Vec<_>>());
            }
        }
        #[cfg(test)]
        spines.truncate(if PlantedFault::FirstSpineOnly.is_on() { 1 } else { usize::MAX });
        if self.drops_needless_spines && self.bottom.is_some() {
            self.drop_needless(&mut spines)?;
        }
        self.merge(&mut spines)?;
        let start = self.spine_table.spines.len() as u32;
        let arity = |spine: Option<&Vec<Set>>| spine.map_or(0, |domains| domains.len() as u32);
        let all = SpineRange {
            start,
            end: start + spines.len() as u32,
            min_arity: arity(spines.first()),
            max_arity: arity(spines.last()),
        };
        let mut subgoals = Vec::new();
        for domains in spines {
            let first_argument = self.spine_table.arguments.len() as u32;
            self.spine_table.spines.push(Spine { arity: domains.len() as u32, first_argument });
            for targets in domains {
                let start = self.spine_table.subgoals.len() as u32;
                self.split(Subgoal { targets, ..subgoal }, &mut subgoals)?;
                self.memory.charge(1, 16 + 4 * subgoals.len())?;
                for subgoal in subgoals.drain(..) {
                    let subgoal = self.intern_subgoal(subgoal)?;
                    self.spine_table.subgoals.push(subgoal);
                }
                self.spine_table.arguments.push(start..self.spine_table.subgoals.len() as u32);
            }
        }
        self.memory.charge(4, 40)?;

        self.spine_table.by_subgoal.insert((id, ty), all);
        Ok(all)
    }

    /// Beside the spine `[Top, b]`, the spine `[a, b]` is needless.
    fn drop_needless(&self, spines: &mut Vec<Vec<Set>>) -> Budgeted<()> {
        let is_top = |domain: &Set| self.cx.types.is_trivial(domain.least());
        let lenient = Vec::from_iter(spines.iter().filter(|it| it.iter().any(is_top)).cloned());
        self.memory.charge(spines.len() * (1 + lenient.len()) / 2, 0)?;
        spines.retain(|spine| {
            !lenient.iter().filter(|other| *other != spine && other.len() == spine.len()).any(
                |other| {
                    other.iter().zip(spine).all(|(theirs, own)| theirs == own || is_top(theirs))
                },
            )
        });
        Ok(())
    }

    /// Joins spines that differ only in the last atom of one domain, and sorts by arity.
    fn merge(&mut self, spines: &mut Vec<Vec<Set>>) -> Budgeted<()> {
        let longest = spines.iter().map(Vec::len).max().unwrap_or(0);
        for position in (0..longest).rev() {
            if spines.len() == 1 {
                break;
            }
            let (mut merged, mut groups) =
                (Vec::<(Vec<Set>, Vec<Ty>)>::new(), FxHashMap::default());
            for mut spine in spines.drain(..) {
                self.memory.charge(3 + spine.len() / 2, 0)?;
                let domain = spine.get(position).map(Set::least);
                if let Some(domain) = domain {
                    spine[position] = Set::One(self.skeleton(domain)?);
                }
                let group = *groups.entry(spine.clone()).or_insert(merged.len());
                if group == merged.len() {
                    merged.push((spine, Vec::new()));
                }
                merged[group].1.extend(domain);
            }
            for (mut spine, domains) in merged {
                if !domains.is_empty() {
                    spine[position] = Set::new(domains);
                }
                spines.push(spine);
            }
        }
        spines.sort_by_key(Vec::len);
        spines.dedup();
        Ok(())
    }

    /// A path with its last atom blanked out, and its domains too if binders are merged. Where
    /// none are made, all paths are alike. Any other type stands for itself.
    fn skeleton(&mut self, ty: Ty) -> Budgeted<Ty> {
        if !self.cx.types.is_path(ty) {
            return Ok(ty);
        }
        if let Some(&known) = self.spine_table.skeletons.get(&ty) {
            return Ok(known);
        }
        let blank = self.cx.types.atom(&Name::default())?;
        let skeleton = match self.cx.types.view(ty) {
            View::Atom | View::Constructor => blank,
            View::Meet | View::Top => unreachable!("a path ends in an atom"),
            View::Arrow(..) if self.cx.terms == Terms::Applicative => blank,
            View::Arrow(from, to) => {
                let rest = self.cx.types.budget.descend(|| self.skeleton(to))?;
                self.cx.types.arrow(if self.merges_binders { blank } else { from }, rest)?
            }
        };
        self.spine_table.skeletons.insert(ty, skeleton);
        Ok(skeleton)
    }
}
