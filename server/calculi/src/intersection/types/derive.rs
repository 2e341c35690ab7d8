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
            View::Top => self.infer(Rule::Top, sub, sup, Vec::new()),
            View::Arrow(..) if self.types.is_trivial(sup) => self.trivial_arrow(sub, sup),
            View::Arrow(from, to) => self.arrow(sub, from, to),
            View::Constructor => self.constructor(sub, sup),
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
        let joined = self.types.arrow(from, results)?;
        self.distribute(Rule::Distributivity, [&arrows, &narrowed], [sub, joined, sup])
    }

    /// `S <: Top <: Top -> Top <: A -> B`, without the links that are equations.
    fn trivial_arrow(&mut self, sub: Ty, sup: Ty) -> Budgeted<LineId> {
        let top = self.types.top()?;
        let any_function = self.types.arrow(top, top)?;
        if sub == top && sup == any_function {
            return self.infer(Rule::TopArrow, sub, sup, Vec::new());
        }
        if let Some((from, to)) = self.types.as_arrow(sup).filter(|_| sub == any_function) {
            let premises = vec![self.prove(from, top)?, self.prove(top, to)?];
            return self.infer(Rule::ArrowCongruence, sub, sup, premises);
        }
        self.through(sub, if sub == top { any_function } else { top }, sup)
    }

    fn constructor(&mut self, sub: Ty, sup: Ty) -> Budgeted<LineId> {
        let (head, uppers) = self.types.constructor_parts(sup);
        let matching = self.types.matching_constructors(sub, sup)?;
        for &lower in &matching {
            if self.types.subtype(lower, sup)? {
                let lowers = self.types.constructor_parts(lower).1;
                let premises = lowers.iter().zip(&*uppers).map(|(low, up)| self.prove(*low, *up));
                let premises = premises.collect::<Budgeted<_>>()?;
                let alone = self.infer(Rule::Constructor, lower, sup, premises)?;
                return self.select(sub, lower, sup, alone);
            }
        }
        // No conjunct is enough alone: give them all one constructor, and distribute.
        let raise =
            |lower: &Ty| self.types.constructor(head, self.types.constructor_parts(*lower).1);
        let raised = matching.iter().map(raise).collect::<Budgeted<Vec<_>>>()?;
        let arguments = (0..uppers.len()).map(|place| self.types.arguments_at(&matching, place));
        let arguments = arguments.collect::<Budgeted<_>>()?;
        let joined = self.types.constructor(head, arguments)?;
        self.distribute(Rule::ConstructorDistributivity, [&matching, &raised], [sub, joined, sup])
    }

    /// `sub <: sup` in four links: some conjuncts of `sub` are `chosen`, each is below one that is
    /// `aligned`, those are below `joined` by the `rule`, and that is below `sup`.
    fn distribute(
        &mut self,
        rule: Rule,
        [chosen, aligned]: [&[Ty]; 2],
        [sub, joined, sup]: [Ty; 3],
    ) -> Budgeted<LineId> {
        let (all_chosen, all_aligned) = (self.types.meet(chosen)?, self.types.meet(aligned)?);
        let mut line = self.infer(rule, all_aligned, joined, Vec::new())?;
        if joined != sup {
            let premises = vec![line, self.prove(joined, sup)?];
            line = self.infer(Rule::Transitivity, all_aligned, sup, premises)?;
        }
        if all_chosen != all_aligned {
            let each = chosen.iter().zip(aligned).map(|(lower, upper)| self.prove(*lower, *upper));
            let each = each.collect::<Budgeted<_>>()?;
            let aligning = self.infer(Rule::MeetCongruence, all_chosen, all_aligned, each)?;
            line = self.infer(Rule::Transitivity, all_chosen, sup, vec![aligning, line])?;
        }
        self.select(sub, all_chosen, sup, line)
    }

    fn through(&mut self, sub: Ty, middle: Ty, sup: Ty) -> Budgeted<LineId> {
        let premises = vec![self.prove(sub, middle)?, self.prove(middle, sup)?];
        self.infer(Rule::Transitivity, sub, sup, premises)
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
