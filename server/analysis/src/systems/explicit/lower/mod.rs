//! From the syntax tree to the types and terms of the calculi. Names have been resolved already.

mod judgement;

use std::sync::Arc;

use itype_calculi::explicit::{Binder, Binding, Expr, Form, Global, Primitive, Term, Type};
use itype_calculi::{Mark, Name};
use itype_syntax::Span;
use itype_syntax::ast::{self, KindForm, TermForm, TypeBinder, TypeForm};

use crate::system::{ItemCtx, Meaning, SystemResult};
use crate::{Code, Diagnostic, Namespace, binders};

/// With this many digits, no run of `succ` that a budget allows can overflow a numeral.
const MAX_DIGITS: usize = 38;

/// The binders of one namespace around the current part.
#[derive(Default)]
struct Binders {
    /// The position of each, from the outside.
    positions: binders::Binders<Name, u32>,
    depth: u32,
}

impl Binders {
    fn index(&self, name: &Name) -> Option<u32> {
        self.positions.get(name).map(|position| self.depth - 1 - position)
    }
}

pub(crate) struct Lowering<'a> {
    cx: &'a ItemCtx<'a>,
    has_kinds: bool,
    /// Whether the term may be evaluated, so that its numerals need room to grow.
    may_be_evaluated: bool,
    /// The place of each mark.
    spans: Vec<Span>,
    types: Binders,
    terms: Binders,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(cx: &'a ItemCtx<'a>, has_kinds: bool) -> Self {
        Self {
            cx,
            has_kinds,
            may_be_evaluated: true,
            spans: Vec::with_capacity(64),
            types: Binders::default(),
            terms: Binders::default(),
        }
    }

    /// Where a mark stands. What has none is the whole item's.
    pub(crate) fn span(&self, mark: Option<Mark>) -> Span {
        mark.and_then(|mark| self.spans.get(mark.0 as usize).copied())
            .unwrap_or(self.cx.item.keyword)
    }

    /// The place of each mark so far.
    pub(crate) fn places(&self) -> Vec<Span> {
        self.spans.clone()
    }

    fn mark(&mut self, span: Span) -> Option<Mark> {
        self.spans.push(span);
        Some(Mark(self.spans.len() as u32 - 1))
    }

    fn binding(&mut self, name: &ast::Name) -> Binding {
        Binding { name: name.text.clone(), mark: self.mark(name.span) }
    }

    fn under<T>(
        &mut self,
        namespace: Namespace,
        names: &[ast::Name],
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let binders = self.binders(namespace);
        for (name, position) in names.iter().zip(binders.depth..) {
            binders.positions.push(name.text.clone(), position);
        }
        binders.depth += names.len() as u32;
        let result = inside(self);
        let binders = self.binders(namespace);
        binders.depth -= names.len() as u32;
        binders.positions.pop(names.len());
        result
    }

    fn binders(&mut self, namespace: Namespace) -> &mut Binders {
        if namespace == Namespace::Type { &mut self.types } else { &mut self.terms }
    }

    pub(crate) fn kind(&mut self, kind: &ast::Kind) -> SystemResult<Type> {
        let form = self.cx.budget.descend(|| match kind.form() {
            KindForm::Star => SystemResult::Ok(Form::Star),
            KindForm::Arrow(from, to) => Ok(Form::Arrow(self.kind(from)?, self.kind(to)?)),
        })?;
        Ok(Type::new(form, self.mark(kind.span)))
    }

    /// The classifier of each name of a binder. A kind is marked with the place of its name.
    fn classifiers(
        &mut self,
        names: &[ast::Name],
        bound: Option<&ast::Type>,
        kind: Option<&ast::Kind>,
    ) -> SystemResult<Vec<Type>> {
        let outside = self.types.depth;
        let classifiers = names.iter().zip(outside..).map(|(name, depth)| {
            // The earlier names of the binder are passed, but cannot be named.
            self.types.depth = depth;
            let form = match (bound, kind) {
                (Some(bound), _) => return self.ty(bound),
                (_, Some(kind)) => self.kind(kind)?.form().clone(),
                _ if self.has_kinds => Form::Omitted,
                _ => Form::Top,
            };
            Ok(Type::new(form, self.mark(name.span)))
        });
        let classifiers = classifiers.collect();
        self.types.depth = outside;
        classifiers
    }

    fn classifiers_of(&mut self, binder: &TypeBinder) -> SystemResult<Vec<Type>> {
        self.classifiers(&binder.names, binder.bound.as_ref(), binder.kind.as_ref())
    }

    /// What an alias with these parameters stands for.
    pub(super) fn operator(
        &mut self,
        parameters: &[ast::Name],
        body: &ast::Type,
    ) -> SystemResult<Type> {
        let classifiers = self.classifiers(parameters, None, None)?;
        let whole = parameters.first().map_or(body.span, |first| first.span.to(body.outer));
        self.bind(Binder::Operator, parameters, classifiers, body, whole)
    }

    fn bind(
        &mut self,
        binder: Binder,
        names: &[ast::Name],
        classifiers: Vec<Type>,
        body: &ast::Type,
        whole: Span,
    ) -> SystemResult<Type> {
        let body = self.under(Namespace::Type, names, |this| this.ty(body))?;
        Ok(names.iter().zip(classifiers).enumerate().rfold(
            body,
            |body, (at, (name, classifier))| {
                let form = Form::Binder(binder, name.text.clone(), classifier, body);
                Type::new(form, self.mark(from_binder(whole, name, at)))
            },
        ))
    }

    pub(crate) fn ty(&mut self, ty: &ast::Type) -> SystemResult<Type> {
        self.cx.budget.descend(|| self.outermost_type(ty))
    }

    fn types(&mut self, types: &[ast::Type]) -> SystemResult<Vec<Type>> {
        let mut lowered = Vec::with_capacity(types.len());
        for ty in types {
            lowered.push(self.ty(ty)?);
        }
        Ok(lowered)
    }

    fn outermost_type(&mut self, ty: &ast::Type) -> SystemResult<Type> {
        let mut quantify = |which, binder: &TypeBinder, body| {
            let classifiers = self.classifiers_of(binder)?;
            self.bind(which, &binder.names, classifiers, body, ty.span)
        };
        let form = match ty.form() {
            TypeForm::Forall(binder, body) => return quantify(Binder::Forall, binder, body),
            TypeForm::Exists(binder, body) => return quantify(Binder::Exists, binder, body),
            TypeForm::Lambda(binder, body) => return quantify(Binder::Operator, binder, body),
            TypeForm::Name(name) => self.type_name(name)?,
            TypeForm::Arrow(from, _, to) => Form::Arrow(self.ty(from)?, self.ty(to)?),
            TypeForm::Meet(parts, _) => Form::Meet(self.types(parts)?.into()),
            TypeForm::Apply(head, arguments) => {
                return arguments.iter().try_fold(self.ty(head)?, |operator, argument| {
                    let form = Form::Apply(operator, self.ty(argument)?);
                    Ok(Type::new(form, self.mark(head.outer.to(argument.outer))))
                });
            }
            TypeForm::For(name, cases, body) => {
                let cases = self.types(cases)?.into();
                let body =
                    self.under(Namespace::Type, std::slice::from_ref(name), |this| this.ty(body))?;
                Form::For(name.text.clone(), cases, body)
            }
            TypeForm::Record(fields) => {
                let fields =
                    fields.iter().map(|(label, ty)| Ok((label.text.clone(), self.ty(ty)?)));
                Form::Record(fields.collect::<SystemResult<_>>()?)
            }
            TypeForm::Constrained(..)
            | TypeForm::Exactly(_)
            | TypeForm::Product(..)
            | TypeForm::Sum(..)
            | TypeForm::Iff(..)
            | TypeForm::Not(_)
            | TypeForm::Hole => return Err(self.cx.internal_error(UNRESOLVED)),
        };
        Ok(Type::new(form, self.mark(ty.span)))
    }

    pub(crate) fn type_name(&self, name: &Name) -> SystemResult<Form<Type>> {
        if let Some(index) = self.types.index(name) {
            return Ok(Form::Bound(index));
        }
        let is_built_in = || self.cx.scope.is_built_in(Namespace::Type, name);
        Ok(match name.as_str() {
            "Top" if is_built_in() => Form::Top,
            "Bot" if is_built_in() => Form::Bot,
            "Bool" if !self.has_kinds => Form::Bool,
            "Nat" if !self.has_kinds => Form::Nat,
            _ => match self.cx.meaning(Namespace::Type, name) {
                Some(Meaning::TypeVariables(atoms)) if let Some(atom) = atoms.get(name) => {
                    Form::Atom(atom.clone())
                }
                Some(Meaning::ExplicitAlias(alias)) => Form::Alias(alias.clone()),
                _ => return Err(self.cx.internal_error(UNRESOLVED)),
            },
        })
    }

    pub(super) fn term(&mut self, term: &ast::Term) -> SystemResult<Term> {
        self.cx.budget.descend(|| self.outermost_term(term))
    }

    /// The answer to `#eval`, whose numerals may be as large as evaluation can make them.
    pub(super) fn normal_form(&mut self, term: &ast::Term) -> SystemResult<Term> {
        self.may_be_evaluated = false;
        let term = self.term(term);
        self.may_be_evaluated = true;
        term
    }

    fn term_under(
        &mut self,
        namespace: Namespace,
        name: &ast::Name,
        body: &ast::Term,
    ) -> SystemResult<Term> {
        self.under(namespace, std::slice::from_ref(name), |this| this.term(body))
    }

    fn outermost_term(&mut self, term: &ast::Term) -> SystemResult<Term> {
        let expr = match term.form() {
            TermForm::Name(name) => self.term_name(name),
            TermForm::Integer(digits) => {
                Expr::Numeral(numeral(digits, self.may_be_evaluated, term.span)?)
            }
            TermForm::Decimal(_) | TermForm::Unit | TermForm::Pair(..) | TermForm::Case(..) => {
                return Err(self.cx.internal_error(UNRESOLVED));
            }
            TermForm::Hole => Expr::Hole,
            TermForm::Lambda(names, annotations, body) => {
                let mut annotations = self.types(annotations)?;
                self.cx.budget.spend(names.len() * annotations.len())?;
                let body = self.under(Namespace::Term, names, |this| this.term(body))?;
                return Ok(names.iter().enumerate().rfold(body, |body, (at, name)| {
                    let own = if at == 0 {
                        std::mem::take(&mut annotations)
                    } else {
                        annotations.clone()
                    };
                    let expr = Expr::Lambda(self.binding(name), own, body);
                    Term::new(expr, self.mark(from_binder(term.span, name, at)))
                }));
            }
            TermForm::TypeLambda(binder, body) => {
                let classifiers = self.classifiers_of(binder)?;
                let body = self.under(Namespace::Type, &binder.names, |this| this.term(body))?;
                let binders = binder.names.iter().zip(classifiers).enumerate();
                return Ok(binders.rfold(body, |body, (at, (name, classifier))| {
                    let expr = Expr::TypeLambda(self.binding(name), classifier, body);
                    Term::new(expr, self.mark(from_binder(term.span, name, at)))
                }));
            }
            TermForm::Apply(function, argument) => {
                Expr::Apply(self.term(function)?, self.term(argument)?)
            }
            TermForm::Instantiate(function, ty) => {
                Expr::TypeApply(self.term(function)?, self.ty(ty)?)
            }
            TermForm::Let(name, value, body) => Expr::Let(
                self.binding(name),
                self.term(value)?,
                self.term_under(Namespace::Term, name, body)?,
            ),
            TermForm::Unpack(hidden, name, package, body) => {
                let package = self.term(package)?;
                let body = self.under(Namespace::Type, std::slice::from_ref(hidden), |this| {
                    this.term_under(Namespace::Term, name, body)
                })?;
                Expr::Unpack(self.binding(hidden), self.binding(name), package, body)
            }
            TermForm::Pack(witness, content, ty) => {
                Expr::Pack(self.ty(witness)?, self.term(content)?, self.ty(ty)?)
            }
            TermForm::Ascribe(inner, ty) => Expr::Ascribe(self.term(inner)?, self.ty(ty)?),
            TermForm::Record(fields) => {
                let fields =
                    fields.iter().map(|(label, value)| Ok((label.text.clone(), self.term(value)?)));
                Expr::Record(fields.collect::<SystemResult<_>>()?)
            }
            TermForm::Project(record, label) => {
                Expr::Project(self.term(record)?, label.text.clone())
            }
            TermForm::If(test, yes, no) => {
                Expr::If(self.term(test)?, self.term(yes)?, self.term(no)?)
            }
            TermForm::For(name, cases, body) => Expr::For(
                self.binding(name),
                self.types(cases)?,
                self.term_under(Namespace::Type, name, body)?,
            ),
        };
        Ok(Term::new(expr, self.mark(term.span)))
    }

    pub(super) fn global(&self, name: &Name) -> Option<&'a Arc<Global>> {
        self.cx.meaning(Namespace::Term, name)?.global(name)
    }

    pub(super) fn term_name(&self, name: &Name) -> Expr {
        if let Some(index) = self.terms.index(name) {
            return Expr::Bound(index);
        }
        match name.as_str() {
            "true" | "false" if !self.has_kinds => Expr::Bool(name == "true"),
            "succ" if !self.has_kinds => Expr::Primitive(Primitive::Succ),
            "pred" if !self.has_kinds => Expr::Primitive(Primitive::Pred),
            "iszero" if !self.has_kinds => Expr::Primitive(Primitive::IsZero),
            _ => self.global(name).cloned().map_or_else(|| Expr::Free(name.clone()), Expr::Global),
        }
    }
}

/// Name resolution refuses every item for which this could be reported.
const UNRESOLVED: &str = "a part of this item has no meaning in its system";

/// The part of `whole`, which binds several names, that starts with the one at position `at`.
fn from_binder(whole: Span, name: &ast::Name, at: usize) -> Span {
    if at == 0 { whole } else { name.span.to(whole) }
}

fn numeral(digits: &str, may_be_evaluated: bool, span: Span) -> SystemResult<u128> {
    match digits.parse() {
        Ok(number) if !may_be_evaluated || digits.trim_start_matches('0').len() <= MAX_DIGITS => {
            Ok(number)
        }
        _ => {
            let message = format!("a numeral may have at most {MAX_DIGITS} digits");
            Err(Diagnostic::new(Code::Limit, span, message).into())
        }
    }
}
