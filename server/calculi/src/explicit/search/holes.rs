//! Fills all the holes of a [`Sketch`] together, since their types may share unknowns.

use rustc_hash::FxHashMap;

use super::agenda::{Agenda, Goal, Mode};
use super::sketch::{Sketch, Stop, Style};
use super::{Judge, Row, Search};
use crate::explicit::unknowns::Comparison;
use crate::explicit::{Filling, Hole, Scope, Term, Ty};
use crate::{Budgeted, Mark};

/// Tells whether the terms for the holes will do.
pub(crate) type Accept<'a, 'b> =
    &'a mut dyn FnMut(&mut dyn Judge<'b>, Vec<Filling>) -> Budgeted<bool>;

/// A type that a part of the term must have whatever fills its holes. If it is empty, nothing does.
pub(crate) struct Obligation {
    /// The mark of the part, if it is a hole.
    pub(crate) hole: Option<Mark>,
    pub(crate) scope: Scope,
    pub(crate) ty: Ty,
}

/// The choices of one walk through a term. Walks are repeated until each list has been tried, with only
/// so many guesses other than the first (limited discrepancy search).
#[derive(Default)]
pub(super) struct Script {
    /// Each choice, and the number of its options.
    choices: Vec<(usize, usize)>,
    played: usize,
    allowance: u32,
    guessed: u32,
    was_cut: bool,
}

impl Script {
    /// One of so many options, all of which are tried.
    pub(super) fn choose(&mut self, options: usize) -> usize {
        if options < 2 {
            return 0;
        }
        if self.played == self.choices.len() {
            self.choices.push((0, options));
        }
        self.played += 1;
        self.choices[self.played - 1].0
    }

    /// One of so many options, of which only the first is free.
    pub(super) fn guess(&mut self, options: usize) -> usize {
        let may_guess = self.guessed < self.allowance;
        self.was_cut |= !may_guess && options > 1;
        let choice = if may_guess { self.choose(options) } else { 0 };
        self.guessed += u32::from(choice > 0);
        choice
    }

    /// Moves on to the next list, if there is one.
    fn advance(&mut self) -> bool {
        (self.played, self.guessed) = (0, 0);
        while self.choices.pop_if(|(choice, options)| *choice + 1 == *options).is_some() {}
        self.choices.last_mut().map(|(choice, _)| *choice += 1).is_some()
    }
}

impl<'b> Search<'_, 'b> {
    /// What every completion of the closed `term` to one of type `goal` must meet, inner parts first.
    pub(crate) fn obligations(
        &mut self,
        term: &Term,
        goal: Ty,
        style: Style,
    ) -> Budgeted<Vec<Obligation>> {
        let mut script = Script::default();
        let mut sketch = Sketch::new(self, &mut script, style);
        match sketch.check(term, goal, true) {
            Err(Stop::GaveUp(reason)) => Err(reason),
            Ok(()) | Err(Stop::Clash) => Ok(sketch.obligations),
        }
    }

    /// Offers terms for the holes until some are accepted. Gives false if it runs out of them.
    pub(crate) fn fill(
        &mut self,
        term: &Term,
        goal: Ty,
        style: Style,
        accept: Accept<'_, 'b>,
    ) -> Budgeted<bool> {
        // The annotations of the term may bring in subtyping.
        self.comparison = (!self.calculus.has_kinds()).then_some(Comparison::Subtype);
        loop {
            let mut script = Script { allowance: self.round / 2, ..Script::default() };
            loop {
                if self.branch(|search| search.fill_by(&mut script, term, goal, style, accept))? {
                    return Ok(true);
                }
                if !script.advance() {
                    break;
                }
            }
            let attempt = std::mem::take(&mut self.attempt);
            if !script.was_cut && !self.table.closure(&attempt, self.budget)?.was_cut {
                return Ok(false);
            }
            self.round += 1;
        }
    }

    fn fill_by(
        &mut self,
        script: &mut Script,
        term: &Term,
        goal: Ty,
        style: Style,
        accept: Accept<'_, 'b>,
    ) -> Budgeted<bool> {
        let mut sketch = Sketch::new(self, script, style);
        match sketch.check(term, goal, false) {
            Ok(()) => {}
            Err(Stop::Clash) => return Ok(false),
            Err(Stop::GaveUp(reason)) => return Err(reason),
        }
        let Sketch { agenda, holes: visits, .. } = sketch;
        self.fill_together(&visits, agenda, accept)
    }

    /// Meets `agenda` with a goal for each hole, in every way. Where every term is
    /// wanted, those are offered that use up the fuel.
    pub(super) fn fill_together(
        &mut self,
        visits: &[Hole],
        mut agenda: Agenda,
        accept: Accept<'_, 'b>,
    ) -> Budgeted<bool> {
        let (mut holes, mut places, mode) = (Vec::new(), FxHashMap::default(), agenda.mode);
        for Hole { mark, scope, expected } in visits {
            self.budget.spend(2 + scope.terms.len())?;
            let place = *places.entry(mark).or_insert(holes.len());
            if place == holes.len() {
                let slot = self.slot()?;
                agenda.goals.push(Goal::new(Vec::new(), slot));
                holes.push((*mark, scope, slot));
            }
            agenda.goals[place].rows.push(Row::visible(scope, expected.unwrap_or(Ty::TOP)));
        }
        agenda.goals.reverse();
        self.prove(agenda, &mut |search, fuel| {
            if mode == Mode::Every && fuel > 0 {
                return Ok(false);
            }
            let mut fillings = Vec::new();
            for &(mark, scope, slot) in &holes {
                let (term, mut scope) =
                    (search.write(slot, scope.types.len() as u32)?, scope.clone());
                for (_, ty) in &mut scope.terms {
                    *ty = search.settled(*ty)?;
                }
                fillings.push(Filling { mark, scope, term });
            }
            accept(search.calculus, fillings)
        })
    }
}
