//! Where a file may break into lines: its tokens in a row, and the groups that the tree gives them.

use std::borrow::Cow;
use std::mem::discriminant;

use super::comments::{Comments, Distance};
use super::{MAX_INDENT, STEP};
use crate::ast::{Declaration, Item, ItemForm, Name, Part, Query, Term, TermForm, Type, TypeForm};
use crate::compound::rule_name;
use crate::{File, Span, Style, SystemName, Token, TokenKind as K};

/// What stands before a piece.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    Tight,
    Space,
    /// So many spaces, to reach a column.
    Padding(usize),
    /// A new line with this indentation.
    Line(usize),
    /// A new line if the group with this number is too long for one, and otherwise a space.
    Break(usize),
    /// A new line under the group with this number, if the text up to the piece with that number
    /// would not fit.
    Fill(usize, usize),
}

/// A token, a whole broken item, or the end of the file.
pub(super) struct Piece<'a> {
    pub gap: Gap,
    pub comments: Comments<'a>,
    pub text: Cow<'a, str>,
    /// The indentation of the section that the comments above it are in.
    pub margin: usize,
}

/// Pieces whose breaks are taken all together or not at all.
pub(super) struct Group {
    pub first: usize,
    pub last: usize,
    /// How far right of the first piece its later lines start.
    pub indent: usize,
}

#[derive(Default)]
pub(super) struct Layout<'a> {
    pub pieces: Vec<Piece<'a>>,
    pub groups: Vec<Group>,
}

impl<'a> Layout<'a> {
    pub(super) fn of(text: &'a str, file: &File, style: Option<Style>) -> Self {
        let mut layout = Self::default();
        let margin_at = |depth: usize| (depth * STEP).min(MAX_INDENT);
        let (mut depth, mut done) = (0_usize, 0);
        // The group of the latest item that starts a line.
        let mut line = None;
        let mut piece = |span: Span, gap, margin| {
            let comments = Comments::within(text, file, Span { start: done, end: span.start });
            done = span.end;
            Piece { gap, comments, text: text[span].into(), margin }
        };
        for item in &file.items {
            let around = margin_at(depth);
            depth = depth.saturating_sub(usize::from(matches!(item.form, ItemForm::End)));
            let margin = margin_at(depth);
            depth += usize::from(matches!(item.form, ItemForm::Section(_)));
            if !item.errors.is_empty() {
                let gap = if item.continues_atoms(text) { Gap::Tight } else { Gap::Line(margin) };
                layout.pieces.push(piece(item.span, gap, around));
                continue;
            }
            let (start, tokens) = (layout.pieces.len(), &file.tokens[item.tokens.clone()]);
            layout.pieces.extend(tokens.iter().map(|token| piece(token.span, Gap::Space, around)));
            let style = style.unwrap_or_else(|| Style::of(&text[item.span]));
            let own = layout.groups.len();
            Planner { layout: &mut layout, tokens, start, style, system: item.system }
                .item(item, margin);
            if item.continues_atoms(text) {
                layout.pieces[start].gap = Gap::Tight;
                let fill = line.map(|line| Gap::Fill(line, start + tokens.len() - 1));
                layout.pieces[start + 1].gap = fill.unwrap_or(Gap::Space);
            } else {
                line = Some(own);
            }
        }
        layout.pieces.push(piece(Span::at(text.len() as u32), Gap::Line(0), margin_at(depth)));
        layout
    }
}

/// Lays out one item, whose tokens are the pieces from `start` on.
pub(super) struct Planner<'p, 'a> {
    pub layout: &'p mut Layout<'a>,
    tokens: &'p [Token],
    start: usize,
    style: Style,
    system: SystemName,
}

