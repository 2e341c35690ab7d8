//! A Kripke model in words: its worlds, and why its root forces a formula or does not.

use itype_calculi::simple::{KripkeModel, Shape, Type};
use itype_calculi::{Budget, Budgeted};

use crate::prose::{joined, listed};
use crate::system::Note;
use crate::{Model, World};

/// The most remarks in one explanation.
const MAX_REMARKS: usize = 12;

/// A line for each world.
pub(super) fn worlds(model: &Model) -> Vec<String> {
    let line = |(position, world): (usize, &World)| {
        let atoms = match &world.atoms[..] {
            [] => "no atom is true".to_owned(),
            [atom] => format!("`{atom}` is true"),
            atoms => format!("{} are true", listed(atoms, "and")),
        };
        let next: Vec<String> = model.successors(position).map(|next| format!("w{next}")).collect();
        match next.is_empty() {
            true => format!("in w{position} {atoms}, and no world follows"),
            false => format!("in w{position} {atoms}, and it leads to {}", joined(next, "and")),
        }
    };
    model.worlds.iter().enumerate().map(line).collect()
}

/// Why the root forces `ty`, or why not. Worlds are named by their positions.
pub(super) fn at_root(model: &KripkeModel, ty: &Type, budget: &Budget) -> Budgeted<Note> {
    Explainer { model, budget, room: MAX_REMARKS }.explain(KripkeModel::ROOT, ty)
}

struct Explainer<'a> {
    model: &'a KripkeModel,
    budget: &'a Budget,
    room: usize,
}

impl Explainer<'_> {
    fn explain(&mut self, world: usize, ty: &Type) -> Budgeted<Note> {
        let forces = |ty| self.model.forces(ty, self.budget);
        let is_forced = forces(ty)?[world];
        // The reason, and the formulas that it speaks of, each at a world.
        let (reason, parts) = match ty.shape() {
            Shape::Product(left, right) | Shape::Sum(left, right) => {
                let agreeing = [(left, forces(left)?), (right, forces(right)?)];
                let mut agreeing = agreeing.into_iter().filter(|(_, it)| it[world] == is_forced);
                let needs_both = matches!(ty.shape(), Shape::Product(..)) == is_forced;
                let reason = match (needs_both, is_forced, agreeing.next()) {
                    (false, true, Some((side, _))) => (format!("it forces `{side}`"), vec![side]),
                    (false, false, Some((side, _))) => {
                        (format!("it does not force `{side}`"), vec![side])
                    }
                    (_, true, _) => ("it forces both sides".to_owned(), vec![left, right]),
                    (_, false, _) => ("it forces neither side".to_owned(), vec![left, right]),
                };
                (reason.0, reason.1.into_iter().map(|side| (world, side)).collect())
            }
            Shape::Arrow(from, to) => {
                let (has_premise, has_conclusion) = (forces(from)?, forces(to)?);
                let mut later = self.worlds_from(world)?;
                later.retain(|&it| has_premise[it]);
                match later.iter().find(|&&it| !has_conclusion[it]) {
                    Some(&at) => {
                        let who = if at == world { "it".to_owned() } else { format!("w{at}") };
                        let rest = match to.shape() {
                            Shape::Void => String::new(),
                            _ => format!(" and not `{to}`"),
                        };
                        (format!("{who} forces `{from}`{rest}"), vec![(at, from), (at, to)])
                    }
                    None if later.is_empty() => {
                        (format!("no world from there on forces `{from}`"), vec![(world, from)])
                    }
                    None => (
                        format!("each world from there on that forces `{from}` forces `{to}`"),
                        Vec::new(),
                    ),
                }
            }
            Shape::Unit => ("every world does".to_owned(), Vec::new()),
            Shape::Void => ("no world does".to_owned(), Vec::new()),
            Shape::Atom(_) | Shape::Parameter(..) | Shape::Constructor(..) => {
                (format!("it is {} there", if is_forced { "true" } else { "not true" }), Vec::new())
            }
        };
        let mut details = Vec::new();
        for (at, part) in parts {
            let is_compound =
                matches!(part.shape(), Shape::Arrow(..) | Shape::Product(..) | Shape::Sum(..));
            if is_compound && self.room > 0 {
                self.room -= 1;
                details.push(self.explain(at, part)?);
            }
        }
        let verb = if is_forced { "forces" } else { "does not force" };
        Ok(Note::new(format!("w{world} {verb} `{ty}`, since {reason}"), details))
    }

    /// `world` and all that come after it, in order.
    fn worlds_from(&self, world: usize) -> Budgeted<Vec<usize>> {
        let worlds = self.model.worlds();
        self.budget.spend(worlds.len())?;
        let mut is_reached = vec![false; worlds.len()];
        is_reached[world] = true;
        for position in world..worlds.len() {
            if is_reached[position] {
                worlds[position].successors.iter().for_each(|&next| is_reached[next] = true);
            }
        }
        Ok((world..worlds.len()).filter(|&position| is_reached[position]).collect())
    }
}
