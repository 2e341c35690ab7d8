//! The checker: `Γ ⊢ M : T`, one row at a time and at any rank.
//!
//! ```text
//! M : S & T           when M : S and M : T
//! \x. M : S -> T      when x : S ⊢ M : T
//! x N1 … Nk : T       when, k times, an arrow conjunct of what is left of the type of x takes Ni,
//!                     and what remains is below T
//! (\x. M) N P… : T    when M[N/x] P… : T and N has some type
//!
//! \x : R. M : S -> T      when S <: R (in λ∧, when S is R) and x : R ⊢ M : T
//! (\x : R. M) N P… : T    when N : R and x : R ⊢ M P… : T
//! ```
//!
//! A target of `None` asks for some type. A variable bound under it is flexible: `y Q…` has every
//! type as soon as each `Q` has some.
//!
//! In BCD every term has every trivial type, and so has some type. A term that is not normal may then
//! have a type though its reduction never ends; `fixed_point` keeps the check fair.

mod annotate;
mod constraint;
mod derive;
mod env;
mod error;
mod fingerprint;
mod fixed_point;
mod hole;
mod spine;
mod stacks;
mod trace;

pub use annotate::{Annotations, HoleRow};
pub(super) use constraint::{Clause, Constraint, Constraints, HoleGoal};
pub(super) use derive::Sharing;
use env::{Binding, Closure, Envs};
pub use error::{Fault, TypeError};
use fixed_point::{CycleFinder, FixedPoint};
use rustc_hash::{FxHashMap, FxHashSet};
use stacks::Stack;

use super::types::{Ty, View};
use super::{Context, Mode};
use crate::lambda::{Form, Term};
use crate::{Budgeted, MemoryReservation};

/// Remembering one verdict, in up to three tables.
const VERDICT_STEPS: usize = 4;
const VERDICT_BYTES: usize = 128;
const MAX_VERDICTS_BETWEEN_ROWS: usize = 1 << 12;

pub(super) struct Checker<'t, 'a> {
    pub(super) cx: &'t mut Context<'a>,
    pub(super) constraints: Constraints,
    root: &'t Term,
    envs: Envs<'t>,
    known: FxHashMap<(Closure<'t>, Option<Ty>), Constraint>,
    /// The environment in which a large subterm last had a type. Others that agree with it reuse that.
    last: FxHashMap<(usize, Option<Ty>), Stack>,
    /// Closures that have been given a type, and so need no check that they have one.
    typed: FxHashSet<Closure<'t>>,
    /// What [`Self::only_domain`] has found for a head's type and a target.
    domains: FxHashMap<(Ty, Ty), Option<Ty>>,
    /// For a term of BCD that is not normal.
    fixed_point: Option<Box<FixedPoint>>,
    memory: MemoryReservation<'t>,
}

/// The redexes that one run of the machine has contracted.
#[derive(Default)]
struct Contracted<'t> {
    arguments: Vec<Closure<'t>>,
    /// The arguments that came to stand at the head. They have a type if the run succeeds.
    heads: Vec<Closure<'t>>,
    /// The arguments that went to an annotated variable, each with the type that it needs.
    annotated: Vec<(Closure<'t>, Ty)>,
}

impl<'t, 'a> Checker<'t, 'a> {
    pub(super) fn new(cx: &'t mut Context<'a>, root: &'t Term) -> Self {
        let budget = cx.types.budget;
        let (constraints, known, last, typed, domains) = Default::default();
        let (envs, memory) = (Envs::new(budget), MemoryReservation::new(budget));
        let fixed_point = (cx.types.mode == Mode::Bcd && !root.is_normal()).then(Box::default);
        Self { cx, constraints, root, envs, known, last, typed, domains, fixed_point, memory }
    }

    /// The constraint on its holes under which the whole term has the type.
    pub(super) fn constraint_for(&mut self, goal: Ty) -> Budgeted<Constraint> {
        let subject = Closure { term: self.root, env: Stack::EMPTY };
        if self.fixed_point.is_some() {
            return self.deepen(subject, goal);
        }
        if self.has_wide_head(subject)? {
            return self.run(subject, Some(goal));
        }
        let mut constraint = Constraint::Met;
        for &conjunct in self.cx.types.conjuncts(goal).iter() {
            let row = self.run(subject, Some(conjunct))?;
            constraint = self.both(constraint, row)?;
            if constraint == Constraint::Failed {
                break;
            }
            // Rows seldom share an environment, so what one has learnt is only a burden to the next.
            if self.known.len() > MAX_VERDICTS_BETWEEN_ROWS {
                (self.known, self.last, self.typed) = Default::default();
                self.memory.resize(0)?;
            }
        }
        Ok(constraint)
    }

