//! The options that this command shares with Cargo, and how they are passed on to Cargo.

use clap::Args;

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

    /// Whether we work on the default members as well as on `packages`.
    #[arg(skip)]
    pub(crate) includes_default: bool,
}

#[derive(Args, Clone, Default)]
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

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Build Options")]
pub(crate) struct Build {
    /// Also build tests, examples and benchmarks, with their dependencies
    #[arg(long)]
    pub(crate) all_targets: bool,

    /// Use the release profile
    #[arg(short, long, conflicts_with = "profile")]
    pub(super) release: bool,

    /// Use this profile
    #[arg(long, value_name = "NAME")]
    pub(super) profile: Option<String>,

    /// Build for this target
    #[arg(long, value_name = "TRIPLE")]
    pub(crate) target: Vec<String>,

    #[command(flatten)]
    pub(crate) global: Global,

    #[command(flatten)]
    pub(crate) features: Features,

    #[command(flatten)]
    pub(crate) selection: Selection,
}

// The options that every subcommand of Cargo takes.
#[derive(Args, Clone, Default)]
pub(crate) struct Global {
    /// Fail if Cargo.lock would change
    #[arg(long)]
    pub(super) locked: bool,

    /// Do not use the network
    #[arg(long)]
    pub(super) offline: bool,

    /// The same as `--locked --offline`
    #[arg(long)]
    pub(super) frozen: bool,

    /// Override Cargo's configuration; may be repeated
    #[arg(long, value_name = "KEY=VALUE|PATH")]
    pub(super) config: Vec<String>,

    /// The values of `-Z`.
    #[arg(skip)]
    pub(crate) unstable: Vec<String>,
}

impl Global {
    pub(crate) fn is_offline(&self) -> bool {
        self.offline || self.frozen
    }

    /// Returns these options as flags for Cargo.
    pub(crate) fn flags(&self) -> Vec<&str> {
        flags(
            &[("--config", &self.config), ("-Z", &self.unstable)],
            &[
                ("--locked", self.locked),
                ("--offline", self.offline),
                ("--frozen", self.frozen),
            ],
        )
    }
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
    /// Returns the flags that decide which dependencies Cargo resolves.
    pub(crate) fn resolver_flags(&self) -> Vec<&str> {
        let own = flags(
            &[("--manifest-path", self.selection.manifest_path.as_slice())],
            &[],
        );
        [own, self.features.flags(), self.global.flags()].concat()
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
            ],
        );
        [
            self.selection.flags(),
            self.features.flags(),
            own,
            self.global.flags(),
        ]
        .concat()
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
