//! Builds the posting lists of a search index, and combines them.

use roaring::RoaringBitmap;

pub fn run(below: &mut impl FnMut(usize) -> usize) {
    let mut lists = vec![RoaringBitmap::new(); 32];
    for _ in 0..1_500_000 {
        let term = below(32).min(below(32));
        lists[term].insert(below(1_000_000) as u32);
    }
    for first in &lists {
        for second in &lists[..8] {
            std::hint::black_box(((first & second).iter().last(), (first | second).len()));
        }
    }
}
