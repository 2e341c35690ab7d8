//! One inference, checked against the [rules](crate::simple::rules): an arm for each.
//!
//! An arm works out what the premises must say, and compares.

use rustc_hash::{FxHashMap, FxHashSet};

use super::schemes::{Binder, agree, are_equal, images, says};
use crate::base::refusal::{Refusal, require, verdict};
use crate::lambda::{Annotation, Constant, Form, Term, equal_up_to_renaming};
use crate::simple::annotations::annotated_atoms;
use crate::simple::rules::{Judgement, Proof, Rule, System, scheme_of_literal};
use crate::simple::{Scheme, Shape, Type};
use crate::{Budget, Budgeted, Kernel, LineId, Name};

/// What a rule would need, and a line lacks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Flaw {
    /// The line is a [`Rule::Hole`].
    Unproved,
    /// The rule is one of `hm` only.
    NotInSystem,
    /// The rule takes this many premises.
    Arity(usize),
    /// The rule is about another form of term, as `->I` is about abstractions.
    TermForm,
    /// The variable is neither in scope nor assumed.
    Unbound,
    /// This type would have to be formed by this connective.
    TypeForm(Type, Connective),
    /// This scheme would have to be a type.
    Polymorphic(Scheme),
    /// The type would have to be an arrow from this one, which is written on the variable.
    Annotation(Type),
    /// The line's scheme would have to be an instance of this one.
    NotAnInstance(Scheme),
    /// The line's scheme would have to be the premise's with more of its atoms bound.
    NotAGeneralisation,
    /// This atom can't be bound: it is declared, or free in the context.
    NotGeneralisable(Name),
    /// This atom can't be renamed or replaced: an annotation in the term mentions it.
    Annotated(Name),
    /// The premise at this position, from 0, would have to say this.
    Premise(usize, Judgement),
    /// What the rule concludes here is this instead.
    Conclusion(Judgement),
    /// The last line is not what was to be proved.
    NotTheStatement,
}

/// A binary type former.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    /// `->`.
    Arrow,
    /// `*`.
    Product,
    /// `+`.
    Sum,
}

type Checked<T = ()> = Result<T, Refusal<Flaw>>;

/// The [`Kernel`] of `simple` or of `hm`, under some assumptions.
pub struct SimpleKernel<'a> {
    system: System,
    assumptions: FxHashMap<&'a Name, &'a Scheme>,
    is_declared: &'a dyn Fn(&str) -> bool,
    budget: &'a Budget,
}

impl Kernel for SimpleKernel<'_> {
    type Judgement = Judgement;
    type Rule = Rule;
    type Flaw = Flaw;

    fn check_inference(
        &mut self,
        rule: Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> Budgeted<Result<(), Flaw>> {
        self.budget.spend(1 + premises.len())?;
        verdict(match rule {
            _ if !rule.is_in(self.system) => Err(Flaw::NotInSystem.into()),
            _ if premises.len() != rule.arity() => Err(Flaw::Arity(rule.arity()).into()),
            _ => self.inference(rule, conclusion, premises),
        })
    }
}

impl<'a> SimpleKernel<'a> {
    /// A kernel whose assumptions have distinct names. `Gen` binds no atom that `is_declared`.
    pub fn new(
        system: System,
        assumptions: &'a [(Name, Scheme)],
        is_declared: &'a dyn Fn(&str) -> bool,
        budget: &'a Budget,
    ) -> Self {
        let assumptions = assumptions.iter().map(|(name, scheme)| (name, scheme)).collect();
        Self { system, assumptions, is_declared, budget }
    }

    /// Whether every line follows and the last says `statement`, or else the first line at fault.
    pub fn check_proof(
        &mut self,
        proof: &Proof,
        statement: &Judgement,
    ) -> Budgeted<Result<(), (LineId, Flaw)>> {
        let replayed = proof.replay(self)?;
        let is_statement = proof.conclusion().map_or(Ok(false), |it| self.says(it, statement))?;
        let last = LineId::new(proof.lines().len().saturating_sub(1));
        Ok(replayed.and(if is_statement { Ok(()) } else { Err((last, Flaw::NotTheStatement)) }))
    }

    /// Whether the judgements are the same, up to renaming and the order of their scopes.
    pub fn says(&self, given: &Judgement, needed: &Judgement) -> Budgeted<bool> {
        says(given, needed, Binder::None, self.budget)
    }

