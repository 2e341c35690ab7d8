//! The rules of the three systems, to be read beside Łukaszewicz's thesis.
//!
//! `S` and `U` are simple types, `I` is an intersection of them, and `T` is of rank 2: see
//! [`Sort`](super::Sort).
//! The thesis has two constants, of types ⊥ ≤ ⊤. Here a number `n` has the type `Int` or `Real`.
//!
//! `rank2_directed` is I_c^s, figure 3.1:
//!
//! ```text
//!          Si <: U                                        Int <: U
//! --------------------------- Var     ------------ Const  ---------- Sub-Const
//! A, x : S1 & … & Sn |- x : U         A |- 7 : Int        A |- 7 : U
//!
//!  A, x : I |- M : T                  A |- M : S1 & … & Sn -> T    A |- N : Si for each i
//! ------------------- Abs             --------------------------------------------------- App
//! A |- \x. M : I -> T                                    A |- M N : T
//! ```
//!
//! `rank2` is I_c, figure 3.3. It has Const, Abs and App as above, and:
//!
//! ```text
//!                                     A |- M : T    T <: T'
//! ---------------------------- Var    --------------------- Sub
//! A, x : S1 & … & Sn |- x : Si             A |- M : T'
//! ```
//!
//! `ml` is ML_c^s, figure 4.1, with its constraints solved. The figure collects constraints on the
//! way down: Var adds `S <: U`, and App adds `S = U -> U'`. Here the constraints `C` of a judgement
//! are inequalities between atoms, and must entail (`||-`) all that the figure would add. A type
//! variable is an atom that nothing declares.
//!
//! ```text
//! A(x) = forall as. D => S    C ||- D[as := Us]    C ||- S[as := Us] <: U
//! ----------------------------------------------------------------------- Var
//!                            A |- x : C => U
//!
//! C ||- Int <: U            A, x : S |- M : C => U          A |- M : C => S -> U    A |- N : C => S
//! --------------- Const    ------------------------ Abs     --------------------------------------- App
//! A |- 7 : C => U          A |- \x. M : C => S -> U                    A |- M N : C => U
//!
//! A |- M : C, D => S    A, x : forall as. D => S |- N : C => U    C ||- D[as := Us]
//! --------------------------------------------------------------------------------- Let
//!                      A |- let x = M in N : C => U                 (as not in A or C)
//! ```
//!
//! The last premise of Let stands for the figure's demand that no constraints be contradictory, even
//! if `N` does not use `x`. A premise may always have weaker constraints than are shown.
//!
//! The thesis has no annotations. In `\x : R. M` the variable has exactly `R`, whose atoms are never
//! generalised. In `rank2` Abs then concludes `R -> T`. The other two systems have no Sub, so there
//! Abs concludes any `R' -> T`, with the side condition `R -> T <: R' -> T`.
//!
//! A subtyping above the line is a side condition. A proof may leave it out, or give it as the last
//! premise, on a line of its own whose rule is `<:`.

use std::sync::Arc;

use super::{Scheme, System};
use crate::lambda::Term;
use crate::written::Type;
use crate::{Budget, Budgeted, Name, RuleName};

/// A rule of one of the three systems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// A variable has a type that its assumption gives.
    Var,
    /// A number has its type, or in `ml` any supertype.
    Const,
    /// In `rank2_directed`, a number has any supertype of its type.
    SubConst,
    /// Abstraction.
    Abs,
    /// Application. In the rank-2 systems the argument has a premise for each conjunct.
    App,
    /// In `ml`, a polymorphic `let`. The rank-2 systems read a `let` as a redex.
    Let,
    /// In `rank2`, subsumption.
    Sub,
    /// A side condition `S <: T`, decided in one step by the orders ≤0, ≤1 and ≤2.
    Subtyping,
    /// Marks what is still to be proved. It is a rule of no system.
    Hole,
}

impl RuleName for Rule {
    fn name(self) -> &'static str {
        match self {
            Self::Var => "Var",
            Self::Const => "Const",
            Self::SubConst => "Sub-Const",
            Self::Abs => "Abs",
            Self::App => "App",
            Self::Let => "Let",
            Self::Sub => "Sub",
            Self::Subtyping => "<:",
            Self::Hole => "Hole",
        }
    }
}

impl System {
    /// The rules that the system has.
    pub fn rules(self) -> &'static [Rule] {
        use Rule::{Abs, App, Const, Let, Sub, SubConst, Subtyping, Var};
        match self {
            Self::Rank2Directed => &[Var, Const, SubConst, Abs, App, Subtyping],
            Self::Rank2 => &[Var, Const, Abs, App, Sub, Subtyping],
            Self::Ml => &[Var, Const, Abs, App, Let, Subtyping],
        }
    }

    /// Whether `rule` has a subtyping as a side condition in this system.
    pub fn has_side_condition(self, rule: Rule) -> bool {
        matches!(
            (self, rule),
            (Self::Rank2Directed, Rule::Var | Rule::SubConst)
                | (Self::Rank2, Rule::Sub)
                | (Self::Ml, Rule::Var | Rule::Const)
        )
    }
}

/// The judgement on one line of a proof. The word is the thesis's.
#[derive(Clone, Debug)]
pub enum Assertion {
    /// `A |- M : C => T`.
    Typing(TypingAssertion),
    /// `C ||- S <: T`.
    Subtyping(SubtypingAssertion),
}

/// `environment |- term : given => ty`.
#[derive(Clone, Debug)]
pub struct TypingAssertion {
    /// The variables, besides the question's assumptions.
    pub environment: Environment,
    /// The subject.
    pub term: Term,
    /// Pairs `lower <: upper` of atoms that the typing may rely on.
    pub given: Arc<[(Type, Type)]>,
    /// The subject's type.
    pub ty: Type,
}

/// `given ||- lower <: upper`.
#[derive(Clone, Debug)]
pub struct SubtypingAssertion {
    /// Pairs of atoms that are taken to be ordered.
    pub given: Arc<[(Type, Type)]>,
    /// The subtype.
    pub lower: Type,
    /// The supertype.
    pub upper: Type,
}

/// The `A` of a judgement. The question's assumptions belong to every one, and are not repeated.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// The free variables of the whole term, as in `x : a & (a -> b) |- x x : b`.
    pub free: Arc<[(Name, Type)]>,
    /// The binders around the subject, outermost first. Its loose indices refer to them.
    pub bound: Arc<[(Name, Scheme)]>,
}

impl Environment {
    /// The environment under one more binder.
    pub fn with(&self, name: Name, scheme: Scheme, budget: &Budget) -> Budgeted<Self> {
        let sizes = self.bound.iter().map(|(_, it)| 2 + it.variables.len() + it.constraints.len());
        budget.spend(sizes.sum())?;
        let bound = self.bound.iter().cloned().chain([(name, scheme)]).collect();
        Ok(Self { free: self.free.clone(), bound })
    }
}
