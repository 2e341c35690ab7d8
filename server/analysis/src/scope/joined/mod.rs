//! Names that are better explained as letters written side by side, as in `λxyz.xz(yz)`.
//!
//! The evidence is of two sorts. A name may be spelt as only a run of variables is: `xyz`, `fx`. Or
//! splitting it may bind what is now free: `λtf.t`, `λq.qq`. The more a name looks like a word, the
//! more evidence it takes.

mod looks;

use itype_syntax::ast::Item;
use itype_syntax::{Span, TokenKind, letters};
use rustc_hash::{FxHashMap, FxHashSet};

use self::looks::Looks;
use super::reparse::{being_declared, standing_alone};
use super::resolve::Resolved;
use super::undeclared::MAX_REPORTS;
use super::{Namespace, Reference, Scope, ScopeGraph, Source, SymbolKind, Target};
use crate::language::Construct;
use crate::{Code, Diagnostic, Fix};

/// What a letter of a free name would mean if it stood alone.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LetterUse {
    Bound,
    /// It would be bound by a letter of the reference with this number.
    PartOf(usize),
    Declared,
    Free,
}

struct Names<'a> {
    scopes: &'a ScopeGraph,
    scope: &'a Scope,
    source: &'a Source,
    item: &'a Item,
    resolved: Resolved,
}

/// The reports on joined letters in `item`. They take the place of those of `earlier` on the same names.
pub(super) fn reports(
    scopes: &ScopeGraph,
    scope: &Scope,
    source: &Source,
    item: &Item,
    earlier: &[Diagnostic],
) -> Vec<Diagnostic> {
    let names =
        Names { scopes, scope, source, item, resolved: scopes.resolve(scope, source, item, true) };
    let references = &names.resolved.references;
    let binders = names.joined_binders();
    let places: FxHashSet<Span> = binders.iter().map(|&binder| references[binder].span).collect();
    let mut reports: Vec<Diagnostic> = references
        .iter()
        .filter(|name| matches!(name.target, Target::Local(binder) if places.contains(&binder)))
        .take(MAX_REPORTS)
        .map(|name| names.warning(name))
        .collect();

    let errors: FxHashMap<Span, &Diagnostic> = earlier
        .iter()
        .filter(|report| report.code == Code::UnknownName)
        .map(|report| (report.span, report))
        .collect();
    names.each_free(&binders, |name, meanings| {
        let is_joined = || names.is_joined_use(name, meanings, !binders.is_empty());
        match (errors.get(&name.span), meanings) {
            (Some(error), &[LetterUse::PartOf(binder)]) => {
                reports.push(names.bound_in_part(error, &references[binder]));
            }
            (Some(error), _) if !meanings.contains(&LetterUse::Free) && is_joined() => {
                let message = format!("{}: it is read as one name", error.message);
                reports.push(Diagnostic {
                    code: error.code,
                    severity: error.severity,
                    message,
                    ..names.warning(name)
                });
            }
            (None, _) if reports.len() < MAX_REPORTS && is_joined() => {
                reports.push(names.warning(name))
            }
            _ => {}
        }
    });
    reports
}

