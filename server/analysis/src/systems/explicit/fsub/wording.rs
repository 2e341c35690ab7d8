//! The messages of the F<: systems.

use itype_calculi::Budgeted;
use itype_calculi::explicit::fsub::{
    Clash, Demand, Fsub, Premise, Problem, Refutation, Role, Shape, Subgoal,
};
use itype_calculi::explicit::{Binder, Form, Store, Ty};
use itype_syntax::Span;

use crate::prose::{abridged, counted};
use crate::system::Note;
use crate::{Block, Code, Diagnostic};

/// How many premises of a refutation, or bounds of a variable, are told.
const MAX_LINKS: usize = 8;

/// The error for a problem with the part at `span`, which reads `text`.
pub(super) fn type_error(
    fsub: &mut Fsub<'_>,
    text: &str,
    span: Span,
    problem: &Problem,
) -> Budgeted<Diagnostic> {
    let text = abridged(text, 40);
    let error = |message: String| Diagnostic::new(Code::TypeError, span, message);
    let system = if fsub.is_completely_bounded() { "fsub_bounded" } else { "fsub_full" };
    Ok(match *problem {
        Problem::Mismatch { found, expected, demand } => {
            let [lower, upper] = fsub.store.show([found, expected])?;
            let message = match demand {
                Demand::Term => format!("`{text}` has type `{lower}`, but `{upper}` is expected"),
                Demand::Bound => format!("`{lower}` is not within the bound `{upper}`"),
                Demand::Parameter => format!(
                    "this parameter has type `{upper}`, but the function must accept `{lower}`"
                ),
            };
            Diagnostic { notes: why_not(fsub, &[(found, expected)])?, ..error(message) }
        }
        Problem::NotA(shape, ty) => {
            let (what, so) = match shape {
                Shape::Function => ("a function", "applied to a term"),
                Shape::Polymorphic => ("polymorphic", "applied to a type"),
                Shape::Record => ("a record", "projected"),
                Shape::Package => ("a package", "unpacked"),
            };
            let [shown] = fsub.store.show([ty])?;
            let mut error = error(format!(
                "`{text}` has type `{shown}`, which is not {what}, so it can't be {so}"
            ));
            error.notes.extend(exposure(fsub, ty)?);
            let exposed = fsub.expose(ty)?;
            match (shape, fsub.store.view(exposed)?) {
                (_, Form::Binder(Binder::Forall, ..)) => {
                    error.help(format!("give it a type first: `{text} [T]`"))
                }
                (_, Form::Binder(Binder::Exists, ..)) => {
                    error.help(format!("unpack it first: `let {{X, x}} = {text} in …`"))
                }
                _ => error,
            }
        }
        Problem::NoField(ref label, ty) => {
            let [shown] = fsub.store.show([ty])?;
            let notes = exposure(fsub, ty)?.into_iter().collect();
            Diagnostic {
                notes,
                ..error(format!("a record of type `{shown}` has no field `{label}`"))
            }
        }
        Problem::NotExistential(ty) => {
            let [shown] = fsub.store.show([ty])?;
            error(format!("a package needs an existential type, and `{shown}` is not one"))
                .help("write `{*S, M} as {exists X, T}`")
        }
        Problem::Untyped(ref name) => error(format!("`{name}` has no type")),
        Problem::NoJoin(yes, no) => {
            let [yes, no] = fsub.store.show([yes, no])?;
            error(format!("the branches have the types `{yes}` and `{no}`, and neither is a subtype of the other"))
                .note(format!("`{system}` {}, so there may be no best type for both", if fsub.is_completely_bounded() { "can't join quantifiers" } else { "has no joins" }))
                .help("say which type is meant with `as`: `(if … then … else …) as T`")
        }
        Problem::Escapes(variable, ty) => {
            let [variable, ty] = fsub.store.show([variable, ty])?;
            error(format!(
                "`{text}` has type `{ty}`, but `{variable}` can't leave the `let` that unpacks it"
            ))
            .note(format!("in `{system}` there may be no least supertype without `{variable}`"))
            .help(format!("say which supertype is meant with `as`: `{text} as T`"))
        }
    })
}

fn exposure(fsub: &mut Fsub<'_>, ty: Ty) -> Budgeted<Option<String>> {
    let exposed = fsub.expose(ty)?;
    let [variable, bound] = fsub.store.show([ty, exposed])?;
    Ok((exposed != ty)
        .then(|| format!("all that is known of `{variable}` is that it is a subtype of `{bound}`")))
}

/// The premises that lead from the first failed subtyping of `goals` to one with no rule.
pub(super) fn why_not(fsub: &mut Fsub<'_>, goals: &[(Ty, Ty)]) -> Budgeted<Vec<String>> {
    Store::in_one_message(fsub, |fsub| &fsub.store, |fsub| failed_premises(fsub, goals))
}

