//! Cuts a site's arguments apart for the two stages of its expansion. These are `macro_rules!` macros,
//! for what only rustc's parser can do.

/// `__site!(NAME [] TAGS, REST)` becomes the first stage, `gate!($crate NAME [TAGS] [REST])`.
///
/// In a group of their own, the tokens of `REST` pass through that stage unread, and keep their
/// spacing for the report. `TAGS` is no `expr`, because a keyword can name a tag.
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
/// `check!($crate NAME [TAGS] [MESSAGE] PART...)`, where each part is an expression or a pattern. If `REST`
/// does not fit the grammar, it becomes `check!("EXPECTED" REST)`, which is an error.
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

/// What an editor sees of a site. There is no rule for wrong arguments,
/// because half-typed ones would take it.
#[doc(hidden)]
#[macro_export]
macro_rules! __sketch {
    (message) => {};
    (message $($message:tt)+) => {
        let _ = ::core::format_args!($($message)+);
    };
    (condition $condition:expr $(, $($message:tt)*)?) => {
        if !$condition { $crate::__sketch!(message $($($message)*)?); }
    };
    (pair $left:expr, $right:expr $(, $($message:tt)*)?) => {
        if $left != $right { $crate::__sketch!(message $($($message)*)?); }
    };
    // The value comes first, because it may be all that has been typed.
    (pattern $value:expr, $($rest:tt)*) => {{
        let _ = &$value;
        $crate::__sketch!(arm ($value) $($rest)*)
    }};
    (arm $value:tt $pattern:pat if $($guard_and_message:tt)*) => {
        if let $pattern = $value { $crate::__sketch!(condition $($guard_and_message)*) }
    };
    (arm $value:tt $pattern:pat $(, $($message:tt)*)?) => {
        if let $pattern = $value { $crate::__sketch!(message $($($message)*)?); }
    };
}
