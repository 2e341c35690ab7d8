//! Three steep families beside methods that know what the goal encodes. These read no file, write no
//! term and check nothing, and the first two run in this process.

use std::collections::HashSet;
use std::time::Instant;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};
use itype_testkit::families::{Instance, Question};
use itype_testkit::tree::Tree;
use serde_json::json;

use super::peers::{ask_cosy, has_cosy};
use super::{LIMIT, instance, itype};
use crate::harness::{row, table, time};

/// Decides an instance of one family, from its rows and its size.
type Specialist = fn(&[Tree], usize) -> bool;

pub(crate) fn run() {
    table(&["problem", "method", "its time", "itype"]);
    let methods: [(_, _, _, Specialist); 2] = [
        ("dfa", [14, 18], "a search from both ends", share_a_word),
        ("colouring", [40, 100], "BatSat", has_colouring),
    ];
    for (family, sizes, method, decide) in methods {
        for size in sizes {
            let instance = instance(family, size, 0);
            let Instance { question: Question::Goal(goal), answer, .. } = &instance else {
                continue;
            };
            let start = Instant::now();
            assert_eq!(decide(&goal.conjuncts(), size), *answer);
            let theirs = format!("{:.1} ms", start.elapsed().as_secs_f64() * 1e3);
            row(&[
                &format!("{family} {size}"),
                &method,
                &theirs,
                &time(itype(&instance).as_ref(), LIMIT),
            ]);
        }
    }
    if has_cosy() {
        let theirs = ask_cosy(&json!({"fibonacci": 5000})).filter(|run| run.output.trim() == "yes");
        let ours = itype(&instance("fib_linear", 5000, 0));
        row(&[
            &"fib_linear 5000",
            &"CoSy, with literals",
            &theirs.unwrap(),
            &time(ours.as_ref(), LIMIT),
        ]);
    }
}

/// The numbers after `stem` in the names of a type, in order.
fn numbers(ty: &Tree, stem: &str) -> Vec<usize> {
    let text = ty.to_string();
    let names = text.split(|letter: char| !letter.is_alphanumeric());
    names.filter_map(|name| name.strip_prefix(stem)?.parse().ok()).collect()
}

/// Each row lists five transitions for each of two letters, and then its first and its last state.
fn share_a_word(rows: &[Tree], _: usize) -> bool {
    let rows: Vec<_> = rows.iter().map(|row| numbers(row, "q")).collect();
    let step = |states: &[u8], letter: usize, side: usize| -> Vec<u8> {
        let next = |(row, &state): (&Vec<usize>, &u8)| {
            let mut transitions = row[10 * letter..][..10].chunks(2);
            transitions.find(|pair| pair[side] == usize::from(state)).unwrap()[1 - side] as u8
        };
        rows.iter().zip(states).map(next).collect()
    };
    let mut fronts = [20, 21].map(|end| vec![Vec::from_iter(rows.iter().map(|it| it[end] as u8))]);
    let mut seen = fronts.clone().map(HashSet::<Vec<u8>>::from_iter);
    for side in [0, 1].into_iter().cycle() {
        if fronts[side].is_empty() || fronts[side].iter().any(|it| seen[1 - side].contains(it)) {
            return !fronts[side].is_empty();
        }
        let next = fronts[side].iter().flat_map(|it| [0, 1].map(|letter| step(it, letter, side)));
        fronts[side] = next.filter(|states| seen[side].insert(states.clone())).collect();
    }
    unreachable!("the sides take turns for ever")
}

/// A row is an edge, and has red states from after its first node up to its second.
fn has_colouring(rows: &[Tree], nodes: usize) -> bool {
    let mut solver = BasicSolver::default();
    let colours = Vec::from_iter(
        (0..nodes).map(|_| [(); 3].map(|()| Lit::new(solver.new_var_default(), true))),
    );
    colours.iter().for_each(|node| _ = solver.add_clause_reuse(&mut node.to_vec()));
    for states in rows.iter().map(|row| numbers(row, "red")) {
        let ends = [states[0] - 1, states[states.len() - 1]];
        (0..3).for_each(|at| {
            _ = solver.add_clause_reuse(&mut ends.map(|end| !colours[end][at]).to_vec())
        });
    }
    solver.solve_limited(&[]) == lbool::TRUE
}
