//! The constraints of a scheme: whether they have a solution, and their atomic form.
//!
//! A solution is easy to check and hard to find. So the kernel asks an untrusted [`WitnessFinder`]
//! for one, and checks that. There is no such witness that constraints are contradictory, so that is
//! decided here by brute force.

use smol_str::format_smolstr;

use super::InferenceKernel;
use super::subtyping::{atoms, conjuncts};
use crate::base::budget::{all, any};
use crate::inference::{Context, INT, Scheme};
use crate::written::{Shape, Type};
use crate::{Budget, Budgeted, GaveUp};

/// Proposes values for the variables of a scheme under which some hypotheses entail its constraints.
/// A wrong proposal can make the kernel refuse a proof, but never accept one.
pub(in crate::inference) type WitnessFinder =
    fn(&Context<'_>, &[(Type, Type)], &Scheme) -> Budgeted<Option<Vec<Type>>>;

const MALFORMED: GaveUp =
    GaveUp::Incomplete("a scheme has an intersection, or a variable that it does not bind");

/// How an instance of a scheme must relate to a type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::inference) enum Fit {
    Equal,
    Below,
}

impl Fit {
    /// `scheme` with the further constraints that `part` of its body fits `ty`.
    pub(in crate::inference) fn constrain(self, scheme: &Scheme, part: &Type, ty: &Type) -> Scheme {
        let mut scheme = scheme.clone();
        scheme.constraints.push((part.clone(), ty.clone()));
        scheme.constraints.extend((self == Self::Equal).then(|| (ty.clone(), part.clone())));
        scheme
    }
}

impl InferenceKernel<'_> {
    /// Whether `given` entails the constraints of `scheme`, for some simple types as its variables.
    pub(super) fn is_solvable(&self, given: &[(Type, Type)], scheme: &Scheme) -> Budgeted<bool> {
        let budget = self.context.budget;
        let witness = match scheme.variables.len() {
            0 => Some(Vec::new()),
            _ => (self.find_witness)(&self.context, given, scheme)?,
        };
        let Some(values) = witness else { return Ok(false) };
        let is_substitution =
            values.len() == scheme.variables.len() && values.iter().all(|value| value.rank() == 0);
        Ok(is_substitution
            && all(&scheme.constraints, |(lower, upper)| {
                let lower = lower.instantiate(&values, budget)?;
                self.under(given).holds(&lower, &upper.instantiate(&values, budget)?)
            })?)
    }

    /// Whether, under `given`, an instance of `scheme` or one of its conjuncts fits `ty`.
    pub(in crate::inference) fn has_instance(
        &self,
        given: &[(Type, Type)],
        scheme: &Scheme,
        fit: Fit,
        ty: &Type,
    ) -> Budgeted<bool> {
        any(conjuncts(&scheme.body, self.context.budget)?, |conjunct| {
            self.context.budget.spend(2 + scheme.variables.len() + scheme.constraints.len())?;
            self.is_solvable(given, &fit.constrain(scheme, conjunct, ty))
        })
    }

    /// Whether the constraints of `scheme` have no solution.
    pub(in crate::inference) fn is_contradictory(&self, scheme: &Scheme) -> Budgeted<bool> {
        let Context { order, budget, .. } = self.context;
        let Some(atomic) = atomic_form(scheme, budget)? else { return Ok(true) };
        // Only an atom is comparable with an atom. Variables that no constraint leads from to an
        // atom can all be `Int`. So if there is a solution, there is one among these atoms.
        let mentioned = atoms(atomic.types(), budget)?;
        let candidates = order.atoms().iter().chain(mentioned).cloned().chain([INT]);
        let candidates: Vec<Type> = candidates.map(Type::atom).collect();
        budget.spend(candidates.len())?;
        Ok(!self.extends_to_solution(&atomic, &candidates, &mut Vec::new())?)
    }

    /// Backtracking: `values` are those of the first variables of an atomic scheme.
    fn extends_to_solution(
        &self,
        atomic: &Scheme,
        candidates: &[Type],
        values: &mut Vec<Type>,
    ) -> Budgeted<bool> {
        let budget = self.context.budget;
        let has_no_value = |leaf: &Type| matches!(leaf.shape(), Shape::Parameter(..));
        let is_consistent = all(&atomic.constraints, |(lower, upper)| {
            let [lower, upper] =
                [lower.instantiate(values, budget)?, upper.instantiate(values, budget)?];
            Ok(has_no_value(&lower)
                || has_no_value(&upper)
                || self.under(&[]).holds(&lower, &upper)?)
        })?;
        if !is_consistent || values.len() == atomic.variables.len() {
            return Ok(is_consistent);
        }
        any(candidates, |candidate| {
            values.push(candidate.clone());
            let extends = budget.descend(|| self.extends_to_solution(atomic, candidates, values));
            values.pop();
            extends
        })
    }
}

