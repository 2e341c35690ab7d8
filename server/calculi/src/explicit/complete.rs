//! Filling the holes of a term. An open goal is the case of one hole.
//!
//! The checker says what each hole needs, and the search finds a term for each or a refutation. Where
//! the term leaves that open, the search works out the types too, and a refutation is one of a part
//! around the holes. The checker then goes over the whole term, and the kernel has the last word.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::search::{
    self, Accept, Emptiness, Judge, Obligation, Outcome, Refutation, Search, Style,
};
use super::{Checker, Expr, Global, Hole, Judged, Notes, Part, Scope, Term, Ty};
use crate::simple::KripkeModel;
use crate::{Budget, Budgeted, GaveUp, Mark};

/// What became of a term's holes.
#[derive(Debug)]
pub enum Completion {
    /// The whole term, which has been checked, and what went into each hole.
    Found(Term, Vec<Filling>),
    /// No term fills this hole, or with no mark, no terms fill them all.
    Empty(Option<Mark>, Emptiness),
}

/// A term for a hole.
#[derive(Debug)]
pub struct Filling {
    /// The hole's mark.
    pub mark: Option<Mark>,
    /// The binders that the term's loose indices refer to.
    pub scope: Scope,
    /// The term.
    pub term: Term,
}

/// A [`Completion`], and who vouches for it.
#[derive(Debug)]
#[non_exhaustive]
pub struct CertifiedCompletion {
    /// What became of the holes.
    pub completion: Completion,
    /// Whether the kernel checked it. If that cost too much, a term has the word of the checker, and
    /// an empty hole that of the search.
    pub is_certified: bool,
    /// The countermodel of an empty hole, if it has several worlds.
    pub model: Option<KripkeModel>,
}

/// What one method makes of a term's holes.
pub(crate) enum Verdict {
    /// The whole term, which the checker has accepted.
    Filled(Term, Vec<Filling>),
    Unfillable(Option<Mark>, Refutation),
}

/// What each method may cost at first. Each round multiplies that.
const FIRST_STEPS: u64 = 30_000;
const GROWTH: u64 = 12;

pub(crate) const NOT_FIXED: GaveUp =
    GaveUp::Incomplete("the types of these holes are not fixed, and no guess led to a term");

/// Completes a closed term to one of type `goal`. Fails if the term is wrong whatever fills it.
pub fn complete<'b, C: Checker<'b>>(
    checker: &mut C,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
) -> Judged<Completion, C::Problem> {
    complete_and_certify(checker, assumptions, term, goal).map(|certified| certified.completion)
}

/// Like [`complete`], and also tells whether the kernel checked the result.
pub fn complete_and_certify<'b, C: Checker<'b>>(
    checker: &mut C,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
) -> Judged<CertifiedCompletion, C::Problem> {
    let notes = visit_holes(checker, term, goal, 0)?;
    let verdict = if is_forced(&notes) {
        fill_each(checker, assumptions, term, goal, &notes.holes)?
    } else {
        None
    };
    Ok(match verdict.map_or_else(|| fill_open(checker, assumptions, term, goal), Ok)? {
        Verdict::Filled(whole, fillings) => {
            let is_certified = checker.certify(&whole, goal)?;
            CertifiedCompletion {
                completion: Completion::Found(whole, fillings),
                is_certified,
                model: None,
            }
        }
        Verdict::Unfillable(mark, refutation) => CertifiedCompletion {
            completion: Completion::Empty(mark, refutation.summary()),
            is_certified: checker.has_kernel() && refutation.certify(checker.store())?,
            model: refutation.kripke_model(checker.store())?,
        },
    })
}

/// Whether the term leaves no choice about what its holes need, so that an empty hole settles the matter.
pub(super) fn is_forced(notes: &Notes) -> bool {
    !notes.has_chosen && notes.holes.iter().all(|hole| hole.expected.is_some())
}

/// What the checker notes of the holes, with this choice of overloads.
pub(super) fn visit_holes<'b, C: Checker<'b>>(
    checker: &mut C,
    term: &Term,
    goal: Ty,
    variant: usize,
) -> Judged<Notes, C::Problem> {
    *checker.notes() = Notes { variant, ..Notes::default() };
    checker.check(term, goal)?;
    Ok(std::mem::take(checker.notes()))
}

