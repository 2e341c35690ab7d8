//! `#derive` in the intersection systems.

use itype_calculi::intersection::kernel::{Flaw, IntersectionKernel};
use itype_calculi::intersection::rules::{Judgement, Proof, Rule, Scope, Typing};
use itype_calculi::intersection::{Context, Coverage, Mode};
use itype_calculi::lambda::{Form, Printer, Term};
use itype_calculi::written::{Shape, Type};
use itype_calculi::{AtomOrder, Budgeted, Kernel, Name};
use itype_syntax::ast::{Claim, Declaration};

use super::{defs, goals};
use crate::Namespace;
use crate::system::{ItemCtx, Meaning, Note, SystemResult};
use crate::systems::derivation::{
    Citable, MAX_SHOWN_BYTES, Objection, Printed, Proved, Rules, Sequent, foreign_claim, steps,
};
use crate::systems::{lower, premise_selection};

const TYPING_RULES: [Citable<Rule>; 9] = [
    Citable::new(Rule::Axiom, "`x : T`, if that is in the context"),
    Citable::binding(Rule::ArrowIntroduction, "`\\x. M : S -> T`, if `x : S |- M : T`"),
    Citable::new(Rule::ArrowElimination, "`M N : T`, if `M : S -> T` and `N : S`"),
    Citable::new(Rule::MeetIntroduction, "`M : T1 & … & Tn`, if each `M : Ti`"),
    Citable::new(Rule::MeetElimination, "`M : S`, if `M : S & T`"),
    Citable::new(Rule::Subsumption, "`M : T`, if `M : S` and `S <: T`"),
    Citable::binding(Rule::Let, "`let x = N in M : T`, if `N : S` and `x : S |- M : T`"),
    Citable::new(Rule::Eta, "`M : T`, if `\\x. M x : T` and `x` is not free in `M`"),
    Citable::new(Rule::TopIntroduction, "`M : Top`"),
];

const SUBTYPING_RULES_OF_BCD: [Citable<Rule>; 4] = [
    Citable::new(Rule::Top, "`S <: Top`"),
    Citable::new(Rule::TopArrow, "`Top <: Top -> Top`"),
    Citable::new(
        Rule::Constructor,
        "`C S1 … Sn <: D T1 … Tn`, if `C` is at or below `D`, and each `Si <: Ti`",
    ),
    Citable::new(
        Rule::ConstructorDistributivity,
        "`C S1 … Sn & C T1 … Tn <: C (S1 & T1) … (Sn & Tn)`",
    ),
];

pub(in crate::systems) const SUBTYPING_RULES: [Citable<Rule>; 7] = [
    Citable::new(Rule::Reflexivity, "`T <: T`"),
    Citable::new(Rule::MeetLeft, "`S & T <: S`"),
    Citable::new(Rule::Distributivity, "`(S -> T1) & … & (S -> Tn) <: S -> T1 & … & Tn`"),
    Citable::new(Rule::MeetCongruence, "`S1 & … & Sn <: T1 & … & Tn`, if each `Si <: Ti`"),
    Citable::new(Rule::ArrowCongruence, "`S1 -> T1 <: S2 -> T2`, if `S2 <: S1` and `T1 <: T2`"),
    Citable::new(Rule::Transitivity, "`S <: U`, if `S <: T` and `T <: U`"),
    Citable::new(Rule::Atom, "`a <: b`, if the atom `a` is declared below `b`"),
];

pub(in crate::systems) struct IntersectionRules<'a> {
    pub cx: &'a ItemCtx<'a>,
    pub mode: Mode,
    pub order: std::sync::Arc<AtomOrder>,
}

