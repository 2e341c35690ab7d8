//! Diagnostics as the workflow commands that GitHub Actions turns into annotations.

use std::io::{self, Write};

use itype_analysis::Severity;

use super::{Checked, Report};
use crate::terminal::printable_lines;

pub(crate) struct Github;

impl Report for Github {
    fn file(&mut self, file: &Checked<'_>, out: &mut dyn Write) -> io::Result<()> {
        let (name, path) = (as_in_git(&file.name), property(&as_in_git(&file.path)));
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

/// `.\week3\a.itype` on Windows is `week3/a.itype`.
fn as_in_git(path: &str) -> String {
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    path.strip_prefix("./").unwrap_or(&path).to_owned()
}

fn data(text: &str) -> String {
    printable_lines(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
