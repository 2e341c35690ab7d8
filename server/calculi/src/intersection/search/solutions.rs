//! Solutions: terms whose variables are columns, as a shared graph. One holds in every context that
//! has the columns it uses, and gets its de Bruijn indices only when it is written as a term.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::ids::{ColumnId, ColumnListId, SolutionId};
use super::interner::{DefaultVec, SliceInterner};
use super::problem::Variable;
use super::space::{NO_BINDERS, Premise, SearchSpace};
use crate::lambda::{Constant, Form, Literal, Term};
use crate::{Budgeted, Name};

/// The columns that a solution uses are listed only while there are at most so many.
const MAX_LISTED_COLUMNS: usize = 192;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Uses {
    OnlyGiven,
    /// Sorted, and not counting the given columns.
    Listed(ColumnListId),
    Many,
}

struct Solution {
    head: ColumnId,
    /// Where its arguments end. They start where those of the solution before it end.
    end: u32,
    uses: Uses,
    /// The solutions that have it as an argument, saturating.
    parents: u8,
}

#[derive(Default)]
pub(super) struct Solutions {
    nodes: IndexVec<SolutionId, Solution>,
    arguments: Vec<(Premise, SolutionId)>,
    lists: SliceInterner<ColumnListId, ColumnId>,
    scratch: Vec<ColumnId>,
}

impl Solutions {
    fn arguments(&self, solution: SolutionId) -> &[(Premise, SolutionId)] {
        let start = self.nodes.get(solution.index().wrapping_sub(1)).map_or(0, |node| node.end);
        &self.arguments[start as usize..self.nodes[solution].end as usize]
    }

    /// The columns that a solution uses besides the given ones, unless they are too many to list.
    #[inline]
    pub(super) fn uses(&self, solution: SolutionId) -> Option<&[ColumnId]> {
        match self.nodes[solution].uses {
            Uses::OnlyGiven => Some(&[]),
            Uses::Listed(list) => Some(self.lists.get(list)),
            Uses::Many => None,
        }
    }

    /// The solution that applies `head` to the arguments.
    pub(super) fn apply(
        &mut self,
        head: ColumnId,
        arguments: impl Iterator<Item = (Premise, SolutionId)>,
        space: &SearchSpace<'_, '_>,
    ) -> Budgeted<SolutionId> {
        let (mut used, mut is_listed) = (std::mem::take(&mut self.scratch), true);
        used.clear();
        used.extend(Some(head).filter(|head| !space.is_given(*head)));
        for (premise, solution) in arguments {
            let (inner, bound) = (self.uses(solution), space.binders(premise));
            space.memory.charge(1 + inner.map_or(0, <[_]>::len) * (4 + bound.len()) / 16, 12)?;
            is_listed &= inner.is_some();
            used.extend(inner.into_iter().flatten().filter(|column| !bound.contains(column)));
            let parents = &mut self.nodes[solution].parents;
            *parents = parents.saturating_add(1);
            self.arguments.push((premise, solution));
        }
        used.sort_unstable();
        used.dedup();
        let uses = match used.len() {
            0 if is_listed => Uses::OnlyGiven,
            1..=MAX_LISTED_COLUMNS if is_listed => {
                Uses::Listed(self.lists.intern(&used, &space.memory)?)
            }
            _ => Uses::Many,
        };
        self.scratch = used;
        space.memory.charge(1, size_of::<Solution>())?;
        self.nodes.push(Solution { head, end: self.arguments.len() as u32, uses, parents: 0 });
        Ok(self.nodes.last_idx())
    }

    /// The term for the whole problem, from a solution of the root's goal.
    pub(super) fn term(&self, solution: SolutionId, space: &SearchSpace<'_, '_>) -> Budgeted<Term> {
        let mut writer = Writer {
            solutions: self,
            space,
            levels: DefaultVec::new(None),
            scopes: Vec::new(),
            entered: 0,
            variables: FxHashMap::default(),
            shared: FxHashMap::default(),
        };
        let body = writer.write(solution)?;
        space.abstracted(space.root, body)
    }
}

impl SearchSpace<'_, '_> {
    /// The body under the binders of a premise: `f` for a function, and `x` for any other value.
    pub(super) fn abstracted(&self, premise: Premise, body: Term) -> Budgeted<Term> {
        let types = &self.cx.types;
        self.binders(premise).iter().rev().try_fold(body, |body, column| {
            let name = types.name_for(self.columns.types(*column));
            Term::build(Form::Lambda(name, body), None, types.budget)
        })
    }

