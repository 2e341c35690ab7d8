//! A sheet to read on paper or in a browser.
//!
//! It is made from the text of the sheet, so it can't tell more than the sheet does.

mod markdown;
mod medium;

use itype_analysis::prose::{capitalised, counted, points, rounded, sentence};
use itype_analysis::{Cache, Control, Document};
use itype_syntax::ast::{AnswerForm, AttributeForm, Item, ItemForm, Query, Question, Verdict};
use itype_syntax::{Span, Style, format};

use crate::master::{assist, exercises, fully_assisted};
use crate::{Edition, Master, standalone_document};
use medium::Element;
pub use medium::Medium;

impl Master {
    /// The edition as a whole document. With the solutions it has their derivations.
    pub fn handout(&self, edition: &Edition, medium: Medium) -> String {
        let sheet = self.sheet(edition);
        let marker = edition.student.as_ref().map(|student| student.marker()).unwrap_or_default();
        let sheet = format(sheet.strip_prefix(&marker).unwrap_or(&sheet), Some(Style::Ascii));
        let document = standalone_document(fully_assisted(&sheet));
        if edition.solutions {
            document.run(&Cache::default(), &Control::default());
        }
        let mut writer = Writer { document: &document, medium, edition, title: None, exercises: 0 };
        let body = writer.body();
        let (title, heading) = match &writer.title {
            Some(title) => (title, markdown::render_title(title, medium)),
            None => (&self.name, medium.wrap(Element::Title, &medium.text(&self.name))),
        };
        medium.page(title, &(heading + &writer.subtitle() + &body))
    }
}

struct Writer<'a> {
    document: &'a Document,
    medium: Medium,
    edition: &'a Edition,
    /// The `# heading` that comes before any other prose.
    title: Option<String>,
    /// How many have been written.
    exercises: usize,
}

impl Writer<'_> {
    fn subtitle(&self) -> String {
        let total = exercises(self.document).map(|(_, item, ..)| item.points()).sum();
        let mut facts = vec![counted(self.exercises, "exercise"), points(rounded(total))];
        facts
            .extend(self.edition.student.iter().map(|student| format!("for {}", student.as_str())));
        facts.extend(self.edition.solutions.then(|| "with solutions".to_owned()));
        self.medium.wrap(Element::Subtitle, &self.medium.text(&facts.join(" · ")))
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
            let own = item.question().map(|question| {
                let is_adjacent =
                    !text[..item.span.start as usize].trim_end_matches(' ').ends_with("\n\n");
                (question, prose.pop_if(|_| is_adjacent).unwrap_or_default())
            });
            out += &markdown::render(&prose.join("\n\n"), medium);
            out += &match (own, &item.form) {
                (Some((question, prose)), _) => self.question(number, item, question, &prose),
                (_, ItemForm::Section(name)) => medium.wrap(
                    Element::Heading,
                    &medium.text(&capitalised(&name.text.replace('_', " "))),
                ),
                (_, ItemForm::Declaration(_)) => self.declaration(item),
                (_, ItemForm::System(_) | ItemForm::Option(..)) => {
                    medium.wrap(Element::Declaration, &medium.code(&text[item.span]))
                }
                _ => String::new(),
            };
        }
        out + &markdown::render(
            &self.prose(Span::new(done as usize, text.len())).join("\n\n"),
            medium,
        )
    }

    fn prose(&self, span: Span) -> Vec<String> {
        markdown::stretches(self.document.text(), self.document.sources()[0].tree.comments_in(span))
    }

    fn declaration(&self, item: &Item) -> String {
        let source = self.document.text()[item.span].trim_end_matches(';');
        self.medium.wrap(Element::Declaration, &self.medium.math(source))
    }

    fn question(&mut self, number: usize, item: &Item, question: &Question, prose: &str) -> String {
        let (medium, text) = (self.medium, self.document.text());
        let (element, label) = match item.exercise() {
            Some(name) => {
                self.exercises += 1;
                let about = format!("{}, {}", name.text, points(item.points()));
                let label = medium.wrap(Element::Strong, &format!("Exercise {}", self.exercises));
                (Element::Exercise, label + &medium.wrap(Element::Aside, &medium.text(&about)))
            }
            None => (Element::Example, medium.wrap(Element::Strong, "Example")),
        };
        let statement = match question.asked() {
            Query::Goal(_, ty) => question.context().map_or(ty.outer, |it| it.span.to(ty.outer)),
            _ => Span { start: item.keyword.end, end: question.statement.end },
        };
        let mut out = medium.wrap(Element::Label, &label) + &markdown::render(prose, medium);
        out += &medium.wrap(Element::Lead, &medium.text(instruction(question.asked())));
        out += &medium.wrap(Element::Formula, &medium.math(&text[statement]));
        let remarks = |is_hint: bool| {
            let remarks =
                item.attributes.iter().filter_map(move |attribute| match &attribute.form {
                    AttributeForm::Hint(hint) if is_hint => Some(format!("*Hint.* {}", hint.value)),
                    AttributeForm::Solution(solution) if !is_hint => Some(solution.value.clone()),
                    _ => None,
                });
            remarks.map(|remark| markdown::render(&remark, medium)).collect::<String>()
        };
        out += &remarks(true);
        if let Some(answer) = question.written() {
            let shown = match &answer.form {
                AnswerForm::Verdict(verdict) => medium.text(in_words(*verdict)),
                _ => medium.math(&text[answer.span]),
            };
            out += &medium.wrap(
                Element::Paragraph,
                &format!("{} {shown}", medium.wrap(Element::Emphasis, "Answer.")),
            );
        }
        let solution = remarks(false);
        // Where the teacher gives no reason for a verdict, the tool's stand in.
        let outcome = self.document.outcome(number).filter(|_| solution.is_empty());
        let is_verdict =
            question.written().is_some_and(|answer| matches!(answer.form, AnswerForm::Verdict(_)));
        for note in outcome.filter(|_| is_verdict).iter().flat_map(|outcome| &outcome.notes) {
            out += &markdown::render(&sentence(note.trim()), medium);
        }
        out += &solution;
        if self.edition.solutions && question.written().is_some() {
            let derivation = self.document.explain(number, &Control::default()).derivation;
            out.extend(derivation.map(|derivation| medium.derivation(&derivation)));
        }
        medium.wrap(element, &out)
    }
}

