//! Checks a derivation rule by rule.

use super::*;
use crate::Derivation;
use crate::intersection::Judgement;

/// Panics unless every line follows by its rule. Gives the subtype, if any, and the type concluded.
pub(super) fn replay(derivation: &Derivation<Judgement>, world: &World) -> (Option<Tree>, Tree) {
    let premises: Vec<_> =
        derivation.premises.iter().map(|premise| replay(premise, world)).collect();
    let (follows, conclusion) = match &derivation.conclusion {
        Judgement::Subtyping(sub, sup) => {
            let premises: Vec<_> =
                premises.into_iter().map(|(sub, sup)| (sub.unwrap(), sup)).collect();
            let (sub, sup) = (tree_of(sub), tree_of(sup));
            (subtyping(derivation.rule, &sub, &sup, &premises, world), (Some(sub), sup))
        }
        Judgement::Typing { ty, .. } => (typing(derivation, &premises, world), (None, tree_of(ty))),
    };
    let line = derivation.conclusion.print(&Budget::default()).unwrap();
    assert!(
        follows,
        "{line} does not follow by {} from {:?}",
        derivation.rule, derivation.premises
    );
    conclusion
}

fn includes(whole: &Tree, part: &Tree) -> bool {
    meet([whole.clone(), part.clone()]) == *whole
}

fn subtyping(rule: &str, sub: &Tree, sup: &Tree, premises: &[(Tree, Tree)], world: &World) -> bool {
    match (rule, premises) {
        ("Refl", []) => sub == sup,
        ("&L", []) => includes(sub, sup),
        _ if world.mode == Mode::Plain => false,
        ("Atom", []) => world.order.contains(&(&sub.to_string(), &sup.to_string())),
        ("Dist", []) => {
            let (domains, results): (Vec<_>, Vec<_>) =
                sub.conjuncts().iter().map(|it| it.sides().unwrap()).unzip();
            domains.iter().all(|from| *from == domains[0])
                && *sup == arrow(domains[0].clone(), meet(results))
        }
        ("&", _) => {
            let (lower, upper): (Vec<_>, Vec<_>) = premises.iter().cloned().unzip();
            *sub == meet(lower) && *sup == meet(upper)
        }
        ("->", [(narrow, wide), (near, far)]) => {
            *sub == arrow(wide.clone(), near.clone()) && *sup == arrow(narrow.clone(), far.clone())
        }
        ("Trans", [(low, first), (second, high)]) => low == sub && first == second && high == sup,
        _ => false,
    }
}

/// The types of the binders, the term and its type.
fn parts(judgement: &Judgement) -> Option<(Vec<Tree>, &Term, Tree)> {
    let Judgement::Typing { bound, term, ty, .. } = judgement else { return None };
    Some((bound.iter().map(|(_, ty)| tree_of(ty)).collect(), term, tree_of(ty)))
}

fn typing(
    derivation: &Derivation<Judgement>,
    premises: &[(Option<Tree>, Tree)],
    world: &World,
) -> bool {
    let (context, term, ty) = parts(&derivation.conclusion).unwrap();
    // Whether a premise is about this term, in this context with perhaps one more variable.
    let is_about = |at: usize, subject: &Term, bound: Option<&Tree>| {
        parts(&derivation.premises[at].conclusion).is_some_and(|(inner, term, _)| {
            inner.iter().eq(context.iter().chain(bound)) && spelling(term) == spelling(subject)
        })
    };
    match (derivation.rule, term.form(), premises) {
        ("Ax", Form::Bound(index), []) => context.iter().nth_back(*index as usize) == Some(&ty),
        ("Ax", Form::Free(name), []) => {
            world.assumptions.iter().any(|it| it.0 == *name && tree_of(&it.1) == ty)
        }
        ("->I", Form::Lambda(_, body), [(_, result)]) => {
            ty.sides().is_some_and(|(from, to)| to == *result && is_about(0, body, Some(&from)))
        }
        ("->E", Form::Apply(function, argument), [(_, first), (_, second)]) => {
            is_about(0, function, None)
                && is_about(1, argument, None)
                && *first == arrow(second.clone(), ty)
        }
        ("Let", Form::Let(_, value, body), [(_, first), (_, second)]) => {
            is_about(0, value, None) && is_about(1, body, Some(first)) && *second == ty
        }
        ("&I", _, _) => {
            (0..premises.len()).all(|at| is_about(at, term, None))
                && meet(premises.iter().map(|(_, part)| part.clone())) == ty
        }
        ("&E", _, [(_, whole)]) => is_about(0, term, None) && includes(whole, &ty),
        ("<:", _, [(_, had), (Some(sub), sup)]) => {
            world.mode == Mode::Subtyping && is_about(0, term, None) && had == sub && *sup == ty
        }
        _ => false,
    }
}
