//! A private, writable POSIX filesystem for WebAssembly programs.
//!
//! A [`Job`] is one sandbox. Its filesystem is itself a WebAssembly component, and [`Image`]s show
//! through it copy-on-write: only a [commit](Job::commit) or an export writes to the host. A [`Program`] runs in it as a [`Thread`].
//!
//! ```
//! use sandtree::{Job, Profile, Program};
//!
//! let job = Job::builder().profile(Profile::IbmI).max_bytes(64 << 20).build()?;
//! let program = Program::from_file("../examples/five-calls.wasm")?;
//!
//! let finished = job.thread().output(&program)?;
//! assert!(finished.ending.is_success());
//! assert_eq!(job.fs().read_to_string("/QDLS/MEMO.TXT")?, "Hello, IBM i");
//! assert_eq!(job.changes()?.len(), 2);
//! # Ok::<(), sandtree::Error>(())
//! ```
//!
//! To serve a job from a `Linker` and `Store` of your own, see [`preview1`], [`preview2`] and [`preview3`].

mod atomic_file;
mod cache;
pub mod calls;
#[cfg(feature = "compose")]
pub mod compose;
mod deliver;
mod destination;
mod engines;
mod error;
mod escaped;
pub mod fs;
pub mod image;
mod instance;
mod job;
mod os;
mod pool;
pub mod power;
pub mod preview1;
pub mod preview2;
pub mod preview3;
mod run;
mod thread;
mod transaction;
mod wit;

pub use atomic_file::AtomicFile;
pub use calls::Errno;
pub use deliver::CommitOptions;
pub use destination::Destination;
pub use error::{Error, Result};
pub use escaped::Escaped;
pub use image::Image;
pub use instance::TraceEvent;
pub use job::{Change, ChangeKind, Fault, Job, JobBuilder, Limits, Profile, Usage};
#[cfg(feature = "serve")]
pub use run::Handler;
pub use run::{Ending, Finished, JoinHandle, Program};
pub use thread::{Capture, Input, Interrupted, Output, Thread, ThreadBuilder};
/// The version of wasmtime whose `Linker`s this crate fills.
pub use wasmtime;

/// The Rust in the README and the docs is tested with this crate's own examples.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/library.md")]
#[doc = include_str!("../../docs/guides/plugins.md")]
struct Pages;
