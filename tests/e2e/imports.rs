//! `import`, on a real file system.

use crate::support::{Checked, Folder};

fn check(folder: &Folder) -> Checked {
    Checked::of(&folder.run(&["check", "--format", "json", "main.itype"]))
}

fn message(checked: &Checked) -> &str {
    checked.0["diagnostics"][0]["message"].as_str().unwrap()
}

#[test]
fn top_level_declarations_come_in_once_along_any_number_of_paths() {
    let folder = Folder::new();
    folder
        .write("lib/base.itype", "atom Int <: Real\nassume one : Int\noption assist = none\nsection s assume hidden : h end\ngoal a = nope")
        .write("lib/left.itype", "import \"base.itype\"\ndef uno = one")
        .write("lib/right.itype", "import \"../lib/./base.itype\"\ntype Number = Real")
        .write("main.itype", "import \"lib/left.itype\"\nimport \"lib/right.itype\"\ngoal Number = uno\n#count Real\ngoal h = empty");
    let checked = check(&folder);
    assert_eq!(checked.problems(), []);
    assert_eq!(
        (checked.questions("status"), checked.questions("answer")),
        (vec!["correct", "open", "correct"], vec!["-", "1", "-"])
    );
}

#[test]
fn an_imported_file_does_not_see_its_importer() {
    let folder = Folder::new();
    folder
        .write("lib.itype", "assume x : T")
        .write("main.itype", "type T = a\nimport \"lib.itype\"\n#check x : a = no");
    assert_eq!(check(&folder).problems(), []);
}

#[test]
fn each_failure_names_its_cause() {
    for (library, code, cause) in [
        ("import \"main.itype\"", "import", "importing `main.itype` makes a cycle"),
        (
            "import \"gone.itype\"",
            "import",
            "lib.itype:1: can't import `gone.itype`: there is no such file",
        ),
        ("import \".\"", "import", "it is a folder"),
        #[cfg(unix)]
        ("import \"/dev/zero\"", "import", "it is not a regular file"),
        ("system ml", "import", "is written in `ml`, but the system here is `intersection`"),
        ("\ndef f : a -> b = \\x. x", "import", "lib.itype:2: `x` has type `a`"),
        ("assume mine : b", "duplicate-name", "`mine` is already declared"),
    ] {
        let checked = check(
            Folder::new()
                .write("lib.itype", library)
                .write("main.itype", "assume mine : a\nimport \"lib.itype\"\ngoal a = mine"),
        );
        assert_eq!(
            (checked.problems(), checked.questions("status")),
            (vec![(2, code)], vec!["correct"]),
            "{library}"
        );
        assert!(message(&checked).contains(cause), "{}", message(&checked));
    }
}

#[test]
fn depth_is_limited_and_sharing_is_not_unfolded() {
    for (depth, problems) in [(100, vec![]), (101, vec![(1, "limit")])] {
        let folder = Folder::new();
        folder.write("main.itype", "import \"1.itype\"");
        for level in 1..=depth {
            let next = if level < depth {
                format!("import \"{}.itype\"\n", level + 1)
            } else {
                String::new()
            };
            folder.write(
                &format!("{level}.itype"),
                format!("{next}{next}atom a{level} <: a{}", level + 1),
            );
        }
        assert_eq!(check(&folder).problems(), problems);
    }
}