impl IntersectionRules<'_> {
    fn assumed(&self, name: &Name) -> Option<&Type> {
        self.cx.meaning(Namespace::Term, name).and_then(Meaning::as_assumption)
    }

    fn kernel<'k>(&'k self, assumptions: &'k [(Name, Type)]) -> IntersectionKernel<'k> {
        IntersectionKernel::new(self.mode, &self.order, assumptions, self.cx.budget)
    }

    pub(in crate::systems) fn prove_subtyping(
        &self,
        lower: &Type,
        upper: &Type,
    ) -> SystemResult<Proved> {
        let cx = self.cx;
        let mut context = Context::new(self.mode, &self.order, &[], cx.budget);
        if let Some(proof) = context.prove_subtyping(lower, upper)? {
            return steps(cx, &proof, |it| Ok(print(it, &|_| false, cx.max_answer_bytes())));
        }
        let piece = if self.mode == Mode::Plain { "conjunct" } else { "path" };
        Ok(Proved::Fails(match context.coverage(lower, upper, 0)? {
            Coverage::Uncovered(path) => {
                vec![format!("no {piece} on the left is below the {piece} `{path}`").into()]
            }
            Coverage::Covered { .. } => Vec::new(),
        }))
    }
}

impl Rules for IntersectionRules<'_> {
    type Judgement = Judgement;
    type Rule = Rule;

    fn rules(&self) -> Vec<Citable<Rule>> {
        let all = TYPING_RULES.into_iter().chain(SUBTYPING_RULES).chain(SUBTYPING_RULES_OF_BCD);
        let has_eta_rule = self.cx.scope.intersection.has_eta_rule;
        let is_chosen = |rule| match rule {
            Rule::Eta => has_eta_rule,
            // No η-expansion leads from one atom to another.
            Rule::Subsumption => !has_eta_rule || !self.order.atoms().is_empty(),
            _ => true,
        };
        all.filter(|citable| citable.rule.is_in(self.mode) && is_chosen(citable.rule)).collect()
    }

    fn restates(&mut self, entry: &Declaration, _: &[&Name]) -> SystemResult<bool> {
        let Declaration::Assume { names, ty } = entry else { return Ok(false) };
        let Some(assumed) = self.assumed(&names[0].text) else { return Ok(false) };
        let same = Judgement::Subtyping(lower::ty(self.cx, ty)?, assumed.clone());
        Ok(self.kernel(&[]).check_inference(Rule::Reflexivity, &same, &[])?.is_ok())
    }

    fn read(&mut self, sequent: &Sequent<'_>) -> SystemResult<Judgement> {
        let cx = self.cx;
        let (term, ty) = match sequent.claim {
            Claim::Typing(term, ty) => (term, lower::ty(cx, ty)?),
            Claim::Subtyping(lower, upper) => {
                return Ok(Judgement::Subtyping(lower::ty(cx, lower)?, lower::ty(cx, upper)?));
            }
            other => return Err(foreign_claim(other)),
        };
        let variables = sequent.terms();
        let mut scope = Scope::default();
        for (name, ty) in Sequent::distinct(&variables) {
            scope = scope.with(name, lower::ty(cx, ty)?);
        }
        let term = lower::term_under(cx, variables.iter().map(|it| it.0), term, &defs(cx))?;
        Ok(Judgement::Typing(Typing { scope, term, ty }))
    }

    fn check(
        &mut self,
        rule: Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> SystemResult<Option<Objection<Judgement>>> {
        let assumed = match conclusion {
            Judgement::Typing(line) if let Form::Free(name) = line.term.form() => {
                self.assumed(name).map(|ty| (name.clone(), ty.clone()))
            }
            _ => None,
        };
        let is_atom = |ty: &Type| matches!(ty.shape(), Shape::Atom(_));
        if let (Rule::Subsumption, Judgement::Typing(line)) = (rule, conclusion)
            && self.cx.scope.intersection.has_eta_rule
            && !is_atom(&line.ty)
        {
            return Ok(Some(Objection::Type("gives only atoms under `option rules = eta`".into())));
        }
        let mut kernel = self.kernel(assumed.as_slice());
        let Err(mut flaw) = kernel.check_inference(rule, conclusion, premises)? else {
            return Ok(None);
        };
        // With stand-ins for the premises that are missing, the kernel says what they should be.
        let stand_ins = stand_ins(rule);
        if let Some(missing) = stand_ins.get(premises.len()..).filter(|it| !it.is_empty()) {
            let padded = Vec::from_iter(premises.iter().copied().chain(missing));
            flaw = kernel.check_inference(rule, conclusion, &padded)?.err().unwrap_or(flaw);
        }
        Ok(Some(objection(rule, conclusion, premises.len(), flaw)))
    }

    fn is_statement(&mut self, line: &Judgement, statement: &Judgement) -> SystemResult<bool> {
        Ok(self.kernel(&[]).is_same_judgement(line, statement)?)
    }

    fn prove(&mut self, sequent: &Sequent<'_>, judgement: &Judgement) -> SystemResult<Proved> {
        let (written, ty) = match (sequent.claim, judgement) {
            (_, Judgement::Subtyping(lower, upper)) => return self.prove_subtyping(lower, upper),
            (Claim::Typing(term, ty), _) => (term, ty),
            (other, _) => return Err(foreign_claim(other)),
        };
        self.cx.under(sequent.entries(), |cx| {
            let term = lower::term(cx, written, &defs(cx))?;
            let assumptions = premise_selection::for_term(cx, &term)?;
            let mut context = Context::new(self.mode, &self.order, &assumptions, cx.budget);
            if let Some(proof) = prove_typing(cx, &mut context, &term, &lower::ty(cx, ty)?)? {
                let avoid = |name: &str| cx.is_taken(Namespace::Term, name);
                return steps(cx, &proof, |it| Ok(print(it, &avoid, cx.max_answer_bytes())));
            }
            let error = goals::check(cx, &mut context, written, ty)?.into_iter();
            Ok(Proved::Fails(Note::list(
                error.flat_map(|it| [it.message].into_iter().chain(it.notes)),
            )))
        })
    }

    fn print(&mut self, judgement: &Judgement) -> SystemResult<Option<Printed>> {
        let free = match judgement {
            Judgement::Typing(line) => line.term.free_variables(self.cx.budget)?,
            _ => Vec::new(),
        };
        Ok(print(judgement, &|name| free.iter().any(|it| it.0 == name), MAX_SHOWN_BYTES))
    }
}

