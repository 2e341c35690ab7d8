//! Rewrites a proof in λ∧≤ as one in λ∧η: each use of `<:` becomes an η-expansion.
//!
//! ```text
//! x : a -> b & c, y : a |- x y : b & c      ->E
//! x : a -> b & c, y : a |- x y : b          &E
//! x : a -> b & c |- \y. x y : a -> b        ->I
//! x : a -> b & c |- x : a -> b              Eta
//! ```
//!
//! The subject is typed again under the new variable, so no weakening is needed. Only a step from one
//! atom to another, in a declared order, stays as it is.

use super::Context;
use super::rules::{Judgement, Proof, Rule, Scope, Typing};
use super::types::{ProofInProgress, Ty, View};
use crate::lambda::{Form, Printer, Term};
use crate::written::Type;
use crate::{Budgeted, GaveUp, LineId, Name};

impl Context<'_> {
    /// A proof of the same typing with `Eta` in place of `<:`. The given one is from
    /// [`Self::prove_typing`], in [`Mode::Subtyping`](super::Mode::Subtyping).
    pub fn with_eta_rule(&mut self, proof: &Proof) -> Budgeted<Proof> {
        let Some(statement @ Judgement::Typing(Typing { term, .. })) = proof.conclusion() else {
            return Ok(proof.clone());
        };
        let mut rewriter = Rewriter { cx: self, old: proof, new: ProofInProgress::default() };
        let last = LineId::new(proof.lines().len() - 1);
        rewriter.derive(Subject::Line(last, &[]), &Place::default())?;
        let new = rewriter.new.proof;
        if term.has_holes() { Ok(new) } else { self.certify_proof(new, statement.clone()) }
    }
}

/// The variables around a new line.
#[derive(Clone, Default)]
struct Place {
    scope: Scope,
    depth: u32,
}

impl Place {
    /// The kernel pairs the variables of two lines by name, so the new one gets a name of its own.
    fn with(&self, suggestion: &Name, ty: Type) -> Self {
        let around: Vec<_> = self.scope.variables().map(|(name, _)| name.clone()).collect();
        let printer = Printer { around: &around, ..Printer::default() };
        let name = printer.binders(std::slice::from_ref(suggestion)).swap_remove(0);
        Self { scope: self.scope.with(name, ty), depth: self.depth + 1 }
    }
}

