//! The flags with which `sheet` and `grade` take a roster.

use std::io;
use std::path::{Path, PathBuf};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use clap::Args;
use encoding_rs::{Encoding, UTF_8};
use itype_analysis::Decoded;
use itype_exercises::class::Roster;
use itype_host::Disk;

use super::warn;
use crate::failure::Failure;

#[derive(Args)]
pub(super) struct RosterFile {
    /// The students, as CSV from a spreadsheet, Moodle or Canvas
    #[arg(long, value_name = "FILE", conflicts_with = "student")]
    roster: Option<PathBuf>,
    /// The roster's column that variants are made from [default: its ID, login, address or name]
    #[arg(long, value_name = "HEADING", requires = "roster")]
    id_column: Option<String>,
    /// The roster's code page, such as windows-1250 [default: detected]
    #[arg(long, value_name = "NAME", requires = "roster", value_parser = encoding)]
    roster_encoding: Option<&'static Encoding>,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("it is no known encoding; try one such as windows-1250, koi8-r or utf-16")
}

/// The legacy encoding in which `bytes` look most like a language.
pub(crate) fn likeliest_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

impl RosterFile {
    pub(super) fn path(&self) -> Option<&Path> {
        self.roster.as_deref()
    }

    /// The roster, if there is one. Whatever had to be inferred in reading it gets a warning.
    pub(super) fn read(&self) -> Result<Option<Roster>, Failure> {
        let Some(path) = self.path() else { return Ok(None) };
        let failure = |error| Failure::Read(path.to_owned(), error);
        if path.extension().is_some_and(|ending| ending == "itype") {
            return Err(failure(io::Error::other("a roster is CSV, and this is an .itype file")));
        }
        let bytes = Disk::read(path).map_err(failure)?;
        let unicode = Decoded::new(&bytes).text;
        let is_legacy = unicode.contains(char::REPLACEMENT_CHARACTER)
            && Encoding::for_bom(&bytes).is_none()
            && str::from_utf8(&bytes).is_err();
        let detected =
            (is_legacy && self.roster_encoding.is_none()).then(|| likeliest_code_page(&bytes));
        let text = match self.roster_encoding.or(detected).filter(|&it| it != UTF_8) {
            Some(encoding) => encoding.decode(&bytes).0.into_owned(),
            None => unicode,
        };
        let roster = Roster::parse(&text, self.id_column.as_deref());
        let roster = roster.map_err(|error| failure(io::Error::other(error)))?;

        let mut labels = roster.people().iter().map(|person| person.label());
        if !roster.has_headings() {
            let first = labels.clone().next().unwrap_or_default();
            warn(&format!(
                "the roster has no heading such as `name`, `id` or `email`; its first student is taken to be {first}"
            ));
        }
        if let Some((encoding, sample)) = detected.zip(labels.find(|label| !label.is_ascii())) {
            warn(&format!(
                "the roster was read as {}; if {sample} is misspelt, give `--roster-encoding`",
                encoding.name()
            ));
        }
        Ok(Some(roster))
    }
}
