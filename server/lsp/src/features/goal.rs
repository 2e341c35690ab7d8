//! The replies to `itype/goal`, `itype/holes` and `itype/exercises`. `editors/vscode/src/goal.ts` has
//! the same shapes.

use itype_analysis::json::Inference;
use itype_analysis::render::{self, Drawing, Figure, View};
use itype_analysis::{Block, Model, Panel, Row};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{Command, Range, TextDocumentPositionParams};

use crate::edits::DeferredEdit;
use crate::request::Request;
use crate::text::Text;

const DEFAULT_WIDTH: usize = 100;

#[derive(Deserialize)]
pub(crate) struct GoalParams {
    #[serde(flatten)]
    pub place: TextDocumentPositionParams,
    /// The columns that `text` may take.
    width: Option<usize>,
    /// The view of the derivation in `text` and in `latex`.
    view: Option<ViewName>,
    /// Whether the reply is to have `latex`.
    #[serde(default)]
    latex: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ViewName {
    Tree,
    Flags,
    Full,
}

#[derive(Serialize)]
pub(crate) struct Goal {
    range: Range,
    title: String,
    status: &'static str,
    verdict: Vec<Block>,
    assumptions: Vec<String>,
    rows: Vec<Row>,
    #[serde(skip_serializing_if = "Option::is_none")]
    subterm: Option<String>,
    answers: Vec<Answer>,
    derivation: Vec<Inference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    figure: Option<Drawing>,
    subjects: Subjects,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<Model>,
    /// All of the above, for a client with no panel.
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    latex: Option<String>,
}

#[derive(Serialize)]
struct Answer {
    text: String,
    insert: Command,
}

#[derive(Serialize)]
struct Subjects {
    #[serde(skip_serializing_if = "Option::is_none")]
    computed: Option<String>,
    /// Where each step's subterm starts and ends in that.
    columns: Vec<Option<[u32; 2]>>,
    /// Its place in the file, if the term is not computed.
    ranges: Vec<Option<Range>>,
}

impl Subjects {
    fn new(request: &Request, subjects: itype_analysis::Subjects) -> Self {
        let spans = subjects.spans.into_iter();
        let Some(computed) = subjects.computed else {
            let ranges = spans.map(|span| Some(request.text.range(span?))).collect();
            return Self { computed: None, columns: Vec::new(), ranges };
        };
        let term = Text::new(&computed, request.can.encoding);
        let columns =
            spans.map(|span| Some([span?.start, span?.end].map(|it| term.position(it).character)));
        Self { columns: columns.collect(), computed: Some(computed), ranges: Vec::new() }
    }
}

#[derive(Serialize)]
pub(crate) struct Exercise {
    name: String,
    statement: String,
    answer: Range,
    points: f64,
    status: &'static str,
    answered: bool,
}

pub(crate) fn holes(request: &Request) -> Vec<Range> {
    request.document.holes().into_iter().map(|hole| request.text.range(hole)).collect()
}

pub(crate) fn exercises(&Request { document, text, .. }: &Request) -> Vec<Exercise> {
    let listed = document.exercises().into_iter().map(|exercise| Exercise {
        statement: itype_analysis::prose::abridged(&document.text()[exercise.statement], 100),
        answer: text.range(exercise.answer),
        points: exercise.points,
        status: exercise.standing,
        answered: exercise.is_answered(),
        name: exercise.name,
    });
    listed.collect()
}

pub(crate) fn goal(request: &Request, params: &GoalParams) -> Option<Goal> {
    let offset = request.text.offset(params.place.position);
    if request.revision.guard().error_at(offset).is_some() {
        return None;
    }
    let panel = request.document.panel(offset, request.control)?;
    let layout = match params.view {
        None => View::Fitting,
        Some(ViewName::Tree) => View::Tree,
        Some(ViewName::Flags) => View::Flags,
        Some(ViewName::Full) => View::Full,
    };
    let (figure, style) = (panel.view.derivation.as_ref().map(Figure::new), panel.view.style);
    let width = params.width.unwrap_or(DEFAULT_WIDTH);
    let text = as_text(&panel, figure.as_ref().map(|it| it.text(layout, style, width)));
    let latex = figure.as_ref().filter(|_| params.latex).map(|it| it.latex(layout));
    let figure = figure.map(|it| it.drawing(style));
    let Panel { view, standing, subterm, subjects, model, .. } = panel;
    let answers = view.suggestions.into_iter().map(|suggestion| Answer {
        text: suggestion.text,
        insert: DeferredEdit::of_edits(request.revision, suggestion.edits).command("Insert".into()),
    });
    Some(Goal {
        range: request.text.range(view.span),
        title: view.title,
        status: standing,
        verdict: view.verdict,
        assumptions: view.assumptions,
        rows: view.rows,
        subterm,
        answers: answers.collect(),
        derivation: view.derivation.map(|it| Inference::preorder(&it, style)).unwrap_or_default(),
        figure,
        subjects: Subjects::new(request, subjects),
        model,
        text,
        latex,
    })
}

fn as_text(Panel { view, standing, subterm, model, .. }: &Panel, figure: Option<String>) -> String {
    let sequent = |Row { context, needed }: &Row| {
        let goal = format!("{} {needed}", view.style.restyle("|-"));
        context.iter().cloned().chain([goal]).collect::<Vec<_>>().join("\n  ")
    };
    let section = |title: &str, lines: Vec<String>, between: &str| {
        (!lines.is_empty()).then(|| format!("{title}:\n  {}", lines.join(between)))
    };
    let needed = subterm.as_ref().map_or("Needed".into(), |it| format!("Needed for `{it}`"));
    let parts = [
        Some(format!("{} ({standing})", view.title)),
        section("Assumptions", view.assumptions.clone(), "\n  "),
        section(&needed, view.rows.iter().map(sequent).collect(), "\n\n  "),
        Some(Block::plain(&view.verdict)),
        section("Answers", view.suggestions.iter().map(|it| it.text.clone()).collect(), "\n  "),
        figure,
        model.as_ref().map(render::model_text),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}
