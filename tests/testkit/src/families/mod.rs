//! Hard problems with known answers, for the tests and the benchmarks.

mod steep;

use std::collections::BTreeSet;

pub use steep::STEEP_FAMILIES;

use crate::tree::{Tree, arrow, arrows, atom, meet};

/// Gives a random number below its argument.
pub type Dice<'d> = &'d mut dyn FnMut(usize) -> usize;

/// What an instance asks.
pub enum Question {
    /// Whether the type is inhabited.
    Goal(Tree),
    /// Whether the first type is below the second.
    Subtype(Tree, Tree),
}

/// One problem of a family.
pub struct Instance {
    /// The variables in scope.
    pub assumptions: Vec<(String, Tree)>,
    /// What is asked.
    pub question: Question,
    /// Known by construction or by another method.
    pub answer: bool,
}

/// A name, and the instance of each size.
pub type Family = (&'static str, fn(usize, Dice<'_>) -> Instance);

/// Every family. The function of its name says what it encodes.
pub const FAMILIES: [Family; 18] = [
    ("counter", |size, _| goal(true, counter_rows(size))),
    ("counter_empty", |size, _| {
        goal(false, [counter_rows(size), vec![parity(size, "even")]].concat())
    }),
    ("bus", |size, _| goal(true, bus_rows(size))),
    ("bus_empty", |size, _| goal(false, [bus_rows(size), vec![bus_parity(size)]].concat())),
    ("sat", sat),
    ("choices", choices),
    ("binders", binders),
    ("trees", trees),
    ("needle", needle),
    ("pigeons", pigeons),
    ("suffix", suffix),
    ("maze", maze),
    ("qbf", |size, dice| qbf(size, 1, dice)),
    ("qbf_rows", |size, dice| qbf(size, 3, dice)),
    ("doubling", doubling),
    ("monads", monads),
    ("counter_rank3", counter_rank3),
    ("subtyping", subtyping),
];

fn goal(answer: bool, rows: Vec<Tree>) -> Instance {
    Instance { assumptions: Vec::new(), question: Question::Goal(meet(rows)), answer }
}

fn numbered(stem: &str, number: usize) -> Tree {
    atom(format!("{stem}{number}"))
}

fn step(from: &str, to: &str) -> Tree {
    arrow(atom(from), atom(to))
}

/// The type of the operation that sets `carry` and clears the bits below it, in the row of `bit`.
fn increment(bit: usize, carry: usize) -> Tree {
    match bit.cmp(&carry) {
        std::cmp::Ordering::Less => step("one", "zero"),
        std::cmp::Ordering::Equal => step("zero", "one"),
        std::cmp::Ordering::Greater => meet([step("zero", "zero"), step("one", "one")]),
    }
}

/// Kuśmierek's binary counter, with a row for each bit. Its one inhabitant has 2^n - 1 applications.
fn counter_rows(bits: usize) -> Vec<Tree> {
    let row = |bit| arrows((0..bits).map(|carry| increment(bit, carry)), step("zero", "one"));
    (0..bits).map(row).collect()
}

/// A row that wants an even or an odd number of the counter's steps.
fn parity(bits: usize, wanted: &str) -> Tree {
    arrows(vec![meet([step("even", "odd"), step("odd", "even")]); bits], step("even", wanted))
}

/// The counter, with two rows that disagree on the parity of its steps. They alone are enough.
fn needle(bits: usize, _: Dice<'_>) -> Instance {
    goal(false, [counter_rows(bits), vec![parity(bits, "even"), parity(bits, "odd")]].concat())
}

/// The counter as the argument of an assumption, beside one whose rows split for ever.
fn counter_rank3(bits: usize, _: Dice<'_>) -> Instance {
    let endless = arrow(meet([step("a", "done"), step("b", "done")]), atom("done"));
    let assumptions = vec![
        ("endless".into(), endless),
        ("finish".into(), arrow(meet(counter_rows(bits)), atom("done"))),
    ];
    Instance { assumptions, ..goal(true, vec![atom("done")]) }
}

