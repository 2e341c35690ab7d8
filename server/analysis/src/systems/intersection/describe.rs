//! What the editor shows of types, subterms and subtyping.

use itype_calculi::intersection::rules::Judgement;
use itype_calculi::intersection::{Context, Coverage, Mode, OpenTyping, is_normal, normal_form};
use itype_calculi::written::{Shape, Type};
use itype_calculi::{Budgeted, LineId};
use itype_syntax::Span;
use itype_syntax::ast::{self, Declaration, ItemForm, Part, Query, Question, TermForm, TypeForm};

use super::{marked, typings};
use crate::prose::{abridged, listed};
use crate::system::{Focus, Goal, ItemCtx, Meaning, Rewrite, SystemResult};
use crate::systems::lower::Marked;
use crate::systems::{inhabitation, lower};
use crate::{ActionKind, Block, Namespace};

const MAX_PATHS: usize = 12;
const WIDTH: usize = 1000;

pub(super) fn reasons(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    mode: Mode,
    query: &Query,
) -> SystemResult<Vec<Block>> {
    let (Query::Subtype(left, _, right) | Query::Equiv(left, _, right)) = query else {
        return Ok(Vec::new());
    };
    let (left, right) = (lower::ty(cx, left)?, lower::ty(cx, right)?);
    let directions = [(&left, "left", &right, "right"), (&right, "right", &left, "left")];
    let piece = if mode == Mode::Plain { "conjunct" } else { "path" };
    let mut blocks = Vec::new();
    for (sub, small, sup, large) in
        directions.into_iter().take(if matches!(query, Query::Equiv(..)) { 2 } else { 1 })
    {
        match context.coverage(sub, sup, MAX_PATHS)? {
            Coverage::Uncovered(path) => {
                return Ok(vec![Block::Text(format!(
                    "The {piece} `{path}` on the {large} has no cover: no {piece} on the {small} is below it."
                ))]);
            }
            Coverage::Covered { .. } if sup.is_trivial() => blocks.push(Block::Text(format!(
                "The type on the {large} has no paths: it is equivalent to `Top`."
            ))),
            Coverage::Covered { pairs, more } => {
                blocks.push(Block::Text(format!(
                    "Each {piece} on the {large} is covered by one on the {small}:"
                )));
                let lines = pairs
                    .iter()
                    .map(|cover| format!("`{}` is covered by `{}`", cover.path, cover.by));
                blocks
                    .push(Block::List(lines.chain(more.then(|| "and so on".to_owned())).collect()));
            }
        }
    }
    Ok(blocks)
}

/// The types around the cursor, innermost first. An alias counts together with its arguments.
fn types<'a>(focus: &Focus<'a>) -> Vec<&'a ast::Type> {
    let mut types: Vec<&ast::Type> = focus
        .path
        .iter()
        .filter_map(|part| if let Part::Type(ty) = part { Some(*ty) } else { None })
        .collect();
    if let [.., whole, last] = types[..]
        && matches!(whole.form(), TypeForm::Apply(head, _) if head.span == last.span)
    {
        types.pop();
    }
    types.reverse();
    types
}

pub(super) fn part(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    mode: Mode,
    focus: &Focus<'_>,
) -> SystemResult<Vec<Block>> {
    match (focus.path.last(), &cx.item.form) {
        (Some(Part::Term(term)), _) => subterm(cx, context, term, focus),
        (
            None,
            ItemForm::Declaration(
                Declaration::Alias { body: ty, .. } | Declaration::Assume { ty, .. },
            ),
        ) => facts(cx, mode, ty),
        _ => ty(cx, mode, &types(focus)),
    }
}

/// The facts of the first of `types`, and if that is only a part, the main ones of the last.
fn ty(cx: &ItemCtx<'_>, mode: Mode, types: &[&ast::Type]) -> SystemResult<Vec<Block>> {
    let Some((part, around)) = types.split_first() else { return Ok(Vec::new()) };
    let mut blocks = vec![Block::Code(abridged(cx.text(part.span), WIDTH))];
    blocks.extend(facts(cx, mode, part)?);
    if let Some(whole) = around.last() {
        blocks.extend(rank_and_normal_form(cx, mode, "The whole type", &lower::ty(cx, whole)?)?);
    }
    Ok(blocks)
}

