//! Edits that lengthen a chain of reductions. They leave what is written alone, comments included.

use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Part, Query, Term};

use super::Action;
use crate::features::cursor::REQUEST_STEPS;
use crate::{Control, Document, Edit};

impl Document {
    /// The term of a `#reduce`, its finished links, and its links from the first with a hole on.
    fn links(&self, item: usize) -> Option<(&Term, &[Term], &[Term])> {
        let question = self.items()[item].question()?;
        let Query::Reduce(start) = question.asked() else { return None };
        let links = match question.written().map(|answer| &answer.form) {
            Some(AnswerForm::Chain(links, _)) => &links[..],
            Some(_) => return None,
            None => &[],
        };
        let has_hole = |term: &Term| Part::Term(term).descendants().any(Part::is_hole);
        let (finished, unfinished) =
            links.split_at(links.iter().position(has_hole).unwrap_or(links.len()));
        Some((start, finished, unfinished))
    }

    /// The edit that turns a chain with holes into `answer`, which starts with its finished links.
    pub(in crate::features) fn chain_completion(&self, item: usize, answer: &str) -> Option<Edit> {
        let (_, finished @ [.., last], [first, .., end] | [first @ end]) = self.links(item)? else {
            return None;
        };
        let kept: Vec<&str> = finished.iter().map(|term| &self.text()[term.outer]).collect();
        Some(match answer.strip_prefix(&kept.join(" ~> "))?.strip_prefix(" ~> ") {
            Some(rest) => {
                self.spaced_edit(first.outer.to(end.outer), self.style(item).restyle(rest))
            }
            None => Edit::new(Span { start: last.outer.end, end: end.outer.end }, ""),
        })
    }

    /// One more link: by the redex at the cursor, and by the strategy. A final `~> ?` stays last.
    pub(super) fn contractions(&self, item: usize, offset: u32, control: &Control) -> Vec<Action> {
        let Some((start, finished, unfinished)) = self.links(item) else { return Vec::new() };
        let last = finished.last().unwrap_or(start);
        let steps = self.ask(item, REQUEST_STEPS, control, |cx| {
            cx.system().reduction(cx).next_steps(last, offset)
        });
        let restyle = |text: String| self.style(item).restyle(&text);
        let action = |step: crate::system::Rewrite| {
            let edit = |ending: &str| match (finished.last(), unfinished.first()) {
                (_, Some(hole)) if ending.is_empty() => {
                    Some(self.spaced_edit(hole.outer, restyle(step.text.clone())))
                }
                (_, Some(hole)) => Some(Edit::new(
                    Span::at(hole.outer.start),
                    restyle(format!("{} ~> ", step.text)),
                )),
                (Some(last), None) => Some(Edit::new(
                    Span::at(last.outer.end),
                    restyle(format!(" ~> {}{ending}", step.text)),
                )),
                (None, None) => self.answer_edit(item, &format!("{}{ending}", step.text)),
            };
            let is_wrong_anyway =
                self.outcome(item).is_some_and(|it| it.status == crate::Status::Wrong);
            let mut edits = ["", " ~> ?"].map(edit).into_iter().flatten().map(|edit| vec![edit]);
            // After an earlier slip no edit makes the chain right, and the step is still the next one.
            let edits = (edits.clone().find(|edits| self.holds_after(item, edits, control)))
                .or_else(|| edits.next_back().filter(|_| is_wrong_anyway))?;
            Some(Action::new(step.kind, step.title, edits))
        };
        let mut actions: Vec<Action> = steps.into_iter().flatten().filter_map(action).collect();
        actions.dedup_by(|later, earlier| later.edits == earlier.edits);
        actions
    }
}
