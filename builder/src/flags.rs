//! Parses the extra flags for rustc, from `RUSTFLAGS` or Cargo's configuration. They can change
//! whether the `debug` rules apply.

use tagassert_core::table::CFG;

/// The options that matter to tagassert. If an option is repeated, the last value wins.
#[derive(Default)]
pub(crate) struct Flags {
    debug_assertions: Option<bool>,
    optimises: Option<bool>,
    pub(crate) sets_our_cfg: bool,
}

impl Flags {
    pub(crate) fn parse(encoded: &str) -> Self {
        let mut flags = Self::default();
        for flag in encoded.split('\x1f') {
            let option = flag
                .strip_prefix("--codegen=")
                .or(flag.strip_prefix("-C"))
                .or(flag.strip_prefix("--cfg="))
                .unwrap_or(flag);
            let (name, value) = option.split_once('=').unwrap_or((option, "on"));
            match name.trim() {
                "debug-assertions" | "debug_assertions" => {
                    flags.debug_assertions = Some(matches!(value, "y" | "yes" | "on" | "true"));
                }
                "opt-level" | "opt_level" => flags.optimises = Some(value != "0"),
                "-O" => flags.optimises = Some(true),
                CFG => flags.sets_our_cfg = true,
                _ => {}
            }
        }
        flags
    }

    /// Predicts what `cfg!(debug_assertions)` will be, given the profile's settings.
    ///
    /// By default, rustc enables debug assertions only without optimisation. Cargo passes the
    /// profile's setting only where it differs from that default, so elsewhere an extra
    /// `-C opt-level` changes it.
    pub(crate) fn debug_assertions(&self, profile_has_them: bool, profile_optimises: bool) -> bool {
        let from_cargo = (profile_has_them == profile_optimises).then_some(profile_has_them);
        self.debug_assertions
            .or(from_cargo)
            .unwrap_or(!self.optimises.unwrap_or(profile_optimises))
    }
}
