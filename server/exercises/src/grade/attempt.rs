//! Extracts an answer from a submission, with the definitions that it needs.

use std::collections::{BTreeMap, HashMap, HashSet};

use itype_analysis::prose::abridged;
use itype_analysis::{Namespace, Reference, Status, SymbolKind, Target};
use itype_syntax::ast::{AnswerForm, AnswerKind, Item, ItemForm, Verdict};
use itype_syntax::{ErrorKind, Span, TokenKind, normalise_name};

use super::matching::Entry;
use super::task::{Task, Tasks, defined};
use super::{Assessment, assessment};
use crate::variant::{Variant, is_letter};

/// The most `def`s and aliases of a student's own that one answer may use.
const MAX_DEFINITIONS: usize = 200;

/// What starts the name of a helper of a definition, in the file that is checked.
const LASTING: &str = "helper__";

/// The whole start of those names for one task. Feedback leaves it out.
pub(super) fn lasting_prefix(tasks: &Tasks<'_>, task: &Task<'_>) -> String {
    format!("{LASTING}{}__", tasks.by_name[task.name])
}

/// One answer to an exercise, as it is written.
pub(super) struct Attempt {
    pub is_edited: bool,
    /// Whether the question, the answer or a definition that it uses has an error of syntax.
    pub is_unreadable: bool,
    /// What to check, or else the assessment.
    pub extract: Result<Extract, Assessment>,
}

/// The items to check, of which the question or the exercise's definition is the last.
pub(super) struct Extract {
    pub text: String,
    /// How many bytes of it come before that last item.
    pub definitions_len: usize,
}

impl Attempt {
    pub(super) fn new(
        tasks: &Tasks<'_>,
        task: &Task<'_>,
        variant: &Variant<'_>,
        entry: Entry<'_>,
    ) -> Self {
        let Some(stated) =
            entry.statement().filter(|_| entry.defined().is_some() == task.is_definition())
        else {
            return Self { is_edited: false, is_unreadable: true, extract: Err(unreadable(entry)) };
        };
        let extractor = Extractor::new(tasks, task, variant, entry);
        let statement = variant.text(task.statement);
        let is_edited = !entry.states(&statement) || !extractor.own_definitions(stated).is_empty();
        let Some(answer) = entry.answer() else {
            let extract = Err(assessment(Status::Open, "no answer is written"));
            return Self { is_edited, is_unreadable: false, extract };
        };
        if let Some(assessment) = extractor.by_key(answer) {
            return Self { is_edited, is_unreadable: false, extract: Err(assessment) };
        }
        let definitions = extractor.own_definitions(answer);
        let is_broken =
            |&number: &usize| matches!(Entry { number, ..entry }.item().form, ItemForm::Broken(_));
        let is_unreadable = definitions.keys().any(is_broken) || entry.has_broken_answer();
        let extract = extractor.extract(&definitions, &format!("{statement} = "), answer);
        Self { is_edited, is_unreadable, extract }
    }

    /// The whole of a question that stands for a step in the student's working.
    pub(super) fn step(
        tasks: &Tasks<'_>,
        task: &Task<'_>,
        variant: &Variant<'_>,
        entry: Entry<'_>,
    ) -> Result<Extract, Assessment> {
        let (extractor, span) = (Extractor::new(tasks, task, variant, entry), entry.item().span);
        extractor.extract(&extractor.own_definitions(span), "", span)
    }
}

fn unreadable(entry: Entry<'_>) -> Assessment {
    let error = entry.item().errors.last();
    let is_too_large = error.is_some_and(|error| error.kind == ErrorKind::Limit);
    let why = error.map_or("", |error| &error.message);
    assessment(
        if is_too_large { Status::Unknown } else { Status::Error },
        format!("the question can't be read: {why}"),
    )
}

struct Extractor<'a> {
    tasks: &'a Tasks<'a>,
    task: &'a Task<'a>,
    variant: &'a Variant<'a>,
    entry: Entry<'a>,
    /// The names of the earlier exercises that are definitions, and its own if it is one. These are
    /// never copied: the file that is checked has the student's if it is correct, and else the master's.
    exercises: HashSet<(Namespace, String)>,
}

/// Items of the submission by number, each with the names in it.
type Definitions = BTreeMap<usize, Vec<Reference>>;

