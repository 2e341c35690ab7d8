//! The kernel: checks each line of a proof against the [rules](super::rules), and nothing cleverly.
//!
//! It works on written types, with a subtyping of its own, and believes nothing that the solver
//! says.
//!
//! | module | job |
//! | --- | --- |
//! | this one | An arm for each rule, and whether a proof's last line is what was asked. |
//! | `subtyping` | Subtyping under hypotheses, and equality of types. |
//! | `constraints` | Instances of schemes, and whether constraints have a solution. |
//! | `schemes` | Whether a line states a scheme, and whether one scheme subsumes another. |
//! | `flaw` | What is said of a line that is refused. |

mod constraints;
mod flaw;
mod schemes;
mod subtyping;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::constraints::atomic_form;
pub(super) use self::constraints::{Fit, WitnessFinder};
pub use self::flaw::Flaw;
use self::flaw::{Checked, require};
use self::subtyping::conjuncts;
pub(super) use self::subtyping::{Subtyping, are_equal, as_atom, atoms};
use super::rules::{Assertion, Environment, Rule, SubtypingAssertion, TypingAssertion};
use super::{Context, INT, REAL, Scheme, Sort, System, Typing};
use crate::base::budget::{all, any};
use crate::base::refusal::verdict;
use crate::lambda::{Form, Literal, Term, equal_up_to_renaming, lets_to_redexes};
use crate::written::{Shape, Type};
use crate::{Budgeted, Kernel, Name, Proof};

/// The kernel of one system, under one order and one list of assumptions.
#[derive(Clone, Copy)]
pub struct InferenceKernel<'a> {
    pub(super) context: Context<'a>,
    pub(super) find_witness: WitnessFinder,
}

impl Kernel for InferenceKernel<'_> {
    type Judgement = Assertion;
    type Rule = Rule;
    type Flaw = Flaw;

    fn check_inference(
        &mut self,
        rule: Rule,
        conclusion: &Assertion,
        premises: &[&Assertion],
    ) -> Budgeted<Result<(), Flaw>> {
        Ok(verdict(self.check_line(rule, conclusion, premises))?.map_err(|flaw| *flaw))
    }
}

impl<'a> InferenceKernel<'a> {
    /// Whether every line of `proof` is correct, and the last one shows that `term` has `typing`.
    pub fn accepts(
        &mut self,
        proof: &Proof<Assertion, Rule>,
        term: &Term,
        typing: &Typing,
    ) -> Budgeted<bool> {
        let Some(Assertion::Typing(last)) = proof.conclusion() else { return Ok(false) };
        let Context { system, budget, .. } = self.context;
        let term = if system == System::Ml { term.clone() } else { lets_to_redexes(term, budget)? };
        let environment = Environment { free: typing.free[..].into(), bound: Arc::default() };
        Ok(proof.replay(self)?.is_ok()
            && equal_up_to_renaming(&last.term, &term, budget)?
            && self.is_same_environment(&last.environment, &environment)?
            && self.yields_scheme(last, &typing.scheme)?)
    }

    /// Whether a term has `scheme` because it has the type of `proved`. By theorem 4.6 it has every
    /// instance of that type's generalisation, provided that the constraints have a solution.
    fn yields_scheme(&self, proved: &TypingAssertion, scheme: &Scheme) -> Budgeted<bool> {
        let budget = self.context.budget;
        if let (Some(ty), []) = (scheme.as_type(), &proved.given[..]) {
            return are_equal(&proved.ty, ty, budget);
        }
        let Some(atomic) = atomic_form(scheme, budget)? else { return Ok(false) };
        let wanted = atomic.open(budget)?;
        let proved_type = Scheme { constraints: proved.given.to_vec(), ..proved.ty.clone().into() };
        let fixed = self.fixed_atoms(&proved.environment, &proved.term)?;
        let variables = atoms(proved_type.types(), budget)?.into_iter();
        let variables = variables.filter(|name| !fixed.contains(name)).cloned().collect();
        let general = proved_type.quantify(variables, budget)?;
        Ok(self.is_solvable(&[], scheme)?
            && self.has_instance(&wanted.constraints, &general, Fit::Equal, &wanted.body)?)
    }

