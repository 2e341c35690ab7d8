//! The types of one question, interned: two types that differ only in the order, nesting or
//! repetition of conjuncts have the same [`Ty`].

mod constructors;
mod coverage;
mod derive;
mod flat;
mod subtype;
mod target_atoms;

use std::ops::Deref;
use std::rc::Rc;

pub use coverage::{Cover, Coverage};
pub(super) use derive::ProofInProgress;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Mode;
use super::normal::written_conjuncts;
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Budgeted, MemoryReservation, Name};

/// An interned type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Ty(u32);

/// A sorted set of types that is cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Set {
    One(Ty),
    Many(Rc<[Ty]>),
}

impl Set {
    pub(super) fn new(mut members: Vec<Ty>) -> Self {
        members.sort_unstable();
        members.dedup();
        match members[..] {
            [only] => Self::One(only),
            _ => Self::Many(members.into()),
        }
    }

    /// The first member of a set of conjuncts or of alternative targets, or of the paths or the target
    /// atoms of a type that is not trivial.
    pub(super) fn least(&self) -> Ty {
        let [least, ..] = **self else { unreachable!("only a trivial type has no paths") };
        least
    }

    pub(super) fn has(&self, ty: Ty) -> bool {
        self.binary_search(&ty).is_ok()
    }
}

impl Deref for Set {
    type Target = [Ty];

    fn deref(&self) -> &[Ty] {
        match self {
            Self::One(only) => std::slice::from_ref(only),
            Self::Many(members) => members,
        }
    }
}

/// The outermost form of a type. Code whose soundness rests on the forms matches on all of them, so
/// that the compiler lists it when one is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum View {
    Atom,
    Arrow(Ty, Ty),
    /// Its parts are [`Types::conjuncts`].
    Meet,
    Top,
    /// Its parts are [`Types::as_constructor`].
    Constructor,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum TypeNode {
    Atom(Name),
    Arrow(Ty, Ty),
    /// Two conjuncts or more, none of them an intersection.
    Meet(Rc<[Ty]>),
    Top,
    /// The constructor as an atom, and one argument or more.
    Constructor(Ty, Rc<[Ty]>),
}

struct Entry {
    node: TypeNode,
    /// The atom that every path ends in, if they all end in the same.
    sole_target_atom: Option<Ty>,
    /// How many paths it has, with repetitions, saturating. A type with none is *trivial*.
    path_count: u32,
    is_path: bool,
    /// See [`Types::flattened`].
    is_flat: bool,
    /// Whether `Top` occurs outside the arguments of constructors.
    has_top: bool,
    /// How the type was first written, which is how it is shown.
    written: Option<Type>,
}

/// A written type of at most this size is read again rather than looked up.
const MAX_REREAD_SIZE: u64 = 12;

/// Hashing a new type, storing it, and its share of growing the tables.
const NEW_TYPE_STEPS: usize = 5;
/// An entry of [`Types::read`].
const READ_BYTES: usize = 48;
/// A node of a written type.
const WRITTEN_NODE_BYTES: usize = 96;

/// Remembering a small result in a hash table.
pub(super) const MEMO_STEPS: usize = 2;
pub(super) const MEMO_BYTES: usize = 32;

pub(super) struct Types<'a> {
    pub(super) mode: Mode,
    pub(super) order: &'a AtomOrder,
    pub(super) budget: &'a Budget,
    pub(super) memory: MemoryReservation<'a>,
    entries: Vec<Entry>,
    ids: FxHashMap<TypeNode, Ty>,
    /// By identity. The written type is held so that its identity cannot pass to another.
    read: FxHashMap<usize, (Type, Ty)>,
    paths: FxHashMap<Ty, Set>,
    index: target_atoms::Cache,
    constructor_paths: constructors::PathIndex,
    flattened: FxHashMap<Ty, Ty>,
    subtypes: FxHashMap<(Ty, Ty), bool>,
}

impl<'a> Types<'a> {
    pub(super) fn new(mode: Mode, order: &'a AtomOrder, budget: &'a Budget) -> Self {
        Self {
            mode,
            order,
            budget,
            memory: MemoryReservation::new(budget),
            entries: Vec::new(),
            ids: FxHashMap::default(),
            read: FxHashMap::default(),
            paths: FxHashMap::default(),
            index: target_atoms::Cache::default(),
            constructor_paths: constructors::PathIndex::default(),
            flattened: FxHashMap::default(),
            subtypes: FxHashMap::default(),
        }
    }

    fn entry(&self, ty: Ty) -> &Entry {
        &self.entries[ty.0 as usize]
    }

    fn add(&mut self, node: TypeNode) -> Budgeted<Ty> {
        self.budget.spend(1)?;
        if let Some(&known) = self.ids.get(&node) {
            return Ok(known);
        }
        let ty = Ty(self.entries.len() as u32);
        let width = match &node {
            TypeNode::Meet(parts) | TypeNode::Constructor(_, parts) => parts.len(),
            TypeNode::Atom(_) | TypeNode::Arrow(..) | TypeNode::Top => 0,
        };
        // The node is in `entries` and in `ids`.
        let bytes = 2 * size_of::<Entry>() + width * size_of::<Ty>();
        self.memory.charge(NEW_TYPE_STEPS, bytes)?;
        self.ids.insert(node.clone(), ty);
        self.entries.push(self.new_entry(ty, node));
        Ok(ty)
    }

