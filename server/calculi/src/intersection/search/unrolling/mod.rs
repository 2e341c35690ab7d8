//! Bounded synthesis: the top of a term is unrolled into clauses, and a SAT solver chooses it.
//!
//! Each place of the tree has a variable for each head that could stand there. Each row has one for each
//! type that the place could be asked for, and under a λ for each type that its variable could have. So
//! the rows' choices are never multiplied out, and a conflict in one part of the term is learnt for all.
//!
//! ```text
//! f : (a -> c) & (b -> c) |- ? : c       the root is `f`   ⇒   its argument has `a`, or has `b`
//! ```
//!
//! Places are unrolled lazily. The solver is asked for a term that uses none of the others. If there is
//! none, its unsatisfiable core names some that a term must use, and those are unrolled next. An empty
//! core shows that there is no term at all.

mod heads;

use std::rc::Rc;

use batsat::Lit;
use rustc_hash::{FxHashMap, FxHashSet};

use self::heads::{Head, Spine};
use super::portfolio::{Failure, StrategyResult};
use super::problem::Variable;
use super::space::{SearchSpace, Subgoal};
use crate::base::sat::SatSolver;
use crate::intersection::Terms;
use crate::intersection::types::{Ty, distinct};
use crate::lambda::{Form, Term};
use crate::{Budgeted, MemoryReservation};

/// A term that needs more places is one for the other strategies.
const MAX_PLACES: usize = 1 << 15;
const MAX_DEPTH: usize = 1 << 10;

/// For each row, some types, each with the literal that says so.
type Rows = Vec<Vec<(Ty, Lit)>>;

/// The ways in which a head reaches a target, each as the types of its arguments.
type Spines = Rc<[Rc<[Ty]>]>;

struct Place {
    /// The term has this place.
    is_used: Lit,
    /// The types that it must have.
    demands: Rows,
    /// The λs around it, outermost first.
    binders: Rc<[usize]>,
    depth: usize,
    /// What can stand there, once it is unrolled. Any that the model chooses will do.
    choices: Vec<(Choice, Lit)>,
    /// The type of its variable, if it is a λ. At most one is chosen in each row.
    bound: Rows,
    /// The places of its arguments, which all heads share.
    arguments: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Choice {
    /// With the place of its body.
    Lambda(usize),
    /// With the number of arguments.
    Apply(Head, usize),
}

struct Unrolling<'s, 'c, 'a> {
    space: &'s mut SearchSpace<'c, 'a>,
    rows: Vec<Subgoal>,
    solver: SatSolver<'a>,
    places: Vec<Place>,
    /// By the head's type, the target and the row.
    spines: FxHashMap<(Ty, Ty, usize), Spines>,
    /// The types of heads, each with a target that it has no spine to in any row.
    dead_ends: FxHashSet<(Ty, Ty)>,
    /// The demands that the place being unrolled has made of its parts: by place, row and type.
    demanded: FxHashMap<(usize, usize, Ty), Lit>,
    /// Whether a row can ask one place for several types, and whether one can give a variable several.
    /// If both, a λ may need its variable at two types at once, which the clauses rule out.
    splits_demands: bool,
    has_binder_choices: bool,
    memory: MemoryReservation<'a>,
}

pub(super) fn unroll(space: &mut SearchSpace<'_, '_>) -> Budgeted<StrategyResult> {
    let (budget, rows) = (space.cx.budget(), space.subgoals_of(space.root.goal).cloned().collect());
    let (solver, memory) = (SatSolver::new(budget), MemoryReservation::new(budget));
    let (places, spines, dead_ends, demanded, splits_demands, has_binder_choices) =
        Default::default();
    Unrolling {
        space,
        rows,
        solver,
        places,
        spines,
        dead_ends,
        demanded,
        splits_demands,
        has_binder_choices,
        memory,
    }
    .run()
}

