//! What a teacher can ask for.

use std::ops::RangeInclusive;

use itype_syntax::SystemName::{self, *};

const MAX_EXERCISES: usize = 1000;
const MAX_RANK: u32 = 6;
const MAX_SIZE: usize = 60;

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
    /// The nodes in each solution, which for a goal is the smallest.
    pub size: Option<RangeInclusive<usize>>,
    /// The share whose answer is `empty`, `no` or `untypable`.
    pub empty: Option<f64>,
    /// Whether an inhabited goal must have just one long normal inhabitant.
    pub unique: bool,
    /// What no solution can do without.
    pub needs: Option<Need>,
}

/// What an exercise asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    pub const ALL: [Self; 6] =
        [Self::Inhabit, Self::Subtype, Self::Normal, Self::Rank, Self::Infer, Self::Join];

    /// Its name on the command line.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Inhabit => "inhabit",
            Self::Subtype => "subtype",
            Self::Normal => "normal",
            Self::Rank => "rank",
            Self::Infer => "infer",
            Self::Join => "join",
        }
    }

    /// The systems that have such exercises, the most usual first.
    pub fn systems(self) -> &'static [SystemName] {
        match self {
            Self::Inhabit | Self::Subtype => &SystemName::ALL[..8],
            Self::Normal => &[Intersection, Fomega],
            Self::Rank => &[Intersection, IntersectionPlain, Rank2, Rank2Directed],
            Self::Infer => &[Rank2, Rank2Directed, Ml, Fsub, FsubFull, Fomega],
            Self::Join => &[Fsub],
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

    /// Whether the system's search lists every inhabitant, smallest first.
    pub(super) fn is_exhaustive(&self) -> bool {
        matches!(self.system, Intersection | IntersectionPlain)
    }

    /// What comes before the exercises, when they are asked in `system`.
    pub(super) fn preamble(&self, system: SystemName) -> String {
        let mut text = format!("system {system}\n");
        if system == Fomega && self.kind != Kind::Inhabit {
            text += "atom a, b, c, d\n";
        }
        let is_high = |rank: &u32| *rank > 2 && self.kind == Kind::Inhabit;
        text.extend(self.rank.filter(is_high).map(|rank| format!("option rank = {rank}\n")));
        text
    }

    pub(super) fn validate(&self) -> Result<(), Unmet> {
        use Kind::*;
        let Self { system, kind, rank, .. } = *self;
        let require = |holds: bool, why: &str| {
            if holds { Ok(()) } else { Err(Unmet::Impossible(why.to_owned())) }
        };
        let systems: Vec<_> = kind.systems().iter().map(|system| format!("`{system}`")).collect();
        let lacking = format!(
            "`{system}` has no `{}` exercises; they are in {}",
            kind.as_str(),
            systems.join(", ")
        );
        require(kind.systems().contains(&system), &lacking)?;
        require(
            (1..=MAX_EXERCISES).contains(&self.count),
            &format!("the count is from 1 to {MAX_EXERCISES}"),
        )?;
        require(
            (0.0..=1.0).contains(&self.negative_share()),
            "the share of empty types is from 0 to 1",
        )?;
        require(
            self.negative_share() == 0.0 || matches!(kind, Inhabit | Subtype | Infer),
            "only `inhabit`, `subtype` and `infer` exercises can have a negative answer",
        )?;
        let lists_inhabitants = kind == Inhabit && self.is_exhaustive();
        require(
            !self.unique || lists_inhabitants,
            "only goals of the intersection systems can be shown to have a unique inhabitant",
        )?;
        if let Some(size) = &self.size {
            require(!matches!(kind, Subtype | Rank), "a verdict or a number has no size")?;
            require(
                kind != Inhabit || lists_inhabitants,
                "only goals of the intersection systems have a known smallest solution",
            )?;
            require(
                !size.is_empty() && *size.start() <= MAX_SIZE,
                &format!("the size is a range from low to high that starts at {MAX_SIZE} at most"),
            )?;
            require(*size.end() >= 4, "a solution of fewer than 4 nodes is trivial")?;
        }
        if let Some(rank) = rank {
            require(
                Rank.systems().contains(&system) && kind != Infer,
                "a rank can be asked of the types in the intersection and `rank2` systems",
            )?;
            require(rank <= MAX_RANK, &format!("the rank is {MAX_RANK} at most"))?;
            require(
                self.is_exhaustive() || rank <= 2,
                "the `rank2` systems have no types above rank 2",
            )?;
        }
        match self.needs {
            Some(Need::Subtyping) => require(
                system == Intersection && matches!(kind, Inhabit | Subtype),
                "only `inhabit` and `subtype` exercises of `intersection` can be shown to need subtyping",
            )?,
            Some(Need::Intersection) => require(
                lists_inhabitants
                    || (matches!(kind, Inhabit | Infer) && matches!(system, Rank2 | Rank2Directed)),
                "only goals of the intersection and `rank2` systems, and inference in `rank2`, can be shown to need an intersection",
            )?,
            None => return Ok(()),
        }
        require(
            kind != Inhabit || rank.is_none_or(|rank| rank >= 2),
            "a goal needs subtyping or an assumed intersection only from rank 2",
        )
    }
}
