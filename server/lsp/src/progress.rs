//! Shows the user that a long search is going on.

use std::sync::Arc;

use itype_analysis::Progress;
use itype_analysis::prose::grouped;
use tokio::sync::oneshot;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport, notification,
};

use crate::client::Client;
use crate::revision::Revision;

/// Work that ends within so many ticks gets no progress bar, which would only flicker.
const QUIET_TICKS: u32 = 2;

/// The progress of one revision. It ends when it is dropped.
pub(crate) struct ProgressBar {
    client: Client,
    revision: Arc<Revision>,
    stage: Stage,
}

enum Stage {
    Quiet(u32),
    /// The token may not be used until the client has agreed to it.
    Asked(oneshot::Receiver<()>),
    Shown,
}

pub(crate) fn token_of(revision: &Revision) -> ProgressToken {
    ProgressToken::String(format!("itype/search/{}", revision.number))
}

impl ProgressBar {
    pub(crate) fn new(client: &Client, revision: &Arc<Revision>) -> Self {
        Self { client: client.clone(), revision: revision.clone(), stage: Stage::Quiet(0) }
    }

    pub(crate) fn tick(&mut self, progress: Option<Progress>) {
        let message = progress.map(|progress| self.describe(progress));
        match &mut self.stage {
            _ if !self.client.can.shows_progress => {}
            Stage::Quiet(ticks) if *ticks < QUIET_TICKS => *ticks += 1,
            Stage::Quiet(_) => {
                let (agree, agreement) = oneshot::channel();
                let params = WorkDoneProgressCreateParams { token: token_of(&self.revision) };
                self.client
                    .ask::<WorkDoneProgressCreate>(params, |()| agree.send(()).unwrap_or(()));
                self.stage = Stage::Asked(agreement);
            }
            Stage::Asked(agreement) => {
                if agreement.try_recv().is_ok() {
                    self.stage = Stage::Shown;
                    self.send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
                        title: "itype is searching".into(),
                        cancellable: Some(true),
                        message,
                        percentage: None,
                    }));
                }
            }
            Stage::Shown if message.is_none() => {}
            Stage::Shown => self.send(WorkDoneProgress::Report(WorkDoneProgressReport {
                message,
                ..Default::default()
            })),
        }
    }

    fn describe(&self, Progress { item, spent, budget }: Progress) -> String {
        let place = item.map_or("an import".into(), |item| {
            format!("line {}", self.revision.buffer.text.position(item.start).line + 1)
        });
        format!(
            "{place}, {}% of {} steps",
            spent.saturating_mul(100) / budget.max(1),
            grouped(budget)
        )
    }

    fn send(&self, value: WorkDoneProgress) {
        let (token, value) = (token_of(&self.revision), ProgressParamsValue::WorkDone(value));
        self.client.output.notify::<notification::Progress>(ProgressParams { token, value });
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        if let Stage::Shown = self.stage {
            self.send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        }
    }
}
