//! A call-by-need machine that takes a term to its weak head normal form.
//!
//! Its heap is a few arrays and its stack is explicit, so neither running nor dropping it recurses.

use rustc_hash::FxHashMap;

use super::{Binding, Expr, Primitive, Store, Term, Ty, Type};
use crate::{Budgeted, Name};

/// A place in the heap, holding a term not yet run or its value.
#[derive(Clone, Copy)]
pub(super) struct Cell(pub(super) u32);

/// An environment: the heads of two linked lists, of cells for term variables and of types for
/// type variables.
#[derive(Clone, Copy, Default)]
pub(super) struct Env {
    terms: Option<u32>,
    types: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Value<'t> {
    /// A binder, a package, or a constant that is none of the below.
    Closure(&'t Term, Env),
    /// The fields of a record, in consecutive cells from the given one.
    Record(&'t [(Name, Term)], Cell),
    Bool(bool),
    /// A numeral of the source, and what has been added to it.
    Numeral(&'t u128, i64),
    /// A variable that reading back went under, by its position from the outside.
    Local(u32),
    /// A neutral term: an elimination that does not apply to the value in the cell, as in `x 0`.
    Stuck(Cell, Elimination<'t>),
}

/// A frame of an evaluation context: what waits to be done to a value.
#[derive(Clone, Copy)]
pub(super) enum Elimination<'t> {
    Apply(Cell),
    TypeApply(Ty),
    Project(&'t Name),
    If(&'t Term, &'t Term, Env),
    Unpack(&'t Binding, &'t Binding, &'t Term, Env),
    Primitive(Primitive),
}

#[derive(Clone, Copy)]
pub(super) enum State<'t> {
    Run(&'t Term, Env),
    Done(Value<'t>),
}

enum Frame<'t> {
    Elimination(Elimination<'t>),
    Update(Cell),
}

pub(super) struct Machine<'t, 's, 'b> {
    pub(super) store: &'s mut Store<'b>,
    cells: Vec<State<'t>>,
    term_links: Vec<(Cell, Option<u32>)>,
    type_links: Vec<(Ty, Option<u32>)>,
    defs: FxHashMap<usize, Cell>,
    stack: Vec<Frame<'t>>,
}

impl<'t, 's, 'b> Machine<'t, 's, 'b> {
    pub(super) fn new(store: &'s mut Store<'b>) -> Self {
        Self {
            store,
            cells: Vec::new(),
            term_links: Vec::new(),
            type_links: Vec::new(),
            defs: FxHashMap::default(),
            stack: Vec::new(),
        }
    }

    pub(super) fn allocate(&mut self, state: State<'t>) -> Budgeted<Cell> {
        self.store.budget.reserve(size_of::<State>() * 3 / 2)?;
        self.cells.push(state);
        Ok(Cell(self.cells.len() as u32 - 1))
    }

    pub(super) fn bind_term(&mut self, env: Env, cell: Cell) -> Budgeted<Env> {
        self.store.budget.reserve(16)?;
        self.term_links.push((cell, env.terms));
        Ok(Env { terms: Some(self.term_links.len() as u32 - 1), ..env })
    }

    pub(super) fn bind_type(&mut self, env: Env, ty: Ty) -> Budgeted<Env> {
        self.store.budget.reserve(16)?;
        self.type_links.push((ty, env.types));
        Ok(Env { types: Some(self.type_links.len() as u32 - 1), ..env })
    }

    /// The type that an annotation stands for.
    pub(super) fn ty(&mut self, written: &Type, env: Env) -> Budgeted<Ty> {
        let open = self.store.import(written)?;
        let loose_index_range = self.store.node(open).loose_index_range as usize;
        self.store.budget.spend(loose_index_range / 8)?;
        let mut arguments: Vec<Ty> =
            chain(&self.type_links, env.types).take(loose_index_range).collect();
        arguments.reverse();
        self.store.instantiate(open, &arguments)
    }

    /// A cell for a term. A variable or a `def` has one already, and so is run only once.
    fn delay(&mut self, term: &'t Term, env: Env) -> Budgeted<Cell> {
        match term.expr() {
            Expr::Bound(index) => {
                self.store.budget.spend(*index as usize / 8)?;
                let cell = chain(&self.term_links, env.terms).nth(*index as usize);
                cell.map_or_else(|| self.allocate(State::Done(Value::Closure(term, env))), Ok)
            }
            Expr::Global(global) if let Some(value) = &global.value => {
                if let Some(&known) = self.defs.get(&value.identity()) {
                    return Ok(known);
                }
                let cell = self.allocate(State::Run(value, Env::default()))?;
                self.defs.insert(value.identity(), cell);
                Ok(cell)
            }
            _ => self.allocate(State::Run(term, env)),
        }
    }

    pub(super) fn state(&self, cell: Cell) -> State<'t> {
        self.cells[cell.0 as usize]
    }

    fn push(&mut self, frame: Frame<'t>) -> Budgeted<()> {
        if self.stack.len() == self.stack.capacity() {
            self.store.budget.reserve(self.stack.len() * size_of::<Frame>())?;
        }
        self.stack.push(frame);
        Ok(())
    }

    fn enter(&mut self, cell: Cell) -> Budgeted<State<'t>> {
        if let State::Run(..) = self.state(cell) {
            self.push(Frame::Update(cell))?;
        }
        Ok(self.state(cell))
    }

    /// The value of a cell, which keeps it.
    pub(super) fn force(&mut self, cell: Cell) -> Budgeted<Value<'t>> {
        let state = self.enter(cell)?;
        self.run(state, &[])
    }

    /// The value of `state` after `eliminations`, the last of which comes first.
    pub(super) fn run(
        &mut self,
        mut state: State<'t>,
        eliminations: &[Elimination<'t>],
    ) -> Budgeted<Value<'t>> {
        eliminations
            .iter()
            .try_for_each(|&elimination| self.push(Frame::Elimination(elimination)))?;
        loop {
            self.store.budget.spend(1)?;
            state = match state {
                State::Run(term, env) => self.step(term, env)?,
                State::Done(value) => match self.stack.pop() {
                    None => return Ok(value),
                    Some(Frame::Elimination(elimination)) => self.contract(value, elimination)?,
                    Some(Frame::Update(cell)) => {
                        self.cells[cell.0 as usize] = state;
                        state
                    }
                },
            };
        }
    }

    fn step(&mut self, term: &'t Term, env: Env) -> Budgeted<State<'t>> {
        let (subject, elimination) = match term.expr() {
            Expr::Apply(function, argument) => {
                (function, Elimination::Apply(self.delay(argument, env)?))
            }
            Expr::TypeApply(function, ty) => (function, Elimination::TypeApply(self.ty(ty, env)?)),
            Expr::Project(record, label) => (record, Elimination::Project(label)),
            Expr::If(test, yes, no) => (test, Elimination::If(yes, no, env)),
            Expr::Unpack(hidden, binding, package, body) => {
                (package, Elimination::Unpack(hidden, binding, body, env))
            }
            Expr::Ascribe(inner, _) => return Ok(State::Run(inner, env)),
            Expr::Let(_, value, body) => {
                let cell = self.delay(value, env)?;
                return Ok(State::Run(body, self.bind_term(env, cell)?));
            }
            Expr::Record(fields) => {
                let first = Cell(self.cells.len() as u32);
                self.store.budget.spend(fields.len())?;
                for (_, field) in fields {
                    self.allocate(State::Run(field, env))?;
                }
                return Ok(State::Done(Value::Record(fields, first)));
            }
            Expr::Bool(truth) => return Ok(State::Done(Value::Bool(*truth))),
            Expr::Numeral(number) => return Ok(State::Done(Value::Numeral(number, 0))),
            Expr::Global(global) if global.value.is_none() => {
                return Ok(State::Done(Value::Closure(term, env)));
            }
            Expr::Bound(_) | Expr::Global(_) => {
                let cell = self.delay(term, env)?;
                return self.enter(cell);
            }
            _ => return Ok(State::Done(Value::Closure(term, env))),
        };
        self.push(Frame::Elimination(elimination))?;
        Ok(State::Run(subject, env))
    }

    /// One arm for each reduction rule.
    fn contract(&mut self, value: Value<'t>, elimination: Elimination<'t>) -> Budgeted<State<'t>> {
        Ok(match (value, elimination) {
            (Value::Closure(term, env), Elimination::Apply(argument))
                if let Expr::Lambda(_, _, body) = term.expr() =>
            {
                State::Run(body, self.bind_term(env, argument)?)
            }
            (Value::Closure(term, env), Elimination::TypeApply(argument))
                if let Expr::TypeLambda(_, _, body) = term.expr() =>
            {
                State::Run(body, self.bind_type(env, argument)?)
            }
            (Value::Record(fields, first), Elimination::Project(label))
                if let Some(position) = fields.iter().position(|field| field.0 == *label) =>
            {
                self.store.budget.spend(position / 8)?;
                self.enter(Cell(first.0 + position as u32))?
            }
            (Value::Closure(term, inner), Elimination::Unpack(_, _, body, env))
                if let Expr::Pack(witness, content, _) = term.expr() =>
            {
                let (witness, content) = (self.ty(witness, inner)?, self.delay(content, inner)?);
                let env = self.bind_type(env, witness)?;
                State::Run(body, self.bind_term(env, content)?)
            }
            (Value::Bool(truth), Elimination::If(yes, no, env)) => {
                State::Run(if truth { yes } else { no }, env)
            }
            (Value::Closure(term, _), Elimination::Apply(argument))
                if let Expr::Primitive(primitive) = term.expr() =>
            {
                self.push(Frame::Elimination(Elimination::Primitive(*primitive)))?;
                self.enter(argument)?
            }
            (Value::Numeral(start, added), Elimination::Primitive(primitive)) => {
                let is_zero = start.saturating_add_signed(added.into()) == 0;
                State::Done(match primitive {
                    Primitive::Succ => Value::Numeral(start, added + 1),
                    Primitive::Pred => Value::Numeral(start, added - i64::from(!is_zero)),
                    Primitive::IsZero => Value::Bool(is_zero),
                })
            }
            _ => State::Done(Value::Stuck(self.allocate(State::Done(value))?, elimination)),
        })
    }
}

fn chain<T: Copy>(links: &[(T, Option<u32>)], newest: Option<u32>) -> impl Iterator<Item = T> {
    let link = |number: Option<u32>| number.map(|number| links[number as usize]);
    std::iter::successors(link(newest), move |&(_, older)| link(older)).map(|(item, _)| item)
}
