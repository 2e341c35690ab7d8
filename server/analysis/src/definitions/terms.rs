//! Searches for terms that pass the tests of a `def`.
//!
//! The search is over untyped terms. In an explicitly typed system it runs on the erased tests, and
//! each term that passes those is annotated at the `def`'s type.

use itype_calculi::lambda::synthesis::{Component, Disagreement, Equation, Problem, disagreement};
use itype_calculi::lambda::{self, Form, Term};
use itype_calculi::{Budgeted, GaveUp};
use itype_syntax::ast::{self, AnswerForm, Part, Query, QueryKind, TermForm, Verdict};

use super::trial::{STEPS_TO_CONFIRM, STEPS_TO_SCREEN, Trial};
use crate::answer::with_readable_binders;
use crate::item::headline;
use crate::system::{Goal, ItemCtx, Meaning, SystemResult, Value};
use crate::systems::lower;
use crate::{Code, Diagnostic, SymbolKind};

/// No search gets near this, so the budget is what ends one.
const MAX_SIZE: u64 = 200;
/// The share of the budget that looking for a weakness in the tests may take.
const SHARE_FOR_WEAK_TESTS: u64 = 20;

/// The tests and the library as pure λ-terms.
struct Specification {
    equations: Vec<Equation>,
    library: Vec<Component>,
    has_eta: bool,
}

/// The smallest completion of `sketch` that passes the tests, as text.
pub(super) fn smallest(trial: &Trial<'_>, sketch: &ast::Term) -> SystemResult<Option<String>> {
    let cx = trial.cx;
    let Some(specification) = Specification::of(trial)? else {
        return Err(GaveUp::Incomplete(
            "in this system, only a `def` with a type can be found from its tests",
        )
        .into());
    };
    // Where tests say little to the search, the type may say enough.
    if let Some(goal) = Goal::of(cx.item).filter(|_| specification.equations.is_empty()) {
        let choices =
            cx.budget.attempt(cx.budget.left() / 4, || Ok(cx.system().choices(cx, goal, None)))?;
        for term in choices.and_then(Result::ok).unwrap_or_default().terms {
            if trial.accepts(&term, STEPS_TO_CONFIRM)? {
                return Ok(Some(term));
            }
        }
    }
    let start = match cx.scope.language().has_untyped_terms() {
        true => lambda::without_annotations(&lower::term(cx, sketch, &|_| None)?, cx.budget)?,
        false => Term::new(Form::Hole, None),
    };
    let (problem, mut answer) = (specification.problem(trial).starting_from(start), None);
    problem.smallest(MAX_SIZE, cx.budget, &mut |candidate| {
        let text = specification.passing(trial, &problem, candidate)?;
        Ok(text.map(|text| answer = Some(text)).is_some())
    })?;
    Ok(answer)
}

/// A warning, if a smaller term passes the tests and differs from the written one on a like input.
pub(super) fn weak_tests(trial: &Trial<'_>) -> SystemResult<Option<Diagnostic>> {
    let (cx, budget) = (trial.cx, trial.cx.budget);
    let Some((name, Part::Term(written))) = cx.item.definition() else { return Ok(None) };
    let search = || -> SystemResult<Option<Diagnostic>> {
        let (Some(specification), Some(own)) =
            (Specification::of(trial)?, cx.system().reduction(cx).pure(written)?)
        else {
            return Ok(None);
        };
        if specification.equations.is_empty() {
            return Ok(None);
        }
        let (problem, mut warning) = (specification.problem(trial), None);
        problem.smallest(untyped_size(written).saturating_sub(1), budget, &mut |candidate| {
            let terms = [&own, &problem.unfold(candidate, budget)?];
            let Some(difference) =
                disagreement(&name.text, &specification.equations, terms, budget)?
            else {
                return Ok(false);
            };
            let Some(text) = specification.passing(trial, &problem, candidate)? else {
                return Ok(false);
            };
            warning = Some(specification.warning(trial, &text, &difference)?);
            Ok(true)
        })?;
        Ok(warning)
    };
    Ok(budget
        .attempt(budget.left() / SHARE_FOR_WEAK_TESTS, || Ok(search().ok().flatten()))?
        .flatten())
}

/// The variables, applications and abstractions of a term. The name of a `def` is one.
fn untyped_size(term: &ast::Term) -> u64 {
    let nodes = |part| match part {
        Part::Term(term) => match term.form() {
            TermForm::Lambda(names, ..) => names.len() as u64,
            TermForm::TypeLambda(..)
            | TermForm::Instantiate(..)
            | TermForm::Ascribe(..)
            | TermForm::For(..) => 0,
            _ => 1,
        },
        _ => 0,
    };
    Part::Term(term).descendants().map(nodes).sum()
}

impl Specification {
    fn of(trial: &Trial<'_>) -> SystemResult<Option<Self>> {
        let cx = trial.cx;
        // In the tests, the definition is read as a variable of its own name.
        let unknown = match Goal::of(cx.item) {
            _ if cx.scope.language().has_untyped_terms() => {
                Some(Meaning::Def { term: Term::free(trial.name().clone()), scheme: None })
            }
            Some(goal) => {
                trial.meaning_of(format!("assume {} : {}", trial.name(), cx.text(goal.ty.outer)))?
            }
            None => None,
        };
        let Some(unknown) = unknown else { return Ok(None) };
        let mut specification =
            Self { equations: Vec::new(), library: Self::library(trial)?, has_eta: false };
        let mut is_about_termination = false;
        trial.find_in_tests::<()>(unknown, |test| {
            specification.equations.extend(test.in_question_context(equation)?);
            specification.has_eta |= test.scope.reduction.has_eta;
            is_about_termination |=
                test.item.question().is_some_and(|it| it.query.kind() == QueryKind::Normalises);
            Ok(None)
        })?;
        specification
            .library
            .extend(is_about_termination.then(Component::standard).into_iter().flatten());
        Ok(Some(specification))
    }

