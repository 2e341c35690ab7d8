//! What the search hands over when it finds a goal empty, and its translation for the kernel.

use rustc_hash::FxHashMap;
use smol_str::ToSmolStr;

use super::table::FailedTask;
use super::{Emptiness, Row};
use crate::explicit::certify::certify;
use crate::explicit::kernel::Syntax;
use crate::explicit::kernel::countermodel::{Countermodel, Worlds};
use crate::explicit::kernel::failed_tasks::{self as kernel, FailedTasks, TaskId};
use crate::explicit::store::Exported;
use crate::explicit::{Binder, Declared, Form, Store, Ty, Type};
use crate::simple::KripkeModel;
use crate::{Budgeted, Name};

/// A model that takes more worlds to write as a tree is not told.
const MAX_TOLD_WORLDS: usize = 200;

/// The claim that no term solves all of `rows` with the help of `assumptions`, and its evidence.
pub(crate) struct Refutation {
    pub(super) assumptions: Vec<Ty>,
    pub(super) rows: Vec<Row>,
    pub(super) evidence: Evidence,
}

pub(super) enum Evidence {
    /// A closed set of failed tasks. The first is the goal.
    FailedTasks(Vec<FailedTask>),
    Countermodel(Valuation),
    /// The prover has a model with more worlds than this kernel takes.
    LargeModel,
}

/// A frame, and values under which the hypotheses of a row hold in it and its target doesn't.
pub(super) struct Valuation {
    /// The position of the row.
    pub(super) row: usize,
    /// For each world, those right above it, which come later. The first is the root.
    pub(super) successors: Vec<Vec<usize>>,
    /// A free variable for each quantifier that the target starts with.
    pub(super) opened: Vec<Ty>,
    /// The values that matter: of an atom at some arguments, or of an application as a whole.
    pub(super) values: Vec<(Ty, Vec<Worlds>, Worlds)>,
}

impl Valuation {
    pub(super) fn new(row: usize, successors: Vec<Vec<usize>>) -> Self {
        Self { row, successors, opened: Vec::new(), values: Vec::new() }
    }

    /// For each world, those at or above it.
    pub(super) fn above(&self) -> Vec<Worlds> {
        let mut above = vec![0; self.successors.len()];
        for (world, successors) in self.successors.iter().enumerate().rev() {
            above[world] = successors.iter().fold(1 << world, |set, &next| set | above[next]);
        }
        above
    }

    /// The values of types of kind `*`.
    fn truths(&self) -> impl Iterator<Item = (Ty, Worlds)> {
        self.values.iter().filter(|(_, key, _)| key.is_empty()).map(|&(ty, _, value)| (ty, value))
    }
}

impl Refutation {
    /// What there is to tell a user.
    pub(crate) fn summary(&self) -> Emptiness {
        match &self.evidence {
            Evidence::FailedTasks(_) => Emptiness::Exhausted,
            Evidence::Countermodel(valuation) if valuation.successors.len() == 1 => {
                Emptiness::Countermodel(
                    valuation.truths().map(|(ty, value)| (ty, value == 1)).collect(),
                )
            }
            Evidence::Countermodel(_) | Evidence::LargeModel => Emptiness::Countermodel(Vec::new()),
        }
    }

    /// The countermodel, if it has several worlds. Its atoms are types as they are printed.
    pub(crate) fn kripke_model(&self, store: &Store) -> Budgeted<Option<KripkeModel>> {
        let Evidence::Countermodel(valuation) = &self.evidence else { return Ok(None) };
        let (types, values): (Vec<Ty>, Vec<Worlds>) = valuation.truths().unzip();
        let mut truths: Vec<(String, Worlds)> =
            store.show_all(&types)?.into_iter().zip(values).collect();
        truths.sort_unstable();
        let atoms = |world: usize| -> Vec<Name> {
            truths
                .iter()
                .filter(|(_, value)| value >> world & 1 == 1)
                .map(|it| it.0.as_str().into())
                .collect()
        };
        let (mut model, mut pending) = (KripkeModel::new(atoms(0)), vec![(0, KripkeModel::ROOT)]);
        while let Some((world, position)) = pending.pop() {
            if model.worlds().len() > MAX_TOLD_WORLDS {
                return Ok(None);
            }
            for &next in &valuation.successors[world] {
                pending.push((next, model.add_successor(position, atoms(next))));
            }
        }
        Ok((model.worlds().len() > 1).then_some(model))
    }

    /// Has the kernel check the evidence, and tells whether that was done within the share.
    pub(crate) fn certify(&self, store: &mut Store) -> Budgeted<bool> {
        let budget = store.budget;
        certify(budget, "the kernel refused the search's proof that a goal is empty", || {
            self.is_accepted(store)
        })
    }

