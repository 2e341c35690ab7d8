//! The names that `system` takes.

use std::fmt;

/// One of the calculi.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum SystemName {
    /// Intersection types with subtyping.
    #[default]
    Intersection,
    /// Intersection types without subtyping.
    IntersectionPlain,
    /// Rank-2 inference with subtypes.
    Rank2,
    /// The syntax-directed form of `rank2`.
    Rank2Directed,
    /// ML with subtypes.
    Ml,
    /// Kernel F<:.
    Fsub,
    /// Full F<:.
    FsubFull,
    /// Fω with intersections.
    Fomega,
    /// Simple types with products and sums.
    Simple,
    /// The same with Hindley-Milner polymorphism.
    Hm,
    /// Intersection types with `Top` and constructors.
    Bcd,
    /// Full F<: with no `Top`: completely bounded quantification.
    FsubBounded,
}

impl SystemName {
    /// Every system, in the manual's order.
    pub const ALL: [Self; 12] = [
        Self::Intersection,
        Self::IntersectionPlain,
        Self::Bcd,
        Self::Rank2,
        Self::Rank2Directed,
        Self::Ml,
        Self::Fsub,
        Self::FsubFull,
        Self::FsubBounded,
        Self::Fomega,
        Self::Simple,
        Self::Hm,
    ];

    /// The name as it is written after `system`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Intersection => "intersection",
            Self::IntersectionPlain => "intersection_plain",
            Self::Rank2 => "rank2",
            Self::Rank2Directed => "rank2_directed",
            Self::Ml => "ml",
            Self::Fsub => "fsub",
            Self::FsubFull => "fsub_full",
            Self::FsubBounded => "fsub_bounded",
            Self::Fomega => "fomega",
            Self::Simple => "simple",
            Self::Hm => "hm",
            Self::Bcd => "bcd",
        }
    }

    /// The system written `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|system| system.as_str() == name)
    }

    /// Whether terms are written as in Pierce's book, with `if`, `All`, `Some` and `lambda X`.
    pub(crate) fn has_book_notation(self) -> bool {
        matches!(self, Self::Fsub | Self::FsubFull | Self::FsubBounded)
    }

    /// Whether types are formulas, with `not`, and with `∧`, `⊤` and `⊥` for `*`, `Unit` and `Void`.
    pub fn is_propositional(self) -> bool {
        matches!(self, Self::Simple | Self::Hm)
    }

    /// The name that `⊤` or `⊥` stands for, where that is not `Top` or `Bot`.
    pub(crate) fn truth_value(self, symbol: &str) -> Option<&'static str> {
        match symbol {
            _ if !self.is_propositional() => None,
            "⊤" => Some("Unit"),
            "⊥" => Some("Void"),
            _ => None,
        }
    }

    /// Whether it has constraints between types, in schemes or after `#solve`.
    pub(crate) fn has_constraints(self) -> bool {
        matches!(self, Self::Rank2 | Self::Rank2Directed | Self::Ml)
    }

    /// Whether `as` is a keyword.
    pub(crate) fn has_ascription(self) -> bool {
        self.has_book_notation() || self == Self::Fomega
    }
}

impl fmt::Display for SystemName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}
