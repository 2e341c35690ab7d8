//! Checks a submission's answers in the master's context, each in a section of its own. A
//! definition has none, since its tests and later answers must see it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

use itype_analysis::{Cache, Document, Status};

use super::attempt::{Attempt, Extract, lasting_prefix};
use super::matching::Entry;
use super::task::{Step, Tasks};
use super::{Assessment, Standing, feedback};
use crate::standalone_document;
use crate::variant::Variant;

/// A longer answer is checked in a file of its own, so that it can't take others past a limit.
const MAX_SHARED_BYTES: usize = 8 << 10;

/// How many answers to one exercise, or readings of them, may have the tests run.
const MAX_RUNS_OF_TESTS: u64 = 4;

/// Checks one item at a time, so that a submission takes the memory of one on any number of cores.
pub(super) struct AnswerChecker<'a> {
    pub tasks: &'a Tasks<'a>,
    pub variant: &'a Variant<'a>,
    cache: &'a Cache,
    /// The student's correct definitions so far, by task, each after its helpers.
    adopted: RefCell<HashMap<usize, String>>,
}

impl<'a> AnswerChecker<'a> {
    pub(super) fn new(tasks: &'a Tasks<'a>, variant: &'a Variant<'a>, cache: &'a Cache) -> Self {
        Self { tasks, variant, cache, adopted: RefCell::default() }
    }

    /// Puts the student's `definition` in place of the master's from now on.
    pub(super) fn adopt(&self, task: usize, definition: String) {
        self.adopted.borrow_mut().insert(task, definition);
    }

    pub(super) fn attempt(&self, task: usize, entry: Entry<'_>) -> Attempt {
        Attempt::new(self.tasks, &self.tasks.list[task], self.variant, entry)
    }

    /// Checks in one file those of the tasks' extracts that are a short question and no more.
    pub(super) fn check_together(&self, extracts: &[Option<&Extract>]) -> Vec<Option<Assessment>> {
        let included = |task: usize| {
            extracts[task].filter(|extract| {
                extract.definitions_len == 0 && extract.text.len() <= MAX_SHARED_BYTES
            })
        };
        let batch = Batch::new(self, included);
        batch.document.run_in_order(self.cache);
        (0..extracts.len())
            .map(|task| {
                included(task).map(|_| feedback::on_answer(&batch.document, batch.items(task)))
            })
            .collect()
    }

    /// Checks any extract. Its question and its definitions all spend from `steps`, and each test
    /// has a budget of its own, as it has in the master.
    pub(super) fn check(&self, task: usize, extract: &Extract, steps: &mut u64) -> Assessment {
        let batch = Batch::new(self, |other| (other == task).then_some(extract));
        let spent = batch.document.run_sharing(batch.items(task), *steps, self.cache);
        *steps = steps.saturating_sub(spent);
        let mut assessed = feedback::on_answer(&batch.document, batch.items(task));
        let about = &self.tasks.list[task];
        if about.is_definition() {
            if assessed.0 == Standing::Found(Status::Correct) {
                assessed = feedback::on_tests(&batch.document);
            }
            let is_undecided = assessed.0 == Standing::Found(Status::Unknown);
            *steps = if is_undecided {
                0
            } else {
                steps.saturating_sub(about.budget / MAX_RUNS_OF_TESTS)
            };
            assessed.1 = assessed.1.replace(&lasting_prefix(self.tasks, about), "");
        }
        assessed
    }
}

struct Batch {
    document: Document,
    /// Where each task's extract stands in it.
    places: Vec<Range<usize>>,
}

impl Batch {
    fn new<'a>(
        checker: &AnswerChecker<'_>,
        extract_of: impl Fn(usize) -> Option<&'a Extract>,
    ) -> Self {
        let mut text = String::new();
        let mut places = vec![0..0; checker.tasks.list.len()];
        for step in &checker.tasks.steps {
            match *step {
                Step::Context(span) => text += &(checker.variant.text(span) + "\n"),
                Step::Task(task) if checker.tasks.list[task].is_definition() => {
                    let item = checker.tasks.list[task].item;
                    let start = text.len();
                    match (extract_of(task), checker.adopted.borrow().get(&task)) {
                        (Some(extract), _) => {
                            let (helpers, definition) =
                                extract.text.split_at(extract.definitions_len);
                            text.extend([helpers, "@exercise answer ", definition]);
                        }
                        (_, Some(adopted)) => text += adopted,
                        (None, None) => {
                            text += &(checker.variant.text(item.keyword.to(item.span)) + "\n")
                        }
                    }
                    places[task] = start..text.len();
                }
                Step::Test(task, test) if extract_of(task).is_some() => {
                    let attribute = if test.is_hidden() { "@hidden " } else { "@test " };
                    text.extend([
                        attribute,
                        &checker.variant.text(test.keyword.to(test.span)),
                        "\n",
                    ]);
                }
                Step::Test(..) => {}
                Step::Task(task) => {
                    let Some(extract) = extract_of(task) else { continue };
                    text += "section answer\n";
                    places[task] = text.len()..text.len() + extract.text.len();
                    text.extend([&extract.text, "end\n"]);
                }
            }
        }
        Self { document: standalone_document(text), places }
    }

    /// The numbers of the items in a task's extract.
    fn items(&self, task: usize) -> Range<usize> {
        let items = self.document.items();
        let number = |offset| items.partition_point(|item| (item.span.start as usize) < offset);
        number(self.places[task].start)..number(self.places[task].end)
    }
}
