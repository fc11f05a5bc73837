//! Reads how long the calling thread has run on the CPU.

cfg_if::cfg_if! {
    if #[cfg(all(
        target_pointer_width = "64",
        any(target_os = "linux", target_os = "android", target_os = "macos"),
    ))] {
        #[expect(unsafe_code, reason = "the standard library has no such clock")]
        pub(super) fn nanoseconds() -> Option<i64> {
            const THREAD_CPU_TIME: i32 = if cfg!(target_os = "macos") { 16 } else { 3 };

            unsafe extern "C" {
                fn clock_gettime(clock: i32, time: *mut [i64; 2]) -> i32;
            }

            let mut time = [0; 2];
            // SAFETY: on these targets, a `timespec` is two 64-bit integers.
            let status = unsafe { clock_gettime(THREAD_CPU_TIME, &raw mut time) };
            let [seconds, nanoseconds] = time;
            (status == 0).then(|| seconds * 1_000_000_000 + nanoseconds)
        }
    } else {
        pub(super) fn nanoseconds() -> Option<i64> {
            None
        }
    }
}
