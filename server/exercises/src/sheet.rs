//! The file that students get: the master with everything that tells an answer taken out.

use itype_analysis::{Document, Edit};
use itype_syntax::ast::{Answer, AnswerForm, AttributeForm, Declaration, ItemForm};
use itype_syntax::{Lines, Span};

use crate::master::{assist, exercises};
use crate::{Master, Student, standalone_document};

/// Which version of a master is wanted.
#[derive(Clone, Debug, Default)]
pub struct Edition {
    /// Whether it keeps the answers.
    pub solutions: bool,
    /// Whose variant it is.
    pub student: Option<Student>,
}

impl Master {
    /// The edition as one file of source text.
    pub fn sheet(&self, edition: &Edition) -> String {
        let solved = self.variant(edition.student.clone()).text(self.solved.span());
        let blank_line = Lines::ending_of(&solved).repeat(2);
        let marker = edition.student.as_ref().map(|student| student.marker() + &blank_line);
        marker.unwrap_or_default()
            + &if edition.solutions { solved } else { self.blank(&standalone_document(solved)) }
    }

    /// `solved` is a variant of this master, so its items have the same numbers.
    fn blank(&self, solved: &Document) -> String {
        let page = Page { text: solved.text(), comments: &solved.sources()[0].tree.comments };
        let mut edits = Vec::from_iter(strictness(solved));
        let mut secrets = Vec::new();
        for (_, item) in exercises(solved) {
            edits.extend(item.answer().map(|answer| {
                match item.question().and_then(|it| it.answer.as_ref()) {
                    // The lines of a derivation start below the `=`.
                    Some(Answer { equals, form: AnswerForm::Derivation(_), .. }) => {
                        Edit::new(Span { start: equals.end, ..answer }, " ?")
                    }
                    _ => Edit::new(answer, "?"),
                }
            }));
            let end = page.with_remarks(item.keyword.to(item.span)).end;
            secrets
                .extend(solved.sources()[0].tree.comments_in(Span { start: item.span.end, end }));
        }
        for (number, item) in solved.items().iter().enumerate() {
            let attributes = item.attributes.iter();
            let solutions = attributes.filter(|attribute| {
                matches!(attribute.form, AttributeForm::Solution(_) | AttributeForm::Trusted)
            });
            secrets.extend(solutions.map(|solution| page.with_remarks(solution.span)));
            if self.hidden.contains(&number) || item.is_hidden() {
                secrets.push(page.with_heading(page.with_remarks(item.span)));
            }
            let generous = assist(item).filter(|value| value.text == "full");
            edits.extend(generous.map(|value| Edit::new(value.span, "check")));
        }
        edits.extend(page.joined(secrets).into_iter().map(|secret| page.erase(secret)));
        edits.sort_by_key(|edit| edit.span);
        Edit::apply(&edits, page.text, solved.span())
    }
}

/// Adds `option assist = check`, unless the master sets that option before anything can be asked.
fn strictness(solved: &Document) -> Option<Edit> {
    let mut preamble = solved.items().iter().take_while(|item| match &item.form {
        ItemForm::Declaration(declaration) => !matches!(declaration, Declaration::Def { .. }),
        form => matches!(form, ItemForm::System(_) | ItemForm::Option(..)),
    });
    if preamble.any(|item| assist(item).is_some()) {
        return None;
    }
    let (option, ending) = ("option assist = check", Lines::ending_of(solved.text()));
    Some(match solved.items().first().filter(|first| matches!(first.form, ItemForm::System(_))) {
        Some(system) => Edit::new(Span::at(system.span.end), format!("{ending}{option}")),
        None => Edit::new(Span::at(0), format!("{option}{ending}{ending}")),
    })
}

/// Tells which comments and which spaces go with a piece of text.
#[derive(Clone, Copy)]
struct Page<'a> {
    text: &'a str,
    comments: &'a [Span],
}

impl<'a> Page<'a> {
    /// What stands on the line of `offset`, before it.
    fn line_before(self, offset: u32) -> &'a str {
        self.text[..offset as usize].rsplit(['\r', '\n']).next().unwrap_or_default()
    }

    /// The number of line endings from `start` to `end`, if there is only space between them.
    fn lines_between(self, start: u32, end: u32) -> Option<usize> {
        let space = &self.text[Span { start, end }];
        space.trim().is_empty().then(|| Lines::new(space).line(end - start) - 1)
    }

    /// `span`, the comments after it on its last line, and those indented under it.
    fn with_remarks(self, mut span: Span) -> Span {
        let margin =
            |offset| self.line_before(offset).chars().take_while(|c| c.is_whitespace()).count();
        let first = self.comments.partition_point(|comment| comment.start < span.end);
        for &comment in &self.comments[first..] {
            match self.lines_between(span.end, comment.start) {
                Some(0) => span = span.to(comment),
                Some(1) if margin(comment.start) > margin(span.start) => span = span.to(comment),
                _ => break,
            }
        }
        span
    }

    /// `span`, and the lines of comments directly above it.
    fn with_heading(self, mut span: Span) -> Span {
        let after = self.comments.partition_point(|comment| comment.end <= span.start);
        for &comment in self.comments[..after].iter().rev() {
            let is_adjacent = matches!(self.lines_between(comment.end, span.start), Some(0 | 1));
            if !is_adjacent || !self.line_before(comment.start).trim().is_empty() {
                break;
            }
            span = comment.to(span);
        }
        span
    }

    /// The spans in order, with those that overlap or have only space between them made one.
    fn joined(self, mut spans: Vec<Span>) -> Vec<Span> {
        spans.sort_unstable();
        spans.dedup_by(|next, run| {
            let is_next =
                next.start <= run.end || self.lines_between(run.end, next.start).is_some();
            run.end = if is_next { run.end.max(next.end) } else { run.end };
            is_next
        });
        spans
    }

    /// Takes `span` out, and leaves neither an empty line nor a wider gap behind.
    fn erase(self, span: Span) -> Edit {
        let (before, after) = (&self.text[..span.start as usize], &self.text[span.end as usize..]);
        let previous = before.trim_end().len() as u32;
        let next = (self.text.len() - after.trim_start().len()) as u32;
        let width = |start, end| (self.lines_between(start, end), start < end);
        let space = match (width(previous, span.start), width(span.end, next)) {
            ((_, false), (_, false)) if previous > 0 => " ",
            (before, after)
                if previous == 0 || (before > after && (next as usize) < self.text.len()) =>
            {
                return Edit::new(Span { start: span.start, end: next }, "");
            }
            _ => "",
        };
        Edit::new(Span { start: previous, end: span.end }, space)
    }
}
