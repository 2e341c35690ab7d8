//! `#derive` in the inference systems. Subtyping has the rules of `intersection`, and inside a
//! typing also the one step `<:`.

mod wording;

use std::sync::Arc;

use itype_calculi::inference::rules::{
    Assertion, Environment, Rule, SubtypingAssertion, TypingAssertion,
};
use itype_calculi::inference::{Flaw, Scheme, System};
use itype_calculi::intersection::{self, Mode};
use itype_calculi::lambda::lets_to_redexes;
use itype_calculi::written::{Shape, Type};
use itype_calculi::{Budgeted, Kernel, Name, RuleName};
use itype_syntax::ast::{Claim, Declaration, Query, Verdict};

use self::wording::{objection, print};
use super::context::InferCtx;
use super::errors::Clash;
use super::schemes;
use crate::Namespace;
use crate::system::{Note, SystemResult};
use crate::systems::derivation::{
    Citable, MAX_SHOWN_BYTES, Objection, Printed, Proved, Rules, Sequent, Step, foreign_claim,
    steps,
};
use crate::systems::intersection::derivation::{IntersectionRules, SUBTYPING_RULES};
use crate::systems::lower;

#[derive(Clone, Copy)]
pub(in crate::systems) enum AnyRule {
    Own(Rule),
    OfSubtyping(intersection::rules::Rule),
}

impl RuleName for AnyRule {
    fn name(self) -> &'static str {
        match self {
            Self::Own(rule) => rule.name(),
            Self::OfSubtyping(rule) => rule.name(),
        }
    }
}

#[derive(Clone)]
pub(in crate::systems) enum Judgement {
    /// With the scheme as it is written, which the assertion has opened.
    Typing(TypingAssertion, Scheme),
    Subtyping(SubtypingAssertion),
    /// In `ml`, one scheme is at least as general as another.
    Subsumption(Scheme, Scheme),
}

impl Judgement {
    fn given(&self) -> &[(Type, Type)] {
        match self {
            Self::Typing(TypingAssertion { given, .. }, _)
            | Self::Subtyping(SubtypingAssertion { given, .. }) => given,
            Self::Subsumption(..) => &[],
        }
    }

    fn assertion(&self) -> Option<Assertion> {
        match self {
            Self::Typing(typing, _) => Some(Assertion::Typing(typing.clone())),
            Self::Subtyping(subtyping) => Some(Assertion::Subtyping(subtyping.clone())),
            Self::Subsumption(..) => None,
        }
    }
}

