//! Normal forms for βη-equality with sums, by evaluation under one [`Valuation`].
//!
//! The body of each λ is a reduced, ordered decision diagram. Its tests are the *neutral* terms of sum
//! types that depend on the λ's variable: that is, variables under applications and projections. A test
//! binds nothing, since what `M` holds is written `payload M`. So equal terms get the same node.
//!
//! ```text
//! \s. s                                              \s. if s then inl (payload s) else inr (payload s)
//! \s x. case s of inl _ => x | inr _ => x            \s x. x
//! ```
//!
//! When evaluation needs to know the side of a neutral term, it unwinds to the λ where that belongs, and
//! starts again there once for each side.

use std::cmp::Ordering;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::valuations::Valuation;
use crate::base::ids::id_types;
use crate::lambda::{Constant, Form, Term};
use crate::simple::store::{Former, Node, Store, TypeId};
use crate::{Budget, Budgeted, GaveUp, MemoryReservation};

id_types! {
    /// A normal form, or a part of one.
    pub(super) struct NormalId;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Label {
    Unit,
    /// An assumption at one type, by its number.
    Assumed(usize),
    /// The variable of a λ that is still being evaluated, by its level.
    Open(u32),
    /// That of a finished one, by its de Bruijn index.
    Bound(u32),
    Apply,
    Project(usize),
    Payload(usize),
    Pair,
    Inject(usize),
    Lambda,
    /// A neutral term, and a diagram for each of its sides.
    Test,
}

/// `()`, which also pads the parts of a node.
const UNIT: NormalId = NormalId::new(0);

#[derive(Clone, Copy)]
struct Normal {
    label: Label,
    parts: [NormalId; 3],
    size: u64,
    /// One more than the greatest level of an open variable in it.
    level: u32,
}

/// Hash-consed normal forms.
pub(super) struct Normals<'b> {
    nodes: IndexVec<NormalId, Normal>,
    ids: FxHashMap<(Label, [NormalId; 3]), NormalId>,
    budget: &'b Budget,
    memory: MemoryReservation<'b>,
}

impl<'b> Normals<'b> {
    pub(super) fn new(budget: &'b Budget) -> Self {
        let unit = Normal { label: Label::Unit, parts: [UNIT; 3], size: 0, level: 0 };
        let (nodes, memory) = (IndexVec::from_vec(vec![unit]), MemoryReservation::new(budget));
        Self { nodes, ids: FxHashMap::default(), budget, memory }
    }

    fn node(&mut self, label: Label, given: &[NormalId]) -> Budgeted<NormalId> {
        let mut parts = [UNIT; 3];
        parts[..given.len()].copy_from_slice(given);
        self.budget.spend(1)?;
        if let Some(&known) = self.ids.get(&(label, parts)) {
            return Ok(known);
        }
        self.memory.charge(1, 2 * size_of::<Normal>())?;
        let size = parts.iter().map(|it| self.nodes[*it].size).fold(1, u64::saturating_add);
        let own = if let Label::Open(level) = label { level + 1 } else { 0 };
        let level = parts.iter().map(|it| self.nodes[*it].level).fold(own, u32::max);
        self.ids.insert((label, parts), self.nodes.next_idx());
        Ok(self.nodes.push(Normal { label, parts, size, level }))
    }

    /// The order of tests. One comes before those that hold its payload, as they are larger.
    fn compare(&self, mut this: NormalId, mut that: NormalId) -> Budgeted<Ordering> {
        loop {
            self.budget.spend(1)?;
            let (left, right) = (self.nodes[this], self.nodes[that]);
            let order = (left.size, left.label).cmp(&(right.size, right.label));
            match left.parts.into_iter().zip(right.parts).find(|(one, other)| one != other) {
                Some(different) if order.is_eq() => (this, that) = different,
                _ => return Ok(order),
            }
        }
    }

    fn first_test(&self, diagram: NormalId) -> Option<NormalId> {
        let Normal { label, parts, .. } = self.nodes[diagram];
        (label == Label::Test).then_some(parts[0])
    }

    /// The diagram that is one of `sides`, as `subject` is. Neither of them tests `subject`.
    fn test(&mut self, subject: NormalId, sides: [NormalId; 2]) -> Budgeted<NormalId> {
        if sides[0] == sides[1] {
            return Ok(sides[0]);
        }
        let mut first = subject;
        for other in sides.map(|side| self.first_test(side)).into_iter().flatten() {
            first = if self.compare(other, first)?.is_lt() { other } else { first };
        }
        if first == subject {
            return self.node(Label::Test, &[subject, sides[0], sides[1]]);
        }
        let (budget, mut outer) = (self.budget, [UNIT; 2]);
        for (side, diagram) in outer.iter_mut().enumerate() {
            let restricted = sides.map(|it| match self.first_test(it) {
                Some(test) if test == first => self.nodes[it].parts[1 + side],
                _ => it,
            });
            *diagram = budget.descend(|| self.test(subject, restricted))?;
        }
        self.test(first, outer)
    }

