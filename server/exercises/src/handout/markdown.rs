//! Comments as Markdown, and Markdown in a medium.

use std::cell::RefCell;

use itype_syntax::{Lines, Span, TokenKind, lex};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::formula;
use super::medium::{Element, Medium};
use super::table::Table;

/// LaTeX refuses lists that are nested more deeply.
const MAX_LISTS: usize = 3;

/// The text of the comments, joined wherever they stand on neighbouring lines.
pub(super) fn stretches(text: &str, comments: &[Span]) -> Vec<String> {
    let are_neighbours = |above: &Span, below: &Span| {
        let between = &text[Span { start: above.end, end: below.start }];
        Lines::new(between).line(between.len() as u32) <= 2
    };
    let joined = |run: &[Span]| {
        run.iter().map(|&comment| content(&text[comment])).collect::<Vec<_>>().join("\n")
    };
    comments.chunk_by(are_neighbours).map(joined).collect()
}

fn content(comment: &str) -> String {
    match comment.strip_prefix("/*").and_then(|rest| rest.strip_suffix("*/")) {
        Some(block) => block.lines().map(str::trim).collect::<Vec<_>>().join("\n"),
        None => {
            let line = comment.trim_start_matches('-');
            line.strip_prefix(' ').unwrap_or(line).to_owned()
        }
    }
}

/// Takes the `# heading` that the prose starts with, if it does.
pub(super) fn take_title(prose: &mut [String]) -> Option<String> {
    let first = prose.first_mut()?;
    let title = first.lines().next()?.strip_prefix("# ")?.to_owned();
    first.drain(..title.len() + 2);
    Some(title)
}

/// `markdown` after a `label` of plain text, which is emphasised.
pub(super) fn labelled(label: &str, markdown: &str) -> String {
    let escape = |c: char| if c.is_ascii_punctuation() { format!("\\{c}") } else { c.to_string() };
    let label: String = label.chars().map(escape).collect();
    if label.is_empty() { markdown.to_owned() } else { format!("*{label}* {markdown}") }
}

/// Sets Markdown in a medium. Raw HTML stays text, and an image is its description, so a handout
/// loads and runs nothing.
pub(super) struct Markdown {
    medium: Medium,
    /// Why formulas are shown as they were typed.
    pub warnings: RefCell<Vec<String>>,
}

impl Markdown {
    pub(super) fn new(medium: Medium) -> Self {
        Self { medium, warnings: RefCell::default() }
    }

    pub(super) fn render(&self, markdown: &str) -> String {
        self.render_with(markdown, Element::Heading)
    }

    /// The text of a `# heading` as the title.
    pub(super) fn render_title(&self, title: &str) -> String {
        self.render_with(&format!("# {title}"), Element::Title)
    }

    /// A formula, which is `typed` with its dollars.
    fn formula(&self, source: &str, typed: &str) -> String {
        formula::render(source, self.medium).unwrap_or_else(|why| {
            self.warnings.borrow_mut().push(format!("{typed} is shown as it is typed: {why}"));
            self.medium.code(typed)
        })
    }

