//! Stores the counts of a call site in a file that each process maps into its memory.
//!
//! Nothing remains to be written when a process ends, however it ends, and a forked child adds to
//! its parent's counts. [`tagassert_rules::counts`] describes the format.

#![expect(unsafe_code, reason = "the standard library maps no files")]

use core::ffi::{c_char, c_void};
use core::fmt::Write as _;
use core::ptr;
use core::sync::atomic::{AtomicBool, AtomicI64, AtomicPtr, AtomicUsize, Ordering};
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write as _};
use std::sync::OnceLock;
use std::time::Instant;

use tagassert_rules::counts::{self, COUNTING, LOST, SHARDS};

use super::clock;
use crate::buffer::Buffer;

pub(super) type Shard = counts::Shard<AtomicI64>;
type Shards = [Shard; SHARDS];

const SIZE: usize = size_of::<Shards>();

/// The most nanoseconds that opening a file is assumed to take.
const LONGEST_OPEN: i64 = 200_000;

/// The counts that belong in no file.
static UNREAD: Shards = [const { [const { AtomicI64::new(0) }; _] }; _];

pub(super) struct Storage {
    /// The directory for the file.
    dir: &'static str,
    key: &'static str,
    /// Null until the first use.
    shards: AtomicPtr<Shards>,
    /// The number of runs that have found the file closed.
    attempts: AtomicUsize,
    has_failed: AtomicBool,
}

impl Storage {
    pub(super) const fn new(dir: &'static str, key: &'static str) -> Self {
        Self {
            dir,
            key,
            shards: AtomicPtr::new(ptr::null_mut()),
            attempts: AtomicUsize::new(0),
            has_failed: AtomicBool::new(false),
        }
    }

    pub(super) const fn in_memory() -> Self {
        Self {
            shards: AtomicPtr::new(ptr::from_ref(&UNREAD).cast_mut()),
            ..Self::new("", "")
        }
    }

    /// If this opens the file, it stores the result of `counting_time` there.
    #[inline]
    pub(super) fn shards(&self, counting_time: fn() -> i64) -> &'static Shards {
        // SAFETY: the pointer is null, or comes from a `&'static Shards`.
        unsafe { self.shards.load(Ordering::Acquire).as_ref() }
            .unwrap_or_else(|| self.open(counting_time))
    }

    /// Threads that race here map the same file twice, which does no harm.
    #[cold]
    fn open(&self, counting_time: fn() -> i64) -> &'static Shards {
        if is_during_build() {
            return self.keep(&UNREAD);
        }
        // After a failure, the attempts become rarer, since each costs a system call.
        let attempt = self.attempts.fetch_add(1, Ordering::Relaxed) + 1;
        if self.has_failed.load(Ordering::Relaxed) && !attempt.is_power_of_two() {
            return &UNREAD;
        }
        let start = Instant::now();
        match self.map_file() {
            Ok(shards) => {
                shards[0][COUNTING].store(counting_time(), Ordering::Relaxed);
                clock::add_overhead(&shards[0], start, LONGEST_OPEN);
                self.keep(shards)
            }
            Err(error) => {
                self.report_loss(&error);
                &UNREAD
            }
        }
    }

    fn keep(&self, shards: &'static Shards) -> &'static Shards {
        self.shards
            .store(ptr::from_ref(shards).cast_mut(), Ordering::Release);
        shards
    }

    fn report_loss(&self, error: &io::Error) {
        if self.has_failed.swap(true, Ordering::Relaxed) {
            return;
        }
        let _ = self
            .path(LOST)
            .and_then(|path| fs::create_dir(path.as_str()));
        // Displaying the error itself would allocate.
        let _ = writeln!(
            io::stderr(),
            "warning: tagassert cannot open a file in {} (os error {}), so some runs of a check are \
             not counted; the program needs to write there, and to have a file descriptor to spare",
            self.dir,
            error.raw_os_error().unwrap_or_default(),
        );
    }

    fn path(&self, extension: &str) -> io::Result<Buffer<4096>> {
        let number = counts::file_number(self.key);
        let mut path = Buffer::EMPTY;
        write!(path, "{}/{number:x}.{extension}", self.dir)
            .map_err(|_| io::ErrorKind::InvalidFilename)?;
        Ok(path)
    }

    fn map_file(&self) -> io::Result<&'static Shards> {
        let path = self.path("counts")?;
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path.as_str())?;
        // In a new file, this leaves zeros before the key. In an existing file, it changes nothing.
        file.seek(SeekFrom::Start(SIZE as u64))?;
        file.write_all(self.key.as_bytes())?;
        let start = map(&file).ok_or_else(io::Error::last_os_error)?;
        // SAFETY: the mapping is `SIZE` bytes at the start of a page, and is never unmapped. Any
        // bytes are valid `Shards`, and our processes change them only through those atomics. This
        // rests on nothing else writing or shortening the file, which is in a directory that
        // `cover` has made.
        Ok(unsafe { &*start.cast() })
    }
}

