//! Finds each exercise among the items of a submission.

use std::collections::{HashMap, HashSet};

use itype_analysis::{Document, Edit, Namespace, Target};
use itype_syntax::ast::{AnswerForm, Declaration, Item, ItemForm, Question};
use itype_syntax::{Span, Style, Token, TokenKind as K, lex, normalise_name};

use super::task::{Tasks, defined};
use crate::variant::is_letter;

/// An item of a submission.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub document: &'a Document,
    pub number: usize,
}

impl<'a> Entry<'a> {
    pub(super) fn all(document: &'a Document) -> impl Iterator<Item = Self> {
        (0..document.items().len()).map(move |number| Self { document, number })
    }

    /// What tells it from every other entry of the submission.
    pub(super) fn place(self) -> (*const Document, usize) {
        (self.document, self.number)
    }

    /// Its text, from the keyword on.
    pub(super) fn source(self) -> &'a str {
        &self.document.text()[self.item().keyword.to(self.item().span)]
    }

    /// The answer, unless it is a lone `?` or nothing at all. `?yes` may be more than a hole.
    pub(super) fn answer(self) -> Option<Span> {
        let span = self.item().answer().or_else(|| Some(self.broken_definition()?.1))?;
        (!matches!(&self.document.text()[span], "" | "?")).then_some(span)
    }

    /// The text before the `=` of a question or a definition.
    pub(super) fn statement(self) -> Option<Span> {
        self.item().statement().or_else(|| Some(self.broken_definition()?.0))
    }

    /// Whether it has an answer that can't be parsed.
    pub(super) fn has_broken_answer(self) -> bool {
        let written = self.item().question().and_then(Question::written);
        written.is_some_and(|answer| matches!(answer.form, AnswerForm::Broken))
            || self.broken_definition().is_some()
    }

    /// What it defines, if it is a `def` or an alias, even one that can't be read.
    pub(super) fn defined(self) -> Option<(Namespace, &'a str)> {
        let ItemForm::Broken(names) = &self.item().form else { return defined(self.item()) };
        let namespace = match &self.document.text()[self.item().keyword] {
            "def" => Namespace::Term,
            "type" => Namespace::Type,
            _ => return None,
        };
        Some((namespace, &names.first()?.text))
    }

    /// The text on each side of the `=` of a definition that can't be read.
    fn broken_definition(self) -> Option<(Span, Span)> {
        let item = self.item();
        self.defined().filter(|_| item.definition().is_none())?;
        let tokens = self.tokens(item.keyword.to(item.span));
        let tokens = tokens
            .split_last()
            .filter(|(last, _)| last.kind == K::Semicolon)
            .map_or(tokens, |it| it.1);
        let (header, rest) =
            tokens.split_at(tokens.iter().position(|token| token.kind == K::Equals)?);
        let end = rest.last()?.span.end;
        Some((
            item.keyword.to(header.last()?.span),
            Span { start: rest.get(1).map_or(end, |it| it.span.start), end },
        ))
    }

    /// The names and numbers of the answer in order, with bound names numbered. Answers that differ
    /// only in layout, stray signs or renaming share this: `\x y. x` and `? λu.λv.u` give `0 1 0`.
    pub(super) fn answer_skeleton(self) -> Vec<String> {
        let Some(answer) = self.answer() else { return Vec::new() };
        let names = self.document.names(0, self.number);
        let mut binders = HashMap::new();
        let word = |token: &Token| {
            let name = names.binary_search_by_key(&token.span, |name| name.span);
            match name.map(|at| names[at].target) {
                Ok(Target::Local(binder)) => {
                    let next = binders.len();
                    binders.entry(binder).or_insert(next).to_string()
                }
                _ => self.document.text()[token.span].to_lowercase(),
            }
        };
        let is_word = |token: &&Token| matches!(token.kind, K::Name | K::Integer | K::Decimal);
        self.tokens(answer).iter().filter(is_word).map(word).collect()
    }

    /// The items before it that give its names their meaning, each on a line.
    pub(super) fn context(self) -> String {
        let earlier = Self::all(self.document).take(self.number);
        let declarations = earlier.filter(|entry| match &entry.item().form {
            ItemForm::Question(_) => false,
            ItemForm::Broken(names) => !names.is_empty(),
            _ => true,
        });
        declarations.flat_map(|entry| [entry.source(), "\n"]).collect()
    }

    pub(super) fn item(self) -> &'a Item {
        &self.document.items()[self.number]
    }

    /// The edits, in order, that put spaces between the joined letters in it and in earlier `def`s.
    pub(super) fn letter_spacing(self) -> Vec<Edit> {
        let is_definition = |entry: &Self| {
            matches!(entry.item().form, ItemForm::Declaration(Declaration::Def { .. }))
        };
        let definitions = Self::all(self.document).take(self.number).filter(is_definition);
        let reports =
            definitions.chain([self]).flat_map(|entry| self.document.diagnostics_of(entry.number));
        let mut edits: Vec<_> =
            reports.filter_map(|report| self.document.letter_spacing(&report)).collect();
        edits.sort_by_key(|edit| edit.span);
        edits.dedup();
        edits
    }

    /// The item's tokens within `span`.
    pub(super) fn tokens(self, span: Span) -> &'a [Token] {
        let tokens = &self.document.sources()[0].tree.tokens[self.item().tokens.clone()];
        let first = tokens.partition_point(|token| token.span.start < span.start);
        &tokens[first..tokens.partition_point(|token| token.span.start < span.end)]
    }

    /// Whether the item's statement, or if it has none the whole item, is `text`.
    pub(super) fn states(self, text: &str) -> bool {
        self.reads(self.statement().unwrap_or(self.item().span), text)
    }

    /// Whether a `span` of the item is `text`, but for layout and spelling.
    pub(super) fn reads(self, span: Span, text: &str) -> bool {
        let own = &self.document.text()[span];
        own == text || words(own) == words(text)
    }

    /// The name after the last `@exercise`. An earlier one is left over from a deleted question.
    fn exercise(self) -> Option<String> {
        let (text, item) = (self.document.text(), self.item());
        let attributes = self.tokens(Span { start: item.span.start, end: item.keyword.start });
        let pair = attributes.windows(2).rfind(|pair| &text[pair[0].span] == "@exercise")?;
        Some(normalise_name(&text[pair[1].span]).into())
    }

    fn label(self) -> Option<&'a str> {
        let item = self.item();
        let label = match &item.form {
            ItemForm::Broken(names) if &self.document.text()[item.keyword] == "goal" => {
                names.first()
            }
            _ => item.question()?.label(),
        };
        Some(&label?.text)
    }
}

