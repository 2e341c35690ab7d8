//! The kinds of question, and the one table that says how each is written and answered.
//!
//! The parser, name resolution, completion and the grader all read the table. So the syntax of a
//! new query is a variant of [`Query`], a row of the table, and an arm of [`Query::each_part`].

use super::{Name, Part, Term, Type};
use crate::{Span, TokenKind};

/// What a question asks.
#[derive(Debug)]
pub enum Query {
    /// `goal NAME : T`.
    Goal(Option<Name>, Type),
    /// `#subtype S <: T`, with the place of `<:`.
    Subtype(Type, Span, Type),
    /// `#equiv S ~ T`, with the place of `~`.
    Equiv(Type, Span, Type),
    /// `#check M : T`.
    Check(Term, Type),
    /// `#eval M`.
    Eval(Term),
    /// `#normal T`.
    Normal(Type),
    /// `#rank T`.
    Rank(Type),
    /// `#count T`.
    Count(Type),
    /// `#infer M`.
    Infer(Term),
    /// `#gamma M`.
    Gamma(Term),
    /// `#to_let M`.
    ToLet(Term),
    /// `#from_let M`.
    FromLet(Term),
    /// `#expose T`.
    Expose(Type),
    /// `#avoid X in T`.
    Avoid(Name, Type),
    /// `#join S, T`.
    Join(Type, Type),
    /// `#meet S, T`.
    Meet(Type, Type),
    /// `#kind T`.
    Kind(Type),
    /// `#erase M`.
    Erase(Term),
    /// `#ski M`.
    Ski(Term),
}

/// Defines [`QueryKind`] with a variant for each row, named as in [`Query`].
macro_rules! query_table {
    ($($kind:ident: $keyword:literal, $statement:expr, $names:ident, $answer:ident, [$($verdict:ident),*];)*) => {
        /// Which question is asked, without its types and terms.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum QueryKind {
            $(#[doc = concat!("The question with the keyword `", $keyword, "`.")] $kind,)*
        }

        impl QueryKind {
            /// Every kind: `goal`, and then the queries in the order in which they are listed to users.
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// The kind with this keyword, which is given without `#`.
            pub fn from_keyword(keyword: &str) -> Option<Self> {
                match keyword {
                    $($keyword => Some(Self::$kind),)*
                    _ => None,
                }
            }

            const fn row(self) -> Row {
                use Statement::*;
                match self {
                    $(Self::$kind => Row {
                        keyword: $keyword,
                        statement: $statement,
                        variables: Variables::$names,
                        answer: AnswerKind::$answer,
                        verdicts: &[$(Verdict::$verdict),*],
                    },)*
                }
            }
        }

        impl Query {
            /// Which question it is.
            pub fn kind(&self) -> QueryKind {
                match self {
                    $(Self::$kind(..) => QueryKind::$kind,)*
                }
            }
        }
    };
}

query_table! {
    //        keyword     statement                                     variables answer   verdict words
    Goal:     "goal",     LabelledType(Query::Goal),                    Declared, Term,    [Empty, Inhabited];
    Subtype:  "subtype",  Relation(TokenKind::Subtype, Query::Subtype), Declared, Verdict, [Yes, No];
    Equiv:    "equiv",    Relation(TokenKind::Tilde, Query::Equiv),     Declared, Verdict, [Yes, No];
    Check:    "check",    TermAndType(Query::Check),                    Declared, Verdict, [Yes, No];
    Eval:     "eval",     OneTerm(Query::Eval),                         Free,     Term,    [];
    Normal:   "normal",   OneType(Query::Normal),                       Declared, Type,    [];
    Rank:     "rank",     OneType(Query::Rank),                         Declared, Number,  [];
    Count:    "count",    OneType(Query::Count),                        Declared, Number,  [Infinite];
    Infer:    "infer",    OneTerm(Query::Infer),                        Free,     Typing,  [Untypable];
    Gamma:    "gamma",    OneTerm(Query::Gamma),                        Free,     Term,    [];
    ToLet:    "to_let",   OneTerm(Query::ToLet),                        Free,     Term,    [];
    FromLet:  "from_let", OneTerm(Query::FromLet),                      Free,     Term,    [];
    Expose:   "expose",   OneType(Query::Expose),                       Declared, Type,    [];
    Avoid:    "avoid",    NameInType(Query::Avoid),                     Declared, Type,    [];
    Join:     "join",     TwoTypes(Query::Join),                        Declared, Type,    [];
    Meet:     "meet",     TwoTypes(Query::Meet),                        Declared, Type,    [None];
    Kind:     "kind",     OneType(Query::Kind),                         Declared, Kind,    [];
    Erase:    "erase",    OneTerm(Query::Erase),                        Declared, Term,    [];
    Ski:      "ski",      OneTerm(Query::Ski),                          Free,     Term,    [];
}

/// One row of the table.
struct Row {
    keyword: &'static str,
    statement: Statement,
    variables: Variables,
    answer: AnswerKind,
    verdicts: &'static [Verdict],
}

