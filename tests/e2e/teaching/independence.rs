//! A grade depends on the submission alone, and a submission has a bounded cost.

use std::process::Command;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use super::Class;
use crate::support::{ITYPE, finish};

const UNTYPED: [&str; 6] =
    ["bcd", "intersection", "intersection_plain", "rank2", "rank2_directed", "ml"];
const TYPED: [&str; 3] = ["fsub", "fsub_full", "fomega"];

/// A file with the same declarations and exercises twice in each system. `answer` picks from
/// candidates whose first is right.
fn file(mut answer: impl FnMut(&[String]) -> String) -> String {
    let mut text = String::new();
    for (at, system) in UNTYPED.iter().chain(&TYPED).flat_map(|system| [system; 2]).enumerate() {
        let bind = |name: &str| match TYPED.contains(system) {
            true => format!("\\{name} : A."),
            false => format!("\\{name}."),
        };
        let (y, z) = (bind("y"), bind("z"));
        let own = answer(&[format!("{y} y"), format!("{z} z"), format!("{y} x"), "x".into()]);
        let element =
            ["x".into(), format!("({y} y) x"), "own x".into(), "? x".into(), "own".into()];
        let function = [format!("{y} y"), format!("{z} x"), "own".into(), "empty".into()];
        text += &format!(
            "section s{at} system {system} option budget = 50000\n\
             atom A assume x : A def own = {own}\n\
             @exercise element{at} goal A = {}\n\
             @exercise function{at} goal A -> A = {}\nend\n",
            answer(&element),
            answer(&function),
        );
    }
    text
}

fn grade(class: &Class, names: &[String], threads: usize) -> Vec<Value> {
    let mut command = Command::new(ITYPE);
    command.args(["grade", "master.itype", "--format", "json"]).args(names);
    command.current_dir(class.0.path("")).env("RAYON_NUM_THREADS", threads.to_string());
    let ran = finish(&mut command, b"");
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.json()["submissions"].as_array().unwrap().clone()
}

#[test]
fn any_class_on_any_threads_gives_each_the_grade_that_it_gets_alone() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let class = Class::new(&file(|answers| answers[0].clone()));
    let mut students = Vec::new();
    for student in 0..12 {
        let name = format!("{student}.itype");
        class.0.write(&name, file(|answers| answers.choose(&mut random).unwrap().clone()));
        let alone = grade(&class, std::slice::from_ref(&name), 1).remove(0);
        assert!(alone["score"] != 0 && alone["score"] != alone["max_score"], "{alone:#}");
        students.push((name, alone));
    }
    for _ in 0..16 {
        students.shuffle(&mut random);
        let present = &students[..random.random_range(2..=students.len())];
        let (names, alone): (Vec<_>, Vec<_>) = present.iter().cloned().unzip();
        let threads = random.random_range(1..=8);
        assert!(grade(&class, &names, threads) == alone, "{names:?} on {threads} threads");
    }
}

#[test]
fn an_atom_declared_alike_in_two_sections_costs_no_later_student_a_point() {
    let file = |first: &str, second: &str| {
        format!(
            "system fsub\n\
             section s atom T assume t : T @exercise one goal T = {first} end\n\
             section s atom T @exercise two goal T -> T = {second} end"
        )
    };
    let class = Class::new(&file("t", r"\u : T. u"));
    let names = ["u", "v", "w"].map(|name| {
        let identity = format!("\\{name} : T. {name}");
        class.0.write(name, file(&format!("({identity}) t"), &identity));
        name.to_owned()
    });
    assert!(grade(&class, &names, 1).iter().all(|graded| graded["score"] == 2));
}

#[test]
fn an_answer_and_its_definitions_share_one_budget() {
    let class = Class::new("option budget = 20000 @exercise e goal a -> a @exercise f goal b -> b");
    let status = |count: usize| {
        let slow = format!("{}(\\y. y)", r"(\f x. f (f x)) ".repeat(3));
        let definitions: String =
            (0..count).map(|at| format!("def d{at} : a -> a = {slow} ")).collect();
        let answer = (0..count).fold("x".to_owned(), |term, at| format!("d{at} ({term})"));
        let graded = class.grade(&format!(
            r"{definitions} @exercise e goal a -> a = \x. {answer} @exercise f goal b -> b = \x. x"
        ));
        graded.statuses().join(" ")
    };
    assert_eq!(status(1), "correct correct");
    assert_eq!(status(190), "unknown correct");
}

#[test]
fn a_huge_submission_keeps_the_points_of_its_answers() {
    let class = Class::new("@exercise e goal a -> a @exercise f #rank a");
    let (first, second) = (r"@exercise e goal a -> a = \x. x", "@exercise f #rank a = 0");
    class.grade(&format!("{first} /* {} */ {second}", "word ".repeat(400_000))).assert_full_marks();
    let flooded = class.grade(&format!("{first} {} {second}", "#rank b ".repeat(60_000)));
    assert!(flooded.0["score"] == 2 && flooded.review()[0].contains("too large"), "{flooded:?}");
    let long = class.grade(&format!("{first} {} {second}", "x ".repeat(400_000)));
    assert_eq!(long.statuses(), ["unknown", "correct"]);
}