    /// `body` with the open variable of `level` bound `index` λs out.
    fn close(&mut self, body: NormalId, level: u32, index: u32) -> Budgeted<NormalId> {
        let Normal { label, mut parts, level: own, .. } = self.nodes[body];
        match label {
            _ if own <= level => Ok(body),
            Label::Open(_) => self.node(Label::Bound(index), &[]),
            _ => {
                let (budget, index) = (self.budget, index + u32::from(label == Label::Lambda));
                for part in &mut parts {
                    *part = budget.descend(|| self.close(*part, level, index))?;
                }
                self.node(label, &parts)
            }
        }
    }

    /// The normal form of `term`, which has the type `goal`. `assumed` gives the number and the type of a
    /// free variable, which must not be empty.
    pub(super) fn of(
        &mut self,
        term: &Term,
        goal: TypeId,
        assumed: &dyn Fn(&Term) -> Option<(usize, TypeId)>,
        store: &Store<'b>,
        empty: &Valuation,
    ) -> Budgeted<NormalId> {
        let (cells, decided) = Default::default();
        let memory = MemoryReservation::new(self.budget);
        let mut evaluator =
            Evaluator { normals: self, store, empty, assumed, cells, decided, depth: 0, memory };
        let normal = evaluator.diagram(&|this| {
            let value = this.evaluate(term, None)?;
            this.quote(value, goal)
        });
        normal.map_err(|stop| match stop {
            Stop::GaveUp(reason) => reason,
            Stop::Undecided(_) => store.budget.report_internal_error("a test has no place"),
        })
    }
}

/// A position among the cells of an [`Evaluator`].
type Cell = usize;

#[derive(Clone, Copy)]
enum Value<'t> {
    Neutral(NormalId, TypeId),
    /// The body of a λ, and the list of the values of its other variables.
    Closure(&'t Term, Option<Cell>),
    Pair([Cell; 2]),
    Injection(usize, Cell),
    Constant(Constant),
}

enum Stop {
    /// The side of this neutral term is needed.
    Undecided(NormalId),
    GaveUp(GaveUp),
}

