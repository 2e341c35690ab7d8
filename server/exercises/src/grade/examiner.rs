//! Decides one exercise of one submission: what it earns, and whether the teacher should look.
//!
//! A right answer earns its points however untidy it is, if nothing else can have been meant.
//! Where that takes a guess, it earns nothing and is listed for review.

use std::collections::HashMap;

use itype_analysis::prose::abridged;
use itype_analysis::{Edit, Status};
use itype_syntax::ast::{AnswerForm, QueryKind};

use super::attempt::{Attempt, Extract};
use super::checker::AnswerChecker;
use super::matching::Entry;
use super::task::Task;
use super::tidy::{Reading, Written};
use super::unclaimed::Copies;
use super::{Assessment, Standing, assessment};
use crate::standalone_document;

/// The most answers to one exercise that are looked at.
const MAX_ANSWERS: usize = 32;
/// The most text that is parsed for one exercise, and the least that a parse counts for.
const MAX_BYTES: usize = 1 << 20;
const MIN_BYTES: usize = 8 << 10;

/// What came of an answer, or of all the answers to an exercise.
pub(super) struct Finding {
    pub assessment: Assessment,
    pub is_edited: bool,
    /// Whether the student has committed to an answer, and not just begun one.
    pub is_answered: bool,
    /// Why it may deserve the points that it did not get.
    pub doubt: Option<String>,
}

impl Finding {
    pub(super) fn new(assessment: Assessment, is_edited: bool) -> Self {
        let is_answered =
            !matches!(assessment.0, Standing::Missing | Standing::Found(Status::Open));
        Self { assessment, is_edited, is_answered, doubt: None }
    }

    pub(super) fn is(&self, status: Status) -> bool {
        self.assessment.0 == Standing::Found(status)
    }

    /// Whether it is right, or may be.
    pub(super) fn may_be_right(&self) -> bool {
        is_right_or_unknown(&self.assessment) || self.doubt.is_some()
    }
}

pub(super) struct Examiner<'a> {
    checker: &'a AnswerChecker<'a>,
    number: usize,
    task: &'a Task<'a>,
    /// What is left of the exercise's budget, which all its answers and their readings share.
    steps: u64,
    bytes: usize,
    assessments: HashMap<String, Assessment>,
    correct_text: Option<String>,
}

impl<'a> Examiner<'a> {
    pub(super) fn new(checker: &'a AnswerChecker<'a>, number: usize) -> Self {
        let task = &checker.tasks.list[number];
        Self {
            checker,
            number,
            task,
            steps: task.budget,
            bytes: MAX_BYTES,
            assessments: HashMap::new(),
            correct_text: None,
        }
    }

    /// The text of a correct answer, with its definitions, if one was checked.
    pub(super) fn into_correct_text(self) -> Option<String> {
        self.correct_text
    }

    /// Records an assessment, so that the same text is not checked twice.
    pub(super) fn remember(&mut self, extract: Extract, assessment: Assessment) {
        if assessment.0 == Standing::Found(Status::Correct) {
            self.correct_text = Some(extract.text.clone());
        }
        self.assessments.insert(extract.text, assessment);
    }

