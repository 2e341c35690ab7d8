//! Random goals of the polymorphic systems, and random terms with holes. Each is a section of a file.
//!
//! A term is built with its type, so that it is well typed by construction. Binders have distinct names,
//! so substitution need not rename.

use std::fmt;

use crate::random::Random;

/// A system, with the constructs that its terms and types are drawn from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum System {
    /// `fsub`: bounds, records, packages and conditionals.
    Kernel,
    /// `fsub_full`, with the same.
    Full,
    /// `fomega`: operators and intersections.
    Omega,
    /// `ml`: no annotations, and quantifiers only on assumptions.
    Ml,
}

impl System {
    /// Every system.
    pub const ALL: [Self; 4] = [Self::Kernel, Self::Full, Self::Omega, Self::Ml];

    /// The name after `system`.
    pub fn name(self) -> &'static str {
        ["fsub", "fsub_full", "fomega", "ml"][self as usize]
    }

    fn atoms(self) -> &'static str {
        match self {
            Self::Kernel | Self::Full => "atom A, B, D\natom C <: A",
            Self::Omega => "atom A, B, C, D\natom F : * -> *\natom Two : * -> * -> *",
            Self::Ml => "atom C <: A\natom B, D",
        }
    }

    fn has_records(self) -> bool {
        matches!(self, Self::Kernel | Self::Full)
    }
}

#[derive(Clone, PartialEq)]
enum Type {
    Name(String),
    Arrow(Box<Type>, Box<Type>),
    /// The variable, its bound, and the body.
    Forall(String, Option<Box<Type>>, Box<Type>),
    Exists(String, Box<Type>),
    /// A record with the fields `a` and `b`, an intersection, or an operator with arguments.
    Built(&'static str, Vec<Type>),
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(out, "{name}"),
            Self::Arrow(from, to) => write!(out, "({from} -> {to})"),
            Self::Forall(name, None, body) => write!(out, "(forall {name}. {body})"),
            Self::Forall(name, Some(bound), body) => {
                write!(out, "(forall {name} <: {bound}. {body})")
            }
            Self::Exists(name, body) => write!(out, "{{exists {name}, {body}}}"),
            Self::Built("{}", parts) => write!(out, "{{a : {}, b : {}}}", parts[0], parts[1]),
            Self::Built("&", parts) => write!(out, "({} & {})", parts[0], parts[1]),
            Self::Built(operator, parts) => {
                write!(out, "({operator}")?;
                parts.iter().try_for_each(|part| write!(out, " {part}"))?;
                write!(out, ")")
            }
        }
    }
}

impl Type {
    fn arrow(from: Self, to: Self) -> Self {
        Self::Arrow(from.into(), to.into())
    }

    /// The type with what `change` makes of each name in it.
    fn map(&self, change: &mut impl FnMut(&str) -> Option<Self>) -> Self {
        match self {
            Self::Name(name) => change(name).unwrap_or_else(|| self.clone()),
            Self::Arrow(from, to) => Self::arrow(from.map(change), to.map(change)),
            Self::Forall(name, bound, body) => {
                let bound = bound.as_ref().map(|bound| bound.map(change).into());
                Self::Forall(name.clone(), bound, body.map(change).into())
            }
            Self::Exists(name, body) => Self::Exists(name.clone(), body.map(change).into()),
            Self::Built(former, parts) => {
                Self::Built(former, parts.iter().map(|it| it.map(change)).collect())
            }
        }
    }

    fn with(&self, variable: &str, value: &Self) -> Self {
        self.map(&mut |name| (name == variable).then(|| value.clone()))
    }

    fn mentions(&self, variable: &str) -> bool {
        *self != self.with(variable, &Self::Name(String::new()))
    }
}

/// Text with `$` for each subterm.
#[derive(Clone)]
struct Term(String, Vec<Term>);

impl Term {
    fn size(&self) -> usize {
        1 + self.1.iter().map(Self::size).sum::<usize>()
    }

    /// Puts a hole for the subterm with this number in preorder.
    fn punch(&mut self, mut number: usize) {
        if number == 0 {
            *self = Self("?".into(), Vec::new());
        }
        for part in &mut self.1 {
            if (1..=part.size()).contains(&number) {
                return part.punch(number - 1);
            }
            number -= part.size();
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = self.1.iter();
        self.0.split('$').try_for_each(|text| match parts.next() {
            Some(part) if part.1.is_empty() && part.0 != "?" => write!(out, "{text}{part}"),
            Some(part) => write!(out, "{text}({part})"),
            None => write!(out, "{text}"),
        })
    }
}

struct Generator<'r> {
    random: &'r mut Random,
    system: System,
    names: usize,
    types: Vec<String>,
    terms: Vec<(String, Type)>,
}

