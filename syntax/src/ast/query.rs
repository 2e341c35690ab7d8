//! The kinds of question, and the one table that says how each is written and answered.
//!
//! The parser, name resolution, completion and the grader all read the table. So the syntax of a
//! new query is a variant of [`Query`], a row of the table, and an arm in each of
//! [`Query::each_part`] and `shift.rs`.

use super::{Claim, Context, Name, Part, Term, Type};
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
    /// `#reduce M`.
    Reduce(Term),
    /// `#reducts M`.
    Reducts(Term),
    /// `#beta M ~ N`.
    Beta(Term, Term),
    /// `#normalises M`.
    Normalises(Term),
    /// `#free M`.
    Free(Term),
    /// `#subterms M`.
    Subterms(Term),
    /// `#alpha M ~ N`.
    Alpha(Term, Term),
    /// `#subst M [x := N]`, with one substitution or several in a row.
    Subst(Term, Vec<(Name, Term)>),
    /// `#brackets M`.
    Brackets(Term),
    /// `#unbracket M`.
    Unbracket(Term),
    /// `#nameless a, b |- M`.
    Nameless(Vec<Name>, Term),
    /// `#derive M : T` or `#derive S <: T`.
    Derive(Claim),
    /// `#annotate M : T`.
    Annotate(Term, Type),
    /// `#principal M`.
    Principal(Term),
    /// `#unify S1 ~ T1, S2 ~ T2`.
    Unify(Vec<(Type, Type)>),
    /// `#countermodel T`.
    Countermodel(Type),
    /// `#solve S1 <: T1, S2 = T2`. [`Type::as_right_side`] tells an equation.
    Solve(Vec<(Type, Type)>),
    /// `#list N : T`: the number, which is at least 1 and saturates, and `T` as a goal.
    /// [`Question::asked`](super::Question::asked) looks past it.
    List(u64, Box<Query>),
    /// Any other query, after a context. [`Question::asked`](super::Question::asked) looks past it.
    InContext(Context, Box<Query>),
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
                    Self::InContext(_, query) => query.kind(),
                }
            }
        }
    };
}

