//! The `itype` command: it reads files, asks the analysis, and writes what comes back.

mod commands;
mod failure;
mod files;
mod output;
mod paths;
mod progress;
mod report;
mod submissions;
mod terminal;
mod wildcards;

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use itype_host::log::{self, Level};

use crate::commands::Command;
use crate::failure::{Exit, Failure};
use crate::terminal::{printable, say};

/// Reading a file makes and frees many small nodes, on which the system's allocator would spend a
/// quarter of the time.
#[cfg(not(target_os = "macos"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const AFTER_HELP: &str = "\
Examples:
  itype check week3.itype          Check a file, and print the computed answers
  itype solve --write week3.itype  Write those answers into it
  itype explain week3.itype 12     Show the derivation behind line 12
  itype list week3.itype 12        Print the inhabitants of the goal on line 12
  itype sheet master.itype         Print the students' version of an exercise set
  itype grade master.itype handed-in/*

Exit status: 0 no errors, 1 errors in the input, 2 wrong usage or a file that can't be read.";

/// Checks and answers type-theory questions: inhabitation, subtyping, inference and more.
#[derive(Parser)]
#[command(name = "itype", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Log what itype does to standard error [default: $ITYPE_LOG, or off]
    #[arg(long, global = true, value_name = "LEVEL", ignore_case = true, display_order = 100, value_parser = level_parser())]
    log: Option<Level>,
}

fn level_parser() -> impl TypedValueParser<Value = Level> {
    PossibleValuesParser::new(Level::NAMES).try_map(|name| name.parse::<Level>())
}

/// The level that the environment sets. A slip there is only warned of, or it would break every command.
fn level_from_environment() -> Option<Level> {
    let name = std::env::var_os(log::VARIABLE).filter(|name| !name.is_empty())?;
    let level = name.to_string_lossy().parse();
    level
        .inspect_err(|error| say(&format!("warning: {} is ignored: {error}\n", log::VARIABLE)))
        .ok()
}

fn main() -> ExitCode {
    // musl reports only the part of the main stack that has been used so far. Recursion would take
    // that for a stack about to overflow, and map a new one on every call.
    if cfg!(target_env = "musl") { stacker::grow(8 << 20, run) } else { run() }
}

fn run() -> ExitCode {
    let given = wildcards::arguments();
    let is_printable = |argument: &OsString| {
        let argument = argument.to_string_lossy();
        printable(&argument) == argument
    };
    let arguments = match Arguments::try_parse_from(&given) {
        Ok(arguments) => arguments,
        // clap quotes a wrong argument as it is, and a pattern such as `*` makes one of any file's name.
        Err(error) if error.use_stderr() && !given.iter().all(is_printable) => {
            say(&error.to_string());
            return Exit::Trouble.into();
        }
        Err(error) => error.exit(),
    };
    log::start(arguments.log.or_else(level_from_environment).unwrap_or(Level::OFF));
    tracing::info!(version = env!("CARGO_PKG_VERSION"), "started");
    let mut out = BufWriter::new(Unpiped(terminal::standard_output()));
    let result = arguments.command.run(&mut out);
    let flushed = out.flush().map_err(Failure::from);
    result.and_then(|exit| flushed.map(|()| exit)).unwrap_or_else(|failure| failure.report()).into()
}

/// Output whose reader may leave early, as `head` does. The command still ends with its true status.
struct Unpiped<W>(W);

impl<W: Write> Write for Unpiped<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0
            .write(bytes)
            .or_else(|error| if is_closed(&error) { Ok(bytes.len()) } else { Err(error) })
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush().or_else(|error| if is_closed(&error) { Ok(()) } else { Err(error) })
    }
}

fn is_closed(error: &std::io::Error) -> bool {
    error.kind() == std::io::ErrorKind::BrokenPipe
}
