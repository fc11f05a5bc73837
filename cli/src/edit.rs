//! Edits to the user's files: their text, writing them safely, and undoing them.

pub(crate) mod changes;
pub(crate) mod comments;
pub(crate) mod editable;
pub(crate) mod git;
pub(crate) mod journal;
