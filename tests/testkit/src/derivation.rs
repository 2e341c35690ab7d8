//! A literal check of derivations in λ∧≤ with no order on atoms: contexts are maps, terms have
//! names, and each rule is tried with its premises in every order.

use std::collections::{BTreeMap, BTreeSet};

use crate::tree::{self, Tree, arrow, meet};

#[derive(Clone)]
enum Term {
    Variable(String),
    Lambda(String, Box<Self>),
    Apply(Box<Self>, Box<Self>),
}

type Context = BTreeMap<String, Tree>;

#[derive(Clone)]
enum Judgement {
    Typing(Context, Term, Tree),
    Subtyping(Tree, Tree),
}

/// Whether `lines`, numbered from 1 and in ASCII, derive `statement`. No term may have a `let`.
pub fn derives(statement: &str, lines: &[String]) -> bool {
    let mut proved: Vec<Judgement> = Vec::new();
    for line in lines {
        let (judgement, cited) = line.split_once(") ").unwrap().1.split_once('[').unwrap();
        let mut words = cited.split([' ', ',', ']']).filter(|word| !word.is_empty());
        let (judgement, rule) = (read(judgement), words.next().unwrap());
        let premises = words.map(|number| proved.get(number.parse::<usize>().unwrap() - 1));
        let Some(mut premises) = premises.collect::<Option<Vec<_>>>() else { return false };
        // A rule with more than two premises takes them in any order as it is.
        let holds = follows(rule, &judgement, &premises) || {
            premises.reverse();
            follows(rule, &judgement, &premises)
        };
        if !holds {
            return false;
        }
        proved.push(judgement);
    }
    match (proved.last(), &read(statement)) {
        (Some(last), Judgement::Typing(context, term, ty)) => {
            type_in(last, context, term).as_ref() == Some(ty)
        }
        (Some(last), Judgement::Subtyping(lower, upper)) => is_below(last, lower, upper),
        (None, _) => false,
    }
}

fn follows(rule: &str, line: &Judgement, premises: &[&Judgement]) -> bool {
    match line {
        Judgement::Typing(context, term, ty) => typing_follows(rule, (context, term, ty), premises),
        Judgement::Subtyping(lower, upper) => subtyping_follows(rule, lower, upper, premises),
    }
}

fn typing_follows(
    rule: &str,
    (context, term, ty): (&Context, &Term, &Tree),
    premises: &[&Judgement],
) -> bool {
    let type_of = |premise: &Judgement, term| type_in(premise, context, term);
    match (rule, term, premises) {
        ("Ax", Term::Variable(name), []) => context.get(name) == Some(ty),
        ("->I", Term::Lambda(written, _), [Judgement::Typing(inner, body, to)]) => {
            inner.iter().any(|(name, from)| {
                let mut extended = context.clone();
                let is_fresh = extended.insert(name.clone(), from.clone()).is_none();
                let abstraction = Term::Lambda(name.clone(), Box::new(body.clone()));
                (is_fresh || name == written)
                    && extended == *inner
                    && *ty == arrow(from.clone(), to.clone())
                    && nameless(&abstraction, &[]) == nameless(term, &[])
            })
        }
        ("->E", Term::Apply(function, argument), [first, second]) => type_of(second, argument)
            .is_some_and(|from| type_of(first, function) == Some(arrow(from, ty.clone()))),
        ("&I", _, [_, ..]) => {
            let parts: Option<Vec<_>> = premises.iter().map(|it| type_of(it, term)).collect();
            parts.is_some_and(|parts| meet(parts) == *ty)
        }
        ("&E", _, [premise]) => type_of(premise, term).is_some_and(|whole| includes(&whole, ty)),
        ("<:", _, [first, second]) => {
            type_of(first, term).is_some_and(|own| is_below(second, &own, ty))
        }
        _ => false,
    }
}

