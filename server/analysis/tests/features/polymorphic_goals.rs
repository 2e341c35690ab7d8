//! The answers that the search gives in the polymorphic systems.

use itype_analysis::{Block, Code, Control, Document, Edit, Status};
use itype_syntax::Span;
use itype_testkit::polymorphic::{self, System};
use itype_testkit::propositional::{Connective, Formula, random_formula};
use itype_testkit::random::Random;

use crate::open;

fn last(document: &Document) -> usize {
    document.items().len() - 1
}

fn answer(text: &str) -> String {
    let (document, _) = open(text);
    document.outcome(last(&document)).unwrap().shown_answer().unwrap().to_owned()
}

fn has(document: &Document, item: usize, code: Code) -> bool {
    document.diagnostics_of(item).iter().any(|it| it.code == code)
}

#[test]
fn an_answer_builds_no_pair_only_to_take_it_apart() {
    let answer = answer(
        "system fomega\natom Pair : * -> * -> *\nassume pair : forall X Y. X -> Y -> Pair X Y\n\
         assume fst : forall X Y. Pair X Y -> X\nassume snd : forall X Y. Pair X Y -> Y\n\
         goal forall A B C. Pair A (Pair B C) -> Pair (Pair A B) C",
    );
    assert_eq!(
        ["pair", "fst", "snd"].map(|name| answer.matches(name).count()),
        [2, 2, 3],
        "{answer}"
    );
}

const MAYBE: &str = "system fsub\ntype Maybe T = forall R. R -> (T -> R) -> R\n";

#[test]
fn an_answer_uses_its_argument_and_the_other_is_an_alternative() {
    let (document, cursor) = open(&format!("{MAYBE}goal $0just : forall T. T -> Maybe T"));
    let item = document.items()[last(&document)].span;
    let actions = document.actions(Span::at(cursor), &Control::default());
    let ends = |kind: &str| -> Vec<String> {
        let edited = actions
            .iter()
            .filter(|it| it.kind.name() == kind)
            .map(|it| Edit::apply(&it.edits, document.text(), item));
        edited.map(|text| text.rsplit(". ").next().unwrap().to_owned()).collect()
    };
    assert_eq!(ends("solve"), ["f x"]);
    assert_eq!(ends("alternative"), ["y"]);
}

#[test]
fn aliases_are_folded_where_an_answer_is_shown_and_not_in_json() {
    let (document, _) = open(&format!("{MAYBE}atom A\ngoal Maybe A -> Maybe A"));
    let outcome = document.outcome(last(&document)).unwrap();
    assert_eq!(outcome.shown_answer(), Some(r"\f : Maybe A. f"));
    assert_eq!(outcome.answer.as_deref(), Some(r"\f : (forall R. R -> (A -> R) -> R). f"));
    assert!(document.solved().trim_end().ends_with(r"= \f : Maybe A. f"));
}

#[test]
fn a_kripke_model_is_certified_and_told() {
    for system in ["fsub", "fsub_full", "fomega"] {
        let (document, _) = open(&format!(
            "system {system}\ntype Not A = A -> forall X. X\ngoal forall A. Not (Not A) -> A"
        ));
        assert_eq!(document.outcome(last(&document)).unwrap().certified, Some(true));
        let explanation =
            Block::plain(&document.explain(last(&document), &Control::default()).blocks);
        assert!(explanation.contains("{} ({A})"), "{explanation}");
    }
}

/// The formula as a type of F<:, if it has no disjunction.
fn with_records(formula: &Formula) -> Option<String> {
    Some(match formula {
        Formula::Atom(name) => name.to_string(),
        Formula::Constant(true) => "Top".to_owned(),
        Formula::Constant(false) => "Bot".to_owned(),
        Formula::Binary(connective, left, right) => {
            let (left, right) = (with_records(left)?, with_records(right)?);
            match connective {
                Connective::And => format!("{{a : {left}, b : {right}}}"),
                Connective::Implies => format!("({left} -> {right})"),
                _ => return None,
            }
        }
    })
}