/// A term for each hole at the types that the checker asks of it, or a hole that has none. Gives `None`
/// if what is written around the holes needs more of them than that.
fn fill_each<'b>(
    checker: &mut impl Checker<'b>,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
    visits: &[Hole],
) -> Budgeted<Option<Verdict>> {
    let mut visits = visits.to_vec();
    visits.sort_by_key(|hole| hole.mark);
    let (mut fillings, mut may_be_refused) = (Vec::new(), !matches!(term.expr(), Expr::Hole));
    for visits in visits.chunk_by(|this, that| this.mark == that.mark) {
        let (mark, scope) = (visits[0].mark, visits[0].scope.clone());
        let is_untyped = visits.iter().any(|hole| hole.expected.is_none());
        // A hole whose place asks for no type is tried with that of the goal, and then with any.
        for otherwise in [goal, Ty::TOP] {
            let goals: Vec<_> = visits
                .iter()
                .map(|hole| (&hole.scope, hole.expected.unwrap_or(otherwise)))
                .collect();
            let mut search = Search::new(checker, assumptions, &goals)?;
            match search.run()? {
                Outcome::Found(term) => {
                    let term = if is_untyped { term } else { search.improve(visits, term)? };
                    may_be_refused |= search.has_mixed_kinds;
                    fillings.push(Filling { mark, scope, term });
                    break;
                }
                Outcome::Empty(_) if is_untyped && otherwise != Ty::TOP => {}
                Outcome::Empty(refutation) => {
                    return Ok(Some(Verdict::Unfillable(mark, refutation)));
                }
            }
        }
    }
    let budget = checker.store().budget;
    let whole = filled(term, &mut fillings, budget)?;
    match checker.accepts(&whole, goal)? {
        true => Ok(Some(Verdict::Filled(whole, fillings))),
        false if may_be_refused => Ok(None),
        false => {
            Err(budget.report_internal_error("the checker refused a term that the search found"))
        }
    }
}

/// The term with its holes filled. A hole in a part of which only `Top` is asked may have no filling,
/// and gets one.
pub(crate) fn filled(term: &Term, fillings: &mut Vec<Filling>, budget: &Budget) -> Budgeted<Term> {
    let by_mark: FxHashMap<_, _> = fillings.iter().map(|it| (it.mark, it.term.clone())).collect();
    let anything = search::anything(budget)?;
    let mut filling = |mark| {
        by_mark.get(&mark).cloned().unwrap_or_else(|| {
            fillings.push(Filling { mark, scope: Scope::default(), term: anything.clone() });
            anything.clone()
        })
    };
    term.fill(&mut filling, budget)
}

/// Where the term does not fix the types of its holes.
fn fill_open<'b, C: Checker<'b>>(
    checker: &mut C,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
) -> Budgeted<Verdict> {
    let budget = checker.store().budget;
    in_turns(budget, 4, |method| match method {
        // In Fω an unused part may be ill typed, which only the checker allows for. That is the last resort.
        0 | 3 => by_overloads(checker, assumptions, term, goal, method == 0),
        1 => refute(checker, assumptions, term, goal, Style::Church),
        _ => {
            let mut verdict = None;
            by_unification(
                checker,
                assumptions,
                (term, goal, Style::Church),
                &mut |judge, mut fillings| {
                    let whole = filled(term, &mut fillings, budget)?;
                    verdict =
                        judge.accepts(&whole, goal)?.then_some(Verdict::Filled(whole, fillings));
                    Ok(verdict.is_some())
                },
            )?;
            Ok(verdict)
        }
    })?
    .ok_or(NOT_FIXED)
}

