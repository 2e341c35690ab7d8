//! The goals and constraints that share unknowns, and the order in which they are taken.
//!
//! This is backtracking with success continuations: a function here gives `true` to stop the search,
//! and `false` to have its caller try the next choice.

use super::constraints::Constraint;
use super::introduce::Introduction;
use super::spines::SpineFilter;
use super::table::Attempt;
use super::write::{Node, NodeId};
use super::{Row, Search};
use crate::Budgeted;
use crate::explicit::{Binder, Form, Ty};

/// Called with the fuel that is left whenever nothing else is.
pub(super) type Finish<'f, 'c, 'b> = &'f mut dyn FnMut(&mut Search<'c, 'b>, u32) -> Budgeted<bool>;

/// Which terms are wanted, and what the fuel counts.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// Any one. An application costs one unit, and so does a choice of type other than the likeliest.
    /// Goals with unknowns share the fuel. A ground one may use all that is left, and uses none up.
    First,
    /// Every long normal one. Each node of the erased term costs one unit.
    Every,
}

#[derive(Clone)]
pub(super) struct Goal {
    pub(super) rows: Vec<Row>,
    /// Where its term goes.
    pub(super) slot: NodeId,
    pub(super) start: Start,
    /// Whether the table has been asked about it.
    is_screened: bool,
}

/// How the term of a goal starts.
#[derive(Clone)]
pub(super) enum Start {
    Anyhow,
    /// With a variable.
    Neutral,
    /// With this term, which has these types in the rows. They were unknown when it was chosen.
    Eliminating(NodeId, Vec<Ty>),
    /// By unpacking this term of this type.
    Unpacking(NodeId, Ty),
}

/// How much is known of a goal. The first is taken first, since it has the fewest terms.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Urgency {
    /// Its head is chosen, or it has no unknowns.
    Determined,
    /// `Thm (?X -> P)`.
    Rigid,
    /// `Pair ?X ?Y`, which a variable is likely to have.
    Data,
    /// `Thm ?X`.
    BarelyRigid,
    /// `?X -> P`.
    Function,
    /// A variable in scope has a type with unknowns, and may fit any target.
    OpenContext,
    /// `?X` or `?F A`.
    Flexible,
    /// The term that it eliminates still has an unknown type.
    Stuck,
}

#[derive(Clone)]
pub(super) struct Agenda {
    pub(super) mode: Mode,
    pub(super) fuel: u32,
    /// The newest is last.
    pub(super) goals: Vec<Goal>,
    pub(super) constraints: Vec<Constraint>,
    /// Subtypings of quantifiers and records, for the checker to confirm once their unknowns are solved.
    pub(super) unconfirmed: Vec<(Ty, Ty)>,
}

impl Goal {
    pub(super) fn new(rows: Vec<Row>, slot: NodeId) -> Self {
        Self::starting(Start::Anyhow, rows, slot)
    }

    pub(super) fn starting(start: Start, rows: Vec<Row>, slot: NodeId) -> Self {
        Self { rows, slot, start, is_screened: false }
    }
}

impl Agenda {
    pub(super) fn new(mode: Mode, fuel: u32) -> Self {
        Self { mode, fuel, goals: Vec::new(), constraints: Vec::new(), unconfirmed: Vec::new() }
    }
}

impl<'c, 'b> Search<'c, 'b> {
    /// Runs one choice, and then forgets its unknowns, their solutions and its nodes.
    pub(super) fn branch(
        &mut self,
        choice: impl FnOnce(&mut Self) -> Budgeted<bool>,
    ) -> Budgeted<bool> {
        let (unknowns, nodes) = (self.unknowns.snapshot(), self.nodes.len());
        let result = choice(self);
        self.unknowns.roll_back(unknowns);
        self.nodes.truncate(nodes);
        result
    }

    /// A copy of `agenda` that has paid for a step, if it can. The step costs `first` or `every`,
    /// according to the mode.
    pub(super) fn after(
        &mut self,
        agenda: &Agenda,
        first: u32,
        every: u32,
    ) -> Budgeted<Option<Agenda>> {
        self.budget.spend(2 + 2 * agenda.goals.len() + agenda.constraints.len())?;
        let cost = if agenda.mode == Mode::First { first } else { every };
        let fuel = agenda.fuel.checked_sub(cost);
        self.attempt.was_cut |= fuel.is_none();
        Ok(fuel.map(|fuel| Agenda { fuel, ..agenda.clone() }))
    }

