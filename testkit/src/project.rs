use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::run::Run;
use crate::{checkout, is_windows, scratch, target, target_dir};

/// A package on disk. Its name must be unique among all tests, since they share a target directory.
pub struct Project {
    /// The package's name.
    pub name: String,
    /// The directory of its manifest.
    pub dir: PathBuf,
}

impl Project {
    /// Creates an empty directory that has no siblings.
    pub fn empty(name: &str) -> Self {
        let parent = scratch().join("projects").join(name);
        if parent.exists() {
            fs::remove_dir_all(&parent).unwrap();
        }
        Self {
            name: name.to_owned(),
            dir: parent.join(name),
        }
    }

    /// Creates a package that does not use tagassert, with our dependencies' versions locked.
    pub fn plain(name: &str) -> Self {
        let project = Self::empty(name);
        project.write_plain().add_workspace();
        project
    }

    /// Creates a package that uses tagassert as the README describes, with this `assertions.toml`.
    pub fn new(name: &str, assertions: &str) -> Self {
        let project = Self::plain(name);
        project.adopt(assertions);
        project
    }

    /// Creates and builds a package whose program does what a build script would.
    pub fn script(name: &str) -> Self {
        let project = Self::plain(name);
        let root = checkout().display();
        project
            .manifest(&format!(
                "[dependencies]\ntagassert-build.path = '{root}/builder'"
            ))
            .file("src/main.rs", "fn main() { tagassert_build::configure() }");
        project.cargo("build").ok();
        project
    }

    /// Creates another package that uses tagassert, at a path relative to this one. Inside this
    /// package's directory, it becomes a workspace member once it is listed. Outside, it is its own
    /// workspace.
    pub fn neighbour(&self, path: &str, assertions: &str) -> Self {
        let name = path.rsplit('/').next().unwrap().to_owned();
        let project = Self {
            name,
            dir: self.dir.join(path),
        };
        project.write_plain().adopt(assertions);
        if path.starts_with("..") {
            project.manifest("[workspace]");
        }
        project
    }

    fn write_plain(&self) -> &Self {
        let name = &self.name;
        let manifest =
            format!("[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n");
        self.file("Cargo.toml", manifest)
    }

    /// Makes the package the root of a workspace, so that Cargo does not treat it as part of ours.
    pub fn add_workspace(&self) -> &Self {
        self.manifest("[workspace]").file(
            "Cargo.lock",
            fs::read(checkout().join("Cargo.lock")).unwrap(),
        )
    }

    fn adopt(&self, assertions: &str) {
        let root = checkout().display();
        self.manifest(&format!(
            "[build-dependencies]\ntagassert-build = {{ path = '{root}/builder' }}"
        ))
        .manifest(&format!(
            "[dependencies]\ntagassert = {{ path = '{root}' }}"
        ))
        .file(
            "build.rs",
            "fn main() {\n    tagassert_build::configure();\n}\n",
        )
        .file("assertions.toml", assertions);
    }

    /// Writes a file.
    pub fn file(&self, path: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.dir.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// Reads a file.
    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.dir.join(path)).unwrap()
    }

    /// Replaces text in a file, which must contain it.
    #[track_caller]
    pub fn edit(&self, path: &str, from: &str, to: &str) -> &Self {
        let text = self.read(path);
        assert!(text.contains(from), "{path} has no {from:?}:\n{text}");
        self.file(path, text.replacen(from, to, 1))
    }

    /// Appends to the manifest.
    pub fn manifest(&self, text: &str) -> &Self {
        self.file(
            "Cargo.toml",
            format!("{}\n{text}\n", self.read("Cargo.toml")),
        )
    }

    /// Adds a line under `[dependencies]`.
    pub fn dependency(&self, line: &str) -> &Self {
        self.edit(
            "Cargo.toml",
            "[dependencies]\n",
            &format!("[dependencies]\n{line}\n"),
        )
    }

    /// Adds keys to the entry of the `tagassert` dependency.
    pub fn tagassert_options(&self, keys: &str) -> &Self {
        self.edit(
            "Cargo.toml",
            "tagassert = {",
            &format!("tagassert = {{ {keys},"),
        )
    }

    /// Writes a program that prints the names of the enabled tags.
    pub fn print_active_tags(&self) -> &Self {
        self.file(
            "src/main.rs",
            r#"fn main() {
                let active = tagassert::tags!().iter().filter(|tag| tag.active);
                print!("{}", active.map(|tag| tag.name).collect::<Vec<_>>().join(" "));
            }"#,
        )
    }

    /// Prepares a Cargo command, with its arguments split at spaces.
    pub fn cargo(&self, arguments: &str) -> Run {
        self.command(env!("CARGO"), arguments)
    }

    /// Prepares any command in the package's directory, with its arguments split at spaces.
    pub fn command(&self, program: impl AsRef<Path>, arguments: &str) -> Run {
        Run::new(program.as_ref(), &self.dir).args(arguments.split_whitespace())
    }

    /// Returns the path of the package's program, as last built in `debug` or `release`.
    pub fn executable(&self, profile: &str) -> PathBuf {
        let suffix = if is_windows() { ".exe" } else { "" };
        target_dir()
            .join(target().unwrap_or_default())
            .join(profile)
            .join(format!("{}{suffix}", self.name))
    }

    /// Runs a shell command as root, with `sudo` if need be.
    pub fn as_root(&self, command: &str) {
        let script = r#"if [ "$(id -u)" = 0 ]; then sh -c "$0"; else sudo sh -c "$0"; fi"#;
        self.command("sh", "-c").args([script, command]).ok();
    }

    /// Runs the package's program, as last built in `debug`.
    pub fn program(&self) -> Run {
        self.program_in("debug")
    }

    /// Runs the package's program, as last built in the given profile.
    pub fn program_in(&self, profile: &str) -> Run {
        let Some(target) = target() else {
            return self.command(self.executable(profile), "");
        };
        let variable = format!("CARGO_TARGET_{target}_RUNNER")
            .to_uppercase()
            .replace('-', "_");
        self.command(env::var(variable).unwrap(), "")
            .args([self.executable(profile)])
    }

    /// Commits all the files, in a new repository if there is none.
    pub fn commit(&self) -> &Self {
        self.command("git", "init --quiet").ok();
        self.command("git", "add --all").ok();
        let author = "-c user.name=test -c user.email=test@example.invalid";
        self.command(
            "git",
            &format!("{author} -c commit.gpgsign=false commit -qm files"),
        )
        // With fixed dates, every run has the same commit, and so leaves only one checkout in
        // Cargo's cache.
        .env("GIT_AUTHOR_DATE", "2000-01-01T00:00:00Z")
        .env("GIT_COMMITTER_DATE", "2000-01-01T00:00:00Z")
        .ok();
        self
    }
}
