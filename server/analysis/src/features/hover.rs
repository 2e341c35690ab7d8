//! What is shown when the cursor rests on something.

use itype_syntax::ast::{Item, Part, Query, Verdict};
use itype_syntax::{Span, Token, TokenKind};

use super::cursor::{HOVER_STEPS, focus, has_own_context};
use super::list::{as_goal, span_in_goal};
use crate::prose::{abridged, counted};
use crate::scope::{entry_name, entry_span};
use crate::system::{Goal, ItemCtx, Row};
use crate::{
    Assist, Block, Control, Document, Namespace, Status, SymbolId, SymbolKind, Target, item,
};

/// The most assumptions that are listed as in scope.
const MAX_ASSUMPTIONS: usize = 12;

/// A hover.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// What it is about.
    pub span: Span,
    /// What there is to say.
    pub blocks: Vec<Block>,
}

impl Document {
    /// The hover at `offset`. It takes a few milliseconds at most on anything of ordinary size.
    pub fn hover(&self, offset: u32) -> Option<Hover> {
        let number = self.item_at(offset)?;
        let item = &self.items()[number];
        // A space inside a type or term belongs to the part around it.
        let token = self.token_at(offset).map_or(Span::at(offset), |token| token.span);
        let (span, mut blocks) =
            if let Some(hole) = self.hole_at(item, offset).filter(|&hole| hole == token) {
                (hole, self.hover_hole(number, Some(hole)))
            } else if let Some(rule) = self.hover_rule(number, token) {
                (token, rule)
            } else if is_about_question(item, token) {
                (token, self.hover_question(number, token))
            } else {
                self.hover_part(number, token)
            };
        if let Some(token) = self.token_at(offset) {
            if blocks.is_empty() {
                blocks = self.hover_place(number, token);
            }
            blocks.extend(self.help(number, token));
        }
        let style = self.style(number);
        (!blocks.is_empty()).then(|| Hover {
            span,
            blocks: blocks.into_iter().map(|block| block.styled(style)).collect(),
        })
    }

    fn hover_question(&self, item: usize, token: Span) -> Vec<Block> {
        let is_hole = self.token_at(token.start).is_some_and(|token| token.kind == TokenKind::Hole);
        let mut blocks = if is_hole { self.hover_hole(item, None) } else { Vec::new() };
        blocks.extend(self.verdict(item, HOVER_STEPS, &Control::default()));
        blocks
            .extend(self.uniqueness(item, HOVER_STEPS, &Control::default()).map(|remark| {
                Block::Text(format!("Among its long normal inhabitants, {remark}."))
            }));
        blocks.extend(
            self.sources()[0].tree.documentation(self.text(), item).map(Block::Documentation),
        );
        blocks
    }

    /// Whether a goal's answer is its only one, or a smaller one exists, if that is cheap to know.
    pub(super) fn uniqueness(&self, item: usize, steps: u64, control: &Control) -> Option<String> {
        let is_free_to_tell = self.assist(item) == Assist::Full && self.is_solved_by_its_type(item);
        let goal = Goal::of(&self.items()[item]).filter(|_| is_free_to_tell)?;
        let outcome = self.outcome(item)?;
        let written = goal.term.filter(|_| outcome.status == Status::Correct);
        if written.is_none()
            && (outcome.answer.is_none() || outcome.verdict == Some(Verdict::Empty))
        {
            return None;
        }
        let choices = self.ask(item, steps, control, |cx| cx.system().choices(cx, goal, None))?;
        let size = |text: &str| {
            itype_syntax::lex(text)
                .tokens
                .iter()
                .filter(|token| token.kind == TokenKind::Name)
                .count()
        };
        match &choices.terms[..] {
            [_] if choices.are_all => Some("the answer is unique".to_owned()),
            [first, ..]
                if written.is_some_and(|term| size(first) < size(&self.text()[term.span])) =>
            {
                Some(format!("a smaller answer exists: `{}`", abridged(first, 60)))
            }
            terms if choices.are_all => {
                Some(format!("there are {}", counted(terms.len(), "answer")))
            }
            [_, _, ..] => Some("there are several answers".to_owned()),
            _ => None,
        }
    }

    fn hover_hole(&self, item: usize, hole: Option<Span>) -> Vec<Block> {
        self.sequents(item, &self.rows(item, hole, HOVER_STEPS, &Control::default()))
    }

    /// For a token of a term that is wrong or unfinished: a variable's type, or what is needed there.
    fn hover_place(&self, item: usize, token: Token) -> Vec<Block> {
        let is_last = token.span.end == self.items()[item].span.end;
        let cursor = if is_last { token.span.end } else { token.span.start };
        let Some(place) = self.place(item, cursor, &Control::default()) else { return Vec::new() };
        let start = format!("{} : ", &self.text()[token.span]);
        let types = place
            .rows
            .iter()
            .filter_map(|row| row.context.iter().rfind(|it| it.starts_with(&start)));
        let mut types: Vec<&str> = types.take(MAX_ASSUMPTIONS).map(String::as_str).collect();
        types.dedup();
        if types.is_empty() {
            return self.sequents(item, &place.rows);
        }
        vec![Block::Code(types.join("\n"))]
    }

