//! The prompts and labels of a handout. Their English is in `wording.txt`.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use itype_analysis::Strategy;

const TEMPLATE: &str = include_str!("wording.txt");
/// The key of every phrase that is not listed.
const OTHERS: &str = "*";

static ENGLISH: LazyLock<HashMap<&str, &str>> =
    LazyLock::new(|| entries(TEMPLATE).filter_map(|(_, entry)| entry).collect());

/// The phrases that a teacher has replaced or dropped. The default is English.
///
/// It is read from lines of `key = text`, and displayed as such a file with every phrase.
#[derive(Clone, Debug, Default)]
pub struct Wording(HashMap<String, String>);

/// A faulty line in a file of phrases.
#[derive(Debug, thiserror::Error)]
#[error("line {line} {fault}")]
pub struct WordingError {
    line: usize,
    fault: String,
}

/// The number of each line that is no comment, with its key and text if it has them.
fn entries(file: &str) -> impl Iterator<Item = (usize, Option<(&str, &str)>)> {
    let lines = (1..).zip(file.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with("--")).map(|(number, line)| {
        (number, line.split_once('=').map(|(key, text)| (key.trim(), text.trim())))
    })
}

/// `points` for `points.2`.
fn without_number(key: &str) -> &str {
    key.split_once('.').filter(|(_, it)| it.parse::<f64>().is_ok()).map_or(key, |(key, _)| key)
}

impl FromStr for Wording {
    type Err = WordingError;

    fn from_str(file: &str) -> Result<Self, WordingError> {
        let mut phrases = HashMap::new();
        for (line, entry) in entries(file) {
            let entry = entry.map(|(key, text)| (key.trim_start_matches('#'), text));
            let fault = match entry {
                None => "is not of the form `key = text`".to_owned(),
                Some((_, text)) if text.contains(char::REPLACEMENT_CHARACTER) => {
                    "has letters that can't be read; save the file as UTF-8".to_owned()
                }
                Some((OTHERS, text)) if !text.is_empty() => "has text after `* =`".to_owned(),
                Some((key, _)) if key != OTHERS && !ENGLISH.contains_key(without_number(key)) => {
                    format!("has the unknown key `{key}`; `--format wording` lists the keys")
                }
                Some((key, text)) => match phrases.insert(key.to_owned(), text.to_owned()) {
                    Some(_) => format!("repeats the key `{key}`"),
                    None => continue,
                },
            };
            return Err(WordingError { line, fault });
        }
        Ok(Self(phrases))
    }
}

impl fmt::Display for Wording {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for line in TEMPLATE.lines() {
            match entries(line).next().and_then(|(_, entry)| entry) {
                Some((key, _)) => {
                    let text = self.template(without_number(key), key);
                    writeln!(out, "{}", format!("{key} = {text}").trim_end())?;
                }
                None => writeln!(out, "{line}")?,
            }
        }
        let mut forms: Vec<_> = self.0.iter().collect();
        forms.retain(|(key, _)| *key != OTHERS && !ENGLISH.contains_key(key.as_str()));
        forms.sort();
        forms.iter().try_for_each(|(key, text)| writeln!(out, "{key} = {text}"))
    }
}

impl Wording {
    /// The text for `key`, in its special `form` if it has that.
    fn template(&self, key: &str, form: &str) -> &str {
        let own = [form, key, OTHERS].into_iter().find_map(|key| self.0.get(key));
        let english = || [form, key].into_iter().find_map(|key| ENGLISH.get(key).copied());
        own.map(String::as_str).or_else(english).unwrap_or_default()
    }

    /// The phrase, which is empty if it is dropped.
    pub(super) fn phrase(&self, key: &str) -> &str {
        self.template(key, key)
    }

    /// The phrase with `value` in place of its `{}`.
    pub(super) fn filled(&self, key: &str, value: impl fmt::Display) -> String {
        self.template(key, &format!("{key}.{value}")).replace("{}", &value.to_string())
    }

    pub(super) fn strategy(&self, strategy: Strategy) -> &str {
        self.phrase(match strategy {
            Strategy::Normal => "strategy-normal",
            Strategy::Applicative => "strategy-applicative",
            Strategy::Head => "strategy-head",
            Strategy::Name => "strategy-name",
            Strategy::Value => "strategy-value",
            _ => "strategy-any",
        })
    }
}

#[cfg(test)]
mod tests {
    use itype_syntax::ast::QueryKind;

    use super::*;

    #[test]
    fn every_question_and_verdict_has_a_phrase() {
        for kind in QueryKind::ALL {
            assert!(ENGLISH.contains_key(kind.keyword()), "{kind:?}");
            for verdict in kind.verdicts() {
                assert!(
                    ENGLISH.contains_key(&*format!("answer-{}", verdict.as_str())),
                    "{verdict:?}"
                );
            }
        }
    }
}
