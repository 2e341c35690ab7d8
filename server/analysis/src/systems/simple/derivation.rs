//! `#derive` in `simple` and `hm`.

use itype_calculi::lambda::{Form, Printer, Term};
use itype_calculi::simple::rules::{Judgement, Rule};
use itype_calculi::simple::{Connective, Flaw, Scheme, Scope, Type};
use itype_calculi::{Kernel, Name};
use itype_syntax::ast::{Claim, Declaration};

use super::context::SimpleCtx;
use super::lower;
use crate::Namespace;
use crate::system::SystemResult;
use crate::systems::derivation::{
    Citable, MAX_SHOWN_BYTES, Objection, Printed, Proved, Rules, Sequent, foreign_claim, steps,
};
use crate::systems::lower::{term as lower_term, term_under};

const RULES: [Citable<Rule>; 14] = [
    Citable::new(Rule::Axiom, "`x : T`, if that is in the context"),
    Citable::binding(Rule::ArrowIntroduction, "`\\x. M : S -> T`, if `x : S |- M : T`"),
    Citable::new(Rule::ArrowElimination, "`M N : T`, if `M : S -> T` and `N : S`"),
    Citable::new(Rule::ProductIntroduction, "`(M, N) : S * T`, if `M : S` and `N : T`"),
    Citable::new(Rule::FirstProjection, "`fst M : S`, if `M : S * T`"),
    Citable::new(Rule::SecondProjection, "`snd M : T`, if `M : S * T`"),
    Citable::new(Rule::LeftInjection, "`inl M : S + T`, if `M : S`"),
    Citable::new(Rule::RightInjection, "`inr M : S + T`, if `M : T`"),
    Citable::binding(
        Rule::SumElimination,
        "`case M of inl x => N | inr y => P : U`, if `M : S + T`, `x : S |- N : U` and `y : T |- P : U`",
    ),
    Citable::new(Rule::UnitIntroduction, "`() : Unit`"),
    Citable::new(Rule::VoidElimination, "`absurd M : T`, if `M : Void`"),
    Citable::binding(Rule::Let, "`let x = M in N : T`, if `M : S` and `x : S |- N : T`"),
    Citable::new(
        Rule::Generalisation,
        "`M : forall a. T`, if `M : T` and `a` is not free in the context",
    ),
    Citable::new(
        Rule::Instantiation,
        "`M : T`, if `M : S` and `T` is an instance of the scheme `S`",
    ),
];

impl Rules for SimpleCtx<'_> {
    type Judgement = Judgement;
    type Rule = Rule;

    fn rules(&self) -> Vec<Citable<Rule>> {
        RULES.into_iter().filter(|citable| citable.rule.is_in(self.system)).collect()
    }

    fn restates(&mut self, entry: &Declaration, _: &[&Name]) -> SystemResult<bool> {
        let Declaration::Assume { names, ty } = entry else { return Ok(false) };
        let name = &names[0].text;
        match self.scheme(name).filter(|_| self.abbreviation(name).is_none()) {
            Some(declared) => self.are_equivalent(declared, &lower::scheme(self.cx, ty)?),
            None => Ok(false),
        }
    }

    fn read(&mut self, sequent: &Sequent<'_>) -> SystemResult<Judgement> {
        let Claim::Typing(term, ty) = sequent.claim else {
            return Err(foreign_claim(sequent.claim));
        };
        let (cx, variables) = (self.cx, sequent.terms());
        let mut scope = Scope::default();
        for (name, ty) in Sequent::distinct(&variables) {
            scope = scope.with(name, lower::scheme(cx, ty)?);
        }
        let term =
            term_under(cx, variables.iter().map(|it| it.0), term, &|it| self.abbreviation(it))?;
        Ok(Judgement { scope, term, scheme: lower::scheme(cx, ty)? })
    }

    fn check(
        &mut self,
        rule: Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> SystemResult<Option<Objection<Judgement>>> {
        // With a stand-in for each premise that is missing, the kernel says what it should be.
        let stand_in = Judgement::closed(&Term::new(Form::Hole, None), Type::atom(""));
        let mut padded = premises.to_vec();
        padded.resize(rule.arity().max(premises.len()), &stand_in);
        let named = match rule {
            Rule::Axiom | Rule::Generalisation => self.named_in(&conclusion.term)?,
            _ => Vec::new(),
        };
        let checked =
            self.under(&named, |it| it.kernel().check_inference(rule, conclusion, &padded))?;
        Ok(checked.err().map(|flaw| objection(rule, conclusion, premises.len(), flaw)))
    }

    fn is_statement(&mut self, line: &Judgement, statement: &Judgement) -> SystemResult<bool> {
        Ok(self.under(&[], |it| it.kernel().says(line, statement))?)
    }

    fn prove(&mut self, sequent: &Sequent<'_>, judgement: &Judgement) -> SystemResult<Proved> {
        let Claim::Typing(written, _) = sequent.claim else {
            return Err(foreign_claim(sequent.claim));
        };
        self.cx.under(sequent.entries(), |cx| {
            let at = SimpleCtx::new(cx, self.system);
            if let Err(fault) = SimpleCtx::check(&at, written, &judgement.scheme.clone().into())? {
                return Ok(Proved::Fails(fault.into_notes()));
            }
            let term = lower_term(cx, written, &|name| at.abbreviation(name))?;
            let proof = at.about(&term, |it, term| it.prove(term, &judgement.scheme))?;
            let proof =
                proof.map_err(|_| cx.internal_error("a `def` is not typed as its term is"))?;
            let avoid = |name: &str| cx.is_taken(Namespace::Term, name);
            steps(cx, &proof, |line| Ok(print(line, &avoid, cx.max_answer_bytes())))
        })
    }

    fn print(&mut self, judgement: &Judgement) -> SystemResult<Option<Printed>> {
        let free = judgement.term.free_variables(self.cx.budget)?;
        Ok(print(judgement, &|name| free.iter().any(|it| it.0 == name), MAX_SHOWN_BYTES))
    }
}

