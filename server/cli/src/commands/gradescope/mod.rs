//! `itype gradescope`. A published crate can't reach `examples/gradescope`, so the two scripts
//! beside this file are copies, which a test keeps equal.

use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, fs};

use clap::Args;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use itype_exercises::Edition;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchiveWriter};

use super::sheet::read_master;
use super::warn;
use crate::failure::{Exit, Failure};
use crate::output::Output;

/// Build the zip to upload to Gradescope as an autograder
#[derive(Args)]
#[command(after_help = "\
Examples:
  itype gradescope master.itype --output autograder.zip
  itype gradescope master.itype --binary linux/itype --output autograder.zip")]
pub(crate) struct Gradescope {
    /// The file with the exercises and their answers
    master: PathBuf,
    /// The build of itype for Linux on x86-64 that is to grade [default: this one]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
}

impl Gradescope {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        if self.output.file().is_none() {
            return Err(Failure::Usage("name the zip, as in `--output autograder.zip`".to_owned()));
        }
        let Some((master, _)) = read_master(&self.master, &self.output)? else {
            return Ok(Exit::Errors);
        };
        let path = self.binary.map_or_else(env::current_exe, Ok)?;
        self.output.protect([&path])?;
        let binary = fs::read(&path).map_err(|error| Failure::Read(path.clone(), error))?;
        if !is_for_linux(&binary) {
            return Err(Failure::Usage(format!(
                "Gradescope runs Linux on x86-64, and `{}` is no program for that; unpack itype's \
                 Linux release, and name its `itype` with `--binary`",
                path.display()
            )));
        }
        if is_dynamic(&binary) {
            warn(
                "this build of itype needs the system's C library, and Gradescope's may be too old; \
                 `--binary` can name the static one of the Linux release",
            );
        }
        // The edition with the solutions has the imported declarations in it.
        let solved = master.sheet(&Edition { solutions: true, student: None });
        // A checkout on Windows may have given the scripts line endings that bash can't read.
        let [setup, run] = [include_str!("setup.sh"), include_str!("run_autograder")]
            .map(|script| script.replace('\r', ""));
        let files = [
            ("setup.sh", setup.as_bytes(), 0o755),
            ("run_autograder", run.as_bytes(), 0o755),
            ("master.itype", solved.as_bytes(), 0o644),
            ("itype", &binary[..], 0o755),
        ];
        self.output.write(&zip(&files).map_err(io::Error::other)?, out)?;
        Ok(Exit::Clean)
    }
}

/// Whether it is a 64-bit ELF file whose machine, at offset 18, is x86-64.
fn is_for_linux(binary: &[u8]) -> bool {
    binary.starts_with(b"\x7fELF\x02") && binary.get(18..20) == Some(&[62, 0])
}

/// Whether it names glibc's loader, as a dynamic program does right after its headers.
fn is_dynamic(binary: &[u8]) -> bool {
    binary[..binary.len().min(4096)].windows(8).any(|bytes| bytes == b"ld-linux")
}

/// An archive of files, each with its name and permissions.
fn zip(files: &[(&str, &[u8], u32)]) -> Result<Vec<u8>, rawzip::Error> {
    // With one date, the start of 2000, the same files always give the same archive.
    let date = UtcDateTime::from_unix(946_684_800);
    let mut archive = ZipArchiveWriter::new(Vec::new());
    for &(name, bytes, permissions) in files {
        let file = archive.new_file(name).compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = file.unix_permissions(permissions).last_modified(date).start()?;
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        writer.write_all(bytes)?;
        let (encoder, descriptor) = writer.finish()?;
        encoder.finish()?;
        entry.finish(descriptor)?;
    }
    archive.finish()
}
