//! When two normal terms count as one inhabitant: if they are η-equal once their types are erased.
//!
//! So `/\X. \x : X. \y : X. x` and `/\X. \x : X. \y : Top. x` are one. No program can tell them apart,
//! and with subtyping nearly every term has endless variants of that sort.

use smol_str::format_smolstr;

use super::print::constant_name;
use super::{Expr, Part, Term};
use crate::lambda::{self, Form, equal_up_to_renaming, eta_normal_form};
use crate::{Budget, Budgeted, GaveUp, Name};

impl Term {
    /// A text that two normal terms share just if they are one inhabitant.
    pub fn erasure_key(&self, budget: &Budget) -> Budgeted<String> {
        let short = eta_normal_form(&encode(self, budget)?, budget)?;
        let (mut key, mut pending) = (String::new(), vec![&short]);
        while let Some(part) = pending.pop() {
            budget.spend(1)?;
            key.push_str(&match part.form() {
                Form::Bound(index) => format_smolstr!("#{index} "),
                Form::Free(name) => format_smolstr!("{name} "),
                Form::Lambda(_, body) => {
                    pending.push(body);
                    "\\".into()
                }
                Form::Apply(function, argument) => {
                    pending.extend([argument, function]);
                    "@".into()
                }
                Form::Let(..) | Form::Literal(_) | Form::Hole => {
                    return Err(GaveUp::Incomplete("only a normal term has a key"));
                }
            });
        }
        Ok(key)
    }
}

/// The erasure, with a free variable for each construct that the pure λ-calculus lacks.
fn encode(term: &Term, budget: &Budget) -> Budgeted<lambda::Term> {
    let build = |form| lambda::Term::build(form, None, budget);
    let call = |name: Name, arguments: Vec<lambda::Term>| {
        arguments.into_iter().try_fold(build(Form::Free(name))?, |f, x| build(Form::Apply(f, x)))
    };
    let mut subterms = Vec::new();
    term.expr()
        .for_each(|part| subterms.extend(if let Part::Term(it) = part { Some(it) } else { None }));
    let parts = subterms.into_iter().map(|part| budget.descend(|| encode(part, budget)));
    let parts = parts.collect::<Budgeted<Vec<lambda::Term>>>()?;
    let binder = |body: &lambda::Term| build(Form::Lambda(Name::default(), body.clone()));
    match (term.expr(), &parts[..]) {
        (Expr::Bound(index), _) => build(Form::Bound(*index)),
        (Expr::Lambda(..), [body]) => binder(body),
        (Expr::Apply(..), [function, argument]) => match (function.form(), argument.form()) {
            (Form::Free(name), Form::Free(digits))
                if name == "succ"
                    && let Ok(number) = digits.parse::<u128>() =>
            {
                call(format_smolstr!("{}", number.saturating_add(1)), Vec::new())
            }
            _ => build(Form::Apply(function.clone(), argument.clone())),
        },
        (Expr::Let(..) | Expr::Unpack(..), [value, body]) => {
            call("<let>".into(), vec![value.clone(), binder(body)?])
        }
        (Expr::Record(fields), _) => {
            let mut fields: Vec<(&Name, lambda::Term)> =
                fields.iter().map(|it| &it.0).zip(parts).collect();
            fields.sort_by_key(|field| field.0);
            if let Some(whole) = copied_record(&fields, budget)? {
                return Ok(whole);
            }
            let (labels, values): (Vec<&str>, _) =
                fields.into_iter().map(|(label, it)| (label.as_str(), it)).unzip();
            call(format_smolstr!("{{{}}}", labels.join(",")), values)
        }
        (Expr::Project(_, label), _) => call(format_smolstr!(".{label}"), parts),
        (Expr::Pack(..), _) => call("<pack>".into(), parts),
        (Expr::If(..), _) => call("<if>".into(), parts),
        (Expr::Numeral(number), _) => call(format_smolstr!("{number}"), parts),
        (_, [inner]) => Ok(inner.clone()),
        (constant, _) => call(constant_name(constant).unwrap_or_default().into(), parts),
    }
}

/// `r`, if the fields are `a = r.a, b = r.b` and so on: η for records.
fn copied_record(
    fields: &[(&Name, lambda::Term)],
    budget: &Budget,
) -> Budgeted<Option<lambda::Term>> {
    let mut whole = None::<lambda::Term>;
    for (label, value) in fields {
        let value = eta_normal_form(value, budget)?;
        let Form::Apply(projection, record) = value.form() else { return Ok(None) };
        if !matches!(projection.form(), Form::Free(name) if name.strip_prefix('.') == Some(label))
            || !equal_up_to_renaming(whole.get_or_insert_with(|| record.clone()), record, budget)?
        {
            return Ok(None);
        }
    }
    Ok(whole)
}
