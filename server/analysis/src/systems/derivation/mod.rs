//! `#derive`, for any calculus that implements [`Rules`].
//!
//! A student names variables, and lists them and premises in any order. A kernel knows both by their
//! positions. This module bridges the two, and leaves every verdict on an inference to the kernel.
//!
//! | file | job |
//! | --- | --- |
//! | `context` | Which entries of a context count, and where each stands for the kernel. |
//! | `judge` | Reads the lines, and gives each faulty one its diagnostic. |
//! | `inference` | One line with its premises, in whichever order fits. |
//! | `lines` | Proofs as text, and the edits that put them among a student's lines. |
//! | `answer` | The outcome of the question. |
//! | `editor` | Steps backwards, and the tree that `explain` shows. |

mod answer;
mod context;
mod editor;
mod inference;
mod judge;
mod lines;

use std::fmt;

use itype_calculi::{Derivation, Name, RuleName};
use itype_syntax::ast::{AnswerForm, Claim, Declaration, Item, Line};

pub(crate) use self::context::Sequent;
pub(crate) use self::editor::{Change, Offer};
pub(crate) use self::lines::{Step, renumbering, steps};
use crate::evidence::Conclusion;
use crate::system::{Abort, ItemCtx, Note, SystemResult};
use crate::{Code, Diagnostic, Outcome};

/// The most bytes of a judgement that is shown in a message, or inserted as a single step.
pub(crate) const MAX_SHOWN_BYTES: usize = 2000;

/// What a calculus must supply for `#derive`, in the scope of one item.
pub(crate) trait Rules {
    /// What a line says, as the kernel takes it.
    type Judgement: Clone;
    type Rule: RuleName;

    /// The rules that a line may cite.
    fn rules(&self) -> Vec<Citable<Self::Rule>>;

    /// Whether an entry of a context only repeats the file's declaration of its name.
    /// `type_variables` are those that stand before it.
    fn restates(&mut self, entry: &Declaration, type_variables: &[&Name]) -> SystemResult<bool>;

    /// Lowers a judgement, whose names are all in scope. An [`Abort::Faulty`]
    /// for a line makes that line wrong.
    fn read(&mut self, sequent: &Sequent<'_>) -> SystemResult<Self::Judgement>;

    /// Gives a line with no `|-` what it tacitly takes from the lines that cite it.
    fn inherit(
        &mut self,
        _line: &mut Self::Judgement,
        _citers: &[&Self::Judgement],
    ) -> SystemResult<()> {
        Ok(())
    }

    /// The kernel's verdict on one inference. The context of each premise starts with that of the
    /// conclusion, in the same order.
    fn check(
        &mut self,
        rule: Self::Rule,
        conclusion: &Self::Judgement,
        premises: &[&Self::Judgement],
    ) -> SystemResult<Option<Objection<Self::Judgement>>>;

    /// The kernel's verdict on whether `line`, whose context is in the same order, says `statement`.
    fn is_statement(
        &mut self,
        line: &Self::Judgement,
        statement: &Self::Judgement,
    ) -> SystemResult<bool>;

    /// Has the checker prove `sequent`, which reads as `judgement`. The [`steps`] list only the
    /// variables that come after the sequent's.
    fn prove(&mut self, sequent: &Sequent<'_>, judgement: &Self::Judgement)
    -> SystemResult<Proved>;

    /// The judgement with its own names, unless a part takes more than [`MAX_SHOWN_BYTES`].
    fn print(&mut self, judgement: &Self::Judgement) -> SystemResult<Option<Printed>>;
}

/// A rule that a line may cite.
#[derive(Clone, Copy)]
pub(crate) struct Citable<R> {
    pub rule: R,
    /// What it says, as in "`M N : T`, if `M : S -> T` and `N : S`".
    pub text: &'static str,
    /// Whether a premise may have variables that the conclusion lacks.
    pub binds: bool,
}

impl<R> Citable<R> {
    pub(crate) const fn new(rule: R, text: &'static str) -> Self {
        Self { rule, text, binds: false }
    }

    pub(crate) const fn binding(rule: R, text: &'static str) -> Self {
        Self { rule, text, binds: true }
    }
}

/// What a rule would need. Words go on from the rule's name, as in "needs an arrow here". Premises
/// are counted from 0, and the position after the last stands for one that is missing.
pub(crate) enum Objection<J> {
    /// The rule is about another sort of judgement, or takes other sorts of premise.
    Rule(String),
    /// The premise must be this judgement.
    NeedsPremise(usize, J),
    /// The premise is wrong in another way.
    Premise(usize, String),
    /// The left side of the line is at fault.
    Subject(String),
    /// The right side is.
    Type(String),
    /// The two sides together are.
    Claim(String),
}

impl<J> Objection<J> {
    pub(crate) fn map<K>(self, convert: impl FnOnce(J) -> K) -> Objection<K> {
        match self {
            Self::Rule(words) => Objection::Rule(words),
            Self::NeedsPremise(place, needed) => Objection::NeedsPremise(place, convert(needed)),
            Self::Premise(place, words) => Objection::Premise(place, words),
            Self::Subject(words) => Objection::Subject(words),
            Self::Type(words) => Objection::Type(words),
            Self::Claim(words) => Objection::Claim(words),
        }
    }

    /// For a line that cites more than the `needed` number of premises, or fewer.
    pub(crate) fn premise_count(needed: usize, cited: usize) -> Self {
        let words = match needed {
            0 => "takes no premises".to_owned(),
            _ => format!("takes {}, not {cited}", crate::prose::counted(needed, "premise")),
        };
        Self::Premise(needed.min(cited), words)
    }
}

/// What the checker makes of a judgement.
pub(crate) enum Proved {
    /// It holds. Each step stands after its premises.
    Steps(Vec<Step<Printed>>),
    /// It holds, but the lines would not fit in a file.
    TooLarge,
    /// It doesn't, for these reasons.
    Fails(Vec<Note>),
}

/// A judgement as text, in parts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Printed {
    /// The entries about types: `X <: T` and `X : K`.
    pub types: Vec<String>,
    /// The entries `x : T`.
    pub terms: Vec<String>,
    /// What follows the `|-`.
    pub claim: String,
    pub is_typing: bool,
}

impl Printed {
    /// `M : T`, under the entries `terms`.
    pub(crate) fn typing(terms: Vec<String>, term: &str, ty: &str) -> Self {
        Self { types: Vec::new(), terms, claim: format!("{term} : {ty}"), is_typing: true }
    }

