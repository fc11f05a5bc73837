// Calls a function with contracts a million times. Each line with a prefix is for one variant.
use std::hint::black_box;
CONTRACTS use contracts::*;

struct Ring {
    items: Vec<u32>,
    len: usize,
}

TAGASSERT #[tagassert::invariant(heap, self.len <= self.items.len())]
CONTRACTS #[invariant(self.len <= self.items.len())]
impl Ring {
    TAGASSERT #[tagassert::requires(heap, item != 0)]
    TAGASSERT #[tagassert::ensures(heap, |&slot| slot == old(self.len) && self.len == slot + 1)]
    CONTRACTS #[requires(item != 0)]
    CONTRACTS #[ensures(ret == old(self.len) && self.len == ret + 1)]
    #[inline(never)]
    pub fn push(&mut self, item: u32) -> usize {
        BY_HAND assert!(self.len <= self.items.len());
        BY_HAND assert!(item != 0);
        BY_HAND let old = self.len;
        let slot = self.len;
        self.items[slot] = item;
        self.len = black_box(slot + 1);
        BY_HAND assert!(slot == old && self.len == slot + 1);
        BY_HAND assert!(self.len <= self.items.len());
        slot
    }
}

fn main() {
    let mut ring = Ring { items: black_box(vec![1; 1_000_000]), len: 0 };
    for n in 0..if std::env::args().nth(1).unwrap() == "nothing" { 0 } else { 1_000_000 } {
        black_box(ring.push(n + 1));
    }
}
