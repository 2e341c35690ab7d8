//! `itype explain`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use itype_analysis::render::{Figure, View};
use itype_analysis::{Block, Control, Diagnostic, Document, Explanation, render};
use itype_host::Disk;
use itype_syntax::ast::{Declaration, Item, ItemForm};
use itype_syntax::{Lines, Style};

use super::{Budget, warn_of_missing_characters};
use crate::failure::{Exit, Failure};
use crate::files::Input;
use crate::output::Output;
use crate::progress;
use crate::report::text;
use crate::terminal::printable_lines;

/// Show the derivation behind an answer, or the reason if it has none
#[derive(Args)]
#[command(
    after_help = "Examples:\n  itype explain week3.itype 12\n  itype explain --format latex week3.itype 12 --output proof.tex"
)]
pub(crate) struct Explain {
    /// The file, or - for standard input
    file: PathBuf,
    /// Any line of the question or def, counted from 1
    line: usize,
    /// How to print it
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// How to lay out the derivation
    #[arg(long, value_enum, default_value_t = Layout::Auto)]
    view: Layout,
    /// The columns that text may take
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u16).range(50..))]
    width: u16,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    budget: Budget,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Plain text
    Text,
    /// A whole document for pdflatex
    Latex,
    /// A self-contained page
    Html,
}

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    /// A tree if it fits, and otherwise flags
    Auto,
    /// A tree, with names for long contexts
    Tree,
    /// Numbered lines under flags, which fit any width
    Flags,
    /// A tree with every context and every premise written out
    Full,
}

impl Explain {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<Exit, Failure> {
        let input = Input::read(&self.file)?;
        let document =
            Document::new(&input.path, input.decoded.text.clone(), &Disk, &self.budget.settings());
        self.output.protect(document.dependencies().iter().chain([&self.file]))?;
        let item = self.item(&document).ok_or_else(|| {
            Failure::Usage(format!(
                "there is no question or `def` on line {} of `{}`",
                self.line,
                input.name()
            ))
        })?;
        let (Explanation { blocks, derivation }, model, trace) =
            progress::watching(&input.name(), document.text(), |control: &Control| {
                document.run_only(item, control);
                (
                    document.explain(item, control),
                    document.model(item, control),
                    document.trace(item, control),
                )
            });
        let errors: Vec<Diagnostic> =
            document.diagnostics_of(item).into_iter().filter(Diagnostic::is_error).collect();
        text::complain(&input.name(), document.text(), &errors);

        let style = Style::of(&document.text()[document.items()[item].span]);
        let words = Block::plain(&blocks);
        let steps = Block::plain(&trace);
        let view = match self.view {
            Layout::Auto => View::Fitting,
            Layout::Tree => View::Tree,
            Layout::Flags => View::Flags,
            Layout::Full => View::Full,
        };
        let figure = derivation.as_ref().map(Figure::new);
        let page = match (self.format, &figure) {
            (Format::Text, _) => {
                let tree = figure.as_ref().map(|it| it.text(view, style, self.width.into()));
                let figure = tree.or_else(|| model.as_ref().map(render::model_text));
                let parts = [words, figure.unwrap_or_default(), style.restyle(&steps)];
                let parts = parts.iter().map(|part| part.trim_end()).filter(|it| !it.is_empty());
                printable_lines(&parts.collect::<Vec<_>>().join("\n\n"))
            }
            (Format::Latex, Some(figure)) => {
                render::latex_document("\\pagestyle{empty}\n", &figure.latex(view))
            }
            (Format::Latex, None) => {
                let diagram = model.as_ref().map(render::model_latex).unwrap_or_default();
                render::latex_document("", &(render::latex_blocks(&blocks) + &diagram))
            }
            (Format::Html, Some(figure)) => {
                render::html_document("Derivation", "", &figure.html(view))
            }
            (Format::Html, None) => {
                let diagram = model.as_ref().map(render::model_html).unwrap_or_default();
                let [words, steps] = [words, steps].map(|text| render::html_text(&text));
                let body = format!("<pre>{words}</pre>{diagram}<pre>{steps}</pre>");
                render::html_document("Explanation", "", &body)
            }
        };
        if matches!(self.format, Format::Latex) {
            warn_of_missing_characters(&render::latex_missing_characters(&page));
        }
        self.output.write(format!("{}\n", page.trim_end()).as_bytes(), out)?;
        Ok(Exit::errors_if(!errors.is_empty()))
    }

    fn item(&self, document: &Document) -> Option<usize> {
        let line = Lines::new(document.text()).span(self.line)?;
        let is_explicable = |item: &Item| {
            matches!(
                item.form,
                ItemForm::Question(_)
                    | ItemForm::Broken(_)
                    | ItemForm::Declaration(Declaration::Def { .. })
            )
        };
        document.items().iter().position(|item| {
            item.span.start <= line.end && line.start < item.span.end && is_explicable(item)
        })
    }
}
