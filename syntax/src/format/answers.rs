//! The layout of answers: chains, typings, and derivations with their rules in a column.

use super::layout::{Gap, Planner, later_fields};
use super::{STEP, WIDTH};
use crate::Span;
use crate::ast::{Answer, AnswerForm, Context, Line, Name};

impl Planner<'_, '_> {
    /// `whole` is the question from its keyword on, which is indented by `margin`.
    pub(super) fn answer(&mut self, answer: &Answer, whole: Span, margin: usize) {
        let mut breaks = vec![answer.equals.start];
        match &answer.form {
            AnswerForm::Derivation(lines) => return self.derivation(lines, margin + STEP),
            AnswerForm::Chain(_, signs) => breaks.extend(signs.iter().map(|sign| sign.start)),
            AnswerForm::Typing(context, _) => {
                let ends = context.last().map(|(_, ty)| ty.outer.end);
                self.breaks(answer.span, 0, later_fields(context).chain(ends));
            }
            AnswerForm::Terms(terms) => {
                let list = self.group(answer.span, 0);
                for term in &terms[1..] {
                    let last = self.number(term.outer.end) - 1;
                    self.piece(term.outer.start).gap = Gap::Fill(list, last);
                }
            }
            AnswerForm::Substitution(bindings) => {
                bindings.iter().for_each(|(name, _)| self.assignment(name));
                self.breaks(answer.span, 1, later_fields(bindings));
            }
            _ => {}
        }
        self.breaks(whole, STEP, breaks);
    }

    /// Spells the sign after the `x` of `[x := N]`.
    pub(super) fn assignment(&mut self, name: &Name) {
        self.piece(name.span.end).text = ":=".into();
    }

    /// Fills lines with the entries of a context, and gives the offset of its `|-` if it has any.
    pub(super) fn turnstile(&mut self, context: &Context) -> Option<u32> {
        let (list, mut end) = (self.group(context.span, 0), context.span.start);
        for (position, entry) in context.entries.iter().enumerate() {
            let name = entry.names()[0].span;
            end = name.end;
            entry.each_part(&mut |part| end = part.outer().end);
            if position > 0 || context.extends_statement {
                self.piece(name.start).gap = Gap::Fill(list, self.number(end) - 1);
            }
        }
        (!context.entries.is_empty()).then_some(end)
    }

    fn derivation(&mut self, lines: &[Line], indent: usize) {
        for line in lines {
            self.piece(line.span.start).gap = Gap::Line(indent);
            for premise in self.number(line.justification.start)..self.number(line.span.end) {
                if let gap @ Gap::Fill(..) = &mut self.layout.pieces[premise].gap {
                    *gap = Gap::Space;
                }
            }
            let turnstile = line.context.as_ref().and_then(|context| self.turnstile(context));
            let sign = line.claim.parts()[0].outer().end;
            self.breaks(line.judgement().to(line.span), 0, turnstile.into_iter().chain([sign]));
        }
        let widths: Vec<_> = lines
            .iter()
            .map(|line| {
                (self.width(line.number.span.to(line.judgement())), self.width(line.justification))
            })
            .collect();
        let fits = |column: usize, rule: usize| indent + column + 2 + rule <= WIDTH;
        let column = widths.iter().filter(|(left, rule)| fits(*left, *rule)).map(|it| it.0).max();
        for (line, (left, rule)) in lines.iter().zip(widths) {
            if let Some(column) = column.filter(|&column| left <= column && fits(column, rule)) {
                self.piece(line.justification.start).gap = Gap::Padding(column - left + 2);
            }
        }
    }

    /// The columns that `span` takes on one line. With a comment inside it never fits one.
    fn width(&self, span: Span) -> usize {
        let pieces = &self.layout.pieces[self.number(span.start)..self.number(span.end)];
        let later = &pieces[1..];
        if later.iter().any(|it| !it.comments.above.is_empty() || !it.comments.beside.is_empty()) {
            return WIDTH;
        }
        let spaces = later.iter().filter(|piece| piece.gap != Gap::Tight).count();
        spaces + pieces.iter().map(|piece| piece.text.chars().count()).sum::<usize>()
    }
}
