//! Multiplies, divides, raises to powers and prints numbers of many sizes.

use num_bigint::BigUint;

pub fn run(below: &mut impl FnMut(usize) -> usize) {
    for round in 0..120 {
        let mut number =
            |words: usize| BigUint::new((0..words).map(|_| below(1 << 31) as u32 | 1).collect());
        let (large, small) = (number(20 * round + 40), number(round % 40 + 2));
        let quotient = &large * &large / (&large + &small);
        std::hint::black_box((quotient.to_string(), large.modpow(&small, &(&small + 2_u8))));
    }
}
