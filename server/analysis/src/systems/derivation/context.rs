//! From a context as it is written to the positions by which a kernel knows its variables.
//!
//! ```text
//! (1) y : b, c : a, x : a |- x : a      under `assume c : a`, and cited by
//! (2) x : a |- \y. x : b -> a [->I 1]   is lowered as `x : a, y : b |- x : a`
//! ```
//!
//! Entries keep their written order for scoping, so a new position never changes what a name means.

use itype_calculi::Name;
use itype_syntax::Span;
use itype_syntax::ast::{self, Claim, Declaration, TermForm};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rules;
use crate::Namespace;
use crate::language::Construct;
use crate::scope::{entry_name, entry_span};
use crate::system::{ItemCtx, SystemResult};

/// A judgement to be lowered.
pub(crate) struct Sequent<'a> {
    /// In written order, each with its position among those of its namespace, from the outside.
    pub variables: Vec<(&'a Declaration, usize)>,
    /// The entries `s <: t` of `ml`.
    pub constraints: Vec<&'a Declaration>,
    pub claim: &'a Claim,
}

impl<'a> Sequent<'a> {
    /// The term variables by position. Of two with one name, the later hides the earlier.
    pub(crate) fn terms(&self) -> Vec<(&'a Name, &'a ast::Type)> {
        let typed = self.variables.iter().filter_map(|&(entry, position)| match entry {
            Declaration::Assume { names, ty } => Some((position, &names[0].text, ty)),
            _ => None,
        });
        let mut terms: Vec<_> = typed.collect();
        terms.sort_by_key(|&(position, ..)| position);
        terms.into_iter().map(|(_, name, ty)| (name, ty)).collect()
    }

    /// [`Self::terms`] for a kernel, which pairs variables by name: one that hides another has none.
    pub(crate) fn distinct(
        terms: &[(&'a Name, &'a ast::Type)],
    ) -> impl Iterator<Item = (Name, &'a ast::Type)> {
        let mut seen = FxHashSet::default();
        terms.iter().map(move |&(name, ty)| {
            (if seen.insert(name) { name.clone() } else { Name::default() }, ty)
        })
    }

    /// The variables, for [`ItemCtx::under`].
    pub(crate) fn entries(&self) -> impl Iterator<Item = &'a Declaration> {
        self.variables.iter().map(|&(entry, _)| entry)
    }

    pub(crate) fn count(&self, namespace: Namespace) -> usize {
        self.entries().filter(|entry| entry_name(entry).0 == namespace).count()
    }

    pub(super) fn has_layout_of(&self, other: &Self) -> bool {
        let mut pairs = self.variables.iter().zip(&other.variables);
        self.variables.len() == other.variables.len()
            && pairs.all(|(this, that)| std::ptr::eq(this.0, that.0) && this.1 == that.1)
    }
}

/// What an entry is that has the name and the bound of an `atom`.
///
/// One reading must hold for a whole derivation. Otherwise `X <: Top |- c : X` could be proved of
/// the atom, and then be generalised as if `X` were new.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AtomNames {
    AreRepeated,
    AreShadowed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Variable,
    /// It repeats a declaration of the file.
    Restated,
    /// A term variable whose name comes again. Nothing can refer to it.
    Hidden,
    Constraint,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    declaration: &'a Declaration,
    namespace: Namespace,
    pub name: &'a ast::Name,
    /// How many type variables of this name stand before it.
    occurrence: usize,
    role: Role,
}

impl<'a> Entry<'a> {
    fn key(&self) -> (Namespace, &'a Name, usize) {
        (self.namespace, &self.name.text, self.occurrence)
    }

    pub(super) fn span(&self) -> Span {
        entry_span(self.declaration)
    }
}

/// A judgement as it is written, with `..` spelt out.
pub(super) struct Written<'a> {
    entries: Vec<Entry<'a>>,
    pub claim: &'a Claim,
}

/// A premise, laid out for its conclusion.
pub(super) struct Aligned<'a> {
    pub sequent: Sequent<'a>,
    /// Its variables that the conclusion lacks.
    pub extras: Vec<Entry<'a>>,
}

impl<'a> Written<'a> {
    pub(super) fn new(
        cx: &ItemCtx<'_>,
        rules: &mut impl Rules,
        declarations: impl Iterator<Item = &'a Declaration>,
        claim: &'a Claim,
        atom_names: AtomNames,
    ) -> SystemResult<Self> {
        let has_type_variables =
            cx.scope.language().constructs.contains(&Construct::TypeAbstraction);
        let (mut entries, mut type_variables) = (Vec::<Entry<'a>>::new(), Vec::new());
        let mut latest = FxHashMap::<_, usize>::default();
        for declaration in declarations {
            cx.budget.spend(4)?;
            let (namespace, name) = entry_name(declaration);
            let mut entry =
                Entry { declaration, namespace, name, occurrence: 0, role: Role::Variable };
            let earlier = latest.insert((namespace, &name.text), entries.len());
            let mut may_restate = cx.is_taken(namespace, &name.text);
            match (namespace, earlier.map(|at| &mut entries[at])) {
                (Namespace::Term, Some(earlier)) => earlier.role = Role::Hidden,
                (Namespace::Term, None) => {}
                (Namespace::Type, _) if !has_type_variables => {
                    (entry.role, may_restate) = (Role::Constraint, false);
                }
                (Namespace::Type, Some(earlier)) if earlier.role == Role::Variable => {
                    (entry.occurrence, may_restate) = (earlier.occurrence + 1, false);
                }
                (Namespace::Type, _) => may_restate &= atom_names == AtomNames::AreRepeated,
            }
            if may_restate && rules.restates(declaration, &type_variables)? {
                entry.role = Role::Restated;
            }
            if (namespace, entry.role) == (Namespace::Type, Role::Variable) {
                type_variables.push(&name.text);
            }
            entries.push(entry);
        }
        Ok(Self { entries, claim })
    }

    pub(super) fn restated_atom(&self) -> Option<&'a Name> {
        let is_atom =
            |it: &&Entry<'a>| (it.namespace, it.role) == (Namespace::Type, Role::Restated);
        self.entries.iter().find(is_atom).map(|entry| &entry.name.text)
    }

