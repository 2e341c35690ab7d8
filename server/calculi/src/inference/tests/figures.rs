//! The rank-2 checkers against figures 3.1 and 3.3, read literally.

use super::{World, simple_types, ty, typing};
use crate::inference::Judgement;
use crate::inference::System::{self, Rank2, Rank2Directed};
use crate::lambda::testing::{Random, random_term};
use crate::lambda::{Form, Literal, Term};
use crate::written::{Shape, Type};
use crate::{Derivation, Name};

struct Rules {
    world: World,
    system: System,
    /// The simple types at which (APP) tries an argument.
    universe: Vec<Type>,
}

fn conjuncts(ty: &Type) -> &[Type] {
    if let Shape::Meet(parts) = ty.shape() { parts } else { std::slice::from_ref(ty) }
}

impl Rules {
    /// What a name or a number has to begin with.
    fn given(&self, binders: &[Type], leaf: &Term) -> Type {
        let assumed = |name: &Name| self.world.assumptions.iter().find(|it| it.0 == *name);
        match leaf.form() {
            Form::Bound(index) => binders[binders.len() - 1 - *index as usize].clone(),
            Form::Free(name) => assumed(name).unwrap().1.body.clone(),
            Form::Literal(Literal::Int(_)) => ty("Int"),
            _ => ty("Real"),
        }
    }

    /// Tries every derivation within the universe. Subsumption is needed only at the leaves.
    fn derives(&self, binders: &[Type], term: &Term, ty: &Type) -> bool {
        match (term.form(), ty.shape()) {
            (Form::Lambda(_, body), Shape::Arrow(from, to)) => {
                self.derives(&[binders, std::slice::from_ref(from)].concat(), body, to)
            }
            (Form::Lambda(..), _) => false,
            (Form::Apply(function, argument), _) => {
                let had = self.universe.iter().filter(|it| self.derives(binders, argument, it));
                let mut domains: Vec<Type> = had.cloned().collect();
                domains.extend((domains.len() > 1).then(|| Type::meet(domains.clone())));
                let takes = |from| self.derives(binders, function, &Type::arrow(from, ty.clone()));
                domains.into_iter().any(takes)
            }
            _ => {
                (self.system == Rank2 || ty.rank() == 0)
                    && self.world.is_below(&self.given(binders, term), ty)
            }
        }
    }

    /// Panics unless `derivation` shows by the rules that `term` has `ty`.
    fn replay(&self, derivation: &Derivation<Judgement>, binders: &[Type], term: &Term, ty: &Type) {
        let concluded = |derivation: &Derivation<Judgement>| match &derivation.conclusion {
            Judgement::Has { ty, .. } | Judgement::Below(_, ty) => ty.clone(),
        };
        let ty = [ty, &concluded(derivation)].map(Type::clone);
        assert!(self.world.is_below(&ty[0], &ty[1]) && self.world.is_below(&ty[1], &ty[0]));
        let ([_, ty], premises) = (&ty, &derivation.premises);
        match (derivation.rule, term.form(), ty.shape()) {
            ("Abs", Form::Lambda(_, body), Shape::Arrow(from, to)) => {
                self.replay(
                    &premises[0],
                    &[binders, std::slice::from_ref(from)].concat(),
                    body,
                    to,
                );
            }
            ("App", Form::Apply(function, argument), _) => {
                let asked: Vec<Type> = premises[1..].iter().map(concluded).collect();
                for (premise, asked) in premises[1..].iter().zip(&asked) {
                    assert_eq!(asked.rank(), 0);
                    self.replay(premise, binders, argument, asked);
                }
                let arrow = Type::arrow(Type::meet(asked), ty.clone());
                self.replay(&premises[0], binders, function, &arrow);
            }
            ("Sub", ..) if self.system == Rank2 => {
                assert!(self.world.is_below(&concluded(&premises[0]), ty));
                self.replay(&premises[0], binders, term, &concluded(&premises[0]));
            }
            ("Var" | "Const", ..) if self.system == Rank2 => {
                let given = self.given(binders, term);
                assert!(conjuncts(&given).iter().any(|it| it.to_string() == ty.to_string()));
            }
            ("Var" | "Const" | "Sub-Const", ..) => {
                assert!(ty.rank() == 0 && self.world.is_below(&self.given(binders, term), ty));
            }
            _ => panic!("no rule {} for {term} : {ty}", derivation.rule),
        }
    }
}

fn agrees_with_its_figure(system: System) {
    let universe = simple_types(&[ty("Int"), ty("Real")], 1);
    let world = World::new(&[], &["f : (Int -> Int) & (Real -> Real)", "o : Real & (Real -> Int)"]);
    let (rules, mut random, mut derived) = (Rules { world, system, universe }, Random::new(9), 0);
    for round in 0..12_000 {
        let term = random_term(&mut random, 1 + round % 8, &["f", "o", "7"], false);
        let mut goal = random.pick(&rules.universe[..2]).clone();
        for _ in 0..random.below(3) {
            let domain = (0..=random.below(3)).map(|_| random.pick(&rules.universe).clone());
            goal = Type::arrow(Type::meet(domain.collect()), goal);
        }
        match rules.world.ask(system, |it| it.derive(&term, &typing(&goal))).unwrap() {
            Some(derivation) => {
                rules.replay(&derivation, &[], &term, &goal);
                derived += 1;
            }
            None => assert!(!rules.derives(&[], &term, &goal), "{term} : {goal}"),
        }
    }
    assert!(derived > 600, "only {derived} judgements held");
}

#[test]
fn rank2_directed_agrees_with_figure_3_1() {
    agrees_with_its_figure(Rank2Directed);
}

#[test]
fn rank2_agrees_with_figure_3_3() {
    agrees_with_its_figure(Rank2);
}
