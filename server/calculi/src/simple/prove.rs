//! From an [`Elaboration`] to the lines of a proof, and from there to the kernel.

use index_vec::IndexVec;

use super::elaboration::{Elaboration, Step, StepId};
use super::export::{Exporter, Naming};
use super::generate::{Generator, Stop, Style};
use super::rules::{Judgement, Rule, System};
use super::{Context, Scheme, Type};
use crate::lambda::{Form, Term};
use crate::{Budget, Budgeted, Kernel, Name};

/// Whether the kernel of `simple` accepts that `term` has the type `goal`.
///
/// Inference finds the types of the subterms, and the kernel checks each line as it is written. The
/// time is linear in the graph of the term, but for a logarithm in the number of variables in scope.
pub fn certify_term(
    assumptions: &[(Name, Type)],
    term: &Term,
    goal: &Type,
    budget: &Budget,
) -> Budgeted<bool> {
    budget.spend(assumptions.len())?;
    let schemes = assumptions.iter().map(|(name, ty)| (name.clone(), ty.clone().into()));
    let schemes: Vec<(Name, Scheme)> = schemes.collect();
    let context = Context::new(System::Simple, &schemes, budget);
    let mut generator = Generator::new(&context, Style::Sharing);
    let needed = generator.out.store.import(goal)?;
    match generator.visit(term, Some(needed)) {
        Ok(_) if generator.out.store.is_acyclic()? => {}
        Err(Stop::GaveUp(reason)) => return Err(reason),
        Ok(_) | Err(Stop::Clash | Stop::Enough | Stop::Unknown(..)) => return Ok(false),
    }
    let (mut kernel, mut is_accepted) = (context.kernel(), true);
    let last = context.write_lines(&generator.out, |rule, conclusion, premises| {
        is_accepted &= kernel.check_inference(rule, &conclusion, premises)?.is_ok();
        Ok(conclusion)
    })?;
    Ok(is_accepted && kernel.says(&last, &Judgement::closed(term, goal.clone()))?)
}

impl Context<'_> {
    /// Hands each line to `write`, with what that made of its premises, and gives what it made of the
    /// last. An unknown that is left becomes a new atom.
    pub(super) fn write_lines<L>(
        &self,
        elaboration: &Elaboration<'_>,
        mut write: impl FnMut(Rule, Judgement, &[&L]) -> Budgeted<L>,
    ) -> Budgeted<L> {
        let is_constant = self.constants()?;
        let mut exporter = Exporter::new(&elaboration.store, Naming::Letters, &is_constant);
        let scopes = elaboration.scopes(&mut exporter)?;
        let scope_of =
            |step: &Step<'_>| step.scope.map(|it| scopes[it].clone()).unwrap_or_default();
        elaboration.memory.charge(0, elaboration.steps.len() * size_of::<L>())?;
        let mut lines = IndexVec::<StepId, L>::with_capacity(elaboration.steps.len());
        for step in &elaboration.steps {
            let (scope, scheme) = (scope_of(step), exporter.solved(step.ty)?.into());
            let line = Judgement { scope, term: step.term.clone(), scheme };
            let written = match *step.premises() {
                [] if let Some(scheme) = self.polymorphic_variable(&line) => {
                    let axiom = write(Rule::Axiom, Judgement { scheme, ..line.clone() }, &[])?;
                    write(Rule::Instantiation, line, &[&axiom])?
                }
                [value, body]
                    if step.rule == Rule::Let
                        && let Some(scheme) = scope_of(&elaboration.steps[body]).get(0)
                        && scheme.as_type().is_none() =>
                {
                    let (term, scheme) = (elaboration.steps[value].term.clone(), scheme.clone());
                    let general = Judgement { scope: line.scope.clone(), term, scheme };
                    let general = write(Rule::Generalisation, general, &[&lines[value]])?;
                    write(Rule::Let, line, &[&general, &lines[body]])?
                }
                [] => write(step.rule, line, &[])?,
                [a] => write(step.rule, line, &[&lines[a]])?,
                [a, b] => write(step.rule, line, &[&lines[a], &lines[b]])?,
                [a, b, c, ..] => write(step.rule, line, &[&lines[a], &lines[b], &lines[c]])?,
            };
            lines.push(written);
        }
        lines.pop().ok_or_else(|| self.budget.report_internal_error("a derivation has no steps"))
    }

    /// The scheme of the line's term, if that is a variable and has no mere type.
    fn polymorphic_variable(&self, line: &Judgement) -> Option<Scheme> {
        let scheme = match line.term.form() {
            _ if self.system == System::Simple => None,
            Form::Bound(index) => line.scope.get(*index as usize),
            Form::Free(name) => self.assumed(name),
            _ => None,
        };
        scheme.filter(|scheme| scheme.as_type().is_none()).cloned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lambda::testing::{doubled, parse};

    fn certifies(assumptions: &[(&str, Type)], term: &Term, goal: &Type) -> bool {
        let assumptions: Vec<_> =
            assumptions.iter().map(|(x, ty)| ((*x).into(), ty.clone())).collect();
        certify_term(&assumptions, term, goal, &Budget::default()).unwrap()
    }

    #[test]
    fn only_a_whole_term_of_the_goal_is_certified() {
        let (a, b) = (Type::atom("a"), Type::atom("b"));
        let goal = Type::arrow(a.clone(), Type::arrow(b, a));
        assert!(certifies(&[], &parse(r"\x y. (\z. x) (\w. w)"), &goal));
        for wrong in [r"\x y. y", r"\x y. ?", r"\x y. z", r"\x y. (\z. x) (\w. w w)"] {
            assert!(!certifies(&[], &parse(wrong), &goal), "{wrong}");
        }
    }

    #[test]
    fn a_shared_subterm_is_checked_once() {
        let a = Type::atom("a");
        let f = Type::arrow(a.clone(), Type::arrow(a.clone(), a.clone()));
        let term = Term::lambda("x", doubled(Term::bound(0), 80));
        assert!(certifies(&[("f", f)], &term, &Type::arrow(a.clone(), a)));
    }

    #[test]
    fn a_long_chain_of_lets_may_use_its_outermost_variable() {
        let (a, length) = (Type::atom("a"), 100_000);
        let chain = (0..length).rfold(Term::bound(0), |body, depth| {
            Term::new(
                Form::Let("y".into(), Term::apply(Term::bound(depth + 1), Term::bound(0)), body),
                None,
            )
        });
        let step = Type::arrow(a.clone(), a);
        let term = Term::lambda("f", Term::lambda("x", chain));
        assert!(certifies(&[], &term, &Type::arrow(step.clone(), step)));
    }
}
