//! `itype list`.

use std::io::{self, BufWriter, Stdout, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use itype_analysis::prose::counted;
use itype_analysis::{Control, Diagnostic, Document, ListEnd, Listed};
use itype_host::Disk;
use itype_syntax::Lines;
use itype_syntax::ast::Question;
use serde_json::json;

use super::Budget;
use crate::failure::{Exit, Failure};
use crate::files::Input;
use crate::is_closed;
use crate::report::text;
use crate::terminal::say;

/// A write for each term would cost more than the term. So one may wait this long for others.
const MAX_DELAY: Duration = Duration::from_millis(5);
const BUFFER_BYTES: usize = 64 << 10;

/// Print the inhabitants of a goal, one to a line and smallest first, as they are found
#[derive(Args)]
#[command(
    after_help = "Examples:\n  itype list week3.itype 12 --count 10\n  itype list week3.itype 12 | head"
)]
pub(crate) struct List {
    /// The file, or - for standard input
    file: PathBuf,
    /// Any line of the goal or #list, counted from 1
    line: usize,
    /// Stop after so many [default: the number of a #list, or else no limit]
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// How to print them
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    budget: Budget,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Each term as it is written in a file
    Text,
    /// An object to a line: one for each term, and a last one on how the list ended
    Json,
}

impl List {
    pub(super) fn run(self) -> Result<Exit, Failure> {
        let input = Input::read(&self.file)?;
        let document =
            Document::new(&input.path, input.decoded.text.clone(), &Disk, &self.budget.settings());
        let (stream, mut given) = (Stream::new(), 0);
        let Some(Listed { end, diagnostics, .. }) = self.list(&document, &stream, &mut given)
        else {
            let (line, name) = (self.line, input.name());
            return Err(Failure::Usage(format!(
                "there is no goal or `#list` on line {line} of `{name}`"
            )));
        };
        if let Format::Json = self.format {
            let last = json!({ "end": end.as_str(), "count": given });
            stream.lock().write(|out| writeln!(out, "{last}"));
        }
        stream.lock().finish()?;
        text::complain(&input.name(), document.text(), &diagnostics);
        if end == ListEnd::GaveUp {
            say(&format!(
                "The list ends after {}, but there may be more.\n",
                counted(given as usize, "term")
            ));
        }
        Ok(Exit::errors_if(diagnostics.iter().any(Diagnostic::is_error)))
    }

    /// Lists the first item on the line that has inhabitants to list, or has an error.
    fn list(&self, document: &Document, stream: &Stream, given: &mut u64) -> Option<Listed> {
        let (line, control) = (Lines::new(document.text()).span(self.line)?, stream.control());
        let items = document.items().iter().enumerate();
        let mut on_line =
            items.filter(|(_, it)| it.span.start <= line.end && line.start < it.span.end);
        on_line.find_map(|(number, item)| {
            let length = item.question().and_then(Question::list_length);
            let limit = self.count.or(length).unwrap_or(u64::MAX);
            document.list(number, &control, &mut |term| {
                let mut writer = stream.lock();
                if *given < limit {
                    writer.write(|out| self.format.line(term, out));
                    *given += 1;
                }
                let wants_more = *given < limit && writer.failure.is_none();
                if wants_more { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        })
    }
}

impl Format {
    fn line(self, term: &str, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Text => out.write_all(term.as_bytes())?,
            Self::Json => serde_json::to_writer(&mut *out, &json!({ "term": term }))?,
        }
        out.write_all(b"\n")
    }
}

/// Standard output. Unlike that of the other commands, it tells when its reader has left.
struct Stream(Arc<Mutex<Writer>>);

struct Writer {
    out: BufWriter<Stdout>,
    flushed: Instant,
    failure: Option<io::Error>,
}

impl Stream {
    fn new() -> Self {
        let out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout());
        Self(Arc::new(Mutex::new(Writer { out, flushed: Instant::now(), failure: None })))
    }

    fn lock(&self) -> MutexGuard<'_, Writer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Flushes while the search goes on, and stops it once nobody reads.
    fn control(&self) -> Control {
        let (stream, control) = (Self(self.0.clone()), Control::default());
        let cancelled = control.cancelled.clone();
        let flush = move |_| {
            let mut writer = stream.lock();
            if writer.flushed.elapsed() >= MAX_DELAY {
                writer.write(Write::flush);
                writer.flushed = Instant::now();
            }
            cancelled.store(writer.failure.is_some(), Ordering::Relaxed);
        };
        Control { on_progress: Some(Arc::new(flush)), ..control }
    }
}

impl Writer {
    fn write(&mut self, write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = write(&mut self.out).err();
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        self.write(Write::flush);
        self.failure.take().filter(|error| !is_closed(error)).map_or(Ok(()), Err)
    }
}
