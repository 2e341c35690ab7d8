//! Goals, by the search for intersection types. This system's checker and kernel confirm each term.
//!
//! Every typing here is one there, once a number is assumed and a scheme stands for its instances.
//! So a goal that is empty there is empty here, provided that the instances which were tried lose
//! nothing. [`emptiness`](super::emptiness) gives the argument, and has the kernels check its
//! premises. Where that leaves a goal of `ml` open, it goes to [`system_f`](super::system_f).

use super::instances::WantedTypes;
use super::system_f::Translation;
use super::{Context, INT, REAL, Scheme, Skolemised, System};
use crate::intersection::{self, Filling, Mode};
use crate::lambda::{Form, Literal, Term};
use crate::written::Type;
use crate::{Budget, Budgeted, GaveUp, Name};

const INSTANCES: GaveUp = GaveUp::Incomplete(
    "no term was found among the instances tried for the polymorphic assumptions",
);
const REFUSED: GaveUp =
    GaveUp::Incomplete("the term that was found needs intersections that this system lacks");

/// The number that the search may use, as the name of an assumption.
pub(super) const ZERO: Name = Name::new_inline("0");
/// What it may cost to look for a term without that number.
const STEPS_FOR_A_BETTER_TERM: u64 = 50_000;

/// For each round, the size of the types that a variable may take where no match fixes it.
const ROUNDS: [u64; 4] = [1, 3, 15, 15];
/// The later rounds cost far more than a first try in F<:.
const ROUNDS_BEFORE_UNIFICATION: usize = 1;
const STEPS_FOR_UNIFICATION: u64 = 20_000;

/// A goal as the intersection search sees it.
#[derive(Debug)]
pub struct Monomorphised {
    pub(super) skolemised: Skolemised,
    /// The assumptions that have no variables, then the numbers, then the instances of each scheme.
    assumptions: Vec<(Name, Type)>,
    first_instance: usize,
    /// The term with holes, with each number as a name.
    pub term: Term,
    /// Whether some schemes stand here for only a few of their instances.
    pub has_instances: bool,
}

impl Monomorphised {
    /// For each polymorphic assumption, the intersection of the instances that were tried last.
    pub(super) fn instances(&self) -> &[(Name, Type)] {
        &self.assumptions[self.first_instance..]
    }

    /// Where to ask.
    pub fn context<'a>(&'a self, budget: &'a Budget) -> intersection::Context<'a> {
        intersection::Context::new(
            Mode::Subtyping,
            &self.skolemised.order,
            &self.assumptions,
            budget,
        )
    }

    /// The type to ask for.
    pub fn goal(&self) -> &Type {
        &self.skolemised.body
    }
}

/// How a search ended, and the problem that it worked on, for further questions.
#[derive(Debug)]
pub struct Searched {
    /// Terms for the holes, or `None` if it is certain that there are none.
    pub filling: Option<Filling>,
    /// `None` if the goal's constraints have no solution.
    pub grounded: Option<Monomorphised>,
}

