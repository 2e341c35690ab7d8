//! Typing derivations in the paper's rules: `Ax`, `->I`, `->E`, `&I`, `&E` and `<:`.
//!
//! `Let` abbreviates a redex: from `Γ ⊢ N : S` and `Γ, x : S ⊢ M : T`, `Γ ⊢ let x = N in M : T`.
//! `Hole` stands for a derivation that is still to be given.

use rustc_hash::FxHashSet;
use smol_str::format_smolstr;

use super::Checker;
use super::trace::{Extent, Rule, Trace};
use crate::intersection::Judgement;
use crate::intersection::types::Ty;
use crate::written::Type;
use crate::{Budgeted, Derivation, GaveUp, Name};

type Proof = Derivation<Judgement>;

const UNDERIVABLE: GaveUp = GaveUp::Incomplete("no derivation for what the checker accepted");

impl Checker<'_, '_> {
    /// The derivation of the type, which the term must have.
    pub(in crate::intersection) fn derive(self, goal: Ty) -> Budgeted<Proof> {
        let mut assumed = Vec::new();
        for (name, _) in self.root.free_variables(self.cx.types.budget)? {
            let ty = self.cx.assumed(name)?.ok_or(UNDERIVABLE)?;
            assumed.push((name.clone(), self.cx.types.written(ty)?));
        }
        let mut trace = Trace::new(self, Extent::Whole);
        let last = trace.root(goal)?;
        if trace.fault.is_some() {
            return Err(UNDERIVABLE);
        }
        Writer { trace, assumed }.derivation(last)
    }
}

struct Writer<'t, 'a> {
    trace: Trace<'t, 'a>,
    assumed: Vec<(Name, Type)>,
}

impl Writer<'_, '_> {
    fn derivation(&mut self, at: usize) -> Budgeted<Proof> {
        let budget = self.trace.checker.cx.types.budget;
        let step = &self.trace.steps[at];
        let (rule, ty, below) = (step.rule, step.ty, step.premises.clone());
        let premises = below.iter().map(|premise| budget.descend(|| self.derivation(*premise)));
        let premises = premises.collect::<Budgeted<Vec<_>>>()?;
        let rule = match rule {
            Rule::Variable => {
                let declared = self.trace.declared(at)?;
                let axiom = self.infer("Ax", at, declared, premises)?;
                return if declared == ty {
                    Ok(axiom)
                } else {
                    self.weaken(at, declared, vec![axiom])
                };
            }
            Rule::Weakening => return self.weaken(at, self.trace.steps[below[0]].ty, premises),
            Rule::Abstraction => "->I",
            Rule::Application => "->E",
            Rule::Meet => "&I",
            Rule::Let => "Let",
            Rule::Hole => "Hole",
            Rule::Gap => return Err(UNDERIVABLE),
        };
        self.infer(rule, at, ty, premises)
    }

    /// The step's type from a premise that gives its term the type `from`.
    fn weaken(&mut self, at: usize, from: Ty, mut premises: Vec<Proof>) -> Budgeted<Proof> {
        let (to, types) = (self.trace.steps[at].ty, &mut self.trace.checker.cx.types);
        if types.includes(from, to)? {
            return self.infer("&E", at, to, premises);
        }
        premises.push(types.derive(from, to)?);
        self.infer("<:", at, to, premises)
    }

    fn infer(
        &mut self,
        rule: &'static str,
        at: usize,
        ty: Ty,
        premises: Vec<Proof>,
    ) -> Budgeted<Proof> {
        let (place, types) = (self.trace.steps[at].place, &mut self.trace.checker.cx.types);
        let binders: Vec<_> = self.trace.binders.items(place.binders).collect();
        let width = 1 + self.assumed.len() + binders.len();
        types.memory.charge(3 * width, 2 * size_of::<Proof>() + 32 * width)?;
        let mut taken: FxHashSet<Name> =
            self.assumed.iter().map(|(name, _)| name.clone()).collect();
        let mut bound = Vec::new();
        for binder in binders.into_iter().rev() {
            let mut name = binder.name.clone();
            let mut tried = 0;
            while !taken.insert(name.clone()) {
                tried += 1;
                types.budget.spend(2)?;
                name = format_smolstr!("{}{tried}", binder.name);
            }
            bound
                .push((name, types.written(self.trace.slots[binder.slot].ty.ok_or(UNDERIVABLE)?)?));
        }
        let (assumed, term) = (self.assumed.clone(), place.term.clone());
        let conclusion = Judgement::Typing { assumed, bound, term, ty: types.written(ty)? };
        Ok(Derivation::new(rule, conclusion, premises))
    }
}
