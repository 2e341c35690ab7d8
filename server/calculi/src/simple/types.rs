//! Simple types as immutable shared graphs, with aliases and the sugar `not` and `<->` expanded.

use std::fmt::{self, Write};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Budget, Budgeted, Name, grow};

/// A simple type, which is also a formula of propositional logic. Cloning is cheap.
#[derive(Clone)]
pub struct Type(Arc<TypeNode>);

struct TypeNode {
    shape: Shape,
    size: u64,
    has_parameters: bool,
}

/// The outermost form of a [`Type`].
#[derive(Clone)]
pub enum Shape {
    /// A base type, or a type variable: which it is depends on the question.
    Atom(Name),
    /// A place that [`Type::instantiate`] fills: a parameter of an alias, or a variable of a scheme.
    Parameter(usize, Name),
    /// `Unit`, or truth.
    Unit,
    /// `Void`, or falsity.
    Void,
    /// `S -> T`.
    Arrow(Type, Type),
    /// `S * T`, or conjunction.
    Product(Type, Type),
    /// `S + T`, or disjunction.
    Sum(Type, Type),
    /// `List T`: a declared constructor with all its arguments, of which it has one or more.
    Constructor(Name, Vec<Type>),
}

impl Shape {
    /// The immediate parts, from left to right.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Type> {
        let (sides, arguments) = match self {
            Self::Atom(_) | Self::Parameter(..) | Self::Unit | Self::Void => (None, &[][..]),
            Self::Arrow(left, right) | Self::Product(left, right) | Self::Sum(left, right) => {
                (Some([left, right]), &[][..])
            }
            Self::Constructor(_, arguments) => (None, &arguments[..]),
        };
        sides.into_iter().flatten().chain(arguments)
    }

    /// The same form over other parts.
    pub fn try_map<E>(&self, mut part: impl FnMut(&Type) -> Result<Type, E>) -> Result<Self, E> {
        Ok(match self {
            Self::Atom(_) | Self::Parameter(..) | Self::Unit | Self::Void => self.clone(),
            Self::Arrow(from, to) => Self::Arrow(part(from)?, part(to)?),
            Self::Product(left, right) => Self::Product(part(left)?, part(right)?),
            Self::Sum(left, right) => Self::Sum(part(left)?, part(right)?),
            Self::Constructor(name, arguments) => Self::Constructor(
                name.clone(),
                arguments.iter().map(part).collect::<Result<_, E>>()?,
            ),
        })
    }

    /// Whether the two are the same but for their parts.
    pub fn has_same_root(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Atom(this), Self::Atom(that)) => this == that,
            (Self::Parameter(this, _), Self::Parameter(that, _)) => this == that,
            (Self::Constructor(this, these), Self::Constructor(that, those)) => {
                this == that && these.len() == those.len()
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl From<Shape> for Type {
    fn from(shape: Shape) -> Self {
        let size = shape.parts().map(Self::size).fold(1, u64::saturating_add);
        let has_parameters = matches!(shape, Shape::Parameter(..))
            || shape.parts().any(|part| part.0.has_parameters);
        Self(Arc::new(TypeNode { shape, size, has_parameters }))
    }
}

/// How tightly a type binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Arrow,
    Sum,
    Product,
    Applied,
    Atomic,
}

impl Type {
    /// A base type or a type variable.
    pub fn atom(name: impl Into<Name>) -> Self {
        Shape::Atom(name.into()).into()
    }

    /// The place at `position` among those that [`Type::instantiate`] fills.
    pub fn parameter(position: usize, name: impl Into<Name>) -> Self {
        Shape::Parameter(position, name.into()).into()
    }

    /// `from -> to`.
    pub fn arrow(from: Self, to: Self) -> Self {
        Shape::Arrow(from, to).into()
    }

    /// The outermost form.
    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// The number of nodes with all sharing undone, saturating.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// A number that no other node has while this one is alive.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether the types are the same, in time linear in their graphs.
    pub fn is_equal_to(&self, other: &Self, budget: &Budget) -> Budgeted<bool> {
        if self.identity() == other.identity() {
            return Ok(true);
        }
        let (mut pending, mut compared) = (vec![(self, other)], FxHashSet::default());
        while let Some((this, that)) = pending.pop() {
            budget.spend(1)?;
            let pair = (this.identity(), that.identity());
            if pair.0 == pair.1 || (this.size() > 32 && !compared.insert(pair)) {
                continue;
            }
            if this.size() != that.size() || !this.shape().has_same_root(that.shape()) {
                return Ok(false);
            }
            pending.extend(this.shape().parts().zip(that.shape().parts()));
        }
        Ok(true)
    }

    /// Whether a [`Shape::Parameter`] occurs in the type.
    pub fn has_parameters(&self) -> bool {
        self.0.has_parameters
    }

