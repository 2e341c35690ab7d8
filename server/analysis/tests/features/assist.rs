use itype_analysis::{Block, Control};
use itype_syntax::Span;

const QUESTIONS: &str = "assume witness : a & b
goal b
goal c -> c & b = \\y. ?
goal d
goal b = empty
#subtype a & b <: a
#normal c -> a & b
#rank (a & b) -> c = 7
#count b
#eval (\\z. z z) k = k
#reduce (\\z. z z) m
#reduce (\\z. z z) ((\\y. y) n) = n n
#reducts (\\z. z z) p = p
#normalises (\\z. z z) (\\z. z z) = always
#subst z z [z := q] = q
#brackets r r r
#nameless \\x y. x x = \\. \\. 0
@exercise swap def swap = ?
@test #beta swap s t ~ t s = no
";

/// All that the features say anywhere in the questions, but for lists of the names in scope.
fn everything(assist: &str) -> String {
    let (document, _) = crate::open(&format!("option assist = {assist}\n{QUESTIONS}"));
    let control = Control::default();
    let mut said = format!(
        "{:?}{:?}{:?}",
        document.diagnostics(),
        document.inlay_hints(document.span()),
        document.lenses(&control)
    );
    said += &document.solved().replace(QUESTIONS, "");
    for offset in document.text().find("goal").unwrap() as u32..document.span().end {
        // The help for a keyword comes last, and is the same everywhere.
        let is_help =
            |block: &Block| matches!(block, Block::Text(it) if it.ends_with("For example:"));
        let hover =
            document.hover(offset).and_then(|it| it.blocks.split(is_help).next().map(Block::plain));
        let view = document
            .goal_view(offset, &control)
            .map(|view| (view.verdict, view.suggestions, view.derivation));
        let first = document
            .completions(offset, &control)
            .into_iter()
            .find(|completion| completion.label == "witness")
            .map(|completion| completion.kind);
        said += &format!(
            "{hover:?}{view:?}{first:?}{:?}",
            document.actions(Span::at(offset), &control)
        );
    }
    said.replace("witness : a & b", "")
}

#[test]
fn nothing_gives_an_answer_away() {
    let full = everything("full");
    for secret in [
        "witness",
        "is empty",
        "not empty",
        "yes",
        "(c -> a) & (c -> b)",
        "rank 2",
        "k k",
        "m m",
        "n ((",
        "p p",
        "never",
        "q q",
        "(r r)",
        "1 1",
        "passes its tests",
        "Some(Variable)",
    ] {
        assert!(full.contains(secret), "{secret}");
        for assist in ["check", "none"] {
            assert!(!everything(assist).contains(secret), "{assist}: {secret}");
        }
    }
}

#[test]
fn holes_show_their_types_under_check_only() {
    assert!(everything("check").contains("|- ? : c"));
    assert!(!everything("none").contains("|- ?"));
}
