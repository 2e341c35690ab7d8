//! The questions about a term: its principal typing, whether it has a given one, and the proof.

use rustc_hash::FxHashSet;

use super::annotations::annotated_atoms;
use super::elaboration::Elaboration;
use super::export::{Exporter, Naming};
use super::rules::{Judgement, Proof, Rule, System};
use super::solve::Problem;
use super::store::Node;
use super::{Context, Scheme, Type, TypeError, Typing};
use crate::base::certify;
use crate::lambda::Term;
use crate::{Budgeted, Name};

/// Why a typing is not the principal one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum NotPrincipal {
    /// The term does not have it.
    NotATyping(Box<TypeError>),
    /// It gives a type to this variable, which is not free in the term.
    Superfluous(Name),
    /// It has this type, which is no variable, where any type would do.
    Specialised(Type),
    /// It has this variable for two types that need not be the same.
    Identified(Type),
}

impl<'t> Context<'t> {
    /// The principal typing of `term`. A name that is not assumed is a free variable, and a hole has
    /// any type. In `hm` the type variables that no free variable has are bound.
    pub fn infer(&self, term: &'t Term) -> Budgeted<Result<Typing, TypeError>> {
        let elaboration = match self.solve(Problem::new(term, None))? {
            Ok(elaboration) => elaboration,
            Err(failure) => return self.type_error(failure).map(Err),
        };
        let is_constant = self.constants()?;
        let mut exporter = Exporter::new(&elaboration.store, Naming::Letters, &is_constant);
        let mut typing = typing_of(&elaboration, &mut exporter)?;
        if self.system == System::HindleyMilner {
            let free = Type::atoms(typing.free.iter().map(|(_, ty)| ty), self.budget)?;
            let free = FxHashSet::from_iter(free);
            let is_bound = |name: &Name| !elaboration.store.has_name(name) && !free.contains(name);
            typing.scheme = Scheme::generalise(&typing.scheme.body, is_bound, self.budget)?;
        }
        Ok(Ok(typing))
    }

    /// The scheme that a name for `term` has, if the term has no free variable.
    ///
    /// In `hm` it is that of a `let`, which also binds the atoms of annotations. In `simple` its
    /// instances are just the types of the term, so the name is typed as if it were unfolded.
    pub fn infer_definition(&self, term: &'t Term) -> Budgeted<Result<Scheme, TypeError>> {
        let elaboration = match self.solve(Problem::new(term, None))? {
            Ok(elaboration) => elaboration,
            Err(failure) => return self.type_error(failure).map(Err),
        };
        let (store, is_constant) = (&elaboration.store, self.constants()?);
        let ty = Exporter::new(store, Naming::Letters, &is_constant).solved(elaboration.ty())?;
        let annotated = match self.system {
            System::Simple => FxHashSet::default(),
            System::HindleyMilner => annotated_atoms(term, self.budget)?,
        };
        let is_bound =
            |name: &Name| !store.has_name(name) || (annotated.contains(name) && !is_constant(name));
        Scheme::generalise(&ty, is_bound, self.budget).map(Ok)
    }

    /// Whether `term` has `typing`, all of whose atoms are rigid. A hole has any type.
    pub fn check(&self, term: &'t Term, typing: &Typing) -> Budgeted<Result<(), TypeError>> {
        match self.solve(Problem::new(term, Some(typing)))? {
            Ok(_) => Ok(Ok(())),
            Err(failure) => self.type_error(failure).map(Err),
        }
    }

