//! How many inhabitants a type has up to βη-equality, where that is finite and easy to see.
//!
//! The enumeration can't tell: `f : a -> b + c` can be asked about `f (case f x of …)`, and so on for
//! ever, though all that is `f x`. So [normal forms](super::normal_forms) are counted. A body is a *leaf*
//! for each way that all the neutral terms of sum types can fall, and only the number of variables and
//! of tests at each type matters.
//!
//! Without `Void` the count is exact. With it, it is a bound: the product of those under each valuation.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::moves::Spine;
use super::valuations::{Valuation, parts, valuations};
use crate::base::budget::all;
use crate::simple::export::{Exporter, Naming};
use crate::simple::store::{Former, Node, Store, TypeId};
use crate::simple::{Decision, Type, decide};
use crate::{Budget, Budgeted, GaveUp, MemoryReservation, Name};

/// The most tests on one path of a diagram.
const MAX_TESTS: u64 = 24;

const UNBOUNDED: GaveUp = GaveUp::Incomplete("the inhabitants may be infinitely many");

/// A number that the classes of inhabitants don't exceed. It gives up if it finds none.
pub(super) fn most_inhabitants(
    assumptions: &[(Name, Type)],
    goal: &Type,
    budget: &Budget,
) -> Budgeted<u64> {
    let mut store = Store::new(budget);
    let assumed = assumptions.iter().map(|(_, ty)| store.import(ty));
    let assumed = assumed.collect::<Budgeted<Vec<_>>>()?;
    let (goal, mut product) = (store.import(goal)?, 1_u64);
    let parts = parts(&[&assumed[..], &[goal]].concat(), &store)?;
    for empty in valuations(&assumed, goal, &store)? {
        let forms = without_void(&parts, &empty, &mut store)?;
        let Some(&goal) = forms.get(&goal) else { return Ok(0) };
        let scope = assumed.iter().fold(Scope::default(), |scope, ty| scope.with(forms[ty]));
        let (spines, inhabited, open) = Default::default();
        let memory = MemoryReservation::new(budget);
        let mut counter = Counter { store: &store, spines, inhabited, open, memory };
        product = product.checked_mul(counter.diagrams(&scope, goal)?).ok_or(UNBOUNDED)?;
    }
    Ok(product)
}

/// For each of `parts` that is not empty, an isomorphic type with no empty part.
fn without_void(
    parts: &[TypeId],
    empty: &Valuation,
    store: &mut Store<'_>,
) -> Budgeted<FxHashMap<TypeId, TypeId>> {
    let mut forms = FxHashMap::default();
    for &part in parts.iter().filter(|part| !empty.contains(part)) {
        store.budget.spend(2)?;
        let form = match store.stated(part) {
            Node::Binary(former @ (Former::Arrow | Former::Product | Former::Sum), sides) => {
                match (former, sides.map(|side| forms.get(&side).copied())) {
                    (_, [Some(left), Some(right)]) => {
                        store.intern(Node::Binary(former, [left, right]))?
                    }
                    (Former::Sum, [Some(only), None] | [None, Some(only)]) => only,
                    // A function from an empty type.
                    _ => store.intern(Node::Unit)?,
                }
            }
            _ => part,
        };
        forms.insert(part, form);
    }
    Ok(forms)
}

#[derive(Clone, Default)]
struct Scope {
    /// How many variables have each type.
    variables: BTreeMap<TypeId, u64>,
    /// How many neutral terms of each sum type have been tested.
    tested: BTreeMap<TypeId, u64>,
}

impl Scope {
    fn with(mut self, ty: TypeId) -> Self {
        *self.variables.entry(ty).or_default() += 1;
        self
    }

    fn sequent(&self, goal: TypeId) -> Sequent {
        (self.variables.keys().copied().collect(), goal)
    }
}

/// The types of the variables, and a goal.
type Sequent = (Vec<TypeId>, TypeId);

struct Counter<'s> {
    store: &'s Store<'s>,
    spines: FxHashMap<TypeId, Rc<[Spine]>>,
    inhabited: FxHashMap<Sequent, bool>,
    /// Those whose neutral terms are being counted.
    open: Vec<Sequent>,
    memory: MemoryReservation<'s>,
}