    /// The names of the atoms in `types`, each once, from left to right.
    pub fn atoms<'t>(
        types: impl IntoIterator<Item = &'t Self>,
        budget: &Budget,
    ) -> Budgeted<Vec<Name>> {
        let mut pending = Vec::from_iter(types);
        pending.reverse();
        let (mut visited, mut seen, mut names) =
            (FxHashSet::default(), FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            budget.spend(1)?;
            match ty.shape() {
                Shape::Atom(name) if seen.insert(name) => names.push(name.clone()),
                _ if ty.size() > 32 && !visited.insert(ty.identity()) => {}
                shape => pending.extend(shape.parts().rev()),
            }
        }
        Ok(names)
    }

    /// The type with `arguments` in place of its parameters. Sharing is kept.
    pub fn instantiate(&self, arguments: &[Self], budget: &Budget) -> Budgeted<Self> {
        let replace = |part: &Self| match part.shape() {
            Shape::Parameter(position, _) => arguments.get(*position).cloned(),
            _ => (!part.has_parameters()).then(|| part.clone()),
        };
        self.replace(&replace, budget)
    }

    /// The type with all atoms replaced at once for which `image` gives a type. Sharing is kept.
    pub fn substitute(
        &self,
        image: impl Fn(&Name) -> Option<Self>,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let replace = |part: &Self| match part.shape() {
            Shape::Atom(name) => image(name),
            _ => None,
        };
        self.replace(&replace, budget)
    }

    /// The type with each outermost part replaced for which `image` gives a type.
    pub(super) fn replace(
        &self,
        image: &dyn Fn(&Self) -> Option<Self>,
        budget: &Budget,
    ) -> Budgeted<Self> {
        self.replace_once(image, &mut FxHashMap::default(), budget)
    }

    fn replace_once(
        &self,
        image: &dyn Fn(&Self) -> Option<Self>,
        done: &mut FxHashMap<usize, Self>,
        budget: &Budget,
    ) -> Budgeted<Self> {
        if let Some(known) = image(self).or_else(|| done.get(&self.identity()).cloned()) {
            return Ok(known);
        }
        if self.size() == 1 {
            return Ok(self.clone());
        }
        let part = |part: &Self| budget.descend(|| part.replace_once(image, done, budget));
        let result = Self::build(self.shape().try_map(part)?, budget)?;
        done.insert(self.identity(), result.clone());
        Ok(result)
    }

    /// A type of the given shape, with the node's time and memory taken from `budget`.
    pub(super) fn build(shape: Shape, budget: &Budget) -> Budgeted<Self> {
        budget.spend(1)?;
        budget.reserve(size_of::<TypeNode>() + 4 * size_of::<usize>())?;
        Ok(shape.into())
    }

    /// The type as text for a message, cut off with `…` after about `width` bytes.
    pub fn abridged(&self, width: usize) -> String {
        let mut text = String::new();
        if self.write(Precedence::Arrow, &mut text, width).is_none() {
            text.push('…');
        }
        text
    }

    /// The whole type as text, or `None` if that takes more than about `most` bytes.
    pub fn print(&self, most: usize) -> Option<String> {
        let mut text = String::new();
        (self.size() <= most as u64).then(|| self.write(Precedence::Arrow, &mut text, most))??;
        Some(text)
    }

    fn precedence(&self) -> Precedence {
        match self.shape() {
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Unit | Shape::Void => Precedence::Atomic,
            Shape::Arrow(_, to) if matches!(to.shape(), Shape::Void) => Precedence::Applied,
            Shape::Constructor(..) => Precedence::Applied,
            Shape::Product(..) => Precedence::Product,
            Shape::Sum(..) => Precedence::Sum,
            Shape::Arrow(..) => Precedence::Arrow,
        }
    }

    /// Writes the type where one of at least the `needed` precedence stands without brackets.
    fn write(&self, needed: Precedence, text: &mut String, most: usize) -> Option<()> {
        if text.len() > most {
            return None;
        }
        let is_bracketed = self.precedence() < needed;
        text.push_str(if is_bracketed { "(" } else { "" });
        let infix = |left: &Self, tighter, sign, right: &Self, text: &mut String| {
            left.write(tighter, text, most)?;
            text.push_str(sign);
            right.write(self.precedence(), text, most)
        };
        grow(|| match self.shape() {
            Shape::Atom(name) | Shape::Parameter(_, name) => text.write_str(name).ok(),
            Shape::Unit => text.write_str("Unit").ok(),
            Shape::Void => text.write_str("Void").ok(),
            Shape::Arrow(from, to) if matches!(to.shape(), Shape::Void) => {
                text.push_str("not ");
                from.write(Precedence::Applied, text, most)
            }
            Shape::Arrow(from, to) => infix(from, Precedence::Sum, " -> ", to, text),
            Shape::Sum(left, right) => infix(left, Precedence::Product, " + ", right, text),
            Shape::Product(left, right) => infix(left, Precedence::Applied, " * ", right, text),
            Shape::Constructor(name, arguments) => {
                text.push_str(name);
                arguments.iter().try_for_each(|argument| {
                    text.push(' ');
                    argument.write(Precedence::Atomic, text, most)
                })
            }
        })?;
        text.push_str(if is_bracketed { ")" } else { "" });
        Some(())
    }
}

/// Writes the type for a message, abridged if it is long.
impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.abridged(300))
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl Drop for TypeNode {
    fn drop(&mut self) {
        if self.size > 64 {
            let shape = std::mem::replace(&mut self.shape, Shape::Unit);
            grow(|| drop(shape));
        }
    }
}
