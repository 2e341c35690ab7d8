//! The formatter's layout, and its three laws on random files.

use itype_syntax::ast::Part;
use itype_syntax::{MAX_HEIGHT, MAX_NESTING, Style, TokenKind, format, normalise_name, parse};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(format(text, None), expected);
    assert_eq!(format(expected, None), expected);
}

#[test]
fn spaces_and_sections() {
    check(
        "\n\nsection s\nsystem fsub   assume p:{Some X<:Top,{a:X,b:X->X}};\n\n\n\
         @exercise e @points 2\n@hint \"h\" #infer lambda X.lambda r:{a:X}.f[X](r . a):=?\n-- last\nend\n\n",
        "section s\n  system fsub\n  assume p : {exists X <: Top, {a : X, b : X -> X}};\n\n  \
         @exercise e @points 2\n  @hint \"h\"\n  #infer /\\X. \\r : {a : X}. f [X] (r.a) = ?\n  -- last\nend\n",
    );
}

#[test]
fn a_long_intersection_has_one_conjunct_to_a_line() {
    let conjuncts =
        ["first", "second", "third"].map(|a| format!("({a} -> {a} -> {a} -> {a} -> {a})"));
    let [a, b, c] = &conjuncts;
    check(
        &format!("goal g : {a} /\\ {b} & {c} = \\x y z w. x"),
        &format!("goal g :\n  {a}\n  & {b}\n  & {c}\n  = \\x y z w. x\n"),
    );
}

#[test]
fn binders_fill_their_lines_whole() {
    let binder = "\\r : {first : Nat, second : Nat, third : X}.";
    check(
        &format!("#infer {binder} {binder} {binder} r"),
        &format!("#infer {binder} {binder}\n       {binder}\n         r\n"),
    );
}

#[test]
fn each_item_keeps_its_style_unless_one_is_given() {
    let text = "goal a->a∧b=\\x.x -- a -> b\ngoal forall X.X->⊤\ngoal α->α\n";
    check(text, "goal a → a ∧ b = λx. x -- a -> b\ngoal ∀X. X → ⊤\ngoal α -> α\n");
    assert_eq!(
        format(text, Some(Style::Ascii)),
        "goal a -> a & b = \\x. x -- a -> b\ngoal forall X. X -> Top\ngoal α -> α\n"
    );
}

#[test]
fn groups_of_atoms_stay_on_their_line() {
    check(
        "system fsub atom X<:{a:Nat,b:Nat},Y,Z<:X\n,W",
        "system fsub\natom X <: {a : Nat, b : Nat}, Y, Z <: X, W\n",
    );
    let bound = "{first : Nat, second : Nat, third : Nat}";
    check(
        &format!("system fsub atom X <: {bound}, Y <: {bound}, Z <: {bound}"),
        &format!("system fsub\natom X <: {bound}, Y <: {bound},\n  Z <: {bound}\n"),
    );
}

#[test]
fn the_notations_of_the_papers_are_kept() {
    check(
        "system fomega #check for (X∈A,B).fun(x:X)fun(Y:⋆)x∈all(Y:⋆)A",
        "system fomega\n#check for (X ∈ A, B). fun(x : X) fun(Y : ⋆) x ∈ all(Y : ⋆) A\n",
    );
    check("system ml #solve a=b,c~d=[a=b]", "system ml\n#solve a = b, c ~ d = [a := b]\n");
}

#[test]
fn a_derivation_has_a_line_for_each_step() {
    check(
        "#derive |-\\x.x:a->a=(1) x:a|-x:a[Ax](2)|-\\x.x:a->a[ ->I 1 ]",
        "#derive |- \\x. x : a -> a =\n  (1) x : a |- x : a     [Ax]\n  (2) |- \\x. x : a -> a  [->I 1]\n",
    );
}

#[test]
fn a_long_chain_has_a_line_for_each_link() {
    let term = "(\\first. first) a_rather_long_name and_another";
    check("#reduce (\\x.x)a=a~>?", "#reduce (\\x. x) a = a ~> ?\n");
    check(
        &format!("#reduce m = {term}~>{term}~>{term}"),
        &format!("#reduce m\n  = {term}\n  ~> {term}\n  ~> {term}\n"),
    );
}

