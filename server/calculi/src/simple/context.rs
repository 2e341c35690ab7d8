//! What a question about a term is asked under.

use std::cell::OnceCell;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rules::System;
use super::{Scheme, SimpleKernel, Type};
use crate::{Budget, Budgeted, Name};

/// A system, the assumptions, and the budget of one question.
///
/// An assumption may be polymorphic in either system, and each use of it is then an instance. But
/// only in `hm` is there a proof of that.
pub struct Context<'a> {
    pub(super) system: System,
    pub(super) assumptions: &'a [(Name, Scheme)],
    definitions: &'a [(Name, Scheme)],
    pub(super) is_declared: &'a dyn Fn(&str) -> bool,
    pub(super) budget: &'a Budget,
    /// The position of each name among the assumptions and then the definitions.
    by_name: OnceCell<FxHashMap<Name, usize>>,
    assumed_atoms: OnceCell<FxHashSet<Name>>,
}

impl<'a> Context<'a> {
    /// A context whose assumptions have distinct names, and in which no atom is declared.
    pub fn new(system: System, assumptions: &'a [(Name, Scheme)], budget: &'a Budget) -> Self {
        let (by_name, assumed_atoms) = Default::default();
        let (definitions, is_declared) = (&[], &|_: &str| false);
        Self { system, assumptions, definitions, is_declared, budget, by_name, assumed_atoms }
    }

    /// The same context with names for some terms over the assumptions. They have their schemes, as
    /// assumptions do, but prove nothing new, so no search uses them.
    pub fn with_definitions(self, definitions: &'a [(Name, Scheme)]) -> Self {
        Self { definitions, by_name: OnceCell::new(), assumed_atoms: OnceCell::new(), ..self }
    }

    /// The same context with some names of types declared. Like the atoms of the assumptions they are
    /// constants: never generalised, and never the name of a type variable.
    pub fn with_declared(self, is_declared: &'a dyn Fn(&str) -> bool) -> Self {
        Self { is_declared, ..self }
    }

    /// A kernel for this context's system and assumptions.
    pub fn kernel(&self) -> SimpleKernel<'a> {
        SimpleKernel::new(self.system, self.assumptions, self.is_declared, self.budget)
    }

    /// The same context with other assumptions.
    pub(super) fn assuming<'b>(&self, assumptions: &'b [(Name, Scheme)]) -> Context<'b>
    where
        'a: 'b,
    {
        Context::new(self.system, assumptions, self.budget).with_declared(self.is_declared)
    }

    /// The assumptions, and then the definitions.
    pub(super) fn named(&self) -> impl Iterator<Item = &'a (Name, Scheme)> + use<'a> {
        self.assumptions.iter().chain(self.definitions)
    }

    pub(super) fn assumed(&self, name: &Name) -> Option<&'a Scheme> {
        let index = || self.named().map(|(name, _)| name.clone()).zip(0..).collect();
        self.named().nth(*self.by_name.get_or_init(index).get(name)?).map(|(_, scheme)| scheme)
    }

    /// The test of whether a name is declared, or is an atom of some assumption.
    pub(super) fn constants(&self) -> Budgeted<impl Fn(&str) -> bool + '_> {
        let assumed = match self.assumed_atoms.get() {
            Some(known) => known,
            None => {
                let types = self.named().map(|(_, scheme)| &scheme.body);
                let atoms = Type::atoms(types, self.budget)?;
                self.assumed_atoms.get_or_init(|| atoms.into_iter().collect())
            }
        };
        Ok(|name: &str| assumed.contains(name) || (self.is_declared)(name))
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Context").field("system", &self.system).finish_non_exhaustive()
    }
}
