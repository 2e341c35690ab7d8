//! One pass over a strongly normalising term, with no unification.
//!
//! The type of a *flexible* variable is the intersection of what its uses demand. That of an assumed
//! or annotated one is *rigid*, and so is that of a λ which must have a given arrow.
//!
//! ```text
//! x N1 … Nk        demands x : T1 -> … -> Tk -> a, where each Ni has Ti, and a is new or is what is needed
//! f N1 … Nk        takes a way R1 -> … -> Rk -> r through the rigid type of f, and needs each Ni : Ri
//! \x. M            has S -> T, where M has T and demands S of x; a new atom if it demands nothing
//! (\x. M) N P…     is typed as M[N/x] P…; if that drops N, then N is typed too
//! ```
//!
//! A flexible variable can meet any demand, so the choices in different subterms never conflict.
//!
//! In BCD a part that can't be typed has `Top`, and so has a variable of which nothing is demanded.

use rustc_hash::FxHashMap;
use smol_str::format_smolstr;

use crate::intersection::types::Ty;
use crate::intersection::{Context, Mode};
use crate::lambda::{Form, Term};
use crate::{Budgeted, Name};

/// A typing whose new atoms are still to be named.
pub(super) struct Found {
    pub free: Vec<(Name, Ty)>,
    pub ty: Ty,
    pub new_atoms: Vec<Ty>,
}

pub(super) struct Inferrer<'c, 'a> {
    context: &'c mut Context<'a>,
    /// The rigid variables that binders have given. Their names can't be written.
    rigid: FxHashMap<Name, Ty>,
    demands: Vec<(Name, Ty)>,
    new_atoms: Vec<Ty>,
    opened_binders: usize,
}

impl<'c, 'a> Inferrer<'c, 'a> {
    /// `term` has no `let` and no loose index.
    pub(super) fn run(context: &'c mut Context<'a>, term: &Term) -> Budgeted<Option<Found>> {
        let (rigid, demands, new_atoms) = Default::default();
        let mut this = Self { context, rigid, demands, new_atoms, opened_binders: 0 };
        let Some(ty) = this.visit(term, None)? else { return Ok(None) };
        let mut by_name = FxHashMap::<Name, Vec<Ty>>::default();
        for (name, demand) in this.demands {
            by_name.entry(name).or_default().push(demand);
        }
        let mut free = Vec::new();
        for (name, _) in term.free_variables(this.context.budget())? {
            if let Some(demands) = by_name.remove(name) {
                free.push((name.clone(), this.context.types.meet(&demands)?));
            }
        }
        Ok(Some(Found { free, ty, new_atoms: this.new_atoms }))
    }

    /// A type of `term`. If a `target` is given, which is no intersection, it must be that.
    fn visit(&mut self, term: &Term, target: Option<Ty>) -> Budgeted<Option<Ty>> {
        let start = self.demands.len();
        let found = self.by_form(term, target)?;
        let is_informative = found.is_some_and(|ty| !self.context.types.is_trivial(ty));
        if is_informative || target.is_some() || !self.has_top() {
            return Ok(found);
        }
        self.demands.truncate(start);
        self.context.types.top().map(Some)
    }

    fn has_top(&self) -> bool {
        self.context.mode() == Mode::Bcd
    }

    fn by_form(&mut self, term: &Term, target: Option<Ty>) -> Budgeted<Option<Ty>> {
        let (budget, (head, arguments)) = (self.context.budget(), term.spine());
        budget.spend(4 + arguments.len())?;
        budget.descend(|| match (head.form(), arguments.split_first()) {
            (Form::Lambda(_, body), None) => self.abstraction(head, body, target),
            (Form::Lambda(_, body), Some((argument, rest))) => {
                let reduct = match self.declared(head)? {
                    Some(declared) if self.has(argument, declared)? => {
                        self.open(body, Some(declared))?.1
                    }
                    Some(_) => return Ok(None),
                    None if body.loose_index_range() > 0 => body.substitute(argument, budget)?,
                    None if self.has_top() || self.visit(argument, None)?.is_some() => body.clone(),
                    None => return Ok(None),
                };
                let apply = |function, argument: &&Term| {
                    Term::build(Form::Apply(function, (*argument).clone()), None, budget)
                };
                self.visit(&rest.iter().try_fold(reduct, apply)?, target)
            }
            (Form::Free(name), _) => {
                match self.rigid.get(name).copied().or(self.context.assumed(name)?) {
                    Some(ty) => self.rigid_spine(ty, &arguments, target),
                    None => self.flexible_spine(name, &arguments, target),
                }
            }
            (
                Form::Bound(_) | Form::Apply(..) | Form::Let(..) | Form::Literal(_) | Form::Hole,
                _,
            ) => Ok(None),
        })
    }

