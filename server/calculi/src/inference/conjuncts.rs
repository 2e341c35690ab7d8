//! Drops the needless conjuncts of an inferred rank-2 typing, much as a conjunctive query is
//! minimised.
//!
//! Some conjuncts are needless if a substitution that leaves the rest of the typing alone puts each
//! of them above one that stays. The smaller typing is then an instance of the larger, so the term
//! has it, and it asks less, so it is no less general.
//!
//! ```text
//! \x. (\u v. u) x x  :  a & b -> a        b := a folds the conjunct b onto a, which leaves a -> a
//! ```

use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use super::store::{Store, Ty, TyKind};
use crate::Budgeted;

/// Finding them all is NP-hard, so the search has this many steps, and a few more for each conjunct.
const FOLDING_STEPS: u64 = 100_000;

/// `domains` without needless conjuncts, the smallest first. All types must be canonical.
pub(super) fn drop_needless_conjuncts(
    atoms: &Atoms,
    store: &Store,
    domains: &[Ty],
    result: Ty,
) -> Budgeted<Vec<Ty>> {
    let domains = domains.iter().map(|&domain| store.conjuncts(domain));
    let mut folder = ConjunctFolder {
        atoms,
        store,
        domains: domains.collect::<Budgeted<_>>()?,
        occurrences: FxHashMap::default(),
        images: FxHashMap::default(),
        trail: Vec::new(),
    };
    if folder.domains.iter().any(|conjuncts| conjuncts.len() > 1) {
        let conjuncts: usize = folder.domains.iter().map(Vec::len).sum();
        store.budget.attempt(FOLDING_STEPS + 40 * conjuncts as u64, || folder.fold_all(result))?;
    }
    let mut sizes: Vec<u64> = Vec::with_capacity(store.len());
    for ty in store.types() {
        // Only the sizes of canonical types are used, and their parts are older than they are.
        let size = |part: Ty| sizes.get(part.index()).copied().unwrap_or(1);
        sizes.push(match store.kind(ty) {
            TyKind::Arrow(from, to) => size(from).saturating_add(size(to)),
            TyKind::Variable | TyKind::Atom(_) | TyKind::Meet(..) => 1,
        });
    }
    let meet = |mut conjuncts: Vec<Ty>| {
        conjuncts.sort_by_key(|conjunct| sizes[conjunct.index()]);
        Ok(store.meet(&conjuncts)?.expect("a conjunct goes only where another stays"))
    };
    folder.domains.into_iter().map(meet).collect()
}

/// A domain's position, and one of its conjuncts.
type Conjunct = (usize, Ty);

struct ConjunctFolder<'a, 'b> {
    atoms: &'b Atoms<'a>,
    store: &'b Store<'a>,
    domains: Vec<Vec<Ty>>,
    /// The conjuncts in which each variable occurs.
    occurrences: FxHashMap<Ty, Vec<Conjunct>>,
    /// The substitution so far. A variable that must stay is its own image.
    images: FxHashMap<Ty, Ty>,
    /// The variables of `images`, in order, for backtracking.
    trail: Vec<Ty>,
}

impl ConjunctFolder<'_, '_> {
    fn fold_all(&mut self, result: Ty) -> Budgeted<()> {
        let numbered = self.domains.iter().enumerate();
        let entries: Vec<Conjunct> =
            numbered.flat_map(|(at, all)| all.iter().map(move |&one| (at, one))).collect();
        for &entry in &entries {
            for variable in self.store.variables(&[entry.1])? {
                self.occurrences.entry(variable).or_default().push(entry);
            }
        }
        self.fix_variables(result)?;
        let kept = self.trail.len();
        for entry in entries {
            let mut dropped = vec![entry];
            if self.is_present(entry)? && self.fold(&mut dropped, 0)? {
                for (domain, conjunct) in dropped {
                    self.domains[domain].retain(|&other| other != conjunct);
                }
            }
            self.undo(kept);
        }
        Ok(())
    }

    fn is_present(&self, (domain, conjunct): Conjunct) -> Budgeted<bool> {
        self.store.budget.spend(1 + self.domains[domain].len() / 64)?;
        Ok(self.domains[domain].contains(&conjunct))
    }

    /// Backtracking: extends the substitution so that each of `dropped` from `next` on is above a
    /// conjunct that stays. Any other conjunct that this changes must go too, and joins `dropped`.
    fn fold(&mut self, dropped: &mut Vec<Conjunct>, next: usize) -> Budgeted<bool> {
        let Some(&(domain, conjunct)) = dropped.get(next) else { return Ok(true) };
        let (before, known) = (self.trail.len(), dropped.len());
        for position in 0..self.domains[domain].len() {
            let other = self.domains[domain][position];
            self.store.budget.spend(1 + known / 16)?;
            if other != conjunct
                && self.fix_variables(other)?
                && self.match_above(other, conjunct)?
            {
                let moved = self.trail[before..].iter().filter(|&it| self.images[it] != *it);
                for &entry in moved.flat_map(|variable| &self.occurrences[variable]) {
                    if !dropped.contains(&entry) && self.is_present(entry)? {
                        dropped.push(entry);
                    }
                }
                if self.store.budget.descend(|| self.fold(dropped, next + 1))? {
                    return Ok(true);
                }
            }
            self.undo(before);
            dropped.truncate(known);
        }
        Ok(false)
    }

    /// Makes the substitution leave `ty` alone, and tells whether it can.
    fn fix_variables(&mut self, ty: Ty) -> Budgeted<bool> {
        Ok(self.store.variables(&[ty])?.into_iter().all(|variable| self.map(variable, variable)))
    }

    fn map(&mut self, variable: Ty, image: Ty) -> bool {
        let known = self.images.entry(variable).or_insert_with(|| {
            self.trail.push(variable);
            image
        });
        *known == image
    }

    /// Extends the substitution so that it takes `pattern` to a supertype of `ty`, if it can.
    fn match_above(&mut self, ty: Ty, pattern: Ty) -> Budgeted<bool> {
        let mut pending = vec![(ty, pattern, true)];
        while let Some((ty, pattern, is_covariant)) = pending.pop() {
            self.store.budget.spend(1)?;
            let fits = match (self.store.kind(ty), self.store.kind(pattern)) {
                (_, TyKind::Variable) => self.map(pattern, ty),
                (TyKind::Atom(a), TyKind::Atom(b)) if is_covariant => self.atoms.is_below(a, b)?,
                (TyKind::Atom(a), TyKind::Atom(b)) => self.atoms.is_below(b, a)?,
                (TyKind::Arrow(a, b), TyKind::Arrow(c, d)) => {
                    pending.extend([(a, c, !is_covariant), (b, d, is_covariant)]);
                    true
                }
                (_, TyKind::Atom(_) | TyKind::Arrow(..) | TyKind::Meet(..)) => false,
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn undo(&mut self, length: usize) {
        for variable in self.trail.drain(length..) {
            self.images.remove(&variable);
        }
    }
}
