//! Writes Markdown in which text from a file stays text: it cannot become HTML, a link or an image.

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
    let lines: Vec<&str> = text.lines().collect();
    let parts = lines.split(|line| line.trim_start().starts_with("```")).enumerate();
    let parts = parts.map(|(number, lines)| match number % 2 {
        0 => lines.iter().map(|line| inline(line, |char| ACTIVE.contains(char)) + "\n").collect(),
        _ => code_block(&lines.join("\n")) + "\n",
    });
    parts.collect::<String>().trim_end().to_owned()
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
    fn documentation_keeps_emphasis_and_closes_its_blocks() {
        assert_eq!(documentation("*a* <i>\n```\n<b>"), "*a* \\<i>\n```itype\n<b>\n```");
    }
}
