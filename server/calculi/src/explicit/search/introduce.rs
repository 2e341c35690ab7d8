//! Meeting a goal by the form that its targets ask for.

use std::sync::Arc;

use super::agenda::{Agenda, Finish, Goal, Mode};
use super::write::{Node, Step};
use super::{Row, Search, anything};
use crate::explicit::{Binder, Expr, Form, Primitive, Term, Ty};
use crate::{Budgeted, Name};

/// The form of term that introduces a type.
pub(super) enum Introduction {
    /// `\x : T. ?`.
    Lambda,
    /// `/\X. ?`, with this name for `X`.
    TypeLambda(Name),
    /// `{l = ?, …}`, for fields of these types.
    Record(Arc<[(Name, Ty)]>),
    /// A constant of this type.
    Constant(Ty),
}

impl Introduction {
    /// The introduction that serves all the targets, if starting with it loses no solution.
    pub(super) fn for_all(targets: &[Form<Ty>]) -> Option<Self> {
        let first = Self::for_one(&targets[0])?;
        let is_shared = |target| {
            matches!(
                (&first, Self::for_one(target)),
                (Self::Lambda, Some(Self::Lambda))
                    | (Self::TypeLambda(_), Some(Self::TypeLambda(_)))
            )
        };
        targets[1..].iter().all(is_shared).then_some(first)
    }

    fn for_one(target: &Form<Ty>) -> Option<Self> {
        match target {
            Form::Arrow(..) => Some(Self::Lambda),
            Form::Binder(Binder::Forall, name, ..) => Some(Self::TypeLambda(name.clone())),
            Form::Record(fields) => Some(Self::Record(fields.clone())),
            Form::Bool => Some(Self::Constant(Ty::BOOL)),
            Form::Nat => Some(Self::Constant(Ty::NAT)),
            // Packing has to choose a type, and so is tried only after the variables.
            Form::Binder(Binder::Exists, ..) => None,
            // Only a variable leads to these.
            Form::Variable(_) | Form::Atom(_) | Form::Apply(..) | Form::Bot => None,
            // These are no conjuncts of a target in weak head normal form.
            Form::Binder(Binder::Operator, ..)
            | Form::Top
            | Form::Meet(_)
            | Form::Choice(_)
            | Form::For(..)
            | Form::Alias(_)
            | Form::Bound(_)
            | Form::Star
            | Form::Omitted
            | Form::Unknown(_) => None,
        }
    }
}

impl<'c, 'b> Search<'c, 'b> {
    pub(super) fn introduce(
        &mut self,
        goal: &Goal,
        agenda: &Agenda,
        introduction: Introduction,
        targets: &[Form<Ty>],
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let (mut inner, mut domains) = (goal.rows.clone(), Vec::new());
        for (row, target) in inner.iter_mut().zip(targets) {
            match (&introduction, target) {
                (_, &Form::Arrow(from, to)) => {
                    domains.push(from);
                    row.push_term(from);
                    row.target = to;
                }
                (Introduction::TypeLambda(name), &Form::Binder(_, _, classifier, body)) => {
                    // A variable carries its bound, so that must be known by now.
                    if let Some(&unknown) =
                        self.store().unknowns_in(classifier, row.depth())?.0.first()
                    {
                        return self.settle(unknown, &row.types, goal, agenda, finish);
                    }
                    domains.push(classifier);
                    let variable = self.store().variable(name, row.depth() + 1, classifier)?;
                    row.push_type(variable);
                    row.target = self.store().instantiate(body, &[variable])?;
                }
                _ => {}
            }
        }
        let nodes = u32::from(!matches!(introduction, Introduction::TypeLambda(_)));
        let Some(mut agenda) = self.after(agenda, 0, nodes)? else { return Ok(false) };
        self.branch(|search| {
            let mut part = |rows: Vec<Row>| {
                let slot = search.slot()?;
                agenda.goals.push(Goal::new(rows, slot));
                Budgeted::Ok(slot)
            };
            let node = match introduction {
                Introduction::Lambda => Node::Lambda(domains, part(inner)?),
                Introduction::TypeLambda(name) => Node::TypeLambda(name, domains, part(inner)?),
                Introduction::Record(types) => {
                    let mut fields = Vec::new();
                    for (label, target) in types.iter().rev() {
                        fields
                            .push((label.clone(), part(vec![goal.rows[0].with_target(*target)])?));
                    }
                    fields.reverse();
                    Node::Record(fields)
                }
                Introduction::Constant(ty) => return search.constant(ty, goal, &agenda, finish),
            };
            search.nodes[goal.slot] = node;
            search.prove(agenda, finish)
        })
    }

