//! The `itype` command: it reads files, asks the analysis, and writes what comes back.

mod commands;
mod failure;
mod files;
mod output;
mod progress;
mod report;
mod submissions;
mod terminal;

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::failure::{Exit, Failure};
use crate::terminal::{printable, say};

const AFTER_HELP: &str = "\
Examples:
  itype check week3.itype          Check a file, and print the computed answers
  itype solve --write week3.itype  Write those answers into it
  itype explain week3.itype 12     Show the derivation behind line 12
  itype sheet master.itype         Print the students' version of an exercise set
  itype grade master.itype handed-in/*

Exit status: 0 no errors, 1 errors in the input, 2 wrong usage or a file that can't be read.";

/// Checks and answers type-theory questions: inhabitation, subtyping, inference and more.
#[derive(Parser)]
#[command(name = "itype", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let is_printable = |argument: OsString| {
        let argument = argument.to_string_lossy();
        printable(&argument) == argument
    };
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        // clap quotes a wrong argument as it is, and a pattern such as `*` makes one of any file's name.
        Err(error) if error.use_stderr() && !std::env::args_os().all(is_printable) => {
            say(&error.to_string());
            return Exit::Trouble.into();
        }
        Err(error) => error.exit(),
    };
    let mut out = BufWriter::new(Unpiped(std::io::stdout()));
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
