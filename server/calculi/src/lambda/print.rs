//! Terms in source syntax, in time linear in the text.

use std::fmt;

use rustc_hash::FxHashSet;

use super::renaming::rename_capturing;
use super::{Constant, Form, Literal, Term};
use crate::base::names::{Chosen, Names};
use crate::{Budget, Budgeted, Mark, Name};

/// How to print a term in a given place. The default is for a term that stands alone.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    /// The binders around the term, outermost first. They name its loose indices.
    pub around: &'a [Name],
    /// Whether the term's own binders should keep clear of a name.
    pub avoid: &'a dyn Fn(&str) -> bool,
}

impl Default for Printer<'_> {
    fn default() -> Self {
        Self { around: &[], avoid: &|_| false }
    }
}

impl fmt::Debug for Printer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Printer").field("around", &self.around).finish_non_exhaustive()
    }
}

/// What is left to print, on a stack of its own, since a term can be millions deep.
enum PrintTask<'t> {
    Term(&'t Term),
    Bracketed(&'t Term),
    /// What follows a `\`: the names of the term's leading binders, then its body.
    Binders(&'t Term),
    /// What follows `inl` or `inr` in a `case`: a variable, `=>` and a body.
    Branch(&'t Name, &'t Term),
    Text(&'static str),
    Enter(Chosen),
    Leave,
}

impl Printer<'_> {
    /// The whole term, or `None` if that takes more than `limit` bytes.
    pub fn print(&self, term: &Term, limit: usize) -> Option<String> {
        // Every node takes a byte at least.
        (term.size() <= limit as u64).then(|| self.write(term, limit).ok())?
    }

    /// The same for a term with no loose indices, renaming as on paper: only a binder that would
    /// capture a variable gets a new name. This may take quadratic time.
    pub fn print_as_on_paper(
        &self,
        term: &Term,
        limit: usize,
        budget: &Budget,
    ) -> Budgeted<Option<String>> {
        let renamed = rename_capturing(term, self.avoid, budget)?;
        Ok(self.write_with(Names::verbatim(), &renamed, limit).ok())
    }

    /// The term for a message, cut off with `…` after about `width` bytes.
    pub fn abridged(&self, term: &Term, width: usize) -> String {
        self.write(term, width).unwrap_or_else(|start| start + "…")
    }

    /// The names that nested binders with these suggestions would get.
    pub fn binders(&self, suggestions: &[Name]) -> Vec<Name> {
        let mut names = Names::new(self.around.iter().cloned().collect(), self.avoid);
        suggestions.iter().map(|suggestion| names.choose(suggestion).0).collect()
    }

    /// The whole text, or as an error its start if it is longer than `limit` bytes.
    fn write(&self, term: &Term, limit: usize) -> Result<String, String> {
        if let Some(text) = without_binders(term).filter(|text| text.len() <= limit) {
            return Ok(text);
        }
        let mut taken = first_free_names(term, limit);
        taken.extend(self.around.iter().cloned());
        self.write_with(Names::new(taken, self.avoid), term, limit)
    }

    fn write_with(
        &self,
        mut names: Names<'_>,
        term: &Term,
        limit: usize,
    ) -> Result<String, String> {
        let (mut text, mut tasks) = (String::new(), vec![PrintTask::Term(term)]);
        while let Some(task) = tasks.pop() {
            match task {
                PrintTask::Term(term) | PrintTask::Bracketed(term) if is_highlighted(term) => {
                    text.push('⟦');
                    tasks.push(PrintTask::Text("⟧"));
                    self.start(term, &mut names, &mut text, &mut tasks);
                }
                PrintTask::Term(term) => self.start(term, &mut names, &mut text, &mut tasks),
                PrintTask::Bracketed(term) => {
                    text.push('(');
                    tasks.extend([PrintTask::Text(")"), PrintTask::Term(term)]);
                }
                PrintTask::Binders(term) => match term.form() {
                    Form::Lambda(suggestion, body) => {
                        let chosen = names.choose(suggestion);
                        text.push_str(&chosen.0);
                        if let Some(ty) = term.annotation() {
                            text.extend([" : ", &ty.abridged(limit)]);
                        }
                        let goes_on = matches!(body.form(), Form::Lambda(..))
                            && term.annotation().or(body.annotation()).is_none()
                            && !is_highlighted(body);
                        text.push_str(if goes_on { " " } else { ". " });
                        let body =
                            if goes_on { PrintTask::Binders(body) } else { PrintTask::Term(body) };
                        tasks.extend([PrintTask::Leave, body, PrintTask::Enter(chosen)]);
                    }
                    _ => tasks.push(PrintTask::Term(term)),
                },
                PrintTask::Branch(suggestion, body) => {
                    let chosen = names.choose(suggestion);
                    text.extend([&chosen.0, " => "]);
                    tasks.extend([
                        PrintTask::Leave,
                        PrintTask::Term(body),
                        PrintTask::Enter(chosen),
                    ]);
                }
                PrintTask::Text(piece) => text.push_str(piece),
                PrintTask::Enter(chosen) => names.enter(chosen),
                PrintTask::Leave => names.leave(),
            }
            if text.len() > limit {
                return Err(text);
            }
        }
        Ok(text)
    }

    /// Writes what comes before the term's first part, and leaves the rest as tasks.
    fn start<'t>(
        &self,
        term: &'t Term,
        names: &mut Names,
        text: &mut String,
        tasks: &mut Vec<PrintTask<'t>>,
    ) {
        if let Some([first, second]) = term.as_pair() {
            text.push('(');
            tasks.extend([PrintTask::Text(")"), PrintTask::Term(second)]);
            return tasks.extend([PrintTask::Text(", "), PrintTask::Term(first)]);
        }
        if let Some(case) = term.as_case() {
            text.push_str("case ");
            let [left, right] = case.bodies().map(|(name, body)| PrintTask::Branch(name, body));
            tasks.extend([right, PrintTask::Text(" | inr "), left, PrintTask::Text(" of inl ")]);
            return tasks.push(PrintTask::Term(case.subject));
        }
        match term.form() {
            Form::Bound(index) => {
                let outer = |index| self.around.iter().nth_back(index);
                let name = names.get(*index as usize).map_or_else(outer, Some);
                text.push_str(name.map_or("_", Name::as_str));
            }
            Form::Free(word) | Form::Literal(Literal::Int(word) | Literal::Real(word)) => {
                text.push_str(word);
            }
            Form::Literal(Literal::Constant(constant)) => text.push_str(constant.name()),
            Form::Hole => text.push('?'),
            Form::Lambda(..) => {
                text.push('\\');
                tasks.push(PrintTask::Binders(term));
            }
            Form::Let(suggestion, value, body) => {
                let chosen = names.choose(suggestion);
                text.extend(["let ", &chosen.0, " = "]);
                tasks.extend([PrintTask::Leave, PrintTask::Term(body), PrintTask::Enter(chosen)]);
                tasks.extend([PrintTask::Text(" in "), PrintTask::Term(value)]);
            }
            Form::Apply(function, argument) => {
                let argument = match argument.size() {
                    1 => PrintTask::Term(argument),
                    _ if argument.as_pair().is_some() => PrintTask::Term(argument),
                    _ => PrintTask::Bracketed(argument),
                };
                let function = match function.form() {
                    Form::Lambda(..) | Form::Let(..) => PrintTask::Bracketed(function),
                    _ if function.as_case().is_some() => PrintTask::Bracketed(function),
                    _ => PrintTask::Term(function),
                };
                tasks.extend([argument, PrintTask::Text(" "), function]);
            }
        }
    }
}

/// The text of a small term that only applies free variables. It needs no names chosen and no stack of
/// tasks, which matters when a million such terms are listed.
fn without_binders(term: &Term) -> Option<String> {
    const MAX_SIZE: u64 = 256;
    fn write(term: &Term, text: &mut String) -> Option<()> {
        match term.form() {
            _ if is_highlighted(term) => return None,
            Form::Free(name) => text.push_str(name),
            Form::Apply(function, argument) => {
                let is_compound = argument.size() > 1;
                write(function, text)?;
                text.push_str(if is_compound { " (" } else { " " });
                write(argument, text)?;
                text.extend(is_compound.then_some(')'));
            }
            _ => return None,
        }
        Some(())
    }
    let may_suit = term.size() <= MAX_SIZE && !matches!(term.form(), Form::Lambda(..));
    let mut text = may_suit.then(|| String::with_capacity(6 * term.size() as usize))?;
    write(term, &mut text).map(|()| text)
}

fn is_highlighted(term: &Term) -> bool {
    term.mark() == Some(Mark::HIGHLIGHT)
}

/// The free variables and constants that can show in the first `limit` bytes.
fn first_free_names(term: &Term, mut limit: usize) -> FxHashSet<Name> {
    let (mut names, mut pending) = (FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        match term.form() {
            Form::Free(name) => drop(names.insert(name.clone())),
            Form::Literal(Literal::Constant(constant)) if *constant != Constant::Pair => {
                names.insert(Name::new_static(constant.name()));
            }
            form => pending.extend(form.parts().into_iter().rev().flatten()),
        }
        if !matches!(term.form(), Form::Apply(..)) {
            let Some(fewer) = limit.checked_sub(1) else { break };
            limit = fewer;
        }
    }
    names
}

/// Writes the term for a message, abridged if it is long.
impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&Printer::default().abridged(self, 300))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;
    use crate::lambda::equal_up_to_renaming;
    use crate::lambda::testing::{Random, doubled, parse, random_term};

    #[test]
    fn brackets_only_what_needs_it() {
        for source in [r"\f x. f (f x)", r"(\x. x) 7 (\y. ?)", r"(let i = \x. x in i i) 7.0"] {
            assert_eq!(parse(source).to_string(), source);
        }
    }

    #[test]
    fn renames_within_a_family() {
        assert_eq!(parse(r"\f f f f x x x x. f x").to_string(), r"\f g h f1 x y z x1. f1 x1");
        assert_eq!(parse(r"\k k. (\k. k) (\k. k)").to_string(), r"\k k1. (\k2. k2) (\k2. k2)");
        assert_eq!(Term::lambda("fun", Term::bound(0)).to_string(), r"\fun1. fun1");
    }

    #[test]
    fn fills_a_hole_among_other_names() {
        let term = Term::lambda("x", Term::apply(Term::bound(2), Term::bound(0)));
        let printer = Printer { around: &["f".into(), "x".into()], avoid: &|name| name == "y" };
        assert_eq!(printer.print(&term, 100).unwrap(), r"\z. f z");
    }

    #[test]
    fn stops_at_the_cap() {
        let printer = Printer::default();
        assert_eq!(printer.print(&parse("one two"), 7).unwrap(), "one two");
        assert_eq!(printer.print(&parse("one two"), 6), None);
        assert!(printer.abridged(&doubled(parse("x"), 80), 20).ends_with('…'));
    }

    #[test]
    fn prints_many_binders_of_one_name() {
        let term = (0..100_000).fold(Term::bound(0), |body, _| Term::lambda("x", body));
        assert!(Printer::default().print(&term, 1 << 20).unwrap().ends_with("x99997. x99997"));
    }

    #[test]
    fn what_is_printed_reads_back() {
        let mut random = Random::new(2);
        for _ in 0..2000 {
            let term = random_term(&mut random, 16, &["x", "f", "y"], true);
            let again = parse(&term.to_string());
            assert_eq!(equal_up_to_renaming(&term, &again, &Budget::default()), Ok(true), "{term}");
        }
    }
}
