//! Exposure, and algorithmic subtyping `Γ |- S <: T`.
//!
//! ```text
//! SA-Top         S <: Top                 SA-Bot  Bot <: T          SA-Refl-TVar  X <: X
//! SA-Trans-TVar  X <: T                   if X <: U is in Γ and U <: T
//! SA-Arrow       S1 -> S2 <: T1 -> T2     if T1 <: S1 and S2 <: T2
//! SA-Rcd         {ki : Si} <: {lj : Tj}   if each lj is some ki, with Si <: Tj
//! SA-All         forall X <: S1. S2 <: forall X <: T1. T2     if T1 <: S1 and X <: T1 |- S2 <: T2
//! SA-Some        {exists X <: S1, S2} <: {exists X <: T1, T2} if S1 <: T1 and X <: S1 |- S2 <: T2
//! ```
//!
//! The kernel rules ask that the two bounds be equivalent, and then the algorithm ends (theorem
//! 28.3.5). With the full rules it may not, so it goes only so many quantifiers deep at a time: a
//! premise that fails is found even beside one that never ends.

use rustc_hash::FxHashMap;

use super::{Fsub, Rule};
use crate::explicit::{Binder, Form, Ty};
use crate::{Budgeted, Name};

/// How many quantifiers deep the full rules go at first.
const FIRST_DEPTH: u32 = 64;
/// What it may cost to ask whether the full rules accept what the kernel rules refuse.
const FULL_RULE_STEPS: u64 = 200_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Holds,
    Fails,
    /// Not decided within this many quantifiers.
    Beyond(u32),
}

/// A subgoal `lower <: upper`.
#[derive(Clone, Debug)]
pub struct Premise {
    /// What it is to its rule.
    pub role: Role,
    /// The smaller type.
    pub lower: Ty,
    /// The greater type.
    pub upper: Ty,
}

/// The place of a [`Premise`] in its rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// The bound of this variable stands in for it.
    Promotion(Ty),
    /// The domains of two arrows, swapped.
    Domain,
    /// The results of two arrows.
    Result,
    /// A field of two records.
    Field(Name),
    /// The bounds of two quantifiers, as the full rule compares them.
    Bound,
    /// The same the other way round, which only the kernel rule asks.
    KernelBound,
    /// The bodies of two quantifiers, with this variable in scope.
    Body(Ty),
}

/// Why no rule concludes a subtyping.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clash {
    /// The types have different forms.
    Forms,
    /// The greater record has this field, and the smaller one doesn't.
    MissingField(Name),
}

/// The one rule that can conclude a subtyping, and its premises.
pub(super) type RuleInstance = Result<(Rule, Vec<Premise>), Clash>;