    /// `premises` are as many as the rule has.
    fn inference(&self, rule: Rule, line: &Judgement, premises: &[&Judgement]) -> Checked {
        // The premise at `position` says that `term` has `scheme`, perhaps under one more variable.
        let premise = |position: usize, bound: Option<(&Name, Scheme)>, term: &Term, scheme| {
            let (scope, binder) = match bound {
                Some((name, scheme)) => (line.scope.with(name.clone(), scheme), Binder::New),
                None => (line.scope.clone(), Binder::None),
            };
            let needed = Judgement { scope, term: term.clone(), scheme };
            let holds = says(premises[position], &needed, binder, self.budget)?;
            require(holds, || Flaw::Premise(position, needed))
        };
        let has =
            |position, term: &Term, ty: &Type| premise(position, None, term, ty.clone().into());
        let has_under = |position, name, from: &Type, term: &Term, ty: &Type| {
            premise(position, Some((name, from.clone().into())), term, ty.clone().into())
        };
        let is_about = |term: &Term| premise(0, None, term, premises[0].scheme.clone());
        let argument_of = |constant| match line.term.form().arguments_of(constant) {
            Some([argument]) => Ok(argument),
            None => Err(Flaw::TermForm),
        };

        match rule {
            Rule::Axiom => self.axiom(line),
            Rule::ArrowIntroduction => {
                let Form::Lambda(name, body) = line.term.form() else {
                    return Err(Flaw::TermForm.into());
                };
                let [from, to] = sides(line, Connective::Arrow)?;
                if let Some(Annotation::Simple(written)) = line.term.annotation() {
                    let holds = written.is_equal_to(from, self.budget)?;
                    require(holds, || Flaw::Annotation(written.clone()))?;
                }
                has_under(0, name, from, body, to)
            }
            Rule::ArrowElimination => {
                let is_written_so = line.term.as_pair().is_none() && line.term.as_case().is_none();
                let (Form::Apply(function, argument), true) = (line.term.form(), is_written_so)
                else {
                    return Err(Flaw::TermForm.into());
                };
                is_about(function)?;
                let [from, to] = sides(premises[0], Connective::Arrow)?;
                has(1, argument, from)?;
                self.concludes(line, &to.clone().into())
            }
            Rule::ProductIntroduction => {
                let [first, second] = line.term.as_pair().ok_or(Flaw::TermForm)?;
                let [left, right] = sides(line, Connective::Product)?;
                has(0, first, left)?;
                has(1, second, right)
            }
            Rule::FirstProjection => {
                is_about(argument_of(Constant::First)?)?;
                self.concludes(line, &sides(premises[0], Connective::Product)?[0].clone().into())
            }
            Rule::SecondProjection => {
                is_about(argument_of(Constant::Second)?)?;
                self.concludes(line, &sides(premises[0], Connective::Product)?[1].clone().into())
            }
            Rule::LeftInjection => {
                has(0, argument_of(Constant::Left)?, sides(line, Connective::Sum)?[0])
            }
            Rule::RightInjection => {
                has(0, argument_of(Constant::Right)?, sides(line, Connective::Sum)?[1])
            }
            Rule::SumElimination => {
                let case = line.term.as_case().ok_or(Flaw::TermForm)?;
                let [(x, first), (y, second)] = case.bodies();
                is_about(case.subject)?;
                let [left, right] = sides(premises[0], Connective::Sum)?;
                has_under(1, x, left, first, type_of(line)?)?;
                has_under(2, y, right, second, type_of(line)?)
            }
            Rule::UnitIntroduction => {
                require(line.term.as_constant() == Some(Constant::Unit), || Flaw::TermForm)?;
                self.concludes(line, &Type::from(Shape::Unit).into())
            }
            Rule::VoidElimination => {
                has(0, argument_of(Constant::Absurd)?, &Shape::Void.into())?;
                type_of(line).map(drop)
            }
            Rule::Let => {
                let Form::Let(name, value, body) = line.term.form() else {
                    return Err(Flaw::TermForm.into());
                };
                is_about(value)?;
                let bound = Some((name, premises[0].scheme.clone()));
                premise(1, bound, body, type_of(line)?.clone().into())
            }
            Rule::Generalisation => {
                is_about(&line.term)?;
                self.generalisation(line, &premises[0].scheme)
            }
            Rule::Instantiation => {
                is_about(&line.term)?;
                let general = &premises[0].scheme;
                let images = images(general, &line.scheme.body, self.budget)?;
                let images = images.ok_or_else(|| Flaw::NotAnInstance(general.clone()))?;
                self.keeps_annotations(&line.term, general.variables.iter().zip(images))
            }
            Rule::Weakening => {
                let (given, count) = (premises[0], line.term.loose_index_range());
                let holds = are_equal(&given.scheme, &line.scheme, self.budget)?
                    && equal_up_to_renaming(&given.term, &line.term, self.budget)?
                    && agree(&given.scope, &line.scope, count, self.budget)?;
                require(holds, || Flaw::Premise(0, line.clone()))
            }
            Rule::Hole => Err(Flaw::Unproved.into()),
        }
    }

