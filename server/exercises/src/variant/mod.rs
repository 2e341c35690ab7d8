//! A student's own variant: one-letter type names are permuted, and so are conjuncts.
//!
//! Neither changes what is true of a question, so all variants are equally hard. The permutation of
//! letters depends on the student alone, and that of conjuncts also on their text. So a master can
//! be corrected and extended after its sheets have gone out.

mod prose;

use std::cmp::Reverse;
use std::str::FromStr;

use itype_analysis::{Document, Namespace, Reference};
use itype_syntax::Span;
use itype_syntax::ast::{Part, Type, TypeForm};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// A letter is exchanged only for one that is customary in the same role.
const ALPHABETS: [&str; 8] =
    ["abcdepqrstuvw", "fgh", "ijkmn", "xyz", "ABCDEPQRSTUVW", "FGH", "XYZ", "αβγδρστ"];
/// What starts the comment that tells whose variant a file is.
const MARKER: &str = "-- student: ";

/// Who a variant is for: any text of one line, such as a number or an address.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Student(String);

impl FromStr for Student {
    type Err = &'static str;

    fn from_str(id: &str) -> Result<Self, Self::Err> {
        if id.trim().is_empty() || id.contains(char::is_control) {
            return Err("a student's ID is one line of text, and not an empty one");
        }
        Ok(Self(id.trim().to_owned()))
    }
}

impl Student {
    /// The ID.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn marker(&self) -> String {
        format!("{MARKER}{}", self.0)
    }

    /// The student that the first marker in `document` names.
    pub(crate) fn marked_in(document: &Document) -> Option<Self> {
        let mut comments = document.sources()[0].tree.comments.iter();
        comments.find_map(|&comment| document.text()[comment].strip_prefix(MARKER)?.parse().ok())
    }

    /// The numbers below `count`, in an order that is the same on every machine and in every release.
    fn shuffled(&self, count: usize, salt: u64) -> Vec<usize> {
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&at| xxh3_64_with_seed(self.0.as_bytes(), salt.wrapping_add(at as u64)));
        order
    }
}

/// A text's places that differ between variants, each before those inside it.
#[derive(Debug)]
pub(crate) struct Slots(Vec<(Span, Slot)>);

#[derive(Debug)]
enum Slot {
    /// The numbers of an alphabet and of a letter in it, and whether it is joined to the name before.
    Letter(usize, usize, bool),
    /// Conjuncts that may change places, and the salt for their order.
    Conjuncts(Vec<Span>, u64),
}

impl Slots {
    pub(crate) fn of(document: &Document) -> Self {
        let (text, items) = (document.text(), document.items());
        let names: Vec<Vec<Reference>> =
            (0..items.len()).map(|item| document.names(0, item)).collect();
        let types = names.iter().flatten().filter(|name| name.namespace == Namespace::Type);
        let types = types.map(|name| name.span).chain(prose::type_names(document, &names));
        let letters = types.filter_map(|name| letter(text, name));

        let parts = items.iter().flat_map(|item| item.parts()).flat_map(Part::descendants);
        let mut slots: Vec<_> =
            letters.chain(parts.filter_map(|part| conjuncts(text, part))).collect();
        slots.sort_by_key(|(span, _)| (span.start, Reverse(span.end)));
        slots.dedup_by_key(|(span, _)| *span);
        Self(slots)
    }
}

/// The letter of a name such as `a`, `a'`, `'a` or `τ₁`, if it is in an alphabet.
fn letter(text: &str, name: Span) -> Option<(Span, Slot)> {
    let is_joined = text[..name.start as usize]
        .ends_with(|c: char| (c.is_alphanumeric() || c == '\'') && !matches!(c, 'λ' | 'Λ'));
    let name = Span { start: name.start + u32::from(text[name].starts_with('\'')), ..name };
    let mut characters = text[name].chars();
    let first = characters.next().filter(|_| !characters.any(char::is_alphabetic))?;
    let place = |(alphabet, letters): (usize, &&str)| {
        Some(Slot::Letter(alphabet, letters.chars().position(|letter| letter == first)?, is_joined))
    };
    let slot = ALPHABETS.iter().enumerate().find_map(place)?;
    Some((Span { start: name.start, end: name.start + first.len_utf8() as u32 }, slot))
}

