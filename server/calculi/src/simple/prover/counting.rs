//! The term for a [`Pigeonhole`]: a program that closes the holes one by one.
//!
//! With `R` for the result, pigeon `i` is a value of `S i = seat + … + seat + R`, over the holes that are
//! still open. A unary counter says that `k` of the pigeons from `i` on are such values:
//!
//! ```text
//! C i 0 = Unit      C i k = S i * C (i+1) (k-1)                   if only k pigeons are left
//!                   C i k = C (i+1) k  +  S i * C (i+1) (k-1)     otherwise
//! ```
//!
//! Closing a hole takes each `S` to an `S'` without its seat there, and each `C` to a `C'`:
//!
//! ```text
//! drop i k : C i k -> C' i (k-1)             forgets the first pigeon that sits in the hole
//! keep i k : Clashes i -> C i k -> C' i k    after that one, turns each seat in it into an `R`
//! ```
//!
//! When all holes are closed, one pigeon is left, and it is an `R`. Each function is written once, so
//! the size is cubic in the number of holes.

use super::extraction::{Continuation, Extractor};
use super::pigeonhole::{Pigeonhole, Seat};
use super::term_graph::{TermGraph, TermId};
use crate::Budgeted;
use crate::lambda::Constant::{First, Left, Right, Second};

/// What closing a hole does about a pigeon that has a seat in it.
#[derive(Clone, Copy)]
struct Closing {
    /// `seat -> Clashes (i+1)`, where `Clashes` has a `seat -> R` for each later seat of the hole.
    clashes: TermId,
    /// `(seat -> R) -> S i -> S' i`.
    evict: TermId,
}

impl Extractor<'_> {
    /// The result, in the scope of the assumptions under which the pigeonhole was found.
    pub(super) fn count(&mut self, Pigeonhole { pigeons, holes }: &Pigeonhole) -> Budgeted<TermId> {
        let sums: Vec<_> = pigeons.iter().map(|_| self.graph.variable('s')).collect();
        let mut counter = self.graph.tuple(&sums);
        let mut open_seats: Vec<_> = pigeons.iter().map(|pigeon| pigeon.seats.len()).collect();
        for (closed, hole) in holes.iter().enumerate() {
            let mut closings = vec![None; pigeons.len()];
            for (position, seat) in hole.iter().enumerate() {
                open_seats[seat.pigeon] -= 1;
                let clashes = self.clashes(seat, &hole[position + 1..])?;
                let evict = evict(&mut self.graph, open_seats[seat.pigeon]);
                closings[seat.pigeon] = Some(Closing { clashes, evict });
            }
            let close = close_hole(&mut self.graph, &closings, pigeons.len() - closed)?;
            counter = self.graph.apply(close, counter);
        }
        let mut result = survivor(&mut self.graph, counter, pigeons.len());
        for (pigeon, sum) in pigeons.iter().zip(sums) {
            let rest = self.graph.lambda(sum, result);
            for (position, &seat) in pigeon.seats.iter().enumerate() {
                self.continuations[seat] =
                    Continuation::Call(self.graph.function('x', |graph, x| {
                        let seat = graph.constant(Left, x);
                        let sum = (0..position).fold(seat, |sum, _| graph.constant(Right, sum));
                        graph.apply(rest, sum)
                    }));
            }
            result = self.follow(&pigeon.needs_seat)?;
        }
        Ok(result)
    }

    fn clashes(&mut self, seat: &Seat, later: &[Seat]) -> Budgeted<TermId> {
        let (taken, mut clashes) = (self.bind(seat.variable), Vec::new());
        for (rival, chain) in later.iter().zip(&seat.clashes) {
            let (also_taken, result) = (self.bind(rival.variable), self.follow(chain)?);
            clashes.push(self.graph.lambda(also_taken, result));
        }
        let clashes = self.graph.tuple(&clashes);
        Ok(self.graph.lambda(taken, clashes))
    }
}

/// [`Closing::evict`], for a pigeon that has so many other seats.
fn evict(graph: &mut TermGraph<'_>, other_seats: usize) -> TermId {
    graph.function('k', |graph, clash| {
        graph.function('s', |graph, sum| {
            let seated = |graph: &mut TermGraph<'_>, seat| {
                let result = graph.apply(clash, seat);
                (0..other_seats).fold(result, |sum, _| graph.constant(Right, sum))
            };
            graph.case(sum, seated, |_, elsewhere| elsewhere)
        })
    })
}