impl<'a> Planner<'_, 'a> {
    /// The number of the first piece that starts at `offset` or later.
    pub(super) fn number(&self, offset: u32) -> usize {
        self.start + self.tokens.partition_point(|token| token.span.start < offset)
    }

    pub(super) fn piece(&mut self, offset: u32) -> &mut Piece<'a> {
        let number = self.number(offset);
        &mut self.layout.pieces[number]
    }

    pub(super) fn group(&mut self, span: Span, indent: usize) -> usize {
        let (first, last) = (self.number(span.start), self.number(span.end) - 1);
        self.layout.groups.push(Group { first, last, indent });
        self.layout.groups.len() - 1
    }

    /// Makes `span` a group that may break at each of `offsets`.
    pub(super) fn breaks(
        &mut self,
        span: Span,
        indent: usize,
        offsets: impl IntoIterator<Item = u32>,
    ) {
        let group = self.group(span, indent);
        for offset in offsets {
            let piece = self.piece(offset);
            // At the start of a line, `Type` would be taken for a misspelt keyword.
            let is_suspect = piece.text.starts_with(char::is_uppercase)
                && K::reserved(&piece.text.to_ascii_lowercase()).is_some();
            piece.gap = if is_suspect { Gap::Space } else { Gap::Break(group) };
        }
    }

    fn spell(&mut self, offset: u32, kind: K) {
        let (style, system) = (self.style, self.system);
        let text = &mut self.piece(offset).text;
        *text = match (kind, style.spell(kind, text)) {
            (K::Equals, _) => "=".into(),
            // There `/\` would be read as a product.
            (K::BigLambda, _) if system.is_propositional() => return,
            (K::Rule, _) => style.restyle(&rule_name(system, text)).into(),
            (K::Name, _)
                if style == Style::Ascii
                    && let Some(name) = system.truth_value(text) =>
            {
                name.into()
            }
            (_, Some(symbol)) => symbol.into(),
            (_, None) => return,
        };
    }

    fn item(mut self, item: &Item, margin: usize) {
        let whole = item.keyword.to(item.span);
        let list = self.group(whole, STEP);
        for (at, token) in self.tokens.iter().enumerate() {
            self.spell(token.span.start, token.kind);
            let follows_bracket =
                at > 0 && self.layout.pieces[self.start + at - 1].text.ends_with('(');
            let piece = &mut self.layout.pieces[self.start + at];
            let starts_line = piece.comments.distance != Distance::SameLine;
            piece.gap = match (&self.tokens[..at], token.kind) {
                ([], _) => Gap::Line(margin),
                _ if token.span == item.keyword && !starts_line && item.is_test() => Gap::Space,
                _ if token.span == item.keyword => Gap::Line(margin),
                (_, K::Attribute) if starts_line => Gap::Line(margin),
                ([.., last], _) if last.kind == K::Comma => Gap::Fill(list, self.start + at),
                (before, kind) if follows_bracket || is_tight(before, kind, self.style) => {
                    Gap::Tight
                }
                _ => Gap::Space,
            };
        }
        self.statement(item, whole);
        // A chain is laid out from its top link, so the links below must not start chains again.
        let mut inner_link = None;
        for part in item.parts().into_iter().flat_map(Part::descendants) {
            match part {
                Part::Type(ty) => self.ty(ty),
                Part::Term(term) => {
                    if inner_link != Some(term.span) {
                        self.term(term);
                    }
                    inner_link = applied(term)
                        .map(|(function, _)| function)
                        .and_then(|function| applied(function).map(|_| function.outer));
                }
                Part::Kind(_) => {}
            }
        }
        if let Some(answer) = item.question().and_then(|question| question.answer.as_ref()) {
            self.answer(answer, whole, margin);
        }
    }

    fn statement(&mut self, item: &Item, whole: Span) {
        match &item.form {
            ItemForm::Declaration(
                Declaration::Alias { body: ty, .. } | Declaration::Assume { ty, .. },
            ) => self.breaks(whole, STEP, [ty.outer.start]),
            ItemForm::Declaration(Declaration::Def { ty, term, .. }) => {
                self.breaks(whole, STEP, [term.outer.start]);
                if let Some(ty) = ty {
                    self.breaks(whole.to(ty.outer), 2 * STEP, [ty.outer.start]);
                }
            }
            ItemForm::Question(question) => {
                let second = match question.asked() {
                    Query::Goal(label, ty)
                        if question.context().is_none()
                            && (label.is_some() || question.list_length().is_some()) =>
                    {
                        Some(ty.outer.start)
                    }
                    Query::Subtype(_, sign, _) | Query::Equiv(_, sign, _) => Some(sign.start),
                    Query::Check(term, _)
                    | Query::Annotate(term, _)
                    | Query::Beta(term, _)
                    | Query::Alpha(term, _) => Some(term.outer.end),
                    Query::Derive(claim) => Some(claim.parts()[0].outer().end),
                    Query::Subst(term, substitutions) => {
                        substitutions.iter().for_each(|(name, _)| self.assignment(name));
                        Some(term.outer.end)
                    }
                    Query::Join(_, ty) | Query::Meet(_, ty) => Some(ty.outer.start),
                    _ => None,
                };
                let turnstile = question.context().and_then(|context| self.turnstile(context));
                self.breaks(question.statement, STEP, turnstile.into_iter().chain(second));
            }
            _ => {}
        }
    }

    fn ty(&mut self, ty: &Type) {
        match ty.form() {
            TypeForm::Name(_)
            | TypeForm::Exists(..)
            | TypeForm::Not(_)
            | TypeForm::Hole
            | TypeForm::Exactly(_) => {}
            TypeForm::Arrow(_, sign, _)
            | TypeForm::Product(_, sign, _)
            | TypeForm::Sum(_, sign, _)
            | TypeForm::Iff(_, sign, _) => {
                if !matches!(self.piece(sign.start).gap, Gap::Break(_)) {
                    self.breaks(ty.span, 0, signs(ty));
                }
            }
            TypeForm::Meet(_, signs) => {
                signs.iter().for_each(|sign| self.spell(sign.start, K::And));
                self.breaks(ty.span, 0, signs.iter().map(|sign| sign.start));
            }
            TypeForm::Apply(_, arguments) => {
                self.breaks(ty.span, STEP, arguments.iter().map(|argument| argument.outer.start));
            }
            TypeForm::Forall(_, body)
            | TypeForm::Lambda(_, body)
            | TypeForm::For(_, _, body)
            | TypeForm::Constrained(_, body) => self.breaks(ty.span, STEP, [body.outer.start]),
            TypeForm::Record(fields) => self.breaks(ty.span, 1, later_fields(fields)),
        }
    }

    fn term(&mut self, term: &Term) {
        match term.form() {
            TermForm::Lambda(..) | TermForm::TypeLambda(..) | TermForm::For(..) => {
                if matches!(term.form(), TermForm::TypeLambda(..)) {
                    self.spell(term.span.start, K::BigLambda);
                    self.piece(term.span.start + 1).gap = Gap::Tight;
                }
                self.binders(term);
            }
            TermForm::Apply(..) | TermForm::Instantiate(..) => {
                let links = std::iter::successors(applied(term), |(function, _)| {
                    applied(function).filter(|_| function.span == function.outer)
                });
                self.breaks(term.span, STEP, links.map(|(_, argument)| argument));
            }
            TermForm::Let(_, _, body) | TermForm::Unpack(_, _, _, body) => {
                self.breaks(term.span, 0, [body.outer.start]);
            }
            TermForm::If(test, yes, _) => {
                self.breaks(term.span, STEP, [test.outer.end, yes.outer.end]);
            }
            TermForm::Ascribe(inner, _) => self.breaks(term.span, STEP, [inner.outer.end]),
            TermForm::Record(fields) => self.breaks(term.span, 1, later_fields(fields)),
            TermForm::Pair(_, second) => self.breaks(term.span, 1, [second.outer.start]),
            TermForm::Case(_, branches) => {
                self.breaks(
                    term.span,
                    STEP,
                    [branches[0].tag.span.start, branches[0].body.outer.end],
                );
            }
            TermForm::Project(_, field) => self.piece(field.span.start).gap = Gap::Tight,
            _ => {}
        }
    }

    /// A run of binders fills its lines, and the body goes under them.
    fn binders(&mut self, first: &Term) {
        let mut bodies: Vec<u32> = Vec::new();
        let mut next = bound_body(first);
        while let Some(body) = next {
            if self.piece(body.outer.start).gap != Gap::Space {
                return;
            }
            bodies.push(body.outer.start);
            next = bound_body(body).filter(|_| body.span == body.outer);
        }
        self.breaks(first.span, STEP, bodies.last().copied());
        let run = self.group(first.span, 0);
        for binder in bodies.windows(2) {
            self.piece(binder[0]).gap = Gap::Fill(run, self.number(binder[1]) - 1);
        }
    }
}

