//! Types of atoms, arrows and intersections, from the syntax tree to the calculi.

use itype_calculi::written::{Shape, Type};
use itype_calculi::{Name, grow};
use itype_syntax::ast::{self, Declaration, ItemForm, TypeForm};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::item::headline;
use crate::system::{ItemCtx, SystemResult};
use crate::{Code, Diagnostic, Namespace};

/// The type with its aliases expanded. The parameters of an alias that is being declared stay parameters.
pub(crate) fn ty(cx: &ItemCtx<'_>, ty: &ast::Type) -> SystemResult<Type> {
    match &cx.item.form {
        ItemForm::Declaration(Declaration::Alias { parameters, .. }) => {
            TypeLowering::new(cx, parameters).lower(ty)
        }
        _ => TypeLowering::new(cx, []).lower(ty),
    }
}

/// Refuses to give these types as an answer if that would be read back as something else. After
/// `assume x : t` and `type t = a -> a`, the type of `x` is an atom that has lost its name.
pub(crate) fn ensure_nameable<'t>(
    cx: &ItemCtx<'_>,
    types: impl IntoIterator<Item = &'t Type>,
) -> SystemResult<()> {
    let (mut pending, mut seen) = (Vec::from_iter(types), FxHashSet::default());
    while let Some(ty) = pending.pop() {
        match ty.shape() {
            _ if !seen.insert(ty.identity()) => {}
            Shape::Atom(name) => ensure_are_no_aliases(cx, [name])?,
            Shape::Parameter(..) => {}
            Shape::Arrow(from, to) => pending.extend([from, to]),
            Shape::Meet(parts) => pending.extend(parts),
        }
    }
    Ok(())
}

/// [`ensure_nameable`], given the atoms of an answer.
pub(crate) fn ensure_are_no_aliases<'n>(
    cx: &ItemCtx<'_>,
    atoms: impl IntoIterator<Item = &'n Name>,
) -> SystemResult<()> {
    let Some(name) = atoms.into_iter().find(|name| cx.is_alias(name)) else { return Ok(()) };
    let message = format!(
        "the answer can't be written: it has the atom `{name}`, and here `{name}` is an alias"
    );
    let error = Diagnostic::new(Code::DuplicateName, headline(cx.item), message);
    Err(error.help("rename the alias, or declare it before its first use").into())
}

/// Lowers types in which some names are parameters.
pub(crate) struct TypeLowering<'a> {
    cx: &'a ItemCtx<'a>,
    /// The names that have been met, so that each atom is one node.
    names: FxHashMap<&'a Name, Type>,
}

impl<'a> TypeLowering<'a> {
    /// `parameters` are numbered from 0.
    pub(crate) fn new(
        cx: &'a ItemCtx<'a>,
        parameters: impl IntoIterator<Item = &'a ast::Name>,
    ) -> Self {
        let numbered = parameters.into_iter().enumerate();
        Self {
            cx,
            names: numbered
                .map(|(position, name)| (&name.text, Type::parameter(position, name.text.clone())))
                .collect(),
        }
    }

    pub(crate) fn lower(&mut self, ty: &'a ast::Type) -> SystemResult<Type> {
        grow(|| match ty.form() {
            TypeForm::Name(name) => {
                let alias = || self.cx.meaning(Namespace::Type, name)?.as_alias().cloned();
                Ok(self
                    .names
                    .entry(name)
                    .or_insert_with(|| alias().unwrap_or_else(|| Type::atom(name.clone())))
                    .clone())
            }
            TypeForm::Arrow(from, _, to) => Ok(Type::arrow(self.lower(from)?, self.lower(to)?)),
            TypeForm::Meet(parts, _) => Ok(Type::meet(self.all(parts)?)),
            TypeForm::Apply(alias, arguments) => {
                Ok(self.lower(alias)?.instantiate(&self.all(arguments)?, self.cx.budget)?)
            }
            _ => Err(Diagnostic::new(
                Code::Unsupported,
                ty.span,
                "a scheme can't stand here: only a simple type can",
            )
            .into()),
        })
    }

    fn all(&mut self, types: &'a [ast::Type]) -> SystemResult<Vec<Type>> {
        types.iter().map(|ty| self.lower(ty)).collect()
    }
}