    /// A variable as it is written under `depth` binders.
    pub(super) fn variable(&self, variable: Variable, depth: u32) -> Budgeted<Term> {
        let form = match variable {
            Variable::Bound(level) => Form::Bound(depth - 1 - level),
            Variable::Assumed(at) => Form::Free(Name::clone(&self.cx.assumptions[at as usize].0)),
            Variable::Bottom => Form::Literal(Literal::Constant(Constant::Bottom)),
        };
        Term::build(form, None, self.cx.types.budget)
    }
}

/// Turns a solution into a term, and keeps its sharing wherever the indices come out the same.
struct Writer<'w, 'c, 'a> {
    solutions: &'w Solutions,
    space: &'w SearchSpace<'c, 'a>,
    /// The nearest binder of each column that is not given.
    levels: DefaultVec<ColumnId, Option<u32>>,
    /// For each open binder, a number that no other has, and the level that its column had before.
    scopes: Vec<(u32, Option<u32>)>,
    entered: u32,
    variables: FxHashMap<(Variable, u32), Term>,
    shared: FxHashMap<SharingKey, Term>,
}

/// A solution, and all that its term depends on.
type SharingKey = (SolutionId, Vec<Option<u32>>);

enum WriteStep {
    Write(SolutionId),
    Enter(Premise),
    /// Closes the binders of an argument that has been written, and applies to it.
    Apply(Premise),
    Remember(SolutionId),
}

impl Writer<'_, '_, '_> {
    fn depth(&self) -> u32 {
        self.space.depth + self.scopes.len() as u32
    }

    fn sharing_key(&self, solution: SolutionId) -> Budgeted<SharingKey> {
        let mut key = vec![Some(self.depth())];
        match self.solutions.uses(solution) {
            Some(used) => key.extend(used.iter().map(|column| self.levels.get(*column))),
            None => key.push(self.scopes.last().map(|(number, _)| *number)),
        }
        self.space.memory.charge(3 + key.len() / 8, 32 + 4 * key.len())?;
        Ok((solution, key))
    }

    fn write(&mut self, solution: SolutionId) -> Budgeted<Term> {
        let (mut steps, mut terms) = (vec![WriteStep::Write(solution)], Vec::new());
        while let Some(step) = steps.pop() {
            match step {
                WriteStep::Write(solution) => terms.push(self.start(solution, &mut steps)?),
                WriteStep::Enter(premise) => self.enter(premise),
                WriteStep::Apply(premise) => {
                    self.leave(premise);
                    if let (Some(body), Some(function)) = (terms.pop(), terms.pop()) {
                        let form = Form::Apply(function, self.space.abstracted(premise, body)?);
                        terms.push(Term::build(form, None, self.space.cx.types.budget)?);
                    }
                }
                WriteStep::Remember(solution) => {
                    let sharing_key = self.sharing_key(solution)?;
                    self.shared.extend(terms.last().map(|term| (sharing_key, term.clone())));
                }
            }
        }
        Ok(terms.swap_remove(0))
    }

    /// The solution's term if it is known, or else its head, with steps for the arguments.
    fn start(&mut self, solution: SolutionId, steps: &mut Vec<WriteStep>) -> Budgeted<Term> {
        let (node, arguments) =
            (&self.solutions.nodes[solution], self.solutions.arguments(solution));
        self.space.cx.types.budget.spend(2 + arguments.len())?;
        if node.parents > 1 && !arguments.is_empty() {
            if let Some(known) = self.shared.get(&self.sharing_key(solution)?) {
                return Ok(known.clone());
            }
            steps.push(WriteStep::Remember(solution));
        }
        for &(premise, argument) in arguments.iter().rev() {
            steps.extend([WriteStep::Apply(premise), WriteStep::Write(argument)]);
            steps.extend((premise.binders != NO_BINDERS).then_some(WriteStep::Enter(premise)));
        }
        let variable = match self.levels.get(node.head) {
            Some(level) => Variable::Bound(level),
            None => self.space.given[node.head][0],
        };
        let key = (variable, self.depth());
        if let Some(known) = self.variables.get(&key) {
            return Ok(known.clone());
        }
        let term = self.space.variable(variable, key.1)?;
        self.variables.insert(key, term.clone());
        Ok(term)
    }

    fn enter(&mut self, premise: Premise) {
        for &column in self.space.binders(premise) {
            let level = Some(self.depth()).filter(|_| !self.space.is_given(column));
            self.entered += 1;
            self.scopes.push((self.entered, self.levels.set(column, level)));
        }
    }

    fn leave(&mut self, premise: Premise) {
        for &column in self.space.binders(premise).iter().rev() {
            self.levels.set(column, self.scopes.pop().and_then(|(_, before)| before));
        }
    }
}
