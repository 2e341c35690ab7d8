//! The rules of reduction for untyped terms, beside those of the [constants](super::Constant):
//!
//! ```text
//! (\x. M) N  ->  M[x := N]        let x = N in M  ->  M[x := N]        \x. M x  ->  M    (η)
//! ```
//!
//! They are for showing and judging single steps. [`normalise`] gets to a normal form much faster.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::equal::same_outermost_form;
use super::eta::{eta_contractum, uses_nearest_binder};
use super::{Constant, Form, Term, equal_up_to_renaming, normalise};
use crate::rewriting::{Rigidity, Role, Rules};
use crate::{Budget, Budgeted, Mark};

/// The [`Rules`] of untyped terms.
#[derive(Clone, Copy)]
pub struct Untyped<'b> {
    budget: &'b Budget,
}

impl<'b> Untyped<'b> {
    /// Rules that spend from `budget`.
    pub fn new(budget: &'b Budget) -> Self {
        Self { budget }
    }

    fn apply(&self, function: &Term, argument: &Term) -> Budgeted<Term> {
        Term::build(Form::Apply(function.clone(), argument.clone()), None, self.budget)
    }

    fn constant_contractum(&self, term: &Term) -> Budgeted<Option<Term>> {
        let form = term.form();
        let component =
            |constant, side: usize| Some(form.arguments_of::<1>(constant)?[0].as_pair()?[side]);
        let selected = (component(Constant::First, 0).or(component(Constant::Second, 1)))
            .or(form.arguments_of(Constant::I).map(|[only]| only))
            .or(form.arguments_of(Constant::K).map(|[first, _]| first));
        if let Some([m, n, p]) = form.arguments_of(Constant::S) {
            return self.apply(&self.apply(m, p)?, &self.apply(n, p)?).map(Some);
        }
        if let Some(case) = term.as_case()
            && let Some((side, content)) = case.subject.as_injection()
        {
            return case.bodies()[side].1.substitute(content, self.budget).map(Some);
        }
        Ok(selected.cloned())
    }
}

impl std::fmt::Debug for Untyped<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Untyped").finish_non_exhaustive()
    }
}

/// The `M` and `N` of `(\x. M) N` or of `let x = N in M`.
fn as_beta_redex(term: &Term) -> Option<(&Term, &Term)> {
    match term.form() {
        Form::Let(_, value, body) => Some((body, value)),
        Form::Apply(function, argument) => {
            let Form::Lambda(_, body) = function.form() else { return None };
            Some((body, argument))
        }
        Form::Lambda(..) | Form::Bound(_) | Form::Free(_) | Form::Literal(_) | Form::Hole => None,
    }
}

/// Whether the terms are the same but for their written parts.
pub(super) fn have_same_root(this: &Term, that: &Term) -> bool {
    let sugar = |term: &Term| (term.as_pair().is_some(), term.as_case().is_some());
    same_outermost_form(this.form(), that.form()) && sugar(this) == sugar(that)
}

impl Term {
    /// The immediate subterms as they are written, each with its role and any variable that is bound in it.
    pub(super) fn written_parts(&self) -> Vec<(Role, Option<&crate::Name>, &Self)> {
        if let Some(components) = self.as_pair() {
            return components.map(|part| (Role::Argument, None, part)).into();
        }
        if let Some(case) = self.as_case() {
            let [left, right] =
                case.bodies().map(|(name, body)| (Role::Continuation, Some(name), body));
            return vec![(Role::Subject, None, case.subject), left, right];
        }
        match self.form() {
            Form::Lambda(name, body) => vec![(Role::Body, Some(name), body)],
            Form::Apply(function, argument) => {
                let role = match function.as_constant() {
                    Some(Constant::First | Constant::Second | Constant::Absurd) => Role::Subject,
                    _ => Role::Argument,
                };
                vec![(Role::Function, None, function), (role, None, argument)]
            }
            Form::Let(name, value, body) => {
                vec![(Role::Argument, None, value), (Role::Continuation, Some(name), body)]
            }
            Form::Bound(_) | Form::Free(_) | Form::Literal(_) | Form::Hole => Vec::new(),
        }
    }
}

