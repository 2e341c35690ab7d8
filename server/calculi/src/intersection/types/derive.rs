//! Proofs of `S <: T` in the [rules](crate::intersection::rules), which follow the cases of `subtype`.

use rustc_hash::FxHashMap;

use super::{Ty, Types, View};
use crate::intersection::rules::{Judgement, Proof, Rule};
use crate::{Budgeted, GaveUp, LineId};

/// The lines so far, and which of them prove a subtyping, so that none is proved twice.
#[derive(Default)]
pub(in crate::intersection) struct ProofInProgress {
    pub(in crate::intersection) proof: Proof,
    subtypings: FxHashMap<(Ty, Ty), LineId>,
}

impl Types<'_> {
    /// The line that proves `sub <: sup`, which must hold.
    pub(in crate::intersection) fn prove(
        &mut self,
        sub: Ty,
        sup: Ty,
        lines: &mut ProofInProgress,
    ) -> Budgeted<LineId> {
        if let Some(&known) = lines.subtypings.get(&(sub, sup)) {
            return Ok(known);
        }
        let line = self.budget.descend(|| Prover { types: self, lines }.by_cases(sub, sup))?;
        lines.subtypings.insert((sub, sup), line);
        Ok(line)
    }
}

struct Prover<'p, 'a> {
    types: &'p mut Types<'a>,
    lines: &'p mut ProofInProgress,
}

impl Prover<'_, '_> {
    fn prove(&mut self, sub: Ty, sup: Ty) -> Budgeted<LineId> {
        self.types.prove(sub, sup, self.lines)
    }

    fn underivable(&self) -> GaveUp {
        self.types.budget.report_internal_error("no derivation for what subtyping accepted")
    }

    fn by_cases(&mut self, sub: Ty, sup: Ty) -> Budgeted<LineId> {
        match self.types.view(sup) {
            _ if sub == sup => self.infer(Rule::Reflexivity, sub, sup, Vec::new()),
            _ if self.types.includes(sub, sup)? => self.infer(Rule::MeetLeft, sub, sup, Vec::new()),
            View::Arrow(from, to) => self.arrow(sub, from, to),
            View::Atom => {
                let lower = self.types.atom_below(sub, sup)?.ok_or_else(|| self.underivable())?;
                let declared = self.infer(Rule::Atom, lower, sup, Vec::new())?;
                self.select(sub, lower, sup, declared)
            }
            View::Meet => {
                let conjuncts = self.types.conjuncts(sup);
                let premises = conjuncts.iter().map(|conjunct| self.prove(sub, *conjunct));
                let premises = premises.collect::<Budgeted<_>>()?;
                self.infer(Rule::MeetCongruence, sub, sup, premises)
            }
        }
    }

    fn arrow(&mut self, sub: Ty, from: Ty, to: Ty) -> Budgeted<LineId> {
        let sup = self.types.arrow(from, to)?;
        let arrows = self.types.applicable(sub, from, to)?;
        let sides: Vec<_> = arrows.iter().filter_map(|arrow| self.types.as_arrow(*arrow)).collect();
        for (&arrow, &(domain, result)) in arrows.iter().zip(&sides) {
            if self.types.subtype(result, to)? {
                let premises = vec![self.prove(from, domain)?, self.prove(result, to)?];
                let alone = self.infer(Rule::ArrowCongruence, arrow, sup, premises)?;
                return self.select(sub, arrow, sup, alone);
            }
        }
        // No arrow is enough alone: give them all one domain, and distribute.
        let results = self.types.results(&arrows)?.ok_or_else(|| self.underivable())?;
        let narrowed = sides.iter().map(|(_, result)| self.types.arrow(from, *result));
        let narrowed = narrowed.collect::<Budgeted<Vec<_>>>()?;
        let (chosen, aligned) = (self.types.meet(&arrows)?, self.types.meet(&narrowed)?);
        let joined = self.types.arrow(from, results)?;
        let mut line = self.infer(Rule::Distributivity, aligned, joined, Vec::new())?;
        if joined != sup {
            let premises = vec![self.prove(from, from)?, self.prove(results, to)?];
            let widened = self.infer(Rule::ArrowCongruence, joined, sup, premises)?;
            line = self.infer(Rule::Transitivity, aligned, sup, vec![line, widened])?;
        }
        if chosen != aligned {
            let each =
                arrows.iter().zip(&narrowed).map(|(wide, narrow)| self.prove(*wide, *narrow));
            let each = each.collect::<Budgeted<_>>()?;
            let narrowing = self.infer(Rule::MeetCongruence, chosen, aligned, each)?;
            line = self.infer(Rule::Transitivity, chosen, sup, vec![narrowing, line])?;
        }
        self.select(sub, chosen, sup, line)
    }

    /// `sub <: sup` from a line that proves `part <: sup`, where `part` is some conjuncts of `sub`.
    fn select(&mut self, sub: Ty, part: Ty, sup: Ty, line: LineId) -> Budgeted<LineId> {
        if sub == part {
            return Ok(line);
        }
        let dropped = self.infer(Rule::MeetLeft, sub, part, Vec::new())?;
        self.infer(Rule::Transitivity, sub, sup, vec![dropped, line])
    }

    fn infer(&mut self, rule: Rule, sub: Ty, sup: Ty, premises: Vec<LineId>) -> Budgeted<LineId> {
        let conclusion = Judgement::Subtyping(self.types.written(sub)?, self.types.written(sup)?);
        self.lines.proof.push(rule, conclusion, premises, self.types.budget)
    }
}
