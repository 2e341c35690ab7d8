//! Types in source syntax. No binder shadows anything, so nothing is captured.

use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::Part;
use super::{Binder, Expr, Form, Scope, Store, Term, Ty, Type, Variable};
use crate::base::names::Names;
use crate::{Budgeted, Name, grow};

/// About how many bytes a type or a term may take in a message.
pub(super) const WIDTH: usize = 400;

/// The precedence that a position asks of what stands in it, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Precedence {
    Loose,
    Operand,
    Function,
    Argument,
}

/// `None` when the text has grown past its limit.
pub(super) type Written = Option<()>;

pub(super) struct Printer<'a> {
    text: String,
    max_bytes: usize,
    pub(super) types: Names<'a>,
    pub(super) terms: Names<'a>,
    variables: FxHashMap<Variable, Name>,
    /// What the loose indices of a term stand for, outermost first.
    outer_types: &'a [Type],
    pub(super) outer_terms: &'a [Name],
}

/// The names that some text will use freely.
#[derive(Default)]
pub(super) struct Free {
    pub(super) types: FxHashSet<Name>,
    pub(super) terms: FxHashSet<Name>,
    variables: Vec<Variable>,
}

impl Free {
    /// Looks at no more of `root` than can fit in `max_bytes` bytes.
    pub(super) fn gather(&mut self, root: Part, max_bytes: usize) {
        let mut pending = Vec::with_capacity(16);
        pending.push(root);
        for _ in 0..max_bytes.saturating_mul(2) {
            let Some(part) = pending.pop() else { return };
            let first = pending.len();
            match part {
                Part::Type(ty) => match (ty.unsealed().form(), name_of(ty.unsealed().form())) {
                    (Form::Variable(variable), _) => self.variables.push(variable.clone()),
                    (_, Some(name)) => drop(self.types.insert(name.into())),
                    (form, None) => form.for_each(|part, _| pending.push(Part::Type(part))),
                },
                Part::Term(term) => match constant_name(term.expr()) {
                    Some(name) => drop(self.terms.insert(name.into())),
                    None => term.expr().for_each(|part| pending.push(part)),
                },
            }
            pending[first..].reverse();
        }
    }
}

fn name_of(form: &Form<Type>) -> Option<&str> {
    Some(match form {
        Form::Top => "Top",
        Form::Bot => "Bot",
        Form::Bool => "Bool",
        Form::Nat => "Nat",
        Form::Star | Form::Omitted | Form::Unknown(_) => "*",
        Form::Atom(declared) | Form::Alias(declared) => declared.name(),
        _ => return None,
    })
}

pub(super) fn constant_name(expr: &Expr) -> Option<&str> {
    Some(match expr {
        Expr::Global(global) => &global.name,
        Expr::Free(name) => name,
        Expr::Bool(true) => "true",
        Expr::Bool(false) => "false",
        Expr::Primitive(primitive) => primitive.name(),
        Expr::Hole => "?",
        _ => return None,
    })
}

/// What a chain of arrows ends in.
fn last_result(mut ty: &Type) -> &Form<Type> {
    while let Form::Arrow(_, to) = ty.unsealed().form() {
        ty = to;
    }
    ty.unsealed().form()
}

/// Whether a binder with this classifier is written without it.
pub(super) fn is_default_classifier(classifier: &Type) -> bool {
    matches!(classifier.form(), Form::Top) || classifier.form().ends_a_kind()
}

