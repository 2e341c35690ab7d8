//! Judgements under hypotheses `s <: t` between atoms, as the lines of a derivation in `ml` are.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::kernel::{as_atom, atoms};
use super::rules::{Assertion, Environment, Rule, TypingAssertion};
use super::{Context, Judged, Scheme};
use crate::base::names::Names;
use crate::lambda::Term;
use crate::written::Type;
use crate::{AtomOrder, Budgeted, GaveUp, Name, Proof};

impl Context<'_> {
    /// The order with `given` in it, unless some pair is not of atoms, or closes a cycle.
    pub fn order_given(&self, given: &[(Type, Type)]) -> Budgeted<Option<AtomOrder>> {
        let mut order = self.order.clone();
        for (lower, upper) in given {
            self.budget.spend(4 + order.atoms().len())?;
            match as_atom(lower).zip(as_atom(upper)) {
                Some((lower, upper)) if lower == upper => {}
                Some((lower, upper)) if !order.would_make_cycle(lower, upper) => {
                    order.push(lower.clone(), upper.clone());
                }
                _ => return Ok(None),
            }
        }
        self.budget.spend(order.atoms().len()).map(|()| Some(order))
    }

    /// The judgement that must be derived for `term` to have `scheme`: its variables become atoms,
    /// and its constraints hypotheses. They stay as they are written, if they can.
    pub fn open(
        &self,
        environment: Environment,
        term: Term,
        scheme: &Scheme,
    ) -> Budgeted<TypingAssertion> {
        if let Some(ty) = scheme.as_type() {
            return Ok(TypingAssertion {
                environment,
                term,
                given: Arc::default(),
                ty: ty.clone(),
            });
        }
        let mut fixed = self.kernel().fixed_atoms(&environment, &term)?;
        fixed.extend(atoms(scheme.types(), self.budget)?);
        self.budget.spend(fixed.len() + scheme.variables.len())?;
        let mut taken: FxHashSet<Name> = fixed.into_iter().cloned().collect();
        let mut scheme = scheme.clone();
        let is_fresh: Vec<bool> =
            scheme.variables.iter().map(|it| taken.insert(it.clone())).collect();
        let mut names = Names::new(taken.clone(), self.is_declared);
        for (variable, _) in scheme.variables.iter_mut().zip(is_fresh).filter(|it| !it.1) {
            *variable = names.choose(variable).0;
        }
        let Scheme { constraints: mut given, body: mut ty, .. } = scheme.open(self.budget)?;
        let is_declared = &|name: &str| (self.is_declared)(name) || taken.contains(name);
        if self.order_given(&given)?.is_none()
            && let Some(atomic) = (Context { is_declared, ..*self }).skolemise(&scheme)?
        {
            (given, ty) = (atomic.given, atomic.body);
        }
        Ok(TypingAssertion { environment, term, given: given.into(), ty })
    }

    /// [`Context::prove`] under hypotheses, which the lines of the proof leave out. No `let` in it
    /// quantifies over a name that an assumption has, even one that `term` doesn't use.
    pub fn prove_given(
        &self,
        given: &[(Type, Type)],
        term: &Term,
        ty: &Type,
    ) -> Judged<Proof<Assertion, Rule>> {
        let order = &self.order_given(given)?.ok_or(GaveUp::Incomplete(
            "the constraints of a line must order atoms, and have no cycle",
        ))?;
        let taken = atoms(self.assumptions.iter().flat_map(|(_, it)| it.types()), self.budget)?;
        let is_declared =
            &|name: &str| (self.is_declared)(name) || taken.contains(&Name::from(name));
        Context { order, is_declared, ..*self }.prove(term, &Scheme::from(ty.clone()).into())
    }
}
