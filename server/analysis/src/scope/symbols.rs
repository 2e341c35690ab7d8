//! Symbols that have a standard meaning on paper, but are undeclared names here.

use itype_syntax::ast::{self, Item};
use itype_syntax::{Span, Style, TokenKind};

use super::resolve::Resolver;
use super::spelling::unstyled;
use super::support::unsupported;
use super::{Namespace, Scope, Source};
use crate::language::Construct;
use crate::{Code, Diagnostic, Fix};

/// Each symbol for a type, what it stands for, and the name that this type has where it exists.
const TYPES: [(&[&str], &str, &str); 5] = [
    (&["ω", "Ω", "omega", "Omega"], "the greatest type", "Top"),
    (&["ℕ"], "the type of natural numbers", "Nat"),
    (&["ℤ"], "the type of integers", "Int"),
    (&["ℝ"], "the type of real numbers", "Real"),
    (&["𝔹"], "the type of truth values", "Bool"),
];

/// Each symbol for a term, and that term.
const TERMS: [(&str, &str); 3] = [
    ("ω", "\\x. x x"),
    ("Ω", "(\\x. x x) (\\x. x x)"),
    ("Θ", "(\\x y. y (x x y)) (\\x y. y (x x y))"),
];

impl Resolver<'_> {
    /// The report on an undeclared `name`, if it is such a symbol. It is an error if `is_unknown`.
    pub(super) fn standard_symbol(
        &self,
        namespace: Namespace,
        name: &str,
        span: Span,
        is_unknown: bool,
    ) -> Option<Diagnostic> {
        let written = &self.source.text[span];
        if written.is_ascii() && !written.ends_with("mega") {
            return None;
        }
        let is = |symbol: &str| symbol == name || symbol == unstyled(name);
        let report = |standard: &str| {
            let (what, instead) = match namespace {
                Namespace::Type => ("type", "an ordinary atom"),
                Namespace::Term => ("variable", "a free variable"),
            };
            if is_unknown {
                let message = format!(
                    "there is no {what} `{written}` in scope: it is not built in as {standard}"
                );
                Diagnostic::new(Code::UnknownName, span, message)
            } else {
                let message = format!("`{written}` is only {instead} here, not {standard}");
                Diagnostic::new(Code::SimilarName, span, message)
            }
        };
        match namespace {
            Namespace::Type => {
                let (_, standard, usual) =
                    TYPES.iter().find(|(symbols, ..)| symbols.iter().any(|symbol| is(symbol)))?;
                if self.scopes.declares(self.scope, namespace, usual) {
                    return Some(report(standard).did_you_mean(Some(usual)));
                }
                // With no other type of numbers about, an atom is just what `ℕ` is meant to be.
                (*usual == "Top").then(|| {
                    report(standard)
                        .note(format!("`{}` has no greatest type; `bcd` does", self.scope.system))
                        .help(format!("if an atom is meant, declare it: `atom {name}`"))
                })
            }
            Namespace::Term if matches!(written, "⊤" | "⊥") => {
                let report = report("a constant")
                    .note(format!("it is another spelling of the name `{name}`"));
                Some(if is_unknown { report } else { self.spell_out(report, name) })
            }
            Namespace::Term => {
                let (_, term) = TERMS.iter().find(|(symbol, _)| is(symbol))?;
                if !self.language.constructs.contains(&Construct::UntypedLambda) {
                    return (!is_unknown).then(|| report("a combinator"));
                }
                let term = Style::Unicode.restyle(term);
                let report = report(&format!("`{term}`")).help(format!("write `({term})`"));
                Some(report.fix(Fix::Replace(format!("({term})"))))
            }
        }
    }

    /// The warning on a binder that is written `⊤` or `⊥`.
    pub(super) fn bound_symbol(&self, name: &ast::Name) -> Option<Diagnostic> {
        let written =
            Some(&self.source.text[name.span]).filter(|written| matches!(*written, "⊤" | "⊥"))?;
        let message =
            format!("`{written}` is no constant here: this binds the name `{}`", name.text);
        Some(self.spell_out(Diagnostic::new(Code::SimilarName, name.span, message), &name.text))
    }

    /// Offers `name` for the symbol that `report` is about, with spaces that keep `c⊥` two names.
    fn spell_out(&self, report: Diagnostic, name: &str) -> Diagnostic {
        let (text, span) = (&self.source.text, report.span);
        let is_touched = |c: char| {
            (c.is_alphanumeric() && !matches!(c, 'λ' | 'Λ')) || matches!(c, '_' | '\'' | '?')
        };
        let space = |is_needed| if is_needed { " " } else { "" };
        let before = space(text[..span.start as usize].ends_with(is_touched));
        let after = space(text[span.end as usize..].starts_with(is_touched));
        report
            .help(format!("if a variable is meant, write `{name}`"))
            .fix(Fix::Replace(format!("{before}{name}{after}")))
    }
}

/// The errors on names like `'a`, other than those in `types` where the system has such names.
pub(super) fn misplaced_quotes<'a>(
    scope: &'a Scope,
    source: &'a Source,
    item: &Item,
    types: &'a [Span],
) -> impl Iterator<Item = Diagnostic> + use<'a> {
    let is_allowed = scope.language().constructs.contains(&Construct::QuotedName);
    let names = source.tokens_of(item).iter().filter(|token| token.kind == TokenKind::Name);
    names.filter_map(move |token| {
        let name = source.text[token.span].strip_prefix('\'')?;
        let error = match types.binary_search(&token.span) {
            Ok(_) if is_allowed => return None,
            Ok(_) => unsupported(scope.system, Construct::QuotedName, token.span),
            Err(_) => Diagnostic::new(
                Code::Syntax,
                token.span,
                "only a name in a type can start with `'`",
            ),
        };
        Some(error.help(format!("write `{name}`")).fix(Fix::Replace(name.to_owned())))
    })
}
