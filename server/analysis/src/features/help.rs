//! What each keyword means, with an example. The tests check every example.

use itype_syntax::SystemName::{self, Fomega, Fsub, Intersection, Ml, Simple};
use itype_syntax::{Token, TokenKind as K};

use crate::language::Language;
use crate::{Block, Document};

/// A keyword, what it does, and examples, each in its system.
type Entry = (&'static str, &'static str, &'static [(SystemName, &'static str)]);

#[rustfmt::skip]
const ENTRIES: &[Entry] = &[
    ("goal", "asks for a term of a type. The answer is a term, in which `?` is a hole, or `empty`.",
        &[(Intersection, "goal a -> a = \\x. x"), (Fsub, "goal forall X. X -> X = /\\X. \\x : X. x")]),
    ("assume", "gives variables a type, for all that follows.",
        &[(Intersection, "assume f : a -> b"), (Fsub, "assume f : Top -> Top")]),
    ("type", "names a type, which may have parameters.", &[(Intersection, "type Endo t = t -> t")]),
    ("def", "names a term. Its type may be written, and is then checked.",
        &[(Intersection, "def id : a -> a = \\x. x"), (Fsub, "def id = /\\X. \\x : X. x")]),
    ("atom", "declares base types, with their order, bound or kind.",
        &[(Intersection, "atom Int <: Real"), (Fsub, "atom X <: Top"), (Fomega, "atom List : * -> *")]),
    ("section", "starts a scope for names, options and a `system`.", &[(Intersection, "section week1\n  assume x : a\nend")]),
    ("end", "closes a section.", &[(Intersection, "section week1\n  assume x : a\nend")]),
    ("option", "sets an option, up to the end of its section or file.", &[(Intersection, "option budget = 1000000")]),
    ("system", "chooses the calculus. It is the first item of a file or a section.", &[(Intersection, "system simple")]),
    ("import", "brings in the declarations of another file.", &[(Intersection, "import \"prelude.itype\"")]),
    ("@exercise", "makes the next question or definition an exercise, which is graded.",
        &[(Intersection, "@exercise identity\ngoal a -> a = \\x. x")]),
    ("@points", "says what an exercise is worth. Without it, that is 1.",
        &[(Intersection, "@exercise identity @points 2.5\ngoal a -> a = \\x. x")]),
    ("@hint", "is shown to the student.", &[(Intersection, "@exercise identity @hint \"Return the argument.\"\ngoal a -> a = \\x. x")]),
    ("@solution", "is shown only in the handout with solutions.",
        &[(Intersection, "@exercise identity @solution \"It returns its argument.\"\ngoal a -> a = \\x. x")]),
    ("@test", "makes a question a test of the definition before it.",
        &[(Intersection, "@exercise first def first = \\x y. x\n@test #beta first a b ~ a = yes")]),
    ("@hidden", "makes a question a test that is left off the sheet.",
        &[(Intersection, "@exercise first def first = \\x y. x\n@hidden #beta first a b ~ a = yes")]),
    ("@trusted", "makes the written verdict the key, where the tool gives up.",
        &[(Intersection, "@exercise hard @trusted\ngoal a -> b = empty")]),
    ("let", "names a term inside another.",
        &[(Ml, "#eval let i = \\x. x in i y = y"), (Fsub, "#infer let n = 1 in succ n = Nat")]),
    ("forall", "quantifies over types.",
        &[(Ml, "#check \\x. x : forall a. a -> a = yes"), (Fsub, "type Id = forall X. X -> X")]),
    ("exists", "hides a type in a package.", &[(Fsub, "type Counter = {exists C, {zero : C, next : C -> C}}")]),
    ("for", "stands for an intersection, with one conjunct for each type in the list.",
        &[(SystemName::Bcd, "#equiv for X in a, b. X -> X ~ (a -> a) & (b -> b) = yes")]),
    ("if", "chooses between two terms.", &[(Fsub, "#eval if true then 1 else 0 = 1")]),
    ("as", "gives a term a type, which may be a supertype of its own.", &[(Fsub, "#infer 1 as Top = Top")]),
    ("case", "takes a sum apart.", &[(Simple, "goal a + a -> a = \\s. case s of inl x => x | inr y => y")]),
    ("#subtype", "asks whether one type is a subtype of another.",
        &[(Intersection, "#subtype a & b <: a = yes"), (Fsub, "#subtype Top -> Nat <: Nat -> Top = yes")]),
    ("#equiv", "asks whether two types are subtypes of each other.",
        &[(Intersection, "#equiv a -> b & c ~ (a -> b) & (a -> c) = yes"), (Fsub, "#equiv {a : Nat, b : Top} ~ {b : Top, a : Nat} = yes")]),
    ("#check", "asks whether a term has a type.",
        &[(Intersection, "#check \\x. x : a -> b = no"), (Fsub, "#check \\x : Top. x : Top -> Top = yes")]),
    ("#eval", "asks for the normal form of a term.",
        &[(Intersection, "#eval (\\x. x x) y = y y"), (Fsub, "#eval (\\n : Nat. succ n) 1 = 2")]),
    ("#normal", "asks for the normal form of a type.", &[(Intersection, "#normal a -> b & c = (a -> b) & (a -> c)")]),
    ("#rank", "asks how deep an intersection lies on the left of arrows.", &[(Intersection, "#rank a & b -> c = 2")]),
    ("#count", "asks how many long normal inhabitants a type has: a number, or `infinite`.", &[(Intersection, "#count a -> a -> a = 2")]),
    ("#infer", "asks for a type of a term, or `untypable`.",
        &[(Ml, "#infer \\x. x = a -> a"), (Fsub, "#infer \\x : Top. x = Top -> Top")]),
    ("#gamma", "asks for the normal form under γ-reduction, which moves an argument past a second binder.",
        &[(SystemName::Rank2, "#gamma (\\x y. x) z = \\y. (\\x. x) z")]),
    ("#to_let", "asks for the γ-normal form with each redex as a `let`.", &[(SystemName::Rank2, "#to_let (\\x. x) y = let x = y in x")]),
    ("#from_let", "asks for the term with each `let` as a redex.", &[(Ml, "#from_let let x = y in x = (\\x. x) y")]),
    ("#expose", "asks for the least supertype that is no variable.", &[(Fsub, "atom X <: Nat -> Nat\n#expose X = Nat -> Nat")]),
    ("#avoid", "asks for the least supertype without a variable.", &[(Fsub, "atom X <: Nat\n#avoid X in Bool -> X = Bool -> Nat")]),
    ("#join", "asks for the least common supertype.", &[(Fsub, "#join {a : Nat, b : Nat}, {a : Nat} = {a : Nat}")]),
    ("#meet", "asks for the greatest common subtype, or `none`.", &[(Fsub, "#meet {a : Nat}, {b : Nat} = {a : Nat, b : Nat}")]),
    ("#kind", "asks for the kind of a type.", &[(Fomega, "#kind \\X. X -> X = * -> *")]),
    ("#erase", "asks for the term without its types.", &[(Fsub, "#erase /\\X. \\x : X. x = \\x. x")]),
    ("#ski", "asks for an equal term over `S` and `K`.", &[(Intersection, "#ski \\x. x = S K K")]),
    ("#reduce", "asks for a chain of single steps, up to where it ends or repeats.", &[(Intersection, "#reduce (\\x y. x) a b = (\\y. a) b ~> a")]),
    ("#reducts", "asks for every term one step away, or `none`.", &[(Intersection, "#reducts (\\x. y) ((\\z. z) w) = y, (\\x. y) w")]),
    ("#beta", "asks whether two terms are convertible.", &[(Intersection, "#beta (\\x. x) y ~ y = yes")]),
    ("#normalises", "asks whether reduction ends `always`, `sometimes` or `never`.", &[(Intersection, "#normalises (\\x. x x) (\\x. x x) = never")]),
    ("#free", "asks for the free variables, or `none`.", &[(Intersection, "#free \\x. x y z = y, z")]),
    ("#subterms", "asks for each subterm once.", &[(Intersection, "#subterms \\x. x y = \\x. x y, x y, x, y")]),
    ("#alpha", "asks whether two terms differ only in their bound names.", &[(Intersection, "#alpha \\x. x ~ \\y. y = yes")]),
    ("#subst", "asks for the result of a substitution, with nothing reduced.", &[(Intersection, "#subst (\\y. x y) [x := y] = \\z. y z")]),
    ("#brackets", "asks for the term with all its brackets.", &[(Intersection, "#brackets \\x y. x y = (\\x. (\\y. (x y)))")]),
    ("#unbracket", "asks for the term with the fewest brackets.", &[(Intersection, "#unbracket ((x y) (z w)) = x y (z w)")]),
    ("#nameless", "asks for de Bruijn's form.", &[(Intersection, "#nameless \\x y. x y = \\. \\. 1 0")]),
    ("#derive", "asks for a derivation as numbered lines, or `none`. A line with `[?]` is still to be proved.",
        &[(Intersection, "#derive \\x. x : a -> a =\n  (1) x : a |- x : a     [Ax]\n  (2) |- \\x. x : a -> a  [->I 1]"),
          (Fsub, "#derive Nat <: Top =\n  (1) |- Nat <: Top  [S-Top]")]),
    ("#annotate", "asks for the term with types on its binders, or `none`.",
        &[(Simple, "#annotate \\x. x : a -> a = \\x : a. x"), (Fsub, "#annotate \\x. x : forall X. X -> X = /\\X. \\x : X. x")]),
    ("#principal", "asks for the most general typing, or `untypable`.", &[(Simple, "#principal \\x y. x = a -> b -> a")]),
    ("#unify", "asks for a most general unifier, or `none`.", &[(Simple, "#unify a -> b ~ (c -> c) -> c = [a := c -> c, b := c]")]),
    ("#solve", "asks for a substitution under which all the constraints hold, or `none`.", &[(Ml, "#solve Real <: a, f = a -> a = [a := Real, f := Real -> Real]")]),
    ("#countermodel", "asks for a Kripke model in which a type fails, or `none`.", &[(Simple, "#countermodel a + not a = {} ({a})")]),
    ("#list", "asks for so many different inhabitants, or all if there are fewer.",
        &[(Intersection, "#list 2 : a -> a -> a = \\x y. x, \\x y. y")]),
];

