//! Places in a text.

use std::ops::{Index, Range};

/// A range of bytes. The end is exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The empty span before the byte at `offset`.
    pub fn at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    /// The span as a range to slice with.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether a cursor at `offset` is in the span or at one of its ends.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    /// Whether all of `inner` lies in this span.
    pub fn covers(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    /// Where the span lies once the text at offset `from` has moved to offset `to`.
    pub fn moved(self, from: u32, to: u32) -> Self {
        let shift = |offset: u32| offset.wrapping_sub(from).wrapping_add(to);
        Self { start: shift(self.start), end: shift(self.end) }
    }
}

impl Index<Span> for str {
    type Output = Self;

    fn index(&self, span: Span) -> &Self {
        &self[span.range()]
    }
}

impl Index<Span> for String {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        &self.as_str()[span]
    }
}

/// The lines of a text. A line ends at LF, CRLF or a lone CR.
#[derive(Debug)]
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<u32>,
    /// The characters before each block, so that a column of a very long line is found at once.
    characters: Vec<usize>,
}

const BLOCK: usize = 128;

fn characters_in(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

impl<'a> Lines<'a> {
    /// Finds the lines of `text`.
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let is_lone_return = |&at: &usize| bytes.get(at + 1) != Some(&b'\n');
        // Searching for one character is many times quicker than testing each.
        let mut ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        ends.extend(text.match_indices('\r').map(|(at, _)| at).filter(is_lone_return));
        ends.sort();
        let later = ends.into_iter().map(|at| at as u32 + 1);
        let totals = bytes.chunks(BLOCK).scan(0, |total, block| {
            *total += characters_in(block);
            Some(*total)
        });
        let (starts, characters) = ([0].into_iter().chain(later), [0].into_iter().chain(totals));
        Self { text, starts: starts.collect(), characters: characters.collect() }
    }

    /// The line that holds `offset`, counted from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The column of `offset` in characters, counted from 1.
    pub fn column(&self, offset: u32) -> usize {
        let before = |offset: usize| {
            self.characters[offset / BLOCK]
                + characters_in(&self.text.as_bytes()[offset / BLOCK * BLOCK..offset])
        };
        before(offset as usize) - before(self.starts[self.line(offset) - 1] as usize) + 1
    }

    /// The line numbered `line` from 1, without its line ending.
    pub fn span(&self, line: usize) -> Option<Span> {
        let start = *self.starts.get(line.checked_sub(1)?)? as usize;
        let end = self.starts.get(line).map_or(self.text.len(), |&end| end as usize);
        Some(Span::new(start, start + self.text[start..end].trim_end_matches(['\r', '\n']).len()))
    }

    /// The line ending to write into `text`: the first one that it uses.
    pub fn ending_of(text: &str) -> &'static str {
        match text.find(['\r', '\n']).map(|at| &text[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }
}
