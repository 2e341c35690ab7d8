//! Puts one question to the analysis, as it would stand in the file that is being written.

use itype_analysis::{Cache, Control, Diagnostic, Document, Strategy};
use itype_syntax::SystemName;
use itype_syntax::ast::Verdict;

use super::{Kind, Refinements, Request};
use crate::standalone_document;

/// The steps that a candidate may take. One that needs more is no exercise for a person.
const BUDGET: u64 = 200_000;

/// A request, and the system and strategy to ask under. These are the request's own unless a
/// candidate is being compared with another system or strategy.
#[derive(Clone, Copy)]
pub(super) struct Analysis<'a> {
    pub request: &'a Request,
    pub is_rich: bool,
    pub system: SystemName,
    pub strategy: Strategy,
}

/// A computed answer.
pub(super) struct Answer {
    pub text: String,
    pub verdict: Option<Verdict>,
}

impl Answer {
    pub(super) fn is_negative(&self) -> bool {
        matches!(
            self.verdict,
            Some(Verdict::Empty | Verdict::No | Verdict::None | Verdict::Untypable)
        )
    }
}

impl<'a> Analysis<'a> {
    pub(super) fn new(request: &'a Request, refinements: &Refinements) -> Self {
        let strategy = refinements.strategy.unwrap_or(Strategy::Normal);
        Self { request, is_rich: refinements.rich, system: request.system, strategy }
    }

    pub(super) fn in_system(self, system: SystemName) -> Self {
        Self { system, ..self }
    }

    /// What comes before the exercises.
    pub(super) fn preamble(self) -> String {
        let Request { kind, rank, .. } = *self.request;
        let mut text = format!("system {}\n", self.system);
        let binds_its_atoms = matches!(kind, Kind::Inhabit | Kind::Derive | Kind::Annotate);
        if self.system == SystemName::Fomega && !binds_its_atoms {
            text += "atom a, b, c, d\n";
        }
        if self.system == SystemName::Bcd
            && !matches!(kind, Kind::Principal | Kind::Reduce | Kind::Subst)
        {
            text += "atom F : * -> *\n";
        }
        let is_high = |rank: &u32| *rank > 2 && kind == Kind::Inhabit;
        text.extend(rank.filter(is_high).map(|rank| format!("option rank = {rank}\n")));
        if kind == Kind::Reduce {
            text += &format!("option strategy = {}\n", self.strategy.name());
        }
        text
    }

    /// The question as a checked file, if that has no error.
    pub(super) fn run(self, question: &str) -> Option<Document> {
        let text = format!("{}option budget = {BUDGET}\n{question}", self.preamble());
        let document = standalone_document(text);
        document.run(&Cache::default(), &Control::default());
        (!document.diagnostics().iter().any(Diagnostic::is_error)).then_some(document)
    }

    pub(super) fn ask(self, question: &str) -> Option<Answer> {
        let document = self.run(question)?;
        let outcome = document.questions().next()?.outcome?;
        Some(Answer { text: outcome.answer.clone()?, verdict: outcome.verdict })
    }

    /// Whether the answer is negative.
    pub(super) fn denies(self, question: &str) -> Option<bool> {
        Some(self.ask(question)?.is_negative())
    }
}
