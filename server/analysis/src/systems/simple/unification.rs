//! `#unify`, and the steps of unification in words.

use itype_calculi::simple::{
    Action, Equations, Type, UnificationStep, UnifierFault, unification_steps,
};
use itype_syntax::Span;
use itype_syntax::ast::{self, Verdict};

use super::context::SimpleCtx;
use super::errors::conflict_words;
use super::lower;
use crate::language::is_usual_base_type;
use crate::prose::abridged;
use crate::system::{Note, Solution, SystemResult, Value};
use crate::systems::inhabitation::optional;
use crate::{Block, Code, Diagnostic, Namespace};

const MAX_SHOWN_STEPS: usize = 60;

type Written = [(ast::Type, ast::Type)];

impl SimpleCtx<'_> {
    /// Runs `work` on the equations of a `#unify`, where every atom is a variable unless it is declared.
    fn with_equations<T>(
        &self,
        written: &Written,
        work: impl FnOnce(Equations<'_>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        let cx = self.cx;
        let sides =
            written.iter().map(|(left, right)| Ok((lower::ty(cx, left)?, lower::ty(cx, right)?)));
        let sides = &sides.collect::<SystemResult<Vec<_>>>()?;
        let is_variable = &|name: &str| !cx.is_taken(Namespace::Type, name);
        work(Equations { sides, is_variable, budget: cx.budget })
    }

    fn steps_of(&self, equations: Equations<'_>) -> Vec<UnificationStep> {
        let steps = || unification_steps(equations.sides, equations.is_variable, self.cx.budget);
        optional(self.cx, steps).unwrap_or_default()
    }

    pub(super) fn unify(&self, written: &Written) -> SystemResult<Solution> {
        self.with_equations(written, |equations| {
            let Some(unifier) = equations.unifier()? else {
                let notes = match self.steps_of(equations).pop().map(|step| step.action) {
                    Some(Action::Fail(conflict)) => Note::list([conflict_words(&conflict)]),
                    _ => Vec::new(),
                };
                return Ok(Solution { notes, ..Value::Verdict(Verdict::None).into() });
            };
            let types = || unifier.iter().map(|(_, ty)| ty);
            lower::ensure_nameable(self.cx, types())?;
            let mut room = self.cx.max_answer_bytes();
            let entries = unifier.iter().map(|(name, ty)| {
                let entry = format!("{name} := {}", ty.print(room)?);
                room = room.checked_sub(entry.len() + 2)?;
                Some(entry)
            });
            let text = entries.collect::<Option<Vec<_>>>().map(|it| format!("[{}]", it.join(", ")));
            let size = types().map(Type::size).fold(0, u64::saturating_add);
            let base_types = unifier.iter().filter(|(name, _)| is_usual_base_type(name));
            let notes = Note::list(base_types.map(|(name, _)| {
                format!("`{name}` is a variable here; `atom {name}` would make it a constant")
            }));
            Ok(Solution { notes, ..Value::printed(text, size).into() })
        })
    }

    pub(super) fn judge_unifier(
        &self,
        written: &Written,
        answer: &[(ast::Name, ast::Type)],
        span: Span,
    ) -> SystemResult<Option<Diagnostic>> {
        let entries =
            answer.iter().map(|(name, ty)| Ok((name.text.clone(), lower::ty(self.cx, ty)?)));
        let entries = entries.collect::<SystemResult<Vec<_>>>()?;
        let Err(fault) = self.with_equations(written, |it| Ok(it.judge(&entries)?))? else {
            return Ok(None);
        };
        let wrong = |span, message: String| Diagnostic::new(Code::WrongAnswer, span, message);
        let objection = match fault {
            UnifierFault::Constant(position) => {
                let name = &answer[position].0;
                wrong(name.span, format!("`{}` is declared, so it can't be replaced", name.text))
            }
            UnifierFault::Repeated(position) => {
                let name = &answer[position].0;
                wrong(name.span, format!("`{}` is replaced twice", name.text))
            }
            UnifierFault::Unequal(position, left, right) => {
                let (first, second) = &written[position];
                let message = format!(
                    "this is no unifier: it makes one side `{left}`, and the other `{right}`"
                );
                let objection =
                    wrong(span, message).label(first.outer.to(second.outer), "this equation");
                let on_the_right = Type::atoms(entries.iter().map(|(_, ty)| ty), self.cx.budget)?;
                self.cx.budget.spend(entries.len() * on_the_right.len() / 8)?;
                match entries.iter().find(|(name, _)| on_the_right.contains(name)) {
                    Some((name, _)) => objection.note(format!(
                        "all variables are replaced at once, so `{name}` right of `:=` stays as it is"
                    )),
                    None => objection,
                }
            }
            other => {
                let objection = wrong(span, "this is a unifier, but not a most general one".into());
                match other {
                    UnifierFault::TooSpecial(Some(name)) => objection.note(format!(
                        "it says something of `{name}`, which the equations leave free to be any type"
                    )),
                    _ => objection.note("it fixes a type, or makes two the same, that the equations leave open"),
                }
            }
        };
        Ok(Some(match self.unify(written)?.value {
            Value::Text(text) => objection.correct_answer(abridged(&text, 300)),
            Value::Verdict(_) => objection.spoiler("there is no unifier"),
            Value::Number(_) | Value::TooLarge(_) => objection,
        }))
    }

    pub(super) fn explain_unification(&self, written: &Written) -> SystemResult<Vec<Block>> {
        self.with_equations(written, |equations| Ok(self.show_steps(equations)))
    }

    /// The steps of unification, each after the number of the equation that it comes from.
    pub(super) fn show_steps(&self, equations: Equations<'_>) -> Vec<Block> {
        let steps = self.steps_of(equations);
        let line =
            |UnificationStep { origin, sides: (left, right), action, .. }: &UnificationStep| {
                let done = match action {
                    Action::Delete => "drop it".to_owned(),
                    Action::Decompose => "equate the parts".to_owned(),
                    Action::Eliminate(name, ty) => format!("put `{name} := {ty}`"),
                    Action::Fail(conflict) => format!("fail: {}", conflict_words(conflict)),
                };
                format!("({}) `{left} ~ {right}`: {done}", origin + 1)
            };
        if steps.is_empty() || steps.len() > MAX_SHOWN_STEPS {
            return Vec::new();
        }
        vec![Block::Text("Unification:".into()), Block::List(steps.iter().map(line).collect())]
    }
}
