//! Runs the workload with a fixed sequence of pseudorandom numbers.

mod workload;

fn main() {
    let mut state = 0_u64;
    workload::run(&mut |limit| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % limit
    });
}
