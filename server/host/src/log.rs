//! The log: the `tracing` events of itype's crates, as lines on standard error.
//!
//! No subscriber is installed until a level is asked for, so an event then costs one atomic load.

use std::str::FromStr;
use std::sync::OnceLock;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::{Registry, fmt, reload};

/// The environment variable that gives the level, where no flag does.
pub const VARIABLE: &str = "ITYPE_LOG";

/// How much is logged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(LevelFilter);

impl Level {
    /// Nothing is logged.
    pub const OFF: Self = Self(LevelFilter::OFF);

    /// The names of the levels. Each logs what those before it do, and more.
    pub const NAMES: [&str; 6] = ["off", "error", "warn", "info", "debug", "trace"];
}

/// A word that names no [`Level`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the levels are {}", Level::NAMES.join(", "))]
pub struct UnknownLevel;

impl FromStr for Level {
    type Err = UnknownLevel;

    fn from_str(name: &str) -> Result<Self, UnknownLevel> {
        // `LevelFilter` alone would also take digits and the empty string.
        let known = Self::NAMES.into_iter().find(|known| known.eq_ignore_ascii_case(name));
        known.and_then(|name| name.parse().ok()).map(Self).ok_or(UnknownLevel)
    }
}

/// The level that the process was started with.
static INITIAL_LEVEL: OnceLock<Level> = OnceLock::new();
static FILTER: OnceLock<reload::Handle<Targets, Registry>> = OnceLock::new();

/// Starts logging at `level`, which is also what [`set_level`] falls back to.
pub fn start(level: Level) {
    INITIAL_LEVEL.get_or_init(|| level);
    set_level(None);
}

/// Logs at `level` from now on, or with none at the level that was given to [`start`].
///
/// A program that has installed a `tracing` subscriber of its own keeps it, and is not affected.
pub fn set_level(level: Option<Level>) {
    let level = level.or(INITIAL_LEVEL.get().copied()).unwrap_or(Level::OFF);
    if level == Level::OFF && FILTER.get().is_none() {
        return;
    }
    // A target is matched by prefix, so this takes every itype crate and no dependency.
    _ = FILTER.get_or_init(install).reload(Targets::new().with_target("itype", level.0));
}

fn install() -> reload::Handle<Targets, Registry> {
    let (filter, handle) = reload::Layer::new(Targets::new());
    // Reporting a failed write would panic if standard error is closed.
    let lines = fmt::layer()
        .with_writer(std::io::stderr)
        .with_timer(fmt::time::uptime())
        .log_internal_errors(false);
    _ = tracing::subscriber::set_global_default(Registry::default().with(filter).with(lines));
    handle
}
