//! The Böhm tree of a term, as a normal term with `Bot` for each part that has no head normal form.
//!
//! ```text
//! \x. x Ω      \x. x Bot
//! Y            \f. f (f (f …)), which is cut to \f. f (f Bot)
//! ```
//!
//! A λ with an annotation is never contracted, since its variable keeps that type.

use crate::lambda::{Constant, Form, Term, equal_up_to_renaming};
use crate::{Budget, Budgeted};

/// A tree that is not finished is cut below so many heads.
const CUT_DEPTH: u32 = 2;
/// What the head reduction of one part of a cut may take.
const CUT_HEAD_STEPS: u64 = 20_000;

/// How much of a term's Böhm tree a typing is taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeCoverage {
    /// All of it.
    Whole,
    /// A part of an infinite tree. No typing is principal.
    PartOfInfinite,
    /// A part of a tree that was not finished within the budget.
    PartOfUnknown,
}

/// `term` has no `let`.
pub(super) fn approximant(term: &Term, budget: &Budget) -> Budgeted<(Term, TreeCoverage)> {
    let whole = || Unfolder { budget, is_cut: false }.tree(term, 0, None);
    let coverage = match budget.attempt_and_release(budget.left() / 4, whole)? {
        Some(Some(tree)) => return Ok((tree, TreeCoverage::Whole)),
        Some(None) => TreeCoverage::PartOfInfinite,
        None => TreeCoverage::PartOfUnknown,
    };
    let cut = Unfolder { budget, is_cut: true }.tree(term, 0, None)?;
    Ok((cut.unwrap_or_else(bottom), coverage))
}

fn bottom() -> Term {
    Term::constant(Constant::Bottom)
}

struct Unfolder<'a> {
    budget: &'a Budget,
    is_cut: bool,
}

impl Unfolder<'_> {
    /// `None` if the tree is infinite, because the term is its own `ancestor`. As in Brent's method,
    /// that is the one at the last depth that is a power of two.
    fn tree(&self, term: &Term, depth: u32, ancestor: Option<&Term>) -> Budgeted<Option<Term>> {
        let budget = self.budget;
        let head_normal_form = match self.is_cut {
            true if depth == CUT_DEPTH => None,
            true => budget.attempt(CUT_HEAD_STEPS, || self.head_normal_form(term))?.flatten(),
            false if term.is_normal() && !term.has_constants() => return Ok(Some(term.clone())),
            false if ancestor.map_or(Ok(false), |it| is_renaming(it, term, budget))? => {
                return Ok(None);
            }
            false => self.head_normal_form(term)?,
        };
        let Some((binders, body)) = head_normal_form else { return Ok(Some(bottom())) };
        let ancestor = if (depth + 1).is_power_of_two() { Some(term) } else { ancestor };
        let part = |part| budget.descend(|| self.tree(part, depth + 1, ancestor));
        let (head, arguments) = body.spine();
        let mut tree = head.clone();
        if let Form::Lambda(name, body) = head.form() {
            let Some(body) = part(body)? else { return Ok(None) };
            tree = head.rebuild(Form::Lambda(name.clone(), body), budget)?;
        }
        for argument in arguments {
            let Some(argument) = part(argument)? else { return Ok(None) };
            tree = Term::build(Form::Apply(tree, argument), None, budget)?;
        }
        let bind = |body, lambda: &Term| lambda.map_parts(budget, |_, _| Ok(Term::clone(&body)));
        binders.iter().try_rfold(tree, bind).map(Some)
    }

    /// The leading abstractions and the body, or `None` if the head is `Bot` or its reduction repeats.
    fn head_normal_form(&self, term: &Term) -> Budgeted<Option<(Vec<Term>, Term)>> {
        let (budget, mut binders, mut body) = (self.budget, Vec::new(), term.clone());
        let (mut contractions, mut kept) = (0_u32, None);
        loop {
            while let Form::Lambda(_, inner) = body.form() {
                let inner = inner.clone();
                binders.push(std::mem::replace(&mut body, inner));
            }
            let (head, arguments) = body.spine();
            budget.spend(2 + arguments.len())?;
            let contractum = match (head.form(), arguments.first()) {
                (Form::Lambda(_, inner), Some(first)) if head.annotation().is_none() => {
                    inner.substitute(first, budget)?
                }
                _ if head.as_constant() == Some(Constant::Bottom) => return Ok(None),
                _ => return Ok(Some((binders, body))),
            };
            if kept.as_ref().map_or(Ok(false), |kept| is_renaming(kept, &body, budget))? {
                return Ok(None);
            }
            let apply = |function, argument: &&Term| {
                Term::build(Form::Apply(function, (*argument).clone()), None, budget)
            };
            let reduct = arguments[1..].iter().try_fold(contractum, apply)?;
            contractions += 1;
            let redex = std::mem::replace(&mut body, reduct);
            if contractions.is_power_of_two() {
                kept = Some(redex);
            }
        }
    }
}

/// Whether the terms differ only in their loose variables. Those play no part in the course of a reduction.
fn is_renaming(one: &Term, other: &Term, budget: &Budget) -> Budgeted<bool> {
    let merged = |term: &Term| term.renumbered(|_| 0, budget);
    Ok(one.size() == other.size() && equal_up_to_renaming(&merged(one)?, &merged(other)?, budget)?)
}
