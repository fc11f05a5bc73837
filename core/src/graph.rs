//! Breadth-first search in a graph that may have cycles, such as `implies`, Cargo's features or
//! calls.

use std::collections::BTreeSet;

/// Returns `starts` and every node that `next` leads to from them, once each and nearest first.
/// `next` is called in that order too.
pub fn reach<T: Clone + Ord, Next: IntoIterator<Item = T>>(
    starts: impl IntoIterator<Item = T>,
    mut next: impl FnMut(&T) -> Next,
) -> Vec<T> {
    let mut seen = BTreeSet::new();
    let mut is_new = |node: &T| seen.insert(node.clone());
    let mut found: Vec<_> = starts.into_iter().filter(&mut is_new).collect();
    let mut done = 0;
    while let Some(successors) = found.get(done).map(&mut next) {
        found.extend(successors.into_iter().filter(&mut is_new));
        done += 1;
    }
    found
}
