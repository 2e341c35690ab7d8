//! What the editor shows among the text unasked: inlay hints and code lenses.

use itype_syntax::Span;
use itype_syntax::ast::{Declaration, Item, ItemForm};

use super::cursor::{HOVER_STEPS, focus, is_unanswered};
use crate::prose::{abridged, counted, points, rounded};
use crate::{ActionKind, Assist, Code, Control, Document, Edit, Status, item};

const WIDTH: usize = 60;
/// The most exercises of a file whose lenses compare their answers with others.
const MAX_COMPARED: usize = 200;

/// Text shown after a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    /// Where it is shown.
    pub offset: u32,
    /// What is shown, as in `= yes`.
    pub label: String,
    /// The edit that writes it into the file, unless it is abridged.
    pub edit: Option<Edit>,
}

/// A line shown above an item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lens {
    /// The item's first token.
    pub span: Span,
    /// What is shown.
    pub title: String,
    /// Whether a click should run [`ActionKind::Solve`] there.
    pub solves: bool,
}

impl Document {
    /// The answers of open questions and the types of untyped `def`s, for the items that meet `range`.
    pub fn inlay_hints(&self, range: Span) -> Vec<InlayHint> {
        let items = self.items().iter().enumerate();
        let shown = items.filter(|(number, item)| {
            item.span.start <= range.end
                && range.start <= item.span.end
                && self.assist(*number) == Assist::Full
        });
        shown
            .filter_map(|(number, _)| self.answer_hint(number).or_else(|| self.type_hint(number)))
            .collect()
    }

    fn answer_hint(&self, item: usize) -> Option<InlayHint> {
        let syntax = &self.items()[item];
        let open_definition =
            syntax.exercise().and(syntax.definition()).filter(|(_, body)| body.is_hole());
        let answer =
            self.computed(item).filter(|_| is_unanswered(syntax) || open_definition.is_some())?;
        let shown = match answer.strip_prefix('\n') {
            Some(lines) => format!("a derivation of {}", counted(lines.lines().count(), "line")),
            None => self.style(item).restyle(&abridged(answer, WIDTH)),
        };
        let edit = if shown.ends_with('…') { None } else { self.answer_edit(item, answer) };
        if let Some((_, hole)) = open_definition {
            return Some(InlayHint { offset: hole.span().end, label: shown, edit });
        }
        let question = syntax.question()?;
        Some(match &question.answer {
            Some(open) => InlayHint { offset: open.span.end, label: shown, edit },
            None => InlayHint { offset: question.statement.end, label: format!("= {shown}"), edit },
        })
    }

    fn type_hint(&self, item: usize) -> Option<InlayHint> {
        let ItemForm::Declaration(Declaration::Def { name, ty: None, .. }) =
            &self.items()[item].form
        else {
            return None;
        };
        let focus = focus(&self.items()[item], name.span);
        let rewrites = self.outcome(item).and_then(|_| {
            self.ask(item, HOVER_STEPS, &Control::default(), |cx| cx.system().rewrites(cx, &focus))
        })?;
        let rewrite = rewrites.into_iter().find(|rewrite| rewrite.kind == ActionKind::WriteType)?;
        let text = self.style(item).restyle(&rewrite.text);
        let label = abridged(&text, WIDTH);
        Some(InlayHint {
            offset: name.span.end,
            edit: (!label.ends_with('…')).then(|| Edit::new(rewrite.span, text)),
            label,
        })
    }

    /// A lens on each goal and each exercise, and the progress and the total of points above the first exercise.
    pub fn lenses(&self, control: &Control) -> Vec<Lens> {
        let first_token = |item: &Item| self.sources()[0].tree.tokens[item.tokens.start].span;
        let first = self.items().iter().find(|item| item.exercise().is_some());
        let total = first.map(|first| Lens {
            span: first_token(first),
            title: self.progress(),
            solves: false,
        });
        let mut compared = 0;
        let lenses = self.items().iter().enumerate().filter_map(|(number, item)| {
            let is_exercise = item.exercise().is_some();
            // An item keeps its lens while it is being typed, or the lines would jump.
            (is_exercise || &self.text()[item.keyword] == "goal").then_some(())?;
            let (standing, solves) = self.next_step(number);
            compared += usize::from(is_exercise);
            let remark = (is_exercise && compared <= MAX_COMPARED)
                .then(|| self.uniqueness(number, HOVER_STEPS, control))
                .flatten();
            let words = [
                is_exercise.then(|| points(rounded(item.points()))),
                Some(standing.to_owned()),
                remark.map(|remark| remark.replace('`', "")),
            ];
            Some(Lens {
                span: first_token(item),
                title: words.into_iter().flatten().collect::<Vec<_>>().join(" · "),
                solves,
            })
        });
        total.into_iter().chain(lenses).collect()
    }

    /// The exercises and their points, and how many are answered.
    fn progress(&self) -> String {
        let exercises = self.exercises();
        let total = points(rounded(exercises.iter().map(|exercise| exercise.points).sum()));
        let answered = exercises.iter().filter(|exercise| exercise.is_answered()).count();
        format!("{}, {total} in all · {answered} answered", counted(exercises.len(), "exercise"))
    }

    /// How a question stands, in a word or two, and whether there is an answer to insert.
    fn next_step(&self, item: usize) -> (&'static str, bool) {
        let Some(outcome) = self.outcome(item) else { return ("searching…", false) };
        let has = |code| outcome.diagnostics.iter().any(|diagnostic| diagnostic.code == code);
        match (outcome.status, outcome.answer.as_deref()) {
            _ if has(Code::GaveUp) => ("gave up", false),
            (Status::Open, answer) if has(Code::EmptyGoal) => {
                (if answer.is_some() { "empty" } else { "can't be completed" }, answer.is_some())
            }
            (Status::Open, Some(_)) if !self.is_solved_by_its_type(item) => {
                ("insert the answer", true)
            }
            (Status::Open, Some(_)) if item::has_holes(&self.items()[item]) => {
                ("fill the holes", true)
            }
            (Status::Open, Some(_)) if has(Code::OpenGoal) => ("insert an inhabitant", true),
            (Status::Open, Some(_)) => ("insert the answer", true),
            _ => (self.standing(item), false),
        }
    }
}
