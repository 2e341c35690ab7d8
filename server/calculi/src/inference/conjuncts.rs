//! Drops the needless conjuncts of an inferred rank-2 typing.
//!
//! Some conjuncts are needless if a substitution that leaves the rest of the typing alone puts each
//! of them above one that stays. The smaller typing is then an instance of the larger, so the term
//! has it, and it asks less, so it is no less general.

use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use super::store::{Node, Store, Ty};
use crate::Budgeted;

/// Finding them all is NP-hard, so the search has this many steps, and a few more for each conjunct.
const ALLOWANCE: u64 = 100_000;

/// `domains` without needless conjuncts, the smallest first. All types must be canonical.
pub(super) fn tidy(atoms: &Atoms, store: &Store, domains: &[Ty], result: Ty) -> Budgeted<Vec<Ty>> {
    let domains = domains.iter().map(|&domain| store.conjuncts(domain));
    let mut folder = Folder {
        atoms,
        store,
        domains: domains.collect::<Budgeted<_>>()?,
        holders: FxHashMap::default(),
        images: FxHashMap::default(),
        trail: Vec::new(),
    };
    if folder.domains.iter().any(|conjuncts| conjuncts.len() > 1) {
        let conjuncts: usize = folder.domains.iter().map(Vec::len).sum();
        store.budget.attempt(ALLOWANCE + 40 * conjuncts as u64, || folder.fold_all(result))?;
    }
    let mut sizes: Vec<u64> = Vec::with_capacity(store.len());
    for ty in store.types() {
        // Only the sizes of canonical types are used, and their parts are older than they are.
        let size = |part: Ty| sizes.get(part.index()).copied().unwrap_or(1);
        sizes.push(match store.node(ty) {
            Node::Arrow(from, to) => size(from).saturating_add(size(to)),
            _ => 1,
        });
    }
    let meet = |mut conjuncts: Vec<Ty>| {
        conjuncts.sort_by_key(|conjunct| sizes[conjunct.index()]);
        Ok(store.meet(&conjuncts)?.expect("a conjunct goes only where another stays"))
    };
    folder.domains.into_iter().map(meet).collect()
}

/// A domain's position, and one of its conjuncts.
type Place = (usize, Ty);

struct Folder<'a, 'b> {
    atoms: &'b Atoms<'a>,
    store: &'b Store<'a>,
    domains: Vec<Vec<Ty>>,
    /// The conjuncts in which each variable occurs.
    holders: FxHashMap<Ty, Vec<Place>>,
    /// The substitution so far. A variable that must stay is its own image.
    images: FxHashMap<Ty, Ty>,
    trail: Vec<Ty>,
}

impl Folder<'_, '_> {
    fn fold_all(&mut self, result: Ty) -> Budgeted<()> {
        let numbered = self.domains.iter().enumerate();
        let places: Vec<Place> =
            numbered.flat_map(|(at, all)| all.iter().map(move |&one| (at, one))).collect();
        for &place in &places {
            for variable in self.store.variables(&[place.1])? {
                self.holders.entry(variable).or_default().push(place);
            }
        }
        self.keep(result)?;
        let kept = self.trail.len();
        for place in places {
            let mut dropped = vec![place];
            if self.holds(place)? && self.fold(&mut dropped, 0)? {
                for (domain, conjunct) in dropped {
                    self.domains[domain].retain(|&other| other != conjunct);
                }
            }
            self.undo(kept);
        }
        Ok(())
    }

    fn holds(&self, (domain, conjunct): Place) -> Budgeted<bool> {
        self.store.budget.spend(1 + self.domains[domain].len() / 64)?;
        Ok(self.domains[domain].contains(&conjunct))
    }

    /// Extends the substitution to drop the conjuncts from `next` on, and all that it then changes.
    fn fold(&mut self, dropped: &mut Vec<Place>, next: usize) -> Budgeted<bool> {
        let Some(&(domain, conjunct)) = dropped.get(next) else { return Ok(true) };
        let (before, known) = (self.trail.len(), dropped.len());
        for position in 0..self.domains[domain].len() {
            let other = self.domains[domain][position];
            self.store.budget.spend(1 + known / 16)?;
            if other != conjunct && self.keep(other)? && self.put_below(other, conjunct)? {
                let moved = self.trail[before..].iter().filter(|&it| self.images[it] != *it);
                for &place in moved.flat_map(|variable| &self.holders[variable]) {
                    if !dropped.contains(&place) && self.holds(place)? {
                        dropped.push(place);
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

    fn keep(&mut self, ty: Ty) -> Budgeted<bool> {
        Ok(self.store.variables(&[ty])?.into_iter().all(|variable| self.map(variable, variable)))
    }

    fn map(&mut self, variable: Ty, image: Ty) -> bool {
        let known = self.images.entry(variable).or_insert_with(|| {
            self.trail.push(variable);
            image
        });
        *known == image
    }

    /// Substitutes in `pattern` so that `ty` is below it.
    fn put_below(&mut self, ty: Ty, pattern: Ty) -> Budgeted<bool> {
        let mut pending = vec![(ty, pattern, true)];
        while let Some((ty, pattern, is_covariant)) = pending.pop() {
            self.store.budget.spend(1)?;
            let fits = match (self.store.node(ty), self.store.node(pattern)) {
                (_, Node::Variable) => self.map(pattern, ty),
                (Node::Atom(a), Node::Atom(b)) if is_covariant => self.atoms.is_below(a, b)?,
                (Node::Atom(a), Node::Atom(b)) => self.atoms.is_below(b, a)?,
                (Node::Arrow(a, b), Node::Arrow(c, d)) => {
                    pending.extend([(a, c, !is_covariant), (b, d, is_covariant)]);
                    true
                }
                _ => false,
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
