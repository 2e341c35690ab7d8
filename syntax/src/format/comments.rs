//! The comments between two tokens, and the line breaks that they bring.

use crate::{File, Span};

/// What separates a comment or a token from the text before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Distance {
    #[default]
    SameLine,
    NextLine,
    Paragraph,
}

impl Distance {
    fn across(space: &str) -> Self {
        match space.matches(['\r', '\n']).count() - space.matches("\r\n").count() {
            0 => Self::SameLine,
            1 => Self::NextLine,
            _ => Self::Paragraph,
        }
    }
}

/// The comments before a token.
#[derive(Default)]
pub(super) struct Comments<'a> {
    /// Those up to the last that ends a line. They keep their line breaks. Each comes with the blanks
    /// that indent it, in columns.
    pub above: Vec<(Distance, &'a str, usize)>,
    /// What follows them in the source.
    pub distance: Distance,
    /// The rest, which move with the token.
    pub beside: Vec<&'a str>,
}

impl<'a> Comments<'a> {
    pub(super) fn within(text: &'a str, file: &File, gap: Span) -> Self {
        let mut above = Vec::new();
        let mut done = gap.start;
        for &comment in file.comments_in(gap) {
            let space = &text[Span { start: done, end: comment.start }];
            let margin =
                space.chars().rev().take_while(|blank| matches!(blank, ' ' | '\t')).count();
            above.push((Distance::across(space), &text[comment], margin));
            done = comment.end;
        }
        let last = Distance::across(&text[Span { start: done, end: gap.end }]);
        if last != Distance::SameLine || gap.end as usize == text.len() {
            return Self { above, distance: last, beside: Vec::new() };
        }
        let last_line = above.iter().rposition(|(distance, ..)| *distance != Distance::SameLine);
        let beside = above.split_off(last_line.unwrap_or(0));
        let distance = beside.first().map_or(last, |(distance, ..)| *distance);
        Self {
            above,
            distance,
            beside: beside.into_iter().map(|(_, comment, _)| comment).collect(),
        }
    }
}
