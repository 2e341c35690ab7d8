//! Types with an inhabitant planted in them. Few random types have one of any size, so a proof is
//! drawn instead, and whatever it uses becomes an assumption.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Random;
use super::shape::{Head, Shape};

/// A type of about this rank, with a proof that uses about so many variables.
pub(super) fn goal(rank: u32, uses: usize, with_subtyping: bool, random: &mut Random) -> Shape {
    let freshness = random.random_range(0.5..1.0);
    let mut planter =
        Planter { random, rank, freshness, atoms: 0, assumptions: Vec::new(), bound: Vec::new() };
    let (proved, target) =
        if with_subtyping { planter.coercion() } else { (Shape::atom(0), planter.atom()) };
    planter.prove(proved, uses);
    planter.assumptions.shuffle(planter.random);
    let Planter { assumptions, atoms, .. } = planter;
    let ty = Shape::arrows(assumptions, target);
    if rank != 1 {
        return ty;
    }
    // Each instance alone has inhabitants that the other lacks.
    Shape::meet([(); 2].map(|()| {
        let (from, to) = (random.random_range(0..atoms), random.random_range(0..atoms));
        ty.with_atoms(|atom| if atom == from { to } else { atom })
    }))
}

/// `goal` with one atom changed, which may well leave it empty.
pub(super) fn spoil(goal: &Shape, random: &mut Random) -> Option<Shape> {
    with_one_atom_changed(goal, random).filter(|it| it.conjuncts().iter().all(looks_inhabited))
}

/// `goal` with an atom of its own in the place of another, or by chance of the same.
pub(super) fn with_one_atom_changed(goal: &Shape, random: &mut Random) -> Option<Shape> {
    let atoms: Vec<usize> = goal
        .all()
        .iter()
        .filter_map(|part| if let Head::Atom(atom) = part.head { Some(atom) } else { None })
        .collect();
    let (place, other) = (random.random_range(0..atoms.len()), *atoms.choose(random)?);
    let mut places = 0..;
    Some(goal.with_atoms(|atom| if places.next() == Some(place) { other } else { atom }))
}

/// Whether some assumption ends in each atom that the type ends in. If not, it is plainly empty.
fn looks_inhabited(mut ty: &Shape) -> bool {
    let mut offered = Vec::new();
    while ty.head == Head::Arrow {
        offered.extend(results(&ty.parts[0]));
        ty = &ty.parts[1];
    }
    results(ty).iter().all(|atom| offered.contains(atom))
}

fn results(ty: &Shape) -> Vec<Head> {
    match ty.head {
        Head::Arrow => results(&ty.parts[1]),
        Head::Meet => ty.parts.iter().flat_map(results).collect(),
        head => vec![head],
    }
}

struct Planter<'a> {
    random: &'a mut Random,
    rank: u32,
    /// How likely an atom is to be a fresh one. Reusing one may give the goal a shorter proof, or a dead end.
    freshness: f64,
    atoms: usize,
    assumptions: Vec<Shape>,
    /// The types of the variables that the proof has bound on the way here.
    bound: Vec<Shape>,
}

impl Planter<'_> {
    fn atom(&mut self) -> Shape {
        if self.atoms > 0 && !self.random.random_bool(self.freshness) {
            return Shape::atom(self.random.random_range(0..self.atoms));
        }
        self.atoms += 1;
        Shape::atom(self.atoms - 1)
    }

    /// A type and a supertype of it that no η-expansion can reach, since both are also atoms.
    fn coercion(&mut self) -> (Shape, Shape) {
        let [atom, from, left, right] = [(); 4].map(|()| self.atom());
        let arrow = |to: &Shape| Shape::arrows([from.clone()], to.clone());
        let both = arrow(&Shape::meet([left.clone(), right.clone()]));
        let (below, above) = match self.random.random() {
            true => (both, arrow(&left)),
            false => (Shape::meet([arrow(&left), arrow(&right)]), both),
        };
        (Shape::meet([atom.clone(), below]), Shape::meet([atom, above]))
    }

    fn prove(&mut self, target: Shape, uses: usize) {
        if target.head == Head::Arrow {
            self.bound.push(target.parts[0].clone());
            self.prove(target.parts[1].clone(), uses);
            self.bound.pop();
            return;
        }
        let shares = match uses {
            ..=1 => Vec::new(),
            3.. if self.random.random_bool(0.4) => {
                let first = self.random.random_range(1..uses - 1);
                vec![first, uses - 1 - first]
            }
            _ => vec![uses - 1],
        };
        let arguments: Vec<Shape> = shares.iter().map(|&uses| self.argument(uses)).collect();
        self.assume(Shape::arrows(arguments.clone(), target));
        arguments.into_iter().zip(shares).for_each(|(argument, uses)| self.prove(argument, uses));
    }

    fn argument(&mut self, uses: usize) -> Shape {
        match self.bound.choose(self.random) {
            Some(bound) if uses == 1 => bound.clone(),
            _ if self.rank > 2 && self.random.random_bool(0.4) => {
                let meet = Shape::meet([self.atom(), self.atom()]);
                (3..self.rank).fold(meet, |from, _| Shape::arrows([from], self.atom()))
            }
            _ if self.random.random_bool(0.2) => Shape::arrows([self.atom()], self.atom()),
            _ => self.atom(),
        }
    }

    fn assume(&mut self, ty: Shape) {
        let mut known = self.assumptions.iter().chain(&self.bound);
        if known.any(|known| *known == ty || known.conjuncts().contains(&ty)) {
            return;
        }
        // Past the last assumption, the place stands for a new one.
        let place = self.random.random_range(0..=self.assumptions.len());
        match self
            .assumptions
            .get_mut(place)
            .filter(|known| self.rank >= 2 && known.conjuncts().len() < 3)
        {
            Some(known) => *known = Shape::meet([known.clone(), ty]),
            None => self.assumptions.push(ty),
        }
    }
}
