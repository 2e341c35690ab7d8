//! The text of a file, and the translation between byte offsets and the client's positions.

use itype_analysis::Edit;
use itype_syntax::Span;
use ropey::Rope;
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextEdit};

/// What the column of a position counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|known| known.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }
}

/// A text whose clones are cheap. Its lines end at LF, CRLF or CR, as the protocol's do.
#[derive(Clone)]
pub(crate) struct Text {
    rope: Rope,
    encoding: Encoding,
}

impl Text {
    pub(crate) fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding }
    }

    pub(crate) fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub(crate) fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let replaced = change.range.map_or(0..self.rope.len_chars(), |range| self.chars(range));
        self.rope.remove(replaced.clone());
        self.rope.insert(replaced.start, &change.text);
    }

    /// The byte offset of a position. One past the end of its line or of the text means that end,
    /// and one inside a character means the start of the character.
    pub(crate) fn offset(&self, position: Position) -> u32 {
        self.rope.char_to_byte(self.char_at(position)) as u32
    }

    /// The bytes of a range, whichever way round its ends are given.
    pub(crate) fn span(&self, range: Range) -> Span {
        let chars = self.chars(range);
        Span::new(self.rope.char_to_byte(chars.start), self.rope.char_to_byte(chars.end))
    }

    pub(crate) fn position(&self, offset: u32) -> Position {
        let char = self.rope.byte_to_char(self.rope.len_bytes().min(offset as usize));
        let line = self.rope.char_to_line(char);
        let column = self.units_before(char) - self.units_before(self.rope.line_to_char(line));
        Position::new(line as u32, column as u32)
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    pub(crate) fn edits(&self, edits: impl IntoIterator<Item = Edit>) -> Vec<TextEdit> {
        edits.into_iter().map(|edit| TextEdit::new(self.range(edit.span), edit.text)).collect()
    }

    fn chars(&self, range: Range) -> std::ops::Range<usize> {
        let (start, end) = (self.char_at(range.start), self.char_at(range.end));
        start.min(end)..start.max(end)
    }

    fn char_at(&self, position: Position) -> usize {
        let Some(line) = self.rope.get_line(position.line as usize) else {
            return self.rope.len_chars();
        };
        let backwards = line.chars_at(line.len_chars()).reversed();
        let ending = backwards.take_while(|char| matches!(char, '\r' | '\n')).count();
        let line = line.slice(..line.len_chars() - ending);
        let column = position.character as usize;
        self.rope.line_to_char(position.line as usize)
            + match self.encoding {
                Encoding::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
                Encoding::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
                Encoding::Utf32 => column.min(line.len_chars()),
            }
    }

    fn units_before(&self, char: usize) -> usize {
        match self.encoding {
            Encoding::Utf8 => self.rope.char_to_byte(char),
            Encoding::Utf16 => self.rope.char_to_utf16_cu(char),
            Encoding::Utf32 => char,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_the_units_of_the_encoding() {
        let source = "x\n𝛼→b";
        for (encoding, column) in [(Encoding::Utf8, 7), (Encoding::Utf16, 3), (Encoding::Utf32, 2)]
        {
            let text = Text::new(source, encoding);
            assert_eq!(text.position(9), Position::new(1, column));
            assert_eq!(text.offset(Position::new(1, column)), 9);
        }
    }

    #[test]
    fn only_lf_crlf_and_cr_end_a_line() {
        let text = Text::new("a\nb\r\nc\rd\u{b}\u{c}\u{85}\u{2028}\u{2029}e", Encoding::Utf16);
        assert_eq!(text.position(u32::MAX), Position::new(3, 7));
    }

    #[test]
    fn a_position_that_does_not_exist_means_the_nearest_before_it() {
        let text = Text::new("a𝛼\r\nb", Encoding::Utf16);
        let offset = |line, column| text.offset(Position::new(line, column));
        assert_eq!([offset(0, 2), offset(0, 99), offset(1, 99), offset(99, 0)], [1, 5, 8, 8]);
    }
}
