//! The replies to `itype/goal` and `itype/holes`. `editors/vscode/src/goal.ts` has the same shapes.

use itype_analysis::json::Inference;
use itype_analysis::{Block, GoalView, Model, Row, Status, render};
use serde::Serialize;
use tower_lsp::lsp_types::{Command, Position, Range};

use crate::edits::DeferredEdit;
use crate::request::Request;

#[derive(Serialize)]
pub(crate) struct Goal {
    range: Range,
    title: String,
    status: &'static str,
    verdict: Vec<Block>,
    assumptions: Vec<String>,
    rows: Vec<Row>,
    answers: Vec<Answer>,
    derivation: Vec<Inference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<Model>,
    /// All of the above, for a client with no panel.
    text: String,
}

#[derive(Serialize)]
struct Answer {
    text: String,
    insert: Command,
}

pub(crate) fn holes(request: &Request) -> Vec<Range> {
    request.document.holes().into_iter().map(|hole| request.text.range(hole)).collect()
}

pub(crate) fn goal(request: &Request, position: Position) -> Option<Goal> {
    let offset = request.text.offset(position);
    let view = request.document.goal_view(offset, request.control)?;
    let model = request.document.goal_model(offset, request.control);
    let text = as_text(&view, model.as_ref());
    let answers = view.suggestions.into_iter().map(|suggestion| Answer {
        text: suggestion.text,
        insert: DeferredEdit::of_edits(request.revision, suggestion.edits).command("Insert".into()),
    });
    Some(Goal {
        range: request.text.range(view.span),
        title: view.title,
        status: view.status.map_or("searching", Status::as_str),
        verdict: view.verdict,
        assumptions: view.assumptions,
        rows: view.rows,
        answers: answers.collect(),
        derivation: view
            .derivation
            .map(|root| Inference::preorder(&root, view.style))
            .unwrap_or_default(),
        model,
        text,
    })
}

fn as_text(view: &GoalView, model: Option<&Model>) -> String {
    let sequent = |Row { context, needed }: &Row| {
        format!("{} {} {needed}", context.join(", "), view.style.restyle("|-")).trim_start().into()
    };
    let section = |title: &str, lines: Vec<String>| {
        (!lines.is_empty()).then(|| format!("{title}:\n  {}", lines.join("\n  ")))
    };
    let parts = [
        Some(view.title.clone()),
        Some(Block::plain(&view.verdict)),
        section("Assumptions", view.assumptions.clone()),
        section("Needed", view.rows.iter().map(sequent).collect()),
        section("Answers", view.suggestions.iter().map(|answer| answer.text.clone()).collect()),
        view.derivation.as_ref().map(|tree| render::text(tree, view.style)),
        model.map(render::model_text),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}
