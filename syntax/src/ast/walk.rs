//! Visiting the types, terms and kinds of an item, in the order of the text.

use super::{
    AnswerForm, Declaration, Item, ItemForm, Kind, KindForm, Term, TermForm, Type, TypeBinder,
    TypeForm,
};
use crate::Span;

/// A type, a term or a kind.
#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    /// A type.
    Type(&'a Type),
    /// A term.
    Term(&'a Term),
    /// A kind.
    Kind(&'a Kind),
}

type Visit<'v, 'a> = &'v mut dyn FnMut(Part<'a>);

impl<'a> Part<'a> {
    /// Its text, without parentheses around it.
    pub fn span(self) -> Span {
        match self {
            Self::Type(ty) => ty.span,
            Self::Term(term) => term.span,
            Self::Kind(kind) => kind.span,
        }
    }

    /// Its text, with any parentheses around it.
    pub fn outer(self) -> Span {
        match self {
            Self::Type(ty) => ty.outer,
            Self::Term(term) => term.outer,
            Self::Kind(kind) => kind.outer,
        }
    }

    pub(crate) fn height(self) -> u32 {
        match self {
            Self::Type(ty) => ty.height(),
            Self::Term(term) => term.height(),
            Self::Kind(kind) => kind.height(),
        }
    }

    /// Visits the parts directly inside this one.
    pub fn each_part(self, visit: Visit<'_, 'a>) {
        match self {
            Self::Type(ty) => ty.form().each_part(visit),
            Self::Term(term) => term.form().each_part(visit),
            Self::Kind(kind) => {
                if let KindForm::Arrow(from, to) = kind.form() {
                    [from, to].map(Self::Kind).into_iter().for_each(visit);
                }
            }
        }
    }

    /// This part and all inside it, each before its own parts.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            let older = pending.len();
            next.each_part(&mut |part| pending.push(part));
            pending[older..].reverse();
            Some(next)
        })
    }

    /// Whether the part is a hole.
    pub fn is_hole(self) -> bool {
        match self {
            Self::Term(term) => matches!(term.form(), TermForm::Hole),
            Self::Type(ty) => matches!(ty.form(), TypeForm::Hole),
            Self::Kind(_) => false,
        }
    }
}

fn types<'a>(types: impl IntoIterator<Item = &'a Type>, visit: Visit<'_, 'a>) {
    types.into_iter().map(Part::Type).for_each(visit);
}

fn terms<'a>(terms: impl IntoIterator<Item = &'a Term>, visit: Visit<'_, 'a>) {
    terms.into_iter().map(Part::Term).for_each(visit);
}

impl TypeBinder {
    fn each_part<'a>(&'a self, visit: Visit<'_, 'a>) {
        types(&self.bound, visit);
        self.kind.iter().map(Part::Kind).for_each(visit);
    }
}

impl TypeForm {
    pub(crate) fn each_part<'a>(&'a self, visit: Visit<'_, 'a>) {
        match self {
            Self::Name(_) | Self::Hole => {}
            Self::Arrow(left, _, right)
            | Self::Product(left, _, right)
            | Self::Sum(left, _, right)
            | Self::Iff(left, _, right) => types([left, right], visit),
            Self::Not(ty) | Self::Exactly(ty) => types([ty], visit),
            Self::Meet(parts, _) => types(parts, visit),
            Self::Apply(head, arguments) => types([head].into_iter().chain(arguments), visit),
            Self::Forall(binder, body)
            | Self::Exists(binder, body)
            | Self::Lambda(binder, body) => {
                binder.each_part(visit);
                types([body], visit);
            }
            Self::For(_, instances, body) => types(instances.iter().chain([body]), visit),
            Self::Record(fields) => types(fields.iter().map(|(_, ty)| ty), visit),
            Self::Constrained(constraints, body) => {
                types(
                    constraints.iter().flat_map(|(lower, upper)| [lower, upper]).chain([body]),
                    visit,
                );
            }
        }
    }
}

