//! The sandtree filesystem. Every rule lives here, once.
//!
//! This is an ordinary library, so that it is tested natively. `guest/component` exports it as the
//! `filesystem` world of `wit/`, where each call's contract and errors are documented.
//!
//! Nothing here waits, recurses, or panics on what a program passes: a trap would end the job.

mod calls;
mod disk;
mod export;
mod job;
mod platform;
mod rules;
mod save;
mod sort;
mod tree;
pub mod waits;
pub mod wasi;

#[expect(missing_docs, reason = "the generator documents neither its modules nor its flags")]
mod vocabulary {
    wit_bindgen::generate!({
        path: "../wit",
        world: "vocabulary",
        generate_unused_types: true,
        additional_derives: [PartialEq, Eq],
    });
}

pub use job::{At, DEFAULT_LIMITS, Fd, Handle, Job, Opened, Target, Transfer, catalog};
pub use platform::{Host, Images, Platform, Sink, Source};
pub use vocabulary::sandtree::fs::{embedder_types, types};

/// What a call gives.
pub type Result<T, E = types::Errno> = std::result::Result<T, E>;
