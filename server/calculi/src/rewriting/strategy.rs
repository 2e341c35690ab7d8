//! Which redex is next.

/// A choice among the redexes of a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Any redex. Where one must be chosen, it is that of normal order.
    #[default]
    Any,
    /// The leftmost outermost.
    Normal,
    /// The leftmost innermost.
    Applicative,
    /// As `Normal`, but never in an argument.
    Head,
    /// As `Head`, but never under a λ.
    Name,
    /// Never under a λ: the function, then the argument once the function is a value, then the call.
    Value,
}

impl Strategy {
    /// Every strategy.
    pub const ALL: [Self; 6] =
        [Self::Any, Self::Normal, Self::Applicative, Self::Head, Self::Name, Self::Value];
    /// The name of each, as `option strategy` takes it.
    pub const NAMES: [&str; 6] = ["any", "normal", "applicative", "head", "name", "value"];

    /// The strategy called `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|strategy| strategy.name() == name)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}
