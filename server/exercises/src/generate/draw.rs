//! Draws the statements of candidates.

use itype_syntax::SystemName::{self, *};
use rand::Rng;
use rand::seq::{IndexedRandom, index};

use super::ask::Analysis;
use super::shape::{Head, Shape};
use super::{Kind, Random, Request, formulas, goals, terms};

/// A statement: `template` with each `%` replaced by the next of `types`.
pub(super) struct Candidate {
    pub template: String,
    pub types: Vec<Shape>,
    /// The answer of someone who overlooks what the exercise is about. It must be wrong.
    pub slip: Option<String>,
}

impl Candidate {
    /// Atoms are numbered afresh, in the order in which they appear.
    pub(super) fn new(template: impl Into<String>, types: impl IntoIterator<Item = Shape>) -> Self {
        let mut seen = Vec::new();
        let mut renumber = |atom| {
            seen.iter().position(|&known| known == atom).unwrap_or_else(|| {
                seen.push(atom);
                seen.len() - 1
            })
        };
        Self {
            template: template.into(),
            types: types.into_iter().map(|ty| ty.with_atoms(&mut renumber)).collect(),
            slip: None,
        }
    }

    /// The same question with a context after its keyword.
    fn under(self, context: &str) -> Self {
        Self { template: self.template.replacen(' ', &format!(" {context} |- "), 1), ..self }
    }

    pub(super) fn statement(&self) -> String {
        self.types
            .iter()
            .fold(self.template.clone(), |text, ty| text.replacen('%', &ty.to_string(), 1))
    }

    /// The same for statements that are equal up to renaming.
    pub(super) fn fingerprint(&self) -> (String, u64) {
        (
            self.template.clone(),
            Shape::arrows(self.types.clone(), Shape::leaf(Head::Record)).fingerprint(),
        )
    }
}

/// A statement that has a chance to meet the request, unless the draw is plainly useless.
pub(super) fn candidate(
    analysis: Analysis<'_>,
    is_negative: bool,
    random: &mut Random,
) -> Option<Candidate> {
    let request = analysis.request;
    match request.kind {
        Kind::Inhabit => return goals::goal(analysis, is_negative, random),
        Kind::Derive | Kind::Annotate => return goals::typing(analysis, is_negative, random),
        Kind::Reduce => return Some(terms::reduction(request, random)),
        Kind::Subst => return terms::substitution(random),
        Kind::Unify => return formulas::equations(random),
        Kind::Countermodel => {
            return Some(Candidate::new("#countermodel %", [formulas::formula(random)?]));
        }
        Kind::Infer | Kind::Principal if analysis.is_rich => {
            return terms::with_let(request, random);
        }
        _ => {}
    }
    let depth = request.rank.unwrap_or(0).max(random.random_range(2..=3));
    let drawn =
        about_types(request, depth, Draw { system: request.system, has_variable: false, random })?;
    Some(if request.system == FsubBounded { drawn.under(VARIABLES_IN_ORDER) } else { drawn })
}

/// Without `Top`, two types differ and are still related only if some variables are.
const ORDERED_VARIABLES: [&str; 3] = ["A", "B", "C"];
const VARIABLES_IN_ORDER: &str = "A, B <: A, C <: A";

fn about_types(request: &Request, depth: u32, mut draw: Draw<'_>) -> Option<Candidate> {
    match request.kind {
        Kind::Subtype if draw.has_records() && draw.random.random_bool(0.3) => {
            let bounds = draw.neighbours(1).filter(|_| draw.random.random_bool(0.5));
            let [lower, upper] =
                bounds.unwrap_or_else(|| [0; 2].map(|_| Shape::leaf(Head::Word("Nat"))));
            draw.has_variable = true;
            let [left, right] = draw.neighbours(2).filter(|[left, _]| left.has(Head::Word("X")))?;
            Some(Candidate::new(
                "#subtype forall X <: %. % <: forall X <: %. %",
                [lower, left, upper, right],
            ))
        }
        Kind::Subtype => Some(Candidate::new(
            "#subtype % <: %",
            draw.neighbours(depth).filter(|[ty, _]| ty.has(Head::Arrow))?,
        )),
        Kind::Join => Some(Candidate::new("#join %, %", draw.neighbours(depth)?)),
        Kind::Rank => Some(Candidate::new("#rank %", [draw.ty(depth + 1)]))
            .filter(|it| it.types[0].has(Head::Meet) != (request.rank == Some(0))),
        Kind::Normal if request.system == Fomega => {
            let [first, second] = draw.neighbours(1)?;
            draw.has_variable = true;
            let body = Some(draw.ty(2)).filter(|body| body.has(Head::Word("X")))?;
            Some(Candidate::new("#normal for X in %, %. (\\Y. Y -> X) (%)", [first, second, body]))
        }
        Kind::Normal => {
            let ty = draw.ty(depth + 1);
            let distributes =
                |part: &Shape| part.head == Head::Arrow && part.parts[1].has(Head::Meet);
            ty.conjuncts().iter().any(distributes).then(|| Candidate::new("#normal %", [ty]))
        }
        _ => draw.inference(request.kind),
    }
}

struct Draw<'a> {
    system: SystemName,
    /// Whether `X` is in scope.
    has_variable: bool,
    random: &'a mut Random,
}

