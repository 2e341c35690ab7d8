//! What each system's files may say. Anything else is refused before the system sees it.

mod construct;

use itype_syntax::SystemName;
use itype_syntax::ast::QueryKind;

pub(crate) use construct::Construct;

/// Whether people mean a base type by this name, declared or not. Such a name is no type variable:
/// `Int -> Int` is not a renaming of `a -> a`.
pub(crate) fn is_usual_base_type(name: &str) -> bool {
    ["Bool", "Char", "Float", "Int", "Nat", "Real", "String"]
        .iter()
        .any(|base| base.eq_ignore_ascii_case(name))
}

/// The constructs, queries and built-in names of one system.
#[derive(Debug)]
pub(crate) struct Language {
    pub constructs: &'static [Construct],
    /// Its queries beyond those that every system has.
    queries: &'static [QueryKind],
    /// Whether an undeclared name in a type is an atom.
    pub has_implicit_atoms: bool,
    pub built_in_types: &'static [&'static str],
    pub built_in_terms: &'static [&'static str],
    /// Pairs of built-in atoms, the subtype first.
    pub built_in_order: &'static [(&'static str, &'static str)],
}

impl Language {
    pub(crate) fn of(system: SystemName) -> &'static Self {
        match system {
            SystemName::Intersection => &INTERSECTION,
            SystemName::IntersectionPlain => &INTERSECTION_PLAIN,
            SystemName::Bcd => &BCD,
            SystemName::Rank2 | SystemName::Rank2Directed => &RANK2,
            SystemName::Ml => &ML,
            SystemName::Fsub => &FSUB,
            SystemName::FsubFull => &FSUB_FULL,
            SystemName::FsubBounded => &FSUB_BOUNDED,
            SystemName::Fomega => &FOMEGA,
            SystemName::Simple => &SIMPLE,
            SystemName::Hm => &HM,
        }
    }

    pub(crate) fn has_query(&self, kind: QueryKind) -> bool {
        QUERIES_OF_EVERY_SYSTEM.contains(&kind)
            || self.queries.contains(&kind)
            || QUERIES_OF_REDUCTION.contains(&kind)
            || (QUERIES_OF_SYNTAX.contains(&kind) && self.has_untyped_terms())
    }

    pub(crate) fn has_untyped_terms(&self) -> bool {
        self.constructs.contains(&Construct::UntypedLambda)
    }

    /// All its queries that are written with `#`.
    pub(crate) fn queries(&self) -> impl Iterator<Item = QueryKind> {
        QueryKind::queries().filter(|&kind| self.has_query(kind))
    }
}

const QUERIES_OF_EVERY_SYSTEM: &[QueryKind] = &[
    QueryKind::Goal,
    QueryKind::Subtype,
    QueryKind::Equiv,
    QueryKind::Check,
    QueryKind::Eval,
    QueryKind::Ski,
    QueryKind::Derive,
    QueryKind::List,
];

/// The queries about the steps of a term, which every system has.
pub(crate) const QUERIES_OF_REDUCTION: &[QueryKind] =
    &[QueryKind::Reduce, QueryKind::Reducts, QueryKind::Beta, QueryKind::Normalises];

/// The queries about how an untyped term is written.
pub(crate) const QUERIES_OF_SYNTAX: &[QueryKind] = &[
    QueryKind::Free,
    QueryKind::Subterms,
    QueryKind::Alpha,
    QueryKind::Subst,
    QueryKind::Brackets,
    QueryKind::Unbracket,
    QueryKind::Nameless,
];

const INTERSECTION: Language = Language {
    constructs: &[
        Construct::Intersection,
        Construct::UntypedLambda,
        Construct::TypedLambda,
        Construct::CombinatorsOption,
        Construct::RankOption,
        Construct::LambdaOption,
        Construct::RulesOption,
        Construct::AtomOrder,
        Construct::Typing,
    ],
    queries: &[
        QueryKind::Rank,
        QueryKind::Count,
        QueryKind::Normal,
        QueryKind::Infer,
        QueryKind::Principal,
    ],
    ..INTERSECTION_PLAIN
};

const INTERSECTION_PLAIN: Language = Language {
    constructs: &[
        Construct::Intersection,
        Construct::UntypedLambda,
        Construct::TypedLambda,
        Construct::CombinatorsOption,
        Construct::RankOption,
        Construct::LambdaOption,
        Construct::Typing,
    ],
    queries: &[QueryKind::Rank, QueryKind::Count, QueryKind::Infer, QueryKind::Principal],
    has_implicit_atoms: true,
    built_in_types: &[],
    built_in_terms: &[],
    built_in_order: &[],
};

