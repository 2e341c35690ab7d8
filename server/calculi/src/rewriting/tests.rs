//! The reducer against a literal one, which works on names and substitutes by the textbook's clauses.

use itype_testkit::named::Named;

use super::{Link, Normalisation, Reducer, Slip, Strategy};
use crate::Budget;
use crate::lambda::testing::{Random, doubled, nested, parse, random_term};
use crate::lambda::{Form, Term, Untyped};

fn with_reducer<T>(
    has_eta: bool,
    steps: u64,
    work: impl FnOnce(&mut Reducer<'_, Untyped<'_>>) -> T,
) -> T {
    let budget = Budget::new(steps);
    work(&mut Reducer::new(Untyped::new(&budget), has_eta, &budget))
}

/// The term with a name for each binder by its depth, so that some substitutions must rename.
fn named(term: &Term) -> Named {
    fn under(term: &Term, depth: u32) -> Named {
        match term.form() {
            Form::Bound(index) => Named::Variable(format!("v{}", depth - 1 - index)),
            Form::Free(name) => Named::Variable(name.to_string()),
            Form::Lambda(_, body) => {
                Named::Lambda(format!("v{depth}"), Box::new(under(body, depth + 1)))
            }
            Form::Apply(function, argument) => {
                Named::Apply(Box::new(under(function, depth)), Box::new(under(argument, depth)))
            }
            _ => unreachable!("the terms are pure"),
        }
    }
    under(term, 0)
}

fn terms(seed: u8, count: usize) -> impl Iterator<Item = Term> {
    let mut random = Random::new(seed);
    let constants = ["a", "b", r"\x. x x", r"\x y. x"];
    (0..count).map(move |number| random_term(&mut random, 6 + number % 9, &constants, false))
}

fn links(terms: &[Term]) -> Vec<Link<Term>> {
    terms.iter().map(|term| Link { term: term.clone(), is_refolded: false }).collect()
}

/// Whether the literal reducer finds `terms` a complete chain.
fn is_literally_right(terms: &[Term], strategy: Strategy, has_eta: bool) -> bool {
    let terms: Vec<Named> = terms.iter().map(named).collect();
    let steps = |term: &Named| term.steps(strategy.name(), has_eta);
    let mut has_come_back = false;
    for (at, pair) in terms.windows(2).enumerate() {
        if steps(&pair[0]).iter().any(|next| next.is_renaming_of(&pair[1])) {
            has_come_back = terms[..=at].iter().any(|earlier| earlier.is_renaming_of(&pair[1]));
        } else if !pair[0].is_renaming_of(&pair[1]) {
            return false;
        }
    }
    has_come_back || steps(terms.last().unwrap()).is_empty()
}

#[test]
fn computed_chains_are_accepted_and_changed_ones_only_if_they_are_still_right() {
    let (mut random, mut refused, mut still_right) = (Random::new(3), 0, 0);
    for (number, start) in terms(1, 3000).enumerate() {
        let (strategy, has_eta) = (Strategy::ALL[number % 6], number % 5 == 0);
        let Ok(chain) = with_reducer(has_eta, 5000, |it| it.chain(&start, strategy)) else {
            continue;
        };
        let is_accepted = |chain: &[Term]| {
            let verdict = with_reducer(has_eta, 10_000_000, |it| {
                it.judge_chain(&start, &links(chain), strategy)
            })
            .unwrap();
            let is_accepted = verdict.is_complete && verdict.slips.is_empty();
            let whole = [std::slice::from_ref(&start), chain].concat();
            assert_eq!(
                is_accepted,
                is_literally_right(&whole, strategy, has_eta),
                "{strategy:?} {whole:?}"
            );
            is_accepted
        };
        assert!(is_accepted(&chain), "{start}");
        for change in (0..3).filter(|_| !chain.is_empty()) {
            let (mut changed, at) = (chain.clone(), random.below(chain.len()));
            let before = at.checked_sub(1).map_or(&start, |at| &chain[at]);
            match change {
                0 => drop(changed.remove(at)),
                1 => {
                    changed[at] = random
                        .pick(&with_reducer(true, 1_000_000, |it| it.reducts(before)).unwrap())
                        .clone()
                }
                _ => changed[at] = parse(&changed[at].to_string().replacen(['a', 'x'], "b", 1)),
            }
            *(if is_accepted(&changed) { &mut still_right } else { &mut refused }) += 1;
        }
    }
    assert!(refused > 1000 && still_right > 500, "{refused} and {still_right}");
}

#[test]
fn the_reducts_are_those_of_the_literal_reducer() {
    for (number, term) in terms(2, 2000).enumerate() {
        let has_eta = number % 2 == 0;
        let reducts: Vec<Named> = with_reducer(has_eta, 1_000_000, |it| it.reducts(&term))
            .unwrap()
            .iter()
            .map(named)
            .collect();
        let literal = named(&term).steps("any", has_eta);
        for step in &literal {
            assert_eq!(reducts.iter().filter(|it| it.is_renaming_of(step)).count(), 1, "{term}");
        }
        assert!(
            reducts.iter().all(|it| literal.iter().any(|step| step.is_renaming_of(it))),
            "{term}"
        );
    }
}