    /// Checks what all rules have in common, and takes the side condition off the premises.
    fn check_line(&self, rule: Rule, conclusion: &Assertion, premises: &[&Assertion]) -> Checked {
        let system = self.context.system;
        require(rule != Rule::Hole, || Flaw::Unproved)?;
        require(system.rules().contains(&rule), || Flaw::ForeignRule)?;
        let conclusion = match conclusion {
            Assertion::Typing(typing) => typing,
            Assertion::Subtyping(SubtypingAssertion { given, lower, upper }) => {
                require(rule == Rule::Subtyping, || Flaw::WrongSubject)?;
                require(premises.is_empty(), || Flaw::PremiseCount(0))?;
                self.require_well_formed(given, lower, Sort::expected_of(lower))?;
                self.require_well_formed(given, upper, Sort::expected_of(upper))?;
                return self.require_below(given, lower, upper);
            }
        };
        self.require_well_formed(&conclusion.given, &conclusion.ty, Sort::Result)?;

        let (mut typings, mut subtype) = (Vec::new(), None);
        for (at, premise) in premises.iter().enumerate() {
            match premise {
                Assertion::Typing(typing) => typings.push(typing),
                Assertion::Subtyping(side) => {
                    let is_annotated = rule == Rule::Abs && conclusion.term.annotation().is_some();
                    let has_side_condition =
                        system.has_side_condition(rule) || is_annotated && system != System::Rank2;
                    let is_expected = has_side_condition && at + 1 == premises.len();
                    require(is_expected, || Flaw::MisplacedSubtyping(at))?;
                    self.require_equal(&side.upper, &conclusion.ty, Flaw::SideCondition)?;
                    self.require_entailed(at, &conclusion.given, &side.given)?;
                    subtype = Some(&side.lower);
                }
            }
        }
        self.check_rule(rule, conclusion, &typings, subtype)
    }

    /// `subtype` is the left side of the side condition, if the line cites one.
    fn check_rule(
        &self,
        rule: Rule,
        conclusion: &TypingAssertion,
        premises: &[&TypingAssertion],
        subtype: Option<&Type>,
    ) -> Checked {
        let TypingAssertion { environment, term, given, ty } = conclusion;
        let budget = self.context.budget;
        match (rule, term.form()) {
            (Rule::Var, Form::Bound(_) | Form::Free(_)) => {
                let [] = exactly(premises)?;
                let scheme = self.look_up(environment, term)?;
                self.require_well_formed(&[], &scheme.body, Sort::Assumption)?;
                self.require_instance(rule, conclusion, &scheme, subtype)
            }
            (Rule::Const | Rule::SubConst, Form::Literal(number)) => {
                let [] = exactly(premises)?;
                let atom = match number {
                    Literal::Int(_) => INT,
                    Literal::Real(_) => REAL,
                    Literal::Constant(_) => return Err(Flaw::WrongSubject.into()),
                };
                self.require_instance(rule, conclusion, &Type::atom(atom).into(), subtype)
            }
            (Rule::Abs, Form::Lambda(name, body)) => {
                let [premise] = exactly(premises)?;
                let (mut from, to) = as_arrow(ty)?;
                if let Some(declared) = term.written_annotation() {
                    self.require_well_formed(&[], declared, Sort::Assumption)?;
                    let own = Type::arrow(declared.clone(), to.clone());
                    if self.context.system == System::Rank2 {
                        self.require_equal(ty, &own, Flaw::ConclusionType)?;
                    }
                    self.require_below(given, from, declared)?;
                    if let Some(cited) = subtype {
                        let flaw = |own: Type| Flaw::NotAnInstance(own.into(), cited.clone());
                        self.require_equal(cited, &own, flaw)?;
                    }
                    from = declared;
                }
                let inner = environment.with(name.clone(), from.clone().into(), budget)?;
                self.require_premise(0, premise, &inner, body, given)?;
                self.require_equal(&premise.ty, to, |to| Flaw::PremiseType(0, to))
            }
            (Rule::App, Form::Apply(function, argument)) => {
                let [of_function, of_argument @ ..] = premises else {
                    return Err(Flaw::PremiseCount(2).into());
                };
                self.require_premise(0, of_function, environment, function, given)?;
                let (from, to) = as_arrow(&of_function.ty)?;
                self.require_equal(ty, to, Flaw::ConclusionType)?;
                let needed = conjuncts(from, budget)?;
                for (at, premise) in (1..).zip(of_argument) {
                    self.require_premise(at, premise, environment, argument, given)?;
                    let is_needed = any(&needed, |it| are_equal(&premise.ty, it, budget))?;
                    require(is_needed, || Flaw::ArgumentType(at, from.clone()))?;
                }
                for conjunct in needed {
                    let is_shown = any(of_argument, |it| are_equal(&it.ty, conjunct, budget))?;
                    require(is_shown, || Flaw::MissingArgument(conjunct.clone()))?;
                }
                Ok(())
            }
            (Rule::Let, Form::Let(name, value, body)) => {
                let [of_value, of_body] = exactly(premises)?;
                let (_, scheme) = of_body.environment.bound.last().ok_or(Flaw::MissingBinder(1))?;
                let inner = environment.with(name.clone(), scheme.clone(), budget)?;
                self.require_premise(1, of_body, &inner, body, given)?;
                self.require_equal(ty, &of_body.ty, Flaw::ConclusionType)?;

                let mut taken = self.fixed_atoms(&inner, value)?;
                for variable in &scheme.variables {
                    require(taken.insert(variable), || Flaw::NotGeneralisable(variable.clone()))?;
                }
                // The scheme's variables hide any of the same name in `given`.
                budget.spend(given.len() * (1 + scheme.variables.len() / 8))?;
                let is_hidden =
                    |side| as_atom(side).is_some_and(|it| scheme.variables.contains(it));
                let visible =
                    given.iter().filter(|(low, high)| !is_hidden(low) && !is_hidden(high));
                let Scheme { mut constraints, body: value_type, .. } = scheme.open(budget)?;
                constraints.extend(visible.cloned());
                self.require_premise(0, of_value, environment, value, &constraints)?;
                self.require_equal(&of_value.ty, &value_type, |ty| Flaw::PremiseType(0, ty))?;
                require(self.is_solvable(given, scheme)?, || Flaw::Unsolvable(scheme.clone()))
            }
            (Rule::Sub, _) => {
                let [premise] = exactly(premises)?;
                self.require_premise(0, premise, environment, term, given)?;
                if let Some(subtype) = subtype {
                    self.require_equal(&premise.ty, subtype, |ty| Flaw::PremiseType(0, ty))?;
                }
                self.require_below(given, &premise.ty, ty)
            }
            _ => Err(Flaw::WrongSubject.into()),
        }
    }

