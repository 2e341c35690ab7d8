//! The translation of `let x = M in N` to `(\x. N) M`, Łukaszewicz's *unml* (definition 5.2).

use super::{Form, Memo, Term};
use crate::{Budget, Budgeted};

/// The term with every `let` written as a redex, which takes over its mark.
pub fn lets_to_redexes(term: &Term, budget: &Budget) -> Budgeted<Term> {
    translate(term, &mut Memo::default(), budget)
}

fn translate(term: &Term, memo: &mut Memo, budget: &Budget) -> Budgeted<Term> {
    if term.is_normal() {
        return Ok(term.clone());
    }
    memo.recall(term, 0, budget, |memo| {
        let term = term.map_parts(budget, |part, _| translate(part, memo, budget))?;
        let Form::Let(name, value, body) = term.form() else { return Ok(term) };
        let function = Term::build(Form::Lambda(name.clone(), body.clone()), None, budget)?;
        Term::build(Form::Apply(function, value.clone()), term.mark(), budget)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lambda::testing::parse;

    #[test]
    fn every_let_becomes_a_redex() {
        let term = parse(r"\z. let i = let k = z in k in i i");
        let redexes = lets_to_redexes(&term, &Budget::default()).unwrap();
        assert_eq!(redexes.to_string(), r"\z. (\i. i i) ((\k. k) z)");
    }
}
