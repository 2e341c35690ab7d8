//! Reads an [`Elaboration`] off a solution.
//!
//! A solution gives each argument a type below the one that is asked of it. The rules of figure 3.1
//! have no subsumption, so the type that is asked is pushed down to the names and numbers instead,
//! as in the proof of lemma 3.9.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraint::{Constraint, Mentions};
use super::export::{Exporter, Variables};
use super::generator::Generator;
use super::judge::Judged;
use super::simplify::simplify;
use super::solve::{Expand, Polarity};
use super::store::{Copies, Node, Store, Ty};
use super::{Context, Elaboration, Scheme, System, Typed, Typing};
use crate::Budgeted;
use crate::lambda::{Form, Term};
use crate::written::Type;

impl Context<'_> {
    /// Like [`Context::check`], with the evidence.
    pub fn elaborate(&self, term: &Term, typing: &Typing) -> Judged<Elaboration> {
        self.check_then(term, typing, elaborate)
    }
}

fn elaborate(
    generator: &mut Generator,
    expected: &Type,
    given: &[(Type, Type)],
) -> Budgeted<Elaboration> {
    let expected = generator.import(expected)?;
    let (Generator { context, atoms, store: source, steps, .. }, mut copies) =
        (&*generator, Copies::default());
    let mut problem = generator.problem(&mut copies)?;
    for step in steps {
        let (root, polarity) = match step.term.form() {
            Form::Let(..) => (step.premises[0].1, Polarity::Positive),
            Form::Hole => (step.ty, Polarity::Negative),
            _ => continue,
        };
        problem.roots.push((problem.store.copy(source, root, &mut copies)?, polarity));
    }
    // Only a `let` has a scheme to show. Without one any solution will do.
    let has_schemes = problem.roots.iter().any(|root| root.1 == Polarity::Positive);
    let expand = if has_schemes { Expand::Fully } else { Expand::WhereOrdered };
    let solution = problem.solve(expand)?.expect("the check has solved these");
    let (store, constraints) =
        if has_schemes { simplify(atoms, solution)? } else { (solution.apply(atoms)?, Vec::new()) };
    let mut walk = Walk {
        generator,
        store: &store,
        copies,
        canonical: Copies::default(),
        mentions: Mentions::new(&store, &constraints)?,
        constraints,
        exporter: Exporter::new(context, atoms, &store, Variables::Atoms),
        binders: Vec::new(),
        monomorphic: FxHashMap::default(),
        has_schemes,
        typings: Vec::new(),
    };
    let expected = walk.solved(expected)?;
    walk.visit(0, expected)?;
    Ok(Elaboration { typings: walk.typings, given: given.to_vec() })
}

struct Walk<'a, 'b> {
    generator: &'b Generator<'a>,
    store: &'b Store<'a>,
    copies: Copies,
    canonical: Copies,
    constraints: Vec<Constraint>,
    mentions: Mentions,
    exporter: Exporter<'a, 'b>,
    /// The type of each binder in scope, or `None` for a `let`.
    binders: Vec<Option<Ty>>,
    /// In how many of those types each variable occurs, if there are schemes to need it.
    monomorphic: FxHashMap<Ty, isize>,
    has_schemes: bool,
    typings: Vec<Typed>,
}

impl Walk<'_, '_> {
    fn solved(&mut self, ty: Ty) -> Budgeted<Ty> {
        let copy = self.store.copy(&self.generator.store, ty, &mut self.copies)?;
        self.store.canonical(copy, &mut self.canonical)
    }

