//! The tree with a name for each long context: `Γ₂ |- M : T`, where `Γ₂ = Γ₁, x : S`.

use itype_calculi::Derivation;
use itype_syntax::Style;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::Figure;
use super::judgement::Entry;

/// A context of more characters than this gets a name.
const MAX_UNNAMED: usize = 24;

/// What a name stands for.
#[derive(Debug, Serialize)]
pub(super) struct Definition {
    pub name: String,
    pub entries: String,
}

impl Definition {
    pub(super) fn styled(self, style: Style) -> Self {
        Self { entries: style.restyle(&self.entries), ..self }
    }
}

impl Figure<'_> {
    /// The tree, and the names that it uses.
    pub(super) fn tree(&self) -> (Derivation, Vec<Definition>) {
        let mut names = Names::default();
        // For each step, its context, and the number of that if it has a name.
        let mut contexts: Vec<(&[Entry<'_>], Option<usize>)> = Vec::new();
        for step in &self.steps {
            let outer = step.parent.map_or((&[][..], None), |parent| contexts[parent]);
            contexts.push(match step.judgement.context.as_deref() {
                None => outer,
                // A subtyping lists only the type variables, and holds in the whole context too.
                Some(own @ [_, ..]) if !step.judgement.is_typing() && includes(outer.0, own) => {
                    outer
                }
                Some(own) => (own, names.of(own, outer)),
            });
        }
        let mut trees: Vec<Derivation> = Vec::new();
        for (step, (entries, name)) in self.steps.iter().zip(contexts).rev() {
            let statement = step.judgement.statement;
            let conclusion = match (&step.judgement.context, name) {
                (None, _) => statement.to_owned(),
                (_, Some(name)) => format!("{} |- {statement}", names.definitions[name].name),
                _ => format!("{} |- {statement}", listed(entries)).trim_start().to_owned(),
            };
            let premises = trees.drain(trees.len() - step.premises.len()..).rev().collect();
            trees.push(Derivation::new(step.rule, conclusion, premises));
        }
        (trees.swap_remove(0), names.definitions)
    }
}

#[derive(Default)]
struct Names<'e> {
    definitions: Vec<Definition>,
    by_keys: FxHashMap<Vec<&'e str>, usize>,
}

impl<'e> Names<'e> {
    /// The number of the name of `own`, if it is long. It is defined by the `outer` one if it can be.
    fn of(&mut self, own: &'e [Entry<'_>], outer: (&[Entry<'_>], Option<usize>)) -> Option<usize> {
        if listed(own).chars().count() <= MAX_UNNAMED {
            return None;
        }
        let mut sorted = Vec::from_iter(keys(own));
        sorted.sort_unstable();
        Some(*self.by_keys.entry(sorted).or_insert_with(|| {
            let entries = match outer.1.filter(|_| includes(own, outer.0)) {
                Some(base) => {
                    let known = keys(outer.0);
                    let added = own.iter().filter(|entry| !known.contains(entry.key.as_str()));
                    format!("{}, {}", self.definitions[base].name, listed(added))
                }
                None => listed(own),
            };
            let name = format!("Γ{}", subscript(self.definitions.len() + 1));
            self.definitions.push(Definition { name, entries });
            self.definitions.len() - 1
        }))
    }
}

fn keys<'e>(entries: &'e [Entry<'_>]) -> FxHashSet<&'e str> {
    entries.iter().map(|entry| entry.key.as_str()).collect()
}

fn includes(whole: &[Entry<'_>], part: &[Entry<'_>]) -> bool {
    keys(whole).is_superset(&keys(part))
}

pub(super) fn listed<'e, 'a: 'e>(entries: impl IntoIterator<Item = &'e Entry<'a>>) -> String {
    entries.into_iter().map(|entry| entry.text).collect::<Vec<_>>().join(", ")
}

fn subscript(number: usize) -> String {
    let lowered = |digit: char| ('₀'..='₉').nth(digit.to_digit(10)? as usize);
    number.to_string().chars().filter_map(lowered).collect()
}
