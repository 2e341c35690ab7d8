//! The solutions of a problem as a stream: each once, in order of size. In BCD, only the minimal ones.
//!
//! For each size it backtracks through the [`Places`], where every choice leads to a new term. So it
//! need not remember the terms that it has given, and one shares with the last all that has not changed.
//! The terms of small places are kept in tables of a bounded size, and built only once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::graph::{Graph, ROOT};
use super::places::{Next, PlaceId, Places, SolvedId, StageId, binder_names};
use super::space::SearchSpace;
use crate::base::stream::Halt;
use crate::intersection::Context;
use crate::lambda::Term;
use crate::{Budget, Budgeted, Flow, GaveUp, MemoryReservation, Name};

/// The most terms in the table of one place, and in all tables.
const MAX_TABLE: usize = 256;
const MAX_TABLED: usize = 1 << 14;
const BYTES_PER_TABLED_TERM: usize = 256;
/// Once so much is laid out, the next size starts afresh.
const MAX_EXTENT: usize = 1 << 16;
/// The most terms in a batch. It is a small part of those before it, so that few are made in vain.
const MAX_BATCH: usize = 1024;
const TERMS_BEFORE_EACH_IN_A_BATCH: usize = 16;

/// The next few solutions. They share many subterms, so it pays to check them together.
pub(super) struct Batch<'t> {
    pub(super) terms: &'t [Term],
    /// Whether one might be η-equal to another solution, earlier or later.
    pub(super) may_be_eta_equal: bool,
}

/// The reader of the stream.
pub(super) type EachBatch<'e, 'a> =
    &'e mut dyn FnMut(&mut Context<'a>, Batch<'_>) -> Budgeted<Flow>;

/// What is to be done with each term of a place.
type Then<'t, E> = &'t mut dyn FnMut(&mut E, Term, SolvedId) -> Result<(), Halt>;

type Table = Rc<[(Term, SolvedId)]>;

struct Enumerator<'g, 'c, 'a> {
    space: &'g mut SearchSpace<'c, 'a>,
    places: Places<'g, 'a>,
    /// All the terms of a place, or `None` if they are too many.
    tables: FxHashMap<PlaceId, Option<Table>>,
    tabled: usize,
    budget: &'a Budget,
    memory: MemoryReservation<'a>,
}

/// Gathers the solutions into batches.
struct Output<'e, 'a> {
    each: EachBatch<'e, 'a>,
    /// Those of the root, innermost first.
    binders: Vec<Name>,
    terms: Vec<Term>,
    given: usize,
    /// How many there are to give, if they have been counted.
    most: Option<usize>,
    has_given_all: bool,
    may_be_eta_equal: bool,
    /// The steps that were left after the last batch.
    steps_left: u64,
}

impl<'a> Graph<'a> {
    pub(super) fn enumerate(
        &mut self,
        space: &mut SearchSpace<'_, 'a>,
        each: EachBatch<'_, 'a>,
    ) -> Result<(), Halt> {
        // In BCD the solutions that are not minimal may never end, so the count says when to stop.
        let most = if space.bottom.is_some() { space.count_of_minimal()? } else { None };
        let mut output = Output {
            each,
            binders: binder_names(space.root, space)?,
            terms: Vec::new(),
            given: 0,
            most,
            has_given_all: most == Some(0),
            may_be_eta_equal: true,
            steps_left: space.cx.budget().left(),
        };
        match self.solutions_by_size(space, &mut output) {
            Err(Halt::Enough) if output.has_given_all => Ok(()),
            end => end,
        }
    }

    fn solutions_by_size(
        &mut self,
        space: &mut SearchSpace<'_, 'a>,
        output: &mut Output<'_, 'a>,
    ) -> Result<(), Halt> {
        let mut size = 0;
        while !self.is_closed() && !output.has_given_all {
            self.grow(space)?;
            let best = self.tasks[ROOT].best.filter(|(least, _)| *least < self.radius());
            let Some((least, _)) = best else { continue };
            let last = if self.is_closed() { self.largest()? } else { self.radius() - 1 };
            output.may_be_eta_equal = self.may_have_eta_equal_solutions(space);
            size = size.max(least);
            while size <= last {
                let mut enumerator = Enumerator::new(self, space);
                while size <= last && enumerator.places.extent() < MAX_EXTENT {
                    enumerator.solutions(size, output)?;
                    size += 1;
                }
            }
        }
        // A size saturates, so a solution that is larger still would pass for none.
        if self.tasks[ROOT].best.is_some() && output.given == 0 {
            return Err(GaveUp::Incomplete("the smallest term is too large to list").into());
        }
        Ok(())
    }
}

