//! Stores the counts of a call site in a file that each process maps into its memory.
//!
//! Nothing remains to be written when a process ends, however it ends, and a forked child adds to
//! its parent's counts. [`tagassert_rules::counts`] describes the format.

#![expect(unsafe_code, reason = "the standard library maps no files")]

use core::ffi::c_void;
use core::fmt::Write as _;
use core::hash::{BuildHasher, BuildHasherDefault};
use core::ptr;
use core::sync::atomic::{AtomicI64, AtomicPtr, Ordering};
use std::fs::File;
use std::hash::DefaultHasher;
use std::io::{self, Seek, SeekFrom, Write as _};

use tagassert_rules::counts::{self, SHARDS};

use crate::buffer::Buffer;

pub(super) type Shard = counts::Shard<AtomicI64>;
type Shards = [Shard; SHARDS];

const SIZE: usize = size_of::<Shards>();

pub(super) struct Storage {
    /// The directory for the file.
    dir: &'static str,
    key: &'static str,
    /// Null until the first use.
    shards: AtomicPtr<Shards>,
}

impl Storage {
    pub(super) const fn new(dir: &'static str, key: &'static str) -> Self {
        let shards = AtomicPtr::new(ptr::null_mut());
        Self { dir, key, shards }
    }

    pub(super) fn shards(&self) -> &'static Shards {
        // SAFETY: only `open` stores to the pointer, and only a `&'static Shards`.
        unsafe { self.shards.load(Ordering::Acquire).as_ref() }.unwrap_or_else(|| self.open())
    }

    /// Threads that race here map the same file twice, which does no harm.
    #[cold]
    fn open(&self) -> &'static Shards {
        static LOST: Shards = [const { [const { AtomicI64::new(0) }; _] }; _];

        let shards = self.map_file().unwrap_or_else(|_| {
            let _ = writeln!(
                io::stderr(),
                "warning: tagassert cannot write to {}, so this check's runs are not counted; \
                 make sure that the directory exists and is writable",
                self.dir,
            );
            &LOST
        });
        self.shards
            .store(ptr::from_ref(shards).cast_mut(), Ordering::Release);
        shards
    }

    fn map_file(&self) -> io::Result<&'static Shards> {
        let name = BuildHasherDefault::<DefaultHasher>::new().hash_one(self.key);
        let mut path = Buffer::<4096>::EMPTY;
        write!(path, "{}/{name:x}", self.dir).map_err(|_| io::ErrorKind::InvalidFilename)?;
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
        // bytes are valid `Shards`, and our processes change them only through those atomics. This rests
        // on nothing else writing or shortening the file, which is in a directory that `cover` has made.
        Ok(unsafe { &*start.cast() })
    }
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
