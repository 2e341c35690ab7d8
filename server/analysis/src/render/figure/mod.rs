//! A derivation made short enough to read, as a tree or in flag style.
//!
//! ```text
//!      ┌ f : a -> b
//!      │ ┌ x : a
//! (1)  │ │ f : a -> b                      [Ax]
//! (2)  │ │ x : a                           [Ax]
//! (3)  │ │ f x : b                         [->E 1, 2]
//! (4)  │ \x. f x : a -> b                  [->I 3]
//! (5)  \f x. f x : (a -> b) -> a -> b      [->I 4]
//! ```
//!
//! | file | job |
//! | --- | --- |
//! | `judgement` | Cuts a printed judgement into its parts. |
//! | `contexts` | Calls the long contexts of a tree Γ₁, Γ₂ and so on. |
//! | `flags` | Lists the steps as in Nederpelt and Geuvers, *Type Theory and Formal Proof*. |
//! | `plain`, `typeset` | Write either view as text, or as LaTeX and HTML. |

mod contexts;
mod flags;
mod judgement;
mod plain;
mod typeset;

use itype_calculi::Derivation;
use itype_syntax::Style;
use serde::Serialize;

use self::contexts::Definition;
use self::flags::Line;
use self::judgement::Judgement;
use crate::json::Inference;
use crate::prose::counted;

/// How a [`Figure`] is laid out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// As a tree if that fits the page, and otherwise with flags.
    #[default]
    Fitting,
    /// As a tree, with names for long contexts.
    Tree,
    /// As numbered lines, with each variable on a flag. This fits any width.
    Flags,
    /// As a tree with nothing named or left out.
    Full,
}

/// A derivation for a reader. The premises `T <: T` and `T <: Top` of its typings are left out.
pub struct Figure<'a> {
    derivation: &'a Derivation,
    /// In preorder.
    steps: Vec<Step<'a>>,
    /// The last rule of each premise that is left out.
    omitted: Vec<&'static str>,
}

struct Step<'a> {
    rule: &'static str,
    judgement: Judgement<'a>,
    parent: Option<usize>,
    premises: Vec<usize>,
    /// Its place in the preorder of the whole derivation.
    position: usize,
}

/// Both views of a [`Figure`], for a client that draws them itself.
#[derive(Debug, Serialize)]
pub struct Drawing {
    /// The tree in preorder, and for each of its steps the place in the whole derivation.
    tree: Vec<Inference>,
    positions: Vec<usize>,
    contexts: Vec<Definition>,
    lines: Vec<Line>,
    #[serde(skip_serializing_if = "Option::is_none")]
    omitted: Option<String>,
}

impl<'a> Figure<'a> {
    /// The figure of `derivation`.
    pub fn new(derivation: &'a Derivation) -> Self {
        let mut figure = Self { derivation, steps: Vec::new(), omitted: Vec::new() };
        // Each step with the number of its parent, and whether that is shown.
        let mut pending: Vec<(_, Option<usize>, _)> = vec![(derivation, None, true)];
        let mut position = 0;
        while let Some((Derivation { rule, conclusion, premises }, parent, mut is_shown)) =
            pending.pop()
        {
            let number = figure.steps.len();
            if is_shown {
                let judgement = Judgement::read(conclusion);
                is_shown = !(judgement.is_trivial_subtyping()
                    && parent.is_some_and(|parent| figure.steps[parent].judgement.is_typing()));
                if is_shown {
                    parent.iter().for_each(|&parent| figure.steps[parent].premises.push(number));
                    let premises = Vec::new();
                    figure.steps.push(Step { rule, judgement, parent, premises, position });
                } else {
                    figure.omitted.push(rule);
                }
            }
            pending.extend(premises.iter().rev().map(|premise| (premise, Some(number), is_shown)));
            position += 1;
        }
        figure
    }

    /// The figure as data, with its symbols in `style`.
    pub fn drawing(&self, style: Style) -> Drawing {
        let (tree, contexts) = self.tree();
        Drawing {
            tree: Inference::preorder(&tree, style),
            positions: self.steps.iter().map(|step| step.position).collect(),
            contexts: contexts.into_iter().map(|it| it.styled(style)).collect(),
            lines: self.lines().into_iter().map(|it| it.styled(style)).collect(),
            omitted: self.omission(),
        }
    }

    /// A sentence on what is left out, if anything is.
    fn omission(&self) -> Option<String> {
        let mut rules = self.omitted.clone();
        rules.sort_unstable();
        rules.dedup();
        let premises = counted(self.omitted.len(), "trivial subtyping");
        (!rules.is_empty()).then(|| format!("Left out: {premises}, by {}.", rules.join(", ")))
    }
}
