//! Input at the limits, past them, and built to explode. On Linux each run has 1 GB of address space.

use std::process::Command;

use crate::support::{Checked, ITYPE, Ran, finish};

const SYSTEMS: [&str; 12] = [
    "bcd",
    "simple",
    "hm",
    "intersection",
    "intersection_plain",
    "rank2",
    "rank2_directed",
    "ml",
    "fsub",
    "fsub_full",
    "fsub_bounded",
    "fomega",
];

fn capped(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    let is_linux = cfg!(target_os = "linux");
    let mut command = Command::new(if is_linux { "sh" } else { ITYPE });
    if is_linux {
        command.args(["-c", "ulimit -v 1048576; exec \"$0\" \"$@\"", ITYPE]);
    }
    // Each thread reserves address space of its own, so their number is fixed.
    finish(command.args(arguments.split(' ')).env("RAYON_NUM_THREADS", "2"), input.as_ref())
}

fn check(text: &str) -> Checked {
    Checked::of(&capped("check --format json -", text))
}

fn codes(checked: &Checked) -> Vec<&str> {
    checked.problems().into_iter().map(|(_, code)| code).collect()
}

/// `body` in `system`, with the atom `a`, and `TYPED` standing for whatever a binder of that type needs.
fn in_system(system: &str, body: &str) -> String {
    format!(
        "system {system}\natom a\n{}",
        body.replace("TYPED", if system.starts_with('f') { " : a" } else { "" })
    )
}

#[test]
fn ten_thousand_levels_work_in_every_system() {
    let nested = |open: &str, middle: &str, close: &str| {
        format!("{}{middle}{}", open.repeat(10_000), close.repeat(10_000))
    };
    let (left, term) = (nested("(", "a", " -> a)"), nested("f (", "x", ")"));
    let body = format!(
        "assume f : a -> a\ngoal a -> a = \\xTYPED. {term}\n#subtype {left} <: {left} = yes\n#eval \\xTYPED. {term} = \\xTYPED. {term}"
    );
    for text in SYSTEMS.map(|system| in_system(system, &body)) {
        assert_eq!(check(&text).questions("status"), ["correct"; 3], "{}", &text[..25]);
    }
    assert_eq!(capped("fmt -", in_system("fsub", &body)).status, 0);
}

#[test]
fn past_a_limit_comes_one_error() {
    let deep = format!("goal {}a{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    for item in [
        deep,
        format!("#eval {}x", "\\x. ".repeat(200_000)),
        format!("goal {}a", "a -> ".repeat(200_000)),
    ] {
        let checked = check(&format!("{item}\n#rank a = 0"));
        assert_eq!(
            (codes(&checked), checked.questions("status")),
            (vec!["limit"], vec!["error", "correct"])
        );
    }
    assert_eq!(codes(&check(&" ".repeat(16 << 20))), [""; 0]);
    assert_eq!(codes(&check(&" ".repeat((16 << 20) + 1))), ["limit"]);
    #[cfg(unix)]
    assert_eq!(codes(&Checked::of(&capped("check --format json /dev/zero", ""))), ["limit"]);
}

#[test]
fn a_chain_as_long_as_a_file_is_refused_without_being_built() {
    for (start, link, end) in [
        ("goal ", "a->", "a"),
        ("goal ", "(", "a"),
        ("goal forall ", "a ", ". a"),
        ("#eval ", "\\x.", "x"),
        ("#eval ", "x ", "x"),
        ("#eval ", "let x=x in ", "x"),
        ("#eval x", ".a", ""),
        ("goal a = f ", "(x)", ""),
    ] {
        let checked =
            check(&format!("{start}{}{end}\n#rank a = 0", link.repeat((15 << 20) / link.len())));
        assert_eq!(
            (codes(&checked), checked.questions("status")),
            (vec!["limit"], vec!["error", "correct"]),
            "{link}"
        );
    }
}

#[test]
fn a_flood_of_errors_is_one_error() {
    for (fault, count) in [
        (";", 15 << 20),
        ("end ", 3 << 20),
        ("section s ", 1 << 20),
        ("goal ", 3 << 20),
        ("#\n", 7 << 20),
        ("@a", 7 << 20),
        ("def f = g\n", 20_000),
    ] {
        assert_eq!(codes(&check(&fault.repeat(count))), ["limit"], "{fault}");
    }
    assert_eq!(codes(&check(&"goal ".repeat(10_000))), ["syntax"; 10_000]);
}

#[test]
fn bytes_that_are_not_text_are_refused_at_any_size() {
    assert_eq!(
        codes(&Checked::of(&capped("check --format json -", vec![0xff; 32 << 20]))),
        ["limit"]
    );
}

#[test]
fn aliases_that_double_eighty_times_stay_shared() {
    let aliases: String = (0..80).map(|n| format!("type T{} = T{n} -> T{n}\n", n + 1)).collect();
    for system in SYSTEMS {
        let checked = check(&in_system(
            system,
            &format!(
                "type T0 = a\n{aliases}assume x : T80\n#subtype T80 <: T80 = yes\n#check x : T80 = yes"
            ),
        ));
        let is_settled = |status: &&str| {
            *status == "correct"
                || codes(&checked).iter().any(|code| matches!(*code, "gave-up" | "limit"))
        };
        assert!(checked.questions("status").iter().all(is_settled), "{system}: {}", checked.0);
        assert!(!checked.questions("status").contains(&"wrong"), "{system}");
    }
}

