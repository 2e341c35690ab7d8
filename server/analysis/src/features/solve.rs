//! Writes computed answers into the text.

use itype_syntax::Span;

use crate::{Control, Document, Edit, judge};

impl Document {
    /// The edit that makes the ASCII `answer` the answer of a question, whatever it has now.
    /// Comments stay, unless they are inside an answer that goes.
    pub fn answer_edit(&self, item: usize, answer: &str) -> Option<Edit> {
        let question = self.items()[item].question()?;
        let answer = self.style(item).restyle(answer);
        Some(match &question.answer {
            Some(old) if old.span.start == old.equals.end => {
                self.apart(old.span, format!(" {answer}"))
            }
            Some(old) => self.apart(old.span, answer),
            None => self.apart(Span::at(question.statement.end), format!(" = {answer}")),
        })
    }

    /// The edits that give an open item its computed answer, or fill all its holes. None if it has no such answer.
    pub fn solution(&self, item: usize, control: &Control) -> Vec<Edit> {
        let (Some(outcome), Some(answer)) = (self.outcome(item), self.computed(item)) else {
            return Vec::new();
        };
        let syntax = &self.items()[item];
        let holes = judge::holes(syntax).count();
        if holes == 0 || crate::system::Goal::of(syntax).is_none() {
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
}
