//! Translation to the combinators `S` and `K` (Birov, section 3.1).
//!
//! ```text
//! |x| = x        |M N| = |M| |N|        |\x. M| = [x] |M|
//!
//! [x] C     = K C                    if x is not free in C
//! [x] x     = S K K
//! [x] (C D) = S ([x] C) ([x] D)      otherwise
//! ```
//!
//! A combinatory term has no binders, so while it is built its variables are numbered from the
//! outside in. The one to abstract then has the greatest number, and nothing is ever shifted.

use rustc_hash::FxHashSet;

use super::{
    Constant, Form, Memo, Term, equal_up_to_renaming, eta_normal_form, lets_to_redexes, normalise,
};
use crate::{Budget, Budgeted, Name};

/// The combinatory form of a term with no loose indices. The combinators are the free variables
/// `S` and `K`, so a free variable with one of these names is read as that combinator.
pub fn ski(term: &Term, budget: &Budget) -> Budgeted<Term> {
    let combinators = Combinators { s: Term::free("S"), k: Term::free("K"), budget };
    combinators.translate(&lets_to_redexes(term, budget)?, 0, &mut Memo::default())
}

/// Why a term is no translation of another to `S` and `K`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SkiMismatch {
    /// It has a `\` or a `let`.
    Binder,
    /// It has this variable, which the other term lacks.
    Variable(Name),
    /// The two have different βη-normal forms.
    Meaning,
}

/// Why `translation` is not a combinatory term that is βη-equal to `term`, if it is not.
///
/// Unless it is the very term that [`ski`] gives, both must have normal forms, or this gives up.
pub fn ski_mismatch(
    term: &Term,
    translation: &Term,
    budget: &Budget,
) -> Budgeted<Option<SkiMismatch>> {
    if has_binder(translation, budget)? {
        return Ok(Some(SkiMismatch::Binder));
    }
    let allowed: FxHashSet<&Name> =
        term.free_variables(budget)?.into_iter().map(|(name, _)| name).collect();
    let mut variables = translation.free_variables(budget)?.into_iter().map(|(name, _)| name);
    if let Some(name) = variables.find(|name| combinator(name).is_none() && !allowed.contains(name))
    {
        return Ok(Some(SkiMismatch::Variable(name.clone())));
    }
    let is_standard = || equal_up_to_renaming(&ski(term, budget)?, translation, budget);
    if budget.attempt(budget.left() / 2, is_standard)? == Some(true) {
        return Ok(None);
    }
    let normal_form = |term: &Term| {
        let expanded = term.replace_leaves(budget, &mut |leaf| match leaf.form() {
            Form::Free(name) => combinator(name),
            _ => None,
        })?;
        eta_normal_form(&normalise(&expanded, budget)?, budget)
    };
    let are_equal = equal_up_to_renaming(&normal_form(term)?, &normal_form(translation)?, budget)?;
    Ok((!are_equal).then_some(SkiMismatch::Meaning))
}

/// The λ-term that `name` stands for, if it is `S` or `K`.
fn combinator(name: &str) -> Option<Term> {
    [Constant::S, Constant::K].into_iter().find(|it| it.name() == name)?.as_lambda()
}

fn has_binder(term: &Term, budget: &Budget) -> Budgeted<bool> {
    let (mut pending, mut seen) = (vec![term], FxHashSet::default());
    while let Some(term) = pending.pop() {
        budget.spend(1)?;
        match term.form() {
            Form::Lambda(..) | Form::Let(..) => return Ok(true),
            _ if term.is_worth_remembering() && !seen.insert(term.identity()) => {}
            form => pending.extend(form.parts().into_iter().flatten()),
        }
    }
    Ok(false)
}

struct Combinators<'a> {
    s: Term,
    k: Term,
    budget: &'a Budget,
}

impl Combinators<'_> {
    fn translate(&self, term: &Term, depth: u32, memo: &mut Memo) -> Budgeted<Term> {
        let depth = if term.loose_index_range() == 0 { 0 } else { depth };
        memo.recall(term, depth, self.budget, |memo| match term.form() {
            Form::Bound(index) => Term::build(Form::Bound(depth - 1 - index), None, self.budget),
            Form::Lambda(_, body) => {
                let body = self.budget.descend(|| self.translate(body, depth + 1, memo))?;
                self.bracket(depth, &body, &mut Memo::default())
            }
            _ => term.map_parts(self.budget, |part, _| self.translate(part, depth, memo)),
        })
    }

    fn bracket(&self, variable: u32, term: &Term, memo: &mut Memo) -> Budgeted<Term> {
        memo.recall(term, 0, self.budget, |memo| match term.form() {
            _ if term.loose_index_range() <= variable => self.apply(self.k.clone(), term.clone()),
            Form::Apply(function, argument) => self.budget.descend(|| {
                let function = self.bracket(variable, function, memo)?;
                self.apply_s(function, self.bracket(variable, argument, memo)?)
            }),
            _ => self.apply_s(self.k.clone(), self.k.clone()),
        })
    }

    fn apply_s(&self, first: Term, second: Term) -> Budgeted<Term> {
        self.apply(self.apply(self.s.clone(), first)?, second)
    }

    fn apply(&self, function: Term, argument: Term) -> Budgeted<Term> {
        Term::build(Form::Apply(function, argument), None, self.budget)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lambda::testing::parse;

    fn translated(source: &str) -> String {
        ski(&parse(source), &Budget::default()).unwrap().to_string()
    }

    #[test]
    fn follows_the_three_clauses() {
        assert_eq!(translated(r"\x y. x"), "S (K K) (S K K)");
        assert_eq!(translated(r"\x. f x"), "S (K f) (S K K)");
        assert_eq!(translated("let x = y in x"), "S K K y");
    }

    #[test]
    fn a_binder_named_like_a_combinator_captures_nothing() {
        assert_eq!(translated(r"\K S. K"), translated(r"\x y. x"));
    }

    #[test]
    fn the_combinators_compute_the_same_function() {
        let source = r"\f x y. f y (\z. x z y)";
        let program =
            format!(r"(\S K. {}) (\x y z. x z (y z)) (\x y. x) a b c", translated(source));
        let result = normalise(&parse(&program), &Budget::default()).unwrap();
        assert_eq!(result.to_string(), r"a c (\z. b z c)");
    }
}