impl Draw<'_> {
    fn has_records(&self) -> bool {
        matches!(self.system, Fsub | FsubFull | FsubBounded)
    }

    fn leaf(&mut self) -> Shape {
        let words: &[&str] = match self.system {
            _ if self.has_variable && self.random.random_bool(0.4) => &["X"],
            Fsub | FsubFull => &["Nat", "Nat", "Bool", "Top"],
            FsubBounded => &ORDERED_VARIABLES,
            Ml | Rank2 | Rank2Directed => &["Int", "Real"],
            Bcd if self.random.random_bool(0.2) => &["Top"],
            _ => &[],
        };
        let word = words.choose(self.random).map(|word| Head::Word(word));
        Shape::leaf(word.unwrap_or_else(|| Head::Atom(self.random.random_range(0..4))))
    }

    fn ty(&mut self, depth: u32) -> Shape {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf() };
        if self.system == Bcd && self.random.random_bool(0.2) {
            return Shape::new(Head::Operator, [self.ty(depth)]);
        }
        let (low, high) = (self.random.random_range(0..=depth), depth);
        let mut parts = [self.ty(low), self.ty(high)];
        parts.rotate_left(self.random.random_range(0..2));
        if self.system == Ml || self.random.random_bool(0.55) {
            Shape { head: Head::Arrow, parts: parts.into() }
        } else if self.has_records() {
            let mut labels = index::sample(self.random, 3, 2).into_vec();
            labels.sort_unstable();
            let fields = labels.into_iter().zip(parts).map(|(label, ty)| field(label, ty));
            Shape { head: Head::Record, parts: fields.collect() }
        } else {
            Shape::meet(parts)
        }
    }

    /// Two different types that are each a step or two from a third, so that comparing them takes thought.
    fn neighbours(&mut self, depth: u32) -> Option<[Shape; 2]> {
        let origin = self.ty(depth);
        let chance = 1.5 / origin.all().len().max(2) as f64;
        let pair = [(); 2].map(|()| {
            origin.map(&mut |part| {
                if self.random.random_bool(chance) { self.nudge(part) } else { part }
            })
        });
        (pair[0] != pair[1]).then_some(pair)
    }

    /// A type just above or below `ty`, or another way to write it.
    fn nudge(&mut self, mut ty: Shape) -> Shape {
        match ty.head {
            Head::Record if self.system == FsubBounded => ty.parts.reverse(),
            Head::Record if self.random.random() => ty.parts.push(field(3, self.leaf())),
            Head::Record | Head::Meet => {
                ty.parts.remove(self.random.random_range(0..ty.parts.len()));
                return if ty.head == Head::Meet { Shape::meet(ty.parts) } else { ty };
            }
            Head::Arrow if ty.parts[1].head == Head::Meet => {
                let arrow = |to: &Shape| Shape::arrows([ty.parts[0].clone()], to.clone());
                return Shape::meet(ty.parts[1].parts.iter().map(arrow));
            }
            Head::Operator if ty.parts[0].head == Head::Meet => {
                let wrap = |part: &Shape| Shape::new(Head::Operator, [part.clone()]);
                return Shape::meet(ty.parts[0].parts.iter().map(wrap));
            }
            Head::Atom(_) => return Shape::meet([ty, self.leaf()]),
            Head::Word(_) => return self.leaf(),
            _ => {}
        }
        ty
    }

    fn inference(&mut self, kind: Kind) -> Option<Candidate> {
        if self.system == Fomega {
            let [first, second, third, result, other] = [1, 0, 0, 0, 1].map(|depth| self.ty(depth));
            let function = Shape::meet([
                Shape::arrows([first.clone()], result),
                Shape::arrows([second.clone()], other),
            ]);
            let listed = [first, second].choose(self.random)?.clone();
            let argument = Some(listed)
                .filter(|listed| self.random.random_bool(0.7) && *listed != third)
                .unwrap_or_else(|| self.ty(1));
            return Some(Candidate::new(
                "#infer \\f : %. \\x : %, %. f x",
                [function, argument, third],
            ));
        }
        if self.has_records() {
            let ([left, right], result) = (self.neighbours(2)?, self.ty(1));
            return Some(match self.random.random_range(0..3) {
                0 => {
                    Candidate::new("#infer \\x : %. \\y : %. if true then x else y", [left, right])
                }
                1 => Candidate::new(
                    "#infer /\\X <: %. \\f : %. \\x : X. f x",
                    [left, Shape::arrows([right], result)],
                ),
                _ => Candidate::new(
                    "#infer /\\F <: %. \\f : F. \\x : %. f x",
                    [Shape::arrows([left], result), right],
                ),
            });
        }
        let (binders, uses) = (self.random.random_range(1..=3), self.random.random_range(3..=5));
        let body = self.term(binders, uses);
        let is_used = |name: &&str| body.contains(name);
        let names = &VARIABLES[..binders];
        names.iter().all(is_used).then(|| {
            Candidate::new(format!("#{} \\{}. {body}", kind.as_str(), names.join(" ")), [])
        })
    }

    /// An untyped term with so many uses of variables. Names go by depth, so renamed terms are equal.
    fn term(&mut self, bound: usize, uses: usize) -> String {
        if uses == 1 {
            return VARIABLES[self.random.random_range(0..bound)].to_owned();
        }
        let in_function = self.random.random_range(1..uses);
        let function = self.term(bound, in_function);
        match (uses - in_function, VARIABLES.get(bound).filter(|_| self.random.random_bool(0.25))) {
            (uses, Some(name)) => format!("{function} (\\{name}. {})", self.term(bound + 1, uses)),
            (1, None) => format!("{function} {}", self.term(bound, 1)),
            (uses, None) => format!("{function} ({})", self.term(bound, uses)),
        }
    }
}

const VARIABLES: [&str; 5] = ["x", "y", "z", "u", "v"];

fn field(label: usize, ty: Shape) -> Shape {
    Shape { head: Head::Field(label), parts: vec![ty] }
}
