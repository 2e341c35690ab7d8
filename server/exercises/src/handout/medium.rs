//! The parts of a handout in LaTeX and in HTML.

use std::collections::BTreeSet;

use itype_analysis::{Derivation, Model, render};
use unicode_normalization::UnicodeNormalization;

use super::{Wording, scripts};

/// What a handout is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    /// A document for pdflatex.
    Latex,
    /// A page that loads nothing.
    Html,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Element {
    Title,
    Subtitle,
    Heading,
    Exercise,
    Example,
    /// The first line of an exercise or example.
    Label,
    /// What stands at the right of a label.
    Aside,
    /// The sentence that leads to a formula.
    Lead,
    Formula,
    /// A formula on a line of its own inside a paragraph.
    Display,
    Declaration,
    Listing,
    Paragraph,
    /// A list, with the number of its first item.
    Numbers(u64),
    Bullets,
    /// An item with its number, and whether that is the one that its list would give it.
    Numbered(u64, bool),
    Item,
    Emphasis,
    Strong,
}

impl Medium {
    /// What opens the element, and what closes it.
    pub(super) fn tags(self, element: Element) -> (String, &'static str) {
        let (latex, html): ((&str, _), (&str, _)) = match element {
            Element::Title => (("\\sheettitle{", "}\n"), ("<h1>", "</h1>\n")),
            Element::Subtitle => (("\\sheetfacts{", "}\n\n"), ("<p class=\"facts\">", "</p>\n")),
            Element::Heading => (("\\section*{", "}\n"), ("<h2>", "</h2>\n")),
            Element::Exercise => (
                ("\\begin{question}\n", "\\end{question}\n\n"),
                ("<section class=\"exercise\">\n", "</section>\n"),
            ),
            Element::Example => (
                ("\\begin{question}\n", "\\end{question}\n\n"),
                ("<section class=\"example\">\n", "</section>\n"),
            ),
            Element::Label => (("\\questionlabel{", "}\n"), ("<h3>", "</h3>\n")),
            Element::Aside => (("\\aside{", "}"), (" <small>", "</small>")),
            Element::Lead => (("", "\n"), ("<p>", "</p>\n")),
            Element::Formula => (("\\formula{", "}\n"), ("<p class=\"formula\">", "</p>\n")),
            Element::Display => (("\\formula{", "}"), ("<span class=\"display\">", "</span>")),
            Element::Declaration => {
                (("\\declaration{", "}\n"), ("<p class=\"declaration\">", "</p>\n"))
            }
            Element::Listing => (("", "\n"), ("<div>", "</div>\n")),
            Element::Paragraph => (("", "\n\n"), ("<p>", "</p>\n")),
            Element::Numbers(first) => (
                ("\\begin{enumerate}\n", "\\end{enumerate}\n"),
                (
                    if first == 1 { "<ol>\n" } else { &format!("<ol start=\"{first}\">\n") },
                    "</ol>\n",
                ),
            ),
            Element::Numbered(number, is_next) => (
                (&format!("\\item[{number}.] "), "\n"),
                (if is_next { "<li>" } else { &format!("<li value=\"{number}\">") }, "</li>\n"),
            ),
            Element::Bullets => (("\\begin{itemize}\n", "\\end{itemize}\n"), ("<ul>\n", "</ul>\n")),
            Element::Item => (("\\item ", "\n"), ("<li>", "</li>\n")),
            Element::Emphasis => (("\\emph{", "}"), ("<em>", "</em>")),
            Element::Strong => (("\\textbf{", "}"), ("<strong>", "</strong>")),
        };
        let (open, close) = if self == Self::Latex { latex } else { html };
        (open.to_owned(), close)
    }

    pub(super) fn wrap(self, element: Element, inside: &str) -> String {
        let (open, close) = self.tags(element);
        [&open, inside, close].concat()
    }

    pub(super) fn text(self, text: &str) -> String {
        // TeX knows `й` as one character, and not as `и` with a combining mark.
        let text = text.nfc();
        let escape = |c: char| match scripts::is_greek(c) {
            true => c.to_string(),
            false => render::latex_text(c.encode_utf8(&mut [0; 4])),
        };
        match self {
            Self::Latex => text.map(escape).collect(),
            Self::Html => render::html_text(&text.collect::<String>()),
        }
    }

    pub(super) fn code(self, code: &str) -> String {
        match self {
            Self::Latex if code.contains(scripts::is_greek_prose) => {
                let escape = |c: char| match scripts::is_greek(c) {
                    true => format!("\\texttt{{{c}}}"),
                    false => render::latex_code(c.encode_utf8(&mut [0; 4])),
                };
                code.chars().map(escape).collect()
            }
            Self::Latex => render::latex_code(code),
            Self::Html => format!("<code>{}</code>", render::html_text(code)),
        }
    }

    pub(super) fn math(self, source: &str) -> String {
        match self {
            Self::Latex => format!("${}$", render::latex_math(source)),
            Self::Html => render::html_math(source),
        }
    }

    pub(super) fn derivation(self, derivation: &Derivation, wording: &Wording) -> String {
        let lead = self.text(wording.phrase("where"));
        let omission = |english: &str| self.text(&wording.filled("omitted-premises", english));
        let figure = render::Figure::new(derivation);
        match self {
            Self::Latex => figure.latex_worded(render::View::Fitting, &lead, omission),
            Self::Html => figure.html_worded(render::View::Fitting, &lead, omission),
        }
    }

    pub(super) fn model(self, model: &Model) -> String {
        match self {
            Self::Latex => render::model_latex(model),
            Self::Html => render::model_html(model),
        }
    }

    /// The whole document, and the characters that it can't show.
    pub(super) fn page(self, title: &str, body: &str) -> (String, BTreeSet<char>) {
        match self {
            Self::Latex => scripts::document(include_str!("handout.tex"), body),
            Self::Html => {
                (render::html_document(title, include_str!("handout.css"), body), BTreeSet::new())
            }
        }
    }
}
