//! What grading needs to know of a master, worked out once for all submissions.

use std::collections::{HashMap, HashSet};

use itype_analysis::{Namespace, Target};
use itype_syntax::Span;
use itype_syntax::ast::{Declaration, Item, ItemForm, Query, Question};

use crate::Master;
use crate::master::assist;

/// One exercise.
pub(super) struct Task<'a> {
    pub name: &'a str,
    pub item: &'a Item,
    pub question: &'a Question,
    /// The `def`s and aliases that the sheet has in scope here.
    pub given: Vec<&'a Item>,
    /// The free variables of the question. In an answer they mean themselves, even if the student
    /// happens to have a `def` of that name.
    pub free: HashSet<String>,
    /// The steps that an answer may take, with its definitions.
    pub budget: u64,
}

/// One part of the file that is put together to judge the answers.
pub(super) enum Step {
    /// This item of the master.
    Context(Span),
    /// The answer to the task with this number.
    Task(usize),
}

#[derive(Default)]
pub(super) struct Tasks<'a> {
    pub list: Vec<Task<'a>>,
    pub steps: Vec<Step>,
    pub by_name: HashMap<&'a str, usize>,
    /// By the name of the goal, or else of the exercise.
    pub by_label: HashMap<&'a str, usize>,
    /// The names that mean something on the sheet.
    pub taken: HashSet<(Namespace, String)>,
    /// The questions that are no exercises.
    pub examples: Vec<&'a Item>,
    /// The [`outline`] of each comment.
    pub comments: HashSet<String>,
}

impl<'a> Tasks<'a> {
    pub(super) fn of(master: &'a Master) -> Self {
        let mut tasks = Self::default();
        let (mut given, mut outer) = (Vec::new(), Vec::new());
        let items = master.solved.items().iter().enumerate();
        for (number, item) in items.filter(|(number, _)| !master.hidden.contains(number)) {
            tasks.take_names(master, number);
            match &item.form {
                ItemForm::Section(_) => outer.push(given.clone()),
                ItemForm::End => given = outer.pop().unwrap_or_default(),
                ItemForm::System(_) => given.clear(),
                ItemForm::Declaration(Declaration::Def { .. } | Declaration::Alias { .. }) => {
                    given.push(item)
                }
                _ => {}
            }
            if let (Some(name), Some(question)) = (item.exercise(), item.question()) {
                tasks.steps.push(Step::Task(tasks.list.len()));
                tasks.by_name.insert(&name.text, tasks.list.len());
                let free = free_variables(master, number, question);
                tasks.list.push(Task {
                    name: &name.text,
                    item,
                    question,
                    given: given.clone(),
                    free,
                    budget: master.solved.setting(0, number).1.budget,
                });
            } else if item.question().is_some() {
                tasks.examples.push(item);
            } else if assist(item).is_none() {
                tasks.steps.push(Step::Context(item.span));
            }
        }
        let comments = master.solved.sources()[0].tree.comments.iter();
        tasks.comments = comments.map(|&comment| outline(&master.solved.text()[comment])).collect();
        tasks.by_label = tasks.by_name.clone();
        for item in master.solved.items() {
            let Some(label) = item.question().and_then(Question::label) else { continue };
            match item.exercise() {
                Some(name) => tasks.by_label.insert(&label.text, tasks.by_name[name.text.as_str()]),
                None => tasks.by_label.remove(label.text.as_str()),
            };
        }
        tasks
    }

    fn take_names(&mut self, master: &Master, item: usize) {
        let names = master.solved.names(0, item).into_iter().filter(|name| match name.target {
            Target::Symbol(symbol) => !master.hidden.contains(&master.solved.symbol(symbol).item),
            Target::Local(_) => false,
            Target::BuiltIn | Target::Free => true,
        });
        self.taken.extend(names.map(|name| (name.namespace, name.name.to_string())));
    }
}

fn free_variables(master: &Master, item: usize, question: &Question) -> HashSet<String> {
    let names = master.solved.names(0, item).into_iter();
    let free =
        names.filter(|name| name.namespace == Namespace::Term && name.target == Target::Free);
    let combinators = ["S", "K"].into_iter().filter(|_| matches!(question.asked(), Query::Ski(_)));
    free.map(|name| name.name.to_string()).chain(combinators.map(str::to_owned)).collect()
}

/// What stays of a comment in every variant and encoding: its ASCII, but for what is in backticks.
pub(super) fn outline(comment: &str) -> String {
    let prose = comment.split('`').step_by(2).flat_map(str::chars);
    prose.filter(|&c| c.is_ascii_graphic() && c != '?').collect()
}
