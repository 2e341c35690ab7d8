//! The one interface behind which every calculus stands.
//!
//! A system sees only sound items: their names resolve, they use only the constructs and queries of
//! its [`Language`](crate::language::Language), and all that they name has a meaning. It decides mathematics and words the
//! reasons. Statuses, codes, verdict words, `assist` and caching are handled for it in `evaluate`.
//!
//! Text that a system gives back is ASCII source syntax. In prose, code stands in `backticks`.

use itype_calculi::lambda::{self, Annotation, Untyped};
use itype_calculi::{Budgeted, Flow, GaveUp};
use itype_syntax::Span;
use itype_syntax::ast::{
    AnswerForm, Declaration, Item, ItemForm, Part, Query, Term, Type, Verdict,
};
use serde::Serialize;

pub(crate) use crate::evidence::Evidence;
pub(crate) use crate::item_ctx::ItemCtx;
pub(crate) use crate::meaning::Meaning;
pub(crate) use crate::note::Note;
use crate::systems::derivation::Derivations;
use crate::systems::reduction::{Reduction, Steps, UntypedTerms};
use crate::{Block, Code, Diagnostic, Model};

/// A calculus.
pub(crate) trait System: Sync {
    /// Reports the item's rank violations. This alone runs under every `assist`. If it fails, the
    /// system is asked nothing more about the item, except to describe its types.
    fn check_rank(&self, _cx: &ItemCtx<'_>) -> SystemResult<()> {
        Ok(())
    }

