//! Horn reachability: a cheap over-approximation of the atoms that one row can ever give.
//!
//! Suppose that every variable that the search might bind were in scope from the start, and that the
//! other rows asked nothing. What is left is Horn clauses, which forward chaining settles in linear
//! time. An atom that is not reached even so is a dead end.
//!
//! ```text
//! f : (a -> b) -> c, g : a -> b, h : d -> c      reaches a (f's argument binds it), b and c,
//!                                                but not d: so `h ?` is never tried
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

#[cfg(test)]
use crate::intersection::planted::PlantedFault;
use crate::intersection::types::{Set, Ty, Types, View};
use crate::{Budgeted, MemoryReservation};

pub(super) struct Reachability {
    /// The types that a variable might have, sorted.
    pub(super) variables: Set,
    /// Those, and the types that an application of one might have.
    had: FxHashSet<Ty>,
}

enum Event {
    /// Some term might have the type.
    Have(Ty),
    /// Some term might be sought at the type, and bind its domains.
    Want(Ty),
    /// A clause `a1 & … & an -> T` has its first so many atoms. It waits for the next, or gives `T`.
    Resume(Ty, usize),
}

impl Reachability {
    pub(super) fn new(
        given: &[Ty],
        wanted: &[Ty],
        types: &mut Types<'_>,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Self> {
        let mut events: Vec<_> = given.iter().copied().map(Event::Have).collect();
        events.extend(wanted.iter().copied().map(Event::Want));
        let (mut had, mut sought) = (FxHashSet::default(), FxHashSet::default());
        let mut variables = given.to_vec();
        let mut waiting: FxHashMap<Ty, Vec<Event>> = FxHashMap::default();
        while let Some(event) = events.pop() {
            memory.charge(2, 8)?;
            match event {
                Event::Have(ty) if !had.insert(ty) => {}
                Event::Have(ty) => match types.view(ty) {
                    View::Arrow(from, _) => {
                        events.extend([Event::Resume(ty, 0), Event::Want(from)])
                    }
                    View::Meet => {
                        events.extend(types.conjuncts(ty).iter().copied().map(Event::Have));
                    }
                    View::Top => {}
                    View::Atom | View::Constructor => {
                        for &atom in types.above(ty)?.iter() {
                            had.insert(atom);
                            events.extend(waiting.remove(&atom).into_iter().flatten());
                        }
                    }
                },
                Event::Want(ty) if types.is_atom(ty) || !sought.insert(ty) => {}
                Event::Want(ty) => match types.view(ty) {
                    View::Atom | View::Constructor | View::Top => {}
                    #[cfg(test)]
                    View::Arrow(..) if PlantedFault::ReachabilityIgnoresBinders.is_on() => {}
                    View::Arrow(from, to) => {
                        variables.push(from);
                        events.extend([Event::Have(from), Event::Want(to)])
                    }
                    View::Meet => {
                        events.extend(types.conjuncts(ty).iter().copied().map(Event::Want))
                    }
                },
                Event::Resume(arrow, start) => {
                    let View::Arrow(from, to) = types.view(arrow) else {
                        unreachable!("only an arrow waits");
                    };
                    let ends = types.target_atoms(from)?;
                    let missing = (start..ends.len()).find(|at| !had.contains(&ends[*at]));
                    memory.charge((missing.unwrap_or(ends.len()) - start) / 4, 0)?;
                    match missing {
                        Some(at) => {
                            waiting.entry(ends[at]).or_default().push(Event::Resume(arrow, at))
                        }
                        None => events.push(Event::Have(to)),
                    }
                }
            }
        }
        Ok(Self { variables: Set::new(variables), had })
    }

    /// A target atom of the type that is never reached, so that no term has the type.
    pub(super) fn missing_atom(&self, ty: Ty, types: &mut Types<'_>) -> Budgeted<Option<Ty>> {
        let ends = types.target_atoms(ty)?;
        types.budget.spend(ends.len() / 4)?;
        Ok(ends.iter().copied().find(|end| !self.had.contains(end)))
    }
}
