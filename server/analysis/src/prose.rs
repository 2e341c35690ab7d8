//! Small pieces of English.

use std::fmt::Display;

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `1 point`, `2.5 points`.
pub fn points(points: f64) -> String {
    format!("{points} point{}", if points == 1.0 { "" } else { "s" })
}

/// A sum of points without the noise of binary fractions: 0.1 + 0.2 is 0.3.
pub fn rounded(points: f64) -> f64 {
    // Adding zero turns the negative zero of an empty sum into a plain one.
    (points * 1e6).round() / 1e6 + 0.0
}

/// `text` with its first letter in upper case.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A message or a note as a sentence. Some are sentences already, and others are clauses.
pub fn sentence(text: &str) -> String {
    capitalised(text) + if text.ends_with(['.', ':', '?', '!', '…']) { "" } else { "." }
}

/// `` `a` ``, `` `a` and `b` ``, `` `a`, `b` and `c` ``, with `conjunction` for "and".
pub(crate) fn listed(words: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    joined(words.into_iter().map(|word| format!("`{word}`")), conjunction)
}

/// [`listed`] without the backticks: `a, b and c`.
pub(crate) fn joined(words: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let words: Vec<String> = words.into_iter().collect();
    match words.split_last() {
        Some((last, others)) if !others.is_empty() => {
            format!("{} {conjunction} {last}", others.join(", "))
        }
        _ => words.concat(),
    }
}

/// `text` on one line, cut off with `…` after `width` characters.
pub fn abridged(text: &str, width: usize) -> String {
    // A cut needs a word after it, and one of the next two bytes is in a word if the line is plain.
    let start = &text.as_bytes()[..text.len().min(width.saturating_add(2))];
    let start = if text.len() > width.saturating_add(1) {
        start.strip_suffix(b" ").unwrap_or(start)
    } else {
        start
    };
    if is_plain_line(start) {
        return if text.len() > width { [&text[..width], "…"].concat() } else { text.to_owned() };
    }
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

/// Whether the bytes are words in ASCII with single spaces between them.
fn is_plain_line(bytes: &[u8]) -> bool {
    // A fold does not stop early, so the compiler can test many bytes at once.
    let is_plain = |plain, (&this, &next): (&u8, &u8)| {
        plain & matches!(this, b' '..=b'~') & ((this != b' ') | (next != b' '))
    };
    bytes.first().zip(bytes.last()).is_some_and(|(first, last)| {
        first.is_ascii_graphic()
            && last.is_ascii_graphic()
            && bytes.iter().zip(&bytes[1..]).fold(true, is_plain)
    })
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
        assert_eq!(
            ["a -> b", "a -> bc", "a -> b ", "a  -> b"].map(|it| abridged(it, 6)),
            ["a -> b", "a -> b…", "a -> b", "a -> b"]
        );
        assert_eq!(abridged(&"𝛼 ".repeat(99), 2), "𝛼 …");
    }
}