impl Context<'_> {
    /// Fills the holes of `term`, which have distinct marks. An open goal is one hole.
    pub fn search(&self, term: &Term, goal: &Scheme) -> Budgeted<Searched> {
        let Some(skolemised) = self.skolemise_for(term, goal)? else {
            return Ok(Searched { filling: None, grounded: None });
        };
        let mut numbers = vec![(ZERO, Type::atom(INT))];
        let term =
            term.replace_leaves(self.budget, &mut |leaf| number_as_name(leaf, &mut numbers))?;
        numbers.sort_by(|one, other| one.0.cmp(&other.0));
        numbers.dedup_by(|one, other| one.0 == other.0);
        let plain = self.assumptions.iter().filter(|(_, scheme)| scheme.variables.is_empty());
        let assumptions = plain.map(|(name, scheme)| (name.clone(), scheme.body.clone()));
        let has_instances = self.schemes().next().is_some();
        let assumptions: Vec<_> = assumptions.chain(numbers).collect();
        let first_instance = assumptions.len();
        let mut problem =
            Monomorphised { skolemised, assumptions, first_instance, term, has_instances };

        let filling = match self.by_intersections(&mut problem, goal) {
            Err(reason @ GaveUp::Incomplete(_)) if self.system == System::Ml => {
                let by_unification = || self.by_unification(&problem, goal);
                self.budget.attempt(self.budget.left(), by_unification)?.ok_or(reason)?
            }
            filling => filling?,
        };
        Ok(Searched { filling, grounded: Some(problem) })
    }

    fn by_intersections(
        &self,
        problem: &mut Monomorphised,
        goal: &Scheme,
    ) -> Budgeted<Option<Filling>> {
        let filling = if problem.has_instances {
            self.search_with_instances(problem, goal)?
        } else {
            problem.context(self.budget).fill(&problem.term, problem.goal())?
        };
        let Some(found) = filling else { return Ok(None) };
        let mut filling = self.without_zero(problem, &found)?.unwrap_or(found);
        filling.term = filling.term.replace_leaves(self.budget, &mut name_as_number)?;
        self.check_with_kernel(&filling.term, &goal.clone().into())?.map_err(|_| REFUSED)?;
        Ok(Some(filling))
    }

    /// For when the instances were too few, or the term needed an intersection.
    fn by_unification(&self, problem: &Monomorphised, goal: &Scheme) -> Budgeted<Option<Filling>> {
        let plain = &problem.assumptions[..problem.first_instance];
        let plain: Vec<(Name, Scheme)> =
            plain.iter().map(|(name, ty)| (name.clone(), ty.clone().into())).collect();
        let (order, typing) = (&problem.skolemised.order, goal.clone().into());
        let translation =
            Translation::new(order, self.schemes().chain(&plain), problem.goal(), self.budget)?;
        let with_numbers = |term: &Term| term.replace_leaves(self.budget, &mut name_as_number);
        let accepts =
            |term: &Term| Ok(self.check_with_kernel(&with_numbers(term)?, &typing)?.is_ok());
        let filling = translation.fill(&problem.term, accepts)?;
        filling.map(|it| Ok(Filling { term: with_numbers(&it.term)?, ..it })).transpose()
    }

    /// Another filling, if `found` uses `0` and that can be avoided cheaply. For
    /// `(a -> Int) -> a -> Int`, `\f x. f x` is a better answer than `\f x. 0`.
    fn without_zero(&self, problem: &Monomorphised, found: &Filling) -> Budgeted<Option<Filling>> {
        if !found.term.free_variables(self.budget)?.iter().any(|(name, _)| **name == ZERO) {
            return Ok(None);
        }
        let mut others = problem.assumptions.clone();
        others.retain(|(name, _)| *name != ZERO);
        let mut search = intersection::Context::new(
            Mode::Subtyping,
            &problem.skolemised.order,
            &others,
            self.budget,
        );
        let steps = STEPS_FOR_A_BETTER_TERM.min(self.budget.left() / 2);
        Ok(self.budget.attempt(steps, || search.fill(&problem.term, problem.goal()))?.flatten())
    }

    fn schemes(&self) -> impl Iterator<Item = &(Name, Scheme)> {
        self.assumptions.iter().filter(|(_, scheme)| !scheme.variables.is_empty())
    }

    fn search_with_instances(
        &self,
        problem: &mut Monomorphised,
        goal: &Scheme,
    ) -> Budgeted<Option<Filling>> {
        let (budget, plain, mut wanted) =
            (self.budget, problem.first_instance, WantedTypes::default());
        wanted.add(problem.goal(), budget)?;
        for (_, annotation) in problem.term.written_annotations(budget)? {
            wanted.add(annotation, budget)?;
        }
        for (_, scheme) in self.schemes() {
            let sides = scheme.constraints.iter().flat_map(|(lower, upper)| [lower, upper]);
            for ty in [&scheme.body].into_iter().chain(sides) {
                wanted.add(ty, budget)?;
            }
        }
        for (round, size) in ROUNDS.into_iter().enumerate() {
            if round == ROUNDS_BEFORE_UNIFICATION
                && self.system == System::Ml
                && let Some(verdict) = budget
                    .attempt(STEPS_FOR_UNIFICATION.min(budget.left() / 4), || {
                        self.by_unification(problem, goal)
                    })?
            {
                return Ok(verdict);
            }
            // Only the last round also looks for terms of the types that occur in earlier instances.
            let asking = if round + 1 == ROUNDS.len() { problem.assumptions.len() } else { plain };
            for (_, ty) in &problem.assumptions[..asking] {
                wanted.add(ty, budget)?;
            }
            problem.assumptions.truncate(plain);
            for (name, scheme) in self.schemes() {
                let instances =
                    wanted.instances(scheme, size, &mut problem.context(budget), budget)?;
                if !instances.is_empty() {
                    problem.assumptions.push((name.clone(), Type::meet(instances)));
                }
            }
            let share = budget.left() / (ROUNDS.len() - round + 1) as u64;
            let fill = || problem.context(budget).fill(&problem.term, problem.goal());
            match budget.attempt(share, fill)? {
                Some(Some(filling)) => return Ok(Some(filling)),
                Some(None)
                    if budget.attempt(share, || self.loses_nothing(problem))? == Some(true) =>
                {
                    return Ok(None);
                }
                _ => {}
            }
        }
        Err(INSTANCES)
    }

    /// Whether each scheme is inhabited, given the instances that were tried.
    fn loses_nothing(&self, problem: &Monomorphised) -> Budgeted<bool> {
        // A term that names a scheme may need an instance that is missing.
        let named = problem.term.free_variables(self.budget)?;
        if self.schemes().any(|(name, _)| named.iter().any(|(used, _)| *used == name)) {
            return Ok(false);
        }
        let known = problem.assumptions.iter().map(|(name, ty)| (name.clone(), ty.clone().into()));
        let assumptions = &known.collect::<Vec<_>>();
        let context = Context { order: &problem.skolemised.order, assumptions, ..*self };
        for (_, scheme) in self.schemes() {
            let Some(Skolemised { order, body, .. }) = context.skolemise(scheme)? else { continue };
            let mut search = intersection::Context::new(
                Mode::Subtyping,
                &order,
                &problem.assumptions,
                self.budget,
            );
            if search.inhabit(&body)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A number as a free variable, whose type is added to `numbers`.
fn number_as_name(leaf: &Term, numbers: &mut Vec<(Name, Type)>) -> Option<Term> {
    let (digits, atom) = match leaf.form() {
        Form::Literal(Literal::Int(digits)) => (digits, INT),
        Form::Literal(Literal::Real(digits)) => (digits, REAL),
        _ => return None,
    };
    numbers.push((digits.clone(), Type::atom(atom)));
    Some(Term::new(Form::Free(digits.clone()), leaf.mark()))
}

fn name_as_number(leaf: &Term) -> Option<Term> {
    let Form::Free(name) = leaf.form() else { return None };
    let literal = if name.contains('.') { Literal::Real } else { Literal::Int };
    let is_number = name.starts_with(|first: char| first.is_ascii_digit());
    is_number.then(|| Term::new(Form::Literal(literal(name.clone())), leaf.mark()))
}
