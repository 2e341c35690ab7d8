//! Items: declarations, questions, and what structures a file.

use std::borrow::Cow;
use std::ops::Range;

use super::{Context, Kind, Line, Name, Part, Query, Term, Type, Verdict, World};
use crate::{Span, SyntaxError, SystemName};

/// Everything from one keyword to the next.
#[derive(Debug)]
pub struct Item {
    /// From the first attribute, or else the keyword, to the last token, a closing `;` included.
    pub span: Span,
    /// The keyword. In `atom X <: S, Y <: T` the comma is that of a second item.
    pub keyword: Span,
    /// The item's place among the tokens of its file.
    pub tokens: Range<usize>,
    /// The system whose keywords the item was read with.
    pub system: SystemName,
    /// The attributes before the keyword.
    pub attributes: Vec<Attribute>,
    /// What the item says.
    pub form: ItemForm,
    /// What could not be read. A question with a fault only in its answer or attributes is still a question.
    pub errors: Vec<SyntaxError>,
}

/// What an item says.
#[derive(Debug)]
pub enum ItemForm {
    /// `system NAME`.
    System(Name),
    /// `section NAME`.
    Section(Name),
    /// `end`.
    End,
    /// `import "path"`.
    Import(Text),
    /// `option NAME = VALUE`. The value is a word or a number.
    Option(Name, Name),
    /// An item that gives names.
    Declaration(Declaration),
    /// A goal or a query.
    Question(Question),
    /// An item that could not be read, and the names that it seems to give: a declaration's, a
    /// section's, or a goal's label.
    Broken(Vec<Name>),
}

/// An item that gives names.
#[derive(Debug)]
pub enum Declaration {
    /// `atom a, b`, then either `<: T <: U …` or `: K`.
    Atom {
        /// The names before the first `<:`.
        names: Vec<Name>,
        /// The types after each `<:`: a chain of atoms, or the one bound of a variable.
        above: Vec<Type>,
        /// What follows `:`.
        kind: Option<Kind>,
    },
    /// `type Name p q = T`.
    Alias {
        /// The alias.
        name: Name,
        /// Its parameters.
        parameters: Vec<Name>,
        /// What it stands for.
        body: Type,
    },
    /// `assume x, y : T`.
    Assume {
        /// The variables.
        names: Vec<Name>,
        /// The type of each.
        ty: Type,
    },
    /// `def x : T = M`.
    Def {
        /// The name.
        name: Name,
        /// Its type, if one is written.
        ty: Option<Type>,
        /// What it stands for.
        term: Term,
    },
}

/// A goal or a query, and what is written after its `=`.
#[derive(Debug)]
pub struct Question {
    /// What is asked, perhaps [in a context](Query::InContext).
    pub query: Query,
    /// From the keyword to the last token before the `=`.
    pub statement: Span,
    /// The answer. A lone `?` is [`AnswerForm::Open`].
    pub answer: Option<Answer>,
}

/// What is written after a question's `=`.
#[derive(Debug)]
pub struct Answer {
    /// The `=`.
    pub equals: Span,
    /// The answer, with any parentheses around it. Empty if nothing follows the `=`.
    pub span: Span,
    /// What it says.
    pub form: AnswerForm,
}

/// What an answer says.
#[derive(Debug)]
pub enum AnswerForm {
    /// `?`.
    Open,
    /// A verdict word.
    Verdict(Verdict),
    /// A number, as its digits without leading zeros.
    Number(String),
    /// A term.
    Term(Term),
    /// A type.
    Type(Type),
    /// `x : S, y : T |- U`.
    Typing(Vec<(Name, Type)>, Type),
    /// A kind.
    Kind(Kind),
    /// Something that could not be read.
    Broken,
    /// `M ~> N ~> P`, with the place of each sign between two terms.
    Chain(Vec<Term>, Vec<Span>),
    /// `M, N`.
    Terms(Vec<Term>),
    /// `\. \. 1 0`: a term whose lambdas have no names, and whose integers are de Bruijn indices.
    Nameless(Term),
    /// Numbered lines, one or more.
    Derivation(Vec<Line>),
    /// `[a := S, b := T]`.
    Substitution(Vec<(Name, Type)>),
    /// A Kripke model, by its root.
    Model(World),
}

/// An attribute of a question, or of a `def` or an alias that is an exercise.
#[derive(Debug)]
pub struct Attribute {
    /// From the `@` to the end of the value.
    pub span: Span,
    /// What it says.
    pub form: AttributeForm,
}

/// What an attribute says.
#[derive(Debug)]
pub enum AttributeForm {
    /// `@exercise NAME`.
    Exercise(Name),
    /// `@points 2.5`.
    Points(f64),
    /// `@hint "text"`.
    Hint(Text),
    /// `@solution "text"`.
    Solution(Text),
    /// `@test`.
    Test,
    /// `@hidden`.
    Hidden,
    /// `@trusted`.
    Trusted,
}

/// A text in double quotes.
#[derive(Debug)]
pub struct Text {
    /// What it says. `\"` and `\\` are escapes; any other backslash is itself, so `"\x. x"` works.
    pub value: String,
    /// Where it stands, quotes included.
    pub span: Span,
}