/// A scheme with the same instances whose constraints relate only atoms and variables, or `None` if
/// they compare types of different shapes. The names of its variables are no names of the language.
///
/// ```text
/// forall s. s <: Real -> Int => s        becomes        forall u v. Real <: u, v <: Int => u -> v
/// ```
pub(super) fn atomic_form(scheme: &Scheme, budget: &Budget) -> Budgeted<Option<Scheme>> {
    let Some(shapes) = unify_shapes(scheme, budget)? else { return Ok(None) };
    let mut atomic = Scheme::from(scheme.body.clone());
    let values = shapes.iter().map(|shape| with_new_leaves(shape, &mut atomic, budget));
    let values = values.collect::<Budgeted<Vec<_>>>()?;
    atomic.body = scheme.body.instantiate(&values, budget)?;
    let mut pending = scheme.instantiate(&values, budget)?.constraints;
    while let Some((lower, upper)) = pending.pop() {
        budget.spend(4)?;
        if let (Shape::Arrow(a, b), Shape::Arrow(c, d)) = (lower.shape(), upper.shape()) {
            pending.extend([(c.clone(), a.clone()), (b.clone(), d.clone())]);
        } else {
            atomic.constraints.push((lower, upper));
        }
    }
    Ok(Some(atomic))
}

/// For each variable, a type of the shape that every solution gives it at least. Comparable types
/// have one shape, so this is Robinson's unification with all atoms taken to be equal.
fn unify_shapes(scheme: &Scheme, budget: &Budget) -> Budgeted<Option<Vec<Type>>> {
    let names = scheme.variables.iter().cloned().enumerate();
    let identity: Vec<Type> = names.map(|(at, name)| Type::parameter(at, name)).collect();
    let (mut shapes, mut pending) = (identity.clone(), scheme.constraints.clone());
    while let Some((one, other)) = pending.pop() {
        budget.spend(4)?;
        let [one, other] = [one.instantiate(&shapes, budget)?, other.instantiate(&shapes, budget)?];
        let (variable, value) = match (one.shape(), other.shape()) {
            (Shape::Meet(_), _) | (_, Shape::Meet(_)) => return Err(MALFORMED),
            (Shape::Parameter(one, _), Shape::Parameter(other, _)) if one == other => continue,
            (Shape::Parameter(variable, _), _) => (*variable, &other),
            (_, Shape::Parameter(variable, _)) => (*variable, &one),
            (Shape::Atom(_), Shape::Atom(_)) => continue,
            (Shape::Atom(_), Shape::Arrow(..)) | (Shape::Arrow(..), Shape::Atom(_)) => {
                return Ok(None);
            }
            (Shape::Arrow(a, b), Shape::Arrow(c, d)) => {
                pending.extend([(a.clone(), c.clone()), (b.clone(), d.clone())]);
                continue;
            }
        };
        if occurs(variable, value, budget)? {
            return Ok(None);
        }
        let mut binding = identity.clone();
        *binding.get_mut(variable).ok_or(MALFORMED)? = value.clone();
        for shape in &mut shapes {
            budget.spend(1)?;
            *shape = shape.instantiate(&binding, budget)?;
        }
    }
    Ok(Some(shapes))
}

fn occurs(variable: usize, ty: &Type, budget: &Budget) -> Budgeted<bool> {
    budget.descend(|| match ty.shape() {
        Shape::Parameter(position, _) => Ok(*position == variable),
        Shape::Atom(_) => Ok(false),
        Shape::Arrow(from, to) => any([from, to], |part| occurs(variable, part, budget)),
        Shape::Meet(_) => Err(MALFORMED),
    })
}

/// A type of the shape of `ty`, with a new variable of `scheme` at each leaf.
fn with_new_leaves(ty: &Type, scheme: &mut Scheme, budget: &Budget) -> Budgeted<Type> {
    budget.spend(4)?;
    budget.descend(|| match ty.shape() {
        Shape::Atom(_) | Shape::Parameter(..) => {
            let position = scheme.variables.len();
            scheme.variables.push(format_smolstr!("#{position}"));
            Ok(Type::parameter(position, scheme.variables[position].clone()))
        }
        Shape::Arrow(from, to) => {
            let from = with_new_leaves(from, scheme, budget)?;
            Ok(Type::arrow(from, with_new_leaves(to, scheme, budget)?))
        }
        Shape::Meet(_) => Err(MALFORMED),
    })
}
