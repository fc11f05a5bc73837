//! The protocol between `cargo tagassert cover` and the build that it runs.
//!
//! The command sets a package's [`variable`] to a [`Request`], which the build script puts in the
//! table. Each check then looks up its [`Listing`] with `option_env!`. No such variable exists, but
//! rustc lists every lookup in its dep-info file. That includes dead and generic code, excludes
//! code that a cfg removes, and does not depend on the linker.
//!
//! `migrate` and `check` use [`Request::for_locations`] in the same way, to learn which checks a
//! build expands.

use crate::form::Form;
use crate::name;
use crate::wire::{self, Wire};

/// The variable that, when set for the whole build, compiles the counters into `tagassert`.
pub const RUNTIME_VAR: &str = "TAGASSERT_COVER";

/// The start of each [`Listing`].
const PREFIX: &str = "TAGASSERT_SITE";

/// The start of the name that a check looks up under [`Request::for_locations`]. `LINE COLUMN FILE`
/// follows.
pub const LOCATION_PREFIX: &str = "TAGASSERT_LOCATION ";

/// Returns the name of the variable that holds the [`Request`] for `package`.
pub fn variable(package: &str) -> String {
    name::for_package(RUNTIME_VAR, package)
}

/// A request to count the checks of one package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// A unique ID, so that each run recompiles the package and lists its checks again.
    pub run: String,
    /// The directory in which each check that runs has a file of counts. It is empty if nothing is
    /// counted.
    pub counts: String,
    /// The `asserting!` blocks in const code, each as `LINE:CANONICAL_PATH` of its tags. They
    /// cannot contain a counter, and a macro cannot detect const code by itself.
    pub const_blocks: Vec<String>,
}

/// What the macros know about a check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    /// The package's name, with `-` as `_`.
    pub package: String,
    /// The macro or attribute.
    pub form: Form,
    /// The tags that the check names without `!`. `_` stands for its module.
    pub tags: Vec<String>,
    /// The check's condition, or a function's name.
    pub text: String,
    /// Whether the check is enabled if its module is disabled.
    pub is_on_without_module: bool,
    /// Whether the check is enabled if its module is enabled.
    pub is_on_with_module: bool,
    /// Whether the check has a counter.
    pub is_countable: bool,
    /// An ID that distinguishes the compilations in one run.
    pub compilation: u64,
    /// A number that increases with each check in a compilation. It distinguishes the checks from
    /// one macro call, which all have the same location.
    pub serial: usize,
}

wire::structs! {
    Request { run counts const_blocks }
    Listing { package form tags text is_on_without_module is_on_with_module is_countable compilation serial }
}

impl Request {
    /// Creates a request for only the location of each disabled check. That needs no counters, so
    /// it works for any target.
    pub fn for_locations() -> Self {
        Self {
            run: String::new(),
            counts: String::new(),
            const_blocks: Vec::new(),
        }
    }

    /// Whether enabled checks get counters.
    pub fn is_counting(&self) -> bool {
        !self.counts.is_empty()
    }
}

impl Listing {
    /// Returns the start of the name to look up. `__site_key!` adds what only rustc knows.
    pub fn key(&self, run: &str) -> String {
        format!("{PREFIX} {run} {}", self.encode())
    }

    /// Splits `key` into its listing and the rest. Returns `None` unless it belongs to `run`.
    pub fn from_key<'a>(key: &'a str, run: &str) -> Option<(Self, &'a str)> {
        let mut rest = key.strip_prefix(&format!("{PREFIX} {run} "))?;
        Some((Self::read(&mut rest)?, rest))
    }
}
