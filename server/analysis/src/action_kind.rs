//! The sorts of change that an editor offers, which systems and features both name.

/// The sorts of action, so that a key can be bound to each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ActionKind {
    /// The best answer to the question or hole at the cursor.
    Solve,
    /// Another inhabitant.
    Alternative,
    /// The η-short form of the inhabitant.
    EtaShort,
    /// Terms for all the holes.
    FillAll,
    /// One step towards an inhabitant.
    Refine,
    /// The right answer in place of a wrong one.
    CorrectAnswer,
    /// The right spelling of a name or symbol.
    Respell,
    /// A higher `option rank`.
    RaiseRank,
    /// A higher `option budget`.
    RaiseBudget,
    /// Any other option.
    SetOption,
    /// A type's normal form in its place.
    NormalForm,
    /// The type of a `def` that has none.
    WriteType,
    /// A redex in place of a `let`.
    LetToRedex,
    /// A `let` in place of a redex.
    RedexToLet,
    /// The statement of a `#derive` as its only line, still to be proved.
    StartDerivation,
    /// A rule for a line that is still to be proved, with its premises as new such lines.
    ApplyRule,
    /// The whole proof of such a line.
    FinishLine,
    /// The numbers 1, 2, 3 for the lines of a derivation.
    Renumber,
    /// One more link in a chain of reductions.
    Contract,
}

impl ActionKind {
    /// Every kind.
    pub const ALL: [Self; 19] = [
        Self::Solve,
        Self::Alternative,
        Self::EtaShort,
        Self::FillAll,
        Self::Refine,
        Self::CorrectAnswer,
        Self::Respell,
        Self::RaiseRank,
        Self::RaiseBudget,
        Self::SetOption,
        Self::NormalForm,
        Self::WriteType,
        Self::LetToRedex,
        Self::RedexToLet,
        Self::StartDerivation,
        Self::ApplyRule,
        Self::FinishLine,
        Self::Renumber,
        Self::Contract,
    ];

    /// The name that a key binding uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solve => "solve",
            Self::Alternative => "alternative",
            Self::EtaShort => "eta-short",
            Self::FillAll => "fill-all",
            Self::Refine => "refine",
            Self::CorrectAnswer => "correct-answer",
            Self::Respell => "respell",
            Self::RaiseRank => "raise-rank",
            Self::RaiseBudget => "raise-budget",
            Self::SetOption => "set-option",
            Self::NormalForm => "normal-form",
            Self::WriteType => "write-type",
            Self::LetToRedex => "let-to-redex",
            Self::RedexToLet => "redex-to-let",
            Self::StartDerivation => "start-derivation",
            Self::ApplyRule => "apply-rule",
            Self::FinishLine => "finish-line",
            Self::Renumber => "renumber",
            Self::Contract => "contract",
        }
    }

    /// Whether it only says the same thing another way. The others answer or mend something.
    pub fn is_rewrite(self) -> bool {
        matches!(
            self,
            Self::Renumber
                | Self::NormalForm
                | Self::WriteType
                | Self::LetToRedex
                | Self::RedexToLet
        )
    }
}
