//! The inhabitants of a goal as a stream, with no two βη-equal.

use super::count::most_inhabitants;
use super::enumerate::{Reach, enumerate};
use super::equality::Classes;
use super::holes::Sequent;
use super::instances::Instances;
use super::moves::Graph;
use super::valuations::{has_void, parts};
use crate::base::budget::any;
use crate::base::stream::{Halt, collect_up_to};
use crate::lambda::{Completions, Form, Term, equal_up_to_renaming};
use crate::simple::store::{Former, Node, Store, TypeId};
use crate::simple::{Context, Scheme, Type, Typing, certify_term};
use crate::{Budgeted, Consumer, Flow, GaveUp};

/// The round of [`Instances`] that stands for the polymorphic assumptions.
const ROUND: usize = 2;
/// What it may cost to count the inhabitants, which tells when all have been given.
const STEPS_FOR_A_COUNT: u64 = 200_000;

const INSTANCES: GaveUp =
    GaveUp::Incomplete("other instances of the polymorphic assumptions might give more terms");
const GUESSED: GaveUp = GaveUp::Incomplete(
    "the type of a hole is not determined, and another than the one tried might give more terms",
);

/// A goal, laid out for listing its inhabitants.
pub(super) struct Listing<'c> {
    context: &'c Context<'c>,
    goal: &'c Type,
    pub instances: Instances,
    pub graph: Graph<'c>,
}

impl<'c> Listing<'c> {
    pub(super) fn new(context: &'c Context<'c>, goal: &'c Type) -> Budgeted<Self> {
        let instances = Instances::new(context, goal, ROUND)?;
        let graph = Graph::new(&instances.types, goal, context.budget)?;
        Ok(Self { context, goal, instances, graph })
    }

    /// Hands `each` the smallest term of each class, once the kernel has checked it.
    pub(super) fn stream(&mut self, reach: Reach, each: Consumer<'_, Term>) -> Budgeted<Flow> {
        let (context, goal, budget) = (self.context, self.goal, self.context.budget);
        let is_polymorphic = context.assumptions.iter().any(|(_, it)| it.as_type().is_none());
        let assumed = self.graph.assumptions.iter().map(|(_, ty)| *ty);
        let types = Vec::from_iter(assumed.chain([self.graph.goal(Graph::ROOT)]));
        let parts = parts(&types, &self.graph.store)?;
        // With arrows alone, a class has one long normal form, and nothing need be remembered.
        let may_repeat = is_polymorphic || !has_only_arrows(&parts, &self.graph.store);
        let count = || most_inhabitants(&self.instances.types, goal, budget);
        let steps = STEPS_FOR_A_COUNT.min(budget.left() / 8);
        let most = (may_repeat && !is_polymorphic).then(|| budget.attempt(steps, count));
        let most = most.transpose()?.flatten();

        if most == Some(0) {
            return Ok(Flow::Continue(()));
        }

        let mut sieve = Sieve::new(context, goal, reach);
        let (instances, mut given, mut flow) = (&self.instances, 0, Flow::Continue(()));
        let reach = if is_polymorphic { Reach::Quick } else { reach };
        let _ = Halt::into_flow(enumerate(&mut self.graph, reach, &mut |found| {
            let term = budget.releasing(|| instances.restore_names(found, budget))?;
            if may_repeat && !sieve.is_new(&term)? {
                return Ok(Flow::Continue(()));
            }
            if !budget.releasing(|| {
                certify_term(&instances.used_by(found, budget)?, found, goal, budget)
            })? {
                return Err(
                    budget.report_internal_error("the kernel refused a term that was listed")
                );
            }
            (given, flow) = (given + 1, each(&term)?);
            Ok(if most == Some(given) { Flow::Break(()) } else { flow })
        }))?;
        match flow {
            _ if most == Some(given) && sieve.doubt.is_none() => Ok(flow),
            Flow::Continue(()) if is_polymorphic => Err(INSTANCES),
            Flow::Continue(()) if let Some(doubt) = sieve.doubt => Err(doubt),
            // Without `Void` the count is exact, so the two must agree.
            Flow::Continue(()) if most.is_some() && !has_void(&parts, &self.graph.store) => {
                Err(budget.report_internal_error("fewer terms were listed than were counted"))
            }
            flow => Ok(flow),
        }
    }
}

fn has_only_arrows(parts: &[TypeId], store: &Store<'_>) -> bool {
    parts.iter().all(|&part| match store.stated(part) {
        Node::Variable | Node::Atom(_) | Node::Binary(Former::Arrow | Former::Application, _) => {
            true
        }
        Node::Unit | Node::Void | Node::Binary(Former::Product | Former::Sum, _) => false,
    })
}

