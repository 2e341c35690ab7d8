//! Monomorphisation: instances of polymorphic assumptions, for a search that knows only
//! intersections.
//!
//! A term is wanted at some type: a part of the goal, of an assumption, or of an earlier instance.
//! A scheme can supply one if what it gives after some arguments matches that type. The match fixes
//! some variables, and the others range over a pool of types.
//!
//! ```text
//! app : forall s t. (s -> t) -> s -> t        where b is wanted, t := b, and s is each type of the pool
//! ```

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Scheme;
use super::scheme::BYTES_PER_TYPE;
use crate::base::ids::id_types;
use crate::written::{Shape, Type};
use crate::{Budget, Budgeted, Name, intersection};

/// A search slows down with every conjunct, so a scheme gets no more than this in one round.
const MAX_INSTANCES: usize = 400;
const MAX_CANDIDATES: usize = 8 * MAX_INSTANCES;

id_types! {
    /// One of the [`WantedTypes`].
    pub(super) struct WantedId;
}

/// What makes two wanted types the same.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Atom(Name),
    Arrow(WantedId, WantedId),
}

/// Distinct simple types without variables, each after its parts.
#[derive(Default)]
pub(super) struct WantedTypes {
    types: IndexVec<WantedId, Type>,
    ids: FxHashMap<Key, WantedId>,
    /// The types that were added, by identity. An entry keeps its type alive.
    seen: FxHashMap<usize, (Type, Option<WantedId>)>,
}

impl WantedTypes {
    /// Adds every part of `ty` that is simple and has no variables. Gives the id of `ty` if it is
    /// one.
    pub(super) fn add(&mut self, ty: &Type, budget: &Budget) -> Budgeted<Option<WantedId>> {
        if let Some(&(_, known)) = self.seen.get(&ty.identity()) {
            return Ok(known);
        }
        budget.spend(4)?;
        budget.reserve(BYTES_PER_TYPE)?;
        let mut add = |part| budget.descend(|| self.add(part, budget));
        let key = match ty.shape() {
            Shape::Atom(name) => Some(Key::Atom(name.clone())),
            Shape::Arrow(from, to) => {
                add(from)?.zip(add(to)?).map(|(from, to)| Key::Arrow(from, to))
            }
            Shape::Meet(parts) => parts.iter().try_fold(None, |_, part| add(part).map(|_| None))?,
            Shape::Parameter(..) => None,
        };
        let position =
            key.map(|key| *self.ids.entry(key).or_insert_with(|| self.types.push(ty.clone())));
        self.seen.insert(ty.identity(), (ty.clone(), position));
        Ok(position)
    }

    /// Instances of `scheme` whose constraints hold. The pool has the types of up to `size` nodes.
    pub(super) fn instances(
        &self,
        scheme: &Scheme,
        size: u64,
        subtyping: &mut intersection::Context,
        budget: &Budget,
    ) -> Budgeted<Vec<Type>> {
        let mut pool: Vec<&Type> = self.types.iter().collect();
        pool.sort_by_key(|ty| ty.size());
        let mut matches = Vec::new();
        let results = std::iter::successors(Some(&scheme.body), |ty| match ty.shape() {
            Shape::Arrow(_, to) => Some(to),
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Meet(_) => None,
        });
        for result in results {
            for wanted in &pool {
                budget.spend(1 + scheme.variables.len())?;
                let mut values = vec![None; scheme.variables.len()];
                if matches.len() < MAX_CANDIDATES
                    && match_shape(result, wanted, &mut values, budget)?
                {
                    matches.push(values);
                }
            }
        }
        pool.retain(|ty| ty.size() <= size);

        // Round robin over the matches, so that the first can't use up all the instances allowed.
        let (mut tried, mut instances) = (FxHashSet::default(), Vec::new());
        for turn in 0..MAX_CANDIDATES {
            let before = tried.len();
            budget.spend(matches.len() * (1 + scheme.variables.len()))?;
            for values in matches.iter().filter_map(|values| complete(values, turn, &pool)) {
                if tried.insert(values.iter().map(Type::identity).collect::<Vec<_>>())
                    && satisfies(scheme, &values, subtyping, budget)?
                {
                    instances.push(scheme.body.instantiate(&values, budget)?);
                }
                if instances.len() == MAX_INSTANCES || tried.len() == MAX_CANDIDATES {
                    return Ok(instances);
                }
            }
            if tried.len() == before && turn > pool.len() {
                break;
            }
        }
        Ok(instances)
    }
}

/// Matches `pattern` against `ty`. Any two atoms match, since subtyping may yet relate them.
fn match_shape<'t>(
    pattern: &Type,
    ty: &'t Type,
    values: &mut [Option<&'t Type>],
    budget: &Budget,
) -> Budgeted<bool> {
    budget.descend(|| match (pattern.shape(), ty.shape()) {
        (Shape::Parameter(position, _), _) => {
            values[*position].get_or_insert(ty);
            Ok(true)
        }
        (Shape::Arrow(a, b), Shape::Arrow(c, d)) => {
            Ok(match_shape(b, d, values, budget)? && match_shape(a, c, values, budget)?)
        }
        (Shape::Atom(_), Shape::Atom(_)) => Ok(true),
        (Shape::Atom(_) | Shape::Arrow(..) | Shape::Meet(_), _) => Ok(false),
    })
}

/// `values` with the missing ones taken from `pool`, by the digits of `turn` in base `pool.len()`.
/// Gives `None` once `turn` is past the last combination.
fn complete(values: &[Option<&Type>], mut turn: usize, pool: &[&Type]) -> Option<Vec<Type>> {
    let mut next = || {
        let value = pool[turn % pool.len()];
        turn /= pool.len();
        value
    };
    let values = values.iter().map(|value| value.unwrap_or_else(&mut next).clone()).collect();
    (turn == 0).then_some(values)
}

/// Whether `values` solve the constraints of `scheme`.
fn satisfies(
    scheme: &Scheme,
    values: &[Type],
    subtyping: &mut intersection::Context,
    budget: &Budget,
) -> Budgeted<bool> {
    for (lower, upper) in &scheme.constraints {
        if !subtyping
            .subtype(&lower.instantiate(values, budget)?, &upper.instantiate(values, budget)?)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}
