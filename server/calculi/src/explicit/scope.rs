//! The context of a typing judgement, and what a checker reports along the way.

use super::{Store, Ty};
use crate::{Budgeted, Derivation, GaveUp, Mark, Name};

/// What the binders around a subterm stand for, outermost first.
#[derive(Clone, Default)]
pub struct Scope {
    /// A variable whose level is its position from 1, or the case that a `for` is trying.
    pub types: Vec<Ty>,
    /// The term variables and their types.
    pub terms: Vec<(Name, Ty)>,
}

impl Scope {
    /// The level of the next type variable.
    pub(crate) fn next_level(&self) -> u32 {
        self.types.len() as u32 + 1
    }

    /// The type of the term variable `index` binders out.
    pub(crate) fn lookup(&self, index: u32) -> Option<Ty> {
        self.terms.iter().nth_back(index as usize).map(|&(_, ty)| ty)
    }
}

/// Why a checker stopped.
#[derive(Debug)]
pub enum Failure<Problem> {
    /// The marked subterm or type is at fault.
    At(Option<Mark>, Problem),
    /// There is no verdict.
    GaveUp(GaveUp),
}

impl<Problem> From<GaveUp> for Failure<Problem> {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

/// The result of a checker.
pub type Judged<T, Problem> = Result<T, Failure<Problem>>;

/// A visit to a hole. Fω visits a hole once for each type that the term around it must have.
#[derive(Clone)]
pub struct Hole {
    /// The hole's mark.
    pub mark: Option<Mark>,
    /// The binders around it.
    pub scope: Scope,
    /// The type asked of it, if its place asks for one.
    pub expected: Option<Ty>,
}

/// What a checker learnt about a marked subterm, binder or type, on one visit.
#[derive(Clone)]
pub struct Fact {
    /// What it is about.
    pub mark: Mark,
    /// What was learnt.
    pub subject: Subject,
}

/// The content of a [`Fact`].
#[derive(Clone, PartialEq, Eq)]
pub enum Subject {
    /// A term or a term variable has this type.
    Term(Ty),
    /// Of the conjuncts of an overloaded name's type, this one was used.
    Instance(Ty),
    /// A type or a type variable stands for this, with its kind in Fω.
    Type(Ty, Option<Ty>),
}

/// What a checker writes down. Facts and derivations cost nothing until they are asked for.
#[derive(Default)]
pub struct Notes {
    /// The visits to holes, from left to right.
    pub holes: Vec<Hole>,
    /// Whether the checker chose among ways to type a part with holes, so that another choice
    /// might ask other types of them.
    pub has_chosen: bool,
    /// Which overloads to prefer where holes leave a choice, in mixed radix. Checking takes the
    /// digits off, so what it leaves is 0 unless the variants have run out.
    pub variant: usize,
    /// Set this to `Some` to gather facts.
    pub facts: Option<Vec<Fact>>,
    /// Set this to `Some` to build a derivation. It holds those that await their conclusion.
    pub derivations: Option<Vec<Derivation>>,
}

/// How much was written down at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    holes: usize,
    facts: usize,
    derivations: usize,
}

impl Notes {
    pub(crate) fn fact(
        &mut self,
        store: &Store,
        mark: Option<Mark>,
        subject: Subject,
    ) -> Budgeted<()> {
        if let (Some(facts), Some(mark)) = (&mut self.facts, mark) {
            store.budget.reserve(2 * size_of::<Fact>())?;
            facts.push(Fact { mark, subject });
        }
        Ok(())
    }

    pub(crate) fn hole(&mut self, store: &Store, hole: Hole) -> Budgeted<()> {
        let binders = hole.scope.types.len() + hole.scope.terms.len();
        store.budget.spend(1 + binders / 4)?;
        store.budget.reserve(size_of::<Hole>() + binders * size_of::<(Name, Ty)>())?;
        self.holes.push(hole);
        Ok(())
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            holes: self.holes.len(),
            facts: self.facts.as_ref().map_or(0, Vec::len),
            derivations: self.derivations.as_ref().map_or(0, Vec::len),
        }
    }

    /// Forgets the holes and derivations of an attempt that came to nothing.
    pub(crate) fn retract(&mut self, to: Checkpoint) {
        self.holes.truncate(to.holes);
        if let Some(derivations) = &mut self.derivations {
            derivations.truncate(to.derivations);
        }
    }

    /// Takes out the facts since a checkpoint.
    pub(crate) fn take_facts(&mut self, since: Checkpoint) -> Vec<Fact> {
        self.facts.as_mut().map_or_else(Vec::new, |facts| facts.split_off(since.facts))
    }

    /// Puts back facts that were taken out.
    pub(crate) fn restore(&mut self, facts: Vec<Fact>) {
        if let Some(all) = &mut self.facts {
            all.extend(facts);
        }
    }

    /// Which of some choices to try first: the next digit of the variant.
    pub(crate) fn next_turn(&mut self, choices: usize) -> usize {
        let turn = self.variant % choices.max(1);
        self.variant /= choices.max(1);
        turn
    }

    /// Adds a premise that was derived elsewhere.
    pub(crate) fn cite(&mut self, derivation: Derivation) {
        self.derivations.get_or_insert_default().push(derivation);
    }

    /// Makes the derivations since a checkpoint the premises of `rule`.
    pub(crate) fn conclude(
        &mut self,
        since: Checkpoint,
        rule: &'static str,
        conclusion: impl FnOnce() -> Budgeted<String>,
    ) -> Budgeted<()> {
        if let Some(derivations) = &mut self.derivations {
            let premises = derivations.split_off(since.derivations);
            derivations.push(Derivation::new(rule, conclusion()?, premises));
        }
        Ok(())
    }
}
