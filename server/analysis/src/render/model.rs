//! A Kripke model as an outline, and as a diagram with the root at the bottom.

use super::html::html_text;
use super::notation::latex_math;
use crate::{Model, World};

/// The width of a character and the distance between rows, in points or pixels.
const COLUMN: usize = 7;
const ROW: usize = 56;
/// How far a world's box reaches above and below its centre.
const REACH: usize = 11;

/// The model as lines of plain text: each world, and its successors below it.
pub fn model_text(model: &Model) -> String {
    fn outline(model: &Model, position: usize, margin: &str, out: &mut String) {
        *out += &format!("w{position} {}\n", model.worlds[position].label());
        let mut successors = model.successors(position).peekable();
        while let Some(next) = successors.next() {
            let (branch, trunk) =
                if successors.peek().is_some() { ("├ ", "│ ") } else { ("└ ", "  ") };
            out.extend([margin, branch]);
            outline(model, next, &format!("{margin}{trunk}"), out);
        }
    }
    let mut out = String::new();
    outline(model, 0, "", &mut out);
    out
}

/// The centre of `world`, from the bottom left.
fn centre(world: &World) -> (usize, usize) {
    (world.column * COLUMN, world.row * ROW + REACH + 1)
}

fn size(model: &Model) -> (usize, usize) {
    (model.width * COLUMN, (model.height() - 1) * ROW + 2 * REACH + 2)
}

fn box_width(world: &World) -> usize {
    (world.label().chars().count() + 4) * COLUMN
}

/// The ends of the line from each world up to each of its successors.
fn edges(model: &Model) -> impl Iterator<Item = [(usize, usize); 2]> {
    model.worlds.iter().filter_map(|world| {
        let ((x1, y1), (x2, y2)) = (centre(&model.worlds[world.predecessor?]), centre(world));
        Some([(x1, y1 + REACH), (x2, y2 - REACH)])
    })
}

/// The model as an element with an SVG picture, which the styles of
/// [`html_document`](super::html_document) colour.
pub fn model_html(model: &Model) -> String {
    let (width, height) = size(model);
    let mut out = format!(
        "<div class=\"model\"><svg width=\"{width}pt\" viewBox=\"0 0 {width} {height}\" role=\"img\">\n\
         <title>{}</title>\n",
        html_text(&model_text(model))
    );
    for [(x1, y1), (x2, y2)] in edges(model) {
        let (y1, y2) = (height - y1, height - y2);
        out += &format!("<line x1=\"{x1}\" y1=\"{y1}\" x2=\"{x2}\" y2=\"{y2}\"/>\n");
    }
    for (position, world) in model.worlds.iter().enumerate() {
        let ((x, y), wide) = (centre(world), box_width(world));
        let (left, y, label) = (x - wide / 2, height - y, html_text(&world.label()));
        out += &format!(
            "<rect x=\"{left}\" y=\"{}\" width=\"{wide}\" height=\"{}\" rx=\"{REACH}\"/>\
             <text x=\"{x}\" y=\"{y}\"><tspan>w{position}</tspan> {label}</text>\n",
            y - REACH,
            2 * REACH,
        );
    }
    out + "</svg></div>\n"
}

/// The model as a centred `picture`, which shrinks to the width of the page. It needs `graphicx`.
pub fn model_latex(model: &Model) -> String {
    let (width, height) = size(model);
    let mut out = format!(
        "\\begin{{center}}\\setlength{{\\unitlength}}{{1pt}}%\n\
         \\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n\
         \\begin{{picture}}({width},{height})\n"
    );
    for [(x1, y1), (x2, y2)] in edges(model) {
        let (x, y) = (x1.midpoint(x2), y1.midpoint(y2));
        out += &format!("\\qbezier({x1},{y1})({x},{y})({x2},{y2})\n");
    }
    for (position, world) in model.worlds.iter().enumerate() {
        let ((x, y), label) = (centre(world), latex_math(&world.label()));
        out += &format!(
            "\\put({x},{y}){{\\oval({},{})}}\\put({x},{y}){{\\makebox(0,0){{$w_{{{position}}}\\ {label}$}}}}\n",
            box_width(world),
            2 * REACH,
        );
    }
    out + "\\end{picture}}\n\\end{center}\n"
}
