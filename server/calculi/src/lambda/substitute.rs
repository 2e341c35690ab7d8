//! Shifting and substitution. Both keep marks and sharing, and skip subterms that they can't change.

use rustc_hash::FxHashMap;

use super::{Form, Memo, Term};
use crate::{Budget, Budgeted};

impl Term {
    /// The term as it reads under `by` more binders.
    pub fn shifted(&self, by: u32, budget: &Budget) -> Budgeted<Self> {
        if by == 0 {
            return Ok(self.clone());
        }
        self.renumbered(|index| index + by, budget)
    }

    /// The term with each loose index `i` changed to `renumber(i)`.
    pub fn renumbered(&self, renumber: impl Fn(u32) -> u32, budget: &Budget) -> Budgeted<Self> {
        let mut replace = |variable: &Self, index, depth| {
            Self::build(Form::Bound(renumber(index) + depth), variable.mark(), budget)
        };
        self.replace_loose(0, &mut replace, &mut Memo::default(), budget)
    }

    /// The contractum of `(\x. self) argument`.
    pub fn substitute(&self, argument: &Self, budget: &Budget) -> Budgeted<Self> {
        let mut copies: FxHashMap<u32, Self> = FxHashMap::default();
        let mut replace = |variable: &Self, index, depth| {
            if index > 0 {
                return Self::build(Form::Bound(index - 1 + depth), variable.mark(), budget);
            }
            if let Some(copy) = copies.get(&depth) {
                return Ok(copy.clone());
            }
            let copy = argument.shifted(depth, budget)?;
            copies.insert(depth, copy.clone());
            Ok(copy)
        };
        self.replace_loose(0, &mut replace, &mut Memo::default(), budget)
    }

    /// The term with a closed term in place of each leaf for which `replace` gives one.
    pub fn replace_leaves(
        &self,
        budget: &Budget,
        replace: &mut impl FnMut(&Self) -> Option<Self>,
    ) -> Budgeted<Self> {
        fn walk(
            term: &Term,
            replace: &mut impl FnMut(&Term) -> Option<Term>,
            memo: &mut Memo,
            budget: &Budget,
        ) -> Budgeted<Term> {
            if term.size() == 1 {
                return Ok(replace(term).unwrap_or_else(|| term.clone()));
            }
            memo.recall(term, 0, budget, |memo| {
                term.map_parts(budget, |part, _| walk(part, replace, memo, budget))
            })
        }
        walk(self, replace, &mut Memo::default(), budget)
    }

    /// `replace` gets a loose variable, its index as seen from the root, and the binders in between.
    fn replace_loose(
        &self,
        depth: u32,
        replace: &mut impl FnMut(&Self, u32, u32) -> Budgeted<Self>,
        memo: &mut Memo,
        budget: &Budget,
    ) -> Budgeted<Self> {
        match self.form() {
            _ if self.loose_index_range() <= depth => Ok(self.clone()),
            Form::Bound(index) => replace(self, index - depth, depth),
            _ => memo.recall(self, depth, budget, |memo| {
                self.map_parts(budget, |part, binders| {
                    part.replace_loose(depth + binders, replace, memo, budget)
                })
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Mark;
    use crate::lambda::testing::{doubled, nested, parse};

    #[test]
    fn substitution_captures_nothing() {
        let outer = parse(r"\y. (\x y. x y) y");
        let Form::Lambda(_, redex) = outer.form() else { panic!() };
        let Form::Apply(function, argument) = redex.form() else { panic!() };
        let Form::Lambda(_, body) = function.form() else { panic!() };
        let contractum = body.substitute(argument, &Budget::default()).unwrap();
        assert_eq!(Term::lambda("y", contractum).to_string(), r"\y x. y x");
    }

    #[test]
    fn marks_are_kept() {
        let variable = Term::new(Form::Bound(1), Some(Mark(1)));
        let body = Term::new(Form::Apply(variable, Term::bound(0)), Some(Mark(2)));
        let argument = Term::new(Form::Hole, Some(Mark(3)));
        let result = body.substitute(&argument, &Budget::default()).unwrap();
        let (head, arguments) = result.spine();
        let marks = [head.mark(), result.mark(), arguments[0].mark()];
        assert_eq!(marks, [1, 2, 3].map(|mark| Some(Mark(mark))));
    }

    #[test]
    fn deep_and_shared_terms_are_shifted() {
        for term in [doubled(Term::bound(0), 80), nested(Term::bound(0), 100_000)] {
            assert_eq!(term.shifted(2, &Budget::default()).unwrap().loose_index_range(), 3);
        }
    }
}
