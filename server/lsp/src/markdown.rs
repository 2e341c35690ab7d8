//! Writes Markdown in which text from a file stays text: it cannot become HTML, a link or an image.

use pulldown_cmark::{Event, Parser, Tag};

/// What prose may not leave unescaped. Documentation may use the rest, for emphasis and lists.
const ACTIVE: &str = "\\`<[&|~";
const DECORATIVE: &str = "*_#>";

/// A sentence in which code stands in `backticks`.
pub(crate) fn prose(text: &str) -> String {
    inline(text, |char| ACTIVE.contains(char) || DECORATIVE.contains(char))
}

pub(crate) fn code_block(code: &str) -> String {
    let longest_run = code.split(|char| char != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}itype\n{code}\n{fence}")
}

/// The Markdown of a `---` comment, keeping its emphasis, lists and code.
pub(crate) fn documentation(text: &str) -> String {
    let escaped = |prose: &str| -> String {
        prose.lines().map(|line| inline(line, |char| ACTIVE.contains(char)) + "\n").collect()
    };
    let (mut markdown, mut done) = (String::new(), 0);
    let mut events = Parser::new(text).into_offset_iter();
    while let Some((event, block)) = events.next() {
        if let Event::Start(Tag::CodeBlock(_)) = event {
            let lines = events.by_ref().map_while(|(event, _)| match event {
                Event::Text(line) => Some(line.into_string()),
                _ => None,
            });
            // A fence at the margin is code whatever escaping has made of the lines before it.
            markdown += &escaped(text[done..block.start].trim_end_matches([' ', '\t']));
            markdown += &code_block(lines.collect::<String>().trim_end_matches('\n'));
            markdown += "\n";
            done = block.end
                + usize::from(
                    !text[..block.end].ends_with('\n') && text[block.end..].starts_with('\n'),
                );
        }
    }
    (markdown + &escaped(&text[done..])).trim_end().to_owned()
}

/// Keeps each pair of backticks with what is between them, and escapes the rest.
fn inline(text: &str, must_escape: impl Fn(char) -> bool) -> String {
    let mut markdown = String::new();
    let mut chars = text.chars();
    while let Some(char) = chars.next() {
        match (char == '`').then(|| chars.as_str().split_once('`')).flatten() {
            Some((code, rest)) if !code.is_empty() && !rest.starts_with('`') => {
                markdown.extend(["`", &code.replace(['\r', '\n'], " "), "`"]);
                chars = rest.chars();
            }
            _ => markdown.extend(must_escape(char).then_some('\\').into_iter().chain([char])),
        }
    }
    markdown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_keeps_only_its_code() {
        assert_eq!(prose(r"`\x. x` is *not* <b> ` [a]"), r"`\x. x` is \*not\* \<b\> \` \[a]");
    }

    #[test]
    fn code_cannot_close_its_block() {
        assert_eq!(code_block("a /* ``` */"), "````itype\na /* ``` */\n````");
    }

    #[test]
    fn documentation_keeps_every_kind_of_code_block() {
        let block = "```itype\n\\x. x : a & b\n```";
        for text in ["    \\x. x : a & b", "\t\\x. x : a & b", "~~~\n\\x. x : a & b\n~~~"] {
            let shown = documentation(&format!("So:\n\n{text}\n\n<b>"));
            assert_eq!(shown, format!("So:\n\n{block}\n\n\\<b>"));
        }
    }

    #[test]
    fn an_indented_line_that_is_no_code_is_escaped() {
        assert_eq!(documentation("a\n    <b>"), "a\n    \\<b>");
        assert_eq!(documentation("- a\n\n    <b>"), "- a\n\n    \\<b>");
    }

    #[test]
    fn documentation_keeps_emphasis_and_closes_its_blocks() {
        assert_eq!(documentation("*a* <i>\n```\n<b>"), "*a* \\<i>\n```itype\n<b>\n```");
    }
}
