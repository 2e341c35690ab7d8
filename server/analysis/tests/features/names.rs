use std::collections::BTreeMap;

use itype_analysis::{Document, Edit, RenameError, rename};

const LIBRARY: (&str, &str) = ("lib.itype", "assume p : a\ndef q = \\y. p");

/// Each changed file after renaming the name at the cursor.
fn renamed(marked: &str, new_name: &str) -> Result<Vec<String>, RenameError> {
    let (document, cursor) = crate::open_with(marked, &[LIBRARY]);
    let edits = rename(&document, cursor, new_name, &[])?;
    let text = |path| &document.source(path).unwrap().text;
    Ok(edits
        .iter()
        .map(|(path, edits)| {
            Edit::apply(edits, text(path), itype_syntax::Span::new(0, text(path).len()))
        })
        .collect())
}

#[test]
fn definitions() {
    let definition = |marked| {
        let (document, cursor) = crate::open_with(marked, &[LIBRARY]);
        document
            .definition(cursor)
            .map(|location| (location.path.display().to_string(), location.span.start))
    };
    assert_eq!(definition("#eval \\x. \\x. $0x"), Some(("main.itype".into(), 11)));
    assert_eq!(definition("import \"lib.itype\" #eval $0q"), Some(("lib.itype".into(), 17)));
    assert_eq!(definition("import \"$0lib.itype\""), Some(("lib.itype".into(), 0)));
    assert_eq!(definition("#rank $0a"), None);
}

#[test]
fn each_group_of_an_atom_sees_those_before_it() {
    let text = "system fsub atom X <: Nat, Y <: X, Z <: $0Y -> X #expose Y";
    assert_eq!(
        renamed(text, "W").unwrap(),
        ["system fsub atom X <: Nat, W <: X, Z <: W -> X #expose W"]
    );
    let (document, cursor) = crate::open(text);
    let outline: Vec<String> = document.outline().into_iter().map(|it| it.name).collect();
    assert_eq!(outline, ["X", "Y", "Z", "#expose Y"]);
    assert_eq!(document.definition(cursor).unwrap().span.start, 27);
}

#[test]
fn references_reach_the_files_that_import_this_one() {
    let (library, cursor) = crate::open("assume $0p : a");
    let files = BTreeMap::from([("main.itype".into(), library.text().to_owned())]);
    let user = Document::checked(
        "user.itype",
        "import \"main.itype\" #eval p (\\p. p)".into(),
        &files,
        &Default::default(),
    );
    let found = library.references(cursor, &[&user]);
    let found: Vec<_> = found
        .iter()
        .map(|place| {
            (place.location.path.to_str().unwrap(), place.location.span.start, place.is_declaration)
        })
        .collect();
    assert_eq!(found, [("main.itype", 7, true), ("user.itype", 26, false)]);
}

#[test]
fn renaming_follows_scopes_and_imports() {
    assert_eq!(renamed("#eval \\$0x. x (\\x. x)", "z").unwrap(), ["#eval \\z. z (\\x. x)"]);
    assert_eq!(
        renamed("type T $0t = t -> a\nassume t : t", "u").unwrap(),
        ["type T u = u -> a\nassume t : t"]
    );
    assert_eq!(renamed("goal $0g : a", "h").unwrap(), ["goal h : a"]);
    assert_eq!(
        renamed("import \"lib.itype\" goal a = $0p", "r").unwrap(),
        ["assume r : a\ndef q = \\y. r", "import \"lib.itype\" goal a = r"]
    );
}

#[test]
fn renaming_refuses_to_change_a_meaning() {
    for (marked, new_name) in [
        ("#eval \\x $0y. x", "x"),
        ("#eval \\$0x. y", "y"),
        ("import \"lib.itype\" goal a = $0p", "y"),
        ("assume $0x : a assume y : a", "y"),
        ("type $0T = a goal T -> b", "b"),
        ("goal $0a -> b", "b"),
        ("goal $0g : a goal h : a", "h"),
    ] {
        assert_eq!(renamed(marked, new_name), Err(RenameError::Clash(new_name.into())), "{marked}");
    }
    assert_eq!(renamed("#eval \\$0x. x", "let"), Err(RenameError::Invalid("let".into())));
    assert_eq!(renamed("system ml #infer 1 = $0Int", "N"), Err(RenameError::BuiltIn("Int".into())));
}
