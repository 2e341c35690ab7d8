//! The λ-calculus with named variables, by the textbook's clauses: an oracle for single steps.

use std::fmt;

/// A pure term.
#[derive(Clone, Debug)]
pub enum Named {
    /// `x`.
    Variable(String),
    /// `\x. M`.
    Lambda(String, Box<Self>),
    /// `M N`.
    Apply(Box<Self>, Box<Self>),
}

use Named::{Apply, Lambda, Variable};

impl Named {
    fn has_free(&self, name: &str) -> bool {
        match self {
            Variable(own) => own == name,
            Lambda(own, body) => own != name && body.has_free(name),
            Apply(function, argument) => function.has_free(name) || argument.has_free(name),
        }
    }

    fn substitute(&self, name: &str, value: &Self) -> Self {
        match self {
            _ if !self.has_free(name) => self.clone(),
            Variable(_) => value.clone(),
            Apply(function, argument) => Apply(
                function.substitute(name, value).into(),
                argument.substitute(name, value).into(),
            ),
            Lambda(own, body) => {
                let mut fresh = own.clone();
                while value.has_free(&fresh) || (fresh != *own && body.has_free(&fresh)) {
                    fresh.push('\'');
                }
                let body = body.substitute(own, &Variable(fresh.clone()));
                Lambda(fresh, body.substitute(name, value).into())
            }
        }
    }

    /// Whether the terms are α-equivalent.
    pub fn is_renaming_of(&self, other: &Self) -> bool {
        fn agree<'t>(
            this: &'t Named,
            that: &'t Named,
            binders: &mut Vec<(&'t str, &'t str)>,
        ) -> bool {
            match (this, that) {
                (Variable(x), Variable(y)) => binders
                    .iter()
                    .rfind(|pair| pair.0 == x || pair.1 == y)
                    .map_or(x == y, |pair| *pair == (x, y)),
                (Lambda(x, this), Lambda(y, that)) => {
                    binders.push((x, y));
                    let agree = agree(this, that, binders);
                    binders.pop();
                    agree
                }
                (Apply(f, m), Apply(g, n)) => agree(f, g, binders) && agree(m, n, binders),
                _ => false,
            }
        }
        agree(self, other, &mut Vec::new())
    }

    fn contractum(&self, has_eta: bool) -> Option<Self> {
        match self {
            Apply(function, argument) if let Lambda(name, body) = &**function => {
                Some(body.substitute(name, argument))
            }
            Lambda(name, body) if has_eta && let Apply(function, argument) = &**body => {
                let is_redex = matches!(&**argument, Variable(last) if last == name)
                    && !function.has_free(name);
                is_redex.then(|| (**function).clone())
            }
            _ => None,
        }
    }

    /// The terms that one step of the strategy called `strategy` leads to: at most one, but for `any`.
    pub fn steps(&self, strategy: &str, has_eta: bool) -> Vec<Self> {
        let is_value = |term: &Self| !matches!(term, Apply(..));
        let (mut root, mut inner) = (Vec::from_iter(self.contractum(has_eta)), Vec::new());
        let steps = |part: &Self| part.steps(strategy, has_eta).into_iter();
        match self {
            Variable(_) => {}
            Lambda(..) if strategy == "value" => root.clear(),
            Lambda(..) if strategy == "name" => {}
            Lambda(name, body) => {
                inner.extend(steps(body).map(|body| Lambda(name.clone(), body.into())))
            }
            Apply(function, argument) => {
                inner.extend(
                    steps(function).map(|function| Apply(function.into(), argument.clone())),
                );
                if !matches!(strategy, "head" | "name")
                    && (strategy != "value" || is_value(function))
                {
                    inner.extend(
                        steps(argument).map(|argument| Apply(function.clone(), argument.into())),
                    );
                }
                root.retain(|_| strategy != "value" || is_value(argument));
            }
        }
        let mut steps =
            if strategy == "applicative" { [inner, root] } else { [root, inner] }.concat();
        steps.truncate(if strategy == "any" { usize::MAX } else { 1 });
        steps
    }
}

/// Writes the term with every bracket.
impl fmt::Display for Named {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Variable(name) => out.write_str(name),
            Lambda(name, body) => write!(out, "(\\{name}. {body})"),
            Apply(function, argument) => write!(out, "({function} {argument})"),
        }
    }
}
