//! Gives types to the binders of the prover's term, by unification, and puts terms for its axioms.

use super::agenda::{Agenda, Mode};
use super::constraints::Constraint;
use super::propositional::Axiom;
use super::write::{Node, NodeId, Step};
use super::{Row, Search};
use crate::explicit::unknowns::Comparison;
use crate::explicit::{Form, Term, Ty};
use crate::{Budgeted, Name, lambda};

const FOREIGN: &str = "the prover's term is no simply typed λ-term";

/// The variables around a part of the prover's term.
struct Place<'a> {
    axioms: &'a [(Axiom, Ty)],
    row: &'a Row,
    /// For each of the term's own binders, its position among all, and its type.
    bound: Vec<(usize, Ty)>,
}

impl Search<'_, '_> {
    /// The answer to the question, from the prover's term for the row that [`Search::open`] gave.
    pub(super) fn annotated(
        &mut self,
        term: &lambda::Term,
        axioms: &[(Axiom, Ty)],
        row: &Row,
    ) -> Budgeted<Term> {
        let mut place = Place { axioms, row, bound: Vec::new() };
        let body = self.typed(term, row.target, row.terms.len(), &mut place)?;
        let root = self.introductions(&row.types[self.roots[0].types.len()..], body)?;
        self.write(root, self.roots[0].depth())
    }

    /// `body` under the binders that [`Search::open`] has passed.
    fn introductions(&mut self, mut opened: &[Ty], body: NodeId) -> Budgeted<NodeId> {
        let (mut target, root) = (self.roots[0].target, self.slot()?);
        let mut slot = root;
        while let [variable, rest @ ..] = opened {
            let inner = self.slot()?;
            self.nodes[slot] = match self.store().view(target)? {
                Form::Arrow(from, to) => {
                    target = to;
                    Node::Lambda(vec![from], inner)
                }
                Form::Binder(_, name, classifier, body) => {
                    (target, opened) = (self.store().instantiate(body, &[*variable])?, rest);
                    Node::TypeLambda(name, vec![classifier], inner)
                }
                _ => return Err(self.budget.report_internal_error("a goal has lost a quantifier")),
            };
            slot = inner;
        }
        self.nodes[slot] = self.nodes[body].clone();
        Ok(root)
    }

    /// The node for a part of the prover's term that has the type `ty`, under `locals` term binders.
    fn typed(
        &mut self,
        term: &lambda::Term,
        ty: Ty,
        locals: usize,
        place: &mut Place,
    ) -> Budgeted<NodeId> {
        self.budget.descend(|| {
            let under = |search: &mut Self, variable, body, ty, place: &mut Place| {
                place.bound.push((locals, variable));
                let body = search.typed(body, ty, locals + 1, place);
                place.bound.pop();
                body
            };
            let node = match term.form() {
                lambda::Form::Lambda(_, body) => {
                    let (from, to) = self.as_arrow(ty, place.row)?;
                    Node::Lambda(vec![from], under(self, from, body, to, place)?)
                }
                lambda::Form::Let(_, value, body) => {
                    let of_value = self.unknown(&Name::default(), Ty::STAR, place.row)?;
                    let value = self.typed(value, of_value, locals, place)?;
                    Node::Let(of_value, value, under(self, of_value, body, ty, place)?)
                }
                _ => return self.typed_spine(term, ty, locals, place),
            };
            Ok(self.nodes.push(node))
        })
    }

    fn typed_spine(
        &mut self,
        mut head: &lambda::Term,
        mut ty: Ty,
        locals: usize,
        place: &mut Place,
    ) -> Budgeted<NodeId> {
        let mut written = Vec::new();
        while let lambda::Form::Apply(function, argument) = head.form() {
            written.push(argument);
            head = function;
        }
        let known = match head.form() {
            lambda::Form::Bound(index) => {
                place.bound.iter().nth_back(*index as usize).map(|&(at, ty)| (Axiom::Local(at), ty))
            }
            lambda::Form::Free(name) => {
                name.parse().ok().and_then(|at: usize| place.axioms.get(at)).cloned()
            }
            _ => None,
        };
        let arity = match &known {
            Some((Axiom::Coercion | Axiom::Instance(_) | Axiom::Projection(_), _)) => 1,
            Some((Axiom::Record(labels), _)) => labels.len(),
            Some((Axiom::Local(_) | Axiom::Closed(_), _)) | None => 0,
        };
        // An axiom that lacks arguments gets a λ for each.
        let (mut missing, inside) = (Vec::new(), locals + arity.saturating_sub(written.len()));
        for _ in locals..inside {
            let (from, to) = self.as_arrow(ty, place.row)?;
            missing.push(from);
            ty = to;
        }
        let of_head = match &known {
            Some((_, ty)) => *ty,
            None if matches!(head.form(), lambda::Form::Lambda(..) | lambda::Form::Let(..)) => {
                self.unknown(&Name::default(), Ty::STAR, place.row)?
            }
            None => return Err(self.budget.report_internal_error(FOREIGN)),
        };
        let (mut rest, mut arguments) = (of_head, Vec::new());
        for argument in written.into_iter().rev() {
            let (from, to) = self.as_arrow(rest, place.row)?;
            arguments.push(self.typed(argument, from, inside, place)?);
            rest = to;
        }
        for (&variable, position) in missing.iter().zip(locals..) {
            let (from, to) = self.as_arrow(rest, place.row)?;
            self.equate(from, variable)?;
            arguments.push(self.nodes.push(Node::Variable { position, locals: inside }));
            rest = to;
        }
        self.equate(rest, ty)?;
        let node = match known.map(|(axiom, _)| axiom) {
            None => Node::Spine(self.typed(head, of_head, locals, place)?, Vec::new()),
            Some(Axiom::Local(position)) => Node::Variable { position, locals },
            Some(Axiom::Closed(term)) => Node::Written(term),
            Some(Axiom::Coercion) => Node::Spine(arguments[0], Vec::new()),
            Some(Axiom::Instance(ty)) => Node::Spine(arguments[0], vec![Step::Types(vec![ty])]),
            Some(Axiom::Projection(label)) => Node::Spine(arguments[0], vec![Step::Project(label)]),
            Some(Axiom::Record(labels)) => {
                Node::Record(labels.into_iter().zip(arguments.clone()).collect())
            }
        };
        let steps = arguments[arity..].iter().map(|&argument| Step::Argument(argument)).collect();
        let head = self.nodes.push(node);
        let spine = self.nodes.push(Node::Spine(head, steps));
        Ok(missing
            .into_iter()
            .rfold(spine, |body, from| self.nodes.push(Node::Lambda(vec![from], body))))
    }

    fn as_arrow(&mut self, ty: Ty, row: &Row) -> Budgeted<(Ty, Ty)> {
        let ty = self.unknowns.resolved(self.calculus.store(), ty)?;
        if let Form::Arrow(from, to) = self.store().view(ty)? {
            return Ok((from, to));
        }
        let name = Name::default();
        let (from, to) = (self.unknown(&name, Ty::STAR, row)?, self.unknown(&name, Ty::STAR, row)?);
        let arrow = self.store().intern(Form::Arrow(from, to))?;
        self.equate(ty, arrow).map(|()| (from, to))
    }

    fn equate(&mut self, left: Ty, right: Ty) -> Budgeted<()> {
        let equation = Constraint::new(Comparison::Equal, left, right);
        match self.constrain(&mut Agenda::new(Mode::First, 0), vec![equation])? {
            true => Ok(()),
            false => Err(self.budget.report_internal_error(FOREIGN)),
        }
    }
}
