//! Writing the type of a `def`, and turning a `let` into a redex and back.

use itype_syntax::ast::{self, Declaration, ItemForm, Part, TermForm};

use super::context::InferCtx;
use crate::ActionKind;
use crate::system::{Focus, ItemCtx, Rewrite, SystemResult};

impl InferCtx<'_> {
    pub(super) fn write_type(&self, focus: &Focus<'_>) -> SystemResult<Option<Rewrite>> {
        let (ItemForm::Declaration(Declaration::Def { name, ty: None, term }), []) =
            (&self.cx.item.form, &focus.path[..])
        else {
            return Ok(None);
        };
        let ty = self.infer(term)?.ok().and_then(|typing| typing.print(self.cx.max_answer_bytes()));
        Ok(ty.map(|ty| Rewrite::write_type(name, &ty)))
    }
}

/// The innermost `let` and the innermost redex around the cursor, each as the other. The text of
/// their parts is kept, with its names and comments.
pub(super) fn lets(cx: &ItemCtx<'_>, focus: &Focus<'_>) -> impl Iterator<Item = Rewrite> {
    let terms = || {
        focus
            .path
            .iter()
            .rev()
            .filter_map(|part| if let Part::Term(term) = part { Some(*term) } else { None })
    };
    [terms().find_map(|term| as_redex(cx, term)), terms().find_map(|term| as_let(cx, term))]
        .into_iter()
        .flatten()
}

fn as_redex(cx: &ItemCtx<'_>, term: &ast::Term) -> Option<Rewrite> {
    let TermForm::Let(name, value, body) = term.form() else { return None };
    let argument = match value.form() {
        TermForm::Lambda(..) | TermForm::Apply(..) | TermForm::Let(..) => {
            format!("({})", cx.text(value.span))
        }
        _ => cx.text(value.span).to_owned(),
    };
    Some(Rewrite {
        kind: ActionKind::LetToRedex,
        title: format!("Turn `let {}` into a redex", name.text),
        span: term.span,
        text: format!("(\\{}. {}) {argument}", cx.text(name.span), cx.text(body.outer)),
    })
}

fn as_let(cx: &ItemCtx<'_>, term: &ast::Term) -> Option<Rewrite> {
    let TermForm::Apply(function, argument) = term.form() else { return None };
    let TermForm::Lambda(names, types, body) = function.form() else { return None };
    // A `let` has no place for an annotation.
    let (name, later) = names.split_first().filter(|_| types.is_empty())?;
    let binders =
        later.first().zip(later.last()).map(|(first, last)| cx.text(first.span.to(last.span)));
    let binders = binders.map(|names| format!("\\{names}. ")).unwrap_or_default();
    Some(Rewrite {
        kind: ActionKind::RedexToLet,
        title: format!("Turn the redex into `let {}`", name.text),
        span: term.span,
        text: format!(
            "let {} = {} in {binders}{}",
            cx.text(name.span),
            cx.text(argument.span),
            cx.text(body.outer)
        ),
    })
}
