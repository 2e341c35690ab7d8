//! Shows on a terminal how far long work has come.

use std::io::IsTerminal;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressStyle};
use itype_analysis::{Control, Progress};
use itype_syntax::Lines;

/// A search is long once it has taken about a fifth of a second.
const LONG: u64 = 4_000_000;

/// Runs `work` on `text`, the file called `name`, with a [`Control`] that draws a bar if it is slow.
pub(crate) fn watching<T>(name: &str, text: &str, work: impl FnOnce(&Control) -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work(&Control::default());
    }
    let bar = bar(0, "{msg} [{bar:24}] {percent}% of the budget; Ctrl-C stops");
    let lines = Lines::new(text);
    let starts: Vec<u32> =
        (1..).map_while(|line| lines.span(line)).map(|line| line.start).collect();
    let (shown, name) = (bar.clone(), name.to_owned());
    let draw = move |Progress { item, spent, budget }| {
        if spent >= LONG {
            let line = item
                .map(|item| format!(":{}", starts.partition_point(|&start| start <= item.start)));
            shown.set_message(format!("{name}{}", line.unwrap_or_default()));
            shown.update(|state| {
                state.set_len(budget);
                state.set_pos(spent);
            });
        }
    };
    let result = work(&Control { on_progress: Some(Arc::new(draw)), ..Control::default() });
    bar.finish_and_clear();
    result
}

/// A bar that counts to `total`. It is drawn only on a terminal.
pub(crate) fn counting(what: &'static str, total: usize) -> ProgressBar {
    bar(total as u64, "{msg} [{bar:24}] {pos}/{len}").with_message(what)
}

fn bar(length: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style.progress_chars("=> "))
}
