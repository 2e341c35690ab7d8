//! Types of atoms, arrows and intersections as they are written, with aliases expanded. In `bcd` an
//! atom may have arguments, and the empty intersection is `Top`.
//!
//! Conjuncts keep their order and their repetitions, because rank is taken on the written type:
//!
//! ```text
//! rank a           = rank Top = 0
//! rank (S & T)     = max(1, rank S, rank T)
//! rank (S -> T)    = max(1 + rank S, rank T) if rank S > 0, else rank T
//! rank (C T1 … Tn) = 1 if it has two paths or more, else 0
//! ```
//!
//! A written type is an immutable shared graph that belongs to no question, so a declaration can
//! keep one. Each question interns those that it needs, remembering nodes by [`Type::identity`].

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Budget, Budgeted, Name, grow};

/// A type as written. Cloning is cheap.
#[derive(Clone)]
pub struct Type(Arc<Node>);

struct Node {
    shape: Shape,
    /// Those of a constructor.
    arguments: Box<[Type]>,
    rank: u32,
    size: u64,
    has_parameters: bool,
    /// How many paths it has, with repetitions, saturating.
    path_count: u8,
    /// See [`Type::order`].
    order: u8,
}

/// The outermost form of a [`Type`].
pub enum Shape {
    /// A base type, or a constructor with its [arguments](Type::arguments).
    Atom(Name),
    /// A place that [`Type::instantiate`] fills: a parameter of an alias, or a variable of a scheme.
    Parameter(usize, Name),
    /// A function type.
    Arrow(Type, Type),
    /// An intersection of two types or more, or of none: that is `Top`.
    Meet(Vec<Type>),
}

impl Type {
    fn new(shape: Shape) -> Self {
        let (rank, size, has_parameters) = match &shape {
            Shape::Atom(_) => (0, 1, false),
            Shape::Parameter(..) => (0, 1, true),
            Shape::Arrow(from, to) => (
                to.rank().max(rank_as_domain(from)),
                from.size().saturating_add(to.size()).saturating_add(1),
                from.0.has_parameters || to.0.has_parameters,
            ),
            Shape::Meet(parts) => (
                parts.iter().map(Self::rank).fold(u32::from(!parts.is_empty()), u32::max),
                parts.iter().map(Self::size).fold(1, u64::saturating_add),
                parts.iter().any(|part| part.0.has_parameters),
            ),
        };
        let (path_count, order) = match &shape {
            Shape::Atom(_) | Shape::Parameter(..) => (1, 0),
            Shape::Arrow(_, to) if to.is_trivial() => (0, 0),
            Shape::Arrow(from, to) => {
                (to.0.path_count, to.0.order.max(from.0.order.saturating_add(1)))
            }
            Shape::Meet(parts) => {
                (path_count(parts), parts.iter().map(|part| part.0.order).fold(0, u8::max))
            }
        };
        let arguments = Box::default();
        Self(Arc::new(Node { shape, arguments, rank, size, has_parameters, path_count, order }))
    }

    /// `Top`, which every term has in `bcd`.
    pub fn top() -> Self {
        Self::new(Shape::Meet(Vec::new()))
    }

    /// `C T1 … Tn`, a type of `bcd`. With no arguments it is an atom.
    pub fn constructor(name: impl Into<Name>, arguments: Vec<Self>) -> Self {
        let path_count = path_count(&arguments).max(1);
        Self(Arc::new(Node {
            shape: Shape::Atom(name.into()),
            rank: u32::from(path_count > 1),
            size: arguments.iter().map(Self::size).fold(1, u64::saturating_add),
            has_parameters: arguments.iter().any(|argument| argument.0.has_parameters),
            path_count,
            order: 0,
            arguments: arguments.into(),
        }))
    }

    /// A base type.
    pub fn atom(name: impl Into<Name>) -> Self {
        Self::new(Shape::Atom(name.into()))
    }

    /// The parameter at `position`, counted from 0.
    pub fn parameter(position: usize, name: Name) -> Self {
        Self::new(Shape::Parameter(position, name))
    }

    /// `from -> to`.
    pub fn arrow(from: Self, to: Self) -> Self {
        Self::new(Shape::Arrow(from, to))
    }

    /// The intersection of the types. That of none is `Top`.
    pub fn meet(parts: Vec<Self>) -> Self {
        match <[Self; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Self::new(Shape::Meet(parts)),
        }
    }

    /// The outermost form.
    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// The arguments of a constructor. Any other type has none.
    pub fn arguments(&self) -> &[Self] {
        &self.0.arguments
    }