fn failed_premises(fsub: &mut Fsub<'_>, goals: &[(Ty, Ty)]) -> Budgeted<Vec<String>> {
    for &(lower, upper) in goals {
        let Some(Refutation { mut path, clash }) = fsub.refute(lower, upper)? else { continue };
        let kernel_step = path.iter().position(|(_, premise)| premise.role == Role::KernelBound);
        path.truncate(kernel_step.map_or(path.len(), |at| at + 1));
        let skipped = path.len().saturating_sub(MAX_LINKS);
        let path = &path[skipped..];
        let types = path.iter().flat_map(|(_, premise)| [premise.lower, premise.upper]);
        let shown =
            fsub.store.show_all(&[lower, upper].into_iter().chain(types).collect::<Vec<Ty>>())?;

        let mut notes = Vec::new();
        if goals.len() > 1 {
            notes.push(format!("`{} <: {}` fails", shown[0], shown[1]));
        }
        notes.extend((skipped > 0).then(|| format!("after {}:", counted(skipped, "premise"))));
        for ((rule, premise), sides) in path.iter().zip(shown[2..].chunks(2)) {
            notes.push(link(fsub, rule, premise, &sides[0], &sides[1])?);
        }
        let (smaller, greater) = (&shown[shown.len() - 2], &shown[shown.len() - 1]);
        match clash {
            _ if kernel_step.is_some() => {}
            Clash::MissingField(label) => notes.push(format!("`{smaller}` has no field `{label}`")),
            Clash::Forms => {
                notes.push(format!("no rule concludes `{smaller} <: {greater}`"));
                let last = path.last().map_or([lower, upper], |(_, it)| [it.lower, it.upper]);
                notes.extend(missing_rule(fsub, last)?.map(str::to_owned));
            }
        }
        if kernel_step.is_some() && fsub.hold_by_the_full_rule(goals)? {
            notes.push(
                "only the kernel rule is in the way: `fsub_full` would accept this subtyping"
                    .to_owned(),
            );
        }
        return Ok(notes);
    }
    Ok(Vec::new())
}

/// The rule of full F<: that two types of one form would need, which is left out with `Top`.
fn missing_rule(fsub: &mut Fsub<'_>, [lower, upper]: [Ty; 2]) -> Budgeted<Option<&'static str>> {
    Ok(match (fsub.store.view(lower)?, fsub.store.view(upper)?) {
        (Form::Record(_), Form::Record(_)) => {
            Some("`fsub_bounded` drops no field, since that would make subtyping undecidable")
        }
        (Form::Binder(this, ..), Form::Binder(that, ..)) if this == that => {
            Some("`fsub_bounded` never relates a quantifier with a bound to one without")
        }
        _ => None,
    })
}

fn link(
    fsub: &Fsub<'_>,
    rule: &str,
    premise: &Premise,
    lower: &str,
    upper: &str,
) -> Budgeted<String> {
    let reason = match premise.role {
        Role::KernelBound => {
            return Ok(format!(
                "{rule} needs equivalent bounds in kernel F<:, but `{lower} <: {upper}` fails"
            ));
        }
        Role::Promotion(variable) => format!("the bound of `{}`", fsub.store.show([variable])?[0]),
        Role::Domain => "the domains, which are compared the other way round".to_owned(),
        Role::Result => "the results".to_owned(),
        Role::Field(ref label) => format!("the field `{label}`"),
        Role::Bound => "the bounds".to_owned(),
        Role::Body(_) => "the bodies".to_owned(),
    };
    Ok(format!("{rule} needs `{lower} <: {upper}`, for {reason}"))
}

pub(super) fn regress(subgoals: &[Subgoal]) -> Vec<Note> {
    let heading = "full subtyping need not end; each of these subgoals needs the next:";
    let note = Note::new(heading, subgoals.iter().map(|subgoal| format!("`{subgoal}`")));
    if subgoals.is_empty() { Vec::new() } else { vec![note] }
}

/// The hover for a variable's chain of bounds, or for what an alias stands for.
pub(super) fn bounds(fsub: &mut Fsub<'_>, ty: Ty) -> Budgeted<Vec<Block>> {
    let head = fsub.store.head(ty)?;
    if let Form::Binder(Binder::Operator, ..) = fsub.store.form(head) {
        return Ok(Vec::new());
    }
    let mut chain = vec![head];
    while chain.len() <= MAX_LINKS
        && let Some(bound) = fsub.promote(chain[chain.len() - 1])?
    {
        chain.push(bound);
    }
    let exposed = fsub.expose(head)?;
    let is_cut = chain.last() != Some(&exposed);
    chain.extend(is_cut.then_some(exposed));
    let mut shown = fsub.store.show_all(&chain)?;
    if is_cut {
        shown.insert(shown.len() - 1, "…".to_owned());
    }
    let alias =
        if head == ty { String::new() } else { format!("{} = ", fsub.store.show([ty])?[0]) };
    Ok(vec![Block::Code(alias + &shown.join(" <: "))])
}
