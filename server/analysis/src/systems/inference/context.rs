//! What the names of an item mean to the calculus, and the two questions that it is asked.

use itype_calculi::inference::{Context, Scheme, System as Rules, Typing};
use itype_calculi::lambda::Term;
use itype_calculi::written::Type;
use itype_calculi::{Budgeted, Name};
use itype_syntax::ast::{self, Part, TypeForm};
use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::Clash;
use crate::Namespace;
use crate::item::annotations;
use crate::language::is_usual_base_type;
use crate::system::{ItemCtx, Meaning, SystemResult};
use crate::systems::lower::{self, Marked};
use crate::systems::{inhabitation, known_types};

/// One item, under the rules of one system.
#[derive(Clone, Copy)]
pub(super) struct InferCtx<'a> {
    pub cx: &'a ItemCtx<'a>,
    pub rules: Rules,
    /// In `ml`, the schemes of a term's free variables. They hide assumptions.
    pub free: &'a [(Name, Scheme)],
}

impl<'a> InferCtx<'a> {
    pub(super) fn new(cx: &'a ItemCtx<'a>, rules: Rules) -> Self {
        Self { cx, rules, free: &[] }
    }

    pub(super) fn unfolded(&self, name: &Name) -> Option<Term> {
        self.cx.meaning(Namespace::Term, name)?.as_def().cloned()
    }

    /// The term of a `def` whose uses are typed by unfolding them.
    pub(super) fn abbreviation(&self, name: &Name) -> Option<Term> {
        self.unfolded(name).filter(|_| self.scheme(name).is_none())
    }

    pub(super) fn scheme(&self, name: &Name) -> Option<&'a Scheme> {
        match self.cx.meaning(Namespace::Term, name)? {
            Meaning::Def { scheme, .. } if self.rules == Rules::Ml => scheme.as_ref(),
            meaning => meaning.as_scheme_assumption(),
        }
    }

    pub(super) fn marked(&self, term: &ast::Term) -> SystemResult<Marked> {
        Marked::new(self.cx, term, &|name| self.abbreviation(name))
    }

    /// The names in `term` that have a scheme.
    pub(super) fn named_in(&self, term: &Term) -> Budgeted<Vec<(Name, Scheme)>> {
        let names = term.free_variables(self.cx.budget)?.into_iter();
        let free: FxHashMap<&Name, &Scheme> =
            self.free.iter().map(|(name, it)| (name, it)).collect();
        let scheme = |name| free.get(name).copied().or_else(|| self.scheme(name));
        Ok(names.filter_map(|(name, _)| Some((name.clone(), scheme(name)?.clone()))).collect())
    }

    /// [`Self::under`], where a name such as `Bool` is no variable, declared or not.
    pub(super) fn generalising<T>(
        &self,
        assumptions: &[(Name, Scheme)],
        ask: impl FnOnce(&Context<'_>) -> T,
    ) -> T {
        self.under(assumptions, |context| {
            let is_declared = |name: &str| (context.is_declared)(name) || is_usual_base_type(name);
            ask(&Context { is_declared: &is_declared, ..*context })
        })
    }

    pub(super) fn under<T>(
        &self,
        assumptions: &[(Name, Scheme)],
        ask: impl FnOnce(&Context<'_>) -> T,
    ) -> T {
        ask(&Context {
            system: self.rules,
            order: &self.cx.atom_order(),
            assumptions,
            is_declared: &|name| self.cx.is_taken(Namespace::Type, name),
            budget: self.cx.budget,
        })
    }

    /// Asks a question about `term`.
    pub(super) fn about<T>(
        &self,
        term: &Term,
        ask: impl FnOnce(&Context<'_>) -> Budgeted<T>,
    ) -> Budgeted<T> {
        self.under(&self.named_in(term)?, ask)
    }

    pub(super) fn infer(&self, term: &ast::Term) -> SystemResult<Result<Typing, Clash>> {
        let marked = self.marked(term)?;
        let error = match self.about(&marked.term, |it| it.infer(&marked.term))? {
            Ok(typing) => return Ok(Ok(typing)),
            Err(error) => error,
        };
        let typing = self.in_rank2(term, |context, term| Ok(context.infer(term)?.ok()))?;
        let note = typing
            .map(|typing| format!("`system rank2` accepts this term, with the type `{typing}`"));
        Ok(Err(Clash::new(self.cx, &marked, error, note)))
    }

    pub(super) fn check(
        &self,
        term: &ast::Term,
        typing: &Typing,
    ) -> SystemResult<Result<(), Clash>> {
        let by_known_types = |term: &Term, assumptions: Vec<(Name, Type)>| {
            let assumptions =
                Vec::from_iter(assumptions.into_iter().map(|(name, ty)| (name, ty.into())));
            Ok(self.under(&assumptions, |it| it.check(term, typing))?.is_ok())
        };
        // A context in `typing` could give another type to an assumption that a `def` uses.
        if self.rules != Rules::Ml
            && typing.free.is_empty()
            && known_types::confirm(self.cx, term, |ty| ty.rank() == 0, by_known_types)?
        {
            return Ok(Ok(()));
        }
        let marked = self.marked(term)?;
        let Err(error) = self.about(&marked.term, |it| it.check(&marked.term, typing))? else {
            return Ok(Ok(()));
        };
        if let Some(name) = bound_in_vain(term, &typing.scheme) {
            let note = format!(
                "the `{name}` in an annotation is one fixed type, which `forall {name}` does not bind"
            );
            return Ok(Err(Clash::new(self.cx, &marked, error, Some(note))));
        }
        let accepted =
            self.in_rank2(term, |context, term| Ok(context.check(term, typing)?.ok()))?;
        let note = accepted.map(|()| "`system rank2` accepts this term at this type".to_owned());
        Ok(Err(Clash::new(self.cx, &marked, error, note)))
    }

    /// What the most permissive of the three systems says, if this is another and that is cheap.
    fn in_rank2<T>(
        &self,
        term: &ast::Term,
        ask: impl FnOnce(&Context<'_>, &Term) -> Budgeted<Option<T>>,
    ) -> SystemResult<Option<T>> {
        if self.rules == Rules::Rank2 {
            return Ok(None);
        }
        let rank2 = Self::new(self.cx, Rules::Rank2);
        let term = lower::term(self.cx, term, &|name| self.unfolded(name))?;
        Ok(inhabitation::optional(self.cx, || rank2.about(&term, |it| ask(it, &term))).flatten())
    }
}

/// A variable of the scheme whose name is also in an annotation of the term.
fn bound_in_vain<'t>(term: &'t ast::Term, scheme: &Scheme) -> Option<&'t Name> {
    let variables: FxHashSet<&Name> = scheme.variables.iter().collect();
    annotations(term).flat_map(|ty| Part::Type(ty).descendants()).find_map(|part| match part {
        Part::Type(ty) if let TypeForm::Name(name) = ty.form() => {
            variables.contains(name).then_some(name)
        }
        _ => None,
    })
}
