//! Decides a goal without quantifiers by the prover of [`simple`].
//!
//! Every type but an arrow becomes an atom, with axioms that say what can be done with it. Each axiom
//! has a term here, so the prover's term is one of this calculus once its binders have types.
//!
//! | type | axioms | terms |
//! | --- | --- | --- |
//! | `X <: T` | `X -> T` | The argument itself. |
//! | `{a : S, b : T}` | `S -> T -> R`, `R -> S`, `R -> T` | The record, and its projections. |
//! | `Top`, `Bool`, `Nat` | The atom. | A constant. |
//! | `Bot`, `forall X. X` | It implies each other atom. | The argument, in the second case at that type. |
//!
//! Any other quantifier, and an intersection, gets no axioms. A term is then still a term, but a
//! countermodel says nothing.

use rustc_hash::FxHashMap;
use smol_str::ToSmolStr;

use super::refutation::{Evidence, Valuation};
use super::{Outcome, Search, anything};
use crate::explicit::kernel::countermodel::Worlds;
use crate::explicit::{Binder, Expr, Form, Store, Term, Ty};
use crate::simple::{self, Decision, KripkeModel};
use crate::{Budgeted, Name};

/// What an assumption of the prover stands for.
#[derive(Clone)]
pub(super) enum Axiom {
    Local(usize),
    Closed(Term),
    Coercion,
    Instance(Ty),
    Projection(Name),
    Record(Vec<Name>),
}

/// The question as the prover sees it. Atoms and axioms are named by their positions.
#[derive(Default)]
struct Translation {
    atoms: Vec<Ty>,
    axioms: Vec<(Axiom, Ty)>,
    /// The positions of the atoms that imply all others.
    falsities: Vec<usize>,
    /// Whether some type has more to it than its axioms say.
    is_partial: bool,
    formulas: FxHashMap<Ty, simple::Type>,
}

impl Translation {
    fn formula(&mut self, store: &mut Store, ty: Ty) -> Budgeted<simple::Type> {
        let head = store.head(ty)?;
        if let Some(known) = self.formulas.get(&head) {
            return Ok(known.clone());
        }
        let formula = store.budget.descend(|| match *store.form(head) {
            Form::Arrow(from, to) => {
                Ok(simple::Type::arrow(self.formula(store, from)?, self.formula(store, to)?))
            }
            _ => self.atom(store, ty),
        })?;
        store.budget.reserve(128)?;
        Ok(self.formulas.entry(head).or_insert(formula).clone())
    }

    fn atom(&mut self, store: &mut Store, ty: Ty) -> Budgeted<simple::Type> {
        // Equal types must be one atom. Those with axioms may be several, which the axioms then relate.
        if !matches!(store.view(ty)?, Form::Atom(_) | Form::Variable(_) | Form::Record(_)) {
            for (position, &other) in self.atoms.iter().enumerate() {
                store.budget.spend(1)?;
                if store.equal(ty, other)? {
                    return Ok(simple::Type::atom(position.to_smolstr()));
                }
            }
        }
        self.atoms.push(ty);
        Ok(simple::Type::atom((self.atoms.len() - 1).to_smolstr()))
    }

    /// Adds the axioms of the atom at `position`.
    fn describe(&mut self, store: &mut Store, position: usize, has_kinds: bool) -> Budgeted<()> {
        let (ty, budget) = (self.atoms[position], store.budget);
        let head = store.head(ty)?;
        match store.view(ty)? {
            Form::Top => self.axioms.push((Axiom::Closed(anything(budget)?), ty)),
            Form::Bool => {
                self.axioms.push((Axiom::Closed(Term::build(Expr::Bool(true), budget)?), ty))
            }
            Form::Nat => {
                self.axioms.push((Axiom::Closed(Term::build(Expr::Numeral(0), budget)?), ty))
            }
            Form::Atom(_) | Form::Variable(_) => {
                if let Some(bound) =
                    store.classifier(head)?.filter(|&it| !has_kinds && it != Ty::TOP)
                {
                    self.axioms.push((Axiom::Coercion, store.intern(Form::Arrow(ty, bound))?));
                }
            }
            Form::Record(fields) => {
                let mut whole = ty;
                for (label, field) in fields.iter().rev() {
                    let projection = store.intern(Form::Arrow(ty, *field))?;
                    self.axioms.push((Axiom::Projection(label.clone()), projection));
                    whole = store.intern(Form::Arrow(*field, whole))?;
                }
                self.axioms
                    .push((Axiom::Record(fields.iter().map(|it| it.0.clone()).collect()), whole));
            }
            Form::Bot => self.falsities.push(position),
            Form::Binder(Binder::Forall, _, Ty::TOP | Ty::STAR, body)
                if matches!(store.form(body), Form::Bound(0)) =>
            {
                self.falsities.push(position)
            }
            Form::Apply(..) => {}
            _ => self.is_partial = true,
        }
        Ok(())
    }

