//! Makes a crash cost one item, where a panic or an overflow of the stack ends the whole module.
//!
//! Before any risky work the server has its host save a checkpoint, which names the items that the
//! work is on. After a crash a new module starts from that. If it names several, the module checks
//! ever longer beginnings of the file, until it crashes again with fewer under suspicion.
//!
//! A single suspect is *set aside*: the analysis gets a text in which that item is a syntax error,
//! so `def d = (((…)))` becomes `def d )`. What names it is then treated as after any broken item.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};

use itype_analysis::{Code, Diagnostic};
use itype_syntax::{Span, Token, TokenKind as K, lex};
use serde::{Deserialize, Serialize};

use super::{IS_ON, host};

/// Each crash narrows the suspects down to one of so many groups.
const GROUPS: usize = 32;

/// How the last module ended.
#[derive(Deserialize)]
#[non_exhaustive]
pub struct Crash {
    /// What it last gave to [`Host::save`](super::Host::save).
    pub checkpoint: String,
    /// The message of its panic, if it had one.
    pub panic: Option<String>,
    /// Whether it ran out of stack. With no panic either, it ran out of memory.
    pub overflowed: bool,
}

#[derive(Clone, Serialize, Deserialize)]
enum Cause {
    Stack,
    Memory,
    Panic(String),
}

#[derive(Default, Serialize, Deserialize)]
struct Checkpoint {
    /// By the [`Piece::key`] of each item.
    set_aside: BTreeMap<u64, Cause>,
    /// A file, and the numbers of the items in it that are being worked on.
    suspects: Option<(PathBuf, Range<usize>)>,
}

thread_local! {
    static CHECKPOINT: RefCell<Checkpoint> = RefCell::default();
    /// The suspects of the last crash, until their file is checked again.
    static UNSOLVED: RefCell<Option<(PathBuf, Range<usize>, Cause)>> = RefCell::default();
}

pub(super) fn recover(Crash { checkpoint, panic, overflowed }: Crash) {
    let checkpoint: Checkpoint = serde_json::from_str(&checkpoint).unwrap_or_default();
    let cause = panic.map_or(if overflowed { Cause::Stack } else { Cause::Memory }, Cause::Panic);
    UNSOLVED.set(checkpoint.suspects.clone().map(|(path, items)| (path, items, cause)));
    CHECKPOINT.set(checkpoint);
    suspect(None);
}

/// Tells the host what a crash from now on is to be blamed on.
fn suspect(suspects: Option<(&Path, Range<usize>)>) {
    let suspects = suspects.map(|(path, items)| (path.to_owned(), items));
    CHECKPOINT.with_borrow_mut(|checkpoint| {
        if checkpoint.suspects != suspects {
            checkpoint.suspects = suspects;
            host().save(&serde_json::to_string(checkpoint).unwrap_or_default());
        }
    });
}

/// An item from its keyword on, as far as the lexer can tell. The parser may be what crashes.
struct Piece {
    span: Span,
    /// Its keyword and the names that it declares.
    heading: Span,
    /// A hash of its text and of the declarations before it. If any changes, it gets another chance.
    key: u64,
}

fn pieces(text: &str) -> Vec<Piece> {
    let tokens = lex(text).tokens;
    let chunks =
        tokens.chunk_by(|_, next| !next.kind.is_item_keyword() && next.kind != K::Attribute);
    let mut declarations = DefaultHasher::new();
    let piece = |tokens: &[Token]| {
        let kinds: Vec<K> = tokens.iter().map(|token| token.kind).collect();
        let names = match &kinds[..] {
            [K::Goal, K::Name, K::Colon, ..] => 2,
            [K::Type | K::Def, K::Name, ..] => 1,
            [K::Atom | K::Assume, rest @ ..] => {
                rest.iter().take_while(|kind| matches!(kind, K::Name | K::Comma)).count()
            }
            _ => 0,
        };
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        let mut hasher = declarations.clone();
        text[span].hash(&mut hasher);
        if !matches!(kinds[0], K::Goal | K::Query) {
            declarations = hasher.clone();
        }
        Piece { span, heading: span.to(tokens[names].span), key: hasher.finish() }
    };
    chunks.filter(|tokens| tokens[0].kind.is_item_keyword()).map(piece).collect()
}

/// One text of a file, and which of its items are set aside. With threads, none ever is.
#[derive(Default)]
pub(crate) struct Guard {
    path: PathBuf,
    items: Vec<Span>,
    /// The error of each item that is set aside. It spans the item.
    pub errors: Vec<Diagnostic>,
}

