//! What a submission holds beside its named answers: copied questions, stray text and comments.

use std::collections::{HashMap, HashSet};

use itype_analysis::{Document, Namespace};
use itype_syntax::ast::{AnswerForm, Declaration, ItemForm};
use itype_syntax::{Span, TokenKind as K, lex, normalise_name};

use super::matching::{Entry, words};
use super::task::{Task, Tasks, outline};
use super::tidy::is_word;
use crate::variant::Variant;

/// The answered questions that name no exercise, but have the statement of one.
#[derive(Clone, Default)]
pub(super) struct Copies<'a> {
    /// Those that can only be meant for this exercise.
    pub certain: Vec<Entry<'a>>,
    /// Those whose statement the sheet has more than once.
    pub ambiguous: Vec<Entry<'a>>,
}

pub(super) struct Unclaimed<'a> {
    documents: &'a [Document],
    /// For each task.
    pub copies: Vec<Copies<'a>>,
    /// The other items that are no exercise and no worked example.
    others: Vec<Entry<'a>>,
}

impl<'a> Unclaimed<'a> {
    /// `named` has the entries of each task.
    pub(super) fn new(
        tasks: &Tasks<'_>,
        variant: &Variant<'_>,
        documents: &'a [Document],
        named: &[Vec<Entry<'a>>],
    ) -> Self {
        let mut task_at = HashMap::new();
        for (task, entries) in named.iter().enumerate() {
            task_at.extend(entries.iter().map(|entry| (entry.place(), task)));
        }
        let mut unclaimed =
            Self { documents, copies: vec![Copies::default(); named.len()], others: Vec::new() };
        let mut sheet = None;
        for document in documents {
            // The exercise that the items so far are, or are copies of.
            let mut above = None;
            for entry in Entry::all(document) {
                let previous = std::mem::replace(&mut above, task_at.get(&entry.place()).copied());
                let question = entry.item().question().filter(|_| entry.answer().is_some());
                let (None, Some(question)) = (above, question) else {
                    unclaimed.others.extend(above.is_none().then_some(entry));
                    continue;
                };
                let sheet = sheet.get_or_insert_with(|| Questions::new(tasks, variant));
                if sheet.examples.contains(&words(entry.source())) {
                    continue;
                }
                let Some(askers) = sheet.askers.get(&words(&document.text()[question.statement]))
                else {
                    unclaimed.others.push(entry);
                    continue;
                };
                above = match askers[..] {
                    [only] => only,
                    _ => previous.filter(|_| askers.contains(&previous)),
                };
                match above {
                    Some(task) => unclaimed.copies[task].certain.push(entry),
                    None => (askers.iter().flatten())
                        .for_each(|&task| unclaimed.copies[task].ambiguous.push(entry)),
                }
            }
        }
        unclaimed
    }

    /// Some text that was not judged, and could be the answer to a task that has none.
    pub(super) fn stray_answer(
        &self,
        tasks: &Tasks<'_>,
        task: usize,
        named: &[Vec<Entry<'a>>],
    ) -> Option<&'a str> {
        let (entries, task) = (&named[task], &tasks.list[task]);
        let item = || self.others.iter().find(|entry| may_answer(**entry, task));
        let overflow = || named.iter().flatten().find_map(|entry| unread_lines(*entry));
        self.comment(tasks, task, entries)
            .or_else(|| item().map(|entry| entry.source()))
            .or_else(|| self.unused_definition(tasks, task))
            .or_else(overflow)
    }

    /// A student's comment that is beside the exercise or mentions it, and is not just prose.
    fn comment(
        &self,
        tasks: &Tasks<'_>,
        task: &Task<'_>,
        entries: &[Entry<'a>],
    ) -> Option<&'a str> {
        let is_own = |comment: &&str| !tasks.comments.contains(&outline(comment));
        let mut beside = entries.iter().flat_map(|entry| {
            let (document, start) = (entry.document, entry.item().span.start);
            let next = document.items().get(entry.number + 1);
            let end = next.map_or(document.span().end, |next| next.span.start);
            comments(document, Span { start, end })
        });
        let is_answer = |comment: &&str| is_formal(comment, task) && is_own(comment);
        let names = [task.name, if task.is_definition() { task.name } else { task.kind.keyword() }];
        let mentions = |comment: &&str| {
            let mut words = comment.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.any(|word| names.contains(&word))
        };
        let all = self.documents.iter().flat_map(|document| comments(document, document.span()));
        beside.find(is_answer).or_else(|| all.filter(mentions).find(is_answer))
    }

    /// A `def` of the student's that nothing uses, if the task asks for a term.
    fn unused_definition(&self, tasks: &Tasks<'_>, task: &Task<'_>) -> Option<&'a str> {
        let is_def = matches!(task.item.form, ItemForm::Declaration(Declaration::Def { .. }));
        (is_def || matches!(task.key, Some(AnswerForm::Term(_)))).then_some(())?;
        let mut unused = HashMap::new();
        for entry in self.documents.iter().flat_map(Entry::all) {
            let item = entry.item();
            if !unused.is_empty() {
                let start = item.question().and_then(|question| question.answer.as_ref());
                let uses = start.map_or(item.keyword, |answer| answer.equals).to(item.span);
                for token in entry.tokens(uses) {
                    unused.remove(&normalise_name(&entry.document.text()[token.span]));
                }
            }
            if let ItemForm::Declaration(Declaration::Def { name, .. }) = &item.form
                && !tasks.taken.contains(&(Namespace::Term, name.text.to_string()))
            {
                unused.insert(name.text.clone(), entry);
            }
        }
        unused.into_values().map(Entry::source).min()
    }
}

