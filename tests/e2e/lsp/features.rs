//! Each feature once, over the protocol. What they say in detail is tested in the analysis.

use serde_json::{Value, json};

use super::buffer::{Buffer, each, list, string};
use super::editor::{Editor, SOLVE};

fn opened(text: &str) -> (Editor, Buffer) {
    let mut editor = Editor::start();
    let buffer = editor.open(text);
    editor.diagnostics(&buffer);
    (editor, buffer)
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "not all of {parts:?} are in:\n{text}");
}

#[test]
fn a_rank_violation_sits_on_the_intersection_and_points_at_the_arrows() {
    let (mut editor, buffer) = opened("goal (a & b -> c) -> c -> c = \\f x. x");
    let found = &editor.diagnostics(&buffer)[0];
    assert_eq!((&found["severity"], buffer.slice(&found["range"])), (&json!(2), "&"));
    assert_says(string(&found["message"]), &["rank 3", "\nhelp: "]);
    let places = list(&found["relatedInformation"]).iter().map(|label| &label["location"]["range"]);
    assert_eq!(places.filter(|range| buffer.slice(range) == "->").count(), 2);
}

#[test]
fn a_type_error_sits_on_the_subterm_and_names_the_conjunct() {
    let (mut editor, buffer) = opened("goal (a -> b -> b) & (c -> d -> c) = \\x y. y");
    let found = &editor.diagnostics(&buffer)[0];
    assert_eq!(buffer.bytes(&found["range"]), buffer.text.len() - 1..buffer.text.len());
    assert_says(string(&found["message"]), &["`c`", "`d`", "c -> d -> c"]);
}

#[test]
fn hovers_on_types_relations_variables_holes_and_goals() {
    let (mut editor, buffer) = opened(
        "type Both = b & c
         #subtype a -> Both <: a -> b
         goal (p -> p) & (q -> q) = \\v. v
         goal (p -> q) -> p -> q = \\f w. f ?
         goal nothing : p -> q",
    );
    assert_says(&editor.hover(&buffer, "-> Both"), &["(a -> b) & (a -> c)", "ank 1"]);
    assert_says(&editor.hover(&buffer, "Both <:"), &["b & c"]);
    assert_says(&editor.hover(&buffer, "<:"), &["yes", "a -> b"]);
    assert_says(&editor.hover(&buffer, "v\n"), &["v : p", "v : q"]);
    assert_says(&editor.hover(&buffer, "?"), &["f : p -> q", "w : p", "? : p"]);
    assert_says(&editor.hover(&buffer, "nothing"), &["is empty"]);
}

#[test]
fn quick_fixes_and_rewrites_have_kinds_of_their_own() {
    for (before, cursor, kind, after) in [
        ("goal a --> a", "-->", "quickfix.itype.respell", "goal a -> a"),
        ("assume zero : n\ngoal n = zeor", "zeor", "quickfix.itype.respell", "goal n = zero"),
        ("#rank a & b = 7", "7", "quickfix.itype.correct-answer", "#rank a & b = 1"),
        ("#subtype a <: b", "<:", SOLVE, "#subtype a <: b = no"),
        ("goal a -> a", "goal", "quickfix.itype.refine", "goal a -> a = \\x. ?"),
        ("#rank a -> b & c", "->", "refactor.rewrite.itype.normal-form", "(a -> b) & (a -> c)"),
    ] {
        let (mut editor, mut buffer) = opened(before);
        editor.act(&mut buffer, cursor, kind);
        assert!(buffer.text.ends_with(after), "{before} became {}", buffer.text);
        assert!(
            list(&editor.capabilities["codeActionProvider"]["codeActionKinds"])
                .contains(&json!(kind))
        );
    }
}

#[test]
fn actions_are_chosen_by_whole_parts_of_their_kind() {
    let (mut editor, buffer) = opened("#rank a -> b & c");
    let mut kinds = |only| each(&editor.actions(&buffer, "->", &[only]), "kind").join(" ");
    assert_eq!(kinds("quickfix"), SOLVE);
    assert_eq!(kinds("refactor.rewrite"), "refactor.rewrite.itype.normal-form");
    assert_eq!(kinds("quick"), "");
}

#[test]
fn completion_puts_first_the_heads_that_fit_a_hole() {
    let (mut editor, buffer) = opened("assume apple : b\nassume zest : a\ngoal a = ?");
    let completions = editor.request("textDocument/completion", buffer.at("?"));
    let first = list(&completions["items"]).iter().min_by_key(|item| string(&item["sortText"]));
    assert_eq!(first.unwrap()["label"], "zest");
}

#[test]
fn a_symbol_is_completed_by_its_latex_name_only_when_accepted() {
    let (mut editor, buffer) = opened("goal 𝛼 \\to");
    let end = buffer.at_offset(buffer.text.len());
    let completions = editor.request("textDocument/completion", end);
    let arrow = list(&completions["items"]).iter().find(|item| item["label"] == "\\to").unwrap();
    assert_eq!(buffer.edited(&json!([arrow["textEdit"]])), "goal 𝛼 →");
    assert!(!completions.to_string().contains("commitCharacters"));
}

#[test]
fn highlights_and_rename_follow_scope() {
    let (mut editor, buffer) = opened("assume x : b\ngoal a -> a = \\x. x\ngoal b = x");
    let highlights = editor.request("textDocument/documentHighlight", buffer.at("x."));
    let starts = list(&highlights).iter().map(|found| buffer.bytes(&found["range"]).start);
    let binder = buffer.find("x.").start;
    assert_eq!(starts.collect::<Vec<_>>(), [binder, binder + 3]);

    let mut params = buffer.at("x :");
    assert_eq!(buffer.slice(&editor.request("textDocument/prepareRename", params.clone())), "x");
    params["newName"] = json!("β₁");
    let edit = editor.request("textDocument/rename", params);
    assert_eq!(buffer.changed(&edit), "assume β₁ : b\ngoal a -> a = \\x. x\ngoal b = β₁");
}

