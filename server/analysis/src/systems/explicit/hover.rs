//! What there is to say about a part of an item: the checker runs again, and keeps its facts.

use itype_calculi::explicit::{Checker, Fact, Form, Subject, Ty};
use itype_syntax::Span;
use itype_syntax::ast::{Declaration, ItemForm, Part, Query, Term, Type, TypeForm};

use super::{CheckCtx, Dialect};
use crate::prose::{abridged, listed};
use crate::system::{Focus, Goal, Meaning, SystemResult};
use crate::{Block, Namespace};

/// How many of the instances of a `for` are shown.
const MAX_INSTANCES: usize = 8;

impl<D: Dialect> CheckCtx<'_, D> {
    pub(super) fn describe(&mut self, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        let facts = match (focus.path.first(), &self.cx.item.form) {
            (Some(Part::Term(root)), _) => self.facts_of_term(root, focus)?,
            (_, ItemForm::Declaration(Declaration::Alias { name, parameters, body }))
                if name.span != focus.token =>
            {
                let operator = self.lowering.operator(parameters, body)?;
                self.facts(|work| D::kinded(work, &operator, None).is_ok())
            }
            (Some(Part::Type(root)), _) => {
                let ty = self.lowering.ty(root)?;
                self.facts(|work| D::kinded(work, &ty, None).is_ok())
            }
            (Some(Part::Kind(_)), _) => Vec::new(),
            (None, _) => return self.describe_declared(focus.token),
        };
        let mut blocks = self.present(&self.about(&facts, focus))?;
        // An operator's name also stands for the type that it heads.
        if let [.., Part::Type(whole), Part::Type(part)] = focus.path[..]
            && matches!(whole.form(), TypeForm::Apply(head, _) if head.span == part.span)
        {
            blocks.extend(self.present(&self.at(&facts, Some(whole.span)))?);
        }
        Ok(blocks)
    }

    pub(super) fn fields(&mut self, focus: &Focus<'_>) -> SystemResult<Vec<(String, String)>> {
        let Some(Part::Term(root)) = focus.path.first() else { return Ok(Vec::new()) };
        let facts = self.facts_of_term(root, focus)?;
        let typed = self.about(&facts, focus).into_iter().find_map(|fact| match fact.subject {
            Subject::Term(ty) => Some(ty),
            Subject::Instance(_) | Subject::Type(..) => None,
        });
        let exposed = D::expose(self, typed.unwrap_or(Ty::TOP))?;
        let Form::Record(fields) = self.store().view(exposed)? else { return Ok(Vec::new()) };
        fields.iter().map(|(label, ty)| Ok((label.to_string(), self.shown(*ty)?))).collect()
    }

    fn facts_of_term(&mut self, root: &Term, focus: &Focus<'_>) -> SystemResult<Vec<Fact>> {
        let expected: Option<&Type> = match self.cx.item.question().map(|question| question.asked())
        {
            Some(Query::Check(_, ty) | Query::Annotate(_, ty)) => Some(ty),
            _ => Goal::of(self.cx.item).map(|goal| goal.ty),
        };
        let (term, expected) =
            (self.lowering.term(root)?, expected.and_then(|ty| self.ty(ty).ok()));
        let checked = expected.map(|ty| self.facts(|work| work.calculus.check(&term, ty).is_ok()));
        // Checking may stop at a fault that inference goes past.
        let checked = checked.filter(|facts| !self.about(facts, focus).is_empty());
        Ok(checked.unwrap_or_else(|| self.facts(|work| work.calculus.infer(&term).is_ok())))
    }

    /// What `run` learns, whether or not it succeeds.
    fn facts(&mut self, run: impl FnOnce(&mut Self) -> bool) -> Vec<Fact> {
        self.calculus.notes().facts = Some(Vec::new());
        let budget = self.cx.budget;
        let is_live = budget.attempt(budget.left() / 4, || Ok(run(self))).is_ok();
        self.calculus.notes().facts.take().filter(|_| is_live).unwrap_or_default()
    }

    /// The facts about the innermost part in focus, or about the binder of it that the cursor is on.
    fn about(&self, facts: &[Fact], focus: &Focus<'_>) -> Vec<Fact> {
        let covers =
            |outer: Span, inner: Span| outer.start <= inner.start && inner.end <= outer.end;
        let part = focus.path.last().map_or(focus.token, |part| part.span());
        let cursor = if covers(part, focus.token) { focus.token } else { part };
        let spans = facts.iter().map(|fact| self.lowering.span(Some(fact.mark)));
        let around = spans.filter(|&span| covers(part, span) && covers(span, cursor));
        self.at(facts, around.min_by_key(|span| span.end - span.start))
    }

    fn at(&self, facts: &[Fact], span: Option<Span>) -> Vec<Fact> {
        facts
            .iter()
            .filter(|fact| Some(self.lowering.span(Some(fact.mark))) == span)
            .cloned()
            .collect()
    }

    fn present(&mut self, facts: &[Fact]) -> SystemResult<Vec<Block>> {
        let Some(first) = facts.first() else { return Ok(Vec::new()) };
        let text = abridged(self.cx.text(self.lowering.span(Some(first.mark))), 40);
        let (mut blocks, mut typings, mut instances) = (Vec::new(), Vec::new(), Vec::new());
        let mut subjects = Vec::new();
        for fact in facts {
            if subjects.len() < 2 * MAX_INSTANCES && !subjects.contains(&&fact.subject) {
                subjects.push(&fact.subject);
            }
        }
        for subject in subjects {
            match *subject {
                Subject::Term(ty) => typings.push(format!("{text} : {}", self.shown(ty)?)),
                Subject::Instance(ty) => instances.push(self.shown(ty)?),
                Subject::Type(ty, kind) => blocks.push(D::describe(self, ty, kind)?),
            }
        }
        blocks.dedup();
        typings.dedup();
        let mut blocks = blocks.concat();
        if !typings.is_empty() {
            blocks.push(Block::Code(typings.join("\n")));
        }
        if typings.len() > 1 {
            blocks.push(Block::Text(
                "It is typed once for each instance of the term around it.".to_owned(),
            ));
        }
        if !instances.is_empty() {
            let noun = if instances.len() == 1 { "instance" } else { "instances" };
            blocks.push(Block::Text(format!(
                "Used here at the {noun} {}.",
                listed(instances, "and")
            )));
        }
        Ok(blocks)
    }

    fn describe_declared(&mut self, token: Span) -> SystemResult<Vec<Block>> {
        let text = self.cx.text(token);
        let ItemForm::Declaration(declaration) = &self.cx.item.form else {
            return match self.cx.meaning(Namespace::Type, &text.into()) {
                Some(Meaning::TypeVariables(atoms)) if let Some(atom) = atoms.get(text) => {
                    self.describe_type(Form::Atom(atom.clone()))
                }
                _ => Ok(Vec::new()),
            };
        };
        Ok(match &self.declare(declaration)? {
            Meaning::ExplicitAlias(alias) => self.describe_type(Form::Alias(alias.clone()))?,
            Meaning::TypeVariables(atoms) if let Some(atom) = atoms.get(text) => {
                self.describe_type(Form::Atom(atom.clone()))?
            }
            Meaning::Globals(terms) if let Some(global) = terms.get(text) => {
                vec![Block::Code(format!("{text} : {}", global.ty.abridged()))]
            }
            _ => Vec::new(),
        })
    }

    fn describe_type(
        &mut self,
        form: Form<itype_calculi::explicit::Type>,
    ) -> SystemResult<Vec<Block>> {
        let (ty, kind) = D::kinded(self, &form.into(), None)?;
        Ok(D::describe(self, ty, Some(kind))?)
    }

    fn shown(&mut self, ty: Ty) -> SystemResult<String> {
        let [shown] = self.store().show([ty])?;
        Ok(shown)
    }
}
