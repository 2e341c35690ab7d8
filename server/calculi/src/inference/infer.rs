//! The two questions: which type a term has, and whether it has a given one.

use super::conjuncts::drop_needless_conjuncts;
use super::error::{TypeError, TypeErrorKind};
use super::export::{Exporter, Variables};
use super::generator::{Generator, Halt, ROOT};
use super::ml::Ml;
use super::rank2::Rank2;
use super::scheme::result_after;
use super::solve::{Expand, Polarity};
use super::store::{Copies, Ty, TyKind};
use super::{Context, Skolemised, System, Typing};
use crate::lambda::{Form, Term};
use crate::written::Type;
use crate::{Budgeted, Name};

/// Yes with a result, no with a reason, or neither.
pub type Judged<T> = Budgeted<Result<T, TypeError>>;

impl Context<'_> {
    /// In `ml` the principal scheme. The rank-2 systems have no principal typings (section 3.4), and
    /// get one whose arguments are as large, and whose result is as small, as the atoms allow.
    pub fn infer(&self, term: &Term) -> Judged<Typing> {
        let mut generator = Generator::new(self)?;
        let typing = match self.system {
            System::Ml => infer_ml(&mut generator, term),
            System::Rank2 | System::Rank2Directed => infer_rank2(&mut generator, term),
        };
        generator.verdict(typing)
    }

    /// Whether `term` has `typing`. A hole has every type.
    pub fn check(&self, term: &Term, typing: &Typing) -> Judged<()> {
        self.check_then(term, typing, |_, _, _| Ok(()))
    }

    /// Checks, and on success calls `finish` with the generator, whose constraints have a solution,
    /// and with the skolemised type and its hypotheses.
    pub(super) fn check_then<T>(
        &self,
        term: &Term,
        typing: &Typing,
        finish: impl FnOnce(&mut Generator, &Type, &[(Type, Type)]) -> Budgeted<T>,
    ) -> Judged<T> {
        if let Some(ty) = typing.scheme.as_type() {
            return self.check_type(term, &typing.free, ty, |generator| finish(generator, ty, &[]));
        }
        let Some(Skolemised { order, body, given }) = &self.skolemise_for(term, &typing.scheme)?
        else {
            return Ok(Err(TypeErrorKind::Contradictory.into()));
        };
        let finish = |generator: &mut Generator| finish(generator, body, given);
        Context { order, ..*self }.check_type(term, &typing.free, body, finish)
    }

    fn check_type<T>(
        &self,
        term: &Term,
        free: &[(Name, Type)],
        expected: &Type,
        finish: impl FnOnce(&mut Generator) -> Budgeted<T>,
    ) -> Judged<T> {
        let mut generator = Generator::new(self)?;
        for (name, ty) in free {
            generator.assume(name, &ty.clone().into())?;
        }
        let active = match self.system {
            System::Ml => check_ml(&mut generator, term, expected).map(|()| 0),
            System::Rank2 | System::Rank2Directed => check_rank2(&mut generator, term, expected),
        };
        let active = match generator.verdict(active)? {
            Ok(active) => active,
            Err(error) => return Ok(Err(error)),
        };
        // Without Sub, the type is simple after an arrow for each active variable (lemma 5.8). A
        // hole at the head is exempt, since it may yet become a λ.
        let rest = result_after(expected, active);
        if self.system == System::Rank2Directed && rest.rank() > 0 && !is_headed_by_hole(term) {
            return Ok(Err(TypeErrorKind::NotSimple { active, rest: rest.clone() }.into()));
        }
        finish(&mut generator).map(Ok)
    }
}

fn infer_ml(generator: &mut Generator, term: &Term) -> Result<Typing, Halt> {
    let principal = Ml::run(generator, term)?.principal()?;
    let Generator { context, atoms, .. } = &generator;
    let mut exporter = Exporter::new(context, atoms, &principal.store, Variables::Parameters);
    Ok(exporter.scheme(principal.body, &principal.constraints, |_| true)?.into())
}

fn check_ml(generator: &mut Generator, term: &Term, expected: &Type) -> Result<(), Halt> {
    let expected = generator.import(expected)?;
    Ml::run(generator, term)?.expect(expected)
}

fn infer_rank2(generator: &mut Generator, term: &Term) -> Result<Typing, Halt> {
    let (names, mut domains): (Vec<_>, Vec<Ty>) =
        Rank2::run(generator, term)?.environment()?.into_iter().unzip();
    let (Generator { context, atoms, store: source, steps, .. }, mut copies) =
        (&*generator, Copies::default());
    let mut result = steps[ROOT].ty;
    while let TyKind::Arrow(domain, rest) = source.kind(result) {
        domains.push(domain);
        result = rest;
    }

    let mut problem = generator.problem(&mut copies)?;
    for ty in domains.iter_mut().chain([&mut result]) {
        *ty = problem.store.copy(source, *ty, &mut copies)?;
    }
    problem.roots.extend(domains.iter().map(|&domain| (domain, Polarity::Negative)));
    problem.roots.push((result, Polarity::Positive));
    let store = problem.solve(Expand::WhereOrdered)?.ok_or(Halt::Unsolvable)?.apply(atoms)?;

    copies.clear();
    for ty in domains.iter_mut().chain([&mut result]) {
        *ty = store.canonical(*ty, &mut copies)?;
    }
    let domains = drop_needless_conjuncts(atoms, &store, &domains, result)?;
    let (free, taken) = domains.split_at(names.len());
    let ty = taken.iter().try_rfold(result, |to, &from| store.arrow(from, to))?;
    let mut exporter = Exporter::new(context, atoms, &store, Variables::Atoms);
    let free = names.into_iter().zip(free).map(|(name, &ty)| Ok((name, exporter.ty(ty)?)));
    Ok(Typing { free: free.collect::<Budgeted<_>>()?, scheme: exporter.ty(ty)?.into() })
}

/// Gives the number of the term's active variables.
fn check_rank2(generator: &mut Generator, term: &Term, expected: &Type) -> Result<usize, Halt> {
    let active = Rank2::run(generator, term)?.expect(expected)?;
    let solution = generator.problem(&mut Copies::default())?.solve(Expand::WhereOrdered)?;
    solution.map(|_| active).ok_or(Halt::Unsolvable)
}

fn is_headed_by_hole(mut term: &Term) -> bool {
    while let Form::Lambda(_, inner) | Form::Apply(inner, _) | Form::Let(_, _, inner) = term.form()
    {
        term = inner;
    }
    matches!(term.form(), Form::Hole)
}
