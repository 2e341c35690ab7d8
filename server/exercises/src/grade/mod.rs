//! Grading. Only a student's answers, and the `def`s and aliases that they use, leave their file.
//!
//! They are written under the master's own statements, in a new file with the master's own
//! declarations and options, and that file is checked. Nothing else in a submission is ever run.

mod attempt;
mod checker;
mod examiner;
mod feedback;
mod files;
mod matching;
mod owner;
mod task;
mod tidy;
mod unclaimed;

use std::cell::LazyCell;
use std::collections::HashMap;
use std::fmt;
use std::path::Path;

use itype_analysis::prose::rounded;
use itype_analysis::{Cache, Document, Status};

use crate::{Master, Student};
use attempt::Attempt;
use checker::AnswerChecker;
use examiner::{Examiner, Finding, could_be_answer};
use files::Files;
use matching::Entry;
pub(crate) use owner::is_impersonal;
use task::Tasks;
use unclaimed::Unclaimed;

/// What one student handed in.
#[derive(Debug)]
pub struct Submission {
    /// The file or folder.
    pub path: String,
    /// The text of each file, or why it can't be read.
    pub files: Vec<Result<String, String>>,
    /// Whose variant to grade against, whatever the files say.
    pub student: Option<Student>,
}

/// What a submission earned.
#[derive(Debug)]
pub struct Grade {
    /// The file or folder.
    pub path: String,
    /// Whose variant it was graded against.
    pub student: Option<Student>,
    /// One for each exercise, in the master's order.
    pub marks: Vec<Mark>,
    /// What the teacher should know about the submission, and which marks may be too low.
    pub notes: Vec<String>,
}

/// What one exercise earned.
#[derive(Debug)]
pub struct Mark {
    /// The exercise.
    pub name: String,
    /// What a correct answer earns.
    pub max_score: f64,
    /// How it stands.
    pub standing: Standing,
    /// Why, for the student. It never tells the solution.
    pub message: String,
    /// Whether the student's statement differs from the master's.
    pub is_edited: bool,
}

/// How an exercise stands in a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It is there, with this status.
    Found(Status),
    /// It is not there.
    Missing,
}

impl Standing {
    /// The word for it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Found(status) => status.as_str(),
            Self::Missing => "missing",
        }
    }
}

impl Mark {
    /// The points earned.
    pub fn score(&self) -> f64 {
        if self.standing == Standing::Found(Status::Correct) { self.max_score } else { 0.0 }
    }

    /// Whether the teacher should look at it.
    pub fn needs_review(&self) -> bool {
        self.is_edited || self.standing == Standing::Found(Status::Unknown)
    }
}

impl Grade {
    /// The points earned.
    pub fn score(&self) -> f64 {
        rounded(self.marks.iter().map(Mark::score).sum())
    }

    /// The points that there are to earn.
    pub fn max_score(&self) -> f64 {
        rounded(self.marks.iter().map(|mark| mark.max_score).sum())
    }

    /// Adds a note to each of `grades` that has the same variant as another.
    pub fn note_shared_variants(grades: &mut [Self]) {
        let mut counts = HashMap::new();
        for student in grades.iter().filter_map(|grade| grade.student.clone()) {
            *counts.entry(student).or_insert(0) += 1;
        }
        for Self { student, notes, .. } in grades {
            let shared = student.as_ref().filter(|student| counts[*student] > 1);
            notes.extend(shared.map(|student| {
                format!("another submission is also the variant of `{}`", student.as_str())
            }));
        }
    }
}

/// A standing and the reason for it.
type Assessment = (Standing, String);

fn assessment(status: Status, message: impl Into<String>) -> Assessment {
    (Standing::Found(status), message.into())
}

/// Grades submissions, from any number of threads. Each is graded on the thread that asks.
pub struct Grader<'a> {
    master: &'a Master,
    tasks: Tasks<'a>,
    cache: Cache,
}

impl fmt::Debug for Grader<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Grader").field("master", &self.master.name).finish_non_exhaustive()
    }
}

impl<'a> Grader<'a> {
    /// A grader for the exercises of `master`.
    pub fn new(master: &'a Master) -> Self {
        Self { master, tasks: Tasks::of(master), cache: Cache::default() }
    }

    /// What `submission` earns. That depends on no other submission.
    pub fn grade(&self, submission: Submission) -> Grade {
        self.grade_among(submission, None).0
    }

    pub(crate) fn master_name(&self) -> &str {
        &self.master.name
    }

