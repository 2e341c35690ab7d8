//! The reason for a subtyping verdict: `S <: T` when each path of `T*` is above a path of `S*`.

use super::{Ty, Types, View, distinct};
use crate::Budgeted;
use crate::intersection::Mode;
use crate::intersection::normal::written_conjuncts;
use crate::written::Type;

/// Why one type is below another, or is not. Without subtyping, read conjunct for path.
#[derive(Clone, Debug)]
pub enum Coverage {
    /// Every path of the supertype has a cover.
    Covered {
        /// The first paths, each with its cover.
        pairs: Vec<Cover>,
        /// Whether paths were left out.
        more: bool,
    },
    /// This path of the supertype has no cover.
    Uncovered(Type),
}

/// A path of the supertype, and a path of the subtype below it.
#[derive(Clone, Debug)]
pub struct Cover {
    /// The path of the supertype.
    pub path: Type,
    /// The path of the subtype.
    pub by: Type,
}

impl Types<'_> {
    pub(in crate::intersection) fn coverage(
        &mut self,
        sub: &Type,
        sup: &Type,
        limit: usize,
    ) -> Budgeted<Coverage> {
        let (lower, upper) = (self.intern(sub)?, self.intern(sup)?);
        if let Some(path) = self.uncovered(lower, upper)? {
            return Ok(Coverage::Uncovered(self.written(path)?));
        }
        let mut paths = Vec::new();
        if self.mode == Mode::Plain {
            let conjuncts = written_conjuncts(sup, self.budget)?.into_iter();
            let conjuncts =
                conjuncts.map(|part| self.intern(part)).collect::<Budgeted<Vec<_>>>()?;
            paths = self.all_written(&distinct(conjuncts))?;
        } else {
            self.visit_written_paths(sup, |_, path| {
                paths.push(path);
                Ok(paths.len() <= limit)
            })?;
        }
        let more = paths.len() > limit;
        let pairs = paths.into_iter().take(limit).map(|path| {
            let upper = self.intern(&path)?;
            let by = if self.mode == Mode::Plain { upper } else { self.cover(lower, upper)? };
            Ok(Cover { path, by: self.written(by)? })
        });
        Ok(Coverage::Covered { pairs: pairs.collect::<Budgeted<_>>()?, more })
    }

    /// A path of `sup` that is not above `sub`.
    fn uncovered(&mut self, sub: Ty, sup: Ty) -> Budgeted<Option<Ty>> {
        for &conjunct in self.conjuncts(sup).iter() {
            if self.subtype(sub, conjunct)? {
                continue;
            }
            let (from, to) = match self.view(conjunct) {
                View::Arrow(from, to) if self.mode.has_subtyping() => (from, to),
                View::Arrow(..) | View::Atom => return Ok(Some(conjunct)),
                View::Constructor => return self.uncovered_constructor(sub, conjunct).map(Some),
                View::Meet | View::Top => unreachable!("a conjunct that fails is neither"),
            };
            let arrows = self.applicable(sub, from, to)?;
            let results = self.results(&arrows)?.map_or_else(|| self.top(), Ok)?;
            let rest = self.budget.descend(|| self.uncovered(results, to))?;
            return rest.map(|rest| self.arrow(from, rest)).transpose();
        }
        Ok(None)
    }

    /// The same for a constructor, which is not above `sub`.
    fn uncovered_constructor(&mut self, sub: Ty, sup: Ty) -> Budgeted<Ty> {
        let matching = self.matching_constructors(sub, sup)?;
        for (place, &upper) in self.constructor_parts(sup).1.iter().enumerate() {
            let lower = self.arguments_at(&matching, place)?;
            if let Some(path) = self.budget.descend(|| self.uncovered(lower, upper))? {
                return self.with_argument(sup, Some((place, path)));
            }
        }
        self.with_argument(sup, None)
    }

    /// A path of `sub` below `path`, which is above `sub`.
    fn cover(&mut self, sub: Ty, path: Ty) -> Budgeted<Ty> {
        let budget = self.budget;
        let missing = || budget.report_internal_error("no path covers what subtyping accepted");
        let (from, to) = match self.view(path) {
            View::Arrow(from, to) => (from, to),
            View::Atom => return self.atom_below(sub, path)?.ok_or_else(missing),
            View::Constructor => return self.cover_constructor(sub, path)?.ok_or_else(missing),
            View::Meet | View::Top => unreachable!("a path is neither"),
        };
        for arrow in self.applicable(sub, from, to)? {
            if let Some((domain, result)) = self.as_arrow(arrow)
                && self.subtype(result, to)?
            {
                let rest = self.budget.descend(|| self.cover(result, to))?;
                return self.arrow(domain, rest);
            }
        }
        Err(missing())
    }

    fn cover_constructor(&mut self, sub: Ty, path: Ty) -> Budgeted<Option<Ty>> {
        let (_, arguments) = self.constructor_parts(path);
        let place = arguments.iter().position(|argument| self.is_path(*argument));
        for lower in self.matching_constructors(sub, path)? {
            let Some(place) = place else { return self.with_argument(lower, None).map(Some) };
            let (had, needed) = (self.constructor_parts(lower).1[place], arguments[place]);
            if self.subtype(had, needed)? {
                let inner = self.budget.descend(|| self.cover(had, needed))?;
                return self.with_argument(lower, Some((place, inner))).map(Some);
            }
        }
        Ok(None)
    }
}
