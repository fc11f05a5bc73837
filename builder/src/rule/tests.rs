use super::*;

fn texts(value: &str) -> Vec<String> {
    Override::parse("ASSERT_TAGS", value)
        .unwrap()
        .rules
        .into_iter()
        .map(|rule| rule.text)
        .collect()
}

#[test]
fn separators_count_only_outside_brackets() {
    assert_eq!(texts(" a, b;c\td\u{a0}e,,\r\n"), ["a", "b", "c", "d", "e"]);
    assert_eq!(
        texts(r"(a|b)\d{1,2},[, ;(],x\,y"),
        [r"(a|b)\d{1,2}", "[, ;(]", r"x\,y"]
    );
    assert_eq!(texts("a  =  warn b= abort"), ["a  =  warn", "b= abort"]);
}

#[test]
fn quotes_around_the_value_are_dropped() {
    assert_eq!(texts("\"a,b\" "), ["a", "b"]);
    assert_eq!(texts("'a'"), ["a"]);
    assert!(texts("\"\"").is_empty());
}

#[test]
fn a_leading_sign_appends() {
    for (value, appends) in [
        ("+a", true),
        (" -a", true),
        ("\"!a\"", true),
        (",+a", true),
        ("a,+b", false),
        ("", false),
    ] {
        assert_eq!(
            Override::parse("ASSERT_TAGS", value).unwrap().appends,
            appends,
            "{value}"
        );
    }
}

#[test]
fn errors_name_the_variable_the_rule_and_the_fix() {
    for (value, fix) in [
        ("a,- b", "`-`: the pattern is missing"),
        ("=warn", "the pattern is missing"),
        ("--a", "at most one sign"),
        ("-none", "write `none` or `all`"),
        ("-a=warn", "has no mode"),
        ("none=warn", "has no mode"),
        ("a=Warn", "did you mean `warn`?"),
        ("a=", "not a mode"),
        ("a@1/0", "`@1/0` is not valid"),
        ("a@sleep", "end the rule with `@asleep`"),
        ("a@2/3", "`@1/N` for N from 1"),
        ("a@asleep=warn", "end the rule with"),
        ("-a@asleep", "remove the `@` part"),
        ("@asleep", "the pattern is missing"),
        ("“a”", "cannot contain quotes"),
        ("\"a\",\"b\"", "cannot contain quotes"),
        ("(a", "`(a`: invalid regex: unclosed group"),
        ("a)|(b", "unopened group"),
        (r"\p{Greek}", "list the characters"),
        ("(a{1000}){1000}", "too large"),
        (
            &"(".repeat(40)
                .chars()
                .chain(")".repeat(40).chars())
                .collect::<String>(),
            "nested",
        ),
        (&"a".repeat(1001), "limit of 1000 bytes"),
    ] {
        let error = Override::parse("ASSERT_TAGS", value)
            .err()
            .unwrap()
            .to_string();
        assert!(error.starts_with("ASSERT_TAGS: in the rule `"), "{error}");
        assert!(error.contains(fix), "{error}");
    }
}

#[test]
fn no_string_causes_a_panic() {
    let pieces = [
        "a", "é", "ß", "::", "*", ".", "-", "+", "!", "=", "warn", ",", " ", "(", ")", "[", "]",
        "{", "}", "2", "\\", r"\w", r"\b", "(?i)", "(?-u)", "(?x)", "#", "|", "$", "^", "\"", "\n",
        "none", "all", "&&", "\0",
    ];
    let mut rng = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for _ in 0..5000 {
        let value: String = (0..rng.usize(..7))
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect();
        match Override::parse("ASSERT_TAGS", &value) {
            Ok(_) => accepted += 1,
            Err(error) => assert_eq!(error.to_string().lines().count(), 1),
        }
    }
    assert!(accepted > 1000);
}
