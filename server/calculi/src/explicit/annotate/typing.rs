//! The steps on terms that lose no solution.
//!
//! ```text
//! M : forall X <: B. T    if M : T under a new X <: B        M : S & T    if M : S and M : T
//! \x. M : S -> T          if M : T under x : S
//! let x = M in N : T      if M : ?S, and N : T under x : ?S
//! x N1 … Nk : T           if the type of x, with an unknown for each quantifier on the way, takes
//!                         N1 to Nk and then fits T
//! ```

use super::Obstacle;
use super::state::{Annotator, Goal, Node, Progress, Relation, Spine, Task};
use crate::explicit::{Binder, Checker, Expr, Failure, Form, Term, Ty};
use crate::lambda::{self, Form as Untyped, Literal};
use crate::{Budget, Budgeted, GaveUp};

impl<'t, 'b, C: Checker<'b>> Annotator<'t, 'b, C> {
    pub(super) fn check(&mut self, mut task: Task<'t>) -> Budgeted<Progress<'t>> {
        task.wanted = self.solved(task.wanted)?;
        let (term, wanted) = (task.term, task.wanted);
        let is_leaf = term.size() == 1;
        if is_leaf
            && let Some((leaf, have)) = self.leaf(term, task)?
            && self.is_known_to_fit(have, wanted)?
        {
            return Ok(self.fill(task, Node::Leaf(leaf)));
        }
        let is_hidden = self.blocker(wanted)?.is_some();
        let node = match (term.form(), self.store().view(wanted)?) {
            (_, Form::Top) if self.has_kinds => Node::Anything(term),
            (_, Form::Meet(_)) => {
                let conjuncts = self.store().conjuncts(wanted)?.into_iter();
                let rows = conjuncts.map(|conjunct| self.demand(task, term, conjunct));
                let rows = rows.collect::<Budgeted<Vec<_>>>()?;
                if rows.is_empty() { Node::Anything(term) } else { Node::Rows(rows) }
            }
            (_, Form::Binder(Binder::Forall, name, classifier, body)) => {
                let depth = task.depth + 1;
                let variable = self.rigid(&name, Some(depth), classifier)?;
                let opened = self.store().instantiate(body, &[variable])?;
                let body =
                    Task { depth, unopened: task.unopened, ..self.part(task, term, opened)? };
                self.state.active.push(Goal::Check(body));
                Node::TypeLambda(name, classifier, body.slot)
            }
            (Untyped::Lambda(name, body), Form::Arrow(from, to)) => {
                let inner = self.under(task, from)?;
                Node::Lambda(name, from, self.demand(inner, body, to)?)
            }
            (Untyped::Lambda(..), Form::Top) => {
                let some = self.unknown_type(task.depth)?;
                return self.check(Task { wanted: some, unopened: some, ..task });
            }
            (Untyped::Lambda(..), _) if is_hidden => return Ok(Progress::Waits(Goal::Check(task))),
            (Untyped::Lambda(..), _) => {
                return Ok(Progress::Clash(term.mark(), Obstacle::UnexpectedFunction(wanted)));
            }
            // In Fω the unknown may yet be `Top`, and then the term need have no other type.
            _ if is_hidden && self.has_kinds && !is_leaf => {
                return Ok(Progress::Waits(Goal::Check(task)));
            }
            _ => return self.start(task),
        };
        Ok(self.fill(task, node))
    }

    fn fill(&mut self, task: Task<'t>, node: Node<'t>) -> Progress<'t> {
        self.state.nodes[task.slot] = node;
        Progress::Made
    }

    /// The task under one more variable.
    fn under(&mut self, task: Task<'t>, ty: Ty) -> Budgeted<Task<'t>> {
        self.budget.reserve(size_of::<[Ty; 4]>())?;
        Ok(Task { scope: Some(self.scopes.push((ty, task.scope))), ..task })
    }

    /// A variable or a constant as an explicit term, and its type.
    fn leaf(&mut self, leaf: &lambda::Term, task: Task<'t>) -> Budgeted<Option<(Term, Ty)>> {
        let constant = match leaf.form() {
            Untyped::Bound(index) => {
                self.budget.spend(*index as usize / 8)?;
                let mut scopes = std::iter::successors(task.scope, |&it| self.scopes[it].1);
                let ty = scopes.nth(*index as usize).map(|scope| self.scopes[scope].0);
                return Ok(ty.map(|ty| (Term::new(Expr::Bound(*index), None), ty)));
            }
            Untyped::Free(name) => (self.constants)(name),
            Untyped::Literal(Literal::Int(digits)) => {
                digits.parse().ok().map(|number| Term::new(Expr::Numeral(number), None))
            }
            Untyped::Hole => {
                return Err(GaveUp::Incomplete("a term with a hole can't be annotated"));
            }
            _ => None,
        };
        let Some(constant) = constant else { return Ok(None) };
        match self.checker.infer(&constant) {
            Ok(ty) => Ok(Some((constant, ty))),
            Err(Failure::At(..)) => Ok(None),
            Err(Failure::GaveUp(reason)) => Err(reason),
        }
    }

    /// Takes apart a term that is no abstraction.
    pub(super) fn start(&mut self, task: Task<'t>) -> Budgeted<Progress<'t>> {
        let (mut head, mut rest) = (task.term, Vec::new());
        while let Untyped::Apply(function, argument) = head.form() {
            self.budget.spend(1)?;
            rest.push((head, argument));
            head = function;
        }
        let (built, have) = match head.form() {
            Untyped::Let(name, value, body) if rest.is_empty() => {
                let ty = self.type_of_variable(task, value, body)?;
                let inner = self.under(task, ty)?;
                let body = self.demand(inner, body, task.wanted)?;
                let node = Node::Let(name, ty, self.demand(task, value, ty)?, body);
                return Ok(self.fill(task, node));
            }
            Untyped::Lambda(..) | Untyped::Let(..) => {
                let have = self.type_of_head(task, head, &rest)?;
                (self.demand(task, head, have)?, have)
            }
            _ => match self.leaf(head, task)? {
                Some((leaf, have)) => (self.node(Node::Leaf(leaf))?, have),
                None => {
                    let name = head.to_string().into();
                    return Ok(Progress::Clash(head.mark(), Obstacle::Untyped(name)));
                }
            },
        };
        self.state.active.push(Goal::Spine(Spine { task, built, have, function: head, rest }));
        Ok(Progress::Made)
    }

    /// The type of a redex's function: an arrow for each binder that gets an argument. If these are
    /// all the arguments, nothing is lost by ending it in the type that is wanted.
    fn type_of_head(
        &mut self,
        task: Task<'t>,
        mut head: &'t lambda::Term,
        applications: &[(&'t lambda::Term, &'t lambda::Term)],
    ) -> Budgeted<Ty> {
        let mut domains = Vec::new();
        for &(_, argument) in applications.iter().rev() {
            let Untyped::Lambda(_, body) = head.form() else { break };
            domains.push(self.type_of_variable(task, argument, body)?);
            head = body;
        }
        let takes_all = domains.len() == applications.len();
        let result = if takes_all { task.wanted } else { self.unknown_type(task.depth)? };
        domains.into_iter().try_rfold(result, |to, from| self.store().intern(Form::Arrow(from, to)))
    }

    /// An unknown for the variable that is bound to `value` in `body`.
    fn type_of_variable(
        &mut self,
        task: Task<'t>,
        value: &'t lambda::Term,
        body: &lambda::Term,
    ) -> Budgeted<Ty> {
        let ty = self.unknown_type(task.depth)?;
        if is_used_twice(body, self.budget)?
            && let Some(shared) = self.state.shared_values.last_mut()
        {
            *shared = Some(Task { term: value, ..task });
        }
        Ok(ty)
    }

    /// Eliminates the outermost form of a spine's type, or finishes the spine.
    pub(super) fn eliminate(&mut self, mut spine: Spine<'t>) -> Budgeted<Progress<'t>> {
        spine.have = self.solved(spine.have)?;
        spine.task.wanted = self.solved(spine.task.wanted)?;
        let Spine { task, have, built, .. } = spine;
        let (is_whole, has_unknown) = (spine.rest.is_empty(), self.as_unknown(have)?.is_some());
        if is_whole && self.is_known_to_fit(have, task.wanted)? {
            return Ok(self.fill(task, self.state.nodes[built].clone()));
        }
        if has_unknown || is_whole && self.as_unknown(task.wanted)?.is_some() {
            return Ok(Progress::Waits(Goal::Spine(spine)));
        }
        if is_whole
            && let Form::Binder(Binder::Forall, ..) | Form::Meet(_) =
                self.store().view(task.wanted)?
        {
            // The spine was begun while this was unknown, and the introduction must go around it.
            return self.check(task);
        }
        let (mark, exposed) = (spine.function.mark(), self.expose(have)?);
        match (self.store().view(exposed)?, spine.rest.last()) {
            (Form::Binder(Binder::Forall, name, classifier, body), _) => {
                // Suggesting this type again for its own variable, as in `forall X. X`, would never end.
                if is_whole && have == self.solved(task.unopened)? {
                    spine.task.unopened = task.wanted;
                }
                let argument = self.unknown(&name, classifier, task.depth)?;
                if !self.has_kinds {
                    let origin = (mark, argument, classifier);
                    let within =
                        Relation { lower: argument, upper: classifier, origin, is_bound: true };
                    self.state.active.push(Goal::Relate(within));
                }
                spine.have = self.store().instantiate(body, &[argument])?;
                spine.built = self.node(Node::TypeApply(built, argument))?;
            }
            (Form::Meet(_), _) => return Ok(Progress::Waits(Goal::Spine(spine))),
            (_, None) => {
                let (upper, origin) = (task.wanted, (task.term.mark(), have, task.wanted));
                self.state.active.push(Goal::Relate(Relation {
                    lower: have,
                    upper,
                    origin,
                    is_bound: false,
                }));
                return Ok(self.fill(task, self.state.nodes[built].clone()));
            }
            (form @ (Form::Arrow(..) | Form::Bot), Some(&(application, argument))) => {
                let (from, to) =
                    if let Form::Arrow(from, to) = form { (from, to) } else { (Ty::TOP, Ty::BOT) };
                let argument = self.demand(task, argument, from)?;
                spine.built = self.node(Node::Apply(built, argument))?;
                (spine.have, spine.function) = (to, application);
                spine.rest.pop();
            }
            _ if self.blocker(exposed)?.is_some() => {
                return Ok(Progress::Waits(Goal::Spine(Spine { have: exposed, ..spine })));
            }
            _ => return Ok(Progress::Clash(mark, Obstacle::NotAFunction(have))),
        }
        self.state.active.push(Goal::Spine(spine));
        Ok(Progress::Made)
    }

    /// The first type on the chain of bounds from `ty` that is no rigid variable.
    pub(super) fn expose(&mut self, mut ty: Ty) -> Budgeted<Ty> {
        while let Some(bound) = self.bound_of(ty)? {
            ty = bound;
        }
        Ok(ty)
    }

    /// The bound of a rigid variable of F<:.
    pub(super) fn bound_of(&mut self, ty: Ty) -> Budgeted<Option<Ty>> {
        self.budget.spend(1)?;
        if self.has_kinds || self.as_unknown(ty)?.is_some() {
            return Ok(None);
        }
        let head = self.store().head(ty)?;
        self.store().classifier(head)?.map(|bound| self.solved(bound)).transpose()
    }
}

/// Whether the nearest variable around `body` occurs in it more than once.
fn is_used_twice(body: &lambda::Term, budget: &Budget) -> Budgeted<bool> {
    let (mut pending, mut uses) = (vec![(body, 0)], 0);
    while let Some((term, index)) = pending.pop()
        && uses < 2
    {
        budget.spend(1)?;
        match term.form() {
            _ if term.loose_index_range() <= index => {}
            Untyped::Bound(used) => uses += usize::from(*used == index),
            Untyped::Lambda(_, body) => pending.push((body, index + 1)),
            Untyped::Apply(function, argument) => {
                pending.extend([(argument, index), (function, index)])
            }
            Untyped::Let(_, value, body) => pending.extend([(body, index + 1), (value, index)]),
            Untyped::Free(_) | Untyped::Literal(_) | Untyped::Hole => {}
        }
    }
    Ok(uses > 1)
}
