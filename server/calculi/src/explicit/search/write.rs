//! The term so far, whose types may have unknowns, and its explicit form once they are solved.

use super::{Search, binding};
use crate::base::ids::id_types;
use crate::explicit::kernel::Syntax;
use crate::explicit::term_substitution::Depth;
use crate::explicit::{Binder, Binding, Expr, Form, Term, Ty, Type};
use crate::{Budgeted, Name};

id_types! {
    /// A [`Node`].
    pub(super) struct NodeId;
}

/// A part of the term. A list of types has one for each row.
#[derive(Clone)]
pub(super) enum Node {
    /// Its goal is not met yet.
    Open,
    Written(Term),
    /// See [`Search::variable`].
    Variable {
        position: usize,
        locals: usize,
    },
    Lambda(Vec<Ty>, NodeId),
    TypeLambda(Name, Vec<Ty>, NodeId),
    Record(Vec<(Name, NodeId)>),
    Spine(NodeId, Vec<Step>),
    Pack {
        witness: Ty,
        content: NodeId,
        ty: Ty,
    },
    Unpack {
        name: Name,
        content: Ty,
        package: NodeId,
        body: NodeId,
    },
    If([NodeId; 3]),
    /// The type of the variable, its value, and the body.
    Let(Ty, NodeId, NodeId),
}

/// An elimination in a [`Node::Spine`].
#[derive(Clone)]
pub(super) enum Step {
    Argument(NodeId),
    Types(Vec<Ty>),
    Project(Name),
}

impl Search<'_, '_> {
    /// A place for the term of a new goal.
    pub(super) fn slot(&mut self) -> Budgeted<NodeId> {
        // No node is reserved for: backtracking frees them, and `Term::build` pays for those that stay.
        self.budget.spend(2)?;
        Ok(self.nodes.push(Node::Open))
    }

    /// The term of a node, under `around` type binders.
    pub(super) fn write(&mut self, node: NodeId, around: u32) -> Budgeted<Term> {
        self.budget.descend(|| self.write_node(node, around))
    }

    fn write_node(&mut self, node: NodeId, around: u32) -> Budgeted<Term> {
        let expr = match self.nodes[node].clone() {
            Node::Open => return Err(self.budget.report_internal_error("a goal was left unmet")),
            Node::Written(term) => return Ok(term),
            Node::Variable { position, locals } => return self.variable(position, locals),
            Node::Spine(head, steps) => return self.write_spine(head, &steps, around),
            Node::Lambda(domains, body) => {
                let (name, cases) = (self.binding_for(domains[0])?, self.cases(&domains, around)?);
                Expr::Lambda(name, cases, self.write(body, around)?)
            }
            Node::TypeLambda(name, classifiers, body) => {
                let body = self.write(body, around + 1)?;
                match <[Type; 1]>::try_from(self.cases(&classifiers, around)?) {
                    Ok([only]) => Expr::TypeLambda(binding(&name), only, body),
                    Err(_) => {
                        self.has_mixed_kinds = true;
                        let expr = Expr::TypeLambda(binding(&name), Form::Omitted.into(), body);
                        return self.with_cases_outside(Term::build(expr, self.budget)?);
                    }
                }
            }
            Node::Record(fields) => {
                let field = |(label, node)| Ok((label, self.write(node, around)?));
                Expr::Record(fields.into_iter().map(field).collect::<Budgeted<_>>()?)
            }
            Node::Pack { witness, content, ty } => Expr::Pack(
                self.written(witness, around)?,
                self.write(content, around)?,
                self.written(ty, around)?,
            ),
            Node::Unpack { name, content, package, body } => Expr::Unpack(
                binding(&name),
                self.binding_for(content)?,
                self.write(package, around)?,
                self.write(body, around + 1)?,
            ),
            Node::Let(ty, value, body) => Expr::Let(
                self.binding_for(ty)?,
                self.write(value, around)?,
                self.write(body, around)?,
            ),
            Node::If([test, yes, no]) => Expr::If(
                self.write(test, around)?,
                self.write(yes, around)?,
                self.write(no, around)?,
            ),
        };
        Term::build(expr, self.budget)
    }

