//! The `virtual` world: WASI over the guest library, inside a composed component. It converts,
//! and decides nothing.
//!
//! The job has one thread, so a wait for one of its own FIFOs could never end, and is EDEADLK.
#![cfg(target_arch = "wasm32")]

mod bundle;
mod command;
mod descriptor;
mod file_stream;
mod filesystem;
mod generated;
mod http;
mod module;
mod poll;
mod proxy;
mod setup;
mod sockets;
mod stdio;
mod streams;
mod thread;

sandtree_guest::export_calls!();
sandtree_shared::bundle_format!();
sandtree_shared::convert!();
sandtree_shared::listing!();
sandtree_shared::packed!();

use std::cell::RefCell;

use sandtree_guest::{embedder_types, types};

use crate::thread::Thread;

/// `cargo xtask` sets `WASI_WIT` to where the wasip2 crate has WASI's own definitions.
#[expect(unsafe_code, reason = "the generated bindings follow the canonical ABI")]
mod bindings {
    wit_bindgen::generate!({
        path: [
            concat!(env!("WASI_WIT"), "/io.wit"),
            concat!(env!("WASI_WIT"), "/clocks.wit"),
            concat!(env!("WASI_WIT"), "/random.wit"),
            concat!(env!("WASI_WIT"), "/filesystem.wit"),
            concat!(env!("WASI_WIT"), "/sockets.wit"),
            concat!(env!("WASI_WIT"), "/cli.wit"),
            concat!(env!("WASI_WIT"), "/http.wit"),
            "../../wit",
            "world.wit",
        ],
        world: "sandtree:compose/virtual",
        features: ["network-error-code"],
        with: { "sandtree:fs/types@0.1.0": sandtree_guest::types },
        generate_all,
        merge_structurally_equal_types: true,
    });

    use super::Filesystem;
    export!(Filesystem);
}

/// The names of `wasi:filesystem`, as `convert` and `listing` expect them.
mod wasi {
    pub use crate::bindings::exports::wasi::filesystem::types::*;
}

struct Filesystem;

thread_local! {
    static THREAD: RefCell<Thread> = RefCell::new(Thread(setup::start()));
}

fn job<T>(call: impl FnOnce(&mut Thread) -> T) -> T {
    THREAD.with_borrow_mut(call)
}

/// Traps, and says why.
fn abort(cause: &str) -> ! {
    stdio::report(&format!("sandtree: {cause}"));
    std::process::abort()
}
