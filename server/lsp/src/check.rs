//! Checks a revision: first a quick round, in which each question gets few steps, then a search in
//! the background for those that need more. Diagnostics are published as they are found.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use futures_util::future::BoxFuture;
use itype_analysis::{Control, Document, Progress};
use parking_lot::Mutex;

use crate::client::Client;
use crate::diagnostics::publish;
use crate::embedded::{self, executor, host};
use crate::progress::ProgressBar;
use crate::revision::{Phase, Revision};
use crate::runtime::{spawn_blocking, timeout};

/// The search goes over the questions several times, allowing each more steps, so that hopeless
/// ones cannot keep every thread from one that is merely slow.
const STEP_CAPS: [Option<u64>; 3] = [Some(300_000), Some(4_000_000), None];
/// How often work that goes on shows what it has found.
const TICK: Duration = Duration::from_millis(100);
/// The cache keeps what so many revisions found, so that undoing a slip repeats no search.
const REVISIONS_BETWEEN_SWEEPS: u64 = 16;

/// Why there is a new revision.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cause {
    /// The client knows of it, and will ask again for hints and the like by itself.
    Edit,
    Elsewhere,
}

pub(crate) async fn check(
    revision: Arc<Revision>,
    previous: Option<Arc<Revision>>,
    cause: Cause,
    client: Client,
) {
    let quick_round = revision.file_state.quick_round_lock.lock().await;
    if revision.phase() == Phase::Replaced {
        return;
    }
    let check = Arc::new(Check {
        revision: revision.clone(),
        client,
        is_dirty: AtomicBool::new(true),
        longest: Mutex::default(),
    });
    let mut bar = ProgressBar::new(&check.client, &revision);
    check.supervise(check.spawn(move |check| check.quick_round(previous)), &mut bar).await;
    drop(quick_round);
    if cause == Cause::Elsewhere {
        check.client.refresh();
    }
    let search = async {
        let mut bar = bar;
        if revision.is_stopped() || !revision.has_pending_items() {
            return;
        }
        if embedded::IS_ON {
            check.search_in_turns(bar).await;
        } else {
            check.supervise(check.spawn(Check::search), &mut bar).await;
        }
        check.publish_if_dirty().await;
    };
    tokio::join!(search, check.publish_after_typing());
    revision.advance(Phase::Settled);
}

/// Work that is under way. Its error tells of a panic.
type Work = BoxFuture<'static, Result<(), String>>;

struct Check {
    revision: Arc<Revision>,
    client: Client,
    /// Whether something is known that has not been published.
    is_dirty: AtomicBool,
    /// The question that has come furthest since the last tick.
    longest: Mutex<Option<Progress>>,
}

impl Check {
    fn spawn(self: &Arc<Self>, work: impl FnOnce(Arc<Self>) + Send + 'static) -> Work {
        let check = self.clone();
        spawn_blocking(move || work(check))
    }

    async fn supervise(self: &Arc<Self>, mut work: Work, bar: &mut ProgressBar) {
        loop {
            match timeout(TICK, &mut work).await {
                Some(Ok(())) => return,
                Some(Err(panic)) => {
                    tracing::error!(what = panic, "internal error");
                    return self.client.warn(format!("itype has a bug: {panic}"));
                }
                None => {
                    self.publish_if_dirty().await;
                    bar.tick(self.longest.lock().take());
                }
            }
        }
    }

    async fn publish_if_dirty(self: &Arc<Self>) {
        if self.revision.document().is_some() && self.is_dirty.swap(false, Ordering::Relaxed) {
            let _ = self.spawn(|check| publish(&check.revision, &check.client)).await;
            self.client.refresh();
        }
    }

    /// Publishes what was held back, unless the next key comes first.
    async fn publish_after_typing(self: &Arc<Self>) {
        if let Some(typing) = &self.revision.typing
            && timeout(typing.pause, self.revision.reached(Phase::Replaced)).await.is_none()
        {
            typing.end();
            self.is_dirty.store(true, Ordering::Relaxed);
            self.publish_if_dirty().await;
        }
    }

