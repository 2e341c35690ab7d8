//! Runs the tests of an exercise on a candidate for its definition.

use itype_calculi::{Budgeted, Name};
use itype_syntax::ast::{Declaration, ItemForm};
use rustc_hash::FxHashSet;

use crate::evaluate::{declare, work_out};
use crate::item::has_holes;
use crate::locals::Locals;
use crate::scope::{Exercise, ItemNode};
use crate::system::{Abort, ItemCtx, Meaning, SystemResult};
use crate::{Status, SymbolId};

/// What reading one candidate from text is taken to cost.
const STEPS_TO_READ: usize = 1500;
/// What the tests of one candidate may take: a little for one out of many, and more for a likely one.
pub(super) const STEPS_TO_SCREEN: u64 = 10_000;
pub(super) const STEPS_TO_CONFIRM: u64 = 1_000_000;

pub(super) struct Trial<'a> {
    /// The exercise's own item.
    pub cx: &'a ItemCtx<'a>,
    pub exercise: &'a Exercise,
    declaration: &'a Declaration,
    /// The declarations after it that name it, directly or not, and that a test may depend on.
    dependents: Vec<&'a ItemNode>,
}

impl<'a> Trial<'a> {
    /// `None` if some test can't be passed by any candidate for the exercise at the node `id`.
    pub(super) fn new(cx: &'a ItemCtx<'a>, id: usize) -> Option<Self> {
        let (document, scopes) = (cx.document, &cx.document.scopes);
        let (exercise, ItemForm::Declaration(declaration)) =
            (&scopes.exercises[&id], &cx.item.form)
        else {
            return None;
        };
        let node_of = |&symbol: &SymbolId| scopes.symbol(symbol).node;
        let later = id + 1..=*exercise.tests.last()?;
        let mut affected = FxHashSet::from_iter([id]);
        for other in later.clone() {
            if scopes.nodes[other].uses.iter().any(|used| affected.contains(&node_of(used))) {
                affected.insert(other);
            }
        }
        let (mut needed, mut dependents) =
            (FxHashSet::from_iter(exercise.tests.iter().copied()), Vec::new());
        for other in later.rev().filter(|other| affected.contains(other)) {
            let (node, item) = (&scopes.nodes[other], scopes.item(&scopes.nodes[other]));
            // A goal depends on every assumption, named or not.
            if !needed.contains(&other)
                && !matches!(item.form, ItemForm::Declaration(Declaration::Assume { .. }))
            {
                continue;
            }
            let has_meaning = |used: &SymbolId| {
                affected.contains(&node_of(used)) || document.have_meanings(&[*used])
            };
            let is_answered = item.question().is_none_or(|question| question.written().is_some());
            (node.is_sound && is_answered && !has_holes(item) && node.uses.iter().all(has_meaning))
                .then_some(())?;
            needed.extend(node.uses.iter().map(node_of));
            dependents.extend(item.question().is_none().then_some(node));
        }
        dependents.reverse();
        Some(Self { cx, exercise, declaration, dependents })
    }

    pub(super) fn name(&self) -> &'a Name {
        &self.declaration.names()[0].text
    }

    /// The text of the item before its right side, such as `def or : B -> B -> B =`.
    fn header(&self) -> &'a str {
        let end =
            self.cx.item.definition().map_or(self.cx.item.span.end, |(_, body)| body.outer().start);
        self.cx.text(itype_syntax::Span { start: self.cx.item.keyword.start, end })
    }

    /// What `work` gives for the one item of `text`, which stands where the exercise does. `None` if
    /// that item is faulty, or the work gives up.
    pub(super) fn with_text<T>(
        &self,
        text: String,
        work: impl FnOnce(&ItemCtx<'_>) -> SystemResult<Option<T>>,
    ) -> Budgeted<Option<T>> {
        let cx = self.cx;
        cx.budget.spend(STEPS_TO_READ + text.len())?;
        let result = cx.budget.attempt(STEPS_TO_CONFIRM, || {
            Ok(ItemCtx::with_text(cx.document, cx.scope, text, cx.budget, |trial| {
                let result = trial.ask(work).ok()?;
                result.filter(|_| !trial.reports.borrow().iter().any(|report| report.is_error()))
            }))
        })?;
        cx.budget.spend(0).map(|()| result.flatten().flatten())
    }

    /// The meaning of the declaration `text`, if nothing is wrong with it.
    pub(super) fn meaning_of(&self, text: String) -> Budgeted<Option<Meaning>> {
        self.with_text(text, |cx| match &cx.item.form {
            ItemForm::Declaration(declaration) => declare(cx, declaration).map(Some),
            _ => Ok(None),
        })
    }

    /// Whether the exercise is correct with `right_side`, as far as `steps` show.
    pub(super) fn accepts(&self, right_side: &str, steps: u64) -> Budgeted<bool> {
        let meaning = self.meaning_of(format!("{}{right_side}", self.header()))?;
        meaning.map_or(Ok(false), |meaning| self.passes(meaning, steps))
    }

    /// Whether every test is correct when the definition has this `meaning`, as far as `steps` show.
    pub(super) fn passes(&self, meaning: Meaning, steps: u64) -> Budgeted<bool> {
        let failure = || {
            let is_wrong =
                |cx: &ItemCtx<'_>| Ok((cx.ask(work_out)?.status != Status::Correct).then_some(()));
            match self.find_in_tests(meaning, is_wrong) {
                Ok(None) => Ok(()),
                // Giving up is what releases the memory of the attempt.
                Ok(Some(())) | Err(Abort::Faulty(_) | Abort::GaveUp(..)) => {
                    Err(itype_calculi::GaveUp::Steps)
                }
            }
        };
        self.cx.budget.spend(20)?;
        Ok(self.cx.budget.attempt_and_release(steps, failure)?.is_some())
    }

    /// The first thing that `work` finds in a test, when the definition has this `meaning`.
    pub(super) fn find_in_tests<T>(
        &self,
        meaning: Meaning,
        mut work: impl FnMut(&ItemCtx<'_>) -> SystemResult<Option<T>>,
    ) -> SystemResult<Option<T>> {
        let (document, budget) = (self.cx.document, self.cx.budget);
        let mut locals = Locals::default();
        locals.declare(self.declaration, meaning);
        let mut dependents = self.dependents.iter().peekable();
        for test in self.exercise.tests.iter().map(|&test| &document.scopes.nodes[test]) {
            while let Some(node) = dependents.next_if(|node| node.item < test.item) {
                let cx = ItemCtx::new(document, node, budget);
                if let ItemForm::Declaration(declaration) = &cx.item.form {
                    let meaning =
                        cx.with_locals(&locals, |cx| cx.ask(|cx| declare(cx, declaration)))?;
                    locals.declare(declaration, meaning);
                }
            }
            if let Some(found) =
                ItemCtx::new(document, test, budget).with_locals(&locals, &mut work)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