fn facts(cx: &ItemCtx<'_>, mode: Mode, ty: &ast::Type) -> SystemResult<Vec<Block>> {
    let lowered = lower::ty(cx, ty)?;
    let is_alias = |part: Part<'_>| matches!(part, Part::Type(ty) if matches!(ty.form(), TypeForm::Name(name) if cx.meaning(Namespace::Type, name).and_then(Meaning::as_alias).is_some()));
    let mut blocks = Vec::new();
    if Part::Type(ty).descendants().any(is_alias) {
        blocks.extend([Block::Text("It stands for:".into()), Block::Code(lowered.abridged(WIDTH))]);
    }
    match lowered.shape() {
        _ if lowered.is_top() => {
            blocks.push(Block::Text("The greatest type: every term has it.".into()))
        }
        Shape::Atom(name) if lowered.arguments().is_empty() => {
            let order = cx.atom_order();
            let mut text = "An atom: rank 0, and its own normal form.".to_owned();
            for (relation, atoms) in [
                ("below", order.up_from(name, cx.budget)?),
                ("above", order.down_from(name, cx.budget)?),
            ] {
                if atoms.len() > 1 {
                    text += &format!(
                        " It is {relation} {}.",
                        listed(atoms.iter().skip(1).take(MAX_PATHS), "and")
                    );
                }
            }
            blocks.push(Block::Text(text));
        }
        Shape::Parameter(..) => blocks.push(Block::Text("A parameter of the alias.".into())),
        _ => blocks.extend(rank_and_normal_form(cx, mode, "It", &lowered)?),
    }
    Ok(blocks)
}

fn rank_and_normal_form(
    cx: &ItemCtx<'_>,
    mode: Mode,
    subject: &str,
    ty: &Type,
) -> SystemResult<Vec<Block>> {
    let sentence = |rest: &str| Block::Text(format!("{subject} has rank {}{rest}", ty.rank()));
    if mode == Mode::Plain {
        return Ok(vec![sentence(".")]);
    }
    let normalise =
        || if is_normal(ty, cx.budget)? { Ok(None) } else { normal_form(ty, cx.budget).map(Some) };
    Ok(match cx.budget.attempt(cx.budget.left() / 2, normalise)? {
        Some(None) => vec![sentence(", and is in normal form.")],
        Some(Some(normal)) => {
            vec![sentence(", and the normal form:"), Block::Code(normal.abridged(WIDTH))]
        }
        None => vec![sentence(". Its normal form is too large to show here.")],
    })
}

