//! The systems `fsub` and `fsub_full`.

use itype_calculi::{Derivation, GaveUp};
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Declaration, Query, Term, Type};

use crate::system::{
    Attempt, Construct, Cx, Filling, Focus, Goal, Language, Meaning, Row, Solution, System,
};
use crate::{Block, Diagnostic};

pub(super) struct Fsub {
    language: Language,
}

pub(super) static KERNEL: Fsub = Fsub {
    language: Language {
        constructs: &[
            Construct::Forall,
            Construct::Bound,
            Construct::Existential,
            Construct::Record,
            Construct::Integer,
            Construct::TypedLambda,
            Construct::TypeAbstraction,
            Construct::Ascription,
            Construct::If,
            Construct::BotOption,
        ],
        queries: &["infer", "expose", "avoid", "join", "meet", "erase"],
        has_implicit_atoms: false,
        built_in_types: &["Top", "Bot", "Bool", "Nat"],
        built_in_terms: &["true", "false", "succ", "pred", "iszero"],
        built_in_order: &[],
    },
};

pub(super) static FULL: Fsub = Fsub {
    language: Language {
        constructs: &[
            Construct::Forall,
            Construct::Bound,
            Construct::Existential,
            Construct::Record,
            Construct::Integer,
            Construct::TypedLambda,
            Construct::TypeAbstraction,
            Construct::Ascription,
            Construct::If,
            Construct::BotOption,
        ],
        queries: &["infer", "expose", "erase"],
        has_implicit_atoms: false,
        built_in_types: &["Top", "Bot", "Bool", "Nat"],
        built_in_terms: &["true", "false", "succ", "pred", "iszero"],
        built_in_order: &[],
    },
};

const UNFINISHED: GaveUp = GaveUp::Incomplete("this system is not available yet");

impl System for Fsub {
    fn language(&self) -> &Language {
        &self.language
    }

    fn declare(&self, _: &Cx<'_>, _: &Declaration) -> Attempt<Meaning> {
        Err(UNFINISHED.into())
    }

    fn solve(&self, _: &Cx<'_>, _: &Query) -> Attempt<Solution> {
        Err(UNFINISHED.into())
    }

    fn judge(&self, _: &Cx<'_>, _: &Query, _: &AnswerForm, _: Span) -> Attempt<Option<Diagnostic>> {
        Err(UNFINISHED.into())
    }

    fn check(&self, _: &Cx<'_>, _: &Term, _: &Type) -> Attempt<Option<Diagnostic>> {
        Err(UNFINISHED.into())
    }

    fn fill(&self, _: &Cx<'_>, _: &Term, _: &Type) -> Attempt<Filling> {
        Err(UNFINISHED.into())
    }

    fn hole(&self, _: &Cx<'_>, _: Goal<'_>, _: Option<Span>) -> Attempt<Vec<Row>> {
        Err(UNFINISHED.into())
    }

    fn describe(&self, _: &Cx<'_>, _: &Focus<'_>) -> Attempt<Vec<Block>> {
        Err(UNFINISHED.into())
    }

    fn derive(&self, _: &Cx<'_>, _: &Query, _: Option<&AnswerForm>) -> Attempt<Option<Derivation>> {
        Err(UNFINISHED.into())
    }
}
