//! Components: `sandtree:fs` and WASI 0.2.

mod command;
mod native;
mod stdio;

pub(crate) use command::LinkedComponent;
