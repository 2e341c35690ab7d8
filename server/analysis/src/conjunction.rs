//! Readers who come from logic take `∧` for conjunction, and expect a pair to prove it.

use itype_syntax::ast::{Declaration, ItemForm, Type, TypeForm};

use crate::Namespace;
use crate::system::ItemCtx;

/// The notes for an empty goal of type `ty`.
pub(crate) fn notes<'a>(cx: &ItemCtx<'a>, ty: &'a Type) -> impl Iterator<Item = String> {
    let with_pairs = cx.system().inhabitant_with_pairs(cx, ty).map(|term| {
        format!("with pairs for intersections, in `system simple`, it has the inhabitant `{term}`")
    });
    not_a_pair(cx, ty).into_iter().chain(with_pairs)
}

/// The note for a goal whose result is an intersection.
fn not_a_pair<'a>(cx: &ItemCtx<'a>, mut ty: &'a Type) -> Option<String> {
    let (scopes, mut scope, mut text) = (&cx.document.scopes, cx.scope, &cx.source.text);
    let sign = loop {
        ty = match ty.form() {
            TypeForm::Meet(_, signs) => break &text[*signs.first()?],
            TypeForm::Arrow(_, _, result)
            | TypeForm::Forall(_, result)
            | TypeForm::Apply(result, _) => result,
            TypeForm::Name(name) => {
                let node =
                    &scopes.nodes[scopes.symbol(scopes.lookup(scope, Namespace::Type, name)?).node];
                let ItemForm::Declaration(Declaration::Alias { body, .. }) =
                    &scopes.item(node).form
                else {
                    return None;
                };
                (scope, text) = (&node.scope, &scopes.sources[node.file].text);
                body
            }
            _ => return None,
        };
    };
    Some(format!(
        "`{sign}` is an intersection, not a pair: one term must have both types; for a pair, \
         use the encoding `(S -> T -> r) -> r`, or a record `{{left : S, right : T}}` in `fsub`"
    ))
}
