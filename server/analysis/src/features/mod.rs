//! What an editor or a command can ask of a document: one file for each feature.
//!
//! No feature knows which system it serves, and none waits for a pending item or starts it again.

mod abbreviations;
mod actions;
mod completion;
mod cursor;
mod derivation;
mod exercises;
mod explain;
mod fields;
mod goal_view;
mod help;
mod hints;
mod hover;
mod list;
mod navigation;
mod outline;
mod rename;
mod replacement;
mod rules;
mod safety;
mod solve;
mod tokens;
mod trial;
mod typing;

pub use actions::Action;
pub use completion::{Completion, CompletionKind};
pub use derivation::Subjects;
pub use exercises::ListedExercise;
pub use explain::Explanation;
pub use goal_view::{GoalView, Panel, Suggestion};
pub use hints::{InlayHint, Lens};
pub use hover::Hover;
pub use list::{ListEnd, Listed};
pub use navigation::{Location, Occurrence};
pub use outline::{Fold, Heading, HeadingKind};
pub use rename::{RenameError, rename};
pub use tokens::{SemanticKind, SemanticToken};
