//! Turns the derivation of a clause into a term.
//!
//! A lemma `a, b ⊢ c, d` becomes a function of type `a -> b -> c + d`. While its chain is followed, a
//! true variable has a *value*, and a false one a *continuation*, which makes the lemma's result of a
//! value. A conflict has one or the other for each of its literals, and so gives the result.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::clauses::Axiom;
use super::definitions::{Connective, Definitions, PlaceId, Variable};
use super::propagation::{Chain, Derivation, LemmaId, Propagator};
use super::sequent::Formula;
use super::term_graph::{TermGraph, TermId, TermNode};
use crate::Budgeted;
use crate::lambda::{Constant, Term};

/// Of a series of facts, projections or injections, one in so many gets a `let`, so that brackets don't nest deeply.
pub(super) const NESTING: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Continuation {
    /// The value is the result.
    Return,
    Call(TermId),
}

pub(super) struct Extractor<'d> {
    pub(super) definitions: &'d Definitions<'d>,
    propagator: &'d Propagator<'d>,
    pub(super) graph: TermGraph<'d>,
    pub(super) hypotheses: Vec<TermId>,
    lemmas: IndexVec<LemmaId, Option<TermId>>,
    pub(super) values: IndexVec<Variable, TermId>,
    pub(super) continuations: IndexVec<Variable, Continuation>,
    /// Whether the result that is being built has the type `Void`.
    is_result_void: bool,
    /// The number of lemmas of one literal so far.
    facts: usize,
    /// The projections from each value so far.
    pub(super) projections: FxHashMap<(TermId, PlaceId), TermId>,
    /// The function between a place and the top of its run.
    pub(super) ways: IndexVec<PlaceId, Option<TermId>>,
}

/// The term for the goal, from a lemma that has no other conclusion and no premise.
pub(super) fn extract(
    definitions: &Definitions<'_>,
    propagator: &Propagator<'_>,
    last: LemmaId,
) -> Budgeted<Term> {
    let mut extractor = Extractor::new(definitions, propagator);
    for lemma in needed_lemmas(propagator, last) {
        extractor.lemmas[lemma] = extractor.lemma(lemma)?;
        extractor.graph.charge()?;
    }
    extractor.is_result_void = definitions.goal == Definitions::VOID;
    extractor.continuations[definitions.goal] = Continuation::Return;
    let body = extractor.conflict(last)?;
    let assumptions = definitions.sequent.assumptions.iter();
    let names: Vec<_> = assumptions.map(|(name, _)| name.clone()).collect();
    extractor.graph.write(&extractor.hypotheses[names.len()..], body, &names)
}

/// The lemmas that `last` rests on, and itself, in order.
fn needed_lemmas(propagator: &Propagator<'_>, last: LemmaId) -> Vec<LemmaId> {
    let mut is_needed = index_vec![false; propagator.lemmas.len()];
    is_needed[last] = true;
    for (id, lemma) in propagator.lemmas.iter_enumerated().rev() {
        if !is_needed[id] {
            continue;
        }
        let mut need = |chain: &Chain| chain.lemmas().for_each(|lemma| is_needed[lemma] = true);
        match &lemma.derivation {
            Derivation::Axiom(_) => {}
            Derivation::Chain(chain) | Derivation::Abstraction(_, chain) => need(chain),
            Derivation::Counting(pigeonhole) => pigeonhole.chains().for_each(need),
        }
    }
    is_needed.indices().filter(|&id| is_needed[id]).collect()
}

impl<'d> Extractor<'d> {
    fn new(definitions: &'d Definitions<'d>, propagator: &'d Propagator<'d>) -> Self {
        let mut graph = TermGraph::new(definitions.sequent.budget);
        let (unit, count) = (graph.add(TermNode::Unit), definitions.variables.len());
        let mut extractor = Self {
            definitions,
            propagator,
            graph,
            hypotheses: Vec::new(),
            lemmas: index_vec![None; propagator.lemmas.len()],
            values: index_vec![unit; count],
            continuations: index_vec![Continuation::Return; count],
            is_result_void: false,
            facts: 0,
            projections: FxHashMap::default(),
            ways: index_vec![None; definitions.places.len()],
        };
        for (position, &hypothesis) in definitions.hypotheses.iter().enumerate() {
            let term = if position < definitions.sequent.assumptions.len() {
                extractor.graph.add(TermNode::Assumption(position as u32))
            } else {
                extractor.bind(hypothesis)
            };
            extractor.hypotheses.push(term);
        }
        extractor
    }