    /// What a declaration means, for all the names that it gives. A `def` has no holes here.
    ///
    /// Items that name a declaration that failed are not judged. If the meaning is sound in spite
    /// of an error, [`ItemCtx::report`] the error and return the meaning.
    fn declare(&self, cx: &ItemCtx<'_>, declaration: &Declaration) -> SystemResult<Meaning>;

    /// The `T` of `\x : T. M`, in a system whose terms are otherwise untyped.
    fn annotation(&self, _cx: &ItemCtx<'_>, ty: &Type) -> SystemResult<Annotation> {
        Err(Abort::typed_term(ty.span))
    }

    /// The steps of the system's terms.
    fn reduction<'a>(&self, cx: &'a ItemCtx<'a>) -> Box<dyn Reduction + 'a> {
        Steps::boxed(cx, UntypedTerms::new(cx), Untyped::new(cx.budget))
    }

    /// The answer to a question. Written verdict words and numbers are judged against it.
    fn solve(&self, cx: &ItemCtx<'_>, query: &Query) -> SystemResult<Solution>;

    /// Judges a term, type, typing or kind, without holes, that answers a query other than a goal.
    /// Gives the reason if it is wrong; the correct answer belongs in a spoiler.
    fn judge(
        &self,
        cx: &ItemCtx<'_>,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>>;

    /// Checks a term against a type, and gives the `type-error` if it fails. A hole fits anything.
    fn check(&self, cx: &ItemCtx<'_>, term: &Term, ty: &Type) -> SystemResult<Option<Diagnostic>>;

    /// Fills all the holes of a term that has passed [`System::check`].
    fn fill(&self, cx: &ItemCtx<'_>, term: &Term, ty: &Type) -> SystemResult<Filling>;

    /// Hands `each` the inhabitants of a goal that has one, smallest first and no two βη-equal, each
    /// checked. If the goal has a term, that has holes, and these are its completions as whole terms.
    ///
    /// Gives `Break` once `each` does, and `Continue` only if there are surely no others. If that is not
    /// known it gives up. `each` may renew the budget, so it must not be called within an attempt.
    fn list(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, each: EachTerm<'_>) -> SystemResult<Flow>;

    /// [`System::check`] for many terms: the position of the first that fails, and its error.
    fn check_all(
        &self,
        cx: &ItemCtx<'_>,
        terms: &[Term],
        ty: &Type,
    ) -> SystemResult<Option<(usize, Diagnostic)>> {
        first_error(terms, |term| self.check(cx, term, ty))
    }

    /// For each of some terms that have the type and no holes, the position of the first that is
    /// βη-equal to it.
    fn first_equals(
        &self,
        cx: &ItemCtx<'_>,
        terms: &[&Term],
        _ty: &Type,
    ) -> SystemResult<Vec<usize>> {
        self.reduction(cx).first_equals(terms)
    }

    // The rest is asked only when a user wants to see it, and is not cached.

    /// What the hole at `hole` needs and may use; with no hole, the same for the whole goal.
    /// It gives no answer away.
    fn hole(&self, cx: &ItemCtx<'_>, goal: Goal<'_>, hole: Option<Span>) -> SystemResult<Vec<Row>>;

    /// Inhabitants and single steps for the hole at `hole`, or with none for the whole goal, best first.
    fn choices(
        &self,
        _cx: &ItemCtx<'_>,
        _goal: Goal<'_>,
        _hole: Option<Span>,
    ) -> SystemResult<Choices> {
        Ok(Choices::default())
    }

    /// Why the answer to `query` is what it is, beyond the notes of its [`Solution`].
    fn reasons(&self, _cx: &ItemCtx<'_>, _query: &Query) -> SystemResult<Vec<Block>> {
        Ok(Vec::new())
    }

    /// How the algorithm of the system's paper runs on a goal.
    fn trace(&self, _cx: &ItemCtx<'_>, _goal: &Type) -> SystemResult<Vec<Block>> {
        Ok(Vec::new())
    }

    /// A term of the empty goal `ty` with each intersection read as a product, if one is cheap to find.
    fn inhabitant_with_pairs(&self, _cx: &ItemCtx<'_>, _ty: &Type) -> Option<lambda::Term> {
        None
    }

    /// The Kripke model that is the correct `answer` to `query`, or that shows why a goal is empty.
    fn model(
        &self,
        _cx: &ItemCtx<'_>,
        _query: &Query,
        _answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Model>> {
        Ok(None)
    }

    /// What there is to say about a part of [`ItemCtx::item`]. Asked only under full assistance.
    fn describe(&self, cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Block>>;

    /// The fields of the term in focus, with their types.
    fn fields(&self, _cx: &ItemCtx<'_>, _focus: &Focus<'_>) -> SystemResult<Vec<(String, String)>> {
        Ok(Vec::new())
    }

    /// `ty` as the system's derivations print it, if they have its aliases expanded.
    fn expansion(&self, _cx: &ItemCtx<'_>, _ty: &Type) -> Option<String> {
        None
    }

    /// Other ways to write a part of [`ItemCtx::item`]. Each is checked in place before it is offered.
    fn rewrites(&self, _cx: &ItemCtx<'_>, _focus: &Focus<'_>) -> SystemResult<Vec<Rewrite>> {
        Ok(Vec::new())
    }

    /// The system's rules, by which `#derive` is judged and computed.
    fn derivations<'a>(&self, _cx: &'a ItemCtx<'a>) -> Option<Box<dyn Derivations + 'a>> {
        None
    }

    /// The derivation behind the answer to `query`, which is `answer` if that is a term or a type.
    fn derive<'a>(
        &self,
        cx: &'a ItemCtx<'a>,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<Evidence<'a>>>;
}

/// The reader of a stream of terms. It says whether it wants more.
pub(crate) type EachTerm<'e> = &'e mut dyn FnMut(Value) -> Budgeted<Flow>;

/// The position of the first term in which `check` finds an error, and that error.
pub(crate) fn first_error(
    terms: &[Term],
    mut check: impl FnMut(&Term) -> SystemResult<Option<Diagnostic>>,
) -> SystemResult<Option<(usize, Diagnostic)>> {
    let error = |(position, term)| Some(check(term).transpose()?.map(|error| (position, error)));
    terms.iter().enumerate().find_map(error).transpose()
}

/// The result of asking a system.
pub(crate) type SystemResult<T> = Result<T, Abort>;

/// Why a system has no result.
#[derive(Debug)]
pub(crate) enum Abort {
    /// No verdict was reached. The notes say how far the work got.
    GaveUp(GaveUp, Vec<Note>),
    /// The item itself is faulty.
    Faulty(Box<Diagnostic>),
}

impl ItemCtx<'_> {
    /// Runs `work` under the question's context, unless the system refuses the item for its rank.
    pub(crate) fn ask<T>(
        &self,
        work: impl FnOnce(&ItemCtx<'_>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        if !self
            .item
            .definition()
            .is_some_and(|(_, body)| matches!(body, Part::Type(_)) && body.is_hole())
        {
            self.system().check_rank(self)?;
        }
        self.in_question_context(work)
    }

    /// Stops at something that can't happen unless itype has a bug. The item gets the error `internal`.
    pub(crate) fn internal_error(&self, what: &'static str) -> Abort {
        self.budget.report_internal_error(what).into()
    }
}

impl Abort {
    /// The error for a part of an explicitly typed term, where only an untyped term can stand.
    pub(crate) fn typed_term(span: Span) -> Self {
        Diagnostic::new(Code::Unsupported, span, "only an untyped term can stand here").into()
    }
}

impl From<GaveUp> for Abort {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason, Vec::new())
    }
}

impl From<Diagnostic> for Abort {
    fn from(error: Diagnostic) -> Self {
        Self::Faulty(Box::new(error))
    }
}

/// A computed answer.
#[derive(Debug)]
pub(crate) struct Solution {
    pub value: Value,
    /// Why a goal is empty or a term untypable, and the like.
    pub notes: Vec<Note>,
    /// The places that the notes speak of.
    pub labels: Vec<(Span, String)>,
    /// Whether the value is `empty`, and a kernel has checked a refutation of the goal.
    pub is_certified: bool,
    /// The value with its aliases folded, if it has any.
    pub folded: Option<String>,
}

impl Solution {
    /// The answer `empty`, and why.
    pub(crate) fn empty(notes: Vec<Note>, is_certified: bool) -> Self {
        Self { notes, is_certified, ..Value::Verdict(Verdict::Empty).into() }
    }
}

/// What an answer says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Verdict(Verdict),
    /// Digits.
    Number(String),
    /// A term, type, typing or kind, with no `def` or alias names.
    Text(String),
    /// One of those that takes more than [`ItemCtx::max_answer_bytes`] to print, with its number of nodes.
    TooLarge(u64),
}

impl Value {
    pub(crate) fn yes_or_no(holds: bool) -> Self {
        Self::Verdict(if holds { Verdict::Yes } else { Verdict::No })
    }

    /// What a printer gave for something of `size` nodes.
    pub(crate) fn printed(text: Option<String>, size: u64) -> Self {
        text.map_or(Self::TooLarge(size), Self::Text)
    }
}

impl From<Value> for Solution {
    fn from(value: Value) -> Self {
        Self { value, notes: Vec::new(), labels: Vec::new(), is_certified: false, folded: None }
    }
}

/// Whether holes can be filled.
#[derive(Debug)]
pub(crate) enum Filling {
    /// The whole term with no `def` names, and a term for each hole, valid where that hole stands.
    Filled(Value, Vec<(Span, String)>),
    /// They provably can't. Gives a hole to blame, if one alone is, and notes on why.
    Impossible(Option<Span>, Vec<Note>),
}

/// A type to inhabit, and the term written so far: a goal, a `#list`, or a `def` with a type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal<'a> {
    pub ty: &'a Type,
    pub term: Option<&'a Term>,
}

impl<'a> Goal<'a> {
    pub(crate) fn of(item: &'a Item) -> Option<Self> {
        match &item.form {
            ItemForm::Declaration(Declaration::Def { ty: Some(ty), term, .. }) => {
                Some(Self { ty, term: Some(term) })
            }
            ItemForm::Question(question) => match question.asked() {
                Query::Goal(_, ty) => Some(Self { ty, term: question.written_term() }),
                _ => None,
            },
            _ => None,
        }
    }

    /// The same, where the term of a `#list` is the one that `span` is in.
    pub(crate) fn around(item: &'a Item, span: Option<Span>) -> Option<Self> {
        let goal = Self::of(item)?;
        let listed = item.question().map_or(&[][..], |question| question.written_terms());
        let own = span.and_then(|span| listed.iter().find(|term| term.outer.covers(span)));
        Some(Self { term: goal.term.or(own), ..goal })
    }
}

/// One requirement on a hole. An intersection can put several on the same hole.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Row {
    /// The variables that the term binds around the hole, outermost first, each as `x : T` or `X <: T`.
    pub context: Vec<String>,
    /// The type that is needed.
    pub needed: String,
}

/// Terms and steps for a hole. Each leaves the other holes fillable, and is valid where the hole stands.
#[derive(Debug, Default)]
pub(crate) struct Choices {
    /// Distinct terms without holes, smallest first.
    pub terms: Vec<String>,
    /// Whether there are no others.
    pub are_all: bool,
    /// The η-short form of the first, if it differs and checks.
    pub short: Option<String>,
    /// Single steps that can be completed, such as `\x. ?` and `f ? ?`.
    pub steps: Vec<Step>,
}

/// One step towards an inhabitant.
#[derive(Debug)]
pub(crate) struct Step {
    pub term: String,
    /// The variable that it applies, and its type.
    pub head: Option<(String, String)>,
}

/// What the cursor is on.
#[derive(Debug)]
pub(crate) struct Focus<'a> {
    /// The parts around it, outermost first. Empty on a declared name.
    pub path: Vec<Part<'a>>,
    /// The token under it, which may be the name of a binder of the innermost part.
    pub token: Span,
}

/// Another way to write a part of an item.
#[derive(Debug)]
pub(crate) struct Rewrite {
    pub kind: crate::ActionKind,
    pub title: String,
    /// The [`Part::span`] of the part. Parentheses are added where they are needed. To write the
    /// type of a `def`, it is the empty span after the name, and the text is ` : T`.
    pub span: Span,
    pub text: String,
}

impl Rewrite {
    /// Writes `ty` after the `name` of a `def`.
    pub(crate) fn write_type(name: &itype_syntax::ast::Name, ty: &str) -> Self {
        Self {
            kind: crate::ActionKind::WriteType,
            title: format!("Write the type `{}`", crate::prose::abridged(ty, 60)),
            span: Span::at(name.span.end),
            text: format!(" : {ty}"),
        }
    }
}
