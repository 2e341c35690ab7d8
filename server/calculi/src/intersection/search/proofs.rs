//! Solutions, as a graph over columns. A proof holds in every context that has the columns it uses.

use rustc_hash::FxHashMap;

use super::columns::Column;
use super::pool::{Dense, Pool};
use super::problem::Variable;
use super::rules::{NO_BINDERS, Premise, Rules};
use crate::lambda::{Form, Term};
use crate::{Budgeted, Name};

pub(super) type Proof = u32;

/// The columns that a proof uses are listed only while there are at most so many.
const FEW: usize = 192;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Uses {
    OnlyGiven,
    /// Sorted, and not counting the given columns.
    Listed(u32),
    Many,
}

struct Node {
    head: Column,
    /// Where its arguments end. They start where those of the proof before it end.
    end: u32,
    uses: Uses,
    /// The proofs that have it as an argument, saturating.
    parents: u8,
}

#[derive(Default)]
pub(super) struct Proofs {
    nodes: Vec<Node>,
    arguments: Vec<(Premise, Proof)>,
    lists: Pool<Column>,
    scratch: Vec<Column>,
}

impl Proofs {
    fn arguments(&self, proof: Proof) -> &[(Premise, Proof)] {
        let start = self.nodes.get((proof as usize).wrapping_sub(1)).map_or(0, |node| node.end);
        &self.arguments[start as usize..self.nodes[proof as usize].end as usize]
    }

    /// The columns that a proof uses besides the given ones, unless they are too many to list.
    #[inline]
    pub(super) fn uses(&self, proof: Proof) -> Option<&[Column]> {
        match self.nodes[proof as usize].uses {
            Uses::OnlyGiven => Some(&[]),
            Uses::Listed(list) => Some(self.lists.get(list)),
            Uses::Many => None,
        }
    }

    /// The proof that applies `head` to the arguments.
    pub(super) fn apply(
        &mut self,
        head: Column,
        arguments: impl Iterator<Item = (Premise, Proof)>,
        rules: &Rules<'_, '_>,
    ) -> Budgeted<Proof> {
        let (mut used, mut is_listed) = (std::mem::take(&mut self.scratch), true);
        used.clear();

        used.extend(Some(head).filter(|head| !rules.is_given(*head)));
        for (premise, proof) in arguments {
            let (inner, bound) = (self.uses(proof), rules.binders(premise));
            rules.memory.charge(1 + inner.map_or(0, <[_]>::len) * (4 + bound.len()) / 16, 12)?;
            is_listed &= inner.is_some();
            used.extend(inner.into_iter().flatten().filter(|column| !bound.contains(column)));
            let parents = &mut self.nodes[proof as usize].parents;
            *parents = parents.saturating_add(1);
            self.arguments.push((premise, proof));
        }
        used.sort_unstable();
        used.dedup();
        let uses = match used.len() {
            0 if is_listed => Uses::OnlyGiven,
            1..=FEW if is_listed => Uses::Listed(self.lists.intern(&used, &rules.memory)?),
            _ => Uses::Many,
        };
        self.scratch = used;
        rules.memory.charge(1, size_of::<Node>())?;
        self.nodes.push(Node { head, end: self.arguments.len() as u32, uses, parents: 0 });
        Ok(self.nodes.len() as Proof - 1)
    }

    /// The term for the whole problem, from a proof of the root's goal.
    pub(super) fn term(&self, proof: Proof, rules: &Rules<'_, '_>) -> Budgeted<Term> {
        let mut writer = Writer {
            proofs: self,
            rules,
            levels: Dense::new(None),
            scopes: Vec::new(),
            entered: 0,
            variables: FxHashMap::default(),
            shared: FxHashMap::default(),
        };
        let body = writer.write(proof)?;
        rules.abstracted(rules.root, body)
    }
}

impl Rules<'_, '_> {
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
        };
        Term::build(form, None, self.cx.types.budget)
    }
}

