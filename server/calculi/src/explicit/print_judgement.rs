//! Judgements in source syntax.

use super::print::{Free, Printer, WIDTH, sequent, sign_of};
use super::{Context, Form, Judgement, Part, Statement, Term, Type};
use crate::base::names::Names;
use crate::{Budget, Budgeted, Name, Proof, RuleName};

/// A judgement as text, in parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct JudgementText {
    /// The entries `X <: T` or `X : K`.
    pub types: Vec<String>,
    /// The entries `x : T`.
    pub terms: Vec<String>,
    /// What follows the `|-`.
    pub statement: String,
}

type Avoid<'a> = &'a dyn Fn(&str) -> bool;

impl Context {
    /// The entries, and then `parts` under them. `write` gives the text of one type or term.
    fn write<const N: usize>(
        &self,
        parts: [Part<'_>; N],
        (avoid_type, avoid_term): (Avoid<'_>, Avoid<'_>),
        max_bytes: usize,
        write: fn(&mut Printer<'_>, Part<'_>) -> Option<String>,
    ) -> Option<(Vec<String>, Vec<String>, Vec<String>)> {
        let entries = self.types.iter().chain(&*self.terms).map(|(_, ty)| Part::Type(ty));
        let mut printer = Printer::new(entries.chain(parts), &[], &[], max_bytes);
        printer.types = printer.types.avoiding(avoid_type);
        printer.terms = printer.terms.avoiding(avoid_term);
        // All variables are named first, so that no binder in a bound takes the name of a later one.
        let choose = |names: &mut Names<'_>, entries: &[(Name, Type)]| {
            Vec::from_iter(entries.iter().map(|(name, _)| names.choose(name)))
        };
        let (mut types, mut terms) = (Vec::new(), Vec::new());
        for (name, (_, classifier)) in
            choose(&mut printer.types, &self.types).into_iter().zip(&*self.types)
        {
            types.push(if matches!(classifier.form(), Form::Omitted) {
                name.0.to_string()
            } else {
                let shown = write(&mut printer, Part::Type(classifier))?;
                format!("{} {} {shown}", name.0, sign_of(classifier))
            });
            printer.types.enter(name);
        }
        for (name, (_, ty)) in choose(&mut printer.terms, &self.terms).into_iter().zip(&*self.terms)
        {
            terms.push(format!("{} : {}", name.0, write(&mut printer, Part::Type(ty))?));
            printer.terms.enter(name);
        }
        let parts = parts.into_iter().map(|part| write(&mut printer, part));
        Some((types, terms, parts.collect::<Option<_>>()?))
    }

    fn abridged<const N: usize>(
        &self,
        parts: [Part<'_>; N],
        taken: &Free,
    ) -> (Vec<String>, Vec<String>) {
        let write = |printer: &mut Printer<'_>, part: Part<'_>| Some(printer.abridged(part));
        let avoid: (Avoid<'_>, Avoid<'_>) =
            (&|name| taken.types.contains(name), &|name| taken.terms.contains(name));
        let (types, terms, parts) = self.write(parts, avoid, WIDTH, write).unwrap_or_default();
        ([types, terms].concat(), parts)
    }

    /// A type of this context for a message, cut off with `…` if it is long.
    pub fn show_type(&self, ty: &Type) -> String {
        self.abridged([Part::Type(ty)], &Free::default()).1.concat()
    }

    /// The same for a term.
    pub fn show_term(&self, term: &Term) -> String {
        self.abridged([Part::Term(term)], &Free::default()).1.concat()
    }
}

impl Judgement {
    /// The judgement to print where `Top` is no type: `X <: Top` in its context is a bare `X`.
    pub fn without_top(&self) -> Self {
        let bare = |(name, bound): &(Name, Type)| match bound.form() {
            Form::Top => (name.clone(), Form::Omitted.into()),
            _ => (name.clone(), bound.clone()),
        };
        let types = self.context.types.iter().map(bare).collect();
        Self { context: Context { types, ..self.context.clone() }, ..self.clone() }
    }

    fn sides(&self) -> ([Part<'_>; 2], &'static str) {
        let (left, relation, right) = match &self.statement {
            Statement::Typing(term, ty) => (Part::Term(term), ":", ty),
            Statement::Subtyping(lower, upper) => (Part::Type(lower), "<:", upper),
            Statement::Exposure(ty, exposed) => (Part::Type(ty), "=>", exposed),
            Statement::Kinding(ty, kind) => (Part::Type(ty), ":", kind),
        };
        ([left, Part::Type(right)], relation)
    }

    /// The whole judgement, or `None` if a type or the term takes more than `max_bytes` bytes. No
    /// variable gets a name that is to be avoided in its namespace.
    pub fn print_whole(
        &self,
        avoid_type: Avoid<'_>,
        avoid_term: Avoid<'_>,
        max_bytes: usize,
    ) -> Option<JudgementText> {
        let (sides, relation) = self.sides();
        let write = |printer: &mut Printer<'_>, part: Part<'_>| printer.whole(part);
        let (types, terms, sides) =
            self.context.write(sides, (avoid_type, avoid_term), max_bytes, write)?;
        Some(JudgementText { types, terms, statement: sides.join(&format!(" {relation} ")) })
    }

    /// A printer of abridged judgements, in which a variable has one name throughout `proof`: no
    /// variable is called like an atom, an alias or an assumption that any line shows.
    pub fn printer_for<'b, R: RuleName>(
        proof: &Proof<Self, R>,
        budget: &'b Budget,
    ) -> Budgeted<impl Fn(&Self) -> Budgeted<String> + use<'b, R>> {
        let mut taken = Free::default();
        for judgement in proof.lines().iter().map(|line| &line.conclusion) {
            let Context { types, terms } = &judgement.context;
            let entries = types.iter().chain(&**terms).map(|(_, ty)| Part::Type(ty));
            for part in entries.chain(judgement.sides().0) {
                let size = match part {
                    Part::Type(ty) => ty.size(),
                    Part::Term(term) => term.size(),
                };
                budget.spend(1 + size.min(WIDTH as u64) as usize / 4)?;
                taken.gather(part, WIDTH);
            }
        }
        Ok(move |judgement: &Self| {
            let text = judgement.abridged(&taken);
            budget.spend(text.len())?;
            budget.reserve(text.len()).map(|()| text)
        })
    }

    fn abridged(&self, taken: &Free) -> String {
        let (sides, relation) = self.sides();
        let (context, sides) = self.context.abridged(sides, taken);
        sequent(&context, &sides, relation)
    }
}

impl std::fmt::Display for Judgement {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.abridged(&Free::default()))
    }
}
