//! Reads a package's source files as tokens, and checks their syntax. This is the first step of a
//! migration.

use std::env;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use cargo_metadata::{Edition, Package};
use proc_macro2::TokenTree;

use super::module_path::{ModulePath, Root};
use super::{debug_cfg, files};
use crate::cargo::package;
use crate::edit::comments::Comments;
use crate::edit::editable::TextFile;
use crate::output::{child, shell};

pub(crate) struct Source {
    pub(crate) file: TextFile,
    pub(crate) comments: Comments,
    /// The file's tokens, without the mentions of `debug_assertions` that cannot affect a check.
    pub(crate) trees: Vec<TokenTree>,
    /// The modules that the file is part of; see [`crate::source::files::of`].
    pub(crate) modules: Vec<ModulePath>,
    /// Whether one of those modules is in the library or in a binary.
    pub(crate) is_lib_or_bin: bool,
}

impl Source {
    pub(crate) fn all_of(package: &Package) -> Result<Vec<Self>> {
        let mut sources = Vec::new();
        for (path, modules) in files::of(&package.targets) {
            let source = Self::read(&path, modules, package)?;
            require_syntax(&source.file, package.edition)?;
            sources.push(source);
        }
        Ok(sources)
    }

    /// Reads the files of `package` that can be split into tokens, and leaves their syntax for
    /// rustc to check.
    pub(crate) fn readable_of(package: &Package) -> Vec<Self> {
        let files = files::of(&package.targets).into_iter();
        files
            .filter_map(|(path, modules)| Self::read(&path, modules, package).ok())
            .collect()
    }

    fn read(path: &Path, modules: Vec<ModulePath>, package: &Package) -> Result<Self> {
        let is_lib_or_bin = modules.iter().any(|module| {
            matches!(module.root, Root::Target(at) if package::is_lib_or_bin(&package.targets[at]))
        });
        let file = TextFile::read(path)?;
        let trees = file.tokens()?;
        Ok(Self {
            comments: Comments::of(&file, &trees),
            trees: debug_cfg::without_inert_mentions(&trees),
            file,
            modules,
            is_lib_or_bin,
        })
    }
}

fn require_syntax(file: &TextFile, edition: Edition) -> Result<()> {
    // A file for `include!` may be an expression, and `syn` cannot parse all the syntax of the old
    // editions.
    if let Err(error) = syn::parse_file(file.text())
        && syn::parse_str::<syn::Expr>(file.text()).is_err()
        && !rustc_parses(file.text(), edition)?
    {
        let name = shell::relative(&file.path);
        bail!(
            "{name}:{}: cannot parse: {error}",
            error.span().start().line
        );
    }
    Ok(())
}

/// Whether rustc can parse `text`. The whole crate is configured out, so rustc does nothing else.
fn rustc_parses(text: &str, edition: Edition) -> Result<bool> {
    let mut command = Command::new(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    let mut rustc = command
        .args(["-", "--crate-type=lib", "--emit=dep-info=-"])
        .args(["--edition", edition.as_str()])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .context("cannot run rustc")?;
    if let Some(mut input) = rustc.stdin.take() {
        write!(input, "#![cfg(false)] {text}").context("cannot write to rustc")?;
    }
    let status = rustc.wait()?;
    child::require_exit(&command, status)?;
    Ok(status.success())
}
