//! An oracle for simple types: Dyckhoff's contraction-free sequent calculus, LJT.

use std::collections::BTreeSet;

use crate::tree::{Tree, arrow};

/// Whether `goal` follows from `context` in implicational logic.
pub fn follows(mut context: BTreeSet<Tree>, goal: &Tree) -> bool {
    if let Some((from, to)) = goal.sides() {
        context.insert(from);
        return follows(context, &to);
    }
    let replaced =
        |old: &Tree, new| context.iter().filter(|it| *it != old).cloned().chain([new]).collect();
    let mut arrows = context.iter().filter_map(|it| Some((it, it.sides()?)));
    if let Some((old, (_, to))) = arrows.clone().find(|(_, (from, _))| context.contains(from)) {
        return follows(replaced(old, to), goal);
    }
    let provable = arrows.find(|(old, (from, to))| {
        from.sides()
            .is_some_and(|(_, inner)| follows(replaced(old, arrow(inner, to.clone())), from))
    });
    context.contains(goal)
        || provable.is_some_and(|(old, (_, to))| follows(replaced(old, to), goal))
}
