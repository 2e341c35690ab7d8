//! Text to tokens. Spaces are dropped, and comments are set aside.

use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;

use crate::{MAX_ERRORS, Span, SyntaxError, SystemName, Token, TokenKind};

/// The longest name that a [`SmolStr`] holds with no allocation.
const MAX_INLINE_BYTES: usize = 23;

/// The tokens of a text.
#[derive(Debug, Default)]
pub struct Lexed {
    /// Every token. Keywords that depend on the system are still names.
    pub tokens: Vec<Token>,
    /// Every comment, also those begun with `//` or `#` by mistake.
    pub comments: Vec<Span>,
    /// Faults in comments, up to one more than a file may have. Any other bad text is an [`TokenKind::Invalid`] token.
    pub errors: Vec<SyntaxError>,
}

/// Splits `text` into tokens.
pub fn lex(text: &str) -> Lexed {
    let mut lexer = Lexer { text, at: 0, unclosed_comment: false, lexed: Lexed::default() };
    lexer.lexed.tokens.reserve(text.len() / 4);
    while let Some(&byte) = text.as_bytes().get(lexer.at) {
        let start = lexer.at;
        let first = match byte {
            b' ' | b'\n' => {
                lexer.at += 1;
                continue;
            }
            ..0x80 => char::from(byte),
            _ => lexer.rest().chars().next().unwrap_or_default(),
        };
        if let Some(kind) = lexer.next(first) {
            lexer.lexed.tokens.push(Token { kind, span: Span::new(start, lexer.at) });
        }
    }
    lexer.lexed
}

/// Whether `text` is one name, and no reserved word.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name)
        && text.chars().all(continues_name)
        && TokenKind::reserved(text).is_none()
}

/// The letters of a name, each with its digits, primes and subscripts: `x₁y'z_i` has three.
pub fn letters(name: &str) -> impl Iterator<Item = &str> {
    let mut rest = name;
    std::iter::from_fn(move || {
        let mut pairs = rest.chars().zip(rest.char_indices().skip(1));
        let next = pairs.find(|&(before, (_, c))| before != '_' && is_letter(c));
        let (letter, after) = rest.split_at(next.map_or(rest.len(), |(_, (at, _))| at));
        rest = after;
        (!letter.is_empty()).then_some(letter)
    })
}

/// Unicode counts raised and lowered letters, as in `xᵢ`, among the letters. Here they are marks.
fn is_letter(c: char) -> bool {
    unicode_ident::is_xid_start(c) && !matches!(c, 'ʰ'..='˿' | 'ᴬ'..='ᶿ' | 'ⁱ'..='ₜ' | 'ⱼ' | 'ⱽ')
}

/// The form in which names are compared: NFC, with `⊤` and `⊥` spelt out, and `'a` as `a`.
pub fn normalise_name(name: &str) -> SmolStr {
    let name = name.strip_prefix('\'').unwrap_or(name);
    match name {
        _ if name.len() <= MAX_INLINE_BYTES && name.is_ascii() => SmolStr::new_inline(name),
        _ if name.is_ascii() => name.into(),
        "⊤" => "Top".into(),
        "⊥" => "Bot".into(),
        _ => name.nfc().collect(),
    }
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{180e}' | '\u{feff}')
}

fn starts_name(c: char) -> bool {
    c == '_' || (unicode_ident::is_xid_start(c) && !matches!(c, 'λ' | 'Λ'))
}

fn continues_ascii_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'')
}

