//! The replies to `itype/goal` and `itype/holes`. `editors/vscode/src/goal.ts` has the same shapes.

use itype_analysis::{Block, Derivation, GoalView, Row, Status, render};
use itype_syntax::Style;
use serde::Serialize;
use tower_lsp::lsp_types::{Command, Position, Range};

use crate::edits::Promise;
use crate::request::Request;

#[derive(Serialize)]
pub(crate) struct Goal {
    range: Range,
    title: String,
    status: &'static str,
    verdict: Vec<Paragraph>,
    assumptions: Vec<String>,
    rows: Vec<Sequent>,
    answers: Vec<Answer>,
    /// The tree in preorder, which no depth can make too deep for a JSON parser.
    derivation: Vec<Step>,
    /// All of the above, for a client with no panel.
    text: String,
}

#[derive(Serialize)]
#[serde(tag = "kind", content = "content", rename_all = "lowercase")]
enum Paragraph {
    Text(String),
    List(Vec<String>),
    Code(String),
}

#[derive(Serialize)]
struct Sequent {
    context: Vec<String>,
    needed: String,
}

#[derive(Serialize)]
struct Answer {
    text: String,
    insert: Command,
}

#[derive(Serialize)]
struct Step {
    rule: String,
    conclusion: String,
    premises: usize,
}

pub(crate) fn holes(request: &Request) -> Vec<Range> {
    request.document.holes().into_iter().map(|hole| request.text.range(hole)).collect()
}

pub(crate) fn goal(request: &Request, position: Position) -> Option<Goal> {
    let view = request.document.goal_view(request.text.offset(position), request.control)?;
    let text = as_text(&view);
    let verdict = view.verdict.into_iter().map(|block| match block {
        Block::Text(text) | Block::Documentation(text) => Paragraph::Text(text),
        Block::List(lines) => Paragraph::List(lines),
        Block::Code(code) => Paragraph::Code(code),
    });
    let answers = view.suggestions.into_iter().map(|suggestion| Answer {
        text: suggestion.text,
        insert: Promise::of_edits(request.revision, suggestion.edits).command("Insert".into()),
    });
    let rows = view.rows.into_iter().map(|Row { context, needed }| Sequent { context, needed });
    Some(Goal {
        range: request.text.range(view.span),
        title: view.title,
        status: view.status.map_or("searching", Status::as_str),
        verdict: verdict.collect(),
        assumptions: view.assumptions,
        rows: rows.collect(),
        answers: answers.collect(),
        derivation: preorder(view.derivation.as_ref(), view.style),
        text,
    })
}

fn preorder(root: Option<&Derivation>, style: Style) -> Vec<Step> {
    let (mut steps, mut pending) = (Vec::new(), Vec::from_iter(root));
    while let Some(Derivation { rule, conclusion, premises }) = pending.pop() {
        let (rule, conclusion) = (style.restyle(rule), style.restyle(conclusion));
        steps.push(Step { rule, conclusion, premises: premises.len() });
        pending.extend(premises.iter().rev());
    }
    steps
}

fn as_text(view: &GoalView) -> String {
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
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}
