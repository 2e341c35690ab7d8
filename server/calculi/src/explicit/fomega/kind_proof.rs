//! The proof of `Γ |- T : K`, for a type whose kinds have all been inferred.

use super::{Fomega, Rule, Typed};
use crate::Proof;
use crate::explicit::{Binder, Binding, Form, Judgement, Statement, Traversal, Ty};

impl Fomega<'_> {
    /// The proof of a kinding that [`Fomega::kind_alike`] has found.
    pub fn prove_kind(&mut self, ty: Ty, kind: Ty) -> Typed<Proof<Judgement, Rule>> {
        Ok(self.proving(|this| this.write_kinding(ty, kind))?.1)
    }

    fn write_kinding(&mut self, ty: Ty, kind: Ty) -> Typed<()> {
        let start = self.checkpoint();
        let rule = self.store.budget.descend(|| self.write_kinding_premises(ty, kind))?;
        Ok(self.conclude(start, rule, Statement::Kinding(ty, kind))?)
    }

    fn write_kinding_premises(&mut self, ty: Ty, kind: Ty) -> Typed<Rule> {
        let (rule, premises) = match self.store.form(ty).clone() {
            Form::Arrow(from, to) => (Rule::KArrow, vec![(from, kind), (to, kind)]),
            Form::Binder(binder, name, of_variable, body) => {
                let (rule, of_body) = match (binder, self.store.form(kind)) {
                    (Binder::Operator, &Form::Arrow(_, to)) => (Rule::KTAbs, to),
                    _ => (Rule::KAll, kind),
                };
                return self.with_variable(&Binding::from(name), of_variable, |this, variable| {
                    let body = this.store.instantiate(body, &[variable])?;
                    this.write_kinding(body, of_body).map(|()| rule)
                });
            }
            Form::Apply(operator, argument) => {
                let from = self.store.unknown()?;
                let arrow = self.store.intern(Form::Arrow(from, kind))?;
                for (part, kind) in [(operator, arrow), (argument, from)] {
                    self.annotation(&self.store.export(part)?, kind)?;
                }
                let (arrow, from) = (self.store.settle(arrow)?, self.store.settle(from)?);
                (Rule::KTApp, vec![(operator, arrow), (argument, from)])
            }
            Form::For(_, cases, body) => {
                let instances =
                    cases.iter().map(|&case| Ok((self.store.instantiate(body, &[case])?, kind)));
                (Rule::KFor, instances.collect::<Typed<_>>()?)
            }
            Form::Meet(parts) => (Rule::KMeetI, parts.iter().map(|&part| (part, kind)).collect()),
            Form::Top => (Rule::KMeetI, Vec::new()),
            _ => (Rule::KTVar, Vec::new()),
        };
        premises.into_iter().try_for_each(|(ty, kind)| self.write_kinding(ty, kind))?;
        Ok(rule)
    }
}
