//! An editor's copy of a file. It finds positions the slow and obvious way, sharing nothing with the
//! server's.

use std::ops::Range;

use serde_json::{Value, json};

pub(crate) struct Buffer {
    pub(crate) uri: String,
    pub(crate) text: String,
    pub(crate) version: i64,
    pub(crate) encoding: String,
}

impl Buffer {
    pub(crate) fn id(&self) -> Value {
        json!({"uri": self.uri})
    }

    /// The bytes of the first `needle`.
    pub(crate) fn find(&self, needle: &str) -> Range<usize> {
        let start = self.text.find(needle).unwrap_or_else(|| panic!("no `{needle}` in the text"));
        start..start + needle.len()
    }

    /// The parameters of a request with the cursor on the first `needle`.
    pub(crate) fn at(&self, needle: &str) -> Value {
        self.at_offset(self.find(needle).start)
    }

    pub(crate) fn at_offset(&self, offset: usize) -> Value {
        json!({"textDocument": self.id(), "position": self.position(offset)})
    }

    /// The parameters of a request about all of the text.
    pub(crate) fn whole(&self) -> Value {
        json!({"textDocument": self.id(), "range": self.range(0..self.text.len())})
    }

    /// Every offset at which a cursor can stand, with its line and column.
    pub(crate) fn places(&self) -> impl Iterator<Item = (usize, (u64, u64))> {
        let mut next = (0, 0);
        let chars = self.text.char_indices().chain([(self.text.len(), ' ')]);
        chars.filter_map(move |(offset, char)| {
            if char == '\n' && self.text[..offset].ends_with('\r') {
                return None;
            }
            let width = match self.encoding.as_str() {
                "utf-8" => char.len_utf8(),
                "utf-16" => char.len_utf16(),
                _ => 1,
            };
            let here = next;
            let ends_line = matches!(char, '\r' | '\n');
            next = if ends_line { (here.0 + 1, 0) } else { (here.0, here.1 + width as u64) };
            Some((offset, here))
        })
    }

    pub(crate) fn position(&self, offset: usize) -> Value {
        let (_, (line, character)) =
            self.places().find(|&(at, _)| at >= offset).expect("the offset is in the text");
        json!({"line": line, "character": character})
    }

    pub(crate) fn range(&self, bytes: Range<usize>) -> Value {
        json!({"start": self.position(bytes.start), "end": self.position(bytes.end)})
    }

    /// Panics unless a cursor can stand exactly there.
    pub(crate) fn offset(&self, position: &Value) -> usize {
        let place = self.places().find(|(_, (line, character))| {
            position["line"] == *line && position["character"] == *character
        });
        place.unwrap_or_else(|| panic!("{position} is no place in {:?}", self.text)).0
    }

    pub(crate) fn bytes(&self, range: &Value) -> Range<usize> {
        self.offset(&range["start"])..self.offset(&range["end"])
    }

    pub(crate) fn slice(&self, range: &Value) -> &str {
        &self.text[self.bytes(range)]
    }

    /// The text with `TextEdit`s applied.
    pub(crate) fn edited(&self, edits: &Value) -> String {
        let mut edits: Vec<_> =
            list(edits).iter().map(|edit| (self.bytes(&edit["range"]), &edit["newText"])).collect();
        edits.sort_by_key(|(bytes, _)| bytes.start);
        assert!(edits.is_sorted_by(|a, b| a.0.end <= b.0.start), "edits overlap: {edits:?}");
        let mut text = self.text.clone();
        for (bytes, new) in edits.into_iter().rev() {
            text.replace_range(bytes, string(new));
        }
        text
    }

    /// The text with its part of a `WorkspaceEdit` applied.
    pub(crate) fn changed(&self, edit: &Value) -> String {
        let versioned = list(&edit["documentChanges"]).iter();
        let mine = versioned.rev().find(|change| change["textDocument"]["uri"] == *self.uri);
        self.edited(mine.map_or(&edit["changes"][&self.uri], |change| &change["edits"]))
    }
}

/// The elements of an array, or none of a null.
pub(crate) fn list(value: &Value) -> &[Value] {
    assert!(value.is_array() || value.is_null(), "{value} is no list");
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(crate) fn string(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string"))
}

/// One string field of each element.
pub(crate) fn each<'a>(values: &'a Value, field: &str) -> Vec<&'a str> {
    list(values).iter().map(|value| string(&value[field])).collect()
}