    /// Answers under the exercise's name come first. Copies of the question count if there is none.
    pub(super) fn decide(&mut self, named: &[Entry<'_>], copies: &Copies<'_>) -> Finding {
        let mut finding = self.assess_all(named);
        let mut passed_over = &copies.certain[..];
        if !finding.is_answered && !passed_over.is_empty() {
            let copied = self.assess_all(std::mem::take(&mut passed_over));
            finding = Finding { doubt: copied.doubt.clone().or(finding.doubt), ..copied };
        }
        if !finding.may_be_right() {
            let broken = named.iter().filter(|entry| entry.statement().is_none());
            let mut others = broken.chain(passed_over).chain(&copies.ambiguous).enumerate();
            let other =
                others.find(|&(at, &entry)| at == MAX_ANSWERS || self.assess(entry).may_be_right());
            finding.doubt = other.map(|(_, entry)| could_be_answer(entry.source()));
        }
        finding
    }

    /// Several answers earn the points only if they are the same and each is right.
    fn assess_all(&mut self, entries: &[Entry<'_>]) -> Finding {
        let written: Vec<_> =
            entries.iter().filter_map(|&entry| Some((entry, entry.answer()?))).collect();
        match (entries, &written[..]) {
            ([], _) => {
                let message = "this exercise is not in the submission".to_owned();
                return Finding::new((Standing::Missing, message), false);
            }
            (&[entry, ..], []) | (_, &[(entry, _)]) => return self.assess(entry),
            _ if written.len() > MAX_ANSWERS => {
                let message = format!("not judged: it is answered more than {MAX_ANSWERS} times");
                return Finding::new(assessment(Status::Unknown, message), false);
            }
            _ => {}
        }
        let mut all: Vec<(Finding, Vec<String>)> = (written.iter())
            .map(|&(entry, _)| (self.assess(entry), entry.answer_skeleton()))
            .collect();
        all.sort_by_key(|(finding, _)| !finding.is_answered);
        let answers = &all[..all.partition_point(|(finding, _)| finding.is_answered)];
        let agree = answers.windows(2).all(|pair| {
            let ((one, skeleton), (other, other_skeleton)) = (&pair[0], &pair[1]);
            one.assessment.0 == other.assessment.0 && skeleton == other_skeleton
        });
        let is_edited = answers.iter().any(|(finding, _)| finding.is_edited);
        let may_be_right = all.iter().any(|(finding, _)| finding.may_be_right());
        let mut finding = match agree {
            true => all.swap_remove(0).0,
            false => Finding::new(
                assessment(Status::Error, "this exercise is answered more than once"),
                false,
            ),
        };
        finding.is_edited |= is_edited;
        if may_be_right && !finding.may_be_right() {
            finding.doubt = Some("its answers differ, and one of them may be right".to_owned());
        }
        finding
    }

    /// One answer, unless the exercise has had its share of the work.
    fn assess(&mut self, entry: Entry<'_>) -> Finding {
        if self.bytes == 0 {
            return Finding::new(too_costly(), false);
        }
        let finding = self.interpret(entry);
        // Even an answer that is never checked has had its definitions looked up.
        self.bytes = self.bytes.saturating_sub(entry.context().len());
        finding
    }

    /// One answer as it is written, and if that fails as it may be meant.
    fn interpret(&mut self, entry: Entry<'_>) -> Finding {
        let attempt = self.checker.attempt(self.number, entry);
        let mut finding = Finding::new(self.check(attempt.extract), attempt.is_edited);
        if finding.may_be_right() {
            return finding;
        }
        if attempt.is_unreadable {
            finding.doubt = Some("the answer can't be read, and may be right".to_owned());
        }
        let Some(written) = Written::of(entry, self.task.kind) else {
            return finding;
        };
        if written.is_phrase() && matches!(self.task.key, Some(AnswerForm::Verdict(_))) {
            finding.doubt = Some("the answer is in words that can't be judged".to_owned());
        }
        for reading in written.readings() {
            let assessed = self.reread(entry, None, &reading.text);
            match assessed.0 {
                Standing::Found(Status::Correct)
                    if reading.is_certain && self.has_sound_working(entry, &reading) =>
                {
                    return Finding::new(assessed, finding.is_edited);
                }
                Standing::Found(Status::Correct | Status::Unknown) => {
                    let shown = abridged(&reading.text, 60);
                    finding.doubt = Some(format!("the answer may be meant as `{shown}`"));
                    finding.is_answered |= reading.is_certain;
                    break;
                }
                Standing::Found(Status::Wrong)
                    if reading.is_certain && reading.working.is_empty() =>
                {
                    // `? x` may be an application that is still to be finished.
                    if attempt.is_unreadable || !finding.is(Status::Open) {
                        finding = Finding::new(assessed, finding.is_edited);
                    }
                    finding.is_answered = true;
                }
                _ => {}
            }
        }
        finding
    }

    /// Whether the steps of `= M1 = M2 = N` are right. For `#eval` and `#normal` each must have the
    /// normal form `N`; for any other question each must be a right answer itself.
    fn has_sound_working(&mut self, entry: Entry<'_>, reading: &Reading) -> bool {
        let query = self.task.kind;
        reading.working.iter().all(|link| {
            let assessed = match query {
                QueryKind::Eval | QueryKind::Normal => self.reread(
                    entry,
                    Some(&format!("#{} {link}\n", query.keyword())),
                    &reading.text,
                ),
                _ => self.reread(entry, None, link),
            };
            assessed.0 == Standing::Found(Status::Correct)
        })
    }

    /// Checks `answer` as if it stood in place of the entry's, under `step` or else the exercise.
    /// If it fails and has joined letters, as `λfx.fx` has, it is right if it is with those apart.
    fn reread(&mut self, entry: Entry<'_>, step: Option<&str>, answer: &str) -> Assessment {
        let statement = self.checker.variant.text(self.task.statement);
        let text = format!("{}{} = {answer}", entry.context(), step.unwrap_or(&statement));
        let (assessed, spaced) = self.check_last_item(text, step.is_some());
        let spaced = spaced.filter(|_| !is_right_or_unknown(&assessed));
        let again = spaced.map(|text| self.check_last_item(text, step.is_some()).0);
        again.filter(is_right_or_unknown).unwrap_or(assessed)
    }

    /// Also gives `text` with its joined letters apart, if it has any.
    fn check_last_item(&mut self, text: String, is_step: bool) -> (Assessment, Option<String>) {
        if let Err(assessment) = self.charge_for_parsing(&text) {
            return (assessment, None);
        }
        let document = standalone_document(text);
        let Some(entry) = Entry::all(&document).last() else { return (too_costly(), None) };
        let extract = match is_step {
            true => Attempt::step(self.checker.tasks, self.task, self.checker.variant, entry),
            false => self.checker.attempt(self.number, entry).extract,
        };
        let edits = Some(entry.letter_spacing()).filter(|edits| !edits.is_empty());
        (
            self.check(extract),
            edits.map(|edits| Edit::apply(&edits, document.text(), document.span())),
        )
    }

    fn check(&mut self, extract: Result<Extract, Assessment>) -> Assessment {
        let assessed = extract.and_then(|extract| {
            if let Some(known) = self.assessments.get(&extract.text) {
                return Ok(known.clone());
            }
            self.charge_for_parsing(&extract.text)?;
            let assessed = self.checker.check(self.number, &extract, &mut self.steps);
            self.remember(extract, assessed.clone());
            Ok(assessed)
        });
        assessed.unwrap_or_else(|assessment| assessment)
    }

    /// Accounts for parsing `text`, unless the exercise has had its share of the work.
    fn charge_for_parsing(&mut self, text: &str) -> Result<(), Assessment> {
        if self.bytes == 0 || (self.steps == 0 && self.task.budget > 0) {
            return Err(too_costly());
        }
        self.bytes = self.bytes.saturating_sub(text.len().max(MIN_BYTES));
        Ok(())
    }
}

fn is_right_or_unknown(assessment: &Assessment) -> bool {
    matches!(assessment.0, Standing::Found(Status::Correct | Status::Unknown))
}

fn too_costly() -> Assessment {
    assessment(Status::Unknown, "not judged: the budget ran out")
}

/// The doubt that some unjudged `text` raises.
pub(super) fn could_be_answer(text: &str) -> String {
    format!("`{}` did not count, and could be its answer", abridged(text.trim(), 60))
}
