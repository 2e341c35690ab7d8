use itype_analysis::{Block, Control};

#[test]
fn a_chain_grows_at_the_cursor() {
    insta::assert_snapshot!(crate::actions::check(&[
        "#reduce (\\x. x x) ((\\y. $0y) a)",
        "#reduce (\\x. x x) ((\\y. y) a) = (\\x. x x) a -- so far\n  ~> $0?",
        "def I = \\x. x\n#reduce I (I (I a)) = I ($0I a)",
        "option strategy = value\n#reduce ($0λx. x x) ((λy. y) a) = ?",
        "system fsub\n#reduce {a = pred 1, b = $0pred 2}",
        "option assist = check\n#reduce ($0\\x. x x) a = ?",
    ]));
}

#[test]
fn explain_marks_each_redex() {
    insta::assert_snapshot!(crate::side_by_side(
        &[
            "#eval (\\x. x x) ((\\y. y) a)",
            "#eval (\\x. x x) (\\x. x x)",
            "option strategy = applicative\n#reduce (\\x. b) ((\\y. y) a)",
            "option eta = on\n#reducts \\f x. (\\y. y) f x",
            "system fsub\n#eval (/\\X. \\x : X. x) [Nat] (pred 1)",
            "#normalises (\\x. a) ((\\x. x x) (\\x. x x))",
        ],
        |document, _| Block::plain(
            &document.explain(document.items().len() - 1, &Control::default()).blocks
        ),
    ));
}

#[test]
fn a_term_that_reduces_to_itself_gets_no_advice_on_the_budget() {
    for text in
        ["#eval (\\x. x x) (\\x. x x)", "system fsub\n#eval (\\x : Top. x x) (\\x : Top. x x)"]
    {
        let [warning] = &crate::open(text).0.diagnostics()[..] else { panic!("{text}") };
        assert_eq!(
            (&*warning.message, &warning.fix),
            ("gave up: the term has no normal form", &None)
        );
    }
}

#[test]
fn a_substitution_renames_only_the_binders_that_would_capture() {
    for (question, result) in [
        (r"(\y. x y) (\x. x y) [x := y]", r"(\y'. y y') (\x. x y)"),
        (r"(\z. y (\y. x y)) [x := z]", r"\z'. y (\y. z y)"),
        (r"(\y. \y'. x y y') [x := y]", r"\y' y''. y y' y''"),
        (r"(\y. \y. x y) [x := y y']", r"\y'' y''. y y' y''"),
        (r"(let y = x in x y) [x := y]", r"let y' = y in y y'"),
    ] {
        let document = crate::open(&format!("#subst {question}")).0;
        assert_eq!(document.outcome(0).unwrap().answer.as_deref(), Some(result));
    }
}
