//! The goals that are left, and the explicit term so far.

use index_vec::IndexVec;

use super::{Annotated, Constants, Obstacle};
use crate::base::ids::id_types;
use crate::explicit::unknowns::{UnknownId, Unknowns};
use crate::explicit::{Checker, Store, Term, Ty};
use crate::{Budget, Budgeted, Mark, Name, lambda};

/// What each round adds to the choices that one branch may make, for each node of the term.
const CHOICES_PER_NODE: u64 = 8;

id_types! {
    /// A [`Node`].
    pub(super) struct NodeId;
    /// A term variable's type, with the variables around it.
    pub(super) struct ScopeId;
}

/// A part of the explicit term. Its types may have unknowns.
#[derive(Clone)]
pub(super) enum Node<'t> {
    /// Any annotation of this term will do: in Fω every term has the type `Top`. A part that is
    /// still to be worked out is this too.
    Anything(&'t lambda::Term),
    Leaf(Term),
    Lambda(&'t Name, Ty, NodeId),
    /// The name and the classifier of the variable, and the body.
    TypeLambda(Name, Ty, NodeId),
    Apply(NodeId, NodeId),
    TypeApply(NodeId, Ty),
    Let(&'t Name, Ty, NodeId, NodeId),
    /// One annotation for each conjunct of an intersection. They are merged when they are written.
    Rows(Vec<NodeId>),
}

/// `Γ |- term : wanted`.
#[derive(Clone, Copy)]
pub(super) struct Task<'t> {
    pub(super) term: &'t lambda::Term,
    pub(super) scope: Option<ScopeId>,
    /// The number of type variables in `Γ`. Their levels are from 1 to this.
    pub(super) depth: u32,
    pub(super) wanted: Ty,
    /// `wanted` as it was before its quantifiers were introduced.
    pub(super) unopened: Ty,
    /// Where the explicit term goes.
    pub(super) slot: NodeId,
}

/// The head of a task's term with its first arguments, and the rest.
#[derive(Clone)]
pub(super) struct Spine<'t> {
    pub(super) task: Task<'t>,
    pub(super) built: NodeId,
    /// The type of `built`.
    pub(super) have: Ty,
    /// The untyped term of `built`.
    pub(super) function: &'t lambda::Term,
    /// The applications that are left, the outermost first, each with its argument.
    pub(super) rest: Vec<(&'t lambda::Term, &'t lambda::Term)>,
}

/// `lower <: upper` in F<:, and `lower = upper` in Fω.
#[derive(Clone, Copy)]
pub(super) struct Relation {
    pub(super) lower: Ty,
    pub(super) upper: Ty,
    /// The subterm that it comes from, the type that this has, and the one that it needs.
    pub(super) origin: (Option<Mark>, Ty, Ty),
    /// Whether it only keeps a type argument within its bound, which is then a poor guess for it.
    pub(super) is_bound: bool,
}

#[derive(Clone)]
pub(super) enum Goal<'t> {
    Check(Task<'t>),
    Spine(Spine<'t>),
    Relate(Relation),
}

/// What came of a step on a goal.
pub(super) enum Progress<'t> {
    /// The goal is met, or has given way to others.
    Made,
    /// It needs a choice.
    Waits(Goal<'t>),
    Clash(Option<Mark>, Obstacle),
}

/// All that backtracking restores.
#[derive(Clone, Default)]
pub(super) struct State<'t> {
    pub(super) nodes: IndexVec<NodeId, Node<'t>>,
    pub(super) unknowns: Unknowns,
    /// For each unknown that is the type of a variable with several uses, the value of that variable.
    pub(super) shared_values: IndexVec<UnknownId, Option<Task<'t>>>,
    pub(super) active: Vec<Goal<'t>>,
    pub(super) waiting: Vec<Goal<'t>>,
    /// How many choices have led here.
    pub(super) choices: u64,
    /// Whether an unknown has been solved since the waiting goals were last looked at.
    pub(super) has_news: bool,
    /// Whether some variable has an unknown in its bound, where the calculus would not see it solved.
    pub(super) has_open_bounds: bool,
}

impl State<'_> {
    pub(super) fn bytes(&self) -> usize {
        let rests = self.waiting.iter().map(|goal| match goal {
            Goal::Spine(spine) => size_of_val(&*spine.rest),
            Goal::Check(_) | Goal::Relate(_) => 0,
        });
        self.nodes.len() * size_of::<Node>()
            + self.unknowns.bytes()
            + size_of_val(&*self.shared_values.raw)
            + size_of_val(&*self.waiting)
            + rests.sum::<usize>()
    }
}

