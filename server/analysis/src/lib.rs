//! Tree to answers: scopes, statuses, diagnostics, and the editor's features as plain data.
//!
//! The command, the editor and the grader all ask a [`Document`], so they can't disagree. Nothing
//! here touches a file or knows the protocol: imports come through a [`Loader`], and places are
//! byte offsets.
//!
//! ```
//! use std::collections::BTreeMap;
//! use itype_analysis::{Control, Document, Settings};
//!
//! // Parse a type, and ask for an inhabitant.
//! let text = "goal a & (a -> b) -> b".to_owned();
//! let document = Document::checked("example.itype", text, &BTreeMap::new(), &Settings::default());
//! let outcome = document.outcome(0).expect("nothing is pending");
//! assert_eq!(outcome.answer.as_deref(), Some(r"\x. x x"));
//!
//! // Read its derivation.
//! let derivation = document.explain(0, &Control::default()).derivation.expect("it is inhabited");
//! assert_eq!(derivation.conclusion, r"|- \x. x x : a & (a -> b) -> b");
//! assert_eq!((derivation.rule, derivation.premises[0].rule), ("->I", "->E"));
//! ```

mod action_kind;
mod alias_folding;
mod answer;
mod binders;
mod block;
mod conjunction;
mod context_cache;
mod definitions;
mod diagnostic;
mod document;
mod edit;
mod encoding;
mod evaluate;
mod evidence;
mod features;
mod internal_error;
mod item;
mod item_ctx;
mod language;
mod loader;
mod locals;
mod meaning;
mod model;
mod note;
mod options;
mod outcome;
mod run;
mod scope;
mod shadowing;
mod system;
mod systems;

pub mod json;
pub mod prose;
pub mod render;

pub use action_kind::ActionKind;
pub use block::Block;
pub use diagnostic::{Code, Diagnostic, Fix, Severity};
pub use document::{Asked, Document};
pub use edit::Edit;
pub use encoding::Decoded;
pub use features::*;
pub use itype_calculi::Derivation;
pub use itype_calculi::rewriting::Strategy;
pub use loader::{Loader, without_dots};
pub use model::{Model, World};
pub use options::{Assist, Options, Settings};
pub use outcome::{Outcome, Status};
pub use run::{Cache, Control, Progress};
pub use scope::{
    MAX_IMPORT_DEPTH, Namespace, Reference, Source, Symbol, SymbolId, SymbolKind, Target,
};
pub use system::Row;
