//! The file in which a site keeps its counts for `cargo tagassert cover`: [`SHARDS`] shards, and then
//! the site's key. A program maps the file into its memory, and the command reads it.

/// Threads take turns at this many copies of a site's counts, so that they seldom share a cache line.
pub const SHARDS: usize = 16;

/// One copy of the counts: 64-bit words in the machine's byte order, as many as fill a cache line.
pub type Shard<Word> = [Word; 16];

/// The word that counts the site's runs.
pub const RUNS: usize = 0;
/// The word that counts its failures.
pub const FAILURES: usize = 1;
/// The word that counts how often the condition of a `tag_sometimes!` was true.
pub const TRUTHS: usize = 2;
/// The word that sums its time. The sum can be negative, if the estimate for an inner site is too high.
pub const NANOSECONDS: usize = 3;
/// The first of the words that the command does not read.
pub const SPARE: usize = 4;