#[test]
fn in_simple_types_a_wedge_is_a_product() {
    let text = "system simple\ngoal a/\\b\\/not c<->Void\n";
    assert_eq!(format(text, Some(Style::Ascii)), "system simple\ngoal a * b + not c <-> Void\n");
    assert_eq!(format(text, Some(Style::Unicode)), "system simple\ngoal a ∧ b ∨ ¬c ↔ Void\n");
}

#[test]
fn what_cannot_be_read_stays_as_it_is() {
    check("goal  a-->\n      b\ngoal  a->b", "goal  a-->\n      b\ngoal a -> b\n");
    check("goal  a\0", "goal  a\0");
    check(" \n", "");
}

#[test]
fn the_line_ending_and_the_byte_order_mark_stay() {
    check("\u{feff}goal  a\r\n\r\n\r\ngoal b", "\u{feff}goal a\r\n\r\ngoal b\r\n");
}

#[test]
fn input_at_the_limits_gives_output_of_linear_size() {
    let (height, depth) = (MAX_HEIGHT as usize - 1, MAX_NESTING - 1);
    for text in [
        format!("goal {}a", "a -> ".repeat(height)),
        format!("#eval {}x", "\\x. ".repeat(height)),
        format!("#eval f{}", " x".repeat(height)),
        format!("goal {}a{}", "(a & ".repeat(depth), ")".repeat(depth)),
        "section s\n".repeat(height) + &"end\n".repeat(height),
    ] {
        let formatted = format(&text, None);
        assert!(formatted != text && formatted.len() < 20 * text.len());
        assert!(parse(&formatted).items.iter().all(|item| item.errors.is_empty()));
    }
}

/// Templates whose words are tokens, but for `T` and `M`, which stand for a type and a term.
#[rustfmt::skip]
const TYPES: &[&str] = &[
    "T -> T", "T → T", "T & T & T", "( T ) /\\ T", "( T )", "F ( T ) Type", "forall X Y <: T . T",
    "∀ X : * -> ( * ) . T", "{ exists X <= T , T }", "( \\ X . T )", "for X in T , T . T",
    "{ a : T , b : T }", "{ }", "⊤",
];
#[rustfmt::skip]
const TERMS: &[&str] = &[
    "\\ x y . M", "λ x : T , T . M", "/\\ X <: T . M", "lambda X . M", "Λ X : * . M", "f ( M ) M",
    "( M ) [ T ] x", "let x = M in M", "let { X , x } := M in M", "( { * T , M } as T )",
    "( M as T )", "{ a = M , b = M }", "( M ) . a . b", "if M then M else M", "for X in T . M", "7",
    "7.0", "?",
];
#[rustfmt::skip]
const ITEMS: &[&str] = &[
    "section s", "section s system ml", "section s system fomega", "end", "import \"a\"",
    "option rank = 3 ;", "atom a , b <: T", "atom F : * -> *", "type N p = T", "assume x , y : T",
    "def d = M", "def d : T = M", "goal T", "goal g : T = M ;", "#subtype T <: T = yes",
    "#equiv T ~ T", "#check M : T = no", "#eval M = M", "#count T = 3", "#join T , T = T",
    "#avoid X in T", "#kind T = * -> *", "#infer M = x : T , y : T |- T",
    "#infer M = forall s . s <: T , T <: s => T", "@exercise e @points 2.5 @hint \"h\" goal T = M",
    "goal T --> T", "def = M", "section s system simple", "goal g : x : T , X <: T |- T",
    "goal not T * T + T <-> T = case M of inl x => ( M , M ) | inr y => ( )",
    "#reduce M = M ~> M →β M ~> ?", "#reducts M = M , M", "#beta M ~ M = no", "#free M = none",
    "#subst M [ x := M ] = M", "#nameless a , b |- M = \\ . 1 ( \\ 0 )", "#annotate M : T = M",
    "#derive |- M : T = (1) .. , x : T |- M : T [ ->I 1 , (2) ] ( 2 ) T <: T [ ? ]",
    "#unify T ~ T , T ~ T = [ a := T , b := T ]", "#countermodel T = { } ( { a } , { a , b } )",
    "#list 3 : T = M , M", "#list 2 : x : T |- T = empty",
    "@exercise e @trusted type N = ? @hidden #rank T = 1",
];
#[rustfmt::skip]
const GAPS: &[&str] = &[
    "\n", "\r\n", "\n\n\n", "\t", " -- line\n", "\n--- doc\n\n", " /* a */ ", "\n/* b\n /* c */ */ ",
    " /* d */\n /* e */ ", " // foreign\n",
];

