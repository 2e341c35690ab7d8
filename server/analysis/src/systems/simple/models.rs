//! `#countermodel`, and the Kripke model to draw for a question.

use itype_calculi::simple::{CountermodelFlaw, Ground, Inhabitation, KripkeModel, Shape, Type};
use itype_calculi::{GaveUp, Name};
use itype_syntax::Span;
use itype_syntax::ast::{self, AnswerForm, Query, Verdict};

use super::context::SimpleCtx;
use super::{forcing, lower};
use crate::prose::abridged;
use crate::system::{Abort, Note, Solution, SystemResult, Value};
use crate::systems::countermodel::smallest;
use crate::systems::inhabitation::optional;
use crate::systems::lower::ensure_are_no_aliases;
use crate::{Code, Diagnostic, Model};

impl SimpleCtx<'_> {
    pub(super) fn countermodel(&self, ty: &ast::Type) -> SystemResult<Solution> {
        let refutation = match self.decide(&lower::scheme(self.cx, ty)?)? {
            Inhabitation::Empty(refutation) if refutation.ground != Ground::TruthTables => {
                refutation
            }
            Inhabitation::Empty(_) => {
                let why = "the type is empty, but no finite model of the schemes was found";
                return Err(GaveUp::Incomplete(why).into());
            }
            Inhabitation::Inhabited(term) => {
                let notes = Note::list([format!("the type has the inhabitant `{term}`")]);
                return Ok(Solution { notes, ..Value::Verdict(Verdict::None).into() });
            }
        };
        let model = smallest(self.cx, &refutation);
        let atoms = model.worlds().iter().flat_map(|world| &world.atoms);
        ensure_are_no_aliases(self.cx, atoms)?;
        let text = model.print(self.cx.max_answer_bytes());
        Ok(Value::printed(text, model.worlds().len() as u64).into())
    }

    /// The written model, and the place of each of its worlds.
    fn read_model(&self, root: &ast::World) -> SystemResult<(KripkeModel, Vec<Span>)> {
        let atoms = |world: &ast::World| -> SystemResult<Vec<Name>> {
            self.cx.budget.spend(1 + world.form().atoms.len())?;
            world.form().atoms.iter().map(|atom| self.read_atom(atom)).collect()
        };
        let (mut model, mut spans) = (KripkeModel::new(atoms(root)?), vec![root.span]);
        let mut pending: Vec<_> = root.form().successors.iter().rev().map(|it| (0, it)).collect();
        while let Some((below, world)) = pending.pop() {
            let position = model.add_successor(below, atoms(world)?);
            spans.push(world.span);
            pending.extend(world.form().successors.iter().rev().map(|next| (position, next)));
        }
        Ok((model, spans))
    }

    fn read_atom(&self, written: &ast::Type) -> SystemResult<Name> {
        let ty = lower::ty(self.cx, written)?;
        if let (Shape::Atom(_) | Shape::Constructor(..), Some(text)) =
            (ty.shape(), ty.print(self.cx.max_answer_bytes()))
        {
            return Ok(text.into());
        }
        let message = format!(
            "a world lists only atoms, and `{}` is none",
            abridged(self.cx.text(written.span), 40)
        );
        Err(Diagnostic::new(Code::WrongAnswer, written.span, message).into())
    }

    pub(super) fn judge_model(
        &self,
        ty: &ast::Type,
        root: &ast::World,
    ) -> SystemResult<Option<Diagnostic>> {
        let (model, spans) = match self.read_model(root) {
            Err(Abort::Faulty(error)) if error.code == Code::WrongAnswer => {
                return Ok(Some(*error));
            }
            read => read?,
        };
        let (scheme, assumptions) = (lower::scheme(self.cx, ty)?, self.cx.assumed_simple_schemes());
        let Err(flaw) = self.under(&assumptions, |it| it.check_countermodel(&model, &scheme))?
        else {
            return Ok(None);
        };
        let wrong = |span, message: String| Diagnostic::new(Code::WrongAnswer, span, message);
        let explained = |message: String, ty: Option<&Type>| {
            let notes = ty
                .and_then(|ty| optional(self.cx, || forcing::at_root(&model, ty, self.cx.budget)));
            let mut notes = Note::lines(notes.into_iter().collect());
            if !notes.is_empty() && model.worlds().len() > 1 {
                notes.push(
                    "the worlds are w0, w1 and so on, in the order in which they are written"
                        .into(),
                );
            }
            Diagnostic { notes, ..wrong(root.span, message) }
        };
        let objection = match flaw {
            CountermodelFlaw::DropsAtom { successor, atom, .. } => {
                let message =
                    format!("this world lacks `{atom}`, which is true in the one before it");
                wrong(spans[successor], message)
                    .note("an atom that is true in a world stays true in its successors")
            }
            CountermodelFlaw::AssumptionNotForced(name) => {
                let message = format!("the root does not force the assumption `{name}`");
                explained(message, self.scheme(&name).and_then(|it| it.as_type()))
            }
            _ => explained(
                "the root forces the formula, so this does not refute it".into(),
                scheme.as_type(),
            ),
        };
        let correct =
            self.cx.budget.attempt(self.cx.budget.left() / 2, || Ok(self.countermodel(ty).ok()));
        Ok(Some(match correct.ok().flatten().flatten().map(|solution| solution.value) {
            Some(Value::Text(text)) => objection.correct_answer(abridged(&text, 300)),
            Some(Value::Verdict(_)) => objection.spoiler("there is no countermodel"),
            _ => objection,
        }))
    }

    /// The model to draw for a question, and the formula that it refutes. `answer` is correct.
    pub(super) fn model_behind(
        &self,
        query: &Query,
        answer: Option<&AnswerForm>,
    ) -> SystemResult<Option<(Model, Type)>> {
        let (Query::Goal(_, ty) | Query::Countermodel(ty)) = query else { return Ok(None) };
        if matches!(answer, Some(AnswerForm::Term(_))) {
            return Ok(None);
        }
        let Inhabitation::Empty(refutation) = self.decide(&lower::scheme(self.cx, ty)?)? else {
            return Ok(None);
        };
        let model = match answer {
            Some(AnswerForm::Model(root)) => self.read_model(root)?.0,
            _ if refutation.ground == Ground::TruthTables => return Ok(None),
            _ => smallest(self.cx, &refutation),
        };
        Ok(Model::new(&model).map(|model| (model, refutation.goal)))
    }

    /// The written answer, if it is a model that is correct.
    pub(super) fn correct_model(&self, ty: &ast::Type) -> SystemResult<Option<&AnswerForm>> {
        match self.cx.item.question().and_then(|it| it.written()).map(|answer| &answer.form) {
            Some(form @ AnswerForm::Model(root)) if self.judge_model(ty, root)?.is_none() => {
                Ok(Some(form))
            }
            _ => Ok(None),
        }
    }
}
