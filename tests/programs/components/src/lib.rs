//! The bindings that the test components share.

pub mod wasi3;

#[expect(missing_docs, reason = "the generator documents neither its modules nor its flags")]
mod bindings {
    wit_bindgen::generate!({ path: "../../../wit", world: "program" });
}

pub use bindings::sandtree::fs::{calls, threads, types};
