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

    /// The trees whose preorder is `outline`, in which each text comes with its depth.
    pub(crate) fn from_outline(outline: impl IntoIterator<Item = (usize, String)>) -> Vec<Self> {
        fn insert(notes: &mut Vec<Note>, depth: usize, text: String) {
            match notes.last_mut() {
                Some(parent) if depth > 0 => insert(&mut parent.details, depth - 1, text),
                _ => notes.push(text.into()),
            }
        }
        let mut notes = Vec::new();
        outline.into_iter().for_each(|(depth, text)| insert(&mut notes, depth, text));
        notes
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
    fn an_outline_becomes_a_tree_and_then_indented_lines() {
        let outline = [(0, "a"), (1, "b"), (2, "c"), (1, "d"), (0, "e")];
        let notes = Note::from_outline(outline.map(|(depth, text)| (depth, text.to_owned())));
        assert_eq!(notes, [Note::new("a", [Note::new("b", ["c"]), "d".into()]), "e".into()]);
        assert_eq!(Note::lines(notes), ["a", "  b", "    c", "  d", "e"]);
    }
}
