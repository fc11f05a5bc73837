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
/// The word that sums its time. The sum can be negative, if the estimate for a nested check is too
/// high.
pub const NANOSECONDS: usize = 3;
/// The first of the words that the command does not read.
pub const SPARE: usize = 4;
