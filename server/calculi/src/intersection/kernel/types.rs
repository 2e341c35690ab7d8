//! The kernel's types. A type is a set of conjuncts, and equal sets get one id: that is equality up
//! to the associativity, commutativity and idempotence of `&`.

use std::rc::Rc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::base::budget::all;
use crate::base::ids::id_types;
use crate::intersection::Mode;
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Budgeted, MemoryReservation, Name};

id_types! {
    /// A type, up to the order, nesting and repetition of conjuncts.
    pub(super) struct PlainType;
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Conjunct {
    Atom(Name),
    Arrow(PlainType, PlainType),
    Top,
    Constructor(Name, Rc<[PlainType]>),
}

/// What one entry of a hash table is taken to cost.
pub(super) const ENTRY_STEPS: usize = 2;
pub(super) const ENTRY_BYTES: usize = 64;

pub(super) struct PlainTypes<'a> {
    mode: Mode,
    order: &'a AtomOrder,
    budget: &'a Budget,
    pub(super) memory: MemoryReservation<'a>,
    /// Each is sorted, and not empty.
    conjuncts: IndexVec<PlainType, Rc<[Conjunct]>>,
    ids: FxHashMap<Rc<[Conjunct]>, PlainType>,
    /// By identity. The written type is held so that its identity cannot pass to another.
    read: FxHashMap<usize, (Type, PlainType)>,
    applications: FxHashMap<(PlainType, PlainType), Option<PlainType>>,
}

impl<'a> PlainTypes<'a> {
    pub(super) fn new(mode: Mode, order: &'a AtomOrder, budget: &'a Budget) -> Self {
        Self {
            mode,
            order,
            budget,
            memory: MemoryReservation::new(budget),
            conjuncts: IndexVec::new(),
            ids: FxHashMap::default(),
            read: FxHashMap::default(),
            applications: FxHashMap::default(),
        }
    }

    pub(super) fn conjuncts(&self, ty: PlainType) -> &Rc<[Conjunct]> {
        &self.conjuncts[ty]
    }

    fn intern(&mut self, conjuncts: &[Conjunct]) -> Budgeted<PlainType> {
        if let Some(&known) = self.ids.get(conjuncts) {
            return Ok(known);
        }
        self.memory.charge(ENTRY_STEPS, ENTRY_BYTES + size_of_val(conjuncts))?;
        let id = self.conjuncts.push(conjuncts.into());
        self.ids.insert(self.conjuncts[id].clone(), id);
        Ok(id)
    }

    /// The intersection of the types. That of none is `Top`.
    pub(super) fn meet(&mut self, parts: &[PlainType]) -> Budgeted<PlainType> {
        match parts {
            [] => return self.intern(&[Conjunct::Top]),
            [only] => return Ok(*only),
            _ => {}
        }
        let mut conjuncts = Vec::new();
        for &part in parts {
            self.budget.spend(self.conjuncts[part].len())?;
            conjuncts.extend_from_slice(&self.conjuncts[part]);
        }
        conjuncts.sort_unstable();
        conjuncts.dedup();
        self.intern(&conjuncts)
    }

    pub(super) fn read(&mut self, written: &Type) -> Budgeted<PlainType> {
        if let Some((_, known)) = self.read.get(&written.identity()) {
            return Ok(*known);
        }
        let ty = self.budget.descend(|| match written.shape() {
            Shape::Atom(name) if !written.arguments().is_empty() => {
                let arguments = self.read_all(written.arguments())?;
                self.intern(&[Conjunct::Constructor(name.clone(), arguments.into())])
            }
            Shape::Atom(name) | Shape::Parameter(_, name) => {
                self.intern(&[Conjunct::Atom(name.clone())])
            }
            Shape::Arrow(from, to) => {
                let arrow = Conjunct::Arrow(self.read(from)?, self.read(to)?);
                self.intern(&[arrow])
            }
            Shape::Meet(parts) => {
                let parts = self.read_all(parts)?;
                self.meet(&parts)
            }
        })?;
        self.memory.charge(ENTRY_STEPS, ENTRY_BYTES)?;
        self.read.insert(written.identity(), (written.clone(), ty));
        Ok(ty)
    }

    pub(super) fn read_all(&mut self, written: &[Type]) -> Budgeted<Vec<PlainType>> {
        self.memory.charge(1 + written.len() / 4, written.len() * size_of::<PlainType>())?;
        written.iter().map(|ty| self.read(ty)).collect()
    }

    pub(super) fn are_equal(&mut self, left: &Type, right: &Type) -> Budgeted<bool> {
        Ok(left.identity() == right.identity() || self.read(left)? == self.read(right)?)
    }

    pub(super) fn has_conjunct(&self, ty: PlainType, conjunct: &Conjunct) -> bool {
        self.conjuncts[ty].binary_search(conjunct).is_ok()
    }

