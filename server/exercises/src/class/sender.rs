//! Who sent a file, by the name that Moodle or Canvas gave it on export.

use super::directory::names_nobody;

/// A student, or a group, as a learning management system names them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sender {
    pub(super) platform: Platform,
    pub(super) name: String,
    /// Moodle's participant number, or Canvas's user number.
    pub(super) number: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Platform {
    Moodle,
    Canvas,
}

impl Sender {
    /// The sender in the outermost of a path's `parts` that has one. Students choose the inner ones.
    pub fn of(parts: &[String]) -> Option<Self> {
        parts.iter().find_map(|part| Self::moodle(part).or_else(|| Self::canvas(part)))
    }

    /// The name and the number, as the exported files start.
    pub fn label(&self) -> String {
        format!("{}_{}", self.name, self.number)
    }

    /// `Ada Lovelace_123_assignsubmission_file_`, as a folder or at the start of a file's name.
    fn moodle(part: &str) -> Option<Self> {
        let (name, number) = part.split_once("_assignsubmission_")?.0.rsplit_once('_')?;
        is_digits(number).then(|| Self::new(Platform::Moodle, name, number))
    }

    /// `lovelaceada_LATE_123_4567_week1.itype`, where `LATE` is optional, `123` is the user and
    /// `4567` the file. Typed text is in `lovelaceada_123_text.html`, and under anonymous grading
    /// a name starts with `anon_Ab3xZ_4567`.
    fn canvas(part: &str) -> Option<Self> {
        let pieces: Vec<&str> =
            part.split('_').filter(|it| !it.eq_ignore_ascii_case("late")).collect();
        let at = (1..pieces.len()).find(|&at| {
            let is_user = is_digits(pieces[at]) || pieces[..at] == ["anon"];
            is_user
                && match pieces[at + 1..] {
                    ["text.html" | "link.html"] => true,
                    [file, _, ..] => is_digits(file),
                    _ => false,
                }
        })?;
        let name = pieces[..at].join("_");
        let is_squashed = !name.contains(' ') && name == name.to_lowercase();
        // `week_1_2_ada.itype` has the same shape.
        let is_students_own = names_nobody(&name, "") && pieces[at + 1].len() < 3;
        (is_squashed && !is_students_own).then(|| Self::new(Platform::Canvas, &name, pieces[at]))
    }

    fn new(platform: Platform, name: &str, number: &str) -> Self {
        Self { platform, name: name.to_owned(), number: number.to_owned() }
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
