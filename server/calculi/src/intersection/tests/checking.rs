//! The checker: its verdicts, its errors, its annotations and its derivations.

use super::*;
use crate::Kernel;
use crate::intersection::Fault;
use crate::intersection::kernel::Flaw;
use crate::intersection::rules::{Rule, Scope};
use crate::lambda::Annotation;

/// The rules for checking, read literally, with substitution. `None` is a flexible variable.
struct Judge<'w> {
    world: &'w World,
    fuel: usize,
}

impl Judge<'_> {
    fn has(
        &mut self,
        context: &[Option<Tree>],
        term: &Term,
        target: Option<&Tree>,
    ) -> Option<bool> {
        self.fuel = self.fuel.checked_sub(term.size() as usize)?;
        let Some(target) = target else { return self.has_part(context, term, None) };
        let parts = self.world.literal().split(target);
        parts
            .iter()
            .try_fold(true, |all, part| Some(all && self.has_part(context, term, Some(part))?))
    }

    fn has_part(
        &mut self,
        context: &[Option<Tree>],
        term: &Term,
        target: Option<&Tree>,
    ) -> Option<bool> {
        let (head, arguments) = term.spine();
        if let (Form::Lambda(_, body), Some(declared)) = (head.form(), head.written_annotation()) {
            return self.annotated(context, &tree_of(declared), body, &arguments, target);
        }
        let (value, body, rest) = match (head.form(), &arguments[..]) {
            (Form::Let(_, value, body), rest) => (value, body, rest),
            (Form::Lambda(_, body), [value, rest @ ..]) => (*value, body, rest),
            (Form::Lambda(_, body), []) => {
                let sides = target.map(Tree::sides);
                let Some((from, to)) = sides
                    .map_or(Some((None, None)), |it| it.map(|(from, to)| (Some(from), Some(to))))
                else {
                    return Some(false);
                };
                return self.has(&[context, &[from]].concat(), body, to.as_ref());
            }
            (Form::Bound(index), _) => {
                return self.applied(
                    context,
                    context[context.len() - 1 - *index as usize].as_ref(),
                    &arguments,
                    target,
                );
            }
            _ => {
                let assumed =
                    self.world.assumptions.iter().find(|(name, _)| *name == head.to_string());
                return assumed.map_or(Some(false), |(_, ty)| {
                    self.applied(context, Some(&tree_of(ty)), &arguments, target)
                });
            }
        };
        let contractum = body.substitute(value, &Budget::default()).ok()?;
        let reduct = rest.iter().copied().cloned().fold(contractum, Term::apply);
        Some(self.has(context, value, None)? && self.has(context, &reduct, target)?)
    }

    /// `(\x : declared. body) arguments`.
    fn annotated(
        &mut self,
        context: &[Option<Tree>],
        declared: &Tree,
        body: &Term,
        arguments: &[&Term],
        target: Option<&Tree>,
    ) -> Option<bool> {
        let inner = [context, &[Some(declared.clone())]].concat();
        if let Some((first, rest)) = arguments.split_first() {
            let rest = rest.iter().map(|argument| argument.shifted(1, &Budget::default()).unwrap());
            let body = rest.fold(body.clone(), Term::apply);
            return Some(
                self.has(context, first, Some(declared))? && self.has(&inner, &body, target)?,
            );
        }
        let Some(target) = target else { return self.has(&inner, body, None) };
        let Some((from, to)) = target.sides() else { return Some(false) };
        let literal = self.world.literal();
        let is_taken = literal.subtype(&from, declared)
            && (literal.has_subtyping || literal.subtype(declared, &from));
        Some(is_taken && self.has(&inner, body, Some(&to))?)
    }

    fn applied(
        &mut self,
        context: &[Option<Tree>],
        ty: Option<&Tree>,
        arguments: &[&Term],
        target: Option<&Tree>,
    ) -> Option<bool> {
        let Some(ty) = ty else {
            return arguments
                .iter()
                .try_fold(true, |all, it| Some(all && self.has(context, it, None)?));
        };
        let Some((first, rest)) = arguments.split_first() else {
            return Some(target.is_none_or(|target| self.world.literal().subtype(ty, target)));
        };
        ty.conjuncts().iter().filter_map(Tree::sides).try_fold(false, |any, (from, to)| {
            Some(
                any || self.has(context, first, Some(&from))?
                    && self.applied(context, Some(&to), rest, target)?,
            )
        })
    }
}

