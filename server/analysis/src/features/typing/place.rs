//! What is needed at the cursor, and what is in scope there, in any term that has a type to meet.
//!
//! The subterm at the cursor is replaced by a hole, and the system is asked about that. If the rest of
//! the term is wrong, it is rebuilt from the root down to the cursor, with holes for whatever is in the
//! way or missing: in `\f g. f (g oops` at `oops`, the system sees `\f g. f (g ?) ?`.

use itype_syntax::Span;
use itype_syntax::ast::{Item, Part, Query, Term, TermForm, Type};

use super::draft::Draft;
use crate::features::cursor::HOVER_STEPS;
use crate::system::{Goal, ItemCtx, Row};
use crate::{Assist, Control, Document, Edit};

/// The most arguments that an application may still lack.
const MAX_MISSING_ARGUMENTS: usize = 6;
/// The text that all the attempts for one cursor may have together, and the most attempts.
const MAX_TRIED_BYTES: usize = 200_000;
const MAX_ATTEMPTS: usize = 100;

/// A subterm, as a hole in a goal.
pub(in crate::features) struct Place {
    /// The subterm, unless it is a hole.
    pub subterm: Option<String>,
    /// Whether that is the one at the cursor, and not one around it.
    pub is_exact: bool,
    pub rows: Vec<Row>,
    frame: Frame,
}

/// The text of a goal before a hole, and after it.
#[derive(Clone)]
struct Frame(String, String);

impl Document {
    /// The place of a cursor at `offset`, if it is in the term of an item that is to have a type.
    pub(in crate::features) fn place(
        &self,
        item: usize,
        offset: u32,
        control: &Control,
    ) -> Option<Place> {
        let draft = self.draft(item, offset).filter(|_| self.assist(item) > Assist::None)?;
        let text = draft.source.text.as_str();
        let (ty, root) = typing(draft.item())?;
        let context = draft.item().question().and_then(|it| it.context());
        let statement =
            format!("goal {} {}", context.map_or("", |it| &text[it.span]), &text[ty.outer]);
        let mut attempts = (MAX_TRIED_BYTES / text.len()).clamp(2, MAX_ATTEMPTS);
        let mut attempt = |frame: Frame, term: Option<&Term>| {
            attempts = attempts.checked_sub(1)?;
            let rows = self.at_frame(item, &frame, HOVER_STEPS, control, |cx, goal, hole| {
                cx.system().hole(cx, goal, hole).ok().filter(|rows| !rows.is_empty())
            })?;
            let term = term.filter(|term| !Part::Term(term).descendants().all(Part::is_hole));
            Some(Place {
                subterm: term.map(|it| text[it.span].to_owned()),
                is_exact: true,
                rows,
                frame,
            })
        };
        let whole = Frame(format!("{statement} = "), String::new());
        let Some(root) = root else {
            return attempt(whole, None).filter(|_| draft.cursor > ty.outer.end);
        };
        let path = path(&draft, root)?;
        let target = path[path.len() - 1];
        if let Some(place) = attempt(whole.around(text, root, target, &[], 0), Some(target)) {
            return Some(place);
        }
        let mut place = attempt(whole, Some(root))?;
        let mut rest = &path[..];
        while let [outer, ..] = rest
            && let Some(next) = (1..rest.len()).find(|&at| !is_spine(rest, at))
        {
            let others = arguments_beside(&rest[..=next]);
            let is_application = matches!(outer.form(), TermForm::Apply(..));
            let missing = 0..=if is_application { MAX_MISSING_ARGUMENTS } else { 0 };
            let choices = [&[][..], &others];
            let mut frames = missing.flat_map(|missing| {
                let choices = choices[..1 + usize::from(!others.is_empty())].iter();
                choices.map(move |hidden| (hidden, missing))
            });
            let inner = frames.find_map(|(hidden, missing)| {
                attempt(
                    place.frame.around(text, outer, rest[next], hidden, missing),
                    Some(rest[next]),
                )
            });
            let Some(inner) = inner else { return Some(Place { is_exact: false, ..place }) };
            (place, rest) = (inner, &rest[next..]);
        }
        Some(place)
    }

    /// The variables that can head a term at `place`, with their types.
    pub(in crate::features) fn fitting_heads(
        &self,
        item: usize,
        place: &Place,
        control: &Control,
    ) -> Vec<(String, String)> {
        let steps =
            self.at_frame(item, &place.frame, 4 * HOVER_STEPS, control, |cx, goal, hole| {
                Some(cx.system().choices(cx, goal, hole).ok()?.steps)
            });
        steps.into_iter().flatten().filter_map(|step| step.head).collect()
    }