impl Rules for InferCtx<'_> {
    type Judgement = Judgement;
    type Rule = AnyRule;

    fn rules(&self) -> Vec<Citable<AnyRule>> {
        let own = self.rules.rules().iter().map(|&rule| Citable {
            rule: AnyRule::Own(rule),
            text: wording::text(self.rules, rule),
            binds: matches!(rule, Rule::Abs | Rule::Let),
        });
        let of_subtyping =
            SUBTYPING_RULES.map(|it| Citable::new(AnyRule::OfSubtyping(it.rule), it.text));
        own.chain(of_subtyping).collect()
    }

    fn restates(&mut self, entry: &Declaration, _: &[&Name]) -> SystemResult<bool> {
        let Declaration::Assume { names, ty } = entry else { return Ok(false) };
        let Some(assumed) = self.scheme(&names[0].text) else { return Ok(false) };
        let written = schemes::lower(self.cx, ty)?;
        Ok(self.under(&[], |it| it.kernel().is_same_scheme(&written, assumed))?)
    }

    fn read(&mut self, sequent: &Sequent<'_>) -> SystemResult<Judgement> {
        let (cx, mut given) = (self.cx, Vec::new());
        for constraint in &sequent.constraints {
            if let Declaration::Atom { names, above, .. } = constraint {
                let lower =
                    cx.meaning(Namespace::Type, &names[0].text).and_then(|it| it.as_alias());
                let lower = lower.cloned().unwrap_or_else(|| Type::atom(names[0].text.clone()));
                for upper in above {
                    given.push((lower.clone(), schemes::monotype(cx, upper)?));
                }
            }
        }
        let (term, scheme) = match sequent.claim {
            Claim::Typing(term, ty) => (term, schemes::lower(cx, ty)?),
            Claim::Subtyping(lower, upper) => {
                let (lower, upper) = (schemes::lower(cx, lower)?, schemes::lower(cx, upper)?);
                return Ok(match (lower.as_type().cloned(), upper.as_type().cloned()) {
                    (Some(lower), Some(upper)) => Judgement::Subtyping(SubtypingAssertion {
                        given: given.into(),
                        lower,
                        upper,
                    }),
                    _ => Judgement::Subsumption(lower, upper),
                });
            }
            other => return Err(foreign_claim(other)),
        };
        let variables = sequent.terms();
        let bound = variables.iter().map(|&(name, ty)| Ok((name.clone(), schemes::lower(cx, ty)?)));
        let environment =
            Environment { bound: bound.collect::<SystemResult<_>>()?, free: Arc::default() };
        let names = variables.iter().map(|it| it.0);
        let mut term = lower::term_under(cx, names, term, &|name| self.abbreviation(name))?;
        if self.rules != System::Ml {
            term = lets_to_redexes(&term, cx.budget)?;
        }
        let mut typing = self.about(&term, |it| it.open(environment, term.clone(), &scheme))?;
        if !given.is_empty() {
            typing.given = given.into_iter().chain(typing.given.iter().cloned()).collect();
        }
        Ok(Judgement::Typing(typing, scheme))
    }

    /// A subtyping has the hypotheses that all its citers have.
    fn inherit(&mut self, line: &mut Judgement, citers: &[&Judgement]) -> SystemResult<()> {
        let Judgement::Subtyping(SubtypingAssertion { given, .. }) = line else { return Ok(()) };
        let mut common = Vec::new();
        'pairs: for pair in citers.iter().flat_map(|citer| citer.given()) {
            for citer in citers {
                if !self.entails(citer.given(), pair)? {
                    continue 'pairs;
                }
            }
            if !self.entails(&common, pair)? {
                common.push(pair.clone());
            }
        }
        *given = common.into();
        Ok(())
    }

    fn check(
        &mut self,
        rule: AnyRule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> SystemResult<Option<Objection<Judgement>>> {
        let refuse = |words: &str| Ok(Some(Objection::Rule(words.to_owned())));
        let query = self.cx.item.question().map(|question| question.asked());
        match (rule, conclusion) {
            (AnyRule::Own(Rule::Subtyping), Judgement::Subsumption(general, special)) => {
                if !premises.is_empty() {
                    return Ok(Some(Objection::premise_count(0, premises.len())));
                }
                let holds = self.under(&[], |it| it.kernel().subsumes(general, special))?;
                let words = "needs the left side to be at least as general as the right";
                Ok((!holds).then(|| Objection::Claim(words.to_owned())))
            }
            (_, Judgement::Subsumption(..)) => refuse("can't compare schemes: only `<:` does"),
            (AnyRule::Own(Rule::Subtyping), _)
                if matches!(query, Some(Query::Derive(Claim::Subtyping(..)))) =>
            {
                refuse(
                    "is only for the side conditions of a typing, and here the steps are asked for",
                )
            }
            (AnyRule::Own(rule), _) => self.check_own(rule, conclusion, premises),
            (AnyRule::OfSubtyping(rule), Judgement::Subtyping(line)) => {
                self.check_subtyping(rule, line, premises)
            }
            (AnyRule::OfSubtyping(_), _) => {
                refuse("concludes a subtyping, and this line is a typing")
            }
        }
    }

    fn is_statement(&mut self, line: &Judgement, statement: &Judgement) -> SystemResult<bool> {
        let same = |one: &Scheme, other: &Scheme| {
            self.under(&[], |it| it.kernel().is_same_scheme(one, other))
        };
        Ok(match (line, statement) {
            (Judgement::Typing(line, own), Judgement::Typing(stated, scheme)) => {
                (own.variables.is_empty() || same(own, scheme)?)
                    && self.about(&line.term, |it| it.kernel().states(line, stated, scheme))?
            }
            (Judgement::Subtyping(line), Judgement::Subtyping(stated)) => {
                let rules = &mut self.subtyping_under(&[])?;
                line.given.is_empty() && rules.is_statement(&plain(line), &plain(stated))?
            }
            (Judgement::Subsumption(s, t), Judgement::Subsumption(u, v)) => {
                same(s, u)? && same(t, v)?
            }
            _ => false,
        })
    }

    fn prove(&mut self, sequent: &Sequent<'_>, judgement: &Judgement) -> SystemResult<Proved> {
        match (judgement, sequent.claim) {
            (Judgement::Typing(line, scheme), Claim::Typing(term, _)) => {
                self.cx.under(sequent.entries(), |cx| {
                    let inner = InferCtx { cx, ..*self };
                    // Only a line may take constraints on atoms as hypotheses.
                    let is_line =
                        cx.item.question().is_some_and(|it| it.statement.end < term.span.start);
                    if (!is_line || !scheme.variables.is_empty())
                        && let Err(clash) = inner.check(term, &scheme.clone().into())?
                    {
                        return Ok(Proved::Fails(clash.solution(Verdict::No).notes));
                    }
                    inner.prove_typing(term, line)
                })
            }
            (Judgement::Subtyping(SubtypingAssertion { given, lower, upper }), _) => {
                let mut proved = self.subtyping_under(given)?.prove_subtyping(lower, upper)?;
                if let Proved::Steps(steps) = &mut proved {
                    let hypotheses =
                        wording::hypotheses(&**given, MAX_SHOWN_BYTES).unwrap_or_default();
                    steps.iter_mut().for_each(|step| step.judgement.types.clone_from(&hypotheses));
                }
                Ok(proved)
            }
            (Judgement::Subsumption(general, special), _) => {
                if !self.under(&[], |it| it.subsumes(general, special))? {
                    let reason = "a variable that has the first scheme need not have the second";
                    return Ok(Proved::Fails(vec![Note::from(reason)]));
                }
                let rule = Some(Rule::Subtyping.name());
                let step =
                    |judgement| Proved::Steps(vec![Step { judgement, rule, premises: Vec::new() }]);
                Ok(self.print(judgement)?.map_or(Proved::TooLarge, step))
            }
            (_, other) => Err(foreign_claim(other)),
        }
    }

    fn print(&mut self, judgement: &Judgement) -> SystemResult<Option<Printed>> {
        let free = match judgement {
            Judgement::Typing(line, _) => line.term.free_variables(self.cx.budget)?,
            Judgement::Subtyping(_) => Vec::new(),
            Judgement::Subsumption(general, special) => {
                return Ok(wording::subsumption(general, special, MAX_SHOWN_BYTES));
            }
        };
        let avoid = |name: &str| free.iter().any(|it| it.0 == name);
        Ok(judgement.assertion().and_then(|it| print(&it, &[], &avoid, MAX_SHOWN_BYTES)))
    }
}

