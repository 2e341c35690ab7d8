//! A `def` or an alias that is set as an exercise, and is judged by its tests.
//!
//! The definition and each test are items with outcomes of their own. This sums those up, finds an
//! open definition from its tests, and warns a teacher whose tests are too weak.

mod terms;
mod trial;
mod types;

use itype_calculi::GaveUp;
use itype_syntax::ast::Part;

use self::trial::Trial;
use crate::evaluate::check_and_fill;
use crate::item::{has_holes, headline};
use crate::prose::{abridged, counted};
use crate::system::{Abort, Goal, ItemCtx, SystemResult};
use crate::{Assist, Code, Diagnostic, Outcome, Status};

/// How the exercise at the node `id` stands. The definition and its tests have been worked out.
pub(crate) fn judge(cx: &ItemCtx<'_>, id: usize) -> SystemResult<Outcome> {
    let (document, exercise) = (cx.document, &cx.document.scopes.exercises[&id]);
    let Some(own) = document.outcomes[id].get() else {
        return Err(cx.internal_error("an exercise was judged before its definition"));
    };
    let has = |code| own.diagnostics.iter().any(|it| it.code == code && it.is_error());
    let may_compute = cx.options().assist == Assist::Full;
    let is_redeclared =
        |error: &Diagnostic| error.code == Code::DuplicateName && error.span == headline(cx.item);
    match own.status {
        // Its tests then name the earlier declaration.
        _ if document.scopes.nodes[id].diagnostics.iter().any(is_redeclared) => {
            return Ok(Outcome::new(Status::Error));
        }
        _ if has(Code::TypeError) => return Ok(Outcome::new(Status::Wrong)),
        Status::Open
            if may_compute
                && has_holes(cx.item)
                && own.diagnostics.is_empty()
                && own.notes.is_empty() =>
        {
            return solve(cx, id);
        }
        Status::Correct => {}
        status => return Ok(Outcome { notes: own.notes.clone(), ..Outcome::new(status) }),
    }
    let status_of =
        |&test: &usize| document.outcomes[test].get().map_or(Status::Error, |it| it.status);
    let statuses: Vec<Status> = exercise.tests.iter().map(status_of).collect();
    let worst = [
        (Status::Wrong, "failed"),
        (Status::Error, "with an error"),
        (Status::Unknown, "not judged"),
        (Status::Open, "still open"),
    ];
    let all = counted(statuses.len(), "test");
    for (status, how) in worst {
        let count = statuses.iter().filter(|&&it| it == status).count();
        if count > 0 {
            return Ok(Outcome {
                notes: vec![format!("{count} of {all} {how}")],
                ..Outcome::new(status)
            });
        }
    }
    let mut outcome = Outcome::new(Status::Correct);
    if !statuses.is_empty() {
        outcome.notes.push(format!("{all} passed"));
        if let Some(trial) = Trial::new(cx, id).filter(|_| may_compute) {
            outcome.diagnostics.extend(terms::weak_tests(&trial)?);
        }
    }
    Ok(outcome)
}

/// Searches for a right side that passes the tests.
fn solve(cx: &ItemCtx<'_>, id: usize) -> SystemResult<Outcome> {
    let open =
        |why: &str| Ok(Outcome { notes: vec![why.to_owned()], ..Outcome::new(Status::Open) });
    if cx.document.scopes.exercises[&id].tests.is_empty() {
        return match Goal::of(cx.item) {
            Some(Goal { ty, term: Some(term) }) => check_and_fill(cx, term, ty),
            _ => open("it has no tests to find it from"),
        };
    }
    let Some(trial) = Trial::new(cx, id) else {
        return open(
            "one of its tests has no answer, has an error, or names something else that is open",
        );
    };
    let found = match cx.item.definition() {
        Some((_, Part::Term(sketch))) => terms::smallest(&trial, sketch)?,
        _ => types::smallest(&trial)?,
    };
    let Some(answer) = found else {
        return Err(Abort::from(GaveUp::Incomplete(
            "nothing that the search tries passes the tests",
        )));
    };
    let message = format!("this is open, and `{}` passes its tests", abridged(&answer, 80));
    let info = Diagnostic::new(Code::OpenGoal, headline(cx.item), message);
    Ok(Outcome { answer: Some(answer), ..Outcome::new(Status::Open) }.with(info))
}

/// A test's answer is given, so what would spoil another question's only tells what the definition did.
pub(crate) fn word_for_a_test(diagnostic: &mut Diagnostic) {
    if matches!(diagnostic.code, Code::WrongAnswer | Code::TypeError) {
        diagnostic.message = format!("this test fails: {}", diagnostic.message);
    }
    diagnostic.notes.append(&mut diagnostic.spoilers);
}
