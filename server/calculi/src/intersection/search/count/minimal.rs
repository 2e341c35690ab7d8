//! The number of [minimal](crate::intersection::search::approximation) long approximants, in BCD.
//!
//! A cycle of tasks proves nothing here: `(Top -> a) & (a -> a)` builds `f Bot`, `f (f Bot)` and so on,
//! and only the first is minimal. So the terms at each place are classed by their [`Standing`] with each
//! of its tasks. The classes make a deterministic tree grammar, which is finite if variables with the
//! same columns are taken as one. There are infinitely many minimal terms just when a cycle of that
//! grammar leads to a class that is minimal at the root.

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Count;
use super::places::{Argument, Head, Offer, Position};
use crate::Budgeted;
use crate::intersection::search::approximation::Standing;
use crate::intersection::search::graph::Graph;
use crate::intersection::search::space::SearchSpace;

/// A nonterminal, by its position in [`Grammar::productions`].
type Symbol = usize;

/// How a place's variables, and then the binders of an argument, are numbered at the argument's place.
type Renumbering = Rc<[usize]>;

/// The terms that can stand for an argument, or `None` for `Bot`.
type Operand = Option<(Symbol, Renumbering)>;

/// The whole terms at a place that have the same standing with each of its tasks.
type Class = (Rc<[Standing]>, Symbol);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Production {
    /// So many given variables.
    Given(usize),
    /// The place's variables of this number.
    Bound(usize),
    /// The same terms under another name.
    Same(Symbol),
    /// A function applied to an argument.
    Apply(Symbol, Operand),
}

/// What a nonterminal stands for, besides its standings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sort {
    /// Whole terms at a place. There is a standing for each task.
    Whole { place: usize },
    /// A head of that place with its first arguments. There is a standing for each offer.
    Partial { place: usize, head: usize, arguments: usize },
}

struct Grammar<'g, 'c, 'a> {
    graph: &'g Graph<'a>,
    space: &'g SearchSpace<'c, 'a>,
    /// Each with one variable of a kind, and the classes of its whole terms.
    places: Vec<(Rc<Position>, Vec<Class>)>,
    place_numbers: FxHashMap<Rc<Position>, usize>,
    symbols: FxHashMap<(Sort, Rc<[Standing]>), Symbol>,
    productions: Vec<Vec<Production>>,
    seen: FxHashSet<(Symbol, Production)>,
}

const ENTRY_STEPS: usize = 6;
const ENTRY_BYTES: usize = 192;

/// The graph must be closed.
pub(super) fn count<'a>(graph: &Graph<'a>, space: &SearchSpace<'_, 'a>) -> Budgeted<Count> {
    if space.needs_nothing(space.root.goal) {
        return Ok(Count::Finite(1u8.into()));
    }
    let (places, place_numbers, symbols, productions, seen) = Default::default();
    let mut grammar = Grammar { graph, space, places, place_numbers, symbols, productions, seen };
    grammar.place_number(Position::root())?;
    let mut size = None;
    while size.replace(grammar.size()) != Some(grammar.size()) {
        // Later places are deeper, so going backwards settles a long chain in one round.
        let mut explored = 0;
        while explored < grammar.places.len() {
            grammar.expand(explored)?;
            explored += 1;
        }
        (0..explored).rev().try_for_each(|place| grammar.expand(place))?;
    }
    let is_minimal = |(standings, _): &&(Rc<[Standing]>, Symbol)| standings[0].is_minimal();
    let roots = grammar.places[0].1.iter().filter(is_minimal).map(|(_, symbol)| *symbol);
    let (mut total, mut tally) = (BigUint::ZERO, Tally::default());
    for root in roots {
        let Some(number) = grammar.terms(root, Rc::default(), &mut tally)? else {
            return Ok(Count::Infinite);
        };
        total += number;
    }
    Ok(Count::Finite(total))
}

#[derive(Default)]
struct Tally {
    open: FxHashSet<Symbol>,
    /// By nonterminal, and how many variables there are of each kind.
    known: FxHashMap<(Symbol, Rc<[usize]>), BigUint>,
}

impl<'g> Grammar<'g, '_, '_> {
    fn size(&self) -> (usize, usize) {
        (self.places.len(), self.seen.len())
    }

    fn place_number(&mut self, mut place: Position) -> Budgeted<usize> {
        place.variables.values_mut().for_each(|number| *number = 1);
        if let Some(&known) = self.place_numbers.get(&place) {
            return Ok(known);
        }
        let cells = place.tasks.len() * (1 + place.variables.len());
        self.graph
            .memory
            .charge(ENTRY_STEPS, ENTRY_BYTES * (1 + place.variables.len()) + 4 * cells)?;
        let place = Rc::new(place);
        self.place_numbers.insert(place.clone(), self.places.len());
        self.places.push((place, Vec::new()));
        Ok(self.places.len() - 1)
    }

    /// Adds a production, and gives its nonterminal.
    fn add(
        &mut self,
        sort: Sort,
        standings: Rc<[Standing]>,
        production: Production,
    ) -> Budgeted<Symbol> {
        self.graph.memory.charge(ENTRY_STEPS + standings.len() / 8, 0)?;
        let fresh = self.productions.len();
        let symbol = *self.symbols.entry((sort, standings.clone())).or_insert(fresh);
        if symbol == fresh {
            self.productions.push(Vec::new());
            if let Sort::Whole { place } = sort {
                self.places[place].1.push((standings.clone(), symbol));
            }
        }
        if self.seen.insert((symbol, production.clone())) {
            self.graph.memory.charge(0, ENTRY_BYTES + 2 * standings.len())?;
            self.productions[symbol].push(production);
        }
        Ok(symbol)
    }

