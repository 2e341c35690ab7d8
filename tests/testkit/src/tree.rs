//! Types as plain trees, which share nothing with the code under test.

use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

/// An intersection type.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tree {
    /// A base type.
    Atom(Rc<str>),
    /// A function type.
    Arrow(Rc<Tree>, Rc<Tree>),
    /// Two conjuncts or more, none of them an intersection.
    Meet(Rc<BTreeSet<Tree>>),
    /// The greatest type.
    Top,
    /// A constructor with one argument or more.
    Constructor(Rc<str>, Rc<[Tree]>),
}

/// A base type.
pub fn atom(name: impl AsRef<str>) -> Tree {
    Tree::Atom(name.as_ref().into())
}

/// `from -> to`.
pub fn arrow(from: Tree, to: Tree) -> Tree {
    Tree::Arrow(from.into(), to.into())
}

/// `D1 -> … -> Dk -> to`.
pub fn arrows(domains: impl IntoIterator<Item = Tree>, to: Tree) -> Tree {
    let domains: Vec<_> = domains.into_iter().collect();
    domains.into_iter().rev().fold(to, |to, from| arrow(from, to))
}

/// The intersection of the types.
pub fn meet(parts: impl IntoIterator<Item = Tree>) -> Tree {
    let conjuncts: BTreeSet<_> = parts.into_iter().flat_map(|part| part.conjuncts()).collect();
    match conjuncts.first() {
        Some(only) if conjuncts.len() == 1 => only.clone(),
        Some(_) => Tree::Meet(conjuncts.into()),
        None => Tree::Top,
    }
}

impl Tree {
    /// The parts of an intersection, or else the type alone.
    pub fn conjuncts(&self) -> Vec<Self> {
        match self {
            Self::Meet(parts) => parts.iter().cloned().collect(),
            other => vec![other.clone()],
        }
    }

    /// The domain and the result of an arrow.
    pub fn sides(&self) -> Option<(Self, Self)> {
        let Self::Arrow(from, to) = self else { return None };
        Some((Self::clone(from), Self::clone(to)))
    }

    /// The conjuncts of the normal form.
    pub fn paths(&self) -> Vec<Self> {
        match self {
            Self::Atom(_) => vec![self.clone()],
            Self::Arrow(from, to) => {
                to.paths().into_iter().map(|path| Self::Arrow(from.clone(), path.into())).collect()
            }
            Self::Meet(parts) => parts.iter().flat_map(Self::paths).collect(),
            Self::Top => Vec::new(),
            Self::Constructor(name, arguments) => {
                let with = |given: Option<(usize, Self)>| {
                    let mut places = vec![Self::Top; arguments.len()];
                    given.into_iter().for_each(|(place, path)| places[place] = path);
                    Self::Constructor(name.clone(), places.into())
                };
                let inner = arguments.iter().enumerate().flat_map(|(place, argument)| {
                    argument.paths().into_iter().map(move |path| (place, path))
                });
                let paths: Vec<_> = inner.map(Some).map(with).collect();
                if paths.is_empty() { vec![with(None)] } else { paths }
            }
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |part: &Self| match part {
            Self::Arrow(..) => format!("({part})"),
            _ => part.to_string(),
        };
        match self {
            Self::Atom(name) => out.write_str(name),
            Self::Top => out.write_str("Top"),
            Self::Constructor(name, arguments) => {
                write!(out, "{name}")?;
                arguments.iter().try_for_each(|argument| write!(out, " ({argument})"))
            }
            Self::Arrow(from, to) => write!(out, "{} -> {to}", operand(from)),
            Self::Meet(parts) => {
                out.write_str(&parts.iter().map(operand).collect::<Vec<_>>().join(" & "))
            }
        }
    }
}

/// Reads a well-formed type in ASCII syntax.
pub fn parse(source: &str) -> Tree {
    let spaced = source.replace('(', " ( ").replace(')', " ) ");
    read(&mut spaced.split_whitespace().rev().collect())
}

fn read(tokens: &mut Vec<&str>) -> Tree {
    let mut conjuncts = Vec::new();
    while conjuncts.is_empty() || tokens.pop_if(|token| *token == "&").is_some() {
        conjuncts.push(match tokens.pop() {
            Some("(") => (read(tokens), tokens.pop()).0,
            name => atom(name.unwrap_or_default()),
        });
    }
    match tokens.pop_if(|token| *token == "->") {
        Some(_) => arrow(meet(conjuncts), read(tokens)),
        None => meet(conjuncts),
    }
}
