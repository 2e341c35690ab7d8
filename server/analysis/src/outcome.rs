//! What comes of working out an item.

use itype_syntax::Span;
use itype_syntax::ast::Verdict;

use crate::Diagnostic;
use crate::meaning::Meaning;

/// How a question stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// No answer is written, holes are left, or `assist` keeps it from being judged.
    Open,
    /// The written answer is right.
    Correct,
    /// The written answer is wrong.
    Wrong,
    /// The written answer could not be judged.
    Unknown,
    /// The question is faulty, or its answer can't be read.
    Error,
}

impl Status {
    /// The status as it is shown.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Correct => "correct",
            Self::Wrong => "wrong",
            Self::Unknown => "unknown",
            Self::Error => "error",
        }
    }
}

/// What came of an item.
#[derive(Debug)]
pub struct Outcome {
    /// How it stands.
    pub status: Status,
    /// The computed answer of an open question, or the completion of a term with holes.
    pub answer: Option<String>,
    /// That answer as a verdict, if it is a verdict word.
    pub verdict: Option<Verdict>,
    /// What else there is to say about that answer, or why there is none.
    pub notes: Vec<String>,
    /// For a goal that was found or confirmed `empty`, whether a kernel checked a refutation.
    pub certified: Option<bool>,
    /// Where the item's keyword stood, which the spans below are relative to.
    pub(crate) anchor: u32,
    /// The answer with its aliases folded, if it has any.
    pub(crate) folded: Option<String>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) holes: Vec<(Span, String)>,
    /// New names for the variables whose binders hide what the terms for the holes need.
    pub(crate) renamings: Vec<(Span, String)>,
    pub(crate) meaning: Option<Box<Meaning>>,
}

impl Outcome {
    /// The computed answer as it is shown and inserted. Unlike [`Outcome::answer`], it may name aliases.
    pub fn shown_answer(&self) -> Option<&str> {
        self.folded.as_deref().or(self.answer.as_deref())
    }

    pub(crate) fn new(status: Status) -> Self {
        Self {
            status,
            answer: None,
            verdict: None,
            notes: Vec::new(),
            certified: None,
            anchor: 0,
            folded: None,
            diagnostics: Vec::new(),
            holes: Vec::new(),
            renamings: Vec::new(),
            meaning: None,
        }
    }

    pub(crate) fn with(mut self, diagnostic: Diagnostic) -> Self {
        self.diagnostics.push(diagnostic);
        self
    }

    pub(crate) fn judged(objection: Option<Diagnostic>) -> Self {
        objection.map_or(Self::new(Status::Correct), |objection| {
            Self::new(Status::Wrong).with(objection)
        })
    }
}
