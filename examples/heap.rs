//! A binary heap with three kinds of checks.
//!
//! ```sh
//! cargo run --release --example heap
//! ASSERT_TAGS=heap cargo run --release --example heap
//! ```
//!
//! To see which checks run, how often, and for how long:
//!
//! ```sh
//! cargo tagassert cover --release -- run --example heap
//! ```
//!
//! # The tags in this build
#![doc = tagassert::tags_doc!()]

use std::time::Instant;

use tagassert::{asserting, ensures, invariant, only, requires, tag_assert, tag_sometimes, tags};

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
            tag_sometimes!(heap, child + 1 == self.items.len());
            self.items.swap(slot, child);
            slot = child;
        }
        tag_assert!(shadow, Some(top) == self.sorted.pop());
        Some(top)
    }

    fn smaller_child(&self, slot: usize) -> Option<usize> {
        (2 * slot + 1..self.items.len())
            .take(2)
            .min_by_key(|&child| self.at(child))
    }

    #[requires(bounds, slot < self.items.len(), "slot {slot} is past the end")]
    fn at(&self, slot: usize) -> u32 {
        self.items[slot]
    }

    #[only(heap)]
    fn is_ordered(&self) -> bool {
        (1..self.items.len()).all(|slot| self.items[parent(slot)] <= self.items[slot])
    }
}

fn parent(slot: usize) -> usize {
    (slot - 1) / 2
}

fn main() {
    const ITEMS: u32 = 4_000;

    let start = Instant::now();
    let mut heap = Heap::default();
    for n in 0..ITEMS {
        heap.push(n.wrapping_mul(2_654_435_761));
    }
    let sorted: Vec<_> = std::iter::from_fn(|| heap.pop()).collect();
    let elapsed = start.elapsed().as_micros();
    assert!(sorted.is_sorted());

    for tag in tags!() {
        let state = if tag.active {
            tag.when.to_string()
        } else {
            "off".to_owned()
        };
        println!("{:<8}{state:<8}{}", tag.name, tag.doc);
    }
    println!(
        "\nSorted {ITEMS} items in {elapsed} µs. A Heap is {} bytes.",
        size_of::<Heap>()
    );
}
