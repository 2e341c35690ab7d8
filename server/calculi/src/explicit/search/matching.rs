//! Guessing types for quantified variables, by matching.
//!
//! A variable that the result mentions takes the part of the target that stands in its place. Any
//! other takes what makes an argument look like something at hand, or else a type that is around.

use rustc_hash::FxHashSet;

use super::{Row, Search};
use crate::Budgeted;
use crate::explicit::{Form, Store, Ty};

/// The types to try for each unknown, best first.
struct Candidates {
    /// The unknowns have the levels after this one.
    base: u32,
    lists: Vec<Vec<Ty>>,
    seen: FxHashSet<(Ty, Ty)>,
}

impl Candidates {
    fn add(&mut self, store: &mut Store, unknown: usize, ty: Ty) -> Budgeted<()> {
        if store.is_closed(ty) && !store.is_among(ty, &self.lists[unknown])? {
            self.lists[unknown].push(ty);
        }
        Ok(())
    }

    /// Takes from `subject` what stands where `pattern` has an unknown, as far as their forms agree.
    fn match_pattern(&mut self, store: &mut Store, pattern: Ty, subject: Ty) -> Budgeted<()> {
        let mut pending = vec![(pattern, subject)];
        while let Some((pattern, subject)) = pending.pop() {
            store.budget.spend(3)?;
            if store.level(pattern) <= self.base || !self.seen.insert((pattern, subject)) {
                continue;
            }
            let form = store.view(pattern)?;
            // `F A` also matches by taking `A` out of the subject.
            if let Form::Apply(operator, argument) = form
                && let Form::Variable(unknown) = store.form(operator)
                && let Form::Arrow(kind, _) = *store.form(unknown.classifier)
                && unknown.level > self.base
                && store.level(argument) <= self.base
                && store.is_closed(subject)
            {
                pending.push((operator, store.abstraction(subject, argument, kind)?));
            }
            match (form, store.view(subject)?) {
                (Form::Variable(variable), _) if variable.level > self.base => {
                    self.add(store, (variable.level - self.base - 1) as usize, subject)?;
                }
                (Form::Apply(this, _), Form::Apply(that, _))
                    if store.level(this) <= self.base && !store.equal(this, that)? => {}
                (Form::Arrow(a, b), Form::Arrow(c, d))
                | (Form::Apply(a, b), Form::Apply(c, d))
                | (Form::Binder(_, _, a, b), Form::Binder(_, _, c, d)) => {
                    pending.extend([(b, d), (a, c)])
                }
                (Form::Record(these), Form::Record(those)) => {
                    store.budget.spend(these.len() * those.len() / 8)?;
                    for (label, this) in these.iter() {
                        let same = those.iter().find(|that| that.0 == *label);
                        pending.extend(same.map(|that| (*this, that.1)));
                    }
                }
                (Form::Meet(parts), _) => pending.extend(parts.iter().map(|&part| (part, subject))),
                (_, Form::Meet(parts)) => pending.extend(parts.iter().map(|&part| (pattern, part))),
                _ => {}
            }
        }
        Ok(())
    }
}

/// The types, then their fields, conjuncts and results, and theirs, with no repeats.
fn pieces(store: &mut Store, types: impl IntoIterator<Item = Ty>) -> Budgeted<Vec<Ty>> {
    let mut seen = FxHashSet::default();
    let mut pieces: Vec<Ty> = types.into_iter().filter(|&ty| seen.insert(ty)).collect();
    let mut done = 0;
    while let Some(&piece) = pieces.get(done) {
        store.budget.spend(3)?;
        let mut add = |part: Ty| pieces.extend(seen.insert(part).then_some(part));
        match store.view(piece)? {
            Form::Arrow(_, to) => add(to),
            form @ (Form::Record(_) | Form::Meet(_)) => form.for_each(|&part, _| add(part)),
            _ => {}
        }
        done += 1;
    }
    Ok(pieces)
}

impl Search<'_, '_> {
    /// Lists of types for `unknowns` that their classifiers admit, where `result` should become the
    /// row's target and a term will be needed for each of `demands`.
    pub(super) fn instances(
        &mut self,
        row: &Row,
        unknowns: &[Ty],
        result: Option<Ty>,
        demands: &[Ty],
    ) -> Budgeted<Vec<Vec<Ty>>> {
        let base = row.types.len() as u32;
        let mut instances = vec![Vec::new()];
        for (&unknown, candidates) in
            unknowns.iter().zip(self.candidates(row, unknowns.len(), result, demands)?)
        {
            let open = self.store().classifier(unknown)?.unwrap_or(Ty::TOP);
            for earlier in std::mem::take(&mut instances) {
                let classifier = self.store().replace_above(open, base, &earlier)?;
                let greatest =
                    Some(self.calculus.greatest(classifier)).filter(|ty| !candidates.contains(ty));
                for ty in candidates.iter().copied().chain(greatest) {
                    self.budget.spend(4 + earlier.len())?;
                    if self.compare(|calculus| calculus.admits(classifier, ty))? {
                        instances.push([&earlier[..], &[ty]].concat());
                    }
                }
            }
        }
        Ok(instances)
    }

    fn candidates(
        &mut self,
        row: &Row,
        unknowns: usize,
        result: Option<Ty>,
        demands: &[Ty],
    ) -> Budgeted<Vec<Vec<Ty>>> {
        let (store, base) = (self.calculus.store(), row.types.len() as u32);
        let mut found =
            Candidates { base, lists: vec![Vec::new(); unknowns], seen: FxHashSet::default() };
        if let Some(result) = result {
            found.match_pattern(store, result, row.target)?;
        }
        let from_target = found.lists.clone();
        if from_target.iter().all(|list| !list.is_empty()) {
            return Ok(from_target);
        }
        let assumed = self.assumptions.iter().map(|&(_, ty)| ty);
        let at_hand = pieces(store, row.terms.iter().copied().chain(assumed))?;
        // The last argument is mostly the data, which says more than the functions before it.
        let demands = pieces(store, demands.iter().rev().copied())?;
        // A bare unknown matches everything, so demands with some structure are matched first.
        let (bare, built): (Vec<Ty>, Vec<Ty>) =
            demands.iter().partition(|&&ty| matches!(store.form(ty), Form::Variable(_)));
        for demand in built.into_iter().chain(bare) {
            at_hand.iter().try_for_each(|&subject| found.match_pattern(store, demand, subject))?;
        }
        for (unknown, list) in from_target.into_iter().enumerate() {
            if !list.is_empty() {
                found.lists[unknown] = list;
                continue;
            }
            for &ty in demands.iter().chain(&row.types) {
                if store.level(ty) <= base {
                    found.add(store, unknown, ty)?;
                }
            }
        }
        Ok(found.lists)
    }
}
