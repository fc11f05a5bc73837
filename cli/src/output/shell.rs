//! All the command's output, in Cargo's style: status messages go to stderr, and data goes to
//! stdout. A closed pipe is not an error.

use std::env;
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::ColorChoice;
use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};

pub(crate) const BOLD: Style = Style::new().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default().bold();
pub(crate) const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();

/// Applies `--color`, or else `CARGO_TERM_COLOR`. Without either, `anstream` decides from the
/// terminal and `NO_COLOR`.
pub(crate) fn set_color(flag: clap::ColorChoice) {
    let inherited = || env::var("CARGO_TERM_COLOR").ok()?.parse().ok();
    let asked = Some(flag).filter(|&choice| choice != clap::ColorChoice::Auto);
    match asked.or_else(inherited) {
        Some(clap::ColorChoice::Always) => ColorChoice::Always.write_global(),
        Some(clap::ColorChoice::Never) => ColorChoice::Never.write_global(),
        _ => {}
    }
}

/// Returns the value of `CARGO_TERM_COLOR` that makes Cargo follow our choice, if one was made.
pub(crate) fn cargo_color() -> Option<&'static str> {
    match ColorChoice::global() {
        ColorChoice::Always => Some("always"),
        ColorChoice::Never => Some("never"),
        _ => None,
    }
}

pub(crate) fn status(verb: &str, message: impl Display) {
    line(format_args!("{GOOD}{verb:>12}{GOOD:#} {message}"));
}

pub(crate) fn warn(message: impl Display) {
    line(format_args!("{DOUBTFUL}warning{DOUBTFUL:#}: {message}"));
}

pub(crate) fn note(message: impl Display) {
    line(format_args!("{GOOD}note{GOOD:#}: {message}"));
}

pub(crate) fn error(message: impl Display) {
    line(format_args!("{BAD}error{BAD:#}: {message}"));
}

fn line(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Prints text that has styles, which are dropped unless colour is on.
pub(crate) fn print_styled(text: &str) -> Result<()> {
    write(anstream::stdout(), text)
}

/// Prints text byte for byte.
pub(crate) fn print(text: &str) -> Result<()> {
    write(std::io::stdout(), text)
}

fn write(mut stdout: impl Write, text: &str) -> Result<()> {
    let written = stdout.write_all(text.as_bytes());
    match written.and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to stdout"),
    }
}

/// Prints each of `errors`. Returns a failure code if there are any.
pub(crate) fn conclude(errors: &[String]) -> ExitCode {
    errors.iter().for_each(error);
    ExitCode::from(u8::from(!errors.is_empty()))
}

/// Returns `path` relative to the current directory, if it is inside it.
pub(crate) fn relative(path: &Path) -> String {
    let here = Path::new(".").canonicalize().unwrap_or_default();
    path.strip_prefix(here)
        .unwrap_or(path)
        .display()
        .to_string()
}

/// Formats `count` and `noun`, with a plural `s` if needed.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Replaces control characters with spaces, because those in users' text must not reach the
/// terminal.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Quotes `word` as one argument for the user's shell: PowerShell on Windows, and `sh` elsewhere.
pub(crate) fn quote(word: &str) -> String {
    let is_bare = |c: char| c.is_alphanumeric() || "-_=:,./+@".contains(c);
    let apostrophe = if cfg!(windows) { "''" } else { r"'\''" };
    if !word.is_empty() && word.chars().all(is_bare) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', apostrophe))
    }
}
