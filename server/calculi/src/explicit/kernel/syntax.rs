//! Substitution and conversion on plain types and terms, by the textbook definitions.

use crate::base::budget::{all, any};
use crate::explicit::{Binder, Declared, Expr, Form, Part, Term, Type};
use crate::{Budget, Budgeted, MemoryReservation};

/// What a new node of a type or a term is taken to hold.
const BYTES_PER_NODE: usize = 128;

/// What to put for each loose index. Both are as seen from outside the type.
pub(crate) type Substitution<'s> = &'s dyn Fn(u32) -> Budgeted<Type>;

/// Operations on syntax, at the cost of a budget. Their memory is given back on drop.
pub(crate) struct Syntax<'b> {
    pub(crate) budget: &'b Budget,
    memory: MemoryReservation<'b>,
}

impl<'b> Syntax<'b> {
    pub(crate) fn new(budget: &'b Budget) -> Self {
        Self { budget, memory: MemoryReservation::new(budget) }
    }

    pub(crate) fn build(&self, form: Form<Type>) -> Budgeted<Type> {
        self.memory.charge(3, BYTES_PER_NODE).map(|()| form.into())
    }

    /// Applies `substitution` to a type that stands under `depth` binders, which it leaves alone.
    pub(crate) fn substitute(
        &self,
        ty: &Type,
        depth: u32,
        substitution: Substitution,
    ) -> Budgeted<Type> {
        if ty.loose_index_range() <= depth {
            return Ok(ty.clone());
        }
        self.budget.descend(|| match ty.form() {
            Form::Bound(index) => self.shift(&substitution(index - depth)?, depth),
            form => {
                self.build(form.try_map(|part, binders| {
                    self.substitute(part, depth + binders, substitution)
                })?)
            }
        })
    }

    /// Applies `substitution` to the types in a term.
    pub(crate) fn substitute_in_term(
        &self,
        term: &Term,
        substitution: Substitution,
    ) -> Budgeted<Term> {
        let nodes = usize::try_from(term.size()).unwrap_or(usize::MAX);
        self.memory.charge(0, nodes.saturating_mul(BYTES_PER_NODE))?;
        term.map_types(0, self.budget, &mut |ty, depth| self.substitute(ty, depth, substitution))
    }

    /// The type as it reads under `by` more binders.
    pub(crate) fn shift(&self, ty: &Type, by: u32) -> Budgeted<Type> {
        match by {
            0 => Ok(ty.clone()),
            _ => self.substitute(ty, 0, &|index| self.build(Form::Bound(index + by))),
        }
    }

    /// `body[argument/X]`, for the body of a binder of `X`.
    pub(crate) fn instantiate(&self, body: &Type, argument: &Type) -> Budgeted<Type> {
        self.substitute(body, 0, &|index| self.instance_of_index(index, argument))
    }

    /// The same for a term.
    pub(crate) fn instantiate_term(&self, body: &Term, argument: &Type) -> Budgeted<Term> {
        self.substitute_in_term(body, &|index| self.instance_of_index(index, argument))
    }

    fn instance_of_index(&self, index: u32, argument: &Type) -> Budgeted<Type> {
        match index {
            0 => Ok(argument.clone()),
            _ => self.build(Form::Bound(index - 1)),
        }
    }