/// Compares the verdict with the judge's, and replays the derivation if there is one.
fn compare(world: &World, term: &Term, goal: &Tree) -> Option<bool> {
    let expected = Judge { world, fuel: 2000 }.has(&[], term, Some(goal))?;
    let verdict = world.ask(|cx| cx.check(term, &written(goal)));
    assert_eq!(verdict.map(|it| it.is_ok()), Ok(expected), "{term} in {}", world.describe(goal));
    world.ask(|cx| cx.annotate(term, &written(goal))).unwrap();
    let proof = world.ask(|cx| cx.prove_typing(term, &written(goal))).unwrap();
    assert_eq!(proof.is_some(), expected);
    proof.inspect(|it| world.replay(it, &Judgement::Typing(Typing::closed(term, &written(goal)))));
    Some(expected)
}

#[test]
fn random_terms_are_judged_by_the_rules_and_their_derivations_replay() {
    let (mut random, mut accepted) = (Random::new(4), 0);
    for round in 0..30_000 {
        let (world, goal) = (World::random(&mut random, 3), random_type(&mut random, 5, 3));
        let names: Vec<_> = world.assumptions.iter().map(|(name, _)| name.as_str()).collect();
        let term = marked(&random_term(&mut random, 2 + round % 14, &names, true));
        accepted += usize::from(compare(&world, &term, &goal) == Some(true) && !term.is_normal());
    }
    assert!(accepted > 200, "{accepted}");
}

#[test]
fn inhabitants_keep_their_type_when_shortened_or_passed_through_redexes() {
    let wrappers =
        ["\\m. m", "\\m. (\\i. i i m) (\\y. y)", "\\m. let k = \\x y. x in k m (k m)"].map(term);
    let (mut random, mut shortened) = (Random::new(5), 0);
    for _ in 0..5000 {
        let (world, goal) = (World::random(&mut random, 3), random_goal(&mut random, 3));
        let Ok(Some(found)) = world.ask_within(50_000, |cx| cx.inhabit(&written(&goal))) else {
            continue;
        };
        let short = world.ask(|cx| cx.eta_short(&found, &written(&goal))).unwrap();
        shortened += usize::from(short.is_some());
        let wrapped = Term::apply(random.pick(&wrappers).clone(), found.clone());
        for term in [found, wrapped].iter().chain(&short) {
            assert_ne!(
                compare(&world, term, &goal),
                Some(false),
                "{term} in {}",
                world.describe(&goal)
            );
        }
    }
    assert!(shortened > 20, "{shortened}");
}

#[test]
fn the_eta_short_form_is_offered_only_where_it_checks() {
    let short = |mode| {
        World::new(mode, &[])
            .ask(|cx| cx.eta_short(&term("\\f x. f x"), &ty("(a -> b & c) -> a -> b")))
    };
    assert_eq!(short(Mode::Subtyping).unwrap().unwrap().to_string(), "\\f. f");
    assert!(short(Mode::Plain).unwrap().is_none());
}

fn error(source: &str, goal: &str) -> String {
    let world = World::new(Mode::Subtyping, &[("z", "a")]);
    let error = world.ask(|cx| cx.check(&term(source), &ty(goal))).unwrap().unwrap_err();
    let fault = match error.fault {
        Fault::Mismatch { needed, found } => format!("{found} is not {needed}"),
        Fault::UnexpectedFunction { needed } => format!("a function is not {needed}"),
        Fault::NotAFunction { found } => format!("{found} is not a function"),
        Fault::Unknown(name) => format!("{name} is unknown"),
    };
    let conjunct = error.conjunct.map_or(String::new(), |conjunct| format!(" in {conjunct}"));
    format!("{}: {fault}{conjunct}", error.mark.unwrap().0)
}

#[test]
fn an_error_names_the_subterm_both_types_and_the_conjunct() {
    assert_eq!(error("\\x y. y", "a -> b -> a"), "2: b is not a");
    assert_eq!(error("\\x y. x", "(a -> b -> a) & (a -> b -> b)"), "2: a is not b in a -> b -> b");
    assert_eq!(error("\\x y. ?", "a -> a"), "1: a function is not a");
    assert_eq!(error("\\f. f z", "(b -> c) -> c"), "3: a is not b");
    assert_eq!(error("\\f. f z", "(a -> b) & (c -> d) -> e"), "1: b is not e");
    assert_eq!(error("\\f. f z z", "(a -> b) -> b"), "2: b is not a function");
    assert_eq!(error("\\f. f z f", "(a -> a -> b) -> b"), "5: a -> a -> b is not a");
    assert_eq!(error("(\\x y. y) (z z)", "b -> b"), "5: a is not a function");
    assert_eq!(error("let y = z in y", "b"), "1: a is not b");
    assert_eq!(error("7", "a"), "0: 7 is unknown");
}

