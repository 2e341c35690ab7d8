//! A derivation as a proof tree in HTML.

use itype_calculi::Derivation;
use itype_syntax::{Style, TokenKind as K, lex};

use super::notation::is_keyword;
use super::pieces::{Limits, Tree, is_one_piece, pieces};

const LIMITS: Limits = Limits { width: 110, height: 24, premises: 8 };

/// The derivation as an element, which the styles of [`html_document`] lay out.
pub fn html(derivation: &Derivation) -> String {
    let mut out = String::from("<div class=\"derivation\">\n");
    for (number, piece) in pieces(derivation, LIMITS).iter().enumerate() {
        out += "<div class=\"tree\">";
        if number > 0 {
            out += &format!("<span class=\"name\">{} =</span>", piece_name(number));
        }
        draw(piece, &mut out);
        out += "</div>\n";
    }
    out + "</div>\n"
}

/// Whether the derivation is one tree on a page.
pub(super) fn fits(derivation: &Derivation) -> bool {
    is_one_piece(derivation, LIMITS)
}

/// The derivation as a whole page.
pub fn html_page(derivation: &Derivation) -> String {
    html_document("Derivation", "", &html(derivation))
}

/// A page that loads nothing, in light and dark. `styles` are added to those of proof trees.
pub fn html_document(title: &str, styles: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}</title>\n<style>\n{}{styles}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        html_text(title),
        include_str!("page.css"),
    )
}

/// Text that stays text, in an element or in a quoted attribute.
pub fn html_text(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Source text as an element set like mathematics.
pub fn html_math(source: &str) -> String {
    let mut out = String::from("<span class=\"math\">");
    let mut previous = None;
    for token in lex(source).tokens {
        let word = &source[token.span];
        if previous.is_some_and(|end| end < token.span.start) {
            out += " ";
        }
        let symbol = Style::Unicode.spell(token.kind, word).filter(|_| token.kind != K::Subtype);
        match symbol {
            Some(symbol) => out += symbol,
            None if is_keyword(token.kind, word) => out += &format!("<b>{word}</b>"),
            None if token.kind == K::Name => out += &format!("<var>{word}</var>"),
            None => out += &html_text(word),
        }
        previous = (!matches!(token.kind, K::Forall | K::Exists)).then_some(token.span.end);
    }
    out + "</span>"
}

pub(super) fn label(rule: &str) -> String {
    html_text(&Style::Unicode.restyle(rule).replace('≤', "<:"))
}

fn piece_name(number: usize) -> String {
    format!("<var>D</var><sub>{number}</sub>")
}

fn draw(tree: &Tree<'_>, out: &mut String) {
    match *tree {
        Tree::Elsewhere(first, last) => {
            let rest =
                if first < last { format!(" ⋯ {}", piece_name(last)) } else { String::new() };
            *out += &format!("<span>{}{rest}</span>", piece_name(first));
        }
        Tree::Rule(rule, conclusion, ref premises) => {
            *out += "<div class=\"inference\"><div class=\"premises\">";
            premises.iter().for_each(|premise| draw(premise, out));
            let rule = label(rule);
            *out += &format!(
                "</div><div class=\"conclusion\">{}</div><div class=\"rule\">{rule}</div></div>",
                html_math(conclusion)
            );
        }
    }
}
