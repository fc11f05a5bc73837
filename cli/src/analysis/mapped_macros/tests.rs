use super::*;

const ALWAYS: &str = "($c:expr) => { always!($c, \"{}\", stringify!($c)) };
    ($c:expr, $($m:tt)+) => {{ let holds: bool = $c; if !holds { if cfg!(test) { panic!($($m)+) } } holds }}";

/// Returns the body of the definition that the error suggests, or `None` if the macro is accepted.
fn advice(name: &str, rules: &str) -> Option<String> {
    let entry = |(name, rules): (&str, &str)| {
        let braces = Group::new(proc_macro2::Delimiter::Brace, rules.parse().unwrap());
        (name.to_owned(), Rule::all_in(&braces))
    };
    let others = [
        ("always", ALWAYS),
        ("refute", "($c:expr) => { assert!(!$c) }"),
    ];
    let macros = Macros(
        others
            .into_iter()
            .chain([(name, rules)])
            .map(entry)
            .collect(),
    );
    let mapping = format!("{name}=t").parse().unwrap();
    let error = macros.require_plain(&mapping).err()?.to_string();
    let (_, body) = error.split_once(" => { ").unwrap();
    Some(body.replace(" }; }", ""))
}

#[test]
fn a_plain_macro_is_accepted() {
    for (name, rules) in [
        ("from_a_dependency", ""),
        ("always", ALWAYS),
        ("non_fuzz_assert", "($c:expr) => { assert!($c) }"),
        (
            "assert_if_paranoid",
            "($($t:tt)*) => { if cfg!(feature = \"slow\") { assert!($($t)*) } }",
        ),
        (
            "assert_on_debug",
            "($($t:tt)*) => { if cfg!(debug_assertions) { assert!($($t)*) } }",
        ),
        (
            "slow",
            "($($t:tt)*) => { if LEVEL > 1 { assert!($($t)*) } }",
        ),
        (
            "slow",
            "($c:expr $(, $m:expr)*) => { ::core::debug_assert!($c $(, $m)*); }",
        ),
        ("slow", "($c:expr) => { $crate::always!($c) }"),
        (
            "slow",
            "($c:expr, $m:expr) => { if cfg!(test) && !($c) { assert!(false, $m) } }",
        ),
        ("slow", "($($t:tt)*) => {}"),
        (
            "slow",
            "($c:expr) => { assert!($c) }; ($c:expr, off) => { if false { let _ = $c; } }",
        ),
        ("slow_eq", "($($t:tt)*) => { assert_eq!($($t)*) }"),
        (
            "slow_eq",
            "($a:expr, $b:expr) => { assert!($a == $b, \"differ\") }",
        ),
        (
            "slow_ne",
            "($a:expr, $b:expr) => { if $a == $b { panic!() } }",
        ),
        (
            "slow_matches",
            "($a:expr, $p:pat) => { assert!(matches!($a, $p)) }",
        ),
        (
            "soft_panic",
            "($($t:tt)*) => { debug_assert!(false, $($t)*) }",
        ),
    ] {
        assert_eq!(advice(name, rules), None, "{rules}");
    }
}

#[test]
fn another_is_refused_with_a_definition_that_means_the_same() {
    let inverted = "tag_assert!(t, !$condition $(, $($message)+)?)";
    for (name, rules, expected) in [
        ("never", "", inverted),
        ("panic_if", "", inverted),
        ("bug", "($c:expr) => { if $c { panic!() } }", inverted),
        (
            "bug",
            "($c:expr) => { #[cfg(test)] if $c { panic!() } }",
            inverted,
        ),
        (
            "never",
            "($c:expr) => { !always!(!$c) }",
            "!tagassert::tag_verify!(t, !$condition $(, $($message)+)?)",
        ),
        ("assert_not_eq", "", "tag_assert_ne!(t, $($arguments)*)"),
        (
            "assert_same",
            "($($t:tt)*) => { assert_eq!($($t)*) }",
            "tag_assert_eq!(t, $($t)*)",
        ),
        (
            "slow_eq",
            "($a:expr, $b:expr) => { assert_ne!($a, $b) }",
            "tag_assert_ne!(t, $a, $b)",
        ),
        (
            "below",
            "($a:expr, $b:expr) => { assert!($a < $b) }",
            "tag_assert!(t, $a < $b)",
        ),
        (
            "slow",
            "($($t:tt)*) => { refute!($($t)*) }",
            "tag_assert!(t, !$c)",
        ),
        (
            "slow",
            "($c:expr) => {{ let bad = $c; if bad { panic!() } }}",
            inverted,
        ),
        ("assert_lt", "", "tag_assert!(t, WHAT_MUST_HOLD)"),
        (
            "assert_not",
            "($($t:tt)*) => {}",
            "tag_assert!(t, WHAT_MUST_HOLD)",
        ),
        (
            "eq_false",
            "($c:expr) => { assert_eq!($c, false) }",
            "tag_assert_eq!(t, $c, false)",
        ),
        ("ensure", "", "tag_assert!(t, WHAT_MUST_HOLD)"),
    ] {
        let found = advice(name, rules).expect(rules);
        assert!(found.ends_with(expected), "{name} {rules}: {found}");
    }
}

#[test]
fn one_that_cannot_be_seen_to_be_an_assertion_is_refused() {
    for rules in [
        "($c:expr) => { if !$c { return Err(()) } }",
        "($c:expr) => { if !$c { debug_assert!(false); continue } }",
        "($c:expr) => { if !$c { eprintln!(\"failed\") } }",
        "($c:expr) => { if $c { std::process::abort() } }",
        "($c:expr) => { $crate::fail_if($c) }",
        "($c:expr) => { match $c { true => panic!(), false => {} } }",
        "($($c:expr),*) => { $(assert!($c);)* }",
        "($l:expr, $c:expr) => { if $l < 2 { assert!($c) } }",
        "($l:expr, $c:expr) => { if 2 > $l { assert!($c) } }",
    ] {
        let found = advice("check", rules).expect(rules);
        assert!(found.ends_with("WHAT_MUST_HOLD)"), "{rules}: {found}");
    }
}
