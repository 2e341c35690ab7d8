//! Polymorphic assumptions as some of their instances, so that the prover can take them.
//!
//! The variables of a scheme are tried at the parts of the goal and of the other assumptions, small
//! ones first: for `List (List a)`, `nil : forall t. List t` is tried at `a` and at `List a`.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::format_smolstr;

use super::{Ground, Inhabitation, Refutation};
use crate::base::budget::any;
use crate::lambda::{Form, Term};
use crate::simple::store::Store;
use crate::simple::{Context, Decision, KripkeModel, Scheme, Shape, Type, decide};
use crate::{Budget, Budgeted, Name};

/// The most instances of one scheme in each round.
const INSTANCES_PER_SCHEME: [usize; 4] = [0, 16, 128, 1024];
pub(super) const ROUNDS: usize = INSTANCES_PER_SCHEME.len();
/// The most variables of a scheme, or arguments of a constructor, for which a truth table is made.
const MAX_TABLE_COLUMNS: usize = 6;

/// The monomorphic assumptions, and instances of the others under names of their own.
pub(super) struct Instances {
    pub types: Vec<(Name, Type)>,
    originals: FxHashMap<Name, Name>,
    /// Whether each scheme is here at all choices of `Unit` and `Void`, and has no constructor.
    pub cover_truth_values: bool,
}

impl Instances {
    pub(super) fn new(context: &Context<'_>, goal: &Type, round: usize) -> Budgeted<Self> {
        let budget = context.budget;
        budget.spend(context.assumptions.len())?;
        let monomorphic =
            |(name, scheme): &(Name, Scheme)| Some((name.clone(), scheme.as_type()?.clone()));
        let types = context.assumptions.iter().filter_map(monomorphic).collect();
        let mut instances =
            Self { types, originals: FxHashMap::default(), cover_truth_values: false };
        if round == 0 {
            return Ok(instances);
        }
        let bodies = context.assumptions.iter().map(|(_, scheme)| &scheme.body);
        let candidates = distinct_parts([goal].into_iter().chain(bodies), budget)?;
        instances.cover_truth_values = true;
        for (name, scheme) in polymorphic(context) {
            let count = scheme.variables.len();
            let truth_values = truth_values(count);
            instances.cover_truth_values &=
                truth_values.is_some() && !has_constructor(&scheme.body, budget)?;
            let tried = tuples(&candidates, count).take(INSTANCES_PER_SCHEME[round]);
            for arguments in tried.chain(truth_values.into_iter().flatten()) {
                let own = format_smolstr!("{name}#{}", instances.types.len());
                instances.originals.insert(own.clone(), name.clone());
                instances.types.push((own, scheme.body.instantiate(&arguments, budget)?));
            }
        }
        Ok(instances)
    }

    /// The assumption of which `name` is an instance.
    pub(super) fn original_name<'n>(&'n self, name: &'n Name) -> &'n Name {
        self.originals.get(name).unwrap_or(name)
    }

    /// Those that `term` names.
    pub(super) fn used_by(&self, term: &Term, budget: &Budget) -> Budgeted<Vec<(Name, Type)>> {
        let names: FxHashSet<_> = term.free_variables(budget)?.into_iter().map(|it| it.0).collect();
        budget.spend(self.types.len() / 4)?;
        Ok(self.types.iter().filter(|(name, _)| names.contains(name)).cloned().collect())
    }

    /// `term` over the assumptions themselves.
    pub(super) fn restore_names(&self, term: &Term, budget: &Budget) -> Budgeted<Term> {
        if self.originals.is_empty() {
            return Ok(term.clone());
        }
        term.replace_leaves(budget, &mut |leaf| match leaf.form() {
            Form::Free(name) => self.originals.get(name).cloned().map(Term::free),
            _ => None,
        })
    }

