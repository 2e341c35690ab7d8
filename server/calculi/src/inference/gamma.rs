//! The γ-normal form (definition 5.7), and the translation of redexes to `let` (definition 5.5).
//!
//! ```text
//! (\x y. M) N  ->γ  \y. (\x. M) N            ml((\x. N) P) = let x = ml(P) in ml(N)
//! ```

use crate::lambda::{Form, Memo, Term, lets_to_redexes};
use crate::{Budget, Budgeted, Name};

/// The γ-normal form. A `let` counts as the redex that it stands for.
pub fn gamma(term: &Term, budget: &Budget) -> Budgeted<Term> {
    let term = lets_to_redexes(term, budget)?;
    at_redexes(&term, &lift_binders, &mut Memo::default(), budget)
}

/// The γ-normal form with every redex written as a `let`, unless its variable has an annotation,
/// which a `let` can't carry.
pub fn to_let(term: &Term, budget: &Budget) -> Budgeted<Term> {
    let as_let = |function: &Term, argument: &Term, budget: &Budget| {
        let (Form::Lambda(name, body), None) = (function.form(), function.annotation()) else {
            return Ok(None);
        };
        Term::build(Form::Let(name.clone(), argument.clone(), body.clone()), None, budget).map(Some)
    };
    at_redexes(&gamma(term, budget)?, &as_let, &mut Memo::default(), budget)
}

/// Calls `rewrite` on the two parts of each application, from the leaves up. `None` keeps it.
fn at_redexes(
    term: &Term,
    rewrite: &impl Fn(&Term, &Term, &Budget) -> Budgeted<Option<Term>>,
    memo: &mut Memo,
    budget: &Budget,
) -> Budgeted<Term> {
    if term.is_normal() {
        return Ok(term.clone());
    }
    memo.recall(term, 0, budget, |memo| {
        let term = term.map_parts(budget, |part, _| at_redexes(part, rewrite, memo, budget))?;
        let Form::Apply(function, argument) = term.form() else { return Ok(term) };
        Ok(rewrite(function, argument, budget)?.unwrap_or(term))
    })
}

/// All the γ-steps of `(\x y1 … yn. M) N` at once.
fn lift_binders(function: &Term, argument: &Term, budget: &Budget) -> Budgeted<Option<Term>> {
    let (mut binders, mut body) = (Vec::new(), function);
    while let Form::Lambda(name, inner) = body.form() {
        binders.push((name, body));
        body = inner;
    }
    let [applied, lifted @ ..] = &binders[..] else { return Ok(None) };
    if lifted.is_empty() {
        return Ok(None);
    }
    let count = lifted.len() as u32;
    let rotate = |index| if index <= count { (index + 1) % (count + 1) } else { index };
    let bind = |body, &(name, lambda): &(&Name, &Term)| {
        lambda.rebuild(Form::Lambda(name.clone(), body), budget)
    };
    let function = bind(body.renumbered(rotate, budget)?, applied)?;
    let redex = Form::Apply(function, argument.shifted(count, budget)?);
    lifted.iter().try_rfold(Term::build(redex, None, budget)?, bind).map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lambda::testing::parse;

    #[test]
    fn lifts_every_later_binder() {
        let normal = gamma(&parse(r"\w. (\x y z. x y z w) w"), &Budget::default()).unwrap();
        assert_eq!(normal.to_string(), r"\w y z. (\x. x y z w) w");
    }

    #[test]
    fn gives_each_argument_its_let() {
        let lets = to_let(&parse(r"(\x y. x y) u v"), &Budget::default()).unwrap();
        assert_eq!(lets.to_string(), "let y = v in let x = u in x y");
    }
}
