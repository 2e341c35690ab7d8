//! Files as people save them mean what clean ones do.

use std::fs;

use crate::support::{Checked, Folder, check};

const CLEAN: &str = "-- café\nassume é : a -> b\n\ngoal g : a -> b\n#subtype a <: b = yes\n";

/// Turns a text into the bytes that some program would save.
type Saving = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// These survive rewriting.
const ENCODINGS: [Saving; 7] = [
    |text| format!("\u{feff}{text}").into(),
    |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    |text| utf16(text, u16::to_le_bytes),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
    |text| [b"-- caf\xe9", text.strip_prefix("-- café").unwrap().as_bytes()].concat(),
];

const SPELLINGS: [Saving; 5] = [
    |text| text.replace(' ', "\t").into(),
    |text| text.replace(' ', "\u{a0}").into(),
    |text| text.replace(' ', "\u{200b} \u{feff}").into(),
    |text| text.replace('é', "e\u{301}").into(),
    |text| text.trim_end().into(),
];

#[test]
fn checking_and_importing_give_the_same_results() {
    let clean = check(CLEAN);
    assert_eq!(clean.questions("answer"), ["\\x. é x", "-"]);
    for save in ENCODINGS.into_iter().chain(SPELLINGS) {
        let checked = check(save(CLEAN));
        assert_eq!(
            (&checked.0["questions"], checked.problems()),
            (&clean.0["questions"], clean.problems())
        );
        let folder = Folder::new();
        let ran = folder
            .write("lib.itype", save(CLEAN))
            .pipe(&["check", "--format", "json", "-"], "import \"lib.itype\" goal a -> b = é");
        assert_eq!(Checked::of(&ran).questions("status"), ["correct"]);
        assert!(folder.run(&["check", "lib.itype"]).out.contains("--> lib.itype:5:"));
    }
}

#[test]
fn rewriting_keeps_the_encoding_and_the_line_ends() {
    for save in ENCODINGS {
        let folder = Folder::new();
        folder.write("a.itype", save(&CLEAN.replace("g : a", "g  :a"))).run(&["fmt", "a.itype"]);
        assert_eq!(fs::read(folder.path("a.itype")).unwrap(), save(CLEAN));
        folder.run(&["solve", "--write", "a.itype"]);
        assert_eq!(
            fs::read(folder.path("a.itype")).unwrap(),
            save(&CLEAN.replace("g : a -> b", "g : a -> b = \\x. é x"))
        );
    }
}

#[cfg(unix)]
#[test]
fn rewriting_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    folder.write("real.itype", "goal  a");
    fs::set_permissions(folder.path("real.itype"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.itype", folder.path("link.itype")).unwrap();
    folder.run(&["fmt", "link.itype"]);
    assert!(folder.path("link.itype").is_symlink());
    assert_eq!(fs::read_to_string(folder.path("real.itype")).unwrap(), "goal a\n");
    assert_eq!(
        fs::metadata(folder.path("real.itype")).unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[test]
fn a_file_that_is_not_text_gets_one_error_and_is_never_rewritten() {
    for bytes in
        [&b"PK\x03\x04\x14\0\0\0goal  a\xff"[..], b"%PDF-1.7\ngoal  a (", b"{\\rtf1 goal  a}"]
    {
        assert_eq!(check(bytes).problems(), [(1, "syntax")]);
        let folder = Folder::new();
        assert_eq!(folder.write("a.itype", bytes).run(&["fmt", "a.itype"]).status, 1);
        assert_eq!(fs::read(folder.path("a.itype")).unwrap(), bytes);
    }
}

#[test]
fn a_legacy_code_page_outside_comments_is_not_guessed() {
    let ran = Folder::new().pipe(&["check", "-"], b"goal \xe1 -> \xe2");
    assert!(
        ran.out.contains("not valid UTF-8") && ran.out.contains("save the file as UTF-8"),
        "{}",
        ran.out
    );
}