impl<'r> Generator<'r> {
    /// A generator with a few assumptions in scope, and the lines that declare them.
    fn new(random: &'r mut Random, system: System) -> (Self, String) {
        let mut this = Self { random, system, names: 0, types: Vec::new(), terms: Vec::new() };
        let mut text = format!("system {}\n{}\n", system.name(), system.atoms());
        for _ in 0..this.random.below(4) {
            let variables: Vec<String> =
                (0..this.random.below(3)).map(|_| this.name("X")).collect();
            this.types.clone_from(&variables);
            let (name, size) = (this.name("u"), 1 + variables.len() + this.random.below(3));
            let body = this.ty(size);
            this.types.clear();
            let prefix = if variables.is_empty() {
                String::new()
            } else {
                format!("forall {}. ", variables.join(" "))
            };
            text += &format!("assume {name} : {prefix}{body}\n");
            let quantified = |body: Type, variable| Type::Forall(variable, None, body.into());
            this.terms.push((name, variables.into_iter().rfold(body, quantified)));
        }
        (this, text)
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn ty(&mut self, size: usize) -> Type {
        if size <= 1 {
            let is_variable = !self.types.is_empty() && self.random.below(3) > 0;
            let atoms = if self.system.has_records() {
                &["A", "B", "C", "D", "A", "Bool", "Top"][..]
            } else {
                &["A", "B", "C", "D"]
            };
            let name =
                if is_variable { self.random.pick(&self.types) } else { *self.random.pick(atoms) };
            return Type::Name(name.to_owned());
        }
        let left = 1 + self.random.below(size - 1);
        match (self.random.below(12), self.system) {
            (_, System::Ml) | (6.., _) => Type::arrow(self.ty(left), self.ty(size - left)),
            (0 | 1, _) => {
                let bound = self.bound();
                let (name, body) = self.under_type(|this| this.ty(size));
                Type::Forall(name, bound, body.into())
            }
            (2, System::Omega) => Type::Built("F", vec![self.ty(size - 1)]),
            (3 | 4, System::Omega) => Type::Built("Two", vec![self.ty(left), self.ty(size - left)]),
            (_, System::Omega) => Type::Built("&", vec![self.ty(left), self.ty(size - left)]),
            (2, _) => {
                let (name, body) = self.under_type(|this| this.ty(size));
                Type::Exists(name, body.into())
            }
            _ => Type::Built("{}", vec![self.ty(left), self.ty(size - left)]),
        }
    }

    fn small_type(&mut self) -> Type {
        let size = 1 + self.random.below(3);
        self.ty(size)
    }

    fn bound(&mut self) -> Option<Box<Type>> {
        (self.system.has_records() && self.random.below(4) == 0).then(|| self.ty(1).into())
    }

    fn under_type<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (String, T) {
        let name = self.name("X");
        self.types.push(name.clone());
        let body = body(self);
        self.types.pop();
        (name, body)
    }

    fn under_term<T>(&mut self, ty: &Type, body: impl FnOnce(&mut Self) -> T) -> (String, T) {
        let name = self.name("x");
        self.terms.push((name.clone(), ty.clone()));
        let body = body(self);
        self.terms.pop();
        (name, body)
    }

    fn lambda(&self, name: &str, ty: &Type, body: Term) -> Term {
        let annotation = if self.system == System::Ml { String::new() } else { format!(" : {ty}") };
        Term(format!("\\{name}{annotation}. $"), vec![body])
    }

    /// Some term, and its type.
    fn term(&mut self, depth: usize) -> Option<(Term, Type)> {
        let Some(below) = depth.checked_sub(1) else { return self.spine(0) };
        Some(match self.random.below(16) {
            0..=4 => {
                let from = self.small_type();
                let (name, body) = self.under_term(&from, |this| this.term(below));
                let (body, to) = body?;
                (self.lambda(&name, &from, body), Type::arrow(from, to))
            }
            5 | 6 if self.system != System::Ml => {
                let bound = self.bound();
                let (name, body) = self.under_type(|this| this.term(below));
                let ((body, ty), written) = (body?, bound.as_ref().map(|it| format!(" <: {it}")));
                let term = Term(format!("/\\{name}{}. $", written.unwrap_or_default()), vec![body]);
                (term, Type::Forall(name, bound, ty.into()))
            }
            choice @ (7 | 8) => {
                let (value, of_value) = self.term(below)?;
                let (name, body) = self.under_term(&of_value, |this| this.term(below));
                let (body, ty) = body?;
                match choice {
                    7 => (Term(format!("let {name} = $ in $"), vec![value, body]), ty),
                    _ => (Term("$ $".into(), vec![self.lambda(&name, &of_value, body), value]), ty),
                }
            }
            9 if self.system.has_records() => {
                let ((a, of_a), (b, of_b)) = (self.term(below)?, self.term(below)?);
                (Term("{a = $, b = $}".into(), vec![a, b]), Type::Built("{}", vec![of_a, of_b]))
            }
            10 if self.system.has_records() => {
                let (yes, ty) = self.term(below)?;
                let parts = vec![
                    self.term_of(&Type::Name("Bool".into()), below)?,
                    yes,
                    self.term_of(&ty, below)?,
                ];
                (Term(format!("(if $ then $ else $) as {ty}"), parts), ty)
            }
            _ => return self.spine(below),
        })
    }

    /// A variable with some eliminations.
    fn spine(&mut self, depth: usize) -> Option<(Term, Type)> {
        let (name, mut ty) =
            (!self.terms.is_empty()).then(|| self.random.pick(&self.terms))?.clone();
        let (mut term, is_ml) = (Term(name, Vec::new()), self.system == System::Ml);
        while self.random.below(6) > 0 || is_ml && matches!(ty, Type::Forall(..)) {
            (term, ty) = match ty.clone() {
                Type::Arrow(from, to) => match self.term_of(&from, depth) {
                    Some(argument) => (Term("$ $".into(), vec![term, argument]), *to),
                    None => break,
                },
                Type::Forall(name, bound, body) => {
                    let at_hand = self.random.pick(&self.terms).1.clone();
                    let is_usable =
                        self.random.below(2) == 0 && !matches!(at_hand, Type::Forall(..));
                    let argument = bound.map_or_else(
                        || if is_usable { at_hand } else { self.small_type() },
                        |it| *it,
                    );
                    let term =
                        if is_ml { term } else { Term(format!("$ [{argument}]"), vec![term]) };
                    (term, body.with(&name, &argument))
                }
                Type::Exists(name, content) => {
                    let (hidden, (variable, body)) = self.under_type(|this| {
                        let content = content
                            .with(&name, &Type::Name(this.types[this.types.len() - 1].clone()));
                        this.under_term(&content, |this| this.term(depth.checked_sub(1)?))
                    });
                    let Some((body, ty)) = body.filter(|(_, ty)| !ty.mentions(&hidden)) else {
                        break;
                    };
                    (
                        Term(
                            format!("(let {{{hidden}, {variable}}} = $ in $) as {ty}"),
                            vec![term, body],
                        ),
                        ty,
                    )
                }
                Type::Built("{}", fields) => {
                    let at = self.random.below(2);
                    (Term(["$.a", "$.b"][at].into(), vec![term]), fields[at].clone())
                }
                Type::Built("&", parts) => {
                    let part = self.random.pick(&parts).clone();
                    (Term(format!("$ as {part}"), vec![term]), part)
                }
                Type::Name(_) | Type::Built(..) => break,
            };
        }
        Some((term, ty))
    }

    /// A term of this type, if a few tries find one.
    fn term_of(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        for _ in 0..if depth > 0 { 4 } else { 0 } {
            if let Some((term, _)) = self.spine(depth - 1).filter(|(_, its)| its == ty) {
                return Some(term);
            }
        }
        if let Some((name, _)) = self.terms.iter().rfind(|(_, its)| its == ty) {
            return Some(Term(name.clone(), Vec::new()));
        }
        match ty {
            Type::Name(name) if name == "Bool" || name == "Top" => {
                Some(Term("true".into(), Vec::new()))
            }
            Type::Arrow(from, to) => {
                let (name, body) = self.under_term(from, |this| this.term_of(to, depth));
                Some(self.lambda(&name, from, body?))
            }
            Type::Built("{}", fields) => {
                let parts =
                    vec![self.term_of(&fields[0], depth)?, self.term_of(&fields[1], depth)?];
                Some(Term("{a = $, b = $}".into(), parts))
            }
            Type::Exists(name, content) => {
                let witness = self.ty(1);
                let content = self.term_of(&content.with(name, &witness), depth)?;
                Some(Term(format!("{{*{witness}, $}} as {ty}"), vec![content]))
            }
            Type::Name(_) | Type::Forall(..) | Type::Built(..) => None,
        }
    }
}

/// A section with one open goal, under a few assumptions that may be polymorphic.
pub fn goal(random: &mut Random, system: System) -> String {
    let (mut generator, declarations) = Generator::new(random, system);
    let size = 2 + generator.random.below(7);
    let left = 1 + generator.random.below(size - 1);
    let ty = Type::arrow(generator.ty(size - left + 1), generator.ty(left.min(3)));
    format!("section case\n{declarations}goal {ty}\nend\n")
}

/// A section with one goal, whose term is well typed but for one to three holes. Unless it `fits`, an atom
/// of the goal is then changed, so that the holes may have no terms, or the rest may be wrong.
pub fn term_with_holes(random: &mut Random, system: System, fits: bool) -> String {
    loop {
        let (mut generator, declarations) = Generator::new(random, system);
        let Some((mut term, mut ty)) =
            generator.term(5).filter(|(term, _)| (5..40).contains(&term.size()))
        else {
            continue;
        };
        for _ in 0..=random.below(3) {
            term.punch(1 + random.below(term.size() - 1));
        }
        if !fits {
            let (mut leaves, atom) =
                (0, Type::Name((*random.pick(&["A", "B", "C", "D"])).to_owned()));
            ty.map(&mut |_| {
                leaves += 1;
                None
            });
            // The later the atom, the likelier that no annotation repeats it.
            let mut left = 1 + random.below(leaves).max(random.below(leaves));
            ty = ty.map(&mut |_| {
                left = left.wrapping_sub(1);
                (left == 0).then(|| atom.clone())
            });
        }
        return format!("section case\n{declarations}goal {ty} = {term}\nend\n");
    }
}
