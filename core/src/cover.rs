//! What `cargo tagassert cover` and a build tell each other.
//!
//! The command sets a package's [`variable`] to a [`Request`], which the build script puts in the
//! table. Each site then looks up its [`Listing`] with `option_env!`. No such variable exists, but
//! rustc lists every lookup in its dependency file: for dead and generic code too, not for what a
//! cfg removes, and whatever the linker does.
//!
//! `migrate` and `check` use [`Request::for_locations`] in the same way, to learn which checks a build expands.

use crate::form::Form;
use crate::name;
use crate::wire::{self, Wire};

/// Set for the whole build, this compiles the counters into `tagassert`.
pub const RUNTIME_VAR: &str = "TAGASSERT_COVER";

/// The start of each [`Listing`].
const PREFIX: &str = "TAGASSERT_SITE";

/// The start of what a site looks up under [`Request::for_locations`]. `LINE COLUMN FILE` follows.
pub const LOCATION_PREFIX: &str = "TAGASSERT_LOCATION ";

/// The variable that asks `package` to count.
pub fn variable(package: &str) -> String {
    name::for_package(RUNTIME_VAR, package)
}

/// One run's wish to count a package's sites.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// Differs from run to run, so that each run compiles the package and lists its sites anew.
    pub run: String,
    /// The directory in which each site that runs has a file of counts. Empty if nothing is counted.
    pub counts: String,
    /// The `asserting!` blocks in const code, which no macro can tell and no counter can stand in:
    /// each as `LINE:CANONICAL_PATH` of its tags.
    pub const_blocks: Vec<String>,
}

/// What the macros know of a site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listing {
    /// The package's name, with `-` as `_`.
    pub package: String,
    /// The macro or attribute.
    pub form: Form,
    /// The tags that the site names without `!`; `_` for its module.
    pub tags: Vec<String>,
    /// The site's condition, or a function's name.
    pub text: String,
    /// Whether the site is on in a module that is off.
    pub is_on_without_module: bool,
    /// Whether the site is on in a module that is on.
    pub is_on_with_module: bool,
    /// Whether the site has a counter.
    pub is_countable: bool,
    /// Tells the compilations of a run apart.
    pub compilation: u64,
    /// Rises from site to site in a compilation. All those from one macro call have one place.
    pub serial: usize,
}

wire::structs! {
    Request { run counts const_blocks }
    Listing { package form tags text is_on_without_module is_on_with_module is_countable compilation serial }
}

impl Request {
    /// Asks each site that is off for its location alone. That needs no counters, so it works for any target.
    pub fn for_locations() -> Self {
        Self {
            run: String::new(),
            counts: String::new(),
            const_blocks: Vec::new(),
        }
    }

    /// Whether the sites that are on get counters.
    pub fn is_counting(&self) -> bool {
        !self.counts.is_empty()
    }
}

impl Listing {
    /// The start of the name to look up. `__site_key!` adds what only rustc knows.
    pub fn key(&self, run: &str) -> String {
        format!("{PREFIX} {run} {}", self.encode())
    }

    /// The listing at the start of `key`, if it is of this run; and the rest of `key`.
    pub fn from_key<'a>(key: &'a str, run: &str) -> Option<(Self, &'a str)> {
        let mut rest = key.strip_prefix(&format!("{PREFIX} {run} "))?;
        Some((Self::read(&mut rest)?, rest))
    }
}