impl<'a> InferCtx<'a> {
    fn entails(&self, given: &[(Type, Type)], (lower, upper): &(Type, Type)) -> Budgeted<bool> {
        self.cx.budget.spend(4 + given.len())?;
        let (given, lower, upper) = (given.into(), lower.clone(), upper.clone());
        let claim = Assertion::Subtyping(SubtypingAssertion { given, lower, upper });
        Ok(self.under(&[], |it| it.kernel().check_inference(Rule::Subtyping, &claim, &[]))?.is_ok())
    }

    /// The rules of `intersection`, with the hypotheses between atoms in their order.
    fn subtyping_under(&self, given: &[(Type, Type)]) -> Budgeted<IntersectionRules<'a>> {
        let mut order = self.cx.atom_order();
        if !given.is_empty() {
            self.cx.budget.spend(4 * (order.atoms().len() + given.len()))?;
            let pairs =
                given.iter().filter_map(|(lower, upper)| match (lower.shape(), upper.shape()) {
                    (Shape::Atom(lower), Shape::Atom(upper)) => {
                        Some((lower.clone(), upper.clone()))
                    }
                    _ => None,
                });
            order = Arc::new(Arc::unwrap_or_clone(order).with(pairs));
        }
        Ok(IntersectionRules { cx: self.cx, mode: Mode::Subtyping, order })
    }

    fn check_subtyping(
        &self,
        rule: intersection::rules::Rule,
        line: &SubtypingAssertion,
        premises: &[&Judgement],
    ) -> SystemResult<Option<Objection<Judgement>>> {
        let mut sides = Vec::new();
        for (place, premise) in premises.iter().enumerate() {
            let Judgement::Subtyping(premise) = premise else {
                return Ok(Some(Objection::Premise(
                    place,
                    "takes only subtypings of types".into(),
                )));
            };
            for pair in premise.given.iter() {
                if !self.entails(&line.given, pair)? {
                    return Ok(Some(wording::relies_on(place, &pair.0, &pair.1)));
                }
            }
            sides.push(plain(premise));
        }
        let rules = &mut self.subtyping_under(&line.given)?;
        let objection = rules.check(rule, &plain(line), &Vec::from_iter(&sides))?;
        Ok(objection.map(|objection| {
            objection.map(|needed| match needed {
                intersection::rules::Judgement::Subtyping(lower, upper) => {
                    Judgement::Subtyping(SubtypingAssertion { lower, upper, ..line.clone() })
                }
                _ => Judgement::Subtyping(line.clone()),
            })
        }))
    }

    fn check_own(
        &self,
        rule: Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> SystemResult<Option<Objection<Judgement>>> {
        let cited: Option<Vec<_>> = premises.iter().map(|premise| premise.assertion()).collect();
        let (Some(line), Some(mut cited)) = (conclusion.assertion(), cited) else {
            return Ok(Some(Objection::Rule("takes no comparison of schemes as a premise".into())));
        };
        let assumptions = match (rule, &line) {
            (Rule::Var | Rule::Let, Assertion::Typing(line)) => self.named_in(&line.term)?,
            _ => Vec::new(),
        };
        let verdict = |cited: &[Assertion]| {
            self.under(&assumptions, |it| {
                it.kernel().check_inference(rule, &line, &Vec::from_iter(cited))
            })
        };
        let Err(flaw) = verdict(&cited)? else { return Ok(None) };
        if let (Rule::Let, [Assertion::Typing(value), Assertion::Typing(body)]) =
            (rule, &mut cited[..])
            && !matches!(flaw, Flaw::PremiseTerm(..))
        {
            self.cx.budget.spend(body.environment.bound.len())?;
            if let Some((_, scheme)) = Arc::make_mut(&mut body.environment.bound).last_mut() {
                self.name_after(scheme, value)?;
            }
            if verdict(&cited)?.is_ok() {
                return Ok(None);
            }
        }
        Ok(Some(objection(self.cx, rule, &line, premises.len(), flaw)?))
    }

    /// Renames the variables of a `let`'s scheme to the atoms that stand in their places in the
    /// typing of its value. The kernel pairs the two by name.
    fn name_after(&self, scheme: &mut Scheme, value: &TypingAssertion) -> Budgeted<()> {
        let constraints = scheme.constraints.iter().rev().zip(value.given.iter().rev());
        let mut pending = vec![(&scheme.body, &value.ty)];
        pending.extend(constraints.flat_map(|((a, b), (c, d))| [(a, c), (b, d)]));
        while let Some((bound, open)) = pending.pop() {
            self.cx.budget.spend(1)?;
            match (bound.shape(), open.shape()) {
                (Shape::Parameter(at, _), Shape::Atom(name)) => {
                    scheme
                        .variables
                        .iter_mut()
                        .skip(*at)
                        .take(1)
                        .for_each(|it| it.clone_from(name));
                }
                (Shape::Arrow(a, b), Shape::Arrow(c, d)) => pending.extend([(a, c), (b, d)]),
                _ => {}
            }
        }
        Ok(())
    }

    /// Proves `line`, whose variables are assumptions here, and whose term is written as `term`.
    fn prove_typing(
        &self,
        term: &itype_syntax::ast::Term,
        line: &TypingAssertion,
    ) -> SystemResult<Proved> {
        let (cx, marked) = (self.cx, self.marked(term)?);
        let mut assumptions = line.environment.bound.to_vec();
        let named = self.named_in(&marked.term)?.into_iter();
        assumptions
            .extend(named.filter(|it| line.environment.bound.iter().all(|own| own.0 != it.0)));
        let avoid = |name: &str| cx.is_taken(Namespace::Term, name);
        match self.under(&assumptions, |it| it.prove_given(&line.given, &marked.term, &line.ty))? {
            Ok(proof) => {
                steps(cx, &proof, |it| Ok(print(it, &line.given, &avoid, cx.max_answer_bytes())))
            }
            Err(error) => {
                Ok(Proved::Fails(Clash::new(cx, &marked, error, None).solution(Verdict::No).notes))
            }
        }
    }
}

fn plain(line: &SubtypingAssertion) -> intersection::rules::Judgement {
    intersection::rules::Judgement::Subtyping(line.lower.clone(), line.upper.clone())
}