impl<'a> Printer<'a> {
    /// A printer for `roots`, in which different variables get different names.
    pub(super) fn new<'r>(
        roots: impl IntoIterator<Item = Part<'r>>,
        outer_types: &'a [Type],
        outer_terms: &'a [Name],
        max_bytes: usize,
    ) -> Self {
        let mut free = Free::default();
        roots.into_iter().for_each(|root| free.gather(root, max_bytes));
        outer_types.iter().for_each(|ty| free.gather(Part::Type(ty), max_bytes));
        free.terms.extend(outer_terms.iter().cloned());
        free.variables.sort_by_key(|variable| variable.level);
        let mut types = Names::new(free.types, &|_| false);
        let mut variables = FxHashMap::default();
        for variable in free.variables {
            variables.entry(variable).or_insert_with_key(|variable| types.choose(&variable.name).0);
        }
        let terms = Names::new(free.terms, &|_| false);
        let text = String::with_capacity(max_bytes.min(128));
        Self { text, max_bytes, types, terms, variables, outer_types, outer_terms }
    }

    pub(super) fn whole(&mut self, root: Part) -> Option<String> {
        let written = match root {
            Part::Type(ty) => self.ty(ty, Precedence::Loose),
            Part::Term(term) => self.term(term, Precedence::Loose),
        };
        written.map(|()| std::mem::take(&mut self.text))
    }

    pub(super) fn abridged(&mut self, root: Part) -> String {
        self.whole(root).unwrap_or_else(|| std::mem::take(&mut self.text) + "…")
    }

    pub(super) fn put(&mut self, text: &str) -> Written {
        (self.text.len() + text.len() <= self.max_bytes).then(|| self.text.push_str(text))
    }

    /// Runs `write` between parentheses if `bracketed`.
    pub(super) fn group(
        &mut self,
        bracketed: bool,
        write: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        if !bracketed {
            return grow(|| write(self));
        }
        self.put("(")?;
        grow(|| write(self))?;
        self.put(")")
    }

    pub(super) fn list<T>(
        &mut self,
        items: &[T],
        separator: &str,
        mut write: impl FnMut(&mut Self, &T) -> Written,
    ) -> Written {
        items.iter().enumerate().try_for_each(|(position, item)| {
            self.put(if position > 0 { separator } else { "" })?;
            write(self, item)
        })
    }

    /// Writes a type binder's name and then `between`, and runs `body` in its scope.
    pub(super) fn bind_type(
        &mut self,
        name: &Name,
        between: impl FnOnce(&mut Self) -> Written,
        body: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        let chosen = self.types.choose(name);
        let written = self.put(&chosen.0).and_then(|()| between(self));
        self.types.enter(chosen);
        let written = written.and_then(|()| grow(|| body(self)));
        self.types.leave();
        written
    }

    /// A type that a dot or a comma follows.
    pub(super) fn annotation(&mut self, ty: &Type) -> Written {
        let runs_on = matches!(
            last_result(ty),
            Form::Binder(Binder::Forall | Binder::Operator, ..) | Form::For(..)
        );
        self.group(runs_on, |this| this.ty(ty, Precedence::Loose))
    }

    pub(super) fn classifier(&mut self, classifier: &Type) -> Written {
        if is_default_classifier(classifier) {
            return Some(());
        }
        self.put(if last_result(classifier).ends_a_kind() { " : " } else { " <: " })?;
        self.annotation(classifier)
    }

    pub(super) fn cases(&mut self, cases: &[Type]) -> Written {
        self.put(" in ")?;
        self.list(cases, ", ", Self::annotation)?;
        self.put(". ")
    }

    pub(super) fn ty(&mut self, ty: &Type, precedence: Precedence) -> Written {
        match ty.unsealed().form() {
            Form::Bound(index) => match self.types.get(*index as usize).cloned() {
                Ok(name) => self.put(&name),
                Err(loose) => self.ty(self.outer_types.iter().nth_back(loose)?, precedence),
            },
            Form::Variable(variable) => {
                self.put(&self.variables.get(variable).unwrap_or(&variable.name).clone())
            }
            Form::Arrow(from, to) => self.group(precedence > Precedence::Loose, |this| {
                this.ty(from, Precedence::Operand)?;
                this.put(" -> ")?;
                this.ty(to, Precedence::Loose)
            }),
            Form::Record(fields) => self.group(false, |this| {
                this.put("{")?;
                this.list(fields, ", ", |this, (label, ty)| {
                    this.put(label)?;
                    this.put(" : ")?;
                    this.ty(ty, Precedence::Loose)
                })?;
                this.put("}")
            }),
            Form::Binder(Binder::Exists, name, bound, body) => {
                self.put("{exists ")?;
                self.bind_type(
                    name,
                    |this| this.classifier(bound).and_then(|()| this.put(", ")),
                    |this| this.ty(body, Precedence::Loose),
                )?;
                self.put("}")
            }
            Form::Binder(binder, name, classifier, body) => {
                self.group(precedence > Precedence::Loose, |this| {
                    this.put(if *binder == Binder::Forall { "forall " } else { "\\" })?;
                    this.binders(*binder, name, classifier, body)
                })
            }
            Form::Apply(operator, argument) => {
                self.group(precedence > Precedence::Function, |this| {
                    this.ty(operator, Precedence::Function)?;
                    this.put(" ")?;
                    this.ty(argument, Precedence::Argument)
                })
            }
            Form::Meet(parts) | Form::Choice(parts) => match &parts[..] {
                [] => self.put("Top"),
                [only] => grow(|| self.ty(only, precedence)),
                _ => self.group(precedence > Precedence::Operand, |this| {
                    this.list(parts, " & ", |this, part| this.ty(part, Precedence::Operand))
                }),
            },
            Form::For(name, cases, body) => self.group(precedence > Precedence::Loose, |this| {
                this.put("for ")?;
                this.bind_type(
                    name,
                    |this| this.cases(cases),
                    |this| this.ty(body, Precedence::Loose),
                )
            }),
            form => self.put(name_of(form)?),
        }
    }

    /// What follows `forall` or `\`. Binders with nothing to say of their variables share one sign.
    fn binders(&mut self, binder: Binder, name: &Name, classifier: &Type, body: &Type) -> Written {
        self.bind_type(
            name,
            |this| this.classifier(classifier),
            |this| match body.unsealed().form() {
                Form::Binder(next, name, inner, body)
                    if *next == binder
                        && is_default_classifier(classifier)
                        && is_default_classifier(inner) =>
                {
                    this.put(" ")?;
                    this.binders(binder, name, inner, body)
                }
                _ => this.put(". ").and_then(|()| this.ty(body, Precedence::Loose)),
            },
        )
    }
}