/// Whether this process is a build script, or a compiler that is running a procedural macro. The
/// runs there say nothing about what the tests reach.
fn is_during_build() -> bool {
    extern crate proc_macro;

    unsafe extern "C" {
        fn getenv(name: *const c_char) -> *const c_char;
    }

    static IS_BUILD_SCRIPT: OnceLock<bool> = OnceLock::new();
    // Cargo sets this variable only for build scripts. `std::env` would allocate.
    // SAFETY: the name ends in NUL, and a program may change its environment only while no other
    // thread reads it.
    let is_set = || !unsafe { getenv(c"CARGO_CFG_TARGET_OS".as_ptr()) }.is_null();
    proc_macro::is_available() || *IS_BUILD_SCRIPT.get_or_init(is_set)
}

/// Maps the first [`SIZE`] bytes of `file` as shared, writable memory.
#[cfg(unix)]
fn map(file: &File) -> Option<*mut c_void> {
    use core::ffi::c_int;
    use std::os::fd::AsRawFd;

    const READ_AND_WRITE: c_int = 3;
    const SHARED: c_int = 1;

    cfg_if::cfg_if! {
        if #[cfg(any(target_env = "gnu", target_env = "uclibc", target_os = "android"))] {
            type Offset = core::ffi::c_long;
        } else {
            type Offset = i64;
        }
    }

    unsafe extern "C" {
        fn mmap(
            at: *mut c_void,
            len: usize,
            access: c_int,
            flags: c_int,
            file: c_int,
            offset: Offset,
        ) -> *mut c_void;
    }

    let anywhere = ptr::null_mut();
    let file = file.as_raw_fd();
    // SAFETY: the system chooses the address, so no memory in use is replaced.
    let start = unsafe { mmap(anywhere, SIZE, READ_AND_WRITE, SHARED, file, 0) };
    (start.addr() != usize::MAX).then_some(start)
}

#[cfg(windows)]
fn map(file: &File) -> Option<*mut c_void> {
    use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle, RawHandle};

    const PAGE_READWRITE: u32 = 4;
    const FILE_MAP_WRITE: u32 = 2;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn CreateFileMappingW(
            file: RawHandle,
            security: *const c_void,
            access: u32,
            high: u32,
            low: u32,
            name: *const u16,
        ) -> HandleOrNull;
        fn MapViewOfFile(
            mapping: RawHandle,
            access: u32,
            high: u32,
            low: u32,
            len: usize,
        ) -> *mut c_void;
    }

    let file = file.as_raw_handle();
    // SAFETY: the file is open, and both pointers may be null.
    let mapping =
        unsafe { CreateFileMappingW(file, ptr::null(), PAGE_READWRITE, 0, 0, ptr::null()) };
    let mapping = OwnedHandle::try_from(mapping).ok()?;
    // SAFETY: the mapping is open, and a view outlives its handle.
    let start = unsafe { MapViewOfFile(mapping.as_raw_handle(), FILE_MAP_WRITE, 0, 0, SIZE) };
    (!start.is_null()).then_some(start)
}
