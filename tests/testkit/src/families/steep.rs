//! Families that each defeat a search from the goal alone, at a small size.

use std::collections::BTreeSet;

use super::{Dice, Family, Instance, goal, numbered};
use crate::tree::{Tree, arrow, arrows, atom, meet};

/// Each with a size that the default budget decides, and one for a lifted budget.
pub const STEEP_FAMILIES: [(Family, usize, usize); 7] = [
    (("dfa", dfa), 14, 18),
    (("fib_linear", fib_linear), 5000, 20_000),
    (("guess_empty", guess_empty), 30, 100),
    (("planted", planted), 8, 12),
    (("nand", nand), 4, 4),
    (("colouring", colouring), 40, 100),
    (("primes_tree", primes_tree), 5, 8),
];

/// The numbers below `count` in a random order.
fn shuffled(count: usize, dice: Dice<'_>) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    (1..count).for_each(|last| order.swap(last, dice(last + 1)));
    order
}

/// Automata whose two letters permute five states, and that all accept one long word.
fn dfa(automata: usize, dice: Dice<'_>) -> Instance {
    let word: Vec<_> = (0..4 * automata).map(|_| dice(2)).collect();
    let mut row = || {
        let (letters, state) =
            ([(); 2].map(|()| shuffled(5, dice)), |number| numbered("q", number));
        let last = word.iter().fold(0, |from, &letter| letters[letter][from]);
        let moves =
            |next: &Vec<usize>| meet((0..5).map(|from| arrow(state(from), state(next[from]))));
        arrows(letters.iter().map(moves), arrow(state(0), state(last)))
    };
    goal(true, (0..automata).map(|_| row()).collect())
}

/// After CoSy's example: two components with a conjunct for each index, and one chain through them.
fn fib_linear(last: usize, _: Dice<'_>) -> Instance {
    let at = |sort: &str, index| meet([atom(sort), numbered("at", index)]);
    let assumptions = vec![
        ("start".into(), at("pair", 0)),
        (
            "first".into(),
            meet((0..=last).map(|index| arrow(at("pair", index), at("number", index)))),
        ),
        (
            "next".into(),
            meet((0..last).map(|index| arrow(at("pair", index), at("pair", index + 1)))),
        ),
    ];
    Instance { assumptions, ..goal(true, vec![at("number", last)]) }
}

/// Each row binds a variable at one of two types. Each way to use it needs both types in one row.
fn guess_empty(rows: usize, _: Dice<'_>) -> Instance {
    let row = |own| {
        let [yes, no] = ["t", "f"].map(|stem| numbered(stem, own));
        let binder =
            meet([&yes, &no].map(|ty| arrow(arrow(ty.clone(), atom("inner")), atom("outer"))));
        let taking = |one: &Tree, other: &Tree| arrows([one.clone(), other.clone()], atom("inner"));
        let user = |of| {
            if of == own { taking(&yes, &no) } else { meet([taking(&yes, &yes), taking(&no, &no)]) }
        };
        arrows(std::iter::once(binder).chain((0..rows).map(user)), atom("outer"))
    };
    goal(false, (0..rows).map(row).collect())
}

/// A term over a constant and three heads: one takes a function, one a term, and one two.
enum Planted {
    Constant,
    /// By its level.
    Variable(usize),
    Apply(usize, Vec<Planted>),
}

impl Planted {
    const BINDING_HEAD: usize = 0;

    fn random(applications: usize, binders: usize, dice: Dice<'_>) -> Self {
        let Some(inner) = applications.checked_sub(1) else {
            return if dice(5) > 0 { Self::Variable(dice(binders)) } else { Self::Constant };
        };
        match dice(20) {
            ..7 => Self::Apply(Self::BINDING_HEAD, vec![Self::random(inner, binders + 1, dice)]),
            7..11 => Self::Apply(1, vec![Self::random(inner, binders, dice)]),
            _ => {
                let left = dice(applications);
                Self::Apply(
                    2,
                    [left, inner - left].map(|size| Self::random(size, binders, dice)).into(),
                )
            }
        }
    }

    /// A random type of the term. Each head gets the conjuncts that this takes.
    fn typed(&self, scope: &[Tree], heads: &mut [Vec<Tree>; 3], dice: Dice<'_>) -> Tree {
        let (head, arguments) = match self {
            Self::Constant => return numbered("a", 0),
            Self::Variable(level) => return scope[*level].clone(),
            Self::Apply(head, arguments) => (*head, arguments),
        };
        let [bound, result] = [(); 2].map(|()| numbered("a", dice(6)));
        let bound = Vec::from_iter((head == Self::BINDING_HEAD).then_some(bound));
        let inner = [scope, &bound].concat();
        let domains = Vec::from_iter(
            arguments.iter().map(|it| arrows(bound.clone(), it.typed(&inner, heads, dice))),
        );
        heads[head].push(arrows(domains, result.clone()));
        result
    }
}

