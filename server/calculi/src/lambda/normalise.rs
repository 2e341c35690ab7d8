//! β-normalisation by a lazy Krivine machine with read-back, with `let` as a redex.
//!
//! Evaluation is by need: an argument is evaluated only when it reaches the head, so the normal
//! form is found whenever there is one, and it is evaluated only once. To go under a binder, the
//! machine applies the function to a variable that stands for itself, as in normalisation by
//! evaluation. Cells and frames live in two arenas, and all recursion is on explicit stacks, so a
//! numeral can be millions deep.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::{Constant, Form, Term};
use crate::base::ids::id_types;
use crate::{Budget, Budgeted, Mark, Name};

/// The normal form of a term with no loose indices, under β and the rules of the [`Constant`]s.
/// It has no annotations.
pub fn normalise(term: &Term, budget: &Budget) -> Budgeted<Term> {
    if term.is_normal() && !term.has_annotations() {
        return Ok(term.clone());
    }
    let mut machine = Machine {
        cells: IndexVec::new(),
        frames: index_vec![Frame {
            value: CellId::new(0),
            parent: EMPTY_ENVIRONMENT,
            jump: EMPTY_ENVIRONMENT,
            depth: 0
        }],
        closed: FxHashMap::default(),
        stack: Vec::new(),
        has_constants: term.has_constants(),
        budget,
    };
    let root = machine.delay(term, EMPTY_ENVIRONMENT)?;
    machine.read_back(root)
}

id_types! {
    /// A thunk or a value on the machine's heap.
    struct CellId;
    /// An environment, known by its nearest binding.
    struct FrameId;
}

const EMPTY_ENVIRONMENT: FrameId = FrameId::new(0);

#[derive(Clone, Copy)]
enum Cell<'t> {
    /// A term with the values of its variables. It is a value if the term is a λ or a leaf.
    Closure(&'t Term, FrameId),
    /// A variable of the result, by its de Bruijn level.
    Variable(u32),
    /// An application whose head is not a λ.
    Stuck(CellId, CellId),
    /// A thunk that applies one cell to another, as the rule for `S` does.
    Application(CellId, CellId),
    /// A thunk that has been forced. Its value is in that cell.
    Evaluated(CellId),
}

/// One binding of an environment. The jumps form a skew-binary list, for logarithmic lookup.
#[derive(Clone, Copy)]
struct Frame {
    value: CellId,
    parent: FrameId,
    jump: FrameId,
    depth: u32,
}

/// What waits for the value that is being computed.
#[derive(Clone, Copy)]
enum Continuation {
    /// The value is to be applied to this.
    Argument(CellId),
    /// The value is that of this thunk.
    Update(CellId),
    /// The value is the subject of this `fst`, `snd` or `case`.
    Subject(CellId),
}

/// What is left to do in turning a value back into a term.
enum ReadBackTask<'t> {
    Read(CellId),
    Lambda(&'t Name, Option<Mark>),
    Apply,
    Remember(CellId),
}

struct Machine<'t> {
    cells: IndexVec<CellId, Cell<'t>>,
    frames: IndexVec<FrameId, Frame>,
    /// The one cell of each large closed subterm, so that a shared one is evaluated once.
    closed: FxHashMap<usize, CellId>,
    stack: Vec<Continuation>,
    has_constants: bool,
    budget: &'t Budget,
}

impl<'t> Machine<'t> {
    fn allocate(&mut self, cell: Cell<'t>) -> Budgeted<CellId> {
        self.budget.reserve(size_of::<Cell>() + size_of::<Continuation>())?;
        Ok(self.cells.push(cell))
    }

    fn bind(&mut self, value: CellId, parent: FrameId) -> Budgeted<FrameId> {
        self.budget.reserve(size_of::<Frame>() + size_of::<Continuation>())?;
        let near = self.frames[parent];
        let far = self.frames[near.jump];
        let even = near.depth - far.depth == far.depth - self.frames[far.jump].depth;
        let jump = if even { far.jump } else { parent };
        Ok(self.frames.push(Frame { value, parent, jump, depth: near.depth + 1 }))
    }

