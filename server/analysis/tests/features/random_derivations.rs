//! Derivations of random judgements and of the conformance cases: computed, changed and judged.

use itype_analysis::{Code, Control, Document, Edit, Status};
use itype_calculi::Derivation;
use itype_syntax::ast::{AnswerForm, Item, Query, Verdict};
use itype_syntax::{Span, TokenKind};
use itype_testkit::derivation::derives;
use itype_testkit::random::{
    Random, TermTree, random_goal, random_term_tree, random_type, with_top,
};

fn open(text: &str) -> Document {
    crate::open(text).0
}

/// The number, the syntax and the status of each `#derive`.
fn derivations(document: &Document) -> Vec<(usize, &Item, Status)> {
    let items = document.items().iter().enumerate();
    let asked = items.filter(|(_, item)| &document.text()[item.keyword] == "#derive");
    asked.map(|(number, item)| (number, item, document.outcome(number).unwrap().status)).collect()
}

/// `text` with `keyword` and a true judgement in place of each question whose answer shows one, and
/// with no other questions.
fn true_judgements(text: &str, keyword: &str) -> String {
    let document = open(&open(text).solved());
    let text = document.text();
    let edits = document.items().iter().enumerate().filter_map(|(number, item)| {
        let question = item.question()?;
        let is_correct = document.outcome(number).is_some_and(|it| it.status == Status::Correct)
            && question.context().is_none()
            && !item.is_test();
        let answer = question.written().filter(|_| is_correct).map(|answer| &answer.form);
        let judgement = match (question.asked(), answer) {
            // An answer may be `Bot` where `option bot` keeps a statement from saying so.
            (Query::Infer(_), Some(AnswerForm::Type(ty))) if text[ty.span].contains("Bot") => {
                String::new()
            }
            (Query::Check(term, ty), Some(AnswerForm::Verdict(Verdict::Yes)))
            | (Query::Goal(_, ty), Some(AnswerForm::Term(term)))
            | (Query::Infer(term), Some(AnswerForm::Type(ty))) => {
                format!("{keyword} ({}) : {}", &text[term.span], &text[ty.span])
            }
            // `simple` and `hm` have no rules of subtyping.
            (Query::Subtype(lower, _, upper), Some(AnswerForm::Verdict(Verdict::Yes)))
                if !item.system.is_propositional() =>
            {
                let keyword = keyword.replace("#check", "#subtype");
                format!("{keyword} ({}) <: ({})", &text[lower.span], &text[upper.span])
            }
            _ => String::new(),
        };
        Some(Edit::new(item.span, judgement))
    });
    Edit::apply(&edits.collect::<Vec<_>>(), text, document.span())
}

fn term(tree: &TermTree, bound: &[&str], constants: &[&str]) -> String {
    let under = |name, body| term(body, &[bound, &[name]].concat(), constants);
    match tree {
        TermTree::Bound(index) => bound[bound.len() - 1 - index].to_owned(),
        TermTree::Constant(number) => constants[*number].to_owned(),
        TermTree::Lambda(name, body) => format!("(\\{name}. {})", under(name, body)),
        TermTree::Apply(left, right) => {
            format!("({} {})", term(left, bound, constants), term(right, bound, constants))
        }
        TermTree::Let(name, value, body) => {
            format!("(let {name} = {} in {})", term(value, bound, constants), under(name, body))
        }
    }
}

fn bounded_type(random: &mut Random, size: usize) -> String {
    let (choice, mut part) = (random.below(5), || bounded_type(random, size / 2));
    match choice {
        _ if size <= 1 => (*random.pick(&["Top", "Nat", "X", "X", "A", "{}"])).to_owned(),
        0 => format!("(forall X <: ({}). {})", part(), part()),
        1 => format!("{{a : {}, b : {}}}", part(), part()),
        2 => format!("{{a : {}}}", part()),
        _ => format!("({} -> {})", part(), part()),
    }
}

fn bounded_term(random: &mut Random, size: usize) -> String {
    let (choice, ty) = (random.below(10), bounded_type(random, 2));
    let mut part = || bounded_term(random, size / 2);
    match choice {
        _ if size <= 1 => {
            (*random.pick(&["x", "x", "0", "true", "r", "(succ r.a)", "(f r)"])).to_owned()
        }
        0 => format!("(\\x : ({ty}). {})", part()),
        1 => format!("(/\\X <: ({ty}). {})", part()),
        2 => format!("((\\x : Top. {}) {})", part(), part()),
        3 => format!("((/\\X. {}) [{ty}])", part()),
        4 => format!("{{a = {}, b = {}}}", part(), part()),
        5 => format!("{{a = {}}}.a", part()),
        6 => format!("(if true then {} else {})", part(), part()),
        7 => format!("(let x = {} in {})", part(), part()),
        8 => format!("(let {{Y, x}} = {{*Top, {}}} as {{exists Y, Y}} in {})", part(), part()),
        _ => format!("({} as Top)", part()),
    }
}