/// Random typings of one term of twelve applications, each with types of its own for the variables.
fn planted(rows: usize, dice: Dice<'_>) -> Instance {
    let term = Planted::Apply(Planted::BINDING_HEAD, vec![Planted::random(11, 1, dice)]);
    let mut row = || {
        let mut heads = [(); 3].map(|()| Vec::new());
        let result = term.typed(&[], &mut heads, dice);
        let heads = heads
            .map(|conjuncts| if conjuncts.is_empty() { atom("unused") } else { meet(conjuncts) });
        arrows(heads, arrow(numbered("a", 0), result))
    };
    goal(true, (0..rows).map(|_| row()).collect())
}

/// A binary operation on the numbers below `count`, as a type.
fn table(count: usize, operation: impl Fn(usize, usize) -> usize) -> Tree {
    let number = |value| numbered("n", value);
    let entry =
        |(left, right)| arrows([number(left), number(right)], number(operation(left, right)));
    meet((0..count * count).map(|at| entry((at / count, at % count))))
}

/// Parity from NAND gates, with a row for each line of the truth table.
fn nand(inputs: usize, _: Dice<'_>) -> Instance {
    let row = |line: usize| {
        let bits = (0..inputs).map(|input| numbered("n", line >> input & 1));
        let gate = table(2, |left, right| 1 - (left & right));
        arrow(gate, arrows(bits, numbered("n", line.count_ones() as usize % 2)))
    };
    goal(true, (0..1 << inputs).map(row).collect())
}

/// From 1 to -1 by addition, modulo each of the first primes. The term is a huge tree, and a small graph.
fn primes_tree(count: usize, _: Dice<'_>) -> Instance {
    let row = |prime: usize| {
        arrows(
            [table(prime, |left, right| (left + right) % prime), numbered("n", 1)],
            numbered("n", prime - 1),
        )
    };
    let primes = (2..).filter(|number| (2..*number).all(|divisor| number % divisor != 0));
    goal(true, primes.take(count).map(row).collect())
}

/// Three colours for a random graph near the threshold. A term colours the nodes in order, and each edge
/// is a row that remembers the colour of its first end until it sees the second.
fn colouring(nodes: usize, dice: Dice<'_>) -> Instance {
    let mut edges = BTreeSet::new();
    while edges.len() < (23 * nodes / 10).min(nodes * (nodes - 1) / 2) {
        let (one, other) = (dice(nodes), dice(nodes));
        edges.extend((one < other).then_some((one, other)));
    }
    let row = |&(first, second): &(usize, usize)| {
        let state = |node: usize, colour: usize| match first < node && node <= second {
            true => numbered(["red", "green", "blue"][colour], node),
            false => numbered("plain", node),
        };
        let paint = |(node, colour): (usize, usize)| {
            let remembered = (0..3).filter(|old| {
                if node == first { *old == colour } else { node != second || *old != colour }
            });
            meet(remembered.map(|old| arrow(state(node, old), state(node + 1, old))))
        };
        arrows(
            (0..3 * nodes).map(|at| paint((at / 3, at % 3))),
            arrow(state(0, 0), state(nodes, 0)),
        )
    };
    let mut neighbours = vec![Vec::new(); nodes];
    for &(one, other) in &edges {
        neighbours[one].push(other);
        neighbours[other].push(one);
    }
    goal(is_colourable(&neighbours, &mut vec![None; nodes]), edges.iter().map(row).collect())
}

/// Backtracking, on the node with the fewest colours left.
fn is_colourable(neighbours: &[Vec<usize>], colours: &mut Vec<Option<usize>>) -> bool {
    let free = |node: usize| {
        Vec::from_iter(
            (0..3).filter(|it| neighbours[node].iter().all(|other| colours[*other] != Some(*it))),
        )
    };
    let open = (0..neighbours.len()).filter(|node| colours[*node].is_none());
    let urgency = |node: &usize| (free(*node).len(), std::cmp::Reverse(neighbours[*node].len()));
    let Some(node) = open.min_by_key(urgency) else { return true };
    let is_found = free(node).into_iter().any(|colour| {
        colours[node] = Some(colour);
        is_colourable(neighbours, colours)
    });
    colours[node] = None;
    is_found
}
