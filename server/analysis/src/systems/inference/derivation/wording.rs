//! The rules and the judgements of the inference systems as text, and what a rule would need.

use itype_calculi::inference::rules::{Assertion, Rule, SubtypingAssertion, TypingAssertion};
use itype_calculi::inference::{Flaw, Scheme, Sort, System, Typing};
use itype_calculi::lambda::{Form, Printer, Term};
use itype_calculi::written::{Shape, Type};
use itype_calculi::{Budgeted, Name};

use super::Judgement;
use crate::system::ItemCtx;
use crate::systems::derivation::{Objection, Printed};

pub(super) fn text(system: System, rule: Rule) -> &'static str {
    match (rule, system) {
        (Rule::Var, System::Rank2) => "`x : Si`, if `x : S1 & … & Sn` is in the context",
        (Rule::Var, System::Rank2Directed) => {
            "`x : U`, if `x : S1 & … & Sn` is in the context, where some `Si <: U`"
        }
        (Rule::Var, _) => "`x : U`, where an instance of the scheme of `x` is below `U`",
        (Rule::Const, System::Ml) => "`7 : U`, where `Int <: U`, and `7.0 : U`, where `Real <: U`",
        (Rule::Const, _) => "`7 : Int` and `7.0 : Real`",
        (Rule::SubConst, _) => "`7 : U`, where `Int <: U`, and `7.0 : U`, where `Real <: U`",
        (Rule::Abs, _) => "`\\x. M : S -> T`, if `x : S |- M : T`",
        (Rule::App, System::Ml) => "`M N : T`, if `M : S -> T` and `N : S`",
        (Rule::App, _) => "`M N : T`, if `M : S1 & … & Sn -> T` and each `N : Si`",
        (Rule::Let, _) => {
            "`let x = M in N : U`, if `M : D => S` and `x : (forall as. D => S) |- N : U`"
        }
        (Rule::Sub, _) => "`M : T`, if `M : S`, where `S <: T`",
        _ => "any `S <: T` that holds, as the side condition of a typing",
    }
}

fn scheme(scheme: &Scheme, limit: usize) -> Option<String> {
    Typing::from(scheme.clone()).print(limit)
}

