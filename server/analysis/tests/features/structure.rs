use itype_analysis::{Control, Heading};

const TEXT: &str = "-- one
-- two
section s
  type T t = t -> t
  assume p, q : a
  @exercise first @points 2.5
  goal g : T b = \\x. x
end
@exercise second
goal (b -> b) -> b -> b = \\f x. f x
goal c -> $0(d -> c)
#subtype a <: b = ?
";

#[test]
fn outline() {
    fn show(heading: &Heading) -> String {
        format!(
            "{} [{}]",
            heading.name,
            heading.children.iter().map(show).collect::<Vec<_>>().join(", ")
        )
        .replace(" []", "")
    }
    let headings: Vec<String> = crate::open(TEXT).0.outline().iter().map(show).collect();
    assert_eq!(headings, ["s [T, p, q, g]", "second", "goal c -> (d -> c)", "#subtype a <: b"]);
}

#[test]
fn folds_and_selections() {
    let (document, cursor) = crate::open(TEXT);
    let lines = itype_syntax::Lines::new(document.text());
    let folds: Vec<_> = document
        .folds()
        .iter()
        .map(|fold| (lines.line(fold.span.start), lines.line(fold.span.end), fold.is_comment))
        .collect();
    assert_eq!(folds, [(1, 2, true), (3, 8, false), (6, 7, false), (9, 10, false)]);
    let selections: Vec<&str> =
        document.selections(cursor + 1).into_iter().map(|span| &document.text()[span]).collect();
    assert_eq!(
        selections,
        ["d", "d -> c", "(d -> c)", "c -> (d -> c)", "goal c -> (d -> c)", document.text()]
    );
}

#[test]
fn hints_and_lenses() {
    let (document, _) = crate::open(TEXT);
    let hints: Vec<String> =
        document.inlay_hints(document.span()).into_iter().map(|hint| hint.label).collect();
    assert_eq!(hints, ["= \\x y. x", "no"]);
    let lenses: Vec<String> =
        document.lenses(&Control::default()).into_iter().map(|lens| lens.title).collect();
    assert_eq!(
        lenses,
        [
            "2 exercises, 3.5 points in all · 2 answered",
            "2.5 points · correct · the answer is unique",
            "1 point · correct · a smaller answer exists: \\f x. x",
            "insert an inhabitant"
        ]
    );
}

#[test]
fn semantic_tokens() {
    let (document, _) = crate::open(
        "type T t = t -> a assume p : T a goal g : a = (\\x. x) p ? #count a = infinite",
    );
    let tokens = document.semantic_tokens(document.span());
    let shown: Vec<String> = tokens
        .iter()
        .map(|token| {
            format!(
                "{}:{:?}{}",
                &document.text()[token.span],
                token.kind,
                if token.is_declaration { "!" } else { "" }
            )
        })
        .collect();
    assert_eq!(
        shown.join(" "),
        "type:Keyword T:Alias! t:TypeVariable! t:TypeVariable a:Atom assume:Keyword p:Assumption! T:Alias a:Atom goal:Keyword g:Label \
         a:Atom x:Parameter! x:Parameter p:Assumption ?:Hole #count:Keyword a:Atom infinite:Constant"
    );
}
