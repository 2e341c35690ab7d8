//! Flag style: each step is a numbered line after its premises. What it adds to the context stands
//! on a flag above them, and the flag's pole runs down beside the lines that may use it.

use itype_syntax::Style;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::contexts::listed;
use super::judgement::Entry;
use super::{Figure, Step};

/// A row of the figure. Its `depth` is the number of poles to its left.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Line {
    Flag {
        depth: usize,
        flag: String,
    },
    Step {
        depth: usize,
        number: usize,
        /// The term or the smaller type, and the rest from its `:` or `<:` on.
        sides: [String; 2],
        rule: String,
        cites: Vec<usize>,
        /// The place of the step in the preorder of the whole derivation.
        position: usize,
    },
}

impl Line {
    pub(super) fn styled(mut self, style: Style) -> Self {
        let texts = match &mut self {
            Self::Flag { flag, .. } => vec![flag],
            Self::Step { sides: [left, right], rule, .. } => vec![left, right, rule],
        };
        texts.into_iter().for_each(|text| *text = style.restyle(text));
        self
    }
}

/// The numbers of a step's premises, as in `1, 2`.
pub(super) fn citation(cites: &[usize]) -> String {
    cites.iter().map(usize::to_string).collect::<Vec<_>>().join(", ")
}

/// A flag that is still up.
struct Flag<'e> {
    /// The step that raised it.
    step: usize,
    keys: Vec<&'e str>,
    /// The statements that have been derived under it.
    derived: Vec<&'e str>,
}

enum Visit {
    Enter(usize),
    Leave(usize),
}

impl Figure<'_> {
    pub(super) fn lines(&self) -> Vec<Line> {
        let (mut lines, mut flags) = (Vec::new(), Vec::<Flag<'_>>::new());
        let (mut in_scope, mut derived) = (FxHashSet::default(), FxHashMap::default());
        let (mut numbers, mut last) = (vec![0; self.steps.len()], 0);
        let mut pending = vec![Visit::Enter(0)];
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(at) => {
                    let Step { judgement, premises, .. } = &self.steps[at];
                    let assumed = (at == 0).then(|| self.assumptions()).into_iter().flatten();
                    let entries = judgement.context.iter().flatten().chain(assumed);
                    let added: Vec<_> =
                        entries.filter(|entry| in_scope.insert(entry.key.as_str())).collect();
                    if !added.is_empty() {
                        let flag = listed(added.iter().copied());
                        lines.push(Line::Flag { depth: flags.len(), flag });
                        let keys = added.iter().map(|entry| entry.key.as_str()).collect();
                        flags.push(Flag { step: at, keys, derived: Vec::new() });
                    } else if let Some(&number) = derived.get(judgement.statement) {
                        numbers[at] = number;
                        continue;
                    }
                    pending.push(Visit::Leave(at));
                    pending.extend(premises.iter().rev().map(|&premise| Visit::Enter(premise)));
                }
                Visit::Leave(at) => {
                    let Step { rule, judgement, premises, position, .. } = &self.steps[at];
                    last += 1;
                    numbers[at] = last;
                    lines.push(Line::Step {
                        depth: flags.len(),
                        number: last,
                        sides: <[&str; 2]>::from(judgement.sides()).map(str::to_owned),
                        rule: (*rule).to_owned(),
                        cites: premises.iter().map(|&premise| numbers[premise]).collect(),
                        position: *position,
                    });
                    // Two statements that were cut short may differ in what is not shown.
                    if !judgement.statement.contains('…') {
                        derived.insert(judgement.statement, last);
                        flags
                            .last_mut()
                            .into_iter()
                            .for_each(|it| it.derived.push(judgement.statement));
                    }
                    if let Some(flag) = flags.pop_if(|flag| flag.step == at) {
                        flag.keys.iter().for_each(|key| _ = in_scope.remove(key));
                        flag.derived.iter().for_each(|statement| _ = derived.remove(statement));
                    }
                }
            }
        }
        lines
    }

    /// The entries that no rule discharges. `ml` lists an assumption only where it is the subject.
    fn assumptions(&self) -> impl Iterator<Item = &Entry<'_>> {
        self.steps.iter().flat_map(|step| {
            let outer = step.parent.map(|parent| &self.steps[parent].judgement);
            let known = outer.filter(|outer| !outer.binds()).and_then(|it| it.context.as_ref());
            step.judgement.context.iter().flatten().filter(move |entry| {
                entry.text.split(' ').next() == Some(step.judgement.sides().0)
                    && step.judgement.is_typing()
                    && known.is_some_and(|known| known.iter().all(|it| it.key != entry.key))
            })
        })
    }
}