    fn new_entry(&self, ty: Ty, node: TypeNode) -> Entry {
        let paths_in = |parts: &[Ty]| {
            parts.iter().map(|part| self.entry(*part).path_count).fold(0, u32::saturating_add)
        };
        let (sole_target_atom, path_count, is_path, is_flat, has_top) = match &node {
            TypeNode::Atom(_) => (Some(ty), 1, true, true, false),
            TypeNode::Top => (None, 0, false, true, true),
            TypeNode::Arrow(from, to) => {
                let (from, to) = (self.entry(*from), self.entry(*to));
                let is_flat = from.is_flat && to.is_flat && to.path_count > 0;
                (
                    to.sole_target_atom,
                    to.path_count,
                    to.is_path,
                    is_flat,
                    from.has_top || to.has_top,
                )
            }
            TypeNode::Meet(parts) => {
                let entries = || parts.iter().map(|part| self.entry(*part));
                let ends = entries().map(|part| part.sole_target_atom);
                let end = ends.reduce(|one, other| one.filter(|_| one == other)).flatten();
                let is_flat = entries().all(|part| part.is_flat && part.path_count > 0);
                (end, paths_in(parts), false, is_flat, entries().any(|part| part.has_top))
            }
            TypeNode::Constructor(_, arguments) => {
                let mut others = arguments.iter().filter(|it| self.view(**it) != View::Top);
                let is_path =
                    others.next().is_none_or(|it| self.is_path(*it)) && others.next().is_none();
                (is_path.then_some(ty), paths_in(arguments).max(1), is_path, is_path, false)
            }
        };
        Entry { node, sole_target_atom, path_count, is_path, is_flat, has_top, written: None }
    }

    pub(super) fn top(&mut self) -> Budgeted<Ty> {
        self.add(TypeNode::Top)
    }

    pub(super) fn atom(&mut self, name: &Name) -> Budgeted<Ty> {
        self.add(TypeNode::Atom(name.clone()))
    }

    pub(super) fn arrow(&mut self, from: Ty, to: Ty) -> Budgeted<Ty> {
        self.add(TypeNode::Arrow(from, to))
    }

    /// The intersection of the types. That of none is `Top`.
    pub(super) fn meet(&mut self, parts: &[Ty]) -> Budgeted<Ty> {
        let mut conjuncts = Vec::with_capacity(parts.len());
        for &part in parts {
            let members = self.conjuncts(part);
            self.budget.spend(members.len() / 4)?;
            conjuncts.extend_from_slice(&members);
        }
        self.budget.spend(conjuncts.len() / 4)?;
        match Set::new(conjuncts) {
            Set::One(only) => Ok(only),
            Set::Many(conjuncts) if conjuncts.is_empty() => self.top(),
            Set::Many(conjuncts) => self.add(TypeNode::Meet(conjuncts)),
        }
    }

    pub(super) fn intern(&mut self, written: &Type) -> Budgeted<Ty> {
        let is_large = written.size() > MAX_REREAD_SIZE;
        if is_large && let Some((_, known)) = self.read.get(&written.identity()) {
            return Ok(*known);
        }
        let budget = self.budget;
        let ty = match written.shape() {
            Shape::Atom(name) if !written.arguments().is_empty() => budget.descend(|| {
                let arguments = written.arguments().iter().map(|argument| self.intern(argument));
                let (arguments, head) = (arguments.collect::<Budgeted<_>>()?, self.atom(name)?);
                self.constructor(head, arguments)
            })?,
            Shape::Atom(name) | Shape::Parameter(_, name) => self.atom(name)?,
            Shape::Meet(parts) if parts.is_empty() => self.top()?,
            Shape::Arrow(from, to) => budget.descend(|| {
                let (from, to) = (self.intern(from)?, self.intern(to)?);
                self.arrow(from, to)
            })?,
            Shape::Meet(_) => budget.descend(|| {
                let parts = written_conjuncts(written, budget)?.into_iter();
                let parts = parts.map(|part| self.intern(part)).collect::<Budgeted<Vec<_>>>()?;
                self.meet(&parts)
            })?,
        };
        self.entries[ty.0 as usize].written.get_or_insert_with(|| written.clone());
        if is_large {
            self.memory.charge(MEMO_STEPS, READ_BYTES)?;
            self.read.insert(written.identity(), (written.clone(), ty));
        }
        Ok(ty)
    }

