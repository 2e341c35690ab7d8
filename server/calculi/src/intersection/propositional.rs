//! A goal without `&`, over atoms that no order relates, is a simple type. It can go to the prover of
//! [`simple`], which also gives a countermodel.

use rustc_hash::FxHashMap;

use super::{Context, Mode, Terms};
use crate::lambda::Term;
use crate::simple::{self, Decision, Ground, Refutation};
use crate::written::{Shape, Type};
use crate::{Budgeted, Name};

/// Assumptions and a goal, as simple types.
struct SimpleSequent {
    assumptions: Vec<(Name, simple::Type)>,
    goal: simple::Type,
}

/// What the prover says of a goal.
pub(super) enum ProverVerdict {
    /// The term may have `let`s.
    Inhabited(Term),
    /// The kernel has checked a countermodel.
    Empty,
    NotSimple,
}

impl Context<'_> {
    /// A Kripke model, checked by the kernel, whose root forces the assumptions and not the goal.
    ///
    /// `None` if the goal is inhabited, or if it or an assumption has a `&`, a `Top`, a constructor or
    /// an atom that is below another.
    pub fn countermodel(&self, goal: &Type) -> Budgeted<Option<Refutation>> {
        let Some(SimpleSequent { assumptions, goal }) = self.as_simple(goal)? else {
            return Ok(None);
        };
        match simple::decide(&assumptions, &goal, self.budget())? {
            Decision::Inhabited(_) => Ok(None),
            Decision::Empty(model) => {
                Ok(Some(Refutation { assumptions, goal, model, ground: Ground::SchemesFollow }))
            }
        }
    }

    pub(super) fn ask_prover(&self, goal: &Type) -> Budgeted<ProverVerdict> {
        let Some(SimpleSequent { assumptions, goal }) = self.as_simple(goal)? else {
            return Ok(ProverVerdict::NotSimple);
        };
        Ok(match simple::decide(&assumptions, &goal, self.budget())? {
            Decision::Inhabited(term) => ProverVerdict::Inhabited(term),
            Decision::Empty(_) => ProverVerdict::Empty,
        })
    }

    fn as_simple(&self, goal: &Type) -> Budgeted<Option<SimpleSequent>> {
        if self.terms == Terms::Applicative {
            return Ok(None);
        }
        let (mut done, mut assumptions) = (FxHashMap::default(), Vec::new());
        let Some(goal) = self.simple_type(goal, &mut done)? else { return Ok(None) };
        for (name, ty) in self.assumptions {
            let Some(ty) = self.simple_type(ty, &mut done)? else { return Ok(None) };
            assumptions.push((name.clone(), ty));
        }
        Ok(Some(SimpleSequent { assumptions, goal }))
    }

    /// `done` has the arrows so far, by identity.
    fn simple_type(
        &self,
        ty: &Type,
        done: &mut FxHashMap<usize, simple::Type>,
    ) -> Budgeted<Option<simple::Type>> {
        if let Some(known) = done.get(&ty.identity()) {
            return Ok(Some(known.clone()));
        }
        self.budget().descend(|| match ty.shape() {
            // An intersection anywhere gives the whole a rank.
            _ if ty.rank() > 0 || !ty.arguments().is_empty() => Ok(None),
            Shape::Meet(_) | Shape::Parameter(..) => Ok(None),
            Shape::Atom(name) => {
                let is_unordered =
                    self.mode() == Mode::Plain || self.types.order.just_above(name).is_empty();
                Ok(is_unordered.then(|| simple::Type::atom(name.clone())))
            }
            Shape::Arrow(from, to) => {
                self.budget().spend(2)?;
                let Some(from) = self.simple_type(from, done)? else { return Ok(None) };
                let Some(to) = self.simple_type(to, done)? else { return Ok(None) };
                let arrow = simple::Type::arrow(from, to);
                done.insert(ty.identity(), arrow.clone());
                Ok(Some(arrow))
            }
        })
    }
}
