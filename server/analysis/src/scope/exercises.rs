//! What attributes say: which definitions are exercises, and which questions are their tests.

use itype_syntax::ast::{AttributeForm, Item, ItemForm};

use super::builder::{Builder, Walk};
use crate::{Code, Diagnostic, Severity};

impl Builder<'_> {
    /// Files the item numbered `node`. One that can't be read still counts, by its `keyword`.
    pub(super) fn attributes(&mut self, walk: &mut Walk, node: usize, item: &Item, keyword: &str) {
        let is_definition = matches!(keyword, "def" | "type");
        if is_definition && item.exercise().is_some() {
            walk.scope.exercise = Some(node);
            self.scopes.tests.insert(node, Vec::new());
        }
        let test = item.attributes.iter().find(|attribute| {
            matches!(attribute.form, AttributeForm::Test | AttributeForm::Hidden)
        });
        let Some(test) = test else { return walk.diagnostics.extend(unmarked_exercise(item)) };
        let error = |message: &str| Diagnostic::new(Code::Syntax, test.span, message);
        let fault = match walk.scope.exercise.and_then(|it| self.scopes.tests.get_mut(&it)) {
            _ if !item.errors.is_empty() && matches!(item.form, ItemForm::Declaration(_)) => return,
            _ if is_definition => error("only a question can be a test"),
            _ if item.exercise().is_some() => {
                error("a question can't be both a test and an exercise")
                    .help("a test counts towards the exercise that it tests")
            }
            Some(tests) => return tests.push(node),
            None => error("there is no exercise for this to test")
                .help("write `@exercise NAME` before a `def` or a `type` above it"),
        };
        walk.diagnostics.push(fault);
    }
}

/// Warns of an attribute that means nothing without `@exercise`. A lone `@hint` is fine on a worked example.
fn unmarked_exercise(item: &Item) -> Option<Diagnostic> {
    let (span, name) = item.attributes.iter().find_map(|attribute| match attribute.form {
        AttributeForm::Points(_) => Some((attribute.span, "@points")),
        AttributeForm::Solution(_) => Some((attribute.span, "@solution")),
        AttributeForm::Trusted => Some((attribute.span, "@trusted")),
        _ => None,
    })?;
    if item.exercise().is_some() || !item.errors.is_empty() {
        return None;
    }
    let message = format!("this question has `{name}` but no `@exercise`");
    let warning = Diagnostic::new(Code::Syntax, span, message)
        .note("it is not graded, and the sheet shows any answer that it has")
        .help(format!("write `@exercise NAME` before it, or remove `{name}`"));
    Some(Diagnostic { severity: Severity::Warning, ..warning })
}