#[test]
fn a_term_with_no_normal_form_is_never_accepted() {
    let verdict = |source| {
        World::new(Mode::Subtyping, &[])
            .ask_within(200_000, |cx| cx.has_type(&term(source), &ty("a -> a")))
    };
    assert!(verdict("(\\x. x x) (\\x. x x)").is_err());
    assert!(verdict("(\\u y. y) ((\\x. x x x) (\\x. x x x))").is_err());
}

#[test]
fn annotations_give_a_type_for_each_row() {
    let annotate = |source, goal| {
        World::new(Mode::Subtyping, &[]).ask(|cx| cx.annotate(&term(source), &ty(goal))).unwrap()
    };
    let found = annotate("\\x f. f ?", "(a -> (c -> b) -> b) & (d -> (d -> e) -> e)");
    assert_eq!(format!("{:?}", found.binders[&Mark(0)]), "[a, d]");
    assert_eq!(format!("{:?}", found.types[&Mark(3)]), "[c -> b, d -> e]");
    let rows: Vec<_> =
        found.holes[&Mark(4)].iter().map(|row| format!("{:?} {}", row.scope, row.needed)).collect();
    assert_eq!(rows, [r#"[("x", a), ("f", c -> b)] c"#, r#"[("x", d), ("f", d -> e)] d"#]);
    let found = annotate("let i = \\y. y in i i", "a -> a");
    assert_eq!(format!("{:?}", found.binders[&Mark(0)]), "[(a -> a) & ((a -> a) -> a -> a)]");
}

fn annotated(name: &Name, ty: Type, body: Term) -> Term {
    Term::annotated(Form::Lambda(name.clone(), body), Some(Annotation::Written(ty)), None)
}

/// The term with one of `types` on about half of its binders.
fn with_annotations(term: &Term, types: &[Tree], random: &mut Random) -> Term {
    let budget = Budget::default();
    let term =
        term.map_parts(&budget, |part, _| Ok(with_annotations(part, types, random))).unwrap();
    match term.form() {
        Form::Lambda(name, body) if random.below(2) == 0 => {
            annotated(name, written(random.pick(types)), body.clone())
        }
        _ => term,
    }
}

#[test]
fn annotated_terms_are_judged_by_the_rules_and_their_derivations_replay() {
    let (mut random, mut accepted, mut spoilt) = (Random::new(9), 0, 0);
    for round in 0..40_000 {
        let (world, goal) = (World::random(&mut random, 3), random_type(&mut random, 5, 3));
        let names: Vec<_> = world.assumptions.iter().map(|(name, _)| name.as_str()).collect();
        let bare = random_term(&mut random, 2 + round % 12, &names, true);
        let domains = goal.paths().into_iter().filter_map(|path| Some(path.sides()?.0));
        let mut types: Vec<Tree> = domains.chain(world.context()).chain([goal.clone()]).collect();
        types.extend(types.clone().iter().flat_map(Tree::conjuncts));
        let term = marked(&with_annotations(&bare, &types, &mut random));
        if term.has_annotations() && compare(&world, &bare, &goal) == Some(true) {
            let verdict = compare(&world, &term, &goal);
            accepted += usize::from(verdict == Some(true));
            spoilt += usize::from(verdict == Some(false));
        }
    }
    assert!(accepted > 100 && spoilt > 100, "{accepted} accepted, {spoilt} refused");
}

#[test]
fn the_kernel_holds_a_variable_to_its_annotation() {
    let identity = |declared| annotated(&"x".into(), ty(declared), Term::bound(0));
    let closed = |term: &Term, source| Judgement::Typing(Typing::closed(term, &ty(source)));
    let flaw = |rule, conclusion: Judgement, premise: Judgement| {
        let world = World::new(Mode::Subtyping, &[]);
        world.ask(|cx| cx.kernel().check_inference(rule, &conclusion, &[&premise])).unwrap().err()
    };
    let abstraction = |declared| {
        let scope = Scope::default().with("x".into(), ty("a & b"));
        let premise = Judgement::Typing(Typing { scope, term: Term::bound(0), ty: ty("a") });
        flaw(Rule::ArrowIntroduction, closed(&identity(declared), "a & b -> a"), premise)
    };
    assert!(abstraction("b & a").is_none());
    assert!(matches!(abstraction("a"), Some(Flaw::Conclusion(_))));

    let conjunct = |subject: Term| {
        let conclusion = closed(&identity("a & b"), "a & b -> a");
        flaw(Rule::MeetElimination, conclusion, closed(&subject, "(a & b -> a) & (a & b -> b)"))
    };
    assert!(conjunct(identity("b & a")).is_none());
    assert!(matches!(conjunct(identity("a")), Some(Flaw::Premise(0, _))));
    assert!(matches!(conjunct(term(r"\x. x")), Some(Flaw::Premise(0, _))));
}