    /// The grade, and the student in the submission's marker. It may be the variant of anyone in
    /// the `class`; with no class, the path is searched for an ID.
    pub(crate) fn grade_among(
        &self,
        submission: Submission,
        class: Option<&[&Student]>,
    ) -> (Grade, Option<Student>) {
        let Submission { path, files, student } = submission;
        let mut files = Files::read(files);
        let mut notes = std::mem::take(&mut files.notes);
        let named = matching::entries(&self.tasks, &files.documents);
        let is_owner_given = student.is_some() || class.is_some();
        let marked = files.documents.iter().find_map(Student::marked_in);
        let variant = match student {
            Some(student) => self.master.variant(Some(student)),
            None => {
                let by_path = owner::named_by(Path::new(&path));
                let by_path: Vec<&Student> = by_path.iter().collect();
                let others = class.unwrap_or(&by_path);
                owner::variant(self.master, &self.tasks, marked.clone(), others, &named)
            }
        };
        let checker = AnswerChecker::new(&self.tasks, &variant, &self.cache);
        let findings = findings(&checker, &files.documents, &named);

        if notes.is_empty() && findings.iter().all(|found| found.assessment.0 == Standing::Missing)
        {
            notes.push("none of the exercises is there: is this the right file?".to_owned());
        }
        if !findings.iter().all(|found| found.is(Status::Correct)) && files.has_legacy_encoding() {
            notes.push("it is not saved as UTF-8, so some characters can't be read".to_owned());
        }
        if let Some(student) = variant.student.as_ref().filter(|_| !is_owner_given)
            && let Some(other) = owner::other_id(self.master, Path::new(&path), student)
        {
            let student = student.as_str();
            notes.push(format!("it is named `{other}`, but is the variant of `{student}`"));
        }

        let mut marks = Vec::new();
        for (task, Finding { assessment: assessed, is_edited, doubt, .. }) in
            self.tasks.list.iter().zip(findings)
        {
            let (standing, mut message) = match assessed {
                (Standing::Missing, _) if files.is_partial => {
                    assessment(Status::Unknown, "not judged, because the submission is too large")
                }
                assessed => assessed,
            };
            if is_edited {
                message += "; the statement was edited, and the original one counts";
            }
            let (name, max_score) = (task.name.to_owned(), task.item.points());
            let mark = Mark { name, max_score, standing, message, is_edited };
            let doubt = doubt.filter(|_| mark.score() < max_score && !mark.needs_review());
            notes.extend(doubt.map(|doubt| format!("{}: {doubt}", mark.name)));
            marks.push(mark);
        }
        (Grade { path, student: variant.student, marks, notes }, marked)
    }
}

/// What came of each task. `named` has the items that bear its name.
fn findings(
    checker: &AnswerChecker<'_>,
    documents: &[Document],
    named: &[Vec<Entry<'_>>],
) -> Vec<Finding> {
    let unclaimed =
        LazyCell::new(|| Unclaimed::new(checker.tasks, checker.variant, documents, named));
    let examine = |examiner: &mut Examiner<'_>, task: usize| {
        let mut finding = examiner.decide(&named[task], &unclaimed.copies[task]);
        if !finding.is_answered && finding.doubt.is_none() {
            finding.doubt = unclaimed.stray_answer(checker.tasks, task, named).map(could_be_answer);
        }
        finding
    };

    // Definitions come first and in order, since whatever follows a correct one is checked with it.
    let mut definitions = HashMap::new();
    for task in (0..named.len()).filter(|&task| checker.tasks.list[task].is_definition()) {
        let mut examiner = Examiner::new(checker, task);
        let finding = examine(&mut examiner, task);
        if let Some(text) = examiner.into_correct_text().filter(|_| finding.is(Status::Correct)) {
            checker.adopt(task, text);
        }
        definitions.insert(task, finding);
    }

    // Most questions have one answer, and it is right. Those are settled at one go.
    let attempt = |(task, entries): (usize, &Vec<Entry<'_>>)| match entries[..] {
        [entry] if !definitions.contains_key(&task) => Some(checker.attempt(task, entry)),
        _ => None,
    };
    let attempts: Vec<Option<Attempt>> = named.iter().enumerate().map(attempt).collect();
    let extracts: Vec<_> = attempts.iter().map(|it| it.as_ref()?.extract.as_ref().ok()).collect();
    let assessments = checker.check_together(&extracts);

    let decide = |(task, (attempt, assessed)): (usize, (Option<Attempt>, Option<Assessment>))| {
        if let Some(finding) = definitions.remove(&task) {
            return finding;
        }
        let mut examiner = Examiner::new(checker, task);
        if let (Some(Attempt { is_edited, extract: Ok(extract), .. }), Some(assessed)) =
            (attempt, assessed)
        {
            if assessed.0 == Standing::Found(Status::Correct) {
                return Finding::new(assessed, is_edited);
            }
            examiner.remember(extract, assessed);
        }
        examine(&mut examiner, task)
    };
    attempts.into_iter().zip(assessments).enumerate().map(decide).collect()
}
