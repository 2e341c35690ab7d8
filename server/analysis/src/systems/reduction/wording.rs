//! Strategies and slips in words.

use itype_calculi::rewriting::{Objection, Role, Slip, Strategy};

pub(super) fn strategy(strategy: Strategy) -> &'static str {
    match strategy {
        Strategy::Applicative => "applicative order",
        Strategy::Head => "head reduction",
        Strategy::Name => "call by name",
        Strategy::Value => "call by value",
        _ => "normal order",
    }
}

pub(super) fn has_a_step(chosen: Strategy) -> String {
    match chosen {
        Strategy::Any => "this term still has a redex".to_owned(),
        _ => format!("{} takes another step", strategy(chosen)),
    }
}

/// What is wrong with a term that should be one step from another. It doesn't tell the right term.
pub(super) fn slip(slip: &Slip, chosen: Strategy) -> String {
    match slip {
        Slip::OtherRedex(objection) => format!("{} {}", strategy(chosen), rule(*objection, chosen)),
        Slip::Capture(name) => format!("`{name}` was captured: rename the bound `{name}` first"),
        Slip::Skip(2) => "that is two steps".to_owned(),
        Slip::Skip(3) => "that is three steps".to_owned(),
        Slip::Skip(steps) => format!("that is {steps} steps"),
        Slip::Eta => "that is an η-step, and only β-steps count here".to_owned(),
        Slip::Expansion => {
            "that is a step backwards: this reduces to the term before it".to_owned()
        }
        Slip::AfterNormalForm => "the term before this one has no redex".to_owned(),
        _ => "no single step leads here from the term before".to_owned(),
    }
}

fn rule(objection: Objection, chosen: Strategy) -> &'static str {
    match (objection, chosen) {
        (Objection::NeverIn(Role::Body), _) => "never reduces under a λ",
        (Objection::NeverIn(Role::Argument), _) => "never reduces an argument",
        (Objection::NeverIn(_), _) => "never reduces in a branch, or in the body of a `let`",
        (Objection::OuterFirst, _) => "contracts the outer redex first",
        (Objection::InnerFirst(Role::Argument), _) => "reduces the argument first",
        (Objection::InnerFirst(Role::Function), _) => "reduces inside the function first",
        (Objection::InnerFirst(_), _) => "contracts the inner redex first",
        (Objection::LeftFirst, Strategy::Value) => {
            "goes from left to right: the function, then the argument"
        }
        (Objection::LeftFirst, _) => "contracts the leftmost redex first",
        _ => {
            "takes no step here: it needs a value first, and only variables and abstractions are values"
        }
    }
}