    /// Adds the terms at a place that are made of those known so far.
    fn expand(&mut self, number: usize) -> Budgeted<()> {
        let (place, graph) = (self.places[number].0.clone(), self.graph);
        for (head, ((variables, arity), offers)) in
            graph.offers(&place, self.space)?.into_iter().enumerate()
        {
            let sort = |arguments| Sort::Partial { place: number, head, arguments };
            let production = match variables {
                Head::Given(column) => Production::Given(self.space.given[column].len()),
                Head::Bound(columns) => Production::Bound(place.kind_of(columns)),
            };
            let bare: Rc<[_]> = vec![Standing::BUILT; offers.len()].into();
            let mut functions = vec![(bare.clone(), self.add(sort(0), bare, production)?)];
            for position in 0..arity {
                let (arguments, mut longer) =
                    (self.arguments(&place, &offers, position)?, Vec::new());
                for (before, function) in &functions {
                    for (own, argument) in &arguments {
                        graph.memory.charge(2 + offers.len() / 8, 0)?;
                        let after: Rc<[_]> = before
                            .iter()
                            .zip(own)
                            .map(|(before, own)| before.applied_to(*own))
                            .collect();
                        if after.iter().any(|standing| standing.is_built) {
                            let production = Production::Apply(*function, argument.clone());
                            longer.push((
                                after.clone(),
                                self.add(sort(position + 1), after, production)?,
                            ));
                        }
                    }
                }
                longer.sort_unstable_by_key(|(_, symbol)| *symbol);
                longer.dedup_by_key(|(_, symbol)| *symbol);
                functions = longer;
            }
            for (by_offer, symbol) in functions {
                let mut by_task = vec![Standing::default(); place.tasks.len()];
                for ((task, _), standing) in offers.iter().zip(&*by_offer) {
                    by_task[*task] = by_task[*task].or(*standing);
                }
                self.add(Sort::Whole { place: number }, by_task.into(), Production::Same(symbol))?;
            }
        }
        Ok(())
    }

    /// The classes known so far for one argument, each with its standing with every offer.
    fn arguments(
        &mut self,
        place: &Position,
        offers: &[Offer<'g>],
        position: usize,
    ) -> Budgeted<Vec<(Vec<Standing>, Operand)>> {
        let unasked = |is_bottom| {
            let standing = |(_, application): &Offer<'g>| {
                let (premise, _) = self.graph.arguments(application)[position];
                match self.space.needs_nothing(premise.goal) {
                    true => Standing::with_no_need(is_bottom),
                    false => Standing::default(),
                }
            };
            offers.iter().map(standing).collect::<Vec<_>>()
        };
        let (mut classes, of_others) = (vec![(unasked(true), None)], unasked(false));
        for Argument { place, askers, columns } in
            self.graph.argument_places(place, offers, position, self.space)?
        {
            let renumbering: Renumbering = columns.iter().map(|it| place.kind_of(it)).collect();
            let inner = self.place_number(place)?;
            for (by_task, symbol) in &self.places[inner].1 {
                self.graph.memory.charge(2 + offers.len() / 4, 0)?;
                let mut by_offer = of_others.clone();
                for (standing, askers) in by_task.iter().zip(&askers) {
                    askers.iter().for_each(|offer| by_offer[*offer] = *standing);
                }
                classes.push((by_offer, Some((*symbol, renumbering.clone()))));
            }
        }
        Ok(classes)
    }

    /// The number of terms of a nonterminal, or `None` if it leads to a cycle.
    fn terms(
        &self,
        symbol: Symbol,
        variables: Rc<[usize]>,
        tally: &mut Tally,
    ) -> Budgeted<Option<BigUint>> {
        let key = (symbol, variables.clone());
        self.graph.memory.charge(2 + variables.len() / 4, 0)?;
        if let Some(known) = tally.known.get(&key) {
            return Ok(Some(known.clone()));
        }
        if !tally.open.insert(symbol) {
            return Ok(None);
        }
        let (budget, mut total) = (self.space.cx.types.budget, BigUint::ZERO);
        let mut terms = |symbol, variables| budget.descend(|| self.terms(symbol, variables, tally));
        for production in &self.productions[symbol] {
            let number = match production {
                Production::Given(number) => Some(BigUint::from(*number)),
                Production::Bound(kind) => Some(BigUint::from(variables[*kind])),
                Production::Same(other) | Production::Apply(other, None) => {
                    terms(*other, variables.clone())?
                }
                Production::Apply(function, Some((argument, renumbering))) => {
                    let mut inner = vec![0; renumbering.iter().max().map_or(0, |last| last + 1)];
                    let numbers = variables.iter().copied().chain(std::iter::repeat(1));
                    renumbering
                        .iter()
                        .zip(numbers)
                        .for_each(|(kind, number)| inner[*kind] += number);
                    let both =
                        terms(*function, variables.clone())?.zip(terms(*argument, inner.into())?);
                    let words = |number: &BigUint| 1 + number.bits() as usize / 64;
                    budget.spend(
                        both.as_ref().map_or(0, |(one, other)| words(one) * words(other) / 16),
                    )?;
                    both.map(|(functions, arguments)| functions * arguments)
                }
            };
            let Some(number) = number else { return Ok(None) };
            total += number;
        }
        self.graph.memory.charge(ENTRY_STEPS, ENTRY_BYTES + total.bits() as usize / 8)?;
        tally.open.remove(&symbol);
        tally.known.insert(key, total.clone());
        Ok(Some(total))
    }
}
