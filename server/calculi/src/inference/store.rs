//! The solver's types: hash-consed, with variables that are bound in place as in union-find.
//!
//! Binding can't be undone, so each attempt to solve works on a copy.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atoms::Atom;
use crate::base::ids::id_types;
use crate::{Budget, Budgeted};

id_types! {
    /// A type in a [`Store`]. A type that was made later has a greater number.
    pub(super) struct Ty;
}

/// The outermost form of a [`Ty`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum TyKind {
    Variable,
    Atom(Atom),
    Arrow(Ty, Ty),
    Meet(Ty, Ty),
}

/// A map from types to their copies. It keeps sharing, and gives each variable one copy.
pub(super) type Copies = FxHashMap<Ty, Ty>;

/// A node, its entry in the table, and what the solver keeps beside it.
const BYTES_PER_NODE: usize = 64;

pub(super) struct Store<'a> {
    /// Each node, and the type that it now stands for: itself, unless it is a bound variable.
    nodes: RefCell<Vec<(TyKind, Ty)>>,
    interned: RefCell<FxHashMap<TyKind, Ty>>,
    pub(super) budget: &'a Budget,
}

impl<'a> Store<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self { nodes: RefCell::default(), interned: RefCell::default(), budget }
    }

    /// A store with the same types under the same numbers.
    pub(super) fn duplicate(&self) -> Budgeted<Self> {
        self.budget.spend(self.len() / 4)?;
        self.budget.reserve(self.len() * BYTES_PER_NODE)?;
        Ok(Self { nodes: self.nodes.clone(), interned: self.interned.clone(), budget: self.budget })
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.borrow().len()
    }

    pub(super) fn types(&self) -> impl Iterator<Item = Ty> + use<> {
        (0..self.len()).map(Ty::new)
    }

    pub(super) fn variable(&self) -> Budgeted<Ty> {
        self.push(TyKind::Variable)
    }

    pub(super) fn atom(&self, atom: Atom) -> Budgeted<Ty> {
        self.intern(TyKind::Atom(atom))
    }

    pub(super) fn arrow(&self, from: Ty, to: Ty) -> Budgeted<Ty> {
        self.intern(TyKind::Arrow(from, to))
    }

    /// The intersection of `conjuncts`, or `None` if there are none.
    pub(super) fn meet(&self, conjuncts: &[Ty]) -> Budgeted<Option<Ty>> {
        let Some((&last, rest)) = conjuncts.split_last() else { return Ok(None) };
        rest.iter().try_rfold(last, |meet, &next| self.intern(TyKind::Meet(next, meet))).map(Some)
    }

    fn intern(&self, node: TyKind) -> Budgeted<Ty> {
        self.budget.spend(1)?;
        if let Some(&known) = self.interned.borrow().get(&node) {
            return Ok(known);
        }
        let ty = self.push(node)?;
        self.interned.borrow_mut().insert(node, ty);
        Ok(ty)
    }

    fn push(&self, node: TyKind) -> Budgeted<Ty> {
        self.budget.spend(1)?;
        self.budget.reserve(BYTES_PER_NODE)?;
        let ty = Ty::new(self.len());
        self.nodes.borrow_mut().push((node, ty));
        Ok(ty)
    }

    /// Makes a variable that is not yet bound stand for `ty`.
    pub(super) fn bind(&self, variable: Ty, ty: Ty) {
        self.nodes.borrow_mut()[variable.index()].1 = ty;
    }

    /// Follows the bindings of `ty`, halving the path, and gives the type at the end with its form.
    pub(super) fn view(&self, mut ty: Ty) -> (Ty, TyKind) {
        let mut nodes = self.nodes.borrow_mut();
        loop {
            let (node, next) = nodes[ty.index()];
            if next == ty {
                return (ty, node);
            }
            let further = nodes[next.index()].1;
            nodes[ty.index()].1 = further;
            ty = further;
        }
    }

    pub(super) fn resolve(&self, ty: Ty) -> Ty {
        self.view(ty).0
    }

    pub(super) fn kind(&self, ty: Ty) -> TyKind {
        self.view(ty).1
    }

    /// Copies a type of `source`, which may be this store. A variable that is not yet in `copies`
    /// gets a new one.
    pub(super) fn copy(&self, source: &Self, ty: Ty, copies: &mut Copies) -> Budgeted<Ty> {
        self.rebuild(source, ty, copies, &|_, node| match node {
            TyKind::Variable => self.variable(),
            TyKind::Atom(atom) => self.atom(atom),
            TyKind::Arrow(..) | TyKind::Meet(..) => unreachable!("only leaves are replaced"),
        })
    }

    /// The same type with bound variables replaced throughout, so that equal types are one number.
    pub(super) fn canonical(&self, ty: Ty, copies: &mut Copies) -> Budgeted<Ty> {
        self.rebuild(self, ty, copies, &|leaf, _| Ok(leaf))
    }

    /// A type of `source` with each atom and variable replaced.
    pub(super) fn rebuild(
        &self,
        source: &Self,
        ty: Ty,
        copies: &mut Copies,
        leaf: &impl Fn(Ty, TyKind) -> Budgeted<Ty>,
    ) -> Budgeted<Ty> {
        let (ty, node) = source.view(ty);
        if let Some(&copy) = copies.get(&ty) {
            return Ok(copy);
        }
        let mut part = |part| self.budget.descend(|| self.rebuild(source, part, copies, leaf));
        let copy = match node {
            TyKind::Arrow(from, to) => self.arrow(part(from)?, part(to)?)?,
            TyKind::Meet(first, rest) => self.intern(TyKind::Meet(part(first)?, part(rest)?))?,
            TyKind::Variable | TyKind::Atom(_) => leaf(ty, node)?,
        };
        copies.insert(ty, copy);
        Ok(copy)
    }

    /// The distinct conjuncts, from left to right.
    pub(super) fn conjuncts(&self, ty: Ty) -> Budgeted<Vec<Ty>> {
        match self.view(ty) {
            (_, TyKind::Meet(..)) => self.leaves(&[ty], false),
            (only, TyKind::Variable | TyKind::Atom(_) | TyKind::Arrow(..)) => Ok(vec![only]),
        }
    }

    /// The distinct variables of `types`, from left to right.
    pub(super) fn variables(&self, types: &[Ty]) -> Budgeted<Vec<Ty>> {
        let mut leaves = self.leaves(types, true)?;
        leaves.retain(|&leaf| self.kind(leaf) == TyKind::Variable);
        Ok(leaves)
    }

    fn leaves(&self, types: &[Ty], through_arrows: bool) -> Budgeted<Vec<Ty>> {
        let (mut seen, mut leaves) = (FxHashSet::default(), Vec::new());
        let mut pending: Vec<Ty> = types.iter().rev().copied().collect();
        while let Some(next) = pending.pop() {
            self.budget.spend(1)?;
            match self.view(next) {
                (ty, _) if !seen.insert(ty) => {}
                (_, TyKind::Meet(first, rest)) => pending.extend([rest, first]),
                (_, TyKind::Arrow(from, to)) if through_arrows => pending.extend([to, from]),
                (leaf, TyKind::Variable | TyKind::Atom(_) | TyKind::Arrow(..)) => leaves.push(leaf),
            }
        }
        Ok(leaves)
    }
}

impl Drop for Store<'_> {
    fn drop(&mut self) {
        self.budget.release(self.len() * BYTES_PER_NODE);
    }
}
