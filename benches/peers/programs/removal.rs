#![allow(unused)]
use std::hint::black_box;

fn main() {
    let (small, large) = (black_box(8_usize), black_box([1_u64; 64]));
    let closure = move || {
        CHECK(large[small] == 1);
        small
    };
    let future = async {
        let buffer = black_box([1_u64; 128]);
        std::future::ready(()).await;
        CHECK(buffer[0] == 1);
    };
    print!("{} | {}", size_of_val(black_box(&closure)), size_of_val(black_box(&future)));
}
