//! Formulas of propositional logic as plain trees, with oracles and hard families.

pub mod families;
mod sequent;

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

pub use sequent::is_provable;

use crate::random::Random;

/// A simple type. It prints in the syntax of `system simple`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Formula {
    /// A propositional variable.
    Atom(Rc<str>),
    /// `Unit` or `Void`.
    Constant(bool),
    /// A connective and its two sides.
    Binary(Connective, Rc<Formula>, Rc<Formula>),
}

/// A binary connective, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Connective {
    /// `<->`.
    Iff,
    /// `->`.
    Implies,
    /// `+`.
    Or,
    /// `*`.
    And,
}

impl Connective {
    /// `left` and `right`, joined.
    pub fn of(self, left: Formula, right: Formula) -> Formula {
        Formula::Binary(self, left.into(), right.into())
    }

    /// One formula or more, joined and bracketed to the right.
    pub fn over(self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let parts: Vec<_> = parts.into_iter().collect();
        parts.into_iter().rev().reduce(|right, left| self.of(left, right)).unwrap()
    }
}

/// A propositional variable.
pub fn atom(name: impl AsRef<str>) -> Formula {
    Formula::Atom(name.as_ref().into())
}

/// `formula -> Void`.
pub fn not(formula: Formula) -> Formula {
    Connective::Implies.of(formula, Formula::Constant(false))
}

impl Formula {
    /// The names of its variables.
    pub fn atoms(&self) -> BTreeSet<Rc<str>> {
        match self {
            Self::Atom(name) => [name.clone()].into(),
            Self::Constant(_) => BTreeSet::new(),
            Self::Binary(_, left, right) => &left.atoms() | &right.atoms(),
        }
    }

    /// Whether every row of its truth table is true.
    pub fn is_tautology(&self) -> bool {
        let atoms: Vec<_> = self.atoms().into_iter().collect();
        let holds_in =
            |row: u32| self.holds(&|it| row >> atoms.binary_search(it).unwrap() & 1 == 1);
        (0..1 << atoms.len()).all(holds_in)
    }

    fn holds(&self, is_true: &dyn Fn(&Rc<str>) -> bool) -> bool {
        match self {
            Self::Atom(name) => is_true(name),
            Self::Constant(value) => *value,
            Self::Binary(connective, left, right) => {
                let (left, right) = (left.holds(is_true), right.holds(is_true));
                match connective {
                    Connective::Iff => left == right,
                    Connective::Implies => !left || right,
                    Connective::Or => left || right,
                    Connective::And => left && right,
                }
            }
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |side: &Self, is_bare: &dyn Fn(Connective) -> bool| match side {
            Self::Binary(inner, ..) if !is_bare(*inner) => format!("({side})"),
            _ => side.to_string(),
        };
        // A loop down the right side, since a sum can have thousands of cases.
        let mut rest = self;
        while let Self::Binary(outer, left, right) = rest {
            let sign = ["<->", "->", "+", "*"][*outer as usize];
            write!(out, "{} {sign} ", side(left, &|inner| inner > *outer))?;
            if matches!(**right, Self::Binary(inner, ..) if inner < *outer) {
                return write!(out, "({right})");
            }
            rest = right;
        }
        out.write_str(match rest {
            Self::Atom(name) => name,
            Self::Constant(true) => "Unit",
            _ => "Void",
        })
    }
}

/// A formula of `size` leaves, over the first `atoms` letters.
pub fn random_formula(random: &mut Random, size: usize, atoms: usize) -> Formula {
    use Connective::{And, Iff, Implies, Or};
    let formula = match size {
        0 | 1 if random.below(20) == 0 => Formula::Constant(random.below(2) == 0),
        0 | 1 => atom(char::from(b'a' + random.below(atoms) as u8).to_string()),
        _ => {
            let left = 1 + random.below(size - 1);
            let connective =
                *random.pick(&[Implies, Implies, Implies, Implies, Or, Or, And, And, Iff]);
            connective
                .of(random_formula(random, left, atoms), random_formula(random, size - left, atoms))
        }
    };
    if random.below(7) == 0 { not(formula) } else { formula }
}
