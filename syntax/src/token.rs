//! The tokens of the language.

use crate::{Span, SystemName};

/// A token and its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is.
    pub span: Span,
}

macro_rules! token_kinds {
    ($($kind:ident => $shown:literal,)*) => {
        /// What a token is. All spellings of a symbol are one kind, except that `/\` has two
        /// meanings. A `*` is [`Self::Times`] after a type, and otherwise [`Self::Star`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum TokenKind {
            $(#[doc = $shown] $kind,)*
        }

        impl TokenKind {
            pub(crate) const ALL: &[Self] = &[$(Self::$kind,)*];

            /// The token in a user's words.
            pub fn describe(self) -> &'static str {
                match self {
                    $(Self::$kind => $shown,)*
                }
            }
        }
    };
}

token_kinds! {
    Name => "a name",
    Integer => "a whole number",
    Decimal => "a decimal number",
    Text => "a text in double quotes",
    Query => "a query",
    Attribute => "an attribute",
    Invalid => "an invalid character",
    Misspelt => "a misspelt keyword",
    System => "`system`",
    Option => "`option`",
    Import => "`import`",
    Section => "`section`",
    End => "`end`",
    Atom => "`atom`",
    Type => "`type`",
    Assume => "`assume`",
    Def => "`def`",
    Goal => "`goal`",
    Let => "`let`",
    In => "`in`",
    For => "`for`",
    Forall => "`forall`",
    Exists => "`exists`",
    If => "`if`",
    Then => "`then`",
    Else => "`else`",
    As => "`as`",
    Lambda => "`\\`",
    BigLambda => "`Λ`",
    Wedge => "`/\\`",
    And => "`&`",
    Arrow => "`->`",
    Subtype => "`<:`",
    Tilde => "`~`",
    Turnstile => "`|-`",
    Implies => "`=>`",
    Equals => "`=`",
    Colon => "`:`",
    Comma => "`,`",
    Dot => "`.`",
    Semicolon => "`;`",
    Hole => "`?`",
    Star => "`*`",
    OpenParen => "`(`",
    CloseParen => "`)`",
    OpenBrace => "`{`",
    CloseBrace => "`}`",
    OpenBracket => "`[`",
    CloseBracket => "`]`",
    Step => "`~>`",
    Times => "`*`",
    Plus => "`+`",
    Iff => "`<->`",
    Not => "`not`",
    Case => "`case`",
    Of => "`of`",
    Bar => "`|`",
    Ellipsis => "`..`",
    LineNumber => "a line number such as `(1)`",
    Rule => "the name of a rule",
}

impl TokenKind {
    /// The keyword that `word` is in every system.
    pub fn reserved(word: &str) -> Option<Self> {
        Some(match word {
            "system" => Self::System,
            "option" => Self::Option,
            "import" => Self::Import,
            "section" => Self::Section,
            "end" => Self::End,
            "atom" => Self::Atom,
            "type" => Self::Type,
            "assume" => Self::Assume,
            "def" => Self::Def,
            "goal" => Self::Goal,
            "let" => Self::Let,
            "in" => Self::In,
            "for" => Self::For,
            "forall" => Self::Forall,
            "exists" => Self::Exists,
            "lambda" | "fun" => Self::Lambda,
            _ => return None,
        })
    }

    /// The keyword that `word` is only because of `system`.
    pub fn keyword_of(system: SystemName, word: &str) -> Option<Self> {
        match word {
            "as" if system.has_ascription() => Some(Self::As),
            "not" if system.is_propositional() => Some(Self::Not),
            "case" if system.is_propositional() => Some(Self::Case),
            "of" if system.is_propositional() => Some(Self::Of),
            _ if !system.has_book_notation() => None,
            "if" => Some(Self::If),
            "then" => Some(Self::Then),
            "else" => Some(Self::Else),
            "All" => Some(Self::Forall),
            "Some" => Some(Self::Exists),
            _ => None,
        }
    }

    /// Whether the token is the keyword of an item.
    pub fn is_item_keyword(self) -> bool {
        use TokenKind as K;
        matches!(
            self,
            K::System
                | K::Option
                | K::Import
                | K::Section
                | K::End
                | K::Atom
                | K::Type
                | K::Assume
                | K::Def
                | K::Goal
                | K::Query
                | K::Misspelt
        )
    }
}
