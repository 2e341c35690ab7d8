//! The rank-2 checkers against figures 3.1 and 3.3: the kernel confirms each yes, and a search
//! through all small derivations each no.

use super::{World, simple_types, ty, typing};
use crate::Name;
use crate::inference::System::{self, Rank2, Rank2Directed};
use crate::lambda::testing::{Random, random_term};
use crate::lambda::{Form, Literal, Term};
use crate::written::{Shape, Type};

struct Rules {
    world: World,
    system: System,
    /// The simple types at which (APP) tries an argument.
    universe: Vec<Type>,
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
        let typing = typing(&goal);
        let is_proved = rules.world.ask(system, |context| {
            let Ok(proof) = context.prove(&term, &typing).unwrap() else { return false };
            assert!(context.kernel().accepts(&proof, &term, &typing).unwrap(), "{term} : {goal}");
            true
        });
        assert!(is_proved || !rules.derives(&[], &term, &goal), "{term} : {goal}");
        derived += usize::from(is_proved);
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