/// The grammar of what follows a keyword, with the constructor that the parser applies to it.
#[derive(Clone, Copy)]
pub(crate) enum Statement {
    /// `T`, or `NAME : T`.
    LabelledType(fn(Option<Name>, Type) -> Query),
    /// `T`.
    OneType(fn(Type) -> Query),
    /// `M`.
    OneTerm(fn(Term) -> Query),
    /// `S, T`.
    TwoTypes(fn(Type, Type) -> Query),
    /// Two types with this sign between them.
    Relation(TokenKind, fn(Type, Span, Type) -> Query),
    /// `M : T`.
    TermAndType(fn(Term, Type) -> Query),
    /// `X in T`.
    NameInType(fn(Name, Type) -> Query),
}

/// Whether the variables of a statement's term must be declared, or may be free.
enum Variables {
    Declared,
    Free,
}

/// What may answer a question, besides its [verdict words](QueryKind::verdicts).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnswerKind {
    /// Nothing: only a verdict word does.
    Verdict,
    /// A natural number.
    Number,
    /// A term.
    Term,
    /// A type.
    Type,
    /// A type, perhaps after a context and `|-`.
    Typing,
    /// A kind.
    Kind,
}

impl QueryKind {
    /// The kinds that are written with `#`: all but `goal`.
    pub fn queries() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|&kind| kind != Self::Goal)
    }

    /// The kind whose keyword is written as `text`, such as `goal` or `#eval`.
    pub fn written_as(text: &str) -> Option<Self> {
        let query = text.strip_prefix('#');
        Self::from_keyword(query.unwrap_or(text))
            .filter(|&kind| query.is_some() == (kind != Self::Goal))
    }

    /// The keyword, without `#`.
    pub const fn keyword(self) -> &'static str {
        self.row().keyword
    }

    /// What may answer it, besides a verdict word.
    pub fn answer(self) -> AnswerKind {
        self.row().answer
    }

    /// The words that may answer it.
    pub fn verdicts(self) -> &'static [Verdict] {
        self.row().verdicts
    }

    /// The verdict that `word` is, as an answer to it.
    pub fn verdict(self, word: &str) -> Option<Verdict> {
        self.verdicts().iter().copied().find(|verdict| verdict.as_str() == word)
    }

    /// Whether its term may have variables that nothing declares.
    pub fn takes_free_variables(self) -> bool {
        matches!(self.row().variables, Variables::Free)
    }

    /// Whether a term follows the keyword, and not a type.
    pub fn starts_with_term(self) -> bool {
        matches!(self.statement(), Statement::OneTerm(_) | Statement::TermAndType(_))
    }

    /// A name for each part of the statement, and the text between two parts: `(["S", "T"], " <: ")`.
    pub fn template(self) -> (&'static [&'static str], &'static str) {
        match self.statement() {
            Statement::LabelledType(_) | Statement::OneType(_) => (&["type"], ""),
            Statement::OneTerm(_) => (&["term"], ""),
            Statement::TwoTypes(_) => (&["S", "T"], ", "),
            Statement::Relation(TokenKind::Subtype, _) => (&["S", "T"], " <: "),
            Statement::Relation(..) => (&["S", "T"], " ~ "),
            Statement::TermAndType(_) => (&["term", "type"], " : "),
            Statement::NameInType(_) => (&["X", "type"], " in "),
        }
    }

    pub(crate) fn statement(self) -> Statement {
        self.row().statement
    }
}

impl Query {
    /// The keyword of every query, without `#`.
    pub const KEYWORDS: [&str; QueryKind::ALL.len() - 1] = {
        let mut keywords = [""; QueryKind::ALL.len() - 1];
        let mut at = 0;
        while at < keywords.len() {
            keywords[at] = QueryKind::ALL[at + 1].keyword();
            at += 1;
        }
        keywords
    };

    /// The keyword, without `#`.
    pub fn keyword(&self) -> &'static str {
        self.kind().keyword()
    }

    /// Visits the types and terms of the statement.
    pub fn each_part<'a>(&'a self, visit: &mut dyn FnMut(Part<'a>)) {
        match self {
            Self::Goal(_, ty)
            | Self::Normal(ty)
            | Self::Rank(ty)
            | Self::Count(ty)
            | Self::Expose(ty)
            | Self::Avoid(_, ty)
            | Self::Kind(ty) => visit(Part::Type(ty)),
            Self::Subtype(left, _, right)
            | Self::Equiv(left, _, right)
            | Self::Join(left, right)
            | Self::Meet(left, right) => [left, right].map(Part::Type).into_iter().for_each(visit),
            Self::Check(term, ty) => [Part::Term(term), Part::Type(ty)].into_iter().for_each(visit),
            Self::Eval(term)
            | Self::Infer(term)
            | Self::Gamma(term)
            | Self::ToLet(term)
            | Self::FromLet(term)
            | Self::Erase(term)
            | Self::Ski(term) => visit(Part::Term(term)),
        }
    }
}

/// A word that answers a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// `yes`.
    Yes,
    /// `no`.
    No,
    /// `empty`.
    Empty,
    /// `inhabited`.
    Inhabited,
    /// `infinite`.
    Infinite,
    /// `untypable`.
    Untypable,
    /// `none`.
    None,
}

impl Verdict {
    /// The word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Yes => "yes",
            Self::No => "no",
            Self::Empty => "empty",
            Self::Inhabited => "inhabited",
            Self::Infinite => "infinite",
            Self::Untypable => "untypable",
            Self::None => "none",
        }
    }

    /// The words that answer the question with this keyword.
    pub fn answering(keyword: &str) -> &'static [Self] {
        QueryKind::from_keyword(keyword).map_or(&[], QueryKind::verdicts)
    }
}
