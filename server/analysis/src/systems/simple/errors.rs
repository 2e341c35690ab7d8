//! The words for a term that does not have a type.

use itype_calculi::lambda::{Form, Printer, Term};
use itype_calculi::simple::{
    Conflict, Constraint, Equations, Mismatch, Role, Shape, Type, TypeError,
};
use itype_syntax::Span;
use itype_syntax::ast::Verdict;

use super::context::SimpleCtx;
use crate::prose::abridged;
use crate::system::{Note, Solution, Value};
use crate::systems::inhabitation::optional;
use crate::systems::lower::Marked;
use crate::{Code, Diagnostic};

/// Among more equations than this, those that clash are not sought.
const MAX_EQUATIONS: usize = 200;
const MAX_CLASHING_EQUATIONS: usize = 12;

/// A type error, with its places in the text.
pub(super) struct Fault {
    span: Span,
    message: String,
    labels: Vec<(Span, String)>,
    notes: Vec<Note>,
}

impl SimpleCtx<'_> {
    pub(super) fn fault(&self, marked: &Marked, error: TypeError) -> Fault {
        let TypeError { mark, term, around, mismatch, .. } = error;
        let span = marked.span(mark);
        let written = abridged(self.cx.text(span), 40);
        // Only the parts of an unfolded `def` have no marks.
        let inner = term
            .mark()
            .is_none()
            .then(|| Printer { around: &around, ..Printer::default() }.abridged(&term, 40));
        let part = inner.as_ref().unwrap_or(&written);
        let (message, label) = match &mismatch {
            Some(mismatch) => words(part, &term, mismatch),
            None if matches!(term.form(), Form::Free(_)) => (
                format!("`{part}` is free, and needs a type of its own before a `|-`"),
                "this has no type".to_owned(),
            ),
            None => (format!("`{part}` has no type in this system"), "this has no type".to_owned()),
        };
        let (message, label) = match inner {
            Some(_) => {
                (format!("in the definition of `{written}`, {message}"), "it is used here".into())
            }
            None => (message, label),
        };
        let notes = Note::list(mismatch.as_ref().and_then(conflict_note));
        Fault { span, message, labels: vec![(span, label)], notes }
    }
}

/// The message, and the label of the subterm.
fn words(part: &str, term: &Term, mismatch: &Mismatch) -> (String, String) {
    let Mismatch { role, found, needed, conflict, .. } = mismatch;
    let is_circular = matches!(conflict, Some(Conflict::Occurs(..)));
    let has = |wanted: &str| format!("`{part}` has type `{found}`, but {wanted} is needed");
    match role {
        Role::Applied if !is_circular => {
            (has("a function"), "this is applied to an argument".into())
        }
        Role::Projected => (has("a pair"), "this is taken apart as a pair".into()),
        Role::Inspected => (has("a sum"), "a `case` looks at this".into()),
        Role::Annotated => (
            format!("the variable is given the type `{found}`, but `{needed}` is needed"),
            format!("this must take an argument of type `{needed}`"),
        ),
        _ => {
            let form = match term.form() {
                _ if is_circular || found.shape().has_same_root(needed.shape()) => None,
                Form::Lambda(..) => Some("a function"),
                _ if term.as_pair().is_some() => Some("a pair"),
                _ if term.as_injection().is_some() => Some("an injection into a sum"),
                _ => None,
            };
            let message = match form {
                Some(form) => format!("this is {form}, but `{needed}` is needed"),
                None => has(&format!("`{needed}`")),
            };
            (message, format!("this must have type `{needed}`"))
        }
    }
}

/// The heart of a mismatch, unless the message shows it already.
fn conflict_note(mismatch: &Mismatch) -> Option<String> {
    let conflict = mismatch.conflict.as_ref()?;
    let is_at_the_root = !mismatch.found.shape().has_same_root(mismatch.needed.shape());
    (!is_at_the_root || !matches!(conflict, Conflict::Clash(..))).then(|| conflict_words(conflict))
}

