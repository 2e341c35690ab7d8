//! The state of constraint generation, for [`rank2`](super::rank2) and [`ml`](super::ml) alike.
//!
//! Besides the constraints it keeps a [`TypingStep`] for each use of a rule: a derivation whose
//! types still have unknowns. Errors, hovers and proofs are all read off these steps.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::atoms::Atoms;
use super::constraint::{Cause, Constraint};
use super::solve::ConstraintProblem;
use super::store::{Copies, Store, Ty};
use super::{Context, INT, REAL, Scheme, Sort, System};
use crate::base::ids::id_types;
use crate::lambda::{Literal, Term};
use crate::written::{Shape, Type};
use crate::{Budgeted, GaveUp, Mark, Name};

id_types! {
    /// A [`TypingStep`].
    pub(super) struct StepId;
    /// A [`PolyType`].
    pub(super) struct PolyTypeId;
}

/// The step of the whole term.
pub(super) const ROOT: StepId = StepId::new(0);

/// One typing of one subterm. In the rank-2 systems an argument may have several.
pub(super) struct TypingStep {
    pub(super) term: Term,
    /// The term's mark, or else the nearest around it.
    pub(super) mark: Option<Mark>,
    pub(super) ty: Ty,
    /// For a number or a name, the type that it has before any subtyping. For an annotated λ, the
    /// type of its variable.
    pub(super) given: Ty,
    /// The steps of the parts, from left to right, each with the type that is asked of it.
    pub(super) premises: Vec<(StepId, Ty)>,
}

/// A constraint, with the step that it is about.
#[derive(Clone, Copy)]
pub(super) struct Requirement {
    pub(super) constraint: Constraint,
    pub(super) step: StepId,
    pub(super) cause: Cause,
}

/// A scheme in the store. Each use gets new variables for the generalised ones.
pub(super) struct PolyType {
    pub(super) body: Ty,
    pub(super) constraints: Vec<Constraint>,
    /// The variables of the binders around a `let`, which are not generalised.
    pub(super) outer: Vec<Ty>,
    /// Whether it has no variables, so that a use needs no copy.
    pub(super) is_ground: bool,
}

/// Why generation ended early.
pub(super) enum Halt {
    GaveUp(GaveUp),
    /// The requirements so far have no solution.
    Unsolvable,
    /// This step is a name that has no type.
    Unknown(StepId, Name),
}

impl From<GaveUp> for Halt {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

pub(super) struct Generator<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) atoms: Atoms<'a>,
    pub(super) store: Store<'a>,
    pub(super) steps: IndexVec<StepId, TypingStep>,
    pub(super) requirements: Vec<Requirement>,
    pub(super) poly_types: IndexVec<PolyTypeId, PolyType>,
    /// The scheme of each name that the term may use.
    pub(super) assumed: FxHashMap<Name, PolyTypeId>,
    /// Written types without parameters, by identity. An entry keeps its type alive.
    imported: FxHashMap<usize, (Type, Ty)>,
}

