//! Works out the items of a document: declarations in order, then questions in parallel, and last
//! the definitions that are exercises, which need their tests.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use itype_calculi::Budget;
use itype_syntax::Span;
use itype_syntax::ast::{Declaration, Item, ItemForm};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::evaluate::{evaluate, evaluate_with};
use crate::item_ctx::ItemCtx;
use crate::scope::ItemNode;
use crate::{Document, Loader, Outcome, Settings, definitions};

/// Outcomes by a hash of what they depend on. Any documents may share one.
#[derive(Debug, Default)]
pub struct Cache(Mutex<FxHashMap<u128, Arc<Outcome>>>);

impl Cache {
    fn lock(&self) -> MutexGuard<'_, FxHashMap<u128, Arc<Outcome>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Stores `outcome` unless another thread got there first, and gives the one that is stored.
    ///
    /// So equal declarations are one allocation. Traversals skip shared nodes by address, so with two
    /// copies a question would spend more steps than in a fresh check, and might give up sooner.
    fn keep(&self, key: u128, outcome: Outcome) -> Arc<Outcome> {
        self.lock().entry(key).or_insert_with(|| Arc::new(outcome)).clone()
    }

    /// Forgets every outcome that `document` has no use for.
    pub fn keep_only(&self, document: &Document) {
        let keys: FxHashSet<u128> = (document.scopes.nodes.iter().map(|node| node.key))
            .chain(document.scopes.exercises.values().map(|exercise| exercise.key))
            .collect();
        self.lock().retain(|key, _| keys.contains(key));
    }
}

/// How far the work on one item has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// The item, if it is in the document's own file.
    pub item: Option<Span>,
    /// The steps spent on it.
    pub spent: u64,
    /// The steps that it may spend.
    pub budget: u64,
}

/// A way to stop work, and to hear of it. None of this changes any outcome.
#[derive(Clone, Default)]
pub struct Control {
    /// Set it to stop. Items in progress stay pending.
    pub cancelled: Arc<AtomicBool>,
    /// Leave pending any question or `def` that takes more than about so many steps.
    pub step_cap: Option<u64>,
    /// Called every few thousand steps of an item.
    pub on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// Called whenever an item that was not in the cache has been worked out.
    pub on_finish: Option<Arc<dyn Fn() + Send + Sync>>,
}

impl fmt::Debug for Control {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Control")
            .field("cancelled", &self.cancelled)
            .field("step_cap", &self.step_cap)
            .finish_non_exhaustive()
    }
}

impl Control {
    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub(crate) fn budget(&self, steps: u64, item: Option<Span>) -> Budget {
        let control = self.clone();
        Budget::new(steps).watched_by(Arc::new(move |spent| {
            control
                .on_progress
                .iter()
                .for_each(|report| report(Progress { item, spent, budget: steps }));
            !control.is_cancelled() && control.step_cap.is_none_or(|cap| spent <= cap)
        }))
    }
}

/// Whether the item is an atom, an alias or an assumption. Everything after one may rest on it, so
/// it is never put off, and a small `option budget` doesn't break it.
fn is_context_declaration(item: &Item) -> bool {
    matches!(&item.form, ItemForm::Declaration(declaration) if !matches!(declaration, Declaration::Def { .. }))
}

impl Document {
    /// [`Document::new`], with every item worked out.
    pub fn checked(
        path: impl Into<PathBuf>,
        text: String,
        loader: &dyn Loader,
        settings: &Settings,
    ) -> Self {
        let document = Self::new(path, text, loader, settings);
        document.run(&Cache::default(), &Control::default());
        document
    }

