//! The system `fomega`.

use itype_calculi::{Derivation, GaveUp};
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Declaration, Query, Term, Type};

use crate::system::{
    Attempt, Construct, Cx, Filling, Focus, Goal, Language, Meaning, Row, Solution, System,
};
use crate::{Block, Diagnostic};

pub(super) struct Fomega {
    language: Language,
}

pub(super) static FOMEGA: Fomega = Fomega {
    language: Language {
        constructs: &[
            Construct::Intersection,
            Construct::Forall,
            Construct::Operator,
            Construct::Kind,
            Construct::For,
            Construct::TypedLambda,
            Construct::OverloadedLambda,
            Construct::TypeAbstraction,
            Construct::Ascription,
        ],
        queries: &["normal", "infer", "kind", "erase"],
        has_implicit_atoms: false,
        built_in_types: &["Top"],
        built_in_terms: &[],
        built_in_order: &[],
    },
};

const UNFINISHED: GaveUp = GaveUp::Incomplete("this system is not available yet");

impl System for Fomega {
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
