use tagassert::*;

#[assertion(heap)]
fn everything_is_fine() -> bool {
    true
}

#[assertion(heap)]
fn diverges<F: Fn() -> u8>(_: F) -> ! {
    loop {}
}

#[assertion(heap)]
struct NotAFunction(fn());

trait Checked {
    #[assertion(heap)]
    fn check(&self);
}

#[only(heap && _)]
fn depends_on_the_module() {}

fn main() {}