impl Counter<'_> {
    fn spines(&mut self, head: TypeId) -> Budgeted<Rc<[Spine]>> {
        if !self.spines.contains_key(&head) {
            self.spines.insert(head, Spine::all(head, self.store, &self.memory)?.into());
        }
        self.store.budget.spend(1 + self.spines[&head].len() / 4)?;
        Ok(self.spines[&head].clone())
    }

    fn diagrams(&mut self, scope: &Scope, goal: TypeId) -> Budgeted<u64> {
        let budget = self.store.budget;
        for &head in scope.variables.keys() {
            for &Spine { target, .. } in self.spines(head)?.iter() {
                let Node::Binary(Former::Sum, sides) = self.store.stated(target) else { continue };
                if self.neutrals(scope, target)? <= scope.tested.get(&target).copied().unwrap_or(0)
                {
                    continue;
                }
                let mut scope = scope.clone();
                *scope.tested.entry(target).or_default() += 1;
                if scope.tested.values().sum::<u64>() > MAX_TESTS {
                    return Err(UNBOUNDED);
                }
                let mut side = |ty| budget.descend(|| self.diagrams(&scope.clone().with(ty), goal));
                return side(sides[0])?.checked_mul(side(sides[1])?).ok_or(UNBOUNDED);
            }
        }
        self.leaves(scope, goal)
    }

    fn leaves(&mut self, scope: &Scope, goal: TypeId) -> Budgeted<u64> {
        self.store.budget.descend(|| match self.store.stated(goal) {
            Node::Unit => Ok(1),
            Node::Binary(Former::Arrow, [from, to]) => self.diagrams(&scope.clone().with(from), to),
            Node::Binary(Former::Product, [left, right]) => {
                self.leaves(scope, left)?.checked_mul(self.leaves(scope, right)?).ok_or(UNBOUNDED)
            }
            Node::Binary(Former::Sum, [left, right]) => {
                self.leaves(scope, left)?.checked_add(self.leaves(scope, right)?).ok_or(UNBOUNDED)
            }
            Node::Binary(Former::Application, _) | Node::Atom(_) | Node::Variable | Node::Void => {
                self.neutrals(scope, goal)
            }
        })
    }

    fn neutrals(&mut self, scope: &Scope, target: TypeId) -> Budgeted<u64> {
        let sequent = scope.sequent(target);
        self.store.budget.spend(4 + sequent.0.len() + self.open.len())?;
        if self.open.contains(&sequent) {
            return Err(UNBOUNDED);
        }
        self.open.push(sequent);
        let mut sum = 0_u64;
        for (&head, &variables) in &scope.variables {
            for spine in self.spines(head)?.iter().filter(|spine| spine.target == target) {
                // A cycle, as with `f : a -> a`, adds nothing if there is no term to start it.
                if all(spine.arguments(), |argument| self.is_inhabited(scope, argument))? {
                    let mut product = variables;
                    for argument in spine.arguments() {
                        product =
                            product.checked_mul(self.leaves(scope, argument)?).ok_or(UNBOUNDED)?;
                    }
                    sum = sum.checked_add(product).ok_or(UNBOUNDED)?;
                }
            }
        }
        self.open.pop();
        Ok(sum)
    }

    fn is_inhabited(&mut self, scope: &Scope, goal: TypeId) -> Budgeted<bool> {
        let sequent = scope.sequent(goal);
        if scope.variables.contains_key(&goal) {
            return Ok(true);
        }
        if let Some(&known) = self.inhabited.get(&sequent) {
            return Ok(known);
        }
        self.memory.charge(self.store.len() / 8, 64 + size_of_val(&*sequent.0))?;
        let mut exporter = Exporter::new(self.store, Naming::Undetermined, &|_| false);
        let mut closed = exporter.solved(goal)?;
        for &ty in &sequent.0 {
            closed = Type::arrow(exporter.solved(ty)?, closed);
        }
        let is_inhabited =
            matches!(decide(&[], &closed, self.store.budget)?, Decision::Inhabited(_));
        self.inhabited.insert(sequent, is_inhabited);
        Ok(is_inhabited)
    }
}
