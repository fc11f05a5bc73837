use tagassert::*;

#[requires(n > 0)]
fn no_tags(n: u8) {}

#[requires(haep, true)]
fn undeclared() {}

#[requires(heap, |result| true)]
fn no_result_yet() {}

#[ensures(heap, true)]
struct NotAFunction(fn());

trait Bodiless {
    #[requires(heap, true)]
    fn check(&self);
}

#[ensures(heap, true)]
#[track_caller]
fn question() -> Option<u8> {
    None?
}

#[requires(heap, true, "{}", 1)]
const fn formatted() {}

#[invariant(heap, true)]
fn not_an_impl() {}

macro_rules! methods {
    () => {};
}

#[invariant(heap, true)]
impl NotAFunction {
    methods!();
}

fn main() {}
