//! What the items of one document compute from whole lists of declarations, kept for each other.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex};

use itype_calculi::explicit::Global;
use itype_calculi::inference::Scheme;
use itype_calculi::written::Type;
use itype_calculi::{AtomOrder, Name, simple};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::SymbolId;
use crate::scope::Link;

/// The order of atoms, and the assumptions in the form that each family of systems takes them.
#[derive(Default)]
pub(crate) struct ContextCache {
    pub atom_order: Recent<AtomOrder>,
    pub types: Recent<Vec<(Name, Type)>>,
    pub schemes: Recent<Vec<(Name, Scheme)>>,
    pub simple_schemes: Recent<Vec<(Name, simple::Scheme)>>,
    pub simple_atoms: Recent<FxHashSet<Name>>,
    pub globals: Recent<Vec<Arc<Global>>>,
    pub index: Mutex<AssumptionIndex>,
}

impl fmt::Debug for ContextCache {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ContextCache").finish_non_exhaustive()
    }
}

/// The assumptions of all scopes by key. It is extended as later items need it.
#[derive(Default)]
pub(crate) struct AssumptionIndex {
    pub symbols: FxHashMap<Name, Vec<SymbolId>>,
    /// How many of the document's assumptions it holds.
    pub indexed: usize,
}

/// The results for the last few lists. Neighbouring items mostly see the same list, and keeping a
/// result for every list would take quadratic memory.
#[derive(Default)]
pub(crate) struct Recent<T>(Mutex<VecDeque<(Link, Arc<T>)>>);

impl<T> Recent<T> {
    const CAPACITY: usize = 16;

    /// The result for `list`. The lock is not held while `compute` runs.
    pub(crate) fn get_or_compute(&self, list: Link, compute: impl FnOnce() -> T) -> Arc<T> {
        let known = self.0.lock().ok().and_then(|recent| {
            recent.iter().find(|(known, _)| *known == list).map(|(_, result)| result.clone())
        });
        known.unwrap_or_else(|| {
            let result = Arc::new(compute());
            if let Ok(mut recent) = self.0.lock() {
                recent.push_front((list, result.clone()));
                recent.truncate(Self::CAPACITY);
            }
            result
        })
    }
}