/// The whole graph of reducts, if it is small: for each term, the numbers of its successors.
fn graph(term: &Term) -> Option<(Vec<Named>, Vec<Vec<usize>>)> {
    let (mut nodes, mut edges) = (vec![named(term)], Vec::new());
    while let Some(node) = nodes.get(edges.len()) {
        let steps = node.steps("any", false);
        let number = |step: Named| {
            nodes.iter().position(|it| it.is_renaming_of(&step)).unwrap_or_else(|| {
                nodes.push(step);
                nodes.len() - 1
            })
        };
        edges.push(steps.into_iter().map(number).collect());
        (nodes.len() < 40).then_some(())?;
    }
    Some((nodes, edges))
}

#[test]
fn normalisation_and_convertibility_agree_with_finite_graphs() {
    let (mut counts, mut previous) = ([0; 5], None);
    for term in terms(3, 4000) {
        let Some((nodes, edges)) = graph(&term) else { continue };
        let mut ends = vec![false; nodes.len()];
        while let Some(node) =
            (0..nodes.len()).find(|&it| !ends[it] && edges[it].iter().all(|&next| ends[next]))
        {
            ends[node] = true;
        }
        let found = match with_reducer(false, 1_000_000, |it| it.normalisation(&term)).unwrap() {
            Normalisation::Always => 0,
            Normalisation::Sometimes(_) => 1,
            Normalisation::Never(_) => 2,
        };
        assert_eq!(
            found,
            if ends[0] {
                0
            } else if edges.iter().any(Vec::is_empty) {
                1
            } else {
                2
            },
            "{term}"
        );
        counts[found] += 1;
        // Terms with no normal form are the hard ones, so those are compared with each other.
        if found == 2
            && let Some((other, others)) = previous.replace((term.clone(), nodes.clone()))
        {
            let meet = nodes.iter().any(|node| others.iter().any(|it| it.is_renaming_of(node)));
            assert_eq!(
                with_reducer(false, 1_000_000, |it| it.are_convertible(&term, &other)),
                Ok(meet),
                "{term} ~ {other}"
            );
            let reduct = parse(&nodes.last().unwrap().to_string());
            assert_eq!(
                with_reducer(false, 1_000_000, |it| it.are_convertible(&reduct, &term)),
                Ok(true),
                "{term}"
            );
            counts[3 + usize::from(meet)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 0), "{counts:?}");
}

#[test]
fn a_term_is_never_said_to_differ_from_its_own_reduct() {
    let (mut random, mut decided) = (Random::new(4), 0);
    let fixed_point = parse(r"\f. (\x. f (x x)) (\x. f (x x))");
    for (number, body) in terms(4, 300).enumerate() {
        let (term, has_eta) = (Term::apply(fixed_point.clone(), body), number % 2 == 0);
        let wander = |_| {
            (0..3).fold(term.clone(), |term, _| {
                let reducts = with_reducer(has_eta, 1_000_000, |it| it.reducts(&term)).unwrap();
                if reducts.is_empty() { term } else { random.pick(&reducts).clone() }
            })
        };
        let [left, right] = [(); 2].map(wander);
        let verdict = with_reducer(has_eta, 300_000, |it| it.are_convertible(&left, &right));
        assert_ne!(verdict, Ok(false), "{left} ~ {right}");
        decided += usize::from(verdict.is_ok());
    }
    assert!(decided > 250, "{decided}");
}

#[test]
fn each_slip_is_named() {
    let slip = |from, to| {
        with_reducer(false, 1_000_000, |it| it.slip(&parse(from), &parse(to), Strategy::Any))
            .unwrap()
    };
    assert_eq!(slip(r"\y. (\x y. x y) y", r"\y y. y y"), Slip::Capture("y".into()));
    assert_eq!(slip(r"(\x y. x) a b", "a"), Slip::Skip(2));
    assert_eq!(slip(r"(\f x. f (f x)) (\f x. f (f x))", r"\f x. f (f (f (f x)))"), Slip::Skip(6));
    assert_eq!(slip(r"\x. f x", "f"), Slip::Eta);
    assert_eq!(slip("a", r"(\x. x) a"), Slip::Expansion);
    assert_eq!(slip("a", "b"), Slip::AfterNormalForm);
    assert_eq!(slip(r"(\x. x) a", "b"), Slip::NoStep);
}

#[test]
fn deep_and_shared_terms_take_steps() {
    let redex = parse(r"(\x. x) a");
    let deep = with_reducer(false, Budget::DEFAULT_STEPS, |it| {
        it.step(&nested(redex.clone(), 100_000), Strategy::Normal)
    });
    assert!(deep.unwrap().unwrap().is_normal());
    let shared = doubled(redex, 50);
    let reduct = with_reducer(false, 10_000, |it| it.step(&shared, Strategy::Normal));
    assert_eq!(reduct.unwrap().unwrap().size(), shared.size() - 3);
    assert!(with_reducer(false, 10_000, |it| it.reducts(&shared)).is_err());
}
