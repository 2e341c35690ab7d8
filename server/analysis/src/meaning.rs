//! What a declaration means to the items that name it.

use std::fmt;
use std::sync::Arc;

use itype_calculi::Name;
use itype_calculi::explicit::{Declared, Global};
use itype_calculi::inference::Scheme;
use itype_calculi::lambda::Term;
use itype_calculi::simple;
use itype_calculi::written::Type;
use rustc_hash::FxHashMap;

/// The meaning of one declaration, for all the names that it gives. It is immutable and belongs to
/// no question, so threads and caches can share it.
pub(crate) enum Meaning {
    /// An `atom` that is only a name. Its place in the order of atoms is part of the scope.
    Atom,
    /// An alias of a type without quantifiers: its body.
    Alias(Type),
    /// An alias of an ML scheme. Its own parameters are numbered before the scheme's variables.
    SchemeAlias(Scheme),
    /// An assumption of the intersection systems.
    Assumption(Type),
    /// An assumption of the inference systems, where a mere type is a scheme with no variables.
    SchemeAssumption(Scheme),
    /// A `def` of an untyped term.
    Def {
        /// The term, with the `def`s in it unfolded.
        term: Term,
        /// What its uses are typed by in `ml`; without one they stand for the term. Elsewhere they
        /// always do, and this is the written type, if the term has it.
        scheme: Option<Scheme>,
    },
    /// An alias in `simple` or `hm`. Its own parameters are numbered before the scheme's variables.
    SimpleAlias(simple::Scheme),
    /// An assumption in `simple` or `hm`.
    SimpleAssumption(simple::Scheme),
    /// A `def` in `simple` or `hm`.
    SimpleDef {
        /// The term, with the `def`s in it unfolded.
        term: Term,
        /// What its uses are typed by. Without one they stand for the term.
        scheme: Option<simple::Scheme>,
    },
    /// The type variables that an `atom` declares in an explicitly typed system.
    TypeVariables(FxHashMap<Name, Declared>),
    /// An alias in an explicitly typed system.
    ExplicitAlias(Declared),
    /// The variables that an `assume` or a `def` declares in an explicitly typed system.
    Globals(FxHashMap<Name, Arc<Global>>),
}

impl Meaning {
    pub(crate) fn as_alias(&self) -> Option<&Type> {
        if let Self::Alias(body) = self { Some(body) } else { None }
    }

    pub(crate) fn as_assumption(&self) -> Option<&Type> {
        if let Self::Assumption(ty) = self { Some(ty) } else { None }
    }

    pub(crate) fn as_scheme_assumption(&self) -> Option<&Scheme> {
        if let Self::SchemeAssumption(scheme) = self { Some(scheme) } else { None }
    }

    /// The type of an assumption, unless it is polymorphic.
    pub(crate) fn as_monotype(&self) -> Option<&Type> {
        self.as_assumption().or_else(|| self.as_scheme_assumption()?.as_type())
    }

    pub(crate) fn as_def(&self) -> Option<&Term> {
        match self {
            Self::Def { term, .. } | Self::SimpleDef { term, .. } => Some(term),
            _ => None,
        }
    }

    pub(crate) fn as_simple_assumption(&self) -> Option<&simple::Scheme> {
        if let Self::SimpleAssumption(scheme) = self { Some(scheme) } else { None }
    }

    pub(crate) fn global(&self, name: &Name) -> Option<&Arc<Global>> {
        if let Self::Globals(globals) = self { globals.get(name) } else { None }
    }
}

/// The contents are left out: they are shared graphs, whose trees can be exponentially large.
impl fmt::Debug for Meaning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Meaning").finish_non_exhaustive()
    }
}
