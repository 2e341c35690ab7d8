//! Typed terms, as the questions about reduction see them.

use itype_calculi::Mark;
use itype_calculi::explicit::{self as core, Checker, Typed, try_erase};
use itype_calculi::lambda::{self, Form, Literal};
use itype_syntax::{Span, ast};

use super::{CheckCtx, Dialect, blame_the_answer};
use crate::system::SystemResult;
use crate::systems::reduction::Terms;

/// A larger numeral is not written out with `succ`.
const MAX_UNARY: usize = 1000;

impl<'a, D: Dialect> Terms for CheckCtx<'a, D> {
    type Rules = Typed<'a>;

    /// A term need not be well kinded. If it isn't, a kind that it leaves out is `*`, as it is when printed.
    fn lower(&mut self, term: &ast::Term) -> SystemResult<core::Term> {
        let (term, budget) = (self.lowering.term(term)?, self.cx.budget);
        let is_kinded = blame_the_answer(D::check_annotations(self, &term))?.is_ok();
        let elaborated = is_kinded.then(|| self.calculus.elaborate(&term, None));
        let elaborated = elaborated.map(|it| self.diagnosed(it)).transpose()?.and_then(Result::ok);
        let term = elaborated.map_or_else(|| term.with_default_kinds(budget), Ok)?;
        Ok(Typed::new(budget).prepare(&term)?)
    }

    fn span(&self, mark: Mark) -> Span {
        self.lowering.span(Some(mark))
    }

    fn print(&self, term: &core::Term) -> Option<String> {
        term.print(self.cx.max_answer_bytes())
    }

    fn abridged(&self, term: &core::Term) -> String {
        term.abridged()
    }

    /// `2` becomes `succ (succ 0)`. A term with `pred` or `iszero` computes more than its erasure does.
    fn pure(&mut self, term: &ast::Term) -> SystemResult<Option<lambda::Term>> {
        let budget = self.cx.budget;
        let Ok(erased) = try_erase(&self.lowering.term(term)?, budget) else { return Ok(None) };
        let mut is_pure = true;
        let unary = erased.replace_leaves(budget, &mut |leaf| match leaf.form() {
            Form::Literal(Literal::Int(digits)) => {
                let number = digits.parse().ok().filter(|&number| number <= MAX_UNARY);
                is_pure &= number.is_some();
                let succ = |it, _| lambda::Term::apply(lambda::Term::free("succ"), it);
                Some((0..number?).fold(lambda::Term::free("0"), succ))
            }
            form => {
                is_pure &= D::HAS_KINDS
                    || !matches!(form, Form::Free(name) if name == "pred" || name == "iszero");
                None
            }
        })?;
        Ok(is_pure.then_some(unary))
    }
}