    fn look_up(&self, index: u32, environment: FrameId) -> CellId {
        let mut frame = self.frames[environment];
        let depth = frame.depth - index;
        while frame.depth > depth {
            let far = self.frames[frame.jump];
            frame = if far.depth >= depth { far } else { self.frames[frame.parent] };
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
        let cell = self.allocate(Cell::Closure(term, EMPTY_ENVIRONMENT))?;
        self.closed.insert(term.identity(), cell);
        Ok(cell)
    }

    /// The cell that holds the weak head normal form of `cell`.
    fn force(&mut self, mut cell: CellId) -> Budgeted<CellId> {
        loop {
            self.budget.spend(1)?;
            cell = match self.cells[cell] {
                Cell::Evaluated(value) => value,
                Cell::Closure(term, environment)
                    if matches!(term.form(), Form::Apply(..) | Form::Let(..)) =>
                {
                    self.stack.push(Continuation::Update(cell));
                    self.run(term, environment)?
                }
                Cell::Application(function, argument) => {
                    self.stack
                        .extend([Continuation::Update(cell), Continuation::Argument(argument)]);
                    function
                }
                value => match (self.stack.pop(), value) {
                    (None, _) => return Ok(cell),
                    (Some(Continuation::Update(thunk)), _) => {
                        self.cells[thunk] = Cell::Evaluated(cell);
                        cell
                    }
                    (Some(Continuation::Argument(argument)), Cell::Closure(term, environment))
                        if matches!(term.form(), Form::Lambda(..)) =>
                    {
                        self.stack.push(Continuation::Argument(argument));
                        self.run(term, environment)?
                    }
                    (Some(Continuation::Argument(argument)), _) => {
                        let applied = self.allocate(Cell::Stuck(cell, argument))?;
                        if self.has_constants { self.apply_constant(applied)? } else { applied }
                    }
                    (Some(Continuation::Subject(elimination)), _) => {
                        self.eliminate(elimination, cell)
                    }
                },
            };
        }
    }

    /// The constant at the head of `cell` and its arguments, if it has at most three.
    fn constant_spine(&self, mut cell: CellId) -> Option<(Constant, Vec<CellId>)> {
        let mut arguments = Vec::new();
        loop {
            match self.cells[cell] {
                Cell::Closure(head, _) => return Some((head.as_constant()?, arguments)),
                Cell::Stuck(function, argument) if arguments.len() < 3 => {
                    arguments.insert(0, argument);
                    cell = function;
                }
                _ => return None,
            }
        }
    }

    /// What to force next, now that `applied` may have given a constant its last argument.
    fn apply_constant(&mut self, applied: CellId) -> Budgeted<CellId> {
        let Some((constant, arguments)) = self.constant_spine(applied) else { return Ok(applied) };
        Ok(match (constant, &arguments[..]) {
            (Constant::I, &[first]) | (Constant::K, &[first, _]) => first,
            (Constant::S, &[first, second, third]) => {
                let last = self.allocate(Cell::Application(second, third))?;
                self.stack.extend([last, third].map(Continuation::Argument));
                first
            }
            (Constant::First | Constant::Second, &[subject])
            | (Constant::Case, &[subject, _, _]) => {
                self.stack.push(Continuation::Subject(applied));
                subject
            }
            _ => applied,
        })
    }

    /// What to force next, now that `subject` is the value that `elimination` takes apart.
    fn eliminate(&mut self, elimination: CellId, subject: CellId) -> CellId {
        let spines = self.constant_spine(elimination).zip(self.constant_spine(subject));
        let Some(((eliminator, arguments), (constructor, parts))) = spines else {
            return elimination;
        };
        match (eliminator, &arguments[..], constructor, &parts[..]) {
            (Constant::First, _, Constant::Pair, &[component, _])
            | (Constant::Second, _, Constant::Pair, &[_, component]) => component,
            (Constant::Case, &[_, branch, _], Constant::Left, &[content])
            | (Constant::Case, &[_, _, branch], Constant::Right, &[content]) => {
                self.stack.push(Continuation::Argument(content));
                branch
            }
            _ => elimination,
        }
    }

    /// Pushes arguments and contracts head redexes, and gives the head at which that stops.
    fn run(&mut self, mut term: &'t Term, mut environment: FrameId) -> Budgeted<CellId> {
        loop {
            self.budget.spend(1)?;
            match (term.form(), self.stack.last()) {
                (Form::Apply(function, argument), _) => {
                    let argument = self.delay(argument, environment)?;
                    self.stack.push(Continuation::Argument(argument));
                    term = function;
                }
                (Form::Let(_, value, body), _) => {
                    let value = self.delay(value, environment)?;
                    (term, environment) = (body, self.bind(value, environment)?);
                }
                (Form::Lambda(_, body), Some(&Continuation::Argument(argument))) => {
                    self.stack.pop();
                    (term, environment) = (body, self.bind(argument, environment)?);
                }
                _ => return self.delay(term, environment),
            }
        }
    }

    /// The normal form of `root`. To keep sharing, a value that is read a second time is memoised.
    /// Its indices depend on the number of binders around it, so that is in the key unless it is
    /// closed.
    fn read_back(&mut self, root: CellId) -> Budgeted<Term> {
        let mut was_read: Vec<bool> = Vec::new();
        let mut known: FxHashMap<(CellId, Option<u32>), Term> = FxHashMap::default();
        let (mut tasks, mut done, mut depth) =
            (vec![ReadBackTask::Read(root)], Vec::<Term>::new(), 0);
        let take = |done: &mut Vec<Term>| done.pop().expect("a task follows its parts");
        while let Some(task) = tasks.pop() {
            let (form, mark) = match task {
                ReadBackTask::Lambda(name, mark) => {
                    depth -= 1;
                    (Form::Lambda(name.clone(), take(&mut done)), mark)
                }
                ReadBackTask::Apply => {
                    let argument = take(&mut done);
                    (Form::Apply(take(&mut done), argument), None)
                }
                ReadBackTask::Remember(cell) => {
                    let term = take(&mut done);
                    self.budget.reserve(48)?;
                    known.insert(
                        (cell, (term.loose_index_range() > 0).then_some(depth)),
                        term.clone(),
                    );
                    done.push(term);
                    continue;
                }
                ReadBackTask::Read(cell) => {
                    let cell = self.force(cell)?;
                    was_read.resize(self.cells.len(), false);
                    if std::mem::replace(&mut was_read[cell.index()], true) {
                        let at = |depth| known.get(&(cell, depth));
                        if let Some(term) = at(Some(depth)).or_else(|| at(None)) {
                            done.push(term.clone());
                            continue;
                        }
                        tasks.push(ReadBackTask::Remember(cell));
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
        tasks: &mut Vec<ReadBackTask<'t>>,
    ) -> Budgeted<Option<(Form, Option<Mark>)>> {
        self.budget.reserve(2 * size_of::<ReadBackTask>())?;
        match self.cells[cell] {
            Cell::Variable(level) => return Ok(Some((Form::Bound(*depth - 1 - level), None))),
            Cell::Evaluated(value) => tasks.push(ReadBackTask::Read(value)),
            Cell::Application(..) => unreachable!("the cell has been forced"),
            Cell::Stuck(function, argument) => {
                tasks.extend([
                    ReadBackTask::Apply,
                    ReadBackTask::Read(argument),
                    ReadBackTask::Read(function),
                ]);
            }
            Cell::Closure(term, environment) => {
                let Form::Lambda(name, body) = term.form() else {
                    return Ok(Some((term.form().clone(), term.mark())));
                };
                let variable = self.allocate(Cell::Variable(*depth))?;
                let environment = self.bind(variable, environment)?;
                let body = self.delay(body, environment)?;
                tasks.extend([ReadBackTask::Lambda(name, term.mark()), ReadBackTask::Read(body)]);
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
    use crate::lambda::testing::{Random, doubled, parse, random_term, reduct};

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
            let steps = std::iter::successors(Some(term.clone()), |term| reduct(term, 0));
            let Some(expected) = steps.take(12).find(Term::is_normal) else { continue };
            let budget = Budget::default();
            let normal = normalise(&term, &budget).unwrap();
            assert_eq!(equal_up_to_renaming(&normal, &expected, &budget), Ok(true), "{term}");
        }
    }
}
