//! The declared tags, as the program sees them.

use tagassert_rules::When;

/// A declared tag and its state in this build. [`tags!`](crate::tags) lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Tag {
    /// The name, such as `db::index`.
    pub name: &'static str,
    /// The description; empty if it has none.
    pub doc: &'static str,
    /// Whether the tag is on: compiled in, though perhaps asleep.
    pub active: bool,
    /// How often its sites run while it is on, unless the process wakes it.
    pub when: When,
}

/// Makes a [`Tag`] for `tags!`, since other crates cannot write its literal.
#[must_use]
pub const fn tag(name: &'static str, doc: &'static str, active: bool, when: When) -> Tag {
    Tag {
        name,
        doc,
        active,
        when,
    }
}

/// The calling package's declared tags, as a constant `&'static [Tag]` in the order of their
/// declarations.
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

/// A Markdown table of the calling package's tags, for rustdoc.
///
/// It gives each tag's description, state, mode, cfg and `@WHEN`, the rule that decided its state and
/// where that rule is written, as of the build that makes the documentation.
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
