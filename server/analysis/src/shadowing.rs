//! Holes whose term needs a name that a binder around them hides.
//!
//! ```text
//! goal forall X Y. X -> Y -> X = /\X. /\X. ?      the term must name the outer `X`
//!
//! assume x : a
//! def d = x
//! goal b -> a = \x. ?                             `x` is hidden, yet `d` still reaches it
//! ```
//!
//! The search knows no `def`s and no aliases, so it can't say that such a hole has no term, and may
//! have no text for the one it finds. Renaming the binder changes no meaning, and settles both.

use itype_calculi::Name;
use itype_syntax::Span;
use itype_syntax::ast::{self, Item, Part, TermForm};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::item::holes;
use crate::prose::listed;
use crate::system::{Filling, Goal, ItemCtx, SystemResult, Value};
use crate::{Edit, Namespace, Reference, Target};

/// A way to fill the holes of a term once some of its binders are renamed.
pub(crate) struct Renamed {
    /// The whole term.
    pub whole: Value,
    /// A term for each hole.
    pub holes: Vec<(Span, String)>,
    /// Each occurrence of a renamed variable, and its new name.
    pub names: Vec<(Span, String)>,
    /// Which binders are renamed.
    pub note: String,
}

/// The filling to use in place of `filling`, if hidden names make that one useless or untrue.
pub(crate) fn fill_after_renaming(
    cx: &ItemCtx<'_>,
    filling: &Filling,
) -> SystemResult<Option<Renamed>> {
    let binders = hiding_binders(cx)?;
    let hides = |namespace| binders.iter().any(|binder| binder.0 == namespace);
    let is_needed = match filling {
        Filling::Filled(_, holes) => hides(Namespace::Type) && !fits_in_place(cx, holes)?,
        Filling::Impossible(..) => hides(Namespace::Term),
    };
    if !is_needed {
        return Ok(None);
    }
    let names = renamings(cx, &binders);
    let filled = with_edits(cx, &names, |renamed, goal, term| {
        let Filling::Filled(whole, terms) = renamed.system().fill(renamed, term, goal)? else {
            return Ok(None);
        };
        let places: Vec<(Span, Span)> = holes(renamed.item).zip(holes(cx.item)).collect();
        let before = |hole| Some(places[places.binary_search_by_key(&hole, |it| it.0).ok()?].1);
        let terms = terms.into_iter().filter_map(|(hole, term)| Some((before(hole)?, term)));
        Ok(Some((whole, terms.collect())))
    })?;
    let inner = listed(binders.iter().map(|(_, name)| &name.text), "and");
    let note = format!("the inner {inner} must be renamed first, since the outer is needed");
    Ok(filled.map(|(whole, holes)| Renamed { whole, holes, names, note }))
}

/// The binders around holes that hide a type name, or an assumption that a `def` names.
fn hiding_binders<'a>(cx: &ItemCtx<'a>) -> SystemResult<Vec<(Namespace, &'a ast::Name)>> {
    let mut hiding = Vec::new();
    let root = Goal::of(cx.item).and_then(|goal| goal.term).map(Part::Term);
    let holes: Vec<Span> = holes(cx.item).collect();
    let has_hole = |span: Span| {
        let next = holes.partition_point(|hole| hole.start < span.start);
        holes.get(next).is_some_and(|&hole| span.covers(hole))
    };
    // The type variables bound so far, each with the term that binds it.
    let mut outer: FxHashMap<&Name, Span> = FxHashMap::default();
    for part in root.into_iter().flat_map(Part::descendants) {
        let Part::Term(term) = part else { continue };
        let (types, terms) = bound_by(term);
        if !has_hole(term.span) {
            continue;
        }
        cx.budget.spend(types.len() + terms.len())?;
        for name in types {
            let is_bound = outer.get(&name.text).is_some_and(|binder| binder.covers(term.span));
            if is_bound || cx.is_taken(Namespace::Type, &name.text) {
                hiding.push((Namespace::Type, name));
            } else {
                outer.insert(&name.text, term.span);
            }
        }
        let terms = terms.iter().filter(|name| cx.is_named_by_a_def(&name.text));
        hiding.extend(terms.map(|name| (Namespace::Term, name)));
    }
    Ok(hiding)
}

/// The type variables and the term variables that the outermost form of `term` binds.
fn bound_by(term: &ast::Term) -> (&[ast::Name], &[ast::Name]) {
    use std::slice::from_ref;
    match term.form() {
        TermForm::Lambda(names, ..) => (&[], names),
        TermForm::Let(name, ..) => (&[], from_ref(name)),
        TermForm::TypeLambda(binder, _) => (&binder.names, &[]),
        TermForm::For(name, ..) => (from_ref(name), &[]),
        TermForm::Unpack(ty, name, ..) => (from_ref(ty), from_ref(name)),
        _ => (&[], &[]),
    }
}

/// For every occurrence of the variables of `binders`, a name that is new to the item and its scope.
fn renamings(cx: &ItemCtx<'_>, binders: &[(Namespace, &ast::Name)]) -> Vec<(Span, String)> {
    let references = cx.references();
    let mut used: FxHashSet<String> = references.iter().map(|it| it.name.to_string()).collect();
    let mut number = 0;
    let mut fresh = |&(namespace, binder): &(Namespace, &ast::Name)| loop {
        number += 1;
        let name = format!("{}{number}", binder.text);
        if !cx.is_taken(namespace, &name) && used.insert(name.clone()) {
            return (Target::Local(binder.span), name);
        }
    };
    let new_names: FxHashMap<Target, String> = binders.iter().map(&mut fresh).collect();
    let renamed = |it: &Reference| Some((it.span, new_names.get(&it.target)?.clone()));
    references.iter().filter_map(renamed).collect()
}

/// Whether the item is correct with `terms` in its holes.
fn fits_in_place(cx: &ItemCtx<'_>, terms: &[(Span, String)]) -> SystemResult<bool> {
    let terms: Vec<_> = terms.iter().map(|(hole, term)| (*hole, format!("({term})"))).collect();
    let checked = with_edits(cx, &terms, |filled, goal, term| {
        Ok(filled.system().check(filled, term, goal)?.is_none().then_some(()))
    })?;
    Ok(checked.is_some())
}

/// What `work` makes of the item's type and term after `edits`, unless they break its names.
fn with_edits<T>(
    cx: &ItemCtx<'_>,
    edits: &[(Span, String)],
    work: impl FnOnce(&ItemCtx<'_>, &ast::Type, &ast::Term) -> SystemResult<Option<T>>,
) -> SystemResult<Option<T>> {
    let mut edits: Vec<Edit> = edits.iter().map(|(span, text)| Edit::new(*span, text)).collect();
    edits.sort_by_key(|edit| edit.span);
    let Item { keyword, span, .. } = cx.item;
    let text = Edit::apply(&edits, &cx.source.text, keyword.to(*span));
    cx.budget.spend(text.len())?;
    let result = ItemCtx::with_text(cx.document, cx.scope, text, cx.budget, |edited| {
        let goal = Goal::of(edited.item)?;
        let term = goal.term?;
        Some(edited.in_question_context(|edited| work(edited, goal.ty, term)))
    });
    result.flatten().unwrap_or(Ok(None))
}