fn subtyping_follows(rule: &str, lower: &Tree, upper: &Tree, premises: &[&Judgement]) -> bool {
    match (rule, premises, lower.sides(), upper.sides()) {
        ("Refl" | "Atom", [], ..) => {
            lower == upper && (rule == "Refl" || matches!(lower, Tree::Atom(_)))
        }
        ("&L", [], ..) => includes(lower, upper),
        ("Dist", [], _, Some((from, to))) => {
            let result = |part: Tree| part.sides().filter(|it| it.0 == from).map(|it| it.1);
            let results: Option<Vec<_>> = lower.conjuncts().into_iter().map(result).collect();
            results.is_some_and(|results| meet(results) == to)
        }
        ("&", [_, ..], ..) => {
            let sides = premises.iter().map(|premise| match premise {
                Judgement::Subtyping(lower, upper) => Some((lower.clone(), upper.clone())),
                Judgement::Typing(..) => None,
            });
            let sides: Option<(Vec<_>, Vec<_>)> = sides.collect();
            sides.is_some_and(|(left, right)| meet(left) == *lower && meet(right) == *upper)
        }
        ("->", [domains, results], Some((s1, t1)), Some((s2, t2))) => {
            is_below(domains, &s2, &s1) && is_below(results, &t1, &t2)
        }
        ("Trans", [Judgement::Subtyping(start, middle), second], ..) => {
            start == lower && is_below(second, middle, upper)
        }
        _ => false,
    }
}

/// The type that `judgement` gives, if it is about `term` in `context`.
fn type_in(judgement: &Judgement, context: &Context, term: &Term) -> Option<Tree> {
    let Judgement::Typing(own, subject, ty) = judgement else { return None };
    (own == context && nameless(subject, &[]) == nameless(term, &[])).then(|| ty.clone())
}

fn is_below(judgement: &Judgement, lower: &Tree, upper: &Tree) -> bool {
    matches!(judgement, Judgement::Subtyping(left, right) if left == lower && right == upper)
}

fn includes(whole: &Tree, part: &Tree) -> bool {
    BTreeSet::from_iter(part.conjuncts()).is_subset(&BTreeSet::from_iter(whole.conjuncts()))
}

/// The term as text, with the depth of its binder for each bound variable.
fn nameless(term: &Term, bound: &[&str]) -> String {
    match term {
        Term::Variable(name) => {
            bound.iter().rposition(|it| it == name).map_or(name.clone(), |at| at.to_string())
        }
        Term::Lambda(name, body) => format!("(\\ {})", nameless(body, &[bound, &[name]].concat())),
        Term::Apply(left, right) => {
            format!("({} {})", nameless(left, bound), nameless(right, bound))
        }
    }
}

fn read(judgement: &str) -> Judgement {
    if let Some((lower, upper)) = judgement.split_once(" <: ") {
        return Judgement::Subtyping(tree::parse(lower), tree::parse(upper));
    }
    let (context, claim) = judgement.split_once("|-").unwrap_or(("", judgement));
    let entries = context.split(',').filter_map(|entry| entry.split_once(':'));
    let context = entries.map(|(name, ty)| (name.trim().to_owned(), tree::parse(ty))).collect();
    let (term, ty) = claim.split_once(':').unwrap();
    let spaced = ["(", ")", "\\", "."]
        .iter()
        .fold(term.to_owned(), |text, sign| text.replace(sign, &format!(" {sign} ")));
    Judgement::Typing(
        context,
        read_term(&mut spaced.split_whitespace().rev().collect()),
        tree::parse(ty),
    )
}

fn read_term(tokens: &mut Vec<&str>) -> Term {
    let mut parts = Vec::new();
    while let Some(token) = tokens.pop_if(|token| *token != ")") {
        parts.push(match token {
            "(" => (read_term(tokens), tokens.pop()).0,
            "\\" => {
                let names = std::iter::from_fn(|| tokens.pop().filter(|name| *name != "."));
                let names: Vec<String> = names.map(str::to_owned).collect();
                names
                    .into_iter()
                    .rfold(read_term(tokens), |body, name| Term::Lambda(name, Box::new(body)))
            }
            name => Term::Variable(name.to_owned()),
        });
    }
    parts.into_iter().reduce(|left, right| Term::Apply(Box::new(left), Box::new(right))).unwrap()
}
