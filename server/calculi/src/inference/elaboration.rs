//! A checked term with a type at every subterm, from which hovers and derivations are read.

use rustc_hash::FxHashMap;

use super::Scheme;
use crate::lambda::{Form, Term};
use crate::written::Type;
use crate::{Mark, Name};

/// The evidence that a term has a typing.
#[derive(Debug)]
pub struct Elaboration {
    /// The typings of its subterms, each after its parts, so that the whole term is last.
    pub typings: Vec<Typed>,
    /// The constraints on the variables of the whole term's type.
    pub given: Vec<(Type, Type)>,
}

/// One typing of one subterm. In the rank-2 systems an argument may have several.
#[derive(Debug)]
pub struct Typed {
    /// The subterm. In the rank-2 systems a `let` has become a redex.
    pub term: Term,
    /// Its mark, or else the nearest around it.
    pub mark: Option<Mark>,
    /// The type that its place asks of it.
    pub needed: Type,
    /// A type that it has, and that is below `needed`.
    pub own: Type,
    /// The scheme of the variable that it binds.
    pub binds: Option<Scheme>,
    /// The positions of the typings of its parts, from left to right.
    pub parts: Vec<usize>,
}

impl Typed {
    /// The variable that this binds, if the part at `position` is its scope.
    fn binder_over(&self, position: usize) -> Option<(&Name, &Scheme)> {
        let (Form::Lambda(name, _) | Form::Let(name, ..)) = self.term.form() else { return None };
        Some((name, self.binds.as_ref().filter(|_| self.parts.last() == Some(&position))?))
    }

    /// The constraints of this `let`'s scheme, if the part at `position` is its value.
    fn given_to(&self, position: usize) -> &[(Type, Type)] {
        let scheme = self.binds.as_ref().filter(|_| self.parts.last() != Some(&position));
        scheme.map_or(&[], |scheme| &scheme.constraints)
    }
}

impl Elaboration {
    /// The ancestors of the typing at `position`, outermost first, each with the position of its
    /// part on the way there.
    fn around(&self, position: usize) -> impl Iterator<Item = (&Typed, usize)> {
        let enter = move |whole: usize| {
            let typed = &self.typings[whole];
            Some((typed, *typed.parts.iter().find(|&&part| part >= position)?))
        };
        std::iter::successors(enter(self.typings.len() - 1), move |&(_, part)| enter(part))
    }

    /// The variables that are visible at the typing at `position`, outermost first.
    pub fn scope(&self, position: usize) -> Vec<(&Name, &Scheme)> {
        let scope: Vec<_> =
            self.around(position).filter_map(|(it, part)| it.binder_over(part)).collect();
        let nearest: FxHashMap<&Name, usize> = scope.iter().map(|entry| entry.0).zip(0..).collect();
        let visible = scope.into_iter().enumerate().filter(|(at, entry)| nearest[entry.0] == *at);
        visible.map(|(_, entry)| entry).collect()
    }

    /// The constraints under which the typing at `position` holds.
    pub fn given_at(&self, position: usize) -> impl Iterator<Item = &(Type, Type)> {
        self.given.iter().chain(self.around(position).flat_map(|(it, part)| it.given_to(part)))
    }
}