/// Each pair once, as `s <: t`.
pub(super) fn hypotheses<'g>(
    given: impl IntoIterator<Item = &'g (Type, Type)>,
    limit: usize,
) -> Option<Vec<String>> {
    let (mut pairs, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    for (lower, upper) in given {
        let pair = format!("{} <: {}", lower.print(limit)?, upper.print(limit)?);
        pairs.extend(seen.insert(pair.clone()).then_some(pair));
    }
    Some(pairs)
}

pub(super) fn subsumption(general: &Scheme, special: &Scheme, limit: usize) -> Option<Printed> {
    let side = |it: &Scheme| Some(format!("({})", scheme(it, limit)?));
    Some(Printed::subtyping(Vec::new(), &side(general)?, &side(special)?))
}

fn names(line: &TypingAssertion, avoid: &dyn Fn(&str) -> bool) -> Vec<Name> {
    let names: Vec<Name> = line.environment.bound.iter().map(|(name, _)| name.clone()).collect();
    Printer { around: &[], avoid }.binders(&names)
}

/// The assertion under the further hypotheses `outer`, unless a part takes more than `limit` bytes.
pub(super) fn print(
    assertion: &Assertion,
    outer: &[(Type, Type)],
    avoid: &dyn Fn(&str) -> bool,
    limit: usize,
) -> Option<Printed> {
    let line = match assertion {
        Assertion::Typing(line) => line,
        Assertion::Subtyping(SubtypingAssertion { given, lower, upper }) => {
            let given = hypotheses(outer.iter().chain(&**given), limit)?;
            return Some(Printed::subtyping(given, &lower.print(limit)?, &upper.print(limit)?));
        }
    };
    let around = names(line, avoid);
    let entry = |(name, (_, own)): (&Name, &(Name, Scheme))| match own.constraints[..] {
        [] => Some(format!("{name} : {}", scheme(own, limit)?)),
        _ => Some(format!("{name} : ({})", scheme(own, limit)?)),
    };
    let entries = around.iter().zip(&*line.environment.bound).map(entry).collect::<Option<_>>()?;
    let term = Printer { around: &around, avoid }.print(&line.term, limit)?;
    let given = hypotheses(outer.iter().chain(&*line.given), limit)?.join(", ");
    let sign = if given.is_empty() { "" } else { " => " };
    Some(Printed::typing(entries, &term, &format!("{given}{sign}{}", line.ty.print(limit)?)))
}

pub(super) fn relies_on(place: usize, lower: &Type, upper: &Type) -> Objection<Judgement> {
    let words =
        format!("needs the constraint `{lower} <: {upper}` here, since its premise relies on it");
    Objection::Premise(place, words)
}

pub(super) fn objection(
    cx: &ItemCtx<'_>,
    rule: Rule,
    line: &Assertion,
    cited: usize,
    flaw: Flaw,
) -> Budgeted<Objection<Judgement>> {
    let words = str::to_owned;
    if let Assertion::Typing(line) = line
        && let Some(objection) = about_a_premise(cx, rule, line, cited, &flaw)?
    {
        return Ok(objection);
    }
    Ok(match flaw {
        Flaw::WrongSubject => match (rule, line) {
            (Rule::Subtyping, _) => {
                Objection::Rule(words("concludes a subtyping, and this line is a typing"))
            }
            (_, Assertion::Subtyping(_)) => {
                Objection::Rule(words("concludes a typing, and this line is a subtyping"))
            }
            (Rule::Var, _) => Objection::Subject(words("is about a variable, and this is none")),
            (Rule::Abs, _) => {
                Objection::Subject(words("is about an abstraction, and this is none"))
            }
            (Rule::App, _) => {
                Objection::Subject(words("is about an application, and this is none"))
            }
            (Rule::Let, _) => Objection::Subject(words("is about a `let`, and this is none")),
            _ => Objection::Subject(words("is about a number, and this is none")),
        },
        Flaw::PremiseCount(0) if rule != Rule::Subtyping => {
            Objection::Premise(0, words("takes no typing as a premise"))
        }
        Flaw::PremiseCount(needed) if needed == cited => {
            Objection::Rule(format!("takes {}", crate::prose::counted(needed, "typing")))
        }
        Flaw::PremiseCount(needed) => Objection::premise_count(needed, cited),
        Flaw::MisplacedSubtyping(place) => {
            Objection::Premise(place, words("has no use for this subtyping"))
        }
        Flaw::IllFormed(ty, sort) => Objection::Claim(format!(
            "needs {}, and `{ty}` is none",
            match sort {
                Sort::Simple => "a type with no `&`",
                Sort::Assumption => "an intersection of types with no `&`",
                Sort::Result => "a type of rank 2, with `&` only left of its outer arrows",
            }
        )),
        Flaw::UnsolvedConstraint(lower, upper) => Objection::Claim(format!(
            "needs constraints between atoms, and `{lower} <: {upper}` is none"
        )),
        Flaw::Unbound => Objection::Subject(words("needs this variable to be in the context")),
        Flaw::MissingBinder(place) => {
            Objection::Premise(place, words("needs its variable in the context of the body"))
        }
        Flaw::PremiseEnvironment(place, _) => {
            Objection::Premise(place, words("needs this line's context in its premise"))
        }
        Flaw::PremiseType(place, ty) => {
            Objection::Premise(place, format!("needs the type `{ty}` in its premise"))
        }
        Flaw::PremiseConstraint(place, lower, upper) => relies_on(place, &lower, &upper),
        Flaw::ConclusionType(ty) => Objection::Type(format!("gives the type `{ty}` here")),
        Flaw::NotAnArrow(ty) if rule == Rule::App => {
            Objection::Claim(format!("needs the function to have an arrow type, not `{ty}`"))
        }
        Flaw::NotAnArrow(ty) => Objection::Type(format!("needs an arrow, not `{ty}`")),
        Flaw::ArgumentType(place, domain) => {
            Objection::Premise(place, format!("needs the argument at one conjunct of `{domain}`"))
        }
        Flaw::SideCondition(ty) => Objection::Premise(
            cited.saturating_sub(1),
            format!("needs a subtyping with `{ty}` on its right"),
        ),
        Flaw::NotBelow(lower, upper) => {
            Objection::Claim(format!("needs `{lower} <: {upper}`, which doesn't hold"))
        }
        Flaw::NotAnInstance(own, ty) if own.as_type().is_some_and(|it| it.rank() == 0) => {
            Objection::Type(format!("gives the type `{own}` here, not `{ty}`"))
        }
        Flaw::NotAnInstance(own, ty) => {
            Objection::Type(format!("needs `{ty}` to be {} of `{own}`", part_of(&own)))
        }
        Flaw::NoInstanceBelow(own, ty) if own.as_type().is_some_and(|it| it.rank() == 0) => {
            Objection::Type(format!("needs `{own} <: {ty}`, which doesn't hold"))
        }
        Flaw::NoInstanceBelow(own, ty) => {
            Objection::Type(format!("needs `{ty}` to be above {} of `{own}`", part_of(&own)))
        }
        Flaw::NotGeneralisable(name) => Objection::Claim(format!(
            "can't generalise `{name}`, which is ordered, or occurs in the context or in an annotation"
        )),
        Flaw::Unsolvable(own) => {
            Objection::Claim(format!("needs the constraints of `{own}` to have a solution"))
        }
        Flaw::Unproved | Flaw::ForeignRule | Flaw::PremiseTerm(..) | Flaw::MissingArgument(_) => {
            Objection::Rule(words("doesn't apply here"))
        }
    })
}

fn part_of(scheme: &Scheme) -> &'static str {
    if scheme.as_type().is_some() { "a conjunct" } else { "an instance" }
}

