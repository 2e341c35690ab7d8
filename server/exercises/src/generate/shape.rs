//! The small types that exercises are drawn from.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

const ATOMS: [char; 13] = ['a', 'b', 'c', 'd', 'e', 'p', 'q', 'r', 's', 't', 'u', 'v', 'w'];

/// A type: its outermost construct, and its parts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub head: Head,
    pub parts: Vec<Shape>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Head {
    Atom(usize),
    /// A built-in type, or the bound variable.
    Word(&'static str),
    Arrow,
    Meet,
    /// Its parts are fields.
    Record,
    Field(usize),
    Product,
    Sum,
    Not,
    /// `F T`.
    Operator,
    /// A quantifier over these names. Its parts are its bound, if it has one, and its body.
    Forall(&'static str),
}

impl Shape {
    pub(super) fn leaf(head: Head) -> Self {
        Self { head, parts: Vec::new() }
    }

    pub(super) fn atom(number: usize) -> Self {
        Self::leaf(Head::Atom(number))
    }

    pub(super) fn new(head: Head, parts: impl Into<Vec<Self>>) -> Self {
        Self { head, parts: parts.into() }
    }

    /// The inverse of [`Self::arrows`].
    pub(super) fn premises(&self) -> (Vec<Self>, &Self) {
        let (mut premises, mut rest) = (Vec::new(), self);
        while rest.head == Head::Arrow {
            premises.push(rest.parts[0].clone());
            rest = &rest.parts[1];
        }
        (premises, rest)
    }

    /// Its atoms, each once, by number.
    pub(super) fn atoms(&self) -> BTreeSet<&Self> {
        self.all().into_iter().filter(|part| matches!(part.head, Head::Atom(_))).collect()
    }

    /// `from₁ -> … -> to`.
    pub(super) fn arrows(
        from: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>,
        to: Self,
    ) -> Self {
        from.into_iter().rfold(to, |to, from| Self { head: Head::Arrow, parts: vec![from, to] })
    }

    /// The intersection of one type or more, flat and with no conjunct twice.
    pub(super) fn meet(types: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for conjunct in types.into_iter().flat_map(|ty| ty.conjuncts().to_vec()) {
            if !parts.contains(&conjunct) {
                parts.push(conjunct);
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Self { head: Head::Meet, parts } }
    }

    pub(super) fn conjuncts(&self) -> &[Self] {
        if self.head == Head::Meet { &self.parts } else { std::slice::from_ref(self) }
    }

    /// This type and all inside it, each before its parts.
    pub(super) fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.parts.iter().flat_map(Self::all)).collect()
    }

    pub(super) fn has(&self, head: Head) -> bool {
        self.all().iter().any(|part| part.head == head)
    }

    /// The type rebuilt from the leaves up, with `change` applied to each part.
    pub(super) fn map(&self, change: &mut impl FnMut(Self) -> Self) -> Self {
        let parts: Vec<Self> = self.parts.iter().map(|part| part.map(change)).collect();
        change(if self.head == Head::Meet {
            Self::meet(parts)
        } else {
            Self { head: self.head, parts }
        })
    }

    /// The type with each atom, from left to right, replaced as `rename` says.
    pub(super) fn with_atoms(&self, mut rename: impl FnMut(usize) -> usize) -> Self {
        self.map(&mut |part| {
            if let Head::Atom(atom) = part.head { Self::atom(rename(atom)) } else { part }
        })
    }

    /// A number that is the same for types that differ only in the names of atoms and fields, and in
    /// the order of conjuncts and fields. Each name is known only by the places where it occurs.
    pub(super) fn fingerprint(&self) -> u64 {
        let mut places = BTreeMap::new();
        self.visit(0, &mut |head, path| {
            let sum: &mut u64 = places.entry(head).or_default();
            *sum = sum.wrapping_add(path);
        });
        self.hash(&places)
    }

    fn visit(&self, path: u64, record: &mut impl FnMut(Head, u64)) {
        record(self.head, path);
        for (at, part) in self.parts.iter().enumerate() {
            let step = if self.head == Head::Arrow { at as u8 } else { u8::MAX };
            part.visit(xxh3_64_with_seed(&[step], path), record);
        }
    }

    fn hash(&self, places: &BTreeMap<Head, u64>) -> u64 {
        let own = match self.head {
            Head::Atom(_) | Head::Field(_) => places[&self.head],
            head => xxh3_64(format!("{head:?}").as_bytes()),
        };
        let mut parts: Vec<u64> = self.parts.iter().map(|part| part.hash(places)).collect();
        if self.head != Head::Arrow {
            parts.sort_unstable();
        }
        parts.iter().fold(own, |hash, part| xxh3_64_with_seed(&part.to_le_bytes(), hash))
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |part: &Self| {
            let is_grouped = match part.head {
                Head::Arrow | Head::Forall(_) => true,
                Head::Product | Head::Sum => self.head != Head::Arrow,
                Head::Operator => self.head == Head::Operator,
                _ => false,
            };
            if is_grouped { format!("({part})") } else { part.to_string() }
        };
        let joined = |show: &dyn Fn(&Self) -> String, between| {
            self.parts.iter().map(show).collect::<Vec<_>>().join(between)
        };
        match self.head {
            Head::Atom(atom) if atom < ATOMS.len() => write!(out, "{}", ATOMS[atom]),
            Head::Atom(atom) => write!(out, "{}{}", ATOMS[atom % ATOMS.len()], atom / ATOMS.len()),
            Head::Word(word) => out.write_str(word),
            Head::Arrow => write!(out, "{} -> {}", operand(&self.parts[0]), self.parts[1]),
            Head::Meet => out.write_str(&joined(&operand, " & ")),
            Head::Product => out.write_str(&joined(&operand, " * ")),
            Head::Sum => out.write_str(&joined(&operand, " + ")),
            Head::Not => write!(out, "not {}", operand(&self.parts[0])),
            Head::Operator => write!(out, "F {}", operand(&self.parts[0])),
            Head::Forall(names) => match &self.parts[..] {
                [bound, body] => write!(out, "forall {names} <: {bound}. {body}"),
                _ => write!(out, "forall {names}. {}", self.parts[0]),
            },
            Head::Record => write!(out, "{{{}}}", joined(&Self::to_string, ", ")),
            Head::Field(field) => write!(out, "{} : {}", ATOMS[field], self.parts[0]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fingerprint_ignores_names_and_the_order_of_conjuncts_and_nothing_else() {
        let ty = |[a, b, c, d]: [usize; 4], swap: bool| {
            let mut conjuncts = [Shape::atom(a), Shape::arrows([Shape::atom(b)], Shape::atom(c))];
            conjuncts.rotate_left(swap.into());
            Shape::arrows([Shape::meet(conjuncts)], Shape::atom(d)).fingerprint()
        };
        assert_eq!(ty([0, 0, 1, 1], false), ty([5, 5, 2, 2], true));
        assert_ne!(ty([0, 0, 1, 1], false), ty([0, 1, 0, 1], false));
    }
}
