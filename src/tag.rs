//! Lets a program list its declared tags, at run time or in its documentation.

use tagassert_rules::When;

/// A declared tag and its state in this build. [`tags!`](crate::tags) lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Tag {
    /// The name, such as `db::index`.
    pub name: &'static str,
    /// The tag's description, or an empty string if it has none.
    pub doc: &'static str,
    /// Whether the tag is enabled. Its checks are then compiled in, though they may be asleep.
    pub active: bool,
    /// Whether its checks were built to run always, to be sampled, or to be asleep. Waking the tag
    /// at run time does not change this.
    pub when: When,
}

/// Creates a [`Tag`] for `tags!`, because other crates cannot write the struct literal.
#[must_use]
pub const fn tag(name: &'static str, doc: &'static str, active: bool, when: When) -> Tag {
    Tag {
        name,
        doc,
        active,
        when,
    }
}

/// Lists the tags that your package declares.
///
/// The result is a constant `&'static [Tag]`, in the order in which the tags are declared.
///
/// ```
/// for tag in tagassert::tags!().iter().filter(|tag| tag.active) {
///     println!("checking {}: {}", tag.name, tag.doc);
/// }
/// ```
#[macro_export]
macro_rules! tags {
    () => {
        $crate::__private::inspect!($crate tags)
    };
}

/// Expands to a Markdown table of your package's tags, for use in its documentation.
///
/// The table gives each tag's description, state, mode, cfg and `@WHEN`. It also names the rule
/// that decided the state, and where that rule is written. It describes the build that generates
/// the documentation.
///
/// ```
/// /// The checks in this build.
/// #[doc = tagassert::tags_doc!()]
/// pub mod checks {}
/// ```
#[macro_export]
macro_rules! tags_doc {
    () => {
        $crate::__private::inspect!($crate tags_doc)
    };
}
