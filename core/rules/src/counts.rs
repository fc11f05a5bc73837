//! The layout of the file in which a check keeps its counts for `cargo tagassert cover`: [`SHARDS`]
//! shards, followed by the check's key. A program maps the file into its memory, and the command
//! reads it.

/// The number of copies of a check's counts. Threads are assigned to them in turn, so that they
/// seldom share a cache line.
pub const SHARDS: usize = 16;

/// One copy of the counts: 64-bit words in the machine's byte order, as many as fill a cache line.
pub type Shard<Word> = [Word; 16];

/// The word that counts the check's runs.
pub const RUNS: usize = 0;
/// The word that counts its failures.
pub const FAILURES: usize = 1;
/// The word that counts how often the condition of a `tag_sometimes!` was true.
pub const TRUTHS: usize = 2;
/// The word that sums the nanoseconds that it has spent on the CPU. The sum can be negative,
/// because the cost of the clock and of nested checks is subtracted.
pub const NANOSECONDS: usize = 3;
/// The first of two words that the command does not read.
pub const SPARE: usize = 4;
/// The word that counts the timed runs. An older library leaves this and the next words at zero.
pub const TIMED: usize = 6;
/// The word that counts the timed runs that spent nearly all their time off the CPU.
pub const WAITS: usize = 7;
/// The word that sums the nanoseconds that the timed runs spent off the CPU.
pub const WAITED: usize = 8;
/// The word that sums the nanoseconds that were spent on opening the file and on reading clocks.
pub const OVERHEAD: usize = 9;
/// The word of the first shard that says how many nanoseconds it takes to count a thousand runs.
pub const COUNTING: usize = 10;

/// The extension of the empty directory that marks a check some of whose counts were lost. A
/// process can create a directory even if it cannot open another file.
pub const LOST: &str = "lost";

/// Returns the number whose hexadecimal digits name the file of the check with this key. It is the
/// FNV-1a hash, so it is the same under every compiler.
pub fn file_number(key: &str) -> u64 {
    key.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}
