//! The brackets, binders and keywords that a run of tokens leaves open.

use itype_syntax::{Token, TokenKind as K};

#[derive(Clone, Copy, PartialEq)]
enum Open {
    /// With the text that closes it.
    Bracket(&'static str),
    /// `\x y`, `/\X`, `forall X` or `for X`.
    BinderNames,
    /// The same from its `:`, `<:` or `in` on.
    BinderTypes,
    LetName,
    LetValue,
    IfTest,
    IfFirstBranch,
    CaseSubject,
    /// With whether it is that of `inl`.
    CaseFirstBranch(bool),
}

/// What is open after some tokens, outermost first.
pub(in crate::features) struct OpenConstructs<'a> {
    open: Vec<Open>,
    tokens: &'a [Token],
    /// Whether the last token is the dot of `M.field`.
    pub ends_in_projection: bool,
}

/// Whether a term or a type can end with the token.
pub(super) fn ends_operand(kind: K) -> bool {
    matches!(kind, K::CloseParen | K::CloseBracket | K::CloseBrace) || is_atom(kind)
}

/// Whether an argument can start with the token.
pub(super) fn starts_operand(kind: K) -> bool {
    matches!(kind, K::OpenParen | K::OpenBracket | K::OpenBrace | K::Lambda) || is_atom(kind)
}

fn is_atom(kind: K) -> bool {
    matches!(kind, K::Name | K::Hole | K::Integer | K::Decimal)
}

impl<'a> OpenConstructs<'a> {
    /// What `tokens` of `text` leave open.
    pub(in crate::features) fn after(text: &str, tokens: &'a [Token]) -> Self {
        let (mut open, mut ends_in_projection) = (Vec::new(), false);
        for (at, token) in tokens.iter().enumerate() {
            let follows_operand = at > 0 && ends_operand(tokens[at - 1].kind);
            let last = open.last().copied();
            let is_binder = matches!(last, Some(Open::BinderNames | Open::BinderTypes));
            ends_in_projection = token.kind == K::Dot && follows_operand && !is_binder;
            let (closes, opens) = match (token.kind, last) {
                (K::OpenParen, _) => (false, Some(Open::Bracket(")"))),
                (K::OpenBracket, _) => (false, Some(Open::Bracket("]"))),
                (K::OpenBrace, _) => (false, Some(Open::Bracket("}"))),
                (K::CloseParen | K::CloseBracket | K::CloseBrace, _) => {
                    let bracket = open.iter().rposition(|it| matches!(it, Open::Bracket(_)));
                    open.truncate(bracket.unwrap_or(open.len()));
                    continue;
                }
                // Between two types, `/\` is an intersection.
                (K::Wedge, _) if follows_operand => continue,
                (K::Lambda | K::BigLambda | K::Wedge | K::Forall | K::Exists | K::For, _) => {
                    (false, Some(Open::BinderNames))
                }
                (K::Colon | K::Subtype | K::In, Some(Open::BinderNames)) => {
                    (true, Some(Open::BinderTypes))
                }
                (K::Dot, _) => (is_binder, None),
                // `{exists X, T}`.
                (K::Comma, Some(Open::BinderNames)) => (true, None),
                (K::Let, _) => (false, Some(Open::LetName)),
                (K::Equals, Some(Open::LetName)) => (true, Some(Open::LetValue)),
                (K::If, _) => (false, Some(Open::IfTest)),
                (K::Then, Some(Open::IfTest)) => (true, Some(Open::IfFirstBranch)),
                (K::Case, _) => (false, Some(Open::CaseSubject)),
                (K::Of, Some(Open::CaseSubject)) => {
                    let is_left = tokens.get(at + 1).is_none_or(|tag| &text[tag.span] != "inr");
                    (true, Some(Open::CaseFirstBranch(is_left)))
                }
                (K::In, Some(Open::LetValue))
                | (K::Else, Some(Open::IfFirstBranch))
                | (K::Bar, Some(Open::CaseFirstBranch(_))) => (true, None),
                _ => continue,
            };
            open.pop_if(|_| closes);
            open.extend(opens);
        }
        Self { open, tokens, ends_in_projection }
    }

    /// Whether a name that came next would be a new variable's.
    pub(in crate::features) fn is_naming(&self) -> bool {
        let is_branch = |tokens: &[Token]| matches!(tokens, [.., sign, tag] if matches!(sign.kind, K::Of | K::Bar) && tag.kind == K::Name);
        is_branch(self.tokens)
            || matches!(
                self.open[..],
                [.., Open::BinderNames | Open::LetName] | [.., Open::LetName, Open::Bracket(_)]
            )
    }

    /// The text that closes everything, with a hole for each term that is missing.
    pub(super) fn closing(&self) -> String {
        let is_whole = self.tokens.last().is_none_or(|last| ends_operand(last.kind));
        let closers = self.open.iter().rev().map(|open| match open {
            Open::Bracket(closer) => closer,
            Open::BinderNames | Open::BinderTypes => ". ?",
            Open::LetName => " = ? in ?",
            Open::LetValue => " in ?",
            Open::IfTest => " then ? else ?",
            Open::IfFirstBranch => " else ?",
            Open::CaseSubject => " of inl x => ? | inr y => ?",
            Open::CaseFirstBranch(true) => " | inr y => ?",
            Open::CaseFirstBranch(false) => " | inl x => ?",
        });
        (!is_whole).then_some(" ?").into_iter().chain(closers).collect()
    }
}
