//! The term graph. Bound variables are de Bruijn indices, so renaming is no concern until printing.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Annotation, Constant};
use crate::{Budget, Budgeted, Mark, Name};

/// An untyped term. Cloning is cheap, and a huge term is a shared graph.
#[derive(Clone)]
pub struct Term(Arc<TermNode>);

struct TermNode {
    form: Form,
    annotation: Option<Box<Annotation>>,
    mark: Option<Mark>,
    size: u64,
    loose_index_range: u32,
    has_holes: bool,
    has_annotations: bool,
    has_constants: bool,
    is_normal: bool,
}

/// The outermost form of a [`Term`]. The name on a binder is only a suggestion to the printer.
#[derive(Clone, Debug)]
pub enum Form {
    /// A bound variable: 0 is the nearest binder.
    Bound(u32),
    /// An assumption or a free variable.
    Free(Name),
    /// `\x. M`.
    Lambda(Name, Term),
    /// `M N`.
    Apply(Term, Term),
    /// `let x = M in N`.
    Let(Name, Term, Term),
    /// A number or a constant.
    Literal(Literal),
    /// `?`. Its mark tells it from other holes.
    Hole,
}

/// A number, as its digits, or a constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// `7`, of type `Int`.
    Int(Name),
    /// `7.0`, of type `Real`.
    Real(Name),
    /// A constant of `simple` and `hm`, or a combinator.
    Constant(Constant),
}

impl Term {
    /// A term of the given form, with a label if the caller wants to hear of it again.
    pub fn new(form: Form, mark: Option<Mark>) -> Self {
        Self::annotated(form, None, mark)
    }

    /// Like [`Term::new`], where `form` is a λ if there is an `annotation` for its variable.
    pub fn annotated(form: Form, annotation: Option<Annotation>, mark: Option<Mark>) -> Self {
        let parts = || form.parts().into_iter().flatten();
        let size = parts().map(Self::size).fold(1, u64::saturating_add);
        let has_holes = matches!(form, Form::Hole) || parts().any(Self::has_holes);
        let has_annotations = annotation.is_some() || parts().any(Self::has_annotations);
        let has_constants =
            matches!(form, Form::Literal(Literal::Constant(_))) || parts().any(Self::has_constants);
        let loose_index_range = match &form {
            Form::Bound(index) => index + 1,
            Form::Lambda(_, body) => body.loose_index_range().saturating_sub(1),
            Form::Apply(function, argument) => {
                function.loose_index_range().max(argument.loose_index_range())
            }
            Form::Let(_, value, body) => {
                value.loose_index_range().max(body.loose_index_range().saturating_sub(1))
            }
            Form::Free(_) | Form::Literal(_) | Form::Hole => 0,
        };
        let is_redex = match &form {
            Form::Apply(function, _) => matches!(function.form(), Form::Lambda(..)),
            other => matches!(other, Form::Let(..)),
        };
        let is_redex = is_redex || (has_constants && form.is_constant_redex());
        let is_normal = !is_redex && parts().all(Self::is_normal);
        Self(Arc::new(TermNode {
            form,
            annotation: annotation.map(Box::new),
            mark,
            size,
            loose_index_range,
            has_holes,
            has_annotations,
            has_constants,
            is_normal,
        }))
    }

    /// Like [`Term::new`], with the node's time and memory taken from `budget`.
    pub fn build(form: Form, mark: Option<Mark>, budget: &Budget) -> Budgeted<Self> {
        Self::charge_for_node(budget).map(|()| Self::new(form, mark))
    }

    /// A term of the given form with this one's mark and annotation, at the cost of `budget`.
    pub fn rebuild(&self, form: Form, budget: &Budget) -> Budgeted<Self> {
        Self::charge_for_node(budget)?;
        Ok(Self::annotated(form, self.annotation().cloned(), self.mark()))
    }

    fn charge_for_node(budget: &Budget) -> Budgeted<()> {
        budget.spend(1)?;
        budget.reserve(size_of::<TermNode>() + 3 * size_of::<usize>())
    }

    /// The variable bound `index` binders out.
    pub fn bound(index: u32) -> Self {
        Self::new(Form::Bound(index), None)
    }

    /// An assumption or a free variable.
    pub fn free(name: impl Into<Name>) -> Self {
        Self::new(Form::Free(name.into()), None)
    }

    /// `\name. body`.
    pub fn lambda(name: impl Into<Name>, body: Self) -> Self {
        Self::new(Form::Lambda(name.into(), body), None)
    }

