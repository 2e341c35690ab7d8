//! The words for a term that does not have a type.

use itype_calculi::inference::{Link, Role, TypeError, TypeErrorKind};
use itype_syntax::Span;
use itype_syntax::ast::Verdict;
use rustc_hash::FxHashSet;

use crate::prose::{abridged, counted, listed};
use crate::system::{ItemCtx, Note, Solution, Value};
use crate::systems::lower::Marked;
use crate::{Code, Diagnostic};

pub(super) const CONTRADICTORY: &str = "the constraints of this scheme have no solution";

/// Of a longer chain, only the two ends are shown.
const MAX_LINKS: usize = 12;

/// A type error, with its places in the text.
pub(super) struct Clash {
    span: Span,
    message: String,
    /// Each link's place, its text, and what there is to say of it.
    links: Vec<(Span, String, String)>,
    notes: Vec<String>,
}

impl Clash {
    pub(super) fn new(
        cx: &ItemCtx<'_>,
        marked: &Marked,
        error: TypeError,
        note: Option<String>,
    ) -> Self {
        let TypeError { fault, mut chain } = error;
        let parameter = shared_parameter(cx, marked, &chain);
        chain.iter_mut().for_each(|link| drop_routine_roles(link, &fault));
        chain.retain(|link| !link.roles.is_empty() || matches!(fault, TypeErrorKind::Unknown(_)));
        // The value is at fault where it is last handed on.
        let blamed = match fault {
            TypeErrorKind::NoConjunct(_) => chain.first(),
            _ => chain.iter().rfind(|link| link.roles.iter().any(is_use)).or(chain.last()),
        };
        let span = marked.span(blamed.and_then(|link| link.mark));
        let mut notes: Vec<String> = background(&fault, &chain, parameter).into_iter().collect();
        if chain.len() > MAX_LINKS {
            let middle = chain.drain(MAX_LINKS / 2..chain.len() - MAX_LINKS / 2).count();
            notes.push(format!("the middle of the chain is left out: {}", counted(middle, "link")));
        }
        notes.extend(note);
        let annotated = marked.term.written_annotations(cx.budget).unwrap_or_default();
        let links = chain.iter().filter(|link| !link.roles.is_empty()).map(|link| {
            let span = marked.span(link.mark);
            let is_lambda = annotated.iter().any(|(lambda, _)| lambda.mark() == link.mark);
            (span, abridged(cx.text(span), 40), predicate(&link.roles, is_lambda))
        });
        Self { span, message: message(&fault), links: links.collect(), notes }
    }

    fn labels(&self) -> Vec<(Span, String)> {
        let label = |(number, (span, _, predicate)): (usize, &(Span, String, String))| match self
            .links
            .len()
        {
            1 => (*span, format!("this {predicate}")),
            _ => (*span, format!("{number}. this {predicate}")),
        };
        (1..).zip(&self.links).map(label).collect()
    }

    pub(super) fn diagnostic(self, code: Code) -> Diagnostic {
        Diagnostic {
            labels: self.labels(),
            notes: self.notes,
            ..Diagnostic::new(code, self.span, self.message)
        }
    }

    /// The error of a written answer at `span` that the term does not have.
    pub(super) fn objection(self, span: Span) -> Diagnostic {
        let message = format!("the term does not have this type: {}", self.message);
        Self { span, message, ..self }.diagnostic(Code::WrongAnswer)
    }

    /// The reason for `verdict`. An open question has no diagnostic, so the notes tell the chain too.
    pub(super) fn solution(self, verdict: Verdict) -> Solution {
        let labels = self.labels();
        let links = self.links.iter().map(|(_, text, predicate)| format!("`{text}` {predicate}"));
        let mut notes = vec![Note::new(self.message, links)];
        notes.extend(Note::list(self.notes));
        Solution { notes, labels, ..Value::Verdict(verdict).into() }
    }
}

fn is_use(role: &Role) -> bool {
    matches!(role, Role::Argument | Role::Expected(_))
}

