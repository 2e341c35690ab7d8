//! Results for people: each answer on a line, and each diagnostic with the text that it is about.

use std::io::{self, Write};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use itype_analysis::prose::{abridged, counted};
use itype_analysis::{Asked, Code, Diagnostic, Severity, Status};
use itype_syntax::ast::Verdict;
use itype_syntax::{Lines, Span, Style};

use super::{Checked, Report};
use crate::terminal::{printable, printable_lines, say_styled};

/// More text than this around a diagnostic is not quoted.
const MAX_QUOTE_BYTES: usize = 20_000;

pub(crate) struct Text {
    renderer: Renderer,
    files: usize,
    questions: usize,
    correct: usize,
    errors: usize,
    warnings: usize,
}

impl Text {
    pub(crate) fn for_standard_output() -> Self {
        Self {
            renderer: renderer(AutoStream::choice(&io::stdout())),
            files: 0,
            questions: 0,
            correct: 0,
            errors: 0,
            warnings: 0,
        }
    }
}

/// Colour follows the terminal, `NO_COLOR` and `CLICOLOR_FORCE`.
fn renderer(colour: ColorChoice) -> Renderer {
    if colour == ColorChoice::Never { Renderer::plain() } else { Renderer::styled() }
}

/// Prints diagnostics on standard error, for a command whose output is something else.
pub(crate) fn complain(name: &str, text: &str, diagnostics: &[Diagnostic]) {
    let (renderer, lines) = (renderer(AutoStream::choice(&io::stderr())), Lines::new(text));
    diagnostics.iter().for_each(|diagnostic| {
        say_styled(&format!("{}\n\n", render(&renderer, name, text, &lines, diagnostic)))
    });
}

impl Report for Text {
    fn file(&mut self, file: &Checked<'_>, out: &mut dyn Write) -> io::Result<()> {
        let shown = |diagnostic: &&Diagnostic| diagnostic.code != Code::OpenGoal;
        let mut diagnostics = file.diagnostics.iter().filter(shown).peekable();
        let mut is_after_answer = false;
        for asked in file.document.questions().map(Some).chain([None]) {
            let end = asked.map_or(u32::MAX, |asked| asked.item.span.end);
            while let Some(diagnostic) =
                diagnostics.next_if(|diagnostic| diagnostic.span.start < end)
            {
                let gap = if std::mem::take(&mut is_after_answer) { "\n" } else { "" };
                writeln!(
                    out,
                    "{gap}{}\n",
                    render(
                        &self.renderer,
                        &file.name,
                        file.document.text(),
                        &file.lines,
                        diagnostic
                    )
                )?;
            }
            if let Some(asked) = asked {
                is_after_answer |= answer(file, asked, out)?;
                self.questions += 1;
                self.correct += usize::from(
                    asked.outcome.is_some_and(|outcome| outcome.status == Status::Correct),
                );
            }
        }
        let count = |severity| {
            file.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
        };
        self.errors += count(Severity::Error);
        self.warnings += count(Severity::Warning);
        self.files += 1;
        if is_after_answer { writeln!(out) } else { Ok(()) }
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        if self.files == 0 {
            return Ok(());
        }
        let (questions, files) = (counted(self.questions, "question"), counted(self.files, "file"));
        let (errors, warnings) = (counted(self.errors, "error"), counted(self.warnings, "warning"));
        writeln!(
            out,
            "{questions} in {files}: {} answered correctly, {errors}, {warnings}",
            self.correct
        )
    }
}

/// Prints a computed answer, or why a question was passed over. Gives whether there was either.
fn answer(file: &Checked<'_>, asked: Asked<'_>, out: &mut dyn Write) -> io::Result<bool> {
    let (Some(statement), Some(outcome)) = (asked.item.statement(), asked.outcome) else {
        return Ok(false);
    };
    if outcome.answer.is_none() && (outcome.notes.is_empty() || outcome.status == Status::Correct) {
        return Ok(false);
    }
    let text = file.document.text();
    write!(
        out,
        "{}:{}: {}",
        file.name,
        file.lines.line(asked.item.keyword.start),
        printable(&abridged(&text[statement], 100))
    )?;
    match outcome.shown_answer() {
        Some(answer) => writeln!(
            out,
            " ={}{}",
            if answer.starts_with('\n') { "" } else { " " },
            printable_lines(&Style::of(&text[asked.item.span]).restyle(answer))
        )?,
        None => writeln!(out)?,
    }
    // The reasons for an empty goal have just been printed with its warning.
    let is_empty = outcome.verdict == Some(Verdict::Empty);
    outcome
        .notes
        .iter()
        .filter(|_| !is_empty)
        .try_for_each(|note| writeln!(out, "    {}", printable_lines(note)))?;
    Ok(true)
}

fn render(
    renderer: &Renderer,
    name: &str,
    text: &str,
    lines: &Lines<'_>,
    diagnostic: &Diagnostic,
) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Info => Level::INFO,
    };
    let mut group = Group::with_title(
        level.primary_title(printable_lines(&diagnostic.message)).id(diagnostic.code.as_str()),
    );
    let main = diagnostic.span;
    let whole_lines = |span: Span| {
        Some(lines.span(lines.line(span.start))?.to(lines.span(lines.line(span.end))?))
    };
    let all = diagnostic.labels.iter().fold(main, |all, (span, _)| Span {
        start: all.start.min(span.start),
        end: all.end.max(span.end),
    });
    let quote = [all, main]
        .into_iter()
        .filter_map(whole_lines)
        .find(|quote| quote.range().len() <= MAX_QUOTE_BYTES);
    group = match quote.filter(|quote| quote.covers(main) && main != Span::at(0)) {
        Some(quote) => {
            // Lone carriage returns end lines too; each replacement keeps the offsets.
            let source = text[quote].replace("\r\n", " \n").replace('\r', "\n");
            let offset = |at: u32| printable_lines(&source[..(at - quote.start) as usize]).len();
            let within = |span: Span| offset(span.start)..offset(span.end);
            let own = diagnostic
                .labels
                .iter()
                .find(|(span, _)| *span == main)
                .map(|(_, label)| printable_lines(label));
            let others =
                diagnostic.labels.iter().filter(|(span, _)| *span != main && quote.covers(*span));
            let snippet = Snippet::source(printable_lines(&source))
                .path(name)
                .line_start(lines.line(quote.start))
                .annotation(AnnotationKind::Primary.span(within(main)).label(own));
            group.element(snippet.annotations(others.map(|(span, label)| {
                AnnotationKind::Context.span(within(*span)).label(printable_lines(label))
            })))
        }
        None => group.element(
            Origin::path(name).line(lines.line(main.start)).char_column(lines.column(main.start)),
        ),
    };
    let mut notes: Vec<String> = Vec::new();
    for note in diagnostic.all_notes() {
        match notes.last_mut().filter(|_| note.starts_with(' ')) {
            Some(outer) => *outer += &format!("\n{note}"),
            None => notes.push(note.to_owned()),
        }
    }
    let notes = notes.into_iter().map(|note| Level::NOTE.message(printable_lines(&note)));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(printable_lines(help)));
    renderer.render(&[group.elements(notes.chain(help))])
}
