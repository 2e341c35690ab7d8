//! The English of a handout.

use itype_analysis::Strategy;
use itype_syntax::ast::{Query, Verdict};

pub(super) const DEFINE: &str = "Complete this definition.";

/// What follows the instruction of `#reduce`.
pub(super) fn strategy(strategy: Strategy, has_eta: bool) -> String {
    let rule = match strategy {
        Strategy::Normal => "Use normal order.",
        Strategy::Applicative => "Use applicative order.",
        Strategy::Head => "Use head reduction.",
        Strategy::Name => "Use call by name.",
        Strategy::Value => "Use call by value.",
        _ => "Take the redexes in any order.",
    };
    format!(" {rule}{}", if has_eta { " An η-step is a step too." } else { "" })
}

pub(super) fn in_words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Yes => "Yes.",
        Verdict::No => "No.",
        Verdict::Empty => "The type is empty.",
        Verdict::Inhabited => "The type is inhabited.",
        Verdict::Infinite => "Infinitely many.",
        Verdict::Untypable => "The term has no type.",
        Verdict::None => "There is none.",
        Verdict::Always => "Every reduction sequence ends.",
        Verdict::Sometimes => "Some reduction sequences end, and some do not.",
        Verdict::Never => "No reduction sequence ends.",
    }
}

pub(super) fn instruction(query: &Query) -> &'static str {
    match query {
        Query::Goal(..) => "Find a term of this type, or decide that it is empty.",
        Query::Subtype(..) => "Is the first type a subtype of the second?",
        Query::Equiv(..) => "Are these types equivalent?",
        Query::Check(..) => "Does the term have the type?",
        Query::Eval(_) => "Reduce this term to its normal form.",
        Query::Normal(_) => "Bring this type to normal form.",
        Query::Rank(_) => "What is the rank of this type?",
        Query::Count(_) => "How many long normal inhabitants does this type have?",
        Query::Infer(_) => "Find a type for this term, or decide that it has none.",
        Query::Gamma(_) => "Bring this term to γ-normal form.",
        Query::ToLet(_) => "Write the redexes of this term with let.",
        Query::FromLet(_) => "Write each let of this term as a redex.",
        Query::Expose(_) => "Find the least supertype of this type that is not a variable.",
        Query::Avoid(..) => "Find the least supertype that avoids the variable.",
        Query::Join(..) => "Find the least common supertype of these types.",
        Query::Meet(..) => "Find the greatest common subtype of these types, if there is one.",
        Query::Kind(_) => "What is the kind of this type?",
        Query::Erase(_) => "Erase the types from this term.",
        Query::Ski(_) => "Translate this term into the combinators S and K.",
        Query::Reduce(_) => {
            "Reduce this term step by step, until no step is left or a term comes back."
        }
        Query::Reducts(_) => "List every term that is one step away from this one.",
        Query::Beta(..) => "Are these terms convertible?",
        Query::Normalises(_) => "Do all, some or none of the reduction sequences of this term end?",
        Query::Free(_) => "List the free variables of this term.",
        Query::Subterms(_) => "List the subterms of this term.",
        Query::Alpha(..) => "Are these terms the same up to the names of bound variables?",
        Query::Subst(..) => "Carry out this substitution, and reduce nothing.",
        Query::Brackets(_) => {
            "Write this term with all its brackets, and with one variable to each λ."
        }
        Query::Unbracket(_) => "Write this term with as few brackets as possible.",
        Query::Nameless(..) => "Write this term with de Bruijn indices.",
        Query::Derive(_) => "Derive this judgement, or decide that it has no derivation.",
        Query::Annotate(..) => {
            "Add types to this term so that it has this type, or decide that none will do."
        }
        Query::Principal(_) => {
            "Find the most general type of this term, or decide that it has none."
        }
        Query::Unify(_) => "Find a most general unifier, or decide that there is none.",
        Query::Solve(_) => "Find a solution of these constraints, or decide that there is none.",
        Query::Countermodel(_) => {
            "Find a Kripke model that refutes this formula, or decide that there is none."
        }
        Query::List(..) => {
            "List terms of this type, no two of them βη-equal, or decide that it is empty."
        }
        Query::InContext(_, query) => instruction(query),
    }
}
