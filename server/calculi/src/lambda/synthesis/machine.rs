//! A Krivine machine for code with holes. It compares two terms head by head, so it stops at the
//! first difference, and never looks into an argument that is not needed.

use rustc_hash::FxHashMap;

use crate::base::ids::id_types;
use crate::lambda::{Form, Literal, Term};
use crate::{Budget, Budgeted, Name};

id_types! {
    /// A node of [`Code`].
    pub(super) struct CodeId;
}

/// A node of a term. The search overwrites a hole in place, so nothing around it is rebuilt.
#[derive(Clone, Copy)]
pub(super) enum Code {
    Bound(u32),
    /// A free variable or a number, by a number of its own.
    Free(u32),
    Lambda(CodeId),
    Apply(CodeId, CodeId),
    /// A closed term that is elsewhere.
    Shared(CodeId),
    Hole,
    /// A variable that the comparison has made up. Its closure has a number in place of an environment.
    Fresh,
}

/// Code, and the number of the frame that binds its index 0.
#[derive(Clone, Copy)]
struct Closure(CodeId, u32);

/// A weak head normal form.
enum Value {
    Lambda(Closure),
    /// Whether the head is fresh, its number, and the arguments from right to left.
    Neutral(bool, u32, Vec<Closure>),
    Blocked(CodeId),
    OutOfFuel,
}

/// What came of running an equation.
#[derive(Clone, Copy)]
pub(super) enum Run {
    Holds,
    /// It fails whatever the holes become, or takes too long.
    Fails,
    /// That depends on this hole.
    Needs(CodeId),
}

pub(super) struct Machine {
    pub code: index_vec::IndexVec<CodeId, Code>,
    has_eta: bool,
    fresh: CodeId,
    /// Each binding, and the number of the frame around it.
    frames: Vec<(Closure, u32)>,
    fuel: usize,
    free_variables: FxHashMap<Name, u32>,
    /// By identity. The term is kept, so that its identity passes to no other.
    compiled: FxHashMap<usize, (CodeId, Term)>,
}

impl Machine {
    pub(super) fn new(has_eta: bool) -> Self {
        let mut code = index_vec::IndexVec::new();
        let fresh = code.push(Code::Fresh);
        let (free_variables, compiled) = Default::default();
        Self { code, has_eta, fresh, frames: Vec::new(), fuel: 0, free_variables, compiled }
    }

    /// The code of a term with no holes, in which the name of the `unknown` stands for that code.
    pub(super) fn compile(
        &mut self,
        term: &Term,
        unknown: (&Name, CodeId),
        budget: &Budget,
    ) -> Budgeted<CodeId> {
        if let Some(&(known, _)) = self.compiled.get(&term.identity()) {
            return Ok(known);
        }
        budget.reserve(64)?;
        let mut part = |part| budget.descend(|| self.compile(part, unknown, budget));
        let code = match term.form() {
            Form::Bound(index) => Code::Bound(*index),
            Form::Free(name) if name == unknown.0 => Code::Shared(unknown.1),
            Form::Lambda(_, body) => Code::Lambda(part(body)?),
            Form::Apply(function, argument) => Code::Apply(part(function)?, part(argument)?),
            Form::Let(_, value, body) => {
                let (value, body) = (part(value)?, part(body)?);
                Code::Apply(self.code.push(Code::Lambda(body)), value)
            }
            Form::Free(name) | Form::Literal(Literal::Int(name) | Literal::Real(name)) => {
                self.free(name)
            }
            Form::Literal(Literal::Constant(constant)) => self.free(&constant.name().into()),
            Form::Hole => self.free(&"?".into()),
        };
        let id = self.code.push(code);
        self.compiled.insert(term.identity(), (id, term.clone()));
        Ok(id)
    }

    fn free(&mut self, name: &Name) -> Code {
        let next = self.free_variables.len() as u32;
        Code::Free(*self.free_variables.entry(name.clone()).or_insert(next))
    }

