//! A handout in the course's language.

use super::Class;
use super::handouts::{with_prose, words};

#[test]
fn cyrillic_greek_and_polish_are_set() {
    let class = with_prose(
        "# Задачи\nНайдите **терм**, ѝ ґ ђ. Βρείτε έναν *όρο* και η λύση. Łatwe: `тип -> żółć`.",
    );
    let shown = words(&class.typeset(&["--student", "Ёжик"]));
    for expected in ["Задачи", "Найдите терм,", "Βρείτε", "και η λύση", "Łatwe", "тип →"]
    {
        assert!(shown.contains(expected), "{expected} is not in {shown}");
    }
    assert_eq!(class.0.run(&["sheet", "master.itype", "--format", "latex"]).err, "");
}

#[test]
fn every_letter_of_those_scripts_that_gets_no_warning_is_set() {
    let letters: Vec<String> =
        ('¡'..='ž').chain('\u{370}'..='\u{4ff}').chain('‐'..='※').map(String::from).collect();
    let class = with_prose(&letters.join(" "));
    let source = class.sheet(&["--format", "latex"]);
    assert!(source.contains(r"\cyrillicrun{Ѐ") && source.contains(r"\greekrun{Ά"), "{source}");
    assert!(!class.typeset(&[]).contains("U+0416"));
}

#[test]
fn greek_symbols_need_no_greek_fonts() {
    let source = with_prose(r"The λ-calculus, αβη-equal, $\sigma$, `Γ`, Żółć.")
        .sheet(&["--format", "latex"]);
    assert!(!source.contains("LGR") && !source.contains("T2A"), "{source}");
    assert!(source.contains(r"\ensuremath{\lambda }-calculus"), "{source}");
}

const EVERY_PHRASE: &str = r#"
--- # Т
goal a -> a = \x. x
@exercise э @hint "П" @points 2
#subtype a <: b = no
@exercise ю
def i = \x. x
@test #beta i y ~ y = yes
@hidden #beta i z ~ z = yes
option strategy = normal
option eta = on
@exercise я #reduce (\x. x) y
@exercise ж #list 2 : a -> a -> a
"#;

fn body(class: &Class, wording: &str) -> String {
    class.0.write("wording.txt", wording);
    let page = class.sheet(&[
        "--format",
        "html",
        "--solutions",
        "--student",
        "Ада",
        "--wording",
        "wording.txt",
    ]);
    let tags = page.split_once("<body>").unwrap().1.split('<');
    tags.filter_map(|tag| Some(tag.split_once('>')?.1)).collect::<Vec<_>>().join(" ")
}

#[test]
fn every_english_phrase_can_be_dropped() {
    let class = Class::new(EVERY_PHRASE);
    let text = body(&class, "* =");
    let mut latin: Vec<_> =
        text.split(|c: char| !c.is_ascii_alphabetic()).filter(|it| it.len() > 2).collect();
    latin.retain(|word| !["def", "option", "eta"].contains(word));
    assert_eq!(latin, [""; 0], "{text}");
    class.typeset(&["--solutions", "--wording", "wording.txt"]);
}

#[test]
fn phrases_are_replaced_and_the_rest_stay() {
    let class = Class::new(EVERY_PHRASE);
    assert_eq!(body(&class, &class.sheet(&["--format", "wording"])), body(&class, ""));
    let text = body(
        &class,
        "exercise = Задача {}\npoints = {} баллов\npoints.2 = {} балла\nhint = <Совет*>\nsubtype =",
    );
    for expected in ["Задача 1", "2 балла", "5 баллов", "1 баллов", "&lt;Совет*&gt;", "Answer."]
    {
        assert!(text.contains(expected), "{expected} is not in {text}");
    }
    assert!(!text.contains("Is the first"), "{text}");
}

#[test]
fn a_faulty_wording_is_refused_with_its_line() {
    let class = Class::new(EVERY_PHRASE);
    for (wording, why) in [
        (&b"\nexercize = x"[..], "line 2 has the unknown key `exercize`"),
        (b"hint: x", "line 1 is not of the form"),
        (b"hint = \xd1\xee", "save the file as UTF-8"),
    ] {
        class.0.write("wording.txt", wording);
        let ran =
            class.0.run(&["sheet", "master.itype", "--format", "html", "--wording", "wording.txt"]);
        assert!(ran.status == 2 && ran.err.contains(why), "{ran:?}");
    }
}
