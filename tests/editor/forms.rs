// The editor is asked about the first use of the field on each line.
use tagassert::*;

pub struct Node {
    pub depth: u32,
    pub name: Option<String>,
    #[cfg(assert_tag = "shadow")]
    pushes: u32,
}

pub fn macros(node: &Node, other: Option<u32>, limit: u32) -> bool {
    debug_assert!(node.depth > 0);
    tag_assert!(t, node.depth > 0);
    tag_assert!(t, limit < 9 && node.depth > 0, "{limit}");
    tag_assert!(t || shadow && !t, limit > 0);
    tag_assert!(t, limit > 0, "{}", node.depth > 0);
    tag_assert!(_, node.depth > 0);
    tag_assert!(t && _, node.depth > 0);
    tag_assert_eq!(t, node.depth, 1);
    tag_assert_ne!(t, false, node.depth > 0);
    tag_assert_matches!(t, node.depth, 1 | 2);
    tag_assert_matches!(t, other, Some(_));
    tag_assert_matches!(t, other, Some(n) if n > 1 && node.depth > 0);
    tag_assert_matches!(t, &node.name, Some(name) if name.is_empty(), "{limit}");
    tag_assert_matches!(t, node.name, Some(ref name) if name.is_empty());
    tag_assert_eq!(t, node.name, None, "{}", node.depth > 0);
    tag_const_assert!(t, node.depth > 0);
    tag_sometimes!(t, node.depth > 0);
    tag_fail!(t, "{}", node.depth > 0);
    asserting!(t, { let _ = node.depth > 0; });
    asserting!(t, { tag_assert!(_, node.depth > 0) });
    asserting!(t, audit(node.depth > 0));
    tag_verify!(t, node.depth > 0) && enabled!(t)
}

pub fn audit(_: bool) {}

#[assertion(t)]
pub fn assertion(node: &Node) {
    audit(node.depth > 0);
    tag_assert!(_, node.depth > 0);
}

#[scope(t)]
pub fn scoped(node: &Node) {
    tag_assert!(_, node.depth > 0);
}

/// Documented.
#[requires(t, node.depth > 0)]
#[ensures(t, node.depth > 0, "too shallow")]
#[ensures(t, old(node.depth > 0))]
#[ensures(t, |child| child.depth > 0)]
pub fn contracts(node: &Node) -> &Node {
    if node.depth > 0 {
        return node;
    }
    audit(node.depth > 0);
    node
}

#[ensures(t, node.depth > 0)]
pub async fn later(node: &Node) -> Option<u32> {
    println!("{}", Some(1)?);
    Some(u32::from(node.depth > 0))
}

#[requires(t, node.depth > 0)]
pub const fn constant(node: &Node) {}

#[invariant(t, self.depth > 0)]
impl Node {
    pub fn new() -> Option<Self> {
        None
    }

    #[requires(t, self.depth > 0)]
    pub fn grow(&mut self) {
        audit(self.depth > 0);
    }

    pub fn with_state(&mut self) {
        asserting!(shadow, { self.pushes += 1 });
        tag_assert_eq!(audit, self.pushes, 0);
        tag_assert!(kept, only_kept());
    }

    #[requires(shadow, self.pushes < 9)]
    #[assertion(shadow)]
    pub fn check_state(&self) {
        assert!(self.pushes < 9);
    }
}

#[only(kept)] // Greyed out while off.
fn only_kept() -> bool { true }
