//! Turns a trace into a proof in the [rules](crate::intersection::rules). A step that several others
//! cite becomes one line.

use rustc_hash::FxHashMap;

use super::Checker;
use super::stacks::Stack;
use super::trace::{Extent, StepKind, Trace};
use crate::intersection::rules::{Judgement, Proof, Rule, Scope, Typing};
use crate::intersection::types::{ProofInProgress, Ty};
use crate::{Budgeted, GaveUp, LineId};

/// What becomes of a large subterm that occurs in several places.
#[derive(Clone, Copy)]
pub(in crate::intersection) enum Sharing {
    /// It is proved once, and `Weak` carries that to each place. The proof is as small as the graph.
    Kept,
    /// It is proved in each place, as a reader expects.
    Undone,
}

impl Checker<'_, '_> {
    /// The proof of the type, which the term must have.
    pub(in crate::intersection) fn prove(mut self, goal: Ty, sharing: Sharing) -> Budgeted<Proof> {
        if self.fixed_point.is_some() {
            // That finds the allowance within which the trace must stay.
            self.constraint_for(goal)?;
        }
        let extent = match sharing {
            Sharing::Kept => Extent::Shared,
            Sharing::Undone => Extent::Whole,
        };
        let mut trace = Trace::new(self, extent);
        let last = trace.root(goal)?;
        let (lines, scopes) = (vec![None; trace.steps.len()], FxHashMap::default());
        let mut writer = Writer { trace, written: ProofInProgress::default(), lines, scopes };
        if writer.trace.fault.is_some() {
            return Err(writer.underivable());
        }
        writer.line(last)?;
        Ok(writer.written.proof)
    }
}

struct Writer<'t, 'a> {
    trace: Trace<'t, 'a>,
    written: ProofInProgress,
    /// The line of each step that has one.
    lines: Vec<Option<LineId>>,
    scopes: FxHashMap<Stack, Scope>,
}

impl Writer<'_, '_> {
    fn underivable(&self) -> GaveUp {
        let budget = self.trace.checker.cx.types.budget;
        budget.report_internal_error("no derivation for what the checker accepted")
    }

    fn line(&mut self, at: usize) -> Budgeted<LineId> {
        if let Some(known) = self.lines[at] {
            return Ok(known);
        }
        let budget = self.trace.checker.cx.types.budget;
        let step = &self.trace.steps[at];
        let (kind, ty, cited) = (step.kind, step.ty, step.premises.clone());
        let premises = cited.iter().map(|premise| budget.descend(|| self.line(*premise)));
        let premises = premises.collect::<Budgeted<Vec<_>>>()?;
        let line = match kind {
            StepKind::Variable => {
                let declared = self.trace.declared(at)?;
                let axiom = self.infer(Rule::Axiom, at, declared, premises)?;
                if declared == ty { axiom } else { self.subsume(at, declared, vec![axiom])? }
            }
            StepKind::Subsumption => self.subsume(at, self.trace.steps[cited[0]].ty, premises)?,
            StepKind::Abstraction => self.infer(Rule::ArrowIntroduction, at, ty, premises)?,
            StepKind::Application => self.infer(Rule::ArrowElimination, at, ty, premises)?,
            StepKind::Meet => self.infer(Rule::MeetIntroduction, at, ty, premises)?,
            StepKind::Let => self.infer(Rule::Let, at, ty, premises)?,
            StepKind::Reuse => self.infer(Rule::Weakening, at, ty, premises)?,
            StepKind::Top => self.infer(Rule::TopIntroduction, at, ty, premises)?,
            StepKind::Hole => self.infer(Rule::Hole, at, ty, premises)?,
            StepKind::Gap => return Err(self.underivable()),
        };
        self.lines[at] = Some(line);
        Ok(line)
    }

    /// The step's type from a premise that gives its term the type `from`.
    fn subsume(&mut self, at: usize, from: Ty, mut premises: Vec<LineId>) -> Budgeted<LineId> {
        let (to, types) = (self.trace.steps[at].ty, &mut self.trace.checker.cx.types);
        if types.includes(from, to)? {
            return self.infer(Rule::MeetElimination, at, to, premises);
        }
        premises.push(types.prove(from, to, &mut self.written)?);
        self.infer(Rule::Subsumption, at, to, premises)
    }

    fn infer(&mut self, rule: Rule, at: usize, ty: Ty, premises: Vec<LineId>) -> Budgeted<LineId> {
        let place = self.trace.steps[at].place;
        let (scope, types) = (self.scope(place.binders)?, &mut self.trace.checker.cx.types);
        let typing = Typing { scope, term: place.term.clone(), ty: types.written(ty)? };
        self.written.proof.push(rule, Judgement::Typing(typing), premises, types.budget)
    }

    /// One list for each stack of binders, so that the kernel finds a premise's scope shared.
    fn scope(&mut self, binders: Stack) -> Budgeted<Scope> {
        let Some((binder, around)) = self.trace.binders.pop(binders) else {
            return Ok(Scope::default());
        };
        if let Some(known) = self.scopes.get(&binders) {
            return Ok(known.clone());
        }
        let name = binder.name.clone();
        let ty = self.trace.slots[binder.slot].ty.ok_or_else(|| self.underivable())?;
        let around = self.trace.checker.cx.types.budget.descend(|| self.scope(around))?;
        let scope = around.with(name, self.trace.checker.cx.types.written(ty)?);
        self.scopes.insert(binders, scope.clone());
        Ok(scope)
    }
}
