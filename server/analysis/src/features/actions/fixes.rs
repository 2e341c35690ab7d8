//! Actions that mend a diagnostic.

use std::collections::HashSet;

use itype_syntax::ast::ItemForm;
use itype_syntax::{Lines, Span, letters};

use super::Action;
use crate::prose::abridged;
use crate::{ActionKind, Assist, Code, Control, Diagnostic, Document, Edit, Fix};

impl Document {
    /// Mends what is wrong between items, such as a comment that starts with `//`.
    pub(super) fn text_fixes(&self, selection: Span) -> Vec<Action> {
        let errors =
            self.sources()[0].tree.errors.iter().filter(|error| {
                error.span.start <= selection.end && selection.start <= error.span.end
            });
        errors.filter_map(|error| self.respell(&error.into())).collect()
    }

    pub(super) fn fixes(&self, item: usize, control: &Control) -> Vec<Action> {
        let mend = |diagnostic: &Diagnostic| {
            let action = match &diagnostic.fix {
                Some(Fix::Replace(_)) => self.respell(diagnostic),
                Some(Fix::SetOption(name, value)) => {
                    self.set_option_safely(item, name, value, control)
                }
                None if matches!(diagnostic.code, Code::WrongAnswer | Code::TypeError) => {
                    self.correct_answer(item, control)
                }
                None => None,
            };
            action.map(|action| Action {
                settles: Some((diagnostic.code, diagnostic.span)),
                ..action
            })
        };
        let diagnostics = self.diagnostics_of(item);
        let mut actions: Vec<Action> = diagnostics.iter().filter_map(mend).collect();
        actions.extend(self.joined_letters(item, &diagnostics, control));
        // Several diagnostics may ask for one option.
        let mut titles = HashSet::new();
        actions.retain(|action| {
            action.kind != ActionKind::SetOption || titles.insert(action.title.clone())
        });
        actions
    }

    /// The edit that makes `x y` of `xy`, if `diagnostic` is about joined letters.
    pub fn letter_spacing(&self, diagnostic: &Diagnostic) -> Option<Edit> {
        let Some(Fix::Replace(text)) = &diagnostic.fix else { return None };
        let is_spaced = text.split(' ').eq(letters(&self.text()[diagnostic.span]));
        is_spaced.then(|| Edit::new(diagnostic.span, text))
    }

    /// The two ways to mend all the joined letters of an item at once.
    fn joined_letters(
        &self,
        item: usize,
        diagnostics: &[Diagnostic],
        control: &Control,
    ) -> Vec<Action> {
        let split = |diagnostic: &Diagnostic| {
            Some(((diagnostic.code, diagnostic.span), self.letter_spacing(diagnostic)?))
        };
        let (places, mut edits): (Vec<_>, Vec<_>) = diagnostics.iter().filter_map(split).unzip();
        let Some(&first) = places.first() else { return Vec::new() };
        edits.sort_by_key(|edit| edit.span);
        let all = (edits.len() > 1).then(|| {
            Action::new(ActionKind::Respell, "Put spaces between all joined letters".into(), edits)
        });
        let actions =
            all.into_iter().chain(self.set_option_safely(item, "names", "letters", control));
        actions.map(|action| Action { settles: Some(first), ..action }).collect()
    }

    fn respell(&self, diagnostic: &Diagnostic) -> Option<Action> {
        let Some(Fix::Replace(text)) = &diagnostic.fix else { return None };
        let title = format!("Change {} to {text}", &self.text()[diagnostic.span]);
        let action =
            Action::new(ActionKind::Respell, title, vec![Edit::new(diagnostic.span, text)]);
        Some(Action { settles: Some((diagnostic.code, diagnostic.span)), ..action })
    }

    fn correct_answer(&self, item: usize, control: &Control) -> Option<Action> {
        let question = self.items()[item]
            .question()
            .filter(|_| self.assist(item) == Assist::Full && !self.items()[item].is_test())?;
        let statement = self.text()[question.statement].to_owned();
        let answer = self.evaluate_in_place(item, statement, control)?.answer?;
        let edits = vec![self.answer_edit(item, &answer)?];
        let title =
            format!("Replace the answer by {}", self.style(item).restyle(&abridged(&answer, 60)));
        self.holds_after(item, &edits, control)
            .then(|| Action::new(ActionKind::CorrectAnswer, title, edits))
    }

    /// Sets an option. If it would change the verdict of a later question, it is set back after the item.
    fn set_option_safely(
        &self,
        item: usize,
        name: &str,
        value: &str,
        control: &Control,
    ) -> Option<Action> {
        let mut action = self.set_option(item, name, value);
        let default = match name {
            "bot" => "off",
            "names" => "words",
            _ => return Some(action),
        };
        if self.keeps_other_verdicts(item, &action.edits, control) {
            return Some(action);
        }
        let (next, ending) = (self.items().get(item + 1)?, Lines::ending_of(self.text()));
        let gap = Span { start: self.items()[item].span.end, end: next.span.start };
        let end_of_line =
            self.text()[gap].find(['\r', '\n']).map_or(gap.start, |at| gap.start + at as u32);
        action
            .edits
            .push(Edit::new(Span::at(end_of_line), format!("{ending}option {name} = {default}")));
        action.title += " for this item";
        self.keeps_other_verdicts(item, &action.edits, control).then_some(action)
    }

    /// Sets the option on a line before the item and its `---` comment, or changes it if it is set just there.
    fn set_option(&self, item: usize, name: &str, value: &str) -> Action {
        let (kind, title) = match name {
            "rank" => (ActionKind::RaiseRank, format!("Raise the rank limit to {value}")),
            "budget" => (ActionKind::RaiseBudget, format!("Raise the budget to {value} steps")),
            _ => (ActionKind::SetOption, format!("Set option {name} = {value}")),
        };
        let (text, start) = (self.text(), self.items()[item].span.start);
        let previous = item.checked_sub(1).map(|previous| &self.items()[previous]);
        if let Some(ItemForm::Option(known, old)) = previous.map(|previous| &previous.form)
            && known.text == name
        {
            return Action::new(kind, title, vec![Edit::new(old.span, value)]);
        }
        let gap = Span { start: previous.map_or(0, |previous| previous.span.end), end: start };
        let comments = self.sources()[0].tree.comments_in(gap).iter().rev();
        let start = comments
            .take_while(|&&comment| text[comment].starts_with("---"))
            .last()
            .map_or(start, |comment| comment.start);
        let before = &text[..start as usize];
        let line = &before[before.rfind(['\r', '\n']).map_or(0, |end| end + 1)..];
        let indent: String = line.chars().take_while(|letter| letter.is_whitespace()).collect();
        Action::new(
            kind,
            title,
            vec![Edit::new(
                Span::at(start),
                format!("option {name} = {value}{}{indent}", Lines::ending_of(text)),
            )],
        )
    }
}
