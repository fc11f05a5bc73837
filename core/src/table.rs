//! The resolved table: the state of every tag and module, for one build of one package.
//!
//! The build script writes it to `OUT_DIR`. The macros and `cargo tagassert` read it from there,
//! so none of them applies a rule itself.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Mode;
use crate::automaton::{OUTCOMES, module_state};
use crate::cover::Request;
use crate::rules::lines;
use crate::when::When;
use crate::wire::{self, Wire};

/// The variable in which the build script tells the macros which table to read: `PACKAGE/HASH`.
pub const ID_VAR: &str = "TAGASSERT_TABLE";

/// The public cfg that each enabled tag sets.
pub const CFG: &str = "assert_tag";

/// The start of a table's file, which includes the version of the format.
const HEADER: &str = "tagassert table 4 ";

/// The result of resolving the rules for one build of one package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// The package's name, with `-` as `_`.
    pub package: String,
    /// The name under which the package depends on `tagassert`.
    pub facade: String,
    /// Cargo's `PROFILE`, which is `debug` or `release`; empty under another build system.
    pub profile: String,
    /// Whether the build has debug assertions, and so the rules of the `debug` list.
    pub debug_assertions: bool,
    /// The settings for checks that name a module, or no tag at all.
    pub settings: Settings,
    /// The declared tags, in the order of their declarations.
    pub tags: Vec<Tag>,
    /// Which modules are enabled.
    pub modules: Modules,
    /// For each [`When`] except `Always`, the modules that have it. In this [`Modules`], "enabled"
    /// means that a module has that `When`.
    pub module_whens: Vec<(When, Modules)>,
    /// The rules that apply to modules, in the order in which they apply.
    pub module_rules: Vec<ModuleRule>,
    /// `ASSERT_TAGS` and the package's own variable, where they are set.
    pub variables: Vec<Variable>,
    /// The request from `cargo tagassert cover`, if it is counting this package's checks.
    pub cover: Option<Request>,
}

/// A variable that holds rules, as the build script saw it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The variable's name.
    pub name: String,
    /// The variable's value.
    pub value: String,
    /// The rules in the value that match nothing in this package.
    pub unmatched: Vec<String>,
}

/// A declared tag and its state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    /// The name, without the package's.
    pub name: String,
    /// The description.
    pub doc: String,
    /// Whether the tag is enabled.
    pub active: bool,
    /// What a failure does.
    pub mode: Mode,
    /// How often the tag's checks run if it is enabled.
    pub when: When,
    /// The tags that this one implies directly.
    pub implies: Vec<String>,
    /// How its checks are compiled.
    pub settings: Settings,
    /// What decided the state; `None` if nothing matched.
    pub cause: Option<Cause>,
}

/// The settings that a file sets for all its checks, and that a tag can override.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether disabled checks are still type-checked.
    pub typecheck: bool,
    /// Whether a failed comparison shows its operands.
    pub operands: bool,
    /// Whether any run of a check can be skipped, as sampling does.
    pub stateless: bool,
}

/// A rule, predicate or implication, and where it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cause {
    /// The rule as written, `activate_if`, or `implied by TAG`.
    pub rule: String,
    /// A variable, or a place in a file.
    pub origin: String,
}

/// A rule that can match a module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleRule {
    /// The rule.
    pub cause: Cause,
    /// The mode that the rule gives its modules, or `None` if it disables them.
    pub mode: Option<Mode>,
    /// How often their checks run.
    pub when: When,
}

/// The state of a package's modules.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Modules {
    /// Every module is enabled with this mode. With `None`, every module is disabled.
    Uniform(Option<Mode>),
    /// The state depends on the module's path, and perhaps on the line.
    Picked {
        /// The automaton that `tagassert` walks over a module's path.
        automaton: Vec<u8>,
        /// The modes that the automaton can give.
        modes: Vec<Mode>,
    },
}

wire::structs! {
    Table {
        package facade profile debug_assertions settings tags modules module_whens module_rules
        variables cover
    }
    Variable { name value unmatched }
    Tag { name doc active mode when implies settings cause }
    Settings { typecheck operands stateless }
    Cause { rule origin }
    ModuleRule { cause mode when }
}

/// A uniform state is encoded as an empty automaton, with that state as its list of modes.
impl Wire for Modules {
    fn write(&self, out: &mut String) {
        match self.clone() {
            Self::Uniform(state) => (Vec::<u8>::new(), Vec::from_iter(state)).write(out),
            Self::Picked { automaton, modes } => (automaton, modes).write(out),
        }
    }