    /// Whether `typing` is the principal one of `term`, up to the names of its type variables.
    pub fn check_principal(
        &self,
        term: &'t Term,
        typing: &Typing,
    ) -> Budgeted<Result<(), NotPrincipal>> {
        if let Err(error) = self.check(term, typing)? {
            return Ok(Err(NotPrincipal::NotATyping(Box::new(error))));
        }
        let disagree = || self.budget.report_internal_error("inference and checking disagree");
        let mut principal = self.solve(Problem::new(term, None))?.map_err(|_| disagree())?;
        let mut written = vec![(principal.ty(), self.skolemise(typing)?.1)];
        self.budget.spend(typing.free.len() * principal.free.len() / 8)?;
        for (name, ty) in &typing.free {
            match principal.free.iter().find(|(free, _)| free == name) {
                Some(&(_, id)) => written.push((id, ty.clone())),
                None => return Ok(Err(NotPrincipal::Superfluous(name.clone()))),
            }
        }

        // The typing is an instance of the principal one. It is a renaming if each unknown becomes a
        // type variable of its own.
        let store = &mut principal.store;
        let (unknowns, atoms): (Vec<_>, Vec<_>) = (store.leaves(written.iter().map(|it| it.0))?)
            .into_iter()
            .partition(|&leaf| store.stated(leaf) == Node::Variable);
        for (id, ty) in &written {
            let ty = store.import(ty)?;
            if !store.unify(*id, ty)? {
                return Err(disagree());
            }
        }
        let (is_constant, mut images) = (self.constants()?, FxHashSet::default());
        let atoms = FxHashSet::from_iter(atoms);
        for image in unknowns.into_iter().map(|unknown| store.find(unknown)) {
            let fault = match store.stated(image) {
                Node::Atom(atom) if !is_constant(store.name(atom)) && !atoms.contains(&image) => {
                    if images.insert(image) {
                        continue;
                    }
                    NotPrincipal::Identified
                }
                _ => NotPrincipal::Specialised,
            };
            let mut exporter = Exporter::new(store, Naming::Letters, &is_constant);
            return exporter.solved(image).map(fault).map(Err);
        }
        Ok(Ok(()))
    }

    /// Whether a variable that has the scheme `general` also has `special`, which is then a generic
    /// instance of it. On types that is equality.
    pub fn subsumes(&self, general: &Scheme, special: &Scheme) -> Budgeted<bool> {
        let (assumptions, variable) = ([("x".into(), general.clone())], Term::free("x"));
        let typing = special.clone().into();
        Ok(self.assuming(&assumptions).solve(Problem::new(&variable, Some(&typing)))?.is_ok())
    }

    /// A proof that `term` has `scheme`, which the kernel has replayed if it had the steps to do so.
    ///
    /// The term has no holes, and names only assumptions. In `simple` these are not polymorphic.
    pub fn prove(&self, term: &'t Term, scheme: &Scheme) -> Budgeted<Result<Proof, TypeError>> {
        let (typing, budget) = (Typing::from(scheme.clone()), self.budget);
        let elaboration = match self.solve(Problem::new(term, Some(&typing)))? {
            Ok(elaboration) => elaboration,
            Err(failure) => return self.type_error(failure).map(Err),
        };
        let mut proof = Proof::default();
        let last = self.write_lines(&elaboration, |rule, conclusion, premises| {
            proof.push(rule, conclusion, premises.iter().map(|&&line| line).collect(), budget)
        })?;
        let (variables, ty) = self.skolemise(&typing)?;
        if !variables.is_empty() {
            let parameter = |name: &Name| {
                let position = variables.iter().position(|variable| variable == name)?;
                Some(Type::parameter(position, name.clone()))
            };
            let body = ty.substitute(parameter, budget)?;
            let conclusion = Judgement::closed(term, Scheme { variables, body });
            proof.push(Rule::Generalisation, conclusion, vec![last], budget)?;
        }
        certify::within(budget, certify::share(budget), || {
            let replayed =
                self.kernel().check_proof(&proof, &Judgement::closed(term, scheme.clone()));
            replayed?.map_err(|_| budget.report_internal_error("the kernel refused a proof"))
        })?;
        Ok(Ok(proof))
    }
}

/// The typing that a finished walk has found, with no variable bound.
pub(super) fn typing_of(
    elaboration: &Elaboration<'_>,
    exporter: &mut Exporter,
) -> Budgeted<Typing> {
    let free = elaboration.free.iter().map(|(name, ty)| Ok((name.clone(), exporter.solved(*ty)?)));
    let free = free.collect::<Budgeted<_>>()?;
    Ok(Typing { free, scheme: exporter.solved(elaboration.ty())?.into() })
}