/// Turns a proof into a term, and keeps its sharing wherever the indices come out the same.
struct Writer<'w, 'c, 'a> {
    proofs: &'w Proofs,
    rules: &'w Rules<'c, 'a>,
    /// The nearest binder of each column that is not given.
    levels: Dense<Option<u32>>,
    /// For each open binder, a number that no other has, and the level that its column had before.
    scopes: Vec<(u32, Option<u32>)>,
    entered: u32,
    variables: FxHashMap<(Variable, u32), Term>,
    shared: FxHashMap<Place, Term>,
}

/// A proof, and all that its term depends on.
type Place = (Proof, Vec<Option<u32>>);

enum Task {
    Write(Proof),
    Enter(Premise),
    /// Closes the binders of an argument that has been written, and applies to it.
    Apply(Premise),
    Remember(Proof),
}

impl Writer<'_, '_, '_> {
    fn depth(&self) -> u32 {
        self.rules.depth + self.scopes.len() as u32
    }

    fn place(&self, proof: Proof) -> Budgeted<Place> {
        let mut key = vec![Some(self.depth())];
        match self.proofs.uses(proof) {
            Some(used) => key.extend(used.iter().map(|column| self.levels.get(*column))),
            None => key.push(self.scopes.last().map(|(number, _)| *number)),
        }
        self.rules.memory.charge(3 + key.len() / 8, 32 + 4 * key.len())?;
        Ok((proof, key))
    }

    fn write(&mut self, proof: Proof) -> Budgeted<Term> {
        let (mut tasks, mut terms) = (vec![Task::Write(proof)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(proof) => terms.push(self.start(proof, &mut tasks)?),
                Task::Enter(premise) => self.enter(premise),
                Task::Apply(premise) => {
                    self.leave(premise);
                    if let (Some(body), Some(function)) = (terms.pop(), terms.pop()) {
                        let form = Form::Apply(function, self.rules.abstracted(premise, body)?);
                        terms.push(Term::build(form, None, self.rules.cx.types.budget)?);
                    }
                }
                Task::Remember(proof) => {
                    let place = self.place(proof)?;
                    self.shared.extend(terms.last().map(|term| (place, term.clone())));
                }
            }
        }
        Ok(terms.swap_remove(0))
    }

    /// The proof's term if it is known, or else its head, with tasks for the arguments.
    fn start(&mut self, proof: Proof, tasks: &mut Vec<Task>) -> Budgeted<Term> {
        let (node, arguments) = (&self.proofs.nodes[proof as usize], self.proofs.arguments(proof));
        self.rules.cx.types.budget.spend(2 + arguments.len())?;
        if node.parents > 1 && !arguments.is_empty() {
            if let Some(known) = self.shared.get(&self.place(proof)?) {
                return Ok(known.clone());
            }
            tasks.push(Task::Remember(proof));
        }
        for &(premise, argument) in arguments.iter().rev() {
            tasks.extend([Task::Apply(premise), Task::Write(argument)]);
            tasks.extend((premise.binders != NO_BINDERS).then_some(Task::Enter(premise)));
        }
        let variable = match self.levels.get(node.head) {
            Some(level) => Variable::Bound(level),
            None => self.rules.given[node.head as usize][0],
        };
        let key = (variable, self.depth());
        if let Some(known) = self.variables.get(&key) {
            return Ok(known.clone());
        }
        let term = self.rules.variable(variable, key.1)?;
        self.variables.insert(key, term.clone());
        Ok(term)
    }

    fn enter(&mut self, premise: Premise) {
        for &column in self.rules.binders(premise) {
            let level = Some(self.depth()).filter(|_| !self.rules.is_given(column));
            self.entered += 1;
            self.scopes.push((self.entered, self.levels.set(column, level)));
        }
    }

    fn leave(&mut self, premise: Premise) {
        for &column in self.rules.binders(premise).iter().rev() {
            self.levels.set(column, self.scopes.pop().and_then(|(_, before)| before));
        }
    }
}
