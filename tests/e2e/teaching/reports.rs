//! Files and folders in, and each format out.

use serde_json::json;

use super::Class;
use crate::support::root;

const MASTER: &str =
    "@exercise one @points 0.1 #rank a & b = 1\n@exercise two @points 0.2 #subtype a <: b = no\n";

fn paths_and_scores(class: &Class, arguments: &[&str]) -> (i32, Vec<String>) {
    let ran = class.0.run(&[&["grade", "master.itype", "--format", "json"], arguments].concat());
    let line = |it: &serde_json::Value| {
        format!("{} {}", it["path"].as_str().unwrap().replace('\\', "/"), it["score"])
    };
    (ran.status, ran.json()["submissions"].as_array().unwrap().iter().map(line).collect())
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let class = Class::new(MASTER);
    let utf16: Vec<u8> = MASTER.encode_utf16().flat_map(u16::to_le_bytes).collect();
    class
        .0
        .write("in/binary.itype", b"PK\x03\x04\0\0\xff")
        .write("in/deep/wide.ITYPE.txt", utf16)
        .write("in/notes.pdf", "");
    let (status, lines) = paths_and_scores(&class, &["gone.itype", "in"]);
    assert_eq!(lines, ["gone.itype 0", "in/binary.itype 0", "in/deep/wide.ITYPE.txt 0.3"]);
    assert_eq!(status, 2);
    let ran = class.0.run(&["grade", "master.itype", "gone.itype", "in"]);
    assert!(
        ran.out.contains("there is no such file") && ran.out.contains("not a text file"),
        "{ran:?}"
    );
    assert!(ran.err.contains("notes.pdf"), "{ran:?}");
}

#[test]
fn a_folder_can_be_one_submission() {
    let class = Class::new(MASTER);
    let (first, second) = MASTER.split_once('\n').unwrap();
    class.0.write("ada/1.itype", first).write("ada/2.itype", second);
    assert_eq!(paths_and_scores(&class, &["."]).1, ["./ada/1.itype 0.1", "./ada/2.itype 0.2"]);
    assert_eq!(paths_and_scores(&class, &["ada", "--per-folder"]), (0, vec!["ada 0.3".to_owned()]));
}

#[cfg(unix)]
#[test]
fn a_link_to_the_master_earns_nothing() {
    let class = Class::new(MASTER);
    class.0.write("in/ada.itype", "");
    std::os::unix::fs::symlink("../master.itype", class.0.path("in/bob.itype")).unwrap();
    assert_eq!(paths_and_scores(&class, &["in"]).1, ["in/ada.itype 0", "in/bob.itype 0"]);
}

#[test]
fn csv_holds_no_formula() {
    let class = Class::new(MASTER);
    class.0.write("=1+1,x;@y.itype", class.sheet(&["--solutions", "--student=-2+3"]));
    let ran = class.0.run(&["grade", "master.itype", "=1+1,x;@y.itype", "--format", "csv"]);
    assert_eq!(
        ran.out,
        "path,student,score,max_score,one,two,review\n\"'=1+1,x;'@y.itype\",'-2+3,0.3,0.3,0.1,0.2,\n"
    );
}

#[test]
fn the_guide_shows_the_real_table() {
    let guide = std::fs::read_to_string(root().join("docs/teaching.md")).unwrap();
    let block = |start: &str| guide.split_once(start).unwrap().1.split_once("```").unwrap().0;
    let class = Class::new(block("```itype\n"));
    let bob = class
        .sheet(&[])
        .replacen("= ?", "= \\f x y. f x y", 1)
        .replace("a & b -> c <: a -> c = ?", "a <: a = yes");
    class
        .0
        .write("handed-in/ada.itype", class.sheet(&["--solutions"]))
        .write("handed-in/bob.itype", bob);
    let table = |flags: &[&str]| {
        class
            .0
            .run(&[&["grade", "master.itype", "handed-in"], flags].concat())
            .out
            .replace('\\', "/")
    };
    assert_eq!(table(&[]), block("$ itype grade week1.itype handed-in\n"));
    assert!(
        table(&["--feedback"]).contains("bob.itype: flip: `x` has type `b`, but `a` is needed")
    );
}

#[cfg(unix)]
#[test]
fn the_gradescope_scripts_write_the_results() {
    let class = Class::new(MASTER);
    class.0.write("source/master.itype", MASTER).write("results/.keep", "");
    class.0.write("submission/sheet.itype", MASTER.replace("= no", "= yes"));
    std::os::unix::fs::symlink(crate::support::ITYPE, class.0.path("source/itype")).unwrap();
    for script in ["setup.sh", "run_autograder"] {
        let mut command =
            std::process::Command::new(root().join("examples/gradescope").join(script));
        let ran = crate::support::finish(command.env("AUTOGRADER", class.0.path("")), b"");
        assert_eq!(ran.status, 0);
    }
    let results = std::fs::read(class.0.path("results/results.json")).unwrap();
    let results: serde_json::Value = serde_json::from_slice(&results).unwrap();
    assert_eq!((&results["score"], &results["output_format"]), (&json!(0.1), &json!("text")));
    assert_eq!(results["tests"][0]["status"], "passed");
    assert_eq!(
        results["tests"][1],
        json!({"name": "two", "score": 0, "max_score": 0.2, "status": "failed",
               "output": "the answer is not `yes`", "output_format": "text", "visibility": "visible"})
    );
}