    /// Whether a constraint may be stronger than it need be, because a reduction did not end in time.
    pub(super) fn has_given_up_a_choice(&self) -> bool {
        self.constraints.has_dropped_a_cut
    }

    /// Whether every term meets the target.
    fn asks_nothing(&self, target: Option<Ty>) -> bool {
        target.map_or(self.cx.types.mode == Mode::Bcd, |ty| self.cx.types.is_trivial(ty))
    }

    /// The type of each variable around a hole, outermost first, where it has one that is settled.
    pub(super) fn scope(&mut self, hole_goal: &HoleGoal) -> Budgeted<Vec<Option<Ty>>> {
        let bindings: Vec<_> = self.envs.bindings(hole_goal.env).collect();
        self.cx.types.budget.spend(bindings.len())?;
        bindings.into_iter().rev().map(|binding| self.type_of(binding)).collect()
    }

    fn both(&mut self, left: Constraint, right: Constraint) -> Budgeted<Constraint> {
        self.constraints.both(left, right, &self.cx.types)
    }

    /// The conjunction over `items`, which stops at the first failure.
    fn all<T: Copy>(
        &mut self,
        items: &[T],
        mut each: impl FnMut(&mut Self, T) -> Budgeted<Constraint>,
    ) -> Budgeted<Constraint> {
        let mut constraint = Constraint::Met;
        for &item in items {
            let next = each(self, item)?;
            constraint = self.both(constraint, next)?;
            if constraint == Constraint::Failed {
                break;
            }
        }
        Ok(constraint)
    }

    /// [`Self::run`], remembered.
    fn check(&mut self, subject: Closure<'t>, target: Option<Ty>) -> Budgeted<Constraint> {
        let (budget, term) = (self.cx.types.budget, subject.term);
        if self.fixed_point.is_some() {
            return self.check_within_allowance(subject, target);
        }
        if term.size() == 1 && !term.has_holes() {
            return budget.descend(|| self.run(subject, target));
        }
        budget.spend(1)?;
        if let Some(&known) = self.known.get(&(subject, target)) {
            return Ok(known);
        }
        let is_large =
            term.is_worth_remembering() && !term.has_holes() && term.loose_index_range() > 0;
        if is_large
            && let Some(&env) = self.last.get(&(term.identity(), target))
            && self.envs.agree(subject, env)?
        {
            return Ok(Constraint::Met);
        }
        let constraint = budget.descend(|| self.run(subject, target))?;
        self.memory.charge(VERDICT_STEPS, VERDICT_BYTES)?;
        self.known.insert((subject, target), constraint);
        if constraint == Constraint::Met && is_large {
            self.last.insert((term.identity(), target), subject.env);
        }
        if constraint == Constraint::Met && !self.root.is_normal() {
            self.typed.insert(subject);
        }
        Ok(constraint)
    }

    fn run(&mut self, subject: Closure<'t>, target: Option<Ty>) -> Budgeted<Constraint> {
        let mut contracted = Contracted::default();
        let mut constraint = self.reduce(subject, target, &mut contracted)?;
        while let Some((argument, needed)) = contracted.annotated.pop()
            && constraint != Constraint::Failed
        {
            let taken = self.check(argument, Some(needed))?;
            constraint = self.both(constraint, taken)?;
        }
        if self.asks_nothing(None) {
            return Ok(constraint);
        }
        if constraint == Constraint::Met {
            self.typed.extend(contracted.heads);
        }
        while let Some(argument) = contracted.arguments.pop()
            && constraint != Constraint::Failed
        {
            if !self.typed.contains(&argument) {
                let typable = self.check(argument, None)?;
                constraint = self.both(constraint, typable)?;
            }
        }
        Ok(constraint)
    }

