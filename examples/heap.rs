//! A binary heap with three kinds of checks, and what each one costs.
//!
//! ```sh
//! cargo run --release --example heap
//! ASSERT_TAGS=heap cargo run --release --example heap
//! ASSERT_TAGS=all cargo run --release --example heap
//! ```
//!
//! # The tags in this build
#![doc = tagassert::tags_doc!()]

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use tagassert::{asserting, ensures, invariant, only, requires, tag_assert, tags};

/// A min-heap.
#[derive(Default)]
struct Heap {
    items: Vec<u32>,
    /// The same items, largest first. The field exists only while its tag is on.
    #[cfg(assert_tag = "shadow")]
    sorted: Vec<u32>,
}

#[invariant(heap, self.is_ordered())]
impl Heap {
    #[ensures(bounds, self.items.len() == old(self.items.len()) + 1)]
    pub(crate) fn push(&mut self, item: u32) {
        let mut slot = self.items.len();
        self.items.push(item);
        while slot > 0 && self.at(parent(slot)) > self.at(slot) {
            self.items.swap(parent(slot), slot);
            slot = parent(slot);
        }
        asserting!(shadow, {
            let position = self.sorted.partition_point(|&other| other > item);
            self.sorted.insert(position, item);
        });
    }

    #[ensures(bounds, |top| top.is_none() == old(self.items.is_empty()))]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        if self.items.is_empty() {
            return None;
        }
        let top = self.items.swap_remove(0);
        let mut slot = 0;
        while let Some(child) = self.smaller_child(slot)
            && self.at(child) < self.at(slot)
        {
            self.items.swap(slot, child);
            slot = child;
        }
        asserting!(shadow, {
            count("shadow");
            tag_assert!(_, Some(top) == self.sorted.pop());
        });
        Some(top)
    }

    fn smaller_child(&self, slot: usize) -> Option<usize> {
        (2 * slot + 1..self.items.len())
            .take(2)
            .min_by_key(|&child| self.at(child))
    }

    #[requires(bounds, slot < self.items.len(), "slot {slot} is past the end")]
    fn at(&self, slot: usize) -> u32 {
        asserting!(bounds, count("bounds"));
        self.items[slot]
    }

    #[only(heap)]
    fn is_ordered(&self) -> bool {
        count("heap");
        (1..self.items.len()).all(|slot| self.items[parent(slot)] <= self.items[slot])
    }
}

fn parent(slot: usize) -> usize {
    (slot - 1) / 2
}

/// How many checks each tag has run, in the order of `tags!()`.
static CHECKS: [AtomicU64; tags!().len()] = [const { AtomicU64::new(0) }; _];

#[only(bounds || heap || shadow)]
fn count(name: &str) {
    if let Some(index) = tags!().iter().position(|tag| tag.name == name) {
        // One thread, so the count needs no costly `fetch_add`.
        CHECKS[index].store(CHECKS[index].load(Relaxed) + 1, Relaxed);
    }
}

fn main() {
    const ITEMS: u32 = 4_000;

    let start = Instant::now();
    let mut heap = Heap::default();
    for n in 0..ITEMS {
        heap.push(n.wrapping_mul(2_654_435_761));
    }
    let sorted: Vec<_> = std::iter::from_fn(|| heap.pop()).collect();
    let elapsed = start.elapsed();
    assert!(sorted.is_sorted());

    println!("tag     state  checks run  description");
    for (tag, checks) in tags!().iter().zip(&CHECKS) {
        let state = if tag.active { "on" } else { "off" };
        println!(
            "{:<8}{state:<5}{:>12}  {}",
            tag.name,
            checks.load(Relaxed),
            tag.doc
        );
    }
    println!(
        "\nSorted {ITEMS} items in {elapsed:.2?}. A Heap is {} bytes.",
        size_of::<Heap>()
    );
}