fn subterm(
    cx: &ItemCtx<'_>,
    context: &mut Context<'_>,
    part: &ast::Term,
    focus: &Focus<'_>,
) -> SystemResult<Vec<Block>> {
    let (term, typing) = match (cx.item.question().map(Question::asked), Goal::of(cx.item)) {
        (_, Some(Goal { ty, term: Some(term) })) | (Some(Query::Check(term, ty)), _) => {
            (term, Some(OpenTyping { free: Vec::new(), ty: lower::ty(cx, ty)? }))
        }
        (Some(Query::Infer(term) | Query::Principal(term)), _) => {
            (term, typings::infer(cx, context, term)?.ok())
        }
        _ => return Ok(Vec::new()),
    };
    let Some(OpenTyping { free, ty }) = typing else { return Ok(Vec::new()) };
    let marked = marked(cx, term)?;
    let mut annotations = context.assuming(&free, |inner| inner.annotate(&marked.term, &ty))?;
    let (subject, types) = match marked.binder_at(focus.token) {
        Some(binder) => (focus.token, annotations.binders.remove(&binder)),
        None => (part.span, marked.at(part.span).and_then(|mark| annotations.types.remove(&mark))),
    };
    let (text, types) = (abridged(cx.text(subject), 60), types.unwrap_or_default());
    let is_open =
        subject == part.span && matches!(part.form(), TermForm::Lambda(..) | TermForm::Let(..));
    let lines: Vec<String> = types
        .iter()
        .take(MAX_PATHS)
        .map(|ty| if is_open { format!("({text}) : {ty}") } else { format!("{text} : {ty}") })
        .collect();
    let mut blocks: Vec<Block> =
        (!lines.is_empty()).then(|| Block::Code(lines.join("\n"))).into_iter().collect();
    blocks.extend((types.len() > 1).then(|| {
        Block::Text(format!("It has {} types, one in each row of the goal.", types.len()))
    }));
    if subject == part.span
        && matches!(part.form(), TermForm::Name(_))
        && types.iter().any(|ty| matches!(ty.shape(), Shape::Meet(parts) if parts.len() > 1))
    {
        let uses = |inner: &mut Context<'_>| used_conjuncts(inner, &marked, &ty, part.span);
        let used = inhabitation::optional(cx, || context.assuming(&free, uses)).unwrap_or_default();
        let noun = if used.len() == 1 { "conjunct" } else { "conjuncts" };
        let used = (!used.is_empty()).then(|| listed(used.iter().take(MAX_PATHS), "and"));
        blocks.extend(used.map(|used| Block::Text(format!("Used here at the {noun} {used}."))));
    }
    Ok(blocks)
}

/// The conjuncts of its type that the derivation of `marked : goal` takes from the name at `name`.
fn used_conjuncts(
    context: &mut Context<'_>,
    marked: &Marked,
    goal: &Type,
    name: Span,
) -> Budgeted<Vec<String>> {
    let Some(proof) = context.prove_typing(&marked.term, goal)? else { return Ok(Vec::new()) };
    let typing = |line: LineId| match &proof[line].conclusion {
        Judgement::Typing(typing) if marked.place_of(&typing.term) == Some(name) => {
            Some(&typing.ty)
        }
        _ => None,
    };
    let mut used = Vec::new();
    // Each line that narrows the name's own type, by `&E` or by subtyping.
    for (number, line) in proof.lines().iter().enumerate() {
        let axiom = line.premises.first().filter(|&&first| proof[first].premises.is_empty());
        let (Some(wanted), Some(own)) =
            (typing(LineId::new(number)), axiom.and_then(|&it| typing(it)))
        else {
            continue;
        };
        let Shape::Meet(conjuncts) = own.shape() else { continue };
        let mut enough = None;
        for conjunct in conjuncts.iter().rev() {
            enough = context.subtype(conjunct, wanted)?.then_some(conjunct).or(enough);
        }
        let shown = enough.unwrap_or(wanted).abridged(WIDTH);
        used.extend((!used.contains(&shown)).then_some(shown));
    }
    Ok(used)
}

/// The innermost type at the cursor that is not in normal form, and the whole type, each with its normal form.
pub(super) fn normalisations(cx: &ItemCtx<'_>, focus: &Focus<'_>) -> SystemResult<Vec<Rewrite>> {
    let types = types(focus);
    let mut rewrites: Vec<Rewrite> = Vec::new();
    for (position, ty) in types.iter().enumerate() {
        if !rewrites.is_empty() && position + 1 < types.len() {
            continue;
        }
        let lowered = lower::ty(cx, ty)?;
        cx.budget.spend(ty.span.range().len())?;
        if !is_normal(&lowered, cx.budget)?
            && let Some(text) = normal_form(&lowered, cx.budget)?.print(cx.max_answer_bytes())
        {
            let what = if rewrites.is_empty() {
                format!("`{}`", abridged(cx.text(ty.span), 40))
            } else {
                "the whole type".to_owned()
            };
            rewrites.push(Rewrite {
                kind: ActionKind::NormalForm,
                title: format!("Replace {what} by its normal form"),
                span: ty.span,
                text,
            });
        }
    }
    Ok(rewrites)
}
