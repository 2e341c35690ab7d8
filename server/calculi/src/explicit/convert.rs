//! Conversion: when two spellings are one type.
//!
//! ```text
//! alias             = what it stands for        (F & G) A = F A & G A
//! (\X. T) A         = T[A/X]                    Top A     = Top
//! for X in S, T. U  = U[S/X] & U[T/X]
//! ```
//!
//! Besides, the names of binders, the order of fields, and the order and repetition of conjuncts do
//! not count. Reduction ends because types are well kinded. All of this works under binders.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Binder, Form, Store, Ty};
use crate::{Budgeted, Name};

/// Up to this many pairs, comparing conjuncts lazily is cheaper than normalising them all.
const MAX_LAZY_PAIRS: usize = 16;

#[derive(Default)]
pub(super) struct Conversions {
    heads: FxHashMap<Ty, Ty>,
    normal_forms: FxHashMap<Ty, Ty>,
    canonical_forms: FxHashMap<Ty, Ty>,
    equalities: FxHashMap<(Ty, Ty), bool>,
}

impl Store<'_> {
    /// The weak head normal form: the type reduced until its outermost form shows.
    #[inline]
    pub fn head(&mut self, ty: Ty) -> Budgeted<Ty> {
        use Form::*;
        match self.form(ty) {
            Alias(_) | Apply(..) | For(..) => self.reduce(ty),
            Top | Bot | Bool | Nat | Star | Omitted | Unknown(_) | Bound(_) | Variable(_)
            | Atom(_) | Arrow(..) | Record(_) | Binder(..) | Meet(_) | Choice(_) => Ok(ty),
        }
    }

    /// The outermost form, seen through aliases and redexes.
    pub fn view(&mut self, ty: Ty) -> Budgeted<Form<Ty>> {
        let head = self.head(ty)?;
        Ok(self.form(head).clone())
    }

    fn reduce(&mut self, ty: Ty) -> Budgeted<Ty> {
        if let Some(&known) = self.conversions.heads.get(&ty) {
            return Ok(known);
        }
        let head = self.budget.descend(|| match self.contract_head(ty)? {
            Some(next) => self.head(next),
            None => Ok(ty),
        })?;
        self.conversions.heads.insert(ty, head);
        Ok(head)
    }

    fn contract_head(&mut self, ty: Ty) -> Budgeted<Option<Ty>> {
        Ok(Some(match self.form(ty).clone() {
            Form::Alias(alias) => self.meaning(&alias)?,
            Form::For(_, cases, body) => {
                let instances = cases.iter().map(|&case| self.instantiate(body, &[case]));
                let instances = instances.collect::<Budgeted<Vec<Ty>>>()?;
                self.meet(&instances)?
            }
            Form::Apply(written, argument) => {
                let operator = self.head(written)?;
                match self.form(operator).clone() {
                    Form::Binder(Binder::Operator, _, _, body) => {
                        self.instantiate(body, &[argument])?
                    }
                    Form::Top => Ty::TOP,
                    Form::Meet(parts) => {
                        let parts =
                            parts.iter().map(|&part| self.intern(Form::Apply(part, argument)));
                        let parts = parts.collect::<Budgeted<Vec<Ty>>>()?;
                        self.meet(&parts)?
                    }
                    _ if operator == written => return Ok(None),
                    _ => self.intern(Form::Apply(operator, argument))?,
                }
            }
            _ => return Ok(None),
        }))
    }

    /// The intersection of any number of types.
    pub fn meet(&mut self, parts: &[Ty]) -> Budgeted<Ty> {
        match parts {
            [] => Ok(Ty::TOP),
            [only] => Ok(*only),
            _ => self.intern(Form::Meet(parts.into())),
        }
    }

    /// The parts that are no intersections, from left to right, each as it is spelt.
    pub fn conjuncts(&mut self, ty: Ty) -> Budgeted<Vec<Ty>> {
        let head = self.head(ty)?;
        if !self.is_meet(head) {
            return Ok(vec![ty]);
        }
        let (mut conjuncts, mut pending, mut seen) = (Vec::new(), vec![ty], FxHashSet::default());
        while let Some(part) = pending.pop() {
            self.budget.spend(1)?;
            let head = self.head(part)?;
            match self.form(head) {
                _ if !seen.insert(head) => {}
                Form::Top => {}
                Form::Meet(parts) | Form::Choice(parts) => pending.extend(parts.iter().rev()),
                _ => conjuncts.push(part),
            }
        }
        Ok(conjuncts)
    }

    fn is_meet(&self, head: Ty) -> bool {
        matches!(self.form(head), Form::Top | Form::Meet(_) | Form::Choice(_))
    }

    /// The normal form, with the user's names and order kept. It holds no alias.
    pub fn normal(&mut self, ty: Ty) -> Budgeted<Ty> {
        let head = self.head(ty)?;
        if self.node(head).is_plain {
            return Ok(head);
        }
        if let Some(&known) = self.conversions.normal_forms.get(&head) {
            return Ok(known);
        }
        let budget = self.budget;
        let normal = if self.is_meet(head) {
            let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
            for part in self.conjuncts(head)? {
                let part = budget.descend(|| self.normal(part))?;
                if seen.insert(self.canonical(part)?) {
                    parts.push(part);
                }
            }
            self.meet(&parts)?
        } else {
            let form = self.form(head).clone();
            let form = form.try_map(|&part, _| budget.descend(|| self.normal(part)))?;
            self.intern(form)?
        };
        self.conversions.normal_forms.insert(head, normal);
        Ok(normal)
    }

    /// The one spelling that all normal forms equal to this one share.
    fn canonical(&mut self, normal: Ty) -> Budgeted<Ty> {
        if let Some(&known) = self.conversions.canonical_forms.get(&normal) {
            return Ok(known);
        }
        let (budget, form) = (self.budget, self.form(normal).clone());
        let canonical = match form.try_map(|&part, _| budget.descend(|| self.canonical(part)))? {
            Form::Unknown(_) => self.settle(normal)?,
            Form::Binder(binder, _, classifier, body) => {
                self.intern(Form::Binder(binder, Name::default(), classifier, body))?
            }
            Form::Record(fields) => self.intern(Form::Record(sorted(&fields).into()))?,
            Form::Meet(parts) => self.intern(Form::Meet(sorted(&parts).into()))?,
            // These have no names to drop, and no parts whose order is free.
            form @ (Form::Top
            | Form::Bot
            | Form::Bool
            | Form::Nat
            | Form::Star
            | Form::Omitted
            | Form::Bound(_)
            | Form::Variable(_)
            | Form::Atom(_)
            | Form::Alias(_)
            | Form::Arrow(..)
            | Form::Apply(..)
            | Form::For(..)
            | Form::Choice(_)) => self.intern(form)?,
        };
        self.conversions.canonical_forms.insert(normal, canonical);
        Ok(canonical)
    }

    /// Whether the types convert to each other. A kind that was left out matches any.
    pub fn equal(&mut self, left: Ty, right: Ty) -> Budgeted<bool> {
        if left == right {
            return Ok(true);
        }
        let (left, right) = (self.head(left)?, self.head(right)?);
        if left == right {
            return Ok(true);
        }
        if let Some(&known) = self.conversions.equalities.get(&(left, right)) {
            return Ok(known);
        }
        let equal = self.budget.descend(|| self.equal_heads(left, right))?;
        self.budget.reserve(32)?;
        self.conversions.equalities.insert((left, right), equal);
        Ok(equal)
    }

    fn equal_heads(&mut self, left: Ty, right: Ty) -> Budgeted<bool> {
        self.budget.spend(1)?;
        if self.is_meet(left) || self.is_meet(right) {
            return Ok(self.missing(left, right)?.is_none() && self.missing(right, left)?.is_none());
        }
        Ok(match (self.form(left).clone(), self.form(right).clone()) {
            (Form::Omitted, _) | (_, Form::Omitted) => true,
            (Form::Unknown(_), _) | (_, Form::Unknown(_)) => {
                self.settle(left)? == self.settle(right)?
            }
            (Form::Arrow(a, b), Form::Arrow(c, d)) | (Form::Apply(a, b), Form::Apply(c, d)) => {
                self.equal(a, c)? && self.equal(b, d)?
            }
            (Form::Binder(this, _, a, b), Form::Binder(that, _, c, d)) => {
                this == that && self.equal(a, c)? && self.equal(b, d)?
            }
            (Form::Record(these), Form::Record(those)) if these.len() == those.len() => {
                self.budget.spend(2 * these.len())?;
                for (this, that) in sorted(&these).into_iter().zip(sorted(&those)) {
                    if this.0 != that.0 || !self.equal(this.1, that.1)? {
                        return Ok(false);
                    }
                }
                true
            }
            // Interning makes equal leaves the same `Ty`, so these two differ.
            (
                Form::Bot
                | Form::Bool
                | Form::Nat
                | Form::Star
                | Form::Bound(_)
                | Form::Variable(_)
                | Form::Atom(_)
                | Form::Arrow(..)
                | Form::Apply(..)
                | Form::Binder(..)
                | Form::Record(_),
                _,
            ) => false,
            // Intersections were compared above, and `head` leaves no alias and no `for`.
            (Form::Top | Form::Meet(_) | Form::Choice(_) | Form::Alias(_) | Form::For(..), _) => {
                false
            }
        })
    }

    /// The first conjunct of `wanted` that is not one of `have`.
    pub fn missing(&mut self, have: Ty, wanted: Ty) -> Budgeted<Option<Ty>> {
        let (have, wanted) = (self.conjuncts(have)?, self.conjuncts(wanted)?);
        let found = self.among(&wanted, &have)?;
        Ok(wanted.into_iter().zip(found).find_map(|(part, found)| (!found).then_some(part)))
    }

    /// For each of `wanted`, whether it equals one of `have`.
    pub(crate) fn among(&mut self, wanted: &[Ty], have: &[Ty]) -> Budgeted<Vec<bool>> {
        self.budget.spend(wanted.len() + have.len())?;
        if wanted.len() * have.len() <= MAX_LAZY_PAIRS {
            return wanted.iter().map(|&part| self.is_among(part, have)).collect();
        }
        let mut key = |&part: &Ty| self.normal(part).and_then(|normal| self.canonical(normal));
        let have = have.iter().map(&mut key).collect::<Budgeted<FxHashSet<Ty>>>()?;
        wanted.iter().map(|part| Ok(have.contains(&key(part)?))).collect()
    }

    pub(crate) fn is_among(&mut self, wanted: Ty, have: &[Ty]) -> Budgeted<bool> {
        self.budget.spend(have.len())?;
        if have.contains(&wanted) {
            return Ok(true);
        }
        for &part in have {
            if self.equal(part, wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the type is spelt with no redex, no `for`, and no conjunct that is repeated or is
    /// `Top`. Aliases are read as what they stand for.
    pub fn is_normal(&mut self, ty: Ty) -> Budgeted<bool> {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            self.budget.spend(1)?;
            if !seen.insert(ty) {
                continue;
            }
            match self.form(ty).clone() {
                Form::Alias(alias) => pending.push(self.meaning(&alias)?),
                Form::For(..) => return Ok(false),
                Form::Apply(operator, argument) => {
                    let head = self.head(operator)?;
                    if self.is_meet(head) || matches!(self.form(head), Form::Binder(..)) {
                        return Ok(false);
                    }
                    pending.extend([operator, argument]);
                }
                Form::Meet(parts) => {
                    let mut written = 0;
                    for &part in parts.iter() {
                        written += self.distinct_conjuncts(part)?.max(1);
                    }
                    if written != self.distinct_conjuncts(ty)? {
                        return Ok(false);
                    }
                    pending.extend(parts.iter());
                }
                form => form.for_each(|&part, _| pending.push(part)),
            }
        }
        Ok(true)
    }

    fn distinct_conjuncts(&mut self, ty: Ty) -> Budgeted<usize> {
        let normal = self.normal(ty)?;
        Ok(self.conjuncts(normal)?.len())
    }
}

fn sorted<T: Clone + Ord>(items: &[T]) -> Vec<T> {
    let mut items = items.to_vec();
    items.sort_unstable();
    items
}
