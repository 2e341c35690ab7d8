//! Unification of shapes. A shape is a type with each atom known only by its family.

use std::cell::Cell;

use crate::Budgeted;
use crate::inference::atoms::{Atom, Atoms};
use crate::inference::store::{Node, Store, Ty};

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Unknown,
    /// An atom of the family of this one.
    Atom(Atom),
    /// An arrow between types of the shapes of these.
    Arrow(Ty, Ty),
}

/// Why some constraints have no solution even if the order is forgotten.
pub(in crate::inference) enum Misshapen {
    AtomAndArrow(Atom),
    Unrelated(Atom, Atom),
    Cycle,
}

#[derive(Clone, Copy, PartialEq)]
enum Survey {
    NotYet,
    Underway,
    /// Only one type has the shape, given the unknown parts.
    Fixed,
    /// The shape has a leaf whose family has several atoms.
    Ordered,
}

/// The types of a store in classes of one shape.
pub(super) struct Shapes {
    parents: Vec<Cell<Ty>>,
    shapes: Vec<Shape>,
    surveys: Vec<Survey>,
}

impl Shapes {
    pub(super) fn unify(
        atoms: &Atoms,
        store: &Store,
        pairs: impl Iterator<Item = (Ty, Ty)>,
    ) -> Budgeted<Result<Self, Misshapen>> {
        let shape = |ty| match store.node(ty) {
            Node::Atom(atom) => Shape::Atom(atom),
            Node::Arrow(from, to) => Shape::Arrow(from, to),
            Node::Variable | Node::Meet(..) => Shape::Unknown,
        };
        let mut this = Self {
            parents: store.types().map(Cell::new).collect(),
            shapes: store.types().map(shape).collect(),
            surveys: vec![Survey::NotYet; store.len()],
        };
        let mut pending: Vec<(Ty, Ty)> = pairs.collect();
        store.budget.spend(pending.len() + store.len())?;
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (this.class(left), this.class(right));
            if left == right {
                continue;
            }
            match (this.of(left), this.of(right)) {
                (Shape::Unknown, _) => {}
                (known, Shape::Unknown) => this.shapes[right.index()] = known,
                (Shape::Arrow(a, b), Shape::Arrow(c, d)) => pending.extend([(a, c), (b, d)]),
                (Shape::Atom(a), Shape::Atom(b)) if atoms.family(a) == atoms.family(b) => {}
                (Shape::Atom(a), Shape::Atom(b)) => return Ok(Err(Misshapen::Unrelated(a, b))),
                (Shape::Atom(atom), _) | (_, Shape::Atom(atom)) => {
                    return Ok(Err(Misshapen::AtomAndArrow(atom)));
                }
            }
            this.parents[left.index()].set(right);
        }
        for ty in store.types() {
            if this.survey(atoms, store, ty)? == Survey::Underway {
                return Ok(Err(Misshapen::Cycle));
            }
        }
        Ok(Ok(this))
    }

    /// The occurs check: gives `Underway` if the shape contains itself.
    fn survey(&mut self, atoms: &Atoms, store: &Store, ty: Ty) -> Budgeted<Survey> {
        let class = self.class(ty);
        if self.surveys[class.index()] != Survey::NotYet {
            return Ok(self.surveys[class.index()]);
        }
        self.surveys[class.index()] = Survey::Underway;
        let survey = match self.of(class) {
            Shape::Atom(atom) if atoms.family(atom).len() > 1 => Survey::Ordered,
            Shape::Atom(_) | Shape::Unknown => Survey::Fixed,
            Shape::Arrow(from, to) => {
                let mut part = |part| store.budget.descend(|| self.survey(atoms, store, part));
                let parts = [part(from)?, part(to)?];
                let mut gravest = [Survey::Underway, Survey::Ordered].into_iter();
                gravest.find(|survey| parts.contains(survey)).unwrap_or(Survey::Fixed)
            }
        };
        self.surveys[class.index()] = survey;
        Ok(survey)
    }

    /// The type that stands for all of the shape of `ty`.
    pub(super) fn class(&self, mut ty: Ty) -> Ty {
        while self.parents[ty.index()].get() != ty {
            let further = self.parents[self.parents[ty.index()].get().index()].get();
            self.parents[ty.index()].set(further);
            ty = further;
        }
        ty
    }

    pub(super) fn of(&self, ty: Ty) -> Shape {
        self.shapes[self.class(ty).index()]
    }

    /// Whether two different types of the shape of `ty` can be comparable.
    pub(super) fn is_ordered(&self, ty: Ty) -> bool {
        self.surveys[self.class(ty).index()] == Survey::Ordered
    }

    /// Takes in the store's next type, which has the shape of `like`.
    pub(super) fn add(&mut self, like: Ty) {
        self.parents.push(Cell::new(like));
    }
}