impl From<GaveUp> for Stop {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

struct Evaluator<'t, 'b> {
    normals: &'t mut Normals<'b>,
    store: &'t Store<'b>,
    empty: &'t Valuation,
    assumed: &'t dyn Fn(&Term) -> Option<(usize, TypeId)>,
    /// A value, and the rest of the list if it is in one.
    cells: Vec<(Value<'t>, Option<Cell>)>,
    decided: FxHashMap<NormalId, usize>,
    /// The number of open variables.
    depth: u32,
    memory: MemoryReservation<'b>,
}

impl<'t> Evaluator<'t, '_> {
    fn cell(&mut self, value: Value<'t>, rest: Option<Cell>) -> Budgeted<Cell> {
        self.memory.charge(1, 2 * size_of::<(Value<'_>, Option<Cell>)>())?;
        self.cells.push((value, rest));
        Ok(self.cells.len() - 1)
    }

    fn ill_typed(&self) -> Stop {
        self.store.budget.report_internal_error("a term that was compared is ill typed").into()
    }

    fn evaluate(&mut self, term: &'t Term, env: Option<Cell>) -> Result<Value<'t>, Stop> {
        self.store.budget.descend(|| {
            if let Some([first, second]) = term.as_pair() {
                let (first, second) = (self.evaluate(first, env)?, self.evaluate(second, env)?);
                return Ok(Value::Pair([self.cell(first, None)?, self.cell(second, None)?]));
            }
            if let Some(case) = term.as_case() {
                let subject = self.evaluate(case.subject, env)?;
                let (side, payload) = self.inspect(subject)?;
                return self.apply(Value::Closure(case.bodies()[side].1, env), payload);
            }
            match term.form() {
                Form::Bound(index) => {
                    self.store.budget.spend(*index as usize / 8)?;
                    let mut cells = std::iter::successors(env, |cell| self.cells[*cell].1);
                    Ok(self.cells[cells.nth(*index as usize).ok_or_else(|| self.ill_typed())?].0)
                }
                Form::Free(_) => {
                    let (number, ty) = (self.assumed)(term).ok_or_else(|| self.ill_typed())?;
                    self.neutral(Label::Assumed(number), &[], ty)
                }
                Form::Lambda(_, body) => Ok(Value::Closure(body, env)),
                Form::Apply(function, argument) => {
                    let function = self.evaluate(function, env)?;
                    let argument = self.evaluate(argument, env)?;
                    self.apply(function, argument)
                }
                Form::Let(_, value, body) => {
                    let value = self.evaluate(value, env)?;
                    self.apply(Value::Closure(body, env), value)
                }
                Form::Literal(_) | Form::Hole => {
                    term.as_constant().map(Value::Constant).ok_or_else(|| self.ill_typed())
                }
            }
        })
    }

    fn neutral(&mut self, label: Label, parts: &[NormalId], ty: TypeId) -> Result<Value<'t>, Stop> {
        Ok(Value::Neutral(self.normals.node(label, parts)?, ty))
    }

    /// No value has an empty type, so `absurd` is never applied.
    fn apply(&mut self, function: Value<'t>, argument: Value<'t>) -> Result<Value<'t>, Stop> {
        match function {
            Value::Closure(body, env) => {
                let env = self.cell(argument, env)?;
                self.evaluate(body, Some(env))
            }
            Value::Neutral(head, ty)
                if let Node::Binary(Former::Arrow, [from, to]) = self.store.stated(ty) =>
            {
                let argument = self.quote(argument, from)?;
                self.neutral(Label::Apply, &[head, argument], to)
            }
            Value::Constant(Constant::First) => self.project(argument, 0),
            Value::Constant(Constant::Second) => self.project(argument, 1),
            Value::Constant(Constant::Left) => Ok(Value::Injection(0, self.cell(argument, None)?)),
            Value::Constant(Constant::Right) => Ok(Value::Injection(1, self.cell(argument, None)?)),
            _ => Err(self.ill_typed()),
        }
    }

    fn project(&mut self, pair: Value<'t>, side: usize) -> Result<Value<'t>, Stop> {
        match pair {
            Value::Pair(cells) => Ok(self.cells[cells[side]].0),
            Value::Neutral(pair, ty)
                if let Node::Binary(Former::Product, types) = self.store.stated(ty) =>
            {
                self.neutral(Label::Project(side), &[pair], types[side])
            }
            _ => Err(self.ill_typed()),
        }
    }

    /// The side of a value of a sum type, and what it holds.
    fn inspect(&mut self, sum: Value<'t>) -> Result<(usize, Value<'t>), Stop> {
        match sum {
            Value::Injection(side, cell) => Ok((side, self.cells[cell].0)),
            Value::Neutral(sum, ty)
                if let Node::Binary(Former::Sum, types) = self.store.stated(ty) =>
            {
                let forced = types.iter().position(|it| self.empty.contains(it)).map(|it| 1 - it);
                let side =
                    forced.or(self.decided.get(&sum).copied()).ok_or(Stop::Undecided(sum))?;
                Ok((side, self.neutral(Label::Payload(side), &[sum], types[side])?))
            }
            _ => Err(self.ill_typed()),
        }
    }

    /// The normal form of a value, with every η-expansion made.
    fn quote(&mut self, value: Value<'t>, ty: TypeId) -> Result<NormalId, Stop> {
        self.store.budget.descend(|| match (self.store.stated(ty), value) {
            (Node::Unit, _) => Ok(UNIT),
            (Node::Binary(Former::Arrow, [from, _]), _) if self.empty.contains(&from) => Ok(UNIT),
            (Node::Binary(Former::Arrow, [from, to]), _) => {
                let level = self.depth;
                let variable = self.neutral(Label::Open(level), &[], from)?;
                self.depth += 1;
                let body = self.diagram(&|this| {
                    let result = this.apply(value, variable)?;
                    this.quote(result, to)
                });
                self.depth = level;
                let body = self.normals.close(body?, level, 0)?;
                Ok(self.normals.node(Label::Lambda, &[body])?)
            }
            (Node::Binary(Former::Product, [left, right]), _) => {
                let (first, second) = (self.project(value, 0)?, self.project(value, 1)?);
                let parts = [self.quote(first, left)?, self.quote(second, right)?];
                Ok(self.normals.node(Label::Pair, &parts)?)
            }
            (Node::Binary(Former::Sum, types), _) => {
                let (side, payload) = self.inspect(value)?;
                let payload = self.quote(payload, types[side])?;
                Ok(self.normals.node(Label::Inject(side), &[payload])?)
            }
            (_, Value::Neutral(neutral, _)) => Ok(neutral),
            _ => Err(self.ill_typed()),
        })
    }

    /// What `leaf` gives for each side of the neutral terms that belong to the innermost λ.
    fn diagram(
        &mut self,
        leaf: &dyn Fn(&mut Self) -> Result<NormalId, Stop>,
    ) -> Result<NormalId, Stop> {
        let subject = match leaf(self) {
            Err(Stop::Undecided(it)) if self.normals.nodes[it].level == self.depth => it,
            finished => return finished,
        };
        let mut sides = [UNIT; 2];
        for (side, diagram) in sides.iter_mut().enumerate() {
            self.decided.insert(subject, side);
            let found = self.store.budget.descend(|| self.diagram(leaf));
            self.decided.remove(&subject);
            *diagram = found?;
        }
        Ok(self.normals.test(subject, sides)?)
    }
}