#[test]
fn symbols_folds_and_selections() {
    let (mut editor, buffer) = opened("section s\n  atom n\n  goal g : (n -> m) -> n\nend\n");
    let symbols = editor.request("textDocument/documentSymbol", buffer.whole());
    assert_eq!(each(&symbols, "name"), ["s"]);
    assert_eq!(each(&symbols[0]["children"], "name"), ["n", "g"]);

    let folds = editor.request("textDocument/foldingRange", buffer.whole());
    assert_eq!(folds, json!([{"startLine": 0, "endLine": 3}]));

    let params = json!({"textDocument": buffer.id(), "positions": [buffer.at("m)")["position"]]});
    let selections = editor.request("textDocument/selectionRange", params);
    let growing = std::iter::successors(Some(&selections[0]), |inner| inner.get("parent"));
    let texts: Vec<_> = growing.map(|selection| buffer.slice(&selection["range"])).collect();
    assert_eq!(texts[..4], ["m", "n -> m", "(n -> m)", "(n -> m) -> n"]);
}

#[test]
fn semantic_tokens_count_columns_as_positions_do() {
    let (mut editor, buffer) = opened("assume 𝑓 : 𝛼\r\ngoal 𝛼 → 𝛼 = λ𝑥. 𝑓");
    let legend = editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let data = editor.request("textDocument/semanticTokens/full", buffer.whole())["data"].take();
    let data: Vec<usize> = serde_json::from_value(data).unwrap();
    let (mut line, mut column) = (0, 0);
    let tokens = data.chunks(5).map(|token| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let at = |character| json!({"line": line, "character": character});
        let text = buffer.slice(&json!({"start": at(column), "end": at(column + token[2])}));
        format!("{text}:{}", string(&legend[token[3]]))
    });
    assert_eq!(
        tokens.collect::<Vec<_>>().join(" "),
        "assume:keyword 𝑓:variable 𝛼:type goal:keyword 𝛼:type 𝛼:type 𝑥:parameter 𝑓:variable"
    );
}

#[test]
fn a_hint_a_lens_and_the_panel_each_insert_the_answer() {
    let (mut editor, buffer) = opened("goal a -> a -- easy");
    let solved = "goal a -> a = \\x. x -- easy";
    let hints = editor.request("textDocument/inlayHint", buffer.whole());
    assert_eq!(each(&hints, "label"), ["= \\x. x"]);
    assert_eq!(buffer.edited(&hints[0]["textEdits"]), solved);

    let lens = editor.request("textDocument/codeLens", buffer.whole())[0]["command"].take();
    let panel = editor.request("itype/goal", buffer.at("goal"))["answers"][0]["insert"].take();
    for command in [lens, panel] {
        editor.request("workspace/executeCommand", command);
        let applied = editor.answer("workspace/applyEdit", json!({"applied": true}));
        assert_eq!(buffer.changed(&applied["edit"]), solved);
    }
}

#[test]
fn the_goal_view_has_the_context_and_a_whole_tree() {
    let (mut editor, buffer) = opened("assume z : c\ngoal g : (a -> b) -> a -> b = \\f x. f ?");
    let view = editor.request("itype/goal", buffer.at("?"));
    assert_eq!((&view["title"], &view["status"]), (&json!("goal g"), &json!("open")));
    assert_eq!(view["assumptions"], json!(["z : c"]));
    assert_eq!(view["rows"], json!([{"context": ["f : a -> b", "x : a"], "needed": "a"}]));
    assert_eq!(each(&view["answers"], "text"), ["x"]);
    let steps = list(&view["derivation"]);
    let premises: u64 = steps.iter().map(|step| step["premises"].as_u64().unwrap()).sum();
    assert_eq!(premises as usize + 1, steps.len());
    assert_says(string(&steps[0]["conclusion"]), &["\\f x. f x"]);
    assert_eq!(buffer.slice(&editor.request("itype/holes", buffer.whole())[0]), "?");
}

#[test]
fn formatting_touches_only_the_lines_that_change() {
    let (mut editor, mut buffer) = opened("atom a\r\ngoal   a->a\r\natom b\r\n");
    let params =
        json!({"textDocument": buffer.id(), "options": {"tabSize": 2, "insertSpaces": true}});
    let edits = editor.request("textDocument/formatting", params.clone());
    assert_eq!(buffer.slice(&edits[0]["range"]), "goal   a->a\r\n");
    assert_eq!(edits[0]["newText"], "goal a -> a\r\n");
    editor.replace(&mut buffer, "  a->a", "a -> a");
    assert_eq!(editor.request("textDocument/formatting", params), json!([]));
}

#[test]
fn with_assist_off_no_reply_gives_an_answer_away() {
    for assist in ["full", "check", "none"] {
        let goal = "goal a -> b = \\x. ?\ngoal b\n";
        let (mut editor, buffer) =
            opened(&format!("option assist = {assist}\nassume f : a -> b\nassume u : a\n{goal}"));
        let mut replies = vec![editor.diagnostics(&buffer)];
        for cursor in ["?", "goal a", "goal b"] {
            replies.push(editor.actions(&buffer, cursor, &[]));
            for method in ["textDocument/hover", "itype/goal"] {
                replies.push(editor.request(method, buffer.at(cursor)));
            }
        }
        for method in ["textDocument/inlayHint", "textDocument/codeLens"] {
            replies.push(editor.request(method, buffer.whole()));
        }
        let said = Value::from(replies).to_string();
        assert_eq!(said.contains("f u") || said.contains("f x"), assist == "full", "{said}");
    }
}
