//! Where a checker writes its proof.
//!
//! A checker concludes a line after its premises, so the lines that still await their conclusion
//! form a stack. They hold the [`Store`]'s types until the end, when every kind has been inferred.

use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::kernel::Syntax;
use super::store::Exported;
use super::{Context, Form, Judgement, Scope, Statement, Store, Ty, Type};
use crate::base::ids::id_types;
use crate::{Budget, Budgeted, LineId, Name, Proof, RuleName};

id_types! {
    /// A scope that some line has. Most lines share theirs with a neighbour.
    struct ScopeId;
}

/// A judgement over the types of a [`Store`].
type Draft = (ScopeId, Statement<Ty>);

pub(crate) struct ProofWriter<R> {
    /// Every line written, also those of attempts that came to nothing.
    drafts: Proof<Draft, R>,
    /// The lines that are still to be cited.
    pending: Vec<LineId>,
    scopes: FxHashMap<Scope, ScopeId>,
    /// The line of each subtyping, so that what two types share is proved once.
    subtypings: FxHashMap<(ScopeId, Ty, Ty), LineId>,
}

impl<R: RuleName> ProofWriter<R> {
    pub(super) fn new() -> Self {
        Self {
            drafts: Proof::default(),
            pending: Vec::new(),
            scopes: FxHashMap::default(),
            subtypings: FxHashMap::default(),
        }
    }

    /// How many lines are still to be cited.
    pub(super) fn pending(&self) -> usize {
        self.pending.len()
    }

    /// Forgets all pending lines but the first `count`.
    pub(super) fn retract(&mut self, count: usize) {
        self.pending.truncate(count);
    }

    /// Writes a line whose premises are the pending lines after the first `since`.
    pub(super) fn conclude(
        &mut self,
        since: usize,
        rule: R,
        (scope, statement): (&Scope, Statement<Ty>),
        budget: &Budget,
    ) -> Budgeted<()> {
        let (scope, premises) = (self.scope_id(scope, budget)?, self.pending.split_off(since));
        let line = self.drafts.push(rule, (scope, statement), premises, budget)?;
        if let (_, Statement::Subtyping(lower, upper)) = self.drafts[line].conclusion {
            self.subtypings.entry((scope, lower, upper)).or_insert(line);
        }
        self.pending.push(line);
        Ok(())
    }

    /// Cites the line `lower <: upper` again, and tells whether there is one.
    pub(crate) fn cite_known_subtyping(
        &mut self,
        scope: &Scope,
        (lower, upper): (Ty, Ty),
        budget: &Budget,
    ) -> Budgeted<bool> {
        let scope = self.scope_id(scope, budget)?;
        let known = self.subtypings.get(&(scope, lower, upper));
        self.pending.extend(known);
        Ok(known.is_some())
    }

    fn scope_id(&mut self, scope: &Scope, budget: &Budget) -> Budgeted<ScopeId> {
        let entries = scope.types.len() + scope.terms.len();
        budget.spend(1 + entries / 2)?;
        if let Some(&known) = self.scopes.get(scope) {
            return Ok(known);
        }
        // Each entry is held twice: here, and in the context that `finish` makes.
        budget.spend(2 * entries)?;
        budget.reserve(2 * (size_of::<Scope>() + entries * size_of::<(Name, Type)>()))?;
        let id = ScopeId::new(self.scopes.len());
        self.scopes.insert(scope.clone(), id);
        Ok(id)
    }

    /// The proof of the last pending line, over plain types, with only the lines that it needs.
    pub(super) fn finish(self, store: &Store) -> Budgeted<Proof<Judgement, R>> {
        let drafts = self.drafts.lines();
        let mut is_needed = vec![false; drafts.len()];
        self.pending.last().into_iter().for_each(|root| is_needed[root.index()] = true);
        for (number, draft) in drafts.iter().enumerate().rev() {
            if is_needed[number] {
                draft.premises.iter().for_each(|premise| is_needed[premise.index()] = true);
            }
        }
        let mut scopes: Vec<(&Scope, &ScopeId)> = self.scopes.iter().collect();
        scopes.sort_unstable_by_key(|&(_, id)| id);
        let scopes: IndexVec<ScopeId, &Scope> = scopes.into_iter().map(|(it, _)| it).collect();

        let syntax = Syntax::new(store.budget);
        let (mut exporters, mut contexts) = (FxHashMap::default(), FxHashMap::default());
        let (mut proof, mut renumbered) = (Proof::default(), vec![LineId::new(0); drafts.len()]);
        for (number, draft) in drafts.iter().enumerate().filter(|&(at, _)| is_needed[at]) {
            let (id, statement) = &draft.conclusion;
            let scope = scopes[*id];
            store.budget.spend(2 + scope.types.len() / 4)?;
            if !exporters.contains_key(&scope.types) {
                exporters.insert(&scope.types, Exporter::new(store, &syntax, &scope.types)?);
            }
            let Some(exporter) = exporters.get_mut(&scope.types) else { continue };
            let context = match contexts.get(id) {
                Some(known) => Context::clone(known),
                None => contexts.entry(id).insert_entry(exporter.context(scope)?).get().clone(),
            };
            let conclusion = Judgement { context, statement: exporter.statement(statement)? };
            let premises = draft.premises.iter().map(|it| renumbered[it.index()]).collect();
            renumbered[number] = proof.push(draft.rule, conclusion, premises, store.budget)?;
        }
        Ok(proof)
    }
}

