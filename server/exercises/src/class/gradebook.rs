//! Gives each student on a roster their grade, or says why that would be a guess.

use std::collections::HashMap;

use super::columns::{Role, participant_number};
use super::directory::{Candidates, names_nobody};
use super::sender::Platform;
use super::{Person, Roster, Sender};
use crate::{Grade, Grader, Student, Submission};

/// What the path of a file says of whose it is. Files with the same origin are one submission.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin(Evidence);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Evidence {
    /// The export of a platform names its sender, who may be any of these.
    Sent(Sender, Candidates),
    /// It, or a folder around it, is named after this student.
    Named(usize),
    /// Its path fits these students: none, or several.
    Unclear(Vec<String>, Candidates),
}

impl Origin {
    /// Whether the path fits anybody on the roster.
    pub fn is_on_roster(&self) -> bool {
        !self.candidates().is_empty()
    }

    fn candidates(&self) -> Candidates {
        match &self.0 {
            Evidence::Named(person) => Candidates::from([*person]),
            Evidence::Sent(_, people) | Evidence::Unclear(_, people) => people.clone(),
        }
    }
}

/// A submission that has been graded, and is yet to be entered in a [`Gradebook`].
#[derive(Debug)]
pub struct Graded {
    grade: Grade,
    origin: Origin,
    /// The ID on its `-- student:` line.
    marked: Option<Student>,
    /// Whether answers may be in a file that was not read.
    is_incomplete: bool,
}

/// A row for each student on a roster, and then one for each submission that is nobody's.
#[derive(Debug)]
pub struct Gradebook<'a> {
    pub(super) roster: &'a Roster,
    pub(super) rows: Vec<Row<'a>>,
}

/// A student's result, or a submission with no student.
#[derive(Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// Whose it is.
    pub person: Option<&'a Person>,
    /// What it earned. Its path is empty if the student has no submission.
    pub grade: Grade,
    /// Whether the score is the student's beyond doubt, so that it may go into a platform.
    pub is_settled: bool,
}

impl Roster {
    /// What the `parts` of a file's path, outermost first, say of its owner. `master` is the name
    /// of the exercise set.
    pub fn origin(&self, parts: &[String], master: &str) -> Origin {
        if let Some(sender) = Sender::of(parts) {
            let people = self.senders(&sender);
            return Origin(Evidence::Sent(sender, people));
        }
        let named = parts.iter().map(|part| self.directory.named_in(stem(part), master));
        let people = named.into_iter().find(|people| !people.is_empty()).unwrap_or_default();
        Origin(match only(&people) {
            Some(person) => Evidence::Named(person),
            None => Evidence::Unclear(parts.to_vec(), people),
        })
    }

    fn senders(&self, sender: &Sender) -> Candidates {
        let named = self.directory.called(&sender.name);
        let column = match sender.platform {
            Platform::Moodle => self.column(Role::Participant),
            Platform::Canvas => self.canvas_column(),
        };
        let Some(column) = column else {
            // The roster's own IDs may be the platform's. That tells namesakes apart, and no more.
            let numbered = &named & &self.directory.called(&sender.number);
            return if numbered.is_empty() { named } else { numbered };
        };
        let has_number = |&person: &usize| {
            let cell = &self.people()[person].cells[column];
            participant_number(cell).unwrap_or(cell) == sender.number
        };
        let numbered: Candidates = (0..self.people().len()).filter(has_number).collect();
        // A worksheet of another assignment has other numbers, so a name may contradict one.
        let is_contradicted =
            !numbered.is_empty() && !named.is_empty() && named.is_disjoint(&numbered);
        if is_contradicted { &named | &numbered } else { numbered }
    }

    /// Grades a submission against whichever student's variant it is. `has_unread_files` says that
    /// reading one of its files failed.
    pub fn grade(
        &self,
        grader: &Grader<'_>,
        submission: Submission,
        origin: Origin,
        has_unread_files: bool,
    ) -> Graded {
        let is_unread = submission.files.iter().all(Result::is_err);
        let likeliest = origin.candidates().into_iter().map(|person| &self.people()[person]);
        let ids: Vec<&Student> = likeliest.chain(self.people()).map(Person::id).collect();
        let (grade, marked) = grader.grade_among(submission, Some(&ids));
        let is_incomplete = is_unread || (has_unread_files && grade.score() < grade.max_score());
        Graded { grade, origin, marked, is_incomplete }
    }

    /// The students that the ID of a variant may mean.
    fn owners(&self, variant: &Student) -> Candidates {
        match self.people().iter().position(|person| person.id() == variant) {
            Some(person) => Candidates::from([person]),
            None => self.directory.called(variant.as_str()),
        }
    }

    fn list(&self, people: &Candidates) -> String {
        let labels: Vec<_> = people.iter().map(|&person| self.people()[person].label()).collect();
        labels.join(" or ")
    }
}

/// A file's name without the extensions that submissions have. An address keeps its dots.
fn stem(name: &str) -> &str {
    let is_known = |ending: &str| {
        ["itype", "txt", "zip", "pdf", "docx"].iter().any(|it| ending.eq_ignore_ascii_case(it))
    };
    name.rsplit_once('.').filter(|it| is_known(it.1)).map_or(name, |(name, _)| stem(name))
}

