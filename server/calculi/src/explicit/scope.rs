//! The context of a typing judgement, and what a checker reports along the way.

use super::{Store, Ty};
use crate::{Budgeted, Derivation, GaveUp, Mark, Name};

/// What the binders around a subterm stand for, outermost first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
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
#[derive(Clone, Debug)]
pub struct Hole {
    /// The hole's mark.
    pub mark: Option<Mark>,
    /// The binders around it.
    pub scope: Scope,
    /// The type asked of it, if its place asks for one.
    pub expected: Option<Ty>,
}

/// What a checker learnt about a marked subterm, binder or type, on one visit.
#[derive(Clone, Debug)]
pub struct Fact {
    /// What it is about.
    pub mark: Mark,
    /// What was learnt.
    pub subject: Subject,
}

/// The content of a [`Fact`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A term or a term variable has this type.
    Term(Ty),
    /// Of the conjuncts of an overloaded name's type, this one was used.
    Instance(Ty),
    /// A type or a type variable stands for this, with its kind in Fω.
    Type(Ty, Option<Ty>),
}

/// What a checker writes down. Facts cost nothing until they are asked for.
#[derive(Debug, Default)]
pub struct Notes {
    /// The visits to holes, from left to right.
    pub holes: Vec<Hole>,
    /// Whether the checker chose among ways to type a part with holes, so that another choice
    /// might ask other types of them.
    pub has_chosen: bool,
    /// Which overloads to try first where holes leave a choice. Each application with `n` ways
    /// takes `variant % n` and leaves `variant / n`, so counting up from 0 goes through every
    /// combination, and checking leaves more than 0 only once they have run out.
    pub variant: usize,
    /// Set this to `Some` to gather facts.
    pub facts: Option<Vec<Fact>>,
    /// Set this to `Some` to build a derivation. Each successful check adds its own.
    #[deprecated(note = "use `Fsub::prove` or `Fomega::prove`")]
    pub derivations: Option<Vec<Derivation>>,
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

    /// Puts back facts that were taken out.
    pub(crate) fn restore(&mut self, facts: Vec<Fact>) {
        if let Some(all) = &mut self.facts {
            all.extend(facts);
        }
    }

    /// Which of so many overloads to try first; see [`Notes::variant`].
    pub(crate) fn first_overload(&mut self, overloads: usize) -> usize {
        let first = self.variant % overloads.max(1);
        self.variant /= overloads.max(1);
        first
    }
}
