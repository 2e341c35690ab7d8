//! Reads a zip archive into memory. Nothing is unpacked to the disk, so no name in it can lead
//! anywhere, and the limits count the bytes that come out, whatever sizes the archive claims.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read};
use std::path::Path;

use flate2::bufread::DeflateDecoder;
use itype_exercises::class::Sender;
use itype_syntax::MAX_FILE_BYTES;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::{
    CompressionMethod, RECOMMENDED_BUFFER_SIZE, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder,
    ZipFileHeaderRecord,
};

use super::entry_names::{self, IsKnown};
use super::{Source, is_answer_file, is_archive};

/// Past this the whole archive is refused.
const MAX_TOTAL_BYTES: usize = 256 << 20;
/// Past this the rest of one student's files are refused, so that they can't use up the total.
const MAX_SENDER_BYTES: usize = 2 * MAX_FILE_BYTES;
const MAX_ENTRIES: usize = 50_000;
const MAX_INNER_ENTRIES: usize = 2_000;
/// A student's zip in the platform's zip in a zip of the teacher's is the deepest that is opened.
const MAX_DEPTH: usize = 2;
/// With no limit, long names of nested archives would multiply.
const MAX_NAME_BYTES: usize = 1024;

/// The parts of a file's path in an archive, and what is to be done with it.
pub(super) type Member = (Vec<String>, Source);

/// The files in the archive at `path`, and in the archives in it, in order of name.
pub(super) fn read(path: &Path, is_known: IsKnown<'_>) -> io::Result<Vec<Member>> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_file(File::open(path)?, &mut buffer).map_err(not_an_archive)?;
    let mut reader = Reader { is_known, members: Vec::new(), total: 0, spent: HashMap::new() };
    reader.add_all(&archive, &[], 0, "")?;
    match reader.excess() {
        Some(why) => Err(io::Error::other(why)),
        None => {
            reader.members.sort_by(|left, right| left.0.cmp(&right.0));
            Ok(reader.members)
        }
    }
}

fn not_an_archive(error: rawzip::Error) -> io::Error {
    io::Error::other(format!("it is not a zip archive, or it is damaged ({error})"))
}

/// What the directory of an archive says of a file.
struct Entry {
    name: Vec<u8>,
    place: ZipArchiveEntryWayfinder,
    is_compressed: bool,
    obstacle: Option<&'static str>,
}

impl Entry {
    fn of(record: &ZipFileHeaderRecord<'_>) -> Self {
        // Info-ZIP's field has a version and a checksum, and then the name in UTF-8.
        let mut fields = record.extra_fields();
        let unicode = fields.find(|(id, _)| *id == ExtraFieldId::INFO_ZIP_UNICODE_PATH);
        let unicode = unicode.and_then(|(_, field)| field.get(5..)).filter(|it| !it.is_empty());
        let method = record.compression_method();
        let obstacle = match method {
            _ if record.flags().is_encrypted() => Some("it is encrypted"),
            _ if record.mode().is_symlink() => Some("it is a link"),
            CompressionMethod::STORE | CompressionMethod::DEFLATE => None,
            _ => Some("it is compressed by another method than Deflate; unpack the archive first"),
        };
        let name = unicode.unwrap_or(record.file_path().as_bytes());
        Self {
            // The end of a name tells the kind of file.
            name: name[name.len().saturating_sub(MAX_NAME_BYTES)..].to_vec(),
            place: record.wayfinder(),
            is_compressed: method == CompressionMethod::DEFLATE,
            obstacle,
        }
    }
}

fn entries(archive: &ZipArchive<impl ReaderAt>, limit: usize) -> io::Result<Vec<Entry>> {
    let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
    let (mut records, mut entries) = (archive.entries(&mut buffer), Vec::new());
    while let Some(record) = records.next_entry().map_err(not_an_archive)? {
        if entries.len() == limit {
            return Err(io::Error::other(format!("it has more files than the limit of {limit}")));
        }
        entries.extend((!record.is_dir()).then(|| Entry::of(&record)));
    }
    Ok(entries)
}

struct Reader<'a> {
    is_known: IsKnown<'a>,
    members: Vec<Member>,
    /// The bytes that have been unpacked: in all, and for each sender.
    total: usize,
    spent: HashMap<String, usize>,
}

