use crate::syntax::tokens::{string, trees};

#[test]
fn only_strings_are_unquoted() {
    for (literal, text) in [
        (r#""a\\b.rs""#, Some(r"a\b.rs")),
        (r#"r"a\\b""#, Some(r"a\\b")),
        (r###"r##"a"#b"##"###, Some("a\"#b")),
        (r#""""#, Some("")),
        (r#"b"a""#, None),
        ("'\"'", None),
        ("1", None),
    ] {
        let tree = &trees(literal.parse().unwrap())[0];
        assert_eq!(string(tree).as_deref(), text, "{literal}");
    }
}
