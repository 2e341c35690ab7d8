//! Writes computed answers into the text.

use itype_syntax::Span;
use itype_syntax::ast::Question;

use super::cursor::is_unanswered;
use crate::systems::derivation::has_open_lines;
use crate::{Assist, Cache, Code, Control, Diagnostic, Document, Edit, Severity, Status, item};

impl Document {
    /// The edit that makes the ASCII `answer` the answer of a question or the right side of a
    /// definition, whatever it has now. Comments stay, unless they are inside an answer that goes.
    pub fn answer_edit(&self, item: usize, answer: &str) -> Option<Edit> {
        let (syntax, answer) = (&self.items()[item], self.style(item).restyle(answer));
        if let Some((_, right_side)) = syntax.definition() {
            return Some(self.spaced_edit(right_side.outer(), answer));
        }
        let question = syntax.question()?;
        if answer.starts_with('\n') {
            return Some(self.lines_edit(item, question, &answer));
        }
        Some(match &question.answer {
            Some(old) if old.span.start == old.equals.end => {
                self.spaced_edit(old.span, format!(" {answer}"))
            }
            Some(old) => self.spaced_edit(old.span, answer),
            None => self.spaced_edit(Span::at(question.statement.end), format!(" = {answer}")),
        })
    }

    /// The same for an answer whose lines each follow a line break. They are indented under the question.
    fn lines_edit(&self, item: usize, question: &Question, lines: &str) -> Edit {
        let (text, syntax) = (self.text(), &self.items()[item]);
        let before = &text[..syntax.keyword.start as usize];
        let (above, line) = before.split_at(before.rfind('\n').map_or(0, |at| at + 1));
        let margin = &line[..line.len() - line.trim_start().len()];
        let line_break = if above.ends_with("\r\n") { "\r\n" } else { "\n" };
        // A completion already has the indentation of the lines that it was made from.
        let lines = match has_open_lines(syntax) {
            true => lines.to_owned(),
            false => lines.replace('\n', &format!("{line_break}{margin}")),
        };
        let Some(old) = &question.answer else {
            return Edit::new(Span::at(question.statement.end), format!(" ={lines}"));
        };
        let gap = Span { start: old.equals.end, end: old.span.start };
        match text[gap].bytes().all(|byte| byte == b' ') {
            true => Edit::new(gap.to(old.span), lines),
            false => Edit::new(old.span, lines.trim_start()),
        }
    }

    /// The edits that give an open item its computed answer, or fill all its holes. None if it has no such answer.
    pub fn solution(&self, item: usize, control: &Control) -> Vec<Edit> {
        self.keeping_comments(self.bare_solution(item, control))
    }

    fn bare_solution(&self, item: usize, control: &Control) -> Vec<Edit> {
        let (Some(outcome), Some(answer)) = (self.outcome(item), self.computed(item)) else {
            return Vec::new();
        };
        let syntax = &self.items()[item];
        let holes = item::holes(syntax).count();
        if let Some(edit) = self.chain_completion(item, answer) {
            return vec![edit];
        }
        if holes == 0 || !self.is_solved_by_its_type(item) {
            return self.answer_edit(item, answer).into_iter().collect();
        }
        let moved = |hole: &Span| hole.moved(outcome.anchor, syntax.keyword.start);
        let mut edits: Vec<Edit> = outcome
            .holes
            .iter()
            .map(|(hole, term)| self.replacement(item, moved(hole), term))
            .collect();
        edits.extend(outcome.renamings.iter().map(|(span, name)| Edit::new(moved(span), name)));
        edits.sort_by_key(|edit| edit.span);
        if outcome.holes.len() == holes && self.holds_after(item, &edits, control) {
            edits
        } else {
            Vec::new()
        }
    }

    /// Whether the item is a goal, or a `def` with a type and no tests. Any inhabitant then answers it.
    pub(super) fn is_solved_by_its_type(&self, item: usize) -> bool {
        let syntax = &self.items()[item];
        crate::system::Goal::of(syntax).is_some()
            && syntax.question().and_then(Question::list_length).is_none()
            && self.tests(item).next().is_none()
    }

    /// The smallest inhabitant of a goal, as far as its system can list them, and whether it is the only one.
    pub fn smallest_inhabitant(&self, item: usize, control: &Control) -> Option<(String, bool)> {
        let goal = crate::system::Goal::of(&self.items()[item])?;
        let steps = self.node(item).scope.options.budget;
        let choices = self.ask(item, steps, control, |cx| cx.system().choices(cx, goal, None))?;
        let is_unique = choices.are_all && choices.terms.len() == 1;
        Some((choices.terms.into_iter().next()?, is_unique))
    }

    /// The text with every open question answered, as far as the tool can.
    pub fn solved(&self) -> String {
        let edits: Vec<Edit> = (0..self.items().len())
            .flat_map(|item| self.solution(item, &Control::default()))
            .collect();
        Edit::apply(&edits, self.text(), self.span())
    }

    /// The document, worked out, once the holes of its `def`s are filled as far as the tool can.
    /// Until then, what names such a `def` has no answer.
    pub fn with_defs_filled(mut self) -> Self {
        let (cache, control) = (Cache::default(), Control::default());
        loop {
            let defs =
                (0..self.items().len()).filter(|&item| self.items()[item].question().is_none());
            let edits: Vec<Edit> = defs.flat_map(|def| self.solution(def, &control)).collect();
            if edits.is_empty() {
                return self;
            }
            self = self.after(&[(self.sources()[0].path.clone(), edits)].into());
            self.run(&cache, &control);
        }
    }

    /// The diagnostics that [`Self::solved`] doesn't settle, with a warning for each item that it
    /// would otherwise leave open in silence. Those that `assist` keeps open share one.
    pub fn unsolved(&self) -> Vec<Diagnostic> {
        let is_answered = |item: usize| !self.solution(item, &Control::default()).is_empty();
        let mut diagnostics = self.diagnostics();
        diagnostics.retain(|diagnostic| match diagnostic.code {
            Code::OpenGoal => false,
            Code::EmptyGoal => !self.item_at(diagnostic.span.start).is_some_and(is_answered),
            _ => true,
        });
        let mut has_named_assist = false;
        for (item, syntax) in self.items().iter().enumerate() {
            let Some(outcome) = self.outcome(item) else { continue };
            let is_explained = |diagnostic: &Diagnostic| {
                matches!(diagnostic.code, Code::EmptyGoal | Code::GaveUp) || diagnostic.is_error()
            };
            if outcome.status != Status::Open
                || !(is_unanswered(syntax) || item::has_holes(syntax) || has_open_lines(syntax))
                || outcome.diagnostics.iter().any(is_explained)
                || is_answered(item)
            {
                continue;
            }
            let why = match outcome.notes.first() {
                _ if self.assist(item) < Assist::Full => {
                    if std::mem::replace(&mut has_named_assist, true) {
                        continue;
                    }
                    "`option assist` switches answers off, here and wherever else it holds"
                }
                Some(note) => note,
                None => "the terms that were found could not be confirmed in their holes",
            };
            let message = format!("this is left open: {why}");
            let warning = Diagnostic::new(Code::OpenGoal, item::headline(syntax), message);
            diagnostics.push(Diagnostic { severity: Severity::Warning, ..warning });
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        diagnostics
    }
}
