//! The forms in which [`intersection`](crate::intersection) gave derivations and reasons.

#![allow(deprecated, reason = "the old forms are made of each other")]

use crate::intersection::Context;
use crate::intersection::reasons::{Cause, Reason, StuckTask};
use crate::intersection::rules::{self, Proof, Scope, Typing};
use crate::lambda::Term;
use crate::written::Type;
use crate::{Budget, Budgeted, Derivation, Mark, Name};

/// The conclusion of a rule.
#[derive(Clone, Debug)]
#[deprecated(note = "use `rules::Judgement`")]
pub enum Judgement {
    /// `Γ |- M : T`.
    Typing {
        /// The assumptions that the whole derivation uses.
        assumed: Vec<(Name, Type)>,
        /// The binders around the term, outermost first, with distinct names.
        bound: Vec<(Name, Type)>,
        /// The term, whose loose indices refer to `bound`.
        term: Term,
        /// Its type.
        ty: Type,
    },
    /// `S <: T`.
    Subtyping(Type, Type),
}

impl Judgement {
    /// The judgement in the ASCII syntax of the language.
    pub fn print(&self, budget: &Budget) -> Budgeted<String> {
        match self.clone() {
            Self::Subtyping(sub, sup) => rules::Judgement::Subtyping(sub, sup).print(&[], budget),
            Self::Typing { assumed, bound, term, ty } => {
                let bind = |scope: Scope, (name, ty)| scope.with(name, ty);
                let scope = bound.into_iter().fold(Scope::default(), bind);
                rules::Judgement::Typing(Typing { scope, term, ty }).print(&assumed, budget)
            }
        }
    }
}

/// One line of a nested list.
#[derive(Clone, Debug)]
#[deprecated(note = "use `reasons::Reason`")]
pub struct Remark {
    /// How far it is indented, from 0.
    pub depth: usize,
    /// A sentence or two, with code in backticks.
    pub text: String,
}

impl Context<'_> {
    /// The derivation of `sub <: sup`, if that holds.
    #[deprecated(note = "use `prove_subtyping`")]
    pub fn derive_subtyping(
        &mut self,
        sub: &Type,
        sup: &Type,
    ) -> Budgeted<Option<Derivation<Judgement>>> {
        self.prove_subtyping(sub, sup)?.map_or(Ok(None), |proof| tree(self, &proof))
    }

    /// The derivation of `term : goal`, if that holds.
    #[deprecated(note = "use `prove_typing`")]
    pub fn derive_typing(
        &mut self,
        term: &Term,
        goal: &Type,
    ) -> Budgeted<Option<Derivation<Judgement>>> {
        self.prove_typing(term, goal)?.map_or(Ok(None), |proof| tree(self, &proof))
    }

    /// Why the goal, which is empty, has no inhabitant.
    #[deprecated(note = "use `explain_empty`")]
    pub fn why_empty(&mut self, goal: &Type) -> Budgeted<Vec<Remark>> {
        Ok(remarks(&self.explain_empty(goal)?))
    }

    /// A hole that cannot be filled whatever is chosen above it, and why.
    #[deprecated(note = "use `explain_unfillable`")]
    pub fn why_unfillable(
        &mut self,
        term: &Term,
        goal: &Type,
    ) -> Budgeted<Option<(Mark, Vec<Remark>)>> {
        Ok(self.explain_unfillable(term, goal)?.map(|(hole, reason)| (hole, remarks(&reason))))
    }
}

fn tree(context: &mut Context<'_>, proof: &Proof) -> Budgeted<Option<Derivation<Judgement>>> {
    let (budget, assumed) = (context.budget(), context.assumptions_in(proof)?);
    proof.to_tree(budget, &mut |judgement| match judgement.clone() {
        rules::Judgement::Typing(Typing { scope, term, ty }) => {
            let bound = scope.named_apart(&assumed, budget)?;
            budget.reserve(size_of_val(&*assumed) + size_of_val(&*bound))?;
            Ok(Judgement::Typing { assumed: assumed.clone(), bound, term, ty })
        }
        rules::Judgement::Subtyping(sub, sup) => Ok(Judgement::Subtyping(sub, sup)),
        rules::Judgement::Equivalence(..) => unreachable!("only `prove_equivalence` uses `~`"),
    })
}

fn remarks(reason: &Reason) -> Vec<Remark> {
    let mut remarks = Vec::new();
    if let Some(task) = &reason.task {
        remark_on("The term", task, 0, &mut remarks);
    }
    if reason.is_cut_short {
        remarks.push(Remark { depth: 0, text: "Every other choice gets stuck too.".into() });
    }
    remarks
}

fn remark_on(subject: &str, task: &StuckTask, depth: usize, remarks: &mut Vec<Remark>) {
    let needs = task
        .rows
        .iter()
        .map(|row| row.targets.iter().map(|ty| format!("`{ty}`")).collect::<Vec<_>>().join(" or "));
    let needs = needs.collect::<Vec<_>>().join(" and ");
    let cause = match &task.cause {
        Some(Cause::Circular) => "That goes round in a circle.",
        Some(Cause::AsAbove) => "That fails as above.",
        Some(Cause::NoHead | Cause::NoCommonHead(_)) => "No variable can give that.",
        Some(Cause::StuckFurtherOn | Cause::StuckHeads { .. }) | None => "Every head gets stuck.",
    };
    remarks.push(Remark { depth, text: format!("{subject} comes down to {needs}. {cause}") });
    if let Some(Cause::StuckHeads { heads, .. }) = &task.cause {
        for (head, task) in heads.iter().filter_map(|head| Some((head, head.task.as_ref()?))) {
            let subject = format!("Argument {} of `{}`", head.argument + 1, head.variable.name);
            remark_on(&subject, task, depth + 1, remarks);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::AtomOrder;
    use crate::intersection::Mode;

    #[test]
    fn the_old_forms_say_what_the_new_ones_do() {
        let ty = |text: &str| text.parse::<Type>().unwrap();
        let (order, budget) = (AtomOrder::default(), Budget::default());
        let assumptions = [("x".into(), ty("a"))];
        let mut context = Context::new(Mode::Subtyping, &order, &assumptions, &budget);
        let term = Term::lambda("x", Term::free("x"));
        let tree = context.derive_typing(&term, &ty("b -> a")).unwrap().unwrap();
        assert_eq!(tree.premises[0].conclusion.print(&budget).unwrap(), "x : a, x1 : b |- x : a");
        assert_eq!(context.derive_subtyping(&ty("a & b"), &ty("a")).unwrap().unwrap().rule, "&L");
        let remarks = context.why_empty(&ty("(b -> b) -> b")).unwrap();
        let text = "Argument 1 of `f` comes down to `b`. That goes round in a circle.";
        assert_eq!((remarks[1].depth, &*remarks[1].text), (1, text));
    }
}
