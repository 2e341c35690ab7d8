//! The questions about how an untyped term is written: its variables, its parts and its brackets.

mod brackets;
mod nameless;

use itype_calculi::Name;
use itype_calculi::lambda::{self, Difference, Form, Notation, Printer, Term};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Query, TermForm, Verdict};
use rustc_hash::{FxHashMap, FxHashSet};

use super::inhabitation::optional;
use super::lists;
use super::lower::{self, Marked};
use super::reduction::untyped;
use crate::system::{ItemCtx, Solution, SystemResult, Value};
use crate::{Code, Diagnostic, Namespace};

/// Reads terms, with their `def`s unfolded but for some.
struct Reader<'a> {
    cx: &'a ItemCtx<'a>,
    /// Names that the question uses as variables, whatever the file defines.
    variables: FxHashSet<Name>,
}

impl<'a> Reader<'a> {
    fn new(cx: &'a ItemCtx<'a>, query: &Query) -> Self {
        let names: Vec<&ast::Name> = match query {
            Query::Subst(_, substitutions) => substitutions.iter().map(|(name, _)| name).collect(),
            Query::Nameless(names, _) => names.iter().collect(),
            _ => Vec::new(),
        };
        Self { cx, variables: names.into_iter().map(|name| name.text.clone()).collect() }
    }

    fn def(&self, name: &Name) -> Option<Term> {
        self.cx
            .meaning(Namespace::Term, name)
            .filter(|_| !self.variables.contains(name))?
            .as_def()
            .cloned()
    }

    fn term(&self, term: &ast::Term) -> SystemResult<Term> {
        untyped(self.cx, &lower::term(self.cx, term, &|name| self.def(name))?)
    }

    /// The first place at which `answer` is not `correct`, and how it differs there.
    fn difference(
        &self,
        correct: &Term,
        answer: &ast::Term,
    ) -> SystemResult<Option<(Span, Difference)>> {
        let marked = Marked::new(self.cx, answer, &|name| self.def(name))?;
        let written = untyped(self.cx, &marked.term)?;
        if lambda::equal_up_to_renaming(correct, &written, self.cx.budget)? {
            return Ok(None);
        }
        Ok(lambda::difference(correct, &written, self.cx.budget)?
            .map(|it| (marked.span(it.mark), it)))
    }

    fn free_variables(&self, term: &ast::Term) -> SystemResult<Vec<String>> {
        let term = self.term(term)?;
        Ok(term
            .free_variables(self.cx.budget)?
            .into_iter()
            .map(|(name, _)| name.to_string())
            .collect())
    }

    /// From now on, the names that `term` binds are variables: they are free in its subterms.
    fn subterms(&mut self, written: &ast::Term) -> SystemResult<Vec<String>> {
        let (term, budget) = (self.term(written)?, self.cx.budget);
        if let Some(name) = lambda::captured_free_variable(&term, budget)? {
            let message =
                format!("a `def` brings the variable `{name}` under a binder of that name");
            return Err(Diagnostic::new(Code::Unsupported, written.span, message)
                .help("rename the binder")
                .into());
        }
        self.variables = lambda::bound_names(&term, budget)?;
        Ok(lambda::subterms(&term, budget)?)
    }

    fn substituted(
        &self,
        term: &ast::Term,
        substitutions: &[(ast::Name, ast::Term)],
    ) -> SystemResult<Term> {
        substitutions.iter().try_fold(self.term(term)?, |term, (variable, value)| {
            let value = self.term(value)?;
            let is_variable =
                |leaf: &Term| matches!(leaf.form(), Form::Free(name) if *name == variable.text);
            Ok(term.replace_leaves(self.cx.budget, &mut |leaf| {
                is_variable(leaf).then(|| value.clone())
            })?)
        })
    }
}

