//! The syntax tree, one for all systems. Spans are offsets into the whole file.

mod derivation;
mod expression;
mod item;
mod query;
mod shift;
mod walk;

pub use derivation::*;
pub use expression::*;
pub use item::*;
pub use query::*;
pub use walk::Part;

use smol_str::SmolStr;

use crate::Span;

/// A name where it is written, in the form in which names are compared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The name.
    pub text: SmolStr,
    /// Where it stands.
    pub span: Span,
}

/// A type, a term or a kind. Dropping one never overflows the stack.
#[derive(Debug)]
pub struct Node<F: Form> {
    /// The text of the node, without parentheses around it.
    pub span: Span,
    /// The text of the node with the parentheses around it, if any.
    pub outer: Span,
    height: u32,
    form: Box<F>,
}

/// What a [`Node`] holds.
pub trait Form: Default {
    /// The most arrows, binders and arguments on a path down from here.
    fn height(&self) -> u32;
}

impl<F: Form> Node<F> {
    pub(crate) fn new(span: Span, form: F) -> Self {
        Self { span, outer: span, height: form.height(), form: Box::new(form) }
    }

    pub(crate) fn parenthesised(mut self, outer: Span) -> Self {
        self.outer = outer;
        self
    }

    /// The outermost construct.
    pub fn form(&self) -> &F {
        &self.form
    }

    /// The most arrows, binders and arguments on a path down from here.
    pub fn height(&self) -> u32 {
        self.height
    }
}

impl<F: Form> Drop for Node<F> {
    fn drop(&mut self) {
        if self.height > LOW {
            let form = std::mem::take(&mut *self.form);
            with_stack_for(self.height, || drop(form));
        }
    }
}

/// A walk down a tree of this height needs no more stack than is always left.
const LOW: u32 = 32;

/// Runs one level of a walk down a tree, on a new stack if this one might not last.
fn with_stack_for(height: u32, walk: impl FnOnce()) {
    if height > LOW { stacker::maybe_grow(64 << 10, 1 << 20, walk) } else { walk() }
}
