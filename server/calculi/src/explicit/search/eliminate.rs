//! Meeting a goal by a variable with arguments, or by unpacking or testing one.

use rustc_hash::FxHashSet;

use super::agenda::{Agenda, Finish, Goal, Mode, Start};
use super::constraints::Constraint;
use super::spines::{Elimination, Spine, SpineFilter};
#[cfg(test)]
use super::tests::Fault;
use super::write::{Node, NodeId, Step};
use super::{Row, Search, column};
use crate::Budgeted;
use crate::base::budget::all;
use crate::explicit::unknowns::Comparison;
use crate::explicit::{Expr, Form, Term, Ty};

/// A goal, and the term at the head of its own.
#[derive(Clone, Copy)]
struct Application<'a> {
    goal: &'a Goal,
    agenda: &'a Agenda,
    head: NodeId,
    filter: SpineFilter,
}

impl<'c, 'b> Search<'c, 'b> {
    /// Tries each variable that may lead to the targets.
    pub(super) fn eliminate(
        &mut self,
        goal: &Goal,
        agenda: &Agenda,
        filter: SpineFilter,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let (rows, mut tried) = (&goal.rows, FxHashSet::default());
        let locals = rows[0].terms.len();
        for position in self.heads(&rows[0], (!filter.unpacks).then_some(rows[0].target))? {
            self.budget.spend(2 + rows.len())?;
            let types = match position.checked_sub(locals) {
                Some(at) => vec![self.assumptions[at].1; rows.len()],
                None => column(rows, position),
            };
            #[cfg(test)]
            if Fault::SkipOldestVariable.is_on() && position == 0 {
                continue;
            }
            if agenda.mode == Mode::First && !tried.insert(types.clone()) {
                continue;
            }
            let is_done = self.branch(|search| {
                let head = search.nodes.push(Node::Variable { position, locals });
                search.apply(Application { goal, agenda, head, filter }, &types, finish)
            })?;
            if is_done {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Goes on with a suspended spine, whose types are now known.
    pub(super) fn resume(
        &mut self,
        head: NodeId,
        types: &[Ty],
        goal: &Goal,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        // Unification has already tried the spine at a type that can only be the target itself.
        let is_atomic = |form| matches!(form, Form::Atom(_) | Form::Variable(_) | Form::Apply(..));
        if self.comparison()? == Comparison::Equal
            && all(types, |&ty| self.store().view(ty).map(is_atomic))?
        {
            return Ok(false);
        }
        let filter = SpineFilter { may_apply: true, unpacks: false };
        self.branch(|search| {
            search.apply(Application { goal, agenda, head, filter }, types, finish)
        })
    }

    fn apply(
        &mut self,
        application: Application,
        types: &[Ty],
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let Application { goal, agenda, filter, .. } = application;
        let mut spines = Vec::new();
        for (row, &ty) in goal.rows.iter().zip(types) {
            let of_row = self.spines(row, ty, filter, agenda.mode)?;
            if of_row.is_empty() {
                return Ok(false);
            }
            spines.push(of_row);
        }
        self.combine(application, &spines, &mut Vec::new(), finish)
    }

    /// Tries each choice of one spine in every row, all of the same shape.
    fn combine<'w>(
        &mut self,
        application: Application,
        spines: &'w [Vec<Spine>],
        chosen: &mut Vec<&'w Spine>,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let Some(options) = spines.get(chosen.len()) else {
            return self.branch(|search| search.follow(application, chosen, finish));
        };
        #[cfg(test)]
        let options = if Fault::FirstOverloadOnly.is_on() { &options[..1] } else { options };
        for spine in options {
            self.budget.spend(1)?;
            if chosen.first().is_none_or(|first| first.has_same_shape(spine)) {
                chosen.push(spine);
                let is_done =
                    self.budget.descend(|| self.combine(application, spines, chosen, finish))?;
                chosen.pop();
                if is_done {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Relates each row's result to its target, and makes a goal of each argument.
    fn follow(
        &mut self,
        Application { goal, agenda, head, filter }: Application,
        spines: &[&Spine],
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let Spine { eliminations, is_suspended, .. } = spines[0];
        let count =
            |test: fn(&&Elimination) -> bool| eliminations.iter().filter(test).count() as u32;
        let has_arguments = count(|it| matches!(it, Elimination::Argument(_))) > 0;
        let first = u32::from(has_arguments || filter.unpacks) + u32::from(*is_suspended);
        let every = count(|it| !matches!(it, Elimination::Type(..)))
            + u32::from(!matches!(goal.start, Start::Eliminating(..)))
            + u32::from(filter.unpacks);
        let Some(mut agenda) = self.after(agenda, first, every)? else { return Ok(false) };

        // A result that is the same unknown in every row must be the intersection of their targets.
        let mut whole = None;
        if spines.iter().all(|it| it.result == spines[0].result)
            && self.store().as_unknown(spines[0].result)?.is_some()
        {
            let targets: Vec<Ty> = goal.rows.iter().map(|row| row.target).collect();
            whole = Some(self.store().meet(&targets)?);
        }
        let mut constraints = Vec::new();
        for (row, spine) in goal.rows.iter().zip(spines) {
            let mut is_own_result = false;
            for elimination in &spine.eliminations {
                if let Elimination::Type(unknown, classifier) = *elimination {
                    is_own_result |= self.store().operator_of(spine.result)? == unknown;
                    constraints.extend(self.within(unknown, classifier));
                }
            }
            let store = self.store();
            if !(filter.unpacks || *is_suspended)
                && [spine.result, row.target].iter().any(|&ty| store.has_unknown_types(ty))
            {
                let fit =
                    Constraint::new(self.comparison()?, spine.result, whole.unwrap_or(row.target));
                // A suspended spine is the way to postpone this one.
                constraints.push(Constraint { may_wait: !is_own_result, ..fit });
            }
        }
        if !self.constrain(&mut agenda, constraints)? {
            return Ok(false);
        }

        let slot = if filter.unpacks || *is_suspended { self.slot()? } else { goal.slot };
        let rest = match (filter.unpacks, is_suspended) {
            (true, _) => Some(Start::Unpacking(slot, spines[0].result)),
            (_, true) => {
                Some(Start::Eliminating(slot, spines.iter().map(|it| it.result).collect()))
            }
            _ => None,
        };
        agenda.goals.extend(rest.map(|start| Goal::starting(start, goal.rows.clone(), goal.slot)));
        let (mut steps, mut arguments) = (Vec::new(), Vec::new());
        for (at, elimination) in eliminations.iter().enumerate() {
            let across = spines.iter().filter_map(|spine| match spine.eliminations[at] {
                Elimination::Argument(ty) | Elimination::Type(ty, _) => Some(ty),
                Elimination::Project(_) => None,
            });
            steps.push(match elimination {
                Elimination::Project(label) => Step::Project(label.clone()),
                Elimination::Type(..) => Step::Types(across.collect()),
                Elimination::Argument(_) => {
                    let rows = goal.rows.iter().zip(across).map(|(row, ty)| row.with_target(ty));
                    let slot = self.slot()?;
                    arguments.push(Goal::new(rows.collect(), slot));
                    Step::Argument(slot)
                }
            });
        }
        agenda.goals.extend(arguments.into_iter().rev());
        self.nodes[slot] = Node::Spine(head, steps);
        self.prove(agenda, finish)
    }

    pub(super) fn unpack(
        &mut self,
        package: NodeId,
        ty: Ty,
        goal: &Goal,
        mut agenda: Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let Form::Binder(_, name, bound, body) = self.store().view(ty)? else { return Ok(false) };
        let mut row: Row = goal.rows[0].clone();
        if let Some(&unknown) = self.store().unknowns_in(bound, row.depth())?.0.first() {
            return self.settle(unknown, &row.types, goal, &agenda, finish);
        }
        let hidden = self.store().variable(&name, row.depth() + 1, bound)?;
        let content = self.store().instantiate(body, &[hidden])?;
        row.push_type(hidden);
        row.push_term(content);
        let body = self.slot()?;
        self.nodes[goal.slot] = Node::Unpack { name, content, package, body };
        agenda.goals.push(Goal::new(vec![row], body));
        self.prove(agenda, finish)
    }

    /// `if ? then ? else ?`, which gives more terms but meets no other goals.
    pub(super) fn conditional(
        &mut self,
        goal: &Goal,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let Some(mut agenda) = self.after(agenda, 1, 1)? else { return Ok(false) };
        let [test, yes, no] = [self.slot()?, self.slot()?, self.slot()?];
        self.nodes[goal.slot] = Node::If([test, yes, no]);
        agenda.goals.extend([no, yes].map(|slot| Goal::new(goal.rows.clone(), slot)));
        let rows = vec![goal.rows[0].with_target(Ty::BOOL)];
        agenda.goals.push(Goal::starting(Start::Neutral, rows, test));
        self.prove(agenda, finish)
    }

    /// The term of the variable at a position that [`Search::heads`] gave.
    pub(super) fn variable(&self, position: usize, locals: usize) -> Budgeted<Term> {
        match position.checked_sub(locals) {
            Some(at) => Ok(self.assumptions[at].0.clone()),
            None => Term::build(Expr::Bound((locals - 1 - position) as u32), self.budget),
        }
    }
}
