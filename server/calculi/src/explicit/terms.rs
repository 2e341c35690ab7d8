//! Explicitly typed terms.

use std::sync::Arc;

use super::{Form, Type};
use crate::{Budget, Budgeted, Mark, Name, grow};

/// A term that belongs to no question. Cloning is cheap.
#[derive(Clone)]
pub struct Term(Arc<TermNode>);

struct TermNode {
    expr: Expr,
    mark: Option<Mark>,
    size: u64,
    has_holes: bool,
}

/// The outermost form of a [`Term`].
#[derive(Clone)]
pub enum Expr {
    /// A bound variable: 0 is the nearest term binder.
    Bound(u32),
    /// An assumption or a `def`.
    Global(Arc<Global>),
    /// An undeclared variable, which has no type.
    Free(Name),
    /// `\x : S, T. M`. With no annotation it has no type.
    Lambda(Binding, Vec<Type>, Term),
    /// `M N`.
    Apply(Term, Term),
    /// `/\X <: T. M` or `/\X : K. M`.
    TypeLambda(Binding, Type, Term),
    /// `M [T]`.
    TypeApply(Term, Type),
    /// `M as T`.
    Ascribe(Term, Type),
    /// `let x = M in N`.
    Let(Binding, Term, Term),
    /// `for X in S, T. M`.
    For(Binding, Vec<Type>, Term),
    /// `{a = M, b = N}`, with distinct labels.
    Record(Vec<(Name, Term)>),
    /// `M.a`.
    Project(Term, Name),
    /// `{*S, M} as T`.
    Pack(Type, Term, Type),
    /// `let {X, x} = M in N`.
    Unpack(Binding, Binding, Term, Term),
    /// `if M then N else P`.
    If(Term, Term, Term),
    /// `true` or `false`.
    Bool(bool),
    /// A numeral.
    Numeral(u128),
    /// A function on numerals.
    Primitive(Primitive),
    /// `?`. Its mark tells it from other holes.
    Hole,
}

/// The name on a binder, which is only a suggestion to the printer.
#[derive(Clone)]
pub struct Binding {
    /// The name.
    pub name: Name,
    /// The caller's label for the name itself.
    pub mark: Option<Mark>,
}

impl From<Name> for Binding {
    fn from(name: Name) -> Self {
        Self { name, mark: None }
    }
}

/// What an `assume` or a `def` declares.
pub struct Global {
    /// The declared name.
    pub name: Name,
    /// Its closed type, with no kind left out.
    pub ty: Type,
    /// The closed term of a `def`.
    pub value: Option<Term>,
}

/// The built-in functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    /// `succ`.
    Succ,
    /// `pred`, which leaves 0 alone.
    Pred,
    /// `iszero`.
    IsZero,
}

impl Primitive {
    /// The name in source text.
    pub fn name(self) -> &'static str {
        match self {
            Self::Succ => "succ",
            Self::Pred => "pred",
            Self::IsZero => "iszero",
        }
    }
}

/// An immediate part of a term.
#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Term(&'a Term),
    Type(&'a Type),
}

impl Term {
    /// A term of the given form, with a label if the caller wants to hear of it again.
    pub fn new(expr: Expr, mark: Option<Mark>) -> Self {
        let (mut size, mut has_holes) = (1_u64, matches!(expr, Expr::Hole));
        expr.for_each(|part| match part {
            Part::Type(ty) => size = size.saturating_add(ty.size()),
            Part::Term(term) => {
                size = size.saturating_add(term.size());
                has_holes |= term.has_holes();
            }
        });
        Self(Arc::new(TermNode { expr, mark, size, has_holes }))
    }

    /// An unmarked term, with its time and memory taken from `budget`.
    pub(crate) fn build(expr: Expr, budget: &Budget) -> Budgeted<Self> {
        budget.spend(2)?;
        budget.reserve(size_of::<TermNode>() + 32)?;
        Ok(Self::new(expr, None))
    }

    /// The outermost form.
    pub fn expr(&self) -> &Expr {
        &self.0.expr
    }

    /// The caller's label.
    pub fn mark(&self) -> Option<Mark> {
        self.0.mark
    }

    /// The number of nodes, those of types included, with all sharing undone, saturating.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// Whether a hole occurs in the term.
    pub fn has_holes(&self) -> bool {
        self.0.has_holes
    }

    /// Whether the term is a hole, or a hole applied to terms that have none.
    pub(crate) fn is_headed_by_a_hole(&self) -> bool {
        let mut head = self;
        while let Expr::Apply(function, argument) = head.expr()
            && !argument.has_holes()
            && function.has_holes()
        {
            head = function;
        }
        matches!(head.expr(), Expr::Hole)
    }

    /// A number that no other node has while this one is alive.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The outermost step of the term, with holes for what comes next: its first binder, its
    /// fields, or the arguments of its head.
    pub fn first_step(&self) -> Self {
        let (mut expr, hole) = (self.expr().clone(), Self::new(Expr::Hole, None));
        let head = |term: &Self| grow(|| term.first_step());
        match &mut expr {
            Expr::Apply(function, argument) => (*function, *argument) = (head(function), hole),
            Expr::TypeApply(inner, _) | Expr::Project(inner, _) | Expr::For(_, _, inner) => {
                *inner = head(inner)
            }
            Expr::Unpack(_, _, package, body) => (*package, *body) = (head(package), hole),
            other => other.parts_mut().0.into_iter().for_each(|(part, _)| *part = hole.clone()),
        }
        Self::new(expr, None)
    }