/// The proof of a typing, in the rules that the file has chosen.
pub(super) fn prove_typing(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    term: &Term,
    ty: &Type,
) -> Budgeted<Option<Proof>> {
    match context.prove_typing(term, ty)? {
        Some(proof) if cx.scope.intersection.has_eta_rule => {
            context.with_eta_rule(&proof).map(Some)
        }
        proof => Ok(proof),
    }
}

/// The judgement, unless a part takes more than `limit` bytes. No variable gets a name to `avoid`.
fn print(judgement: &Judgement, avoid: &dyn Fn(&str) -> bool, limit: usize) -> Option<Printed> {
    match judgement {
        Judgement::Typing(Typing { scope, term, ty }) => {
            let (around, types) = named(scope, avoid);
            let entry = |(name, ty): (&Name, &Type)| Some(format!("{name} : {}", ty.print(limit)?));
            let entries = around.iter().zip(types).map(entry).collect::<Option<_>>()?;
            let term = Printer { around: &around, avoid }.print(term, limit)?;
            Some(Printed::typing(entries, &term, &ty.print(limit)?))
        }
        Judgement::Subtyping(lower, upper) => {
            Some(Printed::subtyping(Vec::new(), &lower.print(limit)?, &upper.print(limit)?))
        }
        _ => None,
    }
}

/// Distinct names for the variables, and their types, outermost first.
fn named<'s>(scope: &'s Scope, avoid: &dyn Fn(&str) -> bool) -> (Vec<Name>, Vec<&'s Type>) {
    let (mut names, mut types): (Vec<Name>, Vec<_>) =
        scope.variables().map(|(name, ty)| (name.clone(), ty)).unzip();
    names.reverse();
    types.reverse();
    (Printer { around: &[], avoid }.binders(&names), types)
}

/// For each premise that the rule needs at least, a judgement of its sort that no line can say.
fn stand_ins(rule: Rule) -> Vec<Judgement> {
    let nameless = Type::atom("");
    let typing = Judgement::Typing(Typing::closed(&Term::new(Form::Hole, None), &nameless));
    let subtyping = Judgement::Subtyping(nameless.clone(), nameless);
    match rule {
        Rule::ArrowIntroduction | Rule::MeetIntroduction | Rule::MeetElimination | Rule::Eta => {
            vec![typing]
        }
        Rule::ArrowElimination | Rule::Let => vec![typing.clone(), typing],
        Rule::Subsumption => vec![typing, subtyping],
        Rule::ArrowCongruence | Rule::Transitivity => vec![subtyping.clone(), subtyping],
        Rule::MeetCongruence => vec![subtyping],
        _ => Vec::new(),
    }
}