    /// The kernel's verdict on the evidence.
    pub(super) fn is_accepted(&self, store: &mut Store) -> Budgeted<bool> {
        let syntax = &Syntax::new(store.budget);
        let mut exporter = ClosingExporter { store, exported: Exported::default() };
        let (assumptions, rows) = (exporter.types(&self.assumptions)?, exporter.rows(&self.rows)?);
        match &self.evidence {
            Evidence::FailedTasks(tasks) => {
                let tasks = tasks.iter().map(|task| exporter.task(task));
                let tasks = &tasks.collect::<Budgeted<Vec<_>>>()?;
                FailedTasks { tasks, assumptions: &assumptions, syntax }
                    .refutes(&rows, TaskId::new(0))
            }
            Evidence::Countermodel(valuation) => {
                let kernel::Row { variables, goal } = &rows[valuation.row];
                let hypotheses = [&variables[..], &assumptions].concat();
                exporter.countermodel(valuation)?.refutes(hypotheses, goal, syntax)
            }
            Evidence::LargeModel => Err(crate::GaveUp::Incomplete("the model is too large")),
        }
    }
}

/// Makes closed plain types, by putting an atom for each type variable.
struct ClosingExporter<'s, 'b> {
    store: &'s mut Store<'b>,
    exported: Exported,
}

impl ClosingExporter<'_, '_> {
    fn ty(&mut self, ty: Ty) -> Budgeted<Type> {
        self.store.budget.spend(1)?;
        self.store.export_with(ty, 0, &mut self.exported)
    }

    fn types(&mut self, types: &[Ty]) -> Budgeted<Vec<Type>> {
        types.iter().map(|&ty| self.ty(ty)).collect()
    }

    /// The atom for a variable. It is named by its level, which no other variable of its row has.
    fn atom(&mut self, level: u32, classifier: Ty) -> Budgeted<Declared> {
        let classifier = self.ty(classifier)?;
        // A declaration hashes its classifier, which has no more nodes than the store.
        self.store.budget.spend(8 + classifier.size().min(self.store.len() as u64) as usize)?;
        Ok(Declared::new(level.to_smolstr(), classifier, Form::Star.into()))
    }

    /// Gives atoms to the variables among `types`, in which each comes after those in its bound.
    fn declare(&mut self, types: &[Ty]) -> Budgeted<()> {
        self.store.budget.spend(types.len())?;
        for &ty in types {
            if let Form::Variable(variable) = self.store.form(ty)
                && !self.exported.contains_key(&(ty, 0))
            {
                let atom = self.atom(variable.level, variable.classifier)?;
                self.exported.insert((ty, 0), Form::Atom(atom).into());
            }
        }
        Ok(())
    }

    /// The declaration of an atom, or of a variable that has been given one.
    fn declared(&mut self, ty: Ty) -> Budgeted<Option<Declared>> {
        Ok(if let Form::Atom(atom) = self.ty(ty)?.form() { Some(atom.clone()) } else { None })
    }

    fn rows(&mut self, rows: &[Row]) -> Budgeted<Vec<kernel::Row>> {
        let row = |row: &Row| {
            self.declare(&row.types)?;
            Ok(kernel::Row { variables: self.types(&row.terms)?, goal: self.ty(row.target)? })
        };
        rows.iter().map(row).collect()
    }

    fn task(&mut self, task: &FailedTask) -> Budgeted<kernel::FailedTask> {
        let (rows, mut witnesses) = (self.rows(&task.rows)?, Vec::new());
        for row in &task.rows {
            if let Form::Binder(Binder::Forall, _, classifier, _) = self.store.view(row.target)? {
                witnesses.push(self.atom(row.types.len() as u32 + 1, classifier)?);
            }
        }
        self.store.budget.spend(task.subtasks.len())?;
        let mut subtasks = task.subtasks.clone();
        subtasks.sort_unstable();
        subtasks.dedup();
        Ok(kernel::FailedTask { rows, witnesses, subtasks })
    }

    fn countermodel(&mut self, valuation: &Valuation) -> Budgeted<Countermodel> {
        self.declare(&valuation.opened)?;
        let (mut witnesses, mut values) = (Vec::new(), FxHashMap::default());
        let mut applications = Vec::new();
        for &variable in &valuation.opened {
            witnesses.extend(self.declared(variable)?);
        }
        for (ty, key, value) in &valuation.values {
            match self.declared(*ty)? {
                Some(atom) => _ = values.insert((atom, key.clone()), *value),
                None => applications.push((self.ty(*ty)?, *value)),
            }
        }
        Ok(Countermodel { above: valuation.above(), witnesses, values, applications })
    }
}