/// A term whose type can be derived under any number of further variables.
#[derive(Clone, Copy)]
enum Subject<'s> {
    /// An old line, with the new level of each of its variables, outermost first.
    Line(LineId, &'s [u32]),
    /// The variable of a level, and its type.
    Variable(u32, Ty),
    /// A function of which these arrows are conjuncts, applied to a variable that they all take.
    Applied(&'s Subject<'s>, &'s [Ty], u32, Ty),
}

/// A new line, and what it says.
struct Derived {
    line: LineId,
    term: Term,
    ty: Ty,
}

struct Rewriter<'r, 'a> {
    cx: &'r mut Context<'a>,
    old: &'r Proof,
    new: ProofInProgress,
}

impl<'r> Rewriter<'r, '_> {
    fn impossible(&self) -> GaveUp {
        self.cx.budget().report_internal_error("a subtyping has no η-expansion")
    }

    fn typing(&self, line: LineId) -> Option<&'r Typing> {
        let Judgement::Typing(typing) = &self.old.lines()[line.index()].conclusion else {
            return None;
        };
        Some(typing)
    }

    fn infer(
        &mut self,
        rule: Rule,
        place: &Place,
        term: Term,
        ty: Ty,
        premises: Vec<LineId>,
    ) -> Budgeted<Derived> {
        let types = &mut self.cx.types;
        let typing =
            Typing { scope: place.scope.clone(), term: term.clone(), ty: types.written(ty)? };
        let line = self.new.proof.push(rule, Judgement::Typing(typing), premises, types.budget)?;
        Ok(Derived { line, term, ty })
    }

    fn type_of(&mut self, subject: Subject<'_>) -> Budgeted<Ty> {
        let ty = match subject {
            Subject::Line(line, _) => {
                self.typing(line).map(|it| self.cx.types.intern(&it.ty)).transpose()?
            }
            Subject::Variable(_, ty) => Some(ty),
            Subject::Applied(_, arrows, ..) => self.cx.types.results(arrows)?,
        };
        ty.ok_or_else(|| self.impossible())
    }

    fn derive(&mut self, subject: Subject<'_>, place: &Place) -> Budgeted<Derived> {
        let ty = self.type_of(subject)?;
        self.cx.budget().descend(|| match subject {
            Subject::Line(line, levels) => self.copy(line, levels, ty, place),
            Subject::Variable(level, _) => {
                self.infer(Rule::Axiom, place, Term::bound(place.depth - 1 - level), ty, Vec::new())
            }
            Subject::Applied(function, arrows, level, argument) => {
                let apply = |&arrow: &Ty| {
                    let (from, to) =
                        self.cx.types.as_arrow(arrow).ok_or_else(|| self.impossible())?;
                    let function = self.coerce(*function, arrow, place)?;
                    let argument = self.coerce(Subject::Variable(level, argument), from, place)?;
                    let term = Term::apply(function.term, argument.term);
                    self.infer(
                        Rule::ArrowElimination,
                        place,
                        term,
                        to,
                        vec![function.line, argument.line],
                    )
                };
                let parts = arrows.iter().map(apply).collect::<Budgeted<_>>()?;
                self.together(parts, ty, place)
            }
        })
    }

    /// An old line of type `ty`, at a new place.
    fn copy(&mut self, line: LineId, levels: &[u32], ty: Ty, place: &Place) -> Budgeted<Derived> {
        let (old, budget) = (&self.old.lines()[line.index()], self.cx.budget());
        if old.rule == Rule::Subsumption {
            return self.coerce(Subject::Line(old.premises[0], levels), ty, place);
        }
        let mut premises = Vec::new();
        for &premise in &old.premises {
            let scope = &self.typing(premise).ok_or_else(|| self.impossible())?.scope;
            budget.spend(1 + place.depth as usize)?;
            let derived = match scope
                .split_nearest()
                .filter(|_| scope.variables().count() > levels.len())
            {
                Some((name, ty, _)) => {
                    let inner = place.with(name, ty.clone());
                    self.derive(Subject::Line(premise, &[levels, &[place.depth]].concat()), &inner)?
                }
                None => self.derive(Subject::Line(premise, levels), place)?,
            };
            premises.push(derived.line);
        }
        let moved = |index: u32| place.depth - 1 - levels[levels.len() - 1 - index as usize];
        let term =
            self.typing(line).ok_or_else(|| self.impossible())?.term.renumbered(moved, budget)?;
        self.infer(old.rule, place, term, ty, premises)
    }

    /// Gives the subject a supertype of its own.
    fn coerce(&mut self, subject: Subject<'_>, target: Ty, place: &Place) -> Budgeted<Derived> {
        let own = self.type_of(subject)?;
        if self.cx.types.includes(own, target)? {
            let whole = self.derive(subject, place)?;
            if own == target {
                return Ok(whole);
            }
            return self.infer(Rule::MeetElimination, place, whole.term, target, vec![whole.line]);
        }
        self.cx.budget().descend(|| match self.cx.types.view(target) {
            View::Meet => {
                let conjuncts = self.cx.types.conjuncts(target);
                let parts = conjuncts.iter().map(|conjunct| self.coerce(subject, *conjunct, place));
                let parts = parts.collect::<Budgeted<_>>()?;
                self.together(parts, target, place)
            }
            View::Atom => {
                let lower =
                    self.cx.types.atom_below(own, target)?.ok_or_else(|| self.impossible())?;
                let Derived { line, term, .. } = self.coerce(subject, lower, place)?;
                let declared = self.cx.types.prove(lower, target, &mut self.new)?;
                self.infer(Rule::Subsumption, place, term, target, vec![line, declared])
            }
            View::Arrow(from, to) => self.expand(subject, [own, from, to], place),
            View::Top | View::Constructor => Err(self.impossible()),
        })
    }

    /// Gives the subject, whose type is `own`, the type `from -> to` by way of `\x. M x`.
    fn expand(
        &mut self,
        subject: Subject<'_>,
        [own, from, to]: [Ty; 3],
        place: &Place,
    ) -> Budgeted<Derived> {
        let types = &mut self.cx.types;
        let (mut arrows, target) = (types.applicable(own, from, to)?, types.arrow(from, to)?);
        for at in 0..arrows.len() {
            if types.subtype(arrows[at], target)? {
                arrows = vec![arrows[at]];
                break;
            }
        }
        let name = types.name_for(std::iter::once(from));
        let inner = place.with(&name, types.written(from)?);
        let body =
            self.coerce(Subject::Applied(&subject, &arrows, place.depth, from), to, &inner)?;
        let Form::Apply(function, _) = body.term.form() else { return Err(self.impossible()) };
        let term = function.renumbered(|index| index - 1, self.cx.budget())?;
        let expansion = Term::lambda(name, body.term.clone());
        let expansion =
            self.infer(Rule::ArrowIntroduction, place, expansion, target, vec![body.line])?;
        self.infer(Rule::Eta, place, term, target, vec![expansion.line])
    }

    /// `&I` on typings of one term, unless one has the whole type.
    fn together(&mut self, mut parts: Vec<Derived>, ty: Ty, place: &Place) -> Budgeted<Derived> {
        let lines = parts.iter().map(|part| part.line).collect();
        let last = parts.pop().ok_or_else(|| self.impossible())?;
        if parts.is_empty() && last.ty == ty {
            return Ok(last);
        }
        self.infer(Rule::MeetIntroduction, place, last.term, ty, lines)
    }
}