impl Fsub<'_> {
    /// The least supertype that is no variable (figure 28.1).
    pub fn expose(&mut self, ty: Ty) -> Budgeted<Ty> {
        let (mut exposed, mut passed) = (ty, Vec::new());
        while let Some(bound) = self.promote(exposed)? {
            self.store.budget.spend(2)?;
            passed.push(exposed);
            exposed = self.exposures.get(&exposed).copied().unwrap_or(bound);
        }
        self.exposures.extend(passed.into_iter().map(|variable| (variable, exposed)));
        Ok(exposed)
    }

    /// The bound of a variable, or of an alias for one.
    pub fn promote(&mut self, ty: Ty) -> Budgeted<Option<Ty>> {
        let head = self.store.head(ty)?;
        Ok(self.store.classifier(head)?.filter(|&bound| !self.is_no_bound(bound)))
    }

    /// Whether `lower <: upper`.
    pub fn is_subtype(&mut self, lower: Ty, upper: Ty) -> Budgeted<bool> {
        self.all_hold(&[(lower, upper)])
    }

    /// Whether each type is a subtype of the other.
    pub fn are_equivalent(&mut self, left: Ty, right: Ty) -> Budgeted<bool> {
        self.all_hold(&[(left, right), (right, left)])
    }

    /// Whether the subtypings would hold with the full rules, as far as a little work shows.
    pub fn hold_by_the_full_rule(&mut self, goals: &[(Ty, Ty)]) -> Budgeted<bool> {
        let (rules, known) = (self.rules, std::mem::take(&mut self.subtypings));
        self.rules.full = true;
        let holds = self.store.budget.attempt(FULL_RULE_STEPS, || self.all_hold(goals));
        (self.rules, self.subtypings) = (rules, known);
        Ok(self.decided(holds? == Some(true)))
    }

    /// Whether each `(lower, upper)` is a subtyping. One that fails is found beside one that never ends.
    pub fn all_hold(&mut self, goals: &[(Ty, Ty)]) -> Budgeted<bool> {
        let mut depth = FIRST_DEPTH;
        loop {
            let mut open = None;
            for &(lower, upper) in goals {
                match self.decide(lower, upper, depth)? {
                    Verdict::Holds => {}
                    Verdict::Fails => return Ok(self.decided(false)),
                    Verdict::Beyond(_) => open = open.or(Some((lower, upper))),
                }
            }
            let Some((lower, upper)) = open else { return Ok(self.decided(true)) };
            // There will be no budget left to describe it once it has given up.
            if depth == FIRST_DEPTH {
                self.open_subgoals = self.first_subgoals(lower, upper)?;
                self.print_regress();
            }
            depth = depth.saturating_mul(4);
        }
    }

    /// Ends a decision, which leaves no subgoal open.
    fn decided(&mut self, holds: bool) -> bool {
        if !self.open_subgoals.is_empty() {
            self.open_subgoals.clear();
            self.print_regress();
        }
        holds
    }

    /// What is known of a subtyping with no more work.
    pub(super) fn recall(&self, lower: Ty, upper: Ty) -> Option<Verdict> {
        if lower == upper || upper == Ty::TOP {
            return Some(Verdict::Holds);
        }
        self.subtypings.get(&(lower, upper)).copied()
    }

    fn decide(&mut self, lower: Ty, upper: Ty, depth: u32) -> Budgeted<Verdict> {
        match self.recall(lower, upper) {
            Some(Verdict::Beyond(tried)) if tried < depth => {}
            Some(known) => return Ok(known),
            None => self.store.budget.reserve(40)?,
        }
        let verdict = match self.match_rule(lower, upper, 0)? {
            Ok((_, premises)) => self.store.budget.descend(|| self.decide_all(&premises, depth))?,
            Err(_) => Verdict::Fails,
        };
        self.subtypings.insert((lower, upper), verdict);
        Ok(verdict)
    }

    fn decide_all(&mut self, premises: &[Premise], depth: u32) -> Budgeted<Verdict> {
        let mut verdict = Verdict::Holds;
        let may_diverge = self.rules.full && !self.is_completely_bounded();
        for premise in premises {
            let cost = may_diverge && matches!(premise.role, Role::Bound | Role::Body(_));
            let outcome = match depth.checked_sub(cost.into()) {
                Some(left) => self.decide(premise.lower, premise.upper, left)?,
                None => Verdict::Beyond(0),
            };
            match outcome {
                Verdict::Holds => {}
                Verdict::Fails => return Ok(Verdict::Fails),
                Verdict::Beyond(_) => verdict = Verdict::Beyond(depth),
            }
        }
        Ok(verdict)
    }

    /// One arm for each rule. A variable that it binds has a level of at least `min_level`.
    ///
    /// It is kept out of line so that the recursion's frames stay small.
    #[inline(never)]
    pub(super) fn match_rule(
        &mut self,
        lower: Ty,
        upper: Ty,
        min_level: u32,
    ) -> Budgeted<RuleInstance> {
        self.store.budget.spend(3)?;
        let premise = |role, lower, upper| Premise { role, lower, upper };
        let (lower, upper) = (self.store.head(lower)?, self.store.head(upper)?);
        Ok(Ok(match (self.store.form(lower), self.store.form(upper)) {
            _ if self.differ_in_shape(lower, upper) => return Ok(Err(Clash::Forms)),
            (_, Form::Top) => (Rule::SaTop, vec![]),
            (Form::Bot, _) => (Rule::SaBot, vec![]),
            (Form::Bool, Form::Bool) | (Form::Nat, Form::Nat) => (Rule::SaReflBase, vec![]),
            (Form::Variable(_) | Form::Atom(_), _) if lower == upper => (Rule::SaReflTVar, vec![]),
            (Form::Variable(_) | Form::Atom(_), _) => {
                let Some(bound) = self.promote(lower)? else { return Ok(Err(Clash::Forms)) };
                (Rule::SaTransTVar, vec![premise(Role::Promotion(lower), bound, upper)])
            }
            (&Form::Arrow(s1, s2), &Form::Arrow(t1, t2)) => {
                (Rule::SaArrow, vec![premise(Role::Domain, t1, s1), premise(Role::Result, s2, t2)])
            }
            (Form::Record(have), Form::Record(wanted)) => {
                self.store.budget.spend(have.len() + wanted.len())?;
                let (have, mut premises) = (by_label(have), Vec::new());
                for (label, wanted) in wanted.iter() {
                    let Some(&have) = have.get(label) else {
                        return Ok(Err(Clash::MissingField(label.clone())));
                    };
                    premises.push(premise(Role::Field(label.clone()), have, *wanted));
                }
                (Rule::SaRcd, premises)
            }
            (&Form::Binder(this, _, s1, s2), &Form::Binder(that, _, t1, t2)) if this == that => {
                let (rule, small, great) = if this == Binder::Forall {
                    (Rule::SaAll, t1, s1)
                } else {
                    (Rule::SaSome, s1, t1)
                };
                let mut premises = Vec::new();
                if (self.rules.full || s1 != t1) && !self.is_no_bound(s1) {
                    premises.push(premise(Role::Bound, small, great));
                }
                if !self.rules.full && s1 != t1 {
                    premises.push(premise(Role::KernelBound, great, small));
                }
                let bound = if self.rules.full { small } else { s1.min(t1) };
                let (variable, s2, t2) =
                    self.open_both([lower, upper], bound, [s2, t2], min_level)?;
                premises.push(premise(Role::Body(variable), s2, t2));
                (rule, premises)
            }
            (
                Form::Top
                | Form::Bool
                | Form::Nat
                | Form::Arrow(..)
                | Form::Record(_)
                | Form::Binder(..),
                _,
            ) => return Ok(Err(Clash::Forms)),
            // These are no types of F<: in weak head normal form.
            (
                Form::Alias(_)
                | Form::Apply(..)
                | Form::Bound(_)
                | Form::Meet(_)
                | Form::For(..)
                | Form::Choice(_)
                | Form::Star
                | Form::Omitted
                | Form::Unknown(_),
                _,
            ) => return Ok(Err(Clash::Forms)),
        }))
    }

    /// One new variable for two quantifiers, and their bodies over it.
    ///
    /// The variable depends on nothing but the pair, so what is known of the bodies is found again.
    /// The kernel rule compares bounds both ways, so there it does not depend on their order either.
    pub(super) fn open_both(
        &mut self,
        [left, right]: [Ty; 2],
        bound: Ty,
        bodies: [Ty; 2],
        min_level: u32,
    ) -> Budgeted<(Ty, Ty, Ty)> {
        let name = match self.store.form(if self.rules.full { right } else { left.min(right) }) {
            Form::Binder(_, name, ..) => name.clone(),
            _ => Name::default(),
        };
        let level = min_level.max(self.store.level(left).max(self.store.level(right)) + 1);
        let variable = self.store.variable(&name, level, bound)?;
        let [left, right] = bodies.map(|body| self.store.instantiate(body, &[variable]));
        Ok((variable, left?, right?))
    }
}

pub(super) fn by_label(fields: &[(Name, Ty)]) -> FxHashMap<&Name, Ty> {
    fields.iter().map(|(label, ty)| (label, *ty)).collect()
}