fn objection(rule: Rule, line: &Judgement, cited: usize, flaw: Flaw) -> Objection<Judgement> {
    let words = str::to_owned;
    let is_typing = matches!(line, Judgement::Typing(_));
    let is_about_terms = TYPING_RULES.iter().any(|it| it.rule == rule);
    let needed = stand_ins(rule).len();
    match flaw {
        _ if is_typing != is_about_terms => Objection::Rule(words(match is_about_terms {
            true => "concludes a typing, and this line is a subtyping",
            false => "concludes a subtyping, and this line is a typing",
        })),
        Flaw::TermForm => Objection::Subject(words(match rule {
            Rule::Axiom => "is about a variable, and this is none",
            Rule::ArrowIntroduction => "is about an abstraction, and this is none",
            Rule::ArrowElimination => "is about an application, and this is none",
            _ => "is about a `let`, and this is none",
        })),
        Flaw::Unbound => Objection::Subject(words("needs this variable to be in the context")),
        Flaw::NotAnArrow(ty) if rule == Rule::ArrowElimination => {
            Objection::Claim(format!("needs the function to have an arrow type, not `{ty}`"))
        }
        Flaw::NotAnArrow(ty) if is_typing => Objection::Type(format!("needs an arrow, not `{ty}`")),
        Flaw::NotAnArrow(ty) => Objection::Claim(format!("needs an arrow, not `{ty}`")),
        Flaw::NotIncluded(whole, part) => {
            Objection::Type(format!("needs each conjunct of `{part}` to be one of `{whole}`"))
        }
        Flaw::NotAConstructor(ty) => {
            Objection::Claim(format!("needs a constructor with arguments, not `{ty}`"))
        }
        Flaw::NotDeclared if rule == Rule::Constructor => Objection::Claim(words(
            "needs the first constructor to be the second, or declared below it",
        )),
        Flaw::NotDistributed if rule == Rule::ConstructorDistributivity => Objection::Claim(words(
            "needs one constructor throughout, and on the right its arguments together",
        )),
        Flaw::Judgements
            if let (Rule::Constructor, Judgement::Subtyping(_, upper)) = (rule, line) =>
        {
            Objection::premise_count(upper.arguments().len(), cited)
        }
        Flaw::NotDeclared => {
            Objection::Claim(words("needs two atoms, the first declared below the second"))
        }
        Flaw::NotDistributed => Objection::Claim(words(
            "needs arrows from one domain on the left, and their results together on the right",
        )),
        // The rule leaves the type of these premises open.
        Flaw::Premise(place, Judgement::Typing(Typing { scope, term, .. }))
            if rule == Rule::MeetIntroduction
                || place == 0 && !matches!(rule, Rule::ArrowIntroduction | Rule::Eta) =>
        {
            let term = Printer { around: &named(&scope, &|_| false).0, avoid: &|_| false }
                .abridged(&term, 200);
            let words = format!("needs a premise that gives `{term}` a type in this context");
            Objection::Premise(place, words)
        }
        Flaw::Premise(0, Judgement::Subtyping(lower, _)) if rule == Rule::Transitivity => {
            Objection::Premise(0, format!("needs a premise with `{lower}` on its left"))
        }
        Flaw::Premise(place, judgement) => Objection::NeedsPremise(place, judgement),
        Flaw::Conclusion(_) if cited < needed => Objection::Premise(cited, words("needs premises")),
        Flaw::Conclusion(Judgement::Typing(Typing { ty, .. })) => {
            Objection::Type(format!("gives the type `{ty}` here"))
        }
        Flaw::Conclusion(Judgement::Subtyping(lower, upper)) => {
            Objection::Claim(format!("gives `{lower} <: {upper}` here"))
        }
        _ if cited != needed && !matches!(rule, Rule::MeetIntroduction | Rule::MeetCongruence) => {
            Objection::premise_count(needed, cited)
        }
        _ => Objection::Rule(words(match rule {
            Rule::Subsumption => "needs a typing and a subtyping as its premises",
            _ if is_typing => "takes only typings as premises",
            _ => "takes only subtypings as premises",
        })),
    }
}
