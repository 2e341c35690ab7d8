//! Inhabitants and single steps for one hole.

use super::enumerate::Reach;
use super::instances::Instances;
use super::list::Listing;
use super::moves::{Graph, Move, Rule};
use crate::base::budget::any;
use crate::base::stream::collect_up_to;
use crate::lambda::{Form, Term, equal_up_to_renaming, eta_normal_form};
use crate::simple::export::{Exporter, Naming};
use crate::simple::{Context, Decision, Scheme, Type, decide};
use crate::{Budgeted, Mark, Name};

/// What it may cost to list the terms.
const STEPS_FOR_THE_TERMS: u64 = 600_000;
/// What it may cost to see whether one step can be completed.
const STEPS_PER_REFINEMENT: u64 = 100_000;

/// What can stand in place of a hole, and leaves the other holes fillable.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choices {
    /// Normal terms, smallest first. No two are βη-equal, where that is cheap to tell.
    pub terms: Vec<Term>,
    /// Whether there are no others.
    pub are_all: bool,
    /// The η-short form of the first, if it differs.
    pub short: Option<Term>,
    /// Single steps that can be completed.
    pub refinements: Vec<Refinement>,
}

/// A term with holes for its parts, such as `\x. ?`, `(?, ?)`, `inl ?` or `fst (f ?)`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refinement {
    /// The term.
    pub term: Term,
    /// The variable that it applies, projects or inspects, and its type.
    pub head: Option<(Name, Type)>,
}

impl<'t> Context<'t> {
    /// Up to so many terms and refinements for the `hole` of `term`, which is to have `scheme`.
    pub fn choices(
        &self,
        term: &'t Term,
        scheme: &Scheme,
        hole: Mark,
        most_terms: usize,
        most_refinements: usize,
    ) -> Budgeted<Choices> {
        let mut solved = self.solve_holes(term, scheme)?.into_iter().flatten();
        let Some((sequent, known)) = solved.find(|(it, _)| it.hole.mark == Some(hole)) else {
            return Ok(Choices::default());
        };
        let (budget, needed) = (self.budget, &sequent.hole.needed);
        let context = self.assuming(&sequent.assumptions);
        let (mut listing, mut terms) = (Listing::new(&context, needed)?, Vec::new());
        // One more than is wanted tells whether those are all.
        let mut keep = |term: &Term| {
            Ok(collect_up_to(most_terms.saturating_add(1), &mut terms, sequent.bind(term, budget)?))
        };
        let steps = STEPS_FOR_THE_TERMS.min(budget.left() - budget.left() / 4);
        let end = budget.attempt(steps, || listing.stream(Reach::Quick, &mut keep))?;
        terms.truncate(most_terms);
        let Listing { instances, graph, .. } = listing;
        let in_place = |term: &Term| sequent.bind(&instances.restore_names(term, budget)?, budget);
        if terms.is_empty() {
            terms.push(sequent.bind(&known, budget)?);
        }
        let short = eta_normal_form(&terms[0], budget)?;
        let is_shorter = short.size() < terms[0].size() && !terms[0].has_constants();

        let mut refinements: Vec<Refinement> = Vec::new();
        for step in graph.moves.first().into_iter().flatten() {
            if refinements.len() < most_refinements && !step.premises.is_empty() {
                for Refinement { term, head } in self.refinements(&graph, step, &instances)? {
                    let term = in_place(&term)?;
                    if !any(&refinements, |it| equal_up_to_renaming(&it.term, &term, budget))? {
                        refinements.push(Refinement { term, head });
                    }
                }
            }
        }
        refinements.truncate(most_refinements);
        let are_all = end.is_some_and(|end| end.is_continue()) && !sequent.is_guessed;
        Ok(Choices { terms, are_all, short: is_shorter.then_some(short), refinements })
    }

    /// The terms that make `step`, one for each variable that it can start from, if it can be completed.
    fn refinements(
        &self,
        graph: &Graph<'_>,
        step: &Move,
        instances: &Instances,
    ) -> Budgeted<Vec<Refinement>> {
        let mut exporter = Exporter::new(&graph.store, Naming::Undetermined, self.is_declared);
        for premise in &step.premises {
            let goal = exporter.solved(graph.goal(premise.task))?;
            let goal = match premise.binds {
                Some(from) => Type::arrow(exporter.solved(from)?, goal),
                None => goal,
            };
            let decide = || decide(&instances.types, &goal, self.budget);
            if !matches!(
                self.budget.attempt(STEPS_PER_REFINEMENT, decide)?,
                Some(Decision::Inhabited(_))
            ) {
                return Ok(Vec::new());
            }
        }
        let holes = step.premises.iter().map(|&it| graph.close(it, Term::new(Form::Hole, None)));
        let holes: Vec<Term> = holes.collect();
        let Rule::Eliminate(spine, _) = &step.rule else {
            return Ok(vec![Refinement { term: step.rule.build(&holes), head: None }]);
        };
        let (arguments, branches) = holes.split_at(spine.arguments().count());
        let ty = exporter.solved(spine.head)?;
        let heads = graph.assumptions.iter().filter(|(_, own)| *own == spine.head);
        let refinement = |(name, _): &(Name, _)| {
            let subject = spine.build(Term::free(name.clone()), arguments);
            let term = step.rule.build(&[&[subject], branches].concat());
            Refinement { term, head: Some((instances.original_name(name).clone(), ty.clone())) }
        };
        Ok(heads.map(refinement).collect())
    }
}
