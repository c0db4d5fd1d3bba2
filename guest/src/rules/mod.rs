//! The tables. A call asks its row; it never names a kind or a profile.

pub mod calls;
pub mod charsets;
#[rustfmt::skip]
mod code_pages;
pub mod errnos;
pub mod kinds;
pub mod profiles;

/// The most buffers in one `readv` or `writev`.
pub const IOV_MAX: u32 = 1024;

/// The longest write to a pipe that is never split.
pub const PIPE_BUF: usize = 4096;

/// The most entries in an access list.
pub const ACL_MAX: usize = 1024;

/// The size of the largest file that is not large: 2 GB minus 1.
pub const SMALL_FILE_MAX: u64 = i32::MAX as u64;

/// The size of the largest file.
pub const LARGE_FILE_MAX: u64 = i64::MAX as u64;

/// The longest path that the embedder may use, and that a save may hold. Programs can nest
/// deeper, but an archive repeats each directory's path in all that is below it.
pub const EMBEDDER_PATH_MAX: usize = 16 << 10;

/// What faults and the trace know a pipe as.
pub const PIPE_PATH: &[u8] = b"/<pipe>";

/// What they know a socket as.
pub const SOCKET_PATH: &[u8] = b"/<socket>";