    fn read(text: &mut &str) -> Option<Self> {
        Some(match <(Vec<_>, Vec<_>)>::read(text)? {
            (automaton, mut modes) if automaton.is_empty() => Self::Uniform(modes.pop()),
            (automaton, modes) => Self::Picked { automaton, modes },
        })
    }
}

impl Table {
    /// Returns the contents of the table's file.
    pub fn file_text(&self) -> String {
        HEADER.to_owned() + &self.encode()
    }

    pub(crate) fn parse(file_text: &str) -> Option<Self> {
        Self::read(&mut file_text.strip_prefix(HEADER)?)
    }

    /// Returns the path of the table with this value of [`ID_VAR`]. Each table has its own file,
    /// because Cargo compiles doctests after it has let other builds use `out_dir`.
    pub fn path(out_dir: &Path, id: &str) -> PathBuf {
        let (_, hash) = id.split_once('/').unwrap_or(("", id));
        out_dir.join(format!("tagassert-{hash}.table"))
    }

    /// Whether `path` has the name of a table's file.
    pub fn is_file(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("tagassert-")
            && path
                .extension()
                .is_some_and(|extension| extension == "table")
    }

    /// Returns how often the checks of the module at `path` run if it is enabled. `path` is as for
    /// [`Modules::state`].
    pub fn module_when(&self, path: &str) -> When {
        let mut whens = self.module_whens.iter();
        let found = whens.find(|(_, modules)| modules.state(path).is_some());
        found.map_or(When::Always, |&(when, _)| when)
    }

    /// Returns the mode and the [`When`] of the module checks on one line, or `None` if they are
    /// disabled. `path` is as for [`Modules::state`], and `line` is the checks' `line!()`.
    pub fn check_state(&self, path: &str, line: u32) -> Option<(Mode, When)> {
        let mut whens = self.module_whens.iter();
        let found = whens.find(|(_, modules)| modules.line_state(path, line).is_some());
        let when = found.map_or(When::Always, |&(when, _)| when);
        Some((self.modules.line_state(path, line)?, when))
    }

    /// Whether some checks may be compiled out without being type-checked, because a tag or every
    /// module is disabled.
    pub fn removes_sites(&self) -> bool {
        (self.modules == Modules::Uniform(None) && !self.settings.typecheck)
            || self
                .tags
                .iter()
                .any(|tag| !tag.active && !tag.settings.typecheck)
    }

    /// Returns the variable called `name`, if it is set.
    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name)
    }

    /// Reads the table that a build script wrote to `path`.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read, or if another release wrote it.
    pub fn load(path: &Path) -> Result<Self, String> {
        let name = path.display();
        let text = fs::read_to_string(path).map_err(|error| {
            format!("cannot read {name}: {error}; run `cargo clean` and build again")
        })?;
        Self::parse(&text).ok_or_else(|| {
            format!(
                "{name} is damaged or comes from another release; use one version of tagassert, \
                 tagassert-build and cargo-tagassert, then run `cargo clean`"
            )
        })
    }

    /// Returns the tags that `name` implies directly.
    pub fn implied_by(&self, name: &str) -> &[String] {
        let tag = self.tags.iter().find(|tag| tag.name == name);
        tag.map_or(&[], |tag| &tag.implies)
    }
}

impl Tag {
    /// Returns the cfg that is set when the tag is enabled.
    pub fn cfg(&self) -> String {
        format!("{CFG}=\"{}\"", self.name)
    }
}

impl Modules {
    /// Returns the state of the module at `path`, which is what follows the package's name:
    /// `::a::b`.
    pub fn state(&self, path: &str) -> Option<Mode> {
        match self {
            Self::Uniform(state) => *state,
            Self::Picked { automaton, .. } => {
                OUTCOMES[usize::from(module_state(&format!("_{path}"), automaton))]
            }
        }
    }

    /// Like [`Self::state`], but for the checks on one line of the module.
    pub fn line_state(&self, path: &str, line: u32) -> Option<Mode> {
        match self {
            Self::Uniform(state) => *state,
            Self::Picked { automaton, .. } => {
                OUTCOMES[usize::from(lines::line_state(&format!("_{path}"), line, automaton))]
            }
        }
    }

    /// Whether some line has another state than its module.
    pub fn has_lines(&self) -> bool {
        matches!(self, Self::Picked { automaton, .. } if lines::start(automaton).is_some())
    }

    /// Says how many modules are enabled: `all`, `some` or `none`.
    pub fn extent(&self) -> &'static str {
        match self {
            Self::Uniform(Some(_)) => "all",
            Self::Picked { .. } => "some",
            Self::Uniform(None) => "none",
        }
    }
}
