//! Finds the name that was probably meant.

use std::hash::BuildHasher;

use itype_calculi::Name;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;

use super::{Namespace, Scope, ScopeGraph, Source};

/// Longer names are not compared, and no more than this many near one another.
const MOST: usize = 64;

/// Declared names by their spelling with one letter left out, filled when it is first asked.
///
/// Two names one slip apart share such a spelling, so no name is compared with every other.
#[derive(Debug, Default)]
pub(super) struct Index {
    names: FxHashMap<(Namespace, u64), Vec<Name>>,
    /// How many symbols have been looked at, for types and for terms.
    done: [usize; 2],
    /// The words of each file that has been asked about.
    words: FxHashMap<std::path::PathBuf, FxHashSet<Name>>,
}

fn shortenings(name: &str) -> impl Iterator<Item = u64> + use<> {
    let letters: Vec<char> = name.chars().take(MOST).flat_map(char::to_lowercase).collect();
    (0..=letters.len()).map(move |gone| {
        let kept = letters.iter().enumerate().filter(|(at, _)| *at != gone);
        kept.fold(0, |hash, (_, letter)| FxBuildHasher.hash_one((hash, letter)))
    })
}

/// Whether `written` could be a slip for `known`. Names that are numbered apart, like `x1` and `x2`, are not.
fn is_near(written: &str, known: &str) -> bool {
    let stem = |name: &str| name.replace(|c: char| c.is_numeric() || c == '\'', "");
    let (lower, known_lower) = (written.to_lowercase(), known.to_lowercase());
    let is_word = |name: &str| (3..=MOST).contains(&name.chars().count());
    is_word(written)
        && is_word(known)
        && stem(written) != stem(known)
        && strsim::osa_distance(&lower, &known_lower) <= 1
}

/// The closest of a few fixed `words`, if it is close.
pub(super) fn nearest<'a>(
    written: &str,
    words: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let written: String = written.to_lowercase().chars().take(MOST).collect();
    let distances = words.into_iter().map(|word| (strsim::osa_distance(&written, word), word));
    distances
        .min()
        .filter(|(distance, word)| *distance <= word.len().div_ceil(4))
        .map(|(_, word)| word)
}

/// `name` with plain letters for the italic and bold ones of Unicode's mathematical alphabets: `𝑥` is `x`.
///
/// Script, Fraktur and double-struck letters stay, since `𝔸` and `A` are meant to differ.
pub(super) fn unstyled(name: &str) -> Name {
    let plain = |letter: char| match letter {
        '𝐀'..='𝒛' | '𝖠'..='𝟋' | 'ℎ' => {
            std::iter::once(letter).nfkc().next().unwrap_or(letter)
        }
        _ => letter,
    };
    name.chars().map(plain).collect()
}

/// The plainer name that `name` looks like, if any. Small Greek letters are meant as they are.
pub(super) fn plain_twin(name: &str) -> Option<Name> {
    if name.is_ascii() {
        return None;
    }
    let latin = |letter: char| match letter {
        _ if letter.is_ascii() => Some(letter),
        'α'..='ξ' | 'π'..='ω' => None,
        _ if !matches!(letter, '\u{370}'..='\u{52f}') => None,
        _ => unicode_security::skeleton(letter.encode_utf8(&mut [0; 4]))
            .next()
            .filter(char::is_ascii_alphabetic),
    };
    Some(unstyled(name)).filter(|plain| plain != name).or_else(|| name.chars().map(latin).collect())
}

impl ScopeGraph {
    /// A name of `scope`, or one of `locals`, that is one slip away from `written`.
    pub(super) fn near<'a>(
        &self,
        scope: &Scope,
        namespace: Namespace,
        written: &str,
        locals: impl Iterator<Item = &'a str>,
    ) -> Option<Name> {
        let built_in = match namespace {
            Namespace::Type => scope.language().built_in_types,
            Namespace::Term => scope.language().built_in_terms,
        };
        let fits = |known: &str| {
            is_near(written, known) || plain_twin(known).is_some_and(|twin| twin == written)
        };
        if let Some(known) = locals
            .take(MOST)
            .chain(built_in.iter().copied().filter(|name| !scope.withholds(name)))
            .find(|known| fits(known))
        {
            return Some(known.into());
        }
        let mut index = self.spelling.lock().ok()?;
        let done = std::mem::replace(&mut index.done[namespace as usize], self.symbols.len());
        for symbol in
            self.symbols[done..].iter().filter(|symbol| symbol.kind.namespace() == namespace)
        {
            for spelling in shortenings(plain_twin(&symbol.name).as_ref().unwrap_or(&symbol.name)) {
                let names = index.names.entry((namespace, spelling)).or_default();
                if names.len() < MOST && !names.contains(&symbol.name) {
                    names.push(symbol.name.clone());
                }
            }
        }
        if index.names.is_empty() {
            return None;
        }
        let mut candidates = shortenings(written)
            .filter_map(|spelling| index.names.get(&(namespace, spelling)))
            .flatten();
        candidates
            .find(|known| fits(known) && self.lookup(scope, namespace, known).is_some())
            .cloned()
    }

    /// Whether `source` has the name `word` anywhere.
    pub(super) fn mentions(&self, source: &Source, word: &Name) -> bool {
        let words = || {
            source
                .tree
                .tokens
                .iter()
                .map(|token| &source.text[token.span])
                .map(Name::from)
                .collect()
        };
        self.spelling.lock().is_ok_and(|mut index| {
            index.words.entry(source.path.clone()).or_insert_with(words).contains(word)
        })
    }
}