    /// Adds the typing of a step, and gives its own type.
    fn visit(&mut self, step: usize, needed: Ty) -> Budgeted<Ty> {
        let (step, store) = (&self.generator.steps[step], self.store);
        let (mut parts, mut binds) = (Vec::new(), None);
        let mut visit = |this: &mut Self, part, needed| {
            let own = store.budget.descend(|| this.visit(part, needed))?;
            parts.push(this.typings.len() - 1);
            Budgeted::Ok(own)
        };
        let own = match (step.term.form(), store.node(needed)) {
            (Form::Hole, _) => needed,
            (Form::Bound(_) | Form::Free(_) | Form::Literal(_), _) => {
                let binder = match step.term.form() {
                    Form::Bound(index) => self.binders[self.binders.len() - 1 - *index as usize],
                    _ => None,
                };
                let given = binder.map_or_else(|| self.solved(step.given), Ok)?;
                self.conjunct_below(given, needed)?
            }
            (Form::Lambda(..), Node::Arrow(from, to)) => {
                binds = Some(self.exporter.ty(from)?.into());
                self.binders.push(Some(from));
                self.count_variables(from, 1)?;
                let body = visit(self, step.premises[0].0, to)?;
                self.count_variables(from, -1)?;
                self.binders.pop();
                store.arrow(from, body)?
            }
            (Form::Lambda(..), _) => unreachable!("only an arrow is above an arrow"),
            (Form::Apply(..), _) => {
                let (mut seen, mut arguments, mut asked) = (FxHashSet::default(), vec![], vec![]);
                for &(argument, ty) in &step.premises[1..] {
                    let ty = self.solved(ty)?;
                    if seen.insert(ty) {
                        arguments.push(argument);
                        asked.push(ty);
                    }
                }
                let domain = store.meet(&asked)?.expect("an argument is typed once at least");
                let function = visit(self, step.premises[0].0, store.arrow(domain, needed)?)?;
                for (argument, ty) in arguments.into_iter().zip(asked) {
                    visit(self, argument, ty)?;
                }
                if let Node::Arrow(_, result) = store.node(function) { result } else { needed }
            }
            (Form::Let(..), _) => {
                let value = self.solved(step.premises[0].1)?;
                visit(self, step.premises[0].0, value)?;
                binds = Some(self.generalise(value)?);
                self.binders.push(None);
                let body = visit(self, step.premises[1].0, needed)?;
                self.binders.pop();
                body
            }
        };
        store.budget.spend(4)?;
        store.budget.reserve(2 * size_of::<Typed>())?;
        let (term, mark, needed) = (step.term.clone(), step.mark, self.exporter.ty(needed)?);
        self.typings.push(Typed { term, mark, needed, own: self.exporter.ty(own)?, binds, parts });
        Ok(own)
    }

    fn count_variables(&mut self, ty: Ty, change: isize) -> Budgeted<()> {
        if self.has_schemes {
            for variable in self.store.variables(&[ty])? {
                *self.monomorphic.entry(variable).or_default() += change;
            }
        }
        Ok(())
    }

    fn generalise(&mut self, ty: Ty) -> Budgeted<Scheme> {
        let is_generic = |variable| self.monomorphic.get(&variable).is_none_or(|&count| count == 0);
        let needed =
            self.mentions.connected(self.store, self.store.variables(&[ty])?, is_generic)?;
        let constraints: Vec<_> = needed.into_iter().map(|at| self.constraints[at]).collect();
        self.exporter.scheme(ty, &constraints, is_generic)
    }

    /// The conjunct of `given` that a use takes.
    fn conjunct_below(&self, given: Ty, needed: Ty) -> Budgeted<Ty> {
        let conjuncts = self.store.conjuncts(given)?;
        if self.generator.context.system == System::Ml || conjuncts.len() == 1 {
            return Ok(given);
        }
        for conjunct in conjuncts.iter().filter(|&&it| it == needed).chain(&conjuncts) {
            if self.is_below(*conjunct, needed)? {
                return Ok(*conjunct);
            }
        }
        unreachable!("the solution has chosen a conjunct")
    }

    fn is_below(&self, lower: Ty, upper: Ty) -> Budgeted<bool> {
        self.store.budget.descend(|| {
            Ok(match (self.store.node(lower), self.store.node(upper)) {
                _ if lower == upper => true,
                (Node::Meet(one, rest), _) => {
                    self.is_below(one, upper)? || self.is_below(rest, upper)?
                }
                (Node::Arrow(a, b), Node::Arrow(c, d)) => {
                    self.is_below(c, a)? && self.is_below(b, d)?
                }
                (Node::Atom(a), Node::Atom(b)) => self.generator.atoms.is_below(a, b)?,
                _ => false,
            })
        })
    }
}
