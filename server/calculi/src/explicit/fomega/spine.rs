//! Checking an application along one overload, for when holes must be told their types or a
//! proof is wanted.

use super::type_set::TypeSet;
use super::typing::{Faults, spine};
use super::{Fomega, Problem, Rule, Typed, tried};
use crate::GaveUp;
use crate::explicit::{Expr, Failure, Form, Subject, Term, Traversal, Ty};

struct Spine<'t> {
    head: &'t Term,
    applications: Vec<&'t Term>,
    /// The types of each term argument.
    arguments: Vec<Option<TypeSet>>,
    wanted: Ty,
    /// For each application so far, the conjunct taken as its function and what that gives.
    path: Vec<(Ty, Ty)>,
    /// The paths that end in `wanted`.
    paths: Vec<Vec<(Ty, Ty)>>,
}

impl Fomega<'_> {
    pub(super) fn check_spine(&mut self, term: &Term, wanted: Ty) -> Typed<()> {
        let (head, applications) = spine(term);
        let (start, had_chosen) = (self.checkpoint(), self.notes.has_chosen);
        let function = self.type_set_of(head, Faults::Allowed)?;
        let arguments = applications.iter().map(|application| match application.expr() {
            Expr::Apply(_, argument) if argument.has_holes() => Ok(Some(Ty::BOT)),
            Expr::Apply(_, argument) => self.type_set_of(argument, Faults::Allowed).map(Some),
            _ => Ok(None),
        });
        let arguments = arguments.collect::<Typed<_>>()?;
        let mut spine =
            Spine { head, applications, arguments, wanted, path: Vec::new(), paths: Vec::new() };
        self.find_paths(&mut spine, function)?;
        if let (Expr::Hole, Some(domains)) =
            (head.expr(), spine.arguments.iter().copied().collect::<Option<Vec<Ty>>>())
            && !domains.contains(&Ty::BOT)
        {
            let arrow = |to, from| {
                self.fullest_type(from).and_then(|from| self.store.intern(Form::Arrow(from, to)))
            };
            let guess = domains.into_iter().rev().try_fold(wanted, arrow)?;
            self.retract(start);
            return self.check_term(head, guess);
        }
        let is_only_path =
            spine.paths.len() == 1 && matches!(head.expr(), Expr::Bound(_) | Expr::Global(_));
        self.notes.has_chosen = had_chosen || !is_only_path;

        let mut first_fault = None::<Failure<Problem>>;
        let first = self.notes.first_overload(spine.paths.len());
        for path in spine.paths[first..].iter().chain(&spine.paths[..first]) {
            self.retract(start);
            match tried(self.follow(&spine, path))? {
                Ok(()) => return Ok(()),
                Err(fault) => first_fault = first_fault.or(Some(fault)),
            }
        }
        // No path leads through a hole that is applied.
        self.retract(start);
        match tried(self.check_by_type_set(term, wanted))? {
            Ok(_) if self.is_proving() => {
                Err(GaveUp::Incomplete("a hole that is applied has no derivation").into())
            }
            Ok(_) => Ok(()),
            Err(fault) => Err(first_fault.unwrap_or(fault)),
        }
    }

    fn find_paths(&mut self, spine: &mut Spine, function: TypeSet) -> Typed<()> {
        let position = spine.path.len();
        let Some(&application) = spine.applications.get(position) else {
            if self.missing_from_set(function, spine.wanted)?.is_none() {
                self.store.budget.spend(position)?;
                self.store.budget.reserve(32 + 8 * position)?;
                spine.paths.push(spine.path.clone());
            }
            return Ok(());
        };
        for conjunct in self.store.conjuncts(function)? {
            let result =
                match (self.store.view(conjunct)?, application.expr(), spine.arguments[position]) {
                    (Form::Arrow(from, to), _, Some(argument)) => {
                        self.missing_from_set(argument, from)?.is_none().then_some(to)
                    }
                    (form @ Form::Binder(..), Expr::TypeApply(_, argument), _) => {
                        tried(self.instantiation(&form, argument))?.unwrap_or(None)
                    }
                    _ => None,
                };
            if let Some(result) = result {
                spine.path.push((conjunct, result));
                self.store.budget.descend(|| self.find_paths(spine, result))?;
                spine.path.pop();
            }
        }
        Ok(())
    }

    fn follow(&mut self, spine: &Spine, path: &[(Ty, Ty)]) -> Typed<()> {
        // From the result backwards, a `\` is asked for just what the next application needs.
        let mut needed = vec![spine.wanted];
        for &(function, result) in path.iter().rev() {
            needed.push(self.function_for(function, result, needed[needed.len() - 1])?);
        }
        needed.reverse();

        let start = self.checkpoint();
        self.check_term(spine.head, needed[0])?;
        for (&application, types) in spine.applications.iter().zip(needed.windows(2)) {
            let (rule, result) = match (application.expr(), self.store.view(types[0])?) {
                (Expr::Apply(_, argument), Form::Arrow(from, to)) => {
                    self.check_term(argument, from).map(|()| (Rule::TApp, to))?
                }
                (Expr::TypeApply(_, argument), form) => {
                    (Rule::TTApp, self.instantiation(&form, argument)?.unwrap_or(Ty::TOP))
                }
                _ => continue,
            };
            self.notes.fact(&self.store, application.mark(), Subject::Term(result))?;
            self.conclude_typing(start, rule, application, result)?;
            if !self.store.equal(result, types[1])? {
                self.conclude_typing(start, Rule::TMeetE, application, types[1])?;
            }
        }
        Ok(())
    }
}
