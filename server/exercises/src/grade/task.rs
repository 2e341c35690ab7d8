//! What grading needs to know of a master, worked out once for all submissions.

use std::collections::{HashMap, HashSet};

use itype_analysis::{Document, Namespace, Target};
use itype_syntax::Span;
use itype_syntax::ast::{AnswerForm, Declaration, Item, ItemForm, Part, QueryKind, Question};

use crate::Master;
use crate::master::assist;

/// One exercise: a question, or a `def` or an alias with its tests.
pub(super) struct Task<'a> {
    pub name: &'a str,
    pub item: &'a Item,
    /// The text before the `=`.
    pub statement: Span,
    /// The question, or for a definition one whose answers are written as its right side is.
    pub kind: QueryKind,
    /// The master's answer to a question.
    pub key: Option<&'a AnswerForm>,
    /// Whether the right answer may turn on a student's own definition, so that the key is not enough.
    pub depends_on_definitions: bool,
    /// The `def`s and aliases that the sheet has in scope here, the exercises among them too.
    pub given: Vec<&'a Item>,
    /// The free variables of the question. In an answer they mean themselves, even if the student
    /// happens to have a `def` of that name.
    pub free: HashSet<String>,
    /// The steps that an answer may take, with its definitions.
    pub budget: u64,
}

impl Task<'_> {
    pub(super) fn is_definition(&self) -> bool {
        self.item.question().is_none()
    }
}

/// One part of the file that is put together to judge the answers.
pub(super) enum Step<'a> {
    /// This item of the master.
    Context(Span),
    /// The answer to the task with this number.
    Task(usize),
    /// A test of the task with this number.
    Test(usize, &'a Item),
}

#[derive(Default)]
pub(super) struct Tasks<'a> {
    pub list: Vec<Task<'a>>,
    pub steps: Vec<Step<'a>>,
    pub by_name: HashMap<&'a str, usize>,
    /// By the name of the goal, or else of the exercise.
    pub by_label: HashMap<&'a str, usize>,
    /// By the name that is defined, unless several exercises define it.
    pub by_definition: HashMap<(Namespace, &'a str), Option<usize>>,
    /// The names that mean something on the sheet, or among the `secrets`.
    pub taken: HashSet<(Namespace, String)>,
    /// The definitions that are not on the sheet, but that tests or the master's own definitions need.
    pub secrets: Vec<&'a Item>,
    /// The questions that are no exercises.
    pub examples: Vec<&'a Item>,
    /// The [`outline`] of each comment.
    pub comments: HashSet<String>,
}

