//! Writes the subterms that a term repeats only once, with `let`.
//!
//! ```text
//! \f x. f (f (f x x) (f x x)) (f (f x x) (f x x))      \f x. let t = f (f x x) (f x x) in f t t
//! ```
//!
//! The `let`s stand under the term's leading abstractions, so they can't hold what uses an inner binder.

use rustc_hash::FxHashMap;

use super::{Form, Term};
use crate::{Budget, Budgeted, MemoryReservation, Name};

/// A smaller subterm is repeated rather than named.
const MIN_NAMED_SIZE: u64 = 8;

/// A subterm of the body, the same under any number of inner binders. Its parts are earlier nodes.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    /// By its index as seen from the body.
    Outer(u32),
    Inner(u32),
    /// A free variable or a constant, by its position among the leaves.
    Leaf(usize),
    Lambda(Name, usize),
    Apply(usize, usize),
}

struct Entry {
    node: Node,
    size: u64,
    /// How many inner binders it needs around it.
    inner_range: u32,
    /// The nodes that have it as an argument or a body.
    uses: usize,
    /// The position of its `let`.
    name: Option<u32>,
}

struct Graph<'b> {
    entries: Vec<Entry>,
    ids: FxHashMap<Node, usize>,
    read: FxHashMap<(usize, u32), usize>,
    leaves: Vec<Term>,
    budget: &'b Budget,
    memory: MemoryReservation<'b>,
}

/// A term that reduces to `term`, which is normal and has no annotations.
pub(crate) fn with_lets(term: &Term, budget: &Budget) -> Budgeted<Term> {
    let (mut binders, mut body) = (Vec::new(), term);
    while let Form::Lambda(name, inner) = body.form() {
        binders.push(name);
        body = inner;
    }
    let (entries, ids, read, leaves) = Default::default();
    let mut graph =
        Graph { entries, ids, read, leaves, budget, memory: MemoryReservation::new(budget) };
    let (root, mut values) = (graph.read(body, 0)?, Vec::new());
    for id in 0..graph.entries.len() {
        let Entry { size, inner_range, uses, .. } = graph.entries[id];
        if uses > 1 && inner_range == 0 && size >= MIN_NAMED_SIZE {
            let lets = values.len() as u32;
            values.push(graph.write(id, lets, 0)?);
            graph.entries[id].name = Some(lets);
        }
    }
    let body = graph.write(root, values.len() as u32, 0)?;
    let define =
        |body, value| Term::build(Form::Let(Name::new_static("t"), value, body), None, budget);
    let body = values.into_iter().try_rfold(body, define)?;
    Ok(binders.into_iter().rfold(body, |body, name| Term::lambda(name.clone(), body)))
}

impl Graph<'_> {
    /// The node of a term that stands under `depth` inner binders.
    fn read(&mut self, term: &Term, depth: u32) -> Budgeted<usize> {
        if let Some(&known) = self.read.get(&(term.identity(), depth)) {
            return Ok(known);
        }
        self.memory.charge(4, 160)?;
        let budget = self.budget;
        let mut part = |part, binders| budget.descend(|| self.read(part, depth + binders));
        let node = match term.form() {
            Form::Bound(index) if *index < depth => Node::Inner(*index),
            Form::Bound(index) => Node::Outer(index - depth),
            Form::Lambda(name, body) => Node::Lambda(name.clone(), part(body, 1)?),
            Form::Apply(function, argument) => Node::Apply(part(function, 0)?, part(argument, 0)?),
            Form::Free(_) | Form::Literal(_) | Form::Let(..) | Form::Hole => {
                self.leaves.push(term.clone());
                Node::Leaf(self.leaves.len() - 1)
            }
        };
        let fresh = self.entries.len();
        let id = *self.ids.entry(node.clone()).or_insert(fresh);
        if id == fresh {
            let range = |id: usize| self.entries[id].inner_range;
            let (inner_range, used) = match node {
                Node::Inner(index) => (index + 1, None),
                Node::Outer(_) | Node::Leaf(_) => (0, None),
                Node::Lambda(_, body) => (range(body).saturating_sub(1), Some(body)),
                Node::Apply(function, argument) => {
                    (range(function).max(range(argument)), Some(argument))
                }
            };
            used.into_iter().for_each(|part| self.entries[part].uses += 1);
            self.entries.push(Entry { node, size: term.size(), inner_range, uses: 0, name: None });
        }
        self.read.insert((term.identity(), depth), id);
        Ok(id)
    }

    /// The term of a node, under so many `lets` and then `depth` inner binders.
    fn write(&self, id: usize, lets: u32, depth: u32) -> Budgeted<Term> {
        let part = |part, binders| self.budget.descend(|| self.write(part, lets, depth + binders));
        let form = match &self.entries[id] {
            Entry { name: Some(position), .. } => Form::Bound(depth + lets - 1 - position),
            Entry { node, .. } => match node {
                Node::Outer(index) => Form::Bound(depth + lets + index),
                Node::Inner(index) => Form::Bound(*index),
                Node::Leaf(leaf) => return Ok(self.leaves[*leaf].clone()),
                Node::Lambda(name, body) => Form::Lambda(name.clone(), part(*body, 1)?),
                Node::Apply(function, argument) => {
                    Form::Apply(part(*function, 0)?, part(*argument, 0)?)
                }
            },
        };
        Term::build(form, None, self.budget)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lambda::testing::{Random, doubled, parse, random_term};
    use crate::lambda::{equal_up_to_renaming, normalise};

    #[test]
    fn a_repeated_argument_is_named() {
        let term = parse(r"\f x. f (f (f x x) (f x x)) (\y. f (f x x) (f x x))");
        let shared = with_lets(&term, &Budget::default()).unwrap();
        assert_eq!(shared.to_string(), r"\f x. let t = f (f x x) (f x x) in f t (\y. t)");
        assert!(with_lets(&doubled(Term::free("x"), 80), &Budget::default()).unwrap().size() < 600);
    }

    #[test]
    fn the_lets_unfold_to_the_term() {
        let (mut random, budget, mut shortened) = (Random::new(71), Budget::default(), 0);
        for _ in 0..2000 {
            let part = random_term(&mut random, 12, &["a"], false);
            let body =
                doubled(Term::lambda("y", Term::apply(Term::bound(1), part)), random.below(3));
            let term = Term::lambda("x", Term::apply(Term::bound(0), Term::lambda("z", body)));
            if term.is_normal() {
                let shared = with_lets(&term, &budget).unwrap();
                let unfolded = normalise(&shared, &budget).unwrap();
                assert_eq!(equal_up_to_renaming(&unfolded, &term, &budget), Ok(true), "{shared}");
                let outer = Term::lambda("x", doubled(Term::apply(Term::bound(0), term), 2));
                let shared = with_lets(&outer, &budget).unwrap();
                assert_eq!(
                    equal_up_to_renaming(&normalise(&shared, &budget).unwrap(), &outer, &budget),
                    Ok(true)
                );
                shortened += usize::from(shared.size() < outer.size());
            }
        }
        assert!(shortened > 100, "{shortened}");
    }
}
