//! Hovers, in Markdown or as plain text.

use itype_analysis::Block;
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use crate::markdown;
use crate::request::Request;

pub(crate) fn hover(request: &Request, position: Position) -> Option<Hover> {
    let hover = request.document.hover(request.text.offset(position))?;
    let (kind, value) = if request.can.markdown_hovers {
        (MarkupKind::Markdown, hover.blocks.iter().map(render).collect::<Vec<_>>().join("\n\n"))
    } else {
        (MarkupKind::PlainText, Block::plain(&hover.blocks))
    };
    let contents = HoverContents::Markup(MarkupContent { kind, value });
    Some(Hover { contents, range: Some(request.text.range(hover.span)) })
}

fn render(block: &Block) -> String {
    match block {
        Block::Text(text) => markdown::prose(text),
        Block::List(lines) => {
            Block::plain(&[Block::List(lines.iter().map(|line| markdown::prose(line)).collect())])
        }
        Block::Code(code) => markdown::code_block(code),
        Block::Documentation(text) => markdown::documentation(text),
    }
}
