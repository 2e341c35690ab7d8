//! Answers to the queries, the judging of written ones, and their derivations.

use itype_calculi::inference::rules::{Assertion, Rule};
use itype_calculi::inference::{Scheme, System as Rules, Typing};
use itype_calculi::intersection::{self, Mode};
use itype_calculi::{Budget, Name, Proof};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Query, Verdict};

use super::context::InferCtx;
use super::errors::CONTRADICTORY;
use super::{grammar, schemes};
use crate::system::{Evidence, Solution, System, SystemResult, Value};
use crate::systems::intersection::WITH_SUBTYPING;
use crate::systems::lower::Marked;
use crate::systems::{lower, untyped_queries};
use crate::{Code, Diagnostic, Namespace};

impl InferCtx<'_> {
    pub(super) fn solve(&self, query: &Query) -> SystemResult<Solution> {
        let cx = self.cx;
        Ok(match query {
            Query::Goal(_, ty) => self.inhabit(ty)?,
            Query::Infer(term) | Query::Principal(term) => match self.infer(term)? {
                Ok(typing) => {
                    lower::ensure_nameable(cx, typing.types())?;
                    self.value(&typing).into()
                }
                Err(clash) => clash.solution(Verdict::Untypable),
            },
            Query::Solve(written) => self.solve_conditions(written)?,
            Query::Check(term, ty) => match self.check(term, &schemes::lower(cx, ty)?.into())? {
                Ok(()) => Value::yes_or_no(true).into(),
                Err(clash) => clash.solution(Verdict::No),
            },
            Query::Subtype(..) | Query::Equiv(..)
                if let Some(pairs) = self.schemes_in(query)? =>
            {
                let mut holds = true;
                for (lower, upper) in pairs {
                    holds &= self.under(&[], |it| it.subsumes(&lower, &upper))?;
                }
                Value::yes_or_no(holds).into()
            }
            Query::Subtype(..) | Query::Equiv(..) | Query::Rank(_) => {
                WITH_SUBTYPING.solve(cx, query)?
            }
            _ => lower::term_as_answer(
                cx,
                &untyped_queries::reduct(cx, query, &|name| self.unfolded(name))?.1,
            )
            .into(),
        })
    }

    /// The pairs that a comparison asks about, unless its sides are mere types.
    pub(super) fn schemes_in(&self, query: &Query) -> SystemResult<Option<Vec<(Scheme, Scheme)>>> {
        let (Query::Subtype(left, _, right) | Query::Equiv(left, _, right)) = query else {
            return Ok(None);
        };
        let (left, right) = (schemes::lower(self.cx, left)?, schemes::lower(self.cx, right)?);
        if left.as_type().is_some() && right.as_type().is_some() {
            return Ok(None);
        }
        let back = matches!(query, Query::Equiv(..)).then(|| (right.clone(), left.clone()));
        Ok(Some([(left, right)].into_iter().chain(back).collect()))
    }

    pub(super) fn judge(
        &self,
        query: &Query,
        answer: &AnswerForm,
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let defs = |name: &_| self.unfolded(name);
        if let AnswerForm::Term(answer) = answer {
            return untyped_queries::judge_reduct(self.cx, query, answer, &defs);
        }
        if let (Query::Solve(written), AnswerForm::Substitution(answer)) = (query, answer) {
            return self.judge_solution(written, answer, span);
        }
        if self.rules != Rules::Ml
            && let Some(violation) = grammar::in_answer(self.cx, answer)?
        {
            return Ok(Some(violation));
        }
        let (Query::Infer(term) | Query::Principal(term), Some(typing), Some((context, ty))) =
            (query, self.typing(answer)?, context_and_type(answer))
        else {
            return Ok(Some(Diagnostic::new(Code::WrongAnswer, span, "this is not a type")));
        };
        for (name, ty) in context {
            if let Some(objection) = self.objection_to_entry(name, ty)? {
                return Ok(Some(objection));
            }
        }
        if let Query::Principal(_) = query {
            return self.judge_principal(term, context, ty);
        }
        Ok(self.check(term, &typing)?.err().map(|clash| clash.objection(span)))
    }

    /// A typing may repeat an assumption, but not with a type that the assumption lacks.
    fn objection_to_entry(
        &self,
        name: &ast::Name,
        ty: &ast::Type,
    ) -> SystemResult<Option<Diagnostic>> {
        let written = schemes::lower(self.cx, ty)?;
        if !written.constraints.is_empty()
            && self.under(&[], |it| it.skolemise(&written))?.is_none()
        {
            return Ok(Some(Diagnostic::new(Code::WrongAnswer, ty.span, CONTRADICTORY)));
        }
        if !self.cx.is_taken(Namespace::Term, &name.text) {
            return Ok(None);
        }
        let order = self.cx.atom_order();
        let mut subtyping =
            intersection::Context::new(Mode::Subtyping, &order, &[], self.cx.budget);
        let message = match self.scheme(&name.text) {
            Some(assumed)
                if match self.rules {
                    Rules::Ml => self.under(&[], |it| it.subsumes(assumed, &written))?,
                    Rules::Rank2 | Rules::Rank2Directed => {
                        subtyping.subtype(&assumed.body, &written.body)?
                    }
                } =>
            {
                return Ok(None);
            }
            Some(assumed) => {
                format!("`{}` is not free: it is assumed to have type `{assumed}`", name.text)
            }
            None => format!("`{}` is not free: it is a `def`", name.text),
        };
        Ok(Some(Diagnostic::new(Code::WrongAnswer, name.span, message)))
    }

    /// What `answer` says, if it is a type or a typing. In `ml` its context is in [`Self::free`].
    pub(super) fn typing(&self, answer: &AnswerForm) -> SystemResult<Option<Typing>> {
        let Some((context, ty)) = context_and_type(answer) else { return Ok(None) };
        let context = if self.rules == Rules::Ml { &[] } else { context };
        let free =
            context.iter().map(|(name, ty)| Ok((name.text.clone(), lower::ty(self.cx, ty)?)));
        Ok(Some(Typing {
            free: free.collect::<SystemResult<_>>()?,
            scheme: schemes::lower(self.cx, ty)?,
        }))
    }

    /// `budget` is the item's, which the evidence may keep for longer than it could keep `self`.
    pub(super) fn derive<'b>(
        &self,
        query: &Query,
        answer: Option<&AnswerForm>,
        budget: &'b Budget,
    ) -> SystemResult<Option<Evidence<'b>>> {
        let (term, typing) = match (query, answer) {
            (Query::Goal(_, ty), Some(AnswerForm::Term(term))) | (Query::Check(term, ty), _) => {
                (term, Some(schemes::lower(self.cx, ty)?.into()))
            }
            (Query::Infer(term) | Query::Principal(term), Some(answer)) => {
                (term, self.typing(answer)?)
            }
            (Query::Infer(term) | Query::Principal(term), None) => (term, self.infer(term)?.ok()),
            (Query::Subtype(..) | Query::Equiv(..), _) => {
                let Some(mut pairs) = self.schemes_in(query)? else {
                    return Ok(None);
                };
                let Some((lower, upper)) = pairs.pop().filter(|_| pairs.is_empty()) else {
                    return Ok(None);
                };
                let proof = self.under(&[], |it| it.prove_subsumption(&lower, &upper))?;
                return Ok(
                    proof.map(|proof| evidence(proof, vec![lower.as_assumption()], None, budget))
                );
            }
            _ => return Ok(None),
        };
        let (Some(typing), marked) = (typing, self.marked(term)?) else { return Ok(None) };
        let assumptions = self.named_in(&marked.term)?;
        let proof = self.under(&assumptions, |it| it.prove(&marked.term, &typing))?;
        Ok(proof.ok().map(|proof| evidence(proof, assumptions, Some(marked), budget)))
    }
}

fn evidence(
    proof: Proof<Assertion, Rule>,
    assumptions: Vec<(Name, Scheme)>,
    marked: Option<Marked>,
    budget: &Budget,
) -> Evidence<'_> {
    let subject = move |assertion: &Assertion| match assertion {
        Assertion::Typing(typing) => marked.as_ref()?.place_of(&typing.term),
        Assertion::Subtyping(_) => None,
    };
    Evidence::new(proof, move |assertion| assertion.print(&assumptions, budget), subject)
}

type Entries = [(ast::Name, ast::Type)];

pub(super) fn context_and_type(answer: &AnswerForm) -> Option<(&Entries, &ast::Type)> {
    match answer {
        AnswerForm::Type(ty) => Some((&[], ty)),
        AnswerForm::Typing(context, ty) => Some((context, ty)),
        _ => None,
    }
}