pub(super) fn solve(cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Solution> {
    let mut reader = Reader::new(cx, query);
    let text = match query {
        Query::Free(term) => match &reader.free_variables(term)?[..] {
            [] => return Ok(Value::Verdict(Verdict::None).into()),
            names => names.join(", "),
        },
        Query::Subterms(term) => reader.subterms(term)?.join(", "),
        Query::Alpha(left, right) => {
            let difference = reader.difference(&reader.term(left)?, right)?;
            let labels =
                Vec::from_iter(difference.map(|(span, _)| (span, "they differ here".to_owned())));
            let value = Value::yes_or_no(labels.is_empty());
            return Ok(Solution { labels, ..value.into() });
        }
        Query::Subst(term, substitutions) => {
            let avoid =
                |name: &str| reader.variables.contains(name) || cx.is_taken(Namespace::Term, name);
            let (printer, limit) = (Printer { around: &[], avoid: &avoid }, cx.max_answer_bytes());
            let result = reader.substituted(term, substitutions)?;
            let text = optional(cx, || printer.print_as_on_paper(&result, limit, cx.budget))
                .unwrap_or_else(|| printer.print(&result, limit));
            return Ok(Value::printed(text, result.size()).into());
        }
        Query::Brackets(term) => {
            Notation::FullyBracketed.write(&lower::term(cx, term, &|_| None)?, cx.budget)?
        }
        Query::Unbracket(term) => {
            Notation::Unbracketed.write(&lower::term(cx, term, &|_| None)?, cx.budget)?
        }
        Query::Nameless(names, term) => {
            Notation::Nameless.write(&reader.nameless(names, term)?, cx.budget)?
        }
        _ => return Err(cx.internal_error("a system was asked a query that it lacks")),
    };
    let size = text.len() as u64 / 2;
    Ok(Value::printed((text.len() <= cx.max_answer_bytes()).then_some(text), size).into())
}

pub(super) fn judge(
    cx: &ItemCtx<'_>,
    query: &Query,
    answer: &AnswerForm,
    span: Span,
) -> SystemResult<Option<Diagnostic>> {
    let mut reader = Reader::new(cx, query);
    let objection = match (query, answer) {
        (Query::Free(term), AnswerForm::Terms(listed)) => {
            return reader.judge_free(term, listed, span);
        }
        (Query::Subterms(term), AnswerForm::Terms(listed)) => {
            return reader.judge_subterms(term, listed, span);
        }
        (Query::Subst(term, substitutions), AnswerForm::Term(answer)) => {
            reader.judge_substitution(term, substitutions, answer)?
        }
        (Query::Brackets(term) | Query::Unbracket(term), AnswerForm::Term(answer)) => {
            match reader.difference(&reader.term(term)?, answer)? {
                Some((span, _)) => Some(wrong(
                    span,
                    "this is another term: it is grouped or named differently here",
                )),
                None if matches!(query, Query::Brackets(_)) => brackets::incomplete(cx, answer),
                None => brackets::needless(cx, answer),
            }
        }
        (Query::Nameless(names, term), AnswerForm::Nameless(answer)) => {
            reader.judge_nameless(names, term, answer)?
        }
        _ => {
            return Err(
                cx.internal_error("a system was given a form of answer that its query lacks")
            );
        }
    };
    let Some(objection) = objection else { return Ok(None) };
    Ok(Some(match solve(cx, query)?.value {
        Value::Text(correct) => objection.correct_answer(crate::prose::abridged(&correct, 300)),
        _ => objection,
    }))
}

fn wrong(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::WrongAnswer, span, message)
}

/// For each of `entries`, its position among the `members`.
fn positions(entries: &[String], members: &[String]) -> Vec<Option<usize>> {
    let by_text: FxHashMap<&String, usize> = members.iter().zip(0..).collect();
    entries.iter().map(|entry| by_text.get(entry).copied()).collect()
}

impl Reader<'_> {
    /// The answer is a set, so a name may stand twice.
    fn judge_free(
        &self,
        term: &ast::Term,
        listed: &[ast::Term],
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let free = self.free_variables(term)?;
        let (members, mut named): (FxHashSet<&str>, _) =
            (free.iter().map(String::as_str).collect(), FxHashSet::default());
        for entry in listed {
            let TermForm::Name(name) = entry.form() else {
                return Ok(Some(
                    wrong(entry.span, "this is no variable")
                        .help("put commas between the variables"),
                ));
            };
            if !members.contains(name.as_str()) {
                let is_bound =
                    lambda::bound_names(&self.term(term)?, self.cx.budget)?.contains(name);
                let why = if is_bound {
                    "is bound wherever it occurs"
                } else {
                    "is no variable of the term"
                };
                return Ok(Some(wrong(entry.span, format!("`{name}` {why}"))));
            }
            named.insert(name.as_str());
        }
        Ok(free
            .iter()
            .find(|name| !named.contains(name.as_str()))
            .map(|name| lists::missing("free variable", span, name)))
    }

    fn judge_subterms(
        &mut self,
        term: &ast::Term,
        listed: &[ast::Term],
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let subterms = self.subterms(term)?;
        let text =
            |entry| SystemResult::Ok(Notation::Usual.write(&self.term(entry)?, self.cx.budget)?);
        let entries = listed.iter().map(text).collect::<SystemResult<Vec<_>>>()?;
        Ok(lists::compare(&positions(&entries, &subterms), subterms.len()).map(|fault| match fault {
            lists::Fault::Stranger(at) => wrong(listed[at].span, "this is no subterm")
                .note("application groups to the left, a λ reaches as far right as it can, and names count"),
            lists::Fault::Repeat(at, first) => lists::repeated(&listed[at], &listed[first]),
            lists::Fault::Missing(number) => lists::missing("subterm", span, &crate::prose::abridged(&subterms[number], 300)),
        }))
    }

    fn judge_substitution(
        &self,
        term: &ast::Term,
        substitutions: &[(ast::Name, ast::Term)],
        answer: &ast::Term,
    ) -> SystemResult<Option<Diagnostic>> {
        let correct = self.substituted(term, substitutions)?;
        let Some((span, difference)) = self.difference(&correct, answer)? else { return Ok(None) };
        let message =
            match (&difference.captured, difference.expected.form(), difference.found.form()) {
                (Some(name), ..) => {
                    format!("`{name}` was captured: rename the bound `{name}` first")
                }
                (_, _, Form::Free(name)) if self.variables.contains(name) => {
                    format!("this `{name}` is free, and should not be here")
                }
                (_, Form::Bound(_), _) => {
                    "a bound variable stands here, and substitution leaves it alone".to_owned()
                }
                _ if !difference.expected.is_normal() && difference.found.is_normal() => {
                    "this is not the result: a substitution reduces nothing".to_owned()
                }
                _ => "the substitution does not give this part".to_owned(),
            };
        Ok(Some(wrong(span, message)))
    }
}