/// The judgement, unless a part takes more than `limit` bytes. No variable gets a name to `avoid`.
fn print(line: &Judgement, avoid: &dyn Fn(&str) -> bool, limit: usize) -> Option<Printed> {
    let (around, schemes) = line.scope.named_apart(avoid);
    let entry =
        |(name, scheme): (&Name, &Scheme)| Some(format!("{name} : {}", scheme.print(limit)?));
    let entries = around.iter().zip(schemes).map(entry).collect::<Option<_>>()?;
    let term = Printer { around: &around, avoid }.print(&line.term, limit)?;
    Some(Printed::typing(entries, &term, &line.scheme.print(limit)?))
}

/// The form of term that the rule is about.
fn subject(rule: Rule) -> &'static str {
    match rule {
        Rule::Axiom => "a variable or a constant",
        Rule::ArrowIntroduction => "an abstraction",
        Rule::ArrowElimination => "an application",
        Rule::ProductIntroduction => "a pair",
        Rule::FirstProjection => "a term `fst M`",
        Rule::SecondProjection => "a term `snd M`",
        Rule::LeftInjection => "a term `inl M`",
        Rule::RightInjection => "a term `inr M`",
        Rule::SumElimination => "a `case`",
        Rule::UnitIntroduction => "the term `()`",
        Rule::VoidElimination => "a term `absurd M`",
        _ => "a `let`",
    }
}

/// Whether the rule leaves the type of its first premise open.
fn takes_any_type_first(rule: Rule) -> bool {
    matches!(
        rule,
        Rule::ArrowElimination
            | Rule::FirstProjection
            | Rule::SecondProjection
            | Rule::SumElimination
            | Rule::Let
            | Rule::Generalisation
            | Rule::Instantiation
    )
}

fn objection(rule: Rule, line: &Judgement, cited: usize, flaw: Flaw) -> Objection<Judgement> {
    match flaw {
        Flaw::Arity(needed) => Objection::premise_count(needed, cited),
        Flaw::TermForm => {
            Objection::Subject(format!("is about {}, and this is none", subject(rule)))
        }
        Flaw::Unbound => Objection::Subject("needs this variable to be in the context".into()),
        Flaw::TypeForm(ty, connective) => {
            let form = match connective {
                Connective::Arrow => "an arrow",
                Connective::Product => "a product",
                Connective::Sum => "a sum",
            };
            match takes_any_type_first(rule) {
                true => {
                    Objection::Premise(0, format!("needs {form} in its first premise, not `{ty}`"))
                }
                false => Objection::Type(format!("needs {form}, not `{ty}`")),
            }
        }
        Flaw::Polymorphic(scheme) => Objection::Claim(format!(
            "needs a type without `forall`, not `{scheme}`: `Gen` and `Inst` lead from one to the other"
        )),
        Flaw::Annotation(ty) => {
            Objection::Type(format!("needs an arrow from `{ty}`, as the variable is annotated"))
        }
        Flaw::NotAnInstance(scheme) => Objection::Type(format!("needs an instance of `{scheme}`")),
        Flaw::NotAGeneralisation => Objection::Type(
            "needs the type of its premise, with some of its atoms bound by `forall`".into(),
        ),
        Flaw::NotGeneralisable(name) => Objection::Type(format!(
            "can't bind `{name}`, which is declared, or free in the context"
        )),
        Flaw::Annotated(name) => {
            Objection::Type(format!("can't change `{name}`, which an annotation mentions"))
        }
        Flaw::Premise(0, Judgement { scope, term, .. }) if takes_any_type_first(rule) => {
            let printer = Printer { around: &scope.named_apart(&|_| false).0, avoid: &|_| false };
            let term = printer.abridged(&term, 200);
            Objection::Premise(
                0,
                format!("needs a premise that gives `{term}` a type in this context"),
            )
        }
        Flaw::Premise(place, judgement) => Objection::NeedsPremise(place, judgement),
        Flaw::Conclusion(Judgement { scheme, .. }) => {
            let is_instance = scheme.as_type().is_none() && line.scheme.as_type().is_some();
            let advice = if is_instance { ", and `Inst` gives its instances" } else { "" };
            Objection::Type(format!("gives the type `{scheme}` here{advice}"))
        }
        _ => Objection::Rule("is no rule of this system".into()),
    }
}
