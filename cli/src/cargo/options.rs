//! The options that this command shares with Cargo, and how they are passed on to Cargo.

use anyhow::{Result, anyhow};
use clap::{Args, FromArgMatches};

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Package Selection")]
pub(crate) struct Selection {
    /// The package to work on; may be repeated
    #[arg(short, long = "package", value_name = "NAME")]
    pub(crate) packages: Vec<String>,

    /// Work on all members of the workspace
    #[arg(long)]
    pub(crate) workspace: bool,

    /// Exclude this member from `--workspace`; may be repeated
    #[arg(long, value_name = "NAME", requires = "workspace")]
    pub(crate) exclude: Vec<String>,

    /// Path to Cargo.toml
    #[arg(long, value_name = "PATH")]
    pub(crate) manifest_path: Option<String>,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Feature Selection")]
#[expect(clippy::struct_field_names, reason = "these are Cargo's flags")]
pub(crate) struct Features {
    /// Features to enable, separated by commas or spaces
    #[arg(short = 'F', long)]
    pub(crate) features: Vec<String>,

    /// Enable all features
    #[arg(long)]
    pub(crate) all_features: bool,

    /// Do not enable the `default` feature
    #[arg(long)]
    pub(crate) no_default_features: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Build Options")]
#[expect(clippy::struct_excessive_bools, reason = "these are Cargo's flags")]
pub(crate) struct Build {
    /// Also build tests, examples and benchmarks, with their dependencies
    #[arg(long)]
    pub(crate) all_targets: bool,

    /// Use the release profile
    #[arg(short, long, conflicts_with = "profile")]
    release: bool,

    /// Use this profile
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,

    /// Build for this target
    #[arg(long, value_name = "TRIPLE")]
    pub(crate) target: Vec<String>,

    /// Fail if Cargo.lock would change
    #[arg(long)]
    locked: bool,

    /// Do not use the network
    #[arg(long)]
    pub(crate) offline: bool,

    #[command(flatten)]
    pub(crate) features: Features,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

impl Selection {
    /// Returns these options as flags for Cargo.
    pub(crate) fn flags(&self) -> Vec<&str> {
        flags(
            &[
                ("--manifest-path", self.manifest_path.as_slice()),
                ("--package", &self.packages),
                ("--exclude", &self.exclude),
            ],
            &[("--workspace", self.workspace)],
        )
    }
}

impl Features {
    /// Returns these options as flags for Cargo.
    pub(crate) fn flags(&self) -> Vec<&str> {
        flags(
            &[("--features", &self.features)],
            &[
                ("--all-features", self.all_features),
                ("--no-default-features", self.no_default_features),
            ],
        )
    }
}

impl Build {
    /// Extracts these options from a whole Cargo command, wherever the user wrote them. Unknown
    /// flags are ignored.
    pub(crate) fn of_command(command: &[&str]) -> Result<Self> {
        let parser = Self::augment_args(clap::Command::new("cargo").args_override_self(true));
        let mut known = vec!["cargo"];
        let mut words = command.iter().take_while(|&&word| word != "--").skip(1);
        let mut may_be_value = false;
        while let Some(&word) = words.next() {
            // `cargo run` passes its first plain argument, and all that follows, to the program.
            if command[0] == "run" && !word.starts_with('-') && !may_be_value {
                break;
            }
            let word = match word {
                "--all" => "--workspace",
                "--frozen" => "--offline",
                _ => word,
            };
            let option = parser.get_arguments().find_map(|option| {
                let long = word
                    .strip_prefix("--")
                    .and_then(|rest| rest.strip_prefix(option.get_long()?));
                let long = long.filter(|rest| rest.is_empty() || rest.starts_with('='));
                let short = || word.strip_prefix('-')?.strip_prefix(option.get_short()?);
                Some((option, long.or_else(short)?))
            });
            may_be_value = match option {
                Some((option, _)) => option.get_id() == "profile",
                None => word.starts_with('-'),
            };
            // The callers do not need the profile, and nextest's `--profile` is not Cargo's.
            if let Some((option, attached_value)) = option
                && !["release", "profile"].contains(&option.get_id().as_str())
            {
                known.push(word);
                if option.get_action().takes_values() && attached_value.is_empty() {
                    known.extend(words.next());
                }
            }
        }
        let build = parser
            .try_get_matches_from(known)
            .and_then(|matches| Self::from_arg_matches(&matches));
        build.map_err(|error| {
            let message = error.to_string();
            anyhow!("{}", message.trim_start_matches("error: ").trim_end())
        })
    }

    /// Returns the flags that decide which dependencies Cargo resolves.
    pub(crate) fn resolver_flags(&self) -> Vec<&str> {
        let own = flags(
            &[("--manifest-path", self.selection.manifest_path.as_slice())],
            &[("--locked", self.locked), ("--offline", self.offline)],
        );
        [own, self.features.flags()].concat()
    }

    /// Returns these options as flags for Cargo.
    pub(crate) fn flags(&self) -> Vec<&str> {
        let own = flags(
            &[
                ("--profile", self.profile.as_slice()),
                ("--target", &self.target),
            ],
            &[
                ("--all-targets", self.all_targets),
                ("--release", self.release),
                ("--locked", self.locked),
                ("--offline", self.offline),
            ],
        );
        [self.selection.flags(), self.features.flags(), own].concat()
    }

    /// Returns the user's `command` with these options inserted where Cargo reads them. If
    /// `command` has no subcommand, the result starts with `default`.
    pub(crate) fn around<'a>(&'a self, command: &'a [String], default: &[&'a str]) -> Vec<&'a str> {
        let mut words: Vec<_> = command.iter().map(String::as_str).collect();
        if words.first().is_none_or(|word| word.starts_with('-')) {
            words.splice(..0, default.iter().copied());
        }
        let mut flags = self.flags();
        match words[0] {
            "nextest" => {
                for flag in &mut flags {
                    if *flag == "--profile" {
                        *flag = "--cargo-profile";
                    }
                }
            }
            // `cargo run` runs one package's binary, and rejects `--workspace` and `--exclude`.
            "run" => {
                flags.retain(|&flag| flag != "--workspace");
                while let Some(at) = flags.iter().position(|&flag| flag == "--exclude") {
                    flags.drain(at..at + 2);
                }
            }
            _ => {}
        }
        let end = if words[0] == "run" {
            1
        } else {
            words.iter().take_while(|&&word| word != "--").count()
        };
        words.splice(end..end, flags);
        words
    }
}

fn flags<'a>(options: &[(&'a str, &'a [String])], switches: &[(&'a str, bool)]) -> Vec<&'a str> {
    let mut words = Vec::new();
    for &(flag, values) in options {
        for value in values {
            words.extend([flag, value]);
        }
    }
    for &(flag, is_given) in switches {
        if is_given {
            words.push(flag);
        }
    }
    words
}