    /// `function argument`.
    pub fn apply(function: Self, argument: Self) -> Self {
        Self::new(Form::Apply(function, argument), None)
    }

    /// The outermost form.
    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// The caller's label. An error in a subterm without one is reported at the nearest label
    /// around it.
    pub fn mark(&self) -> Option<Mark> {
        self.0.mark
    }

    /// The type of the variable, if the term is a λ that has one.
    pub fn annotation(&self) -> Option<&Annotation> {
        self.0.annotation.as_deref()
    }

    /// Whether some λ in the term has a type on its variable.
    pub fn has_annotations(&self) -> bool {
        self.0.has_annotations
    }

    /// Whether a [`Constant`] occurs in the term, as one does in every pair and `case`.
    pub fn has_constants(&self) -> bool {
        self.0.has_constants
    }

    /// The number of nodes with all sharing undone, saturating.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// How many binders the term needs around it: one more than its greatest loose index.
    pub fn loose_index_range(&self) -> u32 {
        self.0.loose_index_range
    }

    /// Whether a hole occurs in the term.
    pub fn has_holes(&self) -> bool {
        self.0.has_holes
    }

    /// Whether the term has no redex and no `let`.
    pub fn is_normal(&self) -> bool {
        self.0.is_normal
    }

    /// Whether remembering a result for this node is cheaper than working it out again.
    pub(crate) fn is_worth_remembering(&self) -> bool {
        self.size() > 32
    }

    /// A number that no other node has while this one is alive.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// The head, and the arguments that it is applied to, from left to right.
    pub fn spine(&self) -> (&Self, Vec<&Self>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Form::Apply(function, argument) = head.form() {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        (head, arguments)
    }

    /// The leftmost occurrence of each free variable, from left to right.
    pub fn free_variables(&self, budget: &Budget) -> Budgeted<Vec<(&Name, Option<Mark>)>> {
        let (mut visited, mut names) = (FxHashSet::default(), FxHashSet::default());
        let (mut pending, mut found) = (vec![self], Vec::new());
        while let Some(term) = pending.pop() {
            budget.spend(1)?;
            match term.form() {
                Form::Free(name) if names.insert(name) => found.push((name, term.mark())),
                _ if term.is_worth_remembering() && !visited.insert(term.identity()) => {}
                form => pending.extend(form.parts().into_iter().rev().flatten()),
            }
        }
        Ok(found)
    }

    /// The same node over other parts. `part` is also told how many binders it has passed, 0 or 1.
    pub fn map_parts(
        &self,
        budget: &Budget,
        mut part: impl FnMut(&Self, u32) -> Budgeted<Self>,
    ) -> Budgeted<Self> {
        let form = budget.descend(|| {
            Budgeted::Ok(match self.form() {
                Form::Lambda(name, body) => Form::Lambda(name.clone(), part(body, 1)?),
                Form::Apply(function, argument) => {
                    Form::Apply(part(function, 0)?, part(argument, 0)?)
                }
                Form::Let(name, value, body) => {
                    Form::Let(name.clone(), part(value, 0)?, part(body, 1)?)
                }
                leaf => leaf.clone(),
            })
        })?;
        self.rebuild(form, budget)
    }
}

impl Form {
    /// The immediate subterms, from left to right.
    pub fn parts(&self) -> [Option<&Term>; 2] {
        match self {
            Self::Lambda(_, body) => [Some(body), None],
            Self::Apply(first, second) | Self::Let(_, first, second) => [Some(first), Some(second)],
            Self::Bound(_) | Self::Free(_) | Self::Literal(_) | Self::Hole => [None, None],
        }
    }
}

/// Frees the parts in a loop: an inhabitant can be millions of applications deep, and the recursion
/// of the default drop would overflow the stack.
impl Drop for TermNode {
    fn drop(&mut self) {
        if self.size <= 64 {
            return;
        }
        let mut pending = Vec::new();
        let mut form = std::mem::replace(&mut self.form, Form::Hole);
        loop {
            match form {
                Form::Lambda(_, body) => pending.push(body),
                Form::Apply(first, second) | Form::Let(_, first, second) => {
                    pending.extend([first, second])
                }
                Form::Bound(_) | Form::Free(_) | Form::Literal(_) | Form::Hole => {}
            }
            let Some(mut node) =
                std::iter::from_fn(|| pending.pop()).find_map(|term| Arc::into_inner(term.0))
            else {
                return;
            };
            form = std::mem::replace(&mut node.form, Form::Hole);
        }
    }
}
