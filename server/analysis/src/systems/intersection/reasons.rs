//! Why a goal is empty, in words. Whatever would make a line long is left out or cut short.

use itype_calculi::intersection::reasons::{
    Cause, NearMiss, Need, Reason, StuckHead, StuckTask, Variable,
};
use itype_calculi::written::Type;
use rustc_hash::FxHashSet;

use crate::prose::joined;
use crate::system::Note;

/// A type is cut off after about so many bytes.
const WIDTH: usize = 60;
/// The most rows, types or variables that are spelt out in one place.
const MAX_ITEMS: usize = 4;

pub(in crate::systems) fn notes(reason: &Reason) -> Vec<Note> {
    let core = reason.core.as_deref().map(|core| match core {
        [_] => format!("The conjunct {} is empty on its own.", codes(core, "and")),
        _ => format!("No one term has even the conjuncts {}.", codes(core, "and")),
    });
    let task = reason.task.as_ref().map(|task| Wording::default().whole_term(task));
    let rest = "Every choice gets stuck, but they are too many to follow here.";
    let rest = reason.is_cut_short.then(|| rest.into());
    [core.map(Note::from), task, rest].into_iter().flatten().collect()
}

#[derive(Default)]
struct Wording {
    /// Each `x : T` that has been said. A head is not given its type a second time.
    declared: FxHashSet<String>,
}

impl Wording {
    fn whole_term(&mut self, task: &StuckTask) -> Note {
        let opening = match self.introduced(task) {
            Some(given) => format!("Given {given}, the body must have {}.", needs(&task.rows)),
            None => format!("The term must have {}.", needs(&task.rows)),
        };
        self.with_cause(opening, task)
    }

    fn stuck_head(&mut self, head: &StuckHead) -> Note {
        let mut variable = declaration(&head.variable);
        if !self.declared.insert(variable.clone()) {
            variable = format!("`{}`", head.variable.name);
        }
        let but = match head.has_other_spines {
            true => " in several ways, which all fail. In one,",
            false => ", but",
        };
        let argument = match head.arity {
            1 => "its argument".to_owned(),
            _ => format!("its argument {}", head.argument + 1),
        };
        let text =
            format!("{variable} could give it{but} {argument} must have {}.", needs(&head.rows));
        let Some(task) = &head.task else { return text.into() };
        let opening = match self.introduced(task) {
            Some(given) => {
                format!("{text} Given {given}, its body must have {}.", needs(&task.rows))
            }
            None if task.is_restated => format!("{text} So it must have {}.", needs(&task.rows)),
            None => text,
        };
        self.with_cause(opening, task)
    }

    fn with_cause(&mut self, opening: String, task: &StuckTask) -> Note {
        let ending = |sentence: &str| format!("{opening} {sentence}");
        match &task.cause {
            None => opening.into(),
            Some(Cause::Circular) => {
                ending("That is what we were looking for, so this goes round in a circle.").into()
            }
            Some(Cause::AsAbove) => ending("That fails as above.").into(),
            Some(Cause::NoHead) => ending("No variable can give that.").into(),
            Some(Cause::NoCommonHead(misses)) if misses.is_empty() => {
                ending("No one variable can give all of that.").into()
            }
            Some(Cause::NoCommonHead(misses)) => Note::new(
                ending("No one variable can give all of that:"),
                misses.iter().map(|miss| near_miss(miss, &task.rows)),
            ),
            Some(Cause::StuckFurtherOn) => {
                ending("Every head that could give it gets stuck further on.").into()
            }
            Some(Cause::StuckHeads { heads, more }) => {
                let more = match more {
                    0 => None,
                    1 => Some("One more head gets stuck too.".into()),
                    _ => Some(format!("{more} more heads get stuck too.").into()),
                };
                Note::new(opening, heads.iter().map(|head| self.stuck_head(head)).chain(more))
            }
        }
    }

