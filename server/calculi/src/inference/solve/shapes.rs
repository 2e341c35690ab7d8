//! Weak unification: step 1.
//!
//! Subtyping is structural, so comparable types are the same tree up to their atoms, and atoms that
//! face each other are in one component of the order. A *shape* is such a tree, with each atom known
//! only by its component. Reading every constraint as an equation between shapes gives a unification
//! problem, solved here by union-find with one occurs check at the end.
//!
//! ```text
//! s <: t -> Int,  Real <: t        s has the shape N -> N, where N is the component of Int and Real
//! s <: t,  t <: s -> s             no solution: the shape of s would contain itself
//! ```

use std::cell::Cell;

use crate::Budgeted;
use crate::inference::atoms::{Atom, Atoms};
use crate::inference::store::{Store, Ty, TyKind};

/// What is known of the shape that all types of one class have.
#[derive(Clone, Copy)]
pub(super) enum ClassShape {
    /// Nothing: the class has only variables.
    Unknown,
    /// They are atoms, in the same component of the order as this one.
    Atom(Atom),
    /// They are arrows. The domain has the shape of the first type, and the result that of the
    /// second.
    Arrow(Ty, Ty),
}

/// Why weak unification fails.
pub(in crate::inference) enum ShapeClash {
    /// This atom meets an arrow.
    AtomAndArrow(Atom),
    /// Atoms of two components meet.
    Unrelated(Atom, Atom),
    /// The occurs check fails.
    Cycle,
}

/// What the depth-first walk of the occurs check has found out about a class.
#[derive(Clone, Copy, PartialEq)]
enum ShapeStatus {
    Unvisited,
    InProgress,
    /// No atom in the shape is comparable with another, so making both sides of its inequalities
    /// equal solves them.
    Unordered,
    /// The shape has an atom whose component has several, so its inequalities need solving.
    Ordered,
}

/// The types of a store, partitioned into classes that must have one shape.
pub(super) struct Shapes {
    parents: Vec<Cell<Ty>>,
    shapes: Vec<ClassShape>,
    statuses: Vec<ShapeStatus>,
}

impl Shapes {
    pub(super) fn unify(
        atoms: &Atoms,
        store: &Store,
        pairs: impl Iterator<Item = (Ty, Ty)>,
    ) -> Budgeted<Result<Self, ShapeClash>> {
        let shape = |ty| match store.kind(ty) {
            TyKind::Atom(atom) => ClassShape::Atom(atom),
            TyKind::Arrow(from, to) => ClassShape::Arrow(from, to),
            TyKind::Variable | TyKind::Meet(..) => ClassShape::Unknown,
        };
        let mut this = Self {
            parents: store.types().map(Cell::new).collect(),
            shapes: store.types().map(shape).collect(),
            statuses: vec![ShapeStatus::Unvisited; store.len()],
        };
        let mut pending: Vec<(Ty, Ty)> = pairs.collect();
        store.budget.spend(pending.len() + store.len())?;
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (this.class(left), this.class(right));
            if left == right {
                continue;
            }
            match (this.of(left), this.of(right)) {
                (ClassShape::Unknown, _) => {}
                (known, ClassShape::Unknown) => this.shapes[right.index()] = known,
                (ClassShape::Arrow(a, b), ClassShape::Arrow(c, d)) => {
                    pending.extend([(a, c), (b, d)])
                }
                (ClassShape::Atom(a), ClassShape::Atom(b))
                    if atoms.component(a) == atoms.component(b) => {}
                (ClassShape::Atom(a), ClassShape::Atom(b)) => {
                    return Ok(Err(ShapeClash::Unrelated(a, b)));
                }
                (ClassShape::Atom(atom), ClassShape::Arrow(..))
                | (ClassShape::Arrow(..), ClassShape::Atom(atom)) => {
                    return Ok(Err(ShapeClash::AtomAndArrow(atom)));
                }
            }
            this.parents[left.index()].set(right);
        }
        for ty in store.types() {
            if this.classify(atoms, store, ty)? == ShapeStatus::InProgress {
                return Ok(Err(ShapeClash::Cycle));
            }
        }
        Ok(Ok(this))
    }

    /// The occurs check: gives `InProgress` if the shape contains itself.
    fn classify(&mut self, atoms: &Atoms, store: &Store, ty: Ty) -> Budgeted<ShapeStatus> {
        let class = self.class(ty);
        if self.statuses[class.index()] != ShapeStatus::Unvisited {
            return Ok(self.statuses[class.index()]);
        }
        self.statuses[class.index()] = ShapeStatus::InProgress;
        let status = match self.of(class) {
            ClassShape::Atom(atom) if atoms.component(atom).len() > 1 => ShapeStatus::Ordered,
            ClassShape::Atom(_) | ClassShape::Unknown => ShapeStatus::Unordered,
            ClassShape::Arrow(from, to) => {
                let mut part = |part| store.budget.descend(|| self.classify(atoms, store, part));
                let parts = [part(from)?, part(to)?];
                let mut inherited = [ShapeStatus::InProgress, ShapeStatus::Ordered].into_iter();
                inherited.find(|status| parts.contains(status)).unwrap_or(ShapeStatus::Unordered)
            }
        };
        self.statuses[class.index()] = status;
        Ok(status)
    }

    /// The representative of the class of `ty`.
    pub(super) fn class(&self, mut ty: Ty) -> Ty {
        while self.parents[ty.index()].get() != ty {
            let further = self.parents[self.parents[ty.index()].get().index()].get();
            self.parents[ty.index()].set(further);
            ty = further;
        }
        ty
    }

    pub(super) fn of(&self, ty: Ty) -> ClassShape {
        self.shapes[self.class(ty).index()]
    }

    /// Whether two different types of the shape of `ty` can be comparable.
    pub(super) fn is_ordered(&self, ty: Ty) -> bool {
        self.statuses[self.class(ty).index()] == ShapeStatus::Ordered
    }

    /// Puts the store's next type into the class of `like`. Call it once for each type that is made.
    pub(super) fn add(&mut self, like: Ty) {
        self.parents.push(Cell::new(like));
    }
}