fn message(fault: &TypeErrorKind) -> String {
    match fault {
        TypeErrorKind::Flow { found, needed } => format!(
            "{} flows to where {} is needed",
            found
                .as_ref()
                .map_or("a function".to_owned(), |atom| format!("a value of type `{atom}`")),
            needed.as_ref().map_or("a function".to_owned(), |atom| format!("`{atom}`")),
        ),
        TypeErrorKind::Unrelated(one, other) => {
            format!("one type would have to fit both `{one}` and `{other}`")
        }
        TypeErrorKind::AtomAndArrow(atom) => {
            format!("one type would have to fit both `{atom}` and a function")
        }
        TypeErrorKind::Circular => "a type would have to contain itself".to_owned(),
        TypeErrorKind::NoBound { lower, upper } => {
            let sides =
                [("above", lower), ("below", upper)].into_iter().filter(|side| !side.1.is_empty());
            let sides = sides.map(|(side, atoms)| {
                format!("{side} {}", listed(atoms.iter().take(MAX_LINKS), "and"))
            });
            format!("the order has no atom to put {}", sides.collect::<Vec<_>>().join(", and "))
        }
        TypeErrorKind::NoConjunct(ty) => format!("no conjunct of `{ty}` fits this use"),
        TypeErrorKind::Unknown(name) => {
            format!("`{name}` is free, and needs a type of its own before a `|-`")
        }
        TypeErrorKind::Contradictory => CONTRADICTORY.to_owned(),
        TypeErrorKind::NotSimple { active: 0, rest } => {
            format!("only a lambda can have the type `{rest}`")
        }
        TypeErrorKind::NotSimple { active, rest } => {
            format!(
                "after {} the type is `{rest}`, which only a lambda can have",
                counted(*active, "argument")
            )
        }
        TypeErrorKind::Unexplained => "the constraints of this term have no solution".to_owned(),
    }
}

/// The rule of the system that a reader may not have in mind.
fn background(fault: &TypeErrorKind, chain: &[Link], parameter: Option<&str>) -> Option<String> {
    match fault {
        TypeErrorKind::NotSimple { .. } => {
            Some("`rank2_directed` has no rule of subsumption; η-expand the term".to_owned())
        }
        TypeErrorKind::Flow { .. } | TypeErrorKind::Unexplained if chain.is_empty() => {
            Some("the chain is too long to trace within the budget".to_owned())
        }
        _ => parameter.map(|name| {
            format!("here the parameter `{name}` has one simple type for all its uses")
        }),
    }
}

/// A parameter of which several uses take part.
fn shared_parameter<'a>(cx: &ItemCtx<'a>, marked: &Marked, chain: &[Link]) -> Option<&'a str> {
    let uses =
        chain.iter().filter(|link| link.roles.iter().any(|role| matches!(role, Role::Shared)));
    let mut seen = FxHashSet::default();
    uses.map(|link| cx.text(marked.span(link.mark))).find(|name| !seen.insert(*name))
}

/// That a function is applied is no news, unless it is a parameter or being one is the trouble.
fn drop_routine_roles(link: &mut Link, fault: &TypeErrorKind) {
    let is_parameter = link.roles.iter().any(|role| matches!(role, Role::Shared));
    let has_function_type =
        link.roles.iter().any(|role| matches!(role, Role::Has(ty) if ty.size() > 1));
    let wants_function = matches!(
        fault,
        TypeErrorKind::Flow { needed: None, .. }
            | TypeErrorKind::AtomAndArrow(_)
            | TypeErrorKind::Circular
    );
    if !is_parameter && (has_function_type || !wants_function) {
        link.roles.retain(|role| !matches!(role, Role::Applied));
    }
    if link.roles.iter().any(|role| !matches!(role, Role::Shared)) {
        link.roles.retain(|role| !matches!(role, Role::Shared));
    }
}

/// What a subterm does, as the rest of a sentence about it.
fn predicate(roles: &[Role], is_annotated_lambda: bool) -> String {
    let phrase = |role: &Role| match role {
        Role::Needs(_, ty) if is_annotated_lambda => (0, format!("is annotated to take `{ty}`")),
        Role::Has(ty) if is_annotated_lambda => (1, format!("must take `{ty}`")),
        Role::Has(ty) => (0, format!("has type `{ty}`")),
        Role::Needs(lower, upper) => (1, format!("needs `{lower} <: {upper}`")),
        Role::Shared => (2, "has the type of the parameter".to_owned()),
        Role::Inside => (2, "takes part through its definition".to_owned()),
        Role::Applied => (3, "is used as a function".to_owned()),
        Role::Argument => (4, "is passed as an argument".to_owned()),
        Role::Expected(Some(ty)) => (5, format!("must have type `{ty}`")),
        Role::Expected(None) => (5, "must have the written type".to_owned()),
    };
    let mut phrases: Vec<(u8, String)> = roles.iter().take(MAX_LINKS).map(phrase).collect();
    phrases.sort_by_key(|phrase| phrase.0);
    phrases.dedup();
    phrases.into_iter().map(|phrase| phrase.1).collect::<Vec<_>>().join(" and ")
}
