//! The calls, a file each. `wit/calls.wit` has their contracts.

mod allocate;
mod bpx1lst;
mod chdir;
mod chlabel;
mod chmod;
mod chown;
mod close;
mod convert;
mod create;
mod describe;
mod dup;
mod explain;
mod link;
mod lseek;
mod mkdir;
mod open;
mod pathconf;
mod pipe;
mod poll;
mod readdir;
mod readlink;
mod readv;
mod rename;
mod rmdir;
mod setfacl;
mod socket;
mod stat;
mod symlink;
mod sync;
mod transfer;
mod truncate;
mod unlink;
mod utime;
mod write;

pub use convert::TEXT_MAX;
pub use readdir::{IBM_NAME_OFFSET, wasi_file_type};
