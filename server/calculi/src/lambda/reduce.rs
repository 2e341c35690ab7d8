//! One step of reduction, at a redex of the caller's choice.
//!
//! ```text
//! (\x. M) N  ->  M[x := N]            let x = N in M  ->  M[x := N]
//! ```
//!
//! This is for showing and judging single steps. [`normalise`](super::normalise) gets to a normal
//! form much faster.

use super::{Form, Term};
use crate::{Budget, Budgeted};

/// One step from a term down to one of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Branch {
    /// From `\x. M` to `M`.
    LambdaBody,
    /// From `M N` to `M`.
    Function,
    /// From `M N` to `N`.
    Argument,
    /// From `let x = M in N` to `M`.
    LetValue,
    /// From `let x = M in N` to `N`.
    LetBody,
}

/// An occurrence of a β-redex or a `let`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Redex {
    /// The path to it from the root of the whole term.
    pub position: Vec<Branch>,
    /// The redex itself. Its loose indices refer to the binders on that path.
    pub term: Term,
}

/// The redexes of `term` in leftmost-outermost order, so the first is that of normal order.
///
/// They are found on demand, because a shared term can have exponentially many. An error ends them.
pub fn redexes<'a>(term: &'a Term, budget: &'a Budget) -> impl Iterator<Item = Budgeted<Redex>> {
    let mut walk = RedexWalk { pending: vec![(term, 0, None)], position: Vec::new(), budget };
    std::iter::from_fn(move || walk.next_redex().inspect_err(|_| walk.pending.clear()).transpose())
}

/// `term` after the redex at `position` is contracted, or `None` if no redex stands there.
pub fn contract(term: &Term, position: &[Branch], budget: &Budget) -> Budgeted<Option<Term>> {
    let (mut ancestors, mut focus) = (Vec::new(), term);
    for &branch in position {
        budget.spend(1)?;
        let Some((_, part)) = branches(focus).find(|&(other, _)| other == branch) else {
            return Ok(None);
        };
        ancestors.push((focus, branch));
        focus = part;
    }
    let Some((body, argument)) = as_redex(focus) else { return Ok(None) };
    let mut reduct = body.substitute(argument, budget)?;
    for (ancestor, branch) in ancestors.into_iter().rev() {
        // `map_parts` visits the parts in the order of `branches`.
        let mut is_on_path = branches(ancestor).map(|(other, _)| other == branch);
        reduct = ancestor.map_parts(budget, |part, _| {
            Ok(if is_on_path.next() == Some(true) { reduct.clone() } else { part.clone() })
        })?;
    }
    Ok(Some(reduct))
}

/// The `M` and `N` of `(\x. M) N` or of `let x = N in M`.
fn as_redex(term: &Term) -> Option<(&Term, &Term)> {
    match term.form() {
        Form::Let(_, value, body) => Some((body, value)),
        Form::Apply(function, argument) => {
            let Form::Lambda(_, body) = function.form() else { return None };
            Some((body, argument))
        }
        Form::Lambda(..) | Form::Bound(_) | Form::Free(_) | Form::Literal(_) | Form::Hole => None,
    }
}

/// The parts of `term`, from left to right.
fn branches(term: &Term) -> impl DoubleEndedIterator<Item = (Branch, &Term)> {
    let branches: &[Branch] = match term.form() {
        Form::Lambda(..) => &[Branch::LambdaBody],
        Form::Apply(..) => &[Branch::Function, Branch::Argument],
        Form::Let(..) => &[Branch::LetValue, Branch::LetBody],
        Form::Bound(_) | Form::Free(_) | Form::Literal(_) | Form::Hole => &[],
    };
    branches.iter().zip(term.form().parts()).filter_map(|(&branch, part)| Some((branch, part?)))
}

/// A preorder walk that skips normal subterms.
struct RedexWalk<'a> {
    /// Subterms to visit, each with the length of its parent's position and the branch from there.
    pending: Vec<(&'a Term, usize, Option<Branch>)>,
    position: Vec<Branch>,
    budget: &'a Budget,
}

impl RedexWalk<'_> {
    fn next_redex(&mut self) -> Budgeted<Option<Redex>> {
        while let Some((term, parent_depth, branch)) = self.pending.pop() {
            self.budget.spend(1)?;
            self.position.truncate(parent_depth);
            self.position.extend(branch);
            let depth = self.position.len();
            let reducible = branches(term).rev().filter(|(_, part)| !part.is_normal());
            self.pending.extend(reducible.map(|(branch, part)| (part, depth, Some(branch))));
            if as_redex(term).is_some() {
                // The caller may keep every position, so copying one costs in proportion.
                self.budget.spend(4 + depth / 8)?;
                return Ok(Some(Redex { position: self.position.clone(), term: term.clone() }));
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::GaveUp;
    use crate::lambda::testing::{doubled, nested, parse};

    fn reducts(source: &str) -> Vec<String> {
        let (term, budget) = (parse(source), Budget::default());
        let reduct = |redex: Budgeted<Redex>| contract(&term, &redex?.position, &budget);
        redexes(&term, &budget).map(|redex| reduct(redex).unwrap().unwrap().to_string()).collect()
    }

    #[test]
    fn redexes_come_leftmost_and_outermost_first() {
        assert_eq!(
            reducts(r"(\x. (\y. y) x) ((\z. z) a)"),
            [r"(\y. y) ((\z. z) a)", r"(\x. x) ((\z. z) a)", r"(\x. (\y. y) x) a"]
        );
        assert_eq!(
            reducts(r"\w. let x = (\y. y) w in (\z. x) a"),
            [
                r"\w. (\z. (\y. y) w) a",
                r"\w. let x = w in (\z. x) a",
                r"\w. let x = (\y. y) w in x"
            ]
        );
        assert!(reducts(r"\x. x (\y. y)").is_empty());
    }

    #[test]
    fn only_a_redex_is_contracted() {
        let term = parse(r"f ((\x. x) a)");
        for position in [&[][..], &[Branch::Function], &[Branch::LetBody]] {
            assert!(contract(&term, position, &Budget::default()).unwrap().is_none());
        }
    }

    #[test]
    fn a_deep_redex_is_reached() {
        let (term, budget) = (nested(parse(r"(\x. x) a"), 300_000), Budget::default());
        let redex = redexes(&term, &budget).next().unwrap().unwrap();
        let reduct = contract(&term, &redex.position, &budget).unwrap().unwrap();
        assert_eq!((redex.position.len(), reduct.is_normal()), (300_000, true));
    }

    #[test]
    fn one_occurrence_of_a_shared_redex_is_contracted() {
        let (term, budget) = (doubled(parse(r"(\x. x) a"), 50), Budget::new(10_000));
        let first = redexes(&term, &budget).next().unwrap().unwrap();
        let reduct = contract(&term, &first.position, &budget).unwrap().unwrap();
        assert_eq!(reduct.size(), term.size() - 3);
        assert_eq!(redexes(&term, &budget).last().unwrap().unwrap_err(), GaveUp::Steps);
    }
}