/// The premise that the flaw is about, as far as the line determines it.
fn about_a_premise(
    cx: &ItemCtx<'_>,
    rule: Rule,
    line: &TypingAssertion,
    cited: usize,
    flaw: &Flaw,
) -> Budgeted<Option<Objection<Judgement>>> {
    let needs = |place, environment, term: &Term, ty: &Type| {
        let needed = TypingAssertion {
            environment,
            term: term.clone(),
            given: line.given.clone(),
            ty: ty.clone(),
        };
        Some(Objection::NeedsPremise(place, Judgement::Typing(needed, ty.clone().into())))
    };
    let gives_a_type = |place, binder: Option<&Name>, term: &Term| {
        let mut around = names(line, &|_| false);
        around.extend(binder.cloned());
        let term = Printer { around: &around, avoid: &|_| false }.abridged(term, 200);
        Some(Objection::Premise(place, format!("needs a premise that gives `{term}` a type")))
    };
    let is_missing = matches!(flaw, Flaw::PremiseCount(_)) && cited == 0;
    let is_other = matches!(
        flaw,
        Flaw::PremiseTerm(..) | Flaw::PremiseEnvironment(..) | Flaw::PremiseType(..)
    );
    Ok(match (rule, line.term.form(), flaw) {
        (Rule::Abs, Form::Lambda(name, body), _)
            if (is_missing || is_other)
                && let Shape::Arrow(from, to) = line.ty.shape() =>
        {
            let from = line.term.written_annotation().unwrap_or(from);
            needs(0, line.environment.with(name.clone(), from.clone().into(), cx.budget)?, body, to)
        }
        (Rule::App, Form::Apply(function, _), _) if is_missing => gives_a_type(0, None, function),
        (Rule::App, Form::Apply(_, argument), Flaw::MissingArgument(ty)) => {
            needs(cited, line.environment.clone(), argument, ty)
        }
        (Rule::App, Form::Apply(_, argument), Flaw::ArgumentType(place, ty)) if ty.rank() == 0 => {
            needs(*place, line.environment.clone(), argument, ty)
        }
        (Rule::Let, Form::Let(name, ..), Flaw::PremiseTerm(1, body)) => {
            gives_a_type(1, Some(name), body)
        }
        (_, _, Flaw::PremiseTerm(place, term)) => gives_a_type(*place, None, term),
        _ => None,
    })
}