#[test]
fn a_goal_without_quantifiers_has_the_verdict_that_it_has_in_simple() {
    let (mut random, mut verdicts) = (Random::new(16), [0; 2]);
    for _ in 0..60 {
        let mut part = || {
            std::iter::repeat_with(|| random_formula(&mut random, 6, 6))
                .find(|it| with_records(it).is_some())
                .unwrap()
        };
        let formula = (0..9).fold(part(), |goal, _| Connective::Implies.of(part(), goal));
        let atoms: String = formula.atoms().iter().map(|name| format!("atom {name}\n")).collect();
        let ty = with_records(&formula).unwrap();
        let is_inhabited = answer(&format!("system simple\ngoal {formula}")) != "empty";
        let verdict = if is_inhabited { "inhabited" } else { "empty" };
        let (document, _) =
            open(&format!("system fsub\noption bot = on\n{atoms}goal {ty} = {verdict}"));
        assert_eq!(document.outcome(last(&document)).unwrap().status, Status::Correct, "{ty}");
        verdicts[usize::from(is_inhabited)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 0), "{verdicts:?}");
}

/// De Bruijn's formula holds just if its ring is odd. Here it is too large for the search alone.
#[test]
fn the_prover_decides_goals_with_records_and_bounds() {
    for size in [12, 13] {
        let each = |part: &dyn Fn(usize, usize) -> String| -> String {
            (0..size).map(|at| part(at, (at + 1) % size)).collect()
        };
        let atoms = each(&|at, _| format!("atom B{at}\natom A{at} <: B{at}\n"));
        let [all, above] = ["A", "B"].map(|name| each(&|at, _| format!("a{at} : {name}{at}, ")));
        let links =
            each(&|at, next| format!("((A{at} -> A{next}) -> (A{next} -> A{at}) -> Each) -> "));
        let (document, _) = open(&format!(
            "system fsub\n{atoms}type Each = {{{all}z : Top}}\ngoal {links}{{{above}z : Bool}}"
        ));
        let (solved, _) = open(&document.solved());
        let outcome = solved.outcome(last(&solved)).unwrap();
        assert_eq!(
            (outcome.status, outcome.certified),
            (Status::Correct, (size == 12).then_some(true))
        );
    }
}

#[test]
fn holes_in_a_well_typed_term_are_filled_and_the_result_is_correct() {
    for system in System::ALL {
        let mut random = Random::new(5);
        let text: String =
            (0..150).map(|_| polymorphic::term_with_holes(&mut random, system, true)).collect();
        let (document, _) = open(&text);
        let count = |document: &Document, code| {
            (0..=last(document)).filter(|&item| has(document, item, code)).count()
        };
        assert_eq!(
            [Code::EmptyGoal, Code::Internal].map(|code| count(&document, code)),
            [0, 0],
            "{system:?}"
        );
        let gave_up = count(&document, Code::GaveUp);
        assert!(gave_up <= 1, "{system:?}");
        let (solved, _) = open(&document.solved());
        let is_correct = |&item: &usize| {
            solved.items()[item].question().is_some()
                && solved.outcome(item).unwrap().status == Status::Correct
        };
        assert_eq!((0..=last(&solved)).filter(is_correct).count(), 150 - gave_up, "{system:?}");
    }
}

#[test]
fn premise_selection_keeps_what_a_goal_can_use() {
    let noise: String =
        (0..80).map(|n| format!("atom N{n}\nassume n{n} : forall X. X -> N{n}\n")).collect();
    let file = |goal| {
        format!(
            "system fomega\natom A, B, C\natom Box : * -> *\n{noise}assume open : forall X. Box X -> X\n\
             assume boxed : Box (A -> B)\nassume a : N7 -> A\ngoal {goal}"
        )
    };
    assert!(answer(&file("B")).contains("n7"));
    let (document, _) = open(&file("C"));
    assert_eq!(document.outcome(last(&document)).unwrap().certified, Some(true));
}
