//! Types of atoms, arrows and intersections, from the syntax tree to the calculi.
//!
//! In the systems that use this, the meaning of an alias is its body as a [`Type`].

use itype_calculi::written::Type;
use itype_calculi::{Name, grow};
use itype_syntax::ast::{self, Declaration, ItemForm, TypeForm};
use rustc_hash::FxHashMap;

use crate::system::{Attempt, Cx};
use crate::{Code, Diagnostic, Namespace};

/// The type with its aliases expanded. The parameters of an alias that is being declared stay parameters.
pub(super) fn lower(cx: &Cx<'_>, ty: &ast::Type) -> Attempt<Type> {
    match &cx.item.form {
        ItemForm::Declaration(Declaration::Alias { parameters, .. }) => {
            Lowering::new(cx, parameters).lower(ty)
        }
        _ => Lowering::new(cx, []).lower(ty),
    }
}

/// Lowers types in which some names are parameters.
pub(super) struct Lowering<'a> {
    cx: &'a Cx<'a>,
    /// The names that have been met, so that each atom is one node.
    names: FxHashMap<&'a Name, Type>,
}

impl<'a> Lowering<'a> {
    /// `parameters` are numbered from 0.
    pub(super) fn new(cx: &'a Cx<'a>, parameters: impl IntoIterator<Item = &'a ast::Name>) -> Self {
        let numbered = parameters.into_iter().enumerate();
        Self {
            cx,
            names: numbered
                .map(|(position, name)| (&name.text, Type::parameter(position, name.text.clone())))
                .collect(),
        }
    }

    pub(super) fn lower(&mut self, ty: &'a ast::Type) -> Attempt<Type> {
        grow(|| match ty.form() {
            TypeForm::Name(name) => {
                let alias = || self.cx.meaning::<Type>(Namespace::Type, name).cloned();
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

    fn all(&mut self, types: &'a [ast::Type]) -> Attempt<Vec<Type>> {
        types.iter().map(|ty| self.lower(ty)).collect()
    }
}