    /// The scheme of a variable.
    fn look_up(&self, environment: &Environment, variable: &Term) -> Checked<Scheme> {
        let Context { assumptions, budget, .. } = self.context;
        budget.spend(1 + (environment.free.len() + assumptions.len()) / 8)?;
        let scheme = match variable.form() {
            Form::Bound(index) => {
                environment.bound.iter().nth_back(*index as usize).map(|entry| entry.1.clone())
            }
            Form::Free(name) => match environment.free.iter().rfind(|entry| entry.0 == *name) {
                Some((_, ty)) => Some(ty.clone().into()),
                None => assumptions.iter().rfind(|entry| entry.0 == *name).map(|it| it.1.clone()),
            },
            _ => None,
        };
        Ok(scheme.ok_or(Flaw::Unbound)?)
    }

    /// A name or a number has an instance of its scheme, or with a side condition a supertype of
    /// one.
    fn require_instance(
        &self,
        rule: Rule,
        TypingAssertion { given, ty, .. }: &TypingAssertion,
        scheme: &Scheme,
        subtype: Option<&Type>,
    ) -> Checked {
        self.require_well_formed(&[], ty, Sort::Simple)?;
        if subtype.is_none() && self.context.system.has_side_condition(rule) {
            let holds = self.has_instance(given, scheme, Fit::Below, ty)?;
            return require(holds, || Flaw::NoInstanceBelow(scheme.clone(), ty.clone()));
        }
        let instance = subtype.unwrap_or(ty);
        let holds = self.has_instance(given, scheme, Fit::Equal, instance)?;
        require(holds, || Flaw::NotAnInstance(scheme.clone(), instance.clone()))
    }

    /// The premise numbered `at` is about `term` in `environment`, and relies on no more than
    /// `given`.
    fn require_premise(
        &self,
        at: usize,
        premise: &TypingAssertion,
        environment: &Environment,
        term: &Term,
        given: &[(Type, Type)],
    ) -> Checked {
        let is_same_term = premise.term.identity() == term.identity()
            || equal_up_to_renaming(&premise.term, term, self.context.budget)?;
        require(is_same_term, || Flaw::PremiseTerm(at, term.clone()))?;
        let is_same_environment = self.is_same_environment(&premise.environment, environment)?;
        require(is_same_environment, || Flaw::PremiseEnvironment(at, environment.clone()))?;
        self.require_entailed(at, given, &premise.given)
    }