    fn library(trial: &Trial<'_>) -> SystemResult<Vec<Component>> {
        let (document, mut library) = (trial.cx.document, Vec::new());
        for &id in trial.exercise.library.iter().filter(|&&id| document.have_meanings(&[id])) {
            let symbol = document.symbol(id);
            let written = Term::free(symbol.name.clone());
            let cx = ItemCtx::new(document, &document.scopes.nodes[symbol.node], trial.cx.budget);
            let meaning = match cx.item.definition() {
                Some((_, Part::Term(term))) if symbol.kind == SymbolKind::Def => {
                    cx.system().reduction(&cx).pure(term)?
                }
                _ => Some(written.clone()),
            };
            library.extend(meaning.map(|meaning| Component { written, meaning }));
        }
        Ok(library)
    }

    fn problem(&self, trial: &Trial<'_>) -> Problem<'_> {
        Problem::new(trial.name().clone(), &self.equations, &self.library, self.has_eta)
    }

    /// `candidate` as a right side that makes the exercise correct, if it is or can be made one.
    fn passing(
        &self,
        trial: &Trial<'_>,
        problem: &Problem<'_>,
        candidate: &Term,
    ) -> Budgeted<Option<String>> {
        let cx = trial.cx;
        let steps = if self.equations.is_empty() { STEPS_TO_SCREEN } else { STEPS_TO_CONFIRM };
        let is_untyped = cx.scope.language().has_untyped_terms();
        // This spares most candidates the way through text.
        if is_untyped && self.equations.is_empty() {
            let term = problem.unfold(candidate, cx.budget)?;
            if !trial.passes(Meaning::Def { term, scheme: None }, steps)? {
                return Ok(None);
            }
        }
        let text = match (lower::print(cx, &[], candidate), Goal::of(cx.item)) {
            (Some(text), Some(goal)) if !is_untyped => annotated(trial, &text, goal.ty)?,
            (text, _) => text,
        };
        let Some(text) = text.map(|text| with_readable_binders(cx, text)) else { return Ok(None) };
        Ok(trial.accepts(&text, steps)?.then_some(text))
    }

    fn warning(
        &self,
        trial: &Trial<'_>,
        smaller: &str,
        difference: &Disagreement,
    ) -> Budgeted<Diagnostic> {
        let Disagreement { arguments, results: (own, other), .. } = difference;
        let mut call = Term::free(trial.name().clone());
        for argument in arguments {
            call = Term::apply(call, self.folded(trial, argument)?);
        }
        let other = match other {
            Some(other) => format!("gives `{}`", self.folded(trial, other)?),
            None => "seems to have no normal form".to_owned(),
        };
        let message = format!("the tests are too weak: the smaller `{smaller}` passes them all");
        Ok(Diagnostic::new(Code::WeakTests, headline(trial.cx.item), message)
            .note(format!(
                "`{call}` gives `{}`, but with that term it {other}",
                self.folded(trial, own)?
            ))
            .help("add a test for that input"))
    }

    /// The name of a `def` that is `term`, or else the term. `zero` and `false` are one term, so a name
    /// from the tests comes first.
    fn folded(&self, trial: &Trial<'_>, term: &Term) -> Budgeted<Term> {
        let scopes = &trial.cx.document.scopes;
        let is_tested = |component: &&Component| {
            let mut used = trial.exercise.tests.iter().flat_map(|&test| &scopes.nodes[test].uses);
            used.any(|&symbol| matches!(component.written.form(), Form::Free(name) if *name == scopes.symbol(symbol).name))
        };
        for component in self.library.iter().filter(is_tested).chain(&self.library) {
            if lambda::equal_up_to_renaming(&component.meaning, term, trial.cx.budget)? {
                return Ok(component.written.clone());
            }
        }
        Ok(term.clone())
    }
}

/// What a test says, if it says that two pure terms are convertible.
fn equation(cx: &ItemCtx<'_>) -> SystemResult<Option<Equation>> {
    let Some(question) = cx.item.question() else { return Ok(None) };
    let (left, right) = match (question.asked(), question.written().map(|answer| &answer.form)) {
        (Query::Beta(left, right), Some(AnswerForm::Verdict(Verdict::Yes)))
        | (Query::Eval(left), Some(AnswerForm::Term(right))) => (left, right),
        _ => return Ok(None),
    };
    let mut reduction = cx.system().reduction(cx);
    Ok(reduction
        .pure(left)?
        .zip(reduction.pure(right)?)
        .map(|(left, right)| Equation { left, right }))
}

/// The untyped `term` with types that give it the type `ty`, if they are found.
fn annotated(trial: &Trial<'_>, term: &str, ty: &ast::Type) -> Budgeted<Option<String>> {
    trial.with_text(format!("#annotate {term} : {}", trial.cx.text(ty.outer)), |cx| {
        let Some(question) = cx.item.question() else { return Ok(None) };
        Ok(if let Value::Text(text) = cx.solve(question.asked())?.value {
            Some(text)
        } else {
            None
        })
    })
}
