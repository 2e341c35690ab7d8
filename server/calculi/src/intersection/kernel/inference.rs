//! One inference, checked against the [rules](crate::intersection::rules): an arm for each.
//!
//! An arm works out what the premises must say, and compares. Types are compared up to the order,
//! nesting and repetition of conjuncts, terms up to renaming, and scopes in any order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::IntersectionKernel;
use super::types::ENTRY_STEPS;
use crate::base::refusal::{Refusal, require, verdict};
use crate::intersection::rules::{Judgement, Proof, Rule, Scope, Typing};
use crate::lambda::{Form, Term};
use crate::written::{Shape, Type};
use crate::{Budgeted, Kernel, LineId};

/// What a rule would need, and a line lacks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Flaw {
    /// The line is a [`Rule::Hole`].
    Unproved,
    /// The rule is one of another system.
    NotInSystem,
    /// The rule takes another number of premises, or other sorts of judgement.
    Judgements,
    /// The rule is about another form of term, as `->I` is about abstractions.
    TermForm,
    /// The variable is neither in scope nor assumed.
    Unbound,
    /// This type would have to be an arrow.
    NotAnArrow(Type),
    /// Each conjunct of the second type would have to be one of the first.
    NotIncluded(Type, Type),
    /// The types would have to be atoms or constructors, the first declared below the second.
    NotDeclared,
    /// The left side would have to be arrows from the right side's domain, whose results together
    /// are its result, or constructors whose arguments together are its arguments.
    NotDistributed,
    /// The premise at this position, from 0, would have to say this.
    Premise(usize, Judgement),
    /// What the rule concludes here is this instead.
    Conclusion(Judgement),
    /// The last line is not what was to be proved.
    NotTheStatement,
    /// This type would have to be a constructor with its arguments.
    NotAConstructor(Type),
}

pub(super) type Checked<T = ()> = Result<T, Refusal<Flaw>>;

impl Kernel for IntersectionKernel<'_> {
    type Judgement = Judgement;
    type Rule = Rule;
    type Flaw = Flaw;

    fn check_inference(
        &mut self,
        rule: Rule,
        conclusion: &Judgement,
        premises: &[&Judgement],
    ) -> Budgeted<Result<(), Flaw>> {
        self.budget.spend(2 * (1 + premises.len()))?;
        verdict(match conclusion {
            _ if rule == Rule::Hole => Err(Refusal::Flaw(Flaw::Unproved)),
            _ if !rule.is_in(self.mode) => Err(Refusal::Flaw(Flaw::NotInSystem)),
            Judgement::Typing(line) => self.typing(rule, line, premises),
            Judgement::Subtyping(sub, sup) => self.subtyping(rule, sub, sup, premises),
            Judgement::Equivalence(left, right) => self.equivalence(rule, left, right, premises),
        })
    }
}

