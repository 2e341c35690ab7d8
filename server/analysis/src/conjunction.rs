//! Readers who come from logic take `∧` for conjunction, and expect a pair to prove it.

use itype_syntax::ast::{Declaration, ItemForm, Type, TypeForm};

use crate::Namespace;
use crate::system::ItemCtx;

/// The note for an empty goal of type `ty`, if its result is an intersection.
pub(crate) fn note<'a>(cx: &ItemCtx<'a>, mut ty: &'a Type) -> Option<String> {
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
