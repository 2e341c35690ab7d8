//! Types and schemes, from the syntax tree to the calculus. A scheme is a whole type, never a part of one.

use itype_calculi::simple::{Scheme, Shape, Type};
use itype_calculi::{Name, grow};
use itype_syntax::ast::{self, Declaration, ItemForm, TypeForm};
use rustc_hash::FxHashMap;

use crate::system::{ItemCtx, Meaning, SystemResult};
use crate::systems::lower::ensure_are_no_aliases;
use crate::{Code, Diagnostic, Namespace};

/// The type with its aliases, `not` and `<->` expanded.
pub(super) fn ty(cx: &ItemCtx<'_>, ty: &ast::Type) -> SystemResult<Type> {
    Lowering { cx, names: FxHashMap::default() }.lower(ty)
}

/// The same where a scheme may stand. The parameters of an alias that is being declared stay parameters.
pub(super) fn scheme(cx: &ItemCtx<'_>, mut ty: &ast::Type) -> SystemResult<Scheme> {
    let parameters = match &cx.item.form {
        ItemForm::Declaration(Declaration::Alias { parameters, .. }) => &parameters[..],
        _ => &[],
    };
    let mut bound: Vec<&Name> = parameters.iter().map(|name| &name.text).collect();
    while let TypeForm::Forall(binder, body) = ty.form() {
        bound.extend(binder.names.iter().map(|name| &name.text));
        ty = body;
    }
    let parameter = |(position, name): (usize, &Name)| Type::parameter(position, name.clone());
    let names = bound.iter().copied().zip(bound.iter().copied().enumerate().map(parameter));
    let mut lowering = Lowering { cx, names: names.collect() };
    let mut variables: Vec<Name> = bound[parameters.len()..].iter().map(|&it| it.clone()).collect();

    let (head, arguments) = spine(ty);
    let Some(inner) = lowering.alias(head).filter(|alias| alias.as_type().is_none()) else {
        return Ok(Scheme { variables, body: lowering.lower(ty)? });
    };
    let mut values = lowering.all(arguments)?;
    values.extend((bound.len()..).zip(&inner.variables).map(parameter));
    variables.extend(inner.variables.iter().cloned());
    Ok(Scheme { variables, body: inner.body.instantiate(&values, cx.budget)? })
}

/// The scheme as it can be written. An alias can bring a variable and an atom of one name together.
pub(super) fn readable(cx: &ItemCtx<'_>, scheme: &Scheme) -> SystemResult<Scheme> {
    let variables = scheme.variables_named_apart(|_| false, cx.budget)?;
    let parameters = variables.iter().enumerate().map(|(at, it)| Type::parameter(at, it.clone()));
    let body = scheme.body.instantiate(&Vec::from_iter(parameters), cx.budget)?;
    Ok(Scheme { variables, body })
}

/// Refuses to give these types as an answer if that would be read back as something else.
pub(super) fn ensure_nameable<'t>(
    cx: &ItemCtx<'_>,
    types: impl IntoIterator<Item = &'t Type>,
) -> SystemResult<()> {
    ensure_are_no_aliases(cx, &Type::atoms(types, cx.budget)?)
}

fn spine(ty: &ast::Type) -> (&ast::Type, &[ast::Type]) {
    match ty.form() {
        TypeForm::Apply(head, arguments) => (head, arguments),
        _ => (ty, &[]),
    }
}

struct Lowering<'a, 't> {
    cx: &'a ItemCtx<'a>,
    /// The parameters, and the atoms that have been met, so that each is one node.
    names: FxHashMap<&'t Name, Type>,
}

impl<'a, 't> Lowering<'a, 't> {
    fn alias(&self, head: &ast::Type) -> Option<&'a Scheme> {
        let TypeForm::Name(name) = head.form() else { return None };
        match self.cx.meaning(Namespace::Type, name).filter(|_| !self.names.contains_key(name))? {
            Meaning::SimpleAlias(scheme) => Some(scheme),
            _ => None,
        }
    }

    fn lower(&mut self, ty: &'t ast::Type) -> SystemResult<Type> {
        let mut part = |part| grow(|| self.lower(part));
        let shape = match ty.form() {
            TypeForm::Arrow(from, _, to) => Shape::Arrow(part(from)?, part(to)?),
            TypeForm::Product(left, _, right) => Shape::Product(part(left)?, part(right)?),
            TypeForm::Sum(left, _, right) => Shape::Sum(part(left)?, part(right)?),
            TypeForm::Not(denied) => Shape::Arrow(part(denied)?, Shape::Void.into()),
            TypeForm::Iff(left, _, right) => {
                let (left, right) = (part(left)?, part(right)?);
                Shape::Product(Type::arrow(left.clone(), right.clone()), Type::arrow(right, left))
            }
            _ => return self.named(ty),
        };
        Ok(shape.into())
    }

    /// An atom, an alias or a constructor, with its arguments.
    fn named(&mut self, ty: &'t ast::Type) -> SystemResult<Type> {
        let (head, arguments) = spine(ty);
        let arguments = self.all(arguments)?;
        let refusal = match (head.form(), self.alias(head)) {
            (_, Some(alias)) if let Some(body) = alias.as_type() => {
                return Ok(body.instantiate(&arguments, self.cx.budget)?);
            }
            (TypeForm::Name(name), Some(_)) => {
                format!("`{name}` is a scheme, and only a type can stand here")
            }
            (TypeForm::Name(name), None) if !arguments.is_empty() => {
                return Ok(Shape::Constructor(name.clone(), arguments).into());
            }
            (TypeForm::Name(name), None) => {
                let shape = || match name.as_str() {
                    "Unit" => Shape::Unit,
                    "Void" => Shape::Void,
                    _ => Shape::Atom(name.clone()),
                };
                return Ok(self.names.entry(name).or_insert_with(|| shape().into()).clone());
            }
            _ => "a scheme can't stand here: `forall` comes only at the start of a type".to_owned(),
        };
        Err(Diagnostic::new(Code::Unsupported, ty.span, refusal).into())
    }

    fn all(&mut self, types: &'t [ast::Type]) -> SystemResult<Vec<Type>> {
        types.iter().map(|ty| grow(|| self.lower(ty))).collect()
    }
}
