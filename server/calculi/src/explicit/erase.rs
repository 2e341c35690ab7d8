//! Erasure to the untyped λ-calculus (Birov, section 3.3). A `let` becomes a redex.

use rustc_hash::FxHashMap;

use super::print::constant_name;
use super::{Binding, Expr, Failure, Judged, Term};
use crate::lambda::{self, Form, Literal};
use crate::{Budget, Name};

/// A construct that pure λ-terms lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImpureConstruct {
    /// A record or a projection.
    Record,
    /// Packing or unpacking.
    Package,
    /// `if`.
    Conditional,
}

/// Why a term has no erasure.
#[derive(Debug)]
#[non_exhaustive]
pub struct ErasureError {
    /// What is in the way.
    pub construct: ImpureConstruct,
    /// The `def` that brings it. The failure's mark is then on the use of that name.
    pub through: Option<Name>,
}

/// The term with every type taken out, and every `def` unfolded.
pub fn try_erase(term: &Term, budget: &Budget) -> Judged<lambda::Term, ErasureError> {
    Eraser { budget, defs: FxHashMap::default() }.erase(term)
}

struct Eraser<'b> {
    budget: &'b Budget,
    defs: FxHashMap<usize, lambda::Term>,
}

impl Eraser<'_> {
    fn erase(&mut self, term: &Term) -> Judged<lambda::Term, ErasureError> {
        self.budget.descend(|| self.erase_outermost(term))
    }

    fn erase_outermost(&mut self, term: &Term) -> Judged<lambda::Term, ErasureError> {
        let refuse =
            |construct| Err(Failure::At(term.mark(), ErasureError { construct, through: None }));
        let form = match term.expr() {
            Expr::Bound(index) => Form::Bound(*index),
            Expr::Global(global) if let Some(value) = &global.value => {
                return self.unfold(value).map_err(|failure| match failure {
                    Failure::At(_, inner) => {
                        let through = Some(global.name.clone());
                        Failure::At(term.mark(), ErasureError { through, ..inner })
                    }
                    gave_up => gave_up,
                });
            }
            Expr::Lambda(binding, _, body) => {
                Form::Lambda(untyped_name(binding), self.erase(body)?)
            }
            Expr::Apply(function, argument) => {
                Form::Apply(self.erase(function)?, self.erase(argument)?)
            }
            Expr::TypeLambda(_, _, inner)
            | Expr::TypeApply(inner, _)
            | Expr::Ascribe(inner, _)
            | Expr::For(_, _, inner) => return self.erase(inner),
            Expr::Let(binding, value, body) => {
                let value = self.erase(value)?;
                let function = Form::Lambda(untyped_name(binding), self.erase(body)?);
                Form::Apply(lambda::Term::build(function, None, self.budget)?, value)
            }
            Expr::Record(_) | Expr::Project(..) => return refuse(ImpureConstruct::Record),
            Expr::Pack(..) | Expr::Unpack(..) => return refuse(ImpureConstruct::Package),
            Expr::If(..) => return refuse(ImpureConstruct::Conditional),
            Expr::Numeral(number) => Form::Literal(Literal::Int(number.to_string().into())),
            Expr::Hole => Form::Hole,
            constant => Form::Free(constant_name(constant).unwrap_or_default().into()),
        };
        Ok(lambda::Term::build(form, None, self.budget)?)
    }

    fn unfold(&mut self, value: &Term) -> Judged<lambda::Term, ErasureError> {
        if let Some(known) = self.defs.get(&value.identity()) {
            return Ok(known.clone());
        }
        let erased = self.erase(value)?;
        self.defs.insert(value.identity(), erased.clone());
        Ok(erased)
    }
}

/// With no annotation to say otherwise, `\X.` would be read back as a type abstraction.
fn untyped_name(binding: &Binding) -> Name {
    if binding.name.starts_with(char::is_uppercase) { "x".into() } else { binding.name.clone() }
}
