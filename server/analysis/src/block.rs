//! Text for a person to read.

use itype_syntax::Style;
use serde::Serialize;

/// A piece of a hover or an explanation. Only [`Block::Documentation`] is Markdown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", content = "content", rename_all = "lowercase")]
pub enum Block {
    /// A paragraph, in which code stands in `backticks`.
    Text(String),
    /// Lines like a paragraph's. Each two leading spaces nest a line one level deeper.
    List(Vec<String>),
    /// Source text.
    Code(String),
    /// The `---` comment of a declaration.
    #[serde(rename = "text")]
    Documentation(String),
}

impl Block {
    /// The block with its code in `style`.
    pub(crate) fn styled(self, style: Style) -> Self {
        let prose = |text: &str| {
            let pieces = text.split('`').enumerate().map(|(at, piece)| {
                if at % 2 == 1 { style.restyle(piece) } else { piece.to_owned() }
            });
            pieces.collect::<Vec<_>>().join("`")
        };
        match self {
            Self::Text(text) => Self::Text(prose(&text)),
            Self::List(lines) => Self::List(lines.iter().map(|line| prose(line)).collect()),
            Self::Code(code) => Self::Code(style.restyle(&code)),
            Self::Documentation(_) => self,
        }
    }

    /// Blocks as plain text, with an empty line between each two.
    pub fn plain(blocks: &[Self]) -> String {
        let bullet = |line: &String| {
            format!("{}- {}", &line[..line.len() - line.trim_start().len()], line.trim_start())
        };
        let texts = blocks.iter().map(|block| match block {
            Self::Text(text) | Self::Code(text) | Self::Documentation(text) => text.clone(),
            Self::List(lines) => lines.iter().map(bullet).collect::<Vec<_>>().join("\n"),
        });
        texts.collect::<Vec<_>>().join("\n\n")
    }
}
