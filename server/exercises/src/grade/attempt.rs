//! Lifts an answer out of a submission, with the definitions that it needs.

use std::collections::{BTreeMap, HashMap, HashSet};

use itype_analysis::prose::abridged;
use itype_analysis::{Namespace, Reference, Status, SymbolKind, Target};
use itype_syntax::ast::{AnswerForm, Verdict};
use itype_syntax::{ErrorKind, Span, TokenKind};

use super::matching::Entry;
use super::task::{Task, Tasks};
use super::{Ruling, Standing, ruling};
use crate::variant::{Variant, is_letter};

/// Each definition has a budget of its own, so this bounds the time that one answer can take.
const MOST_DEFINITIONS: usize = 200;

/// What a student did about one exercise.
pub(super) struct Attempt {
    pub is_edited: bool,
    /// The items to check, of which the question is the last, or else the ruling.
    pub case: Result<String, Ruling>,
}

impl Attempt {
    pub(super) fn new(
        tasks: &Tasks<'_>,
        task: &Task<'_>,
        variant: &Variant<'_>,
        entries: &[Entry<'_>],
    ) -> Self {
        let settled = |ruling| Self { is_edited: false, case: Err(ruling) };
        let answered: Vec<_> =
            entries.iter().filter_map(|&entry| Some((entry, written(entry)?))).collect();
        let Some(&entry) = answered.first().map(|(entry, _)| entry).or(entries.first()) else {
            return settled((Standing::Missing, "this exercise is not in the submission".into()));
        };
        if answered.len() > 1 {
            return settled(ruling(Status::Error, "this exercise is answered more than once"));
        }
        let Some(question) = entry.item().question() else { return settled(unreadable(entry)) };

        let lifter = Lifter { tasks, task, variant, entry };
        let statement = variant.text(task.question.statement);
        let is_edited =
            !entry.states(&statement) || !lifter.own_definitions(question.statement).is_empty();
        let case = match answered.first() {
            Some(&(_, answer)) => match lifter.by_key(answer) {
                Some(ruling) => Err(ruling),
                None => lifter.case(&statement, answer),
            },
            None => Err(ruling(Status::Open, "no answer is written")),
        };
        Self { is_edited, case }
    }
}

/// The answer, unless it is a lone `?` or nothing at all.
fn written(entry: Entry<'_>) -> Option<Span> {
    let span = entry.item().question()?.written()?.span;
    (span.start < span.end).then_some(span)
}

fn unreadable(entry: Entry<'_>) -> Ruling {
    let error = entry.item().errors.last();
    let is_too_large = error.is_some_and(|error| error.kind == ErrorKind::Limit);
    let why = error.map_or("", |error| &error.message);
    ruling(
        if is_too_large { Status::Unknown } else { Status::Error },
        format!("the question can't be read: {why}"),
    )
}

struct Lifter<'a> {
    tasks: &'a Tasks<'a>,
    task: &'a Task<'a>,
    variant: &'a Variant<'a>,
    entry: Entry<'a>,
}

/// Items of the submission by number, each with the names in it.
type Definitions = BTreeMap<usize, Vec<Reference>>;

impl Lifter<'_> {
    /// A verdict word or a number is compared with the master's answer, which is known to be right.
    /// So no search runs, and no variant can run out of budget where another doesn't.
    fn by_key(&self, answer: Span) -> Option<Ruling> {
        let [token] = self.entry.tokens(answer) else { return None };
        let word = &self.entry.document.text()[token.span];
        let (keyword, key) =
            (self.task.question.query.keyword(), &self.task.question.answer.as_ref()?.form);
        let verdict = Verdict::answering(keyword).iter().find(|verdict| verdict.as_str() == word);
        let is_number = token.kind == TokenKind::Integer && matches!(keyword, "rank" | "count");
        let is_right = match (key, verdict) {
            (AnswerForm::Verdict(key), Some(verdict)) => key == verdict,
            (AnswerForm::Number(key), _) if is_number => {
                key.trim_start_matches('0') == word.trim_start_matches('0')
            }
            _ if is_number || verdict.is_some() => false,
            _ => return None,
        };
        Some(match verdict {
            _ if is_right => ruling(Status::Correct, "correct"),
            Some(Verdict::Inhabited) => {
                ruling(Status::Wrong, "`inhabited` is only a claim: give a term, or say `empty`")
            }
            _ => ruling(Status::Wrong, format!("the answer is not `{}`", abridged(word, 40))),
        })
    }

    fn case(&self, statement: &str, answer: Span) -> Result<String, Ruling> {
        let definitions = self.own_definitions(answer);
        if definitions.len() > MOST_DEFINITIONS {
            let message =
                format!("not judged, because it uses more than {MOST_DEFINITIONS} definitions");
            return Err(ruling(Status::Unknown, message));
        }
        let names = self.names_in(answer);
        let renamed = self.renamed(&definitions, &names);
        let mut case = String::new();
        for (&number, names) in &definitions {
            let entry = Entry { number, ..self.entry };
            case += &copy(entry, entry.item().keyword.to(entry.item().span), names, &renamed)?;
            case += "\n";
        }
        Ok(format!("{case}{statement} = {}\n", copy(self.entry, answer, &names, &renamed)?))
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

    /// The item that declares `name`, if that is a `def` or an alias.
    fn definition(&self, name: &Reference) -> Option<usize> {
        let Target::Symbol(symbol) = name.target else { return None };
        let symbol = self.entry.document.symbol(symbol);
        matches!(symbol.kind, SymbolKind::Def | SymbolKind::Alias(_)).then_some(symbol.item)
    }

    /// What `span` of the question uses, directly or not, but for what still is as on the sheet.
    fn own_definitions(&self, span: Span) -> Definitions {
        let mut used = Definitions::new();
        let mut pending: Vec<usize> =
            self.names_in(span).iter().filter_map(|name| self.definition(name)).collect();
        while let Some(number) = pending.pop() {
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
            if uses_own || !given.iter().any(|text| Entry { number, ..self.entry }.states(text)) {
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
        for name in names().filter(|name| {
            self.definition(name).is_some_and(|item| definitions.contains_key(&item))
        }) {
            let is_taken = |text: &String| {
                let may_vary = name.namespace == Namespace::Type && is_letter(text);
                may_vary
                    || self.task.free.contains(text)
                    || self.tasks.taken.contains(&(name.namespace, text.clone()))
            };
            if is_taken(&name.name.to_string()) && !renamed.contains_key(&name.target) {
                let mut fresh = format!("own_{}", name.name);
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
) -> Result<String, Ruling> {
    let mut line = String::new();
    let mut done = span.start;
    for token in entry.tokens(span) {
        if token.kind == TokenKind::Hole {
            return Err(ruling(Status::Open, "the answer still has holes"));
        }
        if done < token.span.start {
            line.push(' ');
        }
        let name = names.binary_search_by_key(&token.span, |name| name.span).ok();
        let fresh = name.and_then(|at| renamed.get(&names[at].target));
        line += fresh.map_or(&entry.document.text()[token.span], String::as_str);
        done = token.span.end;
    }
    Ok(line)
}