impl Unrolling<'_, '_, '_> {
    fn run(&mut self) -> Budgeted<StrategyResult> {
        let always = self.solver.literal()?;
        self.solver.add([always])?;
        let root = self.place(always, Rc::default(), 0)?;
        for row in 0..self.rows.len() {
            let targets = self.rows[row].targets.clone();
            let one_of = targets.iter().map(|target| self.demand(root, row, *target));
            let one_of = one_of.collect::<Budgeted<Vec<_>>>()?;
            self.solver.add(one_of)?;
        }
        let mut frontier = vec![root];
        loop {
            self.memory.charge(1 + frontier.len() / 2, 0)?;
            frontier.retain(|place| !self.solver.is_refuted(self.places[*place].is_used));
            let unused = |place: &usize| !self.places[*place].is_used;
            let mut next: Vec<_> =
                frontier.extract_if(.., |it| self.solver.is_refuted(unused(it))).collect();
            if next.is_empty() {
                if self.solver.solve(&distinct(frontier.iter().map(unused)))? {
                    let body = self.term(root)?;
                    return self
                        .space
                        .abstracted(self.space.root, body)
                        .map(StrategyResult::Solved);
                }
                next.extend(frontier.extract_if(.., |it| self.solver.is_in_core(unused(it))));
            }
            if next.is_empty() && !(self.splits_demands && self.has_binder_choices) {
                return Ok(StrategyResult::Empty(Failure::Unrecorded));
            }
            let is_too_deep = next.iter().any(|place| self.places[*place].depth > MAX_DEPTH);
            if next.is_empty() || is_too_deep || self.places.len() > MAX_PLACES {
                return Ok(StrategyResult::Abstained);
            }
            let known = self.places.len();
            next.into_iter().try_for_each(|place| self.expand(place))?;
            frontier.extend(known..self.places.len());
        }
    }

    fn place(&mut self, is_used: Lit, binders: Rc<[usize]>, depth: usize) -> Budgeted<usize> {
        self.memory.charge(4 + self.rows.len() / 2, size_of::<Place>() + 64 * self.rows.len())?;
        let (demands, (choices, bound, arguments)) =
            (vec![Vec::new(); self.rows.len()], Default::default());
        self.places.push(Place { is_used, demands, binders, depth, choices, bound, arguments });
        Ok(self.places.len() - 1)
    }

    /// The literal that asks a place for a type in a row.
    fn demand(&mut self, place: usize, row: usize, target: Ty) -> Budgeted<Lit> {
        self.memory.charge(1, 0)?;
        if let Some(&known) = self.demanded.get(&(place, row, target)) {
            return Ok(known);
        }
        let literal = self.solver.literal()?;
        self.demanded.insert((place, row, target), literal);
        self.places[place].demands[row].push((target, literal));
        Ok(literal)
    }

    /// Appends the literals that together ask a place for a type, by rule 1.
    fn demand_all(
        &mut self,
        place: usize,
        row: usize,
        ty: Ty,
        literals: &mut Vec<Lit>,
    ) -> Budgeted<()> {
        let targets = self.space.cx.types.targets(ty)?;
        self.splits_demands |= targets.len() > 1;
        for &target in targets.iter() {
            literals.push(self.demand(place, row, target)?);
        }
        Ok(())
    }

    fn expand(&mut self, place: usize) -> Budgeted<()> {
        self.demanded.clear();
        let demands = std::mem::take(&mut self.places[place].demands);
        let Place { is_used, depth, ref binders, .. } = self.places[place];
        let (binders, cx) = (binders.clone(), &self.space.cx);
        // With `Top` about, a row may ask nothing.
        let (may_idle, has_lambdas) = (self.space.bottom.is_some(), cx.terms == Terms::Lambda);
        let is_arrow = |(ty, _): &(Ty, Lit)| cx.types.as_arrow(*ty).is_some();
        let with_arrows = demands.iter().filter(|row| row.iter().any(is_arrow)).count();
        let may_bind = has_lambdas && with_arrows >= if may_idle { 1 } else { demands.len() };
        let may_apply = !has_lambdas || may_idle || !demands.iter().flatten().all(is_arrow);
        let applications =
            if may_apply { self.applications(&demands, &binders)? } else { Vec::new() };

        let count = applications.len() + usize::from(may_bind);
        let chosen =
            (0..count).map(|_| if count == 1 { Ok(is_used) } else { self.solver.literal() });
        let chosen = chosen.collect::<Budgeted<Vec<_>>>()?;
        self.solver.add(chosen.iter().copied().chain([!is_used]))?;
        for position in 0..applications.iter().map(|it| it.arity).max().unwrap_or(0) {
            let users = applications.iter().zip(&chosen).filter(|(it, _)| position < it.arity);
            let users: Vec<Lit> = users.map(|(_, chosen)| *chosen).collect();
            let is_needed = if users.len() == count { is_used } else { self.solver.literal()? };
            users.into_iter().try_for_each(|user| self.solver.add([!user, is_needed]))?;
            let argument = self.place(is_needed, binders.clone(), depth + 1)?;
            self.places[place].arguments.push(argument);
        }
        for (row, demands) in demands.iter().enumerate() {
            for (at, &(_, is_asked)) in demands.iter().enumerate() {
                let all = applications.iter().map(|it| &it.spines[row][at][..]);
                if let Some(domain) = self.only_domain(all).filter(|_| !may_bind) {
                    // Whatever is chosen passes the demand on, so it needs no variable of its own.
                    let argument = self.places[place].arguments[0];
                    self.places[argument].demands[row].push((domain, is_asked));
                    continue;
                }
                for (application, &chosen) in applications.iter().zip(&chosen) {
                    self.require_spine(
                        place,
                        row,
                        [chosen, is_asked],
                        &application.spines[row][at],
                    )?;
                }
            }
        }
        let choices = applications.iter().map(|it| Choice::Apply(it.head, it.arity));
        self.places[place].choices = choices.zip(chosen.iter().copied()).collect();
        match chosen.last().filter(|_| may_bind) {
            Some(&chosen) => self.abstraction(place, chosen, &demands),
            None => Ok(()),
        }
    }

    /// The one path that every application asks of its one argument, if there is such.
    fn only_domain<'l>(&self, mut all: impl Iterator<Item = &'l [Spine]>) -> Option<Ty> {
        let only = |spines: &[Spine]| match spines {
            [(domains, None)] if let [domain] = **domains => Some(domain),
            _ => None,
        };
        let first = only(all.next()?).filter(|domain| self.space.cx.types.is_path(*domain))?;
        all.all(|spines| only(spines) == Some(first)).then_some(first)
    }

    /// Rule 3: if both `conditions` hold, one of the spines is taken.
    fn require_spine(
        &mut self,
        place: usize,
        row: usize,
        conditions: [Lit; 2],
        spines: &[Spine],
    ) -> Budgeted<()> {
        let mut alternatives = Vec::new();
        for (domains, has_type) in spines {
            let mut needs = Vec::from_iter(*has_type);
            for (position, &domain) in domains.iter().enumerate() {
                self.demand_all(self.places[place].arguments[position], row, domain, &mut needs)?;
            }
            alternatives.push(needs);
        }
        let mut clause = conditions.map(|condition| !condition).to_vec();
        if let [needs] = &alternatives[..] {
            return needs
                .iter()
                .try_for_each(|need| self.solver.add([clause[0], clause[1], *need]));
        }
        for needs in alternatives {
            match needs[..] {
                [] => return Ok(()),
                [only] => clause.push(only),
                _ => {
                    let is_taken = self.solver.literal()?;
                    needs.into_iter().try_for_each(|need| self.solver.add([!is_taken, need]))?;
                    clause.push(is_taken);
                }
            }
        }
        self.solver.add(clause)
    }

    /// Rule 2: each arrow that is asked for gives the variable its domain, and asks the body for its result.
    fn abstraction(&mut self, place: usize, chosen: Lit, demands: &Rows) -> Budgeted<()> {
        let Place { depth, ref binders, .. } = self.places[place];
        let body =
            self.place(chosen, binders.iter().copied().chain([place]).collect(), depth + 1)?;
        let mut bound: Rows = vec![Vec::new(); demands.len()];
        for (row, (demands, types)) in demands.iter().zip(&mut bound).enumerate() {
            for &(ty, is_asked) in demands {
                let mut needs = Vec::new();
                let Some((from, to)) = self.space.cx.types.as_arrow(ty) else {
                    self.solver.add([!chosen, !is_asked])?;
                    continue;
                };
                if !types.iter().any(|(known, _)| *known == from) {
                    let has_it = self.solver.literal()?;
                    types.iter().try_for_each(|(_, other)| self.solver.add([!has_it, !*other]))?;
                    types.push((from, has_it));
                }
                needs.extend(types.iter().filter(|(known, _)| *known == from).map(|(_, it)| *it));
                self.demand_all(body, row, to, &mut needs)?;
                needs
                    .into_iter()
                    .try_for_each(|need| self.solver.add([!chosen, !is_asked, need]))?;
            }
            self.has_binder_choices |= types.len() > 1;
        }
        self.places[place].choices.push((Choice::Lambda(body), chosen));
        self.places[place].bound = bound;
        Ok(())
    }

    /// The term that the model has at a place.
    fn term(&self, place: usize) -> Budgeted<Term> {
        let (budget, Place { choices, binders, bound, arguments, .. }) =
            (self.space.cx.budget(), &self.places[place]);
        let choice = choices.iter().find(|(_, chosen)| self.solver.is_true(*chosen));
        let missing =
            || budget.report_internal_error("a model chose nothing for a place that it uses");
        let (head, arity) = match choice.ok_or_else(missing)?.0 {
            Choice::Lambda(body) => {
                let types =
                    bound.iter().flatten().filter(|it| self.solver.is_true(it.1)).map(|it| it.0);
                let name = self.space.cx.types.name_for(types);
                return Term::build(
                    Form::Lambda(name, budget.descend(|| self.term(body))?),
                    None,
                    budget,
                );
            }
            Choice::Apply(Head::Given(column), arity) => (self.space.given[column][0], arity),
            Choice::Apply(Head::Bound(at), arity) => {
                (Variable::Bound(self.space.depth + at as u32), arity)
            }
        };
        let head = self.space.variable(head, self.space.depth + binders.len() as u32)?;
        arguments[..arity].iter().try_fold(head, |function, &argument| {
            Term::build(
                Form::Apply(function, budget.descend(|| self.term(argument))?),
                None,
                budget,
            )
        })
    }
}
