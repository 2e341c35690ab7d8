//! Draws untyped terms: to reduce, to substitute in, and with a `let`.

use std::fmt;

use itype_syntax::SystemName;
use rand::Rng;

use super::draw::Candidate;
use super::filter::LINKS;
use super::{Random, Request};

const BINDERS: [&str; 6] = ["x", "y", "z", "u", "v", "w"];

/// A term as it is written, so names count.
#[derive(Clone)]
enum Term {
    Name(&'static str),
    Lambda(&'static str, Box<Term>),
    Apply(Box<Term>, Box<Term>),
}

impl Term {
    fn lambda(name: &'static str, body: Self) -> Self {
        Self::Lambda(name, Box::new(body))
    }

    fn apply(self, argument: Self) -> Self {
        Self::Apply(Box::new(self), Box::new(argument))
    }

    /// The number of free occurrences.
    fn uses(&self, name: &str) -> usize {
        match self {
            Self::Name(used) => usize::from(*used == name),
            Self::Lambda(bound, _) if *bound == name => 0,
            Self::Lambda(_, body) => body.uses(name),
            Self::Apply(function, argument) => function.uses(name) + argument.uses(name),
        }
    }

    /// Substitution that renames nothing, and so may capture.
    fn graft(&self, name: &str, value: &Self) -> Self {
        match self {
            _ if self.uses(name) == 0 => self.clone(),
            Self::Name(_) => value.clone(),
            Self::Lambda(bound, body) => Self::lambda(bound, body.graft(name, value)),
            Self::Apply(function, argument) => {
                function.graft(name, value).apply(argument.graft(name, value))
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => out.write_str(name),
            Self::Lambda(name, body) => write!(out, "\\{name}. {body}"),
            Self::Apply(function, argument) => {
                match **function {
                    Self::Lambda(..) => write!(out, "({function}) "),
                    _ => write!(out, "{function} "),
                }?;
                match **argument {
                    Self::Name(name) => out.write_str(name),
                    _ => write!(out, "({argument})"),
                }
            }
        }
    }
}

fn pick(names: &[&'static str], random: &mut Random) -> &'static str {
    names[random.random_range(0..names.len())]
}

pub(super) fn reduction(request: &Request, random: &mut Random) -> Candidate {
    let links = *request.size.as_ref().unwrap_or(&LINKS).start();
    let redexes = random.random_range((links / 3).max(2)..=links.max(2) + 1);
    Candidate::new(format!("#reduce {}", reducible(redexes, 0, random)), [])
}

/// A term with so many redexes under `depth` binders. Names go by depth, so renamed terms are equal.
fn reducible(redexes: usize, depth: usize, random: &mut Random) -> Term {
    let binder = BINDERS[depth % BINDERS.len()];
    let mut variable = |depth: usize| {
        let is_free = depth == 0 || random.random_bool(0.15);
        let back = random.random_range(1..=depth.clamp(1, 2));
        Term::Name(if is_free { "f" } else { BINDERS[(depth - back) % BINDERS.len()] })
    };
    let Some(inner) = redexes.checked_sub(1) else {
        let normal = [
            variable(depth),
            variable(depth).apply(variable(depth)),
            Term::lambda(binder, variable(depth + 1)),
            Term::lambda(binder, variable(depth + 1).apply(variable(depth + 1))),
        ];
        return normal[random.random_range(0..normal.len())].clone();
    };
    let head = variable(depth);
    match random.random_range(0..10) {
        0 => Term::lambda(binder, reducible(redexes, depth + 1, random)),
        1 => head.apply(reducible(redexes, depth, random)),
        2 => reducible(redexes, depth, random).apply(reducible(0, depth, random)),
        _ => {
            let in_body = random.random_range(0..=inner);
            let function = Term::lambda(binder, reducible(in_body, depth + 1, random));
            function.apply(reducible(inner - in_body, depth, random))
        }
    }
}

/// `#subst M [x := N]`, whose slip is to rename nothing.
pub(super) fn substitution(random: &mut Random) -> Option<Candidate> {
    let term = over_few_names(random.random_range(3..=5), random);
    let value = over_few_names(random.random_range(1..=2), random);
    let slip = Some(term.graft("x", &value).to_string());
    let candidate = Candidate::new(format!("#subst ({term}) [x := {value}]"), []);
    (1..=2).contains(&term.uses("x")).then_some(Candidate { slip, ..candidate })
}

/// A term with so many uses of `x`, `y` and `z`, which are free and bound at random.
fn over_few_names(uses: usize, random: &mut Random) -> Term {
    let term = if uses == 1 {
        Term::Name(pick(&BINDERS[..3], random))
    } else {
        let in_function = random.random_range(1..uses);
        over_few_names(in_function, random).apply(over_few_names(uses - in_function, random))
    };
    let is_bound = random.random_bool(if uses == 1 { 0.1 } else { 0.5 });
    if is_bound { Term::lambda(pick(&BINDERS[..3], random), term) } else { term }
}

/// `\g. let f = \x. M in N`, where `N` uses `f` twice or more, and a number if the system has any.
pub(super) fn with_let(request: &Request, random: &mut Random) -> Option<Candidate> {
    let numbers: &[_] = if request.system == SystemName::Hm { &[] } else { &["1", "0.5"] };
    let parameters = &BINDERS[..random.random_range(1..=2)];
    let uses = random.random_range(1..=3);
    let value = applications(uses, &[parameters, &["g"]].concat(), &[], random);
    let body = applications(random.random_range(3..=6), &["f", "f", "g"], numbers, random);
    let is_fit = body.uses("f") >= 2
        && value.uses("x") > 0
        && value.uses("g") + body.uses("g") > 0
        && (numbers.is_empty() || numbers.iter().any(|number| body.uses(number) > 0));
    let (kind, parameters) = (request.kind.as_str(), parameters.join(" "));
    is_fit.then(|| {
        Candidate::new(format!("#{kind} \\g. let f = \\{parameters}. {value} in {body}"), [])
    })
}

/// So many `names` and `numbers` applied to each other. A number is only ever an argument.
fn applications(
    uses: usize,
    names: &[&'static str],
    numbers: &[&'static str],
    random: &mut Random,
) -> Term {
    if uses == 1 {
        return Term::Name(pick(names, random));
    }
    let in_argument = random.random_range(1..uses);
    let function = applications(uses - in_argument, names, numbers, random);
    let is_number = in_argument == 1 && !numbers.is_empty() && random.random_bool(0.7);
    function.apply(applications(
        in_argument,
        if is_number { numbers } else { names },
        numbers,
        random,
    ))
}
