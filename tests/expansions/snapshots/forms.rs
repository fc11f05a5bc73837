// One use of each form. The tag `on` is on, and `off` is off.

pub mod macros {
    pub fn disabled() {
        tagassert::tag_assert!(off, never_parsed());
    }

    pub fn assert(items: &[u8], slot: usize) {
        tagassert::tag_assert!(on, items.len() > slot);
    }

    pub fn assert_on_two_names(low: u8, high: u8) {
        tagassert::tag_assert!(on, low < high, "the range is empty");
    }

    pub fn assert_eq(n: u8) {
        tagassert::tag_assert_eq!(on, n, 1);
    }

    pub fn assert_ne(n: u8) {
        tagassert::tag_assert_ne!(on, n, 0);
    }

    pub fn assert_matches(n: Option<u8>) {
        tagassert::tag_assert_matches!(on, n, Some(1));
    }

    pub const fn const_assert(n: u8) {
        tagassert::tag_const_assert!(on, n > 0);
    }

    pub fn verify(is_saved: bool) -> bool {
        tagassert::tag_verify!(on, is_saved)
    }

    pub fn fail() {
        tagassert::tag_fail!(on);
    }

    /// Only `cargo tagassert cover` gives this one any code.
    pub fn sometimes() {
        tagassert::tag_sometimes!(on, true);
    }

    pub fn asserting(log: &mut Vec<u8>) {
        tagassert::asserting!(on, { log.push(1) });
    }

    pub fn enabled() -> bool {
        tagassert::enabled!(on && !off)
    }
}

pub mod attributes {
    #[tagassert::assertion(off)]
    pub fn assertion(items: &[u8]) {
        walk(items);
    }

    #[tagassert::only(on)]
    pub struct Only;

    #[tagassert::scope(on)]
    pub fn scope() -> bool {
        tagassert::enabled!(_)
    }

    #[tagassert::requires(on, is_open)]
    pub fn requires(is_open: bool) {}

    #[tagassert::ensures(on, |was_set| *was_set == old(*flag))]
    pub fn ensures(flag: &mut bool) -> bool {
        std::mem::take(flag)
    }

    pub struct Invariant(bool);

    #[tagassert::invariant(on, self.0)]
    impl Invariant {
        pub fn method(&mut self) {}
    }
}
