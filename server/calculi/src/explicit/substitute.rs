//! Substitution in types. It keeps sharing, unfolds no alias, and skips what it cannot change.

use rustc_hash::FxHashMap;

use super::store::InternedType;
use super::{Binder, Form, Store, Ty};
use crate::Budgeted;

/// A change to the variables of a type. Both functions are told the number of binders passed.
struct Rewrite<Skips, Leaf> {
    skips: Skips,
    leaf: Leaf,
    done: FxHashMap<(Ty, u32), Ty>,
}

impl<Skips, Leaf> Rewrite<Skips, Leaf>
where
    Skips: Fn(&InternedType, u32) -> bool,
    Leaf: FnMut(&mut Store, Ty, u32) -> Budgeted<Ty>,
{
    fn apply(store: &mut Store, ty: Ty, skips: Skips, leaf: Leaf) -> Budgeted<Ty> {
        Self { skips, leaf, done: FxHashMap::default() }.part(store, ty, 0)
    }

    fn part(&mut self, store: &mut Store, ty: Ty, depth: u32) -> Budgeted<Ty> {
        if (self.skips)(store.node(ty), depth) {
            return Ok(ty);
        }
        if let Form::Bound(_) | Form::Variable(_) | Form::Unknown(_) = store.form(ty) {
            return (self.leaf)(store, ty, depth);
        }
        let is_large = store.node(ty).is_worth_remembering();
        if is_large && let Some(&known) = self.done.get(&(ty, depth)) {
            return Ok(known);
        }
        let budget = store.budget;
        let form = store
            .form(ty)
            .clone()
            .try_map(|&part, binders| budget.descend(|| self.part(store, part, depth + binders)))?;
        let rewritten = store.intern(form)?;
        self.done.extend(is_large.then_some(((ty, depth), rewritten)));
        Ok(rewritten)
    }
}

impl Store<'_> {
    /// Replaces each loose index by what `change` makes of it, given as seen from outside `ty`.
    fn map_loose(
        &mut self,
        ty: Ty,
        mut change: impl FnMut(&mut Store, u32, u32) -> Budgeted<Ty>,
    ) -> Budgeted<Ty> {
        let skips = |node: &InternedType, depth| node.loose_index_range <= depth;
        Rewrite::apply(self, ty, skips, |store: &mut Store, leaf, depth| {
            change(store, store.node(leaf).loose_index_range - 1 - depth, depth)
        })
    }

    /// The body of some binders with `arguments`, outermost first, in place of their variables.
    pub fn instantiate(&mut self, body: Ty, arguments: &[Ty]) -> Budgeted<Ty> {
        if self.is_closed(body) {
            return Ok(body);
        }
        self.map_loose(body, |store, index, depth| {
            match arguments.iter().nth_back(index as usize) {
                Some(&argument) if depth == 0 => Ok(argument),
                Some(&argument) => store.map_loose(argument, |store, index, inner| {
                    store.intern(Form::Bound(index + inner + depth))
                }),
                None => store.intern(Form::Bound(index + depth - arguments.len() as u32)),
            }
        })
    }

    /// The type as it reads when the binder of the loose index `gone` is taken away, unless it
    /// uses that index.
    pub(super) fn without_index(&mut self, ty: Ty, gone: u32) -> Budgeted<Option<Ty>> {
        let mut is_used = false;
        let lowered = self.map_loose(ty, |store, index, depth| {
            is_used |= index == gone;
            store.intern(Form::Bound(index + depth - u32::from(index > gone)))
        })?;
        Ok((!is_used).then_some(lowered))
    }

    /// Binds `variable` in `body`, where no variable has a greater level.
    pub(crate) fn bind(&mut self, binder: Binder, variable: Ty, body: Ty) -> Budgeted<Ty> {
        let Form::Variable(bound) = self.form(variable).clone() else { return Ok(body) };
        let skips = |node: &InternedType, _| node.level < bound.level;
        let body = Rewrite::apply(self, body, skips, |store: &mut Store, _, depth| {
            store.intern(Form::Bound(depth))
        })?;
        self.intern(Form::Binder(binder, bound.name, bound.classifier, body))
    }

    /// `\X : kind. ty`, with `X` wherever the normal form of `ty` has that of `part`.
    pub(super) fn abstraction(&mut self, ty: Ty, part: Ty, kind: Ty) -> Budgeted<Ty> {
        let (ty, part) = (self.normal(ty)?, self.normal(part)?);
        let body = self.abstract_over(ty, part, 0)?;
        self.intern(Form::Binder(Binder::Operator, "X".into(), kind, body))
    }

    fn abstract_over(&mut self, ty: Ty, part: Ty, depth: u32) -> Budgeted<Ty> {
        if ty == part {
            return self.intern(Form::Bound(depth));
        }
        let (budget, form) = (self.budget, self.form(ty).clone());
        let form = form.try_map(|&inner, binders| {
            budget.descend(|| self.abstract_over(inner, part, depth + binders))
        })?;
        self.intern(form)
    }

    /// Puts `values`, which have no loose indices, for the variables of the levels after `base`.
    pub(crate) fn replace_above(&mut self, ty: Ty, base: u32, values: &[Ty]) -> Budgeted<Ty> {
        self.map_above(ty, base, |store, leaf, _| {
            Ok(values.get((store.level(leaf) - base - 1) as usize).copied().unwrap_or(leaf))
        })
    }

    /// Replaces each variable of a level after `base` by what `change` makes of it. That is also
    /// told the number of binders passed.
    pub(super) fn map_above(
        &mut self,
        ty: Ty,
        base: u32,
        change: impl FnMut(&mut Store, Ty, u32) -> Budgeted<Ty>,
    ) -> Budgeted<Ty> {
        Rewrite::apply(self, ty, |node: &InternedType, _| node.level <= base, change)
    }

    /// The kind with every unknown replaced by its solution. One that has none becomes `*` for good.
    pub fn settle(&mut self, kind: Ty) -> Budgeted<Ty> {
        let skips = |node: &InternedType, _| !node.has_unknowns;
        Rewrite::apply(self, kind, skips, |store: &mut Store, leaf, _| {
            let Form::Unknown(number) = *store.form(leaf) else { return Ok(leaf) };
            let solution = store.solutions[number as usize].unwrap_or(Ty::STAR);
            let settled = store.budget.descend(|| store.settle(solution))?;
            store.solutions[number as usize] = Some(settled);
            Ok(settled)
        })
    }
}
