//! The variables around a subterm, with their types.

use std::fmt;
use std::sync::Arc;

use super::Scheme;
use crate::Name;
use crate::lambda::Printer;

/// A list of variables whose tail is shared, so that a line of a proof costs the same at any depth.
///
/// It is Myers's random-access stack: each entry also points further out, by a distance of the form
/// 2^k - 1, so any variable is found in logarithmic time.
#[derive(Clone, Default)]
pub struct Scope(Option<Arc<Entry>>);

struct Entry {
    name: Name,
    scheme: Scheme,
    len: usize,
    around: Scope,
    jump: Scope,
}

impl Scope {
    /// The scope with one more variable, which gets index 0.
    pub fn with(&self, name: Name, scheme: impl Into<Scheme>) -> Self {
        let (once, twice) = (self.jump(), self.jump().jump());
        let jump = if self.len() - once.len() == once.len() - twice.len() { twice } else { self };
        let (scheme, len, around) = (scheme.into(), self.len() + 1, self.clone());
        Self(Some(Arc::new(Entry { name, scheme, len, around, jump: jump.clone() })))
    }

    fn jump(&self) -> &Self {
        self.0.as_ref().map_or(self, |entry| &entry.jump)
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |entry| entry.len)
    }

    /// Whether there is no variable.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// The type of the variable with this de Bruijn index.
    pub fn get(&self, index: usize) -> Option<&Scheme> {
        let (wanted, mut entry) = (self.len().checked_sub(index)?, self.0.as_deref()?);
        while entry.len > wanted {
            let next = if entry.jump.len() >= wanted { &entry.jump } else { &entry.around };
            entry = next.0.as_deref()?;
        }
        Some(&entry.scheme)
    }

    /// The nearest variable, and the scope around it.
    pub fn split_nearest(&self) -> Option<(&Name, &Scheme, &Self)> {
        self.0.as_deref().map(|entry| (&entry.name, &entry.scheme, &entry.around))
    }

    /// The variables by de Bruijn index, so the nearest first.
    pub fn variables(&self) -> impl Iterator<Item = (&Name, &Scheme)> {
        std::iter::successors(self.split_nearest(), |(_, _, around)| around.split_nearest())
            .map(|(name, scheme, _)| (name, scheme))
    }

    /// Different names for the variables, none of them one to `avoid`, and their types. Both are
    /// outermost first.
    pub fn named_apart(&self, avoid: &dyn Fn(&str) -> bool) -> (Vec<Name>, Vec<&Scheme>) {
        let (mut names, mut schemes): (Vec<Name>, Vec<&Scheme>) =
            self.variables().map(|(name, scheme)| (name.clone(), scheme)).unzip();
        names.reverse();
        schemes.reverse();
        (Printer { around: &[], avoid }.binders(&names), schemes)
    }

    /// Whether one scope is a clone of the other.
    pub(super) fn is_shared_with(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl fmt::Debug for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_map().entries(self.variables()).finish()
    }
}

/// A loop, because a term can be under a million binders. Dropping a `jump` frees nothing, since
/// `around` still leads there.
impl Drop for Scope {
    fn drop(&mut self) {
        while let Some(mut entry) = self.0.take().and_then(Arc::into_inner) {
            self.0 = entry.around.0.take();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simple::Type;

    #[test]
    fn every_index_finds_its_variable() {
        let mut scope = Scope::default();
        for len in 1..=200 {
            scope = scope.with("x".into(), Type::atom(format!("a{len}")));
            for index in 0..len {
                assert_eq!(scope.get(index).unwrap().to_string(), format!("a{}", len - index));
            }
            assert!(scope.get(len).is_none() && scope.get(len + 1).is_none());
        }
    }
}
