//! The direct search, for small goals: the smallest normal term.
//!
//! A normal term has only subformulas of the question in its derivation, so there are finitely many
//! tasks `Γ ⊢ T` with `Γ` taken as a set. They are laid out breadth first, each with the rules that
//! could end its derivation, and the least sizes are a fixed point. These are the rules of the
//! intercalation calculus (Sieg and Byrnes 1998): a *neutral* task is met by eliminations from a
//! variable, and a normal one also by introductions, `case` and `absurd`.

use rustc_hash::FxHashMap;

use super::sequent::{Formula, Node, Sequent};
use crate::lambda::{Constant, Term};
use crate::{Budgeted, MemoryReservation, Name};

/// A set of subformulas.
type Set = u128;

/// A task whose smallest term is this large counts as unsolved. A normal term can be exponentially
/// larger than one with `let`.
const UNSOLVED: u32 = 1_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Task {
    context: Set,
    target: Formula,
    is_neutral: bool,
}

#[derive(Clone, Copy)]
enum Rule {
    Variable,
    Unit,
    Neutral,
    Lambda(Formula),
    Apply,
    Pair,
    /// `fst`, `snd`, `inl`, `inr` or `absurd`.
    Constant(Constant),
    Case(Formula, Formula),
}

/// A way to meet a task. Tasks are given by position.
struct Inference {
    task: u32,
    rule: Rule,
    premises: [Option<u32>; 3],
}

struct Graph<'s> {
    sequent: &'s Sequent<'s>,
    /// For each subformula, those that applications and projections get out of it.
    yields: Vec<Set>,
    tasks: Vec<Task>,
    positions: FxHashMap<Task, u32>,
    inferences: Vec<Inference>,
}

fn singleton(formula: Formula) -> Set {
    1 << formula.index()
}

fn members(mut set: Set) -> impl Iterator<Item = Formula> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| Formula::new(set.trailing_zeros() as usize))?;
        set &= set - 1;
        Some(first)
    })
}

/// The smallest normal term among the tasks that about `steps` lay out.
pub(super) fn smallest_term(sequent: &Sequent<'_>, steps: u64) -> Budgeted<Option<Term>> {
    if sequent.nodes.len() > Set::BITS as usize {
        return Ok(None);
    }
    let (budget, memory) = (sequent.budget, MemoryReservation::new(sequent.budget));
    let mut graph = Graph::new(sequent);
    let (end, mut expanded) = (budget.spent() + steps, 0);
    while expanded < graph.tasks.len() && budget.spent() < end {
        let before = graph.inferences.len();
        graph.expand(expanded as u32);
        let added = graph.inferences.len() - before;
        memory.charge(1 + 2 * added, 256 * added)?;
        expanded += 1;
    }
    let best = graph.best_inferences()?;
    best[0].map(|_| graph.term(0, &best, &mut Vec::new())).transpose()
}

impl<'s> Graph<'s> {
    fn new(sequent: &'s Sequent<'s>) -> Self {
        let mut yields: Vec<Set> = Vec::with_capacity(sequent.nodes.len());
        for (formula, node) in sequent.nodes.iter_enumerated() {
            let further = match *node {
                Node::Arrow(_, to) => yields[to.index()],
                Node::Product(left, right) => yields[left.index()] | yields[right.index()],
                Node::Atom(_) | Node::Unit | Node::Void | Node::Sum(..) => 0,
            };
            yields.push(singleton(formula) | further);
        }
        let (tasks, inferences) = (Vec::with_capacity(56), Vec::with_capacity(56));
        let positions = FxHashMap::with_capacity_and_hasher(56, Default::default());
        let mut graph = Self { sequent, yields, tasks, positions, inferences };
        let context = sequent.assumptions.iter().fold(0, |set, (_, it)| set | singleton(*it));
        graph.position(Task { context, target: sequent.goal, is_neutral: false });
        graph
    }

    fn position(&mut self, task: Task) -> u32 {
        *self.positions.entry(task).or_insert_with(|| {
            self.tasks.push(task);
            self.tasks.len() as u32 - 1
        })
    }