#[test]
fn what_explodes_ends_with_a_diagnostic() {
    let doubling = |line: fn(usize) -> String| (0..80).map(line).collect::<String>();
    let operators = doubling(|n| format!("type D{} t = D{n} (D{n} t)\n", n + 1));
    let paths = doubling(|n| format!("type T{} = (b -> T{n}) & (c -> T{n})\n", n + 1));
    let defs = doubling(|n| format!("def d{} = \\x. d{n} (d{n} x)\n", n + 1));
    let mut texts = vec![
        format!("type T0 = a\n{paths}#normal T80"),
        format!("def d0 = \\x. x x\n{defs}#eval d80"),
        "#eval (\\x. x x) (\\x. x x)".to_owned(),
        "#eval (\\x. x x x) (\\x. x x x)".to_owned(),
        "goal a -> a = (\\x. x x x) (\\x. x x x)".to_owned(),
        "def two = \\f x. f (f x)\n#eval two two two two two two".to_owned(),
    ];
    texts.extend(["intersection", "ml", "fsub", "fomega"].map(|system| {
        in_system(system, &format!("type D0 t = t -> a\n{operators}#subtype D80 a <: D80 (a -> a)"))
    }));
    for text in texts {
        let checked = check(&text);
        let is_stop = |code: &&str| matches!(*code, "gave-up" | "limit" | "type-error");
        assert!(
            codes(&checked).iter().any(is_stop) || checked.questions("answer") == ["no"],
            "{text}\n{}",
            checked.0
        );
    }
}

#[test]
fn unrelated_assumptions_change_no_answer() {
    let questions = "atom Int <: Real\nassume n : Int\nassume f : (Real -> b) & (c -> d)\nassume k : (c -> d) -> e\n\
                     section s assume lost : g end\ndef m = f n\ngoal b\ngoal e\ngoal g\n#count b -> b\n#check m : b\ngoal b = f ?";
    let padding: String =
        (0..10_000).map(|n| format!("assume p{n} : q{n} -> b & r{n}\n")).collect();
    let answers = ["f n", "k (\\x. f x)", "empty", "2", "yes", "f n"];
    assert_eq!(check(questions).questions("answer"), answers);
    assert_eq!(check(&(padding + questions)).questions("answer"), answers);
}

#[test]
fn among_many_assumptions_the_needed_ones_are_found() {
    let padding: String = (0..100).map(|n| format!("assume p{n} : q{n} -> r{n}\n")).collect();
    let questions = "assume f : Real -> b\nassume x : q7\ngoal b\ngoal r7\ngoal r8";
    for system in ["rank2", "ml"] {
        assert_eq!(
            check(&format!("system {system}\n{padding}{questions}")).questions("answer"),
            ["f 0", "p7 x", "empty"]
        );
    }
    let polymorphic = format!("system ml\n{padding}assume any : forall t. Int -> t\ngoal b");
    assert_eq!(check(&polymorphic).questions("answer"), ["any 0"]);
}

#[test]
fn an_answer_with_too_many_arguments_for_a_file_is_refused() {
    let checked = check(&format!(
        "def many = \\f. f{}\n#eval many g\n#eval many (many g)",
        " (\\x. x)".repeat(60_000)
    ));
    assert_eq!(
        (codes(&checked), checked.questions("status")),
        (vec!["limit"], vec!["open", "error"])
    );
}

#[test]
fn an_inhabitant_too_deep_for_a_file_is_reported_with_its_size() {
    let steps: String =
        (0..10_500).map(|n| format!("assume f{n} : a{n} -> a{}\n", n + 1)).collect();
    let checked = check(&format!("{steps}assume x : a0\ngoal a10500"));
    assert_eq!(checked.questions("answer"), ["inhabited"]);
    assert!(
        checked.0["diagnostics"][0]["message"].as_str().unwrap().contains("21,001 nodes"),
        "{}",
        checked.0["diagnostics"]
    );
}

#[test]
fn the_questions_of_a_course_take_long_and_deep_input() {
    let nested = |open: &str, inner: &str| open.repeat(9000) + inner + &")".repeat(9000);
    let entries: Vec<String> = (0..20_000).map(|at| format!("x{at} : a")).collect();
    for (question, status) in [
        (format!("goal {}a = empty", "not ".repeat(20_001)), "correct"),
        (format!("#principal \\x. {} = a", nested("(x, ", "x")), "wrong"),
        (format!("#countermodel a = {}", nested("{} (", "{}")), "correct"),
        (format!("#check {} |- x0 : a = yes", entries.join(", ")), "correct"),
        (format!("#unbracket {} = x", nested("(f ", "x")), "wrong"),
        (format!("#nameless {}x = {}0", "\\x. ".repeat(20_000), "\\. ".repeat(20_000)), "correct"),
        (format!("#reduce a = a{}", " ~> a".repeat(20_000)), "correct"),
        (format!("#subst x{} = x", " [x := x x]".repeat(200)), "unknown"),
    ] {
        let checked = check(&format!("system simple\noption budget = 5000000\n{question}"));
        assert_eq!(checked.questions("status"), [status], "{}", &question[..20]);
    }
}