const BCD: Language = Language {
    constructs: &[
        Construct::Intersection,
        Construct::Constructor,
        Construct::For,
        Construct::UntypedLambda,
        Construct::TypedLambda,
        Construct::CombinatorsOption,
        Construct::RankOption,
        Construct::LambdaOption,
        Construct::AtomOrder,
        Construct::Typing,
    ],
    built_in_types: &["Top", "ω"],
    built_in_terms: &["Bot"],
    ..INTERSECTION
};

const RANK2: Language = Language {
    constructs: &[
        Construct::Intersection,
        Construct::UntypedLambda,
        Construct::TypedLambda,
        Construct::CombinatorsOption,
        Construct::Integer,
        Construct::Decimal,
        Construct::AtomOrder,
        Construct::Typing,
        Construct::RankOption,
    ],
    queries: &[
        QueryKind::Rank,
        QueryKind::Infer,
        QueryKind::Gamma,
        QueryKind::ToLet,
        QueryKind::FromLet,
        QueryKind::Solve,
    ],
    has_implicit_atoms: true,
    built_in_types: &["Int", "Real"],
    built_in_terms: &[],
    built_in_order: &[("Int", "Real")],
};

const ML: Language = Language {
    constructs: &[
        Construct::Forall,
        Construct::Constraints,
        Construct::QuotedName,
        Construct::UntypedLambda,
        Construct::TypedLambda,
        Construct::CombinatorsOption,
        Construct::Integer,
        Construct::Decimal,
        Construct::AtomOrder,
        Construct::Typing,
    ],
    queries: &[
        QueryKind::Infer,
        QueryKind::Principal,
        QueryKind::Gamma,
        QueryKind::ToLet,
        QueryKind::FromLet,
        QueryKind::Solve,
    ],
    ..RANK2
};

const FSUB: Language = Language {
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
    queries: &[
        QueryKind::Infer,
        QueryKind::Expose,
        QueryKind::Avoid,
        QueryKind::Join,
        QueryKind::Meet,
        QueryKind::Erase,
        QueryKind::Annotate,
    ],
    has_implicit_atoms: false,
    built_in_types: &["Top", "Bot", "Bool", "Nat"],
    built_in_terms: &["true", "false", "succ", "pred", "iszero"],
    built_in_order: &[],
};

/// In full F<: joins, meets and least supertypes that avoid a variable need not exist.
const FSUB_FULL: Language = Language {
    queries: &[QueryKind::Infer, QueryKind::Expose, QueryKind::Erase, QueryKind::Annotate],
    ..FSUB
};

/// The same holds without `Top`.
const FSUB_BOUNDED: Language = Language {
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
    ],
    built_in_types: &["Bool", "Nat"],
    ..FSUB_FULL
};

const FOMEGA: Language = Language {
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
    queries: &[
        QueryKind::Infer,
        QueryKind::Normal,
        QueryKind::Kind,
        QueryKind::Erase,
        QueryKind::Annotate,
    ],
    has_implicit_atoms: false,
    built_in_types: &["Top"],
    built_in_terms: &[],
    built_in_order: &[],
};

const SIMPLE: Language = Language {
    constructs: &[
        Construct::Product,
        Construct::Sum,
        Construct::Negation,
        Construct::Constructor,
        Construct::QuotedName,
        Construct::UntypedLambda,
        Construct::TypedLambda,
        Construct::Typing,
        Construct::CombinatorsOption,
    ],
    queries: &[
        QueryKind::Infer,
        QueryKind::Principal,
        QueryKind::Unify,
        QueryKind::Countermodel,
        QueryKind::Annotate,
    ],
    has_implicit_atoms: true,
    built_in_types: &["Unit", "Void"],
    built_in_terms: &["fst", "snd", "inl", "inr", "absurd"],
    built_in_order: &[],
};

const HM: Language = Language {
    constructs: &[
        Construct::Forall,
        Construct::Product,
        Construct::Sum,
        Construct::Negation,
        Construct::Constructor,
        Construct::QuotedName,
        Construct::UntypedLambda,
        Construct::TypedLambda,
        Construct::Typing,
        Construct::CombinatorsOption,
    ],
    ..SIMPLE
};