    /// Compares two closed terms within `fuel` transitions. A blocked part doesn't stop it, since
    /// another may still differ.
    pub(super) fn run(
        &mut self,
        sides: [CodeId; 2],
        fuel: usize,
        budget: &Budget,
    ) -> Budgeted<Run> {
        self.frames.clear();
        self.fuel = fuel;
        let run = self.compare(sides.map(|side| Closure(side, 0)));
        // A transition takes about a quarter of what a step may.
        budget.spend(2 + (fuel - self.fuel) / 4)?;
        Ok(run)
    }

    fn compare(&mut self, sides: [Closure; 2]) -> Run {
        let (mut pending, mut run, mut fresh_variables) = (vec![sides], Run::Holds, 0..);
        while let Some(sides) = pending.pop() {
            let mut values = sides.map(|side| self.evaluate(side));
            while let [Value::Lambda(_), Value::Lambda(_)] = values {
                let variable = Closure(self.fresh, fresh_variables.next().unwrap_or(0));
                values = values.map(|value| self.apply(value, variable));
            }
            while self.has_eta
                && let [Value::Lambda(_), Value::Neutral(..)]
                | [Value::Neutral(..), Value::Lambda(_)] = values
            {
                let variable = Closure(self.fresh, fresh_variables.next().unwrap_or(0));
                values = values.map(|value| self.apply(value, variable));
            }
            match values {
                [Value::OutOfFuel, _] | [_, Value::OutOfFuel] => return Run::Fails,
                [Value::Blocked(hole), _] | [_, Value::Blocked(hole)] => {
                    run = if let Run::Holds = run { Run::Needs(hole) } else { run };
                }
                [
                    Value::Neutral(is_fresh, head, these),
                    Value::Neutral(is_also_fresh, other, those),
                ] if (is_fresh, head, these.len()) == (is_also_fresh, other, those.len()) => {
                    pending.extend(these.into_iter().zip(those).map(<[_; 2]>::from));
                }
                _ => return Run::Fails,
            }
        }
        run
    }

    fn apply(&mut self, function: Value, argument: Closure) -> Value {
        match function {
            Value::Lambda(Closure(body, frame)) => {
                let frame = self.bind(argument, frame);
                self.evaluate(Closure(body, frame))
            }
            Value::Neutral(is_fresh, head, mut arguments) => {
                arguments.insert(0, argument);
                Value::Neutral(is_fresh, head, arguments)
            }
            stopped => stopped,
        }
    }

    fn bind(&mut self, value: Closure, around: u32) -> u32 {
        self.frames.push((value, around));
        self.frames.len() as u32 - 1
    }

    fn look_up(&self, index: u32, frame: u32) -> Closure {
        let frame = (0..index).fold(frame, |frame, _| self.frames[frame as usize].1);
        self.frames[frame as usize].0
    }

    fn evaluate(&mut self, Closure(mut id, mut frame): Closure) -> Value {
        let mut arguments = Vec::new();
        while let Some(fuel) = self.fuel.checked_sub(1) {
            self.fuel = fuel;
            match self.code[id] {
                Code::Apply(function, argument) => {
                    arguments.push(match self.code[argument] {
                        Code::Bound(index) => self.look_up(index, frame),
                        _ => Closure(argument, frame),
                    });
                    id = function;
                }
                Code::Lambda(body) => match arguments.pop() {
                    Some(argument) => (id, frame) = (body, self.bind(argument, frame)),
                    None => return Value::Lambda(Closure(body, frame)),
                },
                Code::Bound(index) => {
                    self.fuel = fuel.saturating_sub(index as usize / 4);
                    Closure(id, frame) = self.look_up(index, frame);
                }
                Code::Shared(code) => id = code,
                Code::Free(number) => return Value::Neutral(false, number, arguments),
                Code::Fresh => return Value::Neutral(true, frame, arguments),
                Code::Hole => return Value::Blocked(id),
            }
        }
        Value::OutOfFuel
    }
}