fn only(people: &Candidates) -> Option<usize> {
    people.first().copied().filter(|_| people.len() == 1)
}

/// The student that a submission seems to be from.
#[derive(Clone, Copy)]
struct Claim {
    person: usize,
    /// Whether its path says so, and not only its `-- student:` line, which can be copied.
    is_by_path: bool,
}

impl Graded {
    fn marked_people(&self, roster: &Roster) -> Candidates {
        self.marked.as_ref().map(|id| roster.owners(id)).unwrap_or_default()
    }

    fn claim(&self, roster: &Roster) -> Option<Claim> {
        let (named, marked) = (self.origin.candidates(), self.marked_people(roster));
        if let Some(person) = only(&named) {
            return Some(Claim { person, is_by_path: true });
        }
        let has_names = roster.people().iter().any(|person| !person.name().is_empty());
        let person = match self.origin.0 {
            _ if !named.is_empty() => only(&(&named & &marked)),
            // The platform vouches that a stranger sent it.
            Evidence::Sent(..) if has_names => None,
            _ => only(&marked),
        };
        person.map(|person| Claim { person, is_by_path: false })
    }

    /// The row of `owner`, whose only submission this is.
    fn enter<'a>(mut self, roster: &'a Roster, owner: usize, master: &str) -> Row<'a> {
        let is_foreign = |id: &&Student| !roster.owners(id).contains(&owner);
        let foreign = self.grade.student.iter().chain(&self.marked).find(is_foreign);
        let named = self.origin.candidates();
        let note = match (foreign, &self.origin.0) {
            (Some(id), _) => Some(match only(&roster.owners(id)) {
                Some(other) => {
                    format!(
                        "it is someone else's variant: that of {}",
                        roster.people()[other].label()
                    )
                }
                None => format!("it is the variant of `{}`, who is not on the roster", id.as_str()),
            }),
            _ if named.len() > 1 => Some(format!(
                "its name fits {}, and its `-- student:` line decided",
                roster.list(&named)
            )),
            (_, Evidence::Unclear(parts, _))
                if !parts.last().is_some_and(|name| names_nobody(stem(name), master)) =>
            {
                Some(
                    "its name fits nobody on the roster, and its `-- student:` line decided".into(),
                )
            }
            _ => None,
        };
        let is_settled = foreign.is_none() && !self.is_incomplete;
        self.grade.notes.splice(..0, note);
        Row { person: Some(&roster.people()[owner]), grade: self.grade, is_settled }
    }

    /// The row of a submission that is given to nobody. `contested` is who has another like it.
    fn set_aside(mut self, roster: &Roster, contested: Option<usize>) -> Row<'static> {
        let named = self.origin.candidates();
        let mut note = match contested {
            Some(person) => {
                format!("another submission also fits {}", roster.people()[person].label())
            }
            None if named.is_empty() => "it fits nobody on the roster".to_owned(),
            None => format!("it is ambiguous: it may be from {}", roster.list(&named)),
        };
        note.extend(self.marked.map(|id| format!("; it is the variant of `{}`", id.as_str())));
        self.grade.notes.insert(0, note);
        Row { person: None, grade: self.grade, is_settled: false }
    }
}

impl<'a> Gradebook<'a> {
    /// Enters each of `graded` for the one student that it fits.
    pub fn new(roster: &'a Roster, grader: &Grader<'_>, graded: Vec<Graded>) -> Self {
        let claims: Vec<Option<Claim>> = graded.iter().map(|it| it.claim(roster)).collect();
        let mut counts: HashMap<(usize, bool), usize> = HashMap::new();
        for claim in claims.iter().flatten() {
            *counts.entry((claim.person, claim.is_by_path)).or_default() += 1;
        }
        let is_sole = |claim: &Claim| {
            counts[&(claim.person, claim.is_by_path)] == 1
                && (claim.is_by_path || !counts.contains_key(&(claim.person, true)))
        };

        let (mut entered, mut strays, mut in_doubt) =
            (HashMap::new(), Vec::new(), Candidates::new());
        for (graded, claim) in graded.into_iter().zip(claims) {
            if let Some(Claim { person, .. }) = claim.filter(is_sole) {
                entered.insert(person, graded.enter(roster, person, grader.master_name()));
            } else {
                in_doubt.extend(&graded.origin.candidates() | &graded.marked_people(roster));
                strays.push(graded.set_aside(roster, claim.map(|claim| claim.person)));
            }
        }
        let absent = |number: usize, person: &'a Person| {
            let nothing = Submission { path: String::new(), files: Vec::new(), student: None };
            let note = match in_doubt.contains(&number) {
                true => "no submission is clearly theirs, but one that is listed for review may be",
                false => "nothing was handed in",
            };
            let grade = Grade { notes: vec![note.to_owned()], ..grader.grade(nothing) };
            Row { person: Some(person), grade, is_settled: false }
        };
        let row =
            |(number, person)| entered.remove(&number).unwrap_or_else(|| absent(number, person));
        Self { roster, rows: roster.people().iter().enumerate().map(row).chain(strays).collect() }
    }

    /// The students in the roster's order, and then the submissions that are nobody's.
    pub fn rows(&self) -> &[Row<'a>] {
        &self.rows
    }
}