fn continues_name(c: char) -> bool {
    match c {
        _ if c.is_ascii() => continues_ascii_name(c as u8),
        '′' | '″' | '‴' | '₀'..='₉' => true,
        'λ' | 'Λ' => false,
        _ => unicode_ident::is_xid_continue(c) && !is_space(c),
    }
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// Remembered, since searching again for the end of each unclosed comment would take quadratic time.
    unclosed_comment: bool,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn eat_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.at += self.rest().find(|c| !wanted(c)).unwrap_or(self.rest().len());
    }

    /// Most names are ASCII, which needs no decoding.
    fn eat_rest_of_name(&mut self) {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.at) {
            match byte {
                ..0x80 if continues_ascii_name(byte) => self.at += 1,
                ..0x80 => return,
                _ => return self.eat_while(continues_name),
            }
        }
    }

    /// Moves past a name, unless it is a keyword of F<:, so that `?as T` is a hole with a type.
    fn eat_name(&mut self) -> bool {
        let rest = self.rest();
        if !rest.starts_with(starts_name) {
            return false;
        }
        let word = &rest[..rest.find(|c| !continues_name(c)).unwrap_or(rest.len())];
        let is_keyword = TokenKind::reserved(word).is_some()
            || TokenKind::keyword_of(SystemName::Fsub, word).is_some();
        !is_keyword && self.eat(word)
    }

    /// Moves past the token, space or comment that starts with `first`.
    fn next(&mut self, first: char) -> Option<TokenKind> {
        use TokenKind as K;
        let start = self.at;
        self.at += first.len_utf8();
        Some(match first {
            _ if starts_name(first) => {
                self.eat_rest_of_name();
                match K::reserved(&self.text[start..self.at]) {
                    // In `option lambda = off` the word is a name.
                    Some(K::Lambda)
                        if self.lexed.tokens.last().is_some_and(|it| it.kind == K::Option) =>
                    {
                        K::Name
                    }
                    reserved => reserved.unwrap_or(K::Name),
                }
            }
            '(' => K::OpenParen,
            ')' => K::CloseParen,
            '{' => K::OpenBrace,
            '}' => K::CloseBrace,
            '[' => K::OpenBracket,
            ']' => K::CloseBracket,
            '-' if self.eat(">") => K::Arrow,
            '-' if self.eat("->") => K::Invalid,
            '-' if self.eat("-") => return self.line_comment(start),
            '/' if self.eat("\\") => K::Wedge,
            '/' if self.eat("*") => return self.block_comment(start),
            '/' if self.eat("/") => return self.foreign_comment(start),
            '#' | '@' if self.rest().starts_with(starts_name) => {
                self.eat_while(continues_name);
                if first == '#' { K::Query } else { K::Attribute }
            }
            '#' => return self.foreign_comment(start),
            '<' if self.eat(":") || self.eat("=") => K::Subtype,
            '<' if self.eat("->") => K::Iff,
            '|' if self.eat("-") || self.eat("|-") => K::Turnstile,
            '|' => K::Bar,
            '~' if self.eat(">") => K::Step,
            '\\' if !self.rest().starts_with("/*") && self.eat("/") => K::Plus,
            '=' if self.eat(">") => K::Implies,
            ':' if self.eat("=") => K::Equals,
            '=' => K::Equals,
            ':' => K::Colon,
            ',' => K::Comma,
            '.' if self.eat("..") || self.eat(".") => K::Ellipsis,
            '.' => K::Dot,
            ';' => K::Semicolon,
            '?' => {
                self.eat_name();
                K::Hole
            }
            '\'' if self.eat_name() => K::Name,
            '*' => match self.lexed.tokens.last() {
                Some(Token { kind: K::Name | K::CloseParen, .. }) => K::Times,
                _ => K::Star,
            },
            '⋆' | '∗' => K::Star,
            '∈' => match &self.lexed.tokens[..] {
                [.., Token { kind: K::For, .. }, _]
                | [.., Token { kind: K::For, .. }, Token { kind: K::OpenParen, .. }, _] => K::In,
                _ => K::Colon,
            },
            '×' => K::Times,
            '+' | '∨' => K::Plus,
            '¬' => K::Not,
            '↔' | '⟷' => K::Iff,
            '⇝' | '↝' => K::Step,
            '→' | '⟶' => K::Arrow,
            '&' | '∧' | '∩' => K::And,
            '≤' | '⩽' => {
                // Łukaszewicz writes ≤₀, ≤₁ and ≤₂ for one order on three sets of types.
                self.eat_while(|c| matches!(c, '₀'..='₂'));
                K::Subtype
            }
            '~' | '∼' => K::Tilde,
            '\\' | 'λ' => K::Lambda,
            'Λ' => K::BigLambda,
            '∀' => K::Forall,
            '∃' => K::Exists,
            '⊤' | '⊥' => K::Name,
            '⊢' | '⊩' => K::Turnstile,
            '⇒' => K::Implies,
            '0'..='9' => self.number(),
            '"' => self.quoted(),
            _ if is_space(first) => return None,
            _ => K::Invalid,
        })
    }

    fn number(&mut self) -> TokenKind {
        self.eat_while(|c| c.is_ascii_digit());
        if !self
            .rest()
            .strip_prefix('.')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            return TokenKind::Integer;
        }
        self.at += 1;
        self.eat_while(|c| c.is_ascii_digit());
        TokenKind::Decimal
    }

    /// A quoted text ends with its line at the latest, so that a missing quote costs one item.
    fn quoted(&mut self) -> TokenKind {
        loop {
            self.eat_while(|c| !matches!(c, '"' | '\\' | '\r' | '\n'));
            if self.eat("\"") {
                return TokenKind::Text;
            }
            if !(self.eat("\\\"") || self.eat("\\\\") || self.eat("\\")) {
                return TokenKind::Invalid;
            }
        }
    }

    fn line_comment(&mut self, start: usize) -> Option<TokenKind> {
        self.eat_while(|c| !matches!(c, '\r' | '\n'));
        self.lexed.comments.push(Span::new(start, self.at));
        None
    }

    fn foreign_comment(&mut self, start: usize) -> Option<TokenKind> {
        if self.lexed.errors.len() <= MAX_ERRORS {
            let message = format!("`{}` does not start a comment", &self.text[start..self.at]);
            let error = SyntaxError::new(Span::new(start, self.at), message);
            self.lexed.errors.push(error.write_instead("--"));
        }
        self.line_comment(start)
    }

    /// An unclosed comment is taken to end with its line, so that later items still work.
    fn block_comment(&mut self, start: usize) -> Option<TokenKind> {
        let mut depth = 1_usize;
        while depth > 0 && !self.unclosed_comment {
            self.eat_while(|c| !matches!(c, '/' | '*'));
            if self.eat("/*") {
                depth += 1;
            } else if self.eat("*/") {
                depth -= 1;
            } else if !(self.eat("/") || self.eat("*")) {
                self.unclosed_comment = true;
                let error =
                    SyntaxError::new(Span::new(start, start + 2), "this comment is never closed");
                self.lexed.errors.push(
                    error.help("end it with `*/`; comments nest, so each `/*` needs its own"),
                );
            }
        }
        if self.unclosed_comment {
            self.at = start;
            return self.line_comment(start);
        }
        self.lexed.comments.push(Span::new(start, self.at));
        None
    }
}