/// Moves a row from state `a` to `b`, and binds a variable that will move it from `c` to `d`.
fn switch([a, b, c, d]: [usize; 4]) -> Tree {
    let state = |number| numbered("s", number);
    arrow(arrow(arrow(state(d), state(c)), state(b)), state(a))
}

/// After Urzyczyn: a counter that binds a variable at each step, and needs them all to count back.
fn bus_rows(bits: usize) -> Vec<Tree> {
    let operation = |bit: usize, carry: usize| match bit.cmp(&carry) {
        std::cmp::Ordering::Less => meet([switch([0, 0, 2, 2]), switch([1, 1, 3, 3])]),
        std::cmp::Ordering::Equal => switch([0, 1, 2, 3]),
        std::cmp::Ordering::Greater => switch([1, 0, 3, 2]),
    };
    let row = |bit| {
        let operations = (0..bits).map(|carry| operation(bit, carry));
        arrows(operations.chain([step("s2", "s1"), atom("s3")]), atom("s0"))
    };
    (0..bits).map(row).collect()
}

/// A row that wants the bus to come back in an even number of steps.
fn bus_parity(bits: usize) -> Tree {
    let toggle = meet([switch([0, 1, 2, 3]), switch([1, 0, 3, 2])]);
    arrows(vec![toggle; bits].into_iter().chain([step("s2", "s1"), atom("s2")]), atom("s0"))
}

/// A disjunction of three variables, each with the value that makes it true.
type Clause = Vec<(usize, bool)>;

fn clauses(variables: usize, count: usize, dice: Dice<'_>) -> Vec<Clause> {
    let mut clause = || {
        let mut chosen = BTreeSet::new();
        while chosen.len() < 3 {
            chosen.insert(dice(variables));
        }
        chosen.into_iter().map(|variable| (variable, dice(2) == 1)).collect()
    };
    (0..count).map(|_| clause()).collect()
}

/// Whether the clauses hold with their variables quantified in order, by Davis and Putnam's rules.
fn holds(mut clauses: Vec<Clause>, is_universal: fn(usize) -> bool) -> bool {
    for clause in &mut clauses {
        while clause.pop_if(|(variable, _)| is_universal(*variable)).is_some() {}
    }
    let literals: BTreeSet<_> = clauses.iter().flatten().copied().collect();
    let Some(&(first, _)) = literals.first().filter(|_| !clauses.contains(&Vec::new())) else {
        return clauses.is_empty();
    };
    let with = |(variable, value): (usize, bool)| {
        let left = clauses.iter().filter(|clause| !clause.contains(&(variable, value)));
        let shortened =
            |clause: &Clause| clause.iter().copied().filter(|it| it.0 != variable).collect();
        holds(left.map(shortened).collect(), is_universal)
    };
    let unit = clauses.iter().find(|clause| clause.len() == 1).map(|clause| clause[0]);
    let pure = literals.iter().find(|(variable, value)| !literals.contains(&(*variable, !value)));
    match unit.or(pure.map(|&(variable, value)| (variable, value != is_universal(variable)))) {
        Some(forced) => with(forced),
        None if is_universal(first) => with((first, true)) && with((first, false)),
        None => with((first, true)) || with((first, false)),
    }
}

/// Random 3-SAT at the threshold. A term is an assignment, and each clause is a row that reads it.
fn sat(variables: usize, dice: Dice<'_>) -> Instance {
    let clauses = clauses(variables, (43 * variables + 5) / 10, dice);
    let row = |clause: &Clause| {
        let assign = |(at, value)| {
            let next = if clause.contains(&(at, value)) { "met" } else { "unmet" };
            let pass = |from, to| arrow(numbered(from, at), numbered(to, at + 1));
            meet([pass("met", "met"), pass("unmet", next)])
        };
        let literals = (0..variables).flat_map(|at| [(at, true), (at, false)]);
        arrows(literals.map(assign), arrow(numbered("unmet", 0), numbered("met", variables)))
    };
    goal(holds(clauses.clone(), |_| false), clauses.iter().map(row).collect())
}

