//! A derivation on its way from a system to whoever shows it.

use itype_calculi::{Budget, Budgeted, Derivation, Proof, RuleName};

/// A derivation over a calculus's own judgements, together with the way to print one of those.
///
/// No text is made until [`Evidence::print`], where a feature hands the derivation out.
pub(crate) struct Evidence<'a>(Box<Printer<'a>>);

type Printer<'a> = dyn FnOnce(&Budget) -> Budgeted<Derivation> + 'a;

impl<'a> Evidence<'a> {
    /// `derivation`, which is a [`Proof`] or a tree, with `show` to print each of its judgements.
    pub(crate) fn new<D: Structured + 'a>(
        derivation: D,
        mut show: impl FnMut(&D::Judgement) -> Budgeted<String> + 'a,
    ) -> Self {
        Self(Box::new(move |budget| derivation.print(budget, &mut show)))
    }

    /// One more inference below `premises`, for a question that is a conjunction of judgements, as
    /// `S ~ T` is of two subtypings.
    pub(crate) fn conclude(rule: &'static str, conclusion: String, premises: Vec<Self>) -> Self {
        Self(Box::new(move |budget| {
            let premises = premises.into_iter().map(|premise| premise.print(budget));
            Ok(Derivation::new(rule, conclusion, premises.collect::<Budgeted<_>>()?))
        }))
    }

    /// The tree with each judgement as text.
    pub(crate) fn print(self, budget: &Budget) -> Budgeted<Derivation> {
        self.0(budget)
    }
}

/// The forms in which a calculus gives a derivation.
pub(crate) trait Structured {
    type Judgement;

    fn print(
        &self,
        budget: &Budget,
        show: &mut impl FnMut(&Self::Judgement) -> Budgeted<String>,
    ) -> Budgeted<Derivation>;
}

impl<J, R: RuleName> Structured for Proof<J, R> {
    type Judgement = J;

    fn print(
        &self,
        budget: &Budget,
        show: &mut impl FnMut(&J) -> Budgeted<String>,
    ) -> Budgeted<Derivation> {
        self.to_tree(budget, show)?
            .ok_or_else(|| budget.report_internal_error("a proof has no lines"))
    }
}

impl<J> Structured for Derivation<J> {
    type Judgement = J;

    fn print(
        &self,
        _: &Budget,
        show: &mut impl FnMut(&J) -> Budgeted<String>,
    ) -> Budgeted<Derivation> {
        self.try_map(show)
    }
}
