//! What each token is, for highlighting that knows the scopes.

use itype_syntax::ast::{AnswerForm, Item, ItemForm};
use itype_syntax::{Span, Token, TokenKind};

use crate::{Document, Namespace, Reference, SymbolKind, Target};

/// A token and its role. It lies within one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    /// Where it is.
    pub span: Span,
    /// Its role.
    pub kind: SemanticKind,
    /// Whether a name is declared or bound here.
    pub is_declaration: bool,
    /// Whether a name belongs to the system.
    pub is_built_in: bool,
}

/// The role of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SemanticKind {
    /// A keyword or a query.
    Keyword,
    /// An attribute.
    Attribute,
    /// A base type.
    Atom,
    /// An alias.
    Alias,
    /// A bound type variable or a parameter of an alias.
    TypeVariable,
    /// An assumption or a free variable.
    Assumption,
    /// A `def`, or a built-in term.
    Definition,
    /// A bound variable.
    Parameter,
    /// A field of a record, or an option.
    Property,
    /// The name of a goal, an exercise, a section or a system.
    Label,
    /// A verdict word, or the value of an option.
    Constant,
    /// A number.
    Number,
    /// A text in quotes.
    Text,
    /// A hole.
    Hole,
}

impl Document {
    /// The words of the items that meet `range`, in order. Symbols and comments are left to the grammar.
    pub fn semantic_tokens(&self, range: Span) -> Vec<SemanticToken> {
        let mut found = Vec::new();
        for (number, item) in self
            .items()
            .iter()
            .enumerate()
            .filter(|(_, item)| item.span.start <= range.end && range.start <= item.span.end)
        {
            let names = self.names(0, number);
            for &token in &self.sources()[0].tree.tokens[item.tokens.clone()] {
                found.extend(match names.binary_search_by_key(&token.span, |name| name.span) {
                    Ok(at) => Some(self.name_token(&names[at])),
                    Err(_) => {
                        role(item, token, &self.text()[token.span]).map(|kind| SemanticToken {
                            span: token.span,
                            kind,
                            is_declaration: false,
                            is_built_in: false,
                        })
                    }
                });
            }
        }
        found
    }

    fn name_token(&self, name: &Reference) -> SemanticToken {
        let (kind, declared_at) = match (name.target, name.namespace) {
            (Target::Symbol(id), _) => {
                let symbol = self.symbol(id);
                let kind = match symbol.kind {
                    SymbolKind::Atom => SemanticKind::Atom,
                    SymbolKind::Alias(_) => SemanticKind::Alias,
                    SymbolKind::Assumption => SemanticKind::Assumption,
                    SymbolKind::Def => SemanticKind::Definition,
                };
                (kind, (symbol.file == 0).then_some(symbol.span))
            }
            (Target::Local(binder), Namespace::Type) => (SemanticKind::TypeVariable, Some(binder)),
            (Target::Local(binder), Namespace::Term) => (SemanticKind::Parameter, Some(binder)),
            (_, Namespace::Type) => (SemanticKind::Atom, None),
            (Target::BuiltIn, Namespace::Term) => (SemanticKind::Definition, None),
            (Target::Free, Namespace::Term) => (SemanticKind::Assumption, None),
        };
        SemanticToken {
            span: name.span,
            kind,
            is_declaration: declared_at == Some(name.span),
            is_built_in: name.target == Target::BuiltIn,
        }
    }
}

/// The role of a token that is no resolved name.
fn role(item: &Item, token: Token, text: &str) -> Option<SemanticKind> {
    let is_here =
        |name: Option<&itype_syntax::ast::Name>| name.is_some_and(|name| name.span == token.span);
    Some(match (token.kind, &item.form) {
        _ if is_here(item.exercise()) => SemanticKind::Label,
        (TokenKind::Attribute, _) => SemanticKind::Attribute,
        (TokenKind::Rule, _) => SemanticKind::Label,
        (TokenKind::Integer | TokenKind::Decimal | TokenKind::LineNumber, _) => {
            SemanticKind::Number
        }
        (TokenKind::Text, _) => SemanticKind::Text,
        (TokenKind::Hole, _) => SemanticKind::Hole,
        (TokenKind::Name, ItemForm::Section(_) | ItemForm::System(_)) => SemanticKind::Label,
        (TokenKind::Name, ItemForm::Option(_, value)) if is_here(Some(value)) => {
            SemanticKind::Constant
        }
        (TokenKind::Name, ItemForm::Question(question)) => match &question.answer {
            _ if is_here(question.label()) => SemanticKind::Label,
            Some(answer)
                if matches!(answer.form, AnswerForm::Verdict(_)) && answer.span == token.span =>
            {
                SemanticKind::Constant
            }
            Some(answer) if matches!(answer.form, AnswerForm::Broken) => return None,
            _ => SemanticKind::Property,
        },
        (TokenKind::Name, ItemForm::Option(..) | ItemForm::Declaration(_)) => {
            SemanticKind::Property
        }
        (TokenKind::Name | TokenKind::Misspelt | TokenKind::Invalid, _) => return None,
        _ if text.ends_with(|letter: char| letter.is_ascii_alphabetic()) => SemanticKind::Keyword,
        _ => return None,
    })
}
