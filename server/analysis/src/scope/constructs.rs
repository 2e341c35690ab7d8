//! Which parts of the one grammar a system has.

use itype_syntax::ast::{Part, TermForm, TypeBinder, TypeForm};
use itype_syntax::{Span, SystemName};

use super::{Namespace, Scope};
use crate::prose::listed;
use crate::{Code, Diagnostic, systems};

/// What a system's files may say. Anything else is refused before the system sees it.
#[derive(Debug)]
pub(crate) struct Language {
    pub constructs: &'static [Construct],
    /// Its queries beyond those that every system has.
    pub queries: &'static [&'static str],
    /// Whether an undeclared name in a type is an atom.
    pub has_implicit_atoms: bool,
    pub built_in_types: &'static [&'static str],
    pub built_in_terms: &'static [&'static str],
    pub built_in_order: &'static [(&'static str, &'static str)],
}

impl Language {
    pub(crate) fn has_query(&self, keyword: &str) -> bool {
        matches!(keyword, "goal" | "subtype" | "equiv" | "check" | "eval" | "ski")
            || self.queries.contains(&keyword)
    }
}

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
    /// `'a` for the type name `a`.
    QuotedName,
    /// Free variables in the term of `#infer`, and a context in its answer.
    Typing,
    RankOption,
    BotOption,
}

impl Construct {
    fn plural(self) -> &'static str {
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
            Self::QuotedName => "type names with a leading `'`",
            Self::Typing => "typings with free variables",
            Self::RankOption => "option `rank`",
            Self::BotOption => "option `bot`",
        }
    }

    /// The constructs that the outermost form of `part` uses.
    pub(super) fn used_by(part: Part<'_>) -> [Option<Self>; 2] {
        let annotation = |binder: &TypeBinder| binder.bound.as_ref().map(|_| Self::Bound);
        let only = |construct| [Some(construct), None];
        match part {
            Part::Kind(_) => only(Self::Kind),
            Part::Type(ty) => match ty.form() {
                TypeForm::Name(_) | TypeForm::Arrow(..) | TypeForm::Apply(..) => [None, None],
                TypeForm::Meet(..) => only(Self::Intersection),
                TypeForm::Forall(binder, _) => [Some(Self::Forall), annotation(binder)],
                TypeForm::Exists(..) => only(Self::Existential),
                TypeForm::Lambda(binder, _) => [Some(Self::Operator), annotation(binder)],
                TypeForm::For(..) => only(Self::For),
                TypeForm::Record(_) => only(Self::Record),
                TypeForm::Constrained(..) => only(Self::Constraints),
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
            },
        }
    }
}

impl Scope {
    pub(crate) fn language(&self) -> &'static Language {
        systems::named(self.system).language()
    }

    /// The construct that the option called `name` needs, if the system lacks it.
    pub(crate) fn lacks_option(&self, name: &str) -> Option<Construct> {
        let needed = match name {
            "rank" => Construct::RankOption,
            "bot" => Construct::BotOption,
            _ => return None,
        };
        (self.is_known && !self.language().constructs.contains(&needed)).then_some(needed)
    }

    /// Whether `name` is built in but switched off.
    pub(super) fn withholds(&self, name: &str) -> bool {
        name == "Bot" && !self.options.bot && self.is_built_in(Namespace::Type, name)
    }

    pub(crate) fn is_built_in(&self, namespace: Namespace, name: &str) -> bool {
        match namespace {
            Namespace::Type => self.language().built_in_types.contains(&name),
            Namespace::Term => self.language().built_in_terms.contains(&name),
        }
    }
}

/// The error for a construct that `system` lacks.
pub(super) fn unsupported(system: SystemName, construct: Construct, span: Span) -> Diagnostic {
    lacks(system, construct.plural(), span, |language| language.constructs.contains(&construct))
}

/// The error for anything that `system` lacks, naming the systems that have it.
pub(super) fn lacks(
    system: SystemName,
    what: &str,
    span: Span,
    has_it: impl Fn(&Language) -> bool,
) -> Diagnostic {
    let others: Vec<_> = SystemName::ALL
        .into_iter()
        .filter(|&other| has_it(systems::named(other).language()))
        .collect();
    let verb = if others.len() == 1 { "does" } else { "do" };
    Diagnostic::new(
        Code::Unsupported,
        span,
        format!("`{system}` has no {what}; {} {verb}", listed(others, "and")),
    )
}
