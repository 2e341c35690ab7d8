//! Which `def`s and aliases belong to the solutions.

use std::collections::HashSet;

use itype_analysis::{Document, Target};

/// The items that the answers to exercises or the hidden tests use, directly or not, and that nothing else does.
pub(super) fn of(solved: &Document) -> HashSet<usize> {
    let (mut for_answers, mut for_students) = (HashSet::new(), HashSet::new());
    let mut hidden = HashSet::new();
    // An item uses only earlier ones, so going backwards meets all its users first.
    for (number, item) in solved.items().iter().enumerate().rev() {
        let is_helper = item.definition().is_some() && item.exercise().is_none();
        let is_hidden =
            is_helper && for_answers.contains(&number) && !for_students.contains(&number);
        let answer = item.exercise().and(item.answer());
        for reference in solved.names(0, number) {
            let Target::Symbol(symbol) = reference.target else { continue };
            let is_secret = is_hidden
                || item.is_hidden()
                || answer.is_some_and(|answer| answer.covers(reference.span));
            let users = if is_secret { &mut for_answers } else { &mut for_students };
            users.insert(solved.symbol(symbol).item);
        }
        hidden.extend(is_hidden.then_some(number));
    }
    hidden
}