    /// `S <: T`, under the entries `types`.
    pub(crate) fn subtyping(types: Vec<String>, lower: &str, upper: &str) -> Self {
        Self { types, terms: Vec::new(), claim: format!("{lower} <: {upper}"), is_typing: false }
    }

    /// The whole judgement, with `start` before its own entries.
    fn after(&self, start: &str) -> String {
        let own = self.types.iter().chain(&self.terms).map(String::as_str);
        let entries: Vec<&str> =
            (!start.is_empty()).then_some(start).into_iter().chain(own).collect();
        match (entries.is_empty(), self.is_typing) {
            (true, false) => self.claim.clone(),
            (true, true) => format!("|- {}", self.claim),
            (false, _) => format!("{} |- {}", entries.join(", "), self.claim),
        }
    }
}

impl fmt::Display for Printed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.after(""))
    }
}

/// What is done with [`Rules`], without their types. `cx` is the context that they were made for.
pub(crate) trait Derivations {
    /// The name of each rule, and what it says.
    fn rule_texts(&self) -> Vec<(&'static str, &'static str)>;

    /// Judges or computes the answer, as far as `assist` allows.
    fn work_out(&mut self, cx: &ItemCtx<'_>) -> SystemResult<Outcome>;

    /// Ways to go on from the `[?]` line at this position, or from the statement if there are no lines.
    fn offers(&mut self, cx: &ItemCtx<'_>, line: usize) -> SystemResult<Vec<Offer>>;

    /// The written lines as a tree, if they are correct.
    fn tree(&mut self, cx: &ItemCtx<'_>) -> SystemResult<Option<Derivation<Conclusion>>>;
}

impl<R: Rules> Derivations for R {
    fn rule_texts(&self) -> Vec<(&'static str, &'static str)> {
        self.rules().iter().map(|citable| (citable.rule.name(), citable.text)).collect()
    }

    fn work_out(&mut self, cx: &ItemCtx<'_>) -> SystemResult<Outcome> {
        answer::work_out(cx, self)
    }

    fn offers(&mut self, cx: &ItemCtx<'_>, line: usize) -> SystemResult<Vec<Offer>> {
        editor::offers(cx, self, line)
    }

    fn tree(&mut self, cx: &ItemCtx<'_>) -> SystemResult<Option<Derivation<Conclusion>>> {
        editor::tree(cx, self)
    }
}

/// The outcome of a `#derive`.
pub(crate) fn work_out(cx: &ItemCtx<'_>) -> SystemResult<Outcome> {
    let derivations = cx.system().derivations(cx);
    derivations.ok_or_else(|| cx.internal_error("a system has no rules to cite"))?.work_out(cx)
}

/// The error for a sort of judgement that the system lacks.
pub(crate) fn foreign_claim(claim: &Claim) -> Abort {
    Diagnostic::new(Code::Unsupported, claim.span(), "this system has no such judgement").into()
}

/// The lines that answer the item, if it has any.
pub(crate) fn written_lines(item: &Item) -> &[Line] {
    match item.question().and_then(|question| question.answer.as_ref()).map(|it| &it.form) {
        Some(AnswerForm::Derivation(lines)) => lines,
        _ => &[],
    }
}

/// Whether a line of the item ends in `[?]`.
pub(crate) fn has_open_lines(item: &Item) -> bool {
    written_lines(item).iter().any(|line| line.rule.is_none())
}