    /// Meets all of `agenda` in every way, until `finish` is content.
    pub(super) fn prove(&mut self, agenda: Agenda, finish: Finish<'_, 'c, 'b>) -> Budgeted<bool> {
        self.budget.descend(|| self.take_next(agenda, finish))
    }

    fn take_next(&mut self, mut agenda: Agenda, finish: Finish<'_, 'c, 'b>) -> Budgeted<bool> {
        if let Some(position) = agenda.constraints.iter().rposition(|it| !it.is_postponed) {
            return self.decide(agenda, position, finish);
        }
        let needs_a_node = |goal: &&Goal| matches!(goal.start, Start::Anyhow | Start::Neutral);
        if agenda.mode == Mode::Every
            && agenda.goals.iter().filter(needs_a_node).count() > agenda.fuel as usize
        {
            self.attempt.was_cut = true;
            return Ok(false);
        }
        let mut open = Vec::new();
        while let Some(mut goal) = agenda.goals.pop() {
            self.refresh(&mut goal)?;
            match self.screen(&mut goal, &agenda)? {
                Some(true) => {}
                Some(false) => return Ok(false),
                None => open.push((self.urgency(&goal)?, goal)),
            }
        }
        let Some(next) = (0..open.len()).min_by_key(|&at| open[at].0) else {
            return self.conclude(agenda, finish);
        };
        // Only the goals that are flexible are left to give a stuck one its type, and any would do.
        if open[next].0 >= Urgency::Flexible && open.iter().any(|it| it.0 == Urgency::Stuck) {
            return Ok(false);
        }
        let (_, mut goal) = open.remove(next);
        agenda.goals.extend(open.into_iter().rev().map(|(_, goal)| goal));
        match &goal.start {
            Start::Eliminating(head, types) => self.resume(*head, types, &goal, &agenda, finish),
            Start::Unpacking(package, ty) => self.unpack(*package, *ty, &goal, agenda, finish),
            Start::Anyhow | Start::Neutral => {
                let rows = self.split(&goal.rows)?;
                if rows.is_empty() {
                    return self.introduce_top(&goal, &agenda, finish);
                }
                goal.rows = rows;
                self.expand(&goal, &agenda, finish)
            }
        }
    }

    /// Puts in what has been learnt of the goal's unknowns.
    fn refresh(&mut self, goal: &mut Goal) -> Budgeted<()> {
        let (store, unknowns) = (self.calculus.store(), &self.unknowns);
        for row in &mut goal.rows {
            self.budget.spend(1 + row.terms.len() / 4)?;
            row.target = unknowns.solved(store, row.target)?;
            if row.terms.iter().any(|&ty| store.has_unknown_types(ty)) {
                row.terms = row
                    .terms
                    .iter()
                    .map(|&ty| unknowns.solved(store, ty))
                    .collect::<Budgeted<_>>()?;
            }
        }
        let types = match &mut goal.start {
            Start::Eliminating(_, types) => &mut types[..],
            Start::Unpacking(_, ty) => std::slice::from_mut(ty),
            Start::Anyhow | Start::Neutral => &mut [],
        };
        types.iter_mut().try_for_each(|ty| unknowns.solved(store, *ty).map(|solved| *ty = solved))
    }

    /// Asks the table about a goal whose targets are ground. Gives whether it is met, if that is known.
    fn screen(&mut self, goal: &mut Goal, agenda: &Agenda) -> Budgeted<Option<bool>> {
        let store = self.calculus.store();
        let is_open = |ty: &Ty| store.has_unknown_types(*ty);
        if !matches!(goal.start, Start::Anyhow) || goal.rows.iter().any(|it| is_open(&it.target)) {
            return Ok(None);
        }
        let is_ground = !goal.rows.iter().any(|row| row.terms.iter().any(is_open));
        let term = match agenda.mode {
            Mode::First if is_ground => self.solve(&goal.rows, agenda.fuel)?,
            _ if goal.is_screened => return Ok(None),
            // A term that needs none of the variables with unknown types asks least of the rest.
            Mode::First => {
                goal.is_screened = true;
                let hidden = |ty: &Ty| if is_open(ty) { Ty::TOP } else { *ty };
                let without = |row: &Row| Row {
                    terms: row.terms.iter().map(hidden).collect(),
                    ..row.clone()
                };
                let rows: Vec<Row> = goal.rows.iter().map(without).collect();
                self.solve(&rows, agenda.fuel)?
            }
            Mode::Every => {
                goal.is_screened = is_ground;
                // An application has at least two nodes.
                let is_dead = is_ground && self.solve(&goal.rows, agenda.fuel / 2)?.is_none();
                return Ok(is_dead.then_some(false));
            }
        };
        let Some(term) = term else { return Ok(is_ground.then_some(false)) };
        self.nodes[goal.slot] = Node::Written(term);
        Ok(Some(true))
    }

