//! Grading. Only a student's answers, and the `def`s and aliases that they use, leave their file.
//!
//! They are written under the master's own statements, in a new file with the master's own
//! declarations and options, and that file is checked. Nothing else in a submission is ever run.

mod attempt;
mod court;
mod matching;
mod task;

use std::collections::HashMap;
use std::path::Path;

use itype_analysis::{Cache, Document, Status};

use crate::variant::Variant;
use crate::{Master, Student, alone, rounded};
use attempt::Attempt;
use matching::Entry;
use task::Tasks;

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
    /// What the teacher should know about the submission as a whole.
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
type Ruling = (Standing, String);

fn ruling(status: Status, message: impl Into<String>) -> Ruling {
    (Standing::Found(status), message.into())
}

/// Grades submissions, from any number of threads. An answer that two students share is checked once.
pub struct Grader<'a> {
    master: &'a Master,
    tasks: Tasks<'a>,
    cache: Cache,
}

impl<'a> Grader<'a> {
    /// A grader for the exercises of `master`.
    pub fn new(master: &'a Master) -> Self {
        Self { master, tasks: Tasks::of(master), cache: Cache::default() }
    }

    /// What `submission` earns. That depends on no other submission.
    pub fn grade(&self, submission: Submission) -> Grade {
        let Submission { path, files, student } = submission;
        let (documents, mut notes) = read(files);
        let entries = matching::entries(&self.tasks, &documents);
        let variant = match student {
            Some(student) => Variant::new(self.master, Some(student)),
            None => self.variant(&path, &documents, &entries),
        };
        let attempts: Vec<Attempt> = (self.tasks.list.iter().zip(&entries))
            .map(|(task, entries)| Attempt::new(&self.tasks, task, &variant, entries))
            .collect();
        let rulings = court::rule(self, &variant, &attempts);
        let mark =
            |((task, attempt), (standing, mut message)): ((&task::Task<'_>, &Attempt), Ruling)| {
                if attempt.is_edited {
                    message += "; the statement was edited, and the original one counts";
                }
                let (name, max_score) = (task.name.to_owned(), task.item.points());
                Mark { name, max_score, standing, message, is_edited: attempt.is_edited }
            };
        let marks = self.tasks.list.iter().zip(&attempts).zip(rulings).map(mark).collect();
        if notes.is_empty() && entries.iter().all(Vec::is_empty) {
            notes.push("none of the exercises is there: is this the right file?".to_owned());
        }
        Grade { path, student: variant.student, marks, notes }
    }

    /// The variant with the most of the submission's statements, of the one that it is marked
    /// with, the master, and those of the students that its file and its folder are named after.
    fn variant(
        &self,
        path: &str,
        documents: &[Document],
        entries: &[Vec<Entry<'_>>],
    ) -> Variant<'a> {
        let misfits = |variant: &Variant<'_>| {
            let stated = self
                .tasks
                .list
                .iter()
                .zip(entries)
                .flat_map(|(task, entries)| entries.first().map(|entry| (task, entry)));
            stated
                .filter(|(task, entry)| !entry.states(&variant.text(task.question.statement)))
                .count()
        };
        let marked = documents.iter().find_map(Student::marked_in);
        let path = Path::new(path);
        let names = [path.file_stem(), path.parent().and_then(Path::file_name)];
        let named = names.map(|name| name?.to_str()?.parse().ok());
        let mut best = Variant::new(self.master, marked);
        let mut fewest = misfits(&best);
        for student in [None].into_iter().chain(named) {
            if fewest == 0 {
                break;
            }
            let variant = Variant::new(self.master, student);
            let count = misfits(&variant);
            if count < fewest {
                (best, fewest) = (variant, count);
            }
        }
        best
    }
}

/// The files that can be read, and why the others can't.
fn read(files: Vec<Result<String, String>>) -> (Vec<Document>, Vec<String>) {
    let (mut documents, mut notes) = (Vec::new(), Vec::new());
    for file in files {
        match file.map(alone) {
            Ok(document) if document.items().is_empty() => {
                notes.extend(document.diagnostics().into_iter().take(1).map(|error| error.message));
            }
            Ok(document) => documents.push(document),
            Err(why) => notes.push(why),
        }
    }
    (documents, notes)
}
