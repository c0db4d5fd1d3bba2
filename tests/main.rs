//! End-to-end tests: the `sandtree` command and the library, on real programs.
//!
//! `cargo xtask test` builds what they need. After `cargo xtask programs`, `cargo test --release` runs them too.

mod support;

mod kinds;
mod run;
mod sdk;
