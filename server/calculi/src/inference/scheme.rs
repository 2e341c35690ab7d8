//! What a name or a term is said to have: a type, in `ml` with variables and constraints.

use std::fmt;

use crate::Name;
use crate::written::{Shape, Type};

/// `forall variables. constraints => body`. In the rank-2 systems it is only a body.
#[derive(Clone, Debug)]
pub struct Scheme {
    /// The variables. In the types, each is the parameter at its position.
    pub variables: Vec<Name>,
    /// Pairs `lower <: upper`.
    pub constraints: Vec<(Type, Type)>,
    /// The type.
    pub body: Type,
}

/// A term's scheme, with the types of its free variables in the rank-2 systems: `x : S |- T`.
#[derive(Clone, Debug)]
pub struct Typing {
    /// The variables that are not assumed.
    pub free: Vec<(Name, Type)>,
    /// What the term has.
    pub scheme: Scheme,
}

impl From<Type> for Scheme {
    fn from(body: Type) -> Self {
        Self { variables: Vec::new(), constraints: Vec::new(), body }
    }
}

impl From<Scheme> for Typing {
    fn from(scheme: Scheme) -> Self {
        Self { free: Vec::new(), scheme }
    }
}

/// Text that refuses to grow past a size.
struct Text {
    text: String,
    most: usize,
}

impl Text {
    fn add(&mut self, before: &str, ty: &Type) -> Option<()> {
        self.text.push_str(before);
        let room = self.most.checked_sub(self.text.len())?;
        let whole = ty.print(room);
        let fits = whole.is_some();
        self.text.push_str(&whole.unwrap_or_else(|| ty.abridged(room.min(300))));
        fits.then_some(())
    }
}

impl Scheme {
    /// The body, if the scheme is nothing more.
    pub fn as_type(&self) -> Option<&Type> {
        (self.variables.is_empty() && self.constraints.is_empty()).then_some(&self.body)
    }

    fn write(&self, text: &mut Text) -> Option<()> {
        if !self.variables.is_empty() {
            text.text.push_str("forall");
            for variable in &self.variables {
                text.add(" ", &Type::atom(variable.clone()))?;
            }
            text.text.push_str(". ");
        }
        for (position, (lower, upper)) in self.constraints.iter().enumerate() {
            text.add(if position > 0 { ", " } else { "" }, lower)?;
            text.add(" <: ", upper)?;
        }
        text.add(if self.constraints.is_empty() { "" } else { " => " }, &self.body)
    }
}

impl Typing {
    /// Its types, from left to right.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        let constraints = self.scheme.constraints.iter().flat_map(|(lower, upper)| [lower, upper]);
        self.free.iter().map(|(_, ty)| ty).chain(constraints).chain([&self.scheme.body])
    }

    /// The number of nodes in its types, saturating.
    pub fn size(&self) -> u64 {
        self.types().map(Type::size).fold(0, u64::saturating_add)
    }

    /// The typing in source syntax, or `None` if that takes more than about `most` bytes.
    pub fn print(&self, most: usize) -> Option<String> {
        let mut text = Text { text: String::new(), most };
        self.write(&mut text).map(|()| text.text)
    }

    fn write(&self, text: &mut Text) -> Option<()> {
        for (position, (name, ty)) in self.free.iter().enumerate() {
            text.add(&format!("{}{name} : ", if position > 0 { ", " } else { "" }), ty)?;
        }
        text.text.push_str(if self.free.is_empty() { "" } else { " |- " });
        self.scheme.write(text)
    }
}

fn abridge(out: &mut fmt::Formatter<'_>, write: impl Fn(&mut Text) -> Option<()>) -> fmt::Result {
    let mut text = Text { text: String::new(), most: 400 };
    if write(&mut text).is_none() && !text.text.ends_with('…') {
        text.text.push('…');
    }
    out.write_str(&text.text)
}

/// Writes the scheme for a message, abridged if it is long.
impl fmt::Display for Scheme {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        abridge(out, |text| self.write(text))
    }
}

/// Writes the typing for a message, abridged if it is long.
impl fmt::Display for Typing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        abridge(out, |text| self.write(text))
    }
}

/// What is left of `ty` after `arrows` arguments, or after all that it takes.
pub(super) fn result_after(mut ty: &Type, arrows: usize) -> &Type {
    for _ in 0..arrows {
        let Shape::Arrow(_, to) = ty.shape() else { break };
        ty = to;
    }
    ty
}
