//! From the types of a store back to written types, with variables named in reading order.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use super::atoms::Atoms;
use super::constraint::Constraint;
use super::scheme::BYTES_PER_TYPE;
use super::store::{Copies, Store, Ty, TyKind};
use super::{Context, Scheme};
use crate::base::names::Names;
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

impl Variables {
    /// The name at `position` in the sequence `a`, …, `z`, `a1`, … or in `t1`, `t2`, ….
    fn name(self, position: usize) -> Name {
        let letter = char::from(b'a' + (position % 26) as u8);
        match (self, position / 26) {
            (Self::Numbered, _) => format_smolstr!("t{}", position + 1),
            (Self::Parameters | Self::Atoms, 0) => format_smolstr!("{letter}"),
            (Self::Parameters | Self::Atoms, round) => format_smolstr!("{letter}{round}"),
        }
    }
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
    taken: Names<'static>,
    /// How far the sequence of generated names has got.
    generated: usize,
}

impl<'a, 'b> Exporter<'a, 'b> {
    pub(super) fn new(
        context: &'b Context<'b>,
        atoms: &'b Atoms<'a>,
        store: &'b Store<'a>,
        variables: Variables,
    ) -> Self {
        Self {
            context,
            atoms,
            store,
            variables,
            canonical: Copies::default(),
            done: FxHashMap::default(),
            names: FxHashMap::default(),
            taken: Names::new(FxHashSet::default(), &|_| false),
            generated: 0,
        }
    }

    /// Names variables, before any is exported. A name gets primes if it is taken.
    pub(super) fn suggest(&mut self, names: &[Name], variables: &[Ty]) -> Budgeted<()> {
        for (name, &variable) in names.iter().zip(variables) {
            let (variable, node) = self.store.view(variable);
            if node != TyKind::Variable || self.names.contains_key(&variable) {
                continue;
            }
            let primed = (0..).map(|primes| format_smolstr!("{name}{}", "'".repeat(primes)));
            let name =
                self.taken.take_first_free(primed, |it| self.atoms.knows(it), self.store.budget)?;
            self.names.insert(variable, (self.names.len(), name));
        }
        Ok(())
    }

    /// The name of a variable, and how many were named before it.
    pub(super) fn name(&mut self, variable: Ty) -> Budgeted<(usize, Name)> {
        if let Some(known) = self.names.get(&variable) {
            return Ok(known.clone());
        }
        let sequence = std::iter::repeat_with(|| {
            self.generated += 1;
            self.variables.name(self.generated - 1)
        });
        let is_atom = |name: &Name| self.atoms.knows(name) || (self.context.is_declared)(name);
        let name = self.taken.take_first_free(sequence, is_atom, self.store.budget)?;
        let named = (self.names.len(), name);
        self.names.insert(variable, named.clone());
        Ok(named)
    }

    pub(super) fn ty(&mut self, ty: Ty) -> Budgeted<Type> {
        let ty = self.store.canonical(ty, &mut self.canonical)?;
        if let Some(known) = self.done.get(&ty) {
            return Ok(known.clone());
        }
        let (store, budget) = (self.store, self.store.budget);
        budget.spend(4)?;
        budget.reserve(BYTES_PER_TYPE)?;
        let mut part = |part| budget.descend(|| self.ty(part));
        let written = match store.kind(ty) {
            TyKind::Arrow(from, to) => Type::arrow(part(from)?, part(to)?),
            TyKind::Meet(..) => {
                Type::meet(store.conjuncts(ty)?.into_iter().map(part).collect::<Budgeted<_>>()?)
            }
            TyKind::Atom(atom) => Type::atom(self.atoms.name(atom).clone()),
            TyKind::Variable => match (self.name(ty)?, self.variables) {
                ((position, name), Variables::Parameters) => Type::parameter(position, name),
                ((_, name), _) => Type::atom(name),
            },
        };
        self.done.insert(ty, written.clone());
        Ok(written)
    }

    /// The scheme that binds the variables for which `is_generic` holds.
    ///
    /// A parameter is numbered by when its variable was first exported. So with
    /// [`Variables::Parameters`] the scheme must be the first thing exported, and bind them all.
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
        let variables = variables.into_iter().map(|variable| Ok(self.name(variable)?.1));
        Ok(Scheme { variables: variables.collect::<Budgeted<_>>()?, constraints, body: written })
    }
}
