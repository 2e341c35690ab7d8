//! The grammar of the graph, made unambiguous and split by size, as far as it is needed.
//!
//! One term may have exponentially many derivations: with `f : (a -> c) & (b -> c)`, an argument of `f`
//! may solve either of two tasks. So, as in `count`, the tasks for one *place* in a term are taken
//! together, and each term there tells which of them it solves. That narrows down the applications
//! that are still on offer for the next argument.
//!
//! ```text
//! place  ::=  head stage                  a term of one size, for some tasks
//! stage  ::=  nothing  |  split stage     the arguments that are left, of one size together
//! split  ::=  \x1 … xk. place             the next argument
//! ```
//!
//! Only what has a term is laid out, so every choice leads to one.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::graph::{Graph, ROOT};
use super::ids::{ColumnId, TaskId};
use super::interner::SliceInterner;
use super::problem::Variable;
use super::sizes::{Sizes, overhead};
use super::space::{Premise, SearchSpace};
use crate::base::ids::id_types;
use crate::intersection::types::distinct;
use crate::lambda::{Form, Term};
use crate::{Budgeted, MemoryReservation, Name};

id_types! {
    pub(super) struct PlaceId;
    pub(super) struct StageId;
    /// Those of a place's members that a term solves, by their positions.
    pub(super) struct SolvedId;
    /// The innermost of the binders around a place, below those of the root.
    struct BinderId;
}

/// A task, and the columns at which the binders around it have their variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Member {
    task: TaskId,
    binders: Option<BinderId>,
}

/// An application for a member of a place, and those of its arguments that are left.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Offer {
    member: u32,
    binders: Option<BinderId>,
    arguments: Range<usize>,
}

/// Members or offers, with the size of the terms for them and the number of binders around.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Request<T> {
    items: Rc<[T]>,
    size: u64,
    depth: u32,
}

/// The variables that can head a term of a place. One comes once for each number of arguments.
pub(super) type Heads = Rc<[(Term, StageId)]>;

/// How a stage goes on.
#[derive(Clone)]
pub(super) enum Next {
    /// No argument is left.
    Done(SolvedId),
    /// The next argument is of one of these splits.
    Splits(Range<usize>),
}

pub(super) struct Split {
    /// Innermost first.
    pub(super) binders: Vec<Name>,
    pub(super) body: PlaceId,
    /// What is left of each offer that it suits. Its size and depth are those of the next stage.
    rest: Request<Offer>,
    /// For each of those, the member of `body` that the argument must solve.
    needs: Vec<u32>,
}

pub(super) struct Places<'g, 'a> {
    graph: &'g Graph<'a>,
    sizes: Sizes<'g, 'a>,
    places: IndexVec<PlaceId, (Request<Member>, Option<Heads>)>,
    place_ids: FxHashMap<Request<Member>, PlaceId>,
    stages: IndexVec<StageId, (Request<Offer>, Option<Next>)>,
    stage_ids: FxHashMap<Request<Offer>, StageId>,
    pub(super) splits: Vec<Split>,
    stages_after: FxHashMap<(usize, SolvedId), StageId>,
    solved: SliceInterner<SolvedId, u32>,
    /// Each with its column, and the binder around it.
    binders: IndexVec<BinderId, (ColumnId, Option<BinderId>)>,
    binder_ids: FxHashMap<(ColumnId, Option<BinderId>), BinderId>,
    memory: MemoryReservation<'a>,
}

/// The names for the binders of a premise, innermost first.
pub(super) fn binder_names(premise: Premise, space: &SearchSpace<'_, '_>) -> Budgeted<Vec<Name>> {
    let abstracted = || space.abstracted(premise, Term::new(Form::Hole, None));
    let (mut term, mut names) = (&space.cx.budget().releasing(abstracted)?, Vec::new());
    while let Form::Lambda(name, body) = term.form() {
        names.push(name.clone());
        term = body;
    }
    names.reverse();
    Ok(names)
}