impl TermForm {
    pub(crate) fn each_part<'a>(&'a self, visit: Visit<'_, 'a>) {
        match self {
            Self::Name(_) | Self::Integer(_) | Self::Decimal(_) | Self::Hole | Self::Unit => {}
            Self::Lambda(_, annotations, body) | Self::For(_, annotations, body) => {
                types(annotations, visit);
                terms([body], visit);
            }
            Self::TypeLambda(binder, body) => {
                binder.each_part(visit);
                terms([body], visit);
            }
            Self::Apply(first, second)
            | Self::Pair(first, second)
            | Self::Let(_, first, second)
            | Self::Unpack(_, _, first, second) => {
                terms([first, second], visit);
            }
            Self::Instantiate(term, ty) | Self::Ascribe(term, ty) => {
                terms([term], visit);
                types([ty], visit);
            }
            Self::Pack(witness, term, ty) => {
                [Part::Type(witness), Part::Term(term), Part::Type(ty)].into_iter().for_each(visit);
            }
            Self::Record(fields) => terms(fields.iter().map(|(_, term)| term), visit),
            Self::Project(record, _) => terms([record], visit),
            Self::If(test, yes, no) => terms([test, yes, no], visit),
            Self::Case(subject, branches) => {
                terms([subject, &branches[0].body, &branches[1].body], visit);
            }
        }
    }
}

impl AnswerForm {
    /// Visits the types, terms and kinds of the answer.
    pub fn each_part<'a>(&'a self, visit: Visit<'_, 'a>) {
        match self {
            Self::Open | Self::Verdict(_) | Self::Number(_) | Self::Broken => {}
            Self::Term(term) => terms([term], visit),
            Self::Type(ty) => types([ty], visit),
            Self::Typing(context, ty) => types(context.iter().map(|(_, ty)| ty).chain([ty]), visit),
            Self::Kind(kind) => visit(Part::Kind(kind)),
            Self::Chain(list, _) | Self::Terms(list) => terms(list, visit),
            Self::Nameless(term) => terms([term], visit),
            Self::Derivation(lines) => {
                for line in lines {
                    let entries = line.context.iter().flat_map(|context| &context.entries);
                    entries.for_each(|entry| entry.each_part(visit));
                    line.claim.parts().into_iter().for_each(&mut *visit);
                }
            }
            Self::Substitution(bindings) => types(bindings.iter().map(|(_, ty)| ty), visit),
            Self::Model(root) => {
                let mut pending = vec![root];
                while let Some(world) = pending.pop() {
                    types(&world.form().atoms, visit);
                    pending.extend(world.form().successors.iter().rev());
                }
            }
        }
    }
}

impl Declaration {
    /// Visits the types, terms and kinds of the declaration.
    pub fn each_part<'a>(&'a self, visit: Visit<'_, 'a>) {
        match self {
            Self::Atom { above, kind, .. } => {
                types(above, visit);
                kind.iter().map(Part::Kind).for_each(visit);
            }
            Self::Alias { body: ty, .. } | Self::Assume { ty, .. } => types([ty], visit),
            Self::Def { ty, term, .. } => {
                types(ty, visit);
                terms([term], visit);
            }
        }
    }
}

impl Item {
    /// The outermost types, terms and kinds.
    pub fn parts(&self) -> Vec<Part<'_>> {
        let mut parts = Vec::new();
        let visit = &mut |part| parts.push(part);
        match &self.form {
            ItemForm::Declaration(declaration) => declaration.each_part(visit),
            ItemForm::Question(question) => {
                question.query.each_part(visit);
                question.answer.iter().for_each(|answer| answer.form.each_part(visit));
            }
            _ => {}
        }
        parts
    }

    /// The parts around a cursor at `offset`, outermost first. Between two, it is in the later one.
    pub fn parts_at(&self, offset: u32) -> Vec<Part<'_>> {
        let outermost = self.parts().into_iter().rfind(|part| part.outer().touches(offset));
        std::iter::successors(outermost, |around| {
            let mut inner = None;
            around.each_part(&mut |part| {
                inner = part.outer().touches(offset).then_some(part).or(inner)
            });
            inner
        })
        .collect()
    }
}