/// The names that these definitions of the master give, in a variant.
fn names_of<'i>(
    items: impl Iterator<Item = &'i Item>,
    variant: &Variant<'_>,
) -> HashSet<(Namespace, String)> {
    let name = |item: &Item| {
        Some((defined(item)?.0, normalise_name(&variant.text(item.definition()?.0.span)).into()))
    };
    items.filter_map(name).collect()
}

impl<'a> Extractor<'a> {
    fn new(
        tasks: &'a Tasks<'a>,
        task: &'a Task<'a>,
        variant: &'a Variant<'a>,
        entry: Entry<'a>,
    ) -> Self {
        let exercises =
            task.given.iter().copied().chain([task.item]).filter(|item| item.exercise().is_some());
        Self { tasks, task, variant, entry, exercises: names_of(exercises, variant) }
    }

    /// A verdict word or a number is compared with the master's answer, which is known to be right.
    /// So no search runs, and no variant can run out of budget where another doesn't.
    fn by_key(&self, answer: Span) -> Option<Assessment> {
        let [token] = self.entry.tokens(answer) else { return None };
        let word = &self.entry.document.text()[token.span];
        let (query, key) = (self.task.kind, self.task.key?);
        let verdict = query.verdict(word);
        if self.task.depends_on_definitions
            && !self.task.item.is_trusted()
            && verdict != Some(Verdict::Inhabited)
        {
            return None;
        }
        let is_number = token.kind == TokenKind::Integer && query.answer() == AnswerKind::Number;
        let is_right = match (key, verdict) {
            (AnswerForm::Verdict(key), Some(verdict)) => *key == verdict,
            (AnswerForm::Number(key), _) if is_number => {
                key.trim_start_matches('0') == word.trim_start_matches('0')
            }
            _ if is_number || verdict.is_some() => false,
            _ => return None,
        };
        Some(match verdict {
            _ if is_right => assessment(Status::Correct, "correct"),
            Some(Verdict::Inhabited) => assessment(
                Status::Wrong,
                "`inhabited` is only a claim: give a term, or say `empty`",
            ),
            _ => assessment(Status::Wrong, format!("the answer is not `{}`", abridged(word, 40))),
        })
    }

    /// The `definitions`, and a question made of `start` and the entry's `answer`.
    fn extract(
        &self,
        definitions: &Definitions,
        start: &str,
        answer: Span,
    ) -> Result<Extract, Assessment> {
        if definitions.len() > MAX_DEFINITIONS {
            let message =
                format!("not judged, because it uses more than {MAX_DEFINITIONS} definitions");
            return Err(assessment(Status::Unknown, message));
        }
        let names = self.names_in(answer);
        self.refuse_secrets(definitions.values().flatten().chain(&names), definitions)?;
        let renamed = self.renamed(definitions, &names);
        let mut extract = String::new();
        for (&number, names) in definitions {
            let entry = Entry { number, ..self.entry };
            extract += &copy(entry, entry.item().keyword.to(entry.item().span), names, &renamed)?;
            extract += "\n";
        }
        let text = format!("{extract}{start}{}\n", copy(self.entry, answer, &names, &renamed)?);
        Ok(Extract { text, definitions_len: extract.len() })
    }

