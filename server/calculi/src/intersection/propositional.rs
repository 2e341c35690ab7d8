//! A goal without `&`, over atoms that no order relates, is a simple type. It can go to the prover of
//! [`simple`], which also gives a countermodel.
//!
//! Any other goal is weakened to a formula: `&` is read as conjunction, `a <: b` as an implication, and
//! a constructor as its name. An inhabitant would give a proof of that, so a countermodel still shows
//! that the goal is empty. This is tried above rank 2, where the search need not end.

use rustc_hash::FxHashMap;
use smol_str::format_smolstr;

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
        let Some(SimpleSequent { assumptions, goal }) = self.as_simple(goal, Reading::Exact)?
        else {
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
        self.budget().spend(self.assumptions.len() / 8)?;
        let is_high = goal.rank() > 2 || self.assumptions.iter().any(|(_, ty)| ty.rank() > 1);
        let reading =
            if is_high && self.terms == Terms::Lambda { Reading::Weakened } else { Reading::Exact };
        let Some(SimpleSequent { assumptions, goal }) = self.as_simple(goal, reading)? else {
            return Ok(ProverVerdict::NotSimple);
        };
        Ok(match simple::decide(&assumptions, &goal, self.budget())? {
            Decision::Inhabited(_) if reading == Reading::Weakened => ProverVerdict::NotSimple,
            Decision::Inhabited(term) => ProverVerdict::Inhabited(term),
            Decision::Empty(_) => ProverVerdict::Empty,
        })
    }

    fn as_simple(&self, goal: &Type, reading: Reading) -> Budgeted<Option<SimpleSequent>> {
        if self.terms == Terms::Applicative {
            return Ok(None);
        }
        let mut reader = Reader { cx: self, reading, done: FxHashMap::default() };
        let (Some(goal), mut assumptions) = (reader.read(goal)?, Vec::new()) else {
            return Ok(None);
        };
        for (name, ty) in self.assumptions {
            let Some(ty) = reader.read(ty)? else { return Ok(None) };
            assumptions.push((name.clone(), ty));
        }
        let order = self.types.order;
        for lower in order.atoms().iter().filter(|_| reading == Reading::Weakened) {
            for upper in order.just_above(lower) {
                self.budget().spend(4)?;
                let [from, to] = [lower, upper].map(|atom| simple::Type::atom(atom.clone()));
                assumptions.push((
                    format_smolstr!("#{}", assumptions.len()),
                    simple::Type::arrow(from, to),
                ));
            }
        }
        Ok(Some(SimpleSequent { assumptions, goal }))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    /// Only what is a simple type already.
    Exact,
    Weakened,
}

struct Reader<'r, 'a> {
    cx: &'r Context<'a>,
    reading: Reading,
    /// By identity.
    done: FxHashMap<usize, simple::Type>,
}

impl Reader<'_, '_> {
    fn read(&mut self, ty: &Type) -> Budgeted<Option<simple::Type>> {
        if let Some(known) = self.done.get(&ty.identity()) {
            return Ok(Some(known.clone()));
        }
        let (cx, is_exact) = (self.cx, self.reading == Reading::Exact);
        let shape = match ty.shape() {
            // An intersection anywhere gives the whole a rank.
            _ if is_exact && (ty.rank() > 0 || ty.is_top() || !ty.arguments().is_empty()) => {
                return Ok(None);
            }
            Shape::Parameter(..) => return Ok(None),
            Shape::Atom(name) => {
                let is_unordered =
                    cx.mode() == Mode::Plain || cx.types.order.just_above(name).is_empty();
                cx.budget().spend(1)?;
                return Ok((is_unordered || !is_exact).then(|| simple::Type::atom(name.clone())));
            }
            Shape::Arrow(..) => simple::Shape::Arrow,
            Shape::Meet(_) => simple::Shape::Product,
        };
        cx.budget().spend(2)?;
        let mut whole = None;
        for part in ty.parts().rev() {
            let Some(part) = cx.budget().descend(|| self.read(part))? else { return Ok(None) };
            whole =
                Some(whole.map_or_else(|| part.clone(), |rest| shape(part.clone(), rest).into()));
        }
        let whole = whole.unwrap_or_else(|| simple::Shape::Unit.into());
        self.done.insert(ty.identity(), whole.clone());
        Ok(Some(whole))
    }
}