impl IntersectionKernel<'_> {
    /// Whether every line follows and the last says `statement`, or else the first line at fault.
    pub fn check_proof(
        &mut self,
        proof: &Proof,
        statement: &Judgement,
    ) -> Budgeted<Result<(), (LineId, Flaw)>> {
        let replayed = proof.replay(self)?;
        let is_statement =
            proof.conclusion().map_or(Ok(false), |last| self.is_same_judgement(last, statement))?;
        let last = LineId::new(proof.lines().len().saturating_sub(1));
        Ok(replayed.and(if is_statement { Ok(()) } else { Err((last, Flaw::NotTheStatement)) }))
    }

    /// Whether two judgements say the same.
    pub fn is_same_judgement(&mut self, one: &Judgement, other: &Judgement) -> Budgeted<bool> {
        match (one, other) {
            (Judgement::Typing(one), Judgement::Typing(other)) => {
                self.says(one, other, Binder::None)
            }
            (Judgement::Subtyping(s, t), Judgement::Subtyping(u, v))
            | (Judgement::Equivalence(s, t), Judgement::Equivalence(u, v)) => {
                Ok(self.types.are_equal(s, u)? && self.types.are_equal(t, v)?)
            }
            _ => Ok(false),
        }
    }

    fn typing(&mut self, rule: Rule, line: &Typing, premises: &[&Judgement]) -> Checked {
        use Judgement::{Subtyping, Typing as Has};
        let has = |term: &Term, ty: &Type| Typing {
            scope: line.scope.clone(),
            term: term.clone(),
            ty: ty.clone(),
        };
        match (rule, premises) {
            (Rule::Axiom, []) => {
                let declared = match line.term.form() {
                    Form::Bound(index) => {
                        self.budget.spend(*index as usize / 16)?;
                        line.scope.variables().nth(*index as usize).map(|(_, ty)| ty)
                    }
                    Form::Free(name) => self.assumed(name)?,
                    _ => return Err(Refusal::Flaw(Flaw::TermForm)),
                };
                self.concludes(line, declared.ok_or(Refusal::Flaw(Flaw::Unbound))?)
            }
            (Rule::ArrowIntroduction, [Has(first)]) => {
                let Form::Lambda(name, body) = line.term.form() else {
                    return Err(Refusal::Flaw(Flaw::TermForm));
                };
                let (from, to) = self.arrow(&line.ty)?;
                if let Some(declared) = line.term.written_annotation() {
                    self.concludes(line, &Type::arrow(declared.clone(), to.clone()))?;
                }
                let scope = line.scope.with(name.clone(), from.clone());
                self.premise(0, first, Typing { scope, ..has(body, to) }, Binder::New)
            }
            (Rule::ArrowElimination, [Has(first), Has(second)]) => {
                let Form::Apply(function, argument) = line.term.form() else {
                    return Err(Refusal::Flaw(Flaw::TermForm));
                };
                self.premise(0, first, has(function, &first.ty), Binder::None)?;
                let (from, to) = self.arrow(&first.ty)?;
                self.premise(1, second, has(argument, from), Binder::None)?;
                self.concludes(line, to)
            }
            (Rule::MeetIntroduction, [_, ..]) => {
                let mut parts = Vec::new();
                for (position, premise) in premises.iter().enumerate() {
                    let Has(part) = premise else { return Err(Refusal::Flaw(Flaw::Judgements)) };
                    self.premise(position, part, has(&line.term, &part.ty), Binder::None)?;
                    parts.push(part.ty.clone());
                }
                self.concludes(line, &Type::meet(parts))
            }
            (Rule::MeetElimination, [Has(first)]) => {
                self.premise(0, first, has(&line.term, &first.ty), Binder::None)?;
                self.includes(&first.ty, &line.ty)
            }
            (Rule::Subsumption, [Has(first), second @ Subtyping(..)]) => {
                self.premise(0, first, has(&line.term, &first.ty), Binder::None)?;
                self.is_below(1, second, &first.ty, &line.ty)
            }
            (Rule::Let, [Has(first), Has(second)]) => {
                let Form::Let(name, value, body) = line.term.form() else {
                    return Err(Refusal::Flaw(Flaw::TermForm));
                };
                self.premise(0, first, has(value, &first.ty), Binder::None)?;
                let scope = line.scope.with(name.clone(), first.ty.clone());
                self.premise(1, second, Typing { scope, ..has(body, &line.ty) }, Binder::New)
            }
            (Rule::TopIntroduction, []) => self.concludes(line, &Type::top()),
            (Rule::Eta, [Has(first)]) => {
                let applied = Term::apply(line.term.shifted(1, self.budget)?, Term::bound(0));
                self.premise(0, first, has(&Term::lambda("x", applied), &line.ty), Binder::None)
            }
            (Rule::Weakening, [Has(first)]) => {
                let holds = self.types.are_equal(&first.ty, &line.ty)?
                    && self.is_renaming(first, line, |one, other| one == other)?;
                require(holds, || Flaw::Premise(0, Has(line.clone())))
            }
            _ => Err(Refusal::Flaw(Flaw::Judgements)),
        }
    }

    /// The one conjunct of a type, however often it is repeated.
    pub(super) fn only_conjunct<'t>(&mut self, ty: &'t Type) -> Budgeted<Option<&'t Type>> {
        let mut first = ty;
        while let Shape::Meet(parts) = first.shape()
            && let Some(part) = parts.first()
        {
            self.budget.spend(1)?;
            first = part;
        }
        Ok(self.types.are_equal(first, ty)?.then_some(first))
    }

    /// The sides of a type that is one arrow.
    pub(super) fn arrow<'t>(&mut self, ty: &'t Type) -> Checked<(&'t Type, &'t Type)> {
        match self.only_conjunct(ty)?.map(Type::shape) {
            Some(Shape::Arrow(from, to)) => Ok((from, to)),
            _ => Err(Refusal::Flaw(Flaw::NotAnArrow(ty.clone()))),
        }
    }

    pub(super) fn includes(&mut self, whole: &Type, part: &Type) -> Checked {
        let (had, needed) = (self.types.read(whole)?, self.types.read(part)?);
        let needed = self.types.conjuncts(needed);
        self.budget.spend(needed.len())?;
        let holds = needed.iter().all(|conjunct| self.types.has_conjunct(had, conjunct));
        require(holds, || Flaw::NotIncluded(whole.clone(), part.clone()))
    }

    fn concludes(&mut self, line: &Typing, ty: &Type) -> Checked {
        require(self.types.are_equal(&line.ty, ty)?, || {
            Flaw::Conclusion(Judgement::Typing(Typing { ty: ty.clone(), ..line.clone() }))
        })
    }

    /// Requires a premise to say `sub <: sup`.
    pub(super) fn is_below(
        &mut self,
        position: usize,
        given: &Judgement,
        sub: &Type,
        sup: &Type,
    ) -> Checked {
        let holds = matches!(given, Judgement::Subtyping(lower, upper)
            if self.types.are_equal(lower, sub)? && self.types.are_equal(upper, sup)?);
        require(holds, || Flaw::Premise(position, Judgement::Subtyping(sub.clone(), sup.clone())))
    }

    /// Requires a premise to say what is `needed`.
    fn premise(
        &mut self,
        position: usize,
        given: &Typing,
        needed: Typing,
        binder: Binder,
    ) -> Checked {
        let holds = self.says(given, &needed, binder)?;
        require(holds, || Flaw::Premise(position, Judgement::Typing(needed)))
    }

    fn says(&mut self, given: &Typing, needed: &Typing, binder: Binder) -> Budgeted<bool> {
        Ok(self.types.are_equal(&given.ty, &needed.ty)?
            && (self.is_verbatim(given, needed)? || self.is_reordering(given, needed, binder)?))
    }

    /// Whether the terms are one node, and the scopes one list but for a copy of the nearest
    /// variable. That settles the checker's lines in constant time.
    fn is_verbatim(&mut self, given: &Typing, needed: &Typing) -> Budgeted<bool> {
        Ok(given.term.identity() == needed.term.identity()
            && match (given.scope.split_nearest(), needed.scope.split_nearest()) {
                (Some((_, one, around)), Some((_, other, also_around))) => {
                    around.is_shared_with(also_around) && self.types.are_equal(one, other)?
                }
                (one, other) => one.is_none() && other.is_none(),
            })
    }

    /// Whether the scopes have the same variables in any order, and the terms agree by name.
    fn is_reordering(&mut self, given: &Typing, needed: &Typing, binder: Binder) -> Budgeted<bool> {
        let needed_types = self.types_in(&needed.scope)?;
        let names = needed.scope.variables().map(|(name, _)| name).zip(0..);
        let mut by_name: FxHashMap<_, _> = names.skip(usize::from(binder == Binder::New)).collect();
        let mut unnamed = (binder == Binder::New).then_some(0);
        let mut indices = Vec::new();
        for (name, ty) in given.scope.variables() {
            match by_name.remove(name).or_else(|| unnamed.take()) {
                Some(index) if self.types.are_equal(ty, needed_types[index])? => {
                    indices.push(index)
                }
                _ => return Ok(false),
            }
        }
        Ok(indices.len() == needed_types.len()
            && self.is_renaming(given, needed, |one, other| indices[one] == other)?)
    }

    /// Whether the terms are the same but for their loose indices, each pair of which has equal types
    /// and `may_pair`. Then a type of the one is a type of the other.
    fn is_renaming(
        &mut self,
        one: &Typing,
        other: &Typing,
        may_pair: impl Fn(usize, usize) -> bool,
    ) -> Budgeted<bool> {
        let (left_types, right_types) = (self.types_in(&one.scope)?, self.types_in(&other.scope)?);
        let (mut pending, mut seen) = (vec![(&one.term, &other.term, 0)], FxHashSet::default());
        while let Some((left, right, depth)) = pending.pop() {
            self.budget.spend(ENTRY_STEPS)?;
            match (left.form(), right.form()) {
                _ if !seen.insert((left.identity(), right.identity(), depth)) => {}
                (Form::Lambda(_, m), Form::Lambda(_, n))
                    if self.are_annotated_alike(left, right)? =>
                {
                    pending.push((m, n, depth + 1))
                }
                (Form::Apply(f, m), Form::Apply(g, n)) => {
                    pending.extend([(f, g, depth), (m, n, depth)])
                }
                (Form::Let(_, m, p), Form::Let(_, n, q)) => {
                    pending.extend([(m, n, depth), (p, q, depth + 1)])
                }
                (Form::Free(left), Form::Free(right)) if left == right => {}
                (Form::Literal(left), Form::Literal(right)) if left == right => {}
                (Form::Hole, Form::Hole) => {}
                (Form::Bound(i), Form::Bound(j)) if i == j && *i < depth => {}
                (Form::Bound(i), Form::Bound(j)) if *i >= depth && *j >= depth => {
                    let (i, j) = ((i - depth) as usize, (j - depth) as usize);
                    match left_types.get(i).zip(right_types.get(j)) {
                        Some((s, t)) if may_pair(i, j) && self.types.are_equal(s, t)? => {}
                        _ => return Ok(false),
                    }
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn are_annotated_alike(&mut self, left: &Term, right: &Term) -> Budgeted<bool> {
        match (left.written_annotation(), right.written_annotation()) {
            (Some(left), Some(right)) => self.types.are_equal(left, right),
            (left, right) => Ok(left.is_none() && right.is_none()),
        }
    }

    fn types_in<'s>(&self, scope: &'s Scope) -> Budgeted<Vec<&'s Type>> {
        let types: Vec<_> = scope.variables().map(|(_, ty)| ty).collect();
        self.budget.spend(types.len() / 2).map(|()| types)
    }
}

/// Whether the nearest variable that a premise needs is one that the rule binds. If so, the premise
/// may call it anything that is not yet in scope.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Binder {
    New,
    None,
}
