//! Type schemes `forall a b. T`, and typings `x : S |- T`.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use super::Type;
use crate::{Budget, Budgeted, Name};

/// `forall a b. T`. A mere type is a scheme with no variables.
#[derive(Clone)]
pub struct Scheme {
    /// The names of the bound variables.
    pub variables: Vec<Name>,
    /// `T`, in which the variable at position `i` is the [parameter](super::Shape::Parameter) `i`.
    pub body: Type,
}

impl From<Type> for Scheme {
    fn from(body: Type) -> Self {
        Self { variables: Vec::new(), body }
    }
}

impl Scheme {
    /// The scheme that binds those atoms of `ty` that `is_bound`, in the order in which they occur.
    pub fn generalise(
        ty: &Type,
        is_bound: impl Fn(&Name) -> bool,
        budget: &Budget,
    ) -> Budgeted<Self> {
        let mut variables = Type::atoms([ty], budget)?;
        variables.retain(is_bound);
        let parameters: FxHashMap<&Name, Type> = (variables.iter().enumerate())
            .map(|(position, name)| (name, Type::parameter(position, name.clone())))
            .collect();
        let body = ty.substitute(|name| parameters.get(name).cloned(), budget)?;
        Ok(Self { variables, body })
    }

    /// The type, if the scheme binds nothing.
    pub fn as_type(&self) -> Option<&Type> {
        self.variables.is_empty().then_some(&self.body)
    }

    /// A name for each variable that no free atom has and that is not `is_taken`: its own if
    /// possible, and otherwise that with a number.
    pub fn variables_named_apart(
        &self,
        is_taken: impl Fn(&Name) -> bool,
        budget: &Budget,
    ) -> Budgeted<Vec<Name>> {
        if self.variables.is_empty() {
            return Ok(Vec::new());
        }
        let mut used: FxHashSet<Name> = Type::atoms([&self.body], budget)?.into_iter().collect();
        let own: FxHashSet<&Name> = self.variables.iter().collect();
        let mut names = Vec::new();
        for stem in &self.variables {
            let (mut name, mut tried) = (stem.clone(), 0);
            while is_taken(&name) || used.contains(&name) || (tried > 0 && own.contains(&name)) {
                budget.spend(2)?;
                tried += 1;
                name = format_smolstr!("{stem}{tried}");
            }
            used.insert(name.clone());
            names.push(name);
        }
        Ok(names)
    }

    /// The body with the atoms `names` in place of the variables.
    pub fn open(&self, names: &[Name], budget: &Budget) -> Budgeted<Type> {
        self.body.instantiate(&Vec::from_iter(names.iter().cloned().map(Type::atom)), budget)
    }

    /// The scheme as text for a message, cut off with `…` after about `width` bytes.
    pub fn abridged(&self, width: usize) -> String {
        self.quantifier() + &self.body.abridged(width)
    }

    /// The whole scheme as text, or `None` if that takes more than about `most` bytes.
    pub fn print(&self, most: usize) -> Option<String> {
        Some(self.quantifier() + &self.body.print(most)?)
    }

    fn quantifier(&self) -> String {
        if self.variables.is_empty() {
            return String::new();
        }
        format!("forall {}. ", self.variables.join(" "))
    }
}

/// Writes the scheme for a message, abridged if it is long.
impl fmt::Display for Scheme {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.quantifier(), self.body)
    }
}

impl fmt::Debug for Scheme {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// `x : S, y : T |- U`: types for the free variables of a term, and the term's own.
#[derive(Clone, Debug)]
pub struct Typing {
    /// The variables that no assumption covers.
    pub free: Vec<(Name, Type)>,
    /// The type of the term.
    pub scheme: Scheme,
}

impl<S: Into<Scheme>> From<S> for Typing {
    fn from(scheme: S) -> Self {
        Self { free: Vec::new(), scheme: scheme.into() }
    }
}

impl Typing {
    /// The types of the free variables, and then the body of the scheme.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.free.iter().map(|(_, ty)| ty).chain([&self.scheme.body])
    }

    /// The number of nodes in its types with all sharing undone, saturating.
    pub fn size(&self) -> u64 {
        self.types().map(Type::size).fold(0, u64::saturating_add)
    }

    /// The whole typing as text, or `None` if that takes more than about `most` bytes.
    pub fn print(&self, most: usize) -> Option<String> {
        let mut text = String::new();
        for (position, (name, ty)) in self.free.iter().enumerate() {
            let sign = if position + 1 < self.free.len() { "," } else { " |-" };
            text += &format!("{name} : {}{sign} ", ty.print(most.checked_sub(text.len())?)?);
        }
        let scheme = self.scheme.print(most.checked_sub(text.len())?)?;
        Some(text + &scheme)
    }
}

/// Writes the typing for a message, with each type abridged if it is long.
impl fmt::Display for Typing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, (name, ty)) in self.free.iter().enumerate() {
            let sign = if position + 1 < self.free.len() { "," } else { " |-" };
            write!(out, "{name} : {ty}{sign} ")?;
        }
        self.scheme.fmt(out)
    }
}
