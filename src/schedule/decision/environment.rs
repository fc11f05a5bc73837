//! Reading the variable from inside an allocator, while other threads may call `set_var`.
//!
//! On Unix, C's `getenv` does not allocate but takes no lock, and std's `var_os` takes the lock but
//! allocates if it finds a value. So the first serves at load time, and the second only if that
//! found nothing.

use core::fmt::{self, Display};

use crate::schedule::rule::{MAX_LEN, Mistake};

pub(super) type Value<'a> = Result<&'a str, Refusal>;

/// Why the variable is not obeyed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Refusal {
    TooLong,
    NotUnicode,
    /// Whoever has set it must not be given operands, or a way to abort the program.
    #[cfg(unix)]
    Privileged,
}

impl Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TooLong => return Mistake::TooLong.fmt(f),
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
    (text.len() <= MAX_LEN)
        .then_some(text)
        .ok_or(Refusal::TooLong)
}

/// Whether the program has more rights than its caller, as `secure_getenv` judges it.
#[cfg(unix)]
#[allow(unsafe_code, reason = "std has no word of this")]
fn is_privileged() -> bool {
    // SAFETY: these are the functions' signatures in C, and each only reads the process's own state.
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

/// Reads the variable without the environment's lock; only for an initialiser, or for code that runs
/// before ours.
#[cfg(unix)]
#[expect(unsafe_code, reason = "only C reads a variable without allocating")]
pub(super) fn while_loading(take: impl FnOnce(Value<'_>)) {
    use core::ffi::{CStr, c_char};

    unsafe extern "C" {
        fn getenv(name: *const c_char) -> *const c_char;
    }
    // SAFETY: the name is a C string, and so is a value. The callers of `Schedule::new` and
    // `Schedule::load` promise that the program is being loaded. This rests on no other thread changing
    // the environment then: before `main` only an initialiser could start one, and the caller of `dlopen`
    // vouches for what initialisers do.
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
    let written = (units.get(..len as usize).ok_or(Refusal::TooLong)).and_then(|units| {
        char::decode_utf16(units.iter().copied()).try_for_each(|it| {
            (text.write_char(it.or(Err(Refusal::NotUnicode))?)).or(Err(Refusal::TooLong))
        })
    });
    take(written.map(|()| text.as_str()));
}