    /// Where the rows give the head different types, a `for` around the whole application lists them.
    fn write_spine(&mut self, head: NodeId, steps: &[Step], around: u32) -> Budgeted<Term> {
        let mut varying = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            if let Step::Types(types) = step
                && types.len() > 1
            {
                let cases = self.cases(types, around + varying.len() as u32)?;
                varying.extend((cases.len() > 1).then_some((at, cases)));
            }
        }
        let (budget, added) = (self.budget, varying.len() as u32);
        let part = |search: &mut Self, node| {
            search
                .write(node, around)?
                .shift(Depth { terms: 0, types: added }, &Syntax::new(budget))
        };
        let mut term = part(self, head)?;
        for (at, step) in steps.iter().enumerate() {
            let expr = match step {
                Step::Project(label) => Expr::Project(term, label.clone()),
                Step::Types(_) if let Some(nth) = varying.iter().position(|it| it.0 == at) => {
                    Expr::TypeApply(term, Form::Bound(added - 1 - nth as u32).into())
                }
                Step::Types(types) => {
                    Expr::TypeApply(term, self.written(types[0], around + added)?)
                }
                Step::Argument(node) => Expr::Apply(term, part(self, *node)?),
            };
            term = Term::build(expr, budget)?;
        }
        varying.into_iter().rev().try_fold(term, |term, (_, cases)| {
            Term::build(Expr::For(binding("X"), cases, term), budget)
        })
    }

    /// `/\X. M`, where `X` has a different kind in each row. Only a `for` around the binder lets it be
    /// inferred for each, so every list of cases moves there, as operators:
    /// `/\X. \x : X, X A. x` becomes `for Z in (\X. X), (\X. X A). /\X. \x : Z X. x`.
    fn with_cases_outside(&self, abstraction: Term) -> Budgeted<Term> {
        let (budget, mut cases) = (self.budget, Vec::new());
        let syntax = &Syntax::new(budget);
        let inner = lift_cases(
            &abstraction.shift(Depth { terms: 0, types: 1 }, syntax)?,
            0,
            &mut cases,
            syntax,
        )?;
        if cases.is_empty() {
            return Ok(abstraction);
        }
        let inner = budget.descend(|| self.with_cases_outside(inner))?;
        Term::build(Expr::For(binding("Z"), cases, inner), budget)
    }

    pub(super) fn binding_for(&mut self, ty: Ty) -> Budgeted<Binding> {
        let ty = self.settled(ty)?;
        Ok(binding(match self.store().view(ty)? {
            Form::Arrow(..) | Form::Binder(Binder::Forall, ..) => "f",
            Form::Record(_) => "r",
            Form::Binder(Binder::Exists, ..) => "p",
            _ => "x",
        }))
    }

    /// The type as it is written under `around` type binders, with its aliases folded.
    pub(super) fn written(&mut self, ty: Ty, around: u32) -> Budgeted<Type> {
        let ty = self.settled(ty)?;
        let ty = self.tidy(ty)?;
        self.store().export_under(ty, around)
    }

    /// The type without the redexes that a solved operator leaves.
    fn tidy(&mut self, ty: Ty) -> Budgeted<Ty> {
        if let Some(&known) = self.tidied.get(&ty) {
            return Ok(known);
        }
        let (budget, form) = (self.budget, self.store().form(ty).clone());
        let form = form.try_map(|&part, _| budget.descend(|| self.tidy(part)))?;
        let tidy = match form {
            Form::Apply(Ty::TOP, _) => Ty::TOP,
            Form::Apply(operator, argument)
                if let Form::Binder(_, _, _, body) = *self.store().form(operator) =>
            {
                let reduct = self.store().instantiate(body, &[argument])?;
                budget.descend(|| self.tidy(reduct))?
            }
            form => self.store().intern(form)?,
        };
        self.tidied.insert(ty, tidy);
        Ok(tidy)
    }

    /// The different ones among `types`, as they are written under `around` type binders.
    fn cases(&mut self, types: &[Ty], around: u32) -> Budgeted<Vec<Type>> {
        let mut distinct = Vec::new();
        for &ty in types {
            let ty = self.settled(ty)?;
            if !self.store().is_among(ty, &distinct)? {
                distinct.push(ty);
            }
        }
        distinct.into_iter().map(|ty| self.written(ty, around)).collect()
    }
}

/// The term with its first list of several cases taken out into `lifted`, and the loose index 0 applied
/// to the `depth` variables around that list in its place.
fn lift_cases(term: &Term, depth: u32, lifted: &mut Vec<Type>, syntax: &Syntax) -> Budgeted<Term> {
    let mut expr = term.expr().clone();
    if let Expr::Lambda(_, cases, _) | Expr::For(_, cases, _) = &mut expr
        && cases.len() > 1
    {
        for case in cases.drain(..) {
            let operator = |body, _| {
                syntax.build(Form::Binder(Binder::Operator, "X".into(), Form::Omitted.into(), body))
            };
            lifted.push(
                syntax.instantiate(&(0..depth).try_fold(case, operator)?, &Form::Top.into())?,
            );
        }
        let apply =
            |operator, index| syntax.build(Form::Apply(operator, Form::Bound(index).into()));
        cases.push((0..depth).rev().try_fold(Form::Bound(depth).into(), apply)?);
    }
    for (part, binders) in expr.parts_mut().0 {
        if lifted.is_empty() {
            *part = syntax.budget.descend(|| lift_cases(part, depth + binders, lifted, syntax))?;
        }
    }
    Term::build(expr, syntax.budget)
}