impl<'a> Tasks<'a> {
    pub(super) fn of(master: &'a Master) -> Self {
        let (mut tasks, solved) = (Self::default(), &master.solved);
        let (secrets, dependent) = (secrets(master), dependent_on_definitions(solved));
        let (mut given, mut outer, mut tested) = (Vec::new(), Vec::new(), HashMap::new());
        for (number, item) in solved.items().iter().enumerate() {
            if secrets.contains(&number) {
                tasks
                    .taken
                    .extend(defined(item).map(|(namespace, name)| (namespace, name.to_owned())));
                tasks.secrets.push(item);
                tasks.steps.push(Step::Context(item.span));
            }
            if master.hidden.contains(&number) {
                continue;
            }
            tasks.take_names(master, number);
            if let (Some(name), Some(statement)) = (item.exercise(), item.statement()) {
                let task = tasks.list.len();
                tested.extend(solved.tests(number).map(|test| (test, task)));
                tasks.steps.push(Step::Task(task));
                tasks.by_name.insert(&name.text, task);
                if let Some(defined) = defined(item) {
                    tasks
                        .by_definition
                        .entry(defined)
                        .and_modify(|only| *only = None)
                        .or_insert(Some(task));
                }
                tasks.list.push(Task {
                    name: &name.text,
                    item,
                    statement,
                    kind: kind_of(item),
                    key: item.question().and_then(Question::written).map(|answer| &answer.form),
                    depends_on_definitions: dependent.contains(&number),
                    given: given.clone(),
                    free: free_variables(solved, number),
                    budget: solved.setting(0, number).1.budget,
                });
            } else if item.question().is_some() {
                tasks.steps.extend(tested.get(&number).map(|&task| Step::Test(task, item)));
                tasks.examples.push(item);
            } else if assist(item).is_none() {
                tasks.steps.push(Step::Context(item.span));
            }
            match &item.form {
                ItemForm::Section(_) => outer.push(given.clone()),
                ItemForm::End => given = outer.pop().unwrap_or_default(),
                ItemForm::System(_) => given.clear(),
                _ => given.extend(item.definition().map(|_| item)),
            }
        }
        let comments = solved.sources()[0].tree.comments.iter();
        tasks.comments = comments.map(|&comment| outline(&solved.text()[comment])).collect();
        tasks.by_label = tasks.by_name.clone();
        tasks.by_label.retain(|_, task| !tasks.list[*task].is_definition());
        for item in solved.items() {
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

/// The name that a `def` or an alias gives.
pub(super) fn defined(item: &Item) -> Option<(Namespace, &str)> {
    let (name, right_side) = item.definition()?;
    Some((
        if matches!(right_side, Part::Type(_)) { Namespace::Type } else { Namespace::Term },
        &name.text,
    ))
}

fn kind_of(exercise: &Item) -> QueryKind {
    match (exercise.question(), defined(exercise)) {
        (Some(question), _) => question.query.kind(),
        (_, Some((Namespace::Type, _))) => QueryKind::Expose,
        _ => QueryKind::Erase,
    }
}

/// The items that `item` names.
fn named_by(document: &Document, item: usize) -> impl Iterator<Item = usize> {
    document.names(0, item).into_iter().filter_map(|name| match name.target {
        Target::Symbol(symbol) => Some(document.symbol(symbol).item),
        _ => None,
    })
}

/// The hidden items that a test or an exercise's definition names, directly or not.
fn secrets(master: &Master) -> HashSet<usize> {
    let mut needed = HashSet::new();
    for (number, item) in master.solved.items().iter().enumerate().rev() {
        if item.is_test()
            || item.exercise().and(item.definition()).is_some()
            || needed.contains(&number)
        {
            needed.extend(named_by(&master.solved, number).filter(|it| master.hidden.contains(it)));
        }
    }
    needed
}

/// The items that depend on a definition that is an exercise. After such an assumption, all do.
fn dependent_on_definitions(document: &Document) -> HashSet<usize> {
    let (mut dependent, mut is_assumed) = (HashSet::new(), false);
    for (number, item) in document.items().iter().enumerate() {
        if is_assumed
            || item.exercise().and(item.definition()).is_some()
            || (!dependent.is_empty()
                && named_by(document, number).any(|it| dependent.contains(&it)))
        {
            is_assumed |= matches!(item.form, ItemForm::Declaration(Declaration::Assume { .. }));
            dependent.insert(number);
        }
    }
    dependent
}

/// The variables of a question's context count too, and for `#subterms` those that it binds.
fn free_variables(document: &Document, number: usize) -> HashSet<String> {
    let Some(question) = document.items()[number].question() else { return HashSet::new() };
    let kind = question.query.kind();
    let is_free = |target| match target {
        Target::Local(binder) => {
            kind == QueryKind::Subterms
                || question.context().is_some_and(|it| it.span.covers(binder))
        }
        _ => target == Target::Free,
    };
    let names = document.names(0, number).into_iter();
    let free = names.filter(|name| name.namespace == Namespace::Term && is_free(name.target));
    let combinators = ["S", "K"].into_iter().filter(|_| kind == QueryKind::Ski);
    free.map(|name| name.name.to_string()).chain(combinators.map(str::to_owned)).collect()
}

/// What stays of a comment in every variant and encoding: its ASCII, but for what is in backticks.
pub(super) fn outline(comment: &str) -> String {
    let prose = comment.split('`').step_by(2).flat_map(str::chars);
    prose.filter(|&c| c.is_ascii_graphic() && c != '?').collect()
}
