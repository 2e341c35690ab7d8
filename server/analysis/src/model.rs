//! A Kripke model as a tree that is laid out for drawing.

use itype_calculi::simple::KripkeModel;
use serde::Serialize;

/// A larger model is only written, not drawn.
const MAX_WORLDS: usize = 40;
/// The room beside the text of a world, in characters.
const MARGIN: usize = 6;

/// A finite Kripke model. Its worlds are called `w0`, `w1` and so on, and `w0` is the root.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Model {
    /// The worlds in the order of the written form, so each before its successors.
    pub worlds: Vec<World>,
    /// The width of a drawing, in characters.
    pub width: usize,
}

/// A world of a [`Model`], and its place in a drawing that has the root at the bottom.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct World {
    /// The atoms that are true in it.
    pub atoms: Vec<String>,
    /// The position of the world right below it.
    pub predecessor: Option<usize>,
    /// How many worlds are below it.
    pub row: usize,
    /// The distance of its centre from the left edge, in characters.
    pub column: usize,
}

impl World {
    /// Its atoms as they are written: `{a, b}`.
    pub fn label(&self) -> String {
        format!("{{{}}}", self.atoms.join(", "))
    }
}

impl Model {
    /// `model` with each shared world repeated, unless that makes too many.
    pub(crate) fn new(model: &KripkeModel) -> Option<Self> {
        let (mut worlds, mut pending) = (Vec::<World>::new(), vec![(KripkeModel::ROOT, None)]);
        while let Some((position, predecessor)) = pending.pop() {
            if worlds.len() == MAX_WORLDS {
                return None;
            }
            let world = &model.worlds()[position];
            pending.extend(world.successors.iter().rev().map(|&next| (next, Some(worlds.len()))));
            let atoms = world.atoms.iter().map(ToString::to_string).collect();
            let row = predecessor.map_or(0, |below: usize| worlds[below].row + 1);
            worlds.push(World { atoms, predecessor, row, column: 0 });
        }

        // Each world gets a strip as wide as its text or as the strips of its successors together.
        let (mut widths, mut above) = (vec![0; worlds.len()], vec![0; worlds.len()]);
        for (position, world) in worlds.iter().enumerate().rev() {
            let own = (world.label().chars().count() + MARGIN).next_multiple_of(2);
            widths[position] = own.max(above[position]);
            world.predecessor.into_iter().for_each(|below| above[below] += widths[position]);
        }
        let mut next_edge = vec![0; worlds.len()];
        for (position, world) in worlds.iter_mut().enumerate() {
            let left = world.predecessor.map_or(0, |below| {
                next_edge[below] += widths[position];
                next_edge[below] - widths[position]
            });
            world.column = left + widths[position] / 2;
            next_edge[position] = world.column - above[position] / 2;
        }
        Some(Self { worlds, width: widths[0] })
    }

    /// The positions of the worlds right above the one at `position`.
    pub fn successors(&self, position: usize) -> impl Iterator<Item = usize> {
        (0..self.worlds.len()).filter(move |&it| self.worlds[it].predecessor == Some(position))
    }

    /// The number of rows in a drawing.
    pub fn height(&self) -> usize {
        self.worlds.iter().map(|world| world.row + 1).max().unwrap_or(0)
    }

    /// The same model for the kernel, with the same positions.
    pub(crate) fn to_kripke(&self) -> KripkeModel {
        let atoms = |world: &World| world.atoms.iter().map(Into::into).collect();
        let mut model = KripkeModel::new(atoms(&self.worlds[0]));
        for world in &self.worlds {
            world
                .predecessor
                .into_iter()
                .for_each(|below| _ = model.add_successor(below, atoms(world)));
        }
        model
    }
}