impl<'a> Generator<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Budgeted<Self> {
        let mut generator = Self {
            context,
            atoms: Atoms::new(context.order, context.budget),
            store: Store::new(context.budget),
            steps: IndexVec::new(),
            requirements: Vec::new(),
            poly_types: IndexVec::new(),
            assumed: FxHashMap::default(),
            imported: FxHashMap::default(),
        };
        for (name, scheme) in context.assumptions {
            generator.assume(name, scheme)?;
        }
        Ok(generator)
    }

    pub(super) fn assume(&mut self, name: &Name, scheme: &Scheme) -> Budgeted<()> {
        let (poly_type, _) = self.import_scheme(scheme)?;
        self.assumed.insert(name.clone(), self.poly_types.push(poly_type));
        Ok(())
    }

    /// The scheme in the store, and the variables that its parameters became.
    pub(super) fn import_scheme(&mut self, scheme: &Scheme) -> Budgeted<(PolyType, Vec<Ty>)> {
        let variables = scheme.variables.iter().map(|_| self.store.variable());
        let variables = variables.collect::<Budgeted<Vec<_>>>()?;
        // Two schemes may share a node with parameters, and each needs its own variables there.
        let kept = (!variables.is_empty()).then(|| std::mem::take(&mut self.imported));
        let mut import = |ty| self.import_with(ty, &variables);
        let body = import(&scheme.body)?;
        let pairs = scheme.constraints.iter();
        let constraints =
            pairs.map(|(low, high)| Ok(Constraint::below(import(low)?, import(high)?)));
        let constraints = constraints.collect::<Budgeted<_>>()?;
        if let Some(kept) = kept {
            self.imported = kept;
        }
        let is_ground = variables.is_empty();
        Ok((PolyType { body, constraints, outer: Vec::new(), is_ground }, variables))
    }

    pub(super) fn import(&mut self, ty: &Type) -> Budgeted<Ty> {
        self.import_with(ty, &[])
    }

    fn import_with(&mut self, ty: &Type, variables: &[Ty]) -> Budgeted<Ty> {
        let budget = self.context.budget;
        budget.spend(1)?;
        if let Some(&(_, known)) = self.imported.get(&ty.identity()) {
            return Ok(known);
        }
        let mut part = |part| budget.descend(|| self.import_with(part, variables));
        let imported = match ty.shape() {
            Shape::Parameter(position, _) if *position < variables.len() => variables[*position],
            Shape::Atom(name) | Shape::Parameter(_, name) => self.atom(name)?,
            Shape::Arrow(from, to) => {
                let (from, to) = (part(from)?, part(to)?);
                self.store.arrow(from, to)?
            }
            Shape::Meet(parts) => {
                let parts = parts.iter().map(part).collect::<Budgeted<Vec<_>>>()?;
                self.store.meet(&parts)?.expect("there is no empty intersection")
            }
        };
        self.imported.insert(ty.identity(), (ty.clone(), imported));
        Ok(imported)
    }

    fn atom(&mut self, name: &Name) -> Budgeted<Ty> {
        self.store.atom(self.atoms.named(name)?)
    }

    pub(super) fn type_of_number(&mut self, literal: &Literal) -> Budgeted<Ty> {
        self.atom(&match literal {
            Literal::Int(_) => INT,
            Literal::Real(_) => REAL,
            Literal::Constant(_) => {
                return Err(GaveUp::Incomplete("these systems have no constants but numbers"));
            }
        })
    }

    /// The type on the variable of the λ at `step`, if it has one. Its atoms are rigid.
    pub(super) fn annotation(&mut self, step: StepId) -> Budgeted<Option<Ty>> {
        let Some(written) = self.steps[step].term.written_annotation().cloned() else {
            return Ok(None);
        };
        let sort = if self.context.system == System::Ml { Sort::Simple } else { Sort::Assumption };
        if !sort.admits(&written, self.context.budget)? {
            return Err(GaveUp::Incomplete("an annotation is not a type that a variable can have"));
        }
        self.steps[step].given = self.import(&written)?;
        Ok(Some(self.steps[step].given))
    }

    /// A new variable for what the annotated λ at `step` is given, which must be below `declared`.
    pub(super) fn argument_for(&mut self, declared: Ty, step: StepId) -> Budgeted<Ty> {
        let argument = self.store.variable()?;
        self.require(Constraint::below(argument, declared), step, Cause::Condition);
        Ok(argument)
    }

    /// Starts the step of `term`, with a new variable for its type.
    pub(super) fn begin(&mut self, term: &Term, around: Option<Mark>) -> Budgeted<StepId> {
        self.context.budget.spend(2)?;
        self.context.budget.reserve(size_of::<TypingStep>() + 2 * size_of::<Requirement>() + 32)?;
        let (mark, ty) = (term.mark().or(around), self.store.variable()?);
        let premises = Vec::new();
        Ok(self.steps.push(TypingStep { term: term.clone(), mark, ty, given: ty, premises }))
    }

    pub(super) fn require(&mut self, constraint: Constraint, step: StepId, cause: Cause) {
        self.requirements.push(Requirement { constraint, step, cause });
    }

    pub(super) fn poly_type_of(&self, name: &Name, step: StepId) -> Result<PolyTypeId, Halt> {
        self.assumed.get(name).copied().ok_or_else(|| Halt::Unknown(step, name.clone()))
    }

    /// Requires a new instance of a scheme to be below the type of `step`.
    pub(super) fn instantiate(&mut self, poly_type: PolyTypeId, step: StepId) -> Budgeted<()> {
        let PolyType { body, constraints, outer, is_ground } = &self.poly_types[poly_type];
        self.context.budget.spend(2 + outer.len() + 2 * constraints.len())?;
        self.context.budget.reserve(constraints.len() * size_of::<Requirement>())?;
        let mut copies: Copies = outer.iter().map(|&variable| (variable, variable)).collect();
        let mut copy =
            |ty| if *is_ground { Ok(ty) } else { self.store.copy(&self.store, ty, &mut copies) };
        let given = copy(*body)?;
        for constraint in constraints {
            let constraint = constraint.try_map(&mut copy)?;
            self.requirements.push(Requirement { constraint, step, cause: Cause::Condition });
        }
        self.give(given, step, Cause::Given);
        Ok(())
    }

    /// Requires `given` to be below the type of `step`.
    pub(super) fn give(&mut self, given: Ty, step: StepId, cause: Cause) {
        self.steps[step].given = given;
        self.require(Constraint::below(given, self.steps[step].ty), step, cause);
    }

    /// All the requirements, ready to solve.
    pub(super) fn problem(&self, copies: &mut Copies) -> Budgeted<ConstraintProblem<'a, '_>> {
        let constraints = self.requirements.iter().map(|required| required.constraint);
        ConstraintProblem::new(&self.atoms, &self.store, constraints, copies)
    }
}
