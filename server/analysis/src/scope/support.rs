//! What a scope's system offers, and the errors for what it lacks.

use itype_calculi::lambda::Constant;
use itype_syntax::{Span, SystemName};

use super::{Namespace, Scope};
use crate::language::{Construct, Language};
use crate::prose::listed;
use crate::{Code, Diagnostic};

impl Scope {
    pub(crate) fn language(&self) -> &'static Language {
        Language::of(self.system)
    }

    /// The construct that the option called `name` needs, if the system lacks it.
    pub(crate) fn lacks_option(&self, name: &str) -> Option<Construct> {
        let needed = match name {
            "rank" => Construct::RankOption,
            "bot" => Construct::BotOption,
            "combinators" => Construct::CombinatorsOption,
            "lambda" => Construct::LambdaOption,
            "rules" => Construct::RulesOption,
            _ => return None,
        };
        (self.is_known && !self.language().constructs.contains(&needed)).then_some(needed)
    }

    /// Whether `name` is built in but switched off.
    pub(super) fn withholds(&self, name: &str) -> bool {
        name == "Bot" && !self.options.bot && self.is_built_in(Namespace::Type, name)
    }

    /// The combinator that `name` is, unless something declares or binds it.
    pub(crate) fn combinator(&self, name: &str) -> Option<Constant> {
        let mut combinators = Constant::COMBINATORS.into_iter();
        combinators.find(|it| self.reduction.has_combinators && it.name() == name)
    }

    /// Whether `name` is a spelling of the greatest type.
    pub(crate) fn is_top(&self, name: &str) -> bool {
        matches!(name, "Top" | "ω") && self.is_built_in(Namespace::Type, name)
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
    let has_it = |language: &Language| language.constructs.contains(&construct);
    let error = lacks(system, construct.plural(), span, has_it);
    match construct {
        Construct::Intersection if system.is_propositional() => {
            error.help("a conjunction is written `*`, `/\\` or `∧`")
        }
        _ => error,
    }
}

/// The error for anything that `system` lacks, naming the systems that have it.
pub(super) fn lacks(
    system: SystemName,
    what: &str,
    span: Span,
    has_it: impl Fn(&Language) -> bool,
) -> Diagnostic {
    let others: Vec<_> =
        SystemName::ALL.into_iter().filter(|&other| has_it(Language::of(other))).collect();
    let verb = if others.len() == 1 { "does" } else { "do" };
    Diagnostic::new(
        Code::Unsupported,
        span,
        format!("`{system}` has no {what}; {} {verb}", listed(others, "and")),
    )
}
