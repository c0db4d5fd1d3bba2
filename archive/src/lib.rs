//! Indexes archives for sandtree's two hosts. The Rust host links this crate, and JavaScript loads it
//! as the `archive` world of `wit/`. It does no I/O of its own: a host lends it a [`Storage`] to read,
//! and a [`Spool`] for what has to be unpacked.
//!
//! Use it through the crate `sandtree`. Only [`ArchiveErrorKind`] is stable.
//!
//! The `tar` and `zip` crates are not used: the first has no pax sparse files, and both take
//! memory as an archive tells them to, before a limit could be applied.

mod archive;
mod builder;
mod compression;
mod container;
mod fields;
mod flaw;
mod index;
mod limits;
mod member;
mod path;
mod storage;
mod tar;
mod unpack;
mod zip;

pub use archive::{Archive, Entry};
pub use container::Layout;
pub use flaw::{ArchiveErrorKind, Flaw};
pub use index::{Attributes, Body, Extras, File, Grant};
pub use limits::Limits;
pub use storage::{Spool, Storage};
pub use unpack::Unpacker;
