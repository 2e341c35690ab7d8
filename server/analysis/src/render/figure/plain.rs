//! A figure as plain text.

use itype_syntax::Style;

use super::flags::{Line, citation};
use super::{Figure, View};
use crate::render::text;

/// The fewest columns that are left to a statement.
const MIN_STATEMENT: usize = 16;
/// How far the later rows of a statement are indented.
const HANG: &str = "  ";

impl Figure<'_> {
    /// The figure with its symbols in `style`. Flags keep within `width` columns, if those are 50 or more.
    pub fn text(&self, view: View, style: Style, width: usize) -> String {
        let body = match view {
            View::Full => return text(self.derivation, style),
            View::Tree => self.outline(style),
            View::Flags => self.flagged(style, width),
            View::Fitting => Some(self.outline(style))
                .filter(|outline| outline.lines().all(|line| columns(line) <= width))
                .unwrap_or_else(|| self.flagged(style, width)),
        };
        let omission = self.omission().map(|words| wrapped(&words, width).join("\n"));
        body + &omission.map(|words| format!("\n{words}\n")).unwrap_or_default()
    }

    fn outline(&self, style: Style) -> String {
        let (tree, definitions) = self.tree();
        let mut out = text(&tree, style);
        for (number, definition) in definitions.iter().enumerate() {
            let lead = if number == 0 { "\nwhere " } else { "      " };
            out += &format!("{lead}{} = {}\n", definition.name, style.restyle(&definition.entries));
        }
        out
    }

    fn flagged(&self, style: Style, width: usize) -> String {
        let lines: Vec<Line> = self.lines().into_iter().map(|line| line.styled(style)).collect();
        let steps = lines.iter().filter(|line| matches!(line, Line::Step { .. })).count();
        let margin = steps.to_string().len() + 4;
        let reasons = lines.iter().map(|line| columns(&reason(line))).max().unwrap_or(0);
        let room = width.saturating_sub(margin + 2 + reasons.min(width / 4)).max(MIN_STATEMENT);
        // Each row as its number, its body and its reason.
        let mut rows: Vec<[String; 3]> = Vec::new();
        for line in &lines {
            let (Line::Flag { depth, .. } | Line::Step { depth, .. }) = *line;
            let poles = poles(depth, room / 4);
            let free = room - columns(&poles);
            let (number, body) = match line {
                Line::Flag { flag, .. } => {
                    let marks = std::iter::once("┌ ").chain(std::iter::repeat("│ "));
                    let parts = wrapped(flag, free - 2).into_iter().zip(marks);
                    (String::new(), parts.map(|(part, mark)| format!("{mark}{part}")).collect())
                }
                Line::Step { number, sides, .. } => (format!("({number})"), statement(sides, free)),
            };
            let first = rows.len();
            rows.extend(
                body.iter().map(|it| [String::new(), format!("{poles}{it}"), String::new()]),
            );
            (rows[first][0], rows[first][2]) = (number, reason(line));
        }
        let widest = rows.iter().map(|[_, body, _]| columns(body)).max().unwrap_or(0);
        let mut out = String::new();
        for [number, body, reason] in rows {
            let mut reason =
                wrapped(&reason, width.saturating_sub(margin + widest + 2)).into_iter();
            let row =
                format!("{number:margin$}{body:widest$}  {}", reason.next().unwrap_or_default());
            out.extend([row.trim_end(), "\n"]);
            out.extend(reason.map(|rest| format!("{:1$}{rest}\n", "", margin + widest + 2)));
        }
        out
    }
}

fn columns(text: &str) -> usize {
    text.chars().count()
}

fn reason(line: &Line) -> String {
    match line {
        Line::Flag { .. } => String::new(),
        Line::Step { rule, cites, .. } if cites.is_empty() => format!("[{rule}]"),
        Line::Step { rule, cites, .. } => format!("[{rule} {}]", citation(cites)),
    }
}

/// So many poles. Beyond `most` of them, a number tells how many are not drawn.
fn poles(depth: usize, most: usize) -> String {
    match depth.checked_sub(most) {
        None | Some(0) => "│ ".repeat(depth),
        Some(more) => format!("{:<4}{}", format!("+{}", more + 2), "│ ".repeat(most - 2)),
    }
}

/// The statement on one row, or else with each side on rows of its own.
fn statement([left, right]: &[String; 2], width: usize) -> Vec<String> {
    let whole = format!("{left} {right}");
    if columns(&whole) <= width {
        return vec![whole];
    }
    let sides = [left, right].into_iter().filter(|side| !side.is_empty());
    let rows = sides.flat_map(|side| wrapped(side, width - HANG.len())).enumerate();
    rows.map(|(at, row)| if at == 0 { row } else { format!("{HANG}{row}") }).collect()
}

/// `text` in rows of at most `width` characters, broken at spaces. A longer word stays whole.
fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut rows: Vec<String> = Vec::new();
    // A variable stays with its `:` and the start of its type.
    let is_glued = |left: &&str, right: &&str| left.ends_with(':') || right.ends_with(':');
    for word in Vec::from_iter(text.split(' ')).chunk_by(is_glued).map(|words| words.join(" ")) {
        let word = word.as_str();
        match rows.last_mut().filter(|row| columns(row) + 1 + columns(word) <= width) {
            Some(row) => row.extend([" ", word]),
            None => rows.push(word.to_owned()),
        }
    }
    rows
}
