//! Judges written lines. Each faulty one gets one diagnostic, and a line that cites it is judged as
//! if it were right.

use itype_calculi::RuleName;
use itype_syntax::Span;
use itype_syntax::ast::{self, Claim, Declaration, Line, Query};
use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{AtomNames, Written};
use super::inference::Inference;
use super::{Citable, Rules, Sequent, written_lines};
use crate::prose::{abridged, listed};
use crate::system::{Abort, ItemCtx, SystemResult};
use crate::{Code, Diagnostic, Namespace, Reference, Target};

/// A judgement that has been lowered, with its variables in written order.
pub(super) struct Read<'a, J> {
    pub written: Written<'a>,
    pub judgement: J,
}

pub(super) struct Judged<'a, J> {
    /// Each line, unless it has a fault that keeps it from being read.
    pub lines: Vec<Option<Read<'a, J>>>,
    pub faults: Vec<Diagnostic>,
}

pub(super) fn wrong(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::WrongAnswer, span, message)
}

/// The context and the claim that are to be derived.
pub(super) fn stated<'a>(cx: &ItemCtx<'a>) -> SystemResult<(&'a [Declaration], &'a Claim)> {
    match cx.item.question().map(|question| (question.context(), question.asked())) {
        Some((context, Query::Derive(claim))) => Ok((context.map_or(&[], |it| &it.entries), claim)),
        _ => Err(cx.internal_error("a derivation was asked of another question")),
    }
}

pub(super) fn read_statement<'a, R: Rules>(
    cx: &ItemCtx<'a>,
    rules: &mut R,
) -> SystemResult<Read<'a, R::Judgement>> {
    let (entries, claim) = stated(cx)?;
    // The context must be one that any other question could have.
    cx.under(entries, |_| Ok(()))?;
    let written = Written::new(cx, rules, entries.iter(), claim, AtomNames::AreRepeated)?;
    Ok(Read { judgement: rules.read(&written.sequent())?, written })
}

pub(super) fn judge<'a, R: Rules>(
    cx: &ItemCtx<'a>,
    rules: &mut R,
    statement: &Read<'a, R::Judgement>,
) -> SystemResult<Judged<'a, R::Judgement>> {
    let judged = judge_with(cx, rules, statement, AtomNames::AreRepeated)?;
    let has_two_readings = statement.written.restated_atom().is_none()
        && judged.lines.iter().flatten().any(|line| line.written.restated_atom().is_some());
    if judged.faults.is_empty() || !has_two_readings {
        return Ok(judged);
    }
    let other = judge_with(cx, rules, statement, AtomNames::AreShadowed)?;
    Ok(if other.faults.len() < judged.faults.len() { other } else { judged })
}

fn judge_with<'a, R: Rules>(
    cx: &ItemCtx<'a>,
    rules: &mut R,
    statement: &Read<'a, R::Judgement>,
    atom_names: AtomNames,
) -> SystemResult<Judged<'a, R::Judgement>> {
    let (lines, citable) = (written_lines(cx.item), rules.rules());
    let (citations, mut faults) = citations(lines);
    let mut unknown = unknown_names(cx).into_iter().peekable();
    let mut read = Vec::with_capacity(lines.len());
    for (line, fault) in lines.iter().zip(&mut faults) {
        let own = std::iter::from_fn(|| unknown.next_if(|it| it.span.start < line.span.end));
        let lowered = match own.reduce(|first, _| first) {
            Some(unknown) => Err(unknown),
            None => blaming_the_line(read_line(cx, rules, line, atom_names))?,
        };
        read.push(lowered.map_err(|error| fault.get_or_insert(error)).ok());
    }
    inherit(rules, lines, &citations, &mut read)?;

    for (at, line) in lines.iter().enumerate() {
        let (Some(name), Some(conclusion), None) = (&line.rule, &read[at], &faults[at]) else {
            continue;
        };
        let Some(&rule) = citable.iter().find(|it| it.rule.name().eq_ignore_ascii_case(&name.text))
        else {
            faults[at] = Some(unknown_rule(cx, name, &citable));
            continue;
        };
        let cited = citations[at].iter().flatten();
        let premises = cited.map(|&cited| Some((&lines[cited], read[cited].as_ref()?)));
        if let Some(premises) = premises.collect() {
            faults[at] = Inference { cx, line, conclusion, premises }.fault(rules, rule)?;
        }
    }
    if let (Some(line), Some(Some(last)), Some(fault @ None)) =
        (lines.last(), read.last(), faults.last_mut())
    {
        *fault = not_the_statement(cx, rules, line, last, statement)?;
    }
    Ok(Judged { lines: read, faults: faults.into_iter().flatten().collect() })
}

/// An error in a line makes the answer wrong, and leaves the question sound.
pub(super) fn blaming_the_line<T>(attempt: SystemResult<T>) -> SystemResult<Result<T, Diagnostic>> {
    match attempt {
        Err(Abort::Faulty(error)) => Ok(Err(Diagnostic { code: Code::WrongAnswer, ..*error })),
        attempt => attempt.map(Ok),
    }
}

fn read_line<'a, R: Rules>(
    cx: &ItemCtx<'a>,
    rules: &mut R,
    line: &'a Line,
    atom_names: AtomNames,
) -> SystemResult<Read<'a, R::Judgement>> {
    let (stated, own): (&[_], &[_]) = match &line.context {
        Some(context) if context.extends_statement => (stated(cx)?.0, &context.entries),
        Some(context) => (&[], &context.entries),
        None => (&[], &[]),
    };
    let written = Written::new(cx, rules, stated.iter().chain(own), &line.claim, atom_names)?;
    Ok(Read { judgement: lower(cx, rules, &written.sequent())?, written })
}

