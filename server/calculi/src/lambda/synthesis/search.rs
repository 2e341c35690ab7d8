//! Depth-first narrowing of a sketch, to one size after another.

use rustc_hash::FxHashMap;

use super::machine::{Code, CodeId, Machine, Run};
use super::{Judge, Problem};
use crate::lambda::{Form, Term, normalise};
use crate::{Budget, Budgeted, Name};

/// What normalising one side of an equation, or one use of a component, may take beforehand.
const STEPS_TO_PREPARE: u64 = 20_000;
const BINDER_NAMES: [&str; 6] = ["x", "y", "z", "u", "v", "w"];

/// A hole, and the number of binders around it.
type Hole = (CodeId, u32);

/// The two sides of an equation, and the transitions after which a candidate is taken to loop.
#[derive(Clone, Copy)]
struct Test([CodeId; 2], usize);

pub(super) struct Search<'a> {
    machine: Machine,
    root: CodeId,
    holes: Vec<Hole>,
    tests: Vec<Test>,
    /// The code of each component, and the most arguments that are worth giving it.
    components: Vec<(CodeId, u64)>,
    /// How the code of a component, or of a leaf of the first sketch, is written.
    written: FxHashMap<CodeId, Term>,
    /// The names of the first sketch's binders.
    names: FxHashMap<CodeId, Name>,
    allows_redexes: bool,
    /// The nodes of the first sketch, with one for each hole.
    start_size: u64,
    next_size: u64,
    spent: u64,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        problem: &Problem<'_>,
        uses_library: bool,
        budget: &'a Budget,
    ) -> Budgeted<Self> {
        let mut machine = Machine::new(problem.has_eta);
        let root = machine.code.push(Code::Hole);
        let mut search = Self {
            machine,
            root,
            holes: Vec::new(),
            tests: Vec::new(),
            components: Vec::new(),
            written: FxHashMap::default(),
            names: FxHashMap::default(),
            allows_redexes: problem.equations.is_empty(),
            start_size: problem.start.size(),
            next_size: problem.start.size(),
            spent: 0,
            budget,
        };
        search.sketch(problem, &problem.start, root, 0)?;
        let unknown = (&problem.unknown, root);
        for equation in problem.equations {
            let (mut sides, mut size) = ([root; 2], 0_u64);
            for (code, side) in sides.iter_mut().zip([&equation.left, &equation.right]) {
                let normal =
                    budget.attempt_and_release(STEPS_TO_PREPARE, || normalise(side, budget))?;
                let side = normal.as_ref().unwrap_or(side);
                *code = search.machine.compile(side, unknown, budget)?;
                size = size.saturating_add(side.size());
            }
            search.tests.push(Test(sides, 400 + 40 * size.min(10_000) as usize));
        }
        search.tests.sort_by_key(|test| test.1);
        for component in problem.library.iter().filter(|_| uses_library) {
            let meaning = search.machine.compile(&component.meaning, unknown, budget)?;
            let code = search.machine.code.push(Code::Shared(meaning));
            search.written.insert(code, component.written.clone());
            let most = if search.allows_redexes {
                u64::MAX
            } else {
                useful_arguments(&component.meaning, budget)?
            };
            search.components.push((code, most));
        }
        Ok(search)
    }

    /// Writes the first sketch at `at`, under `depth` binders.
    fn sketch(
        &mut self,
        problem: &Problem<'_>,
        term: &Term,
        at: CodeId,
        depth: u32,
    ) -> Budgeted<()> {
        let mut part = |part, depth| {
            let id = self.machine.code.push(Code::Hole);
            self.budget.descend(|| self.sketch(problem, part, id, depth)).map(|()| id)
        };
        self.machine.code[at] = match term.form() {
            Form::Hole => {
                self.holes.push((at, depth));
                Code::Hole
            }
            Form::Bound(index) => Code::Bound(*index),
            Form::Lambda(name, body) => {
                let body = part(body, depth + 1)?;
                self.names.insert(at, name.clone());
                Code::Lambda(body)
            }
            Form::Apply(function, argument) => {
                Code::Apply(part(function, depth)?, part(argument, depth)?)
            }
            Form::Let(name, value, body) => {
                let function = Term::lambda(name.clone(), body.clone());
                return self.sketch(problem, &Term::apply(function, value.clone()), at, depth);
            }
            Form::Free(_) | Form::Literal(_) => {
                let meaning = problem.component_named(term).map_or(term, |it| &it.meaning);
                self.written.insert(at, term.clone());
                Code::Shared(self.machine.compile(
                    meaning,
                    (&problem.unknown, self.root),
                    self.budget,
                )?)
            }
        };
        Ok(())
    }

    pub(super) fn next_size(&self) -> u64 {
        self.next_size
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    /// The first term of the next size that passes. After an error the search can't go on.
    pub(super) fn try_next_size(&mut self, judge: Judge<'_>) -> Budgeted<Option<Term>> {
        let (start, tests) = (self.budget.spent(), self.tests.clone());
        let found = self.narrow(&tests, self.next_size - self.start_size, judge);
        self.next_size += 1;
        self.spent += self.budget.spent() - start;
        found
    }

    /// Completes the sketch with exactly `spare` more nodes. Only `tests` may still fail.
    fn narrow(&mut self, tests: &[Test], spare: u64, judge: Judge<'_>) -> Budgeted<Option<Term>> {
        let (mut undecided, mut needed) = (Vec::new(), None);
        for &test in tests {
            match self.machine.run(test.0, test.1, self.budget)? {
                Run::Holds => {}
                Run::Fails => return Ok(None),
                Run::Needs(hole) => {
                    undecided.push(test);
                    needed.get_or_insert(hole);
                }
            }
        }
        if self.holes.is_empty() {
            let candidate = self.term(self.root, 0)?;
            return Ok((spare == 0 && judge(&candidate)?).then_some(candidate));
        }
        let position = self.holes.iter().position(|hole| Some(hole.0) == needed).unwrap_or(0);
        let hole = self.holes.remove(position);
        let found = self.budget.descend(|| self.refine(hole, &undecided, spare, judge))?;
        self.holes.insert(position, hole);
        self.machine.code[hole.0] = Code::Hole;
        Ok(found)
    }

    /// Tries each head with each number of arguments in `hole`, and then an abstraction.
    fn refine(
        &mut self,
        hole: Hole,
        tests: &[Test],
        spare: u64,
        judge: Judge<'_>,
    ) -> Budgeted<Option<Term>> {
        let variables = (0..hole.1).rev().map(|index| (Some(Code::Bound(index)), u64::MAX));
        let components =
            self.components.iter().map(|&(code, most)| (Some(Code::Shared(code)), most));
        let abstraction = (None, if self.allows_redexes { u64::MAX } else { 0 });
        let heads: Vec<_> = variables.chain(components).chain([abstraction]).collect();
        let (nodes, holes) = (self.machine.code.len(), self.holes.len());
        for (head, most) in heads {
            let Some(spare) = spare.checked_sub(u64::from(head.is_none())) else { continue };
            for arguments in 0..=most.min(spare / 2) {
                let spare = spare - 2 * arguments;
                // With no hole left, nothing could take up the spare nodes.
                if spare > 0 && holes == 0 && arguments == 0 && head.is_some() {
                    continue;
                }
                let mut code = head.unwrap_or_else(|| Code::Lambda(self.new_hole(hole.1 + 1)));
                for _ in 0..arguments {
                    code = Code::Apply(self.machine.code.push(code), self.new_hole(hole.1));
                }
                self.machine.code[hole.0] = code;
                self.budget.spend(2 + arguments as usize)?;
                let found = self.narrow(tests, spare, judge)?;
                self.machine.code.truncate(nodes);
                self.holes.truncate(holes);
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    fn new_hole(&mut self, depth: u32) -> CodeId {
        let id = self.machine.code.push(Code::Hole);
        self.holes.push((id, depth));
        id
    }

    /// The finished sketch at `id`, which is under `depth` binders.
    fn term(&self, id: CodeId, depth: usize) -> Budgeted<Term> {
        self.budget.descend(|| {
            Ok(match self.machine.code[id] {
                _ if let Some(written) = self.written.get(&id) => written.clone(),
                Code::Shared(component) => self.term(component, depth)?,
                Code::Bound(index) => Term::bound(index),
                Code::Lambda(body) => {
                    let usual = || BINDER_NAMES[depth % BINDER_NAMES.len()].into();
                    Term::lambda(
                        self.names.get(&id).cloned().unwrap_or_else(usual),
                        self.term(body, depth + 1)?,
                    )
                }
                Code::Apply(function, argument) => {
                    Term::apply(self.term(function, depth)?, self.term(argument, depth)?)
                }
                Code::Free(_) | Code::Hole | Code::Fresh => {
                    unreachable!("a finished sketch has none of these")
                }
            })
        })
    }
}

/// With more arguments than this a component only rearranges them, as in `true M N`, and the result
/// can be written as briefly without it.
fn useful_arguments(component: &Term, budget: &Budget) -> Budgeted<u64> {
    let mut applied = component.clone();
    for count in 0..4 {
        applied = Term::apply(applied, Term::free(format!("?{count}")));
        let normal =
            budget.attempt_and_release(STEPS_TO_PREPARE, || normalise(&applied, budget))?;
        let Some(normal) = normal.filter(|normal| normal.size() <= 2 * count + 3) else { continue };
        let (mut pending, mut uses) = (vec![&normal], 0);
        while let Some(term) = pending.pop() {
            uses += usize::from(matches!(term.form(), Form::Free(_)));
            pending.extend(term.form().parts().into_iter().flatten());
        }
        if uses == normal.free_variables(budget)?.len()
            && !matches!(component.form(), Form::Free(_))
        {
            return Ok(count);
        }
    }
    Ok(u64::MAX)
}
