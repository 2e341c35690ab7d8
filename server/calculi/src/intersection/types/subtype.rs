//! `S <: T`, decided on shared nodes and without normal forms:
//!
//! ```text
//! S <: T            when T is trivial
//! S <: T1 & T2      when S <: T1 and S <: T2
//! S <: a            when a conjunct of S is an atom at or below a
//! S <: A -> B       when the results D of the conjuncts C -> D of S with A <: C, intersected, are below B
//! S <: D T1 … Tn    when S has conjuncts C S1 … Sn with C at or below D, and for each i their Si,
//!                   intersected, are below Ti
//! ```
//!
//! Without subtyping, `S <: T` when each conjunct of `T` is one of `S`.

use super::{MEMO_BYTES, MEMO_STEPS, Ty, Types, View};
use crate::Budgeted;
use crate::base::budget::all;
use crate::intersection::Mode;
#[cfg(test)]
use crate::intersection::planted::PlantedFault;

impl Types<'_> {
    #[inline]
    pub(in crate::intersection) fn subtype(&mut self, sub: Ty, sup: Ty) -> Budgeted<bool> {
        if sub == sup || self.is_trivial(sup) {
            return Ok(true);
        }
        if self.view(sup) == View::Atom {
            return Ok(self.atom_below(sub, sup)?.is_some());
        }
        if self.mode == Mode::Plain {
            return self.includes(sub, sup);
        }
        if let Some(&known) = self.subtypes.get(&(sub, sup)) {
            return Ok(known);
        }
        let holds = self.budget.descend(|| self.compare(sub, sup))?;
        self.memory.charge(MEMO_STEPS, MEMO_BYTES)?;
        self.subtypes.insert((sub, sup), holds);
        Ok(holds)
    }

    /// Whether each conjunct of `part` is one of `whole`.
    pub(in crate::intersection) fn includes(&self, whole: Ty, part: Ty) -> Budgeted<bool> {
        let (whole, part) = (self.conjuncts(whole), self.conjuncts(part));
        self.budget.spend(part.len())?;
        Ok(part.iter().all(|conjunct| whole.has(*conjunct)))
    }

    /// Whether a λ whose variable is `declared` can have an arrow type from `domain`.
    pub(in crate::intersection) fn takes(&mut self, declared: Ty, domain: Ty) -> Budgeted<bool> {
        match self.mode {
            Mode::Subtyping | Mode::Bcd => self.subtype(domain, declared),
            Mode::Plain => Ok(domain == declared),
        }
    }

    /// One arm for each rule.
    fn compare(&mut self, sub: Ty, sup: Ty) -> Budgeted<bool> {
        match self.view(sup) {
            View::Top => Ok(true),
            View::Meet => {
                for &conjunct in self.conjuncts(sup).iter() {
                    self.budget.spend(1)?;
                    if !self.subtype(sub, conjunct)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            View::Atom => Ok(self.atom_below(sub, sup)?.is_some()),
            View::Arrow(..) if self.conjuncts(sub).has(sup) => Ok(true),
            View::Arrow(from, to) => {
                let arrows = self.applicable(sub, from, to)?;
                match self.results(&arrows)? {
                    Some(results) => self.subtype(results, to),
                    None => Ok(false),
                }
            }
            View::Constructor => {
                let matching = self.matching_constructors(sub, sup)?;
                let places = self.constructor_parts(sup).1;
                let is_below = |(place, &upper): (usize, &Ty)| {
                    let lower = self.arguments_at(&matching, place)?;
                    self.subtype(lower, upper)
                };
                Ok(!matching.is_empty() && all(places.iter().enumerate(), is_below)?)
            }
        }
    }

    /// A conjunct of `sub` at or below `atom`.
    pub(in crate::intersection) fn atom_below(
        &mut self,
        sub: Ty,
        atom: Ty,
    ) -> Budgeted<Option<Ty>> {
        let conjuncts = self.conjuncts(sub);
        if conjuncts.has(atom) {
            return Ok(Some(atom));
        }
        let below = self.below(atom)?;
        let (few, many) =
            if below.len() < conjuncts.len() { (below, conjuncts) } else { (conjuncts, below) };
        self.budget.spend(few.len() / 2)?;
        Ok(few.iter().copied().find(|lower| many.has(*lower)))
    }

    /// The arrows of `sub` that take `argument`, but for some that cannot help to reach `target`.
    pub(in crate::intersection) fn applicable(
        &mut self,
        sub: Ty,
        argument: Ty,
        target: Ty,
    ) -> Budgeted<Vec<Ty>> {
        let mut arrows = Vec::new();
        for &conjunct in self.candidates_for(sub, target)?.iter() {
            self.budget.spend(1)?;
            let takes_it = match self.view(conjunct) {
                #[cfg(test)]
                View::Arrow(from, _) if PlantedFault::InvariantDomains.is_on() => argument == from,
                #[cfg(test)]
                View::Arrow(..) if PlantedFault::UncheckedDomains.is_on() => true,
                View::Arrow(from, _) => self.subtype(argument, from)?,
                View::Atom | View::Meet | View::Top | View::Constructor => false,
            };
            arrows.extend(takes_it.then_some(conjunct));
        }
        Ok(arrows)
    }

    /// The intersection of the results of the arrows among `types`, if there are any.
    pub(in crate::intersection) fn results(&mut self, types: &[Ty]) -> Budgeted<Option<Ty>> {
        let results: Vec<Ty> = types.iter().filter_map(|ty| Some(self.as_arrow(*ty)?.1)).collect();
        match results[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            _ => self.meet(&results).map(Some),
        }
    }
}
