//! Writes an [`Elaboration`] down as a proof in the [rules](super::rules), for the kernel to check.
//!
//! The rank-2 systems need no more than a line for each typing. In `ml` the elaboration comes from
//! one solution for the whole term, and two things remain to be settled at each `let`: which
//! variables are in scope, and which instance of the scheme each use takes.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::format_smolstr;

use super::elaborate::{Defaults, Parameters, elaborate_with_defaults};
use super::generator::Generator;
use super::kernel::{Fit, are_equal};
use super::rules::{Assertion, Environment, Rule, SubtypingAssertion, TypingAssertion};
use super::scheme::replace_atoms;
use super::witness::find_witness;
use super::{Context, Elaboration, Judged, Scheme, System, Typed, Typing};
use crate::base::certify::{share, within};
use crate::base::names::Names;
use crate::lambda::{Form, Term};
use crate::written::{Shape, Type};
use crate::{Budgeted, LineId, Name, Proof};

const NO_PROOF: &str = "no derivation was found for a term that the checker accepts";
const REFUSED: &str = "the kernel refused the derivation of a term that the checker accepts";

impl Context<'_> {
    /// Like [`Context::check`], with a proof. Each hole in `term` leaves a line [`Rule::Hole`]. If
    /// there is none, the kernel has replayed the proof, unless that takes too many steps.
    pub fn prove(&self, term: &Term, typing: &Typing) -> Judged<Proof<Assertion, Rule>> {
        self.check_then(term, typing, |generator, expected, given| {
            let proof = self.write_proof(generator, &typing.free, expected, given)?;
            if !term.has_holes() {
                self.try_kernel(|| self.replay(&proof, term, typing))?;
            }
            Ok(proof)
        })
    }

    /// Like [`Context::check`] on a term without holes, and then has the kernel confirm it. Gives
    /// whether the kernel had the steps to do so. If not, the checker's word stands.
    pub(super) fn check_with_kernel(&self, term: &Term, typing: &Typing) -> Judged<bool> {
        let start = self.budget.spent();
        self.check_then(term, typing, |generator, expected, given| {
            // Writing the proof solves the constraints again, so it costs no less than the check
            // did.
            if self.budget.spent() - start > share(self.budget) {
                return Ok(false);
            }
            self.try_kernel(|| {
                let proof = self.write_proof(generator, &typing.free, expected, given)?;
                self.replay(&proof, term, typing)
            })
        })
    }

    /// Whether `confirm` finished within the kernel's share of the budget.
    fn try_kernel(&self, confirm: impl FnOnce() -> Budgeted<()>) -> Budgeted<bool> {
        Ok(within(self.budget, share(self.budget), confirm)?.is_some())
    }

    fn replay(&self, proof: &Proof<Assertion, Rule>, term: &Term, typing: &Typing) -> Budgeted<()> {
        let is_accepted = self.kernel().accepts(proof, term, typing)?;
        if is_accepted { Ok(()) } else { Err(self.budget.report_internal_error(REFUSED)) }
    }

    fn write_proof(
        &self,
        generator: &mut Generator,
        free: &[(Name, Type)],
        expected: &Type,
        given: &[(Type, Type)],
    ) -> Budgeted<Proof<Assertion, Rule>> {
        // The simplest types are the best to read, and nearly always leave each `let` general
        // enough.
        for parameters in [Parameters::Simplified, Parameters::Kept] {
            let (Elaboration { typings, given }, defaults) =
                elaborate_with_defaults(generator, expected, given, parameters)?;
            self.budget.spend(free.len() + self.assumptions.len())?;
            let taken = free.iter().map(|it| &it.0).chain(self.assumptions.iter().map(|it| &it.0));
            let mut writer = ProofWriter {
                context: self,
                typings: &typings,
                defaults,
                quantified: FxHashMap::default(),
                names: Names::new(taken.cloned().collect(), &|_| false),
                proof: Proof::default(),
            };
            let environment = Environment { free: free.into(), bound: Arc::default() };
            if writer.write(typings.len() - 1, &environment, &given.into())?.is_some() {
                return Ok(writer.proof);
            }
        }
        Err(self.budget.report_internal_error(NO_PROOF))
    }
}

