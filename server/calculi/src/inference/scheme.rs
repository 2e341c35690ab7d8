//! What a name or a term is said to have: a type, in `ml` with variables and constraints.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::written::{Shape, Type};
use crate::{Budget, Budgeted, Name};

/// A node of a written type, and its entry in a table.
pub(super) const BYTES_PER_TYPE: usize = 128;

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

/// Text of at most about `limit` bytes.
struct BoundedText {
    text: String,
    limit: usize,
}

impl BoundedText {
    /// Appends `before` and `ty`. If they don't fit, it appends their start and gives `None`.
    fn add(&mut self, before: &str, ty: &Type) -> Option<()> {
        self.text.push_str(before);
        let room = self.limit.checked_sub(self.text.len())?;
        let whole = ty.print(room);
        let fits = whole.is_some();
        self.text.push_str(&whole.unwrap_or_else(|| ty.abridged(room.min(300))));
        fits.then_some(())
    }
}

impl Scheme {
    /// `forall t. t`, of which every type is an instance. Theorem 4.16 gives it to free variables.
    pub fn most_general() -> Self {
        let name = Name::new_inline("t");
        Self { variables: vec![name.clone()], ..Type::parameter(0, name).into() }
    }

    /// The body, if the scheme is nothing more.
    pub fn as_type(&self) -> Option<&Type> {
        (self.variables.is_empty() && self.constraints.is_empty()).then_some(&self.body)
    }

    /// Its types, from left to right.
    pub fn types(&self) -> impl Iterator<Item = &Type> {
        self.constraints.iter().flat_map(|(lower, upper)| [lower, upper]).chain([&self.body])
    }

    /// The scheme with the same variables, and each of its types changed.
    pub(super) fn try_map(&self, change: impl Fn(&Type) -> Budgeted<Type>) -> Budgeted<Self> {
        let pairs = self.constraints.iter().map(|(low, high)| Ok((change(low)?, change(high)?)));
        let constraints = pairs.collect::<Budgeted<_>>()?;
        Ok(Self { variables: self.variables.clone(), constraints, body: change(&self.body)? })
    }

    /// The constraints and the body, with `values` for the variables.
    pub(super) fn instantiate(&self, values: &[Type], budget: &Budget) -> Budgeted<Self> {
        Ok(Self { variables: Vec::new(), ..self.try_map(|ty| ty.instantiate(values, budget))? })
    }

    /// The instance in which each variable is the atom of its name.
    pub(super) fn open(&self, budget: &Budget) -> Budgeted<Self> {
        self.instantiate(
            &self.variables.iter().cloned().map(Type::atom).collect::<Vec<_>>(),
            budget,
        )
    }

    /// The inverse of [`Scheme::open`]: the scheme that binds the atoms of these names.
    pub(super) fn quantify(&self, variables: Vec<Name>, budget: &Budget) -> Budgeted<Self> {
        let positions: FxHashMap<&Name, usize> = variables.iter().zip(0..).collect();
        let parameter = |name: &Name| Some(Type::parameter(*positions.get(name)?, name.clone()));
        let bound = self.try_map(|ty| replace_atoms(ty, &parameter, budget))?;
        Ok(Self { variables, ..bound })
    }

    fn write(&self, text: &mut BoundedText) -> Option<()> {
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
        self.free.iter().map(|(_, ty)| ty).chain(self.scheme.types())
    }

    /// The number of nodes in its types, saturating.
    pub fn size(&self) -> u64 {
        self.types().map(Type::size).fold(0, u64::saturating_add)
    }

    /// The typing in source syntax, or `None` if that takes more than about `limit` bytes.
    pub fn print(&self, limit: usize) -> Option<String> {
        let mut text = BoundedText { text: String::new(), limit };
        self.write(&mut text).map(|()| text.text)
    }

    fn write(&self, text: &mut BoundedText) -> Option<()> {
        for (position, (name, ty)) in self.free.iter().enumerate() {
            text.add(&format!("{}{name} : ", if position > 0 { ", " } else { "" }), ty)?;
        }
        text.text.push_str(if self.free.is_empty() { "" } else { " |- " });
        self.scheme.write(text)
    }
}

fn abridge(
    out: &mut fmt::Formatter<'_>,
    write: impl Fn(&mut BoundedText) -> Option<()>,
) -> fmt::Result {
    let mut text = BoundedText { text: String::new(), limit: 400 };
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

/// `ty` with each atom for which `replace` gives a type replaced. Sharing is kept.
pub(super) fn replace_atoms(
    ty: &Type,
    replace: &dyn Fn(&Name) -> Option<Type>,
    budget: &Budget,
) -> Budgeted<Type> {
    fn walk(
        ty: &Type,
        replace: &dyn Fn(&Name) -> Option<Type>,
        done: &mut FxHashMap<usize, Type>,
        budget: &Budget,
    ) -> Budgeted<Type> {
        if let Some(known) = done.get(&ty.identity()) {
            return Ok(known.clone());
        }
        budget.spend(4)?;
        budget.reserve(BYTES_PER_TYPE)?;
        let mut part = |part| budget.descend(|| walk(part, replace, done, budget));
        let result = match ty.shape() {
            Shape::Atom(name) => replace(name).unwrap_or_else(|| ty.clone()),
            Shape::Parameter(..) => ty.clone(),
            Shape::Arrow(from, to) => Type::arrow(part(from)?, part(to)?),
            Shape::Meet(parts) => Type::meet(parts.iter().map(part).collect::<Budgeted<_>>()?),
        };
        done.insert(ty.identity(), result.clone());
        Ok(result)
    }
    walk(ty, replace, &mut FxHashMap::default(), budget)
}
