//! The run of the algorithm on a goal, as lines of text.

use itype_calculi::intersection::Context;
use itype_calculi::intersection::algorithm::{Guess, Step, Task, TaskRow};
use itype_calculi::written::Type;

use crate::Block;
use crate::system::SystemResult;

const MAX_TASKS: usize = 24;
const MAX_ROWS: usize = 12;
/// A type is cut off after about so many bytes.
const WIDTH: usize = 120;
/// The width of the labels in the margin.
const MARGIN: usize = 10;

pub(super) fn trace(context: &mut Context<'_>, goal: &Type) -> SystemResult<Vec<Block>> {
    let mut tasks = context.run_algorithm(goal, MAX_TASKS + 1)?;
    let is_cut_short = tasks.len() > MAX_TASKS;
    tasks.truncate(MAX_TASKS);
    let mut lines = Vec::new();
    for (number, Task { rows, split, step, .. }) in (1..).zip(&tasks) {
        lines.extend(labelled(&format!("task {number}"), row_lines(rows, number)));
        lines.extend(split.iter().flat_map(|rows| labelled("  step 1", row_lines(rows, number))));
        lines.extend(step_lines(step, number));
    }
    let mut blocks =
        vec![Block::Text("The algorithm, task by task:".into()), Block::Code(lines.join("\n"))];
    blocks.extend(is_cut_short.then(|| Block::Text("The later tasks are left out.".into())));
    Ok(blocks)
}

/// The lines, with the label before the first.
fn labelled(label: &str, lines: Vec<String>) -> Vec<String> {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("{label:MARGIN$}{line}")).collect()
}

fn row_lines(rows: &[TaskRow], number: usize) -> Vec<String> {
    let line = |TaskRow { scope, target, .. }: &TaskRow| {
        let entries = scope.iter().map(|(name, ty)| format!("{name} : {}", ty.abridged(WIDTH)));
        let context = entries.collect::<Vec<_>>().join(", ");
        format!("{context} |- X{number} : {}", target.abridged(WIDTH)).trim_start().to_owned()
    };
    let note = match rows.len() {
        0 => Some("no row is left".to_owned()),
        1..=MAX_ROWS => None,
        all => Some(format!("and {} more rows", all - MAX_ROWS)),
    };
    rows.iter().take(MAX_ROWS).map(line).chain(note).collect()
}

fn step_lines(step: &Step, number: usize) -> Vec<String> {
    let application = |Guess { head, arguments, .. }: &Guess| {
        let argument =
            |task: &Option<usize>| task.map_or(" _".to_owned(), |it| format!(" X{}", it + 1));
        format!("X{number} = {head}{}", arguments.iter().map(argument).collect::<String>())
    };
    let (label, lines) = match step {
        Step::Bottom => ("", vec![format!("X{number} = Bot")]),
        Step::Abstraction(name, body) => {
            ("  step 2", vec![format!("X{number} = \\{name}. X{}", body + 1)])
        }
        Step::Applications { guesses, .. } if guesses.is_empty() => {
            ("  fails", vec!["no variable fits every row".to_owned()])
        }
        Step::Applications { guesses, more } => {
            let mut lines: Vec<_> =
                guesses.iter().map(application).chain(more.then(|| "…".into())).collect();
            lines.iter_mut().rev().skip(1).for_each(|line| line.push_str(", or"));
            ("  step 3", lines)
        }
        Step::Repeats(earlier) => ("  fails", vec![format!("this is task {} again", earlier + 1)]),
        _ => ("", Vec::new()),
    };
    labelled(label, lines)
}
