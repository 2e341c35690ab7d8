//! What every calculus needs: budgets, names, the order of atoms, and proofs.

pub(crate) mod budget;
pub(crate) mod certify;
pub(crate) mod derivation;
pub(crate) mod ids;
pub(crate) mod names;
pub(crate) mod order;
#[cfg(test)]
pub(crate) mod planted;
pub(crate) mod proof;
pub(crate) mod reachability;
pub(crate) mod refusal;
pub(crate) mod reservation;
pub(crate) mod sat;
pub(crate) mod stream;
