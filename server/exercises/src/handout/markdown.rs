//! Comments as Markdown, and Markdown in a medium.

use itype_syntax::{Lines, Span, TokenKind, lex};
use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::medium::{Element, Medium};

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

/// Raw HTML stays text, and an image is its description, so a handout loads and runs nothing.
pub(super) fn render(markdown: &str, medium: Medium) -> String {
    render_with(markdown, Element::Heading, medium)
}

/// The text of a `# heading` as the title.
pub(super) fn render_title(title: &str, medium: Medium) -> String {
    render_with(&format!("# {title}"), Element::Title, medium)
}

fn render_with(markdown: &str, heading: Element, medium: Medium) -> String {
    let mut out = String::new();
    let mut open: Vec<Option<Element>> = Vec::new();
    let mut lists: Vec<Option<Numbering>> = Vec::new();
    let mut addresses = Vec::new();
    for (event, place) in Parser::new(markdown).into_offset_iter() {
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
            _ => out += "\n",
        }
    }
    out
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
