//! Shows on a terminal how far a long search has come.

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
    let style =
        ProgressStyle::with_template("{msg} [{bar:24}] {percent}% of the budget; Ctrl-C stops");
    let bar = ProgressBar::new(0)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "));
    let lines = Lines::new(text);
    let starts: Vec<u32> =
        (1..).map_while(|line| lines.span(line)).map(|line| line.start).collect();
    let (shown, name) = (bar.clone(), name.to_owned());
    let draw = move |Progress { item, spent, budget }| {
        if spent >= LONG {
            let line = item
                .map(|item| format!(":{}", starts.partition_point(|&start| start <= item.start)));
            shown.update(|state| (state.set_len(budget), state.set_pos(spent)).1);
            shown.set_message(format!("{name}{}", line.unwrap_or_default()));
        }
    };
    let result = work(&Control { on_progress: Some(Arc::new(draw)), ..Control::default() });
    bar.finish_and_clear();
    result
}
