//! What the search hands over when it finds a goal empty, and its translation for the kernel.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smol_str::ToSmolStr;

use super::countermodel::Valuation;
use super::{Emptiness, FailedTask, Row};
use crate::Budgeted;
use crate::explicit::certify::certify;
use crate::explicit::kernel::Syntax;
use crate::explicit::kernel::countermodel::Countermodel;
use crate::explicit::kernel::failed_tasks::{self as kernel, FailedTasks, TaskId};
use crate::explicit::store::Exported;
use crate::explicit::{Binder, Declared, Form, Store, Ty, Type};

/// The claim that no term solves all of `rows` with the help of `assumptions`, and its evidence.
pub(crate) struct Refutation {
    pub(super) assumptions: Vec<Ty>,
    pub(super) rows: Vec<Row>,
    pub(super) evidence: Evidence,
}

pub(super) enum Evidence {
    /// A closed set of failed tasks, and the one that is the goal.
    FailedTasks {
        tasks: IndexVec<TaskId, FailedTask>,
        root: TaskId,
    },
    Countermodel(Valuation),
}

impl Refutation {
    /// What there is to tell a user.
    pub(crate) fn summary(self) -> Emptiness {
        match self.evidence {
            Evidence::FailedTasks { .. } => Emptiness::Exhausted,
            Evidence::Countermodel(valuation) => Emptiness::Countermodel(valuation.truths),
        }
    }

    /// Has the kernel check the evidence, and tells whether that was done within the share.
    pub(crate) fn certify(&self, store: &mut Store) -> Budgeted<bool> {
        let budget = store.budget;
        certify(budget, "the kernel refused the search's proof that a goal is empty", || {
            let syntax = &Syntax::new(budget);
            let mut exporter = ClosingExporter { store, exported: Exported::default() };
            let (assumptions, rows) =
                (exporter.types(&self.assumptions)?, exporter.rows(&self.rows)?);
            match &self.evidence {
                Evidence::FailedTasks { tasks, root } => {
                    let tasks = tasks.iter().map(|task| exporter.task(task));
                    let tasks = &tasks.collect::<Budgeted<Vec<_>>>()?;
                    FailedTasks { tasks, assumptions: &assumptions, syntax }.refutes(&rows, *root)
                }
                Evidence::Countermodel(valuation) => {
                    let kernel::Row { variables, goal } = &rows[valuation.row];
                    let hypotheses = variables.iter().chain(&assumptions);
                    exporter.countermodel(valuation)?.refutes(hypotheses, goal, syntax)
                }
            }
        })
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
        for &variable in &valuation.opened {
            witnesses.extend(self.declared(variable)?);
        }
        for &(variable, value) in &valuation.values {
            values.extend(self.declared(variable)?.map(|atom| (atom, value)));
        }
        Ok(Countermodel { witnesses, values })
    }
}
