//! What the search is asked: one term `X` for all rows `Γi ⊢ X : Ti`.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::intersection::Mode;
use crate::intersection::types::{Set, Ty, Types, View};
use crate::{Budgeted, Name};

#[derive(Clone, Default)]
pub(in crate::intersection) struct SearchProblem {
    /// One row or more, whose scopes are equally long.
    pub(in crate::intersection) rows: Vec<Row>,
    /// The assumptions that may not be used.
    pub(in crate::intersection) hidden: Rc<FxHashSet<Name>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::intersection) struct Row {
    /// The type of each bound variable that may be used, outermost first.
    pub(in crate::intersection) scope: Rc<[Option<Ty>]>,
    /// The term must have one of these. Where there are several, they are atoms.
    pub(in crate::intersection) targets: Set,
}

/// A variable that a term may use.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::intersection) enum Variable {
    /// By its level: 0 is the outermost binder.
    Bound(u32),
    /// By its position among the assumptions.
    Assumed(u32),
    /// `Bot`, the only solution of a task with no rows.
    Bottom,
}

impl SearchProblem {
    pub(in crate::intersection) fn of(goal: Ty) -> Self {
        Self::of_all(&[goal])
    }

    pub(in crate::intersection) fn of_all(goals: &[Ty]) -> Self {
        let row = |goal: &Ty| Row { scope: Rc::default(), targets: Set::One(*goal) };
        Self { rows: goals.iter().map(row).collect(), ..Self::default() }
    }

    /// The same problem over flat types.
    pub(super) fn flattened(&self, types: &mut Types<'_>) -> Budgeted<Cow<'_, Self>> {
        if types.mode != Mode::Bcd {
            return Ok(Cow::Borrowed(self));
        }
        let mut rows = Vec::new();
        for Row { scope, targets } in &self.rows {
            types.budget.spend(1 + (scope.len() + targets.len()) / 4)?;
            let scope = scope.iter().map(|ty| ty.map(|ty| types.flattened(ty)).transpose());
            let scope = scope.collect::<Budgeted<_>>()?;
            let targets = targets.iter().map(|ty| types.flattened(*ty)).collect::<Budgeted<_>>()?;
            rows.push(Row { scope, targets: Set::new(targets) });
        }
        Ok(Cow::Owned(Self { rows, hidden: Rc::clone(&self.hidden) }))
    }

    /// Every type in the rows.
    pub(super) fn types(&self) -> impl Iterator<Item = Ty> {
        self.rows.iter().flat_map(|row| row.scope.iter().flatten().chain(&*row.targets).copied())
    }

    /// The number of binders around the term.
    pub(in crate::intersection) fn depth(&self) -> usize {
        self.rows.first().map_or(0, |row| row.scope.len())
    }

    /// The types of a bound variable in each row, if it may be used.
    pub(in crate::intersection) fn column(&self, level: usize) -> Option<Vec<Ty>> {
        self.rows.iter().map(|row| row.scope[level]).collect()
    }
}

impl Types<'_> {
    /// The spines from `ty` to `target`: each list of argument types after which a head of type `ty`
    /// is below `target`. From `(a -> c) & (b -> b -> c)` to `c` they are `[a]` and `[b, b]`.
    pub(in crate::intersection) fn spines(&mut self, ty: Ty, target: Ty) -> Budgeted<Vec<Vec<Ty>>> {
        let mut walk = SpineWalk {
            target,
            passed: Vec::new(),
            dead_ends: FxHashSet::default(),
            found: Vec::new(),
        };
        walk.visit(ty, self)?;
        Ok(walk.found)
    }
}

struct SpineWalk {
    target: Ty,
    passed: Vec<Ty>,
    /// Intersections with no spine, which sharing may bring round again and again.
    dead_ends: FxHashSet<Ty>,
    found: Vec<Vec<Ty>>,
}

impl SpineWalk {
    fn visit(&mut self, ty: Ty, types: &mut Types<'_>) -> Budgeted<()> {
        if self.dead_ends.contains(&ty) {
            return Ok(());
        }
        let before = self.found.len();
        if types.subtype(ty, self.target)? {
            types.memory.charge(2 + self.passed.len() / 8, 32 + 4 * self.passed.len())?;
            self.found.push(self.passed.clone());
        }
        for &conjunct in types.candidates_for(ty, self.target)?.iter() {
            match types.view(conjunct) {
                View::Arrow(from, to) => {
                    self.passed.push(from);
                    types.budget.descend(|| self.visit(to, types))?;
                    self.passed.pop();
                }
                // These take no argument, and a conjunct is no intersection.
                View::Atom | View::Constructor | View::Top | View::Meet => {}
            }
        }
        if self.found.len() == before && types.is_meet(ty) && !self.passed.is_empty() {
            self.dead_ends.insert(ty);
        }
        Ok(())
    }
}