impl Type {
    /// The whole type, or `None` if that takes more than `max_bytes` bytes.
    pub fn print(&self, max_bytes: usize) -> Option<String> {
        // Every other node takes a byte at least.
        (self.size() / 2 <= max_bytes as u64).then_some(())?;
        Printer::new([Part::Type(self)], &[], &[], max_bytes).whole(Part::Type(self))
    }

    /// The type for a message, cut off with `…` if it is long.
    pub fn abridged(&self) -> String {
        Printer::new([Part::Type(self)], &[], &[], WIDTH).abridged(Part::Type(self))
    }
}

impl Term {
    /// The whole closed term, or `None` if that takes more than `max_bytes` bytes.
    pub fn print(&self, max_bytes: usize) -> Option<String> {
        (self.size() / 2 <= max_bytes as u64).then_some(())?;
        Printer::new([Part::Term(self)], &[], &[], max_bytes).whole(Part::Term(self))
    }

    /// The closed term for a message, cut off with `…` if it is long.
    pub fn abridged(&self) -> String {
        Printer::new([Part::Term(self)], &[], &[], WIDTH).abridged(Part::Term(self))
    }
}

impl Store<'_> {
    /// The type with no alias in it, as answers are written.
    pub fn spelt_out(&mut self, ty: Ty) -> Budgeted<Type> {
        let normal = self.normal(ty)?;
        self.export(normal)
    }

    /// The term as it is written under the binders of `scope`.
    pub fn print_term(
        &self,
        scope: &Scope,
        term: &Term,
        max_bytes: usize,
    ) -> Budgeted<Option<String>> {
        let (types, names) = self.around(scope)?;
        let mut printer = Printer::new([Part::Term(term)], &types, &names, max_bytes);
        // The text goes where these binders are, so it must use their names as they stand.
        printer.variables.clear();
        Ok(printer.whole(Part::Term(term)))
    }

    fn around(&self, scope: &Scope) -> Budgeted<(Vec<Type>, Vec<Name>)> {
        let types = scope.types.iter().map(|&ty| self.export(ty)).collect::<Budgeted<_>>()?;
        Ok((types, scope.terms.iter().map(|(name, _)| name.clone()).collect()))
    }

    /// Types for one message: abridged, with aliases folded, and with variables named alike in all.
    pub fn show<const N: usize>(&self, types: [Ty; N]) -> Budgeted<[String; N]> {
        let mut shown = self.show_all(&types)?.into_iter();
        Ok(types.map(|_| shown.next().unwrap_or_default()))
    }

    /// Like [`Store::show`], for any number of types.
    pub fn show_all(&self, types: &[Ty]) -> Budgeted<Vec<String>> {
        let types = types.iter().map(|&ty| self.export(ty)).collect::<Budgeted<Vec<Type>>>()?;
        let Some(message) = &mut *self.message.borrow_mut() else {
            return Ok(abridged_together(&types));
        };
        let earlier = message.iter().map(|(ty, _)| ty.clone());
        let mut shown = abridged_together(&Vec::from_iter(types.iter().cloned().chain(earlier)));
        shown.truncate(types.len());
        message.extend(types.into_iter().zip(shown.iter().cloned()));
        Ok(shown)
    }

    /// What `word` gives, with the variables named alike in all the types that it shows. If a later
    /// type brings a namesake of a variable in an earlier one, it is run again.
    pub fn in_one_message<W, T>(
        work: &mut W,
        store: impl Fn(&mut W) -> &Self,
        mut word: impl FnMut(&mut W) -> T,
    ) -> T {
        if store(work).message.borrow().is_some() {
            return word(work);
        }
        store(work).message.replace(Some(Vec::new()));
        let first = word(work);
        let (types, shown): (Vec<_>, Vec<_>) =
            store(work).message.borrow().iter().flatten().cloned().unzip();
        let message = if abridged_together(&types) == shown { first } else { word(work) };
        store(work).message.replace(None);
        message
    }

    /// The entries of the context, as `X <: T` and `x : T`, and then `term` and `types`, all named
    /// alike. A case that a `for` is trying is no entry: it is written in place of its variable.
    pub fn show_in(
        &self,
        scope: &Scope,
        term: Option<&Term>,
        types: &[Ty],
    ) -> Budgeted<(Vec<String>, Vec<String>)> {
        let (outer_types, names) = self.around(scope)?;
        let mut seen = FxHashSet::default();
        let mut variables = Vec::new();
        for (&ty, written) in scope.types.iter().zip(&outer_types) {
            if let Form::Variable(variable) = self.form(ty)
                && seen.insert(ty)
            {
                variables.push((written, self.export(variable.classifier)?));
            }
        }
        let typed = scope.terms.iter().map(|(_, ty)| ty).chain(types).map(|&ty| self.export(ty));
        let typed = typed.collect::<Budgeted<Vec<Type>>>()?;
        let roots =
            variables.iter().map(|(_, classifier)| classifier).chain(&typed).map(Part::Type);
        let mut printer =
            Printer::new(roots.chain(term.map(Part::Term)), &outer_types, &names, WIDTH);

        let mut context = Vec::new();
        for (variable, classifier) in &variables {
            if !self.has_top && matches!(classifier.form(), Form::Top) {
                context.push(printer.abridged(Part::Type(variable)));
                continue;
            }
            let sign = sign_of(classifier);
            let [variable, classifier] =
                [*variable, classifier].map(|ty| printer.abridged(Part::Type(ty)));
            context.push(format!("{variable} {sign} {classifier}"));
        }
        for (name, ty) in names.iter().zip(&typed) {
            context.push(format!("{name} : {}", printer.abridged(Part::Type(ty))));
        }
        let parts =
            term.map(Part::Term).into_iter().chain(typed[names.len()..].iter().map(Part::Type));
        let parts: Vec<String> = parts.map(|part| printer.abridged(part)).collect();
        let bytes: usize = context.iter().chain(&parts).map(String::len).sum();
        self.budget.spend(bytes)?;
        self.budget.reserve(bytes)?;
        Ok((context, parts))
    }

    /// `context |- term : type`, or with no term, the types with `relation` between them.
    pub fn judgement(
        &self,
        scope: &Scope,
        term: Option<&Term>,
        relation: &str,
        types: &[Ty],
    ) -> Budgeted<String> {
        let (context, parts) = self.show_in(scope, term, types)?;
        Ok(sequent(&context, &parts, relation))
    }
}

/// What stands between a type variable and its classifier.
pub(super) fn sign_of(classifier: &Type) -> &'static str {
    if last_result(classifier).ends_a_kind() { ":" } else { "<:" }
}

/// `context |- part relation part`.
pub(super) fn sequent(context: &[String], parts: &[String], relation: &str) -> String {
    let space = if context.is_empty() { "" } else { " " };
    format!("{}{space}|- {}", context.join(", "), parts.join(&format!(" {relation} ")))
}

/// The types, abridged, with variables named alike in all.
pub(super) fn abridged_together(types: &[Type]) -> Vec<String> {
    let mut printer = Printer::new(types.iter().map(Part::Type), &[], &[], WIDTH);
    types.iter().map(|ty| printer.abridged(Part::Type(ty))).collect()
}
