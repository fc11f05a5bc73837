const fn half(n: u32) -> u32 {
    tagassert::tag_assert!(true, n.is_multiple_of(2), "odd");
    n / 2
}

fn main() {}