/// A file of random questions in `system`, whose answers give true judgements.
fn random_questions(system: &str) -> String {
    if system == "fsub_bounded" {
        // Each `Top` that was a whole bound leaves its variable with none.
        let full = random_questions("fsub_full").replace("fsub_full", system);
        return full.replace(" <: (Top)", "").replace("Top", "A");
    }
    let random = &mut Random::new(7);
    let prelude = match system {
        "fsub" | "fsub_full" => {
            "atom A <: {a : Nat}\natom X <: A\natom F <: A -> Nat\nassume x, r : X\nassume f : F"
        }
        "rank2" | "rank2_directed" => {
            "assume g : (Int -> Int) & (Real -> Real)\nassume h : Real -> Int"
        }
        "ml" => "assume g : forall t. t <: Real => t -> t\nassume h : Real -> Int",
        "bcd" => {
            "option rank = any\natom L, N : * -> *\natom N <: L\natom P : * -> * -> *\nassume g : Top -> L a"
        }
        _ => "",
    };
    let question = |number: usize| match system {
        "fsub" | "fsub_full" if number.is_multiple_of(2) => {
            format!("#infer {}", bounded_term(random, 8))
        }
        "fsub" | "fsub_full" => {
            let ty = bounded_type(random, 8);
            format!(
                "#subtype {ty} <: {}",
                ty.replacen(random.pick(&["X ", "A", "Nat"]), "Top ", 1)
                    .replace("forall Top", "forall X")
            )
        }
        "fomega" => format!("goal forall a b c. {}", random_goal(random, 2)),
        "bcd" if number.is_multiple_of(3) => {
            format!("goal {}", with_top(&random_goal(random, 2), random))
        }
        "bcd" if number % 3 == 1 => {
            let ty = with_top(&random_type(random, 10, 3), random);
            format!("#subtype ({ty}) & a <: {}", itype_testkit::tree::meet(ty.paths()))
        }
        "bcd" => {
            let tree = random_term_tree(random, 4 + number % 8, 2, true);
            format!("#infer {}", term(&tree, &[], &["g", "Bot"]))
        }
        "intersection" | "intersection_plain" if number.is_multiple_of(2) => {
            format!("goal {}", random_goal(random, 2))
        }
        "intersection" | "intersection_plain" => {
            let ty = random_type(random, 10, 3);
            format!("#subtype ({ty}) & a <: {}", itype_testkit::tree::meet(ty.paths()))
        }
        _ => {
            let tree = random_term_tree(random, 4 + number % 8, 4, true);
            format!("#infer {}", term(&tree, &[], &["g", "h", "7", "7.0"]))
        }
    };
    let questions: Vec<String> = (0..120).map(question).collect();
    format!("system {system}\noption budget = 1000000\n{prelude}\n{}\n", questions.join("\n"))
}

const SYSTEMS: [&str; 10] = [
    "bcd",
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

/// The file with its derivations computed, each of which must be accepted.
fn derived(questions: &str) -> Document {
    let document = open(&open(&true_judgements(questions, "#derive")).solved());
    for (number, item, status) in derivations(&document) {
        let answer = item.question().unwrap().written().map(|answer| &answer.form);
        assert!(
            status == Status::Correct && matches!(answer, Some(AnswerForm::Derivation(_))),
            "{}\n{:?}",
            &document.text()[item.span],
            document.diagnostics_of(number)
        );
    }
    document
}

#[test]
fn every_computed_derivation_is_accepted() {
    for system in SYSTEMS {
        assert!(derivations(&derived(&random_questions(system))).len() >= 15, "{system}");
    }
}

#[test]
fn every_true_conformance_case_has_a_derivation() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/conformance");
    let files = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let texts = files.map(|path| std::fs::read_to_string(path).unwrap());
    assert!(texts.map(|text| derivations(&derived(&text)).len()).sum::<usize>() >= 300);
}

/// Appends the lines of `tree`, and gives the number of the last.
fn typed_in(tree: &Derivation, lines: &mut Vec<String>) -> usize {
    let premises: Vec<_> = tree.premises.iter().map(|it| typed_in(it, lines).to_string()).collect();
    lines.push(format!(
        "({}) {} [{} {}]",
        lines.len() + 1,
        tree.conclusion,
        tree.rule,
        premises.join(", ")
    ));
    lines.len()
}

