//! The error type, which is always one line of text.

use std::fmt::{self, Debug, Display};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// The reason that a package could not be configured.
///
/// Its message says where the problem is, what is wrong and how to fix it.
pub struct Error {
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        let message = one_line(&message.to_string());
        Self { message }
    }

    pub(crate) fn at(place: impl Display, message: impl Display) -> Self {
        Self::new(format_args!("{place}: {message}"))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Prints the same as `Display`, because this is what `?` in `main` and `unwrap` print.
impl Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// Escapes the control characters in `message`. Messages quote users' text, and after a line
/// break Cargo would read that text as a directive.
pub(crate) fn one_line(message: &str) -> String {
    let mut line = String::new();
    for c in message.chars() {
        if c.is_control() {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    line
}
