//! What declarations mean.

use std::sync::Arc;

use itype_calculi::Name;
use itype_calculi::explicit::{self as core, Checker, Declared, Form, Global, Ty};
use itype_syntax::Span;
use itype_syntax::ast::{self, Declaration, ItemForm};

use super::{CheckCtx, Dialect};
use crate::ActionKind;
use crate::system::{Meaning, Rewrite, SystemResult};

impl<D: Dialect> CheckCtx<'_, D> {
    pub(super) fn declare(&mut self, declaration: &Declaration) -> SystemResult<Meaning> {
        Ok(match declaration {
            Declaration::Atom { names, above, kind } => {
                let kind =
                    kind.as_ref().map_or(Ok(Form::Star.into()), |kind| self.lowering.kind(kind))?;
                let classifier = match above.first() {
                    Some(bound) => self.ty(bound)?,
                    None if D::HAS_KINDS => self.store().import(&kind)?,
                    None => Ty::TOP,
                };
                let classifier = self.store().export(classifier)?;
                let atom =
                    |name: &Name| Declared::new(name.clone(), classifier.clone(), kind.clone());
                Meaning::TypeVariables(
                    names.iter().map(|name| (name.text.clone(), atom(&name.text))).collect(),
                )
            }
            Declaration::Alias { name, parameters, body } => {
                let operator = self.lowering.operator(parameters, body)?;
                let (meaning, kind) = D::kinded(self, &operator, None)?;
                let (meaning, kind) = (self.store().export(meaning)?, self.store().export(kind)?);
                Meaning::ExplicitAlias(Declared::new(name.text.clone(), meaning, kind))
            }
            Declaration::Assume { names, ty } => {
                let ty = self.ty(ty)?;
                globals(names, &self.store().export(ty)?, None)
            }
            Declaration::Def { name, ty, term } => {
                let written = ty.as_ref().map(|ty| self.ty(ty)).transpose()?;
                let term = self.term(term)?;
                let typed = match written {
                    Some(ty) => self.calculus.check(&term, ty).map(|()| ty),
                    None => self.calculus.infer(&term),
                };
                let (ty, term) = (self.diagnosed(typed)??, self.elaborated(&term, written)?);
                globals(std::slice::from_ref(name), &self.store().export(ty)?.sealed(), Some(term))
            }
        })
    }

    /// The inferred type, to put after the name of a `def` that has none, if `token` is that name.
    pub(super) fn write_type(&mut self, token: Span) -> SystemResult<Option<Rewrite>> {
        let ItemForm::Declaration(Declaration::Def { name, ty: None, term }) = &self.cx.item.form
        else {
            return Ok(None);
        };
        if name.span != token {
            return Ok(None);
        }
        let term = self.term(term)?;
        let inferred = self.calculus.infer(&term);
        let ty = self.diagnosed(inferred)??;
        Ok(self.store().export(ty)?.print(self.cx.max_answer_bytes()).map(|ty| Rewrite {
            kind: ActionKind::WriteType,
            title: format!("Write the type of `{}`", name.text),
            span: Span::at(token.end),
            text: format!(" : {ty}"),
        }))
    }
}

fn globals(names: &[ast::Name], ty: &core::Type, value: Option<core::Term>) -> Meaning {
    let global =
        |name: &Name| Arc::new(Global { name: name.clone(), ty: ty.clone(), value: value.clone() });
    Meaning::Globals(names.iter().map(|name| (name.text.clone(), global(&name.text))).collect())
}
