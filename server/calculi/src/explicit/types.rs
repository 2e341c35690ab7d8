//! The grammar of types and kinds, and types as graphs that belong to no question.

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::Xxh3Default;

use super::Ty;
use crate::{Budget, Budgeted, Mark, Name, grow};

/// The outermost form of a type or a kind, over parts of type `T`.
///
/// Kinds share the grammar, so that a binder has one *classifier*: a bound in F<:, a kind in Fω.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form<T> {
    /// The greatest type, and the empty intersection.
    Top,
    /// The least type.
    Bot,
    /// The type of `true` and `false`.
    Bool,
    /// The type of numerals.
    Nat,
    /// The kind of the types that have terms.
    Star,
    /// A kind that was left out.
    Omitted,
    /// A kind that inference has yet to find.
    Unknown(u32),
    /// A bound variable: 0 is the nearest type binder.
    Bound(u32),
    /// A variable of the context.
    Variable(Variable),
    /// A declared variable, with its classifier.
    Atom(Declared),
    /// An alias, with what it stands for. One with parameters stands for an operator.
    Alias(Declared),
    /// A function type, or the kind of an operator.
    Arrow(T, T),
    /// A record type, with distinct labels in written order.
    Record(Arc<[(Name, T)]>),
    /// A binder, the name to print, its classifier and its body.
    Binder(Binder, Name, T, T),
    /// `F A`.
    Apply(T, T),
    /// An intersection.
    Meet(Arc<[T]>),
    /// `for X in S, T. U`.
    For(Name, Arc<[T]>, T),
    /// An optional meet: the intersection of any of these parts. It is no type of the language. The
    /// checker for Fω uses it to write the set of all types of a term as one.
    Choice(Arc<[T]>),
}

/// The binders of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    /// `forall X <: S. T` or `forall X : K. T`.
    Forall,
    /// `{exists X <: S, T}`.
    Exists,
    /// `\X : K. T`.
    Operator,
}

/// A type variable of the context. Its level is above that of each variable in its classifier, and
/// differs from that of any other variable that it can meet in one type.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Variable {
    /// The name on its binder.
    pub name: Name,
    pub(crate) level: u32,
    pub(crate) classifier: Ty,
}

/// What an `atom` or a `type` declares.
///
/// Two are equal if their names, meanings and kinds are, wherever they were built. A cache may hand
/// one question `x : A` from an earlier reading of `atom A`, and `A` itself from a later one.
#[derive(Clone)]
pub struct Declared(Arc<Declaration>);

struct Declaration {
    name: Name,
    meaning: Type,
    kind: Type,
    /// A hash of the other fields, wide enough that different declarations never meet.
    fingerprint: u128,
}

impl Declared {
    /// A new declaration. Both types are closed, and leave no kind out.
    pub fn new(name: Name, meaning: Type, kind: Type) -> Self {
        let known = &mut FxHashMap::default();
        let fingerprint = hash((&name, meaning.fingerprint(known), kind.fingerprint(known)));
        Self(Arc::new(Declaration { name, meaning, kind, fingerprint }))
    }

    /// The declared name.
    pub fn name(&self) -> &Name {
        &self.0.name
    }

    /// An atom's classifier, or what an alias stands for.
    pub fn meaning(&self) -> &Type {
        &self.0.meaning
    }

    /// The kind of the declared name.
    pub fn kind(&self) -> &Type {
        &self.0.kind
    }
}

impl PartialEq for Declared {
    fn eq(&self, other: &Self) -> bool {
        self.0.fingerprint == other.0.fingerprint
    }
}

impl Eq for Declared {}

impl Hash for Declared {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.fingerprint.hash(state);
    }
}

fn hash(value: impl Hash) -> u128 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest128()
}

impl<T> Form<T> {
    /// The same form over other parts. `part` is also told how many binders it has passed, 0 or 1.
    pub fn try_map<U, E>(
        &self,
        mut part: impl FnMut(&T, u32) -> Result<U, E>,
    ) -> Result<Form<U>, E> {
        let mut each =
            |parts: &[T]| parts.iter().map(|each| part(each, 0)).collect::<Result<Arc<[U]>, E>>();
        Ok(match self {
            Self::Top => Form::Top,
            Self::Bot => Form::Bot,
            Self::Bool => Form::Bool,
            Self::Nat => Form::Nat,
            Self::Star => Form::Star,
            Self::Omitted => Form::Omitted,
            Self::Unknown(number) => Form::Unknown(*number),
            Self::Bound(index) => Form::Bound(*index),
            Self::Variable(variable) => Form::Variable(variable.clone()),
            Self::Atom(atom) => Form::Atom(atom.clone()),
            Self::Alias(alias) => Form::Alias(alias.clone()),
            Self::Arrow(from, to) => Form::Arrow(part(from, 0)?, part(to, 0)?),
            Self::Record(fields) => {
                let mut mapped = Vec::with_capacity(fields.len());
                for (label, ty) in fields.iter() {
                    mapped.push((label.clone(), part(ty, 0)?));
                }
                Form::Record(mapped.into())
            }
            Self::Binder(binder, name, classifier, body) => {
                Form::Binder(*binder, name.clone(), part(classifier, 0)?, part(body, 1)?)
            }
            Self::Apply(operator, argument) => Form::Apply(part(operator, 0)?, part(argument, 0)?),
            Self::Meet(parts) => Form::Meet(each(parts)?),
            Self::For(name, cases, body) => Form::For(name.clone(), each(cases)?, part(body, 1)?),
            Self::Choice(parts) => Form::Choice(each(parts)?),
        })
    }

