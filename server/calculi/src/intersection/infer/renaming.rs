//! The names of the atoms in a typing.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use super::OpenTyping;
use super::demands::Found;
use crate::intersection::Context;
use crate::intersection::types::{Set, Ty, Types, View};
use crate::lambda::Term;
use crate::written::{Shape, Type};
use crate::{Budgeted, Name};

impl Context<'_> {
    /// The typing with `a`, `b` and so on for its new atoms, from left to right.
    pub(super) fn with_atoms_named(
        &mut self,
        Found { free, ty, new_atoms }: Found,
        term: &Term,
        is_taken: &dyn Fn(&str) -> bool,
    ) -> Budgeted<OpenTyping> {
        let annotations = term.written_annotations(self.budget())?.into_iter().map(|(_, ty)| ty);
        let mut pending: Vec<&Type> =
            annotations.chain(self.assumptions.iter().map(|it| &it.1)).collect();
        let (mut in_use, mut seen) = (FxHashSet::default(), FxHashSet::default());
        while let Some(ty) = pending.pop() {
            self.budget().spend(2)?;
            if let Shape::Atom(name) | Shape::Parameter(_, name) = ty.shape() {
                in_use.insert(name);
            }
            if seen.insert(ty.identity()) {
                pending.extend(ty.parts());
            }
        }
        let numbered =
            (1..).flat_map(|it| ('a'..='z').map(move |letter| format_smolstr!("{letter}{it}")));
        let names = ('a'..='z').map(|letter| format_smolstr!("{letter}")).chain(numbered);
        let mut namer = Namer {
            types: &mut self.types,
            new_atoms: new_atoms.into_iter().collect(),
            names: &mut names.filter(|name| !in_use.contains(name) && !is_taken(name)),
            done: FxHashMap::default(),
        };
        let free = free.into_iter().map(|(name, ty)| Ok((name, namer.write(ty)?)));
        Ok(OpenTyping { free: free.collect::<Budgeted<_>>()?, ty: namer.write(ty)? })
    }

    /// Whether `other` is `typing` but for the order of conjuncts and of variables, and a renaming of
    /// its atoms to some that are not `is_constant`.
    pub fn is_renaming(
        &mut self,
        typing: &OpenTyping,
        other: &OpenTyping,
        is_constant: &dyn Fn(&str) -> bool,
    ) -> Budgeted<bool> {
        // To give a variable `Top` is to leave it out.
        let theirs = other.free.iter().filter(|(_, ty)| !ty.is_top());
        let theirs: FxHashMap<&Name, &Type> = theirs.map(|(name, ty)| (name, ty)).collect();
        let free = typing.free.iter().map(|(name, ty)| Some((ty, *theirs.get(name)?)));
        let pairs = free.chain([Some((&typing.ty, &other.ty))]).collect::<Option<Vec<_>>>();
        let Some(pairs) = pairs.filter(|_| theirs.len() == typing.free.len()) else {
            return Ok(false);
        };
        let mut matching = Matching::default();
        for (this, that) in pairs {
            matching.pending.push((self.types.intern(this)?, self.types.intern(that)?));
        }
        // A computed answer that is pasted back needs no matching, which is quadratic.
        let is_same = matching.pending.iter().all(|(this, that)| this == that);
        Ok(is_same || matching.succeeds(&mut self.types, is_constant)?)
    }
}

struct Namer<'n, 'a> {
    types: &'n mut Types<'a>,
    new_atoms: FxHashSet<Ty>,
    names: &'n mut dyn Iterator<Item = Name>,
    done: FxHashMap<Ty, Type>,
}

impl Namer<'_, '_> {
    fn write(&mut self, ty: Ty) -> Budgeted<Type> {
        if let Some(known) = self.done.get(&ty) {
            return Ok(known.clone());
        }
        self.types.memory.charge(4, 160)?;
        let budget = self.types.budget;
        let written = budget.descend(|| match self.types.view(ty) {
            View::Atom if self.new_atoms.contains(&ty) => {
                Ok(Type::atom(self.names.next().expect("the names never end")))
            }
            View::Atom | View::Top | View::Constructor => self.types.written(ty),
            View::Arrow(from, to) => Ok(Type::arrow(self.write(from)?, self.write(to)?)),
            View::Meet => {
                let conjuncts = self.types.conjuncts(ty);
                conjuncts.iter().map(|&it| self.write(it)).collect::<Budgeted<_>>().map(Type::meet)
            }
        })?;
        self.done.insert(ty, written.clone());
        Ok(written)
    }
}

/// A bijection of atoms in the making. Intersections wait until nothing else is left, since only
/// they need a choice.
#[derive(Clone, Default)]
struct Matching {
    pending: Vec<(Ty, Ty)>,
    intersections: Vec<(Vec<Ty>, Vec<Ty>)>,
    images: FxHashMap<Ty, Ty>,
    used: FxHashSet<Ty>,
}

impl Matching {
    fn succeeds(
        mut self,
        types: &mut Types<'_>,
        is_constant: &dyn Fn(&str) -> bool,
    ) -> Budgeted<bool> {
        let budget = types.budget;
        while let Some((this, that)) = self.pending.pop() {
            budget.spend(2)?;
            match (types.view(this), types.view(that)) {
                (View::Atom, View::Atom) => {
                    let is_variable = matches!(types.written(that)?.shape(), Shape::Atom(name) if !is_constant(name));
                    let fits = match self.images.insert(this, that) {
                        Some(earlier) => earlier == that,
                        None => is_variable && self.used.insert(that),
                    };
                    if !fits {
                        return Ok(false);
                    }
                }
                (View::Arrow(a, b), View::Arrow(c, d)) => self.pending.extend([(a, c), (b, d)]),
                (View::Meet, View::Meet) => {
                    let [these, those]: [Set; 2] = [this, that].map(|it| types.conjuncts(it));
                    if these.len() != those.len() {
                        return Ok(false);
                    }
                    self.intersections.push((these.to_vec(), those.to_vec()));
                }
                (View::Top, View::Top) => {}
                // A principal typing has no constructor.
                (View::Atom | View::Arrow(..) | View::Meet | View::Top | View::Constructor, _) => {
                    return Ok(false);
                }
            }
        }
        let Some((mut these, those)) = self.intersections.pop() else { return Ok(true) };
        // The last conjunct is the outermost use, which shares an atom with what is already matched.
        let Some(this) = these.pop() else {
            return budget.descend(|| self.succeeds(types, is_constant));
        };
        let memory = crate::MemoryReservation::new(budget);
        let waiting: usize = self.intersections.iter().map(|(it, _)| 6 + it.len()).sum();
        let size = self.images.len() + waiting + those.len();
        memory.charge(0, 32 * size)?;
        for position in (0..those.len()).rev() {
            budget.spend(4 + size / 8)?;
            let (mut tried, mut others) = (self.clone(), those.clone());
            tried.pending.push((this, others.remove(position)));
            tried.intersections.push((these.clone(), others));
            if budget.descend(|| tried.succeeds(types, is_constant))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