    /// Works out every item that is still pending, on the current rayon pool.
    pub fn run(&self, cache: &Cache, control: &Control) {
        let cache_hits = self.take_from(cache);
        let (questions, declarations): (Vec<_>, Vec<_>) =
            self.unfinished().partition(|(_, node)| self.scopes.item(node).question().is_some());
        tracing::info!(
            file = ?self.sources()[0].path,
            cache_hits,
            declarations = declarations.len(),
            questions = questions.len(),
            "checking"
        );
        cache.lock().reserve(questions.len() + declarations.len());
        for (id, node) in declarations {
            self.run_item(id, node, cache, control);
        }
        self.declared.fetch_or(!control.is_cancelled(), Ordering::Release);
        match questions[..] {
            [(id, node)] => self.run_item(id, node, cache, control),
            // One slow question must not hold up those that would share its batch.
            _ => questions
                .par_iter()
                .with_max_len(1)
                .for_each(|&(id, node)| self.run_item(id, node, cache, control)),
        }
        let exercises: Vec<usize> = self.unfinished_exercises().collect();
        exercises.par_iter().with_max_len(1).for_each(|&id| self.run_exercise(id, cache, control));
    }

    /// A cache of all that has been worked out here.
    pub(crate) fn known_outcomes(&self) -> Cache {
        let known = self.scopes.nodes.iter().zip(&self.outcomes);
        let known = known.filter_map(|(node, outcome)| Some((node.key, outcome.get()?.clone())));
        Cache(Mutex::new(known.collect()))
    }

    /// Gives each pending item the outcome that `cache` has for it, and counts those that get one.
    fn take_from(&self, cache: &Cache) -> usize {
        let known = cache.lock();
        let mut hits = 0;
        for (id, node) in self.unfinished() {
            if let Some(outcome) = known.get(&node.key) {
                self.reuse(id, outcome.clone());
                hits += 1;
            }
        }
        hits
    }

    fn reuse(&self, id: usize, outcome: Arc<Outcome>) {
        let node = &self.scopes.nodes[id];
        tracing::trace!(file = ?self.sources()[node.file].path, item = node.item, "cache hit");
        drop(self.outcomes[id].set(outcome));
    }

    /// Works out every pending item on this thread, so that only one at a time takes memory.
    pub fn run_in_order(&self, cache: &Cache) {
        self.run_sharing(0..0, 0, cache);
        self.unfinished_exercises()
            .for_each(|id| self.run_exercise(id, cache, &Control::default()));
    }

    /// The same, but `items` have one budget of `steps` between them. Gives the steps that they spent.
    ///
    /// The outcome of each depends on how many steps the others left, so they bypass the cache. A
    /// definition that is an exercise stays pending: its diagnostics and its tests tell how it stands.
    pub fn run_sharing(&self, items: Range<usize>, steps: u64, cache: &Cache) -> u64 {
        let (shared, spare) = (Budget::new(steps), Budget::default());
        for (id, node) in self.unfinished() {
            if node.file == 0 && items.contains(&node.item) {
                let needs_more =
                    steps < Budget::DEFAULT_STEPS && is_context_declaration(self.scopes.item(node));
                let budget = if needs_more { &spare } else { &shared };
                drop(self.outcomes[id].set(Arc::new(evaluate(&ItemCtx::new(self, node, budget)))));
                continue;
            }
            let known = cache.lock().get(&node.key).cloned();
            match known {
                Some(outcome) => self.reuse(id, outcome),
                None => self.run_item(id, node, cache, &Control::default()),
            }
        }
        self.declared.store(true, Ordering::Release);
        shared.spent().saturating_add(spare.spent())
    }

    /// Works out one item, and of the others only its tests and the declarations before those.
    pub fn run_only(&self, item: usize, control: &Control) {
        let (own, cache) = (self.scopes.node_of[0][item], Cache::default());
        let exercise = self.scopes.exercises.get(&own);
        let tests = exercise.map_or(&[][..], |exercise| &exercise.tests);
        let last = tests.last().copied().unwrap_or(own);
        let needed = self.unfinished().filter(|&(id, node)| {
            id == own
                || tests.binary_search(&id).is_ok()
                || (id < last && self.scopes.item(node).question().is_none())
        });
        needed.for_each(|(id, node)| self.run_item(id, node, &cache, control));
        self.declared.fetch_or(!control.is_cancelled(), Ordering::Release);
        self.unfinished_exercises()
            .filter(|&id| id == own)
            .for_each(|id| self.run_exercise(id, &cache, control));
    }