/// What `keyword` does, as the rest of a sentence that starts with it.
pub(super) fn summary(keyword: &str) -> Option<&'static str> {
    ENTRIES.iter().find(|entry| entry.0 == keyword).map(|entry| entry.1)
}

impl Document {
    /// What `token` means, if it is a keyword, with the example that is nearest to the item's system.
    pub(super) fn help(&self, item: usize, token: Token) -> Vec<Block> {
        let keyword = match token.kind {
            K::Name | K::Text => return Vec::new(),
            K::Forall => "forall",
            K::Exists => "exists",
            _ => &self.text()[token.span],
        };
        let Some((_, summary, examples)) = ENTRIES.iter().find(|entry| entry.0 == keyword) else {
            return Vec::new();
        };
        let own = self.items()[item].system;
        let is_untyped = |system| Language::of(system).has_untyped_terms();
        let likeness = |(system, _): &&(SystemName, &str)| {
            (*system == own, is_untyped(*system) == is_untyped(own))
        };
        let example = examples.iter().rev().max_by_key(likeness);
        let example = example.map(|(_, text)| Block::Code((*text).to_owned()));
        [Block::Text(format!("`{keyword}` {summary} For example:"))]
            .into_iter()
            .chain(example)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use itype_syntax::ast::Query;

    use super::*;
    use crate::{Settings, Status};

    #[test]
    fn every_query_has_help_and_every_example_is_right() {
        for keyword in Query::KEYWORDS {
            assert!(summary(&format!("#{keyword}")).is_some(), "{keyword}");
        }
        let files = BTreeMap::from([("prelude.itype".into(), String::new())]);
        for (keyword, _, examples) in ENTRIES {
            for (system, example) in *examples {
                let start =
                    if *keyword == "system" { String::new() } else { format!("system {system}\n") };
                let document = Document::checked("", start + example, &files, &Settings::default());
                assert!(example.contains(keyword));
                assert_eq!(document.diagnostics(), [], "{example}");
                assert!(
                    document.questions().all(|it| it.outcome.unwrap().status == Status::Correct)
                );
            }
        }
    }
}