    /// Krivine's machine: it reduces the head until a rule for normal terms applies.
    fn reduce(
        &mut self,
        Closure { mut term, mut env }: Closure<'t>,
        mut target: Option<Ty>,
        contracted: &mut Contracted<'t>,
    ) -> Budgeted<Constraint> {
        // The first argument is last.
        let mut arguments: Vec<Closure<'t>> = Vec::new();
        let mut cycles = CycleFinder::default();
        loop {
            if self.asks_nothing(target) {
                return Ok(Constraint::Met);
            }
            if let Some(meet) = target.filter(|target| self.cx.types.is_meet(*target))
                && arguments.is_empty()
                && term.size() > 1
                && !self.has_wide_head(Closure { term, env })?
            {
                let (subject, conjuncts) =
                    (self.envs.close(term, env), self.cx.types.conjuncts(meet));
                return self.all(&conjuncts, |this, conjunct| this.check(subject, Some(conjunct)));
            }
            if self.fixed_point.is_some()
                && is_redex(term, !arguments.is_empty())
                && let Some(verdict) =
                    self.before_contraction(Closure { term, env }, &arguments, &mut cycles)?
            {
                return Ok(verdict);
            }
            let head = match term.form() {
                Form::Apply(function, argument) => {
                    // Reduction can pile up arguments without end.
                    let kept = if self.root.is_normal() { 0 } else { size_of::<Closure<'_>>() };
                    self.memory.charge(1, kept)?;
                    arguments.push(self.envs.close(argument, env));
                    term = function;
                    continue;
                }
                Form::Let(_, value, body) => {
                    let value = self.envs.close(value, env);
                    (term, env) = (body, self.contract(env, value, contracted)?);
                    continue;
                }
                Form::Lambda(_, body) if let Some(declared) = term.written_annotation() => {
                    let declared = self.cx.types.intern(declared)?;
                    if let Some(value) = arguments.pop() {
                        self.memory.charge(1, 2 * size_of::<Closure<'_>>())?;
                        contracted.annotated.push((value, declared));
                    } else if let Some(needed) = target {
                        match self.cx.types.introduction(needed) {
                            Some((from, to)) if self.cx.types.takes(declared, from)? => {
                                target = Some(to)
                            }
                            _ => return Ok(Constraint::Failed),
                        }
                    }
                    (term, env) = (body, self.envs.bind(env, Binding::Typed(declared))?);
                    continue;
                }
                Form::Lambda(_, body) => {
                    env = match (arguments.pop(), target.map(|ty| self.cx.types.view(ty))) {
                        (Some(value), _) => self.contract(env, value, contracted)?,
                        (None, None) => self.envs.bind(env, Binding::Flexible)?,
                        (None, Some(View::Atom | View::Constructor)) => {
                            return Ok(Constraint::Failed);
                        }
                        (None, Some(View::Meet | View::Top)) => unreachable!("these are met above"),
                        (None, Some(View::Arrow(from, to))) => {
                            target = Some(to);
                            self.envs.bind(env, Binding::Typed(from))?
                        }
                    };
                    term = body;
                    continue;
                }
                Form::Hole => return self.hole(Closure { term, env }, &arguments, target),
                Form::Bound(_) | Form::Free(_) | Form::Literal(_) => self.binding(term, env)?,
            };
            match head {
                None => return Ok(Constraint::Failed),
                Some(Binding::Flexible) => return self.typable(&arguments),
                Some(Binding::Value(value)) if arguments.is_empty() => {
                    return self.check(value, target);
                }
                Some(Binding::Value(value)) => {
                    self.memory.charge(1, 3 * size_of::<Closure<'_>>())?;
                    contracted.heads.push(value);
                    Closure { term, env } = value;
                }
                Some(Binding::Typed(ty)) => match self.only_domain(ty, &arguments, target)? {
                    // A loop, because an inhabitant can be millions of applications deep.
                    Some(domain) => {
                        Closure { term, env } = arguments[0];
                        target = Some(domain);
                        arguments.clear();
                    }
                    None => return self.applied(ty, &arguments, target),
                },
            }
        }
    }

    fn contract(
        &mut self,
        env: Stack,
        value: Closure<'t>,
        contracted: &mut Contracted<'t>,
    ) -> Budgeted<Stack> {
        self.memory.charge(1, size_of::<Closure<'_>>())?;
        contracted.arguments.push(value);
        self.envs.bind(env, Binding::Value(value))
    }

    /// What a variable stands for. A literal, or a name that is not assumed, has no binding.
    fn binding(&mut self, leaf: &Term, env: Stack) -> Budgeted<Option<Binding<'t>>> {
        Ok(match leaf.form() {
            Form::Bound(index) => self.envs.get(env, *index),
            Form::Free(name) => self.cx.assumed(name)?.map(Binding::Typed),
            _ => None,
        })
    }

    fn typable(&mut self, arguments: &[Closure<'t>]) -> Budgeted<Constraint> {
        self.all(arguments, |this, argument| this.check(argument, None))
    }

    /// A variable of type `ty`, applied to `arguments`.
    fn applied(
        &mut self,
        ty: Ty,
        arguments: &[Closure<'t>],
        target: Option<Ty>,
    ) -> Budgeted<Constraint> {
        let whole = self.check_spine(ty, arguments, target)?;
        let Some(target) = target.filter(|target| !self.cx.types.is_path(*target)) else {
            return Ok(whole);
        };
        if whole == Constraint::Met || arguments.is_empty() || self.cx.types.mode == Mode::Plain {
            return Ok(whole);
        }
        // Each path of the target may take its own spine.
        let paths = self.cx.types.paths(target)?;
        self.all(&paths, |this, path| this.check_spine(ty, arguments, Some(path)))
    }
}

/// Whether the machine's next step on the term is a contraction.
fn is_redex(term: &Term, has_argument: bool) -> bool {
    match term.form() {
        Form::Let(..) => true,
        Form::Lambda(..) => has_argument,
        _ => false,
    }
}