    /// Visits the parts from left to right, each with the number of binders passed.
    #[inline]
    pub fn for_each<'a>(&'a self, mut visit: impl FnMut(&'a T, u32)) {
        match self {
            Self::Arrow(left, right) | Self::Apply(left, right) => {
                visit(left, 0);
                visit(right, 0);
            }
            Self::Record(fields) => fields.iter().for_each(|(_, ty)| visit(ty, 0)),
            Self::Binder(_, _, classifier, body) => {
                visit(classifier, 0);
                visit(body, 1);
            }
            Self::Meet(parts) | Self::Choice(parts) => parts.iter().for_each(|part| visit(part, 0)),
            Self::For(_, cases, body) => {
                cases.iter().for_each(|case| visit(case, 0));
                visit(body, 1);
            }
            Self::Top
            | Self::Bot
            | Self::Bool
            | Self::Nat
            | Self::Star
            | Self::Omitted
            | Self::Unknown(_)
            | Self::Bound(_)
            | Self::Variable(_)
            | Self::Atom(_)
            | Self::Alias(_) => {}
        }
    }

    /// Whether a chain of arrows that ends in this form is a kind.
    pub(super) fn ends_a_kind(&self) -> bool {
        matches!(self, Self::Star | Self::Omitted | Self::Unknown(_))
    }
}

impl Form<Type> {
    fn sealed_part(&self) -> Option<&Type> {
        match self {
            Self::Alias(alias) if alias.name().is_empty() => Some(alias.meaning()),
            _ => None,
        }
    }
}

/// A type or a kind, with aliases folded. Cloning is cheap.
#[derive(Clone)]
pub struct Type(Arc<TypeNode>);

struct TypeNode {
    form: Form<Type>,
    mark: Option<Mark>,
    size: u64,
    /// The size with each [sealed](Type::sealed) part as one node, saturating.
    unsealed_size: u32,
    loose_index_range: u32,
}

/// A larger type is worth [sealing](Type::sealed).
const MAX_UNSEALED_SIZE: u32 = 64;
/// Dropping a type or a term of this size needs no check that the stack has room.
pub(super) const SHALLOW_SIZE: u64 = 64;

impl Type {
    /// A type of the given form. One with a mark is source text, and so is taken to be unshared.
    pub fn new(form: Form<Self>, mark: Option<Mark>) -> Self {
        let (mut size, mut unsealed_size) = (form.sealed_part().map_or(1, Self::size), 1_u32);
        let mut loose_index_range =
            if let Form::Bound(index) = form { index.saturating_add(1) } else { 0 };
        form.for_each(|part, binders| {
            size = size.saturating_add(part.size());
            unsealed_size = unsealed_size.saturating_add(part.0.unsealed_size);
            loose_index_range =
                loose_index_range.max(part.loose_index_range().saturating_sub(binders));
        });
        Self(Arc::new(TypeNode { form, mark, size, unsealed_size, loose_index_range }))
    }

    /// A closed type of kind `*`, behind an alias with no name if it is large. It prints as before.
    ///
    /// A question takes in an alias only as far as it looks into it. So if each of many `def`s has a
    /// type that holds the type of the last, none pays for more than its own part.
    pub fn sealed(self) -> Self {
        if self.0.unsealed_size <= MAX_UNSEALED_SIZE {
            return self;
        }
        Form::Alias(Declared::new(Name::default(), self, Form::Star.into())).into()
    }

    /// The type itself, or what it [seals](Self::sealed).
    pub(super) fn unsealed(&self) -> &Self {
        self.form().sealed_part().unwrap_or(self)
    }

    /// The outermost form.
    pub fn form(&self) -> &Form<Self> {
        &self.0.form
    }

    /// The caller's label.
    pub fn mark(&self) -> Option<Mark> {
        self.0.mark
    }

    /// The number of nodes with all sharing undone and aliases folded, saturating.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// One more than the greatest loose index, or 0 if there is none.
    pub(crate) fn loose_index_range(&self) -> u32 {
        self.0.loose_index_range
    }

    /// A number that no other node has while this one is alive.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The unshared type with what `kind` gives for each kind that it leaves out. Marks stay.
    pub(super) fn fill_kinds(
        &self,
        budget: &Budget,
        kind: &impl Fn(&Self) -> Budgeted<Form<Self>>,
    ) -> Budgeted<Self> {
        let form = match self.form() {
            Form::Omitted => kind(self)?,
            form => form.try_map(|part, _| budget.descend(|| part.fill_kinds(budget, kind)))?,
        };
        Ok(Self::new(form, self.mark()))
    }

    /// A hash of the type as it is spelt. `known` holds those of shared parts, by identity.
    fn fingerprint(&self, known: &mut FxHashMap<usize, u128>) -> u128 {
        if let Some(&fingerprint) = known.get(&self.identity()) {
            return fingerprint;
        }
        let Ok(form) =
            self.form().try_map(|part, _| Ok::<_, Infallible>(grow(|| part.fingerprint(known))));
        *known.entry(self.identity()).or_insert(hash(form))
    }
}

impl std::fmt::Debug for Type {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.abridged())
    }
}

impl From<Form<Self>> for Type {
    fn from(form: Form<Self>) -> Self {
        Self::new(form, None)
    }
}

impl Drop for TypeNode {
    fn drop(&mut self) {
        if self.size > SHALLOW_SIZE || matches!(self.form, Form::Atom(_) | Form::Alias(_)) {
            let form = std::mem::replace(&mut self.form, Form::Top);
            grow(|| drop(form));
        }
    }
}
