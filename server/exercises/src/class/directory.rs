//! Finds the students that a name, an address or an ID may mean.
//!
//! Only the way of writing may differ: case, accents, punctuation and the order of names. A text
//! that is merely similar finds nobody.

use std::collections::{BTreeSet, HashMap};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Roster;
use super::columns::Role;
use crate::grade::is_impersonal;

/// A name of more words is only rotated, as from `Family, Given` to `Given Family`.
const MAX_PERMUTED_WORDS: usize = 4;
/// No more words of a file's name are searched.
const MAX_WORDS: usize = 24;
/// A shorter number in a file's name is more likely a week or a version than an ID.
const MIN_NUMBER_LENGTH: usize = 4;

/// Students, by their places on the roster.
pub(super) type Candidates = BTreeSet<usize>;

/// `text` without the differences of case and of Unicode's ways to encode a letter.
pub(super) fn folded(text: &str) -> String {
    // Through upper case, `ß` meets `ss` and `ς` meets `σ`.
    text.nfkc().flat_map(char::to_uppercase).flat_map(char::to_lowercase).nfc().collect()
}

fn is_of_word(c: char) -> bool {
    c.is_alphanumeric() || is_combining_mark(c)
}

/// Only the letters and digits of `text`, folded. Canvas writes names so.
pub(super) fn squashed(text: &str) -> String {
    folded(text).chars().filter(|&c| is_of_word(c)).collect()
}

/// Folded text without the accents of Latin, Greek and Cyrillic. Other scripts' marks are vowels.
pub(super) fn without_accents(text: &str) -> String {
    let plain = |c| match c {
        'ł' => 'l',
        'ø' => 'o',
        'đ' => 'd',
        _ => c,
    };
    text.nfd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).map(plain).collect()
}

/// The forms in which texts are compared, the strictest first.
fn forms(text: &str) -> [String; 4] {
    [text.to_owned(), folded(text), squashed(text), without_accents(&squashed(text))]
}

#[derive(Debug, Default)]
pub(super) struct Directory {
    /// For each of the [`forms`], who is called so.
    by_form: [HashMap<String, Candidates>; 4],
}

impl Directory {
    pub(super) fn of(roster: &Roster) -> Self {
        let mut directory = Self::default();
        for (number, person) in roster.people().iter().enumerate() {
            let values = |roles| roster.values(&person.cells, roles);
            let users = values(&[Role::Email]).filter_map(|address| address.split('@').next());
            for id in values(&[Role::Id, Role::Login, Role::Email]).chain(users) {
                directory.add(id, number, 0);
            }
            let short = values(&[Role::GivenName, Role::FamilyName]).collect::<Vec<_>>().join(" ");
            for name in values(&[Role::FullName]).chain([person.name(), &short]) {
                // `Li Wei` may be how an export writes `Wei Li`, so no order is the stricter match.
                orders(name).iter().for_each(|name| directory.add(name, number, 2));
            }
            if person.id().as_str() != person.name() {
                directory.add(person.id().as_str(), number, 0);
            }
        }
        directory
    }

    fn add(&mut self, text: &str, person: usize, strictest: usize) {
        for (people, form) in self.by_form.iter_mut().zip(forms(text)).skip(strictest) {
            if !form.is_empty() {
                people.entry(form).or_default().insert(person);
            }
        }
    }

    /// Who is called `text`, in the strictest form in which anybody is.
    pub(super) fn called(&self, text: &str) -> Candidates {
        let found = self.by_form.iter().zip(forms(text)).find_map(|(people, it)| people.get(&it));
        found.cloned().unwrap_or_default()
    }

    /// Who is named in the name of a file or folder, such as `hw1-ada-lovelace` or `s1234_new`.
    pub(super) fn named_in(&self, name: &str, master: &str) -> Candidates {
        let whole = self.called(name);
        if !whole.is_empty() {
            return whole;
        }
        let words = words(name);
        let mut found = Candidates::new();
        for start in 0..words.len().min(MAX_WORDS) {
            for end in start + 1..=words.len().min(MAX_WORDS) {
                let run = words[start..end].concat();
                let has_digit = run.contains(|c: char| c.is_ascii_digit());
                // Beside another word, `ada` may be the start of a stranger's name.
                let mut others = words[..start].iter().chain(&words[end..]);
                let stands_alone = others.all(|word| is_filler(word, master));
                let is_telling =
                    if has_digit { run.len() >= MIN_NUMBER_LENGTH } else { stands_alone };
                if is_telling && !is_impersonal(&run) {
                    found.extend(self.called(&run));
                }
            }
        }
        found
    }
}

fn words(name: &str) -> Vec<String> {
    let name = folded(name);
    name.split(|c| !is_of_word(c)).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Whether a folded word is no person's name: `hw`, `v2`, or a word of the master's name.
fn is_filler(word: &str, master: &str) -> bool {
    is_impersonal(word)
        || word.contains(|c: char| c.is_ascii_digit())
        || words(master).iter().any(|it| it == word)
}

/// Whether the name of a file is one that any student might give it.
pub(super) fn names_nobody(name: &str, master: &str) -> bool {
    words(name).iter().all(|word| is_filler(word, master))
}

/// The words of a name in every order, with its patronymic and without.
fn orders(name: &str) -> Vec<String> {
    let name = folded(name);
    let words: Vec<&str> = name.split([' ', ',']).filter(|word| !word.is_empty()).collect();
    let mut all = Vec::new();
    if words.len() > MAX_PERMUTED_WORDS {
        all.extend((0..words.len()).map(|at| [&words[at..], &words[..at]].concat().concat()));
    } else {
        permute("", &words, &mut all);
    }
    // A Russian register has `Family Given Patronymic`, where Moodle has `Given Family`.
    if let [family, given, patronymic] = words[..]
        && ["вич", "вна", "ична", "ьич"].iter().any(|ending| patronymic.ends_with(ending))
    {
        permute("", &[family, given], &mut all);
    }
    all
}

fn permute(start: &str, words: &[&str], all: &mut Vec<String>) {
    if words.is_empty() {
        all.push(start.to_owned());
    }
    for (at, word) in words.iter().enumerate() {
        permute(&format!("{start}{word}"), &[&words[..at], &words[at + 1..]].concat(), all);
    }
}
