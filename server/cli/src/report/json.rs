//! Results as one JSON document, written a file at a time.

use std::io::{self, Write};

use itype_analysis::json::FileReport;

use super::{Checked, Report};

const OPENING: &str = r#"{"version":1,"files":["#;

#[derive(Default)]
pub(crate) struct Json {
    has_begun: bool,
}

impl Report for Json {
    fn file(&mut self, file: &Checked<'_>, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(
            if std::mem::replace(&mut self.has_begun, true) { "," } else { OPENING }.as_bytes(),
        )?;
        let report = FileReport::new(&file.path, file.document, &file.diagnostics);
        out.write_all(&serde_json::to_vec(&report)?)
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}]}}", if self.has_begun { "" } else { OPENING })
    }
}
