//! Whether a term is written with all its brackets, or with none to spare.

use itype_syntax::ast::{Part, Term, TermForm};
use itype_syntax::{Span, lex};

use super::wrong;
use crate::Diagnostic;
use crate::system::ItemCtx;

/// Each subterm, outer before inner, and the term that it is a part of.
fn subterms(root: &Term) -> impl Iterator<Item = (&Term, Option<&Term>)> {
    let mut pending = vec![(root, None)];
    std::iter::from_fn(move || {
        let (term, around) = pending.pop()?;
        let older = pending.len();
        Part::Term(term).each_part(&mut |part| {
            if let Part::Term(part) = part {
                pending.push((part, Some(term)));
            }
        });
        pending[older..].reverse();
        Some((term, around))
    })
}

/// The number of pairs of brackets directly around `term`.
fn pairs(cx: &ItemCtx<'_>, term: &Term) -> usize {
    lex(cx.text(Span { start: term.outer.start, end: term.span.start })).tokens.len()
}

/// Whether the term reaches as far right as it can.
fn is_open(term: &Term) -> bool {
    matches!(term.form(), TermForm::Lambda(..) | TermForm::Let(..) | TermForm::Case(..))
}

/// The first place that lacks its one pair of brackets, or has one too many.
pub(super) fn incomplete(cx: &ItemCtx<'_>, answer: &Term) -> Option<Diagnostic> {
    subterms(answer).find_map(|(term, _)| {
        let what = match term.form() {
            TermForm::Lambda(names, ..) if names.len() > 1 => {
                return Some(wrong(names[1].span, "this variable needs a λ of its own"));
            }
            TermForm::Lambda(..) => "abstraction",
            TermForm::Apply(..) => "application",
            TermForm::Let(..) => "`let`",
            TermForm::Case(..) => "`case`",
            _ => return (pairs(cx, term) > 0).then(|| wrong(term.outer, "this takes no brackets")),
        };
        match pairs(cx, term) {
            0 => Some(wrong(term.span, format!("this {what} needs brackets around it"))),
            1 => None,
            _ => Some(wrong(term.outer, format!("this {what} needs only one pair of brackets"))),
        }
    })
}

/// The first pair of brackets that can go. Those of `f (\x. x)` may stay, since many books need them.
pub(super) fn needless(cx: &ItemCtx<'_>, answer: &Term) -> Option<Diagnostic> {
    subterms(answer).find_map(|(term, around)| {
        let why = match (pairs(cx, term), term.form(), around.map(Term::form)) {
            (0, ..) => return None,
            (2.., ..) => "one pair is enough",
            (_, _, None) => "they are around the whole term",
            (_, _, Some(TermForm::Apply(..))) if is_open(term) => return None,
            (_, TermForm::Apply(_, last), Some(TermForm::Apply(function, _))) => {
                // Without them, the λ of `(f \x. x) y` would take in the `y`.
                if function.span != term.span || (is_open(last) && last.span == last.outer) {
                    return None;
                }
                "application groups to the left"
            }
            (_, TermForm::Apply(..), _) | (_, TermForm::Lambda(..), Some(TermForm::Lambda(..))) => {
                "a body reaches as far right as it can"
            }
            _ => "they group nothing",
        };
        Some(wrong(term.outer, format!("these brackets can go: {why}")))
    })
}