impl Rules for Untyped<'_> {
    type Term = Term;

    fn parts(&self, term: &Term) -> Vec<(Role, Term)> {
        term.written_parts().into_iter().map(|(role, _, part)| (role, part.clone())).collect()
    }

    fn with_part(&mut self, term: &Term, index: usize, part: Term) -> Budgeted<Term> {
        let mut parts: Vec<Term> =
            term.written_parts().into_iter().map(|it| it.2.clone()).collect();
        parts[index] = part;
        match (&parts[..], term.as_case()) {
            ([subject, left, right], Some(case)) => {
                let branch = |side: usize, body: &Term| {
                    case.branches[side].map_parts(self.budget, |_, _| Ok(body.clone()))
                };
                Ok(Term::case(subject.clone(), [branch(0, left)?, branch(1, right)?], term.mark()))
            }
            ([first, second], _) if term.as_pair().is_some() => {
                let start = self.apply(&Term::constant(Constant::Pair), first)?;
                term.rebuild(Form::Apply(start, second.clone()), self.budget)
            }
            _ => {
                let mut parts = parts.into_iter();
                term.map_parts(self.budget, |old, _| {
                    Ok(parts.next().unwrap_or_else(|| old.clone()))
                })
            }
        }
    }

    fn parts_like(&mut self, term: &Term, other: &Term) -> Budgeted<Option<Vec<Term>>> {
        let parts = || other.written_parts().into_iter().map(|it| it.2.clone()).collect();
        Ok(have_same_root(term, other).then(parts))
    }

    fn are_equal(&mut self, left: &Term, right: &Term) -> Budgeted<bool> {
        equal_up_to_renaming(left, right, self.budget)
    }

    fn fingerprint(&self, term: &Term) -> Budgeted<u64> {
        self.budget.spend(usize::try_from(term.size() / 2).unwrap_or(usize::MAX))?;
        let (mut hasher, mut pending) = (FxHasher::default(), vec![term]);
        while let Some(term) = pending.pop() {
            match term.form() {
                Form::Bound(index) => index.hash(&mut hasher),
                Form::Free(name) => name.hash(&mut hasher),
                Form::Literal(literal) => literal.hash(&mut hasher),
                form => (std::mem::discriminant(form), u32::MAX).hash(&mut hasher),
            }
            pending.extend(term.form().parts().into_iter().flatten());
        }
        Ok(hasher.finish())
    }

    fn size(&self, term: &Term) -> u64 {
        term.size()
    }

    fn mark(&self, term: &Term) -> Option<Mark> {
        term.mark()
    }

    fn with_mark(&self, term: &Term, mark: Mark) -> Term {
        Term::annotated(term.form().clone(), term.annotation().cloned(), Some(mark))
    }

    fn is_redex(&mut self, term: &Term) -> Budgeted<bool> {
        Ok(as_beta_redex(term).is_some()
            || (term.has_constants() && term.form().is_constant_redex()))
    }

    fn contractum(&mut self, term: &Term) -> Budgeted<Option<Term>> {
        match as_beta_redex(term) {
            Some((body, argument)) => body.substitute(argument, self.budget).map(Some),
            None if term.has_constants() => self.constant_contractum(term),
            None => Ok(None),
        }
    }

    fn eta_contractum(&mut self, term: &Term) -> Budgeted<Option<Term>> {
        eta_contractum(term, self.budget)
    }

    fn discarded_parts(&mut self, redex: &Term) -> Budgeted<Vec<Term>> {
        Ok(match as_beta_redex(redex) {
            Some((body, _)) if uses_nearest_binder(body, self.budget)? => Vec::new(),
            Some((_, argument)) => vec![argument.clone()],
            None if redex.form().arguments_of::<3>(Constant::S).is_some() => Vec::new(),
            None => (0..redex.written_parts().len())
                .map(|index| self.opened_part(redex, index))
                .collect::<Budgeted<_>>()?,
        })
    }

    fn is_value(&self, term: &Term) -> bool {
        let form = term.form();
        !matches!(form, Form::Apply(..))
            || term.as_pair().is_some()
            || term.as_injection().is_some()
            || [Constant::K, Constant::S].into_iter().any(|it| form.arguments_of::<1>(it).is_some())
            || form.arguments_of::<2>(Constant::S).is_some()
    }

    fn is_known_to_be_normal(&self, term: &Term) -> bool {
        term.is_normal()
    }

    fn normal_form(&mut self, term: &Term) -> Budgeted<Term> {
        normalise(term, self.budget)
    }

    fn erasure(&self, term: &Term) -> Option<Term> {
        Some(term.clone())
    }

    fn opened_part(&mut self, term: &Term, index: usize) -> Budgeted<Term> {
        match term.written_parts()[index] {
            (_, Some(name), body) => body.substitute(&Term::free(name.clone()), self.budget),
            (_, None, part) => Ok(part.clone()),
        }
    }

    fn rigidity(&mut self, term: &Term) -> Rigidity {
        if matches!(term.form(), Form::Lambda(..)) {
            Rigidity::Abstraction
        } else {
            Rigidity::Rigid
        }
    }

    fn eta_expansion(&mut self, term: &Term) -> Budgeted<Option<Term>> {
        let body = self.apply(&term.shifted(1, self.budget)?, &Term::bound(0))?;
        Ok(Some(Term::lambda("x", body)))
    }
}