    fn urgency(&mut self, goal: &Goal) -> Budgeted<Urgency> {
        let store = self.calculus.store();
        match &goal.start {
            Start::Eliminating(_, types) => {
                let is_stuck =
                    crate::base::budget::any(types, |&ty| Ok(store.blocker(ty)?.is_some()))?;
                return Ok(if is_stuck { Urgency::Stuck } else { Urgency::Determined });
            }
            Start::Unpacking(..) => return Ok(Urgency::OpenContext),
            Start::Anyhow | Start::Neutral => {}
        }
        let mut urgency = Urgency::Determined;
        for Row { terms, target, .. } in &goal.rows {
            urgency = urgency.max(match store.view(*target)? {
                _ if store.blocker(*target)?.is_some() => Urgency::Flexible,
                _ if terms.iter().any(|&ty| store.has_unknown_types(ty)) => Urgency::OpenContext,
                _ if !store.has_unknown_types(*target) => Urgency::Determined,
                Form::Arrow(..) => Urgency::Function,
                Form::Apply(operator, argument)
                    if !matches!(store.form(operator), Form::Apply(..))
                        && store.blocker(argument)?.is_some() =>
                {
                    Urgency::BarelyRigid
                }
                Form::Apply(..) => Urgency::Rigid,
                _ => Urgency::Data,
            });
        }
        Ok(urgency)
    }

    /// Starts the term of a goal, whose targets are no intersections, in every way.
    pub(super) fn expand(
        &mut self,
        goal: &Goal,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let (rows, is_first) = (&goal.rows, agenda.mode == Mode::First);
        let at_hand = SpineFilter { may_apply: false, unpacks: false };
        for row in rows {
            // `Top` would do for a flexible target, unless something else is asked of its unknown.
            if let Some(unknown) = self.store().blocker(row.target)? {
                return Ok(self.eliminate(goal, agenda, at_hand, finish)?
                    || self.settle(unknown, &[], goal, agenda, finish)?);
            }
        }
        let applied = SpineFilter { may_apply: !is_first || agenda.fuel > 0, unpacks: false };
        if matches!(goal.start, Start::Neutral) {
            return self.eliminate(goal, agenda, applied, finish);
        }
        let targets = rows.iter().map(|row| self.store().view(row.target));
        let targets = targets.collect::<Budgeted<Vec<Form<Ty>>>>()?;
        let reach = self.reach(rows)?;
        self.attempt.has_guessed |= !is_first && !reach.is_plain();
        if let Some(introduction) = Introduction::for_all(&targets) {
            let is_constant = matches!(introduction, Introduction::Constant(_));
            // This only finds a shorter term than what follows would, so a miss costs no solution.
            let Attempt { has_guessed, was_cut, .. } = self.attempt;
            if is_first && self.eliminate(goal, agenda, at_hand, finish)? {
                return Ok(true);
            }
            if rows.iter().all(|row| self.is_ground(row)) {
                (self.attempt.has_guessed, self.attempt.was_cut) = (has_guessed, was_cut);
            }
            if self.introduce(goal, agenda, introduction, &targets, finish)? {
                return Ok(true);
            }
            // An unknown operator may have to stand for the whole target, arrows and all. And the
            // constants are not the only terms of their types.
            if !reach.has_operator && (is_first || !is_constant) {
                return Ok(false);
            }
        }
        self.attempt.was_cut |= !applied.may_apply;
        let is_package = matches!(targets[0], Form::Binder(Binder::Exists, ..));
        let unpacked = SpineFilter { unpacks: true, ..applied };
        Ok(self.eliminate(goal, agenda, applied, finish)?
            || is_package && self.pack(goal, agenda, finish)?
            || reach.has_package && self.eliminate(goal, agenda, unpacked, finish)?
            || !is_first && reach.has_bool && self.conditional(goal, agenda, finish)?)
    }

    fn is_ground(&mut self, row: &Row) -> bool {
        let store = self.store();
        !row.terms.iter().chain([&row.target]).any(|&ty| store.has_unknown_types(ty))
    }
}