/// The first result of any of so many methods, which take turns with ever more steps. One that ends
/// with none drops out.
pub(crate) fn in_turns<T>(
    budget: &Budget,
    methods: usize,
    mut run: impl FnMut(usize) -> Budgeted<Option<T>>,
) -> Budgeted<Option<T>> {
    let (mut methods, mut steps): (Vec<usize>, _) = ((0..methods).collect(), FIRST_STEPS);
    while !methods.is_empty() {
        let fair = budget.left() / methods.len() as u64;
        let is_last = steps.saturating_mul(2) >= fair;
        for method in std::mem::take(&mut methods) {
            match budget.attempt(if is_last { fair } else { steps }, || run(method))? {
                Some(Some(result)) => return Ok(Some(result)),
                Some(None) => {}
                None => methods.push(method),
            }
        }
        if is_last && !methods.is_empty() {
            return Err(GaveUp::Steps);
        }
        steps = steps.saturating_mul(GROWTH);
    }
    Ok(None)
}

/// Goes through the checker's choices of overloads: those that give each hole a type, or the others.
fn by_overloads<'b>(
    checker: &mut impl Checker<'b>,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
    are_typed: bool,
) -> Budgeted<Option<Verdict>> {
    let (budget, mut was_cut) = (checker.store().budget, false);
    for variant in 0.. {
        let notes = match visit_holes(checker, term, goal, variant) {
            Ok(notes) if notes.variant == 0 => notes,
            Err(super::Failure::GaveUp(reason)) => return Err(reason),
            _ => break,
        };
        if notes.holes.iter().all(|hole| hole.expected.is_some()) == are_typed {
            let fill = || fill_each(checker, assumptions, term, goal, &notes.holes);
            if let Some(Some(filled @ Verdict::Filled(..))) = a_part(budget, &mut was_cut, fill)? {
                return Ok(Some(filled));
            }
        }
    }
    if was_cut { Err(GaveUp::Steps) } else { Ok(None) }
}

/// Runs one of several searches, which must leave steps to the next. `was_cut` is set if it wants more.
fn a_part<T>(
    budget: &Budget,
    was_cut: &mut bool,
    search: impl FnOnce() -> Budgeted<T>,
) -> Budgeted<Option<T>> {
    let ended = budget.attempt(budget.left() / 2, || match search() {
        Err(GaveUp::Incomplete(_)) => Ok(None),
        result => result.map(Some),
    })?;
    *was_cut |= ended.is_none();
    Ok(ended.flatten())
}

/// Looks for a part of the term that needs an empty type.
pub(crate) fn refute<'b>(
    checker: &mut dyn Judge<'b>,
    assumptions: &[Arc<Global>],
    term: &Term,
    goal: Ty,
    style: Style,
) -> Budgeted<Option<Verdict>> {
    let (budget, mut was_cut, mut seen) = (checker.store().budget, false, FxHashSet::default());
    for Obligation { hole, scope, ty } in
        Search::new(checker, &[], &[])?.obligations(term, goal, style)?
    {
        let search = || Search::new(checker, assumptions, &[(&scope, ty)])?.run();
        if seen.insert((scope.clone(), ty))
            && let Some(Outcome::Empty(refutation)) = a_part(budget, &mut was_cut, search)?
        {
            return Ok(Some(Verdict::Unfillable(hole, refutation)));
        }
    }
    if was_cut { Err(GaveUp::Steps) } else { Ok(None) }
}

/// Offers terms for the holes, found together with their types, until some are accepted.
pub(crate) fn by_unification<'b>(
    checker: &mut dyn Judge<'b>,
    assumptions: &[Arc<Global>],
    (term, goal, style): (&Term, Ty, Style),
    accept: Accept<'_, 'b>,
) -> Budgeted<()> {
    // The holes share their assumptions, so one that is hidden from any is left out for all.
    let (mut hidden, mut pending) = (Scope::default(), vec![term]);
    while let Some(part) = pending.pop() {
        checker.store().budget.spend(1)?;
        if let Expr::Lambda(binding, _, body)
        | Expr::Let(binding, _, body)
        | Expr::Unpack(_, binding, _, body) = part.expr()
            && body.has_holes()
        {
            hidden.terms.push((binding.name.clone(), Ty::TOP));
        }
        part.expr().for_each(|part| match part {
            Part::Term(inner) if inner.has_holes() => pending.push(inner),
            Part::Term(_) | Part::Type(_) => {}
        });
    }
    Search::new(checker, assumptions, &[(&hidden, goal)])?.fill(term, goal, style, accept).map(drop)
}
