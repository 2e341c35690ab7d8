//! `$…$` in prose: the part of LaTeX's mathematics that a course on types needs.
//!
//! A formula is parsed, and written anew from its tree. So nothing that a master says reaches TeX
//! or a browser as a command.

mod parse;
mod symbols;

use itype_analysis::render::{html_text, latex_text};

use super::medium::Medium;
use symbols::Font;

enum Node {
    Symbol(char),
    /// An operator in upright letters, such as `\max`.
    Word(String),
    Text(String),
    /// In eighteenths of an em.
    Space(u8),
    Group(Vec<Self>),
    Styled(Font, Box<Self>),
    Accented(&'static str, Box<Self>),
    Fraction(Box<Self>, Box<Self>),
    Negated(char),
    /// A base, its subscript and its superscript.
    Scripts(Box<Self>, Option<Box<Self>>, Option<Box<Self>>),
}

/// The formula in `medium`, or why it can't be set.
pub(super) fn render(source: &str, medium: Medium) -> Result<String, String> {
    let formula = parse::formula(source)?;
    Ok(match medium {
        Medium::Latex => format!("${}{{}}$", formula.iter().map(Node::latex).collect::<String>()),
        Medium::Html => format!("<span class=\"math\">{}</span>", html(&formula, false)),
    })
}

impl Node {
    fn latex(&self) -> String {
        let text = |text: &str| Medium::Latex.text(text);
        match self {
            Self::Symbol(c) if c.is_ascii_alphanumeric() || "+-*/=<>()[]|,.;:!?@".contains(*c) => {
                c.to_string()
            }
            Self::Symbol('\\') => "\\backslash ".to_owned(),
            Self::Symbol('…') => "\\ldots ".to_owned(),
            Self::Symbol(c @ ('{' | '}')) => format!("\\{c}"),
            Self::Symbol(c) => symbols::command_for(*c)
                .unwrap_or_else(|| format!("\\textrm{{{}}}", latex_text(&c.to_string()))),
            Self::Word(word) if word == "<:" || word == ":=" => format!("\\mathrel{{{word}}}"),
            Self::Word(word) => format!("\\mathop{{\\textrm{{{}}}}}\\nolimits ", text(word)),
            Self::Text(words) => format!("\\textrm{{{}}}", text(words)),
            Self::Space(width) => format!("\\mskip{width}mu "),
            Self::Group(nodes) => {
                format!("{{{}}}", nodes.iter().map(Self::latex).collect::<String>())
            }
            Self::Styled(font, node) => format!("\\{}{{{}}}", font.command, node.latex()),
            Self::Accented(accent, node) => format!("\\{accent}{{{}}}", node.latex()),
            Self::Fraction(above, below) => {
                format!("{{\\displaystyle\\frac{{{}}}{{{}}}}}", above.latex(), below.latex())
            }
            Self::Negated(c) => format!("\\not{}", Self::Symbol(*c).latex()),
            Self::Scripts(base, below, above) => {
                let script = |operator, node: &Option<Box<Self>>| {
                    node.as_ref()
                        .map(|it| format!("{operator}{{{}}}", it.latex()))
                        .unwrap_or_default()
                };
                format!("{}{}{}", base.latex(), script('_', below), script('^', above))
            }
        }
    }

    /// Letters are `is_styled` inside a font, which then decides whether they slant.
    fn html(&self, is_styled: bool) -> String {
        let inside = |node: &Self| node.html(is_styled);
        match self {
            Self::Symbol('-') => "−".to_owned(),
            Self::Symbol(c) if !is_styled && (c.is_ascii_alphabetic() || c.is_lowercase()) => {
                format!("<var>{c}</var>")
            }
            Self::Symbol(c) => html_text(&c.to_string()),
            Self::Word(word) | Self::Text(word) => html_text(word),
            Self::Space(width) => match width {
                0..=4 => "\u{2009}".to_owned(),
                5..18 => "\u{a0}".to_owned(),
                _ => "\u{2003}".repeat(usize::from(width / 18)),
            },
            Self::Group(nodes) => html(nodes, is_styled),
            Self::Styled(font, node) => match font.alphabet.zip(node.letters()) {
                Some((first, letters)) => {
                    letters.chars().map(|c| symbols::in_alphabet(first, c)).collect()
                }
                None => format!("<span class=\"{}\">{}</span>", font.command, node.html(true)),
            },
            Self::Accented(accent, node) => {
                format!("<span class=\"accent {accent}\">{}</span>", inside(node))
            }
            Self::Fraction(above, below) => format!(
                "<span class=\"fraction\"><span>{}</span><span>{}</span></span>",
                inside(above),
                inside(below)
            ),
            Self::Negated(c) => Medium::Html.text(&format!("{c}\u{338}")),
            Self::Scripts(base, below, above) => {
                let script = |tag, node: &Option<Box<Self>>| {
                    node.as_ref()
                        .map(|it| format!("<{tag}>{}</{tag}>", inside(it)))
                        .unwrap_or_default()
                };
                format!("{}{}{}", inside(base), script("sub", below), script("sup", above))
            }
        }
    }

    /// Its text, if that is only Latin letters.
    fn letters(&self) -> Option<String> {
        match self {
            Self::Symbol(c) if c.is_ascii_alphabetic() => Some(c.to_string()),
            Self::Group(nodes) => nodes.iter().map(Self::letters).collect(),
            _ => None,
        }
    }

    /// Whether it is a relation or a binary operator, which has space on both sides.
    fn is_infix(&self) -> bool {
        match self {
            Self::Symbol(c) => symbols::is_infix(*c),
            Self::Word(word) => !word.starts_with(char::is_alphabetic),
            Self::Negated(_) => true,
            Self::Scripts(base, ..) => base.is_infix(),
            _ => false,
        }
    }
}

/// The nodes side by side, with the spaces that TeX would put between them.
fn html(nodes: &[Node], is_styled: bool) -> String {
    let mut out = String::new();
    for (at, node) in nodes.iter().enumerate() {
        let (element, next) = (node.html(is_styled), nodes.get(at + 1));
        out += &match node {
            _ if next.is_none() => element,
            _ if node.is_infix() && at > 0 => format!("\u{a0}{element} "),
            Node::Symbol(',' | ';') => element + " ",
            Node::Word(_) if !matches!(next, Some(Node::Symbol('('))) => element + "\u{2009}",
            _ => element,
        };
    }
    out
}
