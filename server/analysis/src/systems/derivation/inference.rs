//! One line with its premises. They may be cited in any order, so orders are tried until the kernel
//! accepts one. If it accepts none, the objection to the order that got furthest is reported.

use itype_calculi::RuleName;
use itype_syntax::ast::Line;

use super::context::Entry;
use super::judge::{Read, blaming_the_line, lower, wrong};
use super::{Citable, Objection, Rules};
use crate::Diagnostic;
use crate::prose::abridged;
use crate::system::{ItemCtx, SystemResult};

/// Every order of so many premises is tried. Only a rule with a premise for each field or conjunct
/// takes more, and there the objection tells which place to fill next.
const MAX_PERMUTED: usize = 6;

pub(super) struct Inference<'i, 'a, J> {
    pub cx: &'i ItemCtx<'a>,
    pub line: &'a Line,
    pub conclusion: &'i Read<'a, J>,
    pub premises: Vec<(&'a Line, &'i Read<'a, J>)>,
}

/// For each place of the rule, a premise and one of its readings.
type Order = Vec<(usize, usize)>;

impl<J: Clone> Inference<'_, '_, J> {
    /// Why the line doesn't follow by `rule`, if it doesn't.
    pub(super) fn fault<R: Rules<Judgement = J>>(
        &self,
        rules: &mut R,
        rule: Citable<R::Rule>,
    ) -> SystemResult<Option<Diagnostic>> {
        let mut readings = Vec::new();
        for position in 0..self.premises.len() {
            match self.readings(rules, rule, position)? {
                Ok(found) => readings.push(found),
                // If the rule is not for this line at all, that is the more useful thing to say.
                Err(mismatch) => {
                    return match rules.check(rule.rule, &self.conclusion.judgement, &[])? {
                        Some(objection @ (Objection::Rule(_) | Objection::Subject(_))) => {
                            self.diagnostic(rules, rule, &Order::new(), objection).map(Some)
                        }
                        _ => Ok(Some(mismatch)),
                    };
                }
            }
        }
        let mut search =
            OrderSearch { inference: self, rules, rule: rule.rule, readings, best: None };
        if search.finds_an_order()? {
            return Ok(None);
        }
        let Some((order, objection)) = search.best else {
            return Err(self.cx.internal_error("a line was refused without an objection"));
        };
        self.diagnostic(rules, rule, &order, objection).map(Some)
    }

    /// What the premise can mean under the conclusion's context. There is more than one reading
    /// where a variable may be the old one of its name, or the one that the rule binds.
    fn readings<R: Rules<Judgement = J>>(
        &self,
        rules: &mut R,
        rule: Citable<R::Rule>,
        position: usize,
    ) -> SystemResult<Result<Vec<J>, Diagnostic>> {
        let ((cited, premise), conclusion) = (self.premises[position], &self.conclusion.written);
        let (name, number) = (rule.rule.name(), &cited.number.text);
        let text = |entry: Entry<'_>| abridged(self.cx.text(entry.span()), 80);
        let mismatch = |words: String| {
            wrong(self.line.premises[position].span, format!("`{name}` {words}"))
                .label(cited.judgement(), format!("line {number}"))
        };
        let own = premise.written.sequent();
        let rebindable =
            if rule.binds { premise.written.rebindable(conclusion) } else { Vec::new() };
        let (mut readings, mut fault) = (Vec::new(), None);
        for rebound in std::iter::once(None).chain(rebindable.into_iter().map(Some)) {
            self.cx.budget.spend(4 + 2 * own.variables.len())?;
            let problem = match premise.written.aligned(conclusion, rebound) {
                Err(missing) => mismatch(format!(
                    "needs `{}` in the context of its premise too, and line {number} lacks it",
                    text(missing)
                )),
                Ok(aligned) if let (Some(&extra), false) = (aligned.extras.first(), rule.binds) => {
                    mismatch(format!(
                        "needs its premise in the same context, but line {number} also has `{}`",
                        text(extra)
                    ))
                }
                Ok(aligned) if aligned.sequent.has_layout_of(&own) => {
                    if rebound.is_none() || readings.is_empty() {
                        readings.push(premise.judgement.clone());
                    }
                    continue;
                }
                Ok(aligned) => match blaming_the_line(lower(self.cx, rules, &aligned.sequent))? {
                    Ok(reading) => {
                        readings.push(reading);
                        continue;
                    }
                    Err(_) => mismatch(format!(
                        "needs the same bounds in its premise, and line {number} has others"
                    )),
                },
            };
            fault.get_or_insert(problem);
        }
        Ok(fault.filter(|_| readings.is_empty()).map_or(Ok(readings), Err))
    }

