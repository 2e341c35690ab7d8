//! The earlier names in [`explicit`](crate::explicit), and derivations that are text from the start.

#![allow(deprecated, reason = "this is where the old items are kept working")]

use crate::explicit::fomega::{self, Fomega};
use crate::explicit::fsub::Fsub;
use crate::explicit::{
    ErasureError, Failure, ImpureConstruct, Judged, Judgement, Store, Term, Traversal, Ty,
    try_erase,
};
use crate::{Budget, Budgeted, Derivation, GaveUp, Name, Proof, RuleName, lambda};

/// An [`ErasureError`] in words.
#[deprecated(note = "use `ErasureError`")]
#[derive(Debug)]
pub struct Unerasable {
    /// What is in the way, in the plural.
    pub what: &'static str,
    /// The `def` that brings it. The failure's mark is then on the use of that name.
    pub through: Option<Name>,
}

/// [`try_erase`], with its error in words.
#[deprecated(note = "use `try_erase`")]
pub fn erase(term: &Term, budget: &Budget) -> Judged<lambda::Term, Unerasable> {
    try_erase(term, budget).map_err(|failure| match failure {
        Failure::At(mark, ErasureError { construct, through }) => {
            let what = match construct {
                ImpureConstruct::Record => "records",
                ImpureConstruct::Package => "packages",
                ImpureConstruct::Conditional => "conditionals",
            };
            Failure::At(mark, Unerasable { what, through })
        }
        Failure::GaveUp(reason) => reason.into(),
    })
}

impl Store<'_> {
    /// The earlier name of [`Store::alpha_eq`].
    #[deprecated(note = "use `alpha_eq`")]
    pub fn alike(&mut self, left: &Term, right: &Term) -> Budgeted<bool> {
        self.alpha_eq(left, right)
    }
}

impl Fsub<'_> {
    /// The printed derivation of a subtyping that holds.
    #[deprecated(note = "use `prove_subtype`")]
    pub fn derive_subtype(&mut self, lower: Ty, upper: Ty) -> Budgeted<Derivation> {
        printed(&self.prove_subtype(lower, upper)?.unwrap_or_default(), self.store.budget)
    }

    /// The printed derivation of `ty ⇑ exposed`.
    #[deprecated(note = "use `prove_exposure`")]
    pub fn derive_exposure(&mut self, ty: Ty) -> Budgeted<Derivation> {
        printed(&self.prove_exposure(ty)?, self.store.budget)
    }

    /// Keeps the field `regress` in step with [`Fsub::open_subgoals`].
    pub(crate) fn print_regress(&mut self) {
        self.regress = self.open_subgoals().iter().map(ToString::to_string).collect();
    }
}

impl Fomega<'_> {
    /// The printed derivation of a kinding that holds.
    #[deprecated(note = "use `prove_kind`")]
    pub fn derive_kind(&mut self, ty: Ty, kind: Ty) -> Judged<Derivation, fomega::Problem> {
        Ok(printed(&self.prove_kind(ty, kind)?, self.store.budget)?)
    }
}

fn printed<R: RuleName>(proof: &Proof<Judgement, R>, budget: &Budget) -> Budgeted<Derivation> {
    let tree = proof.to_tree(budget, &mut |judgement| judgement.print(budget))?;
    tree.ok_or(GaveUp::Incomplete("the subtyping does not hold"))
}

/// Runs a checker, and adds its derivation to `Notes::derivations` if the caller has set that field.
pub(crate) fn noting_derivation<'b, C: Traversal<'b>, T, Problem>(
    checker: &mut C,
    run: impl FnOnce(&mut C) -> Judged<T, Problem>,
) -> Judged<T, Problem> {
    if checker.state().notes.derivations.is_none() {
        return run(checker);
    }
    let (result, proof) = checker.proving(run)?;
    let state = checker.state();
    let budget = state.store.budget;
    let derivation = proof.to_tree(budget, &mut |judgement| judgement.print(budget))?;
    state.notes.derivations.get_or_insert_default().extend(derivation);
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explicit::fsub::Rules;
    use crate::explicit::testing::term;
    use crate::explicit::{Checker, Expr};

    #[test]
    fn the_old_ways_to_ask_still_answer() {
        let (budget, record) = (Budget::default(), term(Expr::Record(Vec::new())));
        let mut fsub = Fsub::new(Rules { full: false, bot: false }, &budget);
        fsub.notes.derivations = Some(Vec::new());
        fsub.check(&record, Ty::TOP).unwrap();
        let [derivation] = &fsub.notes.derivations.take().unwrap()[..] else { panic!() };
        assert_eq!((derivation.rule, &*derivation.conclusion), ("T-Sub", "|- {} : Top"));
        assert_eq!(fsub.derive_subtype(Ty::NAT, Ty::TOP).unwrap().rule, "SA-Top");
        assert!(fsub.derive_subtype(Ty::TOP, Ty::NAT).is_err());
        let erased = erase(&record, &budget);
        assert!(matches!(erased, Err(Failure::At(_, Unerasable { what: "records", .. }))));
    }
}