    /// Only a typing looks at term variables.
    fn looks_at(&self, entry: &Entry<'_>) -> bool {
        entry.namespace == Namespace::Type || matches!(self.claim, Claim::Typing(..))
    }

    fn variables(&self) -> impl Iterator<Item = &Entry<'a>> {
        self.entries.iter().filter(|entry| entry.role == Role::Variable && self.looks_at(entry))
    }

    fn with_variables(&self, variables: Vec<(&'a Declaration, usize)>) -> Sequent<'a> {
        let constraints = self.entries.iter().filter(|entry| entry.role == Role::Constraint);
        let constraints = constraints.map(|entry| entry.declaration).collect();
        Sequent { variables, constraints, claim: self.claim }
    }

    /// The judgement with its variables in written order.
    pub(super) fn sequent(&self) -> Sequent<'a> {
        let mut positions = Positions::default();
        self.with_variables(
            self.variables().map(|it| (it.declaration, positions.next(it))).collect(),
        )
    }

    /// The judgement with the variables of `conclusion` first, or else one of those that it lacks.
    /// `rebound` is the name of a term variable that is to be taken as new, though it is not.
    pub(super) fn aligned(
        &self,
        conclusion: &Self,
        rebound: Option<&Name>,
    ) -> Result<Aligned<'a>, Entry<'a>> {
        let is_rebound =
            |it: &Entry<'_>| it.namespace == Namespace::Term && Some(&it.name.text) == rebound;
        let mut positions = Positions::default();
        let needed = conclusion.variables().filter(|entry| self.looks_at(entry));
        let mut needed: FxHashMap<_, _> =
            needed.map(|entry| (entry.key(), (entry, positions.next(entry)))).collect();
        let shadowed =
            self.entries.iter().rposition(|it| it.role == Role::Hidden && is_rebound(it));
        let (mut variables, mut extras) = (Vec::new(), Vec::new());
        for (at, entry) in self.entries.iter().enumerate().filter(|(_, it)| self.looks_at(it)) {
            let is_new = is_rebound(entry) && entry.role != Role::Hidden;
            if !is_new
                && (entry.role == Role::Variable || Some(at) == shadowed)
                && let Some((_, position)) = needed.remove(&entry.key())
            {
                variables.push((entry.declaration, position));
            } else if is_new || entry.role == Role::Variable {
                variables.push((entry.declaration, positions.next(entry)));
                extras.push(*entry);
            }
        }
        // `x : b` may replace the `x : a` that it would hide, as if contexts were maps.
        let replaced = rebound.and_then(|name| needed.remove(&(Namespace::Term, name, 0)));
        variables.extend(replaced.map(|(entry, position)| (entry.declaration, position)));
        match needed.into_values().min_by_key(|(entry, _)| entry.name.span) {
            Some((missing, _)) => Err(*missing),
            None => Ok(Aligned { sequent: self.with_variables(variables), extras }),
        }
    }

    /// The term variables that may be what the rule of `conclusion` binds, although their names are
    /// not new.
    pub(super) fn rebindable(&self, conclusion: &Self) -> Vec<&'a Name> {
        let (Claim::Typing(term, _), Claim::Typing(..)) = (conclusion.claim, self.claim) else {
            return Vec::new();
        };
        let binders = match term.form() {
            TermForm::Lambda(names, ..) => vec![&names[0]],
            TermForm::Let(name, ..) | TermForm::Unpack(_, name, ..) => vec![name],
            TermForm::Case(_, branches) => branches.iter().map(|it| &it.variable).collect(),
            _ => Vec::new(),
        };
        let mut surplus = FxHashMap::<&Name, isize>::default();
        for (written, sign) in [(self, 1), (conclusion, -1)] {
            let terms = written.entries.iter().filter(|it| it.namespace == Namespace::Term);
            terms.for_each(|entry| *surplus.entry(&entry.name.text).or_default() += sign);
        }
        let visible = |it: &&Entry<'a>| it.namespace == Namespace::Term && it.role != Role::Hidden;
        let names = self.entries.iter().filter(visible).map(|entry| &entry.name.text);
        names
            .filter(|&name| surplus[name] > 0 || binders.iter().any(|it| it.text == *name))
            .collect()
    }
}

/// The next position in each namespace.
#[derive(Default)]
struct Positions {
    types: usize,
    terms: usize,
}

impl Positions {
    fn next(&mut self, entry: &Entry<'_>) -> usize {
        let count =
            if entry.namespace == Namespace::Type { &mut self.types } else { &mut self.terms };
        *count += 1;
        *count - 1
    }
}
