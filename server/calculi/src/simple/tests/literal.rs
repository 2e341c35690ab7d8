//! Algorithm W on trees, with an eager occurs check and generalisation by the free variables of the
//! context. It shares nothing with the store or its levels.

use crate::lambda::{Constant, Form, Term};

#[derive(Clone, PartialEq)]
enum Tree {
    Variable(usize),
    Node(&'static str, Vec<Tree>),
}

fn binary(sign: &'static str, left: &Tree, right: &Tree) -> Tree {
    Tree::Node(sign, vec![left.clone(), right.clone()])
}

struct Inference {
    generalises: bool,
    solutions: Vec<Option<Tree>>,
    /// Each variable with what it binds, the free variable `v` first.
    context: Vec<(Vec<usize>, Tree)>,
}

/// The principal type of `\v. term`, with every bracket.
pub(super) fn principal_type(term: &Term, generalises: bool) -> Option<String> {
    let v = Tree::Variable(0);
    let mut inference =
        Inference { generalises, solutions: vec![None], context: vec![(vec![], v.clone())] };
    let ty = inference.infer(term)?;
    let (ty, mut variables) = (inference.resolve(&binary("->", &v, &ty)), Vec::new());
    collect(&ty, &mut variables);
    Some(show(&ty, &variables))
}

fn collect(ty: &Tree, variables: &mut Vec<usize>) {
    match ty {
        Tree::Variable(number) if !variables.contains(number) => variables.push(*number),
        Tree::Variable(_) => {}
        Tree::Node(_, parts) => parts.iter().for_each(|part| collect(part, variables)),
    }
}

fn show(ty: &Tree, variables: &[usize]) -> String {
    match ty {
        Tree::Variable(number) => {
            format!("t{}", variables.iter().position(|it| it == number).unwrap())
        }
        Tree::Node(name, parts) if parts.is_empty() => (*name).to_owned(),
        Tree::Node(sign, parts) => {
            format!("({} {sign} {})", show(&parts[0], variables), show(&parts[1], variables))
        }
    }
}

fn replace(ty: &Tree, image: &dyn Fn(usize) -> Option<Tree>) -> Tree {
    match ty {
        Tree::Variable(number) => image(*number).unwrap_or_else(|| ty.clone()),
        Tree::Node(name, parts) => {
            Tree::Node(name, parts.iter().map(|it| replace(it, image)).collect())
        }
    }
}

impl Inference {
    fn fresh(&mut self) -> Tree {
        self.solutions.push(None);
        Tree::Variable(self.solutions.len() - 1)
    }

    fn resolve(&self, ty: &Tree) -> Tree {
        replace(ty, &|number| self.solutions[number].as_ref().map(|it| self.resolve(it)))
    }

    fn variables(&self, ty: &Tree) -> Vec<usize> {
        let mut variables = Vec::new();
        collect(&self.resolve(ty), &mut variables);
        variables
    }

    fn unify(&mut self, left: &Tree, right: &Tree) -> Option<()> {
        match (self.resolve(left), self.resolve(right)) {
            (left, right) if left == right => Some(()),
            (Tree::Variable(number), other) | (other, Tree::Variable(number)) => {
                (!self.variables(&other).contains(&number))
                    .then(|| self.solutions[number] = Some(other))
            }
            (Tree::Node(this, these), Tree::Node(that, those)) => {
                (this == that).then_some(())?;
                these.iter().zip(&those).try_for_each(|(left, right)| self.unify(left, right))
            }
        }
    }

    fn under(&mut self, scheme: (Vec<usize>, Tree), body: &Term) -> Option<Tree> {
        self.context.push(scheme);
        let ty = self.infer(body);
        self.context.pop();
        ty
    }

    fn infer(&mut self, term: &Term) -> Option<Tree> {
        let (a, b, c) = (self.fresh(), self.fresh(), self.fresh());
        let arrow = |from: &Tree, to: &Tree| binary("->", from, to);
        Some(match term.form() {
            Form::Free(_) => self.context[0].1.clone(),
            Form::Bound(index) => {
                let (bound, ty) = self.context.iter().nth_back(*index as usize)?.clone();
                let fresh: Vec<Tree> = bound.iter().map(|_| self.fresh()).collect();
                let image =
                    |number| Some(fresh[bound.iter().position(|&it| it == number)?].clone());
                replace(&self.resolve(&ty), &image)
            }
            Form::Lambda(_, body) => arrow(&a, &self.under((vec![], a.clone()), body)?),
            Form::Apply(function, argument) => {
                let (function, argument) = (self.infer(function)?, self.infer(argument)?);
                self.unify(&function, &arrow(&argument, &a)).map(|()| a)?
            }
            Form::Let(_, value, body) => {
                let ty = self.infer(value)?;
                let mut bound = self.variables(&ty);
                bound.retain(|variable| {
                    let is_free_in = |(_, ty): &(_, Tree)| self.variables(ty).contains(variable);
                    self.generalises && !self.context.iter().any(is_free_in)
                });
                self.under((bound, ty), body)?
            }
            Form::Literal(_) | Form::Hole => match term.as_constant()? {
                Constant::Unit => Tree::Node("Unit", vec![]),
                Constant::Pair => arrow(&a, &arrow(&b, &binary("*", &a, &b))),
                Constant::First => arrow(&binary("*", &a, &b), &a),
                Constant::Second => arrow(&binary("*", &a, &b), &b),
                Constant::Left => arrow(&a, &binary("+", &a, &b)),
                Constant::Right => arrow(&b, &binary("+", &a, &b)),
                Constant::Absurd => arrow(&Tree::Node("Void", vec![]), &a),
                Constant::Case => {
                    arrow(&binary("+", &a, &b), &arrow(&arrow(&a, &c), &arrow(&arrow(&b, &c), &c)))
                }
                Constant::S | Constant::K | Constant::I | Constant::Bottom => return None,
            },
        })
    }
}
