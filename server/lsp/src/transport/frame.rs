//! Splits the input into messages, and finds the next one after a broken one.

use std::io::{self, BufRead, Read};

/// Room for a file of the largest size, with every character escaped in JSON.
pub(super) const MESSAGE_LIMIT: u64 = 128 << 20;
/// How much of a line is kept. A header is far shorter, so the rest can only be debris.
const LINE_LIMIT: usize = 1024;
const LENGTH_HEADER: &str = "content-length:";

/// What stood between two boundaries of messages.
#[derive(Debug, PartialEq)]
pub(super) enum Frame {
    Body(Vec<u8>),
    /// A body of so many bytes, which was skipped.
    TooLarge(u64),
    /// Headers that gave no length.
    NoLength,
}

/// The next frame. The end of the input is an error like any other: nothing more can be read.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Frame> {
    let Some(length) = read_headers(input)? else { return Ok(Frame::NoLength) };
    let mut input = input.take(length);
    let frame = if length > MESSAGE_LIMIT {
        io::copy(&mut input, &mut io::sink())?;
        Frame::TooLarge(length)
    } else {
        let mut body = Vec::new();
        input.read_to_end(&mut body)?;
        Frame::Body(body)
    };
    if input.limit() == 0 { Ok(frame) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}

fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let (mut length, mut started) = (None, false);
    loop {
        let line = end_of_line(input)?.to_ascii_lowercase();
        let blank = line.trim().is_empty();
        if blank && started {
            return Ok(length);
        }
        started |= !blank;
        // After a wrong length, the rest of that body stands in front of the next header.
        if let Some((_, value)) = line.rsplit_once(LENGTH_HEADER) {
            length = value.trim().parse().ok();
        }
    }
}

/// Reads a line, and gives at least its last `LINE_LIMIT` bytes.
fn end_of_line(input: &mut impl BufRead) -> io::Result<String> {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        line.drain(..line.len().saturating_sub(LINE_LIMIT));
        if input.take(LINE_LIMIT as u64).read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    Ok(String::from_utf8_lossy(&line).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(input: &str) -> Vec<Frame> {
        let mut input = input.as_bytes();
        std::iter::from_fn(|| read(&mut input).ok()).collect()
    }

    fn body(text: &str) -> Frame {
        Frame::Body(text.into())
    }

    #[test]
    fn reads_headers_in_any_case_and_order() {
        let input = "Content-Length: 2\r\n\r\n{}\ncontent-type: x\ncontent-length:1\n\n7";
        assert_eq!(frames(input), [body("{}"), body("7")]);
    }

    #[test]
    fn finds_the_message_after_debris() {
        let debris = "x".repeat(5 * LINE_LIMIT - 7);
        let input = format!("Content-Length: no\r\n\r\n{debris}Content-Length: 2\r\n\r\n{{}}");
        assert_eq!(frames(&input), [Frame::NoLength, body("{}")]);
    }

    #[test]
    fn a_body_cut_short_is_the_end() {
        assert_eq!(frames("Content-Length: 99\r\n\r\n{}"), []);
    }
}
