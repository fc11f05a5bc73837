//! What `cargo tagassert cover` and a build tell each other.
//!
//! The command sets a package's [`variable`] to a [`Request`], which the build script puts in the
//! table. Each site then looks up its [`Entry`] with `option_env!`. No such variable exists, but
//! rustc lists every lookup in its dependency file: for dead and generic code too, not for what a
//! cfg removes, and whatever the linker does.

use crate::form::Form;
use crate::{hex, name};

/// Set for the whole build, this compiles the counters into `tagassert`.
pub const RUNTIME_VAR: &str = "TAGASSERT_COVER";

/// The start of each [`Entry`].
const PREFIX: &str = "TAGASSERT_SITE";

/// The variable that asks `package` to count.
pub fn variable(package: &str) -> String {
    name::for_package(RUNTIME_VAR, package)
}

/// One run's wish to count a package's sites.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// Differs from run to run, so that each run compiles the package and lists its sites anew.
    pub run: String,
    /// The directory in which each site that runs has a file of counts.
    pub counts: String,
    /// The `asserting!` blocks in const code, which no macro can tell and no counter can stand in:
    /// each as `LINE:CANONICAL_PATH` of its tags.
    pub const_blocks: Vec<String>,
}

impl Request {
    /// The value of the variable.
    pub fn encode(&self) -> String {
        let fields: Vec<_> = ([&self.run, &self.counts]
            .into_iter()
            .chain(&self.const_blocks))
        .map(|text| hex::encode(text.as_bytes()))
        .collect();
        fields.join(" ")
    }

    /// `None` for another format.
    pub fn decode(value: &str) -> Option<Self> {
        let mut fields = value.split(' ').map(text);
        Some(Self {
            run: fields.next()??,
            counts: fields.next()??,
            const_blocks: fields.collect::<Option<_>>()?,
        })
    }
}

/// What the macros know of a site.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The package's name, with `-` as `_`.
    pub package: String,
    /// The macro or attribute.
    pub form: Form,
    /// The tags that it names without `!`; `_` for its module.
    pub tags: Vec<String>,
    /// Its condition, or a function's name.
    pub text: String,
    /// Whether it is on in a module that is off, and in one that is on.
    pub is_on: [bool; 2],
    /// Whether it has a counter.
    pub is_countable: bool,
    /// Tells the compilations of a run apart.
    pub compilation: u64,
    /// Rises from site to site in a compilation. All those from one macro call have one place.
    pub serial: usize,
}

impl Entry {
    /// The start of the name to look up. `__site_key!` adds what only rustc knows.
    pub fn encode(&self, run: &str) -> String {
        let [when_off, when_on] = self.is_on;
        let (form, tags, text) = (
            self.form.name(),
            self.tags.join(","),
            hex::encode(self.text.as_bytes()),
        );
        format!(
            "{PREFIX} {run} {} {form} {tags} {text} {when_off} {when_on} {} {} {}",
            self.package, self.is_countable, self.compilation, self.serial
        )
    }

    /// The entry at the start of `key`, if it is of this run; and the rest of `key`.
    pub fn decode<'a>(key: &'a str, run: &str) -> Option<(Self, &'a str)> {
        let fields: Vec<_> = key.splitn(12, ' ').collect();
        let [
            PREFIX,
            its_run,
            package,
            form,
            tags,
            hex,
            when_off,
            when_on,
            is_countable,
            compilation,
            serial,
            rest,
        ] = fields[..]
        else {
            return None;
        };
        let entry = Self {
            package: package.to_owned(),
            form: Form::of_macro(form).or_else(|| Form::of_attribute(form))?,
            tags: tags.split_terminator(',').map(str::to_owned).collect(),
            text: text(hex)?,
            is_on: [when_off == "true", when_on == "true"],
            is_countable: is_countable == "true",
            compilation: compilation.parse().ok()?,
            serial: serial.parse().ok()?,
        };
        (its_run == run).then_some((entry, rest))
    }
}

fn text(field: &str) -> Option<String> {
    String::from_utf8(hex::decode(field)?).ok()
}
