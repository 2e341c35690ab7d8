//! The parts of the one grammar that some systems lack.

use itype_syntax::ast::{Part, TermForm, TypeBinder, TypeForm};

/// A part of the grammar that some systems lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Construct {
    Intersection,
    Forall,
    Constraints,
    Bound,
    Existential,
    Operator,
    Kind,
    For,
    Record,
    Integer,
    Decimal,
    UntypedLambda,
    TypedLambda,
    OverloadedLambda,
    TypeAbstraction,
    Ascription,
    If,
    AtomOrder,
    Product,
    Sum,
    Negation,
    /// `atom List : * -> *`, in a system with no other kinds or operators.
    Constructor,
    /// `'a` for the type name `a`.
    QuotedName,
    /// Free variables in the term of `#infer`, and a context in its answer.
    Typing,
    RankOption,
    BotOption,
    CombinatorsOption,
    LambdaOption,
    RulesOption,
}

impl Construct {
    /// What it is called in "`ml` has no …".
    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Intersection => "intersections",
            Self::Forall => "quantifiers",
            Self::Constraints => "constrained types",
            Self::Bound => "bounded variables",
            Self::Existential => "existential types",
            Self::Operator => "type operators",
            Self::Kind => "kinds",
            Self::For => "`for`",
            Self::Record => "records",
            Self::Integer => "numerals",
            Self::Decimal => "decimal numbers",
            Self::UntypedLambda => "lambdas without a type on their variable",
            Self::TypedLambda => "lambdas with a type on their variable",
            Self::OverloadedLambda => "lambdas with several types on their variable",
            Self::TypeAbstraction => "type abstraction or application",
            Self::Ascription => "`as`",
            Self::If => "`if`",
            Self::AtomOrder => "order of atoms",
            Self::Product => "products or pairs",
            Self::Sum => "sums",
            Self::Negation => "negation",
            Self::Constructor => "type constructors",
            Self::QuotedName => "type names with a leading `'`",
            Self::Typing => "typings with free variables",
            Self::RankOption => "option `rank`",
            Self::BotOption => "option `bot`",
            Self::CombinatorsOption => "option `combinators`",
            Self::LambdaOption => "option `lambda`",
            Self::RulesOption => "option `rules`",
        }
    }

    /// The constructs that the outermost form of `part` uses.
    pub(crate) fn used_by(part: Part<'_>) -> [Option<Self>; 2] {
        let annotation = |binder: &TypeBinder| binder.bound.as_ref().map(|_| Self::Bound);
        let only = |construct| [Some(construct), None];
        match part {
            Part::Kind(_) => only(Self::Kind),
            Part::Type(ty) => match ty.form() {
                TypeForm::Name(_)
                | TypeForm::Arrow(..)
                | TypeForm::Apply(..)
                | TypeForm::Hole
                | TypeForm::Exactly(_) => [None, None],
                TypeForm::Meet(..) => only(Self::Intersection),
                TypeForm::Forall(binder, _) => [Some(Self::Forall), annotation(binder)],
                TypeForm::Exists(..) => only(Self::Existential),
                TypeForm::Lambda(binder, _) => [Some(Self::Operator), annotation(binder)],
                TypeForm::For(..) => only(Self::For),
                TypeForm::Record(_) => only(Self::Record),
                TypeForm::Constrained(..) => only(Self::Constraints),
                TypeForm::Product(..) | TypeForm::Iff(..) => only(Self::Product),
                TypeForm::Sum(..) => only(Self::Sum),
                TypeForm::Not(_) => only(Self::Negation),
            },
            Part::Term(term) => match term.form() {
                TermForm::Name(_) | TermForm::Hole | TermForm::Apply(..) | TermForm::Let(..) => {
                    [None, None]
                }
                TermForm::Integer(_) => only(Self::Integer),
                TermForm::Decimal(_) => only(Self::Decimal),
                TermForm::Lambda(_, types, _) if types.is_empty() => only(Self::UntypedLambda),
                TermForm::Lambda(_, types, _) => {
                    [Some(Self::TypedLambda), (types.len() > 1).then_some(Self::OverloadedLambda)]
                }
                TermForm::TypeLambda(binder, _) => {
                    [Some(Self::TypeAbstraction), annotation(binder)]
                }
                TermForm::Instantiate(..) => only(Self::TypeAbstraction),
                TermForm::Unpack(..) | TermForm::Pack(..) => only(Self::Existential),
                TermForm::Ascribe(..) => only(Self::Ascription),
                TermForm::Record(_) | TermForm::Project(..) => only(Self::Record),
                TermForm::If(..) => only(Self::If),
                TermForm::For(..) => only(Self::For),
                TermForm::Unit | TermForm::Pair(..) => only(Self::Product),
                TermForm::Case(..) => only(Self::Sum),
            },
        }
    }
}