/// Writes types and terms as they read under the type binders of a [`Scope`].
///
/// Under `for X in S, T`, the scope holds the case being tried. The rule T-For substitutes it, so a
/// judgement has the case in place of `X`, and its context has no entry for `X`.
struct Exporter<'a, 'b> {
    store: &'a Store<'b>,
    syntax: &'a Syntax<'b>,
    /// The entries of the context.
    variables: Arc<[(Name, Type)]>,
    /// What each binder of the scope stands for in that context.
    binders: Vec<Type>,
    exported: Exported,
}

impl<'a, 'b> Exporter<'a, 'b> {
    fn new(store: &'a Store<'b>, syntax: &'a Syntax<'b>, types: &[Ty]) -> Budgeted<Self> {
        let (mut variables, mut binders) = (Vec::new(), Vec::new());
        // How many variables there are once each binder is passed.
        let mut depths = Vec::new();
        for (&ty, position) in types.iter().zip(0..) {
            let depth = variables.len() as u32;
            let export = |ty| {
                let under_all = store.export_under(ty, position)?;
                syntax.substitute(&under_all, 0, &|index| {
                    let at = (position - 1 - index) as usize;
                    syntax.shift(&binders[at], depth - depths[at])
                })
            };
            let binder = match store.form(ty) {
                Form::Variable(variable) if variable.level == position + 1 => {
                    variables.push((variable.name.clone(), export(variable.classifier)?));
                    syntax.build(Form::Bound(0))?
                }
                _ => export(ty)?,
            };
            binders.push(binder);
            depths.push(variables.len() as u32);
        }
        let depth = variables.len() as u32;
        let binders = binders.iter().zip(depths).map(|(it, own)| syntax.shift(it, depth - own));
        let binders = binders.collect::<Budgeted<_>>()?;
        let (variables, exported) = (variables.into(), Exported::default());
        Ok(Self { store, syntax, variables, binders, exported })
    }

    fn context(&mut self, scope: &Scope) -> Budgeted<Context> {
        let terms = scope.terms.iter().map(|(name, ty)| Ok((name.clone(), self.ty(*ty)?)));
        let terms = terms.collect::<Budgeted<_>>()?;
        Ok(Context { types: self.variables.clone(), terms })
    }

    fn statement(&mut self, statement: &Statement<Ty>) -> Budgeted<Statement> {
        Ok(match *statement {
            Statement::Typing(ref term, ty) if self.has_cases() => {
                let term = self.syntax.substitute_in_term(term, &|index| self.binder(index))?;
                Statement::Typing(term, self.ty(ty)?)
            }
            Statement::Typing(ref term, ty) => Statement::Typing(term.clone(), self.ty(ty)?),
            Statement::Subtyping(lower, upper) => {
                Statement::Subtyping(self.ty(lower)?, self.ty(upper)?)
            }
            Statement::Exposure(ty, exposed) => {
                Statement::Exposure(self.ty(ty)?, self.ty(exposed)?)
            }
            Statement::Kinding(ty, kind) => Statement::Kinding(self.ty(ty)?, self.ty(kind)?),
        })
    }

    fn ty(&mut self, ty: Ty) -> Budgeted<Type> {
        let under_all =
            self.store.export_with(ty, self.binders.len() as u32, &mut self.exported)?;
        match self.has_cases() {
            true => self.syntax.substitute(&under_all, 0, &|index| self.binder(index)),
            false => Ok(under_all),
        }
    }

    fn has_cases(&self) -> bool {
        self.binders.len() > self.variables.len()
    }

    fn binder(&self, index: u32) -> Budgeted<Type> {
        Ok(self.binders[self.binders.len() - 1 - index as usize].clone())
    }
}