    pub(super) fn written(&mut self, ty: Ty) -> Budgeted<Type> {
        if let Some(written) = &self.entry(ty).written {
            return Ok(written.clone());
        }
        self.memory.charge(MEMO_STEPS, WRITTEN_NODE_BYTES)?;
        let written = self.budget.descend(|| {
            Budgeted::Ok(match self.entry(ty).node.clone() {
                TypeNode::Atom(name) => Type::atom(name),
                TypeNode::Arrow(from, to) => Type::arrow(self.written(from)?, self.written(to)?),
                TypeNode::Meet(parts) => Type::meet(self.all_written(&parts)?),
                TypeNode::Top => Type::top(),
                TypeNode::Constructor(head, arguments) => {
                    Type::constructor(self.name(head).clone(), self.all_written(&arguments)?)
                }
            })
        })?;
        self.entries[ty.0 as usize].written = Some(written.clone());
        Ok(written)
    }

    pub(super) fn all_written(&mut self, types: &[Ty]) -> Budgeted<Vec<Type>> {
        self.budget.spend(types.len())?;
        types.iter().map(|ty| self.written(*ty)).collect()
    }

    #[inline]
    pub(super) fn view(&self, ty: Ty) -> View {
        match self.entry(ty).node {
            TypeNode::Atom(_) => View::Atom,
            TypeNode::Arrow(from, to) => View::Arrow(from, to),
            TypeNode::Meet(_) => View::Meet,
            TypeNode::Top => View::Top,
            TypeNode::Constructor(..) => View::Constructor,
        }
    }

    fn name(&self, atom: Ty) -> &Name {
        let TypeNode::Atom(name) = &self.entry(atom).node else { unreachable!("this is no atom") };
        name
    }

    /// Whether the type is an atom or a constructor path. No typing rule looks inside either.
    #[inline]
    pub(super) fn is_atom(&self, ty: Ty) -> bool {
        self.entry(ty).sole_target_atom == Some(ty)
    }

    /// Whether the type is equivalent to `Top`.
    #[inline]
    pub(super) fn is_trivial(&self, ty: Ty) -> bool {
        self.entry(ty).path_count == 0
    }

    pub(super) fn is_meet(&self, ty: Ty) -> bool {
        self.view(ty) == View::Meet
    }

    /// Whether the type is `R1 -> … -> Rk -> atom`.
    pub(super) fn is_path(&self, ty: Ty) -> bool {
        self.entry(ty).is_path
    }

    /// The domain and the result of an arrow. `None` says only that no argument can be passed to
    /// this very node: to tell an atom, match on the [`View`].
    pub(super) fn as_arrow(&self, ty: Ty) -> Option<(Ty, Ty)> {
        match self.view(ty) {
            View::Arrow(from, to) => Some((from, to)),
            View::Atom | View::Meet | View::Top | View::Constructor => None,
        }
    }

    /// The types of `x` and `M` that give `\x. M` a target that is no intersection, if any do.
    pub(super) fn introduction(&self, target: Ty) -> Option<(Ty, Ty)> {
        match self.view(target) {
            View::Arrow(from, to) => Some((from, to)),
            View::Atom | View::Top | View::Constructor => None,
            View::Meet => unreachable!("the target has been split"),
        }
    }

    pub(super) fn conjuncts(&self, ty: Ty) -> Set {
        match &self.entry(ty).node {
            TypeNode::Meet(parts) => Set::Many(parts.clone()),
            TypeNode::Atom(_) | TypeNode::Arrow(..) | TypeNode::Top | TypeNode::Constructor(..) => {
                Set::One(ty)
            }
        }
    }

    /// The name to suggest for a variable of these types: `f` if in some row it is only a function, else `x`.
    pub(super) fn name_for(&self, mut types: impl Iterator<Item = Ty>) -> Name {
        let is_function = |ty| self.conjuncts(ty).iter().all(|part| self.as_arrow(*part).is_some());
        Name::new_static(if types.any(is_function) { "f" } else { "x" })
    }

    /// The conjuncts of the normal form.
    pub(super) fn paths(&mut self, ty: Ty) -> Budgeted<Set> {
        if self.is_path(ty) {
            return Ok(Set::One(ty));
        }
        if let Some(known) = self.paths.get(&ty) {
            return Ok(known.clone());
        }
        let mut paths = Vec::new();
        for &conjunct in self.conjuncts(ty).iter() {
            match self.view(conjunct) {
                View::Arrow(from, to) if !self.is_path(to) => {
                    for &path in self.budget.descend(|| self.paths(to))?.iter() {
                        paths.push(self.arrow(from, path)?);
                    }
                }
                View::Atom | View::Arrow(..) => paths.push(conjunct),
                View::Top => {}
                View::Constructor => self.push_constructor_paths(conjunct, &mut paths)?,
                View::Meet => unreachable!("a conjunct is no intersection"),
            }
        }
        self.memory.charge(1 + paths.len(), 64 + 4 * paths.len())?;
        Ok(self.paths.entry(ty).or_insert(Set::new(paths)).clone())
    }

    /// What a term must have one by one to have the type: paths with subtyping, else conjuncts.
    pub(super) fn targets(&mut self, ty: Ty) -> Budgeted<Set> {
        match self.mode {
            Mode::Subtyping | Mode::Bcd => self.paths(ty),
            Mode::Plain => Ok(self.conjuncts(ty)),
        }
    }
}

/// The items in order of first occurrence.
pub(super) fn distinct<T: Clone + Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}