    /// Whether every instance of every assumption has a term over these. It has if the instance at new
    /// atoms has, since any types can be put for those throughout the term's derivation.
    pub(super) fn imply_all(&self, context: &Context<'_>) -> Budgeted<bool> {
        for (_, scheme) in polymorphic(context) {
            let unwritable = (0..scheme.variables.len()).map(|at| format_smolstr!("#{at}"));
            let generic = scheme.open(&Vec::from_iter(unwritable), context.budget)?;
            if let Decision::Empty(_) = decide(&self.types, &generic, context.budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn polymorphic<'a>(context: &Context<'a>) -> impl Iterator<Item = &'a (Name, Scheme)> {
    context.assumptions.iter().filter(|(_, scheme)| scheme.as_type().is_none())
}

/// A row of a truth table that makes every instance of the assumptions true, and the goal false.
pub(super) fn refute_by_truth_values(
    context: &Context<'_>,
    goal: &Type,
) -> Budgeted<Option<Refutation>> {
    let budget = context.budget;
    let mut tables = Tables { budget, done: FxHashMap::default(), is_used: false };
    let mut assumptions = Vec::new();
    for (name, scheme) in context.assumptions {
        let Some(rows) = truth_values(scheme.variables.len()) else { return Ok(None) };
        for row in rows {
            let Some(ty) = tables.expand(&scheme.body.instantiate(&row, budget)?)? else {
                return Ok(None);
            };
            assumptions.push((format_smolstr!("{name}#{}", assumptions.len()), ty));
        }
    }
    let Some(goal) = tables.expand(goal)? else { return Ok(None) };
    // By Glivenko's theorem `not not T` is empty just if `T` is classically false. Then a world with no
    // successor forces the assumptions, and refutes `T`.
    let not = |ty| Type::arrow(ty, Shape::Void.into());
    let Decision::Empty(model) = decide(&assumptions, &not(not(goal.clone())), budget)? else {
        return Ok(None);
    };
    let is_forced = model.forces(&goal, budget)?;
    let mut worlds = model.worlds().iter().zip(is_forced);
    let last = worlds.find(|(world, is_forced)| world.successors.is_empty() && !is_forced);
    let lost = || budget.report_internal_error("a model of a double negation has no last world");
    let model = KripkeModel::new(last.ok_or_else(lost)?.0.atoms.clone());
    model.check(&assumptions, &goal, budget)?.map_err(|_| lost())?;
    let ground = if tables.is_used { Ground::TruthTables } else { Ground::TruthValues };
    Ok(Some(Refutation { assumptions, goal, model, ground }))
}

/// A refutation of the question with `Unit` for each constructor type, which any term would inhabit
/// too. So `nil`, `cons` and `map`, which then say nothing, don't keep `a + not a` from being empty.
pub(super) fn refute_without_constructors(
    context: &Context<'_>,
    goal: &Type,
) -> Budgeted<Option<Refutation>> {
    let budget = context.budget;
    if !any(polymorphic(context), |(_, scheme)| has_constructor(&scheme.body, budget))? {
        return Ok(None);
    }
    let unit = |ty: &Type| matches!(ty.shape(), Shape::Constructor(..)).then(|| Shape::Unit.into());
    let mut assumptions = context.assumptions.to_vec();
    for (_, scheme) in &mut assumptions {
        scheme.body = scheme.body.replace(&unit, budget)?;
    }
    let goal = goal.replace(&unit, budget)?.into();
    Ok(
        match budget.attempt(budget.left() / 4, || context.assuming(&assumptions).inhabit(&goal))? {
            Some(Inhabitation::Empty(found)) => {
                Some(Refutation { ground: Ground::TruthTables, ..*found })
            }
            Some(Inhabitation::Inhabited(_)) | None => None,
        },
    )
}

/// Reads constructors as functions of truth values.
struct Tables<'b> {
    budget: &'b Budget,
    /// An entry holds its type too: a freed type's identity could pass to another.
    done: FxHashMap<usize, (Type, Type)>,
    is_used: bool,
}

impl Tables<'_> {
    /// `ty` with `(T -> List Unit) * (not T -> List Void)` for `List T`, unless a table is too large.
    fn expand(&mut self, ty: &Type) -> Budgeted<Option<Type>> {
        if let Some((_, known)) = self.done.get(&ty.identity()) {
            return Ok(Some(known.clone()));
        }
        let budget = self.budget;
        let parts = ty.shape().try_map(|part| match budget.descend(|| self.expand(part)) {
            Ok(expanded) => expanded.ok_or(None),
            Err(reason) => Err(Some(reason)),
        });
        let expanded = match parts {
            Err(reason) => return reason.map_or(Ok(None), Err),
            Ok(Shape::Constructor(name, arguments)) => {
                let Some(rows) = truth_values(arguments.len()) else { return Ok(None) };
                self.is_used = true;
                let mut table = Type::from(Shape::Unit);
                for row in rows {
                    let mut entry =
                        Type::build(Shape::Constructor(name.clone(), row.clone()), budget)?;
                    for (argument, value) in arguments.iter().zip(row) {
                        let condition = match value.shape() {
                            Shape::Unit => argument.clone(),
                            _ => Type::arrow(argument.clone(), value),
                        };
                        entry = Type::build(Shape::Arrow(condition, entry), budget)?;
                    }
                    table = Type::build(Shape::Product(entry, table), budget)?;
                }
                table
            }
            Ok(shape) => Type::build(shape, budget)?,
        };
        self.done.insert(ty.identity(), (ty.clone(), expanded.clone()));
        Ok(Some(expanded))
    }
}

