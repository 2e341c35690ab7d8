//! Asks the analysis whether a candidate meets the request.

use itype_analysis::{Cache, Control, Diagnostic, Document, Status};
use itype_syntax::SystemName;
use itype_syntax::ast::{Part, TermForm, Verdict};

use super::draw::Candidate;
use super::shape::{Head, Shape};
use super::{Kind, Need, Request};
use crate::standalone_document;

/// The steps that a candidate may take. One that needs more is no exercise for a person.
const BUDGET: u64 = 200_000;
/// With no size asked for, a longer solution is too tedious to write.
const MAX_CHARACTERS: usize = 100;
/// The most ways to cut down a type's intersections that are tried.
const MAX_CUTS: usize = 250;

/// The checked solution, if the candidate meets the request and is not trivial.
pub(super) fn solution(
    request: &Request,
    candidate: &Candidate,
    is_negative: bool,
) -> Option<String> {
    let filter = Filter { request, candidate, statement: candidate.statement() };
    if !filter.has_rank()? {
        return None;
    }
    let computed = filter.ask(request.system, &filter.statement)?;
    if computed.is_negative() != is_negative {
        return None;
    }
    let mut answer = computed.text;
    if request.kind == Kind::Inhabit && request.is_exhaustive() && !is_negative {
        answer = filter.smallest_inhabitant()?;
    }
    let solved = filter.run(request.system, &format!("{} = {answer}", filter.statement))?;
    let asked = solved
        .questions()
        .next()
        .filter(|asked| asked.outcome.is_some_and(|it| it.status == Status::Correct))?;
    let mut parts = Vec::new();
    asked.item.question()?.written()?.form.each_part(&mut |part| parts.extend(part.descendants()));
    let has_size = match &request.size {
        Some(size) => size.contains(&parts.iter().map(|&part| nodes(part)).sum()),
        None => answer.len() <= MAX_CHARACTERS,
    };
    (is_negative || (has_size && !filter.is_trivial(&answer, &parts)? && filter.has_need()?))
        .then_some(answer)
}

/// A computed answer.
struct Answer {
    text: String,
    verdict: Option<Verdict>,
}

impl Answer {
    fn is_negative(&self) -> bool {
        matches!(self.verdict, Some(Verdict::Empty | Verdict::No | Verdict::Untypable))
    }
}

/// Each variable of `\x y.` counts as an abstraction.
fn nodes(part: Part<'_>) -> usize {
    match part {
        Part::Term(term) if let TermForm::Lambda(names, ..) = term.form() => names.len(),
        _ => 1,
    }
}

struct Filter<'a> {
    request: &'a Request,
    candidate: &'a Candidate,
    statement: String,
}

impl Filter<'_> {
    /// The question as a checked file, if that has no error.
    fn run(&self, system: SystemName, question: &str) -> Option<Document> {
        let document = standalone_document(format!(
            "{}option budget = {BUDGET}\n{question}",
            self.request.preamble(system)
        ));
        document.run(&Cache::default(), &Control::default());
        (!document.diagnostics().iter().any(Diagnostic::is_error)).then_some(document)
    }

    fn ask(&self, system: SystemName, question: &str) -> Option<Answer> {
        let document = self.run(system, question)?;
        let outcome = document.questions().next()?.outcome?;
        Some(Answer { text: outcome.answer.clone()?, verdict: outcome.verdict })
    }

    fn has_rank(&self) -> Option<bool> {
        let Some(wanted) = self.request.rank else { return Some(true) };
        let rank =
            |ty| self.ask(SystemName::Intersection, &format!("#rank {ty}"))?.text.parse().ok();
        let ranks: Vec<u32> = self.candidate.types.iter().map(rank).collect::<Option<_>>()?;
        Some(ranks.into_iter().max() == Some(wanted))
    }

    fn smallest_inhabitant(&self) -> Option<String> {
        let document = self.run(self.request.system, &self.statement)?;
        let (term, is_unique) = document
            .smallest_inhabitant(document.questions().next()?.number, &Control::default())?;
        (is_unique || !self.request.unique).then_some(term)
    }

    /// Whether the answer can be seen at a glance.
    fn is_trivial(&self, answer: &str, parts: &[Part<'_>]) -> Option<bool> {
        let is_application = |part: &Part<'_>| matches!(part, Part::Term(term) if matches!(term.form(), TermForm::Apply(..)));
        let is_below = |left, right| {
            Some(
                self.ask(self.request.system, &format!("#subtype {left} <: {right}"))?.verdict
                    == Some(Verdict::Yes),
            )
        };
        Some(match (self.request.kind, &self.candidate.types[..]) {
            (Kind::Inhabit, _) => !parts.iter().any(is_application),
            // The type is accepted as its own normal form.
            (Kind::Normal, [ty]) => {
                self.run(self.request.system, &format!("{} = {ty}", self.statement)).is_some()
            }
            (Kind::Join, [left, right]) => {
                answer == "Top" || is_below(left, right)? || is_below(right, left)?
            }
            (Kind::Subtype, _) if self.request.system == SystemName::Intersection => {
                !self.fails_in(SystemName::IntersectionPlain)?
            }
            _ => false,
        })
    }

    fn fails_in(&self, system: SystemName) -> Option<bool> {
        Some(self.ask(system, &self.statement)?.is_negative())
    }

    fn has_need(&self) -> Option<bool> {
        match (self.request.needs, &self.candidate.types[..]) {
            (None, _) => Some(true),
            (Some(Need::Subtyping), _) => self.fails_in(SystemName::IntersectionPlain),
            (Some(Need::Intersection), [goal]) => {
                let is_empty = |cut: &Shape| {
                    self.ask(self.request.system, &format!("goal {cut}"))
                        .is_some_and(|it| it.verdict == Some(Verdict::Empty))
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