    /// `true` or `0`. Where every term is wanted, `false` and `succ ?` too.
    fn constant(
        &mut self,
        ty: Ty,
        goal: &Goal,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let first = if ty == Ty::BOOL { Expr::Bool(true) } else { Expr::Numeral(0) };
        if self.leaf(Term::build(first, self.budget)?, goal, agenda, finish)? {
            return Ok(true);
        }
        if agenda.mode == Mode::First {
            return Ok(false);
        }
        if ty == Ty::BOOL {
            return self.leaf(Term::build(Expr::Bool(false), self.budget)?, goal, agenda, finish);
        }
        let Some(mut agenda) = self.after(agenda, 0, 1)? else { return Ok(false) };
        let successor = Term::build(Expr::Primitive(Primitive::Succ), self.budget)?;
        let (head, argument) = (self.nodes.push(Node::Written(successor)), self.slot()?);
        self.nodes[goal.slot] = Node::Spine(head, vec![Step::Argument(argument)]);
        agenda.goals.push(Goal::new(goal.rows.clone(), argument));
        self.prove(agenda, finish)
    }

    fn leaf(
        &mut self,
        term: Term,
        goal: &Goal,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        self.nodes[goal.slot] = Node::Written(term);
        self.branch(|search| search.prove(agenda.clone(), finish))
    }

    /// A term of type `Top`.
    pub(super) fn any_term(&self, row: &Row) -> Budgeted<Term> {
        match row.terms.is_empty() {
            true => anything(self.budget),
            false => Term::build(Expr::Bound(0), self.budget),
        }
    }

    /// Every term has the type `Top`. Those offered are `x`, `\y. y`, `\y z. z` and so on.
    pub(super) fn introduce_top(
        &mut self,
        goal: &Goal,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        let mut row = goal.rows[0].with_target(Ty::TOP);
        let Some(mut agenda) = self.after(agenda, 0, 1)? else { return Ok(false) };
        if agenda.mode == Mode::First {
            return self.leaf(self.any_term(&row)?, goal, &agenda, finish);
        }
        self.attempt.has_guessed = true;
        if !row.terms.is_empty() && self.leaf(self.any_term(&row)?, goal, &agenda, finish)? {
            return Ok(true);
        }
        let body = self.slot()?;
        self.nodes[goal.slot] = Node::Lambda(vec![Ty::TOP], body);
        row.push_term(Ty::TOP);
        agenda.goals.push(Goal::new(vec![row], body));
        self.prove(agenda, finish)
    }

    pub(super) fn pack(
        &mut self,
        goal: &Goal,
        agenda: &Agenda,
        finish: Finish<'_, 'c, 'b>,
    ) -> Budgeted<bool> {
        self.attempt.has_guessed = true;
        let row = &goal.rows[0];
        let (Form::Binder(_, name, bound, body), Some(mut agenda)) =
            (self.store().view(row.target)?, self.after(agenda, 1, 1)?)
        else {
            return Ok(false);
        };
        self.branch(|search| {
            let (witness, content) = (search.unknown(&name, bound, row)?, search.slot()?);
            let target = search.store().instantiate(body, &[witness])?;
            search.nodes[goal.slot] = Node::Pack { witness, content, ty: row.target };
            agenda.goals.push(Goal::new(vec![row.with_target(target)], content));
            let within = Vec::from_iter(search.within(witness, bound));
            Ok(search.constrain(&mut agenda, within)? && search.prove(agenda, finish)?)
        })
    }
}
