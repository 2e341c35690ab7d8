//! What the user sets in the editor.

use std::time::Duration;

use itype_host::log::Level;
use itype_syntax::Style;
use serde_json::Value;

/// The name under which editors keep these.
pub(crate) const SECTION: &str = "itype";

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Settings {
    pub analysis: itype_analysis::Settings,
    pub inlay_hints: bool,
    /// How long the item that is being typed goes without diagnostics.
    pub typing_pause: Duration,
    /// With none, the level that the server was started with holds.
    pub log: Option<Level>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            analysis: itype_analysis::Settings::default(),
            inlay_hints: true,
            typing_pause: Duration::ZERO,
            log: None,
        }
    }
}

impl Settings {
    /// Whether `json` says anything of these settings, in the section or bare.
    pub(crate) fn are_in(json: &Value) -> bool {
        [SECTION, "budget", "inlayHints", "log", "symbols", "typingPause"]
            .iter()
            .any(|name| json.get(name).is_some())
    }

    /// Takes over what `json` sets, in the section or bare. Null stands for the default.
    ///
    /// A value that makes no sense is left out, and named to `complain`.
    pub(crate) fn with(mut self, json: &Value, complain: impl Fn(String)) -> Self {
        let default = Self::default();
        for (name, value) in json.get(SECTION).unwrap_or(json).as_object().into_iter().flatten() {
            let refuse =
                |wanted: &str| complain(format!("itype: `{name}` must be {wanted}, not {value}"));
            match (name.as_str(), value) {
                ("budget", Value::Null) => self.analysis.budget = default.analysis.budget,
                // Lua writes a large integer as a float.
                ("budget", _) => match value.as_f64().filter(|&steps| steps >= 1.0) {
                    Some(steps) => self.analysis.budget = steps as u64,
                    None => refuse("a positive number"),
                },
                ("inlayHints", Value::Null) => self.inlay_hints = default.inlay_hints,
                ("inlayHints", Value::Bool(shown)) => self.inlay_hints = *shown,
                ("inlayHints", _) => refuse("true or false"),
                ("log", Value::Null) => self.log = None,
                ("log", _) => match value.as_str().and_then(|name| name.parse().ok()) {
                    Some(level) => self.log = Some(level),
                    None => refuse(&format!("one of {}", Level::NAMES.join(", "))),
                },
                ("symbols", _) if value.is_null() || value == "auto" => self.analysis.style = None,
                ("symbols", _) if value == "ascii" => self.analysis.style = Some(Style::Ascii),
                ("symbols", _) if value == "unicode" => self.analysis.style = Some(Style::Unicode),
                ("symbols", _) => refuse(r#""auto", "ascii" or "unicode""#),
                ("typingPause", Value::Null) => self.typing_pause = default.typing_pause,
                ("typingPause", _) => {
                    match value.as_f64().filter(|it| (0.0..=60_000.0).contains(it)) {
                        Some(time) => self.typing_pause = Duration::from_millis(time as u64),
                        None => refuse("a number of milliseconds, from 0 to 60000"),
                    }
                }
                _ => {}
            }
        }
        self
    }
}