query_table! {
    //            keyword         statement                                     variables answer        verdict words
    Goal:         "goal",         LabelledType(Query::Goal),                    Declared, Term,         [Empty, Inhabited];
    Subtype:      "subtype",      Relation(TokenKind::Subtype, Query::Subtype), Declared, Verdict,      [Yes, No];
    Equiv:        "equiv",        Relation(TokenKind::Tilde, Query::Equiv),     Declared, Verdict,      [Yes, No];
    Check:        "check",        TermAndType(Query::Check),                    Declared, Verdict,      [Yes, No];
    Eval:         "eval",         OneTerm(Query::Eval),                         Free,     Term,         [];
    Normal:       "normal",       OneType(Query::Normal),                       Declared, Type,         [];
    Rank:         "rank",         OneType(Query::Rank),                         Declared, Number,       [];
    Count:        "count",        OneType(Query::Count),                        Declared, Number,       [Infinite];
    Infer:        "infer",        OneTerm(Query::Infer),                        Free,     Typing,       [Untypable];
    Gamma:        "gamma",        OneTerm(Query::Gamma),                        Free,     Term,         [];
    ToLet:        "to_let",       OneTerm(Query::ToLet),                        Free,     Term,         [];
    FromLet:      "from_let",     OneTerm(Query::FromLet),                      Free,     Term,         [];
    Expose:       "expose",       OneType(Query::Expose),                       Declared, Type,         [];
    Avoid:        "avoid",        NameInType(Query::Avoid),                     Declared, Type,         [];
    Join:         "join",         TwoTypes(Query::Join),                        Declared, Type,         [];
    Meet:         "meet",         TwoTypes(Query::Meet),                        Declared, Type,         [None];
    Kind:         "kind",         OneType(Query::Kind),                         Declared, Kind,         [];
    Erase:        "erase",        OneTerm(Query::Erase),                        Declared, Term,         [];
    Ski:          "ski",          OneTerm(Query::Ski),                          Free,     Term,         [];
    Reduce:       "reduce",       OneTerm(Query::Reduce),                       Free,     Chain,        [];
    Reducts:      "reducts",      OneTerm(Query::Reducts),                      Free,     Terms,        [None];
    Beta:         "beta",         TwoTerms(Query::Beta),                        Free,     Verdict,      [Yes, No];
    Normalises:   "normalises",   OneTerm(Query::Normalises),                   Free,     Verdict,      [Always, Sometimes, Never];
    Free:         "free",         OneTerm(Query::Free),                         Free,     Terms,        [None];
    Subterms:     "subterms",     OneTerm(Query::Subterms),                     Free,     Terms,        [];
    Alpha:        "alpha",        TwoTerms(Query::Alpha),                       Free,     Verdict,      [Yes, No];
    Subst:        "subst",        Substituted(Query::Subst),                    Free,     Term,         [];
    Brackets:     "brackets",     OneTerm(Query::Brackets),                     Free,     Term,         [];
    Unbracket:    "unbracket",    OneTerm(Query::Unbracket),                    Free,     Term,         [];
    Nameless:     "nameless",     TermUnderNames(Query::Nameless),              Free,     Nameless,     [];
    Derive:       "derive",       Judgement(Query::Derive),                     Declared, Derivation,   [None];
    Annotate:     "annotate",     TermAndType(Query::Annotate),                 Declared, Term,         [None];
    Principal:    "principal",    OneTerm(Query::Principal),                    Free,     Typing,       [Untypable];
    Unify:        "unify",        Equations(Query::Unify),                      Declared, Substitution, [None];
    Countermodel: "countermodel", OneType(Query::Countermodel),                 Declared, Model,        [None];
    Solve:        "solve",        Constraints(Query::Solve),                    Declared, Substitution, [None];
    List:         "list",         NumberAndType(Query::list),                   Declared, Terms,        [Empty];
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
    /// `M ~ N`.
    TwoTerms(fn(Term, Term) -> Query),
    /// `M [x := N]`.
    Substituted(fn(Term, Vec<(Name, Term)>) -> Query),
    /// `M`, or `a, b |- M`.
    TermUnderNames(fn(Vec<Name>, Term) -> Query),
    /// `M : T`, or `S <: T`.
    Judgement(fn(Claim) -> Query),
    /// `S1 ~ T1, S2 ~ T2`.
    Equations(fn(Vec<(Type, Type)>) -> Query),
    /// `S1 <: T1, S2 = T2`.
    Constraints(fn(Vec<(Type, Type)>) -> Query),
    /// `N : T`.
    NumberAndType(fn(u64, Type) -> Query),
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
    /// Terms with `~>` between them.
    Chain,
    /// Terms with commas between them.
    Terms,
    /// A term in de Bruijn's notation.
    Nameless,
    /// Numbered lines.
    Derivation,
    /// Types for type variables.
    Substitution,
    /// A Kripke model.
    Model,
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
        use Statement::*;
        matches!(
            self.statement(),
            OneTerm(_)
                | TermAndType(_)
                | TwoTerms(_)
                | Substituted(_)
                | TermUnderNames(_)
                | Judgement(_)
        )
    }

    /// Whether a `|-` in its statement ends a [`Context`].
    pub(crate) fn takes_context(self) -> bool {
        !matches!(self.statement(), Statement::TermUnderNames(_))
    }

    /// A name for each part of the statement, and the text between two parts: `(["S", "T"], " <: ")`.
    pub fn template(self) -> (&'static [&'static str], &'static str) {
        match self.statement() {
            Statement::LabelledType(_) | Statement::OneType(_) => (&["type"], ""),
            Statement::OneTerm(_) | Statement::TermUnderNames(_) => (&["term"], ""),
            Statement::TwoTerms(_) => (&["M", "N"], " ~ "),
            Statement::Substituted(_) => (&["term", "[x := N]"], " "),
            Statement::TwoTypes(_) => (&["S", "T"], ", "),
            Statement::Relation(TokenKind::Subtype, _) | Statement::Constraints(_) => {
                (&["S", "T"], " <: ")
            }
            Statement::Relation(..) | Statement::Equations(_) => (&["S", "T"], " ~ "),
            Statement::TermAndType(_) | Statement::Judgement(_) => (&["term", "type"], " : "),
            Statement::NumberAndType(_) => (&["N", "type"], " : "),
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

    pub(crate) fn list(length: u64, ty: Type) -> Self {
        Self::List(length, Box::new(Self::Goal(None, ty)))
    }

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
            | Self::Countermodel(ty)
            | Self::Kind(ty) => visit(Part::Type(ty)),
            Self::Subtype(left, _, right)
            | Self::Equiv(left, _, right)
            | Self::Join(left, right)
            | Self::Meet(left, right) => [left, right].map(Part::Type).into_iter().for_each(visit),
            Self::Check(term, ty) | Self::Annotate(term, ty) => {
                [Part::Term(term), Part::Type(ty)].into_iter().for_each(visit)
            }
            Self::Eval(term)
            | Self::Infer(term)
            | Self::Gamma(term)
            | Self::ToLet(term)
            | Self::FromLet(term)
            | Self::Erase(term)
            | Self::Ski(term)
            | Self::Reduce(term)
            | Self::Reducts(term)
            | Self::Normalises(term)
            | Self::Free(term)
            | Self::Subterms(term)
            | Self::Brackets(term)
            | Self::Unbracket(term)
            | Self::Nameless(_, term)
            | Self::Principal(term) => visit(Part::Term(term)),
            Self::Beta(left, right) | Self::Alpha(left, right) => {
                [left, right].map(Part::Term).into_iter().for_each(visit);
            }
            Self::Subst(term, substitutions) => {
                let values = substitutions.iter().map(|(_, value)| value);
                std::iter::once(term).chain(values).map(Part::Term).for_each(visit);
            }
            Self::Derive(claim) => claim.parts().into_iter().for_each(visit),
            Self::Unify(pairs) | Self::Solve(pairs) => {
                let sides = pairs.iter().flat_map(|(left, right)| [left, right.as_right_side().0]);
                sides.map(Part::Type).for_each(visit);
            }
            Self::List(_, goal) => goal.each_part(visit),
            Self::InContext(context, query) => {
                context.entries.iter().for_each(|entry| entry.each_part(visit));
                query.each_part(visit);
            }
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
    /// `always`.
    Always,
    /// `sometimes`.
    Sometimes,
    /// `never`.
    Never,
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
            Self::Always => "always",
            Self::Sometimes => "sometimes",
            Self::Never => "never",
        }
    }

    /// The words that answer the question with this keyword.
    pub fn answering(keyword: &str) -> &'static [Self] {
        QueryKind::from_keyword(keyword).map_or(&[], QueryKind::verdicts)
    }
}
