//! The reasons that come with an answer, as a tree.

/// A remark, in which code stands in `backticks`, and the remarks that support it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Note {
    pub text: String,
    pub details: Vec<Note>,
}

impl Note {
    pub(crate) fn new(
        text: impl Into<String>,
        details: impl IntoIterator<Item = impl Into<Self>>,
    ) -> Self {
        Self { text: text.into(), details: details.into_iter().map(Into::into).collect() }
    }

    /// A note for each of `texts`, with no details.
    pub(crate) fn list(texts: impl IntoIterator<Item = String>) -> Vec<Self> {
        texts.into_iter().map(Self::from).collect()
    }

    /// The form in which notes are published: a line for each, with two spaces before it for each level.
    pub(crate) fn lines(notes: Vec<Self>) -> Vec<String> {
        let mut lines = Vec::new();
        for Self { text, details } in notes {
            lines.push(text);
            lines.extend(Self::lines(details).into_iter().map(|line| format!("  {line}")));
        }
        lines
    }
}

impl From<String> for Note {
    fn from(text: String) -> Self {
        Self { text, details: Vec::new() }
    }
}

impl From<&str> for Note {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

#[cfg(test)]
mod tests {
    use super::Note;

    #[test]
    fn a_tree_becomes_indented_lines() {
        let notes = vec![Note::new("a", [Note::new("b", ["c"]), "d".into()]), "e".into()];
        assert_eq!(Note::lines(notes), ["a", "  b", "    c", "  d", "e"]);
    }
}