    fn require_entailed(
        &self,
        at: usize,
        given: &[(Type, Type)],
        used: &[(Type, Type)],
    ) -> Checked {
        if std::ptr::eq(given, used) {
            return Ok(());
        }
        used.iter().try_for_each(|(lower, upper)| {
            let holds = self.under(given).holds(lower, upper)?;
            require(holds, || Flaw::PremiseConstraint(at, lower.clone(), upper.clone()))
        })
    }

    /// The constraints are atomic, and `ty` is simple in `ml` and of `sort` in the rank-2 systems.
    fn require_well_formed(&self, given: &[(Type, Type)], ty: &Type, sort: Sort) -> Checked {
        self.context.budget.spend(given.len() / 4)?;
        for (lower, upper) in given {
            let is_atomic = as_atom(lower).is_some() && as_atom(upper).is_some();
            require(is_atomic, || Flaw::UnsolvedConstraint(lower.clone(), upper.clone()))?;
        }
        let sort = if self.context.system == System::Ml { Sort::Simple } else { sort };
        require(sort.admits(ty, self.context.budget)?, || Flaw::IllFormed(ty.clone(), sort))
    }

    fn require_below(&self, given: &[(Type, Type)], lower: &Type, upper: &Type) -> Checked {
        let holds = self.under(given).holds(lower, upper)?;
        require(holds, || Flaw::NotBelow(lower.clone(), upper.clone()))
    }

    fn require_equal(&self, found: &Type, needed: &Type, flaw: impl Fn(Type) -> Flaw) -> Checked {
        require(are_equal(found, needed, self.context.budget)?, || flaw(needed.clone()))
    }

    /// Bound variables are known by their positions, so their names don't matter.
    fn is_same_environment(&self, one: &Environment, other: &Environment) -> Budgeted<bool> {
        let equal = |(one, other)| are_equal(one, other, self.context.budget);
        let same_free = Arc::ptr_eq(&one.free, &other.free)
            || one.free.len() == other.free.len()
                && all(one.free.iter().zip(&*other.free), |(one, other)| {
                    Ok(one.0 == other.0 && equal((&one.1, &other.1))?)
                })?;
        let same_bound = Arc::ptr_eq(&one.bound, &other.bound)
            || one.bound.len() == other.bound.len()
                && all(one.bound.iter().zip(&*other.bound), |((_, one), (_, other))| {
                    Ok(one.variables.len() == other.variables.len()
                        && one.constraints.len() == other.constraints.len()
                        && all(one.types().zip(other.types()), equal)?)
                })?;
        Ok(same_free && same_bound)
    }

    /// The atoms that can't be generalised: those of numbers, the order, assumptions, variables and
    /// the annotations of `term`.
    pub(super) fn fixed_atoms<'e>(
        &self,
        environment: &'e Environment,
        term: &'e Term,
    ) -> Budgeted<FxHashSet<&'e Name>>
    where
        'a: 'e,
    {
        static OF_NUMBERS: [Name; 2] = [INT, REAL];
        let Context { order, assumptions, budget, .. } = self.context;
        let schemes = assumptions.iter().chain(&*environment.bound);
        let types = schemes.flat_map(|(_, scheme)| scheme.types());
        let types = types.chain(term.written_annotations(budget)?.into_iter().map(|(_, ty)| ty));
        let mut fixed = atoms(types.chain(environment.free.iter().map(|(_, ty)| ty)), budget)?;
        budget.spend(order.atoms().len())?;
        fixed.extend(order.atoms().iter().chain(&OF_NUMBERS));
        Ok(fixed)
    }

    fn under<'g>(&'g self, given: &'g [(Type, Type)]) -> Subtyping<'g> {
        Subtyping { order: self.context.order, given, budget: self.context.budget }
    }
}

impl fmt::Debug for InferenceKernel<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("InferenceKernel").field(&self.context).finish()
    }
}

fn exactly<'p, const N: usize>(
    premises: &[&'p TypingAssertion],
) -> Checked<[&'p TypingAssertion; N]> {
    premises.try_into().map_err(|_| Flaw::PremiseCount(N).into())
}

fn as_arrow(ty: &Type) -> Checked<(&Type, &Type)> {
    let Shape::Arrow(from, to) = ty.shape() else {
        return Err(Flaw::NotAnArrow(ty.clone()).into());
    };
    Ok((from, to))
}
