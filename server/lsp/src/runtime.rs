//! Tasks, timers and threads: tokio's, or where there are no threads those of the [`embedded`] server.

use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::{FutureExt, TryFutureExt};

use crate::embedded::{self, executor};

pub(crate) fn spawn(task: impl Future + Send + 'static) {
    let task = task.map(drop);
    if embedded::IS_ON { executor::spawn(task.boxed()) } else { drop(tokio::spawn(task)) }
}

/// Runs `work` on another thread, or else in a task of its own. The error tells of a panic.
pub(crate) fn spawn_blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> BoxFuture<'static, Result<T, String>> {
    if !embedded::IS_ON {
        return tokio::task::spawn_blocking(work).map_err(|panic| panic.to_string()).boxed();
    }
    let (sender, result) = tokio::sync::oneshot::channel();
    spawn(async move { sender.send(work()) });
    result.map_err(|dropped| dropped.to_string()).boxed()
}

pub(crate) async fn sleep(time: Duration) {
    if embedded::IS_ON { executor::sleep(time).await } else { tokio::time::sleep(time).await }
}

/// The result of `work`, if it comes within `time`.
pub(crate) async fn timeout<T>(time: Duration, work: impl Future<Output = T>) -> Option<T> {
    tokio::select! {
        biased;
        result = work => Some(result),
        () = sleep(time) => None,
    }
}
