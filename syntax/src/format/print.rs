//! Chooses the line breaks of a layout, in one pass: a group breaks if it would not fit its line.

use super::comments::Distance;
use super::layout::{Gap, Layout, Piece};
use super::{MAX_INDENT, STEP, WIDTH};

/// What a line may break after.
const SIGNS: [&str; 6] = ["in", ":", "=", ".", ",", "of"];

pub(super) fn print(layout: &Layout<'_>) -> String {
    let Layout { pieces, groups } = layout;
    let ruler = Ruler::new(pieces);
    let mut opening: Vec<usize> = (0..groups.len()).collect();
    opening.sort_by_key(|&group| groups[group].first);
    let mut opening = opening.into_iter().peekable();
    let mut indents = vec![0; groups.len()];
    let mut is_broken = vec![false; groups.len()];
    let (mut page, mut is_lone_sign) = (Page::default(), false);
    for (at, piece) in pieces.iter().enumerate() {
        let is_forced = !piece.comments.above.is_empty();
        let is_after_lone_sign = std::mem::take(&mut is_lone_sign);
        let indent = match piece.gap {
            Gap::Line(indent) => Some(indent),
            Gap::Break(_) if is_after_lone_sign => None,
            Gap::Break(group) => (is_forced || is_broken[group]).then_some(indents[group]),
            Gap::Fill(group, last) => (is_forced
                || page.column + 1 + ruler.width(at, last) > WIDTH)
                .then_some(indents[group]),
            Gap::Tight | Gap::Space | Gap::Padding(_) if !is_forced => None,
            // A comment has broken the line before a sign such as `in`, so the break after it moves there.
            Gap::Tight | Gap::Space | Gap::Padding(_) => Some(match pieces.get(at + 1) {
                Some(Piece { gap: Gap::Break(group), comments, .. })
                    if comments.above.is_empty() && SIGNS.contains(&&*piece.text) =>
                {
                    is_lone_sign = true;
                    indents[*group]
                }
                _ => piece.margin + STEP,
            }),
        };
        match indent {
            Some(indent) => page.start_line(piece, indent),
            None if let Gap::Padding(spaces) = piece.gap => page.write(&" ".repeat(spaces)),
            None if has_space(piece) => page.write(" "),
            None => {}
        }
        for comment in &piece.comments.beside {
            page.write(comment);
            page.write(" ");
        }
        while let Some(number) = opening.next_if(|&group| groups[group].first == at) {
            let group = &groups[number];
            indents[number] = (page.column + group.indent).min(MAX_INDENT + STEP);
            is_broken[number] = page.column + ruler.width(at, group.last) > WIDTH;
        }
        page.write(&piece.text);
    }
    page.text
}

/// The width of the last line of `text`.
fn columns(text: &str) -> usize {
    text.chars().rev().take_while(|c| !matches!(c, '\r' | '\n')).count()
}

fn has_space(piece: &Piece<'_>) -> bool {
    piece.gap != Gap::Tight || !piece.comments.beside.is_empty()
}

/// Measures any run of pieces in constant time.
struct Ruler {
    /// Where each piece would start and end if the file were one line.
    columns: Vec<(usize, usize)>,
    /// For each piece, the last that must share its line.
    run_ends: Vec<usize>,
}

impl Ruler {
    fn new(pieces: &[Piece<'_>]) -> Self {
        let mut end = 0;
        let place = |piece: &Piece<'_>| {
            // A comment that ends a line makes every group around it too wide.
            let gap = if piece.comments.above.is_empty() { has_space(piece).into() } else { WIDTH };
            let beside = piece.comments.beside.iter().map(|comment| columns(comment) + 1);
            let start = end + gap + beside.sum::<usize>();
            end = start + columns(&piece.text);
            (start, end)
        };
        let mut run_ends: Vec<usize> = (0..pieces.len()).collect();
        for (at, piece) in pieces.iter().enumerate().skip(1).rev() {
            if matches!(piece.gap, Gap::Tight | Gap::Space | Gap::Padding(_))
                && piece.comments.above.is_empty()
            {
                run_ends[at - 1] = run_ends[at];
            }
        }
        Self { columns: pieces.iter().map(place).collect(), run_ends }
    }

    /// The width from piece `first` to piece `last`, and on to the next chance to break.
    fn width(&self, first: usize, last: usize) -> usize {
        self.columns[self.run_ends[last]].1 - self.columns[first].0
    }
}

#[derive(Default)]
struct Page {
    text: String,
    column: usize,
}

impl Page {
    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        let before = if text.contains(['\r', '\n']) { 0 } else { self.column };
        self.column = before + columns(text);
    }

    /// Writes the comments above `piece`, and begins its line.
    fn start_line(&mut self, piece: &Piece<'_>, indent: usize) {
        let keeps_blanks = matches!(piece.gap, Gap::Line(_));
        let is_blank = |distance| keeps_blanks && distance == Distance::Paragraph;
        for &(distance, comment, column) in &piece.comments.above {
            if distance == Distance::SameLine && !self.text.is_empty() {
                self.write(" ");
            } else {
                // The later lines of a comment are part of its text, so its first stays in line with them.
                let is_long = comment.contains(['\r', '\n']);
                self.new_line(
                    is_blank(distance),
                    if is_long { column } else { indent.max(piece.margin) },
                );
            }
            self.write(comment);
        }
        self.new_line(is_blank(piece.comments.distance) && !piece.text.is_empty(), indent);
    }

    fn new_line(&mut self, after_blank: bool, indent: usize) {
        if !self.text.is_empty() {
            self.text.push_str(if after_blank { "\n\n" } else { "\n" });
        }
        self.text.extend(std::iter::repeat_n(' ', indent));
        self.column = indent;
    }
}
