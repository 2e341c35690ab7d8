//! A sheet as a page to work in: the playground, with the sheet in place of its examples.

use std::path::{Path, PathBuf};
use std::{env, fs};

use itype_exercises::Student;
use itype_exercises::class::file_stems;
use serde_json::json;

use crate::failure::Failure;

/// What the playground is called where it lies beside the command.
const INSTALLED_NAME: &str = "playground.html";
/// The element of `editors/web/src/index.html` that holds the page's files, as JSON.
const CONTENTS: (&str, &str) = (r#"<script id="contents" type="application/json">"#, "</script>");

/// The playground's text, before and after its files. It is not inside the command, which would
/// then need a second toolchain to build.
pub(super) struct Playground {
    pub path: PathBuf,
    before: String,
    after: String,
}

impl Playground {
    /// Reads the file that is `chosen`, or else the one beside the command.
    pub(super) fn read(chosen: Option<&Path>) -> Result<Self, Failure> {
        let path = chosen.map(Path::to_owned).or_else(installed).ok_or_else(|| {
            Failure::Usage(format!(
                "a page is made from the playground, and there is no `{INSTALLED_NAME}` beside this \
                 command; name one with `--playground`, such as the `dist/index.html` that \
                 `npm ci && npm run build` makes in `editors/web`"
            ))
        })?;
        let bytes = fs::read(&path).map_err(|error| Failure::Read(path.clone(), error))?;
        let parts = str::from_utf8(&bytes).ok().and_then(|text| {
            let (before, rest) = text.split_once(CONTENTS.0)?;
            Some((before.to_owned(), rest.split_once(CONTENTS.1)?.1.to_owned()))
        });
        match parts {
            Some((before, after)) => Ok(Self { path, before, after }),
            None => Err(Failure::Usage(format!("`{}` is not itype's playground", path.display()))),
        }
    }

    /// The page, from which the `sheet` is saved under `name`.
    pub(super) fn with_sheet(&self, name: &str, sheet: &str) -> String {
        let contents = json!({"sheet": {"name": name, "text": sheet}});
        // With no `<`, nothing in the sheet can end the element.
        let contents = contents.to_string().replace('<', r"\u003c");
        [&self.before, CONTENTS.0, &contents, CONTENTS.1, &self.after].concat()
    }
}

/// The name of the student whose variant it is, or else that of the `page`.
pub(super) fn submission_name(student: Option<&Student>, page: Option<&Path>) -> String {
    let own = student.and_then(|student| file_stems(&[student.as_str()]).pop());
    let stem = own.or_else(|| Some(page?.file_stem()?.to_string_lossy().into_owned()));
    format!("{}.itype", stem.as_deref().unwrap_or("sheet"))
}

fn installed() -> Option<PathBuf> {
    let command = env::current_exe().and_then(fs::canonicalize).ok()?;
    Some(command.with_file_name(INSTALLED_NAME)).filter(|path| path.is_file())
}
