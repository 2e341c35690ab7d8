//! From the types of a store back to written types, with variables named in reading order.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use super::atoms::Atoms;
use super::constraint::Constraint;
use super::store::{Copies, Node, Store, Ty};
use super::{Context, Scheme};
use crate::written::Type;
use crate::{Budgeted, Name};

/// What a variable becomes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variables {
    /// Parameters `a`, `b`, `c`, for a scheme to bind.
    Parameters,
    /// Atoms `a`, `b`, `c`.
    Atoms,
    /// Atoms `t1`, `t2`, `t3`, as in the paper.
    Numbered,
}

pub(super) struct Exporter<'a, 'b> {
    context: &'b Context<'b>,
    atoms: &'b Atoms<'a>,
    store: &'b Store<'a>,
    variables: Variables,
    canonical: Copies,
    done: FxHashMap<Ty, Type>,
    /// The name of each variable, and how many were named before it.
    names: FxHashMap<Ty, (usize, Name)>,
    /// Names that were given from outside, which are not to be generated too.
    given: FxHashSet<Name>,
    generated: usize,
}

impl<'a, 'b> Exporter<'a, 'b> {
    pub(super) fn new(
        context: &'b Context<'b>,
        atoms: &'b Atoms<'a>,
        store: &'b Store<'a>,
        variables: Variables,
    ) -> Self {
        let (canonical, done, names, given) = Default::default();
        Self { context, atoms, store, variables, canonical, done, names, given, generated: 0 }
    }

    /// Names variables, before any is exported. A name gets primes if it is taken.
    pub(super) fn suggest(&mut self, names: &[Name], variables: &[Ty]) -> Budgeted<()> {
        for (name, &variable) in names.iter().zip(variables) {
            let (variable, node) = self.store.view(variable);
            if node != Node::Variable || self.names.contains_key(&variable) {
                continue;
            }
            let mut name = name.clone();
            while self.atoms.knows(&name) || !self.given.insert(name.clone()) {
                self.store.budget.spend(name.len())?;
                name = format_smolstr!("{name}'");
            }
            self.names.insert(variable, (self.names.len(), name));
        }
        Ok(())
    }

    fn name(&mut self, variable: Ty) -> (usize, Name) {
        while !self.names.contains_key(&variable) {
            let letter = char::from(b'a' + (self.generated % 26) as u8);
            let name = match (self.variables, self.generated / 26) {
                (Variables::Numbered, _) => format_smolstr!("t{}", self.generated + 1),
                (_, 0) => format_smolstr!("{letter}"),
                (_, round) => format_smolstr!("{letter}{round}"),
            };
            self.generated += 1;
            let is_given = self.given.contains(&name);
            if !(is_given || self.atoms.knows(&name) || (self.context.is_declared)(&name)) {
                self.names.insert(variable, (self.names.len(), name));
            }
        }
        self.names[&variable].clone()
    }

    pub(super) fn ty(&mut self, ty: Ty) -> Budgeted<Type> {
        let ty = self.store.canonical(ty, &mut self.canonical)?;
        if let Some(known) = self.done.get(&ty) {
            return Ok(known.clone());
        }
        let (store, budget) = (self.store, self.store.budget);
        budget.spend(4)?;
        budget.reserve(128)?;
        let mut part = |part| budget.descend(|| self.ty(part));
        let written = match store.node(ty) {
            Node::Arrow(from, to) => Type::arrow(part(from)?, part(to)?),
            Node::Meet(..) => {
                Type::meet(store.conjuncts(ty)?.into_iter().map(part).collect::<Budgeted<_>>()?)
            }
            Node::Atom(atom) => Type::atom(self.atoms.name(atom).clone()),
            Node::Variable => match (self.name(ty), self.variables) {
                ((position, name), Variables::Parameters) => Type::parameter(position, name),
                ((_, name), _) => Type::atom(name),
            },
        };
        self.done.insert(ty, written.clone());
        Ok(written)
    }

    /// The scheme that binds the variables for which `is_generic` holds. Its parameters have the
    /// right positions if it is the first thing exported and binds them all.
    pub(super) fn scheme(
        &mut self,
        body: Ty,
        constraints: &[Constraint],
        is_generic: impl Fn(Ty) -> bool,
    ) -> Budgeted<Scheme> {
        let written = self.ty(body)?;
        let mut sides: Vec<[Ty; 2]> = constraints.iter().map(|it| [it.lower, it.upper]).collect();
        // Constraints follow the order of their variables in the body.
        let rank = |side: Ty| self.names.get(&side).map_or(usize::MAX, |(position, _)| *position);
        sides.sort_by_key(|&[lower, upper]| {
            (rank(lower).min(rank(upper)), rank(lower) < rank(upper), rank(lower).max(rank(upper)))
        });
        let pairs = sides.iter().map(|&[lower, upper]| Ok((self.ty(lower)?, self.ty(upper)?)));
        let constraints = pairs.collect::<Budgeted<_>>()?;
        let mut variables = self.store.variables(&[&[body], sides.as_flattened()].concat())?;
        variables.retain(|&variable| is_generic(variable));
        let variables = variables.into_iter().map(|variable| self.name(variable).1).collect();
        Ok(Scheme { variables, constraints, body: written })
    }
}
