//! An archive is read in memory and within limits, and a bad file in it costs only its sender.

use super::{Class, WEEK, rows, zip};
use crate::support::Ran;

fn grade(archive: Vec<u8>) -> Ran {
    let class = Class::new(WEEK);
    class.0.write("in.zip", archive);
    let ran = class.0.run(&["grade", "master.itype", "in.zip", "--format", "json"]);
    assert_eq!(class.list(""), ["in.zip", "master.itype"]);
    ran
}

/// Overwrites a field of the first record in the archive's directory.
fn forge(archive: &mut [u8], offset: usize, field: &[u8]) {
    let record = archive.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
    archive[record + offset..][..field.len()].copy_from_slice(field);
}

#[test]
fn a_senders_files_are_one_submission() {
    let (flip, narrow) = WEEK.split_at(WEEK.find("@exercise narrow").unwrap());
    let inner = zip(&[("work/b.itype", narrow), ("__MACOSX/work/._b.itype", "\0")]);
    let files = [
        ("Ada_1_assignsubmission_file_/a.itype", flip.as_bytes()),
        ("Ada_1_assignsubmission_file_/more.zip", &inner),
        ("Ada_1_assignsubmission_file_/.DS_Store", b"\0"),
    ];
    assert_eq!(rows(&grade(zip(&files))), ["- 3"]);
}

#[test]
fn a_name_leads_nowhere_and_a_repeated_one_is_not_lost() {
    let names = ["../up.itype", "/root.itype", r"C:\drive.itype", "twice.itype", "twice.itype"];
    assert_eq!(rows(&grade(zip(&names.map(|name| (name, WEEK))))), ["- 3"; 5]);
}

#[test]
fn a_file_that_cannot_be_read_costs_only_itself() {
    let (flags, method, checksum) = (8, 10, 16);
    for (offset, field, why) in [
        (flags, 1, "it is encrypted"),
        (method, 12, "another method"),
        (checksum, 0, "it is damaged"),
    ] {
        let mut archive = zip(&[("a.itype", WEEK), ("b.itype", WEEK)]);
        forge(&mut archive, offset, &[field, 0]);
        let ran = grade(archive);
        assert!(
            ran.status == 2 && rows(&ran)[0].contains(why) && rows(&ran)[1] == "- 3",
            "{ran:?}"
        );
    }
    let nested = (0..4).fold(zip(&[("a.itype", WEEK)]), |inner, _| zip(&[("inner.zip", inner)]));
    assert!(grade(nested).err.contains("nested too deeply"));
    let ran = grade(zip(&[("a.itype", WEEK)])[..60].to_vec());
    assert!(
        ran.status == 2 && ran.out.is_empty() && ran.err.contains("not a zip archive"),
        "{ran:?}"
    );
}

#[test]
fn the_limits_hold_whatever_size_is_claimed() {
    let (size, huge) = (24, vec![b' '; 17 << 20]);
    let archive = zip(&[("a.itype", &huge[..]), ("b.itype", WEEK.as_bytes())]);
    let ran = grade(archive.clone());
    assert!(ran.err.contains("limit of 16 MB") && rows(&ran)[1] == "- 3", "{ran:?}");
    let mut modest = archive.clone();
    forge(&mut modest, size, &[9, 0, 0, 0]);
    let ran = grade(modest);
    assert!(
        ran.status == 2 && rows(&ran)[0].contains("can't read") && rows(&ran)[1] == "- 3",
        "{ran:?}"
    );

    let many =
        |name: fn(usize) -> String| zip(&Vec::from_iter((0..17).map(|n| (name(n), &archive))));
    let ran = grade(many(|n| format!("{n}.zip")));
    assert!(ran.out.is_empty() && ran.err.contains("limit of 256 MB"), "{ran:?}");
    // One sender can't use up the limit of the whole class.
    assert_eq!(rows(&grade(many(|n| format!("Eve_1_assignsubmission_file_/{n}.zip")))).len(), 1);
}

#[test]
fn names_in_a_code_page_are_matched() {
    let class = Class::new(WEEK);
    for (name, saved) in [
        ("Иван Петров", &encoding_rs::IBM866.encode("Иван Петров").0[..]),
        ("Michał Żak", b"Micha\x88 \xbdak"),
        ("José Muñoz", b"Jos\x82 Mu\xa4oz"),
        ("Νίκος", "Νίκος".as_bytes()),
    ] {
        class.0.write("roster.csv", format!("name,id\n{name},s1\n"));
        class.0.write(
            "in.zip",
            zip(&[([saved, b"_1_assignsubmission_file_/a.itype"].concat(), WEEK)]),
        );
        assert_eq!(rows(&class.grade_class(&["in.zip", "--format", "json"])), ["s1 3"], "{name}");
    }
}

#[test]
fn the_autograder_has_the_scripts_the_binary_and_a_master_without_imports() {
    use std::io::Read;

    let class = Class::new(&format!("import \"given.itype\"\n{WEEK}"));
    let binary = [&b"\x7fELF\x02"[..], &[0; 13], &[62, 0]].concat();
    class.0.write("given.itype", "def id = \\x. x\n").write("linux", &binary).write("other", "MZ");
    let build = |binary| {
        class.0.run(&["gradescope", "master.itype", "--binary", binary, "--output", "a.zip"])
    };
    assert!(build("other").err.contains("Gradescope runs Linux"));
    assert_eq!(build("linux").status, 0);

    let archive =
        rawzip::ZipArchive::from_slice(std::fs::read(class.0.path("a.zip")).unwrap()).unwrap();
    let unpack = |record: Result<rawzip::ZipFileHeaderRecord<'_>, _>| {
        let (record, mut text) = (record.unwrap(), String::new());
        let entry = archive.get_entry(record.wayfinder()).unwrap();
        flate2::read::DeflateDecoder::new(entry.data()).read_to_string(&mut text).unwrap();
        (String::from_utf8_lossy(record.file_path().as_bytes()).into_owned(), text)
    };
    let files: std::collections::HashMap<_, _> = archive.entries().map(unpack).collect();
    for script in ["setup.sh", "run_autograder"] {
        let example = crate::support::root().join("examples/gradescope").join(script);
        assert_eq!(files[script], std::fs::read_to_string(example).unwrap().replace('\r', ""));
    }
    assert_eq!(files["master.itype"], format!("def id = \\x. x\n{WEEK}"));
    assert_eq!(files["itype"].as_bytes(), binary);
}