/// Whether variants may rename a type with this name, or rename another type to it.
pub(crate) fn is_letter(name: &str) -> bool {
    letter(name, Span::new(0, name.len())).is_some()
}

fn conjuncts(text: &str, part: Part<'_>) -> Option<(Span, Slot)> {
    let Part::Type(ty) = part else { return None };
    let TypeForm::Meet(conjuncts, _) = ty.form() else { return None };
    let movable = conjuncts.iter().filter(|conjunct| !is_open(conjunct));
    let start: String = text[ty.span].chars().filter(|c| c.is_alphanumeric()).take(32).collect();
    let spans = movable.map(|conjunct| conjunct.outer).collect();
    Some((ty.span, Slot::Conjuncts(spans, xxh3_64(start.as_bytes()))))
}

/// Whether the type ends in a binder's body, which would swallow any conjunct put after it.
fn is_open(ty: &Type) -> bool {
    ty.span == ty.outer
        && match ty.form() {
            TypeForm::Name(_) | TypeForm::Record(_) => false,
            TypeForm::Apply(_, arguments) => arguments.last().is_some_and(is_open),
            _ => true,
        }
}

/// A master as one student sees it.
pub(crate) struct Variant<'a> {
    text: &'a str,
    slots: &'a Slots,
    /// With no student, it is the master itself.
    pub student: Option<Student>,
    /// For each alphabet, what each letter becomes.
    letters: Vec<Vec<char>>,
}

impl<'a> Variant<'a> {
    /// `slots` are those of `text`.
    pub(crate) fn new(text: &'a str, slots: &'a Slots, student: Option<Student>) -> Self {
        let permuted = |student: &Student, alphabet: &str| {
            let letters: Vec<char> = alphabet.chars().collect();
            let order = student.shuffled(letters.len(), xxh3_64(alphabet.as_bytes()));
            order.into_iter().map(|at| letters[at]).collect()
        };
        let letters =
            student.iter().flat_map(|id| ALPHABETS.map(|alphabet| permuted(id, alphabet)));
        Self { text, slots, letters: letters.collect(), student }
    }

    /// A part of the solved master that cuts through no type.
    pub(crate) fn text(&self, span: Span) -> String {
        let Some(student) = &self.student else { return self.text[span].to_owned() };
        let mut out = String::new();
        let mut pending = vec![span];
        while let Some(span) = pending.pop() {
            let slots = &self.slots.0;
            let later = &slots[slots.partition_point(|(slot, _)| slot.start < span.start)..];
            let mut inside = later.iter().take_while(|(slot, _)| slot.start < span.end);
            let Some((place, slot)) = inside.find(|(slot, _)| span.covers(*slot)) else {
                out += &self.text[span];
                continue;
            };
            out += &self.text[Span { start: span.start, end: place.start }];
            match slot {
                &Slot::Letter(alphabet, letter, is_joined) => {
                    // With no space, `∀mn` could become `∀in`.
                    out.extend(is_joined.then_some(' '));
                    out.push(self.letters[alphabet][letter]);
                    pending.push(Span { start: place.end, end: span.end });
                }
                Slot::Conjuncts(conjuncts, salt) => {
                    let order = student.shuffled(conjuncts.len(), *salt);
                    let mut end = span.end;
                    for (old, new) in conjuncts.iter().zip(order).rev() {
                        pending.extend([Span { start: old.end, end }, conjuncts[new]]);
                        end = old.start;
                    }
                }
            }
        }
        out
    }
}
