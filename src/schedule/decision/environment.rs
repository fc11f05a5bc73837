//! Reads `ASSERT_WAKE`, possibly from inside an allocator and while other threads call `set_var`.
//!
//! On Unix, C's `getenv` does not allocate but takes no lock, while std's `var_os` takes the lock
//! but allocates if it finds a value. So `getenv` is used at load time, and `var_os` later only if
//! that found nothing. The test `the_variable_is_read_safely_while_the_program_sets_others` guards
//! this.

use core::fmt::{self, Display};

use crate::schedule::rule::{InvalidRule, MAX_LEN};

pub(super) type Value<'a> = Result<&'a str, Refusal>;

/// Why the variable is ignored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusal {
    TooLong,
    NotUnicode,
    /// The program has more privileges than the user who set the variable, who must not be able to
    /// see its operands or abort it.
    #[cfg(unix)]
    Privileged,
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooLong => return InvalidRule::TooLong.fmt(f),
            Self::NotUnicode => {
                "the value is not UTF-8, so it wakes nothing; set it from a UTF-8 terminal"
            }
            #[cfg(unix)]
            Self::Privileged => {
                "a program that is setuid, is setgid or has file capabilities ignores it"
            }
        })
    }
}

#[cfg(not(windows))]
fn decode(bytes: &[u8]) -> Value<'_> {
    #[cfg(unix)]
    if !bytes.is_empty() && is_privileged() {
        return Err(Refusal::Privileged);
    }
    let text = str::from_utf8(bytes).or(Err(Refusal::NotUnicode))?;
    if text.len() > MAX_LEN {
        return Err(Refusal::TooLong);
    }
    Ok(text)
}

/// Whether the program has more privileges than its caller, by the same test as `secure_getenv`.
#[cfg(unix)]
#[allow(unsafe_code, reason = "std has no such function")]
fn is_privileged() -> bool {
    // SAFETY: these are the functions' signatures in C, and each only reads the process's own
    // state.
    cfg_if::cfg_if! {
        if #[cfg(miri)] {
            false
        } else if #[cfg(any(target_os = "android", target_os = "linux"))] {
            const AT_SECURE: core::ffi::c_ulong = 23;
            unsafe extern "C" { safe fn getauxval(key: core::ffi::c_ulong) -> core::ffi::c_ulong; }
            getauxval(AT_SECURE) != 0
        } else if #[cfg(any(
            target_os = "dragonfly", target_os = "freebsd", target_os = "illumos", target_os = "netbsd",
            target_os = "openbsd", target_os = "solaris", target_vendor = "apple",
        ))] {
            unsafe extern "C" { safe fn issetugid() -> core::ffi::c_int; }
            issetugid() != 0
        } else {
            false
        }
    }
}

/// Reads the variable without the environment's lock. Only an initialiser may call this, or code
/// that runs before our initialisers.
#[cfg(unix)]
#[expect(unsafe_code, reason = "only C reads a variable without allocating")]
pub(super) fn while_loading(take: impl FnOnce(Value<'_>)) {
    use core::ffi::{CStr, c_char};

    unsafe extern "C" {
        fn getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: the name is a C string, and so is any value. The callers of `Schedule::new` and
    // `Schedule::load` promise that the program is being loaded. We rely on no other thread
    // changing the environment at that time: before `main`, only an initialiser could have started
    // one, and the caller of `dlopen` is responsible for what initialisers do.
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

/// Reads the variable. Windows takes its own lock, and copies the value into our buffer.
#[cfg(windows)]
#[expect(unsafe_code, reason = "std would allocate")]
pub(super) fn now(take: impl FnOnce(Value<'_>)) {
    use core::fmt::Write;

    use crate::buffer::Buffer;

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
    let written = units
        .get(..len as usize)
        .ok_or(Refusal::TooLong)
        .and_then(|units| {
            char::decode_utf16(units.iter().copied()).try_for_each(|decoded| {
                text.write_char(decoded.or(Err(Refusal::NotUnicode))?)
                    .or(Err(Refusal::TooLong))
            })
        });
    take(written.map(|()| text.as_str()));
}
