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

#[requires(heap, old(n) > 0)]
#[ensures(heap, old(n + old(n)) > 0)]
fn misplaced(n: u8) {}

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

impl NotAFunction {
    #[invariant(check)]
    fn unseen(&self) {}
}

#[invariant(heap, true)]
impl NotAFunction {
    #[invariant(check)]
    fn unrelated() {}
}

#[invariant(heap, true, "{}", 1)]
impl NotAFunction {
    pub const fn clear(&mut self) {}
}

fn main() {}
