//! What each macro and attribute expands to.

pub(crate) mod assert;
pub(crate) mod asserting;
pub(crate) mod assertion;
pub(crate) mod compare;
pub(crate) mod conditions;
pub(crate) mod constant;
pub(crate) mod fail;
pub(crate) mod invariant;
pub(crate) mod matches;
pub(crate) mod only;
pub(crate) mod sketch;
pub(crate) mod sometimes;
pub(crate) mod verify;
