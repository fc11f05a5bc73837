//! A minimal text serialisation, for the data that the build script, the macros and the command
//! exchange: the table, and the messages of `cover` and `try`.
//!
//! A value is its fields in order, each a word and a space. A list starts with its length, and an
//! option with `true` or `false`. So `Some(Cause { rule: "a=warn", origin: "x y" })` is
//! `true a%3Dwarn x%20y `. The text can be stored in a file, or in the name or value of an
//! environment variable. `any_text_survives_the_round_trip` in `wire/tests.rs` guards this.

#[cfg(test)]
mod tests;

use crate::Mode;
use crate::form::Form;
use crate::when::{self, When};

/// A type that can be serialised in this format.
pub trait Wire: Sized {
    /// Adds the value's text to `out`.
    fn write(&self, out: &mut String);

    /// Reads a value from the start of `text`, and advances `text` past it.
    fn read(text: &mut &str) -> Option<Self>;

    /// Returns the value's text.
    fn encode(&self) -> String {
        let mut out = String::new();
        self.write(&mut out);
        out
    }
}

/// Implements [`Wire`] for each struct, given all its fields.
macro_rules! structs {
    ($($name:ident { $($field:ident)* })*) => {$(
        impl $crate::wire::Wire for $name {
            fn write(&self, out: &mut String) {
                $($crate::wire::Wire::write(&self.$field, out);)*
            }

            fn read(text: &mut &str) -> Option<Self> {
                Some(Self { $($field: $crate::wire::Wire::read(text)?),* })
            }
        }
    )*};
}

pub(crate) use structs;

/// Implements [`Wire`] for each type that is one word, given how to format and to parse the word.
macro_rules! words {
    ($($name:ty: $spell:expr, $parse:expr;)*) => {$(
        impl Wire for $name {
            fn write(&self, out: &mut String) {
                out.extend([&*$spell(self), " "]);
            }

            fn read(text: &mut &str) -> Option<Self> {
                let word;
                (word, *text) = text.split_once(' ')?;
                $parse(word)
            }
        }
    )*};
}

words! {
    bool: bool::to_string, parse;
    u8: u8::to_string, parse;
    u64: u64::to_string, parse;
    usize: usize::to_string, parse;
    String: escape, |word| Some(unescape(word));
    When: When::to_string, when::parse;
    Mode: |mode: &Mode| mode.name(), Mode::named;
    Form: |form: &Form| form.name(), |word| Form::of_macro(word).or(Form::of_attribute(word));
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut String) {
        self.len().write(out);
        for item in self {
            item.write(out);
        }
    }

    fn read(text: &mut &str) -> Option<Self> {
        (0..usize::read(text)?).map(|_| T::read(text)).collect()
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut String) {
        self.is_some().write(out);
        if let Some(value) = self {
            value.write(out);
        }
    }

    fn read(text: &mut &str) -> Option<Self> {
        if !bool::read(text)? {
            return Some(None);
        }
        T::read(text).map(Some)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut String) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(text: &mut &str) -> Option<Self> {
        Some((A::read(text)?, B::read(text)?))
    }
}

fn parse<T: std::str::FromStr>(word: &str) -> Option<T> {
    word.parse().ok()
}

/// The characters that are escaped in a word. `%` is first, so it is escaped before the others and
/// restored after them.
const RESERVED: [char; 7] = ['%', ' ', '=', '\\', '\n', '\r', '\0'];

fn escape(text: &str) -> String {
    let mut word = text.to_owned();
    for c in RESERVED {
        word = word.replace(c, &code(c));
    }
    word
}

fn unescape(word: &str) -> String {
    if !word.contains('%') {
        return word.to_owned();
    }
    let mut text = word.to_owned();
    for c in RESERVED.into_iter().rev() {
        text = text.replace(&code(c), &c.to_string());
    }
    text
}

fn code(c: char) -> String {
    format!("%{:02X}", u32::from(c))
}
