//! The messages of `fomega`.

use itype_calculi::Budgeted;
use itype_calculi::explicit::fomega::Problem;
use itype_calculi::explicit::{Binder, Form, Store, Ty};
use itype_syntax::Span;

use crate::prose::{abridged, listed};
use crate::{Block, Code, Diagnostic};

/// How many overloads are named.
const MAX_LISTED: usize = 6;
/// What a normal form may cost when it only adds to a message.
const STEPS_FOR_A_NORMAL_FORM: u64 = 200_000;

/// The `type-error` for a problem with the part at `span`, which reads `text`.
pub(super) fn error(
    store: &mut Store<'_>,
    text: &str,
    span: Span,
    problem: &Problem,
) -> Budgeted<Diagnostic> {
    let text = abridged(text, 40);
    let error = |message: String| Diagnostic::new(Code::TypeError, span, message);
    Ok(match *problem {
        Problem::WrongKind(found, expected) => {
            let [shown, needed] = store.show([found, expected])?;
            let error =
                error(format!("`{text}` has kind `{shown}`, but `{needed}` is needed here"));
            if expected == Ty::STAR {
                error.help("an operator is a type only once it has all its arguments")
            } else {
                error
            }
        }
        Problem::NotAnOperator => error(format!("`{text}` has kind `*`, so it takes no argument")),
        Problem::InfiniteKind => error(format!("`{text}` would need a kind that contains itself")),
        Problem::Lacks(found, wanted) => {
            let [shown, expected] = store.show([found, wanted])?;
            let mut error =
                error(format!("`{text}` has type `{shown}`, but `{expected}` is expected"));
            error.notes.extend(normal_forms(store, &[found, wanted])?);
            error
        }
        Problem::NotAFunction(ty) => {
            let [shown] = store.show([ty])?;
            let error = error(format!(
                "`{text}` has type `{shown}`, which is not a function, so it can't be applied to a term"
            ));
            let first = store.conjuncts(ty)?.first().map(|&first| store.view(first)).transpose()?;
            match first {
                Some(Form::Binder(Binder::Forall, ..)) => {
                    error.help(format!("give it a type first: `{text} [T]`"))
                }
                _ => error,
            }
        }
        Problem::NotPolymorphic(ty) => {
            let [shown] = store.show([ty])?;
            error(format!(
                "`{text}` has type `{shown}`, which is not polymorphic, so it can't be applied to a type"
            ))
        }
        Problem::NoOverload(found, ref domains) => {
            let (shown, domains) = against(store, found, domains)?;
            error(format!("`{text}` has type `{shown}`, but the function takes {domains}"))
        }
        Problem::WrongParameter(ref annotations, arrow) => {
            let (arrow, annotations) = against(store, arrow, annotations)?;
            error(format!(
                "this parameter has type {annotations}, but the function must have type `{arrow}`"
            ))
        }
        Problem::Untyped(ref name) => error(format!("`{name}` has no type")),
    })
}

/// One type, and a list of alternatives to it.
fn against(store: &Store<'_>, ty: Ty, others: &[Ty]) -> Budgeted<(String, String)> {
    let mut shown = store.show_all(&[&[ty], &others[..others.len().min(MAX_LISTED)]].concat())?;
    shown.extend((others.len() > MAX_LISTED).then(|| "…".to_owned()));
    Ok((shown.remove(0), listed(shown, "or")))
}

pub(super) fn not_a_conjunct(
    store: &mut Store<'_>,
    have: Ty,
    conjunct: Ty,
) -> Budgeted<Vec<String>> {
    let [whole, part] = store.show([have, conjunct])?;
    let mut notes = vec![format!("`{part}` is not a conjunct of `{whole}`")];
    notes.extend(normal_forms(store, &[have, conjunct])?);
    Ok(notes)
}

/// A sentence for each type that is not spelt as its normal form.
fn normal_forms(store: &mut Store<'_>, types: &[Ty]) -> Budgeted<Vec<String>> {
    let mut sentences = Vec::new();
    for &ty in types {
        sentences
            .extend(normal_form(store, ty)?.map(|[ty, normal]| format!("`{ty}` is `{normal}`")));
    }
    Ok(sentences)
}

/// The type and its normal form, if they read differently.
fn normal_form(store: &mut Store<'_>, ty: Ty) -> Budgeted<Option<[String; 2]>> {
    let budget = store.budget;
    let shown = budget.attempt(STEPS_FOR_A_NORMAL_FORM, || {
        store.normal(ty).and_then(|normal| store.show([ty, normal]))
    })?;
    Ok(shown.filter(|[ty, normal]| ty != normal))
}

pub(super) fn kind_and_normal_form(
    store: &mut Store<'_>,
    ty: Ty,
    kind: Ty,
) -> Budgeted<Vec<Block>> {
    let [shown, kind] = store.show([ty, kind])?;
    let mut blocks = vec![Block::Code(format!("{shown} : {kind}"))];
    blocks.extend(
        normal_form(store, ty)?
            .map(|[_, normal]| Block::Text(format!("Its normal form is `{normal}`."))),
    );
    Ok(blocks)
}
