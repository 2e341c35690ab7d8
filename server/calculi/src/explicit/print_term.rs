//! Terms in source syntax.

use super::print::{Precedence, Printer, Written, constant_name, is_default_classifier};
use super::{Binding, Expr, Term, Type};
use crate::{Mark, grow};

impl Printer<'_> {
    pub(super) fn term(&mut self, term: &Term, precedence: Precedence) -> Written {
        if term.mark() == Some(Mark::HIGHLIGHT) {
            self.put("⟦")?;
            self.group(false, |this| this.bare(term))?;
            return self.put("⟧");
        }
        let own = match term.expr() {
            Expr::Lambda(..)
            | Expr::TypeLambda(..)
            | Expr::Ascribe(..)
            | Expr::Let(..)
            | Expr::For(..)
            | Expr::Pack(..)
            | Expr::Unpack(..)
            | Expr::If(..) => Precedence::Loose,
            Expr::Apply(..) | Expr::TypeApply(..) => Precedence::Function,
            _ => Precedence::Argument,
        };
        self.group(precedence > own, |this| this.bare(term))
    }

    fn bare(&mut self, term: &Term) -> Written {
        match term.expr() {
            Expr::Bound(index) => match self.terms.get(*index as usize).cloned() {
                Ok(name) => self.put(&name),
                Err(loose) => self.put(self.outer_terms.iter().nth_back(loose)?),
            },
            Expr::Lambda(binding, annotations, body) => {
                self.put("\\")?;
                let between = |this: &mut Self| {
                    this.put(if annotations.is_empty() { "" } else { " : " })?;
                    this.list(annotations, ", ", Self::annotation)?;
                    this.put(". ")
                };
                self.bind_term(binding, between, body)
            }
            Expr::Apply(function, argument) => {
                self.term(function, Precedence::Function)?;
                self.put(" ")?;
                self.term(argument, Precedence::Argument)
            }
            Expr::TypeLambda(binding, classifier, body) => {
                self.put("/\\")?;
                self.type_binders(binding, classifier, body)
            }
            Expr::TypeApply(function, argument) => {
                self.term(function, Precedence::Function)?;
                self.put(" [")?;
                self.ty(argument, Precedence::Loose)?;
                self.put("]")
            }
            Expr::Ascribe(term, ty) => {
                self.term(term, Precedence::Argument)?;
                self.put(" as ")?;
                self.ty(ty, Precedence::Loose)
            }
            Expr::Let(binding, value, body) => {
                self.put("let ")?;
                self.bind_term(binding, |this| this.definition(value), body)
            }
            Expr::For(binding, cases, body) => {
                self.put("for ")?;
                self.bind_type(&binding.name, |this| this.cases(cases), |this| this.bare(body))
            }
            Expr::Record(fields) => {
                self.put("{")?;
                self.list(fields, ", ", |this, (label, value)| {
                    this.put(label)?;
                    this.put(" = ")?;
                    this.term(value, Precedence::Loose)
                })?;
                self.put("}")
            }
            Expr::Project(record, label) => {
                let is_numeral = matches!(record.expr(), Expr::Numeral(_));
                self.group(is_numeral, |this| this.term(record, Precedence::Argument))?;
                self.put(".")?;
                self.put(label)
            }
            Expr::Pack(witness, content, ty) => {
                self.put("{*")?;
                self.annotation(witness)?;
                self.put(", ")?;
                self.term(content, Precedence::Loose)?;
                self.put("} as ")?;
                self.ty(ty, Precedence::Loose)
            }
            Expr::Unpack(hidden, binding, package, body) => {
                self.put("let {")?;
                let chosen = self.terms.choose(&binding.name);
                let between = |this: &mut Self| {
                    this.put(&format!(", {}}}", chosen.0))?;
                    this.definition(package)
                };
                self.bind_type(&hidden.name, between, |this| this.under(chosen.clone(), body))
            }
            Expr::If(test, yes, no) => {
                self.put("if ")?;
                self.term(test, Precedence::Operand)?;
                self.put(" then ")?;
                self.term(yes, Precedence::Operand)?;
                self.put(" else ")?;
                self.term(no, Precedence::Loose)
            }
            Expr::Numeral(number) => self.put(&number.to_string()),
            constant => self.put(constant_name(constant)?),
        }
    }

    fn definition(&mut self, value: &Term) -> Written {
        self.put(" = ")?;
        self.term(value, Precedence::Loose)?;
        self.put(" in ")
    }

    /// Writes a term binder's name, `between`, and `body` in its scope.
    fn bind_term(
        &mut self,
        binding: &Binding,
        between: impl FnOnce(&mut Self) -> Written,
        body: &Term,
    ) -> Written {
        let chosen = self.terms.choose(&binding.name);
        self.put(&chosen.0)?;
        between(self)?;
        self.under(chosen, body)
    }

    fn under(&mut self, chosen: crate::base::names::Chosen, body: &Term) -> Written {
        self.terms.enter(chosen);
        let written = grow(|| self.bare(body));
        self.terms.leave();
        written
    }

    /// What follows `/\`. Binders with nothing to say of their variables share one sign.
    fn type_binders(&mut self, binding: &Binding, classifier: &Type, body: &Term) -> Written {
        self.bind_type(
            &binding.name,
            |this| this.classifier(classifier),
            |this| match body.expr() {
                Expr::TypeLambda(binding, inner, body)
                    if is_default_classifier(classifier) && is_default_classifier(inner) =>
                {
                    this.put(" ")?;
                    this.type_binders(binding, inner, body)
                }
                _ => this.put(". ").and_then(|()| this.bare(body)),
            },
        )
    }
}
