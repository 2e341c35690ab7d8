//! Comments as Markdown, and Markdown in a medium.

use itype_syntax::{Lines, Span, TokenKind, lex};
use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::medium::{Element, Medium};

/// LaTeX refuses lists that are nested more deeply.
const MOST_LISTS: usize = 3;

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
    let mut out = String::new();
    let mut open: Vec<Option<Element>> = Vec::new();
    let mut lists = 0;
    let mut addresses = Vec::new();
    for event in Parser::new(markdown) {
        match event {
            Event::Start(tag) => {
                lists += usize::from(matches!(tag, Tag::List(_)));
                let element =
                    element(&tag).filter(|_| lists <= MOST_LISTS || !matches!(tag, Tag::List(_)));
                out += element.map_or("", |element| medium.tags(element).0);
                open.push(element);
                if let Tag::Link { dest_url, .. } = tag {
                    addresses.push(dest_url);
                }
            }
            Event::End(tag) => {
                lists -= usize::from(matches!(tag, TagEnd::List(_)));
                if tag == TagEnd::Link {
                    out.extend(
                        addresses.pop().map(|address| medium.text(&format!(" ({address})"))),
                    );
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

fn element(tag: &Tag<'_>) -> Option<Element> {
    Some(match tag {
        Tag::Paragraph | Tag::HtmlBlock => Element::Paragraph,
        Tag::Heading { .. } => Element::Heading,
        Tag::CodeBlock(_) => Element::Listing,
        Tag::List(Some(_)) => Element::Numbers,
        Tag::List(None) => Element::Bullets,
        Tag::Item => Element::Item,
        Tag::Emphasis => Element::Emphasis,
        Tag::Strong => Element::Strong,
        _ => return None,
    })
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
        medium.wrap(Element::Code, &medium.text(source))
    } else {
        medium.math(source)
    }
}
