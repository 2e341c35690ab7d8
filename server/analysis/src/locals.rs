//! Declarations that hold for one piece of work only: the context of a question, or a candidate for
//! an open definition. They hide the file's declarations of the same names.

use std::cell::RefCell;
use std::sync::Arc;

use itype_calculi::Name;
use itype_syntax::ast::{Declaration, QueryKind};
use rustc_hash::FxHashMap;

use crate::scope::entry_name;
use crate::system::{ItemCtx, Meaning, SystemResult};
use crate::{Code, Diagnostic, Namespace, SymbolKind};

/// One local name.
#[derive(Clone)]
pub(crate) struct Local {
    pub name: Name,
    pub kind: SymbolKind,
    pub meaning: Arc<Meaning>,
}

#[derive(Clone, Default)]
pub(crate) struct Locals {
    list: Vec<Local>,
    /// The position of the latest of each name.
    latest: FxHashMap<(Namespace, Name), usize>,
}

impl Locals {
    /// Adds the names that `declaration` gives.
    pub(crate) fn declare(&mut self, declaration: &Declaration, meaning: Meaning) {
        let kind = match declaration {
            Declaration::Atom { .. } => SymbolKind::Atom,
            Declaration::Alias { parameters, .. } => SymbolKind::Alias(Some(parameters.len())),
            Declaration::Assume { .. } => SymbolKind::Assumption,
            Declaration::Def { .. } => SymbolKind::Def,
        };
        let meaning = Arc::new(meaning);
        for name in declaration.names() {
            self.latest.insert((kind.namespace(), name.text.clone()), self.list.len());
            self.list.push(Local { name: name.text.clone(), kind, meaning: meaning.clone() });
        }
    }

    pub(crate) fn get(&self, namespace: Namespace, name: &str) -> Option<&Local> {
        Some(&self.list[*self.latest.get(&(namespace, name.into()))?])
    }

    /// Those of one kind that no later one hides, oldest first.
    pub(crate) fn of_kind(&self, kind: SymbolKind) -> impl Iterator<Item = &Local> {
        let is_visible = move |(position, local): &(usize, &Local)| {
            local.kind == kind && self.latest[&(kind.namespace(), local.name.clone())] == *position
        };
        self.list.iter().enumerate().filter(is_visible).map(|(_, local)| local)
    }
}

impl ItemCtx<'_> {
    /// Runs `work` with these `locals` in place of its own.
    pub(crate) fn with_locals<T>(
        &self,
        locals: &Locals,
        work: impl FnOnce(&ItemCtx<'_>) -> T,
    ) -> T {
        let inner = ItemCtx { locals: Some(locals), reports: RefCell::default(), ..*self };
        let result = work(&inner);
        self.reports.borrow_mut().append(&mut inner.reports.take());
        result
    }

    /// Runs `work` with the entries of a context declared, each under those before it.
    pub(crate) fn under<'e, T>(
        &self,
        entries: impl IntoIterator<Item = &'e Declaration>,
        work: impl FnOnce(&ItemCtx<'_>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        let mut locals = self.locals.cloned().unwrap_or_default();
        for entry in entries {
            self.budget.spend(10)?;
            let meaning = self.with_locals(&locals, |cx| {
                let meaning = cx.system().declare(cx, entry)?;
                cx.ensure_hides_no_type(entry, &meaning).map(|()| meaning)
            })?;
            locals.declare(entry, meaning);
        }
        self.with_locals(&locals, work)
    }

    /// Runs `work` under the context of the item's question, if it has one. That of `#derive` is
    /// left out: it is part of the judgement, and each line must repeat it.
    pub(crate) fn in_question_context<T>(
        &self,
        work: impl FnOnce(&ItemCtx<'_>) -> SystemResult<T>,
    ) -> SystemResult<T> {
        let question = self.item.question().filter(|it| it.query.kind() != QueryKind::Derive);
        match question.and_then(|question| question.context()) {
            Some(context) => self.under(&context.entries, work),
            None => work(self),
        }
    }

    /// A context may repeat an `atom`, but not change it: assumptions would still mention the old
    /// one, and an answer could not tell the two apart.
    fn ensure_hides_no_type(&self, entry: &Declaration, meaning: &Meaning) -> SystemResult<()> {
        let (Namespace::Type, name) = entry_name(entry) else { return Ok(()) };
        match (self.meaning(Namespace::Type, &name.text), meaning) {
            (None, _) => Ok(()),
            (Some(Meaning::TypeVariables(old)), Meaning::TypeVariables(new))
                if old.get(&name.text) == new.get(&name.text) =>
            {
                Ok(())
            }
            _ => {
                let message = format!("`{}` is already declared, and not like this", name.text);
                Err(Diagnostic::new(Code::DuplicateName, name.span, message).into())
            }
        }
    }
}
