//! The ways in which a normal term can begin, as a graph of tasks `Γ ⊢ T`.
//!
//! A term of an arrow type is a λ. Any other is an introduction, or a *spine*: a variable under
//! applications and projections, which may end in a `case` or an `absurd`. Only parts of the given
//! types occur, and `Γ` counts as a set, so the graph is finite.

use std::collections::hash_map::Entry;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::base::ids::id_types;
use crate::lambda::{Constant, Term};
use crate::simple::Type;
use crate::simple::store::{Former, Node, Store, TypeId};
use crate::{Budget, Budgeted, MemoryReservation, Name};

id_types! {
    /// A task of a [`Graph`]. The first is the question.
    pub(super) struct TaskId;
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Task {
    /// The types of the bound variables, sorted.
    bound: Vec<TypeId>,
    goal: TypeId,
}

#[derive(Clone, Copy)]
enum Elimination {
    /// By `fst` or `snd`.
    Project(Constant),
    /// To an argument of this type.
    Apply(TypeId),
}

/// A variable of the type `head` under some eliminations.
#[derive(Clone)]
pub(super) struct Spine {
    pub head: TypeId,
    eliminations: Vec<Elimination>,
    pub target: TypeId,
}

/// What is done with a spine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    /// Nothing: it has the type of the goal.
    Exact,
    Absurd,
    Case,
}

#[derive(Clone)]
pub(super) enum Rule {
    Unit,
    Lambda,
    Pair,
    Inject(Constant),
    Eliminate(Spine, Ending),
}

/// A subterm that a rule needs, perhaps under a new variable.
#[derive(Clone, Copy)]
pub(super) struct Premise {
    pub binds: Option<TypeId>,
    pub task: TaskId,
}

/// A premise that has no task yet: the type of its new variable, if it has one, and its goal.
type Need = (Option<TypeId>, TypeId);

/// A way to meet a task. A spine's arguments come before the branches of its `case`.
pub(super) struct Move {
    pub rule: Rule,
    pub premises: Vec<Premise>,
}

impl Move {
    /// How many lines of a derivation it takes, without those of its premises.
    pub(super) fn cost(&self) -> usize {
        match &self.rule {
            Rule::Unit | Rule::Lambda | Rule::Pair | Rule::Inject(_) => 1,
            Rule::Eliminate(spine, ending) => {
                1 + spine.eliminations.len() + usize::from(*ending != Ending::Exact)
            }
        }
    }
}

pub(super) struct Graph<'b> {
    pub store: Store<'b>,
    pub assumptions: Vec<(Name, TypeId)>,
    /// The moves of the tasks that are expanded so far.
    pub moves: IndexVec<TaskId, Vec<Move>>,
    tasks: IndexVec<TaskId, Task>,
    /// For each task, the fewest moves that lead to it. They are found in that order.
    depths: IndexVec<TaskId, usize>,
    ids: FxHashMap<Task, TaskId>,
    spines: FxHashMap<TypeId, Vec<Spine>>,
    memory: MemoryReservation<'b>,
}

impl<'b> Graph<'b> {
    pub(super) const ROOT: TaskId = TaskId::new(0);

    pub(super) fn new(
        assumptions: &[(Name, Type)],
        goal: &Type,
        budget: &'b Budget,
    ) -> Budgeted<Self> {
        let mut store = Store::new(budget);
        let assumptions =
            assumptions.iter().map(|(name, ty)| Ok((name.clone(), store.import(ty)?)));
        let assumptions = assumptions.collect::<Budgeted<_>>()?;
        let goal = store.import(goal)?;
        let (moves, tasks, depths, ids, spines) = Default::default();
        let memory = MemoryReservation::new(budget);
        let mut graph = Self { store, assumptions, moves, tasks, depths, ids, spines, memory };
        graph.premise(&[], None, goal)?;
        graph.depths.push(0);
        Ok(graph)
    }

    pub(super) fn goal(&self, task: TaskId) -> TypeId {
        self.tasks[task].goal
    }

    pub(super) fn task_count(&self) -> usize {
        self.tasks.len()
    }

    pub(super) fn is_complete(&self) -> bool {
        self.moves.len() == self.tasks.len()
    }

    /// Every term of at most this size needs only tasks that are expanded.
    pub(super) fn radius(&self) -> usize {
        self.depths.get(self.moves.next_idx()).copied().unwrap_or(usize::MAX)
    }

