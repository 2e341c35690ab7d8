//! Untyped terms, as the questions about reduction and syntax see them: with no annotations.

use itype_calculi::lambda::{self, Form, Printer, Term, Untyped};
use itype_calculi::{Mark, Name};
use itype_syntax::{Span, ast};

use super::Terms;
use crate::Namespace;
use crate::system::{ItemCtx, SystemResult};
use crate::systems::lower::{self, Marked};

pub(crate) struct UntypedTerms<'a> {
    cx: &'a ItemCtx<'a>,
    /// The term that was last lowered with marks.
    marked: Option<Marked>,
}

impl<'a> UntypedTerms<'a> {
    pub(crate) fn new(cx: &'a ItemCtx<'a>) -> Self {
        Self { cx, marked: None }
    }
}

fn def(cx: &ItemCtx<'_>, name: &Name) -> Option<Term> {
    cx.meaning(Namespace::Term, name)?.as_def().cloned()
}

/// A lowered term with no annotations, and with the combinators that `option combinators` makes.
pub(crate) fn untyped(cx: &ItemCtx<'_>, term: &Term) -> SystemResult<Term> {
    let term = lambda::without_annotations(term, cx.budget)?;
    if !cx.scope.reduction.has_combinators {
        return Ok(term);
    }
    Ok(term.replace_leaves(cx.budget, &mut |leaf| match leaf.form() {
        Form::Free(name) if !cx.is_taken(Namespace::Term, name) => {
            Some(Term::new(Term::constant(cx.scope.combinator(name)?).form().clone(), leaf.mark()))
        }
        _ => None,
    })?)
}

impl<'a> Terms for UntypedTerms<'a> {
    type Rules = Untyped<'a>;

    fn lower(&mut self, term: &ast::Term) -> SystemResult<Term> {
        untyped(self.cx, &lower::term(self.cx, term, &|name| def(self.cx, name))?)
    }

    fn lower_marked(&mut self, term: &ast::Term) -> SystemResult<Term> {
        let marked = Marked::new(self.cx, term, &|name| def(self.cx, name))?;
        untyped(self.cx, &self.marked.insert(marked).term)
    }

    fn span(&self, mark: Mark) -> Span {
        self.marked.as_ref().map_or(self.cx.item.keyword, |marked| marked.span(Some(mark)))
    }

    fn print(&self, term: &Term) -> Option<String> {
        lower::print(self.cx, &[], term)
    }

    fn abridged(&self, term: &Term) -> String {
        Printer { around: &[], avoid: &|name| self.cx.is_taken(Namespace::Term, name) }
            .abridged(term, 300)
    }

    fn without_combinators(&self, term: Term) -> SystemResult<Term> {
        Ok(lambda::combinators_as_lambdas(&term, self.cx.budget)?)
    }

    fn pure(&mut self, term: &ast::Term) -> SystemResult<Option<Term>> {
        let term = self.lower(term)?;
        Ok(Some(self.without_combinators(term)?).filter(|term| !term.has_constants()))
    }
}
