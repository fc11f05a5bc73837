use tagassert::*;

fn main() {
    asserting!(true, { 1 });
    let _: bool = asserting!(heap, drop(1));
    let _: bool = tag_assert!(heap, true);
}

const _: () = tag_const_assert!(true, 1 > 2);

fn mismatched(n: u32, items: &[u8]) {
    tag_assert!(true, n < items.len());
    tag_assert!(true, items.len() == n);
    struct Point;
    tag_assert!(true, Point == Point);
}
