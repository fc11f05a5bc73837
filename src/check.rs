//! The stages of a site that are written as `macro_rules!`. `docs/internals.md` shows how they
//! fit together.

/// `__site!(NAME [] TAGS, REST)` becomes `site!($crate NAME [TAGS] [REST])`.
///
/// In a group of their own, the tokens of `REST` pass through the procedural macro unread, and
/// keep their spacing for the report. `TAGS` is no `expr`, because a keyword can name a tag.
#[doc(hidden)]
#[macro_export]
macro_rules! __site {
    ($name:ident [$($tags:tt)*] , $($rest:tt)*) => {
        $crate::__private::site!($crate $name [$($tags)*] [$($rest)*])
    };
    ($name:ident [$($tags:tt)*] $a:tt, $($rest:tt)*) => {
        $crate::__private::site!($crate $name [$($tags)* $a] [$($rest)*])
    };
    ($name:ident [$($tags:tt)*] $($a:tt)?) => {
        $crate::__private::site!($crate $name [$($tags)* $($a)?] [])
    };
    ($name:ident [$($tags:tt)*] $a:tt $b:tt $($rest:tt)*) => {
        $crate::__site!($name [$($tags)* $a $b] $($rest)*)
    };
}

/// The code of a site that is compiled: `__check!(KIND (REACTION) [TAGS] ARGUMENTS)`, where
/// `TAGS` is the start of the site's text, as arguments for `concat!`.
#[doc(hidden)]
#[macro_export]
macro_rules! __check {
    (split $form:ident ($($reaction:tt)*) [$($tags:tt)*] $condition:expr $(, $($message:tt)*)?) => {
        $crate::__private::split!(
            $crate $form
            ($($reaction)*, ::core::concat!($($tags)*, ::core::stringify!($condition)))
            [$($($message)*)?]
            $condition
        )
    };
    (
        compare $operator:tt ($($reaction:tt)*) [$($tags:tt)*]
        $left:expr, $right:expr $(, $($($message:tt)+)?)?
    ) => {
        match (&$left, &$right) {
            (left_operand, right_operand) => if *left_operand $operator *right_operand {} else {
                $crate::__private::fail_comparing(
                    $($reaction)*,
                    ::core::concat!($($tags)*, ::core::stringify!($left $operator $right)),
                    ($($(::core::format_args!($($message)+))?)?),
                    left_operand,
                    right_operand,
                    0, 0, 0,
                );
            }
        }
    };
    (
        matches ($($reaction:tt)*) [$($tags:tt)*]
        $value:expr, $pattern:pat $(if $guard:expr)? $(, $($($message:tt)+)?)?
    ) => {
        'matched: {
            match $value {
                // Leaving from the guard, before the arm, moves nothing out of the value.
                $pattern if { if true $(&& $guard)? { break 'matched } false } => loop {},
                ref left_operand => {
                    $crate::__private::fail_comparing(
                        $($reaction)*,
                        ::core::concat!(
                            $($tags)*,
                            ::core::stringify!($value matches $pattern $(if $guard)?),
                        ),
                        ($($(::core::format_args!($($message)+))?)?),
                        left_operand,
                        &$crate::__private::Verbatim(::core::stringify!($pattern $(if $guard)?)),
                        0, 0, 0,
                    );
                }
            };
        }
    };
    (const [$($heading:tt)*] $condition:expr $(, $($message:literal $(,)?)?)?) => {
        if !$condition {
            ::core::panic!(
                "{}",
                ::core::concat!(
                    $($heading)*,
                    ::core::stringify!($condition)
                    $($(, "\n", $message)?)?
                ),
            )
        }
    };
    (unchecked $condition:expr $(, $($message:tt)*)?) => {
        if !$condition { false } else { true }
    };

    (compare $($rest:tt)*) => {
        ::core::compile_error!("expected `TAGS, left, right`, and an optional format message")
    };
    (matches $($rest:tt)*) => {
        ::core::compile_error!("expected `TAGS, value, pattern`, and an optional format message")
    };
    (const $($rest:tt)*) => {
        ::core::compile_error!("expected `TAGS, condition`, and an optional literal message")
    };
    ($($rest:tt)*) => {
        ::core::compile_error!("expected `TAGS, condition`, and an optional format message")
    };
}