#[test]
fn what_explain_prints_is_accepted_as_lines() {
    for system in SYSTEMS {
        let checks = open(&true_judgements(&random_questions(system), "#check"));
        let edits = checks.items().iter().enumerate().filter_map(|(number, item)| {
            let statement = &checks.text()[item.question()?.statement].split_once(' ')?.1;
            let mut lines = Vec::new();
            typed_in(&checks.explain(number, &Control::default()).derivation.unwrap(), &mut lines);
            let lines = lines.join("\n");
            let text = format!("#derive {statement} =\n{lines}");
            Some(Edit::new(item.span, if lines.contains('…') { String::new() } else { text }))
        });
        let document = open(&Edit::apply(&edits.collect::<Vec<_>>(), checks.text(), checks.span()));
        assert!(derivations(&document).len() >= 15, "{system}");
        for (number, item, status) in derivations(&document) {
            let text = &document.text()[item.span];
            assert_eq!(status, Status::Correct, "{text}\n{:?}", document.diagnostics_of(number));
        }
    }
}

/// The file with a rule, a premise or a name changed in each derivation. The name is changed in one
/// place, or wherever it stands after that place in a line or in the statement.
fn mutated(document: &Document, random: &mut Random) -> Document {
    let (text, tokens) = (document.text(), &document.sources()[0].tree.tokens);
    let rules: Vec<_> = tokens.iter().filter(|token| token.kind == TokenKind::Rule).collect();
    let mut edits = Vec::new();
    for (_, item, _) in derivations(document) {
        let answer = item.question().unwrap().written().unwrap();
        let AnswerForm::Derivation(lines) = &answer.form else { unreachable!() };
        let (line, last) = (random.pick(lines), lines.last().unwrap());
        let names_in = |span: Span| {
            let names = tokens[item.tokens.clone()].iter().filter(|it| it.kind == TokenKind::Name);
            Vec::from_iter(names.map(|it| it.span).filter(|&name| span.covers(name)))
        };
        let side = random.below(2);
        let names = names_in(line.claim.parts()[side].outer());
        let others = names_in(last.claim.parts()[side].outer());
        match random.below(4) {
            0 if !line.premises.is_empty() => {
                let number = (1 + random.below(lines.len())).to_string();
                edits.push(Edit::new(random.pick(&line.premises).span, number));
            }
            1 if !names.is_empty() && !others.is_empty() => {
                edits.push(Edit::new(*random.pick(&names), &text[*random.pick(&others)]));
            }
            // The statement changes with the last line, which mostly makes it false.
            2 if !others.is_empty() => {
                let Query::Derive(claim) = item.question().unwrap().asked() else { unreachable!() };
                let (place, name) = (random.below(others.len()), &text[*random.pick(&others)]);
                let stated = names_in(claim.parts()[side].outer());
                edits.extend([stated[place], others[place]].map(|span| Edit::new(span, name)));
            }
            _ => edits
                .push(Edit::new(line.rule.as_ref().unwrap().span, &text[random.pick(&rules).span])),
        }
    }
    open(&Edit::apply(&edits, text, document.span()))
}

#[test]
fn a_changed_derivation_is_accepted_just_if_a_literal_check_accepts_it() {
    let (original, random) = (derived(&random_questions("intersection")), &mut Random::new(1));
    let mut verdicts = [0, 0];
    for _ in 0..20 {
        let document = mutated(&original, random);
        for (_, item, status) in derivations(&document) {
            let text = &document.text()[item.span];
            let (statement, lines) = text["#derive ".len()..].split_once(" =\n").unwrap();
            let is_right = derives(statement, &Vec::from_iter(lines.lines().map(str::to_owned)));
            assert_eq!(status == Status::Correct, is_right, "{text}");
            verdicts[usize::from(is_right)] += 1;
        }
    }
    assert!(verdicts[0] >= 500 && verdicts[1] >= 100, "{verdicts:?}");
}

/// The checkers share no code with the kernels. They are asked about each line, by leaving it open.
#[test]
fn no_line_of_an_accepted_derivation_is_false() {
    for system in SYSTEMS {
        let (original, random) = (derived(&random_questions(system)), &mut Random::new(2));
        let (mut refused, mut accepted) = (0, 0);
        for _ in 0..4 {
            let (document, mut edits) = (mutated(&original, random), Vec::new());
            assert!(document.diagnostics().iter().all(|it| it.code != Code::Internal), "{system}");
            for (_, item, status) in derivations(&document) {
                match item.question().and_then(|it| it.written()).map(|answer| &answer.form) {
                    Some(AnswerForm::Derivation(lines)) if status == Status::Correct => {
                        edits.extend(lines.iter().map(|line| Edit::new(line.justification, "[?]")));
                        accepted += 1;
                    }
                    _ => {
                        edits.push(Edit::new(item.span, ""));
                        refused += 1;
                    }
                }
            }
            let opened = open(&Edit::apply(&edits, document.text(), document.span()));
            for (number, item, _) in derivations(&opened) {
                let (text, faults) = (&opened.text()[item.span], opened.diagnostics_of(number));
                assert!(opened.outcome(number).unwrap().answer.is_some(), "{text}\n{faults:?}");
            }
        }
        assert!(refused > accepted && accepted > 0, "{system}: {refused} and {accepted}");
    }
}
