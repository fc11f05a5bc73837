use super::*;
use crate::syntax::function::Function;

fn choose(function: &str, is_counting: bool) -> Way {
    let function = Function::read(function.parse().unwrap()).unwrap();
    Way::choose(&Body::find(&function, None).unwrap(), is_counting)
}

#[test]
fn the_way_for_each_kind_of_body() {
    use Way::{Enclosed, InPlace, Rehearsed, Tripwired};
    // The function, its way, and its way under `cover`.
    for (function, way, counting) in [
        (
            "fn f() -> u8 { if !(a) { return g()?; } 1 }",
            InPlace,
            InPlace,
        ),
        ("const fn f() -> u8 { return 1 }", InPlace, InPlace),
        ("async fn f(v: Vec<u8>) { g(v).await? }", InPlace, InPlace),
        ("fn f() { bail!() }", Enclosed, Enclosed),
        ("fn f() { return half typed }", Enclosed, Enclosed),
        ("const fn f() { assert!(a) }", Tripwired, Tripwired),
        ("#[track_caller] fn f() { bail!() }", Rehearsed, InPlace),
        ("async fn f(v: Vec<u8>) { assert!(a) }", Rehearsed, Enclosed),
        ("async fn f(v: Vec<u8>) { assert!(a?) }", Enclosed, Enclosed),
        ("async fn f(v: Vec<u8>) { bail!() }", Enclosed, Enclosed),
        (
            "async fn f(v: &[u8], n: u8) { assert!(a) }",
            Enclosed,
            Enclosed,
        ),
    ] {
        assert_eq!(choose(function, false), way, "{function}");
        assert_eq!(choose(function, true), counting, "{function}");
    }
}