    /// Works out the declarations before an item.
    pub(crate) fn run_before(&self, item: usize, control: &Control) {
        let (own, cache) = (self.scopes.node_of[0][item], Cache::default());
        let needed = self
            .unfinished()
            .filter(|&(id, node)| id < own && self.scopes.item(node).question().is_none());
        needed.for_each(|(id, node)| self.run_item(id, node, &cache, control));
    }

    /// How many items are still to be worked out.
    pub fn pending(&self) -> usize {
        let awaiting_tests =
            self.unfinished_exercises().filter(|&id| self.outcomes[id].get().is_some());
        self.unfinished().count() + awaiting_tests.count()
    }

    fn unfinished_exercises(&self) -> impl Iterator<Item = usize> {
        let unfinished =
            self.exercise_outcomes.iter().filter(|(_, outcome)| outcome.get().is_none());
        unfinished.map(|(&id, _)| id).filter(|&id| self.scopes.nodes[id].is_sound)
    }

    fn run_exercise(&self, id: usize, cache: &Cache, control: &Control) {
        let (node, exercise) = (&self.scopes.nodes[id], &self.scopes.exercises[&id]);
        let is_done =
            |&id: &usize| self.outcomes[id].get().is_some() || !self.scopes.nodes[id].is_sound;
        if control.is_cancelled()
            || !exercise.tests.iter().chain([&id]).all(is_done)
            || !self.is_ready(&exercise.library)
        {
            return;
        }
        if let Some(known) = cache.lock().get(&exercise.key) {
            return drop(self.exercise_outcomes[&id].set(known.clone()));
        }
        let budget = control.budget(node.scope.options.budget, Some(self.scopes.item(node).span));
        let outcome =
            evaluate_with(&ItemCtx::new(self, node, &budget), |cx| definitions::judge(cx, id));
        if !budget.was_cancelled() {
            drop(self.exercise_outcomes[&id].set(cache.keep(exercise.key, outcome)));
            control.on_finish.iter().for_each(|report| report());
        }
    }

    fn unfinished(&self) -> impl Iterator<Item = (usize, &ItemNode)> {
        let is_wanted = |node: &ItemNode| {
            node.is_sound && (node.file == 0 || self.scopes.item(node).question().is_none())
        };
        self.scopes
            .nodes
            .iter()
            .enumerate()
            .filter(move |(id, node)| is_wanted(node) && self.outcomes[*id].get().is_none())
    }

    /// Whether all that `node` names has been worked out.
    fn is_ready(&self, uses: &[crate::SymbolId]) -> bool {
        uses.iter().all(|&symbol| {
            self.outcome_of(symbol).is_some()
                || !self.scopes.nodes[self.scopes.symbol(symbol).node].is_sound
        })
    }

    /// Whether the assumptions that `node` sees have been worked out. They are, in order, before
    /// any question, so this fails only ahead of a run or after a cancelled one.
    pub(crate) fn has_context_meanings(&self, node: &ItemNode) -> bool {
        self.declared.load(Ordering::Acquire) || node.scope.assumptions.is_none()
    }

    fn run_item(&self, id: usize, node: &ItemNode, cache: &Cache, control: &Control) {
        if control.is_cancelled() || !self.is_ready(&node.uses) {
            return;
        }
        let item = self.scopes.item(node);
        let (steps, place) = (node.scope.options.budget, (node.file == 0).then_some(item.span));
        let budget = if is_context_declaration(item) {
            Control { step_cap: None, ..control.clone() }
                .budget(steps.max(Budget::DEFAULT_STEPS), place)
        } else {
            control.budget(steps, place)
        };
        let outcome = evaluate(&ItemCtx::new(self, node, &budget));
        if !budget.was_cancelled() {
            drop(self.outcomes[id].set(cache.keep(node.key, outcome)));
            control.on_finish.iter().for_each(|report| report());
        }
    }
}
