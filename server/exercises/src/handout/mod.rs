//! A sheet to read on paper or in a browser.
//!
//! It is made from the text of the sheet, so it can't tell more than the sheet does.

mod formula;
mod markdown;
mod medium;
mod scripts;
mod table;
mod wording;

use std::collections::BTreeSet;

use itype_analysis::prose::{capitalised, rounded, sentence};
use itype_analysis::{Cache, Control, Document};
use itype_syntax::ast::{
    AnswerForm, AttributeForm, Item, ItemForm, Line, Query, Question, Term, Verdict,
};
use itype_syntax::{Span, Style, format};

use crate::master::{assist, exercises, fully_assisted};
use crate::{Edition, Master, standalone_document};
use markdown::Markdown;
use medium::Element;
pub use medium::Medium;
pub use wording::{Wording, WordingError};

/// A document, and what in it is not shown as it was meant.
#[derive(Debug)]
#[non_exhaustive]
pub struct Handout {
    /// The whole of it.
    pub text: String,
    /// The characters that pdflatex has no font for, and shows as code points.
    pub missing_characters: BTreeSet<char>,
    /// A sentence for each formula that is shown as it was typed.
    pub warnings: Vec<String>,
}

impl Master {
    /// The edition as a whole document. With the solutions it has their derivations.
    pub fn handout(&self, edition: &Edition, medium: Medium) -> String {
        self.worded_handout(edition, medium, &Wording::default()).text
    }

    /// As [`handout`](Self::handout), with the teacher's own prompts and labels.
    pub fn worded_handout(&self, edition: &Edition, medium: Medium, wording: &Wording) -> Handout {
        let sheet = self.sheet(edition);
        let marker = edition.student.as_ref().map(|student| student.marker()).unwrap_or_default();
        let sheet = format(sheet.strip_prefix(&marker).unwrap_or(&sheet), Some(Style::Ascii));
        let document = standalone_document(fully_assisted(&sheet));
        if edition.solutions {
            document.run(&Cache::default(), &Control::default());
        }
        let markdown = Markdown::new(medium);
        let mut writer = Writer {
            document: &document,
            medium,
            markdown,
            wording,
            edition,
            title: None,
            exercises: 0,
        };
        let body = writer.body();
        let (title, heading) = match &writer.title {
            Some(title) => (title, writer.markdown.render_title(title)),
            None => (&self.name, medium.wrap(Element::Title, &medium.text(&self.name))),
        };
        let (text, missing_characters) =
            medium.page(title, &(heading + &writer.subtitle() + &body));
        Handout { text, missing_characters, warnings: writer.markdown.warnings.take() }
    }
}

struct Writer<'a> {
    document: &'a Document,
    medium: Medium,
    markdown: Markdown,
    wording: &'a Wording,
    edition: &'a Edition,
    /// The `# heading` that comes before any other prose.
    title: Option<String>,
    /// How many have been written.
    exercises: usize,
}

/// Those of `phrases` that are not dropped, with `separator` between them.
fn joined(phrases: impl IntoIterator<Item = String>, separator: &str) -> String {
    phrases.into_iter().filter(|phrase| !phrase.is_empty()).collect::<Vec<_>>().join(separator)
}

