//! Tracks which bytes can come next in a module path, so that the automaton has no states for
//! impossible paths. Any non-ASCII character counts as a letter.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Position {
    /// After the package's name, which is known and cannot be extended.
    AfterPackage,
    /// After a whole character of a module's name.
    InName,
    /// Between the colons of `::`.
    InSeparator,
    AfterSeparator,
    /// Inside a UTF-8 sequence: the range of the next byte, and how many follow that one.
    InCharacter {
        low: u8,
        high: u8,
        more: u8,
    },
}

impl Position {
    /// No path has a byte outside these.
    pub(super) const BYTES: Range<u8> = b'0'..0xF5;

    pub(super) fn can_end(self) -> bool {
        matches!(self, Self::AfterPackage | Self::InName)
    }

    /// Returns the position after `byte`, or `None` if `byte` cannot come next.
    pub(super) fn after(self, byte: u8) -> Option<Self> {
        let character = |low: u8, high: u8, more: u8| Some(Self::InCharacter { low, high, more });
        match (self, byte) {
            (Self::InCharacter { low, high, .. }, _) if byte < low || byte > high => None,
            (Self::InCharacter { more: 0, .. }, _) => Some(Self::InName),
            (Self::InCharacter { more, .. }, _) => character(0x80, 0xBF, more - 1),
            (Self::AfterPackage | Self::InName, b':') => Some(Self::InSeparator),
            (Self::AfterPackage, _) => None,
            (Self::InSeparator, _) => (byte == b':').then_some(Self::AfterSeparator),
            (_, b'0'..=b'9' | b'A'..=b'Z' | b'_' | b'a'..=b'z') => Some(Self::InName),
            (_, 0xC2..=0xDF) => character(0x80, 0xBF, 0),
            (_, 0xE0) => character(0xA0, 0xBF, 1),
            (_, 0xED) => character(0x80, 0x9F, 1),
            (_, 0xE1..=0xEF) => character(0x80, 0xBF, 1),
            (_, 0xF0) => character(0x90, 0xBF, 2),
            (_, 0xF1..=0xF3) => character(0x80, 0xBF, 2),
            (_, 0xF4) => character(0x80, 0x8F, 2),
            _ => None,
        }
    }
}
