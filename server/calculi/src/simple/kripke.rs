//! Finite Kripke models, which are the evidence that a simple type is empty.

use super::{Shape, Type};
use crate::{Budget, Budgeted, GaveUp, Name};

/// The longest text that can name a constructor type as an atom.
const MAX_ATOM_BYTES: usize = 100_000;

/// A finite rooted Kripke model. Worlds may share successors, which the written form repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KripkeModel {
    pub(super) worlds: Vec<World>,
}

/// A world of a [`KripkeModel`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct World {
    /// The atoms that are true in it. A constructor type, such as `List a`, goes by its printed text.
    pub atoms: Vec<Name>,
    /// The positions of the worlds right above it. Each is greater than its own.
    pub successors: Vec<usize>,
}

impl KripkeModel {
    /// The position of the root.
    pub const ROOT: usize = 0;

    /// A model of one world, in which `atoms` are true.
    pub fn new(atoms: Vec<Name>) -> Self {
        Self { worlds: vec![World { atoms, successors: Vec::new() }] }
    }

    /// Adds a world above the one at position `below`, which must exist, and gives its position.
    pub fn add_successor(&mut self, below: usize, atoms: Vec<Name>) -> usize {
        let position = self.worlds.len();
        self.worlds[below].successors.push(position);
        self.worlds.push(World { atoms, successors: Vec::new() });
        position
    }

    /// The worlds, each before its successors. All lie above the root.
    pub fn worlds(&self) -> &[World] {
        &self.worlds
    }

    /// The written form, such as `{} ({a}, {b} ({a, b}))`, or `None` if that takes more than about
    /// `most` bytes.
    pub fn print(&self, most: usize) -> Option<String> {
        let mut text = String::new();
        // The successors of each open bracket, and how many of them have been written.
        let mut open = vec![(&[Self::ROOT][..], 0)];
        while let Some((siblings, written)) = open.pop() {
            let Some(&position) = siblings.get(written) else {
                text.push_str(if open.is_empty() { "" } else { ")" });
                continue;
            };
            let World { atoms, successors } = &self.worlds[position];
            text.extend([if written == 0 { "{" } else { ", {" }, &atoms.join(", "), "}"]);
            open.push((siblings, written + 1));
            if !successors.is_empty() {
                text.push_str(" (");
                open.push((successors, 0));
            }
            if text.len() > most {
                return None;
            }
        }
        Some(text)
    }

    /// The model of the worlds that the one at `root` reaches. Successors come after their world.
    pub(super) fn generated_by(root: usize, worlds: Vec<World>) -> Self {
        let mut is_reached = vec![false; worlds.len()];
        is_reached[root] = true;
        let (mut renumbered, mut kept) = (Vec::new(), Vec::new());
        for (position, world) in worlds.into_iter().enumerate() {
            renumbered.push(kept.len());
            if is_reached[position] {
                world.successors.iter().for_each(|&above| is_reached[above] = true);
                kept.push(world);
            }
        }
        for above in kept.iter_mut().flat_map(|world| &mut world.successors) {
            *above = renumbered[*above];
        }
        Self { worlds: kept }
    }
}

/// The name by which a model knows a type that has no connective at its root.
pub(super) fn atom_name(ty: &Type, budget: &Budget) -> Budgeted<Name> {
    if let Shape::Atom(name) = ty.shape() {
        return Ok(name.clone());
    }
    let text = ty.print(MAX_ATOM_BYTES);
    let text = text.ok_or(GaveUp::Incomplete("the arguments of a constructor are too large"))?;
    budget.spend(1 + text.len() / 4)?;
    budget.reserve(text.len())?;
    Ok(text.into())
}