    fn expand(&mut self, task: u32) {
        let Task { context, target, is_neutral } = self.tasks[task as usize];
        let nodes = &self.sequent.nodes;
        let reachable = members(context).fold(0, |set, it| set | self.yields[it.index()]);
        let mut infer = |rule, tasks: &[Task]| {
            let premises = [0, 1, 2].map(|at| tasks.get(at).map(|task| self.position(*task)));
            self.inferences.push(Inference { task, rule, premises });
        };
        let neutral = |target| Task { context, target, is_neutral: true };
        let normal = |target| Task { context, target, is_neutral: false };
        let under = |bound, target| Task { context: context | singleton(bound), ..normal(target) };
        if context & singleton(target) != 0 {
            return infer(Rule::Variable, &[]);
        }
        if is_neutral {
            for whole in members(reachable) {
                match nodes[whole] {
                    Node::Arrow(from, to) if to == target => {
                        infer(Rule::Apply, &[neutral(whole), normal(from)]);
                    }
                    Node::Product(left, right) if left == target || right == target => {
                        let side = if left == target { Constant::First } else { Constant::Second };
                        infer(Rule::Constant(side), &[neutral(whole)]);
                    }
                    _ => {}
                }
            }
            return;
        }
        if reachable & singleton(target) != 0 {
            infer(Rule::Neutral, &[neutral(target)]);
        }
        match nodes[target] {
            Node::Unit => return infer(Rule::Unit, &[]),
            // A `case` or an `absurd` can as well stand under the λ.
            Node::Arrow(from, to) => return infer(Rule::Lambda(from), &[under(from, to)]),
            Node::Product(left, right) => infer(Rule::Pair, &[normal(left), normal(right)]),
            Node::Sum(left, right) => {
                infer(Rule::Constant(Constant::Left), &[normal(left)]);
                infer(Rule::Constant(Constant::Right), &[normal(right)]);
            }
            Node::Atom(_) | Node::Void => {}
        }
        for subject in members(reachable & !singleton(target)) {
            match nodes[subject] {
                Node::Void => infer(Rule::Constant(Constant::Absurd), &[neutral(subject)]),
                Node::Sum(left, right) if context & (singleton(left) | singleton(right)) == 0 => {
                    let premises = [neutral(subject), under(left, target), under(right, target)];
                    infer(Rule::Case(left, right), &premises);
                }
                _ => {}
            }
        }
    }

    /// For each task that has a term, the last inference of a smallest one.
    fn best_inferences(&self) -> Budgeted<Vec<Option<&Inference>>> {
        let mut sizes = vec![UNSOLVED; self.tasks.len()];
        let mut best = vec![None; self.tasks.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            self.sequent.budget.spend(1 + self.inferences.len() / 8)?;
            // Premises mostly come later, so going backwards takes few rounds.
            for inference in self.inferences.iter().rev() {
                let own = u32::from(!matches!(inference.rule, Rule::Neutral));
                let premises = inference.premises.iter().flatten();
                let size = premises.fold(own, |sum, it| sum + sizes[*it as usize]);
                let task = inference.task as usize;
                if size < UNSOLVED && size <= sizes[task] {
                    has_changed |= size < sizes[task];
                    (sizes[task], best[task]) = (size, Some(inference));
                }
            }
        }
        Ok(best)
    }

    /// The term of a solved task, under binders of the types `bound`.
    fn term(
        &self,
        task: u32,
        best: &[Option<&Inference>],
        bound: &mut Vec<Formula>,
    ) -> Budgeted<Term> {
        let (sequent, budget) = (self.sequent, self.sequent.budget);
        let inference = best[task as usize].expect("the premises of a solved task are solved");
        budget.spend(2)?;
        let mut premise = |at: usize, binder: Option<Formula>| {
            let task = inference.premises[at].expect("the rule has this premise");
            bound.extend(binder);
            let term = budget.descend(|| self.term(task, best, bound))?;
            Budgeted::Ok(match binder.and_then(|_| bound.pop()) {
                Some(binder) => {
                    Term::lambda(Name::from_iter([sequent.binder_letter(binder)]), term)
                }
                None => term,
            })
        };
        Ok(match inference.rule {
            Rule::Unit => Term::constant(Constant::Unit),
            Rule::Neutral => premise(0, None)?,
            Rule::Lambda(from) => premise(0, Some(from))?,
            Rule::Apply => Term::apply(premise(0, None)?, premise(1, None)?),
            Rule::Pair => Term::pair(premise(0, None)?, premise(1, None)?, None),
            Rule::Constant(constant) => Term::apply(Term::constant(constant), premise(0, None)?),
            Rule::Case(left, right) => {
                let subject = premise(0, None)?;
                Term::case(subject, [premise(1, Some(left))?, premise(2, Some(right))?], None)
            }
            Rule::Variable => {
                let target = self.tasks[task as usize].target;
                // The outermost, so that `a -> a -> a` gets `\x y. x`.
                let level = bound.iter().position(|it| *it == target);
                let variable = level.map(|level| Term::bound((bound.len() - 1 - level) as u32));
                let assumed = || sequent.assumptions.iter().find(|(_, it)| *it == target);
                let assumption = || assumed().map(|(name, _)| Term::free(name.clone()));
                variable.or_else(assumption).expect("the context holds the target")
            }
        })
    }
}