/// Whether a token of this kind follows the tokens `before` it with no space.
fn is_tight(before: &[Token], kind: K, style: Style) -> bool {
    let mut kinds = before.iter().rev().map(|token| token.kind);
    match (kinds.next(), kinds.next()) {
        (Some(K::OpenParen | K::OpenBrace | K::OpenBracket | K::Lambda), _)
        | (Some(K::Star), Some(K::OpenBrace)) => true,
        (Some(K::Forall | K::Exists | K::Not), _) => style == Style::Unicode,
        _ => matches!(
            kind,
            K::CloseParen | K::CloseBrace | K::CloseBracket | K::Comma | K::Dot | K::Semicolon
        ),
    }
}

/// Where each sign of `S -> T -> …` starts, or of such a chain of another operator.
fn signs(mut ty: &Type) -> Vec<u32> {
    let mut offsets = Vec::new();
    while let TypeForm::Arrow(_, sign, right)
    | TypeForm::Product(_, sign, right)
    | TypeForm::Sum(_, sign, right)
    | TypeForm::Iff(_, sign, right) = ty.form()
    {
        offsets.push(sign.start);
        if right.span != right.outer || discriminant(right.form()) != discriminant(ty.form()) {
            break;
        }
        ty = right;
    }
    offsets
}

/// The function of an application, and the offset after which its argument comes.
fn applied(term: &Term) -> Option<(&Term, u32)> {
    match term.form() {
        TermForm::Apply(function, _) | TermForm::Instantiate(function, _) => {
            Some((function, function.outer.end))
        }
        _ => None,
    }
}

fn bound_body(term: &Term) -> Option<&Term> {
    match term.form() {
        TermForm::Lambda(_, _, body)
        | TermForm::TypeLambda(_, body)
        | TermForm::For(_, _, body) => Some(body),
        _ => None,
    }
}

pub(super) fn later_fields<T>(fields: &[(Name, T)]) -> impl Iterator<Item = u32> {
    fields.iter().skip(1).map(|(name, _)| name.span.start)
}