impl Writer<'_> {
    /// Plain text as an element, or nothing if it is dropped.
    fn words(&self, element: Element, text: &str) -> String {
        if text.is_empty() {
            String::new()
        } else {
            self.medium.wrap(element, &self.medium.text(text))
        }
    }

    /// `rest` after the label with this key.
    fn labelled(&self, key: &str, rest: String) -> String {
        joined([self.words(Element::Emphasis, self.wording.phrase(key)), rest], " ")
    }

    fn subtitle(&self) -> String {
        let total = exercises(self.document).map(|(_, item)| item.points()).sum();
        let wording = self.wording;
        let mut facts = vec![
            wording.filled("exercises", self.exercises),
            wording.filled("points", rounded(total)),
        ];
        facts.extend(self.edition.student.iter().map(|it| wording.filled("student", it.as_str())));
        facts.extend(self.edition.solutions.then(|| wording.phrase("solutions").to_owned()));
        self.medium.wrap(Element::Subtitle, &self.medium.text(&joined(facts, " · ")))
    }

    fn body(&mut self) -> String {
        let (medium, text) = (self.medium, self.document.text());
        let mut out = String::new();
        let mut done = 0;
        for (number, item) in self.document.items().iter().enumerate() {
            // What follows `option assist` may be the start of the master.
            if assist(item).is_some() {
                continue;
            }
            let mut prose = self.prose(Span { start: done, end: item.span.end });
            if done == 0 {
                self.title = markdown::take_title(&mut prose);
            }
            done = item.span.end;
            // Of the prose before a question, only the last stretch is about it alone.
            let is_set_apart =
                item.exercise().is_some() || (item.question().is_some() && !item.is_test());
            let own = is_set_apart.then(|| {
                let is_adjacent =
                    !text[..item.span.start as usize].trim_end_matches(' ').ends_with("\n\n");
                prose.pop_if(|_| is_adjacent).unwrap_or_default()
            });
            out += &self.markdown.render(&prose.join("\n\n"));
            out += &match (own, &item.form) {
                (Some(prose), _) => self.question(number, item, &prose),
                (_, ItemForm::Question(question)) => self.test(item, question),
                (_, ItemForm::Section(name)) => medium.wrap(
                    Element::Heading,
                    &medium.text(&capitalised(&name.text.replace('_', " "))),
                ),
                (_, ItemForm::Declaration(_)) => self.declaration(item),
                // Each `#reduce` names its strategy.
                (_, ItemForm::Option(name, _)) if name.text == "strategy" => String::new(),
                (_, ItemForm::System(_) | ItemForm::Option(..)) => {
                    medium.wrap(Element::Declaration, &medium.code(&text[item.span]))
                }
                _ => String::new(),
            };
        }
        out + &self.markdown.render(&self.prose(Span::new(done as usize, text.len())).join("\n\n"))
    }

    fn prose(&self, span: Span) -> Vec<String> {
        markdown::stretches(self.document.text(), self.document.sources()[0].tree.comments_in(span))
    }

    fn declaration(&self, item: &Item) -> String {
        let source = item.text_alone(self.document.text());
        self.medium.wrap(Element::Declaration, &self.medium.math(source.trim_end_matches(';')))
    }

    /// A test as the fact that it states, under the definition that must make it true.
    fn test(&self, item: &Item, question: &Question) -> String {
        let (medium, text) = (self.medium, self.document.text());
        let statement =
            medium.math(&text[Span { start: item.keyword.end, end: question.statement.end }]);
        let fact = match (question.asked(), question.written()) {
            (
                Query::Beta(..) | Query::Subtype(..) | Query::Equiv(..) | Query::Check(..),
                Some(answer),
            ) if matches!(answer.form, AnswerForm::Verdict(Verdict::Yes)) => statement,
            (_, answer) => {
                let answer =
                    answer.map(|answer| medium.code("=") + " " + &medium.math(&text[answer.span]));
                format!(
                    "{} {statement} {}",
                    medium.code(&text[item.keyword]),
                    answer.unwrap_or_default()
                )
            }
        };
        let key = if item.is_hidden() { "hidden-test" } else { "test" };
        medium.wrap(Element::Declaration, &self.labelled(key, fact))
    }

    /// The instruction of a question or a definition, and what it is about.
    fn task(&self, number: usize, item: &Item) -> (String, Span) {
        let Some(question) = item.question() else {
            return (self.wording.phrase("def").to_owned(), item.statement().unwrap_or(item.span));
        };
        let mut instruction = vec![self.wording.phrase(question.query.kind().keyword()).to_owned()];
        let statement = match question.asked() {
            Query::Goal(_, ty) => question.context().map_or(ty.outer, |it| it.span.to(ty.outer)),
            _ => Span { start: item.keyword.end, end: question.statement.end },
        };
        if let Query::Reduce(_) = question.asked() {
            let (strategy, has_eta) = self.document.reduction(number);
            instruction.push(self.wording.strategy(strategy).to_owned());
            instruction.extend(has_eta.then(|| self.wording.phrase("eta").to_owned()));
        }
        instruction.extend(question.list_length().map(|it| self.wording.filled("list-length", it)));
        (joined(instruction, " "), statement)
    }

    /// The written answer. A chain has a line for each link, and so has a derivation.
    fn answer(&self, item: &Item) -> Option<String> {
        let (medium, text) = (self.medium, self.document.text());
        let span = item.answer().filter(|&span| &text[span] != "?")?;
        let row = |row: String| medium.wrap(Element::Declaration, &row);
        let (inline, rows) =
            match item.question().and_then(Question::written).map(|answer| &answer.form) {
                Some(AnswerForm::Verdict(verdict)) => {
                    match self.wording.phrase(&format!("answer-{}", verdict.as_str())) {
                        "" => (medium.code(&text[span]), String::new()),
                        words => (medium.text(words), String::new()),
                    }
                }
                Some(AnswerForm::Chain(links, _)) => {
                    let link = |term: &Term| row(medium.math(&format!("~> {}", &text[term.outer])));
                    (String::new(), links.iter().map(link).collect())
                }
                Some(AnswerForm::Derivation(lines)) => {
                    let line = |line: &Line| {
                        let [number, rule] =
                            [line.number.span, line.justification].map(|it| medium.code(&text[it]));
                        row(format!("{number} {} {rule}", medium.math(&text[line.judgement()])))
                    };
                    (String::new(), lines.iter().map(line).collect())
                }
                _ => (medium.math(&text[span]), String::new()),
            };
        Some(medium.wrap(Element::Paragraph, &self.labelled("answer", inline)) + &rows)
    }

    fn question(&mut self, number: usize, item: &Item, prose: &str) -> String {
        let (medium, text) = (self.medium, self.document.text());
        let (element, label) = match item.exercise() {
            Some(name) => {
                self.exercises += 1;
                let about = joined(
                    [name.text.to_string(), self.wording.filled("points", item.points())],
                    ", ",
                );
                let label =
                    self.words(Element::Strong, &self.wording.filled("exercise", self.exercises));
                (Element::Exercise, label + &medium.wrap(Element::Aside, &medium.text(&about)))
            }
            None => (Element::Example, self.words(Element::Strong, self.wording.phrase("example"))),
        };
        let (instruction, statement) = self.task(number, item);
        let written = item.question().and_then(Question::written).map(|answer| &answer.form);
        let mut out = medium.wrap(Element::Label, &label) + &self.markdown.render(prose);
        out += &self.words(Element::Lead, &instruction);
        out += &medium.wrap(Element::Formula, &medium.math(&text[statement]));
        let hint_label = self.wording.phrase("hint");
        let remarks = |is_hint: bool| {
            let remarks =
                item.attributes.iter().filter_map(move |attribute| match &attribute.form {
                    AttributeForm::Hint(hint) if is_hint => {
                        Some(markdown::labelled(hint_label, &hint.value))
                    }
                    AttributeForm::Solution(solution) if !is_hint => Some(solution.value.clone()),
                    _ => None,
                });
            remarks.map(|remark| self.markdown.render(&remark)).collect::<String>()
        };
        out += &remarks(true);
        out.extend(self.answer(item));
        let solution = remarks(false);
        // Where the teacher gives no reason for a verdict, the tool's stand in.
        let outcome = self.document.outcome(number).filter(|_| solution.is_empty());
        let is_verdict = matches!(written, Some(AnswerForm::Verdict(_)));
        for note in outcome.filter(|_| is_verdict).iter().flat_map(|outcome| &outcome.notes) {
            out += &self.markdown.render(&self.wording.filled("reason", sentence(note.trim())));
        }
        out += &solution;
        if self.edition.solutions
            && written.is_some_and(|it| !matches!(it, AnswerForm::Derivation(_)))
        {
            let derivation = self.document.explain(number, &Control::default()).derivation;
            out.extend(derivation.map(|derivation| medium.derivation(&derivation, self.wording)));
            out.extend(
                self.document.model(number, &Control::default()).map(|it| medium.model(&it)),
            );
        }
        medium.wrap(element, &out)
    }
}
