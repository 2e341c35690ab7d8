//! Derivations, models and source text as they are shown: in a terminal, in LaTeX and in HTML.
//!
//! Everything here takes text in the ASCII syntax of the language.

mod characters;
mod figure;
mod html;
mod latex;
mod model;
mod notation;
mod pieces;
mod text;

#[cfg(test)]
mod tests;

pub use figure::{Drawing, Figure, View};
pub use html::{html, html_document, html_math, html_page, html_text};
pub use latex::{latex, latex_document, latex_page};
pub use model::{model_html, model_latex, model_text};
pub use notation::{latex_blocks, latex_code, latex_math, latex_missing_characters, latex_text};
pub use text::text;