    /// The term with `*` for every kind that it leaves out, which is how the printer means it.
    pub fn with_default_kinds(&self, budget: &Budget) -> Budgeted<Self> {
        self.fill_kinds(budget, &|_| Ok(Form::Star))
    }

    /// The unshared term with what `kind` gives for each kind that it leaves out. Marks stay.
    pub(crate) fn fill_kinds(
        &self,
        budget: &Budget,
        kind: &impl Fn(&Type) -> Budgeted<Form<Type>>,
    ) -> Budgeted<Self> {
        self.map_types(0, budget, &mut |ty, _| ty.fill_kinds(budget, kind))
    }

    /// The unshared term with what `map` makes of each of its types. `map` is also told the number
    /// of type binders around that type, counted from `depth`. Marks stay.
    pub(crate) fn map_types(
        &self,
        depth: u32,
        budget: &Budget,
        map: &mut impl FnMut(&Type, u32) -> Budgeted<Type>,
    ) -> Budgeted<Self> {
        let mut expr = self.expr().clone();
        let (terms, types) = expr.parts_mut();
        for ty in types {
            *ty = map(ty, depth)?;
        }
        for (part, binders) in terms {
            *part = budget.descend(|| part.map_types(depth + binders, budget, map))?;
        }
        Ok(Self::new(expr, self.mark()))
    }

    /// The term with each hole replaced by what `filling` gives for its mark.
    pub(super) fn fill(
        &self,
        filling: &mut impl FnMut(Option<Mark>) -> Self,
        budget: &Budget,
    ) -> Budgeted<Self> {
        if !self.has_holes() {
            return Ok(self.clone());
        }
        if let Expr::Hole = self.expr() {
            return Ok(filling(self.mark()));
        }
        let mut expr = self.expr().clone();
        for (part, _) in expr.parts_mut().0 {
            *part = budget.descend(|| part.fill(filling, budget))?;
        }
        Term::build(expr, budget)
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.abridged())
    }
}

impl Expr {
    /// Visits the subterms and types from left to right.
    pub(crate) fn for_each<'a>(&'a self, mut visit: impl FnMut(Part<'a>)) {
        use Part::{Term, Type};
        match self {
            Self::Lambda(_, types, body) | Self::For(_, types, body) => {
                types.iter().map(Type).chain([Term(body)]).for_each(visit);
            }
            Self::Apply(first, second)
            | Self::Let(_, first, second)
            | Self::Unpack(_, _, first, second) => {
                [first, second].into_iter().map(Term).for_each(visit)
            }
            Self::TypeLambda(_, ty, body) => [Type(ty), Term(body)].into_iter().for_each(visit),
            Self::TypeApply(term, ty) | Self::Ascribe(term, ty) => {
                [Term(term), Type(ty)].into_iter().for_each(visit);
            }
            Self::Record(fields) => fields.iter().map(|(_, term)| Term(term)).for_each(visit),
            Self::Project(record, _) => visit(Term(record)),
            Self::Pack(witness, term, ty) => {
                [Type(witness), Term(term), Type(ty)].into_iter().for_each(visit);
            }
            Self::If(test, yes, no) => [test, yes, no].into_iter().map(Term).for_each(visit),
            Self::Bound(_)
            | Self::Global(_)
            | Self::Free(_)
            | Self::Bool(_)
            | Self::Numeral(_)
            | Self::Primitive(_)
            | Self::Hole => {}
        }
    }

    /// The subterms, each with the number of type binders passed, and the types.
    pub(super) fn parts_mut(&mut self) -> (Vec<(&mut Term, u32)>, Vec<&mut Type>) {
        match self {
            Self::Lambda(_, types, body) => (vec![(body, 0)], types.iter_mut().collect()),
            Self::For(_, types, body) => (vec![(body, 1)], types.iter_mut().collect()),
            Self::Apply(first, second) | Self::Let(_, first, second) => {
                (vec![(first, 0), (second, 0)], vec![])
            }
            Self::Unpack(_, _, package, body) => (vec![(package, 0), (body, 1)], vec![]),
            Self::TypeLambda(_, ty, body) => (vec![(body, 1)], vec![ty]),
            Self::TypeApply(term, ty) | Self::Ascribe(term, ty) => (vec![(term, 0)], vec![ty]),
            Self::Record(fields) => {
                (fields.iter_mut().map(|(_, term)| (term, 0)).collect(), vec![])
            }
            Self::Project(record, _) => (vec![(record, 0)], vec![]),
            Self::Pack(witness, term, ty) => (vec![(term, 0)], vec![witness, ty]),
            Self::If(test, yes, no) => (vec![(test, 0), (yes, 0), (no, 0)], vec![]),
            Self::Bound(_)
            | Self::Global(_)
            | Self::Free(_)
            | Self::Bool(_)
            | Self::Numeral(_)
            | Self::Primitive(_)
            | Self::Hole => (vec![], vec![]),
        }
    }
}

impl Drop for TermNode {
    fn drop(&mut self) {
        if self.size > super::types::SHALLOW_SIZE || matches!(self.expr, Expr::Global(_)) {
            let expr = std::mem::replace(&mut self.expr, Expr::Hole);
            grow(|| drop(expr));
        }
    }
}
