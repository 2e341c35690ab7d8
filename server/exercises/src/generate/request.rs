//! What a teacher can ask for.

use std::ops::RangeInclusive;

use itype_analysis::Strategy;
use itype_syntax::SystemName::{self, *};

/// The exercises that are wanted.
#[derive(Clone, Debug)]
pub struct Request {
    /// Where the random choices start.
    pub seed: u64,
    /// Their system.
    pub system: SystemName,
    /// What they ask.
    pub kind: Kind,
    /// How many.
    pub count: usize,
    /// The highest rank of a type in each statement.
    pub rank: Option<u32>,
    /// The nodes in each solution, which for a goal is the smallest; or its links, or its lines.
    pub size: Option<RangeInclusive<usize>>,
    /// The share whose answer is `empty`, `no`, `none` or `untypable`.
    pub empty: Option<f64>,
    /// Whether an inhabited goal must have just one long normal inhabitant.
    pub unique: bool,
    /// What no solution can do without.
    pub needs: Option<Need>,
}

/// Further wishes. The default has none.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Refinements {
    /// Whether goals in F<: and Fω need bounds, type application and operators, and terms to infer
    /// have a `let` and numbers.
    pub rich: bool,
    /// The strategy of `#reduce`, which is otherwise normal order.
    pub strategy: Option<Strategy>,
}

/// What an exercise asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `goal`.
    Inhabit,
    /// `#subtype`.
    Subtype,
    /// `#normal`.
    Normal,
    /// `#rank`.
    Rank,
    /// `#infer`.
    Infer,
    /// `#join`.
    Join,
    /// `#reduce`.
    Reduce,
    /// `#subst`.
    Subst,
    /// `#derive`.
    Derive,
    /// `#annotate`.
    Annotate,
    /// `#principal`.
    Principal,
    /// `#unify`.
    Unify,
    /// `#countermodel`.
    Countermodel,
}

/// What a solution can't do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// There is none in `intersection_plain`.
    Subtyping,
    /// There is none if each assumed intersection keeps only one conjunct, or none in `ml`.
    Intersection,
}

/// Why a request gives no file.
#[derive(Debug, thiserror::Error)]
pub enum Unmet {
    /// It can't be met by its very terms.
    #[error("{0}")]
    Impossible(String),
    /// The search for exercises ran dry.
    #[error(
        "found only {found} of the {wanted} exercises that were asked for; ask for fewer, or loosen a condition"
    )]
    TooFew {
        /// How many were found.
        found: usize,
        /// How many were wanted.
        wanted: usize,
    },
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 13] = [
        Self::Inhabit,
        Self::Subtype,
        Self::Normal,
        Self::Rank,
        Self::Infer,
        Self::Join,
        Self::Reduce,
        Self::Subst,
        Self::Derive,
        Self::Annotate,
        Self::Principal,
        Self::Unify,
        Self::Countermodel,
    ];

    /// Its name on the command line.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Inhabit => "inhabit",
            Self::Subtype => "subtype",
            Self::Normal => "normal",
            Self::Rank => "rank",
            Self::Infer => "infer",
            Self::Join => "join",
            Self::Reduce => "reduce",
            Self::Subst => "subst",
            Self::Derive => "derive",
            Self::Annotate => "annotate",
            Self::Principal => "principal",
            Self::Unify => "unify",
            Self::Countermodel => "countermodel",
        }
    }

    /// The systems that have such exercises, the most usual first.
    pub fn systems(self) -> &'static [SystemName] {
        match self {
            Self::Inhabit | Self::Derive => &SystemName::ALL,
            Self::Subtype => &[
                Intersection,
                IntersectionPlain,
                Bcd,
                Rank2,
                Rank2Directed,
                Ml,
                Fsub,
                FsubFull,
                FsubBounded,
                Fomega,
            ],
            Self::Normal => &[Intersection, Bcd, Fomega],
            Self::Rank => &[Intersection, IntersectionPlain, Bcd, Rank2, Rank2Directed],
            Self::Infer => {
                &[Rank2, Rank2Directed, Ml, Fsub, FsubFull, FsubBounded, Fomega, Simple, Hm]
            }
            Self::Join => &[Fsub],
            Self::Reduce | Self::Subst => {
                &[Intersection, IntersectionPlain, Bcd, Rank2, Rank2Directed, Ml, Simple, Hm]
            }
            Self::Annotate => &[Fsub, FsubFull, FsubBounded, Fomega, Simple, Hm],
            Self::Principal => &[Simple, Hm, Ml, Intersection, IntersectionPlain, Bcd],
            Self::Unify | Self::Countermodel => &[Simple, Hm],
        }
    }
}

impl Need {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Subtyping, Self::Intersection];

    /// Its name on the command line.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Subtyping => "subtyping",
            Self::Intersection => "intersection",
        }
    }
}

impl Request {
    pub(super) fn negative_share(&self) -> f64 {
        self.empty.unwrap_or(if self.kind == Kind::Subtype { 0.5 } else { 0.0 })
    }

    pub(super) fn has_explicit_types(&self) -> bool {
        matches!(self.system, Fsub | FsubFull | FsubBounded | Fomega)
    }

    /// Whether types have products, sums and negation.
    pub(super) fn is_propositional(&self) -> bool {
        matches!(self.system, Simple | Hm)
    }

    /// Whether the system's search lists every inhabitant, smallest first.
    pub(super) fn is_exhaustive(&self) -> bool {
        matches!(self.system, Intersection | IntersectionPlain | Bcd)
    }
}