impl Guard {
    /// Also gives the text for the analysis, in which every offset is as in `text`. To find what
    /// caused a crash, this has `check` work on beginnings of that.
    pub(crate) fn new(path: &Path, mut text: String, check: impl Fn(String)) -> (Self, String) {
        if !IS_ON {
            return (Self::default(), text);
        }
        let pieces = pieces(&text);
        let unsolved = UNSOLVED.with_borrow_mut(|it| it.take_if(|(file, ..)| file == path));
        let (suspects, cause) = unsolved.map(|(_, items, cause)| (items, cause)).unzip();
        let suspects = suspects.filter(|items| items.end <= pieces.len()).unwrap_or_default();
        let mut errors = Vec::new();
        CHECKPOINT.with_borrow_mut(|Checkpoint { set_aside, .. }| {
            if let ([culprit], Some(cause)) = (&pieces[suspects.clone()], cause) {
                set_aside.insert(culprit.key, cause);
            }
            for Piece { span, heading, key } in &pieces {
                let Some(cause) = set_aside.get(key) else { continue };
                let body = heading.end as usize..span.end as usize;
                let blanked = ")".chars().chain(std::iter::repeat(' ')).take(body.len());
                text.replace_range(body, &blanked.collect::<String>());
                errors.push(cause.error(*span));
            }
        });
        if suspects.len() > 1 {
            let size = suspects.len().div_ceil(GROUPS);
            for first in suspects.clone().step_by(size) {
                let group = first..suspects.end.min(first + size);
                let end = pieces[group.end - 1].span.end as usize;
                suspect(Some((path, group)));
                check(text[..end].to_owned());
            }
        }
        let items = pieces.iter().map(|piece| piece.span).collect();
        (Self { path: path.into(), items, errors }, text)
    }

    /// Runs `work`, of which a crash is blamed on this file.
    pub(crate) fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        if !IS_ON {
            return work();
        }
        self.narrow_to(None);
        let result = work();
        suspect(None);
        result
    }

    /// Within [`Guard::watch`], says which item is being worked on, or that this is not known.
    pub(crate) fn narrow_to(&self, item: Option<Span>) {
        let last = |item: Span| self.items.partition_point(|it| it.start < item.end).checked_sub(1);
        let items = item.and_then(last).map_or(0..self.items.len(), |it| it..it + 1);
        suspect(Some((&self.path, items)));
    }

    /// The error of the item at `offset`, if that is set aside.
    pub(crate) fn error_at(&self, offset: u32) -> Option<&Diagnostic> {
        self.errors.iter().find(|error| error.span.touches(offset))
    }

    /// Whether an edit of `span` could lose text that the analysis has not seen.
    pub(crate) fn protects(&self, span: Span) -> bool {
        self.errors.iter().any(|error| error.span.start < span.end && span.start <= error.span.end)
    }
}

impl Cause {
    fn error(&self, span: Span) -> Diagnostic {
        let limit = |message| {
            let help = "the installed `itype` command has room for more".to_owned();
            (Code::Limit, String::from(message), help)
        };
        let (code, message, help) = match self {
            Self::Stack => {
                limit("this item, or the work on it, goes too deep for WebAssembly's stack")
            }
            Self::Memory => limit("this item needs more memory than WebAssembly has"),
            Self::Panic(what) => {
                let help =
                    "this is a bug in itype, not in your file; please report it, with this item";
                (Code::Internal, format!("internal error: {what}"), help.to_owned())
            }
        };
        let mut error = Diagnostic::new(code, span, message);
        error.notes.push("nothing is known about the answer".into());
        error.help = Some(help);
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_has_the_names_that_an_item_declares() {
        let text = "assume a, b : T\n@exercise 1\ngoal g : a = x\ngoal a\ndef d = x\n#eval d";
        let headings: Vec<&str> = pieces(text).iter().map(|piece| &text[piece.heading]).collect();
        assert_eq!(headings, ["assume a, b", "goal g :", "goal", "def d", "#eval"]);
    }

    #[test]
    fn a_key_follows_the_declarations_and_not_the_other_questions() {
        let key = |text| pieces(text).last().map(|piece| piece.key);
        assert_eq!(key("def d = x\n#eval d"), key("def d = x\ngoal a\n\n#eval d"));
        assert_ne!(key("def d = x\n#eval d"), key("def d = y\n#eval d"));
    }
}
