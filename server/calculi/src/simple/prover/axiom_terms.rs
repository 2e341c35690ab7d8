//! The terms of the axioms, over the values and continuations that their literals have.

use super::clauses::Axiom;
use super::definitions::{Definitions, Place, PlaceId, Variable};
use super::extraction::{Extractor, NESTING};
use super::term_graph::{TermId, TermNode};
use crate::Budgeted;
use crate::lambda::Constant;

/// The way to a deeper place of a run is a shared function, so that each use has a constant size.
const MAX_WRITTEN_OUT_DEPTH: usize = 4;

impl Extractor<'_> {
    /// The value of the axiom's conclusion, unless it has several or takes a `case`.
    pub(super) fn axiom_value(&mut self, axiom: Axiom) -> Budgeted<Option<TermId>> {
        let Definitions { variables, parts, places_of_parts, .. } = self.definitions;
        Ok(Some(match axiom {
            Axiom::Cases(_) | Axiom::ExcludedMiddle(_) => return Ok(None),
            Axiom::Hypothesis(position) => self.hypotheses[position as usize],
            Axiom::Project(whole, part) => {
                self.project(self.values[whole], places_of_parts[part as usize])?
            }
            Axiom::Tuple(whole) => match variables[whole].run {
                Some(run) => self.tuple(run)?,
                None => self.graph.add(TermNode::Unit),
            },
            Axiom::Inject(part) => {
                self.inject(self.values[parts[part as usize]], places_of_parts[part as usize])?
            }
            Axiom::Apply(arrow) => {
                self.graph.apply(self.values[arrow], self.values[self.sides_of(arrow).0])
            }
            Axiom::Weaken(arrow) => {
                let (from, to) = self.sides_of(arrow);
                let argument = self.variable_of_type(variables[from].formula);
                self.graph.lambda(argument, if from == to { argument } else { self.values[to] })
            }
        }))
    }

    /// The result, from [`Axiom::Cases`].
    pub(super) fn cases(&mut self, sum: Variable) -> Budgeted<TermId> {
        match self.definitions.variables[sum].run {
            Some(run) => self.cases_below(run, self.values[sum]),
            None => Ok(self.absurd(self.values[sum])),
        }
    }

    /// The result, from [`Axiom::ExcludedMiddle`]. With `k : not a` and `l : not (a -> b)`, it is
    /// `l (\x. absurd (k x))`.
    pub(super) fn excluded_middle(&mut self, arrow: Variable) -> TermId {
        let (from, to) = self.sides_of(arrow);
        let argument = self.variable_of_type(self.definitions.variables[from].formula);
        let mut result = self.resume(from, argument);
        if to != Definitions::VOID {
            result = self.graph.constant(Constant::Absurd, result);
        }
        let function = self.graph.lambda(argument, result);
        self.resume(arrow, function)
    }

    fn tuple(&mut self, place: PlaceId) -> Budgeted<TermId> {
        let (definitions, budget) = (self.definitions, self.definitions.sequent.budget);
        let Place { formula, sides, .. } = definitions.places[place];
        let Some([left, right]) = sides else {
            return Ok(self.values[definitions.variable(formula)]);
        };
        let mut component = |side| budget.descend(|| self.tuple(side));
        let (first, second) = (component(left)?, component(right)?);
        Ok(self.graph.pair(first, second))
    }

    fn cases_below(&mut self, place: PlaceId, subject: TermId) -> Budgeted<TermId> {
        let (definitions, budget) = (self.definitions, self.definitions.sequent.budget);
        let Place { formula, sides, .. } = definitions.places[place];
        let Some([left, right]) = sides else {
            return Ok(self.resume(definitions.variable(formula), subject));
        };
        let mut branch = |side: PlaceId| {
            let value = self.variable_of_type(definitions.places[side].formula);
            let result = budget.descend(|| self.cases_below(side, value))?;
            Budgeted::Ok(self.graph.lambda(value, result))
        };
        let case = TermNode::Case(subject, branch(left)?, branch(right)?);
        Ok(self.graph.add(case))
    }

    /// The part of a tuple at `place`.
    fn project(&mut self, tuple: TermId, place: PlaceId) -> Budgeted<TermId> {
        let Some((parent, is_left)) = self.definitions.places[place].parent else {
            return Ok(tuple);
        };
        if let Some(&known) = self.projections.get(&(tuple, place)) {
            return Ok(known);
        }
        let pair = self.follow_way(tuple, parent, Way::Down)?;
        let part =
            self.graph.constant(if is_left { Constant::First } else { Constant::Second }, pair);
        self.projections.insert((tuple, place), part);
        Ok(part)
    }

    /// The whole sum, from the value at `place`.
    fn inject(&mut self, value: TermId, place: PlaceId) -> Budgeted<TermId> {
        let Some((parent, is_left)) = self.definitions.places[place].parent else {
            return Ok(value);
        };
        let sum =
            self.graph.constant(if is_left { Constant::Left } else { Constant::Right }, value);
        self.follow_way(sum, parent, Way::Up)
    }

    /// Projects `value` to the place, or injects it from there.
    fn follow_way(&mut self, value: TermId, place: PlaceId, way: Way) -> Budgeted<TermId> {
        let (depth, budget) =
            (self.definitions.places[place].depth, self.definitions.sequent.budget);
        let write_out = |this: &mut Self, value| match way {
            Way::Down => this.project(value, place),
            Way::Up => this.inject(value, place),
        };
        if depth < MAX_WRITTEN_OUT_DEPTH {
            return write_out(self, value);
        }
        // A run is a product or a sum, so a place has one way only.
        let function = match self.ways[place] {
            Some(function) => function,
            None => {
                let argument = self.graph.variable('x');
                let result = budget.descend(|| write_out(self, argument))?;
                let function = self.graph.lambda(argument, result);
                if depth.is_multiple_of(NESTING) {
                    self.graph.lemma(function);
                }
                *self.ways[place].insert(function)
            }
        };
        Ok(self.graph.apply(function, value))
    }
}

#[derive(Clone, Copy)]
enum Way {
    Down,
    Up,
}
