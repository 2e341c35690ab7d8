//! Moves every span of a tree, for an item that an edit has pushed along its file.
//!
//! No pattern here skips a field, so the compiler points out any that is added.

use super::{
    Answer, AnswerForm, Attribute, AttributeForm, Branch, Claim, Context, Declaration, Form, Item,
    ItemForm, KindForm, Line, Name, Node, Query, Question, TermForm, Text, TypeBinder, TypeForm,
    WorldForm,
};
use crate::{Span, SyntaxError};

/// The text at the first offset is now at the second.
#[derive(Clone, Copy)]
struct Move(u32, u32);

trait Shift {
    fn shift(&mut self, by: Move);
}

/// Shifts each of several values, whose types may differ.
macro_rules! shift {
    ($by:expr; $($value:expr),+) => {{
        $($value.shift($by);)+
    }};
}

impl Item {
    /// Makes this the item that the same text is at the offset `start`.
    pub(crate) fn move_to(&mut self, start: u32) {
        let Self { span, keyword, tokens: _, system: _, attributes, form, errors } = self;
        let by = Move(span.start, start);
        if span.start != start {
            shift!(by; span, keyword, attributes, form, errors);
        }
    }
}

impl Shift for Span {
    fn shift(&mut self, Move(from, to): Move) {
        *self = self.moved(from, to);
    }
}

impl<T: Shift> Shift for [T] {
    fn shift(&mut self, by: Move) {
        self.iter_mut().for_each(|element| element.shift(by));
    }
}

impl<T: Shift> Shift for Option<T> {
    fn shift(&mut self, by: Move) {
        self.as_mut_slice().shift(by);
    }
}

impl<A: Shift, B: Shift> Shift for (A, B) {
    fn shift(&mut self, by: Move) {
        shift!(by; self.0, self.1);
    }
}

impl<F: Form + Shift> Shift for Node<F> {
    fn shift(&mut self, by: Move) {
        let Self { span, outer, height, form } = self;
        shift!(by; span, outer);
        super::with_stack_for(*height, || form.shift(by));
    }
}

/// Implements [`Shift`] for structs, given the fields that have spans and then the others.
macro_rules! shift_fields {
    ($($name:ident { $($field:ident),+ $(; $($plain:ident),+)? })+) => {$(
        impl Shift for $name {
            fn shift(&mut self, by: Move) {
                let Self { $($field,)+ $($($plain: _),+)? } = self;
                shift!(by; $($field),+);
            }
        }
    )+};
}

shift_fields! {
    Answer { equals, span, form }
    Attribute { span, form }
    Branch { tag, variable, body }
    Context { span, entries; extends_statement }
    Line { span, number, context, claim, justification, rule, premises }
    Name { span; text }
    Question { query, statement, answer }
    SyntaxError { span; kind, message, help, replacement }
    Text { span; value }
    TypeBinder { names, bound, kind }
    WorldForm { atoms, successors }
}

impl Shift for ItemForm {
    fn shift(&mut self, by: Move) {
        match self {
            Self::End => {}
            Self::System(name) | Self::Section(name) => name.shift(by),
            Self::Import(path) => path.shift(by),
            Self::Option(name, value) => shift!(by; name, value),
            Self::Declaration(declaration) => declaration.shift(by),
            Self::Question(question) => question.shift(by),
            Self::Broken(names) => names.shift(by),
        }
    }
}

impl Shift for AttributeForm {
    fn shift(&mut self, by: Move) {
        match self {
            Self::Points(_) | Self::Test | Self::Hidden | Self::Trusted => {}
            Self::Exercise(name) => name.shift(by),
            Self::Hint(text) | Self::Solution(text) => text.shift(by),
        }
    }
}

impl Shift for Declaration {
    fn shift(&mut self, by: Move) {
        match self {
            Self::Atom { names, above, kind } => shift!(by; names, above, kind),
            Self::Alias { name, parameters, body } => shift!(by; name, parameters, body),
            Self::Assume { names, ty } => shift!(by; names, ty),
            Self::Def { name, ty, term } => shift!(by; name, ty, term),
        }
    }
}