    pub(super) fn variable_of_type(&mut self, formula: Formula) -> TermId {
        self.graph.variable(self.definitions.sequent.binder_letter(formula))
    }

    /// Makes a new variable of the term the value of `variable`.
    pub(super) fn bind(&mut self, variable: Variable) -> TermId {
        self.values[variable] = self.variable_of_type(self.definitions.variables[variable].formula);
        self.values[variable]
    }

    /// The premises or the conclusions of a lemma.
    fn side(&self, lemma: LemmaId, is_positive: bool) -> impl Iterator<Item = Variable> + use<'d> {
        let (literals, classical) = (self.propagator.literals(lemma), self.definitions.classical());
        let side = literals.iter().filter(move |literal| literal.is_positive() == is_positive);
        side.map(|literal| literal.variable()).filter(move |&variable| variable != classical)
    }

    fn is_classical(&self, lemma: LemmaId) -> bool {
        self.propagator.literals(lemma).contains(&self.definitions.classical().fails())
    }

    /// The function for a derived lemma. An axiom has none: it is written out at each use.
    fn lemma(&mut self, lemma: LemmaId) -> Budgeted<Option<TermId>> {
        let derivation = &self.propagator.lemmas[lemma].derivation;
        if let Derivation::Axiom(_) = derivation {
            return Ok(None);
        }
        let mut binders: Vec<_> = self.side(lemma, false).map(|it| self.bind(it)).collect();
        if let Derivation::Abstraction(arrow, _) = *derivation {
            let (from, to) = self.sides_of(arrow);
            binders.push(self.bind(from));
            self.is_result_void = to == Definitions::VOID;
            self.continuations[to] = Continuation::Return;
        } else if self.is_classical(lemma) {
            self.is_result_void = true;
            for conclusion in self.side(lemma, true) {
                binders.push(self.graph.variable('k'));
                self.continuations[conclusion] = Continuation::Call(binders[binders.len() - 1]);
            }
        } else {
            let conclusions: Vec<_> = self.side(lemma, true).collect();
            self.is_result_void = matches!(conclusions[..], [] | [Definitions::VOID]);
            self.inject_into_result(&conclusions, &mut Vec::new());
        }
        let body = match derivation {
            Derivation::Chain(chain) | Derivation::Abstraction(_, chain) => self.follow(chain)?,
            Derivation::Counting(pigeonhole) => self.count(pigeonhole)?,
            Derivation::Axiom(_) => unreachable!("an axiom has no function"),
        };
        let term = binders.iter().rev().fold(body, |body, &it| self.graph.lambda(it, body));
        let is_fact = self.propagator.literals(lemma).len() == 1;
        self.facts += usize::from(is_fact);
        let is_inlined = is_fact && !self.facts.is_multiple_of(NESTING);
        Ok(Some(if is_inlined { term } else { self.graph.lemma(term) }))
    }

    /// Makes the result a balanced sum of the conclusions, which lies under the injections `around`.
    fn inject_into_result(&mut self, conclusions: &[Variable], around: &mut Vec<Constant>) {
        match *conclusions {
            [] => {}
            [only] if around.is_empty() => self.continuations[only] = Continuation::Return,
            [only] => {
                let value = self.graph.variable('x');
                let result =
                    around.iter().rev().fold(value, |it, &side| self.graph.constant(side, it));
                self.continuations[only] = Continuation::Call(self.graph.lambda(value, result));
            }
            _ => {
                let (left, right) = conclusions.split_at(conclusions.len() / 2);
                for (half, side) in [(left, Constant::Left), (right, Constant::Right)] {
                    around.push(side);
                    self.inject_into_result(half, around);
                    around.pop();
                }
            }
        }
    }

    /// The result, from a value of a balanced sum of the conclusions.
    fn split(&mut self, sum: TermId, conclusions: &[Variable]) -> TermId {
        match *conclusions {
            [] => self.absurd(sum),
            [only] => self.resume(only, sum),
            _ => {
                let (left, right) = conclusions.split_at(conclusions.len() / 2);
                let [left, right] = [left, right].map(|half| {
                    let value = self.graph.variable('x');
                    let result = self.split(value, half);
                    self.graph.lambda(value, result)
                });
                self.graph.add(TermNode::Case(sum, left, right))
            }
        }
    }

    pub(super) fn absurd(&mut self, void: TermId) -> TermId {
        if self.is_result_void { void } else { self.graph.constant(Constant::Absurd, void) }
    }

    /// The result, from a value of a false variable.
    pub(super) fn resume(&mut self, variable: Variable, value: TermId) -> TermId {
        match self.continuations[variable] {
            _ if variable == Definitions::VOID => self.absurd(value),
            Continuation::Return => value,
            Continuation::Call(function) => self.graph.apply(function, value),
        }
    }

    /// The result of a chain, whose assumptions have their values and continuations.
    pub(super) fn follow(&mut self, chain: &Chain) -> Budgeted<TermId> {
        // A lemma with other conclusions gives its value only in a branch, where the rest must go.
        let mut branches = Vec::new();
        for &(literal, lemma) in &chain.steps {
            let variable = literal.variable();
            if !literal.is_positive() {
                let (value, result) = (self.bind(variable), self.conflict(lemma)?);
                self.continuations[variable] = Continuation::Call(self.graph.lambda(value, result));
            } else if let Some((_, value)) = self.only_conclusion(lemma)? {
                self.values[variable] = value;
            } else {
                branches.push((variable, self.bind(variable), lemma));
            }
        }
        let mut result = self.conflict(chain.conflict)?;
        for (variable, value, lemma) in branches.into_iter().rev() {
            self.continuations[variable] = Continuation::Call(self.graph.lambda(value, result));
            result = self.conflict(lemma)?;
        }
        Ok(result)
    }

    /// The result, from a lemma whose premises have values and whose conclusions have continuations.
    fn conflict(&mut self, lemma: LemmaId) -> Budgeted<TermId> {
        if let Some((conclusion, value)) = self.only_conclusion(lemma)? {
            return Ok(self.resume(conclusion, value));
        }
        Ok(match self.propagator.lemmas[lemma].derivation {
            Derivation::Axiom(Axiom::Cases(sum)) => self.cases(sum)?,
            Derivation::Axiom(Axiom::ExcludedMiddle(arrow)) => self.excluded_middle(arrow),
            _ if self.is_classical(lemma) => {
                let call = self.call(lemma);
                self.side(lemma, true).fold(call, |call, conclusion| {
                    let value = self.graph.variable('x');
                    let continuation = match self.continuations[conclusion] {
                        Continuation::Call(function) if conclusion != Definitions::VOID => function,
                        _ => self.graph.lambda(value, value),
                    };
                    self.graph.apply(call, continuation)
                })
            }
            _ => {
                let (sum, conclusions) = (self.call(lemma), self.side(lemma, true));
                self.split(sum, &conclusions.collect::<Vec<_>>())
            }
        })
    }

    /// A derived lemma, applied to the values of its premises.
    fn call(&mut self, lemma: LemmaId) -> TermId {
        let function = self.lemmas[lemma].expect("a lemma comes before its uses");
        self.side(lemma, false).fold(function, |call, it| self.graph.apply(call, self.values[it]))
    }

    /// The conclusion of a lemma with its value, if it is had without looking at cases.
    fn only_conclusion(&mut self, lemma: LemmaId) -> Budgeted<Option<(Variable, TermId)>> {
        self.graph.charge()?;
        let mut conclusions = self.side(lemma, true);
        let (Some(conclusion), None) = (conclusions.next(), conclusions.next()) else {
            return Ok(None);
        };
        let value = match self.propagator.lemmas[lemma].derivation {
            Derivation::Axiom(axiom) => self.axiom_value(axiom)?,
            _ => (!self.is_classical(lemma)).then(|| self.call(lemma)),
        };
        Ok(value.map(|value| (conclusion, value)))
    }

    pub(super) fn sides_of(&self, arrow: Variable) -> (Variable, Variable) {
        match self.definitions.variables[arrow].connective {
            Connective::Arrow(from, to) => (from, to),
            _ => unreachable!("the rule is one for arrows"),
        }
    }
}
