//! Splits a check's arguments for the two stages of its expansion. These are `macro_rules!` macros,
//! because they need rustc's own parser.

/// `__site!(NAME [] TAGS, REST)` becomes the first stage, `gate!($crate NAME [TAGS] [REST])`.
///
/// `REST` gets a group of its own, so that its tokens pass through that stage unread and keep their
/// spacing for the report. `TAGS` is not parsed as an `expr`, because a tag can be named with a
/// keyword.
#[doc(hidden)]
#[macro_export]
macro_rules! __site {
    ($name:ident [$($tags:tt)*] , $($rest:tt)*) => {
        $crate::__private::gate!($crate $name [$($tags)*] [$($rest)*])
    };
    ($name:ident [$($tags:tt)*] $a:tt, $($rest:tt)*) => {
        $crate::__private::gate!($crate $name [$($tags)* $a] [$($rest)*])
    };
    ($name:ident [$($tags:tt)*] $($a:tt)?) => {
        $crate::__private::gate!($crate $name [$($tags)* $($a)?] [])
    };
    ($name:ident [$($tags:tt)*] $a:tt $b:tt $($rest:tt)*) => {
        $crate::__site!($name [$($tags)* $a $b] $($rest)*)
    };
}

/// `__parse!(GRAMMAR NAME [TAGS] REST)` becomes the second stage,
/// `check!($crate NAME [TAGS] [MESSAGE] PART...)`, where each part is an expression or a pattern.
/// If `REST` does not fit the grammar, it becomes `check!("EXPECTED" REST)`, which is an error.
#[doc(hidden)]
#[macro_export]
macro_rules! __parse {
    (condition $name:tt $tags:tt $condition:expr $(, $($message:tt)*)?) => {
        $crate::__private::check!($crate $name $tags [$($($message)*)?] $condition)
    };
    (pair $name:tt $tags:tt $left:expr, $right:expr $(, $($message:tt)*)?) => {
        $crate::__private::check!($crate $name $tags [$($($message)*)?] $left $right)
    };
    (
        pattern $name:tt $tags:tt
        $value:expr, $pattern:pat $(if $guard:expr)? $(, $($message:tt)*)?
    ) => {
        $crate::__private::check!($crate $name $tags [$($($message)*)?] $value $pattern $($guard)?)
    };
    (constant $name:tt $tags:tt $condition:expr $(, $($message:literal $(,)?)?)?) => {
        $crate::__private::check!($crate $name $tags [$($($message)?)?] $condition)
    };

    (condition $name:tt $tags:tt $($rest:tt)*) => {
        $crate::__private::check!("a condition, and an optional format message" $($rest)*)
    };
    (pair $name:tt $tags:tt $($rest:tt)*) => {
        $crate::__private::check!("two values to compare, and an optional format message" $($rest)*)
    };
    (pattern $name:tt $tags:tt $($rest:tt)*) => {
        $crate::__private::check!("a value, a pattern, and an optional format message" $($rest)*)
    };
    (constant $name:tt $tags:tt $($rest:tt)*) => {
        $crate::__private::check!("a condition, and an optional literal message" $($rest)*)
    };
}

/// The simplified expansion of a check that an editor sees. There is no rule for wrong arguments,
/// because half-typed arguments would match it.
#[doc(hidden)]
#[macro_export]
macro_rules! __editor_view {
    (message) => {};
    (message $($message:tt)+) => {
        let _ = ::core::format_args!($($message)+);
    };
    (condition $condition:expr $(, $($message:tt)*)?) => {
        if !$condition { $crate::__editor_view!(message $($($message)*)?); }
    };
    (pair $left:expr, $right:expr $(, $($message:tt)*)?) => {
        if $left != $right { $crate::__editor_view!(message $($($message)*)?); }
    };
    // The value comes first, because it may be all that has been typed.
    (pattern $value:expr, $($rest:tt)*) => {{
        let _ = &$value;
        $crate::__editor_view!(arm ($value) $($rest)*)
    }};
    (arm $value:tt $pattern:pat if $($guard_and_message:tt)*) => {
        if let $pattern = $value { $crate::__editor_view!(condition $($guard_and_message)*) }
    };
    (arm $value:tt $pattern:pat $(, $($message:tt)*)?) => {
        if let $pattern = $value { $crate::__editor_view!(message $($($message)*)?); }
    };
}
