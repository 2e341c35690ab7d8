//! The systems `rank2`, `rank2_directed` and `ml`.

use itype_calculi::{Derivation, GaveUp};
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Declaration, Query, Term, Type};

use crate::system::{
    Attempt, Construct, Cx, Filling, Focus, Goal, Language, Meaning, Row, Solution, System,
};
use crate::{Block, Diagnostic};

pub(super) struct Subtypes {
    language: Language,
}

pub(super) static RANK2: Subtypes = Subtypes {
    language: Language {
        constructs: &[
            Construct::Intersection,
            Construct::UntypedLambda,
            Construct::Integer,
            Construct::Decimal,
            Construct::AtomOrder,
            Construct::Typing,
            Construct::RankOption,
        ],
        queries: &["rank", "infer", "gamma", "to_let", "from_let"],
        has_implicit_atoms: true,
        built_in_types: &["Int", "Real"],
        built_in_terms: &[],
        built_in_order: &[("Int", "Real")],
    },
};

pub(super) static RANK2_DIRECTED: Subtypes = Subtypes {
    language: Language {
        constructs: &[
            Construct::Intersection,
            Construct::UntypedLambda,
            Construct::Integer,
            Construct::Decimal,
            Construct::AtomOrder,
            Construct::Typing,
            Construct::RankOption,
        ],
        queries: &["rank", "infer", "gamma", "to_let", "from_let"],
        has_implicit_atoms: true,
        built_in_types: &["Int", "Real"],
        built_in_terms: &[],
        built_in_order: &[("Int", "Real")],
    },
};

pub(super) static ML: Subtypes = Subtypes {
    language: Language {
        constructs: &[
            Construct::Forall,
            Construct::Constraints,
            Construct::UntypedLambda,
            Construct::Integer,
            Construct::Decimal,
            Construct::AtomOrder,
        ],
        queries: &["infer", "gamma", "to_let", "from_let"],
        has_implicit_atoms: true,
        built_in_types: &["Int", "Real"],
        built_in_terms: &[],
        built_in_order: &[("Int", "Real")],
    },
};

const UNFINISHED: GaveUp = GaveUp::Incomplete("this system is not available yet");

impl System for Subtypes {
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
