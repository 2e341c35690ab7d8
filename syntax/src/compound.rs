//! Tokens that are several symbols long, and are tokens only in the answers of `#derive` and `#reduce`.
//!
//! In `(2) |- id [Nat] (1) : Nat [TA-App 1]` the first `(…)` is a line number and the last `[…]`
//! holds a rule, while the others belong to the term. Line breaks mean nothing, so they are told
//! apart by the `:`, `<:` or `=>` of the judgement: only a type follows it, and a type has no
//! numbers and no square brackets.

use smol_str::SmolStr;

use crate::{SystemName, Token, TokenKind as K, answer_sign};

/// The tokens of a question from its keyword on, with its compound tokens joined, if it has any.
pub(crate) fn joined(system: SystemName, text: &str, question: &[Token]) -> Option<Vec<Token>> {
    let join = match &text[question.first()?.span] {
        "#derive" => join_in_derivation,
        "#reduce" => join_in_chain,
        _ => return None,
    };
    let kinds: Vec<K> = question.iter().map(|token| token.kind).collect();
    let (statement, answer) = question.split_at(answer_sign(&kinds)? + 1);
    let mut tokens = statement.to_vec();
    join(system, text, answer, &mut tokens);
    (tokens != question).then_some(tokens)
}

/// Makes `→β` one sign. Anywhere else it is an arrow and a name, as in `α→β`.
fn join_in_chain(_: SystemName, text: &str, mut rest: &[Token], tokens: &mut Vec<Token>) {
    // `\x : α→β. x` has an arrow, and nothing that could start a term follows its `β`.
    let starts_term = |kind| {
        matches!(kind, K::Name | K::Integer | K::Decimal | K::Hole | K::OpenParen | K::OpenBrace)
            || matches!(
                kind,
                K::Lambda | K::BigLambda | K::Wedge | K::Let | K::If | K::For | K::Case
            )
    };
    while let [first, later @ ..] = rest {
        rest = later;
        tokens.push(match later {
            [label, next, ..]
                if matches!(first.kind, K::Arrow | K::Step)
                    && first.span.end == label.span.start
                    && matches!(
                        text[label.span].trim_start_matches('_'),
                        "β" | "η" | "βη" | "ᵦ"
                    )
                    && starts_term(next.kind) =>
            {
                rest = &later[1..];
                Token { kind: K::Step, span: first.span.to(label.span) }
            }
            _ => *first,
        });
    }
}

fn join_in_derivation(system: SystemName, text: &str, mut rest: &[Token], tokens: &mut Vec<Token>) {
    // A line number is one token, so it can hold no line break and no comment.
    let mut line = LineSoFar { is_past_sign: true, ..LineSoFar::default() };
    while let [first, later @ ..] = rest {
        match (first.kind, later) {
            (K::OpenParen, [number, close, after @ ..])
                if line.is_past_sign
                    && (number.kind, close.kind) == (K::Integer, K::CloseParen)
                    && !text[first.span.to(close.span)].contains(['\n', '\r', '/']) =>
            {
                // In `[->E (1), (2)]` the numbers are premises.
                let is_cited =
                    after.first().is_some_and(|it| matches!(it.kind, K::Comma | K::CloseBracket));
                let kind = if is_cited { K::Integer } else { K::LineNumber };
                tokens.push(Token { kind, span: first.span.to(close.span) });
                (line, rest) =
                    (LineSoFar { is_past_sign: is_cited, ..LineSoFar::default() }, after);
            }
            (K::OpenBracket, [start, ..]) if line.is_past_sign && is_part_of_rule(start.kind) => {
                let touches = |pair: &&[Token]| {
                    pair[0].span.end == pair[1].span.start && is_part_of_rule(pair[1].kind)
                };
                let last = later.windows(2).take_while(touches).count();
                tokens.extend([
                    *first,
                    Token { kind: K::Rule, span: start.span.to(later[last].span) },
                ]);
                rest = &later[last + 1..];
            }
            (kind, _) => {
                line.read(kind, tokens.last().map(|previous| previous.kind), system);
                tokens.push(*first);
                rest = later;
            }
        }
    }
}

fn is_part_of_rule(kind: K) -> bool {
    !matches!(kind, K::Integer | K::Comma | K::OpenParen | K::CloseBracket | K::Hole | K::Semicolon)
}

/// How far the reading of one line has come.
#[derive(Default)]
struct LineSoFar {
    open_brackets: usize,
    /// The binders outside brackets that still lack their dot. A `:` belongs to them.
    open_binders: usize,
    is_past_sign: bool,
}

impl LineSoFar {
    fn read(&mut self, kind: K, previous: Option<K>, system: SystemName) {
        let is_meet =
            !system.has_book_notation() && matches!(previous, Some(K::Name | K::CloseParen));
        match kind {
            K::Turnstile => *self = Self::default(),
            K::OpenParen | K::OpenBrace | K::OpenBracket => self.open_brackets += 1,
            K::CloseParen | K::CloseBrace | K::CloseBracket => {
                self.open_brackets = self.open_brackets.saturating_sub(1);
            }
            _ if self.open_brackets > 0 => {}
            K::Wedge if is_meet => {}
            K::Lambda | K::BigLambda | K::Wedge | K::Forall | K::For => self.open_binders += 1,
            K::Dot => self.open_binders = self.open_binders.saturating_sub(1),
            _ if self.open_binders > 0 => {}
            K::Colon | K::Subtype => self.is_past_sign = true,
            K::Implies if system.has_book_notation() => self.is_past_sign = true,
            _ => {}
        }
    }
}

/// The name of a rule in ASCII, as `itype explain` prints it: `->I` for `→I`, and `*E1` for `∧E₁`.
pub(crate) fn rule_name(system: SystemName, written: &str) -> SmolStr {
    let conjunction = if system.is_propositional() { "*" } else { "&" };
    let mut name = written.replace("/\\", "∧").replace("\\/", "+").replace("<=", "<:");
    if !name.is_ascii() {
        let ascii = |symbol: char| match symbol {
            '→' | '⟶' => "->".to_owned(),
            '∧' | '∩' => conjunction.to_owned(),
            '×' => "*".to_owned(),
            '∨' => "+".to_owned(),
            '≤' | '⩽' => "<:".to_owned(),
            '∼' => "~".to_owned(),
            '⊤' | 'ω' if system == SystemName::Bcd => "Top".to_owned(),
            'η' => "Eta".to_owned(),
            '⊤' => "Unit".to_owned(),
            '⊥' => "Void".to_owned(),
            '₁' => "1".to_owned(),
            '₂' => "2".to_owned(),
            other => other.to_string(),
        };
        name = name.chars().map(ascii).collect();
    }
    name.into()
}