impl Shift for Query {
    fn shift(&mut self, by: Move) {
        match self {
            Self::Goal(label, ty) => shift!(by; label, ty),
            Self::Subtype(left, sign, right) | Self::Equiv(left, sign, right) => {
                shift!(by; left, sign, right);
            }
            Self::Check(term, ty) | Self::Annotate(term, ty) => shift!(by; term, ty),
            Self::Eval(term)
            | Self::Infer(term)
            | Self::Gamma(term)
            | Self::ToLet(term)
            | Self::FromLet(term)
            | Self::Erase(term)
            | Self::Ski(term)
            | Self::Reduce(term)
            | Self::Reducts(term)
            | Self::Normalises(term)
            | Self::Free(term)
            | Self::Subterms(term)
            | Self::Brackets(term)
            | Self::Unbracket(term)
            | Self::Principal(term) => term.shift(by),
            Self::Normal(ty)
            | Self::Rank(ty)
            | Self::Count(ty)
            | Self::Expose(ty)
            | Self::Kind(ty)
            | Self::Countermodel(ty) => ty.shift(by),
            Self::Avoid(name, ty) => shift!(by; name, ty),
            Self::Join(left, right) | Self::Meet(left, right) => shift!(by; left, right),
            Self::Beta(left, right) | Self::Alpha(left, right) => shift!(by; left, right),
            Self::Subst(term, substitutions) => shift!(by; term, substitutions),
            Self::Nameless(names, term) => shift!(by; names, term),
            Self::Derive(claim) => claim.shift(by),
            Self::Unify(pairs) | Self::Solve(pairs) => pairs.shift(by),
            Self::List(_, goal) => goal.shift(by),
            Self::InContext(context, query) => shift!(by; context, query),
        }
    }
}

impl Shift for AnswerForm {
    fn shift(&mut self, by: Move) {
        match self {
            Self::Open | Self::Verdict(_) | Self::Number(_) | Self::Broken => {}
            Self::Term(term) | Self::Nameless(term) => term.shift(by),
            Self::Type(ty) => ty.shift(by),
            Self::Typing(context, ty) => shift!(by; context, ty),
            Self::Kind(kind) => kind.shift(by),
            Self::Chain(terms, signs) => shift!(by; terms, signs),
            Self::Terms(terms) => terms.shift(by),
            Self::Derivation(lines) => lines.shift(by),
            Self::Substitution(bindings) => bindings.shift(by),
            Self::Model(root) => root.shift(by),
        }
    }
}

impl Shift for Claim {
    fn shift(&mut self, by: Move) {
        match self {
            Self::Typing(term, ty) => shift!(by; term, ty),
            Self::Subtyping(left, right) | Self::Exposure(left, right) => shift!(by; left, right),
        }
    }
}

impl Shift for TypeForm {
    fn shift(&mut self, by: Move) {
        match self {
            Self::Name(_) | Self::Hole => {}
            Self::Arrow(left, sign, right)
            | Self::Product(left, sign, right)
            | Self::Sum(left, sign, right)
            | Self::Iff(left, sign, right) => shift!(by; left, sign, right),
            Self::Meet(conjuncts, signs) => shift!(by; conjuncts, signs),
            Self::Apply(head, arguments) => shift!(by; head, arguments),
            Self::Forall(binder, body)
            | Self::Exists(binder, body)
            | Self::Lambda(binder, body) => {
                shift!(by; binder, body);
            }
            Self::For(name, cases, body) => shift!(by; name, cases, body),
            Self::Record(fields) => fields.shift(by),
            Self::Constrained(constraints, body) => shift!(by; constraints, body),
            Self::Not(ty) | Self::Exactly(ty) => ty.shift(by),
        }
    }
}

impl Shift for KindForm {
    fn shift(&mut self, by: Move) {
        match self {
            Self::Star => {}
            Self::Arrow(from, to) => shift!(by; from, to),
        }
    }
}

impl Shift for TermForm {
    fn shift(&mut self, by: Move) {
        match self {
            Self::Name(_) | Self::Integer(_) | Self::Decimal(_) | Self::Hole | Self::Unit => {}
            Self::Lambda(names, types, body) => shift!(by; names, types, body),
            Self::TypeLambda(binder, body) => shift!(by; binder, body),
            Self::Apply(left, right) | Self::Pair(left, right) => shift!(by; left, right),
            Self::Instantiate(term, ty) | Self::Ascribe(term, ty) => shift!(by; term, ty),
            Self::Let(name, value, body) => shift!(by; name, value, body),
            Self::Unpack(ty, name, package, body) => shift!(by; ty, name, package, body),
            Self::Pack(witness, term, ty) => shift!(by; witness, term, ty),
            Self::Record(fields) => fields.shift(by),
            Self::Project(record, label) => shift!(by; record, label),
            Self::If(test, then, otherwise) => shift!(by; test, then, otherwise),
            Self::For(name, cases, body) => shift!(by; name, cases, body),
            Self::Case(subject, branches) => shift!(by; subject, branches),
        }
    }
}