    /// The types that this one is made of, from left to right.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let (sides, list) = match self.shape() {
            Shape::Arrow(from, to) => (Some([from, to]), &[][..]),
            Shape::Meet(parts) => (None, &parts[..]),
            Shape::Atom(_) | Shape::Parameter(..) => (None, self.arguments()),
        };
        sides.into_iter().flatten().chain(list)
    }

    /// Whether the type is written `Top`.
    pub fn is_top(&self) -> bool {
        matches!(self.shape(), Shape::Meet(parts) if parts.is_empty())
    }

    /// Whether the type is equivalent to `Top`, as `a -> Top` is.
    pub fn is_trivial(&self) -> bool {
        self.0.path_count == 0
    }

    /// How deep arrows nest to the left, up to 255: `a -> b -> c` has order 1, and `(a -> b) -> c` has
    /// order 2. Trivial types and the arguments of constructors do not count.
    pub fn order(&self) -> u8 {
        self.0.order
    }

    /// The rank.
    pub fn rank(&self) -> u32 {
        self.0.rank
    }

    /// The first part that the rank comes from, and its position: in an arrow, 0 is the domain and
    /// 1 the result. `None` if the type has rank 0, or has rank 1 by being an intersection or a
    /// constructor.
    pub fn source_of_rank(&self) -> Option<(usize, &Self)> {
        match self.shape() {
            Shape::Atom(_) | Shape::Parameter(..) => None,
            Shape::Arrow(..) if self.rank() == 0 => None,
            Shape::Arrow(from, _) if rank_as_domain(from) == self.rank() => Some((0, from)),
            Shape::Arrow(_, to) => Some((1, to)),
            Shape::Meet(_) if self.rank() <= 1 => None,
            Shape::Meet(parts) => (0..).zip(parts).find(|(_, part)| part.rank() == self.rank()),
        }
    }

    /// The number of nodes with all sharing undone, saturating.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// A number that no other node has while this one is alive.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The type with `arguments` in place of its parameters. Sharing is kept.
    pub fn instantiate(&self, arguments: &[Self], budget: &Budget) -> Budgeted<Self> {
        self.substitute(arguments, &mut FxHashMap::default(), budget)
    }

    fn substitute(
        &self,
        arguments: &[Self],
        done: &mut FxHashMap<usize, Self>,
        budget: &Budget,
    ) -> Budgeted<Self> {
        if !self.0.has_parameters {
            return Ok(self.clone());
        }
        if let Some(known) = done.get(&self.identity()) {
            return Ok(known.clone());
        }
        budget.reserve(2 * size_of::<Node>())?;
        budget.spend(2)?;
        let mut part = |part: &Self| budget.descend(|| part.substitute(arguments, done, budget));
        let result = match self.shape() {
            Shape::Atom(name) => {
                let arguments = self.arguments().iter().map(part).collect::<Budgeted<_>>()?;
                Self::constructor(name.clone(), arguments)
            }
            Shape::Parameter(position, _) => arguments.get(*position).unwrap_or(self).clone(),
            Shape::Arrow(from, to) => Self::arrow(part(from)?, part(to)?),
            Shape::Meet(parts) => Self::meet(parts.iter().map(part).collect::<Budgeted<_>>()?),
        };
        done.insert(self.identity(), result.clone());
        Ok(result)
    }

    /// The type as text for a message, cut off with `…` after about `width` bytes.
    pub fn abridged(&self, width: usize) -> String {
        let mut text = String::new();
        if self.write(&mut text, width).is_none() {
            text.push('…');
        }
        text
    }

    /// The whole type as text, or `None` if that takes more than about `most` bytes.
    pub fn print(&self, most: usize) -> Option<String> {
        let mut text = String::new();
        (self.size() <= most as u64).then(|| self.write(&mut text, most))??;
        Some(text)
    }

    fn write(&self, text: &mut String, most: usize) -> Option<()> {
        if text.len() > most {
            return None;
        }
        grow(|| match self.shape() {
            Shape::Atom(name) | Shape::Parameter(_, name) => {
                text.push_str(name);
                self.arguments().iter().try_for_each(|argument| {
                    text.push(' ');
                    argument.write_bracketed(argument.parts().next().is_some(), text, most)
                })
            }
            Shape::Arrow(from, to) => {
                from.write_operand(text, most)?;
                text.push_str(" -> ");
                to.write(text, most)
            }
            Shape::Meet(parts) if parts.is_empty() => {
                text.push_str("Top");
                Some(())
            }
            Shape::Meet(parts) => parts.iter().enumerate().try_for_each(|(position, part)| {
                text.push_str(if position > 0 { " & " } else { "" });
                part.write_operand(text, most)
            }),
        })
    }

    fn write_operand(&self, text: &mut String, most: usize) -> Option<()> {
        self.write_bracketed(matches!(self.shape(), Shape::Arrow(..)), text, most)
    }

    fn write_bracketed(&self, needs_brackets: bool, text: &mut String, most: usize) -> Option<()> {
        if !needs_brackets {
            return self.write(text, most);
        }
        text.push('(');
        self.write(text, most)?;
        text.push(')');
        Some(())
    }
}

fn path_count(types: &[Type]) -> u8 {
    types.iter().map(|ty| ty.0.path_count).fold(0, u8::saturating_add)
}

/// The least rank of an arrow from this type.
fn rank_as_domain(from: &Type) -> u32 {
    from.rank() + u32::from(from.rank() > 0)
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

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > 64 {
            let shape = std::mem::replace(&mut self.shape, Shape::Meet(Vec::new()));
            let arguments = std::mem::take(&mut self.arguments);
            grow(|| drop((shape, arguments)));
        }
    }
}
