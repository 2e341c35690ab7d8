//! An item's reports on its syntax and names, once notation from elsewhere is taken into account.

use itype_syntax::ast::{Item, QueryKind};
use itype_syntax::{Span, TokenKind, normalise_name};
use rustc_hash::FxHashSet;

use super::resolve::Resolved;
use super::support::{lacks, unsupported};
use super::undeclared::MAX_REPORTS;
use super::{Namespace, Scope, ScopeGraph, Source, joined};
use crate::language::Construct;
use crate::prose::listed;
use crate::{Code, Diagnostic, Fix};

impl ScopeGraph {
    /// The diagnostics of an item, given how its names were `resolved`.
    pub(super) fn explain(
        &self,
        scope: &Scope,
        source: &Source,
        item: &Item,
        resolved: &Resolved,
    ) -> Vec<Diagnostic> {
        let errors = item.errors.iter().map(Diagnostic::from);
        let mut reports: Vec<Diagnostic> = errors.chain(resolved.diagnostics.clone()).collect();
        if reports.iter().any(|report| report.is_error() && report.code != Code::Limit) {
            let lambdas = self.styled_lambdas(scope, source, item);
            if !lambdas.is_empty() {
                reports = lambdas;
            }
        }
        reports.iter_mut().for_each(|report| self.fit_to_system(scope, source, report));
        let is_refused =
            reports.iter().any(|report| matches!(report.code, Code::Unsupported | Code::Syntax));
        if resolved.may_have_joined_letters && !scope.splits_names && !is_refused {
            let better = joined::reports(self, scope, source, item, &reports);
            let explained: FxHashSet<Span> = better.iter().map(|report| report.span).collect();
            reports.retain(|report| {
                !matches!(report.code, Code::UnknownName | Code::SimilarName)
                    || !explained.contains(&report.span)
            });
            reports.extend(better);
        }
        reports
    }

    /// The parser knows one grammar for all systems, so it may suggest what this system lacks. That
    /// suggestion is withdrawn here.
    fn fit_to_system(&self, scope: &Scope, source: &Source, report: &mut Diagnostic) {
        let language = scope.language();
        let text = match &report.fix {
            Some(Fix::Replace(text)) => text.as_str(),
            None if report.code == Code::Syntax && source.text[report.span].starts_with('#') => {
                let queries =
                    listed(language.queries().map(|query| format!("#{}", query.keyword())), "and");
                return report
                    .notes
                    .push(format!("the queries of `{}` are {queries}", scope.system));
            }
            _ => return,
        };
        let (system, span) = (scope.system, report.span);
        let needs = |construct| {
            (!language.constructs.contains(&construct))
                .then(|| unsupported(system, construct, span).message)
        };
        let follows_name = || {
            source.text[..span.start as usize]
                .ends_with(|c: char| c.is_alphanumeric() || "_'’".contains(c))
        };
        let refusal = match text {
            "&" => needs(Construct::Intersection),
            "forall" => needs(Construct::Forall),
            "exists" => needs(Construct::Existential),
            "/\\" | "Λ" => needs(Construct::TypeAbstraction),
            "=>" => needs(Construct::Constraints),
            "|-" => needs(Construct::Typing),
            "'" if !follows_name() => needs(Construct::QuotedName),
            "Top" | "Bot" if report.code == Code::Syntax => (scope.withholds(text)
                || !self.declares(scope, Namespace::Type, text))
            .then(|| format!("there is no type `{text}` here")),
            _ => QueryKind::written_as(text).filter(|&query| !language.has_query(query)).map(
                |query| {
                    lacks(system, &format!("`{text}`"), span, |language| language.has_query(query))
                        .message
                },
            ),
        };
        if let Some(refusal) = refusal {
            (report.fix, report.help) = (None, None);
            report.notes.push(refusal);
        }
    }

    /// An error for each `𝜆` that begins a binder. Unicode's mathematical alphabets, in which PDFs
    /// set their formulas, are letters like any other, so `𝜆x` is a name.
    fn styled_lambdas(&self, scope: &Scope, source: &Source, item: &Item) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        let tokens = source.tokens_of(item);
        for run in tokens.split_inclusive(|token| token.kind != TokenKind::Name) {
            let [names @ .., after] = run else { continue };
            if !matches!(after.kind, TokenKind::Dot | TokenKind::Colon | TokenKind::Subtype) {
                continue;
            }
            for name in names {
                let text = &source.text[name.span];
                if text.is_ascii() || self.declares(scope, Namespace::Term, &normalise_name(text)) {
                    continue;
                }
                for (at, styled) in text.char_indices() {
                    let plain = match styled {
                        '𝛌' | '𝜆' | '𝝀' | '𝝺' | '𝞴' => 'λ',
                        '𝚲' | '𝛬' | '𝜦' | '𝝠' | '𝞚' => 'Λ',
                        _ => continue,
                    };
                    let start = name.span.start as usize + at;
                    let span = Span::new(start, start + styled.len_utf8());
                    if span.end == names[names.len() - 1].span.end {
                        continue;
                    }
                    let message = format!(
                        "`{styled}` is a styled letter, as pasted from a PDF, and not the binder `{plain}`"
                    );
                    let error = Diagnostic::new(Code::Syntax, span, message);
                    errors.push(
                        error.help(format!("write `{plain}`")).fix(Fix::Replace(plain.into())),
                    );
                    if errors.len() == MAX_REPORTS {
                        return errors;
                    }
                }
            }
        }
        errors
    }
}
