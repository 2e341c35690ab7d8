//! The text of a file, and the translation between byte offsets and the client's positions.

use std::sync::{Arc, OnceLock};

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

    fn units(self, char: char) -> usize {
        match self {
            Self::Utf8 => char.len_utf8(),
            Self::Utf16 => char.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

/// A text whose clones are cheap. Its lines end at LF, CRLF or CR, as the protocol's do.
#[derive(Clone)]
pub(crate) struct Text {
    rope: Rope,
    encoding: Encoding,
    index: Arc<OnceLock<PositionIndex>>,
}

/// Gives positions by binary search. One edit needs thousands, and each would take six walks down the rope.
struct PositionIndex {
    line_starts: Vec<u32>,
    /// The bytes of each character outside ASCII, and the units from the start of the text to its end.
    wide: Vec<(Span, u32)>,
}

impl PositionIndex {
    fn new(text: &str, encoding: Encoding) -> Self {
        let (mut line_starts, mut wide, mut units) = (vec![0], Vec::new(), 0);
        for (start, char) in text.char_indices() {
            let span = Span::new(start, start + char.len_utf8());
            units += encoding.units(char) as u32;
            if !char.is_ascii() {
                wide.push((span, units));
            } else if char == '\n' || (char == '\r' && !text[start + 1..].starts_with('\n')) {
                line_starts.push(span.end);
            }
        }
        Self { line_starts, wide }
    }

    fn position(&self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let column = self.units_before(offset) - self.units_before(self.line_starts[line]);
        Position::new(line as u32, column)
    }

    /// An offset inside a character means the start of the character.
    fn units_before(&self, offset: u32) -> u32 {
        let (before, after) =
            self.wide.split_at(self.wide.partition_point(|(span, _)| span.end <= offset));
        let offset = after.first().map_or(offset, |(span, _)| offset.min(span.start));
        before.last().map_or(offset, |(span, units)| units + offset - span.end)
    }
}

impl Text {
    pub(crate) fn new(text: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(text), encoding, index: Arc::default() }
    }

    pub(crate) fn contents(&self) -> String {
        String::from(&self.rope)
    }

    pub(crate) fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let replaced = change.range.map_or(0..self.rope.len_chars(), |range| self.chars(range));
        self.rope.remove(replaced.clone());
        self.rope.insert(replaced.start, &change.text);
        self.index = Arc::default();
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
        let index = self.index.get_or_init(|| PositionIndex::new(&self.contents(), self.encoding));
        index.position(offset.min(self.rope.len_bytes() as u32))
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
    fn every_offset_comes_back_from_its_position_after_an_edit() {
        let source = "λa\r𝛼→b\n\n→x∧";
        for encoding in [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32] {
            let mut text = Text::new("old\n", encoding);
            assert_eq!(text.position(4), Position::new(1, 0));
            let change = TextDocumentContentChangeEvent {
                range: None,
                range_length: None,
                text: source.into(),
            };
            text.apply(&change);
            for offset in 0..=source.len() {
                let start = (0..=offset).rfind(|&at| source.is_char_boundary(at)).unwrap();
                assert_eq!(text.offset(text.position(offset as u32)), start as u32);
            }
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
