//! What the editor offers on a derivation, and the tree that `explain` shows.

use itype_calculi::{Derivation, LineId, Proof, RuleName};
use itype_syntax::Style;
use rustc_hash::FxHashMap;

use super::answer::as_last_line;
use super::judge::{Read, citations, judge, read_statement};
use super::lines::{Start, answer_of, expanding};
use super::{Objection, Proved, Rules, Step, written_lines};
use crate::evidence::Conclusion;
use crate::prose::abridged;
use crate::system::{ItemCtx, SystemResult};
use crate::{ActionKind, Assist, Edit, Namespace};

/// A rule with more premises than this is offered only if the tool's own proof uses it.
const MAX_PREMISES: usize = 12;

/// A way to go on with a derivation.
pub(crate) struct Offer {
    pub kind: ActionKind,
    pub title: String,
    pub change: Change,
}

pub(crate) enum Change {
    /// The first lines of a question that has none.
    Answer(String),
    Edits(Vec<Edit>),
}

pub(super) fn offers<R: Rules>(
    cx: &ItemCtx<'_>,
    rules: &mut R,
    at: usize,
) -> SystemResult<Vec<Offer>> {
    let (statement, lines) = (read_statement(cx, rules)?, written_lines(cx.item));
    let may_compute = cx.options().assist == Assist::Full;
    let Some(line) = lines.get(at) else {
        let last = as_last_line(cx, &statement);
        let start = Start::of_statement(cx, &statement.written.sequent());
        let mut ways = if may_compute { ways(cx, rules, &statement, &start)? } else { Vec::new() };
        // The whole derivation is the computed answer, which is offered as any other is.
        ways.retain(|(kind, ..)| *kind != ActionKind::FinishLine);
        ways.push((ActionKind::StartDerivation, "Start the derivation".into(), vec![last.clone()]));
        let offer = |(kind, title, mut steps): Way| {
            steps.last_mut().into_iter().for_each(|step| step.judgement = last.judgement.clone());
            Offer { kind, title, change: Change::Answer(answer_of(&steps)) }
        };
        return Ok(ways.into_iter().map(offer).collect());
    };
    let judged = judge(cx, rules, &statement)?;
    let (Some(read), None, true) = (&judged.lines[at], &line.rule, may_compute) else {
        return Ok(Vec::new());
    };
    let start = Start::of_line(cx, line, &read.written.sequent());
    let style = cx.document.style_of(cx.item);
    let offer = |(kind, title, mut steps): Way| {
        steps.iter_mut().for_each(|step| step.judgement = style.restyle(&step.judgement));
        let edits = expanding(&cx.source.text, lines, &FxHashMap::from_iter([(at, steps)]))?;
        Some(Offer { kind, title, change: Change::Edits(edits) })
    };
    Ok(ways(cx, rules, read, &start)?.into_iter().filter_map(offer).collect())
}

/// A title, and steps that end in the line at hand.
type Way = (ActionKind, String, Vec<Step>);

/// The rules that lead to `goal` from premises that they determine, and then its whole proof.
fn ways<R: Rules>(
    cx: &ItemCtx<'_>,
    rules: &mut R,
    goal: &Read<'_, R::Judgement>,
    start: &Start<'_>,
) -> SystemResult<Vec<Way>> {
    let sequent = goal.written.sequent();
    let Proved::Steps(steps) = rules.prove(&sequent, &goal.judgement)? else {
        return Ok(Vec::new());
    };
    let steps = start.before_each(steps);
    let Some(Step { rule: Some(first), premises, .. }) = steps.last() else {
        return Ok(Vec::new());
    };
    let own = premises.iter().map(|&premise| steps[premise].judgement.clone());
    let mut ways = vec![backwards(first, own.collect())];
    for rule in rules.rules().into_iter().map(|it| it.rule).filter(|it| it.name() != *first) {
        let Some(premises) = determined_premises(rules, rule, &goal.judgement)? else { continue };
        let mut texts = Vec::new();
        for premise in &premises {
            texts.extend(rules.print(premise)?.map(|mut printed| {
                printed.types.drain(..sequent.count(Namespace::Type).min(printed.types.len()));
                printed.terms.drain(..sequent.count(Namespace::Term).min(printed.terms.len()));
                start.before(&printed)
            }));
        }
        cx.budget.spend(texts.iter().map(String::len).sum())?;
        ways.extend((texts.len() == premises.len()).then(|| backwards(rule.name(), texts)));
    }
    if steps.len() > 1 {
        ways.push((ActionKind::FinishLine, "Finish this line".to_owned(), steps));
    }
    Ok(ways)
}

fn backwards(rule: &'static str, premises: Vec<String>) -> Way {
    let own = Step {
        judgement: String::new(),
        rule: Some(rule),
        premises: (0..premises.len()).collect(),
    };
    let open = |judgement| Step { judgement, rule: None, premises: Vec::new() };
    let steps = premises.into_iter().map(open).chain([own]).collect();
    (ActionKind::ApplyRule, format!("Apply the rule {rule}"), steps)
}

/// The premises that the kernel asks for one by one, if it then accepts `goal`.
fn determined_premises<R: Rules>(
    rules: &mut R,
    rule: R::Rule,
    goal: &R::Judgement,
) -> SystemResult<Option<Vec<R::Judgement>>> {
    let mut premises = Vec::new();
    while premises.len() <= MAX_PREMISES {
        match rules.check(rule, goal, &Vec::from_iter(&premises))? {
            None => return Ok(Some(premises)),
            Some(Objection::NeedsPremise(place, needed)) if place == premises.len() => {
                premises.push(needed);
            }
            Some(_) => break,
        }
    }
    Ok(None)
}

pub(super) fn tree<R: Rules>(
    cx: &ItemCtx<'_>,
    rules: &mut R,
) -> SystemResult<Option<Derivation<Conclusion>>> {
    let statement = read_statement(cx, rules)?;
    let (judged, citable) = (judge(cx, rules, &statement)?, rules.rules());
    let (lines, mut proof) = (written_lines(cx.item), Proof::default());
    for ((line, read), cited) in lines.iter().zip(&judged.lines).zip(citations(lines).0) {
        let (Some(name), Some(read), []) = (&line.rule, read, &judged.faults[..]) else {
            return Ok(None);
        };
        let mut known = citable.iter().map(|it| it.rule);
        let Some(rule) = known.find(|rule| rule.name().eq_ignore_ascii_case(&name.text)) else {
            return Ok(None);
        };
        let text = match rules.print(&read.judgement)? {
            Some(printed) => printed.to_string(),
            None => abridged(&Style::Ascii.restyle(cx.text(line.judgement())), 400),
        };
        proof.push(
            rule,
            Conclusion { text, subject: Some(line.span) },
            cited.into_iter().flatten().map(LineId::new).collect(),
            cx.budget,
        )?;
    }
    let mut copy = |line: &Conclusion| {
        cx.budget.spend(line.text.len() / 4)?;
        cx.budget.reserve(line.text.len()).map(|()| line.clone())
    };
    Ok(proof.to_tree(cx.budget, &mut copy)?)
}
