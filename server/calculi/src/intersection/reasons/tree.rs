//! What a reason is made of. It is data, which the caller puts into words.

use crate::Name;
use crate::written::Type;

/// Why a goal is empty, or a hole unfillable. It is kept short for a reader, and so is no proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reason {
    /// Some of the goal's conjuncts, if those alone have no common inhabitant. The rest is about them.
    pub core: Option<Vec<Type>>,
    /// What the whole term must do.
    pub task: Option<StuckTask>,
    /// Whether the steps ran out. Only then is a task or a cause missing.
    pub is_cut_short: bool,
}

/// What a term must do once its abstractions are taken off, and why none does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StuckTask {
    /// The variables of those abstractions, outermost first.
    pub introduced: Vec<Variable>,
    /// What the body must have.
    pub rows: Vec<Need>,
    /// Whether the rows differ from those that were asked for.
    pub is_restated: bool,
    /// Why no body has that.
    pub cause: Option<Cause>,
}

/// What one row asks of a term.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Need {
    /// The term must have one of these.
    pub targets: Vec<Type>,
    /// Rows have the same number here when they give every variable the same type.
    pub context: usize,
}

/// A variable with its types.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Its name, which hides no other.
    pub name: Name,
    /// Its type in each row, or just one type if that is the same in all.
    pub types: Vec<Type>,
}

/// Why a task has no solution.
#[derive(Clone, Debug)]
pub enum Cause {
    /// It is a task that is being explained further up.
    Circular,
    /// It has been explained before.
    AsAbove,
    /// No variable can serve any row.
    NoHead,
    /// No variable can serve all rows. Those that serve some are listed, if there is room.
    NoCommonHead(Vec<NearMiss>),
    /// Some variables could, and there is no room to follow them.
    StuckFurtherOn,
    /// These variables could, but each needs an argument that has no solution.
    StuckHeads {
        /// The first few.
        heads: Vec<StuckHead>,
        /// How many are left out.
        more: usize,
    },
}

/// A variable that could give the target of some row, but not of all at once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NearMiss {
    /// Its name.
    pub name: Name,
    /// A row that it can serve, from 0.
    pub gives: usize,
    /// A row that it cannot serve. With none, the rows disagree on the number of arguments.
    pub lacks: Option<usize>,
}

/// An application that would solve a task, and an argument of it that can't be found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StuckHead {
    /// The head.
    pub variable: Variable,
    /// The number of its arguments.
    pub arity: usize,
    /// Whether its type has other spines of this length. They fail too.
    pub has_other_spines: bool,
    /// The position of the argument, from 0.
    pub argument: usize,
    /// What that argument must have.
    pub rows: Vec<Need>,
    /// Why it can't.
    pub task: Option<StuckTask>,
}