    /// The prover's assumptions, once every atom has its axioms.
    fn assumptions(
        &mut self,
        store: &mut Store,
        has_kinds: bool,
    ) -> Budgeted<Vec<(Name, simple::Type)>> {
        let (mut assumptions, mut described, mut is_last) = (Vec::new(), 0, false);
        loop {
            if let Some(&(_, ty)) = self.axioms.get(assumptions.len()) {
                assumptions.push((assumptions.len().to_smolstr(), self.formula(store, ty)?));
            } else if described < self.atoms.len() {
                self.describe(store, described, has_kinds)?;
                described += 1;
            } else if std::mem::replace(&mut is_last, true) {
                return Ok(assumptions);
            } else {
                for falsity in self.falsities.iter().map(|&at| self.atoms[at]) {
                    let is_bot = store.head(falsity)? == Ty::BOT;
                    for &atom in self.atoms.iter().filter(|&&atom| atom != falsity) {
                        let axiom = if is_bot { Axiom::Coercion } else { Axiom::Instance(atom) };
                        self.axioms.push((axiom, store.intern(Form::Arrow(falsity, atom))?));
                    }
                }
            }
        }
    }

    /// The model for the kernel, without the worlds in which a falsity, and so everything, holds.
    fn valuation(&self, store: &mut Store, model: &KripkeModel) -> Budgeted<Option<Valuation>> {
        let atoms_of = |world: &simple::World| -> Vec<usize> {
            world.atoms.iter().filter_map(|name| name.parse().ok()).collect()
        };
        let is_consistent = |world| !atoms_of(world).iter().any(|it| self.falsities.contains(it));
        let kept: Vec<usize> =
            (0..model.worlds().len()).filter(|&at| is_consistent(&model.worlds()[at])).collect();
        if kept.len() > Worlds::BITS as usize {
            return Ok(None);
        }
        let (mut values, mut successors) = (vec![0; self.atoms.len()], Vec::new());
        for (position, world) in kept.iter().map(|&at| &model.worlds()[at]).enumerate() {
            atoms_of(world).into_iter().for_each(|atom| values[atom] |= 1 << position);
            successors.push(
                world.successors.iter().filter_map(|it| kept.binary_search(it).ok()).collect(),
            );
        }
        let mut valuation = Valuation::new(0, successors);
        for (&ty, value) in self.atoms.iter().zip(values) {
            let head = store.head(ty)?;
            if let Form::Atom(_) | Form::Variable(_) | Form::Apply(..) = store.form(head) {
                valuation.values.push((head, Vec::new(), value));
            }
        }
        Ok(Some(valuation))
    }
}

impl Search<'_, '_> {
    /// The prover's verdict, if it counts. Where it may not, the prover has only `share` steps.
    /// `is_done` is set once it is of no use to ask again.
    pub(super) fn ask_prover(
        &mut self,
        share: u64,
        is_done: &mut bool,
    ) -> Budgeted<Option<Outcome>> {
        *is_done = true;
        if self.roots.len() > 1 {
            return Ok(None);
        }
        let (budget, has_kinds, mut opened) = (self.budget, self.calculus.has_kinds(), Vec::new());
        let row = self.open(0, &mut opened)?;
        let locals = row.terms.iter().zip(0..).map(|(&ty, position)| (Axiom::Local(position), ty));
        let assumed = self.assumptions.iter().map(|(term, ty)| (Axiom::Closed(term.clone()), *ty));
        let mut translation =
            Translation { axioms: locals.chain(assumed).collect(), ..Translation::default() };
        let store = self.calculus.store();
        let translate = || {
            Ok((
                translation.formula(store, row.target)?,
                translation.assumptions(store, has_kinds)?,
            ))
        };
        let translated = budget.attempt(share, translate)?;
        let steps = if translation.is_partial { share } else { budget.left() / 2 };
        let Some((goal, assumptions)) = translated else {
            *is_done = false;
            return Ok(None);
        };
        match budget.attempt_and_release(steps, || simple::decide(&assumptions, &goal, budget))? {
            None => *is_done = !translation.is_partial,
            Some(Decision::Empty(_)) if translation.is_partial => {}
            Some(Decision::Empty(model)) => {
                let model = model.minimised(&assumptions, &goal, budget)?;
                let evidence = match translation.valuation(store, &model)? {
                    Some(valuation) => Evidence::Countermodel(Valuation { opened, ..valuation }),
                    None => Evidence::LargeModel,
                };
                return Ok(Some(self.refuted(evidence)));
            }
            Some(Decision::Inhabited(term)) => {
                return Ok(Some(Outcome::Found(self.annotated(
                    &term,
                    &translation.axioms,
                    &row,
                )?)));
            }
        }
        Ok(None)
    }
}
