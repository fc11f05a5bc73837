//! Reading the variable from inside an allocator, while other threads may call `set_var`.
//!
//! On Unix, C's `getenv` does not allocate but takes no lock, and std's `var_os` takes the lock but
//! allocates if it finds a value. So the first serves at load time, and the second only if that
//! found nothing.

use crate::__private::schedule::rule::MAX_LEN;

pub(super) type Value<'a> = Result<&'a str, Fault>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    TooLong,
    NotUnicode,
}

#[cfg(not(windows))]
fn decode(bytes: &[u8]) -> Value<'_> {
    let text = str::from_utf8(bytes).or(Err(Fault::NotUnicode))?;
    (text.len() <= MAX_LEN)
        .then_some(text)
        .ok_or(Fault::TooLong)
}

/// Only for an initialiser, or for code that runs before ours.
#[cfg(unix)]
#[expect(unsafe_code, reason = "only C reads a variable without allocating")]
pub(super) fn while_loading(take: impl FnOnce(Value<'_>)) {
    use core::ffi::{CStr, c_char};

    unsafe extern "C" {
        fn getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: the name is a C string, and so is a value. No safe code can be changing the
    // environment: either `main` has not started, or this is inside `dlopen`, whose caller vouches
    // for what initialisers do.
    let value = unsafe {
        let value = getenv(c"ASSERT_WAKE".as_ptr());
        if value.is_null() {
            c""
        } else {
            CStr::from_ptr(value)
        }
    };
    take(decode(value.to_bytes()));
}

#[cfg(not(unix))]
pub(super) use self::now as while_loading;

#[cfg(not(windows))]
pub(super) fn now(take: impl FnOnce(Value<'_>)) {
    let value = std::env::var_os("ASSERT_WAKE").unwrap_or_default();
    take(decode(value.as_encoded_bytes()));
}

/// The system has a lock of its own, and fills our buffer.
#[cfg(windows)]
#[expect(unsafe_code, reason = "std would allocate")]
pub(super) fn now(take: impl FnOnce(Value<'_>)) {
    use core::fmt::Write;

    use crate::__private::buffer::Buffer;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetEnvironmentVariableW(name: *const u16, buffer: *mut u16, size: u32) -> u32;
    }
    let name = b"ASSERT_WAKE\0".map(u16::from);
    let mut units = [0; MAX_LEN + 1];
    let size = u32::try_from(units.len()).unwrap_or_default();
    // SAFETY: the name ends in a zero, and the buffer has room for `size` units.
    let len = unsafe { GetEnvironmentVariableW(name.as_ptr(), units.as_mut_ptr(), size) };

    let mut text = Buffer::<MAX_LEN>::EMPTY;
    let written = (units.get(..len as usize).ok_or(Fault::TooLong)).and_then(|units| {
        char::decode_utf16(units.iter().copied()).try_for_each(|it| {
            (text.write_char(it.or(Err(Fault::NotUnicode))?)).or(Err(Fault::TooLong))
        })
    });
    take(written.map(|()| text.as_str()));
}