impl Reader<'_> {
    fn excess(&self) -> Option<String> {
        if self.total > MAX_TOTAL_BYTES {
            return Some(format!(
                "it unpacks to more than the limit of {} MB",
                MAX_TOTAL_BYTES >> 20
            ));
        }
        (self.members.len() > MAX_ENTRIES)
            .then(|| format!("it has more files than the limit of {MAX_ENTRIES}"))
    }

    /// Adds the files of an archive that lies at `outer`, inside `depth` others. Where their names
    /// tell no sender, they count towards the `outer_account`.
    fn add_all(
        &mut self,
        archive: &ZipArchive<impl ReaderAt>,
        outer: &[String],
        depth: usize,
        outer_account: &str,
    ) -> io::Result<()> {
        let entries = entries(archive, if depth == 0 { MAX_ENTRIES } else { MAX_INNER_ENTRIES })?;
        let names: Vec<&[u8]> = entries.iter().map(|entry| &entry.name[..]).collect();
        for (entry, own) in entries.iter().zip(entry_names::decode(&names, self.is_known)) {
            if self.excess().is_some() {
                break;
            }
            let Some(name) = own.last().filter(|_| !own.iter().any(|part| is_hidden(part))) else {
                continue;
            };
            let parts = [outer, &own].concat();
            let account = match Sender::of(&parts) {
                Some(sender) => sender.label(),
                None if depth == 0 => parts.join("/"),
                None => outer_account.to_owned(),
            };
            let source = if is_answer_file(Path::new(name)) {
                self.unpack(archive, entry, &account).map_or_else(Source::Refused, Source::Unpacked)
            } else if is_archive(Path::new(name)) {
                let bytes = self.unpack(archive, entry, &account);
                match bytes.and_then(|bytes| self.add_inner(bytes, &parts, depth + 1, &account)) {
                    Ok(()) => continue,
                    Err(error) => Source::Refused(error),
                }
            } else {
                Source::Skipped
            };
            self.members.push((parts, source));
        }
        Ok(())
    }

    fn add_inner(
        &mut self,
        bytes: Vec<u8>,
        parts: &[String],
        depth: usize,
        account: &str,
    ) -> io::Result<()> {
        if depth > MAX_DEPTH {
            return Err(io::Error::other("archives are nested too deeply"));
        }
        let mut buffer = vec![0; RECOMMENDED_BUFFER_SIZE];
        let archive = ZipArchive::from_seekable(Cursor::new(bytes), &mut buffer);
        let before = self.members.len();
        self.add_all(&archive.map_err(not_an_archive)?, parts, depth, account)?;
        if self.members.len() == before { Err(io::Error::other("it is empty")) } else { Ok(()) }
    }

    fn unpack(
        &mut self,
        archive: &ZipArchive<impl ReaderAt>,
        entry: &Entry,
        account: &str,
    ) -> io::Result<Vec<u8>> {
        if let Some(why) = entry.obstacle {
            return Err(io::Error::other(why));
        }
        let damaged = |why: String| io::Error::other(format!("it is damaged ({why})"));
        let file = archive.get_entry(entry.place).map_err(|error| damaged(error.to_string()))?;
        let spent = self.spent.entry(account.to_owned()).or_default();
        let room = MAX_SENDER_BYTES.saturating_sub(*spent).min(MAX_FILE_BYTES);
        let limit = room as u64 + 1;

        // What goes in counts too: compressed data can be long and still unpack to nothing.
        let mut input = file.reader().take(limit);
        let output: Box<dyn Read> = match entry.is_compressed {
            true => Box::new(DeflateDecoder::new(BufReader::new(&mut input))),
            false => Box::new(&mut input),
        };
        let mut bytes = Vec::new();
        let read = file.verifying_reader(output).take(limit).read_to_end(&mut bytes);
        let cost = bytes.len().max((limit - input.limit()) as usize);
        *spent += cost;
        self.total += cost;
        if cost > room {
            return Err(io::Error::other(format!(
                "it unpacks past the limit of {} MB for a file and {} MB for a student",
                MAX_FILE_BYTES >> 20,
                MAX_SENDER_BYTES >> 20
            )));
        }
        read.map(|_| bytes).map_err(|error| damaged(error.to_string()))
    }
}

/// What macOS and Windows add to a folder, and what a folder on the disk would not show.
fn is_hidden(part: &str) -> bool {
    (part.starts_with('.') && part != "..")
        || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&part)
}
