//! Asks the analysis whether a candidate meets the request.

use std::ops::RangeInclusive;

use itype_analysis::{Control, Status, Strategy};
use itype_syntax::SystemName;
use itype_syntax::ast::{AnswerForm, Part, TermForm, Verdict};

use super::ask::Analysis;
use super::draw::Candidate;
use super::shape::{Head, Shape};
use super::{Kind, Need, Request};

/// With no size asked for, a longer solution is too tedious to write. This is also the limit for
/// each link of a chain.
const MAX_CHARACTERS: usize = 100;
/// The same for a solution that is mostly annotations, or is to be rich.
const MAX_ANNOTATED_CHARACTERS: usize = 180;
/// The links of a chain, and the lines of a derivation, where no size is asked for.
pub(super) const LINKS: RangeInclusive<usize> = 3..=5;
pub(super) const LINES: RangeInclusive<usize> = 5..=20;
/// A proof of a formula with fewer nodes takes no thought.
const MIN_PROOF_NODES: usize = 8;
/// The most ways to cut down a type's intersections that are tried.
const MAX_CUTS: usize = 250;

/// The checked solution, if the candidate meets the request and is not trivial.
pub(super) fn solution(
    analysis: Analysis<'_>,
    candidate: &Candidate,
    is_negative: bool,
) -> Option<String> {
    let request = analysis.request;
    let filter = Filter { analysis, request, candidate, statement: candidate.statement() };
    if !filter.has_rank()? {
        return None;
    }
    let computed = analysis.ask(&filter.statement)?;
    if computed.is_negative() != is_negative {
        return None;
    }
    let mut answer = computed.text;
    if request.kind == Kind::Inhabit && request.is_exhaustive() && !is_negative {
        answer = filter.smallest_inhabitant()?;
    }
    let solved = analysis.run(&format!("{} = {answer}", filter.statement))?;
    let asked = solved
        .questions()
        .next()
        .filter(|asked| asked.outcome.is_some_and(|it| it.status == Status::Correct))?;
    let (form, mut parts) = (&asked.item.question()?.written()?.form, Vec::new());
    form.each_part(&mut |part| parts.extend(part.descendants()));
    let is_fit = || {
        Some(
            filter.has_size(&answer, form, &parts)
                && !filter.is_trivial(&answer, form, &parts)?
                && filter.has_need()?,
        )
    };
    (is_negative || is_fit()?).then_some(answer)
}

/// Each variable of `\x y.` counts as an abstraction.
fn nodes(parts: &[Part<'_>]) -> usize {
    let nodes = |part: &Part<'_>| match part {
        Part::Term(term) if let TermForm::Lambda(names, ..) = term.form() => names.len(),
        _ => 1,
    };
    parts.iter().map(nodes).sum()
}

/// The strategy that is most easily taken for this one.
fn rival(strategy: Strategy) -> Strategy {
    match strategy {
        Strategy::Applicative => Strategy::Normal,
        Strategy::Name => Strategy::Value,
        Strategy::Value => Strategy::Name,
        _ => Strategy::Applicative,
    }
}

struct Filter<'a> {
    analysis: Analysis<'a>,
    request: &'a Request,
    candidate: &'a Candidate,
    statement: String,
}

