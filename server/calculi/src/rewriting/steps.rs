//! The redexes of a term, and single steps: the compatible closure of the rules.

use super::seen::Seen;
use super::{Position, Reducer, Rules};
use crate::{Budgeted, Mark};

impl<R: Rules> Reducer<'_, R> {
    pub(super) fn is_redex(&mut self, term: &R::Term) -> Budgeted<bool> {
        Ok(self.rules.is_redex(term)?
            || (self.has_eta && self.rules.eta_contractum(term)?.is_some()))
    }

    pub(super) fn is_known_to_be_normal(&self, term: &R::Term) -> bool {
        !self.has_eta && self.rules.is_known_to_be_normal(term)
    }

    fn contractum(&mut self, term: &R::Term) -> Budgeted<Option<R::Term>> {
        match self.rules.contractum(term)? {
            None if self.has_eta => self.rules.eta_contractum(term),
            contractum => Ok(contractum),
        }
    }

    /// Each redex with its position, outer before inner and left before right.
    pub fn redexes(&mut self, term: &R::Term) -> Budgeted<Vec<(Position, R::Term)>> {
        let mut found = Vec::new();
        self.collect_redexes(term, &mut Vec::new(), &mut found)?;
        Ok(found)
    }

    fn collect_redexes(
        &mut self,
        term: &R::Term,
        position: &mut Position,
        found: &mut Vec<(Position, R::Term)>,
    ) -> Budgeted<()> {
        if self.is_known_to_be_normal(term) {
            return Ok(());
        }
        if self.is_redex(term)? {
            self.budget.spend(2 + position.len() / 8)?;
            self.budget.reserve(64 + size_of_val(&position[..]))?;
            found.push((position.clone(), term.clone()));
        }
        for (index, (_, part)) in self.rules.parts(term).into_iter().enumerate() {
            position.push(index);
            self.budget.descend(|| self.collect_redexes(&part, position, found))?;
            position.pop();
        }
        Ok(())
    }

    /// The term after a step at `position`, or `None` if no redex stands there.
    pub fn contract(&mut self, term: &R::Term, position: &[usize]) -> Budgeted<Option<R::Term>> {
        self.replace(term, position, |this, redex| this.contractum(redex))
    }

    /// The term with [`Mark::HIGHLIGHT`] on the subterm at `position`.
    pub fn highlight(&mut self, term: &R::Term, position: &[usize]) -> Budgeted<Option<R::Term>> {
        self.replace(term, position, |this, part| {
            Ok(Some(this.rules.with_mark(part, Mark::HIGHLIGHT)))
        })
    }

    fn replace(
        &mut self,
        term: &R::Term,
        position: &[usize],
        replacement: impl FnOnce(&mut Self, &R::Term) -> Budgeted<Option<R::Term>>,
    ) -> Budgeted<Option<R::Term>> {
        let (mut ancestors, mut focus) = (Vec::new(), term.clone());
        for &index in position {
            self.budget.spend(1)?;
            let Some((_, part)) = self.rules.parts(&focus).into_iter().nth(index) else {
                return Ok(None);
            };
            ancestors.push((std::mem::replace(&mut focus, part), index));
        }
        let Some(mut replaced) = replacement(self, &focus)? else { return Ok(None) };
        for (ancestor, index) in ancestors.into_iter().rev() {
            replaced = self.rules.with_part(&ancestor, index, replaced)?;
        }
        Ok(Some(replaced))
    }

    /// Every term that is one step away, each once, in the order of [`Self::redexes`].
    pub fn reducts(&mut self, term: &R::Term) -> Budgeted<Vec<R::Term>> {
        let mut reducts = Seen::new();
        for (position, _) in self.redexes(term)? {
            if let Some(reduct) = self.contract(term, &position)? {
                reducts.insert(&mut self.rules, &reduct)?;
            }
        }
        Ok(reducts.into_terms())
    }

    /// For each of `terms`, the number of the equal one among the distinct `known`.
    pub fn find_all(
        &mut self,
        terms: &[R::Term],
        known: &[R::Term],
    ) -> Budgeted<Vec<Option<usize>>> {
        let mut seen = Seen::new();
        known.iter().try_for_each(|term| seen.insert(&mut self.rules, term).map(drop))?;
        terms.iter().map(|term| seen.find(&mut self.rules, term)).collect()
    }

    /// The position of a step that leads from one term to the other, if there is one.
    ///
    /// A step changes only its redex, so this goes down into the one part in which the terms differ.
    pub fn step_between(&mut self, from: &R::Term, to: &R::Term) -> Budgeted<Option<Position>> {
        let (mut position, mut focus, mut target) = (Position::new(), from.clone(), to.clone());
        let mut redexes = Vec::new();
        loop {
            self.budget.spend(2)?;
            if self.is_redex(&focus)? {
                redexes.push(position.len());
            }
            let Some(counterparts) = self.rules.parts_like(&focus, &target)? else { break };
            let mut differing = Vec::new();
            for (index, ((_, part), other)) in
                self.rules.parts(&focus).into_iter().zip(counterparts).enumerate()
            {
                if !self.rules.are_equal(&part, &other)? {
                    differing.push((index, part, other));
                }
            }
            match differing.pop() {
                None => return self.step_to_itself(from),
                Some((index, part, other)) if differing.is_empty() => {
                    position.push(index);
                    (focus, target) = (part, other);
                }
                Some(_) => break,
            }
        }
        // The innermost comes first, since it is the cheapest to try and most often the one.
        for depth in redexes.into_iter().rev() {
            if self.leads_to(from, &position[..depth], to)? {
                position.truncate(depth);
                return Ok(Some(position));
            }
        }
        // In a typed calculus a step can turn `succ (pred 1)` into the numeral `1` as a whole.
        for (inner, _) in self.redexes(&focus)? {
            let whole = [&position[..], &inner].concat();
            if self.leads_to(from, &whole, to)? {
                return Ok(Some(whole));
            }
        }
        Ok(None)
    }

    fn step_to_itself(&mut self, term: &R::Term) -> Budgeted<Option<Position>> {
        for (position, redex) in self.redexes(term)? {
            if self.leads_to(&redex, &[], &redex)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// Whether the step at `position` leads from one term to the other.
    pub(super) fn leads_to(
        &mut self,
        from: &R::Term,
        position: &[usize],
        to: &R::Term,
    ) -> Budgeted<bool> {
        self.contract(from, position)?.map_or(Ok(false), |reduct| self.rules.are_equal(&reduct, to))
    }

    /// The normal form of a term with no loose indices. η comes last, since it makes no new β-redex
    /// in a β-normal term.
    pub fn normal_form(&mut self, term: &R::Term) -> Budgeted<R::Term> {
        let normal = self.rules.normal_form(term)?;
        if !self.has_eta {
            return Ok(normal);
        }
        let short = self.eta_normal_form(&normal)?;
        // In an ill-typed term it can uncover a constant's redex, as in `fst (\x. (a, b) x)`.
        if self.with_eta(false, |this| this.next_redex(&short, super::Strategy::Normal))?.is_some()
        {
            return self.budget.descend(|| self.normal_form(&short));
        }
        Ok(short)
    }

    fn eta_normal_form(&mut self, term: &R::Term) -> Budgeted<R::Term> {
        let mut term = term.clone();
        for (index, (_, part)) in self.rules.parts(&term).into_iter().enumerate() {
            let short = self.budget.descend(|| self.eta_normal_form(&part))?;
            if self.rules.size(&short) < self.rules.size(&part) {
                term = self.rules.with_part(&term, index, short)?;
            }
        }
        Ok(self.rules.eta_contractum(&term)?.unwrap_or(term))
    }
}
