//! Names for the binders of a printed term or type. By default none shadows anything, so nothing is captured.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Budget, Budgeted, Name};

const RESERVED: [&str; 17] = [
    "system", "option", "import", "section", "end", "atom", "type", "assume", "def", "goal", "let",
    "in", "for", "forall", "exists", "lambda", "fun",
];

/// Letters that stand in for each other before any gets a number.
const SIBLINGS: [[&str; 3]; 2] = [["f", "g", "h"], ["x", "y", "z"]];

/// A binder's name, and its family's stem if it was renamed.
pub(crate) type Chosen = (Name, Option<Name>);

/// The binders in scope, and the names that a new one can't have.
pub(crate) struct Names<'a> {
    taken: FxHashSet<Name>,
    avoid: &'a dyn Fn(&str) -> bool,
    binders: Vec<Chosen>,
    families: FxHashMap<Name, Family>,
    /// Whether every suggestion is followed, since the caller knows that none captures.
    is_verbatim: bool,
}

/// The substitutes for one stem. Each is generated once, which keeps printing linear.
#[derive(Default)]
struct Family {
    generated: usize,
    released: Vec<Name>,
}

impl<'a> Names<'a> {
    pub(crate) fn new(taken: FxHashSet<Name>, avoid: &'a dyn Fn(&str) -> bool) -> Self {
        Self {
            taken,
            avoid,
            binders: Vec::new(),
            families: FxHashMap::default(),
            is_verbatim: false,
        }
    }

    /// Names that are just as they are suggested.
    pub(crate) fn verbatim() -> Self {
        Self { is_verbatim: true, ..Self::new(FxHashSet::default(), &|_| false) }
    }

    /// The same names, of which new binders also keep clear of those to `avoid`.
    pub(crate) fn avoiding(self, avoid: &'a dyn Fn(&str) -> bool) -> Self {
        Self { avoid, ..self }
    }

    /// The name of the binder `index` binders out, or else the index as seen from outside them all.
    pub(crate) fn get(&self, index: usize) -> Result<&Name, usize> {
        let binder = self.binders.iter().nth_back(index);
        binder.map(|(name, _)| name).ok_or_else(|| index - self.binders.len())
    }

    /// A name for a binder, kept from all others until [`Names::leave`].
    pub(crate) fn choose(&mut self, suggestion: &Name) -> Chosen {
        let is_free = |name: &Name| {
            !(name.is_empty()
                || self.taken.contains(name)
                || RESERVED.contains(&name.as_str())
                || (self.avoid)(name))
        };
        let (mut name, mut renamed) = (suggestion.clone(), None);
        if !self.is_verbatim && !is_free(&name) {
            let stem = stem(suggestion);
            let family = self.families.entry(stem.into()).or_default();
            while !is_free(&name) {
                name = family.released.pop().unwrap_or_else(|| {
                    family.generated += 1;
                    member(stem, family.generated - 1)
                });
            }
            renamed = Some(stem.into());
        }
        self.taken.insert(name.clone());
        (name, renamed)
    }

    /// The first of endless `candidates` that is neither taken nor `is_avoided`. It is then taken.
    pub(crate) fn take_first_free(
        &mut self,
        candidates: impl IntoIterator<Item = Name>,
        is_avoided: impl Fn(&Name) -> bool,
        budget: &Budget,
    ) -> Budgeted<Name> {
        for name in candidates {
            if !is_avoided(&name) && !(self.avoid)(&name) && self.taken.insert(name.clone()) {
                return Ok(name);
            }
            budget.spend(name.len())?;
        }
        unreachable!("the candidates never end")
    }

    /// Brings a chosen name into scope.
    pub(crate) fn enter(&mut self, chosen: Chosen) {
        self.binders.push(chosen);
    }

    /// Ends the scope of the nearest binder.
    pub(crate) fn leave(&mut self) {
        let Some((name, stem)) = self.binders.pop() else { return };
        self.taken.remove(&name);
        if let Some(family) = stem.and_then(|stem| self.families.get_mut(&stem)) {
            family.released.push(name);
        }
    }
}

fn stem(name: &str) -> &str {
    let stem = name.trim_end_matches(|last: char| last.is_numeric() || last == '\'');
    match SIBLINGS.iter().find(|letters| letters.contains(&stem)) {
        Some(letters) => letters[0],
        None if stem.is_empty() => "x",
        None => stem,
    }
}

fn member(stem: &str, position: usize) -> Name {
    let alone = [stem];
    let letters = SIBLINGS.iter().find(|letters| letters[0] == stem).map_or(&alone[..], |all| all);
    match letters.get(position) {
        Some(&letter) => letter.into(),
        None => smol_str::format_smolstr!("{stem}{}", position + 1 - letters.len()),
    }
}
