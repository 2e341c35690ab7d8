//! Semantic tokens. Only standard types are used, so every theme colours them.

use itype_analysis::SemanticKind as Kind;
use tower_lsp::lsp_types::{
    Position, Range, SemanticToken, SemanticTokenModifier as Modifier, SemanticTokenType as Type,
    SemanticTokens, SemanticTokensLegend,
};

use crate::request::Request;

static TYPES: [(Kind, Type); 14] = [
    (Kind::Keyword, Type::KEYWORD),
    (Kind::Attribute, Type::DECORATOR),
    (Kind::Atom, Type::TYPE),
    (Kind::Alias, Type::INTERFACE),
    (Kind::TypeVariable, Type::TYPE_PARAMETER),
    (Kind::Assumption, Type::VARIABLE),
    (Kind::Definition, Type::FUNCTION),
    (Kind::Parameter, Type::PARAMETER),
    (Kind::Property, Type::PROPERTY),
    (Kind::Label, Type::METHOD),
    (Kind::Constant, Type::ENUM_MEMBER),
    (Kind::Number, Type::NUMBER),
    (Kind::Text, Type::STRING),
    (Kind::Hole, Type::MACRO),
];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.iter().map(|(_, name)| name.clone()).collect(),
        token_modifiers: vec![Modifier::DECLARATION, Modifier::DEFAULT_LIBRARY],
    }
}

/// The tokens in `range`, or else in the whole file.
pub(crate) fn tokens(request: &Request, range: Option<Range>) -> SemanticTokens {
    let span = range.map_or(request.document.span(), |range| request.text.span(range));
    let mut previous = Position::default();
    let data = request.document.semantic_tokens(span).into_iter().filter_map(|token| {
        let token_type = TYPES.iter().position(|(kind, _)| *kind == token.kind)? as u32;
        let Range { start, end } = request.text.range(token.span);
        let Position { line, character } = std::mem::replace(&mut previous, start);
        Some(SemanticToken {
            delta_line: start.line - line,
            delta_start: start.character - if start.line == line { character } else { 0 },
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset: u32::from(token.is_declaration)
                | u32::from(token.is_built_in) << 1,
        })
    });
    SemanticTokens { result_id: None, data: data.collect() }
}
