//! Writes the explicit term once no goal is left, and has the checker judge it.
//!
//! The rows of an intersection are written as one term, which lists their types where they differ:
//!
//! ```text
//! \x : A. id [A] x    and    \x : B. id [B] x    become    \x : A, B. for X in A, B. id [X] x
//! ```

use super::Annotated;
use super::state::{Annotator, Node, NodeId};
use crate::explicit::{Checker, Expr, Failure, Form, Term, Ty, Type};
use crate::lambda::{self, Form as Untyped};
use crate::{Budgeted, Name};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// As short as can be, though a bound may then make it another type.
    Tidy,
    /// As it was worked out, and with the type of each `let` ascribed.
    Literal,
}

/// Where a part is written.
#[derive(Clone)]
struct Place {
    style: Style,
    /// For each variable of a `/\` around, one whose level counts the `for`s too.
    variables: Vec<Ty>,
    /// The number of type binders around.
    depth: u32,
}

/// An argument in a spine.
enum Argument {
    /// Its node in each row.
    Term(Vec<NodeId>),
    /// The different types that the rows have.
    Type(Vec<Ty>),
}

impl<'t, 'b, C: Checker<'b>> Annotator<'t, 'b, C> {
    /// Tells whether the checker accepts the term, which is then the outcome.
    pub(super) fn confirm(&mut self) -> Budgeted<bool> {
        for style in [Style::Tidy, Style::Literal] {
            let place = Place { style, variables: Vec::new(), depth: 0 };
            let Some(term) = self.write(vec![self.root.slot], &place)? else { break };
            match self.checker.check(&term, self.root.wanted) {
                Ok(()) => {
                    self.outcome = Some(Annotated::Found(term));
                    return Ok(true);
                }
                Err(Failure::At(..)) => {}
                Err(Failure::GaveUp(reason)) => return Err(reason),
            }
        }
        self.has_guessed = true;
        Ok(false)
    }

    /// The nodes of all the rows. One that anything will do for is left out, unless it is alone.
    fn rows(&self, mut pending: Vec<NodeId>) -> Budgeted<Vec<Node<'t>>> {
        let (mut rows, mut anything) = (Vec::new(), None);
        pending.reverse();
        while let Some(id) = pending.pop() {
            self.budget.spend(2)?;
            match &self.state.nodes[id] {
                Node::Rows(parts) => pending.extend(parts.iter().rev()),
                node @ Node::Anything(_) => anything = Some(node.clone()),
                node => rows.push(node.clone()),
            }
        }
        Ok(if rows.is_empty() { Vec::from_iter(anything) } else { rows })
    }

    /// One term for all the nodes, or `None` if they differ in more than types.
    fn write(&mut self, nodes: Vec<NodeId>, place: &Place) -> Budgeted<Option<Term>> {
        let rows = self.rows(nodes)?;
        self.budget.descend(|| self.write_rows(rows, place))
    }

    fn write_rows(&mut self, rows: Vec<Node<'t>>, place: &Place) -> Budgeted<Option<Term>> {
        let Some((types, [firsts, seconds])) = parts(&rows) else { return Ok(None) };
        let expr = match &rows[0] {
            Node::Anything(term) => return self.anything(term).map(Some),
            Node::Leaf(leaf) => return Ok(Some(leaf.clone())),
            Node::Apply(..) | Node::TypeApply(..) => return self.write_spine(rows, place),
            Node::Rows(_) => unreachable!("rows have been taken apart"),
            Node::Lambda(name, ..) => {
                let Some(body) = self.write(firsts, place)? else { return Ok(None) };
                let cases = self.distinct(types)?;
                Expr::Lambda((*name).clone().into(), self.written(&cases, place)?, body)
            }
            Node::Let(name, ..) => {
                let parts = self.write(firsts, place)?.zip(self.write(seconds, place)?);
                let Some((mut value, body)) = parts else { return Ok(None) };
                if place.style == Style::Literal {
                    let cases = self.distinct(types)?;
                    let ty = self.store().meet(&cases)?;
                    let ty = self.written(&[ty], place)?.remove(0);
                    value = Term::build(Expr::Ascribe(value, ty), self.budget)?;
                }
                Expr::Let((*name).clone().into(), value, body)
            }
            Node::TypeLambda(name, classifier, _) => {
                self.budget.spend(place.variables.len() / 8)?;
                let mut inner = Place { depth: place.depth + 1, ..place.clone() };
                inner.variables.push(self.store().variable(name, inner.depth, Ty::TOP)?);
                let Some(body) = self.write(firsts, &inner)? else { return Ok(None) };
                let classifier = self.settled(*classifier)?;
                let classifier = self.written(&[classifier], place)?.remove(0);
                if place.style == Style::Tidy {
                    return self.tidy_abstraction(name, classifier, body).map(Some);
                }
                Expr::TypeLambda(name.clone().into(), classifier, body)
            }
        };
        Term::build(expr, self.budget).map(Some)
    }

    /// `/\X. body`, moved inside each `let` whose value does not use `X`, and with `M` for `/\X. M [X]`.
    fn tidy_abstraction(&mut self, name: &Name, classifier: Type, body: Term) -> Budgeted<Term> {
        let expr = match body.expr() {
            Expr::TypeApply(function, argument)
                if matches!(argument.form(), Form::Bound(0))
                    && let Some(short) = self.store().without_binder(function, 0)? =>
            {
                return Ok(short);
            }
            Expr::Let(binding, value, inner)
                if let Some(value) = self.store().without_binder(value, 0)? =>
            {
                let inner = self
                    .budget
                    .descend(|| self.tidy_abstraction(name, classifier, inner.clone()))?;
                Expr::Let(binding.clone(), value, inner)
            }
            _ => Expr::TypeLambda(name.clone().into(), classifier, body),
        };
        Term::build(expr, self.budget)
    }

    /// An application, under a `for` for each type argument on which the rows differ.
    fn write_spine(&mut self, mut rows: Vec<Node<'t>>, place: &Place) -> Budgeted<Option<Term>> {
        let mut arguments = Vec::new();
        while let Node::Apply(..) | Node::TypeApply(..) = rows[0] {
            let Some((types, [functions, terms])) = parts(&rows) else { return Ok(None) };
            let is_term = types.is_empty();
            arguments.push(if is_term {
                Argument::Term(terms)
            } else {
                Argument::Type(self.distinct(types)?)
            });
            rows = self.rows(functions)?;
        }
        let is_varied =
            |argument: &&Argument| matches!(argument, Argument::Type(cases) if cases.len() > 1);
        let mut unused = arguments.iter().filter(is_varied).count() as u32;
        self.budget.spend(place.variables.len() / 8)?;
        let mut inner = Place { depth: place.depth + unused, ..place.clone() };
        let Some(mut term) = self.write_rows(rows, &inner)? else { return Ok(None) };
        for argument in arguments.iter().rev() {
            let expr = match argument {
                Argument::Term(nodes) => match self.write(nodes.clone(), &inner)? {
                    Some(argument) => Expr::Apply(term, argument),
                    None => return Ok(None),
                },
                Argument::Type(cases) if cases.len() > 1 => {
                    unused -= 1;
                    Expr::TypeApply(term, Form::Bound(unused).into())
                }
                Argument::Type(only) => {
                    Expr::TypeApply(term, self.written(only, &inner)?.remove(0))
                }
            };
            term = Term::build(expr, self.budget)?;
        }
        for argument in arguments.iter().filter(is_varied) {
            let Argument::Type(cases) = argument else { continue };
            inner.depth -= 1;
            let expr = Expr::For(Name::from("X").into(), self.written(cases, &inner)?, term);
            term = Term::build(expr, self.budget)?;
        }
        Ok(Some(term))
    }

    /// The term with `Top` on every binder.
    fn anything(&mut self, term: &lambda::Term) -> Budgeted<Term> {
        let budget = self.budget;
        let mut part = |part| budget.descend(|| self.anything(part));
        let expr = match term.form() {
            Untyped::Bound(index) => Expr::Bound(*index),
            Untyped::Lambda(name, body) => {
                Expr::Lambda(name.clone().into(), vec![Form::Top.into()], part(body)?)
            }
            Untyped::Apply(function, argument) => Expr::Apply(part(function)?, part(argument)?),
            Untyped::Let(name, value, body) => {
                Expr::Let(name.clone().into(), part(value)?, part(body)?)
            }
            Untyped::Free(name) if let Some(constant) = (self.constants)(name) => {
                return Ok(constant);
            }
            Untyped::Free(_) | Untyped::Literal(_) | Untyped::Hole => {
                Expr::Free(term.to_string().into())
            }
        };
        Term::build(expr, budget)
    }

    /// The types as they have turned out, each once.
    fn distinct(&mut self, types: Vec<Ty>) -> Budgeted<Vec<Ty>> {
        let mut distinct = Vec::new();
        for ty in types {
            let ty = self.settled(ty)?;
            if !self.store().is_among(ty, &distinct)? {
                distinct.push(ty);
            }
        }
        Ok(distinct)
    }

    fn written(&mut self, types: &[Ty], place: &Place) -> Budgeted<Vec<Type>> {
        let store = self.store();
        let written = |&ty: &Ty| {
            let renumbered = store.replace_above(ty, 0, &place.variables)?;
            store.export_under(renumbered, place.depth)
        };
        types.iter().map(written).collect()
    }
}

/// The types, the first parts and the second parts of the rows, if they all have one form.
fn parts(rows: &[Node]) -> Option<(Vec<Ty>, [Vec<NodeId>; 2])> {
    let (mut types, [mut firsts, mut seconds]): (Vec<Ty>, [Vec<NodeId>; 2]) = Default::default();
    for row in rows {
        let (ty, first, second) = match *row {
            _ if std::mem::discriminant(row) != std::mem::discriminant(&rows[0]) => return None,
            Node::Lambda(_, ty, part)
            | Node::TypeLambda(_, ty, part)
            | Node::TypeApply(part, ty) => (Some(ty), Some(part), None),
            Node::Apply(function, argument) => (None, Some(function), Some(argument)),
            Node::Let(_, ty, value, body) => (Some(ty), Some(value), Some(body)),
            Node::Anything(_) | Node::Leaf(_) | Node::Rows(_) => (None, None, None),
        };
        types.extend(ty);
        firsts.extend(first);
        seconds.extend(second);
    }
    Some((types, [firsts, seconds]))
}