type Given = Arc<[(Type, Type)]>;

/// Its methods give `None` if some use of a `let`'s variable is no instance of its scheme.
struct ProofWriter<'a> {
    context: &'a Context<'a>,
    typings: &'a [Typed],
    defaults: Defaults,
    /// For each type variable, how many of the `let`s whose value is being written quantify over it.
    quantified: FxHashMap<Name, usize>,
    names: Names<'a>,
    proof: Proof<Assertion, Rule>,
}

impl ProofWriter<'_> {
    /// Writes the lines of the typing at `position`, and gives the last.
    fn write(
        &mut self,
        position: usize,
        environment: &Environment,
        given: &Given,
    ) -> Budgeted<Option<LineId>> {
        let (typed, budget) = (&self.typings[position], self.context.budget);
        let conclusion = TypingAssertion {
            environment: environment.clone(),
            term: typed.term.clone(),
            given: given.clone(),
            ty: self.in_scope(&typed.needed)?,
        };
        let (rule, premises) = match (typed.term.form(), &typed.binds, &typed.parts[..]) {
            (Form::Bound(_) | Form::Free(_), ..) => return self.leaf(Rule::Var, typed, conclusion),
            (Form::Literal(_), ..) => return self.leaf(Rule::Const, typed, conclusion),
            (Form::Hole, ..) => (Rule::Hole, Vec::new()),
            (Form::Apply(..), _, parts) => {
                let write = |&part| budget.descend(|| self.write(part, environment, given));
                (Rule::App, parts.iter().map(write).collect::<Budgeted<_>>()?)
            }
            (Form::Lambda(name, _), Some(parameter), &[body]) => {
                let parameter = self.in_scope(&parameter.body)?.into();
                let body = self.under_binder(name, parameter, body, &conclusion)?;
                if let (Some(body), Some(declared), Shape::Arrow(from, to)) =
                    (body, typed.term.written_annotation(), conclusion.ty.shape())
                    && !are_equal(from, declared, budget)?
                {
                    let own = Type::arrow(declared.clone(), to.clone());
                    return self.subsume(Rule::Abs, vec![body], own, conclusion).map(Some);
                }
                (Rule::Abs, vec![body])
            }
            (Form::Let(name, ..), Some(binds), &[value, body]) => {
                let (value, scheme) = self.let_value(value, binds, &conclusion)?;
                (Rule::Let, vec![value, self.under_binder(name, scheme, body, &conclusion)?])
            }
            (Form::Lambda(..) | Form::Let(..), ..) => {
                unreachable!("a binder has a scheme and parts")
            }
        };
        let Some(premises) = premises.into_iter().collect() else { return Ok(None) };
        self.proof.push(rule, Assertion::Typing(conclusion), premises, budget).map(Some)
    }

    /// Writes the body of a binder. A name that is taken gets a number, so that none is shadowed.
    fn under_binder(
        &mut self,
        name: &Name,
        scheme: Scheme,
        body: usize,
        outside: &TypingAssertion,
    ) -> Budgeted<Option<LineId>> {
        let budget = self.context.budget;
        let numbered = (1..).map(|number: usize| format_smolstr!("{name}{number}"));
        let candidates = std::iter::once(name.clone()).chain(numbered);
        let name = self.names.take_first_free(candidates, |_| false, budget)?;
        let environment = outside.environment.with(name.clone(), scheme, budget)?;
        budget.reserve(size_of_val(&*environment.bound))?;
        self.names.enter((name, None));
        let line = budget.descend(|| self.write(body, &environment, &outside.given))?;
        self.names.leave();
        Ok(line)
    }

    /// Writes the value of a `let` under the constraints of `binds`, and gives its scheme too.
    fn let_value(
        &mut self,
        value: usize,
        binds: &Scheme,
        outside: &TypingAssertion,
    ) -> Budgeted<(Option<LineId>, Scheme)> {
        let budget = self.context.budget;
        for variable in &binds.variables {
            *self.quantified.entry(variable.clone()).or_default() += 1;
        }
        let open = binds.try_map(|ty| self.in_scope(ty))?;
        let given: Given = outside.given.iter().chain(&open.constraints).cloned().collect();
        budget.spend(binds.variables.len() + given.len())?;
        budget.reserve(size_of_val(&*given))?;
        let line = budget.descend(|| self.write(value, &outside.environment, &given))?;
        for variable in &binds.variables {
            *self.quantified.entry(variable.clone()).or_default() -= 1;
        }
        Ok((line, open.quantify(binds.variables.clone(), budget)?))
    }

    /// Writes a name or a number, with the subtyping from its own type to the one that is needed.
    fn leaf(
        &mut self,
        rule: Rule,
        typed: &Typed,
        conclusion: TypingAssertion,
    ) -> Budgeted<Option<LineId>> {
        let Context { system, budget, .. } = *self.context;
        let Some(own) = self.instance(typed, &conclusion)? else { return Ok(None) };
        let is_exact = own.identity() == conclusion.ty.identity()
            || system == System::Ml && are_equal(&own, &conclusion.ty, budget)?;
        if is_exact {
            return self
                .proof
                .push(rule, Assertion::Typing(conclusion), Vec::new(), budget)
                .map(Some);
        }
        self.subsume(rule, Vec::new(), own, conclusion).map(Some)
    }

    /// Concludes a supertype of `own`, which is what `rule` gives: by Sub, or by a side condition.
    fn subsume(
        &mut self,
        mut rule: Rule,
        mut premises: Vec<LineId>,
        own: Type,
        conclusion: TypingAssertion,
    ) -> Budgeted<LineId> {
        let Context { system, budget, .. } = *self.context;
        if system == System::Rank2 {
            let exact = TypingAssertion { ty: own.clone(), ..conclusion.clone() };
            premises = vec![self.proof.push(rule, Assertion::Typing(exact), premises, budget)?];
            rule = Rule::Sub;
        } else if system == System::Rank2Directed && rule == Rule::Const {
            rule = Rule::SubConst;
        }
        let (given, upper) = (conclusion.given.clone(), conclusion.ty.clone());
        let below = Assertion::Subtyping(SubtypingAssertion { given, lower: own, upper });
        premises.push(self.proof.push(Rule::Subtyping, below, Vec::new(), budget)?);
        self.proof.push(rule, Assertion::Typing(conclusion), premises, budget)
    }

    /// The type that a name or a number has before any subtyping.
    fn instance(&self, typed: &Typed, used: &TypingAssertion) -> Budgeted<Option<Type>> {
        let own = self.in_scope(&typed.own)?;
        let (System::Ml, Form::Bound(index)) = (self.context.system, typed.term.form()) else {
            return Ok(Some(own));
        };
        // `own` is an instance of the scheme that the `let` had before the rest of the term was
        // solved. The scheme that is shown may be simpler, and then another instance is needed.
        let bound = &used.environment.bound;
        let (_, scheme) = &bound[bound.len() - 1 - *index as usize];
        if scheme.body.identity() == own.identity() {
            return Ok(Some(own));
        }
        for (fit, ty) in [(Fit::Equal, &own), (Fit::Below, &used.ty)] {
            let fitted = fit.constrain(scheme, &scheme.body, ty);
            if let Some(values) = find_witness(self.context, &used.given, &fitted)? {
                return scheme.body.instantiate(&values, self.context.budget).map(Some);
            }
        }
        Ok(None)
    }

    /// `ty` with its default for each constrained variable that no `let` around quantifies over.
    fn in_scope(&self, ty: &Type) -> Budgeted<Type> {
        if self.defaults.is_empty() {
            return Ok(ty.clone());
        }
        let is_quantified = |name: &Name| self.quantified.get(name).is_some_and(|&lets| lets > 0);
        let default =
            |name: &Name| self.defaults.get(name).filter(|_| !is_quantified(name)).cloned();
        replace_atoms(ty, &default, self.context.budget)
    }
}