impl Names<'_> {
    /// Whether `option names = letters` would split the name.
    fn is_run(&self, name: &Reference) -> bool {
        looks::has_several_letters(&name.name)
            && !self.source.text[name.span].starts_with(['\'', '⊤', '⊥'])
            && !self.scopes.declares(self.scope, name.namespace, &name.name)
            && being_declared(self.item) != Some((name.namespace, &name.name))
    }

    /// The numbers of the binders that are better read as several.
    fn joined_binders(&self) -> FxHashSet<usize> {
        let Resolved { references, bindings, .. } = &self.resolved;
        let used: FxHashSet<Span> = references
            .iter()
            .filter_map(|name| match name.target {
                Target::Local(binder) if binder != name.span => Some(binder),
                _ => None,
            })
            .collect();
        let could_be_several = |&binder: &usize| {
            let name = &references[binder];
            // `∀ab. ab` would become an application of types.
            let must_stay = name.namespace == Namespace::Type && used.contains(&name.span);
            self.is_run(name)
                && !must_stay
                && (Looks::of(&name.name) == Some(Looks::Variables)
                    || !looks::repeats_a_letter(&name.name))
        };
        let lists = bindings.iter().filter(|binding| binding.is_list);
        let mut binders: FxHashSet<usize> =
            lists.flat_map(|binding| binding.names.clone()).filter(could_be_several).collect();
        if binders.is_empty() {
            return binders;
        }

        // For each binder, its letters that are used on their own or in other runs.
        let mut needed: FxHashMap<usize, FxHashSet<&str>> = FxHashMap::default();
        self.each_free(&binders, |name, meanings| {
            let is_evidence = match Looks::of(&name.name) {
                None | Some(Looks::Variables) => true,
                Some(Looks::Neutral) if meanings.len() == 2 => true,
                Some(_) => !meanings.contains(&LetterUse::Free),
            };
            for (letter, meaning) in letters(&name.name).zip(meanings).filter(|_| is_evidence) {
                if let LetterUse::PartOf(binder) = *meaning {
                    needed.entry(binder).or_default().insert(letter);
                }
            }
        });
        let is_joined = |binder: &usize, has_joined_binder: bool| {
            let name = &references[*binder];
            let (needed, all) =
                (needed.get(binder).map_or(0, FxHashSet::len), letters(&name.name).count());
            match Looks::of(&name.name) {
                Some(Looks::Variables) => true,
                Some(Looks::Neutral) => needed > 0 || has_joined_binder,
                _ => needed == all || (2 * needed > all && !used.contains(&name.span)),
            }
        };
        let has_joined_binder = binders.iter().any(|binder| is_joined(binder, false));
        binders.retain(|binder| is_joined(binder, has_joined_binder));
        binders
    }

    /// Visits each free letter and each free run, with what its letters would mean if `split` were split.
    fn each_free<'n>(
        &'n self,
        split: &FxHashSet<usize>,
        mut visit: impl FnMut(&'n Reference, &[LetterUse]),
    ) {
        let Resolved { references, bindings, .. } = &self.resolved;
        let alone = standing_alone(self.item);
        // Each binder is kept with the end of its scope, and dropped at the first use beyond that.
        let mut bound: FxHashMap<(Namespace, &str), Vec<(usize, LetterUse)>> = FxHashMap::default();
        let mut bindings = bindings.iter().peekable();
        for (at, name) in references.iter().enumerate() {
            while let Some(binding) = bindings.next_if(|binding| binding.names.start <= at) {
                for (number, binder) in
                    binding.names.clone().zip(&references[binding.names.clone()])
                {
                    let mut bind = |letter, meaning| {
                        bound
                            .entry((binder.namespace, letter))
                            .or_default()
                            .push((binding.end, meaning));
                    };
                    if split.contains(&number) {
                        letters(&binder.name)
                            .for_each(|letter| bind(letter, LetterUse::PartOf(number)));
                    } else {
                        bind(&binder.name, LetterUse::Bound);
                    }
                }
            }
            let is_letter = letters(&name.name).nth(1).is_none();
            if name.target != Target::Free
                || alone.contains(&name.span)
                || !(is_letter || self.is_run(name))
            {
                continue;
            }
            let meaning = |letter| {
                let binders = bound.entry((name.namespace, letter)).or_default();
                while binders.pop_if(|(end, _)| *end <= at).is_some() {}
                match binders.last() {
                    Some(&(_, meaning)) => meaning,
                    None if self.scopes.declares(self.scope, name.namespace, letter) => {
                        LetterUse::Declared
                    }
                    None => LetterUse::Free,
                }
            };
            visit(name, &letters(&name.name).map(meaning).collect::<Vec<_>>());
        }
    }

    /// Whether a free name is better read as several. `has_joined_binder` says that a binder of its item is.
    fn is_joined_use(
        &self,
        name: &Reference,
        meanings: &[LetterUse],
        has_joined_binder: bool,
    ) -> bool {
        let Some(looks) = Looks::of(&name.name) else { return false };
        let known = meanings.iter().filter(|&&meaning| meaning != LetterUse::Free).count();
        let are_all_bound = meanings
            .iter()
            .all(|meaning| matches!(meaning, LetterUse::Bound | LetterUse::PartOf(_)));
        match (name.namespace, looks) {
            (Namespace::Type, _)
                if self.scope.language().constructs.contains(&Construct::Operator) =>
            {
                known == meanings.len()
            }
            (Namespace::Type, _) => looks != Looks::Word && self.is_applied_alias(name),
            (Namespace::Term, Looks::Variables) => true,
            (Namespace::Term, Looks::Neutral) => has_joined_binder || 2 * known >= meanings.len(),
            (Namespace::Term, Looks::Word) => {
                are_all_bound || (has_joined_binder && known == meanings.len())
            }
        }
    }

    /// Whether the name is an alias and its arguments, as `Fa` may be, and is no argument itself.
    fn is_applied_alias(&self, name: &Reference) -> bool {
        let mut letters = letters(&name.name);
        let kind = |letter: &str| {
            let symbol = self.scopes.lookup(self.scope, Namespace::Type, &letter.into())?;
            Some(self.scopes.symbol(symbol).kind)
        };
        let tokens = self.source.tokens_of(self.item);
        let before = tokens[..tokens.partition_point(|token| token.span < name.span)].last();
        letters.next().and_then(kind) == Some(SymbolKind::Alias(Some(letters.count())))
            && before
                .is_none_or(|token| !matches!(token.kind, TokenKind::Name | TokenKind::CloseParen))
    }

    fn apart(&self, name: &Reference) -> String {
        letters(&self.source.text[name.span]).collect::<Vec<_>>().join(" ")
    }

    fn warning(&self, name: &Reference) -> Diagnostic {
        let apart = self.apart(name);
        let what = match (name.target, name.namespace) {
            (Target::Free, Namespace::Term) => "free variable",
            (Target::Free, Namespace::Type) => "atom",
            _ => "bound name",
        };
        let message = format!("`{}` is read as one {what}, not as `{apart}`", name.name);
        Diagnostic::new(Code::SimilarName, name.span, message)
            .help(format!("write `{apart}`, or set `option names = letters`"))
            .fix(Fix::Replace(apart))
    }

    /// The error on `x` in `\xy. x`. The text to change is elsewhere, and has a warning of its own.
    fn bound_in_part(&self, error: &Diagnostic, binder: &Reference) -> Diagnostic {
        Diagnostic::new(error.code, error.span, &error.message)
            .label(binder.span, "this binds one name")
            .help(format!(
                "write `{}` for `{}`, or set `option names = letters`",
                self.apart(binder),
                binder.name
            ))
            .fix(Fix::SetOption("names", "letters".into()))
    }
}
