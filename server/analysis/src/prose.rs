//! Small pieces of English.

use std::fmt::Display;

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `` `a` ``, `` `a` and `b` ``, `` `a`, `b` and `c` ``, with `conjunction` for "and".
pub(crate) fn listed(words: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    let words: Vec<String> = words.into_iter().map(|word| format!("`{word}`")).collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => {
            format!("{} {conjunction} {last}", others.join(", "))
        }
        _ => words.concat(),
    }
}

/// `text` on one line, cut off with `…` after `width` characters.
pub fn abridged(text: &str, width: usize) -> String {
    let mut line = String::with_capacity(text.len().min(width));
    for word in text.split_whitespace() {
        line.push_str(if line.is_empty() { "" } else { " " });
        line.push_str(word);
        // No character takes more than four bytes.
        if line.len() > 4 * width {
            break;
        }
    }
    if let Some((cut, _)) = (line.len() > width).then(|| line.char_indices().nth(width)).flatten() {
        line.replace_range(cut.., "…");
    }
    line
}

/// A number with commas between its thousands.
pub fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::abridged;

    #[test]
    fn abridging_counts_characters_and_joins_lines() {
        assert_eq!(abridged(" α →\n  β ", 5), "α → β");
        assert_eq!(abridged("α → β → γ", 5), "α → β…");
        assert_eq!(abridged(&"𝛼 ".repeat(99), 2), "𝛼 …");
    }
}