    /// The variables that a task binds, if there are any. Two rows are shown side by side.
    fn introduced(&mut self, task: &StuckTask) -> Option<String> {
        let declare = |variable: &Variable| match &variable.types[..] {
            [one, other] => {
                format!("`{}` ({} in row 1, {} in row 2)", variable.name, code(one), code(other))
            }
            _ => {
                self.declared.insert(declaration(variable));
                declaration(variable)
            }
        };
        (!task.introduced.is_empty()).then(|| first_few(task.introduced.iter().map(declare), "and"))
    }
}

/// A variable with its type, if that is short and the same in every row.
fn declaration(Variable { name, types, .. }: &Variable) -> String {
    match &types[..] {
        [only] if let Some(ty) = only.print(WIDTH) => format!("`{name} : {ty}`"),
        _ => format!("`{name}`"),
    }
}

fn needs(rows: &[Need]) -> String {
    let targets = |row: &Need| codes(&row.targets, "or");
    let is_split = rows.windows(2).any(|pair| pair[0].context != pair[1].context);
    match rows {
        [only] => format!("type {}", targets(only)),
        [one, other] if is_split => {
            format!("type {} in row 1 and {} in row 2", targets(one), targets(other))
        }
        _ => {
            let how = if is_split { "row by row" } else { "at once" };
            format!("the types {} {how}", first_few(rows.iter().map(targets), "and"))
        }
    }
}

fn near_miss(&NearMiss { ref name, gives, lacks, .. }: &NearMiss, rows: &[Need]) -> String {
    let Some(lacks) = lacks else {
        return format!("`{name}` would need different numbers of arguments.");
    };
    let is_split = rows[gives].context != rows[lacks].context;
    let need = |row: usize| {
        let place = if is_split { format!(" in row {}", row + 1) } else { String::new() };
        codes(&rows[row].targets, "or") + &place
    };
    format!("`{name}` can give {}, but not {}.", need(gives), need(lacks))
}

fn code(ty: &Type) -> String {
    format!("`{}`", ty.abridged(WIDTH))
}

fn codes(types: &[Type], conjunction: &str) -> String {
    first_few(types.iter().map(code), conjunction)
}

/// `a, b and c`, or `a, b, c, d and 2 more`.
fn first_few(items: impl ExactSizeIterator<Item = String>, conjunction: &str) -> String {
    let more = items.len().saturating_sub(MAX_ITEMS);
    joined(items.take(MAX_ITEMS).chain((more > 0).then(|| format!("{more} more"))), conjunction)
}

#[cfg(test)]
mod tests {
    use itype_calculi::intersection::{Context, Mode};
    use itype_calculi::{AtomOrder, Budget};

    use super::*;

    fn why(goal: &str) -> Vec<String> {
        let (order, budget) = (AtomOrder::default(), Budget::default());
        let mut context = Context::new(Mode::Subtyping, &order, &[], &budget);
        Note::lines(notes(&context.explain_empty(&goal.parse().unwrap()).unwrap()))
    }

    #[test]
    fn a_head_is_given_its_type_once() {
        assert_eq!(
            why("((a -> b) -> a) -> a"),
            [
                "Given `f : (a -> b) -> a`, the body must have type `a`.",
                "  `f` could give it, but its argument must have type `a -> b`. \
                 Given `x : a`, its body must have type `b`. No variable can give that.",
            ]
        );
    }

    #[test]
    fn near_misses_follow_the_conjuncts_that_matter() {
        assert_eq!(
            why("(a -> b -> a) & (c -> c -> c) & (a -> b -> b)"),
            [
                "No one term has even the conjuncts `a -> b -> a` and `a -> b -> b`.",
                "Given `x : a` and `y : b`, the body must have the types `a` and `b` at once. \
                 No one variable can give all of that:",
                "  `x` can give `a`, but not `b`.",
                "  `y` can give `b`, but not `a`.",
            ]
        );
    }
}
