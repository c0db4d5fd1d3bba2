//! The `filesystem` world of `wit/`, over the guest library. It converts, and decides nothing.
#![cfg(target_arch = "wasm32")]

mod adapter;
mod control;
mod heap;
mod imports;

sandtree_guest::export_calls!();

use std::cell::RefCell;

use sandtree_guest::Job;

#[expect(unsafe_code, reason = "the generated bindings follow the canonical ABI")]
mod bindings {
    wit_bindgen::generate!({
        path: "../../wit",
        world: "filesystem",
        with: {
            "sandtree:fs/types@0.1.0": sandtree_guest::types,
            "sandtree:fs/embedder-types@0.1.0": sandtree_guest::embedder_types,
        },
    });

    use super::Filesystem;
    export!(Filesystem);
}

struct Filesystem;

thread_local! {
    static JOB: RefCell<Option<Job>> = const { RefCell::new(None) };
}

fn job<T>(call: impl FnOnce(&mut Job) -> T) -> T {
    JOB.with_borrow_mut(|job| call(job.as_mut().expect("the embedder calls `control.start` first")))
}
