//! Diagnostics as the workflow commands that GitHub Actions turns into annotations.

use std::io::{self, Write};

use itype_analysis::Severity;

use super::{Checked, Report};
use crate::terminal::printable_lines;

pub(crate) struct Github;

impl Report for Github {
    fn file(&mut self, file: &Checked<'_>, out: &mut dyn Write) -> io::Result<()> {
        let name = file.name.strip_prefix("./").unwrap_or(&file.name);
        let path = property(file.path.strip_prefix("./").unwrap_or(&file.path));
        for diagnostic in &file.diagnostics {
            let command = match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Info => "notice",
            };
            let (start, end) = (diagnostic.span.start, diagnostic.span.end);
            let (line, last) = (file.lines.line(start), file.lines.line(end));
            let extent = if line == last {
                format!("col={},endColumn={}", file.lines.column(start), file.lines.column(end))
            } else {
                format!("endLine={last}")
            };
            let lines: Vec<&str> = std::iter::once(diagnostic.message.as_str())
                .chain(diagnostic.all_notes())
                .chain(diagnostic.help.as_deref())
                .collect();
            // GitHub shows only ten annotations of a kind in place. Of the others, the log has just the text.
            let text = format!("{name}:{line}: {}", lines.join("\n"));
            writeln!(
                out,
                "::{command} file={path},line={line},{extent},title={}::{}",
                diagnostic.code.as_str(),
                data(&text)
            )?;
        }
        Ok(())
    }
}

fn data(text: &str) -> String {
    printable_lines(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
