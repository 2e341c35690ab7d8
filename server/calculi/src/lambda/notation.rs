//! The notations that a first course teaches. Unlike [`Printer`](super::Printer), they keep every name as it is.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Form, Literal, Term};
use crate::rewriting::Role;
use crate::{Budget, Budgeted, Name};

/// A way to write a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `\f x. f (\y. x)`.
    Usual,
    /// `(\f. (\x. (f (\y. x))))`.
    FullyBracketed,
    /// `\f x. f \y. x`.
    Unbracketed,
    /// `\. \. 1 (\. 1)`, de Bruijn's.
    Nameless,
}

impl Notation {
    /// `term` in this notation. But for [`Notation::Nameless`] it must have no loose index, and no
    /// [captured name](captured_free_variable).
    pub fn write(self, term: &Term, budget: &Budget) -> Budgeted<String> {
        let mut writer =
            Writer { notation: self, binders: Vec::new(), text: String::new(), budget };
        writer.term(term, None, true)?;
        Ok(writer.text)
    }
}

/// Each subterm of a term with no loose index once, in the usual notation, outer before inner and left
/// before right. Names count, so `\x. x` and `\y. y` are two.
pub fn subterms(term: &Term, budget: &Budget) -> Budgeted<Vec<String>> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![term.clone()]);
    while let Some(term) = pending.pop() {
        let text = Notation::Usual.write(&term, budget)?;
        if !seen.insert(text.clone()) {
            continue;
        }
        found.push(text);
        for (_, binder, part) in term.written_parts().into_iter().rev() {
            pending.push(match binder {
                Some(name) => part.substitute(&Term::free(name.clone()), budget)?,
                None => part.clone(),
            });
        }
    }
    Ok(found)
}

/// The names of all the binders of a term.
pub fn bound_names(term: &Term, budget: &Budget) -> Budgeted<FxHashSet<Name>> {
    let (mut names, mut pending) = (FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        budget.spend(1)?;
        if let Form::Lambda(name, _) | Form::Let(name, ..) = term.form() {
            names.insert(name.clone());
        }
        pending.extend(term.form().parts().into_iter().flatten());
    }
    Ok(names)
}

/// A free variable under a binder of its own name, as unfolding a definition can put one.
pub fn captured_free_variable(term: &Term, budget: &Budget) -> Budgeted<Option<Name>> {
    fn find<'t>(
        term: &'t Term,
        bound: &mut FxHashMap<&'t Name, usize>,
        budget: &Budget,
    ) -> Budgeted<Option<Name>> {
        if let Form::Free(name) = term.form() {
            return Ok(bound.get(name).is_some_and(|&count| count > 0).then(|| name.clone()));
        }
        for (_, binder, part) in term.written_parts() {
            binder.into_iter().for_each(|name| *bound.entry(name).or_default() += 1);
            let found = budget.descend(|| find(part, bound, budget))?;
            if found.is_some() {
                return Ok(found);
            }
            binder.into_iter().for_each(|name| *bound.entry(name).or_default() -= 1);
        }
        Ok(None)
    }
    find(term, &mut FxHashMap::default(), budget)
}

struct Writer<'t> {
    notation: Notation,
    binders: Vec<&'t Name>,
    text: String,
    budget: &'t Budget,
}

impl<'t> Writer<'t> {
    fn put(&mut self, text: &str) -> Budgeted<()> {
        self.text.push_str(text);
        self.budget.reserve(2 * text.len())
    }

    /// `operand` is the term's role in an application around it. It `is_last` if the text ends, or
    /// a bracket or keyword comes, right after it.
    fn term(&mut self, term: &'t Term, operand: Option<Role>, is_last: bool) -> Budgeted<()> {
        let is_open =
            matches!(term.form(), Form::Lambda(..) | Form::Let(..)) || term.as_case().is_some();
        let is_bracketed = match operand {
            _ if term.size() == 1 || term.as_pair().is_some() => false,
            _ if self.notation == Notation::FullyBracketed => true,
            None => false,
            Some(Role::Function) => is_open,
            Some(_) => !(is_open && is_last && self.notation == Notation::Unbracketed),
        };
        self.put(if is_bracketed { "(" } else { "" })?;
        self.budget.descend(|| self.bare(term, is_bracketed || is_last))?;
        self.put(if is_bracketed { ")" } else { "" })
    }

    fn bare(&mut self, term: &'t Term, is_last: bool) -> Budgeted<()> {
        if let Some([first, second]) = term.as_pair() {
            self.after("(", None, first)?;
            self.after(", ", None, second)?;
            return self.put(")");
        }
        if let Some(case) = term.as_case() {
            let [(x, left), (y, right)] = case.bodies();
            self.after("case ", None, case.subject)?;
            self.after(&format!(" of inl {x} => "), Some(x), left)?;
            return self.after(&format!(" | inr {y} => "), Some(y), right);
        }
        match term.form() {
            Form::Bound(index) if self.notation == Notation::Nameless => {
                self.put(&index.to_string())
            }
            Form::Bound(index) => {
                self.put(self.binders.iter().nth_back(*index as usize).map_or("_", |name| name))
            }
            Form::Free(word) | Form::Literal(Literal::Int(word) | Literal::Real(word)) => {
                self.put(word)
            }
            Form::Literal(Literal::Constant(constant)) => self.put(constant.name()),
            Form::Hole => self.put("?"),
            Form::Lambda(name, body) if self.notation == Notation::Nameless => {
                self.after("\\. ", Some(name), body)
            }
            Form::Lambda(..) => self.lambdas(term),
            Form::Let(name, value, body) => {
                self.after(&format!("let {name} = "), None, value)?;
                self.after(" in ", Some(name), body)
            }
            Form::Apply(function, argument) => {
                self.term(function, Some(Role::Function), false)?;
                self.put(" ")?;
                self.term(argument, Some(Role::Argument), is_last)
            }
        }
    }

    fn lambdas(&mut self, mut term: &'t Term) -> Budgeted<()> {
        let outside = self.binders.len();
        while let Form::Lambda(name, body) = term.form()
            && (self.binders.len() == outside || self.notation != Notation::FullyBracketed)
        {
            self.put(if self.binders.len() == outside { "\\" } else { " " })?;
            self.put(name)?;
            self.binders.push(name);
            term = body;
        }
        self.after(". ", None, term)?;
        self.binders.truncate(outside);
        Ok(())
    }

    /// Writes `text`, and then a part that reaches as far right as it can.
    fn after(&mut self, text: &str, binder: Option<&'t Name>, part: &'t Term) -> Budgeted<()> {
        let outside = self.binders.len();
        self.put(text)?;
        self.binders.extend(binder);
        self.term(part, None, true)?;
        self.binders.truncate(outside);
        Ok(())
    }
}
