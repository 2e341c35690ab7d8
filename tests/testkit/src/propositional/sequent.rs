//! An oracle: Dyckhoff's contraction-free sequent calculus G4ip, rule by rule and with no memory.

use std::collections::BTreeSet;

use super::Connective::{And, Iff, Implies, Or};
use super::Formula::{self, Atom, Binary, Constant};

type Context = BTreeSet<Formula>;

/// Whether the formula is a theorem of intuitionistic logic.
pub fn is_provable(formula: &Formula) -> bool {
    follows(&Context::new(), formula)
}

fn implies(from: &Formula, to: &Formula) -> Formula {
    Implies.of(from.clone(), to.clone())
}

fn both_ways(left: &Formula, right: &Formula) -> Formula {
    And.of(implies(left, right), implies(right, left))
}

fn replace(context: &Context, old: &Formula, new: &[Formula]) -> Context {
    context.iter().filter(|it| *it != old).chain(new).cloned().collect()
}

/// What an invertible left rule with one premise puts in the place of `formula`.
fn simplified(formula: &Formula, context: &Context) -> Option<Vec<Formula>> {
    Some(match formula {
        Atom(_) | Constant(_) | Binary(Or, ..) => return None,
        Binary(Iff, left, right) => vec![both_ways(left, right)],
        Binary(And, left, right) => vec![(**left).clone(), (**right).clone()],
        Binary(Implies, from, to) => match &**from {
            Constant(false) => vec![],
            Constant(true) => vec![(**to).clone()],
            Atom(_) if context.contains(from) => vec![(**to).clone()],
            Atom(_) | Binary(Implies, ..) => return None,
            Binary(Iff, left, right) => vec![implies(&both_ways(left, right), to)],
            Binary(And, left, right) => vec![implies(left, &implies(right, to))],
            Binary(Or, left, right) => vec![implies(left, to), implies(right, to)],
        },
    })
}

fn follows(context: &Context, goal: &Formula) -> bool {
    if context.contains(goal) || context.contains(&Constant(false)) {
        return true;
    }
    if let Some((old, new)) = context.iter().find_map(|it| Some((it, simplified(it, context)?))) {
        return follows(&replace(context, old, &new), goal);
    }
    match goal {
        Constant(true) => return true,
        Binary(Iff, left, right) => return follows(context, &both_ways(left, right)),
        Binary(And, left, right) => return follows(context, left) && follows(context, right),
        Binary(Implies, from, to) => return follows(&(context | &[(**from).clone()].into()), to),
        Atom(_) | Constant(false) | Binary(Or, ..) => {}
    }
    for old in context {
        if let Binary(Or, left, right) = old {
            let case =
                |side: &Formula| follows(&replace(context, old, std::slice::from_ref(side)), goal);
            return case(left) && case(right);
        }
    }
    if let Binary(Or, left, right) = goal
        && (follows(context, left) || follows(context, right))
    {
        return true;
    }
    // The rule for `(A -> B) -> C` is invertible in its second premise.
    for old in context {
        if let Binary(Implies, from, to) = old
            && let Binary(Implies, _, inner) = &**from
            && follows(&replace(context, old, &[implies(inner, to)]), from)
        {
            return follows(&replace(context, old, &[(**to).clone()]), goal);
        }
    }
    false
}