fn in_words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Yes => "Yes.",
        Verdict::No => "No.",
        Verdict::Empty => "The type is empty.",
        Verdict::Inhabited => "The type is inhabited.",
        Verdict::Infinite => "Infinitely many.",
        Verdict::Untypable => "The term has no type.",
        Verdict::None => "There is none.",
        Verdict::Always => "Every reduction sequence ends.",
        Verdict::Sometimes => "Some reduction sequences end, and some do not.",
        Verdict::Never => "No reduction sequence ends.",
    }
}

fn instruction(query: &Query) -> &'static str {
    match query {
        Query::Goal(..) => "Find a term of this type, or decide that it is empty.",
        Query::Subtype(..) => "Is the first type a subtype of the second?",
        Query::Equiv(..) => "Are these types equivalent?",
        Query::Check(..) => "Does the term have the type?",
        Query::Eval(_) => "Reduce this term to its normal form.",
        Query::Normal(_) => "Bring this type to normal form.",
        Query::Rank(_) => "What is the rank of this type?",
        Query::Count(_) => "How many long normal inhabitants does this type have?",
        Query::Infer(_) => "Find a type for this term, or decide that it has none.",
        Query::Gamma(_) => "Bring this term to γ-normal form.",
        Query::ToLet(_) => "Write the redexes of this term with let.",
        Query::FromLet(_) => "Write each let of this term as a redex.",
        Query::Expose(_) => "Find the least supertype of this type that is not a variable.",
        Query::Avoid(..) => "Find the least supertype that avoids the variable.",
        Query::Join(..) => "Find the least common supertype of these types.",
        Query::Meet(..) => "Find the greatest common subtype of these types, if there is one.",
        Query::Kind(_) => "What is the kind of this type?",
        Query::Erase(_) => "Erase the types from this term.",
        Query::Ski(_) => "Translate this term into the combinators S and K.",
        Query::Reduce(_) => {
            "Reduce this term step by step, until no step is left or a term comes back."
        }
        Query::Reducts(_) => "List every term that is one step away from this one.",
        Query::Beta(..) => "Are these terms convertible?",
        Query::Normalises(_) => "Do all, some or none of the reduction sequences of this term end?",
        Query::Free(_) => "List the free variables of this term.",
        Query::Subterms(_) => "List the subterms of this term.",
        Query::Alpha(..) => "Are these terms the same up to the names of bound variables?",
        Query::Subst(..) => "Carry out this substitution, and reduce nothing.",
        Query::Brackets(_) => {
            "Write this term with all its brackets, and with one variable to each λ."
        }
        Query::Unbracket(_) => "Write this term with as few brackets as possible.",
        Query::Nameless(..) => "Write this term with de Bruijn indices.",
        Query::Derive(_) => "Derive this judgement, or decide that it has no derivation.",
        Query::Annotate(..) => {
            "Add types to this term so that it has this type, or decide that none will do."
        }
        Query::Principal(_) => {
            "Find the most general type of this term, or decide that it has none."
        }
        Query::Unify(_) => "Find a most general unifier, or decide that there is none.",
        Query::Countermodel(_) => {
            "Find a Kripke model that refutes this formula, or decide that there is none."
        }
        Query::InContext(_, query) => instruction(query),
    }
}
