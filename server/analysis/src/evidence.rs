//! A derivation on its way from a system to whoever shows it.

use itype_calculi::{Budget, Budgeted, Derivation, Proof, RuleName};
use itype_syntax::Span;

/// A derivation over a calculus's own judgements, together with the way to print one of those.
///
/// No text is made until [`Evidence::print`], where a feature hands the derivation out.
pub(crate) struct Evidence<'a>(Box<Printer<'a>>);

type Printer<'a> = dyn FnOnce(&Budget) -> Budgeted<Derivation<Conclusion>> + 'a;

/// A judgement as text.
#[derive(Clone, Debug)]
pub(crate) struct Conclusion {
    pub text: String,
    /// What it is about in the item: a subterm, or a written line.
    pub subject: Option<Span>,
}

impl<'a> Evidence<'a> {
    /// `proof`, with `show` to print each of its judgements, and `subject` to find its term in the item.
    pub(crate) fn new<J: 'a, R: RuleName + 'a>(
        proof: Proof<J, R>,
        mut show: impl FnMut(&J) -> Budgeted<String> + 'a,
        subject: impl Fn(&J) -> Option<Span> + 'a,
    ) -> Self {
        Self(Box::new(move |budget| {
            let mut conclude = |it: &J| Ok(Conclusion { text: show(it)?, subject: subject(it) });
            let tree = proof.to_tree(budget, &mut conclude)?;
            tree.ok_or_else(|| budget.report_internal_error("a proof has no lines"))
        }))
    }

    /// One more inference below `premises`, for a question that is a conjunction of judgements, as
    /// `S ~ T` is of two subtypings.
    pub(crate) fn conclude(rule: &'static str, text: String, premises: Vec<Self>) -> Self {
        Self(Box::new(move |budget| {
            let premises = premises.into_iter().map(|premise| premise.print(budget));
            let conclusion = Conclusion { text, subject: None };
            Ok(Derivation::new(rule, conclusion, premises.collect::<Budgeted<_>>()?))
        }))
    }

    /// The tree with each judgement as text.
    pub(crate) fn print(self, budget: &Budget) -> Budgeted<Derivation<Conclusion>> {
        self.0(budget)
    }
}
