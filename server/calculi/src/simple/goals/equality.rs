//! βη-equality of the terms of one type, with the η-laws of functions, pairs, `Unit`, sums and `Void`.
//!
//! Two terms are equal just if they have the same normal form under every valuation. A polymorphic
//! assumption counts as a variable for each instance at which it is used.

use rustc_hash::FxHashMap;

use super::normal_forms::{NormalId, Normals};
use super::valuations::{Valuation, has_void, parts, valuations};
use crate::lambda::{Form, Term, normalise};
use crate::simple::export::{Exporter, Naming};
use crate::simple::solve::Problem;
use crate::simple::store::{Store, TypeId};
use crate::simple::{Context, Scheme, Type, Typing, erase};
use crate::{Budgeted, GaveUp, Mark, MemoryReservation, Name};

const POLYMORPHIC: GaveUp = GaveUp::Incomplete(
    "terms that use a polymorphic assumption can't be compared where `Void` occurs",
);

/// The number and the type of an assumption, or of one of its instances.
type Variable = (usize, TypeId);
/// Where a polymorphic assumption is used, which it is, and at what type.
type Use = (Mark, Name, Type);

/// The classes of the terms that have been added, numbered from 0.
pub(super) struct Classes<'c> {
    context: &'c Context<'c>,
    goal: &'c Type,
    store: Store<'c>,
    goal_id: TypeId,
    /// The types of the monomorphic assumptions.
    assumed: FxHashMap<Name, Variable>,
    /// A number for each instance of the others, after those.
    instances: FxHashMap<(Name, TypeId), usize>,
    has_void: bool,
    valuations: Vec<Valuation>,
    normals: Normals<'c>,
    numbers: FxHashMap<Vec<NormalId>, usize>,
    memory: MemoryReservation<'c>,
}

impl<'c> Classes<'c> {
    pub(super) fn new(context: &'c Context<'c>, goal: &'c Type) -> Budgeted<Self> {
        let (budget, mut store) = (context.budget, Store::new(context.budget));
        let (goal_id, mut assumed, mut types) = (store.import(goal)?, FxHashMap::default(), vec![]);
        for (name, scheme) in context.assumptions {
            if let Some(ty) = scheme.as_type() {
                let ty = store.import(ty)?;
                assumed.insert(name.clone(), (types.len(), ty));
                types.push(ty);
            }
        }
        Ok(Self {
            context,
            goal,
            goal_id,
            assumed,
            instances: FxHashMap::default(),
            has_void: has_void(&parts(&[&types[..], &[goal_id]].concat(), &store)?, &store),
            valuations: valuations(&types, goal_id, &store)?,
            store,
            normals: Normals::new(budget),
            numbers: FxHashMap::default(),
            memory: MemoryReservation::new(budget),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// The class of a term that has the type, and has no holes.
    pub(super) fn add(&mut self, term: &Term) -> Budgeted<usize> {
        let (term, instances) = self.with_instances(term)?;
        let assumed = |leaf: &Term| match leaf.form() {
            Form::Free(name) if let Some(known) = self.assumed.get(name) => Some(*known),
            _ => instances.get(&leaf.mark()?).copied(),
        };
        let normal = |empty| self.normals.of(&term, self.goal_id, &assumed, &self.store, empty);
        let key = self.valuations.iter().map(normal).collect::<Budgeted<Vec<_>>>()?;
        if let Some(&known) = self.numbers.get(&key) {
            return Ok(known);
        }
        self.memory.charge(2, 64 + size_of_val(&*key))?;
        self.numbers.insert(key, self.len());
        Ok(self.len() - 1)
    }

    /// An equal term with a mark on each use of a polymorphic assumption, and the instance at each mark.
    fn with_instances(&mut self, term: &Term) -> Budgeted<(Term, FxHashMap<Mark, Variable>)> {
        let (budget, mut found) = (self.context.budget, FxHashMap::default());
        if term.free_variables(budget)?.iter().all(|(name, _)| self.assumed.contains_key(*name)) {
            return Ok((term.clone(), found));
        }
        let (term, uses) = budget.releasing(|| self.uses_of_schemes(term))?;
        for (mark, name, ty) in uses {
            let ty = self.store.import(&ty)?;
            if self.has_void || has_void(&parts(&[ty], &self.store)?, &self.store) {
                return Err(POLYMORPHIC);
            }
            let next = self.assumed.len() + self.instances.len();
            found.insert(mark, (*self.instances.entry((name, ty)).or_insert(next), ty));
        }
        Ok((term, found))
    }

    /// The β-normal form, which has no `let` to make one use stand for several, and the uses in it.
    fn uses_of_schemes(&self, term: &Term) -> Budgeted<(Term, Vec<Use>)> {
        let (context, budget) = (self.context, self.context.budget);
        let term = self.with_marks(&normalise(&erase(term, budget)?, budget)?, &mut 0)?;
        let typing = Typing::from(self.goal.clone());
        let Ok(elaboration) = context.solve(Problem::new(&term, Some(&typing)))? else {
            return Err(budget.report_internal_error("a term that was compared is ill typed"));
        };
        let mut exporter = Exporter::new(&elaboration.store, Naming::Undetermined, &|_| false);
        // Any type would do where the term settles none, as for the `nil` in `length nil`.
        let settled = |name: &Name| name.starts_with('?').then(|| Type::atom("?"));
        let mut uses = Vec::new();
        for step in &elaboration.steps {
            if let (Form::Free(name), Some(mark)) = (step.term.form(), step.term.mark()) {
                uses.push((
                    mark,
                    name.clone(),
                    exporter.solved(step.ty)?.substitute(settled, budget)?,
                ));
            }
        }
        drop(elaboration);
        Ok((term, uses))
    }

    /// The term as a tree, where only the polymorphic assumptions have marks.
    fn with_marks(&self, term: &Term, next: &mut u32) -> Budgeted<Term> {
        let Form::Free(name) = term.form() else {
            return term.map_parts(self.context.budget, |part, _| self.with_marks(part, next));
        };
        *next += 1;
        Ok(Term::new(
            term.form().clone(),
            (!self.assumed.contains_key(name)).then_some(Mark(*next)),
        ))
    }
}

impl Context<'_> {
    /// For each term, the position of the first that is βη-equal to it. They all have `scheme`, and name
    /// nothing but the assumptions.
    pub fn first_equals(&self, terms: &[Term], scheme: &Scheme) -> Budgeted<Vec<usize>> {
        let (_, goal) = self.skolemise(&Typing::from(scheme.clone()))?;
        let context = self.assuming(self.assumptions);
        let (mut classes, mut positions) = (Classes::new(&context, &goal)?, Vec::new());
        let first = |(position, term)| {
            let class = classes.add(term)?;
            positions.extend((class == positions.len()).then_some(position));
            Ok(positions[class])
        };
        terms.iter().enumerate().map(first).collect()
    }
}
