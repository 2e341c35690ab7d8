//! A table of Markdown in a medium.

use pulldown_cmark::Alignment;

use super::medium::Medium;

/// About as many characters as fit across a page.
const LINE: usize = 90;
/// The space between two columns, in characters.
const GAP: usize = 3;

pub(super) struct Table {
    alignments: Vec<Alignment>,
    /// The cells as they are set, starting with the headings.
    cells: Vec<String>,
    /// The longest source of a cell in each column, in characters.
    widths: Vec<usize>,
}

impl Table {
    pub(super) fn new(alignments: Vec<Alignment>) -> Self {
        Self { widths: vec![1; alignments.len()], alignments, cells: Vec::new() }
    }

    /// Adds the next cell. The parser gives every row one for each column.
    pub(super) fn push(&mut self, cell: String, source: &str) {
        let width = &mut self.widths[self.cells.len() % self.alignments.len()];
        *width = source.trim().chars().count().max(*width);
        self.cells.push(cell);
    }

    pub(super) fn render(&self, medium: Medium) -> String {
        match medium {
            Medium::Latex => self.latex(),
            Medium::Html => self.html(),
        }
    }

    fn latex(&self) -> String {
        let columns = self.widths.len();
        let fits = self.widths.iter().sum::<usize>() + GAP * columns <= LINE;
        // In a table that is too wide, cells wrap, and no column takes the room of all the others.
        let shares: Vec<usize> =
            self.widths.iter().map(|width| (width + GAP).min(LINE / 2)).collect();
        let total: usize = shares.iter().sum();
        let column = |(alignment, share): (&Alignment, &usize)| {
            let (letter, command) = match alignment {
                Alignment::Center => ('c', "centering"),
                Alignment::Right => ('r', "raggedleft"),
                Alignment::Left | Alignment::None => ('l', "raggedright"),
            };
            match fits {
                true => letter.to_string(),
                false => format!(
                    ">{{\\{command}\\arraybackslash}}p{{\\dimexpr\\linewidth*{share}/{total}-2\\tabcolsep-1sp}}"
                ),
            }
        };
        let layout: String = self.alignments.iter().zip(&shares).map(column).collect();
        let mut out = format!("\\begin{{longtable}}{{{layout}}}\n\\hline\n");
        for (number, row) in self.cells.chunks(columns).enumerate() {
            // Without `\relax`, a `*` at the start would belong to the `\\` above.
            let cell = |cell: &String| match number {
                0 => format!("\\textbf{{{cell}}}"),
                _ => format!("\\relax {cell}"),
            };
            out += &row.iter().map(cell).collect::<Vec<_>>().join(" & ");
            // Headings that repeat on each page would line up only in a second run of LaTeX.
            out += if number == 0 { " \\\\*\n\\hline\n" } else { " \\\\\n" };
        }
        out + "\\hline\n\\end{longtable}\n"
    }

    fn html(&self) -> String {
        let mut out = String::from("<table>\n");
        for (number, row) in self.cells.chunks(self.alignments.len()).enumerate() {
            let tag = if number == 0 { "th" } else { "td" };
            let cell = |(cell, alignment): (&String, &Alignment)| {
                let class = match alignment {
                    Alignment::Center => " class=\"centre\"",
                    Alignment::Right => " class=\"right\"",
                    Alignment::Left | Alignment::None => "",
                };
                format!("<{tag}{class}>{cell}</{tag}>")
            };
            out += &format!(
                "<tr>{}</tr>\n",
                row.iter().zip(&self.alignments).map(cell).collect::<String>()
            );
        }
        out + "</table>\n"
    }
}