/// A random quantified Boolean formula as a simple type, in as many rows as there are `copies`.
fn qbf(variables: usize, copies: usize, dice: Dice<'_>) -> Instance {
    let (clauses, is_universal) =
        (clauses(variables, (9 * variables + 5) / 10, dice), |at| at % 3 == 0);
    let row = |copy| {
        let name = |stem, at| numbered(&format!("{stem}{copy}_"), at);
        let literal = |(at, value)| name(if value { "t" } else { "f" }, at);
        let mut premises = Vec::new();
        for (at, clause) in clauses.iter().enumerate() {
            premises.extend(clause.iter().map(|it| arrow(literal(*it), name("c", at))));
        }
        premises.push(arrows((0..clauses.len()).map(|at| name("c", at)), name("q", variables)));
        for at in 0..variables {
            let cases = [true, false].map(|value| arrow(literal((at, value)), name("q", at + 1)));
            match is_universal(at) {
                true => premises.push(arrows(cases, name("q", at))),
                false => premises.extend(cases.map(|case| arrow(case, name("q", at)))),
            }
        }
        arrows(premises, name("q", 0))
    };
    goal(holds(clauses.clone(), is_universal), (0..copies).map(row).collect())
}

/// More pigeons than holes. Each step puts the next pigeon in a hole, whose row allows that once.
fn pigeons(holes: usize, _: Dice<'_>) -> Instance {
    let hole = |own| {
        let others = meet([step("free", "free"), step("taken", "taken")]);
        let put = |hole| if hole == own { step("free", "taken") } else { others.clone() };
        arrows((0..holes).map(put), step("free", "taken"))
    };
    let next = meet((0..=holes).map(|at| arrow(numbered("n", at), numbered("n", at + 1))));
    let count = arrows(vec![next; holes], arrow(numbered("n", 0), numbered("n", holes + 1)));
    goal(false, (0..holes).map(hole).chain([count]).collect())
}

const STATES: usize = 6;

/// Nondeterministic automata, one in each row, that all accept a planted word.
fn choices(automata: usize, dice: Dice<'_>) -> Instance {
    automata_with(automata, dice, |from, to| arrow(numbered("q", from), numbered("q", to)))
}

fn automata_with(automata: usize, dice: Dice<'_>, edge: fn(usize, usize) -> Tree) -> Instance {
    let word: Vec<_> = (0..8).map(|_| dice(2)).collect();
    let mut row = || {
        let mut letters = [(); 2]
            .map(|()| (0..2 * STATES).map(|to| edge(dice(STATES), to / 2)).collect::<Vec<_>>());
        let run: Vec<_> = (0..=word.len()).map(|_| dice(STATES)).collect();
        for (letter, states) in word.iter().zip(run.windows(2)) {
            letters[*letter].push(edge(states[0], states[1]));
        }
        arrows(letters.map(meet), arrow(numbered("q", run[0]), numbered("q", run[word.len()])))
    };
    goal(true, (0..automata).map(|_| row()).collect())
}

/// Like `choices`, but each transition binds a variable, at a type that depends on the transition.
fn binders(automata: usize, dice: Dice<'_>) -> Instance {
    automata_with(automata, dice, |from, to| {
        arrow(arrow(numbered("b", from), numbered("q", from)), numbered("q", to))
    })
}

/// Nondeterministic tree automata, one in each row, that all accept a planted tree.
fn trees(automata: usize, dice: Dice<'_>) -> Instance {
    // Each node is a letter over two earlier ones, of which the first two are the leaves.
    let tree: Vec<_> = (2..6).map(|node| (dice(2), node - 1, dice(node))).collect();
    let mut row = || {
        let state = |number| numbered("q", number);
        let rule = |left, right, to| arrows([state(left), state(right)], state(to));
        let mut random_rule = |to| rule(dice(STATES), dice(STATES), to / 2);
        let mut letters =
            [(); 2].map(|()| (0..2 * STATES).map(&mut random_rule).collect::<Vec<_>>());
        let run: Vec<_> = (0..2 + tree.len()).map(|_| dice(STATES)).collect();
        for (&(letter, left, right), &to) in tree.iter().zip(&run[2..]) {
            letters[letter].push(rule(run[left], run[right], to));
        }
        arrows(
            letters.map(meet).into_iter().chain([state(run[0]), state(run[1])]),
            state(run[run.len() - 1]),
        )
    };
    goal(true, (0..automata).map(|_| row()).collect())
}

