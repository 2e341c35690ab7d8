//! The derivation of `Γ |- T : K`, for a type whose kinds have all been inferred.

use super::{Fomega, Typed};
use crate::Derivation;
use crate::explicit::{Binder, Binding, Form, Ty};

impl Fomega<'_> {
    /// The derivation of a kinding that holds.
    pub fn derive_kind(&mut self, ty: Ty, kind: Ty) -> Typed<Derivation> {
        let conclusion = self.store.judgement(&self.scope, None, ":", &[ty, kind])?;
        let (rule, premises) = self.store.budget.descend(|| self.kinding_premises(ty, kind))?;
        Ok(Derivation::new(rule, conclusion, premises))
    }

    fn kinding_premises(&mut self, ty: Ty, kind: Ty) -> Typed<(&'static str, Vec<Derivation>)> {
        let (rule, premises) = match self.store.form(ty).clone() {
            Form::Arrow(from, to) => ("K-Arrow", vec![(from, kind), (to, kind)]),
            Form::Binder(binder, name, of_variable, body) => {
                let (rule, of_body) = match (binder, self.store.form(kind)) {
                    (Binder::Operator, &Form::Arrow(_, to)) => ("K-TAbs", to),
                    _ => ("K-All", kind),
                };
                return self.with_variable(&Binding::from(name), of_variable, |this, variable| {
                    let body = this.store.instantiate(body, &[variable])?;
                    Ok((rule, vec![this.derive_kind(body, of_body)?]))
                });
            }
            Form::Apply(operator, argument) => {
                let from = self.store.unknown()?;
                let arrow = self.store.intern(Form::Arrow(from, kind))?;
                for (part, kind) in [(operator, arrow), (argument, from)] {
                    self.annotation(&self.store.export(part)?, kind)?;
                }
                (
                    "K-TApp",
                    vec![
                        (operator, self.store.settle(arrow)?),
                        (argument, self.store.settle(from)?),
                    ],
                )
            }
            Form::For(_, cases, body) => {
                let instances =
                    cases.iter().map(|&case| Ok((self.store.instantiate(body, &[case])?, kind)));
                ("K-For", instances.collect::<Typed<_>>()?)
            }
            Form::Meet(parts) => ("K-Meet-I", parts.iter().map(|&part| (part, kind)).collect()),
            Form::Top => ("K-Meet-I", Vec::new()),
            _ => ("K-TVar", Vec::new()),
        };
        let premises = premises.into_iter().map(|(ty, kind)| self.derive_kind(ty, kind));
        Ok((rule, premises.collect::<Typed<_>>()?))
    }
}