fn expand(template: &str, choices: &mut impl Iterator<Item = usize>, depth: usize) -> Vec<String> {
    let expand_word = |word| {
        let (templates, leaf) = match word {
            "T" => (TYPES, "a_rather_long_atom"),
            "M" => (TERMS, "a_long_variable"),
            _ => return vec![word.to_owned()],
        };
        match choices.next().filter(|choice| choice % 5 > depth) {
            Some(choice) => expand(templates[choice / 5 % templates.len()], choices, depth + 1),
            None => vec![leaf.to_owned()],
        }
    };
    template.split(' ').flat_map(expand_word).collect()
}

fn files() -> impl Strategy<Value = String> {
    let items = prop::collection::vec(select(ITEMS), 1..5);
    let choices = prop::collection::vec(0..10_000_usize, 60);
    let gaps = prop::collection::vec(0..10_000_usize, 97);
    (items, choices, gaps, select(&[1, 4, 1000][..])).prop_map(|(items, choices, gaps, rarity)| {
        let words = expand(&items.join(" "), &mut choices.into_iter(), 0);
        let gap = |at: &usize| GAPS.get(at % (GAPS.len() * rarity)).unwrap_or(&" ");
        let spaced = words.iter().zip(gaps.iter().cycle()).map(|(word, at)| word.clone() + gap(at));
        "system fsub ".to_owned() + &spaced.collect::<String>()
    })
}

/// The tree with no trace of layout: each part by its construct and the tokens that it covers.
fn meaning(text: &str) -> Vec<String> {
    let file = parse(text);
    let number = |offset| file.tokens.partition_point(|token| token.span.start < offset);
    let describe = |part: Part<'_>| {
        let construct = match part {
            Part::Type(ty) => format!("{:?}", std::mem::discriminant(ty.form())),
            Part::Term(term) => format!("{:?}", std::mem::discriminant(term.form())),
            Part::Kind(_) => String::new(),
        };
        format!("{construct} {}..{}", number(part.span().start), number(part.span().end))
    };
    let mut meaning = Vec::new();
    for item in &file.items {
        meaning.push(format!("{:?} {}", item.tokens, item.errors.len()));
        meaning.extend(item.parts().into_iter().flat_map(Part::descendants).map(describe));
    }
    for token in &file.tokens {
        let word = &text[token.span];
        if token.kind == TokenKind::Rule {
            meaning.push(Style::Unicode.restyle(word));
        } else if Style::Ascii.spell(token.kind, word).is_none() || word == "⊤" {
            meaning.push(normalise_name(word.trim_start_matches(':')).replace("Unit", "Top"));
        }
    }
    meaning
}

/// Each comment, and how many tokens come before it.
fn comments(text: &str) -> Vec<(usize, String)> {
    let file = parse(text);
    let place = |offset| file.tokens.partition_point(|token| token.span.start < offset);
    file.comments.iter().map(|&span| (place(span.start), text[span].replace('\r', ""))).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn formatting_keeps_comments_and_meaning_and_is_idempotent(
        text in files(),
        style in select(&[None, Some(Style::Ascii), Some(Style::Unicode)][..]),
    ) {
        let formatted = format(&text, style);
        prop_assert_eq!(comments(&formatted), comments(&text));
        prop_assert_eq!(meaning(&formatted), meaning(&text));
        prop_assert_eq!(format(&formatted, style), formatted);
    }
}

#[test]
fn a_name_is_never_moved_to_where_it_passes_for_a_keyword() {
    assert_eq!(format("goal  a;End b", None), "goal  a;End b");
}

#[test]
fn a_comment_strands_no_sign_and_keeps_its_own_lines_together() {
    for text in [
        "system ml\n#infer let n = 7\n       -- a remark\n       in n\n",
        "section s\n/* first\n   second */\n  goal g -- a remark\n    : p -> p\nend\n",
        "def d -- a remark\n  = \\x. x\n",
        "goal p -> p -- a remark\n  = \\x. x\n",
    ] {
        assert_eq!(format(text, None), text);
    }
}
