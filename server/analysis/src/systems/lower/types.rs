//! Types of atoms, arrows, intersections and constructors, from the syntax tree to the calculi.

use itype_calculi::written::{Shape, Type};
use itype_calculi::{Name, grow};
use itype_syntax::ast::{self, Declaration, ItemForm, Part, TypeForm};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::item::headline;
use crate::system::{ItemCtx, Meaning, SystemResult};
use crate::{Code, Diagnostic, Namespace};

/// What it costs to copy one node of the body of a `for`.
const NODE_STEPS: usize = 2;
const NODE_BYTES: usize = 48;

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
        if seen.insert(ty.identity()) {
            if let Shape::Atom(name) = ty.shape() {
                ensure_are_no_aliases(cx, [name])?;
            }
            pending.extend(ty.parts());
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
                let cx = self.cx;
                let declared =
                    || match cx.meaning(Namespace::Type, name).and_then(Meaning::as_alias) {
                        Some(alias) => alias.clone(),
                        None if cx.scope.is_top(name) => Type::top(),
                        None => Type::atom(name.clone()),
                    };
                Ok(self.names.entry(name).or_insert_with(declared).clone())
            }
            TypeForm::Arrow(from, _, to) => Ok(Type::arrow(self.lower(from)?, self.lower(to)?)),
            TypeForm::Meet(parts, _) => Ok(Type::meet(self.all(parts)?)),
            TypeForm::Apply(head, arguments) => match head.form() {
                TypeForm::Name(name) if !self.cx.is_alias(name) => {
                    Ok(Type::constructor(name.clone(), self.all(arguments)?))
                }
                _ => Ok(self.lower(head)?.instantiate(&self.all(arguments)?, self.cx.budget)?),
            },
            TypeForm::For(name, instances, body) => self.instances(&name.text, instances, body),
            _ => Err(Diagnostic::new(
                Code::Unsupported,
                ty.span,
                "a scheme can't stand here: only a simple type can",
            )
            .into()),
        })
    }

    /// `for X in S, T. U` is `U[X := S] & U[X := T]`.
    fn instances(
        &mut self,
        name: &'a Name,
        instances: &'a [ast::Type],
        body: &'a ast::Type,
    ) -> SystemResult<Type> {
        let (instances, outer) = (self.all(instances)?, self.names.remove(name));
        let (nodes, mut conjuncts) = (Part::Type(body).descendants().count(), Vec::new());
        for instance in instances {
            self.cx.budget.spend(NODE_STEPS * nodes)?;
            self.cx.budget.reserve(NODE_BYTES * nodes)?;
            self.names.insert(name, instance);
            conjuncts.push(self.lower(body)?);
        }
        self.names.remove(name);
        self.names.extend(outer.map(|outer| (name, outer)));
        Ok(Type::meet(conjuncts))
    }

    fn all(&mut self, types: &'a [ast::Type]) -> SystemResult<Vec<Type>> {
        types.iter().map(|ty| self.lower(ty)).collect()
    }
}
