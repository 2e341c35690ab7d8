//! Schemes, from the syntax tree to the calculus. A scheme is a whole type, never a part of one.

use itype_calculi::inference::{Scheme, System as Rules};
use itype_calculi::written::Type;
use itype_calculi::{Budgeted, Name};
use itype_syntax::ast::{self, Part, QueryKind, TypeForm};
use rustc_hash::FxHashSet;

use super::context::InferCtx;
use crate::item::annotations;
use crate::system::{ItemCtx, Meaning, SystemResult};
use crate::systems::lower::TypeLowering;
use crate::{Code, Diagnostic, Namespace};

pub(super) fn alias(
    cx: &ItemCtx<'_>,
    parameters: &[ast::Name],
    body: &ast::Type,
) -> SystemResult<Meaning> {
    let scheme = lower_under(cx, parameters, body)?;
    Ok(match scheme.as_type() {
        Some(ty) => Meaning::Alias(ty.clone()),
        None => Meaning::SchemeAlias(scheme),
    })
}

pub(super) fn lower(cx: &ItemCtx<'_>, ty: &ast::Type) -> SystemResult<Scheme> {
    let scheme = lower_under(cx, &[], ty)?;
    // In a line of a derivation, constraints on atoms are hypotheses.
    let is_in_line = cx.item.question().is_some_and(|question| {
        question.query.kind() == QueryKind::Derive && question.statement.end < ty.span.start
    });
    if scheme.constraints.is_empty() || !scheme.variables.is_empty() || is_in_line {
        return Ok(scheme);
    }
    with_implicit_forall(cx, scheme)
}

/// The thesis writes `⟨{s ≤ t}, s → t⟩` with no `forall`. Where such constraints fail of atoms, the
/// names that no declaration, assumption or annotation fixes are variables.
fn with_implicit_forall(cx: &ItemCtx<'_>, scheme: Scheme) -> SystemResult<Scheme> {
    let work = InferCtx::new(cx, Rules::Ml);
    if work.under(&[], |it| it.skolemise(&scheme))?.is_some() {
        return Ok(scheme);
    }
    let mut annotated = Vec::new();
    let is_stated =
        |term: &&ast::Term| cx.item.question().is_none_or(|it| term.span.end <= it.statement.end);
    for part in cx.item.parts() {
        let term = if let Part::Term(term) = part { Some(term) } else { None };
        for ty in term.filter(is_stated).into_iter().flat_map(annotations) {
            annotated.push(lower_under(cx, &[], ty)?.body);
        }
    }
    let assumed = cx.assumed_schemes();
    cx.budget.spend(assumed.len())?;
    Ok(work.generalising(&assumed, |it| it.generalise_beside(&annotated, &scheme))?)
}

/// A type that is no scheme, as that of a λ's variable must be.
pub(super) fn monotype(cx: &ItemCtx<'_>, ty: &ast::Type) -> SystemResult<Type> {
    lower(cx, ty)?.as_type().cloned().ok_or_else(|| {
        let message = "the variable of a `\\` can't have a scheme: only `let` is polymorphic";
        Diagnostic::new(Code::Unsupported, ty.span, message).into()
    })
}

fn lower_under(
    cx: &ItemCtx<'_>,
    parameters: &[ast::Name],
    mut ty: &ast::Type,
) -> SystemResult<Scheme> {
    let (mut bound, mut written): (Vec<&ast::Name>, &[_]) = (parameters.iter().collect(), &[]);
    while let TypeForm::Forall(binder, body) = ty.form() {
        bound.extend(&binder.names);
        ty = body;
    }
    if let TypeForm::Constrained(constraints, body) = ty.form() {
        (written, ty) = (constraints, body);
    }
    let hidden: FxHashSet<&Name> = bound.iter().map(|name| &name.text).collect();
    let scheme_alias = |ty: &ast::Type| match ty.form() {
        TypeForm::Name(name) if !hidden.contains(name) => {
            match cx.meaning(Namespace::Type, name)? {
                Meaning::SchemeAlias(scheme) => Some(scheme),
                _ => None,
            }
        }
        _ => None,
    };
    let mut lowering = TypeLowering::new(cx, bound.iter().copied());
    let mut simple = |ty| {
        let mut parts = Part::Type(ty).descendants();
        let Some(inner) =
            parts.find(|part| matches!(part, Part::Type(ty) if scheme_alias(ty).is_some()))
        else {
            return lowering.lower(ty);
        };
        let message =
            format!("`{}` is a scheme, and can't be part of another type", cx.text(inner.span()));
        Err(Diagnostic::new(Code::Unsupported, inner.span(), message).into())
    };

    let mut variables: Vec<Name> =
        bound[parameters.len()..].iter().map(|it| it.text.clone()).collect();
    let mut constraints = Vec::new();
    for (left, right) in written {
        let (right, is_equation) = right.as_right_side();
        let (left, right) = (simple(left)?, simple(right)?);
        constraints.push((left.clone(), right.clone()));
        // The order is antisymmetric.
        constraints.extend(is_equation.then_some((right, left)));
    }
    let (head, arguments) = match ty.form() {
        TypeForm::Apply(head, arguments) => (head, &arguments[..]),
        _ => (ty, &[][..]),
    };
    let Some(inner) = scheme_alias(head) else {
        return Ok(Scheme { variables, constraints, body: simple(ty)? });
    };
    let mut values = arguments.iter().map(simple).collect::<SystemResult<Vec<_>>>()?;
    values.extend(
        (bound.len()..).zip(&inner.variables).map(|(at, name)| Type::parameter(at, name.clone())),
    );
    cx.budget.spend(values.len() + inner.constraints.len())?;
    let instance = |ty: &Type| ty.instantiate(&values, cx.budget);
    let brought = inner.constraints.iter().map(|(low, high)| Ok((instance(low)?, instance(high)?)));
    constraints.extend(brought.collect::<Budgeted<Vec<_>>>()?);
    variables.extend(inner.variables.iter().cloned());
    Ok(Scheme { variables, constraints, body: instance(&inner.body)? })
}