/// The questions on a student's sheet, each as its [`words`].
struct Questions {
    /// For each statement, the task of every question that has it; `None` for a worked example.
    askers: HashMap<Vec<String>, Vec<Option<usize>>>,
    /// The worked examples, with their answers.
    examples: HashSet<Vec<String>>,
}

impl Questions {
    fn new(tasks: &Tasks<'_>, variant: &Variant<'_>) -> Self {
        let exercises = tasks.list.iter().enumerate().map(|(at, task)| (task.item, Some(at)));
        let mut askers = HashMap::<_, Vec<_>>::new();
        for (item, task) in exercises.chain(tasks.examples.iter().map(|&item| (item, None))) {
            if let Some(question) = item.question() {
                askers.entry(words(&variant.text(question.statement))).or_default().push(task);
            }
        }
        let examples = tasks.examples.iter().map(|item| item.keyword.to(item.span));
        Self { askers, examples: examples.map(|span| words(&variant.text(span))).collect() }
    }
}

/// Whether the item can't be read, or answers a question of the task's kind.
fn may_answer(entry: Entry<'_>, task: &Task<'_>) -> bool {
    let item = entry.item();
    let is_alike = item.question().is_some_and(|question| {
        !task.is_definition() && question.query.kind() == task.kind && entry.answer().is_some()
    });
    is_alike || item.errors.iter().any(|error| error.span.start >= item.keyword.start)
}

/// The later lines of an answer that can't be read. Answers listed at the end of a file land there.
fn unread_lines(entry: Entry<'_>) -> Option<&str> {
    let answer = entry.item().question()?.written()?;
    let text = &entry.document.text()[answer.equals.to(answer.span)];
    let AnswerForm::Broken = answer.form else { return None };
    Some(text.split_once(['\r', '\n'])?.1)
}

fn comments(document: &Document, span: Span) -> impl Iterator<Item = &str> {
    let comments = document.sources()[0].tree.comments_in(span);
    comments.iter().map(|&comment| &document.text()[comment])
}

/// Whether a comment has a verdict, a number or a piece of a term or type, unlike `-- to do`.
fn is_formal(comment: &str, task: &Task<'_>) -> bool {
    const MAX_READ_BYTES: usize = 1 << 10;
    let text = &comment[..comment.floor_char_boundary(MAX_READ_BYTES)];
    let text = text.replace(['#', '/', '"'], " ").replace("--", " ");
    let tokens = lex(&text).tokens;
    let verdicts = task.kind.verdicts();
    let mut names = tokens.iter().filter(|token| token.kind == K::Name).peekable();
    let is_variables = names.peek().is_some() && names.all(|name| !is_word(&text[name.span]));
    is_variables
        || tokens.iter().any(|token| {
            matches!(
                token.kind,
                K::Lambda | K::BigLambda | K::Arrow | K::And | K::Equals | K::Integer
            ) || verdicts.iter().any(|it| it.as_str().eq_ignore_ascii_case(&text[token.span]))
        })
}
