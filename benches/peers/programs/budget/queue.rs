//! A sorted queue of jobs, which verifies its whole order after every change.

struct Queue(Vec<usize>);

impl Queue {
    fn add(&mut self, deadline: usize) {
        let slot = self.0.partition_point(|&other| other < deadline);
        debug_assert!(slot <= self.0.len());
        self.0.insert(slot, deadline);
        debug_assert!(self.0.windows(2).all(|pair| pair[0] <= pair[1]));
    }

    fn take(&mut self) -> usize {
        debug_assert!(!self.0.is_empty());
        self.0.pop().unwrap_or_default()
    }
}

pub fn run(below: &mut impl FnMut(usize) -> usize) {
    let mut queue = Queue((0..8_000).collect());
    for _ in 0..40_000 {
        queue.add(below(8_000));
        let size = 1_500 + queue.take() % 100;
        std::hint::black_box((0..size).fold(0, |hash: usize, _| hash.rotate_left(5) ^ below(256)));
    }
}