    fn has(&mut self, term: &Term, ty: Ty) -> Budgeted<bool> {
        for &target in self.context.types.targets(ty)?.iter() {
            if self.visit(term, Some(target))?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn abstraction(
        &mut self,
        lambda: &Term,
        body: &Term,
        target: Option<Ty>,
    ) -> Budgeted<Option<Ty>> {
        let declared = self.declared(lambda)?;
        if let Some(target) = target {
            let Some((from, to)) = self.context.types.introduction(target) else { return Ok(None) };
            let takes = declared.map_or(Ok(true), |it| self.context.types.takes(it, from))?;
            let (_, body) = self.open(body, declared.or(Some(from)))?;
            return Ok((takes && self.has(&body, to)?).then_some(target));
        }
        let (start, (variable, body)) = (self.demands.len(), self.open(body, declared)?);
        let Some(to) = self.visit(&body, None)? else { return Ok(None) };
        self.context.budget().spend((self.demands.len() - start) / 4)?;
        let own = self.demands.extract_if(start.., |(name, _)| *name == variable);
        let own: Vec<Ty> = own.map(|(_, demand)| demand).collect();
        let from = match declared {
            Some(declared) => declared,
            None if own.is_empty() && !self.has_top() => self.new_atom()?,
            None => self.context.types.meet(&own)?,
        };
        self.context.types.arrow(from, to).map(Some)
    }

    fn flexible_spine(
        &mut self,
        name: &Name,
        arguments: &[&Term],
        target: Option<Ty>,
    ) -> Budgeted<Option<Ty>> {
        let mut domains = Vec::new();
        for argument in arguments {
            let Some(ty) = self.visit(argument, None)? else { return Ok(None) };
            domains.push(ty);
        }
        let result = target.map_or_else(|| self.new_atom(), Ok)?;
        let types = &mut self.context.types;
        let demand = domains.into_iter().try_rfold(result, |to, from| types.arrow(from, to))?;
        types.memory.charge(1, 2 * size_of::<(Name, Ty)>())?;
        self.demands.push((name.clone(), demand));
        Ok(Some(result))
    }

    /// With no target, the results of all the ways that demand nothing are intersected. Otherwise
    /// the first way that works is taken.
    fn rigid_spine(
        &mut self,
        ty: Ty,
        arguments: &[&Term],
        target: Option<Ty>,
    ) -> Budgeted<Option<Ty>> {
        let Some((argument, rest)) = arguments.split_first() else {
            let Some(target) = target else { return Ok(Some(ty)) };
            return Ok(self.context.types.subtype(ty, target)?.then_some(target));
        };
        let (budget, start) = (self.context.budget(), self.demands.len());
        let (mut undemanding, mut first) = (Vec::new(), None);
        for &conjunct in self.context.types.conjuncts(ty).iter() {
            budget.spend(1)?;
            let Some((from, to)) = self.context.types.as_arrow(conjunct) else { continue };
            let result = match budget.descend(|| self.rigid_spine(to, rest, target))? {
                Some(result) if self.has(argument, from)? => Some(result),
                _ => None,
            };
            let demands = self.demands.split_off(start);
            match result {
                Some(result) if demands.is_empty() => undemanding.push(result),
                Some(result) => _ = first.get_or_insert((result, demands)),
                None => continue,
            }
            if target.is_some() {
                break;
            }
        }
        if !undemanding.is_empty() {
            return self.context.types.meet(&undemanding).map(Some);
        }
        Ok(first.map(|(result, demands)| {
            self.demands.extend(demands);
            result
        }))
    }

    fn declared(&mut self, lambda: &Term) -> Budgeted<Option<Ty>> {
        lambda.written_annotation().map(|ty| self.context.types.intern(ty)).transpose()
    }

    /// The body of a λ over a new variable, which is rigid if it has a type.
    fn open(&mut self, body: &Term, ty: Option<Ty>) -> Budgeted<(Name, Term)> {
        self.opened_binders += 1;
        let name = format_smolstr!("#{}", self.opened_binders);
        self.context.types.memory.charge(2, 2 * size_of::<(Name, Ty)>())?;
        self.rigid.extend(ty.map(|ty| (name.clone(), ty)));
        Ok((name.clone(), body.substitute(&Term::free(name), self.context.budget())?))
    }

    fn new_atom(&mut self) -> Budgeted<Ty> {
        let atom = self.context.types.atom(&format_smolstr!("#{}", self.new_atoms.len()))?;
        self.new_atoms.push(atom);
        Ok(atom)
    }
}
