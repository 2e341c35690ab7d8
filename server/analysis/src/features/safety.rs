//! What no edit may lose: comments, and the verdicts of the items that it is not about.

use std::collections::BTreeMap;

use itype_syntax::{Lines, Span, lex};

use super::cursor::HOVER_STEPS;
use crate::{Control, Document, Edit, Outcome, Status};

impl Document {
    /// `edits`, with each comment that they would delete put back after the text that replaces it.
    pub(super) fn keeping_comments(&self, mut edits: Vec<Edit>) -> Vec<Edit> {
        let (text, tree) = (self.text(), &self.sources()[0].tree);
        if edits.iter().all(|edit| tree.comments_in(edit.span).is_empty()) {
            return edits;
        }
        let comments_of = |edit: &Edit| {
            Vec::from_iter(lex(&edit.text).comments.iter().map(|&it| edit.text[it].to_owned()))
        };
        let mut kept: Vec<String> = edits.iter().flat_map(comments_of).collect();
        for edit in &mut edits {
            let before = &text[..edit.span.start as usize];
            let line = &before[before.rfind(['\r', '\n']).map_or(0, |end| end + 1)..];
            let margin = &line[..line.len() - line.trim_start().len()];
            let new_line = format!("{}{margin}  ", Lines::ending_of(text));
            let mut ends_line = false;
            for comment in tree.comments_in(edit.span).iter().map(|&comment| &text[comment]) {
                if let Some(at) = kept.iter().position(|it| it == comment) {
                    kept.swap_remove(at);
                    continue;
                }
                edit.text.extend([if ends_line { &new_line } else { " " }, comment]);
                ends_line = comment.starts_with("--");
            }
            let rest = text[edit.span.end as usize..].chars().next();
            if ends_line && rest.is_some_and(|next| !matches!(next, '\r' | '\n')) {
                edit.text += &new_line;
            }
        }
        edits
    }

    /// Whether every question outside `item` keeps its verdict after `edits`.
    pub(super) fn keeps_other_verdicts(
        &self,
        item: usize,
        edits: &[Edit],
        control: &Control,
    ) -> bool {
        let after = self.after(&BTreeMap::from([(self.sources()[0].path.clone(), edits.to_vec())]));
        self.agrees_with(&after, Some(self.items()[item].span), control)
    }

    /// Whether the questions of `after` have the verdicts that they have here, but for any in `except`.
    /// One that takes more than a few milliseconds is not compared.
    pub(super) fn agrees_with(
        &self,
        after: &Self,
        except: Option<Span>,
        control: &Control,
    ) -> bool {
        after.run(
            &self.known_outcomes(),
            &Control { step_cap: Some(HOVER_STEPS), ..control.clone() },
        );
        self.questions().zip(after.questions()).all(|(old, new)| {
            Some(old.item.span) == except
                || old.outcome.zip(new.outcome).is_none_or(|(old, new)| agree(old, new))
        })
    }
}

/// An error may be mended, and a search may give up, but no verdict may turn into another.
fn agree(old: &Outcome, new: &Outcome) -> bool {
    let number = |outcome: &Outcome| {
        outcome.answer.clone().filter(|answer| answer.bytes().all(|byte| byte.is_ascii_digit()))
    };
    match (old.status, new.status) {
        (Status::Error | Status::Unknown, _) | (_, Status::Unknown) => true,
        (Status::Open, Status::Open) if old.answer.is_some() && new.answer.is_some() => {
            (old.verdict, number(old)) == (new.verdict, number(new))
        }
        (old, new) => old == new,
    }
}
