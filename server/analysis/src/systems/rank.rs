//! Finds the `&` that gives a written type its rank.
//!
//! An intersection that stands left of `k` arrows makes the rank at least `k + 1`, and the rank is
//! the greatest such number.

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
    /// The alias that it is, or that it is an argument of, with the rank of that alias's expansion.
    alias: Option<(Span, u32)>,
    /// The arrows that it stands left of, innermost first.
    arrows: Vec<Span>,
}

/// The first `&` or alias that gives `ty` its rank, if that is above `limit`.
pub(super) fn above(cx: &ItemCtx<'_>, ty: &ast::Type, limit: u32) -> SystemResult<Option<Culprit>> {
    let mut worst: Option<Culprit> = None;
    let mut arrows = Vec::new();
    let mut pending = vec![(ty, 0, None)];
    while let Some((ty, outer_arrows, arrow)) = pending.pop() {
        arrows.truncate(outer_arrows);
        arrows.extend(arrow);
        let (own_rank, span, alias) = match ty.form() {
            TypeForm::Arrow(from, arrow, to) => {
                pending.extend([(to, arrows.len(), None), (from, arrows.len(), Some(*arrow))]);
                continue;
            }
            TypeForm::Meet(parts, operators) => {
                pending.extend(parts.iter().rev().map(|part| (part, arrows.len(), None)));
                (1, operators[0], None)
            }
            TypeForm::Name(name) if !cx.is_taken(crate::Namespace::Type, name) => continue,
            TypeForm::Name(_) | TypeForm::Apply(..) => alias(cx, ty)?,
            _ => continue,
        };
        let rank = own_rank + arrows.len() as u32;
        if own_rank > 0 && rank > worst.as_ref().map_or(limit, |worst| worst.rank) {
            worst = Some(Culprit {
                rank,
                span,
                alias: alias.map(|alias| (alias, own_rank)),
                arrows: arrows.iter().rev().take(MAX_ARROWS).copied().collect(),
            });
        }
    }
    Ok(worst)
}

/// The rank of an alias with its arguments, the place to blame, and the alias.
fn alias(cx: &ItemCtx<'_>, ty: &ast::Type) -> SystemResult<(u32, Span, Option<Span>)> {
    let rank = lower::ty(cx, ty)?.rank();
    let TypeForm::Apply(head, _) = ty.form() else { return Ok((rank, ty.span, Some(ty.span))) };
    let operator = Part::Type(ty).descendants().find_map(|part| match part {
        Part::Type(part) if let TypeForm::Meet(_, operators) = part.form() => Some(operators[0]),
        _ => None,
    });
    let is_from_argument = lower::ty(cx, head)?.rank() < rank;
    Ok((rank, operator.filter(|_| is_from_argument).unwrap_or(head.span), Some(head.span)))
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
            None => diagnostic.label(self.span, "this intersection"),
        };
        let words = std::iter::once("it stands left of this arrow")
            .chain(std::iter::repeat("and left of this one"));
        self.arrows
            .iter()
            .zip(words)
            .fold(diagnostic, |diagnostic, (&arrow, words)| diagnostic.label(arrow, words))
    }
}
