//! β-normalisation by a lazy machine, with `let` as a redex.
//!
//! An argument is evaluated only when it reaches the head, so the normal form is found whenever
//! there is one, and it is evaluated only once. To go under a binder, the machine applies the
//! function to a variable that stands for itself. Cells and frames live in two arenas, and all
//! recursion is on explicit stacks, so a numeral can be millions deep.

use rustc_hash::FxHashMap;

use super::{Form, Term};
use crate::{Budget, Budgeted, Mark, Name};

/// The β-normal form of a term with no loose indices.
pub fn normalise(term: &Term, budget: &Budget) -> Budgeted<Term> {
    if term.is_normal() {
        return Ok(term.clone());
    }
    let mut machine = Machine {
        cells: Vec::new(),
        frames: vec![Frame { value: 0, parent: EMPTY, jump: EMPTY, depth: 0 }],
        closed: FxHashMap::default(),
        stack: Vec::new(),
        budget,
    };
    let root = machine.delay(term, EMPTY)?;
    machine.read_back(root)
}

type CellId = u32;
type FrameId = u32;
const EMPTY: FrameId = 0;

#[derive(Clone, Copy)]
enum Cell<'t> {
    /// A term with the values of its variables. It is a value if the term is a λ or a leaf.
    Closure(&'t Term, FrameId),
    /// The variable of the binder that has so many binders around it in the result.
    Variable(u32),
    /// An application whose head is not a λ.
    Stuck(CellId, CellId),
    /// Evaluated: the value is in that cell.
    Moved(CellId),
}

/// One binding of an environment. The jumps form a skew-binary list, for logarithmic lookup.
#[derive(Clone, Copy)]
struct Frame {
    value: CellId,
    parent: FrameId,
    jump: FrameId,
    depth: u32,
}

#[derive(Clone, Copy)]
enum Pending {
    Argument(CellId),
    Update(CellId),
}

enum Task<'t> {
    Read(CellId),
    Lambda(&'t Name, Option<Mark>),
    Apply,
    Remember(CellId),
}

struct Machine<'t> {
    cells: Vec<Cell<'t>>,
    frames: Vec<Frame>,
    /// The one cell of each large closed subterm, so that a shared one is evaluated once.
    closed: FxHashMap<usize, CellId>,
    stack: Vec<Pending>,
    budget: &'t Budget,
}

impl<'t> Machine<'t> {
    fn allocate(&mut self, cell: Cell<'t>) -> Budgeted<CellId> {
        self.budget.reserve(size_of::<Cell>() + size_of::<Pending>())?;
        self.cells.push(cell);
        Ok(self.cells.len() as CellId - 1)
    }

    fn bind(&mut self, value: CellId, parent: FrameId) -> Budgeted<FrameId> {
        self.budget.reserve(size_of::<Frame>() + size_of::<Pending>())?;
        let near = self.frames[parent as usize];
        let far = self.frames[near.jump as usize];
        let even = near.depth - far.depth == far.depth - self.frames[far.jump as usize].depth;
        let jump = if even { far.jump } else { parent };
        self.frames.push(Frame { value, parent, jump, depth: near.depth + 1 });
        Ok(self.frames.len() as FrameId - 1)
    }

    fn look_up(&self, index: u32, environment: FrameId) -> CellId {
        let mut frame = self.frames[environment as usize];
        let depth = frame.depth - index;
        while frame.depth > depth {
            let far = self.frames[frame.jump as usize];
            frame = if far.depth >= depth { far } else { self.frames[frame.parent as usize] };
        }
        frame.value
    }

    fn delay(&mut self, term: &'t Term, environment: FrameId) -> Budgeted<CellId> {
        if let Form::Bound(index) = term.form() {
            return Ok(self.look_up(*index, environment));
        }
        if term.loose_index_range() > 0 || !term.is_worth_remembering() {
            return self.allocate(Cell::Closure(term, environment));
        }
        if let Some(&cell) = self.closed.get(&term.identity()) {
            return Ok(cell);
        }
        let cell = self.allocate(Cell::Closure(term, EMPTY))?;
        self.closed.insert(term.identity(), cell);
        Ok(cell)
    }

    /// The cell that holds the weak head normal form of `cell`.
    fn force(&mut self, mut cell: CellId) -> Budgeted<CellId> {
        loop {
            self.budget.spend(1)?;
            cell = match self.cells[cell as usize] {
                Cell::Moved(value) => value,
                Cell::Closure(term, environment)
                    if matches!(term.form(), Form::Apply(..) | Form::Let(..)) =>
                {
                    self.stack.push(Pending::Update(cell));
                    self.run(term, environment)?
                }
                value => match (self.stack.pop(), value) {
                    (None, _) => return Ok(cell),
                    (Some(Pending::Update(thunk)), _) => {
                        self.cells[thunk as usize] = Cell::Moved(cell);
                        cell
                    }
                    (Some(Pending::Argument(argument)), Cell::Closure(term, environment))
                        if matches!(term.form(), Form::Lambda(..)) =>
                    {
                        self.stack.push(Pending::Argument(argument));
                        self.run(term, environment)?
                    }
                    (Some(Pending::Argument(argument)), _) => {
                        self.allocate(Cell::Stuck(cell, argument))?
                    }
                },
            };
        }
    }