/// No word has both `a` and `b` at one position. Read from its end, that takes 2^n sets of states.
fn suffix(position: usize, _: Dice<'_>) -> Instance {
    let row = |wanted| {
        let letter = |letter| {
            let moves = (0..=position).filter(|at| *at < position || letter == wanted);
            let moves = moves.map(|at| arrow(numbered("q", at), numbered("q", at + 1)));
            meet(moves.chain([arrow(numbered("q", position + 1), numbered("q", position + 1))]))
        };
        arrows([letter(0), letter(1), numbered("q", 0)], numbered("q", position + 1))
    };
    goal(false, vec![row(0), row(1)])
}

/// A walk across a grid in which three cells in ten are blocked: one row, and a large context.
fn maze(side: usize, dice: Dice<'_>) -> Instance {
    let last = side * side - 1;
    let is_free: Vec<_> =
        (0..=last).map(|cell| dice(10) < 7 || cell == 0 || cell == last).collect();
    let neighbours = |cell: usize| {
        let (row, column) = (cell / side, cell % side);
        let to = [
            (row.wrapping_sub(1), column),
            (row + 1, column),
            (row, column.wrapping_sub(1)),
            (row, column + 1),
        ];
        to.map(|(row, column)| (row < side && column < side).then(|| row * side + column))
    };
    let free = (0..=last).filter(|cell| is_free[*cell]);
    let mut assumptions: Vec<_> =
        free.map(|cell| (format!("is_free{cell}"), numbered("free", cell))).collect();
    assumptions.push(("start".into(), numbered("at", 0)));
    for (direction, name) in ["up", "down", "left", "right"].into_iter().enumerate() {
        let go = |from| {
            let to = neighbours(from)[direction]?;
            Some(arrows([numbered("free", to), numbered("at", from)], numbered("at", to)))
        };
        assumptions.push((name.into(), meet((0..=last).filter_map(go))));
    }
    let (mut reached, mut pending) = (BTreeSet::from([0]), vec![0]);
    while let Some(cell) = pending.pop() {
        pending.extend(
            neighbours(cell).into_iter().flatten().filter(|to| is_free[*to] && reached.insert(*to)),
        );
    }
    Instance { assumptions, ..goal(reached.contains(&last), vec![numbered("at", last)]) }
}

/// Each level needs the one below twice, under different binders: a term of size 2^n.
fn doubling(levels: usize, _: Dice<'_>) -> Instance {
    let level = |at| {
        arrows(
            ["x", "y"].map(|stem| arrow(numbered(stem, at), numbered("p", at))),
            numbered("p", at + 1),
        )
    };
    goal(true, vec![arrows((0..levels).map(level), arrow(numbered("p", 0), numbered("p", levels)))])
}

/// No value gets out of a monad, whose `bind` and `return` are given at n types.
fn monads(types: usize, _: Dice<'_>) -> Instance {
    let (plain, boxed) = (|at| numbered("a", at), |at| numbered("m", at));
    let bind = |from, to| arrows([boxed(from), arrow(plain(from), boxed(to))], boxed(to));
    let binds = (0..types * types).map(|at| bind(at / types, at % types));
    let returns = (0..types).map(|at| arrow(plain(at), boxed(at)));
    let escapes = (0..types)
        .map(|at| arrows([arrow(plain(at), plain((at + 1) % types)), boxed(at)], atom("out")));
    goal(
        false,
        vec![arrows(binds.chain(returns).chain(escapes).chain((0..types).map(boxed)), atom("out"))],
    )
}

/// After Bessai: each arrow on the right is covered only by nearly all of those on the left together.
fn subtyping(atoms: usize, _: Dice<'_>) -> Instance {
    let endo = |ty: Tree| arrow(ty.clone(), ty);
    let all_but =
        |left_out| meet((0..atoms).filter(|at| *at != left_out).map(|at| numbered("a", at)));
    let sub = meet((0..atoms).map(|at| endo(numbered("a", at))));
    let question = Question::Subtype(sub, meet((0..atoms).map(all_but).map(endo)));
    Instance { assumptions: Vec::new(), question, answer: true }
}
