//! Checks a revision: first a quick round, in which each question gets few steps, then a search in
//! the background for those that need more. Diagnostics are published as they are found.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use itype_analysis::{Control, Document, Progress};
use parking_lot::Mutex;
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::timeout;

use crate::client::Client;
use crate::diagnostics::publish;
use crate::progress::ProgressBar;
use crate::revision::{Phase, Revision};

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
        if !revision.is_stopped() && revision.has_pending_items() {
            check.supervise(check.spawn(Check::search), &mut bar).await;
            check.publish_if_dirty().await;
        }
        drop(bar);
    };
    tokio::join!(search, check.publish_after_typing());
    revision.advance(Phase::Settled);
}

struct Check {
    revision: Arc<Revision>,
    client: Client,
    /// Whether something is known that has not been published.
    is_dirty: AtomicBool,
    /// The question that has come furthest since the last tick.
    longest: Mutex<Option<Progress>>,
}

impl Check {
    fn spawn(self: &Arc<Self>, work: impl FnOnce(Arc<Self>) + Send + 'static) -> JoinHandle<()> {
        let check = self.clone();
        spawn_blocking(move || work(check))
    }

    async fn supervise(self: &Arc<Self>, mut work: JoinHandle<()>, bar: &mut ProgressBar) {
        loop {
            match timeout(TICK, &mut work).await {
                Ok(Ok(())) => return,
                Ok(Err(panic)) => {
                    tracing::error!(what = panic.to_string(), "internal error");
                    return self.client.warn(format!("itype has a bug: {panic}"));
                }
                Err(_) => {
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
            && timeout(typing.pause, self.revision.reached(Phase::Replaced)).await.is_err()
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

/// Lowers the priority of this thread, where a thread has one of its own.
fn lower_priority(_thread: usize) {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}
