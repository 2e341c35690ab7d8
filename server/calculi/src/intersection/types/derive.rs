//! Derivations of `S <: T` in the paper's rules. `&` is associative, commutative and idempotent.
//!
//! ```text
//! Refl   T <: T                  Atom   a <: b, as declared         &L   S & T <: S
//! Dist   (S -> T1) & … & (S -> Tn) <: S -> T1 & … & Tn
//! &      from Si <: Ti for each i,   S1 & … & Sn <: T1 & … & Tn
//! ->     from S2 <: S1 and T1 <: T2,   S1 -> T1 <: S2 -> T2
//! Trans  from S <: T and T <: U,   S <: U
//! ```

use super::{Ty, Types};
use crate::intersection::Judgement;
use crate::{Budgeted, Derivation, GaveUp};

type Proof = Derivation<Judgement>;

const UNDERIVABLE: GaveUp = GaveUp::Incomplete("no derivation for what subtyping accepted");

impl Types<'_> {
    /// The derivation of `sub <: sup`, which must hold.
    pub(in crate::intersection) fn derive(&mut self, sub: Ty, sup: Ty) -> Budgeted<Proof> {
        if sub == sup {
            return self.infer("Refl", sub, sup, Vec::new());
        }
        if self.includes(sub, sup)? {
            return self.infer("&L", sub, sup, Vec::new());
        }
        self.budget.descend(|| {
            if let Some((from, to)) = self.as_arrow(sup) {
                return self.derive_arrow(sub, from, to);
            }
            if self.is_atom(sup) {
                let lower = self.atom_below(sub, sup)?.ok_or(UNDERIVABLE)?;
                let declared = self.infer("Atom", lower, sup, Vec::new())?;
                return self.select(sub, lower, sup, declared);
            }
            let conjuncts = self.conjuncts(sup);
            let premises = conjuncts.iter().map(|conjunct| self.derive(sub, *conjunct));
            let premises = premises.collect::<Budgeted<_>>()?;
            self.infer("&", sub, sup, premises)
        })
    }

    fn derive_arrow(&mut self, sub: Ty, from: Ty, to: Ty) -> Budgeted<Proof> {
        let sup = self.arrow(from, to)?;
        let arrows = self.applicable(sub, from, to)?;
        let sides: Vec<_> = arrows.iter().filter_map(|arrow| self.as_arrow(*arrow)).collect();
        for (&arrow, &(domain, result)) in arrows.iter().zip(&sides) {
            if self.subtype(result, to)? {
                let premises = vec![self.derive(from, domain)?, self.derive(result, to)?];
                let alone = self.infer("->", arrow, sup, premises)?;
                return self.select(sub, arrow, sup, alone);
            }
        }
        // No arrow is enough alone: give them all one domain, and distribute.
        let results = self.results(&arrows)?.ok_or(UNDERIVABLE)?;
        let narrowed = sides.iter().map(|(_, result)| self.arrow(from, *result));
        let narrowed = narrowed.collect::<Budgeted<Vec<_>>>()?;
        let (chosen, aligned) = (self.meet(&arrows)?, self.meet(&narrowed)?);
        let joined = self.arrow(from, results)?;
        let mut proof = self.infer("Dist", aligned, joined, Vec::new())?;
        if joined != sup {
            let premises = vec![self.derive(from, from)?, self.derive(results, to)?];
            let widened = self.infer("->", joined, sup, premises)?;
            proof = self.infer("Trans", aligned, sup, vec![proof, widened])?;
        }
        if chosen != aligned {
            let each =
                arrows.iter().zip(&narrowed).map(|(wide, narrow)| self.derive(*wide, *narrow));
            let each = each.collect::<Budgeted<_>>()?;
            let narrowing = self.infer("&", chosen, aligned, each)?;
            proof = self.infer("Trans", chosen, sup, vec![narrowing, proof])?;
        }
        self.select(sub, chosen, sup, proof)
    }

    /// `sub <: sup` from a proof of `part <: sup`, where `part` is some conjuncts of `sub`.
    fn select(&mut self, sub: Ty, part: Ty, sup: Ty, proof: Proof) -> Budgeted<Proof> {
        if sub == part {
            return Ok(proof);
        }
        let dropped = self.infer("&L", sub, part, Vec::new())?;
        self.infer("Trans", sub, sup, vec![dropped, proof])
    }

    fn infer(
        &mut self,
        rule: &'static str,
        sub: Ty,
        sup: Ty,
        premises: Vec<Proof>,
    ) -> Budgeted<Proof> {
        self.memory.charge(4, 2 * size_of::<Proof>())?;
        let conclusion = Judgement::Subtyping(self.written(sub)?, self.written(sup)?);
        Ok(Derivation::new(rule, conclusion, premises))
    }
}