/// [`Rules::read`], at the cost of the text. A line is lowered anew for each order of its context.
pub(super) fn lower<R: Rules>(
    cx: &ItemCtx<'_>,
    rules: &mut R,
    sequent: &Sequent<'_>,
) -> SystemResult<R::Judgement> {
    let mut bytes = sequent.claim.span().range().len();
    for entry in sequent.entries() {
        entry.each_part(&mut |part| bytes += part.outer().range().len());
    }
    cx.budget.spend(bytes / 2)?;
    cx.budget.reserve(16 * bytes)?;
    rules.read(sequent)
}

/// For each line, the earlier lines that it cites, and what is wrong with its numbers.
pub(super) fn citations(lines: &[Line]) -> (Vec<Vec<Option<usize>>>, Vec<Option<Diagnostic>>) {
    let all: FxHashMap<_, _> = lines.iter().map(|line| (&line.number.text, line)).collect();
    let mut earlier = FxHashMap::default();
    let cite = |(at, line): (usize, &'_ Line)| {
        let cited: Vec<_> = line.premises.iter().map(|it| earlier.get(&it.text).copied()).collect();
        let unresolved = line.premises.iter().zip(&cited).find(|(_, cited)| cited.is_none());
        let fault = match (earlier.insert(line.number.text.clone(), at), unresolved) {
            (Some(first), _) => {
                let message = format!("there is already a line {}", line.number.text);
                Some(wrong(line.number.span, message).label(lines[first].number.span, "it is here"))
            }
            (None, Some((ast::Name { text, span }, _))) => Some(wrong(
                *span,
                match all.get(text) {
                    _ if *text == line.number.text => "a line can't be its own premise".to_owned(),
                    Some(_) => format!("line {text} comes later, and a premise must come first"),
                    None => format!("there is no line {text}"),
                },
            )),
            (None, None) => None,
        };
        (cited, fault)
    };
    lines.iter().enumerate().map(cite).unzip()
}

/// A diagnostic for each use of a name that neither its line nor the file declares, in order.
fn unknown_names(cx: &ItemCtx<'_>) -> Vec<Diagnostic> {
    let start = written_lines(cx.item).first().map_or(0, |line| line.span.start);
    let has_implicit_atoms = cx.scope.language().has_implicit_atoms;
    let mut names = cx.references();
    names.retain(|name| {
        matches!(name.target, Target::Free)
            && name.span.start >= start
            && !(name.namespace == Namespace::Type && has_implicit_atoms)
    });
    names.sort_by_key(|name| name.span);
    let entries = stated(cx).map_or(&[][..], |(entries, _)| entries);
    let stated: FxHashSet<_> = entries.iter().map(|it| &it.names()[0].text).collect();
    let report = |name: Reference| {
        let error = wrong(name.span, format!("`{}` is not in the context here", name.name));
        match stated.contains(&name.name) {
            true => error.help("repeat the statement's context, or write `..` for it"),
            false => error,
        }
    };
    names.into_iter().map(report).collect()
}

fn inherit<R: Rules>(
    rules: &mut R,
    lines: &[Line],
    citations: &[Vec<Option<usize>>],
    read: &mut [Option<Read<'_, R::Judgement>>],
) -> SystemResult<()> {
    let mut citers = vec![Vec::new(); lines.len()];
    for at in (0..lines.len()).rev() {
        let (earlier, later) = read.split_at_mut(at + 1);
        if let (Some(line), None) = (&mut earlier[at], &lines[at].context) {
            let citers =
                citers[at].iter().filter_map(|&citer: &usize| later[citer - at - 1].as_ref());
            rules.inherit(&mut line.judgement, &Vec::from_iter(citers.map(|it| &it.judgement)))?;
        }
        citations[at].iter().flatten().for_each(|&cited| citers[cited].push(at));
    }
    Ok(())
}

fn unknown_rule<R: RuleName>(
    cx: &ItemCtx<'_>,
    written: &ast::Name,
    citable: &[Citable<R>],
) -> Diagnostic {
    let shown = abridged(&written.text, 40);
    let error = wrong(written.span, format!("`{}` has no rule `{shown}`", cx.item.system));
    let names = citable.iter().map(|it| it.rule.name());
    let distance = |name: &&str| strsim::osa_distance(&shown.to_lowercase(), &name.to_lowercase());
    match names.clone().min_by_key(distance) {
        Some(name) if 2 * distance(&name) <= name.len().min(shown.len() + 1) => {
            error.did_you_mean(Some(name))
        }
        _ => error.help(format!("its rules are {}", listed(names, "and"))),
    }
}

fn not_the_statement<R: Rules>(
    cx: &ItemCtx<'_>,
    rules: &mut R,
    line: &Line,
    last: &Read<'_, R::Judgement>,
    statement: &Read<'_, R::Judgement>,
) -> SystemResult<Option<Diagnostic>> {
    let text = |span| abridged(cx.text(span), 200);
    let asked = cx.item.question().and_then(|question| question.context());
    let claim = statement.written.claim.span();
    let asked = text(asked.map_or(claim, |context| context.span.to(claim)));
    let error = |span| wrong(span, format!("the last line must be the statement, `{asked}`"));
    Ok(match last.written.aligned(&statement.written, None) {
        Err(missing) => {
            Some(error(line.judgement()).note(format!("it lacks `{}`", text(missing.span()))))
        }
        Ok(ref aligned) if let Some(extra) = aligned.extras.first() => {
            let note = format!("the statement has no `{}` in its context", extra.name.text);
            Some(error(line.judgement()).note(note))
        }
        Ok(aligned) => match blaming_the_line(lower(cx, rules, &aligned.sequent))? {
            Ok(said) if rules.is_statement(&said, &statement.judgement)? => None,
            _ => Some(error(line.judgement())),
        },
    })
}