/// The tokens of a statement, without a goal's name and with no trace of layout or spelling.
pub(super) fn words(text: &str) -> Vec<String> {
    let tokens = lex(text).tokens;
    let is_labelled = matches!(&tokens[..], [first, _, third, ..] if first.kind == K::Goal && third.kind == K::Colon);
    let word = |token: &Token| match (token.kind, &text[token.span]) {
        // `/\` spells `&`, `*` and `Λ`, the book spells `Λ` as `lambda`, and `⊤` is `Top` or `Unit`.
        (K::And | K::Wedge | K::BigLambda | K::Lambda | K::Times, _) => "/\\".to_owned(),
        (K::Name, "Unit") => "Top".to_owned(),
        (K::Name, "Void") => "Bot".to_owned(),
        (K::Equals, _) => "=".to_owned(),
        (K::Name, "All") => "forall".to_owned(),
        (K::Name, "Some") => "exists".to_owned(),
        (kind, word) => normalise_name(Style::Ascii.spell(kind, word).unwrap_or(word)).into(),
    };
    let kept = tokens
        .iter()
        .enumerate()
        .filter(|&(at, token)| token.kind != K::Semicolon && !(is_labelled && matches!(at, 1 | 2)));
    kept.map(|(_, token)| word(token)).collect()
}

/// For each task, the items that claim to be it: by exercise name, or else by the name of the goal or definition.
pub(super) fn entries<'a>(tasks: &Tasks<'_>, documents: &'a [Document]) -> Vec<Vec<Entry<'a>>> {
    let mut entries = vec![Vec::new(); tasks.list.len()];
    let all_defined: HashSet<_> =
        documents.iter().flat_map(Entry::all).filter_map(Entry::defined).collect();
    for document in documents {
        for entry in Entry::all(document) {
            // An attribute that has come to stand before another sort of item has lost its own.
            let fits = |&task: &usize| match defined(tasks.list[task].item) {
                Some((namespace, name)) => entry.defined().is_some_and(|(own, called)| {
                    // A helper may have been put between the attribute and the definition.
                    own == namespace
                        && (called == name
                            || is_letter(name)
                            || !all_defined.contains(&(own, name)))
                }),
                None => matches!(entry.item().form, ItemForm::Question(_) | ItemForm::Broken(_)),
            };
            let by_name =
                entry.exercise().and_then(|name| tasks.by_name.get(name.as_str()).copied());
            let by_label = || tasks.by_label.get(entry.label()?).copied();
            let by_definition = || *tasks.by_definition.get(&entry.defined()?)?;
            if let Some(task) = by_name.filter(fits).or_else(by_label).or_else(by_definition) {
                entries[task].push(entry);
            }
        }
    }
    entries
}