/// Takes apart a `C i k`: `skip` gets a `C (i+1) k`, and `take` an `S i` and a `C (i+1) (k-1)`.
fn inspect(
    graph: &mut TermGraph<'_>,
    counter: TermId,
    is_full: bool,
    skip: impl FnOnce(&mut TermGraph<'_>, TermId) -> TermId,
    take: impl FnOnce(&mut TermGraph<'_>, TermId, TermId) -> TermId,
) -> TermId {
    let take = |graph: &mut TermGraph<'_>, pair| {
        let (pigeon, rest) = (graph.constant(First, pair), graph.constant(Second, pair));
        take(graph, pigeon, rest)
    };
    if is_full { take(graph, counter) } else { graph.case(counter, skip, take) }
}

/// `drop 0 count`.
fn close_hole(
    graph: &mut TermGraph<'_>,
    closings: &[Option<Closing>],
    count: usize,
) -> Budgeted<TermId> {
    // The functions for the next pigeon, by `k`. One that has none gives a `C i 0`.
    let (mut drops, mut keeps) = (vec![None; count + 1], vec![None; count + 1]);
    for (pigeon, &closing) in closings.iter().enumerate().rev() {
        let left = closings.len() - pigeon;
        // Downwards, so that the entries for `k` and `k - 1` are still those of the next pigeon.
        for k in (count.saturating_sub(pigeon).max(1)..=count.min(left)).rev() {
            let next = Next { drops: [drops[k], drops[k - 1]], keeps: [keeps[k], keeps[k - 1]] };
            drops[k] = (k > 1).then(|| next.drop(graph, closing, k == left));
            keeps[k] = Some(next.keep(graph, closing, k == left));
            graph.charge()?;
        }
    }
    Ok(drops[count].expect("there are more pigeons than holes"))
}

/// The functions of the next pigeon, for `k` and for `k - 1`.
struct Next {
    drops: [Option<TermId>; 2],
    keeps: [Option<TermId>; 2],
}

fn call(graph: &mut TermGraph<'_>, function: Option<TermId>, arguments: &[TermId]) -> TermId {
    match function {
        Some(function) => arguments.iter().fold(function, |call, &it| graph.apply(call, it)),
        None => graph.tuple(&[]),
    }
}

impl Next {
    fn drop(&self, graph: &mut TermGraph<'_>, closing: Option<Closing>, is_full: bool) -> TermId {
        let skip = |graph: &mut TermGraph<'_>, rest| {
            let rest = call(graph, self.drops[0], &[rest]);
            graph.constant(Left, rest)
        };
        let take = |graph: &mut TermGraph<'_>, pigeon, rest| {
            let elsewhere = |graph: &mut TermGraph<'_>, pigeon| {
                let rest = call(graph, self.drops[1], &[rest]);
                let pair = graph.pair(pigeon, rest);
                graph.constant(Right, pair)
            };
            let Some(Closing { clashes, .. }) = closing else { return elsewhere(graph, pigeon) };
            let seated = |graph: &mut TermGraph<'_>, seat| {
                let clashes = graph.apply(clashes, seat);
                let rest = call(graph, self.keeps[1], &[clashes, rest]);
                graph.constant(Left, rest)
            };
            graph.case(pigeon, seated, elsewhere)
        };
        graph.function('c', |graph, counter| inspect(graph, counter, is_full, skip, take))
    }

    fn keep(&self, graph: &mut TermGraph<'_>, closing: Option<Closing>, is_full: bool) -> TermId {
        graph.function('p', |graph, clashes| {
            let later = |graph: &mut TermGraph<'_>| match closing {
                Some(_) => graph.constant(Second, clashes),
                None => clashes,
            };
            let skip = |graph: &mut TermGraph<'_>, rest| {
                let later = later(graph);
                let rest = call(graph, self.keeps[0], &[later, rest]);
                graph.constant(Left, rest)
            };
            let take = |graph: &mut TermGraph<'_>, pigeon, rest| {
                let pigeon = closing.map_or(pigeon, |Closing { evict, .. }| {
                    let clash = graph.constant(First, clashes);
                    call(graph, Some(evict), &[clash, pigeon])
                });
                let later = later(graph);
                let rest = call(graph, self.keeps[1], &[later, rest]);
                let pair = graph.pair(pigeon, rest);
                if is_full { pair } else { graph.constant(Right, pair) }
            };
            graph.function('c', |graph, counter| inspect(graph, counter, is_full, skip, take))
        })
    }
}

/// The one pigeon in a `C 0 1` over so many pigeons.
fn survivor(graph: &mut TermGraph<'_>, counter: TermId, pigeons: usize) -> TermId {
    let last = graph.function('c', |graph, pair| graph.constant(First, pair));
    let first = (1..pigeons).fold(last, |next, _| {
        let skip = |graph: &mut TermGraph<'_>, rest| graph.apply(next, rest);
        graph.function('c', |graph, counter| inspect(graph, counter, false, skip, |_, it, _| it))
    });
    graph.apply(first, counter)
}
