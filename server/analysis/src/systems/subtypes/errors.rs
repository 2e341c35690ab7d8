//! The words for a term that does not have a type.

use itype_calculi::subtypes::{Fault, Link, Role, TypeError};
use itype_syntax::Span;
use itype_syntax::ast::Verdict;

use crate::prose::{abridged, counted, listed};
use crate::system::{Cx, Solution, Value};
use crate::systems::untyped::Marked;
use crate::{Code, Diagnostic};

pub(super) const CONTRADICTORY: &str = "the constraints of this scheme have no solution";

/// Of a longer chain, only the two ends are shown.
const MOST_LINKS: usize = 12;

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
        cx: &Cx<'_>,
        marked: &Marked,
        error: TypeError,
        note: Option<String>,
    ) -> Self {
        let TypeError { fault, mut chain } = error;
        chain.retain(|link| !link.roles.is_empty() || matches!(fault, Fault::Unknown(_)));
        // The value is at fault where it is last handed on.
        let blamed = match fault {
            Fault::NoConjunct(_) => chain.first(),
            _ => chain.iter().rfind(|link| link.roles.iter().any(is_use)).or(chain.last()),
        };
        let span = marked.span(blamed.and_then(|link| link.mark));
        let mut notes: Vec<String> =
            background(&fault, &chain).map(str::to_owned).into_iter().collect();
        if chain.len() > MOST_LINKS {
            let middle = chain.drain(MOST_LINKS / 2..chain.len() - MOST_LINKS / 2).count();
            notes.push(format!("the middle of the chain is left out: {}", counted(middle, "link")));
        }
        notes.extend(note);
        let links = chain.iter().filter(|link| !link.roles.is_empty()).map(|link| {
            let span = marked.span(link.mark);
            (span, abridged(cx.text(span), 40), predicate(&link.roles))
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
        let links = self.links.iter().map(|(_, text, predicate)| format!("  `{text}` {predicate}"));
        let notes = [self.message.clone()].into_iter().chain(links).chain(self.notes.clone());
        Solution { value: Value::Verdict(verdict), notes: notes.collect(), labels: self.labels() }
    }
}

fn is_use(role: &Role) -> bool {
    matches!(role, Role::Argument | Role::Expected(_))
}

fn message(fault: &Fault) -> String {
    match fault {
        Fault::NotBelow(lower, upper) => {
            format!("a value of type `{lower}` flows to where `{upper}` is needed")
        }
        Fault::Unrelated(one, other) => {
            format!("`{one}` and `{other}` meet in one type, but they are unrelated")
        }
        Fault::AtomAndArrow(atom) => format!("`{atom}` and a function type meet in one type"),
        Fault::Circular => "a type would have to contain itself".to_owned(),
        Fault::NoBound { lower, upper } => {
            let sides =
                [("above", lower), ("below", upper)].into_iter().filter(|side| !side.1.is_empty());
            let sides = sides.map(|(side, atoms)| {
                format!("{side} {}", listed(atoms.iter().take(MOST_LINKS), "and"))
            });
            format!("the order has no atom to put {}", sides.collect::<Vec<_>>().join(", and "))
        }
        Fault::NoConjunct(ty) => format!("no conjunct of `{ty}` fits this use"),
        Fault::Unknown(name) => {
            format!("`{name}` is free, and needs a type of its own before a `|-`")
        }
        Fault::Contradictory => CONTRADICTORY.to_owned(),
        Fault::NotSimple { active: 0, rest } => format!("only a lambda can have the type `{rest}`"),
        Fault::NotSimple { active, rest } => {
            format!(
                "after {} the type is `{rest}`, which only a lambda can have",
                counted(*active, "argument")
            )
        }
        Fault::Unexplained => "the constraints of this term have no solution".to_owned(),
    }
}

/// The rule of the system that a reader may not have in mind.
fn background(fault: &Fault, chain: &[Link]) -> Option<&'static str> {
    let shared =
        chain.iter().filter(|link| link.roles.iter().any(|role| matches!(role, Role::Shared)));
    match fault {
        Fault::NotSimple { .. } => {
            Some("`rank2_directed` has no rule of subsumption; η-expand the term")
        }
        Fault::Unexplained => Some("there are too many to trace the clash within the budget"),
        _ if shared.count() > 1 => Some("such a parameter has one simple type for all its uses"),
        _ => None,
    }
}

/// What a subterm does, as the rest of a sentence about it.
fn predicate(roles: &[Role]) -> String {
    let phrase = |role: &Role| match role {
        Role::Has(ty) => (0, format!("has type `{ty}`")),
        Role::Needs(lower, upper) => (1, format!("needs `{lower} <: {upper}`")),
        Role::Shared => (2, "is a parameter".to_owned()),
        Role::Applied => (3, "is used as a function".to_owned()),
        Role::Argument => (4, "is passed as an argument".to_owned()),
        Role::Expected(Some(ty)) => (5, format!("must have type `{ty}`")),
        Role::Expected(None) => (5, "must have the written type".to_owned()),
    };
    let mut phrases: Vec<(u8, String)> = roles.iter().take(MOST_LINKS).map(phrase).collect();
    phrases.sort_by_key(|phrase| phrase.0);
    phrases.dedup();
    phrases.into_iter().map(|phrase| phrase.1).collect::<Vec<_>>().join(" and ")
}