/// Lets through the first term of each class.
struct Sieve<'c> {
    context: &'c Context<'c>,
    goal: &'c Type,
    /// Whether terms that can't be compared may pass, if they are written differently.
    is_lenient: bool,
    /// The terms that have passed while there were no `classes`. One alone needs no comparing.
    passed: Vec<Term>,
    classes: Option<Classes<'c>>,
    /// Why some term could not be compared.
    doubt: Option<GaveUp>,
}

impl<'c> Sieve<'c> {
    fn new(context: &'c Context<'c>, goal: &'c Type, reach: Reach) -> Self {
        let is_lenient = reach == Reach::Quick;
        Self { context, goal, is_lenient, passed: Vec::new(), classes: None, doubt: None }
    }

    fn is_new(&mut self, term: &Term) -> Budgeted<bool> {
        let budget = self.context.budget;
        if let ([first], None, None) = (&self.passed[..], &self.classes, self.doubt) {
            let start = || {
                let mut classes = Classes::new(self.context, self.goal)?;
                classes.add(first).map(|_| classes)
            };
            if self.is_lenient {
                self.classes = budget.attempt(budget.left() / 8, start)?;
                self.doubt = self.classes.is_none().then_some(GaveUp::Steps);
            } else {
                self.classes = Some(start()?);
            }
        }
        let Some(classes) = &mut self.classes else {
            let is_same = |earlier| equal_up_to_renaming(earlier, term, budget);
            let is_new = !any(&self.passed, is_same)?;
            self.passed.extend(is_new.then(|| term.clone()));
            return Ok(is_new);
        };
        let before = classes.len();
        match classes.add(term) {
            Err(reason @ GaveUp::Incomplete(_)) if budget.internal_error().is_none() => {
                self.doubt = Some(reason);
                Ok(false)
            }
            class => Ok(class? == before),
        }
    }
}

impl<'t> Context<'t> {
    /// Hands `each` the ways to fill the holes of `term` so that it has `scheme`, smallest first and no
    /// two βη-equal. The holes have distinct marks, and an open goal is one hole.
    pub fn list(
        &self,
        term: &'t Term,
        scheme: &Scheme,
        each: Consumer<'_, Term>,
    ) -> Budgeted<Flow> {
        let (typing, context) = (Typing::from(scheme.clone()), self.assuming(self.assumptions));
        let (budget, (_, goal)) = (self.budget, self.skolemise(&typing)?);
        if matches!(term.form(), Form::Hole) {
            return Listing::new(&context, &goal)?.stream(Reach::Whole, each);
        }
        let Ok(solved) = self.solve_holes(term, scheme)? else { return Ok(Flow::Continue(())) };
        let marks = Vec::from_iter(solved.iter().filter_map(|(sequent, _)| sequent.hole.mark));
        let mut completions = Completions::new(term, &marks, 1, budget);
        let mut sieve = Sieve::new(&context, &goal, Reach::Whole);
        let mut fillers =
            |_, hole: usize, limit, terms: &mut _| self.fillers(&solved[hole].0, limit, terms);
        while let Some(whole) = completions.next(&mut fillers)? {
            let refused = |_| budget.report_internal_error("a filled term is ill typed");
            budget
                .releasing(|| {
                    self.assuming(self.assumptions)
                        .check(&whole, &typing)
                        .map(|it| it.map_err(drop))
                })?
                .map_err(refused)?;
            if sieve.is_new(&whole)? && each(&whole)?.is_break() {
                return Ok(Flow::Break(()));
            }
        }
        // A hole under a `let` has one type here, though the variable may be used at several.
        let is_settled = term.is_normal() && solved.iter().all(|(sequent, _)| !sequent.is_guessed);
        sieve.doubt.or((!is_settled).then_some(GUESSED)).map_or(Ok(Flow::Continue(())), Err)
    }

    /// Adds the smallest terms for a hole to `terms`, until it has `limit`.
    fn fillers(&self, sequent: &Sequent, limit: usize, terms: &mut Vec<Term>) -> Budgeted<()> {
        let context = self.assuming(&sequent.assumptions);
        let mut keep =
            |term: &Term| Ok(collect_up_to(limit, terms, sequent.bind(term, self.budget)?));
        Listing::new(&context, &sequent.hole.needed)?.stream(Reach::Whole, &mut keep).map(drop)
    }
}
