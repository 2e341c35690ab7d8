//! Pairs, sums and combinators, as constants with rules of reduction.
//!
//! ```text
//! fst (M, N)  ->  M        case inl M of inl x => N | inr y => P  ->  N[x := M]
//! snd (M, N)  ->  N        case inr M of inl x => N | inr y => P  ->  P[y := M]
//!
//! I M  ->  M               K M N  ->  M               S M N P  ->  M P (N P)
//! ```
//!
//! A pair is stored as `Pair M N`, and a `case` as `Case M (\x. N) (\y. P)`. So substitution and
//! renaming need no cases for them. Whoever looks at a term as it is written asks [`Term::as_pair`]
//! and [`Term::as_case`] before [`Term::form`].

use super::{Form, Literal, Term};
use crate::{Budget, Budgeted, Mark, Name};

/// A built-in term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// `()`.
    Unit,
    /// The head of `(M, N)`. It never stands without both.
    Pair,
    /// `fst`.
    First,
    /// `snd`.
    Second,
    /// `inl`.
    Left,
    /// `inr`.
    Right,
    /// The head of a `case`. It never stands without the subject and both branches.
    Case,
    /// `absurd`.
    Absurd,
    /// The combinator `S`.
    S,
    /// The combinator `K`.
    K,
    /// The combinator `I`.
    I,
    /// `Bot`, which in `bcd` stands where any term would do.
    Bottom,
}

impl Constant {
    /// Those that are names in `simple` and `hm`.
    pub const OF_SIMPLE_TYPES: [Self; 5] =
        [Self::First, Self::Second, Self::Left, Self::Right, Self::Absurd];
    /// Those of combinatory logic.
    pub const COMBINATORS: [Self; 3] = [Self::S, Self::K, Self::I];

    /// How it is written.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unit => "()",
            Self::Pair => "pair",
            Self::First => "fst",
            Self::Second => "snd",
            Self::Left => "inl",
            Self::Right => "inr",
            Self::Case => "case",
            Self::Absurd => "absurd",
            Self::S => "S",
            Self::K => "K",
            Self::I => "I",
            Self::Bottom => "Bot",
        }
    }

    /// The λ-term that a combinator stands for.
    pub(super) fn as_lambda(self) -> Option<Term> {
        let [z, y, x] = [0, 1, 2].map(Term::bound);
        let (binders, body): (&[&str], _) = match self {
            Self::S => {
                (&["x", "y", "z"], Term::apply(Term::apply(x, z.clone()), Term::apply(y, z)))
            }
            Self::K => (&["x", "y"], Term::bound(1)),
            Self::I => (&["x"], Term::bound(0)),
            _ => return None,
        };
        Some(binders.iter().rfold(body, |body, &name| Term::lambda(name, body)))
    }
}

/// The term with `\x y. x` for each `K`, and likewise for `S` and `I`.
pub fn combinators_as_lambdas(term: &Term, budget: &Budget) -> Budgeted<Term> {
    if !term.has_constants() {
        return Ok(term.clone());
    }
    term.replace_leaves(budget, &mut |leaf| leaf.as_constant()?.as_lambda())
}

/// The parts of `case subject of inl x => N | inr y => P`.
#[derive(Clone, Copy, Debug)]
pub struct Case<'t> {
    /// The term that is looked at.
    pub subject: &'t Term,
    /// `\x. N` and `\y. P`.
    pub branches: [&'t Term; 2],
}

impl<'t> Case<'t> {
    /// The variable and the body of each branch.
    pub fn bodies(self) -> [(&'t Name, &'t Term); 2] {
        self.branches.map(|branch| match branch.form() {
            Form::Lambda(name, body) => (name, body),
            _ => unreachable!("`as_case` gives only abstractions"),
        })
    }
}

impl Term {
    /// A constant.
    pub fn constant(constant: Constant) -> Self {
        Self::new(Form::Literal(Literal::Constant(constant)), None)
    }

    /// `(first, second)`.
    pub fn pair(first: Self, second: Self, mark: Option<Mark>) -> Self {
        Self::new(Form::Apply(Self::apply(Self::constant(Constant::Pair), first), second), mark)
    }

    /// `case subject of inl x => N | inr y => P`, where the `branches` are `\x. N` and `\y. P`.
    pub fn case(subject: Self, [left, right]: [Self; 2], mark: Option<Mark>) -> Self {
        let head = Self::apply(Self::constant(Constant::Case), subject);
        Self::new(Form::Apply(Self::apply(head, left), right), mark)
    }

    /// The constant that the term is.
    pub fn as_constant(&self) -> Option<Constant> {
        if let Form::Literal(Literal::Constant(constant)) = self.form() {
            Some(*constant)
        } else {
            None
        }
    }

    /// The components, if the term is a pair.
    pub fn as_pair(&self) -> Option<[&Self; 2]> {
        self.form().arguments_of(Constant::Pair)
    }

    /// The parts, if the term is a `case`.
    pub fn as_case(&self) -> Option<Case<'_>> {
        let [subject, left, right] = self.form().arguments_of(Constant::Case)?;
        let is_lambda = |branch: &Self| matches!(branch.form(), Form::Lambda(..));
        (is_lambda(left) && is_lambda(right)).then_some(Case { subject, branches: [left, right] })
    }

    /// Which side, 0 or 1, and the `M`, if the term is `inl M` or `inr M`.
    pub fn as_injection(&self) -> Option<(usize, &Self)> {
        let side = |(side, constant)| self.form().arguments_of(constant).map(|[it]| (side, it));
        [Constant::Left, Constant::Right].into_iter().enumerate().find_map(side)
    }
}

impl Form {
    /// The arguments, if this is `constant` applied to exactly `N`.
    pub(crate) fn arguments_of<const N: usize>(&self, constant: Constant) -> Option<[&Term; N]> {
        let Self::Apply(_, last) = self else { return None };
        let (mut arguments, mut head) = ([last; N], self);
        for slot in arguments.iter_mut().rev() {
            let Self::Apply(function, argument) = head else { return None };
            (*slot, head) = (argument, function.form());
        }
        matches!(head, Self::Literal(Literal::Constant(it)) if *it == constant).then_some(arguments)
    }

    /// Whether this is the left side of one of the rules above.
    pub(super) fn is_constant_redex(&self) -> bool {
        let projects = |it| self.arguments_of(it).is_some_and(|[pair]| pair.as_pair().is_some());
        projects(Constant::First)
            || projects(Constant::Second)
            || (self.arguments_of(Constant::Case))
                .is_some_and(|[subject, _, _]| subject.as_injection().is_some())
            || self.arguments_of::<1>(Constant::I).is_some()
            || self.arguments_of::<2>(Constant::K).is_some()
            || self.arguments_of::<3>(Constant::S).is_some()
    }
}
