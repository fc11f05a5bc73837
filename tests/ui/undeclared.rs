use tagassert::*;

fn main() {
    tag_assert!(haep, true);
    tag_assert_eq!(heap || !bonds, 1, 1);
    tag_assert_ne!(0 && db::indx, 1, 2);
    tag_assert_matches!(db, 1, 1);
    tag_const_assert!(all, true);
    tag_verify!(none, true);
    let _ = enabled!(Heap);
    asserting!(heap, {
        tag_assert!(inside_removed_code, true);
    });
}

#[only(haep)]
struct Item;

#[scope(haep)]
fn unused_scope() {}

#[assertion(heap)]
fn check() {
    tag_assert!(bonds, true);
}