    /// What `ask` says of the goal of `frame` and its hole, which is `None` if it is the whole answer.
    fn at_frame<T>(
        &self,
        item: usize,
        Frame(before, after): &Frame,
        steps: u64,
        control: &Control,
        ask: impl FnOnce(&ItemCtx<'_>, Goal<'_>, Option<Span>) -> Option<T>,
    ) -> Option<T> {
        let (text, hole) =
            (format!("{before}? {after}"), Span::new(before.len(), before.len() + 1));
        let answer = self.with_trial(&self.node(item).scope, text, steps, control, |cx| {
            let goal = Goal::of(cx.item)?;
            ask(cx, goal, goal.term.map(|_| hole))
        });
        answer.ok().flatten()
    }
}

impl Frame {
    /// The frame of `inner`, if this is the frame of `outer`. The `hidden` parts of that become
    /// holes, and it gets so many `missing` arguments.
    fn around(
        &self,
        text: &str,
        outer: &Term,
        inner: &Term,
        hidden: &[Span],
        missing: usize,
    ) -> Self {
        let part = |start: u32, end: u32| {
            let span = Span { start, end };
            let holes =
                hidden.iter().filter(|&&it| span.covers(it)).map(|&it| Edit::new(it, " ? "));
            Edit::apply(&holes.collect::<Vec<_>>(), text, span)
        };
        let (before, after) =
            (part(outer.outer.start, inner.outer.start), part(inner.outer.end, outer.outer.end));
        match missing {
            0 => Self(format!("{}{before} ", self.0), after + &self.1),
            _ => Self(
                format!("{}(({before} ", self.0),
                format!("{after}){}){}", " ?".repeat(missing), self.1),
            ),
        }
    }
}

/// The type that an item asks of a term, and the term if it has one.
fn typing(item: &Item) -> Option<(&Type, Option<&Term>)> {
    match item.question().map(|question| (question.asked(), question.written_term())) {
        Some((Query::Check(term, ty), _)) => Some((ty, Some(term))),
        Some((Query::Annotate(_, ty), answer)) => Some((ty, answer)),
        _ => Goal::of(item).map(|goal| (goal.ty, goal.term)),
    }
}

/// The terms from `root` down to the one that the cursor means: on a binder its body, and on the
/// head of an application all of that.
fn path<'a>(draft: &'a Draft, root: &Term) -> Option<Vec<&'a Term>> {
    let term = |part| if let Part::Term(term) = part { Some(term) } else { None };
    let mut path: Vec<&Term> =
        draft.item().parts_at(draft.cursor).into_iter().filter_map(term).collect();
    let innermost = *path.last().filter(|_| path[0].span == root.span)?;
    match innermost.form() {
        TermForm::Lambda(_, _, body)
        | TermForm::TypeLambda(_, body)
        | TermForm::For(_, _, body)
            if (innermost.span.start + 1..=body.outer.start).contains(&draft.cursor) =>
        {
            path.push(body);
        }
        TermForm::Hole => {}
        _ => {
            while let [.., outer, inner] = path[..]
                && head(outer).is_some_and(|head| head.span == inner.span)
            {
                path.pop();
            }
        }
    }
    Some(path)
}

/// The `M` of `M N`, `M [T]` or `M.field`.
fn head(term: &Term) -> Option<&Term> {
    match term.form() {
        TermForm::Apply(head, _) | TermForm::Instantiate(head, _) | TermForm::Project(head, _) => {
            Some(head)
        }
        _ => None,
    }
}

/// Whether `path[at]` is only a head on the way down. Nothing says what type that must have.
fn is_spine(path: &[&Term], at: usize) -> bool {
    at + 1 < path.len() && head(path[at - 1]).is_some_and(|head| head.span == path[at].span)
}

/// The subterms of `path[0]` beside the last of `path`, in order, but for the head of an application.
fn arguments_beside(path: &[&Term]) -> Vec<Span> {
    let (inner, mut spans) = (path[path.len() - 1].outer, Vec::new());
    for term in std::iter::successors(Some(path[0]), |term| head(term)) {
        let is_head = |part: &Term| head(term).is_some_and(|head| head.span == part.span);
        if term.span == path[0].span || head(term).is_some() {
            Part::Term(term).each_part(&mut |part| match part {
                Part::Term(part)
                    if !is_head(part) && !part.outer.covers(inner) && !inner.covers(part.outer) =>
                {
                    spans.push(part.outer)
                }
                _ => {}
            });
        }
    }
    spans.sort();
    spans
}
