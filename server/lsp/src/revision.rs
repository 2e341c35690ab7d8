//! One state of an open file and of all that it depends on. Any change makes a new one.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use itype_analysis::{Cache, Control, Document, Source};
use itype_syntax::Span;
use itype_syntax::ast::ItemForm;
use parking_lot::Mutex;
use tokio::sync::watch;

use crate::embedded::crashes::Guard;
use crate::files::{Buffer, Buffers, Files, Stamp};
use crate::settings::Settings;
use crate::typing::Typing;

/// About a millisecond. A question that takes more is left to the search in the background.
const QUICK_STEPS: u64 = 20_000;

pub(crate) struct Revision {
    /// Later revisions have greater numbers. Unlike the client's versions, these are never reused.
    pub number: u64,
    pub buffer: Arc<Buffer>,
    pub buffers: Buffers,
    pub settings: Settings,
    /// The keystroke that made it.
    pub typing: Option<Typing>,
    pub file_state: Arc<FileState>,
    /// Stops the quick round, which only a newer revision may do.
    pub replaced: Arc<AtomicBool>,
    /// Stops the search.
    pub stopped: Arc<AtomicBool>,
    phase: watch::Sender<Phase>,
    parsed: OnceLock<(Document, Vec<Stamp>)>,
    guard: OnceLock<Guard>,
    has_quick_answers: Mutex<bool>,
}

/// What the revisions of a file share, from its opening to its closing.
#[derive(Default)]
pub(crate) struct FileState {
    pub cache: Cache,
    /// The tree of the last revision that was dropped, from which the next takes its unchanged items.
    spare_source: Mutex<Option<Source>>,
    /// How many quick rounds there have been.
    pub rounds: AtomicU64,
    /// Held through a quick round, so that a burst of edits costs two rounds and not one each.
    pub quick_round_lock: tokio::sync::Mutex<()>,
    /// Held while diagnostics are sent.
    pub publish_lock: Mutex<()>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Phase {
    Working,
    /// Its last diagnostics are out.
    Settled,
    /// There is a newer revision, or the file is closed.
    Replaced,
}

impl Revision {
    pub(crate) fn new(
        number: u64,
        buffer: Arc<Buffer>,
        buffers: Buffers,
        settings: Settings,
        typing: Option<Typing>,
        file_state: Arc<FileState>,
    ) -> Self {
        Self {
            number,
            buffer,
            buffers,
            settings,
            typing,
            file_state,
            replaced: Arc::default(),
            stopped: Arc::default(),
            phase: watch::Sender::new(Phase::Working),
            parsed: OnceLock::new(),
            guard: OnceLock::new(),
            has_quick_answers: Mutex::new(false),
        }
    }

    /// The document, with every quick question answered unless `cancelled` is set meanwhile.
    /// Whoever comes first does the work.
    pub(crate) fn quickly_checked(&self, cancelled: &Arc<AtomicBool>) -> &Document {
        let (cancelled, step_cap) = (cancelled.clone(), Some(QUICK_STEPS));
        let control = Control { cancelled, step_cap, ..Control::default() };
        let (document, _) = self.parsed.get_or_init(|| {
            let (Buffer { path, text, .. }, files) = (&*self.buffer, Files::new(&self.buffers));
            let parse = |text| {
                let earlier = self.file_state.spare_source.lock().take();
                Document::reusing(earlier, path, text, &files, &self.settings.analysis)
            };
            let (guard, text) = Guard::new(path, text.contents(), |beginning| {
                let document = parse(beginning);
                document.run(&self.file_state.cache, &control);
                drop(document.diagnostics());
            });
            let document = self.guard.get_or_init(|| guard).watch(|| parse(text));
            (document, files.into_stamps())
        });
        let mut has_quick_answers = self.has_quick_answers.lock();
        if !*has_quick_answers {
            self.guard().watch(|| document.run(&self.file_state.cache, &control));
            *has_quick_answers = !control.cancelled.load(Ordering::Relaxed);
        }
        document
    }

    /// The document, if it has been parsed yet.
    pub(crate) fn document(&self) -> Option<&Document> {
        self.parsed.get().map(|(document, _)| document)
    }

    /// What is set aside because it crashed the server.
    pub(crate) fn guard(&self) -> &Guard {
        self.guard.get().expect("it is asked for only once there is a document")
    }

    /// The offset from which names and answers can't be judged, if there is one. A text from
    /// elsewhere than the disk, such as the `git:` side of a diff, has imports that are out of reach
    /// through no fault of its own. An `untitled:` one only needs saving, and is told so.
    pub(crate) fn unjudged_from(&self) -> Option<u32> {
        let Buffer { uri, path, .. } = &*self.buffer;
        let document =
            self.document().filter(|_| !path.has_root() && uri.scheme() != "untitled")?;
        document.dependencies().iter().find(|path| document.source(path).is_none())?;
        let import =
            document.items().iter().find(|item| matches!(item.form, ItemForm::Import(_)))?;
        Some(import.span.start)
    }

    /// The text about which nothing is said until typing pauses.
    pub(crate) fn held(&self) -> Option<Span> {
        self.typing.as_ref()?.held(self.document()?)
    }

    pub(crate) fn has_pending_items(&self) -> bool {
        self.document().is_none_or(|document| document.pending() > 0)
    }

    pub(crate) fn may_import(&self, path: &Path) -> bool {
        match self.document() {
            Some(document) => document.dependencies().iter().any(|imported| imported == path),
            None => self.buffer.text.contents().contains("import"),
        }
    }

    pub(crate) fn is_stale_on_disk(&self) -> bool {
        self.parsed.get().is_some_and(|(_, stamps)| stamps.iter().any(Stamp::is_stale))
    }

    pub(crate) fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    pub(crate) fn phase(&self) -> Phase {
        *self.phase.borrow()
    }

    /// Moves on to `phase`, never back, and stops what work is left.
    pub(crate) fn advance(&self, phase: Phase) {
        self.phase.send_modify(|current| *current = phase.max(*current));
        self.replaced.fetch_or(phase == Phase::Replaced, Ordering::Relaxed);
        self.stop();
    }

    pub(crate) async fn reached(&self, phase: Phase) {
        // This cannot fail while `self` holds the sender.
        let _ = self.phase.subscribe().wait_for(|&current| current >= phase).await;
    }
}

impl Drop for Revision {
    fn drop(&mut self) {
        if let Some((document, _)) = self.parsed.take() {
            let source = document.into_source();
            // The tree that this replaces is freed once the lock is open again.
            let _replaced = std::mem::replace(&mut *self.file_state.spare_source.lock(), source);
        }
    }
}
