//! The normal form `T*` of a written type, an intersection of paths `R1 -> … -> Rk -> atom`.
//!
//! ```text
//! a* = a      (S & T)* = S* & T*      (S -> T)* = the intersection of S -> P for each P in T*
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::Mode;
use super::types::Types;
use crate::written::{Shape, Type};
use crate::{AtomOrder, Budget, Budgeted};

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

/// Whether no `&` stands to the right of an arrow, the left of arrows aside.
pub fn is_normal(ty: &Type, budget: &Budget) -> Budgeted<bool> {
    let mut seen = FxHashSet::default();
    for conjunct in written_conjuncts(ty, budget)? {
        let mut rest = conjunct;
        while let Shape::Arrow(_, to) = rest.shape()
            && seen.insert(rest.identity())
        {
            budget.spend(1)?;
            rest = to;
        }
        match rest.shape() {
            Shape::Meet(_) => return Ok(false),
            // An arrow here has been followed before.
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Arrow(..) => {}
        }
    }
    Ok(true)
}

/// The conjuncts from left to right. A nested intersection that is shared is listed once.
pub(super) fn written_conjuncts<'t>(ty: &'t Type, budget: &Budget) -> Budgeted<Vec<&'t Type>> {
    let (mut pending, mut conjuncts) = (vec![ty], Vec::new());
    let mut seen = FxHashSet::default();
    while let Some(next) = pending.pop() {
        match next.shape() {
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

impl Types<'_> {
    /// Calls `visit` on each path in written order, until it returns `false`.
    pub(super) fn visit_written_paths(
        &mut self,
        ty: &Type,
        mut visit: impl FnMut(&mut Self, Type) -> Budgeted<bool>,
    ) -> Budgeted<()> {
        let mut domains: Vec<&Type> = Vec::new();
        // Domains passed so far are named by a number, so that a repeat is cut off where it starts.
        let mut prefixes = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(ty, 0, 0)];
        while let Some((rest, passed, prefix)) = pending.pop() {
            self.memory.charge(4, 64)?;
            domains.truncate(passed);
            if !seen.insert((prefix, self.intern(rest)?, matches!(rest.shape(), Shape::Meet(_)))) {
                continue;
            }
            match rest.shape() {
                Shape::Meet(_) => {
                    let conjuncts = written_conjuncts(rest, self.budget)?;
                    pending.extend(conjuncts.into_iter().rev().map(|part| (part, passed, prefix)));
                }
                Shape::Arrow(from, to) => {
                    let fresh = prefixes.len() + 1;
                    let longer = *prefixes.entry((prefix, self.intern(from)?)).or_insert(fresh);
                    domains.push(from);
                    pending.push((to, passed + 1, longer));
                }
                Shape::Atom(_) | Shape::Parameter(..) => {
                    self.memory.charge(2 * passed, 80 * passed)?;
                    let arrow = |to, from: &&Type| Type::arrow((*from).clone(), to);
                    if !visit(self, domains.iter().rev().fold(rest.clone(), arrow))? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
