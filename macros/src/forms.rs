//! The expansion of each *form*, which is a macro or an attribute that takes tags. The code that
//! the forms share is in [`crate::site`].

pub(crate) mod assert;
pub(crate) mod asserting;
pub(crate) mod assertion;
pub(crate) mod compare;
pub(crate) mod conditions;
pub(crate) mod constant;
pub(crate) mod editor_view;
pub(crate) mod fail;
pub(crate) mod invariant;
pub(crate) mod matches;
pub(crate) mod only;
pub(crate) mod sometimes;
pub(crate) mod verify;
