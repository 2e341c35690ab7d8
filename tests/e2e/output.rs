//! `--output FILE`.

use std::fs;

use crate::support::Folder;

const MASTER: &str = "import \"lib.itype\"\n@exercise same\ngoal T\n";
const LIBRARY: &str = "type T = a -> a\n";
const SUBMISSION: &str = "@exercise same\ngoal T = \\y. y\n";
const COMMANDS: [&str; 5] = [
    "sheet master.itype",
    "grade master.itype in",
    "generate --count 1",
    "explain master.itype 3",
    "solve master.itype",
];

fn course() -> Folder {
    let folder = Folder::new();
    folder.write("master.itype", MASTER).write("lib.itype", LIBRARY);
    folder.write("in/zoë.itype", SUBMISSION);
    folder
}

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

fn read(folder: &Folder, name: &str) -> String {
    fs::read_to_string(folder.path(name)).unwrap()
}

#[test]
fn the_file_gets_what_would_be_printed() {
    let folder = course();
    for command in COMMANDS {
        let printed = folder.run(&words(command)).out;
        let ran = folder.run(&words(&format!("{command} --output result")));
        assert_eq!((ran.status, &*ran.out, &*ran.err), (0, "", ""), "{command}");
        assert_eq!(read(&folder, "result"), printed);
        assert_eq!(folder.run(&words(&format!("{command} --output -"))).out, printed);
    }
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4, "a temporary file is left");
}

#[test]
fn csv_in_a_file_has_a_byte_order_mark_and_crlf() {
    let folder = course();
    let command = "grade master.itype in/zoë.itype --format csv";
    let rows = ["path,student,score,max_score,same,review", "in/zoë.itype,,1,1,1,", ""];
    assert_eq!(folder.run(&words(command)).out, rows.join("\n"));
    folder.run(&words(&format!("{command} --output grades.csv")));
    assert_eq!(read(&folder, "grades.csv"), format!("\u{feff}{}", rows.join("\r\n")));
}

#[test]
fn no_input_is_overwritten() {
    let folder = course();
    let readers = COMMANDS.iter().filter(|command| command.contains("master"));
    let commands = readers.flat_map(|command| {
        ["in/../master.itype", "lib.itype"].map(|input| format!("{command} --output {input}"))
    });
    for command in commands.chain(["grade master.itype in --output in/zoë.itype".to_owned()]) {
        let ran = folder.run(&words(&command));
        assert!(ran.status == 2 && ran.err.contains("it is an input"), "{command}: {ran:?}");
    }
    assert_eq!(
        ["master.itype", "lib.itype", "in/zoë.itype"].map(|name| read(&folder, name)),
        [MASTER, LIBRARY, SUBMISSION]
    );
}

#[test]
fn a_place_that_can_not_be_written_is_named() {
    let folder = course();
    for command in COMMANDS {
        for (path, why) in [
            ("new/a", "there is no folder `new`"),
            ("in", "it is a folder"),
            ("new/", "it is the name of a folder"),
        ] {
            let ran = folder.run(&words(&format!("{command} --output {path}")));
            assert_eq!((ran.status, ran.err), (2, format!("error: can't write `{path}`: {why}\n")));
        }
    }
}

#[test]
fn a_refused_master_leaves_the_old_file() {
    let folder = course();
    folder.write("master.itype", "@exercise broken goal (").write("sheet.itype", "old");
    assert_eq!(folder.run(&words("sheet master.itype --output sheet.itype")).status, 1);
    assert_eq!(read(&folder, "sheet.itype"), "old");
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_permissions_are_the_usual_ones() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = course();
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    let sheet = |output| folder.run(&["sheet", "master.itype", "--output", output]).status;
    symlink("master.itype", folder.path("to-master")).unwrap();
    assert_eq!(sheet("to-master"), 2);

    symlink("sheet.itype", folder.path("to-sheet")).unwrap();
    assert_eq!((sheet("to-sheet"), mode("sheet.itype")), (0, mode("master.itype")));
    fs::set_permissions(folder.path("sheet.itype"), fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!((sheet("to-sheet"), mode("sheet.itype")), (0, 0o640));
    assert!(folder.path("to-sheet").is_symlink());
}
