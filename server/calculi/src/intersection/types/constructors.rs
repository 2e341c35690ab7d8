//! Constructors, which are covariant and distribute over `&`.
//!
//! A *constructor path* has `Top` for all its arguments, but for at most one that is a path. So
//! `Pair a (b & c)` has the paths `Pair a Top`, `Pair Top b` and `Pair Top c`. The search treats these
//! as atoms. There is no end to those below a given one, so it asks only for those that are interned.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{MEMO_BYTES, MEMO_STEPS, Set, Ty, TypeNode, Types, View};
use crate::Budgeted;

/// The atom that a constructor path ends in, and under how many constructors. `List Top` has none.
/// Two paths that have tips are comparable only if the atoms are, and the depths are equal.
type Tip = Option<(Ty, u32)>;

/// The constructor paths that have been interned.
#[derive(Default)]
pub(super) struct PathIndex {
    tips: FxHashMap<Ty, Tip>,
    by_tip: FxHashMap<Tip, Vec<Ty>>,
    all: Vec<Ty>,
    /// The paths below one, and how many paths there were then.
    below: FxHashMap<Ty, (Set, usize)>,
}

impl Types<'_> {
    /// `head T1 … Tn`, where `head` is an atom.
    pub(in crate::intersection) fn constructor(
        &mut self,
        head: Ty,
        arguments: Rc<[Ty]>,
    ) -> Budgeted<Ty> {
        self.budget.spend(arguments.len() / 4)?;
        let inner = arguments.iter().find_map(|argument| self.sole_target_atom(*argument));
        let ty = self.add(TypeNode::Constructor(head, arguments))?;
        if self.is_path(ty) && !self.constructor_paths.tips.contains_key(&ty) {
            self.memory.charge(2 * MEMO_STEPS, 4 * MEMO_BYTES)?;
            let index = &mut self.constructor_paths;
            let tip = inner.and_then(|end| index.tips.get(&end).copied().unwrap_or(Some((end, 0))));
            let tip = tip.map(|(atom, depth)| (atom, depth + 1));
            index.tips.insert(ty, tip);
            index.by_tip.entry(tip).or_default().push(ty);
            index.all.push(ty);
        }
        Ok(ty)
    }

    /// The head, as an atom, and the arguments.
    pub(in crate::intersection) fn as_constructor(&self, ty: Ty) -> Option<(Ty, Rc<[Ty]>)> {
        let TypeNode::Constructor(head, arguments) = &self.entry(ty).node else { return None };
        Some((*head, arguments.clone()))
    }

    /// The parts of a type whose view is [`View::Constructor`].
    pub(super) fn constructor_parts(&self, ty: Ty) -> (Ty, Rc<[Ty]>) {
        self.as_constructor(ty).expect("the type is a constructor")
    }

    /// The constructor of `like` with `Top` for each argument, but for one that is given with its place.
    pub(super) fn with_argument(&mut self, like: Ty, given: Option<(usize, Ty)>) -> Budgeted<Ty> {
        let (head, arguments) = self.constructor_parts(like);
        let mut arguments = vec![self.top()?; arguments.len()];
        if let Some((place, argument)) = given {
            arguments[place] = argument;
        }
        self.constructor(head, arguments.into())
    }

    pub(super) fn push_constructor_paths(&mut self, ty: Ty, paths: &mut Vec<Ty>) -> Budgeted<()> {
        let ((_, arguments), before) = (self.constructor_parts(ty), paths.len());
        for (place, &argument) in arguments.iter().enumerate() {
            for &path in self.budget.descend(|| self.paths(argument))?.iter() {
                paths.push(self.with_argument(ty, Some((place, path)))?);
            }
        }
        if paths.len() == before {
            paths.push(self.with_argument(ty, None)?);
        }
        Ok(())
    }

    /// The conjuncts of `sub` whose constructor is at or below that of `sup`.
    pub(super) fn matching_constructors(&mut self, sub: Ty, sup: Ty) -> Budgeted<Vec<Ty>> {
        let (head, arguments) = self.constructor_parts(sup);
        let (heads, conjuncts) = (self.below(head)?, self.conjuncts(sub));
        self.budget.spend(conjuncts.len() / 2)?;
        let matches = |conjunct: &Ty| {
            matches!(&self.entry(*conjunct).node, TypeNode::Constructor(head, own)
                if heads.has(*head) && own.len() == arguments.len())
        };
        Ok(conjuncts.iter().copied().filter(matches).collect())
    }

    /// The intersection of the arguments that the constructors have at one place.
    pub(super) fn arguments_at(&mut self, constructors: &[Ty], place: usize) -> Budgeted<Ty> {
        let arguments = constructors.iter().map(|it| self.constructor_parts(*it).1[place]);
        self.meet(&arguments.collect::<Vec<_>>())
    }

    /// The interned constructor paths at or below one.
    pub(super) fn paths_below(&mut self, path: Ty) -> Budgeted<Set> {
        let index = &self.constructor_paths;
        let count = index.all.len();
        if let Some((below, _)) = index.below.get(&path).filter(|(_, then)| *then == count) {
            return Ok(below.clone());
        }
        let candidates = match index.tips[&path] {
            Some((atom, depth)) => self.below(atom).map(|atoms| self.with_tips(&atoms, depth))?,
            None => index.all.clone(),
        };
        let below = self.those(candidates, |types, lower| types.subtype(lower, path))?;
        self.memory.charge(MEMO_STEPS, MEMO_BYTES + size_of_val(&*below))?;
        self.constructor_paths.below.insert(path, (below.clone(), count));
        Ok(below)
    }

    /// The interned constructor paths at or above one.
    pub(super) fn paths_above(&mut self, path: Ty) -> Budgeted<Set> {
        let mut candidates = self.constructor_paths.by_tip.get(&None).cloned().unwrap_or_default();
        if let Some((atom, depth)) = self.constructor_paths.tips[&path] {
            let atoms = self.above(atom)?;
            candidates.extend(self.with_tips(&atoms, depth));
        }
        self.those(candidates, |types, upper| types.subtype(path, upper))
    }

    fn with_tips(&self, atoms: &[Ty], depth: u32) -> Vec<Ty> {
        let paths = |atom: &Ty| self.constructor_paths.by_tip.get(&Some((*atom, depth)));
        atoms.iter().filter_map(paths).flatten().copied().collect()
    }

    fn those(
        &mut self,
        candidates: Vec<Ty>,
        holds: impl Fn(&mut Self, Ty) -> Budgeted<bool>,
    ) -> Budgeted<Set> {
        self.budget.spend(1 + candidates.len())?;
        let mut found = Vec::new();
        for candidate in candidates {
            debug_assert_eq!(self.view(candidate), View::Constructor);
            found.extend(holds(self, candidate)?.then_some(candidate));
        }
        Ok(Set::new(found))
    }
}
