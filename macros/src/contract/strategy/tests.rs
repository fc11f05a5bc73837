use super::*;
use crate::syntax::function::Function;

fn choose(function: &str, is_counting: bool) -> Strategy {
    let function = Function::read(function.parse().unwrap()).unwrap();
    Strategy::choose(&Body::find(&function, None).unwrap(), is_counting)
}

#[test]
fn the_strategy_for_each_kind_of_body() {
    use Strategy::{DropGuard, Enclosed, InPlace, TypeCheckCopy};
    // Each row has a function, its strategy, and its strategy under `cover`.
    for (function, strategy, counting) in [
        (
            "fn f() -> u8 { if !(a) { return g()?; } 1 }",
            InPlace,
            InPlace,
        ),
        ("const fn f() -> u8 { return 1 }", InPlace, InPlace),
        ("async fn f(v: Vec<u8>) { g(v).await? }", InPlace, InPlace),
        ("fn f() { bail!() }", Enclosed, Enclosed),
        ("fn f() { return half typed }", Enclosed, Enclosed),
        ("const fn f() { assert!(a) }", DropGuard, DropGuard),
        ("#[track_caller] fn f() { bail!() }", TypeCheckCopy, InPlace),
        (
            "async fn f(v: Vec<u8>) { assert!(a) }",
            TypeCheckCopy,
            Enclosed,
        ),
        ("async fn f(v: Vec<u8>) { assert!(a?) }", Enclosed, Enclosed),
        ("async fn f(v: Vec<u8>) { bail!() }", Enclosed, Enclosed),
        (
            "async fn f(v: &[u8], n: u8) { assert!(a) }",
            Enclosed,
            Enclosed,
        ),
    ] {
        assert_eq!(choose(function, false), strategy, "{function}");
        assert_eq!(choose(function, true), counting, "{function}");
    }
}
