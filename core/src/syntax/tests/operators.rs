//! Compares the scanner with `syn` on generated expressions.

use quote::ToTokens;
use syn::{BinOp, Expr};

use crate::syntax::operators::{Kind, scan};
use crate::syntax::tokens::trees;

const OPERANDS: &[&str] = &[
    "a",
    "1",
    "1.5",
    "a.0.1",
    "\"<\"",
    "'<'",
    "a.b(c < d)?",
    "a[i > 0].await",
    "f::<A<B<C>>, fn() -> D>(x)",
    "a.m::<{ 1 > 2 }>()",
    "<T as U<V>>::W",
    "<<T as U>::V>::W",
    "::a::b",
    "m!(a < b)",
    "m! { a < b }",
    "S::<T> { x: a < b }",
    "unsafe { a == b }",
    "const { 1 }",
    "(a || b)",
    "[a; 2]",
    "if a < b { c } else if d && e { f } else { g }",
    "match a == b { _ => c }.d()",
];
const PREFIXES: &[&str] = &[
    "",
    "",
    "",
    "-",
    "!",
    "*",
    "&",
    "&&",
    "&mut *",
    "&raw const *",
];
const TYPES: &[&str] = &[
    "u8",
    "_",
    "*const *mut a::B<C<D>>",
    "&'a [T]",
    "fn(A) -> B<C>",
    "for<'a> unsafe extern \"C\" fn(&'a u8)",
    "<T as U>::V",
    "A::<B>",
    "&dyn Fn(A) -> B",
    "(u8)",
];
const INFIXES: &[&str] = &[
    "||", "&&", "==", "!=", "<", "<=", ">", ">=", "+", "-", "*", "&", "|", "^", "<<", ">>",
];

/// The top-level operators of `expr`, left to right.
fn operators_of(expr: &Expr) -> Vec<(Kind, String)> {
    match expr {
        Expr::Binary(binary) => {
            let kind = match binary.op {
                BinOp::Or(_) => Kind::Or,
                BinOp::And(_) => Kind::And,
                BinOp::Eq(_)
                | BinOp::Ne(_)
                | BinOp::Lt(_)
                | BinOp::Le(_)
                | BinOp::Gt(_)
                | BinOp::Ge(_) => Kind::Comparison,
                _ => Kind::Tighter,
            };
            let own = vec![(kind, binary.op.to_token_stream().to_string())];
            [operators_of(&binary.left), own, operators_of(&binary.right)].concat()
        }
        Expr::Cast(cast) => [operators_of(&cast.expr), vec![(Kind::Tighter, "as".into())]].concat(),
        _ => Vec::new(),
    }
}

#[test]
fn it_finds_the_operators_that_syn_finds() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut compared = 0;
    for _ in 0..5000 {
        let mut words = Vec::new();
        for position in 0..rng.usize(1..5) {
            if position > 0 {
                words.push(*rng.choice(INFIXES).unwrap());
            }
            words.extend([
                *rng.choice(PREFIXES).unwrap(),
                *rng.choice(OPERANDS).unwrap(),
            ]);
            if rng.usize(..4) == 0 {
                words.extend([" as ", *rng.choice(TYPES).unwrap()]);
            }
        }
        let text = words.join(if rng.bool() { " " } else { "" });
        let Ok(tokens) = text.parse().map(trees) else {
            continue;
        };
        let found = scan(&tokens);
        let Ok(expr) = syn::parse_str::<Expr>(&text) else {
            continue;
        };
        // `x as A<B>=y`
        if let Expr::Assign(_) = expr {
            assert!(found.is_none(), "{text}");
            continue;
        }
        let found: Vec<_> = found
            .unwrap_or_else(|| panic!("gave up on {text}"))
            .into_iter()
            .map(|operator| {
                (
                    operator.kind,
                    tokens[operator.range]
                        .iter()
                        .map(ToString::to_string)
                        .collect(),
                )
            })
            .collect();
        assert_eq!(found, operators_of(&expr), "{text}");
        compared += 1;
    }
    assert!(compared > 3000, "{compared}");
}

#[test]
fn it_gives_up_on_what_is_not_a_chain_of_operators() {
    for text in [
        "|x| x == 1",
        "a == b..c",
        "a = b == c",
        "a += b == c",
        "a <<= b",
        "return a == b",
        "x == if let S { a } = b { c } else { d }",
        "match unsafe { a } == b { _ => c }",
        "'l: loop {} == a",
        "#[cfg(x)] a == b",
    ] {
        assert!(scan(&trees(text.parse().unwrap())).is_none(), "{text}");
    }
}

#[test]
fn no_tokens_cause_a_panic() {
    let pieces: Vec<_> = "a as if match else { } ( ) {} () < > -> :: . ! 'l & mut fn for = 1"
        .split(' ')
        .collect();
    let mut rng = fastrand::Rng::with_seed(8);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let words: Vec<_> = (0..rng.usize(..6))
            .map(|_| *rng.choice(&pieces).unwrap())
            .collect();
        if let Ok(tokens) = words.join(" ").parse().map(trees) {
            accepted += usize::from(scan(&tokens).is_some());
        }
    }
    assert!(accepted > 100);
}