    /// Lays out the moves of the first task that has none yet.
    pub(super) fn expand_next(&mut self) -> Budgeted<()> {
        let Task { bound, goal } = self.tasks[self.moves.next_idx()].clone();
        let mut rules: Vec<(Rule, Vec<Need>)> = Vec::new();
        let node = self.store.stated(goal);
        match node {
            Node::Unit => rules.push((Rule::Unit, Vec::new())),
            Node::Binary(Former::Arrow, [from, to]) => {
                rules.push((Rule::Lambda, vec![(Some(from), to)]))
            }
            Node::Binary(Former::Product, [left, right]) => {
                rules.push((Rule::Pair, vec![(None, left), (None, right)]));
            }
            Node::Binary(Former::Sum, [left, right]) => {
                rules.push((Rule::Inject(Constant::Left), vec![(None, left)]));
                rules.push((Rule::Inject(Constant::Right), vec![(None, right)]));
            }
            Node::Binary(Former::Application, _) | Node::Atom(_) | Node::Variable | Node::Void => {}
        }
        if !matches!(node, Node::Unit | Node::Binary(Former::Arrow, _)) {
            let mut heads: Vec<TypeId> = self.assumptions.iter().map(|it| it.1).collect();
            heads.extend(&bound);
            heads.sort_unstable();
            heads.dedup();
            for head in heads {
                if let Entry::Vacant(entry) = self.spines.entry(head) {
                    entry.insert(Spine::all(head, &self.store, &self.memory)?);
                }
                for spine in &self.spines[&head] {
                    self.store.budget.spend(1)?;
                    let arguments = spine.arguments().map(|ty| (None, ty));
                    let mut end = |ending, branches: &[Need]| {
                        let premises = arguments.clone().chain(branches.iter().copied());
                        rules.push((Rule::Eliminate(spine.clone(), ending), premises.collect()));
                    };
                    if spine.target == goal {
                        end(Ending::Exact, &[]);
                    }
                    match self.store.stated(spine.target) {
                        Node::Void if spine.target != goal => end(Ending::Absurd, &[]),
                        Node::Binary(Former::Sum, [left, right]) => {
                            end(Ending::Case, &[(Some(left), goal), (Some(right), goal)]);
                        }
                        _ => {}
                    }
                }
            }
        }
        let mut moves = Vec::new();
        for (rule, needed) in rules {
            self.memory.charge(2, 128 + 32 * needed.len())?;
            let premises =
                needed.into_iter().map(|(binds, goal)| self.premise(&bound, binds, goal));
            moves.push(Move { rule, premises: premises.collect::<Budgeted<_>>()? });
        }
        let deeper = self.radius() + 1;
        self.depths.resize(self.tasks.len(), deeper);
        self.moves.push(moves);
        Ok(())
    }

    fn premise(
        &mut self,
        bound: &[TypeId],
        binds: Option<TypeId>,
        goal: TypeId,
    ) -> Budgeted<Premise> {
        self.memory.charge(2 + bound.len() / 8, 128 + 8 * bound.len())?;
        let mut bound = bound.to_vec();
        if let Some(ty) = binds
            && let Err(position) = bound.binary_search(&ty)
        {
            bound.insert(position, ty);
        }
        let entry = self.ids.entry(Task { bound, goal });
        Ok(Premise { binds, task: *entry.or_insert_with_key(|task| self.tasks.push(task.clone())) })
    }

    /// `body` under the variable of `premise`, if that has one.
    pub(super) fn close(&self, premise: Premise, body: Term) -> Term {
        let Some(ty) = premise.binds else { return body };
        let name = match self.store.stated(ty) {
            Node::Binary(Former::Arrow, _) => "f",
            Node::Binary(Former::Product, _) => "p",
            Node::Binary(Former::Sum, _) => "s",
            _ => "x",
        };
        Term::lambda(name, body)
    }
}

impl Spine {
    /// The spines of a variable of the type `head` that don't end in an arrow.
    pub(super) fn all(
        head: TypeId,
        store: &Store<'_>,
        memory: &MemoryReservation<'_>,
    ) -> Budgeted<Vec<Self>> {
        let mut pending = vec![Spine { head, eliminations: Vec::new(), target: head }];
        let mut spines = Vec::new();
        while let Some(spine) = pending.pop() {
            memory.charge(2 + spine.eliminations.len() / 4, 64 + 8 * spine.eliminations.len())?;
            let longer = |last, target| Spine {
                head,
                eliminations: [&spine.eliminations[..], &[last]].concat(),
                target,
            };
            match store.stated(spine.target) {
                Node::Binary(Former::Arrow, [from, to]) => {
                    pending.push(longer(Elimination::Apply(from), to));
                    continue;
                }
                Node::Binary(Former::Product, [left, right]) => {
                    pending.push(longer(Elimination::Project(Constant::Second), right));
                    pending.push(longer(Elimination::Project(Constant::First), left));
                }
                _ => {}
            }
            spines.push(spine);
        }
        Ok(spines)
    }

    pub(super) fn arguments(&self) -> impl Iterator<Item = TypeId> + Clone {
        self.eliminations.iter().filter_map(|elimination| match elimination {
            Elimination::Apply(ty) => Some(*ty),
            Elimination::Project(_) => None,
        })
    }

    /// The spine as a term, given its variable and its arguments.
    pub(super) fn build(&self, head: Term, arguments: &[Term]) -> Term {
        let mut arguments = arguments.iter().cloned();
        self.eliminations.iter().fold(head, |term, elimination| match elimination {
            Elimination::Project(projection) => Term::apply(Term::constant(*projection), term),
            Elimination::Apply(_) => {
                Term::apply(term, arguments.next().expect("there is one for each application"))
            }
        })
    }
}

impl Rule {
    /// The term, given the closed premises of an introduction, or a spine and then its branches.
    pub(super) fn build(&self, parts: &[Term]) -> Term {
        let part = |position: usize| parts[position].clone();
        match self {
            Self::Unit => Term::constant(Constant::Unit),
            Self::Lambda | Self::Eliminate(_, Ending::Exact) => part(0),
            Self::Pair => Term::pair(part(0), part(1), None),
            Self::Inject(side) => Term::apply(Term::constant(*side), part(0)),
            Self::Eliminate(_, Ending::Absurd) => {
                Term::apply(Term::constant(Constant::Absurd), part(0))
            }
            Self::Eliminate(_, Ending::Case) => Term::case(part(0), [part(1), part(2)], None),
        }
    }
}
