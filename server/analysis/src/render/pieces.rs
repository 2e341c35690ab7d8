//! Cuts a derivation into pieces that each fit a page, as a book does with its D₁ and D₂.
//!
//! No piece is higher than its limit, so a renderer may recurse over one.

use itype_calculi::Derivation;

/// How large a piece may be.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// In characters, with premises side by side.
    pub width: usize,
    /// In rules.
    pub height: usize,
    /// The most premises of one rule. Any more are all cut off.
    pub premises: usize,
}

/// A piece of a derivation.
pub(super) enum Tree<'a> {
    /// A rule, its conclusion and its premises.
    Rule(&'static str, &'a str, Vec<Self>),
    /// The pieces numbered from the first to the last stand here.
    Elsewhere(usize, usize),
}

/// The characters between two premises, and those in the name of a piece.
const GAP: usize = 4;

struct ItemNode<'a> {
    derivation: &'a Derivation,
    premises: std::ops::Range<usize>,
    width: usize,
    height: usize,
    is_cut: bool,
}

/// The pieces by number. The first holds the root.
pub(super) fn pieces(root: &Derivation, limits: Limits) -> Vec<Tree<'_>> {
    let node =
        |derivation| ItemNode { derivation, premises: 0..0, width: 0, height: 0, is_cut: false };
    let mut nodes = vec![node(root)];
    let mut at = 0;
    while let Some(&ItemNode { derivation, .. }) = nodes.get(at) {
        nodes[at].premises = nodes.len()..nodes.len() + derivation.premises.len();
        nodes.extend(derivation.premises.iter().map(node));
        at += 1;
    }
    for at in (0..nodes.len()).rev() {
        let ItemNode { derivation, ref premises, .. } = nodes[at];
        let premises = premises.clone();
        let (width, height) = cut(&mut nodes[premises], limits);
        nodes[at].width = width.max(derivation.conclusion.chars().count()) + derivation.rule.len();
        nodes[at].height = height + 1;
    }
    let mut roots = vec![0];
    let mut pieces = Vec::new();
    while let Some(&root) = roots.get(pieces.len()) {
        pieces.push(build(&nodes, root, limits, &mut roots));
    }
    pieces
}

/// Whether all of the derivation is within the limits.
pub(super) fn is_one_piece(root: &Derivation, limits: Limits) -> bool {
    root.conclusion.chars().count() <= limits.width && pieces(root, limits).len() == 1
}

/// Cuts off the premises that don't fit, the widest first, and measures what is left.
fn cut(premises: &mut [ItemNode<'_>], limits: Limits) -> (usize, usize) {
    if premises.len() > limits.premises {
        return (3 * GAP, 1);
    }
    let mut width: usize = premises.iter().map(|premise| premise.width + GAP).sum();
    let may_narrow = premises.len() > 1;
    let mut widest_first: Vec<_> = premises.iter_mut().collect();
    widest_first.sort_by_key(|premise| std::cmp::Reverse(premise.width));
    let mut height = 0;
    for premise in widest_first {
        let is_too_wide = width > limits.width && (may_narrow || premise.height > 1);
        premise.is_cut = is_too_wide || premise.height >= limits.height;
        if premise.is_cut {
            width = width + GAP - premise.width;
        } else {
            height = height.max(premise.height);
        }
    }
    (width.saturating_sub(GAP), height)
}

fn build<'a>(
    nodes: &[ItemNode<'a>],
    at: usize,
    limits: Limits,
    roots: &mut Vec<usize>,
) -> Tree<'a> {
    let ItemNode { derivation, premises, .. } = &nodes[at];
    let elsewhere = |cut: std::ops::Range<usize>, roots: &mut Vec<usize>| {
        let first = roots.len();
        roots.extend(cut);
        Tree::Elsewhere(first, roots.len() - 1)
    };
    let premises = if premises.len() > limits.premises {
        vec![elsewhere(premises.clone(), roots)]
    } else {
        let premise = |at: usize| match nodes[at].is_cut {
            true => elsewhere(at..at + 1, roots),
            false => build(nodes, at, limits, roots),
        };
        premises.clone().map(premise).collect()
    };
    Tree::Rule(derivation.rule, &derivation.conclusion, premises)
}
