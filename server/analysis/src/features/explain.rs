//! The derivation or the reason behind an answer.

use itype_calculi::Derivation;
use itype_syntax::ast::{Declaration, ItemForm, QueryKind, Question};

use crate::prose::abridged;
use crate::system::ItemCtx;
use crate::{Assist, Block, Control, Document, Status, item};

/// Why an item's answer is what it is.
#[derive(Debug)]
pub struct Explanation {
    /// The answer or what is wrong, and the reasons, in words.
    pub blocks: Vec<Block>,
    /// The derivation, if the answer is of a kind that has one.
    pub derivation: Option<Derivation>,
}

impl Document {
    /// Explains a question or a `def` that has been worked out, with the item's whole budget.
    pub fn explain(&self, item: usize, control: &Control) -> Explanation {
        let steps = self.node(item).scope.options.budget;
        Explanation {
            blocks: self.verdict(item, steps, control),
            derivation: self.derivation(item, steps, control),
        }
    }

    /// How the item stands and why, as far as `assist` allows.
    pub(super) fn verdict(&self, item: usize, steps: u64, control: &Control) -> Vec<Block> {
        let Some(outcome) = self.outcome(item) else {
            return vec![Block::Text("Still working on it…".into())];
        };
        let syntax = &self.items()[item];
        let diagnostics = self.diagnostics_of(item);
        let trouble = diagnostics.iter().find(|diagnostic| {
            diagnostic.is_error()
                || matches!(diagnostic.code, crate::Code::GaveUp | crate::Code::EmptyGoal)
        });
        let trouble = trouble.filter(|trouble| {
            trouble.code != crate::Code::RankViolation || outcome.status == Status::Error
        });
        let mut notes = outcome.notes.clone();
        let mut blocks = match (trouble, &outcome.answer, outcome.status) {
            (Some(trouble), ..) => {
                notes = trouble.all_notes().map(str::to_owned).collect();
                vec![Block::Text(sentence(&trouble.message))]
            }
            (_, Some(answer), _) => {
                let lead = match syntax.question().map(|question| question.query.kind()) {
                    _ if item::has_holes(syntax) => "It can be completed to:",
                    Some(QueryKind::Goal) => "An inhabitant:",
                    _ => "The answer:",
                };
                vec![Block::Text(lead.into()), Block::Code(abridged(answer, 2000))]
            }
            (_, _, Status::Correct) => {
                let written = syntax
                    .question()
                    .and_then(Question::written)
                    .map(|answer| abridged(&self.text()[answer.span], 60));
                vec![Block::Text(written.map_or("It is well typed.".into(), |answer| {
                    format!("The answer `{answer}` is correct.")
                }))]
            }
            _ if notes.is_empty() => {
                vec![Block::Text("`option assist` keeps the tool from saying more here.".into())]
            }
            _ => Vec::new(),
        };
        blocks.extend((!notes.is_empty()).then_some(Block::List(notes)));
        if let Some(question) = syntax.question().filter(|_| self.assist(item) == Assist::Full) {
            blocks.extend(
                self.ask(item, steps, control, |cx| cx.system().reasons(cx, &question.query))
                    .into_iter()
                    .flatten(),
            );
        }
        blocks
    }

    /// The derivation of the written answer if that is right, and of the computed one if there is none.
    pub(super) fn derivation(
        &self,
        item: usize,
        steps: u64,
        control: &Control,
    ) -> Option<Derivation> {
        let (syntax, outcome, text) = (&self.items()[item], self.outcome(item)?, self.text());
        let is_own_term = outcome.status == Status::Correct
            && crate::system::Goal::of(syntax).is_some_and(|goal| goal.term.is_some());
        if self.assist(item) < Assist::Full && !is_own_term {
            return None;
        }
        let question = match (&syntax.form, self.computed(item)) {
            (ItemForm::Question(question), Some(answer)) => {
                format!("{} = {answer}", &text[question.statement])
            }
            (ItemForm::Question(_), None) if outcome.status == Status::Correct => {
                text[syntax.keyword.to(syntax.span)].to_owned()
            }
            (ItemForm::Declaration(Declaration::Def { ty: Some(ty), term, .. }), answer) => {
                format!("goal {} = ({})", &text[ty.outer], answer.unwrap_or(&text[term.outer]))
            }
            (ItemForm::Declaration(Declaration::Def { ty: None, term, .. }), _) => {
                format!("#infer {}", &text[term.outer])
            }
            _ => return None,
        };
        let derive = |cx: &ItemCtx<'_>| {
            let question = cx.item.question()?;
            let answer = question.written().map(|answer| &answer.form);
            cx.system().derive(cx, &question.query, answer).ok()??.print(cx.budget).ok()
        };
        self.with_trial(&self.node(item).scope, question, steps, control, derive)
    }
}

/// A diagnostic's message as a sentence.
fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    letters
        .next()
        .map(|first| first.to_uppercase().chain(letters).chain(['.']).collect())
        .unwrap_or_default()
}
