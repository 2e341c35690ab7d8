//! Refuses a request that can't be met by its very terms.

use itype_syntax::SystemName::*;

use super::{Kind, Need, Refinements, Request, Unmet};

const MAX_EXERCISES: usize = 1000;
const MAX_RANK: u32 = 6;
const MAX_SIZE: usize = 60;

impl Request {
    pub(super) fn validate(&self, refinements: &Refinements) -> Result<(), Unmet> {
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
            self.negative_share() == 0.0 || !matches!(kind, Normal | Rank | Join | Reduce | Subst),
            &format!("`{}` exercises can't have a negative answer", kind.as_str()),
        )?;
        require(
            refinements.strategy.is_none() || kind == Reduce,
            "only `reduce` exercises have a strategy",
        )?;
        let has_rich_form = match kind {
            Inhabit | Derive | Annotate => self.has_explicit_types(),
            Infer | Principal => matches!(system, Rank2 | Rank2Directed | Ml | Hm),
            _ => false,
        };
        require(
            !refinements.rich || has_rich_form,
            "only these can be rich: `inhabit`, `derive` and `annotate` exercises in F<: and Fω, and `infer` and `principal` exercises in `ml`, `hm` and the `rank2` systems",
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
            require(!matches!(kind, Unify | Countermodel), "a unifier or a model has no size")?;
            let (least, unit) = match kind {
                Reduce => (2, "links"),
                Derive => (4, "lines"),
                _ => (4, "nodes"),
            };
            require(
                *size.end() >= least,
                &format!("a solution of fewer than {least} {unit} is trivial"),
            )?;
        }
        if let Some(rank) = rank {
            require(
                Rank.systems().contains(&system) && !matches!(kind, Infer | Reduce | Subst),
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
