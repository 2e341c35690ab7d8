//! Items: declarations, questions, and what structures a file.

use std::ops::Range;

use super::{Kind, Name, Query, Term, Type, Verdict};
use crate::{Span, SyntaxError, SystemName};

/// Everything from one keyword to the next.
#[derive(Debug)]
pub struct Item {
    /// From the first attribute, or else the keyword, to the last token, a closing `;` included.
    pub span: Span,
    /// The keyword.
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
    /// What is asked.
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
}

/// An attribute of a question.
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

    /// The name after `@exercise`.
    pub fn exercise(&self) -> Option<&Name> {
        self.attributes.iter().find_map(|attribute| match &attribute.form {
            AttributeForm::Exercise(name) => Some(name),
            _ => None,
        })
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

impl Question {
    /// The name of a goal.
    pub fn label(&self) -> Option<&Name> {
        match &self.query {
            Query::Goal(label, _) => label.as_ref(),
            _ => None,
        }
    }

    /// The answer, unless there is none or it is a lone `?`.
    pub fn written(&self) -> Option<&Answer> {
        self.answer.as_ref().filter(|answer| !matches!(answer.form, AnswerForm::Open))
    }

    /// The answer, if it is a term.
    pub fn written_term(&self) -> Option<&Term> {
        match &self.answer.as_ref()?.form {
            AnswerForm::Term(term) => Some(term),
            _ => None,
        }
    }
}