    fn render_with(&self, markdown: &str, heading: Element) -> String {
        let medium = self.medium;
        let mut out = String::new();
        let mut open: Vec<Option<Element>> = Vec::new();
        let mut lists: Vec<Option<Numbering>> = Vec::new();
        let mut addresses = Vec::new();
        let (mut table, mut cell_start) = (None, 0);
        let options = Options::ENABLE_MATH | Options::ENABLE_TABLES;
        for (event, place) in Parser::new_ext(markdown, options).into_offset_iter() {
            match event {
                Event::Start(tag) => {
                    let element = match tag {
                        Tag::Paragraph | Tag::HtmlBlock => Some(Element::Paragraph),
                        Tag::Heading { .. } => Some(heading),
                        Tag::CodeBlock(_) => Some(Element::Listing),
                        Tag::List(first) => {
                            lists.push(first.map(|next| Numbering { next, last_written: None }));
                            (lists.len() <= MAX_LISTS)
                                .then(|| first.map_or(Element::Bullets, Element::Numbers))
                        }
                        Tag::Item => Some(match lists.last_mut() {
                            Some(Some(numbering)) => numbering.item(&markdown[place]),
                            _ => Element::Item,
                        }),
                        Tag::Table(alignments) => {
                            table = Some(Table::new(alignments));
                            None
                        }
                        Tag::TableCell => {
                            cell_start = out.len();
                            None
                        }
                        Tag::Emphasis => Some(Element::Emphasis),
                        Tag::Strong => Some(Element::Strong),
                        Tag::Link { dest_url, .. } => {
                            addresses.push(dest_url);
                            None
                        }
                        _ => None,
                    };
                    out.extend(element.map(|element| medium.tags(element).0));
                    open.push(element);
                }
                Event::End(tag) => {
                    match tag {
                        TagEnd::List(_) => drop(lists.pop()),
                        TagEnd::TableCell => {
                            if let Some(table) = &mut table {
                                table.push(out.split_off(cell_start), &markdown[place]);
                            }
                        }
                        TagEnd::Table => out.extend(table.take().map(|table| table.render(medium))),
                        TagEnd::Link => out.extend(
                            addresses.pop().map(|address| format!(" ({})", medium.code(&address))),
                        ),
                        _ => {}
                    }
                    out += open.pop().flatten().map_or("", |element| medium.tags(element).1);
                }
                Event::Text(block) if open.last() == Some(&Some(Element::Listing)) => {
                    out.extend(
                        block
                            .lines()
                            .map(|line| medium.wrap(Element::Declaration, &code(line, medium))),
                    );
                }
                Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                    out += &medium.text(&text)
                }
                Event::Code(source) => out += &code(&source, medium),
                // The second dollar of `$5-$6` starts a price, and ends no formula.
                Event::InlineMath(_)
                    if markdown[place.end..].starts_with(|c: char| c.is_ascii_digit()) =>
                {
                    out += &medium.text(&markdown[place])
                }
                Event::InlineMath(source) => out += &self.formula(&source, &markdown[place]),
                Event::DisplayMath(source) => {
                    let formula = self.formula(&source, &markdown[place]);
                    // TeX can't end a paragraph inside a cell, a heading or emphasis.
                    let is_inline = |it: &Element| {
                        *it == heading || matches!(it, Element::Emphasis | Element::Strong)
                    };
                    let stays_in_line = table.is_some() || open.iter().flatten().any(is_inline);
                    out += &if stays_in_line {
                        formula
                    } else {
                        medium.wrap(Element::Display, &formula)
                    };
                }
                _ => out += "\n",
            }
        }
        out
    }
}

/// The count in a numbered list. Markdown heeds only the first number, but prose may cite the
/// others, so each item keeps its own. Only `1.`, `1.`, `1.` counts on by itself.
struct Numbering {
    next: u64,
    last_written: Option<u64>,
}

impl Numbering {
    fn item(&mut self, source: &str) -> Element {
        let written =
            source.trim_start().split(['.', ')']).next().and_then(|digits| digits.parse().ok());
        let number = written.filter(|_| written != self.last_written).unwrap_or(self.next);
        let is_next = number == self.next;
        *self = Self { next: number + 1, last_written: written };
        Element::Numbered(number, is_next)
    }
}

/// Types and terms are set as mathematics, and any other code as it is typed.
fn code(source: &str, medium: Medium) -> String {
    let lexed = lex(source);
    let is_foreign = |kind: TokenKind| {
        kind.is_item_keyword()
            || matches!(kind, TokenKind::Invalid | TokenKind::Attribute | TokenKind::Text)
    };
    if lexed.tokens.is_empty()
        || !lexed.comments.is_empty()
        || lexed.tokens.iter().any(|token| is_foreign(token.kind))
    {
        medium.code(source)
    } else {
        medium.math(source)
    }
}
