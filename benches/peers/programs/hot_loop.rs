// Runs the loop that its argument names. Every check passes.
use std::hint::black_box;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Id(u32);

struct Stack {
    items: Vec<u32>,
    top: usize,
}

#[inline(never)]
fn plain(items: &[u32]) -> u32 {
    let mut sum = 0_u32;
    for &item in items {
        CHECK(!item.is_multiple_of(2));
        sum = sum.rotate_left(1) ^ item;
    }
    sum
}

#[inline(never)]
fn variables(items: &[u32]) -> u32 {
    let (mut sum, limit) = (0_u32, black_box(u32::MAX));
    for &item in items {
        sum = sum.rotate_left(1) ^ item;
        CHECK(item < limit);
    }
    sum
}

#[inline(never)]
fn elements(items: &[u32]) -> u32 {
    let mut sum = 0_u32;
    for i in 1..items.len() {
        CHECK(items[i - 1] <= items[i]);
        sum = sum.rotate_left(1) ^ items[i];
    }
    sum
}

#[inline(never)]
fn newtypes(items: &[u32]) -> u32 {
    let mut previous = Id(0);
    for &item in items {
        let id = Id(item + 1);
        CHECK(previous < id);
        previous = id;
    }
    previous.0
}

#[inline(never)]
fn chain_with_message(items: &[u32]) -> u32 {
    let (mut sum, low, high) = (0_u32, black_box(0), black_box(u32::MAX));
    for (i, &item) in items.iter().enumerate() {
        CHECK(low < item && item < high, "item {i}");
        sum = sum.rotate_left(1) ^ item;
    }
    sum
}

#[inline(never)]
fn methods(stack: &mut Stack) -> u32 {
    let mut sum = 0_u32;
    for _ in 0..black_box(stack.items.len()) {
        CHECK(stack.top < stack.items.len());
        CHECK(stack.items.get(stack.top).copied().unwrap_or(0) != 0);
        sum = sum.rotate_left(1) ^ stack.items[stack.top];
        stack.top += 1;
    }
    sum
}

#[target_feature(enable = "avx2")]
#[inline(never)]
fn target_feature(items: &[u32]) -> u32 {
    for &item in items {
        CHECK((item as usize) < 2 * items.len());
        black_box(item);
    }
    0
}

#[inline(never)]
fn vectorised(items: &[u32]) -> u32 {
    let mut sum = 0_u32;
    for &item in items {
        CHECK(item != 0);
        sum = sum.wrapping_add(item);
    }
    sum
}

fn main() {
    let items: Vec<u32> = black_box((0..1_000_000).map(|n| 2 * n + 1).collect());
    black_box(match std::env::args().nth(1).unwrap().as_str() {
        "plain" => plain(&items),
        "variables" => variables(&items),
        "elements" => elements(&items),
        "newtypes" => newtypes(&items),
        "chain_with_message" => chain_with_message(&items),
        "methods" => methods(black_box(&mut Stack { items, top: 0 })),
        "target_feature" => unsafe { target_feature(&items) },
        "vectorised" => vectorised(&items),
        _ => 0,
    });
}