pub(super) struct Annotator<'t, 'b, C> {
    pub(super) checker: &'t mut C,
    pub(super) budget: &'b Budget,
    pub(super) constants: Constants<'t>,
    pub(super) has_kinds: bool,
    pub(super) root: Task<'t>,
    pub(super) scopes: IndexVec<ScopeId, (Ty, Option<ScopeId>)>,
    pub(super) state: State<'t>,
    /// Whether a solution may have been passed over, so that a failure proves nothing.
    pub(super) has_guessed: bool,
    /// The most choices on one branch in this round. Free guesses can make new unknowns without end.
    pub(super) max_choices: u64,
    /// Whether this round left out a guess that the next can afford.
    pub(super) has_cut_short: bool,
    /// Whether a part is being typed by itself, to guess its type.
    pub(super) is_generalising: bool,
    /// The term that was found, or else the latest clash.
    pub(super) outcome: Option<Annotated>,
}

impl<'t, 'b, C: Checker<'b>> Annotator<'t, 'b, C> {
    /// Searches in rounds that allow ever more guesses other than the first (limited discrepancy
    /// search). Gives `None` if the guesses run out.
    pub(super) fn run(
        checker: &'t mut C,
        term: &'t lambda::Term,
        constants: Constants<'t>,
        goal: Ty,
    ) -> Budgeted<Option<Annotated>> {
        let slot = NodeId::new(0);
        let mut this = Self {
            budget: checker.store().budget,
            has_kinds: checker.has_kinds(),
            checker,
            constants,
            root: Task { term, scope: None, depth: 0, wanted: goal, unopened: goal, slot },
            scopes: IndexVec::new(),
            state: State::default(),
            has_guessed: false,
            max_choices: 0,
            has_cut_short: true,
            is_generalising: false,
            outcome: None,
        };
        let mut allowance = 0_u32;
        while std::mem::take(&mut this.has_cut_short) {
            this.state = State::default();
            this.max_choices =
                term.size().saturating_mul(CHOICES_PER_NODE * (1 + u64::from(allowance)));
            this.node(Node::Anything(term))?;
            this.state.active.push(Goal::Check(this.root));
            let is_found = this.propagate()? && this.search(allowance, &mut Self::confirm)?;
            if is_found || !this.has_guessed {
                return Ok(this.outcome);
            }
            allowance += 1;
        }
        Ok(None)
    }

    pub(super) fn store(&mut self) -> &mut Store<'b> {
        self.checker.store()
    }

    pub(super) fn node(&mut self, node: Node<'t>) -> Budgeted<NodeId> {
        // No node is reserved for: backtracking frees them, and `Term::build` pays for those that stay.
        self.budget.spend(8)?;
        Ok(self.state.nodes.push(node))
    }

    /// A task for a part of the term of `around`, which is still to be made a goal.
    pub(super) fn part(
        &mut self,
        around: Task<'t>,
        term: &'t lambda::Term,
        wanted: Ty,
    ) -> Budgeted<Task<'t>> {
        let slot = self.node(Node::Anything(term))?;
        Ok(Task { term, wanted, unopened: wanted, slot, ..around })
    }

    /// Makes a goal of a part of the term of `around`, and gives its slot.
    pub(super) fn demand(
        &mut self,
        around: Task<'t>,
        term: &'t lambda::Term,
        wanted: Ty,
    ) -> Budgeted<NodeId> {
        let task = self.part(around, term, wanted)?;
        self.state.active.push(Goal::Check(task));
        Ok(task.slot)
    }

    /// Takes every step that needs no choice. Gives false at a clash.
    pub(super) fn propagate(&mut self) -> Budgeted<bool> {
        loop {
            if self.state.active.is_empty() && std::mem::take(&mut self.state.has_news) {
                self.state.active.extend(self.state.waiting.drain(..).rev());
            }
            self.budget.spend(4)?;
            let progress = match self.state.active.pop() {
                Some(Goal::Check(task)) => self.check(task)?,
                Some(Goal::Spine(spine)) => self.eliminate(spine)?,
                Some(Goal::Relate(relation)) => self.relate(relation)?,
                None => match self.compare_bounds()? {
                    Progress::Made => return Ok(true),
                    clash => clash,
                },
            };
            match progress {
                Progress::Made => {}
                Progress::Waits(goal) => self.state.waiting.push(goal),
                Progress::Clash(mark, obstacle) => {
                    self.outcome = Some(Annotated::Impossible(mark, obstacle));
                    return Ok(false);
                }
            }
        }
    }
}
