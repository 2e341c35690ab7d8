//! A tree that takes items over from an earlier one is the tree that a fresh parse gives.

use std::fs;
use std::path::Path;

use itype_syntax::ast::{ItemForm, Query, QueryKind, TypeForm};
use itype_syntax::{File, MAX_ERRORS, parse, parse_reusing};
use proptest::prelude::*;
use proptest::sample::{Index, select};

fn conformance_files() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/conformance");
    let entries = fs::read_dir(folder).expect("the folder of conformance files");
    let mut paths: Vec<_> = entries.map(|it| it.expect("an entry").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "itype"));
    paths.sort();
    paths.iter().map(|path| fs::read_to_string(path).expect("a text file")).collect()
}

fn assert_as_fresh(before: &str, after: &str) {
    let (reused, fresh) = (parse_reusing(after, before, parse(before)), parse(after));
    assert_eq!((reused.items.len(), &reused.errors), (fresh.items.len(), &fresh.errors));
    for (reused, fresh) in reused.items.iter().zip(&fresh.items) {
        assert_eq!(format!("{reused:?}"), format!("{fresh:?}"), "{}", &after[fresh.span]);
    }
}

#[test]
fn every_construct_moves_with_its_text() {
    let mut kinds = Vec::new();
    for text in conformance_files() {
        let moved = format!("-- a new first line\n{text}");
        assert_as_fresh(&text, &moved);
        assert_as_fresh(&moved, &text);
        kinds.extend(parse(&text).items.iter().filter_map(|it| Some(it.question()?.query.kind())));
    }
    assert!(QueryKind::ALL.iter().all(|kind| kinds.contains(kind)));
}

#[test]
fn an_unchanged_item_is_not_parsed_again() {
    let address = |file: &File, item: usize| match &file.items[item].form {
        ItemForm::Question(question) if let Query::Goal(_, ty) = &question.query => {
            ty.form() as *const TypeForm
        }
        _ => panic!("the item is a goal"),
    };
    let before = "goal a -> b\ngoal c";
    let earlier = parse(before);
    let kept = address(&earlier, 0);
    assert_eq!(address(&parse_reusing("goal d\ngoal a -> b", before, earlier), 1), kept);
}

#[test]
fn the_same_text_is_read_anew_where_it_means_something_else() {
    assert_as_fresh("goal a ∧ b", "system simple\ngoal a ∧ b");
    assert_as_fresh("goal a\ngoal b", "goal a\ngoal a\ngoal b\ngoal a");
    assert_as_fresh("goal a\ngoal b", "goal a /*\ngoal b */");
    assert_as_fresh("goal a", &format!("goal a\n{}", "goal )\n".repeat(MAX_ERRORS + 1)));
}

#[test]
fn a_tall_item_moves_without_overflowing_the_stack() {
    let before = format!("goal {}a", "a -> ".repeat(90_000));
    let moved = parse_reusing(&format!(" {before}"), &before, parse(&before));
    let last = moved.items[0].parts()[0].descendants().last().unwrap();
    assert_eq!(last.span().end as usize, before.len() + 1);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn any_edit_gives_the_fresh_tree(
        before in select(conformance_files()),
        at: Index,
        deleted in 0..30_usize,
        typed in select(&["", " ", "\n", "x", "(", "/*", "*/", "--", "\"", " = ", ";", ", ", "goal ", "\nend\n", "@test "][..]),
    ) {
        let start = before.floor_char_boundary(at.index(before.len()));
        let end = before.floor_char_boundary(start + deleted);
        let after = format!("{}{typed}{}", &before[..start], &before[end..]);
        assert_as_fresh(&before, &after);
        assert_as_fresh(&after, &before);
    }
}
