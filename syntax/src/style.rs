//! The two spellings of the symbols.

use crate::{TokenKind, lex};

/// Whether symbols are written `->` or `→`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Style {
    /// `->`, `&`, `\` and so on.
    #[default]
    Ascii,
    /// `→`, `∧`, `λ` and so on.
    Unicode,
}

impl Style {
    /// The style of `text`: Unicode if any symbol outside comments is. Names don't count.
    pub fn of(text: &str) -> Self {
        let is_unicode = |kind: TokenKind, token: &str| {
            !token.is_ascii() && Self::Ascii.spell(kind, token).is_some()
        };
        if !text.is_ascii()
            && lex(text).tokens.iter().any(|token| is_unicode(token.kind, &text[token.span]))
        {
            Self::Unicode
        } else {
            Self::Ascii
        }
    }

    /// How this style writes the token `text` of the given kind, if it is a symbol with two spellings.
    ///
    /// `/\` is taken to be the type abstraction. `Top` and `Bot` are left as they are in Unicode,
    /// because they may be ordinary names.
    pub fn spell(self, kind: TokenKind, text: &str) -> Option<&'static str> {
        let (ascii, unicode) = match kind {
            // `fun(` must keep its bracket, and the `=` of a constraint is as good as `~`.
            _ if text.ends_with(['(', '=']) && !matches!(kind, TokenKind::Subtype) => return None,
            TokenKind::Star if text != "*" => ("*", "⋆"),
            TokenKind::In if text == "∈" => ("in", "∈"),
            TokenKind::Colon if text == "∈" => (":", "∈"),
            TokenKind::Arrow => ("->", "→"),
            TokenKind::And => ("&", "∧"),
            TokenKind::Subtype => ("<:", "≤"),
            TokenKind::Tilde => ("~", "∼"),
            TokenKind::Lambda => ("\\", "λ"),
            TokenKind::BigLambda | TokenKind::Wedge => ("/\\", "Λ"),
            TokenKind::Forall => ("forall", "∀"),
            TokenKind::Exists => ("exists", "∃"),
            TokenKind::Turnstile => ("|-", "⊢"),
            TokenKind::Implies => ("=>", "⇒"),
            TokenKind::Step => ("~>", "⇝"),
            TokenKind::Times if matches!(text, "∧" | "/\\") => ("*", "∧"),
            TokenKind::Times => ("*", "×"),
            TokenKind::Plus if text != "+" => ("+", "∨"),
            TokenKind::Iff => ("<->", "↔"),
            TokenKind::Not => ("not", "¬"),
            TokenKind::Name if text == "⊤" => ("Top", "⊤"),
            TokenKind::Name if text == "⊥" => ("Bot", "⊥"),
            _ => return None,
        };
        Some(if self == Self::Ascii { ascii } else { unicode })
    }

    /// Text that the tool printed in ASCII, in this style.
    pub fn restyle(self, ascii: &str) -> String {
        if self == Self::Ascii {
            return ascii.to_owned();
        }
        let mut styled = String::with_capacity(ascii.len());
        let mut done = 0;
        for token in lex(ascii).tokens {
            let Some(symbol) = self.spell(token.kind, &ascii[token.span]) else { continue };
            styled.push_str(&ascii[done..token.span.start as usize]);
            styled.push_str(symbol);
            done = token.span.end as usize;
            if matches!(token.kind, TokenKind::Forall | TokenKind::Exists)
                && ascii[done..].starts_with(' ')
            {
                done += 1;
            }
        }
        styled + &ascii[done..]
    }
}
