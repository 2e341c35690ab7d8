//! What the names of an item mean to the calculus, and the two questions that it is asked about a term.

use std::cell::OnceCell;
use std::sync::Arc;

use itype_calculi::lambda::Term;
use itype_calculi::simple::{Context, Scheme, System, TypeError, Typing};
use itype_calculi::{Budgeted, Name};
use itype_syntax::ast;
use rustc_hash::FxHashSet;

use super::errors::Fault;
use super::lower;
use crate::Namespace;
use crate::language::is_usual_base_type;
use crate::system::{ItemCtx, Meaning, SystemResult};
use crate::systems::inhabitation::optional;
use crate::systems::lower::{Marked, term as lower_term};

/// One item, under the rules of one of the two systems.
pub(super) struct SimpleCtx<'a> {
    pub cx: &'a ItemCtx<'a>,
    pub system: System,
    assumed_atoms: OnceCell<Arc<FxHashSet<Name>>>,
}

impl<'a> SimpleCtx<'a> {
    pub(super) fn new(cx: &'a ItemCtx<'a>, system: System) -> Self {
        Self { cx, system, assumed_atoms: OnceCell::new() }
    }

    /// Whether the name of a type is declared, is that of a base type, or is an atom of an assumption.
    pub(super) fn is_constant(&self, name: &str) -> bool {
        self.cx.is_taken(Namespace::Type, name)
            || is_usual_base_type(name)
            || self.assumed_atoms.get_or_init(|| self.cx.assumed_simple_atoms()).contains(name)
    }

    pub(super) fn unfolded(&self, name: &Name) -> Option<Term> {
        self.cx.meaning(Namespace::Term, name)?.as_def().cloned()
    }

    /// What the uses of an assumption or a `def` are typed by.
    pub(super) fn scheme(&self, name: &Name) -> Option<&'a Scheme> {
        match self.cx.meaning(Namespace::Term, name)? {
            Meaning::SimpleDef { scheme, .. } => scheme.as_ref(),
            meaning => meaning.as_simple_assumption(),
        }
    }

    /// The term to be typed. A `def` stays a name if it has a scheme.
    pub(super) fn marked(&self, term: &ast::Term) -> SystemResult<Marked> {
        Marked::new(self.cx, term, &|name| {
            self.unfolded(name).filter(|_| self.scheme(name).is_none())
        })
    }

    /// The term of a `def` that a derivation must unfold. In `simple` no rule can use a scheme.
    pub(super) fn abbreviation(&self, name: &Name) -> Option<Term> {
        self.unfolded(name).filter(|_| self.system == System::Simple || self.scheme(name).is_none())
    }

    /// The names in `term` that have a scheme.
    pub(super) fn named_in(&self, term: &Term) -> Budgeted<Vec<(Name, Scheme)>> {
        let names = term.free_variables(self.cx.budget)?.into_iter();
        Ok(names.filter_map(|(name, _)| Some((name.clone(), self.scheme(name)?.clone()))).collect())
    }

    pub(super) fn under<T>(
        &self,
        assumptions: &[(Name, Scheme)],
        ask: impl FnOnce(&Context<'_>) -> T,
    ) -> T {
        let is_constant = |name: &str| self.is_constant(name);
        ask(&Context::new(self.system, assumptions, self.cx.budget).with_declared(&is_constant))
    }

    /// Asks a question about `term`, under the names that it uses.
    pub(super) fn about<T>(
        &self,
        term: &Term,
        ask: impl FnOnce(&Context<'_>, &Term) -> Budgeted<T>,
    ) -> Budgeted<T> {
        self.under(&self.named_in(term)?, |context| ask(context, term))
    }

    /// Asks a question about the holes of `term`, under all the assumptions.
    pub(super) fn about_holes<T>(
        &self,
        term: &Term,
        ask: impl FnOnce(&Context<'_>, &Term) -> Budgeted<T>,
    ) -> Budgeted<T> {
        let (assumptions, mut defs) = (self.cx.assumed_simple_schemes(), self.named_in(term)?);
        defs.retain(|(name, _)| self.unfolded(name).is_some());
        let is_constant = |name: &str| self.is_constant(name);
        let context = Context::new(self.system, &assumptions, self.cx.budget);
        ask(&context.with_declared(&is_constant).with_definitions(&defs), term)
    }

    pub(super) fn infer(&self, term: &ast::Term) -> SystemResult<Result<Typing, Fault>> {
        let marked = self.marked(term)?;
        let inferred = self.about(&marked.term, |it, term| it.infer(term))?;
        Ok(inferred.map_err(|error| {
            let typing = self.in_hm(&marked.term, |it, term| Ok(it.infer(term)?.ok()));
            let note = typing.map(|it| format!("`system hm` gives it the type `{it}`"));
            self.fault(&marked, error).with_clashing_equations(self, &marked).polymorphic(note)
        }))
    }

    pub(super) fn check(
        &self,
        term: &ast::Term,
        typing: &Typing,
    ) -> SystemResult<Result<(), Fault>> {
        let marked = self.marked(term)?;
        let checked = self.about(&marked.term, |it, term| it.check(term, typing))?;
        Ok(checked.map_err(|error| self.mismatch(&marked, typing, error)))
    }

    /// The words for why `marked` does not have `typing`.
    pub(super) fn mismatch(&self, marked: &Marked, typing: &Typing, error: TypeError) -> Fault {
        let accepted = self.in_hm(&marked.term, |it, term| Ok(it.check(term, typing)?.ok()));
        self.fault(marked, error).polymorphic(accepted.map(|()| "`system hm` accepts it".into()))
    }

    /// What `hm` says, if this is `simple` and that is cheap.
    fn in_hm<T>(
        &self,
        term: &Term,
        ask: impl FnOnce(&Context<'_>, &Term) -> Budgeted<Option<T>>,
    ) -> Option<T> {
        let hm =
            (self.system == System::Simple).then(|| Self::new(self.cx, System::HindleyMilner))?;
        optional(self.cx, || hm.about(term, ask))?
    }

    /// In `hm` a `def` has its written scheme, or else its principal one. In `simple` it is an
    /// abbreviation, whose uses have just the instances of its principal type. One that fails is a
    /// sound abbreviation in both, since each use is then checked again.
    pub(super) fn def(&self, term: &ast::Term, ty: Option<&ast::Type>) -> SystemResult<Meaning> {
        let (cx, is_hm) = (self.cx, self.system == System::HindleyMilner);
        let mut written = ty.map(|ty| lower::readable(cx, &lower::scheme(cx, ty)?)).transpose()?;
        if let Some(scheme) = &written
            && let Err(fault) = self.check(term, &scheme.clone().into())?
        {
            cx.report(fault.diagnostic());
            written = None;
        }
        let scheme = if is_hm && ty.is_some() {
            written
        } else {
            let marked = self.marked(term)?;
            let inferred = self.about(&marked.term, |it, term| it.infer_definition(term))?;
            match inferred {
                // Without a mismatch it has combinators, and is for reduction only.
                Err(error) if is_hm && error.mismatch.is_some() => {
                    let fault = self.fault(&marked, error).with_clashing_equations(self, &marked);
                    cx.report(fault.diagnostic());
                    None
                }
                inferred => inferred.ok(),
            }
        };
        Ok(Meaning::SimpleDef { term: lower_term(cx, term, &|name| self.unfolded(name))?, scheme })
    }
}
