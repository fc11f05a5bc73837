//! Whether this copy of tagassert serves the program, or a shared library that it has loaded.

#![cfg_attr(
    any(
        target_os = "android",
        target_os = "linux",
        target_vendor = "apple",
        windows
    ),
    expect(unsafe_code, reason = "only the loader knows")
)]

use core::ffi::c_void;
use core::ptr;

use crate::__private::schedule::registry;

/// Whether it has sites, and none in the executable. A `dylib` shares its copy with the executable.
pub(super) fn is_plugin() -> bool {
    let mut sites = registry::schedules().peekable();
    !cfg!(miri) && sites.peek().is_some() && sites.all(|it| is_in_library(ptr::from_ref(it).cast()))
}

cfg_if::cfg_if! {
    if #[cfg(any(target_os = "android", target_os = "linux", target_vendor = "apple"))] {
        use core::ffi::c_int;

        /// `Dl_info`, whose second field is the start of the image.
        type Info = [*const c_void; 4];

        // SAFETY: these are their signatures in C. Those that are `safe` only read a global.
        unsafe extern "C" {
            fn dladdr(address: *const c_void, info: *mut Info) -> c_int;
            #[cfg(not(target_vendor = "apple"))]
            safe fn getauxval(key: core::ffi::c_ulong) -> usize;
            #[cfg(target_vendor = "apple")]
            safe fn _NSGetMachExecuteHeader() -> *const c_void;
        }

        fn is_in_library(address: *const c_void) -> bool {
            let image = |address| {
                let mut info: Info = [ptr::null(); _];
                // SAFETY: it takes any address, and writes only to `info`.
                (unsafe { dladdr(address, &raw mut info) } != 0).then_some(info[1])
            };
            #[cfg(not(target_vendor = "apple"))]
            let executable = {
                const AT_ENTRY: core::ffi::c_ulong = 9;
                ptr::without_provenance(getauxval(AT_ENTRY))
            };
            #[cfg(target_vendor = "apple")]
            let executable = _NSGetMachExecuteHeader();
            image(address) != image(executable)
        }
    } else if #[cfg(windows)] {
        #[link(name = "kernel32")]
        unsafe extern "system" {
            fn GetModuleHandleExW(flags: u32, name: *const c_void, module: *mut *mut c_void) -> i32;
        }

        fn is_in_library(address: *const c_void) -> bool {
            const UNCHANGED_REFCOUNT: u32 = 2;
            const FROM_ADDRESS: u32 = 4;
            let (mut image, mut executable) = (ptr::null_mut(), ptr::null_mut());
            // SAFETY: it takes any address with that flag, and null for the executable without it.
            // It writes only to its last argument.
            unsafe {
                GetModuleHandleExW(UNCHANGED_REFCOUNT | FROM_ADDRESS, address, &raw mut image);
                GetModuleHandleExW(UNCHANGED_REFCOUNT, ptr::null(), &raw mut executable);
            }
            image != executable
        }
    } else {
        fn is_in_library(_: *const c_void) -> bool {
            false
        }
    }
}