impl<'g, 'a> Places<'g, 'a> {
    pub(super) fn new(graph: &'g Graph<'a>, space: &SearchSpace<'_, 'a>) -> Self {
        let (places, place_ids, stages, stage_ids, splits, stages_after) = Default::default();
        let (solved, binders, binder_ids) = Default::default();
        Self {
            graph,
            sizes: Sizes::new(graph, space),
            places,
            place_ids,
            stages,
            stage_ids,
            splits,
            stages_after,
            solved,
            binders,
            binder_ids,
            memory: MemoryReservation::new(space.cx.budget()),
        }
    }

    /// How much has been laid out.
    pub(super) fn extent(&self) -> usize {
        self.places.len() + self.stages.len() + self.splits.len()
    }

    /// The place of the root's solutions of this size, if there are any.
    pub(super) fn root(
        &mut self,
        size: u64,
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<Option<PlaceId>> {
        if !self.sizes.fits_task(ROOT, size, space)? {
            return Ok(None);
        }
        let items = Rc::from([Member { task: ROOT, binders: None }]);
        self.place(Request { items, size, depth: space.depth }).map(Some)
    }

    fn place(&mut self, request: Request<Member>) -> Budgeted<PlaceId> {
        self.memory.charge(2 + request.items.len() / 4, 0)?;
        if let Some(&known) = self.place_ids.get(&request) {
            return Ok(known);
        }
        self.memory.charge(2, 160 + size_of_val(&*request.items))?;
        self.place_ids.insert(request.clone(), self.places.next_idx());
        Ok(self.places.push((request, None)))
    }

    fn stage(&mut self, request: Request<Offer>) -> Budgeted<StageId> {
        self.memory.charge(2 + request.items.len() / 2, 0)?;
        if let Some(&known) = self.stage_ids.get(&request) {
            return Ok(known);
        }
        self.memory.charge(2, 160 + size_of_val(&*request.items))?;
        self.stage_ids.insert(request.clone(), self.stages.next_idx());
        Ok(self.stages.push((request, None)))
    }

    pub(super) fn heads(&mut self, place: PlaceId, space: &SearchSpace<'_, 'a>) -> Budgeted<Heads> {
        if let (_, Some(known)) = &self.places[place] {
            return Ok(known.clone());
        }
        let (graph, Request { items, size, depth }) = (self.graph, self.places[place].0.clone());
        let (mut groups, mut numbers) =
            (Vec::<(Variable, Vec<Offer>)>::new(), FxHashMap::default());
        for (member, &Member { task, binders }) in (0..).zip(&*items) {
            self.memory.charge(graph.width(task), 0)?;
            for (application, least) in graph.solvable(task) {
                let arguments = graph.argument_range(application);
                if least > size || !self.sizes.fits_arguments(arguments.clone(), size - 1, space)? {
                    continue;
                }
                for variable in self.variables(application.head, binders, depth, space)? {
                    let number =
                        *numbers.entry((variable, arguments.len())).or_insert(groups.len());
                    if number == groups.len() {
                        groups.push((variable, Vec::new()));
                    }
                    groups[number].1.push(Offer { member, binders, arguments: arguments.clone() });
                }
            }
        }
        let mut heads = Vec::new();
        for (variable, offers) in groups {
            self.memory.charge(1, 128)?;
            let head = space.cx.budget().releasing(|| space.variable(variable, depth))?;
            heads
                .push((head, self.stage(Request { items: offers.into(), size: size - 1, depth })?));
        }
        Ok(self.places[place].1.insert(heads.into()).clone())
    }

    /// The variables of a column under `depth` binders: the given ones, and then from the outermost.
    fn variables(
        &self,
        column: ColumnId,
        binders: Option<BinderId>,
        depth: u32,
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<Vec<Variable>> {
        let mut variables = space.given.get(column).cloned().unwrap_or_default();
        let given = variables.len();
        let around = std::iter::successors(binders, |binder| self.binders[*binder].1);
        let own = around.zip((0..depth).rev()).filter(|(it, _)| self.binders[*it].0 == column);
        variables.extend(own.map(|(_, level)| Variable::Bound(level)));
        variables[given..].reverse();
        self.memory.charge(1 + (depth - space.depth) as usize / 8 + 2 * variables.len(), 0)?;
        Ok(variables)
    }

    #[inline]
    pub(super) fn next(&mut self, stage: StageId, space: &SearchSpace<'_, 'a>) -> Budgeted<Next> {
        if let (_, Some(known)) = &self.stages[stage] {
            return Ok(known.clone());
        }
        let request = self.stages[stage].0.clone();
        // The offers of a stage have equally many arguments left.
        let next = if request.items[0].arguments.is_empty() {
            let members = distinct(request.items.iter().map(|offer| offer.member));
            Next::Done(self.solved.intern(&members, &self.memory)?)
        } else {
            Next::Splits(self.lay_out_splits(&request, space)?)
        };
        Ok(self.stages[stage].1.insert(next).clone())
    }

    #[cold]
    fn lay_out_splits(
        &mut self,
        &Request { ref items, size, depth }: &Request<Offer>,
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<Range<usize>> {
        // By the size of the argument, and that of its body.
        let mut groups = BTreeMap::<_, (Premise, Vec<Member>, Vec<Offer>)>::new();
        for offer in items.iter() {
            let (premise, task) = self.graph.arguments_at(offer.arguments.clone())[0];
            let member = Member { task, binders: self.enter(premise, offer.binders, space)? };
            let arguments = offer.arguments.start + 1..offer.arguments.end;
            for body in self.sizes.bodies(offer.arguments.clone(), size, usize::MAX, space)? {
                self.memory.charge(3, size_of::<Offer>() + 4)?;
                let group = groups.entry((overhead(premise, space) + body, body));
                let (_, members, rest) = group.or_insert((premise, Vec::new(), Vec::new()));
                members.push(member);
                rest.push(Offer { arguments: arguments.clone(), ..*offer });
            }
        }
        let first = self.splits.len();
        for ((whole, body), (premise, needed, rest)) in groups {
            let (binders, mut members) =
                (binder_names(premise, space)?, distinct(needed.iter().copied()));
            members.sort_unstable();
            self.memory.charge(2, 2 * size_of::<Split>() + size_of_val(&*binders))?;
            let needs = needed.iter().map(|it| members.partition_point(|other| other < it) as u32);
            let (needs, inner) = (needs.collect(), depth + binders.len() as u32);
            let body = self.place(Request { items: members.into(), size: body, depth: inner })?;
            let rest = Request { items: rest.into(), size: size - whole, depth };
            self.splits.push(Split { binders, body, rest, needs });
        }
        Ok(first..self.splits.len())
    }

    fn enter(
        &mut self,
        premise: Premise,
        mut around: Option<BinderId>,
        space: &SearchSpace<'_, 'a>,
    ) -> Budgeted<Option<BinderId>> {
        for &column in space.binders(premise) {
            self.memory.charge(2, 32)?;
            let binder = self.binder_ids.entry((column, around));
            around = Some(*binder.or_insert_with_key(|binder| self.binders.push(*binder)));
        }
        Ok(around)
    }

    /// The stage after an argument of a split, whose body solves these members.
    #[inline]
    pub(super) fn after(&mut self, split: usize, solved: SolvedId) -> Budgeted<StageId> {
        if let Some(&known) = self.stages_after.get(&(split, solved)) {
            return Ok(known);
        }
        let (Split { rest, needs, .. }, members) = (&self.splits[split], self.solved.get(solved));
        self.memory.charge(2 + needs.len(), 32)?;
        let met =
            rest.items.iter().zip(needs).filter(|(_, need)| members.binary_search(need).is_ok());
        let stage = self.stage(Request { items: met.map(|it| it.0.clone()).collect(), ..*rest })?;
        self.stages_after.insert((split, solved), stage);
        Ok(stage)
    }
}