    /// Freeing the `previous` revision takes time too, so it waits until the diagnostics are out.
    fn quick_round(&self, previous: Option<Arc<Revision>>) {
        let revision = &self.revision;
        let document = revision.quickly_checked(&revision.replaced);
        self.is_dirty.store(false, Ordering::Relaxed);
        publish(revision, &self.client);
        drop(previous);
        let round = revision.file_state.rounds.fetch_add(1, Ordering::Relaxed);
        if round.is_multiple_of(REVISIONS_BETWEEN_SWEEPS) {
            revision.file_state.cache.keep_only(document);
        }
    }

    /// Runs on threads of its own, so that no other file and no later edit has to wait for it.
    fn search(self: Arc<Self>) {
        let Some(document) = self.revision.document() else { return };
        let threads = document.pending().min(rayon::current_num_threads());
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).start_handler(lower_priority);
        match pool.build() {
            Ok(pool) => pool.install(|| self.search_rounds(document)),
            Err(_) => self.search_rounds(document),
        }
    }

    fn search_rounds(self: &Arc<Self>, document: &Document) {
        let (reporting, finishing) = (self.clone(), self.clone());
        let control = Control {
            cancelled: self.revision.stopped.clone(),
            step_cap: None,
            on_progress: Some(Arc::new(move |progress| {
                let mut longest = reporting.longest.lock();
                *longest = longest.filter(|other| other.spent > progress.spent).or(Some(progress));
            })),
            on_finish: Some(Arc::new(move || finishing.is_dirty.store(true, Ordering::Relaxed))),
        };
        for step_cap in STEP_CAPS {
            document.run(&self.revision.file_state.cache, &Control { step_cap, ..control.clone() });
        }
        // An answer may also have come from the cache, left there by a search that was too late.
        self.is_dirty.fetch_or(!self.revision.is_stopped(), Ordering::Relaxed);
    }
}

/// The search of the embedded server, which has no other thread to leave it to.
impl Check {
    /// A turn ends when anything else is to be done. The question that it was at starts afresh in the
    /// next, and those that are answered stay so.
    async fn search_in_turns(self: &Arc<Self>, bar: ProgressBar) {
        let bar = Arc::new(Mutex::new(bar));
        for step_cap in STEP_CAPS {
            loop {
                self.publish_if_dirty().await;
                let (check, bar) = (self.clone(), bar.clone());
                let turn = move || check.revision.is_stopped() || check.search_turn(step_cap, bar);
                if executor::when_idle(turn).await.unwrap_or(true) {
                    break;
                }
            }
        }
        self.is_dirty.fetch_or(!self.revision.is_stopped(), Ordering::Relaxed);
    }

    /// Whether the round came to its end.
    fn search_turn(self: &Arc<Self>, step_cap: Option<u64>, bar: Arc<Mutex<ProgressBar>>) -> bool {
        let Some(document) = self.revision.document() else { return true };
        let start = host().now();
        let is_over = Arc::new(AtomicBool::new(false));
        let (check, ends, last_tick) = (self.clone(), is_over.clone(), Mutex::new(start));
        let on_progress = move |progress: Progress| {
            if host().now() >= *last_tick.lock() + TICK {
                *last_tick.lock() = host().now();
                bar.lock().tick(Some(progress));
                executor::flush();
            }
            ends.fetch_or(executor::is_other_work_waiting(), Ordering::Relaxed);
            let goes_on = step_cap.is_none_or(|cap| progress.spent <= cap);
            check.revision.guard().narrow_to(progress.item.filter(|_| goes_on));
        };
        let (check, ends) = (self.clone(), is_over.clone());
        let on_finish = move || {
            check.revision.guard().narrow_to(None);
            check.is_dirty.store(true, Ordering::Relaxed);
            ends.fetch_or(host().now() >= start + TICK, Ordering::Relaxed);
        };
        let control = Control {
            cancelled: is_over.clone(),
            step_cap,
            on_progress: Some(Arc::new(on_progress)),
            on_finish: Some(Arc::new(on_finish)),
        };
        self.revision.guard().watch(|| document.run(&self.revision.file_state.cache, &control));
        !is_over.load(Ordering::Relaxed)
    }
}

/// Lowers the priority of this thread, where a thread has one of its own.
fn lower_priority(_thread: usize) {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}
