use std::env;
use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, ExitStatus};

use crate::{target, target_dir};

/// A command whose environment does not depend on how the tests were started.
pub struct Run(pub Command);

/// What a command printed.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Output {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Prepares to run `program` in `dir`.
    pub fn new(program: &Path, dir: &Path) -> Self {
        let mut command = Command::new(program);
        for (name, _) in env::vars_os() {
            let is_setting = |prefix: &&str| name.to_string_lossy().starts_with(prefix);
            let settings = [
                "ASSERT_",
                "TAGASSERT_COVER",
                "CARGO_PROFILE",
                "RUSTFLAGS",
                "RUSTDOCFLAGS",
                "RUST_BACKTRACE",
            ];
            if settings.iter().any(is_setting) {
                command.env_remove(name);
            }
        }
        command
            .current_dir(dir)
            .env("PWD", dir)
            .env("CARGO_TARGET_DIR", target_dir())
            .envs([
                ("CARGO_INCREMENTAL", "0"),
                ("CARGO_NET_OFFLINE", "true"),
                ("CARGO_PROFILE_DEV_DEBUG", "false"),
                ("CARGO_TERM_COLOR", "never"),
            ]);
        match target() {
            Some(target) => Self(command).target(&target, "std,panic_abort"),
            None => Self(command),
        }
    }

    /// Makes Cargo build for `triple`, compiling these `crates` of the standard library from
    /// source.
    pub fn target(self, triple: &str, crates: &str) -> Self {
        self.env("CARGO_BUILD_TARGET", triple)
            .env("CARGO_UNSTABLE_BUILD_STD", crates)
            .env("RUSTC_BOOTSTRAP", "1")
    }

    /// Adds arguments.
    pub fn args(mut self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Self {
        self.0.args(arguments);
        self
    }

    /// Sets an environment variable.
    pub fn env(mut self, name: &str, value: impl AsRef<OsStr>) -> Self {
        self.0.env(name, value);
        self
    }

    /// Sets `ASSERT_TAGS`.
    pub fn tags(self, rules: impl AsRef<OsStr>) -> Self {
        self.env("ASSERT_TAGS", rules)
    }

    /// Runs the command, which must succeed.
    #[track_caller]
    pub fn ok(self) -> Output {
        self.expect(true)
    }

    /// Runs the command, which must succeed without a warning.
    #[track_caller]
    pub fn clean(self) -> Output {
        let output = self.ok();
        output.stderr_lacks("warning");
        output
    }

    /// Runs the command, which must fail.
    #[track_caller]
    pub fn fails(self) -> Output {
        self.expect(false)
    }

    #[track_caller]
    fn expect(mut self, success: bool) -> Output {
        let output = self.0.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        // The emulator prints a line of its own when the program aborts.
        let stderr = stderr.split("qemu: uncaught").next().unwrap().to_owned();
        let command = &self.0;
        let status = output.status;
        assert!(
            status.success() == success,
            "{command:?}\n{status}\n{stdout}\n{stderr}"
        );
        Output {
            status,
            stdout,
            stderr,
        }
    }
}

impl Output {
    /// Asserts that stdout contains `text`.
    #[track_caller]
    pub fn stdout_has(&self, text: &str) -> &Self {
        assert!(
            self.stdout.contains(text),
            "no {text:?} in:\n{}",
            self.stdout
        );
        self
    }

    /// Asserts that stderr contains `text`.
    #[track_caller]
    pub fn stderr_has(&self, text: &str) -> &Self {
        assert!(
            self.stderr.contains(text),
            "no {text:?} in:\n{}",
            self.stderr
        );
        self
    }

    /// Asserts that stderr does not contain `text`.
    #[track_caller]
    pub fn stderr_lacks(&self, text: &str) -> &Self {
        assert!(!self.stderr.contains(text), "{text:?} in:\n{}", self.stderr);
        self
    }

    /// The lines of stderr that are warnings.
    pub fn warnings(&self) -> Vec<&str> {
        self.stderr
            .lines()
            .filter_map(|line| line.strip_prefix("warning: "))
            .collect()
    }
}
