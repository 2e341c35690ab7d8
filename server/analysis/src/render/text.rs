//! A derivation as an outline: each conclusion, and its premises below it.

use itype_calculi::Derivation;
use itype_syntax::Style;

use super::pieces::{Limits, Tree, pieces};

const LIMITS: Limits = Limits { width: usize::MAX, height: 24, premises: usize::MAX };

/// The derivation as lines of plain text, with its symbols in `style`.
pub fn text(derivation: &Derivation, style: Style) -> String {
    let mut out = String::new();
    for (number, piece) in pieces(derivation, LIMITS).iter().enumerate() {
        if number > 0 {
            out += &format!("\nD{number}:\n");
        }
        outline(piece, "", style, &mut out);
    }
    out
}

fn outline(tree: &Tree<'_>, margin: &str, style: Style, out: &mut String) {
    let (rule, conclusion, premises) = match tree {
        Tree::Rule(rule, conclusion, premises) => (rule, conclusion, premises),
        Tree::Elsewhere(number, _) => return out.push_str(&format!("D{number}, below\n")),
    };
    *out += &format!("{}   ({})\n", style.restyle(conclusion), style.restyle(rule));
    for (at, premise) in premises.iter().enumerate() {
        let (branch, trunk) =
            if at + 1 < premises.len() { ("├ ", "│ ") } else { ("└ ", "  ") };
        out.extend([margin, branch]);
        outline(premise, &format!("{margin}{trunk}"), style, out);
    }
}
