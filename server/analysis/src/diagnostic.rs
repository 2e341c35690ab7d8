//! What is reported about a file.

use itype_syntax::{ErrorKind, Span, SyntaxError};

/// The kind of a diagnostic. These names are part of the public interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    /// Text that is not in the language.
    Syntax,
    /// A name that is not in scope.
    UnknownName,
    /// A name that is given twice.
    DuplicateName,
    /// A construct or query that the system lacks.
    Unsupported,
    /// An import that failed, or a file with errors.
    Import,
    /// A type of the wrong kind, or an alias with the wrong number of arguments.
    KindError,
    /// Input or output past a documented size.
    Limit,
    /// A goal's or a `def`'s term without its type.
    TypeError,
    /// Any other wrong answer.
    WrongAnswer,
    /// A type above the rank limit.
    RankViolation,
    /// An open goal with no inhabitant, or holes that can't be filled.
    EmptyGoal,
    /// No verdict within the budget.
    GaveUp,
    /// A name that looks like a slip, like joined letters, or like a symbol with a standard meaning.
    SimilarName,
    /// An open goal that can be filled.
    OpenGoal,
    /// A bug in itype: a panic, or a kernel refusing what a search found.
    Internal,
    /// A definition whose tests a smaller, different term passes too.
    WeakTests,
}

impl Code {
    /// The code as it is shown.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::UnknownName => "unknown-name",
            Self::DuplicateName => "duplicate-name",
            Self::Unsupported => "unsupported",
            Self::Import => "import",
            Self::KindError => "kind-error",
            Self::Limit => "limit",
            Self::TypeError => "type-error",
            Self::WrongAnswer => "wrong-answer",
            Self::RankViolation => "rank-violation",
            Self::EmptyGoal => "empty-goal",
            Self::GaveUp => "gave-up",
            Self::SimilarName => "similar-name",
            Self::OpenGoal => "open-goal",
            Self::Internal => "internal",
            Self::WeakTests => "weak-tests",
        }
    }

    fn severity(self) -> Severity {
        match self {
            Self::EmptyGoal | Self::GaveUp | Self::SimilarName | Self::WeakTests => {
                Severity::Warning
            }
            Self::OpenGoal => Severity::Info,
            _ => Severity::Error,
        }
    }
}

/// How much a diagnostic matters, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Nothing is wrong.
    Info,
    /// Something is probably not what was meant.
    Warning,
    /// Something is wrong.
    Error,
}

impl Severity {
    /// The severity as it is shown.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// One report. All its spans lie in one file, and in its texts code stands in `backticks`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Its kind.
    pub code: Code,
    /// How much it matters.
    pub severity: Severity,
    /// What it is about.
    pub span: Span,
    /// One sentence that stands alone.
    pub message: String,
    /// Words on parts of the text. One whose span is `span` labels the main place.
    pub labels: Vec<(Span, String)>,
    /// Further facts.
    pub notes: Vec<String>,
    /// Further facts that give an answer away. They are absent unless `assist` is `full`.
    pub spoilers: Vec<String>,
    /// What to do.
    pub help: Option<String>,
    /// A change that would mend it.
    pub fix: Option<Fix>,
}

/// A change that would mend a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fix {
    /// Put this text in place of the diagnostic's span.
    Replace(String),
    /// Give this option this value, from the item on.
    SetOption(&'static str, String),
}

impl Diagnostic {
    /// A report with the usual severity of its code.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            span,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            spoilers: Vec::new(),
            help: None,
            fix: None,
        }
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub(crate) fn spoiler(mut self, text: impl Into<String>) -> Self {
        self.spoilers.push(text.into());
        self
    }

    pub(crate) fn correct_answer(self, answer: impl std::fmt::Display) -> Self {
        self.spoiler(format!("a correct answer is `{answer}`"))
    }

    pub(crate) fn help(self, text: impl Into<String>) -> Self {
        Self { help: Some(text.into()), ..self }
    }

    pub(crate) fn fix(self, fix: Fix) -> Self {
        Self { fix: Some(fix), ..self }
    }

    /// Suggests `name` in place of the span.
    pub(crate) fn did_you_mean(self, name: Option<impl AsRef<str>>) -> Self {
        match name {
            Some(name) => self
                .help(format!("did you mean `{}`?", name.as_ref()))
                .fix(Fix::Replace(name.as_ref().to_owned())),
            None => self,
        }
    }

    /// Whether it is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The notes and then the spoilers.
    pub fn all_notes(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().chain(&self.spoilers).map(String::as_str)
    }

    /// The diagnostic once its item has moved from offset `from` to offset `to`.
    pub(crate) fn moved(&self, from: u32, to: u32) -> Self {
        let mut moved = Self { span: self.span.moved(from, to), ..self.clone() };
        moved.labels.iter_mut().for_each(|(span, _)| *span = span.moved(from, to));
        moved
    }
}

impl From<&SyntaxError> for Diagnostic {
    fn from(error: &SyntaxError) -> Self {
        let code = match error.kind {
            ErrorKind::Malformed => Code::Syntax,
            ErrorKind::Limit => Code::Limit,
        };
        let fix = error.replacement.clone().map(Fix::Replace);
        Self { help: error.help.clone(), fix, ..Self::new(code, error.span, &error.message) }
    }
}
