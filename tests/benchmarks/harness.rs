//! Times whole processes, and prints tables.

use std::fmt;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use wait4::Wait4;

pub(crate) const ITYPE: &str = env!("CARGO_BIN_EXE_itype");

/// One run of a process, from its start to its end.
pub(crate) struct Measured {
    pub time: Duration,
    /// In user and in kernel mode. Unlike `time`, it is the same on a busy machine.
    pub processor_time: Duration,
    pub peak_bytes: u64,
    pub output: String,
}

impl fmt::Display for Measured {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.time.as_secs_f64() {
            seconds if seconds < 0.1 => write!(out, "{:.1} ms", seconds * 1e3),
            seconds if seconds < 1.0 => write!(out, "{:.0} ms", seconds * 1e3),
            seconds => write!(out, "{seconds:.2} s"),
        }
    }
}

impl Measured {
    pub(crate) fn memory(&self) -> String {
        format!("{} MB", self.peak_bytes >> 20)
    }
}

/// The median of five runs, or a single run if that takes over a second. `None` if it is stopped at `limit`.
pub(crate) fn measure(command: &mut Command, limit: Duration) -> Option<Measured> {
    let mut runs = vec![once(command, limit)?];
    while runs.len() < 5 && runs[0].time < Duration::from_secs(1) {
        runs.push(once(command, limit)?);
    }
    runs.sort_by_key(|run| run.time);
    Some(runs.swap_remove(runs.len() / 2))
}

/// Measures `itype check` with these flags on a file that holds `text`.
pub(crate) fn check(text: &str, flags: &[&str], limit: Duration) -> Option<Measured> {
    check_with(ITYPE.as_ref(), text, flags, limit)
}

/// The binary that `ITYPE_RELEASED` names, to be measured beside this build.
pub(crate) fn released() -> Option<PathBuf> {
    std::env::var_os("ITYPE_RELEASED").map(|path| std::fs::canonicalize(path).unwrap())
}

/// [`check`], by any build of itype.
pub(crate) fn check_with(
    binary: &Path,
    text: &str,
    flags: &[&str],
    limit: Duration,
) -> Option<Measured> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input.itype"), text).unwrap();
    measure(
        Command::new(binary).arg("check").args(flags).arg("input.itype").current_dir(folder.path()),
        limit,
    )
}

pub(crate) fn is_installed(command: &mut Command) -> bool {
    command.stdin(Stdio::null()).output().is_ok_and(|output| output.status.success())
}

/// Measures the command with one more argument, a file that holds `text`.
pub(crate) fn on_file(command: &mut Command, text: &str, limit: Duration) -> Option<Measured> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    measure(command.arg(file.path()), limit)
}

/// The time of a run, for a table.
pub(crate) fn time(run: Option<&Measured>, limit: Duration) -> String {
    run.map_or(format!("over {} s", limit.as_secs()), ToString::to_string)
}

fn once(command: &mut Command, limit: Duration) -> Option<Measured> {
    let mut sink = tempfile::tempfile().unwrap();
    command.stdin(Stdio::null()).stdout(sink.try_clone().unwrap()).stderr(Stdio::null());
    let start = Instant::now();
    #[allow(clippy::zombie_processes, reason = "`wait4` reaps it")]
    let mut child = command.spawn().unwrap();
    let (id, (finished, finish)) = (child.id(), mpsc::channel::<()>());
    let watchdog = std::thread::spawn(move || {
        let is_late = finish.recv_timeout(limit) == Err(mpsc::RecvTimeoutError::Timeout);
        is_late && Command::new("sh").args(["-c", &format!("kill -KILL {id}")]).status().is_ok()
    });
    let usage = child.wait4().unwrap();
    let time = start.elapsed();
    drop(finished);
    let mut output = String::new();
    sink.rewind().and_then(|()| sink.read_to_string(&mut output)).unwrap();
    (!watchdog.join().unwrap()).then_some(Measured {
        time,
        processor_time: usage.rusage.utime + usage.rusage.stime,
        peak_bytes: usage.rusage.maxrss,
        output,
    })
}

/// Starts a Markdown table.
pub(crate) fn table(headings: &[&str]) {
    println!("\n| {} |\n|{}", headings.join(" | "), " --- |".repeat(headings.len()));
}

/// Prints a row of the table.
pub(crate) fn row(cells: &[&dyn fmt::Display]) {
    println!("| {} |", cells.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | "));
}