impl Item {
    /// The question, if the item is one.
    pub fn question(&self) -> Option<&Question> {
        match &self.form {
            ItemForm::Question(question) => Some(question),
            _ => None,
        }
    }

    /// Whether it goes on with the `atom` before it, after a comma. `text` is that of its file.
    pub fn continues_atoms(&self, text: &str) -> bool {
        &text[self.keyword] == "," && !matches!(&self.form, ItemForm::Broken(it) if it.is_empty())
    }

    /// Its text from the keyword on, as it would be written by itself.
    pub fn text_alone<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let own = &text[self.keyword.to(self.span)];
        if self.continues_atoms(text) {
            format!("atom {}", own[1..].trim_start()).into()
        } else {
            own.into()
        }
    }

    /// The name after `@exercise`.
    pub fn exercise(&self) -> Option<&Name> {
        self.attributes.iter().find_map(|attribute| match &attribute.form {
            AttributeForm::Exercise(name) => Some(name),
            _ => None,
        })
    }

    /// Whether it has `@test` or `@hidden`.
    pub fn is_test(&self) -> bool {
        self.has(|form| matches!(form, AttributeForm::Test | AttributeForm::Hidden))
    }

    /// Whether it has `@hidden`.
    pub fn is_hidden(&self) -> bool {
        self.has(|form| matches!(form, AttributeForm::Hidden))
    }

    /// Whether it has `@trusted`.
    pub fn is_trusted(&self) -> bool {
        self.has(|form| matches!(form, AttributeForm::Trusted))
    }

    fn has(&self, is_wanted: fn(&AttributeForm) -> bool) -> bool {
        self.attributes.iter().any(|attribute| is_wanted(&attribute.form))
    }

    /// The name and the right side, if the item is a `def` or an alias.
    pub fn definition(&self) -> Option<(&Name, Part<'_>)> {
        match &self.form {
            ItemForm::Declaration(Declaration::Def { name, term, .. }) => {
                Some((name, Part::Term(term)))
            }
            ItemForm::Declaration(Declaration::Alias { name, body, .. }) => {
                Some((name, Part::Type(body)))
            }
            _ => None,
        }
    }

    /// The text before the `=` of a question or a definition, from the keyword on.
    pub fn statement(&self) -> Option<Span> {
        let last = match &self.form {
            ItemForm::Question(question) => return Some(question.statement),
            ItemForm::Declaration(Declaration::Def { name, ty, .. }) => {
                ty.as_ref().map_or(name.span, |ty| ty.outer)
            }
            ItemForm::Declaration(Declaration::Alias { name, parameters, .. }) => {
                parameters.last().unwrap_or(name).span
            }
            _ => return None,
        };
        Some(self.keyword.to(last))
    }

    /// The text after that `=`, if there is one.
    pub fn answer(&self) -> Option<Span> {
        let right_side = self.definition().map(|(_, right_side)| right_side.outer());
        right_side.or_else(|| Some(self.question()?.answer.as_ref()?.span))
    }

    /// The number after `@points`, or else 1.
    pub fn points(&self) -> f64 {
        let written = self.attributes.iter().find_map(|attribute| match attribute.form {
            AttributeForm::Points(points) => Some(points),
            _ => None,
        });
        written.unwrap_or(1.0)
    }
}

impl Declaration {
    /// The names that it gives, but for those after a `<:`.
    pub fn names(&self) -> &[Name] {
        match self {
            Self::Atom { names, .. } | Self::Assume { names, .. } => names,
            Self::Alias { name, .. } | Self::Def { name, .. } => std::slice::from_ref(name),
        }
    }
}

impl Question {
    /// What is asked, without its context. For a `#list`, it is the goal whose inhabitants are wanted.
    pub fn asked(&self) -> &Query {
        match self.without_context() {
            Query::List(_, goal) => goal,
            query => query,
        }
    }

    /// The `N` of `#list N : T`.
    pub fn list_length(&self) -> Option<u64> {
        if let Query::List(length, _) = self.without_context() { Some(*length) } else { None }
    }

    fn without_context(&self) -> &Query {
        if let Query::InContext(_, query) = &self.query { query } else { &self.query }
    }

    /// The context before the statement, if there is a `|-`.
    pub fn context(&self) -> Option<&Context> {
        if let Query::InContext(context, _) = &self.query { Some(context) } else { None }
    }

    /// The name of a goal.
    pub fn label(&self) -> Option<&Name> {
        match self.asked() {
            Query::Goal(label, _) => label.as_ref(),
            _ => None,
        }
    }

    /// The answer, unless there is none or it is a lone `?`.
    pub fn written(&self) -> Option<&Answer> {
        self.answer.as_ref().filter(|answer| !matches!(answer.form, AnswerForm::Open))
    }

    /// The terms of the answer, if it is a list of them.
    pub fn written_terms(&self) -> &[Term] {
        match self.answer.as_ref().map(|answer| &answer.form) {
            Some(AnswerForm::Terms(terms)) => terms,
            _ => &[],
        }
    }

    /// The answer, if it is a term.
    pub fn written_term(&self) -> Option<&Term> {
        match &self.answer.as_ref()?.form {
            AnswerForm::Term(term) => Some(term),
            _ => None,
        }
    }
}