    /// Pushes arguments and contracts head redexes, and gives the head at which that stops.
    fn run(&mut self, mut term: &'t Term, mut environment: FrameId) -> Budgeted<CellId> {
        loop {
            self.budget.spend(1)?;
            match (term.form(), self.stack.last()) {
                (Form::Apply(function, argument), _) => {
                    let argument = self.delay(argument, environment)?;
                    self.stack.push(Pending::Argument(argument));
                    term = function;
                }
                (Form::Let(_, value, body), _) => {
                    let value = self.delay(value, environment)?;
                    (term, environment) = (body, self.bind(value, environment)?);
                }
                (Form::Lambda(_, body), Some(&Pending::Argument(argument))) => {
                    self.stack.pop();
                    (term, environment) = (body, self.bind(argument, environment)?);
                }
                _ => return self.delay(term, environment),
            }
        }
    }

    /// The normal form of `root`. A value that is met a second time is remembered: by the number
    /// of binders around it, unless it turns out closed.
    fn read_back(&mut self, root: CellId) -> Budgeted<Term> {
        let mut met: Vec<bool> = Vec::new();
        let mut known: FxHashMap<(CellId, Option<u32>), Term> = FxHashMap::default();
        let (mut tasks, mut done, mut depth) = (vec![Task::Read(root)], Vec::<Term>::new(), 0);
        let take = |done: &mut Vec<Term>| done.pop().expect("a task follows its parts");
        while let Some(task) = tasks.pop() {
            let (form, mark) = match task {
                Task::Lambda(name, mark) => {
                    depth -= 1;
                    (Form::Lambda(name.clone(), take(&mut done)), mark)
                }
                Task::Apply => {
                    let argument = take(&mut done);
                    (Form::Apply(take(&mut done), argument), None)
                }
                Task::Remember(cell) => {
                    let term = take(&mut done);
                    self.budget.reserve(48)?;
                    known.insert(
                        (cell, (term.loose_index_range() > 0).then_some(depth)),
                        term.clone(),
                    );
                    done.push(term);
                    continue;
                }
                Task::Read(cell) => {
                    let cell = self.force(cell)?;
                    met.resize(self.cells.len(), false);
                    if std::mem::replace(&mut met[cell as usize], true) {
                        let at = |depth| known.get(&(cell, depth));
                        if let Some(term) = at(Some(depth)).or_else(|| at(None)) {
                            done.push(term.clone());
                            continue;
                        }
                        tasks.push(Task::Remember(cell));
                    }
                    match self.open(cell, &mut depth, &mut tasks)? {
                        Some(leaf) => leaf,
                        None => continue,
                    }
                }
            };
            done.push(Term::build(form, mark, self.budget)?);
        }
        Ok(take(&mut done))
    }

    /// Gives the value in `cell` if it is a leaf, and otherwise adds the tasks that build it.
    fn open(
        &mut self,
        cell: CellId,
        depth: &mut u32,
        tasks: &mut Vec<Task<'t>>,
    ) -> Budgeted<Option<(Form, Option<Mark>)>> {
        self.budget.reserve(2 * size_of::<Task>())?;
        match self.cells[cell as usize] {
            Cell::Variable(level) => return Ok(Some((Form::Bound(*depth - 1 - level), None))),
            Cell::Moved(value) => tasks.push(Task::Read(value)),
            Cell::Stuck(function, argument) => {
                tasks.extend([Task::Apply, Task::Read(argument), Task::Read(function)]);
            }
            Cell::Closure(term, environment) => {
                let Form::Lambda(name, body) = term.form() else {
                    return Ok(Some((term.form().clone(), term.mark())));
                };
                let variable = self.allocate(Cell::Variable(*depth))?;
                let environment = self.bind(variable, environment)?;
                let body = self.delay(body, environment)?;
                tasks.extend([Task::Lambda(name, term.mark()), Task::Read(body)]);
                *depth += 1;
            }
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lambda::equal_up_to_renaming;
    use crate::lambda::testing::{Random, contract, doubled, parse, random_term};

    fn normal_form(source: &str) -> Budgeted<Term> {
        normalise(&parse(source), &Budget::default())
    }

    #[test]
    fn reduces_under_binders_without_capture() {
        assert_eq!(normal_form(r"(\x y. x) y").unwrap().to_string(), r"\x. y");
        assert_eq!(normal_form(r"\z. let i = \x. x in i i z").unwrap().to_string(), r"\z. z");
    }

    #[test]
    fn an_unused_argument_may_loop() {
        assert_eq!(normal_form(r"(\x. y) ((\x. x x) (\x. x x))").unwrap().to_string(), "y");
    }

    #[test]
    fn terms_without_a_normal_form_give_up() {
        for half in [r"(\x. x x)", r"(\x. x x x)", r"(\x. f (x x))", r"(\x y. x x)"] {
            assert!(normalise(&parse(&half.repeat(2)), &Budget::new(200_000)).is_err());
        }
    }

    #[test]
    fn computes_a_deep_numeral() {
        let power = normal_form(r"let two = \f x. f (f x) in two two two two").unwrap();
        assert_eq!(power.size(), 2 * 65_536 + 3);
    }

    #[test]
    fn keeps_sharing() {
        let term = doubled(parse(r"(\x. x) y"), 80);
        let budget = Budget::new(100_000);
        let normal = normalise(&term, &budget).unwrap();
        assert_eq!(equal_up_to_renaming(&normal, &doubled(parse("y"), 80), &budget), Ok(true));
    }

    #[test]
    fn agrees_with_stepwise_substitution() {
        let mut random = Random::new(1);
        for _ in 0..2000 {
            let term = random_term(&mut random, 14, &["a", "b"], true);
            let steps = std::iter::successors(Some(term.clone()), |term| contract(term, &mut 0));
            let Some(expected) = steps.take(12).find(Term::is_normal) else { continue };
            let budget = Budget::default();
            let normal = normalise(&term, &budget).unwrap();
            assert_eq!(equal_up_to_renaming(&normal, &expected, &budget), Ok(true), "{term}");
        }
    }
}
