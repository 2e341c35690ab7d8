//! What `option` sets, and what the user's environment does.

use itype_calculi::Budget;
use itype_calculi::intersection::Terms;
use itype_calculi::rewriting::Strategy;
use itype_syntax::Style;

/// What is chosen outside the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The steps allowed to each question where the file sets no budget.
    pub budget: u64,
    /// The symbols that editor features write. With `None` they follow the item.
    pub style: Option<Style>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { budget: Budget::DEFAULT_STEPS, style: None }
    }
}

/// The options in force at an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// The rank limit that the file sets, if any. `any` is `u32::MAX`.
    pub rank: Option<u32>,
    /// The steps allowed to each question.
    pub budget: u64,
    /// How much the tool may say.
    pub assist: Assist,
    /// Whether the F<: systems have `Bot`.
    pub bot: bool,
}

/// The options that say which steps a term may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ReductionOptions {
    pub strategy: Strategy,
    pub has_eta: bool,
    /// Whether an undeclared `S`, `K` or `I` is a combinator.
    pub has_combinators: bool,
}

impl ReductionOptions {
    /// Sets an option, or gives `None` if it is none of these or has no such value.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Option<()> {
        match (name, value) {
            ("strategy", _) => self.strategy = Strategy::named(value)?,
            ("eta", "on" | "off") => self.has_eta = value == "on",
            ("combinators", "on" | "off") => self.has_combinators = value == "on",
            _ => return None,
        }
        Some(())
    }
}

/// The options of the intersection systems.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct IntersectionOptions {
    /// What may inhabit a goal.
    pub terms: Terms,
    /// Whether typings are derived with the η rule in place of subtyping.
    pub has_eta_rule: bool,
}

impl IntersectionOptions {
    /// Sets an option, or gives `None` if it is none of these or has no such value.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Option<()> {
        match (name, value) {
            ("lambda", "on") => self.terms = Terms::Lambda,
            ("lambda", "off") => self.terms = Terms::Applicative,
            ("rules", "subtyping" | "eta") => self.has_eta_rule = value == "eta",
            _ => return None,
        }
        Some(())
    }
}

/// How much the tool may say, least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Assist {
    /// Only syntax, scope and rank are checked.
    None,
    /// Written terms are judged, and no computed answer is shown.
    Check,
    /// Everything.
    Full,
}

impl Options {
    pub(crate) const NAMES: [&str; 10] = [
        "rank",
        "budget",
        "assist",
        "bot",
        "names",
        "strategy",
        "eta",
        "combinators",
        "lambda",
        "rules",
    ];

    pub(crate) fn new(settings: &Settings, assist: Assist) -> Self {
        Self { rank: None, budget: settings.budget, assist, bot: false }
    }

    /// The words that the option called `name` takes, and whether it also takes a number.
    pub(crate) fn values(name: &str) -> (&'static [&'static str], bool) {
        match name {
            "rank" => (&["any"], true),
            "budget" => (&[], true),
            "assist" => (&["full", "check", "none"], false),
            "strategy" => (&Strategy::NAMES, false),
            "bot" | "eta" | "combinators" | "lambda" => (&["on", "off"], false),
            "rules" => (&["subtyping", "eta"], false),
            "names" => (&["words", "letters"], false),
            _ => (&[], false),
        }
    }

    /// Sets an option, or gives `None` if it has no such value. Huge numbers saturate.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Option<()> {
        let number = value
            .bytes()
            .all(|byte| byte.is_ascii_digit())
            .then(|| value.parse().unwrap_or(u64::MAX));
        match (name, value) {
            ("rank", "any") => self.rank = Some(u32::MAX),
            ("rank", _) => self.rank = Some(number?.try_into().unwrap_or(u32::MAX)),
            ("budget", _) => self.budget = number?,
            ("assist", "full") => self.assist = Assist::Full,
            ("assist", "check") => self.assist = Assist::Check,
            ("assist", "none") => self.assist = Assist::None,
            ("bot", "on" | "off") => self.bot = value == "on",
            _ => return None,
        }
        Some(())
    }
}
