use crate::syntax::expr::{Error, TagExpr};
use crate::syntax::tokens;

fn parse(text: &str) -> Result<TagExpr, Error> {
    TagExpr::parse(&tokens::trees(text.parse().unwrap()))
}

#[test]
fn limits_are_errors() {
    assert!(parse(&format!("{}a{}", "(".repeat(64), ")".repeat(64))).is_ok());
    for text in [
        format!("{}a{}", "(".repeat(65), ")".repeat(65)),
        format!("{}a", "!".repeat(100_000)),
        format!("{}a", "a && ".repeat(10_000)),
    ] {
        assert!(
            parse(&text)
                .unwrap_err()
                .message
                .contains("beyond the limits")
        );
    }
}

#[test]
fn no_tokens_cause_a_panic() {
    let pieces = [
        "a", "r#fn", "::", ":", "&&", "&", "||", "!", "_", "1", "2", "true", "(a)", "()", "[a]",
        "[]", "{}", "\"s\"", "'x", "-", ",", "é",
    ];
    let mut rng = fastrand::Rng::with_seed(2);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let words: Vec<_> = (0..rng.usize(..6))
            .map(|_| pieces[rng.usize(..pieces.len())])
            .collect();
        match parse(&words.join(" ")) {
            Ok(_) => accepted += 1,
            Err(error) => assert!(error.message.contains("tag"), "{error:?}"),
        }
    }
    assert!(accepted > 1000);
}