impl<'g, 'c, 'a> Enumerator<'g, 'c, 'a> {
    fn new(graph: &'g Graph<'a>, space: &'g mut SearchSpace<'c, 'a>) -> Self {
        let (budget, places) = (space.cx.budget(), Places::new(graph, space));
        let memory = MemoryReservation::new(budget);
        Self { space, places, tables: FxHashMap::default(), tabled: 0, budget, memory }
    }

    fn solutions(&mut self, size: u64, output: &mut Output<'_, 'a>) -> Result<(), Halt> {
        self.budget.spend(1)?;
        if let Some(root) = self.places.root(size, self.space)? {
            self.terms(root, &mut |this, body, _| output.push(body, this.space))?;
        }
        // The next size may be long in coming.
        output.flush(self.space.cx)
    }

    fn terms(&mut self, place: PlaceId, then: Then<'_, Self>) -> Result<(), Halt> {
        let mut table = match self.tables.get(&place) {
            Some(Some(table)) => {
                let table = Rc::clone(table);
                return table
                    .iter()
                    .try_for_each(|(term, solved)| then(self, term.clone(), *solved));
            }
            Some(None) => None,
            None => Some(Vec::new()),
        };
        for (head, stage) in self.places.heads(place, self.space)?.iter() {
            self.applications(head.clone(), *stage, &mut |this, term, solved| {
                table.take_if(|table| table.len() == MAX_TABLE);
                table.iter_mut().for_each(|table| table.push((term.clone(), solved)));
                then(this, term, solved)
            })?;
        }
        // In `f M N`, the places of `M` and `N` may be one, and the inner visit ends first.
        if !self.tables.contains_key(&place) {
            let table = table.filter(|table| self.tabled + table.len() <= MAX_TABLED);
            let kept = table.as_ref().map_or(0, Vec::len);
            self.memory.charge(2, 32 + kept * BYTES_PER_TABLED_TERM)?;
            self.tabled += kept;
            self.tables.insert(place, table.map(Rc::from));
        }
        Ok(())
    }

    /// Each way to give `function` the arguments of a stage.
    fn applications(
        &mut self,
        function: Term,
        stage: StageId,
        then: Then<'_, Self>,
    ) -> Result<(), Halt> {
        let budget = self.budget;
        budget.descend(|| match self.places.next(stage, self.space)? {
            Next::Done(solved) => then(self, function, solved),
            Next::Splits(mut splits) => splits.try_for_each(|split| {
                self.terms(self.places.splits[split].body, &mut |this, body, solved| {
                    let argument = abstracted(&this.places.splits[split].binders, body, budget)?;
                    let stage = this.places.after(split, solved)?;
                    this.applications(Term::apply(function.clone(), argument), stage, then)
                })
            }),
        })
    }
}

/// These nodes are not charged as memory, since they last only until the next few terms are made.
fn abstracted(binders: &[Name], body: Term, budget: &Budget) -> Budgeted<Term> {
    budget.spend(1 + binders.len())?;
    Ok(binders.iter().fold(body, |body, name| Term::lambda(name.clone(), body)))
}

impl<'a> Output<'_, 'a> {
    fn push(&mut self, body: Term, space: &mut SearchSpace<'_, 'a>) -> Result<(), Halt> {
        let term = abstracted(&self.binders, body, space.cx.budget())?;
        if space.is_minimal(&term)? {
            self.terms.push(term);
        }
        let cx = &mut *space.cx;
        if self.most == Some(self.given + self.terms.len()) {
            self.flush(cx)?;
            self.has_given_all = true;
            return Err(Halt::Enough);
        }
        let is_full = self.terms.len() >= MAX_BATCH.min(self.given / TERMS_BEFORE_EACH_IN_A_BATCH);
        // A term must not wait until the steps that it would take to check it are gone.
        let is_late = cx.budget().left() < self.steps_left - self.steps_left / 64;
        if is_full || is_late { self.flush(cx) } else { Ok(()) }
    }

    fn flush(&mut self, cx: &mut Context<'a>) -> Result<(), Halt> {
        if !self.terms.is_empty() {
            let batch = Batch { terms: &self.terms, may_be_eta_equal: self.may_be_eta_equal };
            Halt::unless((self.each)(cx, batch)?)?;
            self.given += self.terms.len();
            self.terms.clear();
            self.steps_left = cx.budget().left();
        }
        Ok(())
    }
}
