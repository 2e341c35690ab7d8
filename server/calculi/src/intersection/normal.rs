//! The normal form `T*` of a written type, an intersection of paths `R1 -> … -> Rk -> atom`.
//!
//! ```text
//! a* = a      (S & T)* = S* & T*      (S -> T)* = the intersection of S -> P for each P in T*
//!
//! Top* has no paths      (C T1 … Tn)* = the intersection of C Top … P … Top for each P in each Ti*,
//!                                       or C Top … Top if there is none
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::Mode;
use super::types::Types;
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Budgeted, Name};

/// `T*`, with its paths in written order and none twice.
pub fn normal_form(ty: &Type, budget: &Budget) -> Budgeted<Type> {
    let order = AtomOrder::default();
    let mut types = Types::new(Mode::Subtyping, &order, budget);
    let mut paths = Vec::new();
    types.visit_written_paths(ty, |_, path| {
        paths.push(path);
        Ok(true)
    })?;
    Ok(Type::meet(paths))
}

/// Whether the type is an intersection of paths, or `Top`.
pub fn is_normal(ty: &Type, budget: &Budget) -> Budgeted<bool> {
    let mut seen = FxHashSet::default();
    let mut pending = if ty.is_top() { Vec::new() } else { written_conjuncts(ty, budget)? };
    while let Some(path) = pending.pop() {
        budget.spend(1)?;
        let before = pending.len();
        match path.shape() {
            Shape::Meet(_) => return Ok(false),
            _ if !seen.insert(path.identity()) => {}
            Shape::Arrow(_, to) => pending.push(to),
            Shape::Atom(_) | Shape::Parameter(..) => {
                pending.extend(path.arguments().iter().filter(|argument| !argument.is_top()))
            }
        }
        if pending.len() > before + 1 {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The conjuncts from left to right, where `Top` is one. A nested intersection that is shared is listed once.
pub(super) fn written_conjuncts<'t>(ty: &'t Type, budget: &Budget) -> Budgeted<Vec<&'t Type>> {
    let (mut pending, mut conjuncts) = (vec![ty], Vec::new());
    let mut seen = FxHashSet::default();
    while let Some(next) = pending.pop() {
        match next.shape() {
            Shape::Meet(parts) if parts.is_empty() => conjuncts.push(next),
            Shape::Meet(parts) if std::ptr::eq(next, ty) || seen.insert(next.identity()) => {
                budget.spend(1 + parts.len() / 4)?;
                pending.extend(parts.iter().rev());
            }
            Shape::Meet(_) => {}
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Arrow(..) => conjuncts.push(next),
        }
    }
    Ok(conjuncts)
}

/// One step from a type towards the end of a path.
#[derive(Clone, Copy)]
enum Passage<'t> {
    /// To the result of an arrow from this domain.
    Result(&'t Type),
    /// To the argument of this constructor at this place.
    Argument(&'t Name, usize, &'t [Type]),
}

impl Passage<'_> {
    /// The path that goes on with `rest`.
    fn before(self, rest: Type) -> Type {
        match self {
            Self::Result(from) => Type::arrow(from.clone(), rest),
            Self::Argument(name, place, arguments) => {
                let mut arguments = vec![Type::top(); arguments.len()];
                arguments[place] = rest;
                Type::constructor(name.clone(), arguments)
            }
        }
    }
}

impl Types<'_> {
    /// Calls `visit` on each path in written order, until it returns `false`.
    pub(super) fn visit_written_paths(
        &mut self,
        ty: &Type,
        mut visit: impl FnMut(&mut Self, Type) -> Budgeted<bool>,
    ) -> Budgeted<()> {
        let mut passages: Vec<Passage<'_>> = Vec::new();
        // The passages so far are named by a number, so that a repeat is cut off where it starts.
        let mut prefixes = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(ty, 0, None, 0)];
        while let Some((rest, passed, last, prefix)) = pending.pop() {
            self.memory.charge(4, 64)?;
            passages.truncate(passed);
            passages.extend(last);
            let (passed, is_meet) = (passages.len(), matches!(rest.shape(), Shape::Meet(_)));
            if rest.is_trivial() || !seen.insert((prefix, self.intern(rest)?, is_meet)) {
                continue;
            }
            let mut longer = |key| {
                let fresh = prefixes.len() + 1;
                *prefixes.entry((prefix, key)).or_insert(fresh)
            };
            let arguments = rest.arguments();
            match rest.shape() {
                Shape::Meet(_) => {
                    let conjuncts = written_conjuncts(rest, self.budget)?.into_iter();
                    pending.extend(conjuncts.rev().map(|part| (part, passed, None, prefix)));
                }
                Shape::Arrow(from, to) => {
                    let prefix = longer((self.intern(from)?, None));
                    pending.push((to, passed, Some(Passage::Result(from)), prefix));
                }
                Shape::Atom(name) if !arguments.iter().all(Type::is_trivial) => {
                    for (place, argument) in arguments.iter().enumerate().rev() {
                        let passage = Passage::Argument(name, place, arguments);
                        let prefix = longer((self.atom(name)?, Some(place)));
                        pending.push((argument, passed, Some(passage), prefix));
                    }
                }
                Shape::Atom(name) | Shape::Parameter(_, name) => {
                    self.memory.charge(2 * passed, 80 * passed)?;
                    let end = match arguments.len() {
                        0 => rest.clone(),
                        arity => Type::constructor(name.clone(), vec![Type::top(); arity]),
                    };
                    let is_new = arguments.iter().all(Type::is_top)
                        || seen.insert((prefix, self.intern(&end)?, false));
                    if is_new && !visit(self, passages.iter().rfold(end, |to, it| it.before(to)))? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
