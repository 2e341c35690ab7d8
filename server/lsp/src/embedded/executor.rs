//! Tasks and timers on one thread. Unlike tokio's runtime, this returns when there is nothing to do.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Wake, Waker};
use std::time::Duration;

use futures_util::future::BoxFuture;
use parking_lot::Mutex;
use tokio::sync::oneshot;

use super::host;

thread_local! {
    static READY: RefCell<VecDeque<Arc<Task>>> = RefCell::default();
    /// When each is due, and whom it wakes.
    static TIMERS: RefCell<Vec<(Duration, oneshot::Sender<()>)>> = RefCell::default();
    static TURNS: RefCell<VecDeque<Box<dyn FnOnce()>>> = RefCell::default();
    static FLUSH: RefCell<Option<Rc<dyn Fn()>>> = RefCell::default();
}

/// Empty once it has ended.
struct Task(Mutex<Option<BoxFuture<'static, ()>>>);

impl Wake for Task {
    fn wake(self: Arc<Self>) {
        READY.with_borrow_mut(|ready| ready.push_back(self));
    }
}

pub(crate) fn spawn(task: BoxFuture<'static, ()>) {
    Arc::new(Task(Mutex::new(Some(task)))).wake();
}

pub(crate) async fn sleep(time: Duration) {
    let (sender, due) = oneshot::channel();
    TIMERS.with_borrow_mut(|timers| timers.push((host().now() + time, sender)));
    let _ = due.await;
}

pub(super) fn fire_timers() {
    let now = host().now();
    let due: Vec<_> =
        TIMERS.with_borrow_mut(|timers| timers.extract_if(.., |(due, _)| *due <= now).collect());
    due.into_iter().for_each(|(_, sleeper)| sleeper.send(()).unwrap_or(()));
}

fn time_to_next_timer() -> Option<Duration> {
    let next = TIMERS.with_borrow(|timers| {
        timers.iter().filter(|(_, sleeper)| !sleeper.is_closed()).map(|&(due, _)| due).min()
    });
    Some(next?.saturating_sub(host().now()))
}

/// After each, `flush_output` sends what it has written: the next may take long, or crash.
pub(super) fn run_ready_tasks(flush_output: Rc<dyn Fn()>) {
    FLUSH.set(Some(flush_output));
    while let Some(task) = READY.with_borrow_mut(VecDeque::pop_front) {
        let waker = Waker::from(task.clone());
        let mut context = Context::from_waker(&waker);
        task.0.lock().take_if(|future| future.as_mut().poll(&mut context).is_ready());
        flush();
    }
}

/// Sends what has been written, from within a task that goes on.
pub(crate) fn flush() {
    FLUSH.with_borrow(|flush| flush.iter().for_each(|flush| flush()));
}

/// Runs `turn` once the host has had its own, and no task is ready.
pub(crate) fn when_idle<T: 'static>(turn: impl FnOnce() -> T + 'static) -> oneshot::Receiver<T> {
    let (sender, result) = oneshot::channel();
    TURNS.with_borrow_mut(|turns| turns.push_back(Box::new(move || drop(sender.send(turn())))));
    result
}

pub(super) fn take_one_turn() {
    TURNS.with_borrow_mut(VecDeque::pop_front).into_iter().for_each(|turn| turn());
}

/// Whether a turn should end.
pub(crate) fn is_other_work_waiting() -> bool {
    READY.with_borrow(|ready| !ready.is_empty())
        || time_to_next_timer() == Some(Duration::ZERO)
        || host().has_message_waiting()
}

pub(super) fn time_to_next_work() -> Option<Duration> {
    if TURNS.with_borrow(VecDeque::is_empty) { time_to_next_timer() } else { Some(Duration::ZERO) }
}