    fn sequents(&self, item: usize, rows: &[Row]) -> Vec<Block> {
        let mut blocks = Vec::new();
        if rows.len() > 1 {
            blocks.push(Block::Text(format!("One term is needed for all {} rows:", rows.len())));
        }
        let sequent = |row: &Row| {
            row.context.iter().map(|line| format!("{line}\n")).collect::<String>()
                + "|- ? : "
                + &row.needed
        };
        blocks.extend(rows.iter().take(MAX_ASSUMPTIONS).map(|row| Block::Code(sequent(row))));
        let assumptions = self.assumptions(item, MAX_ASSUMPTIONS);
        if !rows.is_empty() && !assumptions.is_empty() {
            blocks.extend([
                Block::Text("Also in scope:".into()),
                Block::Code(assumptions.join("\n")),
            ]);
        }
        blocks
    }

    /// What a hole, or a whole goal, needs.
    pub(super) fn rows(
        &self,
        item: usize,
        hole: Option<Span>,
        steps: u64,
        control: &Control,
    ) -> Vec<Row> {
        let goal =
            Goal::around(&self.items()[item], hole).filter(|_| self.assist(item) > Assist::None);
        goal.and_then(|goal| self.ask(item, steps, control, |cx| cx.system().hole(cx, goal, hole)))
            .unwrap_or_default()
    }

    /// The latest `most` assumptions in scope at an item, as `x : T`, after a `…` if there are more.
    /// The context of its question follows them.
    pub(super) fn assumptions(&self, item: usize, most: usize) -> Vec<String> {
        let context = self.items()[item].question().and_then(|question| question.context());
        let own = context.map_or(&[][..], |context| &context.entries);
        let own = &own[own.len().saturating_sub(most)..];
        let is_hidden = |id: SymbolId| {
            own.iter().map(entry_name).any(|(namespace, name)| {
                namespace == Namespace::Term && name.text == self.symbol(id).name
            })
        };
        let mut all: Vec<SymbolId> =
            self.scopes.assumptions.get(self.node(item).scope.assumptions).copied().collect();
        all.retain(|&id| !is_hidden(id));
        let line =
            |&id: &SymbolId| Some(format!("{} : {}", self.symbol(id).name, self.written_type(id)?));
        let shown = all[all.len().saturating_sub(most)..].iter().filter_map(line);
        let own = own.iter().map(|entry| abridged(&self.text()[entry_span(entry)], 200));
        (all.len() > most).then(|| "…".to_owned()).into_iter().chain(shown).chain(own).collect()
    }

    /// The first type in a symbol's declaration: that of an assumption or `def`, an alias's body, an atom's bound.
    pub(super) fn written_type(&self, id: SymbolId) -> Option<String> {
        let symbol = self.symbol(id);
        let source = &self.sources()[symbol.file];
        let part = *source.tree.items[symbol.item]
            .parts()
            .first()
            .filter(|part| !matches!(part, Part::Term(_)))?;
        Some(abridged(&source.text[part.outer()], 200))
    }

    fn hover_part(&self, item: usize, token: Span) -> (Span, Vec<Block>) {
        let focus = focus(&self.items()[item], token);
        let name = self.names(0, item).into_iter().find(|name| name.span == token);
        let mut blocks = Vec::new();
        if self.assist(item) == Assist::Full
            && (name.is_some() || !focus.path.is_empty())
            && !has_own_context(&self.items()[item], token)
        {
            let describe = |cx: &ItemCtx<'_>| cx.system().describe(cx, &focus);
            let described = match focus.path.last() {
                Some(Part::Type(_)) => self
                    .ask_at_any_rank(item, HOVER_STEPS, &Control::default(), describe)
                    .unwrap_or(None),
                _ if let Some(Part::Term(term)) = focus.path.first()
                    && let Some(goal) = as_goal(self.text(), &self.items()[item], term) =>
                {
                    let (token, scope) = (span_in_goal(&goal, term, token), &self.node(item).scope);
                    let describe = |cx: &ItemCtx<'_>| {
                        cx.system().describe(cx, &super::cursor::focus(cx.item, token)).ok()
                    };
                    self.with_trial(scope, goal, HOVER_STEPS, &Control::default(), describe)
                        .unwrap_or(None)
                }
                _ => self.ask(item, HOVER_STEPS, &Control::default(), describe),
            };
            blocks.extend(described.into_iter().flatten());
        }
        let Some(name) = name else {
            return (focus.path.last().map_or(token, |part| part.outer()), blocks);
        };
        if let Target::Symbol(id) = name.target {
            let symbol = self.symbol(id);
            let source = &self.sources()[symbol.file];
            let declaration = &source.tree.items[symbol.item];
            let shown = Block::Code(abridged(&declaration.text_alone(&source.text), 400));
            let repeats_name = |block: &Block| {
                name.namespace == Namespace::Type
                    && *block == Block::Code(self.text()[token].to_owned())
            };
            let is_news = !(symbol.kind == SymbolKind::Assumption
                && matches!(blocks.first(), Some(Block::Code(_)))
                && !focus.path.is_empty());
            blocks.retain(|block| !repeats_name(block));
            blocks.splice(0..0, is_news.then_some(shown));
            blocks.extend(
                source.tree.documentation(&source.text, symbol.item).map(Block::Documentation),
            );
        }
        (token, blocks)
    }
}

/// Whether `token` stands for the question as a whole: its keyword, name, relation, `=`, or a one-word answer.
fn is_about_question(item: &Item, token: Span) -> bool {
    let Some(question) = item.question() else {
        return item::is_exercise_definition(item) && token == item.keyword;
    };
    let is_relation = matches!(question.asked(), Query::Subtype(_, sign, _) | Query::Equiv(_, sign, _) if *sign == token);
    let is_answer = question.answer.as_ref().is_some_and(|answer| {
        answer.equals == token || (answer.span == token && focus(item, token).path.is_empty())
    });
    is_relation || is_answer || token == item.keyword || token == item::headline(item)
}
