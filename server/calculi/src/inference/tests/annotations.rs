//! Annotated binders, against a translation that does without them.

use super::*;
use crate::inference::{gamma, to_let};
use crate::lambda::{Annotation, Form};

const SYSTEMS: [System; 3] = [System::Rank2, System::Rank2Directed, System::Ml];
const SIMPLE: [&str; 5] = ["Int", "Real", "a", "Int -> Real", "Real -> Real"];
const MEETS: [&str; 3] = ["Int & (Int -> Int)", "(Int -> Int) & (Real -> Real)", "a & Real"];

fn annotated(name: &str, declared: &str, body: Term) -> Term {
    Term::annotated(Form::Lambda(name.into(), body), Some(Annotation::Written(ty(declared))), None)
}

/// The term with one of `types` on about half of its binders.
fn with_annotations(term: &Term, types: &[&str], random: &mut Random) -> Term {
    let budget = Budget::default();
    let term =
        term.map_parts(&budget, |part, _| Ok(with_annotations(part, types, random))).unwrap();
    match term.form() {
        Form::Lambda(name, body) if random.below(2) == 0 => {
            annotated(name, types[random.below(types.len())], body.clone())
        }
        _ => term,
    }
}

/// `\x : T. M` as `\y. let x = c y in M`, where `c : T -> T` is assumed under the name `T`.
fn with_coercions(term: &Term) -> Term {
    let budget = Budget::default();
    let term = term.map_parts(&budget, |part, _| Ok(with_coercions(part))).unwrap();
    let (Form::Lambda(name, body), Some(declared)) = (term.form(), term.written_annotation())
    else {
        return term;
    };
    let coerced = Term::apply(Term::free(declared.to_string()), Term::bound(0));
    let body = body.renumbered(|index| index + u32::from(index > 0), &budget).unwrap();
    Term::lambda("y", Term::new(Form::Let(name.clone(), coerced, body), None))
}

fn assert_proved(world: &World, system: System, term: &Term, typing: &Typing) {
    let is_accepted = world.ask(system, |context| {
        let proof = context.prove(term, typing).unwrap().unwrap();
        context.kernel().accepts(&proof, term, typing).unwrap()
    });
    assert!(is_accepted, "{system:?}: {term} : {typing}");
}

#[test]
fn an_annotation_acts_as_a_coercion() {
    let (mut world, mut random, mut verdicts) = (World::arithmetic(), Random::new(31), [0; 2]);
    let coercion = |name: &str| (name.into(), scheme(&format!("({name}) -> {name}")));
    world.assumptions.extend(SIMPLE.map(coercion));
    for round in 0..3000 {
        let bare = random_term(&mut random, 3 + round % 12, &["succ", "sqrt", "7", "7.0"], true);
        let (term, system) = (with_annotations(&bare, &SIMPLE, &mut random), SYSTEMS[round % 3]);
        let (inferred, plain) = (world.infer(system, &term), with_coercions(&term));
        assert_eq!(inferred.is_some(), world.infer(system, &plain).is_some(), "{system:?}: {term}");
        let Some(inferred) = inferred.filter(|_| term.has_annotations()) else { continue };
        assert_proved(&world, system, &term, &inferred);
        let guessed = typing(&variant(&inferred.scheme.body, &["Int", "Real"], &mut random));
        let has = world.has(system, &term, &guessed);
        assert_eq!(has, world.has(system, &plain, &guessed), "{system:?}: {term} : {guessed}");
        if has {
            assert_proved(&world, system, &term, &guessed);
        }
        verdicts[usize::from(has)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn typings_under_intersections_are_proved_and_survive_gamma() {
    let (world, mut random, mut typed) = (World::arithmetic(), Random::new(32), 0);
    for round in 0..3000 {
        let bare = random_term(&mut random, 3 + round % 12, &["succ", "7"], true);
        let term = with_annotations(&bare, &[&SIMPLE[..2], &MEETS].concat(), &mut random);
        let system = SYSTEMS[round % 2];
        let inferred = world.infer(system, &term);
        for translate in [gamma, to_let] {
            let translated = translate(&term, &Budget::default()).unwrap();
            assert_eq!(world.infer(system, &translated).is_some(), inferred.is_some(), "{term}");
        }
        if let Some(inferred) = inferred.filter(|_| term.has_annotations()) {
            assert_proved(&world, system, &term, &inferred);
            typed += 1;
        }
    }
    assert!(typed > 300, "{typed}");
}

#[test]
fn the_atoms_of_an_annotation_are_rigid() {
    let world = World::new(&[], &[]);
    let first = Term::lambda("x", annotated("y", "a", Term::bound(1)));
    assert_eq!(world.infer(System::Ml, &first).unwrap().to_string(), "forall b. b -> a -> b");
    assert_eq!(world.infer(System::Rank2, &first).unwrap().to_string(), "b -> a -> b");

    let (identity, general) =
        (annotated("x", "a", Term::bound(0)), scheme("forall a. a -> a").into());
    assert!(!world.has(System::Ml, &identity, &general));
    world.ask(System::Ml, |context| {
        let proof = context.prove(&identity, &typing(&ty("a -> a"))).unwrap().unwrap();
        assert!(!context.kernel().accepts(&proof, &identity, &general).unwrap());
    });
}
