use tagassert::*;

fn main() {
    let items = [1];
    tag_assert!(items.is_empty());
    tag_assert!(items.is_empty(), "no tags");
    tag_assert!("heap", true);
    tag_assert!(slow-path, true);
    tag_assert!(heap & bounds, true);
    tag_assert!(heap &&, true);
    tag_assert!(2, true);
    tag_assert!(, true);
    tag_assert_eq!(true, 1);
    tag_assert_matches!(true, 1);
    tag_const_assert!(true, true, "{}", 1);
    tag_assert!(true, 1 < 2 == true);
    asserting!(heap);
    let _ = enabled!(heap, bounds);
    let _ = enabled!();
}

#[scope]
fn no_tags() {}

#[only(heap, bounds)]
fn list() {}
