//! An input on which two terms that pass the same tests differ.
//!
//! Untyped terms differ on most junk, so only inputs like the tested ones are tried: those arguments
//! in other combinations, and more numerals or truth values where all the tested ones are such.

use super::Equation;
use crate::lambda::{Form, Term, equal_up_to_renaming, normalise};
use crate::{Budget, Budgeted, Name};

const MAX_INPUTS: usize = 200;
const GREATEST_NUMERAL: usize = 5;
const STEPS_TO_EVALUATE: u64 = 20_000;

/// What two terms give for one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Disagreement {
    /// The arguments, in normal form.
    pub arguments: Vec<Term>,
    /// The normal form that each gives. The second may have none that is found.
    pub results: (Term, Option<Term>),
}

/// An input on which two closed terms differ, where the `equations` apply the `unknown` to inputs.
pub fn disagreement(
    unknown: &Name,
    equations: &[Equation],
    terms: [&Term; 2],
    budget: &Budget,
) -> Budgeted<Option<Disagreement>> {
    let evaluate =
        |term: &Term| budget.attempt_and_release(STEPS_TO_EVALUATE, || normalise(term, budget));
    let mut tested: Vec<Vec<Term>> = Vec::new();
    for Equation { left, right } in equations {
        for (head, arguments) in [left.spine(), right.spine()] {
            let is_call = matches!(head.form(), Form::Free(name) if name == unknown);
            if is_call && (tested.is_empty() || tested.len() == arguments.len()) {
                tested.resize(arguments.len(), Vec::new());
                for (values, argument) in tested.iter_mut().zip(arguments) {
                    let is_nested =
                        argument.free_variables(budget)?.iter().any(|(name, _)| *name == unknown);
                    values.extend(evaluate(argument)?.filter(|_| !is_nested));
                }
            }
        }
    }
    let pools =
        tested.into_iter().map(|values| pool(values, budget)).collect::<Budgeted<Vec<_>>>()?;
    let count = pools.iter().map(Vec::len).fold(1, usize::saturating_mul);
    for mut number in 0..if pools.is_empty() { 0 } else { count.min(MAX_INPUTS) } {
        let pick = |pool: &Vec<Term>| {
            let value = pool[number % pool.len()].clone();
            number /= pool.len();
            value
        };
        let arguments: Vec<Term> = pools.iter().map(pick).collect();
        let [first, second] =
            terms.map(|term| arguments.iter().cloned().fold(term.clone(), Term::apply));
        let Some(first) = evaluate(&first)? else { continue };
        let second = evaluate(&second)?;
        if !second
            .as_ref()
            .map_or(Ok(false), |second| equal_up_to_renaming(&first, second, budget))?
        {
            return Ok(Some(Disagreement { arguments, results: (first, second) }));
        }
    }
    Ok(None)
}

/// The distinct `values`, and others of their sort.
fn pool(mut values: Vec<Term>, budget: &Budget) -> Budgeted<Vec<Term>> {
    let under_two = |body| Term::lambda("f", Term::lambda("x", body));
    let truth = Term::lambda("t", Term::lambda("f", Term::bound(1)));
    let (are_numerals, are_truth_values) =
        (values.iter().all(is_numeral), values.iter().all(is_truth_value));
    if are_truth_values && !values.is_empty() {
        values.extend([truth, under_two(Term::bound(0))]);
    }
    if are_numerals && !values.is_empty() {
        let bodies = std::iter::successors(Some(Term::bound(0)), |it| {
            Some(Term::apply(Term::bound(1), it.clone()))
        });
        values.extend(bodies.take(GREATEST_NUMERAL + 1).map(under_two));
    }
    let mut distinct: Vec<Term> = Vec::new();
    for value in values {
        if !crate::base::budget::any(&distinct, |known| {
            equal_up_to_renaming(known, &value, budget)
        })? {
            distinct.push(value);
        }
    }
    Ok(distinct)
}

/// The `M` of `\x y. M`.
fn body_under_two(term: &Term) -> Option<&Term> {
    let Form::Lambda(_, inner) = term.form() else { return None };
    let Form::Lambda(_, body) = inner.form() else { return None };
    Some(body)
}

fn is_truth_value(term: &Term) -> bool {
    body_under_two(term).is_some_and(|body| matches!(body.form(), Form::Bound(_)))
}

fn is_numeral(term: &Term) -> bool {
    let Some(mut body) = body_under_two(term) else { return false };
    while let Form::Apply(function, argument) = body.form()
        && matches!(function.form(), Form::Bound(1))
    {
        body = argument;
    }
    matches!(body.form(), Form::Bound(0))
}