    /// The file that is checked may have definitions that the sheet lacks. No answer can name those.
    fn refuse_secrets<'r>(
        &self,
        mut names: impl Iterator<Item = &'r Reference>,
        own: &Definitions,
    ) -> Result<(), Assessment> {
        let secrets = names_of(self.tasks.secrets.iter().copied(), self.variant);
        let is_secret = |name: &&Reference| {
            !matches!(name.target, Target::Local(_))
                && !self.definition(name).is_some_and(|item| own.contains_key(&item))
                && secrets.contains(&(name.namespace, name.name.to_string()))
        };
        match names.find(is_secret) {
            Some(name) => {
                Err(assessment(Status::Error, format!("there is no `{}` in scope", name.name)))
            }
            None => Ok(()),
        }
    }

    /// The names in `span` of the question that may be the student's own.
    fn names_in(&self, span: Span) -> Vec<Reference> {
        let mut names = self.entry.document.names(0, self.entry.number);
        let is_free = |name: &Reference| {
            name.namespace == Namespace::Term && self.task.free.contains(name.name.as_str())
        };
        names.retain(|name| span.covers(name.span) && !is_free(name));
        names
    }

    /// The item that declares `name`, if that is a `def` or an alias, and no exercise.
    fn definition(&self, name: &Reference) -> Option<usize> {
        let Target::Symbol(symbol) = name.target else { return None };
        let symbol = self.entry.document.symbol(symbol);
        let is_exercise = self.exercises.contains(&(name.namespace, name.name.to_string()));
        (matches!(symbol.kind, SymbolKind::Def | SymbolKind::Alias(_)) && !is_exercise)
            .then_some(symbol.item)
    }

    /// What `span` of the question uses, directly or not, but for what still is as on the sheet.
    fn own_definitions(&self, span: Span) -> Definitions {
        let mut used = Definitions::new();
        let mut pending: Vec<usize> =
            self.names_in(span).iter().filter_map(|name| self.definition(name)).collect();
        let too_many = MAX_DEFINITIONS + self.task.given.len() + 1;
        while let Some(number) = pending.pop().filter(|_| used.len() < too_many) {
            used.entry(number).or_insert_with(|| {
                let names = self.entry.document.names(0, number);
                pending.extend(names.iter().filter_map(|name| self.definition(name)));
                names
            });
        }
        if used.is_empty() {
            return used;
        }
        let given: Vec<String> =
            self.task.given.iter().map(|item| self.variant.text(item.span)).collect();
        let mut own = Definitions::new();
        for (number, names) in used {
            let uses_own = names
                .iter()
                .filter_map(|name| self.definition(name))
                .any(|used| own.contains_key(&used));
            let entry = Entry { number, ..self.entry };
            if uses_own
                || !given
                    .iter()
                    .any(|text| entry.reads(entry.item().keyword.to(entry.item().span), text))
            {
                own.insert(number, names);
            }
        }
        own
    }

    /// New names for the definitions that would clash with the sheet, or capture one of its names.
    fn renamed(
        &self,
        definitions: &Definitions,
        in_answer: &[Reference],
    ) -> HashMap<Target, String> {
        let names = || definitions.values().flatten().chain(in_answer);
        let mut in_use: HashSet<String> = names().map(|name| name.name.to_string()).collect();
        let mut renamed = HashMap::new();
        // Under `option names = letters`, declaring `xy` would change how the statement is read.
        let statement = self.variant.text(self.task.statement);
        let words =
            itype_syntax::lex(&statement).tokens.into_iter().map(|token| &statement[token.span]);
        let runs: HashSet<&str> =
            words.filter(|word| itype_syntax::letters(word).nth(1).is_some()).collect();
        for name in names().filter(|name| {
            self.definition(name).is_some_and(|item| definitions.contains_key(&item))
        }) {
            let is_taken = |text: &String| {
                let may_vary = name.namespace == Namespace::Type && is_letter(text);
                may_vary
                    || runs.contains(text.as_str())
                    || self.task.free.contains(text)
                    || text.starts_with(LASTING) && !self.task.is_definition()
                    || self.tasks.taken.contains(&(name.namespace, text.clone()))
            };
            // The helpers of a definition stay in scope with it, beside those of later answers.
            let is_lasting = self.task.is_definition();
            if (is_lasting || is_taken(&name.name.to_string()))
                && !renamed.contains_key(&name.target)
            {
                let mut fresh = match is_lasting {
                    true => format!("{}{}", lasting_prefix(self.tasks, self.task), name.name),
                    false => format!("own_{}", name.name),
                };
                while is_taken(&fresh) || !in_use.insert(fresh.clone()) {
                    fresh.push('\'');
                }
                renamed.insert(name.target, fresh);
            }
        }
        renamed
    }
}

/// The tokens of `span` on one line, with no comment. No token that starts or ends an item is in
/// an answer, so the copy can't reach beyond the place that it is given.
fn copy(
    entry: Entry<'_>,
    span: Span,
    names: &[Reference],
    renamed: &HashMap<Target, String>,
) -> Result<String, Assessment> {
    let mut line = String::new();
    let (mut done, mut follows_name) = (span.start, false);
    for token in entry.tokens(span) {
        if token.kind == TokenKind::Hole {
            return Err(assessment(Status::Open, "the answer still has holes"));
        }
        // Names touch only where the student has set `option names = letters`.
        if done < token.span.start || (follows_name && token.kind == TokenKind::Name) {
            line.push(' ');
        }
        let name = names.binary_search_by_key(&token.span, |name| name.span).ok();
        let fresh = name.and_then(|at| renamed.get(&names[at].target));
        line += fresh.map_or(&entry.document.text()[token.span], String::as_str);
        (done, follows_name) = (token.span.end, token.kind == TokenKind::Name);
    }
    Ok(line)
}