    fn diagnostic<R: Rules<Judgement = J>>(
        &self,
        rules: &mut R,
        rule: Citable<R::Rule>,
        order: &Order,
        objection: Objection<J>,
    ) -> SystemResult<Diagnostic> {
        let (line, name) = (self.line, rule.rule.name());
        let at = |span, words: &str| wrong(span, format!("`{name}` {words}"));
        let at_premise = |place: usize, words: &str| match order.get(place) {
            Some(&(position, _)) => {
                let cited = self.premises[position].0;
                let label = format!("line {} says this", cited.number.text);
                at(line.premises[position].span, words).label(cited.judgement(), label)
            }
            None => at(line.justification, words),
        };
        let [left, right] = line.claim.parts().map(|part| part.outer());
        let error = match objection {
            Objection::Rule(words) => at(line.justification, &words),
            Objection::NeedsPremise(place, needed) => match rules.print(&needed)? {
                Some(needed) => at_premise(place, &format!("needs the premise `{needed}`")),
                None => at_premise(place, "needs another premise, which is too large to show"),
            },
            Objection::Premise(place, words) => at_premise(place, &words),
            Objection::Subject(words) => at(left, &words),
            Objection::Type(words) => at(right, &words),
            Objection::Claim(words) => at(line.claim.span(), &words),
        };
        let error = error.note(format!("`{name}` concludes {}", rule.text));
        let mut atoms = self.premises.iter().filter_map(|(_, it)| it.written.restated_atom());
        Ok(match atoms.next().filter(|_| rule.binds) {
            Some(atom) => {
                error.help(format!("`{atom}` is a declared atom: give a new variable another name"))
            }
            None => error,
        })
    }
}

impl<J> Objection<J> {
    /// How many premises the kernel had taken when it objected, counted from 1.
    fn progress(&self) -> usize {
        match self {
            Self::Rule(_) => 0,
            Self::NeedsPremise(place, _) | Self::Premise(place, _) => 1 + place,
            Self::Subject(_) | Self::Type(_) | Self::Claim(_) => usize::MAX,
        }
    }
}

struct OrderSearch<'s, R: Rules> {
    inference: &'s Inference<'s, 's, R::Judgement>,
    rules: &'s mut R,
    rule: R::Rule,
    readings: Vec<Vec<R::Judgement>>,
    best: Option<(Order, Objection<R::Judgement>)>,
}

impl<R: Rules> OrderSearch<'_, R> {
    fn finds_an_order(&mut self) -> SystemResult<bool> {
        let mut order: Order = (0..self.readings.len()).map(|premise| (premise, 0)).collect();
        if order.len() <= MAX_PERMUTED {
            return self.permute(&mut order, 0);
        }
        if self.accepts(&order)? {
            return Ok(true);
        }
        // Put each later premise in the place that is objected to, and go on from the best.
        let mut place = 0;
        while let Some((mut order, reached)) = self.furthest() {
            for other in place + 1..order.len() {
                order.swap(place, other);
                if self.accepts(&order)? {
                    return Ok(true);
                }
                order.swap(place, other);
            }
            match self.furthest() {
                Some((_, now)) if now <= order.len() && now > place + 1 && now >= reached => {
                    place = now - 1;
                }
                _ => break,
            }
        }
        Ok(false)
    }

    fn furthest(&self) -> Option<(Order, usize)> {
        self.best.as_ref().map(|(order, objection)| (order.clone(), objection.progress()))
    }

    /// Tries every order and reading of the premises from `place` on, the written order first.
    fn permute(&mut self, order: &mut Order, place: usize) -> SystemResult<bool> {
        if place == order.len() {
            return self.accepts(order);
        }
        for other in place..order.len() {
            order.swap(place, other);
            for reading in 0..self.readings[order[place].0].len() {
                order[place].1 = reading;
                if self.permute(order, place + 1)? {
                    return Ok(true);
                }
            }
            order.swap(place, other);
        }
        Ok(false)
    }

    fn accepts(&mut self, order: &Order) -> SystemResult<bool> {
        self.inference.cx.budget.spend(2 + order.len())?;
        let premises = order.iter().map(|&(premise, reading)| &self.readings[premise][reading]);
        let (conclusion, premises) =
            (&self.inference.conclusion.judgement, Vec::from_iter(premises));
        let Some(objection) = self.rules.check(self.rule, conclusion, &premises)? else {
            return Ok(true);
        };
        if self.best.as_ref().is_none_or(|(_, best)| objection.progress() > best.progress()) {
            self.best = Some((order.clone(), objection));
        }
        Ok(false)
    }
}