impl Filter<'_> {
    fn has_rank(&self) -> Option<bool> {
        let Some(wanted) = self.request.rank else { return Some(true) };
        let analysis = self.analysis.in_system(SystemName::Bcd);
        let rank = |ty| analysis.ask(&format!("#rank {ty}"))?.text.parse().ok();
        let ranks: Vec<u32> = self.candidate.types.iter().map(rank).collect::<Option<_>>()?;
        Some(ranks.into_iter().max() == Some(wanted))
    }

    fn smallest_inhabitant(&self) -> Option<String> {
        let document = self.analysis.run(&self.statement)?;
        let (term, is_unique) = document
            .smallest_inhabitant(document.questions().next()?.number, &Control::default())?;
        (is_unique || !self.request.unique).then_some(term)
    }

    fn has_size(&self, answer: &str, form: &AnswerForm, parts: &[Part<'_>]) -> bool {
        match (form, &self.request.size) {
            (AnswerForm::Chain(links, _), size) => {
                size.as_ref().unwrap_or(&LINKS).contains(&links.len())
                    && answer.len() <= MAX_CHARACTERS * links.len()
            }
            (AnswerForm::Derivation(lines), size) => {
                size.as_ref().unwrap_or(&LINES).contains(&lines.len())
            }
            _ if self.request.kind == Kind::Reduce => false,
            (_, Some(size)) => size.contains(&nodes(parts)),
            _ if self.analysis.is_rich || self.request.kind == Kind::Annotate => {
                answer.len() <= MAX_ANNOTATED_CHARACTERS
            }
            _ => answer.len() <= MAX_CHARACTERS,
        }
    }

    /// Whether the answer can be seen at a glance, or misses the point of its kind.
    fn is_trivial(&self, answer: &str, form: &AnswerForm, parts: &[Part<'_>]) -> Option<bool> {
        let analysis = self.analysis;
        let has = |is_it: fn(&TermForm) -> bool| {
            parts.iter().any(|part| matches!(part, Part::Term(term) if is_it(term.form())))
        };
        let is_below = |left: &Shape, right: &Shape| {
            Some(!analysis.denies(&format!("#subtype {left} <: {right}"))?)
        };
        let accepts =
            |answer: &str| analysis.run(&format!("{} = {answer}", self.statement)).is_some();
        Some(match (self.request.kind, &self.candidate.types[..]) {
            (Kind::Inhabit, [formula]) if self.request.is_propositional() => {
                nodes(parts) < MIN_PROOF_NODES || self.has_idle_premise(formula, "")?
            }
            (Kind::Inhabit | Kind::Annotate | Kind::Derive, _) if analysis.is_rich => {
                !has(|form| matches!(form, TermForm::Instantiate(..)))
            }
            (Kind::Inhabit | Kind::Annotate, _) => !has(|form| matches!(form, TermForm::Apply(..))),
            (Kind::Normal, [ty]) => accepts(&ty.to_string()),
            (Kind::Join, [left, right]) => {
                answer == "Top" || is_below(left, right)? || is_below(right, left)?
            }
            (Kind::Subtype, _) if self.request.system == SystemName::Intersection => {
                !self.fails_in(SystemName::IntersectionPlain)?
            }
            (Kind::Subtype, [_, upper]) if self.request.system == SystemName::Bcd => {
                is_below(&Shape::leaf(Head::Word("Top")), upper)?
            }
            (Kind::Reduce, _) => {
                let rival = Analysis { strategy: rival(analysis.strategy), ..analysis };
                rival.ask(&self.statement)?.text == answer
            }
            (Kind::Subst, _) => accepts(self.candidate.slip.as_ref()?),
            (Kind::Unify, _) => !matches!(form, AnswerForm::Substitution(pairs) if pairs.len() > 1),
            // By Glivenko's theorem one world refutes a formula just when its double negation fails.
            (Kind::Countermodel, [formula]) => {
                analysis.denies(&format!("goal not not ({formula})"))?
                    || self.has_idle_premise(formula, "not not ")?
            }
            _ => false,
        })
    }

    /// Whether `prefix` and the formula without one of its premises, or with `Void` for its
    /// conclusion, can be proved.
    fn has_idle_premise(&self, formula: &Shape, prefix: &str) -> Option<bool> {
        let (premises, conclusion) = formula.premises();
        let without = |at: usize| {
            let rest = [&premises[..at], &premises[at + 1..]].concat();
            Shape::arrows(rest, conclusion.clone())
        };
        let absurd = Shape::arrows(premises.clone(), Shape::leaf(Head::Word("Void")));
        for weaker in (0..premises.len()).map(without).chain([absurd]) {
            if !self.analysis.denies(&format!("goal {prefix}({weaker})"))? {
                return Some(true);
            }
        }
        Some(false)
    }

    fn fails_in(&self, system: SystemName) -> Option<bool> {
        self.analysis.in_system(system).denies(&self.statement)
    }

    fn has_need(&self) -> Option<bool> {
        match (self.request.needs, &self.candidate.types[..]) {
            (None, _) => Some(true),
            (Some(Need::Subtyping), _) => self.fails_in(SystemName::IntersectionPlain),
            (Some(Need::Intersection), [goal]) => {
                let is_empty = |cut: &Shape| {
                    let answer = self.analysis.ask(&format!("goal {cut}"));
                    answer.is_some_and(|it| it.verdict == Some(Verdict::Empty))
                };
                Some(cuts(goal, false)?.iter().all(is_empty))
            }
            (Some(Need::Intersection), _) => self.fails_in(SystemName::Ml),
        }
    }
}

/// Every way to keep just one conjunct of each intersection that is assumed and not demanded.
fn cuts(ty: &Shape, is_assumed: bool) -> Option<Vec<Shape>> {
    let is_flipped = |at: usize| ty.head == Head::Arrow && at == 0;
    let parts =
        ty.parts.iter().enumerate().map(|(at, part)| cuts(part, is_assumed != is_flipped(at)));
    let parts: Vec<Vec<Shape>> = parts.collect::<Option<_>>()?;
    if ty.head == Head::Meet && is_assumed {
        return Some(parts.concat());
    }
    parts.iter().try_fold(vec![Shape::leaf(ty.head)], |wholes, choices| {
        let extended = |whole: &Shape, choice: &Shape| Shape {
            head: ty.head,
            parts: [&whole.parts[..], std::slice::from_ref(choice)].concat(),
        };
        let all = wholes
            .iter()
            .flat_map(|whole| choices.iter().map(move |choice| extended(whole, choice)));
        (wholes.len() * choices.len() <= MAX_CUTS).then(|| all.collect())
    })
}