    fn axiom(&self, line: &Judgement) -> Checked {
        let declared = match line.term.form() {
            Form::Bound(index) => line.scope.get(*index as usize),
            Form::Free(name) => self.assumptions.get(name).copied(),
            Form::Literal(literal) => {
                let scheme = scheme_of_literal(literal).ok_or(Flaw::TermForm)?;
                let body = match self.system {
                    System::Simple => type_of(line)?,
                    System::HindleyMilner => &line.scheme.body,
                };
                let holds = images(&scheme, body, self.budget)?.is_some();
                return require(holds, || Flaw::NotAnInstance(scheme));
            }
            Form::Lambda(..) | Form::Apply(..) | Form::Let(..) | Form::Hole => {
                return Err(Flaw::TermForm.into());
            }
        };
        self.concludes(line, declared.ok_or(Flaw::Unbound)?)
    }

    /// Each variable of the line's scheme must stand for a variable of `special`, or for an atom that
    /// is free neither in the context nor in the line's scheme, and no two for the same.
    fn generalisation(&self, line: &Judgement, special: &Scheme) -> Checked {
        let images = images(&line.scheme, &special.body, self.budget)?;
        let images = images.ok_or(Flaw::NotAGeneralisation)?;
        let context = line.scope.variables().map(|(_, scheme)| scheme);
        let context = context.chain(self.assumptions.values().copied()).map(|it| &it.body);
        let in_context = FxHashSet::from_iter(Type::atoms(context, self.budget)?);
        let mut atoms = FxHashSet::from_iter(Type::atoms([&line.scheme.body], self.budget)?);
        let (mut positions, mut bound) = (FxHashSet::default(), Vec::new());
        for (variable, image) in line.scheme.variables.iter().zip(images) {
            let name = match image.map(Type::shape) {
                None => continue,
                Some(Shape::Parameter(position, name)) if positions.insert(position) => name,
                Some(Shape::Atom(name)) if atoms.insert(name.clone()) => {
                    let is_constant = in_context.contains(name) || (self.is_declared)(name);
                    require(!is_constant, || Flaw::NotGeneralisable(name.clone()))?;
                    name
                }
                Some(_) => return Err(Flaw::NotAGeneralisation.into()),
            };
            bound.push((name, Type::atom(variable.clone())));
        }
        self.keeps_annotations(&line.term, bound.iter().map(|(name, image)| (*name, Some(image))))
    }

    /// Requires each name that an annotation in `term` mentions to be its own image.
    fn keeps_annotations<'t>(
        &self,
        term: &Term,
        images: impl Iterator<Item = (&'t Name, Option<&'t Type>)>,
    ) -> Checked {
        let annotated = annotated_atoms(term, self.budget)?;
        for (name, image) in images.filter(|(name, _)| annotated.contains(*name)) {
            let is_kept = image.is_none_or(
                |it| matches!(it.shape(), Shape::Atom(new) | Shape::Parameter(_, new) if new == name),
            );
            require(is_kept, || Flaw::Annotated(name.clone()))?;
        }
        Ok(())
    }

    fn concludes(&self, line: &Judgement, scheme: &Scheme) -> Checked {
        require(are_equal(&line.scheme, scheme, self.budget)?, || {
            Flaw::Conclusion(Judgement { scheme: scheme.clone(), ..line.clone() })
        })
    }
}

fn type_of(line: &Judgement) -> Checked<&Type> {
    line.scheme.as_type().ok_or_else(|| Flaw::Polymorphic(line.scheme.clone()).into())
}

/// The two sides of the line's type, which must be formed by `connective`.
fn sides(line: &Judgement, connective: Connective) -> Checked<[&Type; 2]> {
    let ty = type_of(line)?;
    match (connective, ty.shape()) {
        (Connective::Arrow, Shape::Arrow(left, right))
        | (Connective::Product, Shape::Product(left, right))
        | (Connective::Sum, Shape::Sum(left, right)) => Ok([left, right]),
        _ => Err(Flaw::TypeForm(ty.clone(), connective).into()),
    }
}

impl From<Flaw> for Refusal<Flaw> {
    fn from(flaw: Flaw) -> Self {
        Self::Flaw(flaw)
    }
}

impl std::fmt::Debug for SimpleKernel<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("SimpleKernel").field("system", &self.system).finish_non_exhaustive()
    }
}
