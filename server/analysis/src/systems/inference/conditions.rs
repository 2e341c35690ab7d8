//! `#solve`: equations and inequalities, in which each name that is not declared is a variable.

use itype_calculi::Name;
use itype_calculi::inference::{Condition, Sort, System as Rules};
use itype_calculi::written::Type;
use itype_syntax::Span;
use itype_syntax::ast::{self, Verdict};

use super::context::InferCtx;
use super::schemes;
use crate::language::is_usual_base_type;
use crate::prose::abridged;
use crate::system::{Note, Solution, SystemResult, Value};
use crate::systems::inhabitation::optional;
use crate::systems::lower;
use crate::{Block, Code, Diagnostic};

/// How many constraints are quoted in a note.
const MAX_SHOWN: usize = 30;

type Written = [(ast::Type, ast::Type)];

impl InferCtx<'_> {
    fn conditions(&self, written: &Written) -> SystemResult<Vec<Condition>> {
        let lower = |(left, right): &(ast::Type, ast::Type)| {
            let (right, is_equation) = right.as_right_side();
            let relation = if is_equation { Condition::Equal } else { Condition::Below };
            let condition = relation(self.mere_type(left)?, self.mere_type(right)?);
            for ((side, sort), ty) in
                condition.sides().into_iter().zip(condition.sorts()).zip([left, right])
            {
                if !sort.admits(side, self.cx.budget)? {
                    return Err(misplaced_intersection(ty.span, sort).into());
                }
            }
            Ok(condition)
        };
        written.iter().map(lower).collect()
    }

    fn mere_type(&self, ty: &ast::Type) -> SystemResult<Type> {
        if self.rules != Rules::Ml {
            return lower::ty(self.cx, ty);
        }
        let message = "a scheme can't stand here: only a simple type can";
        let refusal = || Diagnostic::new(Code::Unsupported, ty.span, message).into();
        schemes::lower(self.cx, ty)?.as_type().cloned().ok_or_else(refusal)
    }

    pub(super) fn solve_conditions(&self, written: &Written) -> SystemResult<Solution> {
        let (cx, conditions) = (self.cx, self.conditions(written)?);
        let Some(solution) = self.under(&[], |it| it.solve(&conditions))? else {
            let conflict = optional(cx, || self.under(&[], |it| it.conflict(&conditions)));
            let spans =
                conflict.into_iter().flatten().take(MAX_SHOWN).map(|at| span_of(&written[at]));
            let labels = Vec::from_iter(spans.map(|span| (span, "this takes part".to_owned())));
            let quoted =
                labels.iter().map(|&(span, _)| format!("`{}`", abridged(cx.text(span), 100)));
            let heading = "these have no solution already, though any fewer of them do:";
            let heading =
                if labels.len() == 1 { "this has no solution by itself:" } else { heading };
            let notes = Vec::from_iter(
                (1..MAX_SHOWN).contains(&labels.len()).then(|| Note::new(heading, quoted)),
            );
            return Ok(Solution { notes, labels, ..Value::Verdict(Verdict::None).into() });
        };
        let types = || solution.iter().map(|(_, ty)| ty);
        lower::ensure_nameable(cx, types())?;
        let mut room = cx.max_answer_bytes();
        let entries = solution.iter().map(|(name, ty)| {
            let entry = format!("{name} := {}", ty.print(room)?);
            room = room.checked_sub(entry.len() + 2)?;
            Some(entry)
        });
        let text = entries.collect::<Option<Vec<_>>>().map(|it| format!("[{}]", it.join(", ")));
        let size = types().map(Type::size).fold(0, u64::saturating_add);
        let base_types = solution.iter().filter(|(name, _)| is_usual_base_type(name));
        let notes = Note::list(base_types.map(|(name, _)| {
            format!("`{name}` is a variable here; `atom {name}` would make it a constant")
        }));
        Ok(Solution { notes, ..Value::printed(text, size).into() })
    }

    /// Any solution is correct: a set of inequalities need have no most general one.
    pub(super) fn judge_solution(
        &self,
        written: &Written,
        answer: &[(ast::Name, ast::Type)],
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let wrong = |span, message: String| Diagnostic::new(Code::WrongAnswer, span, message);
        let (conditions, mut entries) = (self.conditions(written)?, Vec::<(Name, Type)>::new());
        for (name, ty) in answer {
            if !self.under(&[], |it| it.is_variable(&name.text)) {
                let message = format!("`{}` is declared, so it can't be replaced", name.text);
                return Ok(Some(wrong(name.span, message)));
            }
            let value = match self.rules {
                Rules::Ml => schemes::lower(self.cx, ty)?.as_type().cloned(),
                Rules::Rank2 | Rules::Rank2Directed => Some(lower::ty(self.cx, ty)?),
            };
            let Some(value) = value.filter(|value| value.rank() == 0) else {
                return Ok(Some(wrong(
                    ty.span,
                    "a variable stands for a simple type, with no `&` or `forall`".into(),
                )));
            };
            entries.push((name.text.clone(), value));
        }
        let Some((position, [left, right])) =
            self.under(&[], |it| it.first_violated(&conditions, &entries))?
        else {
            return Ok(None);
        };
        let sign = sign_of(&conditions[position]);
        let message =
            format!("this is no solution: it gives `{left} {sign} {right}`, which is false");
        let objection = wrong(span, message).label(span_of(&written[position]), "this constraint");
        Ok(Some(match self.solve_conditions(written)?.value {
            Value::Text(text) => objection.correct_answer(abridged(&text, 300)),
            Value::Verdict(_) => objection.spoiler("there is no solution"),
            Value::Number(_) | Value::TooLarge(_) => objection,
        }))
    }

    /// What each constraint becomes under the computed solution.
    pub(super) fn explain_solution(&self, written: &Written) -> SystemResult<Vec<Block>> {
        let conditions = self.conditions(written)?;
        let Some(solution) = self.under(&[], |it| it.solve(&conditions))? else {
            return Ok(Vec::new());
        };
        let line = |condition: &Condition| {
            let [left, right] = condition.sides_under(&solution, self.cx.budget)?;
            Ok(format!("`{left} {} {right}`", sign_of(condition)))
        };
        let lines = conditions.iter().take(MAX_SHOWN).map(line).collect::<SystemResult<_>>()?;
        Ok(vec![
            Block::Text("Under the computed solution the constraints read:".into()),
            Block::List(lines),
        ])
    }
}

fn sign_of(condition: &Condition) -> &'static str {
    if let Condition::Equal(..) = condition { "=" } else { "<:" }
}

fn span_of((left, right): &(ast::Type, ast::Type)) -> Span {
    left.outer.to(right.outer)
}

fn misplaced_intersection(span: Span, sort: Sort) -> Diagnostic {
    let rule = match sort {
        Sort::Simple => "an equation is between simple types, which have no `&`",
        Sort::Result => {
            "left of `<:` stands a type `I1 -> … -> Ik -> S`, with `&` only at the top of each `Ii`"
        }
        Sort::Assumption => "right of `<:` stands a type `S1 & … & Sn`, with no `&` in any `Si`",
    };
    Diagnostic::new(Code::RankViolation, span, "this type has an intersection where none can stand")
        .note(rule)
}