pub(super) fn conflict_words(conflict: &Conflict) -> String {
    let describe = |ty: &Type| match ty.shape() {
        Shape::Arrow(..) => format!("the function type `{ty}`"),
        Shape::Product(..) => format!("the product `{ty}`"),
        Shape::Sum(..) => format!("the sum `{ty}`"),
        _ => format!("`{ty}`"),
    };
    match conflict {
        Conflict::Clash(left, right) => format!("{} can't be {}", describe(left), describe(right)),
        Conflict::Occurs(name, ty) => {
            format!("`{name}` would have to be `{ty}`, and no type contains itself")
        }
        _ => "no types solve this".to_owned(),
    }
}

/// What a subterm does that gives an equation, as the rest of a sentence about it.
fn predicate(role: Role) -> &'static str {
    match role {
        Role::Applied => "is applied",
        Role::Projected => "is projected",
        Role::Inspected => "is the subject of a `case`",
        _ => "must fit its place",
    }
}

/// `` `t1 ~ t2 -> t3`, since `f` is applied to `x` ``.
pub(super) fn equation_words(equation: &Constraint) -> String {
    let Constraint { sides: (left, right), role, subterm, argument, .. } = equation;
    let object = argument.as_ref().map(|argument| format!(" to `{argument}`")).unwrap_or_default();
    format!("`{left} ~ {right}`, since `{subterm}` {}{object}", predicate(*role))
}

impl Fault {
    /// Adds a least set of the term's equations that has no solution, for a term that has no type at all.
    pub(super) fn with_clashing_equations(mut self, at: &SimpleCtx<'_>, marked: &Marked) -> Self {
        let clashing = optional(at.cx, || {
            let all =
                at.about(&marked.term, |it, term| it.constraints(term, None, MAX_EQUATIONS))?;
            let Some(all) = all.filter(|all| all.result.is_none()) else { return Ok(Vec::new()) };
            let (sides, budget) = (&all.sides(), at.cx.budget);
            let equations = Equations { sides, is_variable: &|name| all.is_unknown(name), budget };
            Ok(equations
                .minimal_conflict()?
                .into_iter()
                .map(|it| all.equations[it].clone())
                .collect())
        });
        let Some(clashing) = clashing.filter(|it| (1..=MAX_CLASHING_EQUATIONS).contains(&it.len()))
        else {
            return self;
        };
        for equation in &clashing {
            let span = marked.span(equation.mark);
            if self.labels.iter().all(|(labelled, _)| *labelled != span) {
                self.labels.push((span, format!("this {}", predicate(equation.role))));
            }
        }
        let lead = match clashing.len() {
            1 => "no types solve this equation:",
            _ => "no types solve these equations together:",
        };
        self.notes.push(Note::new(lead, clashing.iter().map(equation_words)));
        self
    }

    /// Adds what `hm` says, if it has no fault to find.
    pub(super) fn polymorphic(mut self, verdict: Option<String>) -> Self {
        let note =
            |verdict| format!("here a `let` gives its variable one type for all uses; {verdict}");
        self.notes.extend(verdict.map(note).map(Note::from));
        self
    }

    pub(super) fn diagnostic(self) -> Diagnostic {
        let error = Diagnostic::new(Code::TypeError, self.span, self.message);
        Diagnostic { labels: self.labels, notes: Note::lines(self.notes), ..error }
    }

    /// The error of a written answer at `span`, which starts with `lead`.
    pub(super) fn objection(self, span: Span, lead: &str) -> Diagnostic {
        let message = format!("{lead}: {}", self.message);
        Diagnostic { code: Code::WrongAnswer, ..Self { span, message, ..self }.diagnostic() }
    }

    pub(super) fn into_notes(self) -> Vec<Note> {
        [self.message.into()].into_iter().chain(self.notes).collect()
    }

    /// The reason for `verdict`.
    pub(super) fn solution(mut self, verdict: Verdict) -> Solution {
        let labels = std::mem::take(&mut self.labels);
        Solution { notes: self.into_notes(), labels, ..Value::Verdict(verdict).into() }
    }
}
