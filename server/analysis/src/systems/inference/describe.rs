//! What the editor shows of subterms, types and constraints.

use itype_calculi::inference::{Elaboration, System as Rules, Typed, Typing, UnsolvedConstraints};
use itype_calculi::lambda::{Form, Term};
use itype_calculi::written::Type;
use itype_calculi::{Budget, Budgeted, Mark};
use itype_syntax::ast::{self, Declaration, ItemForm, Part, Query, TermForm};

use super::context::InferCtx;
use super::schemes;
use crate::Block;
use crate::prose::abridged;
use crate::system::{Focus, Goal, System, SystemResult};
use crate::systems::intersection::{PLAIN, WITH_SUBTYPING};

/// How many of the parts around the cursor are tried alone, when the whole term has no type.
const MAX_RETRIES: usize = 3;
const MAX_TYPES: usize = 8;
const MAX_CONSTRAINTS: usize = 30;

impl InferCtx<'_> {
    pub(super) fn reasons(&self, query: &Query) -> SystemResult<Vec<Block>> {
        match query {
            Query::Infer(term) | Query::Principal(term) => self.unsolved_constraints(term),
            Query::Solve(written) => self.explain_solution(written),
            _ if self.schemes_in(query)?.is_some() => Ok(vec![Block::Text(
                "One scheme is below another if a variable that has the first also has the second."
                    .into(),
            )]),
            _ => WITH_SUBTYPING.reasons(self.cx, query),
        }
    }

    fn unsolved_constraints(&self, term: &ast::Term) -> SystemResult<Vec<Block>> {
        let term = self.marked(term)?.term;
        let Some(UnsolvedConstraints { typing, constraints, more }) =
            self.about(&term, |it| it.unsolved_constraints(&term, MAX_CONSTRAINTS))?
        else {
            return Ok(Vec::new());
        };
        let source = if self.rules == Rules::Ml { "algorithm T" } else { "definition 3.15" };
        let mut code = typing.to_string();
        for (position, constraint) in constraints.iter().enumerate() {
            code += &format!("\n{} {constraint}", if position == 0 { "where" } else { "     " });
        }
        if more > 0 {
            code += &format!("\n      -- and {more} more");
        }
        Ok(vec![Block::Text(format!("Before solving, by {source}:")), Block::Code(code)])
    }

    pub(super) fn describe(&self, focus: &Focus<'_>) -> SystemResult<Vec<Block>> {
        match (&focus.path[..], &self.cx.item.form) {
            ([Part::Term(whole), ..], _) if let Some(Part::Term(part)) = focus.path.last() => {
                self.subterm(whole, part, focus)
            }
            ([], ItemForm::Declaration(Declaration::Def { name, ty: None, term })) => {
                let typing = match self.infer(term)? {
                    Ok(typing) => Block::Code(format!("{} : {typing}", name.text)),
                    Err(_) => Block::Text("It is untypable.".into()),
                };
                Ok([vec![typing], self.unsolved_constraints(term)?].concat())
            }
            (&[Part::Type(ty), ..], _)
            | (
                [],
                ItemForm::Declaration(
                    Declaration::Alias { body: ty, .. } | Declaration::Assume { ty, .. },
                ),
            ) if schemes::lower(self.cx, ty)?.as_type().is_none() => Ok(Vec::new()),
            _ => PLAIN.describe(self.cx, focus),
        }
    }

    /// The typing that the item states for its term `whole`.
    fn stated(&self, whole: &ast::Term) -> SystemResult<Option<Typing>> {
        let question = self.cx.item.question();
        match (Goal::of(self.cx.item), question.map(|it| (it.asked(), it.written()))) {
            (Some(Goal { ty, .. }), _) | (_, Some((Query::Check(_, ty), _))) => {
                Ok(Some(schemes::lower(self.cx, ty)?.into()))
            }
            (_, Some((Query::Infer(term) | Query::Principal(term), Some(answer))))
                if term.span == whole.span =>
            {
                self.typing(&answer.form)
            }
            _ => Ok(None),
        }
    }

    /// `term` at `stated`, or with none at the typing that is inferred for it.
    fn elaborate(&self, term: &Term, stated: Option<Typing>) -> Budgeted<Option<Elaboration>> {
        self.about(term, |context| {
            let typing = if stated.is_some() { stated } else { context.infer(term)?.ok() };
            let Some(typing) = typing else { return Ok(None) };
            Ok(context.elaborate(term, &typing)?.ok())
        })
    }

    fn subterm(
        &self,
        whole: &ast::Term,
        part: &ast::Term,
        focus: &Focus<'_>,
    ) -> SystemResult<Vec<Block>> {
        let marked = self.marked(whole)?;
        let binder = marked.binder_at(focus.token);
        let Some(mark) = binder.or_else(|| marked.at(part.span)) else { return Ok(Vec::new()) };
        let (mut elaborated, mut remark) =
            (self.elaborate(&marked.term, self.stated(whole)?)?, None);
        for around in &focus.path[focus.path.len().saturating_sub(MAX_RETRIES)..] {
            if let (None, Some(mark)) = (&elaborated, marked.at(around.span())) {
                elaborated = self.elaborate(&alone(&marked.term, mark, self.cx.budget)?, None)?;
                let around = abridged(self.cx.text(around.span()), 40);
                remark =
                    Some(format!("The item does not check. This is the type in `{around}` alone."));
            }
        }
        let Some(elaboration) = elaborated else {
            return Ok(vec![Block::Text("This part is untypable.".into())]);
        };

        let text =
            abridged(self.cx.text(if binder.is_some() { focus.token } else { part.span }), 60);
        let is_open = matches!(part.form(), TermForm::Lambda(..) | TermForm::Let(..));
        let line = |typed: &Typed| match binder {
            Some(_) => {
                Some(format!("{text} : {}", typed.binds.as_ref().filter(|_| typed.mark == binder)?))
            }
            None if typed.term.mark() != Some(mark) => None,
            None if is_open => Some(format!("({text}) : {}", typed.own)),
            None => Some(format!("{text} : {}", typed.own)),
        };
        let mut lines: Vec<String> = Vec::new();
        let typings = &elaboration.typings;
        for line in typings.iter().filter_map(line) {
            if !lines.contains(&line) && lines.len() < MAX_TYPES {
                lines.push(line);
            }
        }
        let mut blocks = vec![Block::Code(lines.join("\n"))];
        if lines.len() > 1 {
            blocks.push(Block::Text(
                "It is typed once for each use of the parameter that it goes to.".into(),
            ));
        }
        let first = typings.iter().position(|typed| line(typed).is_some());
        let shown: Vec<&str> = lines
            .iter()
            .flat_map(|line| line.rsplit(" : ").next())
            .flat_map(|ty| ty.split([' ', '(', ')']))
            .collect();
        let is_shown = |atom: &Type| shown.contains(&atom.to_string().as_str());
        let bounds = first.into_iter().flat_map(|at| elaboration.given_at(at));
        let bounds =
            bounds.filter(|(lower, upper)| is_shown(lower) || is_shown(upper)).take(MAX_TYPES);
        let bounds: Vec<String> =
            bounds.map(|(lower, upper)| format!("`{lower} <: {upper}`")).collect();
        blocks.extend(
            (!bounds.is_empty()).then(|| Block::Text(format!("Given {}.", bounds.join(", ")))),
        );
        blocks.extend(remark.map(Block::Text));
        Ok(blocks)
    }
}

/// The part of `term` at `mark`, with nothing around it but its binders. Marks rise from left to right.
fn alone(term: &Term, mark: Mark, budget: &Budget) -> Budgeted<Term> {
    let holds = |part: &Term| part.mark().is_some_and(|first| first <= mark);
    budget.descend(|| match term.form() {
        _ if term.mark() == Some(mark) => Ok(term.clone()),
        Form::Apply(first, second) | Form::Let(_, first, second) if !holds(second) => {
            alone(first, mark, budget)
        }
        Form::Apply(_, argument) => alone(argument, mark, budget),
        _ => term.map_parts(budget, |part, binders| {
            if binders > 0 { alone(part, mark, budget) } else { Ok(part.clone()) }
        }),
    })
}
