//! Points at the `&` that gives a written type its rank.

use itype_syntax::Span;
use itype_syntax::ast::{self, Part, TypeForm};

use super::lower;
use crate::system::{ItemCtx, SystemResult};
use crate::{Code, Diagnostic};

/// No more arrows than this are pointed at.
const MAX_ARROWS: usize = 6;

/// What gives a type its rank.
pub(super) struct Culprit {
    pub rank: u32,
    /// An `&`, or an alias that brings one.
    span: Span,
    /// What to call it, if it is no alias.
    what: &'static str,
    /// The alias that it is, or that it is an argument of, with the rank of that alias's expansion.
    alias: Option<(Span, u32)>,
    /// The arrows that it stands left of, innermost first.
    arrows: Vec<Span>,
}

/// The first `&` or alias that gives `ty` its rank, if that is above `limit`.
pub(super) fn above(cx: &ItemCtx<'_>, ty: &ast::Type, limit: u32) -> SystemResult<Option<Culprit>> {
    let lowered = lower::ty(cx, ty)?;
    let rank = lowered.rank();
    if rank <= limit {
        return Ok(None);
    }
    // Down the tree and the lowered type together, as far as they have one form.
    let (mut ty, mut part, mut arrows) = (ty, &lowered, Vec::new());
    let mut what = "this intersection";
    let (span, alias) = loop {
        (ty, part) = match (ty.form(), part.source_of_rank()) {
            (TypeForm::Arrow(from, arrow, _), Some((0, source))) => {
                arrows.push(*arrow);
                (from, source)
            }
            (TypeForm::Arrow(_, _, to), Some((_, source))) => (to, source),
            (TypeForm::Meet(parts, _), Some((position, source))) => (&parts[position], source),
            (TypeForm::Meet(_, operators), None) => break (operators[0], None),
            (TypeForm::Apply(head, _), _) if matches!(head.form(), TypeForm::Name(name) if !cx.is_alias(name)) =>
            {
                what = "this constructor has several paths, so it counts as an intersection";
                break (ty.span, None);
            }
            (TypeForm::For(..), _) => {
                what = "the intersection of these instances";
                break (ty.span, None);
            }
            _ => {
                let (span, alias) = blame_alias(cx, ty, part.rank())?;
                break (span, Some((alias, part.rank())));
            }
        };
    };
    let arrows = arrows.into_iter().rev().take(MAX_ARROWS).collect();
    Ok(Some(Culprit { rank, span, what, alias, arrows }))
}

/// The place to blame for the rank of an alias with its arguments, and the alias.
fn blame_alias(cx: &ItemCtx<'_>, ty: &ast::Type, rank: u32) -> SystemResult<(Span, Span)> {
    let TypeForm::Apply(head, _) = ty.form() else { return Ok((ty.span, ty.span)) };
    let operator = Part::Type(ty).descendants().find_map(|part| match part {
        Part::Type(part) if let TypeForm::Meet(_, operators) = part.form() => Some(operators[0]),
        _ => None,
    });
    let is_from_argument = lower::ty(cx, head)?.rank() < rank;
    Ok((operator.filter(|_| is_from_argument).unwrap_or(head.span), head.span))
}

impl Culprit {
    /// A `rank-violation` that points at the culprit and at each arrow that pushes it up.
    pub(super) fn diagnostic(&self, message: String) -> Diagnostic {
        let mut diagnostic = Diagnostic::new(Code::RankViolation, self.span, message);
        diagnostic = match self.alias {
            Some((alias, rank)) if alias == self.span => diagnostic
                .label(alias, format!("this alias brings an intersection, and has rank {rank}")),
            Some((alias, rank)) => diagnostic
                .label(self.span, "this intersection")
                .label(alias, format!("this alias raises it to rank {rank}")),
            None => diagnostic.label(self.span, self.what),
        };
        let words = std::iter::once("it stands left of this arrow")
            .chain(std::iter::repeat("and left of this one"));
        self.arrows
            .iter()
            .zip(words)
            .fold(diagnostic, |diagnostic, (&arrow, words)| diagnostic.label(arrow, words))
    }
}