/// All lists of `count` types that are each `Unit` or `Void`, unless they are too many.
fn truth_values(count: usize) -> Option<Vec<Vec<Type>>> {
    let values = [Shape::Unit.into(), Shape::Void.into()];
    (count <= MAX_TABLE_COLUMNS).then(|| tuples(&values, count).collect())
}

fn has_constructor(ty: &Type, budget: &Budget) -> Budgeted<bool> {
    Ok(all_parts([ty], budget)?.iter().any(|part| matches!(part.shape(), Shape::Constructor(..))))
}

/// Each node of `types`, once.
fn all_parts<'t>(
    types: impl IntoIterator<Item = &'t Type>,
    budget: &Budget,
) -> Budgeted<Vec<&'t Type>> {
    let (mut parts, mut seen, mut next) = (Vec::from_iter(types), FxHashSet::default(), 0);
    while let Some(&ty) = parts.get(next) {
        budget.spend(2)?;
        parts.extend(ty.shape().parts().filter(|part| seen.insert(part.identity())));
        next += 1;
    }
    Ok(parts)
}

/// The different parts of `types` that have no parameters, smallest first.
pub(super) fn distinct_parts<'t>(
    types: impl IntoIterator<Item = &'t Type>,
    budget: &Budget,
) -> Budgeted<Vec<Type>> {
    let (mut store, mut seen, mut distinct) =
        (Store::new(budget), FxHashSet::default(), Vec::new());
    for part in all_parts(types, budget)? {
        if !part.has_parameters() && seen.insert(store.import(part)?) {
            distinct.push(part.clone());
        }
    }
    distinct.sort_by_key(Type::size);
    Ok(distinct)
}

/// All lists of `count` candidates: first those of the first alone, then those of the first two, and
/// so on.
pub(super) fn tuples(candidates: &[Type], count: usize) -> impl Iterator<Item = Vec<Type>> {
    let shells = if count == 0 { 1 } else { candidates.len() };
    (0..shells).flat_map(move |greatest| {
        // Counts in base `greatest + 1`.
        let next = move |digits: &Vec<usize>| {
            let place = digits.iter().rposition(|&digit| digit < greatest)?;
            let mut digits = digits.clone();
            digits[place] += 1;
            digits[place + 1..].fill(0);
            Some(digits)
        };
        std::iter::successors(Some(vec![0; count]), next)
            .filter(move |digits| count == 0 || digits.contains(&greatest))
            .map(|digits| digits.into_iter().map(|digit| candidates[digit].clone()).collect())
    })
}
