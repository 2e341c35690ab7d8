//! The types of the parts of a term: on its binders, and one at a time for an editor.

use index_vec::IndexVec;

use super::elaboration::StepId;
use super::export::{Exporter, Naming};
use super::infer::typing_of;
use super::rules::Rule;
use super::solve::{Failure, Problem};
use super::{Context, Scheme, Shape, Type, TypeError, Typing};
use crate::lambda::{Annotation, Form, Term};
use crate::{Budgeted, Mark};

/// How many equations may be set aside to type the parts of a term that has no type.
const MAX_IGNORED_EQUATIONS: usize = 8;

/// A part of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The subterm with this mark.
    Subterm(Mark),
    /// The variable of the λ, the `let` or the branch with this mark.
    Binder(Mark),
}

/// The type of a part of a term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartType {
    /// The type that it has there.
    pub scheme: Scheme,
    /// If it is a polymorphic variable, the scheme of which that is an instance.
    pub instance_of: Option<Scheme>,
    /// Whether the whole term is well typed. If not, the equations that fail were set aside.
    pub is_well_typed: bool,
}

impl<'t> Context<'t> {
    /// `term` with a type on the variable of each λ, such that it has `scheme`. A type that nothing
    /// determines is a new atom.
    pub fn annotate(&self, term: &'t Term, scheme: &Scheme) -> Budgeted<Result<Term, TypeError>> {
        let elaboration = match self.solve(Problem::new(term, Some(&scheme.clone().into())))? {
            Ok(elaboration) => elaboration,
            Err(failure) => return self.type_error(failure).map(Err),
        };
        let is_constant = self.constants()?;
        let mut exporter = Exporter::new(&elaboration.store, Naming::Letters, &is_constant);
        let mut terms = IndexVec::<StepId, Term>::new();
        for step in &elaboration.steps {
            self.budget.spend(2)?;
            let part = |position: usize| terms[step.premises[position]].clone();
            let annotated = match (step.rule, step.term.form()) {
                (Rule::ArrowIntroduction, Form::Lambda(name, _)) => {
                    let ty = exporter.solved(step.ty)?;
                    let Shape::Arrow(from, _) = ty.shape() else {
                        return Err(self.budget.report_internal_error("a λ has no arrow type"));
                    };
                    let annotation = Annotation::Simple(from.clone());
                    Term::annotated(Form::Lambda(name.clone(), part(0)), Some(annotation), None)
                }
                (Rule::ArrowElimination, _) => Term::apply(part(0), part(1)),
                (Rule::ProductIntroduction, _) => Term::pair(part(0), part(1), None),
                (Rule::SumElimination, _) if let Some(case) = step.term.as_case() => {
                    let [(x, _), (y, _)] = case.bodies();
                    let branches =
                        [Term::lambda(x.clone(), part(1)), Term::lambda(y.clone(), part(2))];
                    Term::case(part(0), branches, None)
                }
                (_, Form::Let(name, ..)) => {
                    Term::new(Form::Let(name.clone(), part(0), part(1)), None)
                }
                (_, Form::Apply(constant, _)) => Term::apply(constant.clone(), part(0)),
                _ => step.term.clone(),
            };
            terms.push(annotated);
        }
        Ok(Ok(terms.pop().unwrap_or_else(|| term.clone())))
    }

    /// The type at `place` when `term` has the `stated` typing, or with none its principal one.
    pub fn type_at(
        &self,
        term: &'t Term,
        stated: Option<&Typing>,
        place: Place,
    ) -> Budgeted<Option<PartType>> {
        let mut ignored = Vec::new();
        let elaboration = loop {
            match self.solve(Problem { ignored: &ignored, ..Problem::new(term, stated) })? {
                Ok(elaboration) => break elaboration,
                Err(Failure::Unsolvable(before)) if ignored.len() < MAX_IGNORED_EQUATIONS => {
                    ignored.push(before.equations.len() - 1);
                }
                Err(_) => return Ok(None),
            }
        };
        let naming = if stated.is_some() { Naming::Undetermined } else { Naming::Letters };
        let is_constant = self.constants()?;
        let mut exporter = Exporter::new(&elaboration.store, naming, &is_constant);
        // The whole typing comes first, so that its variables have the names that `infer` gives them.
        typing_of(&elaboration, &mut exporter)?;
        let found = |scheme, instance_of| {
            Ok(Some(PartType { scheme, instance_of, is_well_typed: ignored.is_empty() }))
        };
        let mark = match place {
            Place::Subterm(mark) => Some(mark),
            Place::Binder(mark) => {
                let binder = elaboration.binders.position(|it| it.term.mark() == Some(mark));
                let Some(binder) = binder else { return Ok(None) };
                return found(elaboration.scheme_of(binder, &mut exporter)?, None);
            }
        };
        for step in &elaboration.steps {
            match (step.term.form(), step.premises()) {
                (form, _) if step.term.mark() == mark => {
                    let ty = exporter.solved(step.ty)?;
                    let declared = match form {
                        Form::Free(name) => self.assumed(name).cloned(),
                        Form::Bound(index) => (elaboration.binders_from(step.scope))
                            .nth(*index as usize)
                            .map(|binder| elaboration.scheme_of(binder, &mut exporter))
                            .transpose()?,
                        _ => None,
                    };
                    return found(ty.into(), declared.filter(|it| it.as_type().is_none()));
                }
                // The `fst` of `fst M`, and the like, has no step of its own.
                (Form::Apply(constant, _), &[argument]) if constant.mark() == mark => {
                    let from = exporter.solved(elaboration.steps[argument].ty)?;
                    return found(Type::arrow(from, exporter.solved(step.ty)?).into(), None);
                }
                _ => {}
            }
        }
        Ok(None)
    }
}
