//! Bytes to text and back: the one place that knows how people save files.
//!
//! It does without `encoding_rs`, whose tables for other encodings would add 130 KB to the playground.

/// A file's text, and how to write it again as it was saved.
#[derive(Clone, Debug)]
pub struct Decoded {
    /// The text, without a byte-order mark. A byte that is not UTF-8 is U+FFFD here.
    pub text: String,
    encoding: Encoding,
    has_mark: bool,
}

#[derive(Clone, Debug)]
enum Encoding {
    /// With the file's bytes, if its text has a U+FFFD. A legacy code page is never guessed: in
    /// comments its letters don't matter, and elsewhere they are an error.
    Utf8(Vec<u8>),
    Utf16(ByteOrder),
}

#[derive(Clone, Copy, Debug)]
enum ByteOrder {
    LittleEndian,
    BigEndian,
}

const REPLACEMENT: char = char::REPLACEMENT_CHARACTER;

impl Decoded {
    /// Reads UTF-8 or UTF-16, with a byte-order mark or without.
    pub fn new(bytes: &[u8]) -> Self {
        let (utf16, body) = match bytes {
            [0xef, 0xbb, 0xbf, body @ ..] => (None, body),
            [0xff, 0xfe, body @ ..] => (Some(ByteOrder::LittleEndian), body),
            [0xfe, 0xff, body @ ..] => (Some(ByteOrder::BigEndian), body),
            _ => (unmarked_utf16(bytes), bytes),
        };
        let has_mark = body.len() < bytes.len();
        match utf16 {
            Some(order) => {
                Self { text: decode_utf16(order, body), encoding: Encoding::Utf16(order), has_mark }
            }
            None => {
                // The strict check is much the quicker.
                let text = str::from_utf8(body)
                    .map_or_else(|_| String::from_utf8_lossy(body).into_owned(), str::to_owned);
                let original = if text.contains(REPLACEMENT) { body.to_vec() } else { Vec::new() };
                Self { text, encoding: Encoding::Utf8(original), has_mark }
            }
        }
    }

    /// `edited`, a later state of the text with all its comments kept, in the file's encoding.
    pub fn encode(&self, edited: &str) -> Vec<u8> {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        match &self.encoding {
            Encoding::Utf16(order) => {
                let bytes = match order {
                    ByteOrder::LittleEndian => u16::to_le_bytes,
                    ByteOrder::BigEndian => u16::to_be_bytes,
                };
                mark.encode_utf16().chain(edited.encode_utf16()).flat_map(bytes).collect()
            }
            Encoding::Utf8(original) => {
                let mut bytes = mark.as_bytes().to_vec();
                let mut originals = replaced(original);
                for piece in edited.split_inclusive(REPLACEMENT) {
                    match piece.strip_suffix(REPLACEMENT).zip(originals.next()) {
                        Some((before, original)) => {
                            bytes.extend(before.bytes().chain(original.iter().copied()))
                        }
                        None => bytes.extend(piece.bytes()),
                    }
                }
                bytes
            }
        }
    }
}

/// Half a surrogate pair, or an odd byte at the end, is U+FFFD.
fn decode_utf16(order: ByteOrder, bytes: &[u8]) -> String {
    let unit = match order {
        ByteOrder::LittleEndian => u16::from_le_bytes,
        ByteOrder::BigEndian => u16::from_be_bytes,
    };
    let (pairs, odd) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    characters.map(|it| it.unwrap_or(REPLACEMENT)).chain(odd.iter().map(|_| REPLACEMENT)).collect()
}

/// The bytes behind each U+FFFD that decoding `bytes` as UTF-8 gives.
fn replaced(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.utf8_chunks().flat_map(|chunk| {
        let invalid = Some(chunk.invalid()).filter(|invalid| !invalid.is_empty());
        chunk.valid().matches(REPLACEMENT).map(str::as_bytes).chain(invalid)
    })
}

/// Keywords are ASCII, so in UTF-16 many bytes are zero, and nearly all on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<ByteOrder> {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| start.chunks_exact(2).filter(|unit| unit[side] == 0).count();
    let mostly = |side: usize| {
        bytes.len().is_multiple_of(2)
            && zeros(side) > start.len() / 8
            && zeros(1 - side) * 8 <= zeros(side)
    };
    [(1, ByteOrder::LittleEndian), (0, ByteOrder::BigEndian)]
        .into_iter()
        .find(|(side, _)| mostly(*side))
        .map(|(_, order)| order)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_the_same_and_is_written_back_unchanged() {
        let text = "goal 𝛼 → 𝛼\r\n";
        let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<_>>()
        };
        for mark in ["", "\u{feff}"] {
            for bytes in [
                format!("{mark}{text}").into_bytes(),
                wide(mark, u16::to_le_bytes),
                wide(mark, u16::to_be_bytes),
            ] {
                let decoded = Decoded::new(&bytes);
                assert_eq!(decoded.text, text);
                assert_eq!(decoded.encode(text), bytes);
            }
        }
    }

    #[test]
    fn damaged_utf16_keeps_the_rest_of_its_text() {
        assert_eq!(Decoded::new(b"\xff\xfea\0\x35\xd8b\0c").text, "a\u{fffd}b\u{fffd}");
    }

    #[test]
    fn a_legacy_code_page_survives_an_edit() {
        let decoded = Decoded::new(b"-- caf\xe9 \xef\xbf\xbd \xe4\xe0\ngoal  a");
        assert_eq!(
            decoded.encode(&decoded.text.replace("  ", " ")),
            b"-- caf\xe9 \xef\xbf\xbd \xe4\xe0\ngoal a"
        );
    }
}
