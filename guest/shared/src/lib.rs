//! What the host and `guest/virtual` share, so that a program gets the same answers whether it is run or composed.
//!
//! Each of them generates types of its own from the same WIT, so this code is in macros. A macro defines
//! one module, over the modules that are in scope where it is called:
//!
//! | name | the bindings of |
//! |---|---|
//! | `types`, `embedder_types` | `sandtree:fs` |
//! | `wasi` | `wasi:filesystem/types` |

mod convert;
mod format;
mod listing;
mod packed;
