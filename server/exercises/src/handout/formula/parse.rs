//! Reads the text between dollars.

use super::{Node, symbols};

/// Far more than a formula has, and far less than TeX's 255 groups.
const MAX_DEPTH: usize = 24;

/// Signs that may be typed as in the language.
const DIGRAPHS: [(&str, char); 2] = [("->", '→'), ("|-", '⊢')];

pub(super) fn formula(source: &str) -> Result<Vec<Node>, String> {
    let mut parser = Parser { rest: source, depth: 0 };
    let nodes = parser.nodes()?;
    if parser.rest.is_empty() { Ok(nodes) } else { Err("a `}` closes nothing".to_owned()) }
}

struct Parser<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Takes `prefix`, if it comes next after any spaces.
    fn eat(&mut self, prefix: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn character(&mut self) -> Result<char, String> {
        let c = self.rest.chars().next().ok_or("it ends too early")?;
        self.rest = &self.rest[c.len_utf8()..];
        Ok(c)
    }

    /// Everything up to the end of the group.
    fn nodes(&mut self) -> Result<Vec<Node>, String> {
        let mut nodes = Vec::new();
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || self.rest.starts_with('}') {
                return Ok(nodes);
            }
            let has_base = !self.rest.starts_with(['_', '^']);
            let base = if has_base { self.atom()? } else { Node::Group(Vec::new()) };
            nodes.push(self.with_scripts(base)?);
        }
    }

    fn with_scripts(&mut self, base: Node) -> Result<Node, String> {
        let (mut below, mut above) = (None, None);
        loop {
            let script = match () {
                () if self.eat("_") => &mut below,
                () if self.eat("^") => &mut above,
                () => break,
            };
            if script.replace(Box::new(self.atom()?)).is_some() {
                return Err("it has a double subscript or superscript".to_owned());
            }
        }
        // A base such as `₁` ends in a script of its own, and TeX refuses a second.
        let has_script = matches!(base, Node::Symbol(c) if symbols::is_script(c));
        let base = if has_script { Node::Group(vec![base]) } else { base };
        let is_plain = below.is_none() && above.is_none();
        Ok(if is_plain { base } else { Node::Scripts(Box::new(base), below, above) })
    }

    fn atom(&mut self) -> Result<Node, String> {
        if self.depth == MAX_DEPTH {
            return Err("it is nested too deeply".to_owned());
        }
        if let Some(&(_, symbol)) = DIGRAPHS.iter().find(|(typed, _)| self.eat(typed)) {
            return Ok(Node::Symbol(symbol));
        }
        if let Some(relation) = ["<:", ":="].into_iter().find(|relation| self.eat(relation)) {
            return Ok(Node::Word(relation.to_owned()));
        }
        self.depth += 1;
        let node = match self.character()? {
            '{' => {
                let nodes = self.nodes()?;
                self.eat("}").then_some(Node::Group(nodes)).ok_or("a `{` is not closed")?
            }
            '\\' => self.command()?,
            c @ ('}' | '_' | '^') => return Err(format!("something is missing before `{c}`")),
            '~' => Node::Space(6),
            '\'' => Node::Symbol('′'),
            c => Node::Symbol(c),
        };
        self.depth -= 1;
        Ok(node)
    }

    /// What follows a backslash.
    fn command(&mut self) -> Result<Node, String> {
        let length = self.rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(self.rest.len());
        if length == 0 {
            return match self.character()? {
                ',' => Ok(Node::Space(3)),
                ':' => Ok(Node::Space(4)),
                ';' => Ok(Node::Space(5)),
                ' ' | '\n' => Ok(Node::Space(6)),
                '!' => Ok(Node::Group(Vec::new())),
                '|' => Ok(Node::Symbol('∥')),
                c @ ('{' | '}' | '_' | '#' | '$' | '%' | '&') => Ok(Node::Symbol(c)),
                c => Err(format!("`\\{c}` is not among the commands that are set")),
            };
        }
        let (name, rest) = self.rest.split_at(length);
        self.rest = rest;
        if let Some(font) = symbols::font(name) {
            let node = self.atom()?;
            // These fonts have other symbols in the places of small letters.
            let is_capitals = node.letters().is_some_and(|it| it == it.to_uppercase());
            if font.alphabet.is_some() && !is_capitals {
                return Err(format!("`\\{name}` takes only Latin capitals"));
            }
            return Ok(Node::Styled(font, Box::new(node)));
        }
        if let Some(accent) = symbols::accent(name) {
            return Ok(Node::Accented(accent, Box::new(self.atom()?)));
        }
        Ok(match name {
            "frac" | "dfrac" => Node::Fraction(Box::new(self.atom()?), Box::new(self.atom()?)),
            "text" | "textrm" | "mbox" => Node::Text(self.text()?.to_owned()),
            "operatorname" => Node::Word(self.text()?.to_owned()),
            "max" | "min" | "sup" | "inf" | "lim" | "log" | "dim" | "deg" | "gcd" => {
                Node::Word(name.to_owned())
            }
            "quad" => Node::Space(18),
            "qquad" => Node::Space(36),
            // A bracket keeps its usual size, and `\left.` is none.
            "left" | "right" if self.eat(".") => Node::Group(Vec::new()),
            "left" | "right" | "big" | "bigl" | "bigr" | "Big" | "mathrel" | "mathbin" => {
                self.atom()?
            }
            "not" => match self.atom()? {
                Node::Symbol(c) if symbols::is_infix(c) => Node::Negated(c),
                _ => return Err("`\\not` takes a relation".to_owned()),
            },
            _ => match symbols::named(name) {
                Some(symbol) => Node::Symbol(symbol),
                None => return Err(format!("`\\{name}` is not among the commands that are set")),
            },
        })
    }

    /// Words in braces.
    fn text(&mut self) -> Result<&'a str, String> {
        let inside = self.eat("{").then(|| self.rest.split_once('}')).flatten();
        let (text, rest) = inside.ok_or("text must stand in braces")?;
        self.rest = rest;
        Ok(text)
    }
}