    /// Whether `sub <: sup` is derivable. By the inversion lemma of Barendregt, Coppo and Dezani, an
    /// arrow `A -> B` is above `sub` when applying `sub` to `A` gives something below `B`.
    pub(super) fn is_subtype(&mut self, sub: PlainType, sup: PlainType) -> Budgeted<bool> {
        let needed = self.conjuncts[sup].clone();
        self.budget.spend(needed.len() / 4)?;
        for conjunct in needed.iter() {
            let is_given = match conjunct {
                _ if self.has_conjunct(sub, conjunct) => true,
                _ if self.mode == Mode::Plain => false,
                Conjunct::Atom(name) if self.order.just_below(name).is_empty() => false,
                Conjunct::Atom(name) => {
                    let mut below = self.order.down_from(name, self.budget)?.into_iter();
                    below.any(|lower| self.has_conjunct(sub, &Conjunct::Atom(lower)))
                }
                Conjunct::Arrow(from, to) => match self.apply(sub, *from)? {
                    Some(result) => self.budget.descend(|| self.is_subtype(result, *to))?,
                    None => self.mode == Mode::Bcd && self.is_trivial(*to)?,
                },
                Conjunct::Top => true,
                Conjunct::Constructor(name, uppers) => {
                    self.is_below_constructor(sub, name, uppers)?
                }
            };
            if !is_given {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_trivial(&mut self, ty: PlainType) -> Budgeted<bool> {
        let top = self.meet(&[])?;
        self.budget.descend(|| self.is_subtype(top, ty))
    }

    /// Whether `sub` has constructors at or below `name`, whose arguments together are below `uppers`.
    fn is_below_constructor(
        &mut self,
        sub: PlainType,
        name: &Name,
        uppers: &[PlainType],
    ) -> Budgeted<bool> {
        let (heads, mut matching) = (self.order.down_from(name, self.budget)?, Vec::new());
        for conjunct in self.conjuncts[sub].iter() {
            self.budget.spend(1 + heads.len() / 8)?;
            if let Conjunct::Constructor(head, arguments) = conjunct
                && heads.contains(head)
                && arguments.len() == uppers.len()
            {
                matching.push(arguments.clone());
            }
        }
        let is_below = |(place, &upper): (usize, &PlainType)| {
            let lower = self.meet(&Vec::from_iter(matching.iter().map(|it| it[place])))?;
            self.budget.descend(|| self.is_subtype(lower, upper))
        };
        Ok(!matching.is_empty() && all(uppers.iter().enumerate(), is_below)?)
    }

    /// The type of `M x` for `M : function` and `x : argument`, if it has one: the intersection of
    /// the results of the arrows that take the argument.
    pub(super) fn apply(
        &mut self,
        function: PlainType,
        argument: PlainType,
    ) -> Budgeted<Option<PlainType>> {
        self.budget.spend(1)?;
        if let Some(&known) = self.applications.get(&(function, argument)) {
            return Ok(known);
        }
        let mut results = Vec::new();
        for conjunct in self.conjuncts[function].clone().iter() {
            match *conjunct {
                Conjunct::Arrow(from, to) => {
                    if self.budget.descend(|| self.is_subtype(argument, from))? {
                        results.push(to);
                    }
                }
                Conjunct::Atom(_) | Conjunct::Top | Conjunct::Constructor(..) => {
                    self.budget.spend(1)?
                }
            }
        }
        let result = if results.is_empty() { None } else { Some(self.meet(&results)?) };
        self.memory.charge(ENTRY_STEPS, ENTRY_BYTES)?;
        self.applications.insert((function, argument), result);
        Ok(result)
    }

    /// Whether a type above an intersection is above one of its parts: so it is for a path,
    /// and in λ∧ for any single conjunct.
    pub(super) fn is_prime(&self, mut ty: PlainType) -> Budgeted<bool> {
        loop {
            self.budget.spend(1)?;
            match *self.conjuncts[ty] {
                [Conjunct::Arrow(_, to)] if self.mode.has_subtyping() => ty = to,
                [Conjunct::Arrow(..) | Conjunct::Atom(_)] => return Ok(true),
                [Conjunct::Constructor(_, ref arguments)] => {
                    let is_top = |it: &PlainType| *self.conjuncts[*it] == [Conjunct::Top];
                    match Vec::from_iter(arguments.iter().filter(|it| !is_top(it)))[..] {
                        [] => return Ok(true),
                        [&only] => ty = only,
                        _ => return Ok(false),
                    }
                }
                [Conjunct::Top] | [] | [_, _, ..] => return Ok(false),
            }
        }
    }

    /// Whether the atom `lower` is declared at or below `upper`, directly or not.
    pub(super) fn are_ordered(&self, lower: &Name, upper: &Name) -> Budgeted<bool> {
        Ok(self.order.up_from(lower, self.budget)?.contains(upper))
    }
}