    /// `T[witness/X]`, if `ty` is `forall X. T` with the same bound or kind as `witness`.
    pub(super) fn instance_at(&self, ty: &Type, witness: &Declared) -> Budgeted<Option<Type>> {
        match self.head(ty)?.form() {
            Form::Binder(Binder::Forall, _, classifier, body)
                if self.same_type(classifier, witness.meaning())? =>
            {
                self.instantiate(body, &Form::Atom(witness.clone()).into()).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Whether a classifier is a kind, and not a bound.
    pub(super) fn is_kind(&self, mut classifier: &Type) -> Budgeted<bool> {
        while let Form::Arrow(_, to) = classifier.form() {
            self.budget.spend(1)?;
            classifier = to;
        }
        Ok(matches!(classifier.form(), Form::Star))
    }

    /// The weak head normal form, by these laws from left to right:
    ///
    /// ```text
    /// alias             = what it stands for        (F & G) A = F A & G A
    /// (\X. T) A         = T[A/X]                    Top A     = Top
    /// for X in S, T. U  = U[S/X] & U[T/X]
    /// ```
    pub(super) fn head(&self, ty: &Type) -> Budgeted<Type> {
        use Form::*;
        let meet = |parts: Budgeted<Vec<Type>>| match &parts?[..] {
            [only] => self.budget.descend(|| self.head(only)),
            parts => self.build(Meet(parts.into())),
        };
        match ty.form() {
            Alias(alias) => self.budget.descend(|| self.head(alias.meaning())),
            For(_, cases, body) => {
                meet(cases.iter().map(|it| self.instantiate(body, it)).collect())
            }
            Apply(operator, argument) => self.budget.descend(|| {
                let apply = |operator: &Type| self.build(Apply(operator.clone(), argument.clone()));
                let operator = self.head(operator)?;
                match operator.form() {
                    Binder(self::Binder::Operator, _, _, body) => {
                        self.head(&self.instantiate(body, argument)?)
                    }
                    Meet(parts) => meet(parts.iter().map(apply).collect()),
                    Top => Ok(operator),
                    _ => apply(&operator),
                }
            }),
            Top | Bot | Bool | Nat | Star | Omitted | Unknown(_) | Bound(_) | Variable(_)
            | Atom(_) | Arrow(..) | Record(_) | Binder(..) | Meet(_) | Choice(_) => Ok(ty.clone()),
        }
    }

    /// The parts of an intersection that are no intersections, in weak head normal form. `Top` has
    /// none, and any other type is its own.
    pub(super) fn conjuncts(&self, ty: &Type) -> Budgeted<Vec<Type>> {
        let (mut conjuncts, mut pending) = (Vec::new(), vec![ty.clone()]);
        while let Some(part) = pending.pop() {
            self.budget.spend(1)?;
            let head = self.head(&part)?;
            match head.form() {
                Form::Top => {}
                Form::Meet(parts) => {
                    self.budget.spend(parts.len())?;
                    pending.extend(parts.iter().rev().cloned());
                }
                _ => conjuncts.push(head),
            }
        }
        Ok(conjuncts)
    }

    /// The first conjunct of `wanted` that is not one of `have`.
    pub(super) fn missing_conjunct(&self, have: &Type, wanted: &Type) -> Budgeted<Option<Type>> {
        let have = self.conjuncts(have)?;
        for conjunct in self.conjuncts(wanted)? {
            if !any(&have, |other| self.same_type(other, &conjunct))? {
                return Ok(Some(conjunct));
            }
        }
        Ok(None)
    }

    /// Whether the types are equal up to the laws of [`Syntax::head`], the names of binders, the
    /// order of fields, and the order and repetition of conjuncts.
    pub(crate) fn same_type(&self, left: &Type, right: &Type) -> Budgeted<bool> {
        use Form::*;
        self.budget.spend(1)?;
        if left.identity() == right.identity()
            || matches!((left.form(), right.form()), (Alias(this), Alias(that)) if this == that)
        {
            return Ok(true);
        }
        let (left, right) = (self.head(left)?, self.head(right)?);
        let both = |a, c, b, d| Ok(self.same_type(a, c)? && self.same_type(b, d)?);
        self.budget.descend(|| match (left.form(), right.form()) {
            (Top | Meet(_), _) | (_, Top | Meet(_)) => {
                Ok(self.missing_conjunct(&left, &right)?.is_none()
                    && self.missing_conjunct(&right, &left)?.is_none())
            }
            (Bot, Bot) | (Bool, Bool) | (Nat, Nat) | (Star, Star) | (Omitted, Omitted) => Ok(true),
            (Bound(this), Bound(that)) => Ok(this == that),
            (Atom(this), Atom(that)) => Ok(this == that),
            (Arrow(a, b), Arrow(c, d)) | (Apply(a, b), Apply(c, d)) => both(a, c, b, d),
            (Binder(this, _, a, b), Binder(that, _, c, d)) if this == that => both(a, c, b, d),
            (Record(these), Record(those)) if these.len() == those.len() => {
                all(&**these, |(label, this)| {
                    self.budget.spend(those.len() / 8)?;
                    any(&**those, |that| Ok(that.0 == *label && self.same_type(this, &that.1)?))
                })
            }
            (
                Bot | Bool | Nat | Star | Omitted | Bound(_) | Atom(_) | Arrow(..) | Apply(..)
                | Binder(..) | Record(_),
                _,
            ) => Ok(false),
            // `head` leaves no alias and no `for`. The rest belong to the checkers, and are no types.
            (Alias(_) | For(..) | Unknown(_) | Variable(_) | Choice(_), _) => Ok(false),
        })
    }

    /// Whether the terms are equal up to the names of binders and conversion of their types. A `/\`
    /// on the left may have a kind where the right leaves it out, and so allows any.
    pub(crate) fn same_term(&self, left: &Term, right: &Term) -> Budgeted<bool> {
        use Expr::*;
        if left.identity() == right.identity() {
            return Ok(true);
        }
        let same_form = match (left.expr(), right.expr()) {
            (Bound(this), Bound(that)) => this == that,
            (Global(this), Global(that)) => {
                this.name == that.name && self.same_type(&this.ty, &that.ty)?
            }
            (Free(this), Free(that)) | (Project(_, this), Project(_, that)) => this == that,
            (Record(these), Record(those)) => these.iter().zip(those).all(|(a, b)| a.0 == b.0),
            (Bool(this), Bool(that)) => this == that,
            (Numeral(this), Numeral(that)) => this == that,
            (Primitive(this), Primitive(that)) => this == that,
            (
                this @ (Lambda(..) | Apply(..) | TypeLambda(..) | TypeApply(..) | Ascribe(..)
                | Let(..) | For(..) | Pack(..) | Unpack(..) | If(..) | Hole),
                that,
            ) => std::mem::discriminant(this) == std::mem::discriminant(that),
            _ => false,
        };
        let (mut these, mut those) = (Vec::new(), Vec::new());
        left.expr().for_each(|part| these.push(part));
        right.expr().for_each(|part| those.push(part));
        let same_part = |pair| match pair {
            (Part::Term(this), Part::Term(that)) => {
                self.budget.descend(|| self.same_term(this, that))
            }
            (Part::Type(_), Part::Type(that)) if matches!(that.form(), Form::Omitted) => Ok(true),
            (Part::Type(this), Part::Type(that)) => self.same_type(this, that),
            _ => Ok(false),
        };
        Ok(same_form && these.len() == those.len() && all(these.into_iter().zip(those), same_part)?)
    }
}
