//! Equality of terms up to renaming.

use rustc_hash::{FxHashMap, FxHashSet};

use super::print::constant_name;
use super::terms::Part;
use super::{Expr, Form, Primitive, Store, Term, Ty, Type};
use crate::{Budgeted, Name};

impl Store<'_> {
    /// Whether the terms differ only in the names of binders, the order of fields and cases, the
    /// spelling of types, ascriptions, whether a `def` is unfolded, and the use of shorthands.
    pub fn alpha_eq(&mut self, left: &Term, right: &Term) -> Budgeted<bool> {
        if self.same_shape(left, right)? {
            return Ok(true);
        }
        let done = &mut FxHashMap::default();
        let (left, right) = (self.shortened(left, done)?, self.shortened(right, done)?);
        self.same_shape(&left, &right)
    }

    /// The term with `2` for `succ (succ 0)`, and `\x : S, T. M` for `for X in S, T. \x : X. M`.
    fn shortened(&mut self, term: &Term, done: &mut FxHashMap<usize, Term>) -> Budgeted<Term> {
        let term = self.unwrapped(term)?;
        if let Some(known) = done.get(&term.identity()) {
            return Ok(known.clone());
        }
        let mut expr = term.expr().clone();
        for (part, _) in expr.parts_mut().0 {
            *part = self.budget.descend(|| self.shortened(part, done))?;
        }
        let short = match &expr {
            Expr::Apply(function, argument) => match (function.expr(), argument.expr()) {
                (Expr::Primitive(Primitive::Succ), Expr::Numeral(number)) => {
                    number.checked_add(1).map(Expr::Numeral)
                }
                _ => None,
            },
            Expr::For(_, cases, lambda) => match lambda.expr() {
                Expr::Lambda(binding, annotations, body) if matches!(&annotations[..], [only] if matches!(only.form(), Form::Bound(0))) =>
                {
                    let body = self.without_binder(body, 0)?;
                    body.map(|body| Expr::Lambda(binding.clone(), cases.clone(), body))
                }
                _ => None,
            },
            _ => None,
        };
        let short = Term::build(short.unwrap_or(expr), self.budget)?;
        done.insert(term.identity(), short.clone());
        Ok(short)
    }

    pub(super) fn same_shape(&mut self, left: &Term, right: &Term) -> Budgeted<bool> {
        let (mut pending, mut seen) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pending.pop() {
            self.budget.spend(4)?;
            self.budget.reserve(48)?;
            let (left, right) = (self.unwrapped(left)?, self.unwrapped(right)?);
            if !seen.insert((left.identity(), right.identity())) {
                continue;
            }
            let (these, those) = (parts(left.expr()), parts(right.expr()));
            if these.len() != those.len() || !same_node(left.expr(), right.expr()) {
                return Ok(false);
            }
            if !self.same_cases(cases(left.expr()), cases(right.expr()))? {
                return Ok(false);
            }
            for pair in these.into_iter().zip(those) {
                match pair {
                    (Part::Term(this), Part::Term(that)) => pending.push((this, that)),
                    (Part::Type(this), Part::Type(that)) => {
                        let (this, that) = (self.import(this)?, self.import(that)?);
                        if !self.equal(this, that)? {
                            return Ok(false);
                        }
                    }
                    _ => return Ok(false),
                }
            }
        }
        Ok(true)
    }

    fn same_cases(&mut self, these: &[Type], those: &[Type]) -> Budgeted<bool> {
        let [these, those] = [these, those]
            .map(|cases| cases.iter().map(|case| self.import(case)).collect::<Budgeted<Vec<Ty>>>());
        let (these, those) = (these?, those?);
        Ok(!self.among(&these, &those)?.contains(&false)
            && !self.among(&those, &these)?.contains(&false))
    }

    /// The term under any ascriptions, with a `def` at its root unfolded.
    fn unwrapped<'t>(&self, mut term: &'t Term) -> Budgeted<&'t Term> {
        loop {
            term = match term.expr() {
                Expr::Ascribe(inner, _) => inner,
                Expr::Global(global) if let Some(value) = &global.value => value,
                _ => return Ok(term),
            };
            self.budget.spend(1)?;
        }
    }
}

fn by_label(fields: &[(Name, Term)]) -> Vec<&(Name, Term)> {
    let mut fields: Vec<_> = fields.iter().collect();
    fields.sort_by_key(|(label, _)| label);
    fields
}

fn cases(expr: &Expr) -> &[Type] {
    match expr {
        Expr::Lambda(_, cases, _) | Expr::For(_, cases, _) => cases,
        _ => &[],
    }
}

/// The parts other than the cases, in an order that does not depend on how fields are written.
fn parts(expr: &Expr) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    match expr {
        Expr::Record(fields) => {
            parts.extend(by_label(fields).into_iter().map(|(_, term)| Part::Term(term)))
        }
        Expr::Lambda(_, _, body) | Expr::For(_, _, body) => parts.push(Part::Term(body)),
        _ => expr.for_each(|part| parts.push(part)),
    }
    parts
}

fn same_node(left: &Expr, right: &Expr) -> bool {
    match (left, right) {
        (Expr::Bound(this), Expr::Bound(that)) => this == that,
        (Expr::Numeral(this), Expr::Numeral(that)) => this == that,
        (Expr::Project(_, this), Expr::Project(_, that)) => this == that,
        (Expr::Record(these), Expr::Record(those)) => {
            by_label(these).into_iter().zip(by_label(those)).all(|(this, that)| this.0 == that.0)
        }
        _ => {
            std::mem::discriminant(left) == std::mem::discriminant(right)
                && constant_name(left) == constant_name(right)
        }
    }
}
