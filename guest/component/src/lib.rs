//! The `filesystem` world of `wit/`, over the guest library. It converts, and decides nothing.
#![cfg(target_arch = "wasm32")]

mod adapter;
mod control;
mod generated;
mod heap;
mod imports;

sandtree_guest::export_calls!();

use std::cell::RefCell;

use sandtree_guest::Job;
use sandtree_guest::embedder_types::Status;
use sandtree_guest::waits::{Progress, Waits};
use sandtree_guest::wasi::{Call, status};

use crate::imports::Imports;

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
    static STATE: RefCell<Option<(Job, Waits)>> = const { RefCell::new(None) };
}

fn state<T>(call: impl FnOnce(&mut Job, &mut Waits) -> T) -> T {
    STATE.with_borrow_mut(|state| {
        let (job, waits) = state.as_mut().expect("the embedder calls `control.start` first");
        call(job, waits)
    })
}

fn job<T>(call: impl FnOnce(&mut Job) -> T) -> T {
    state(|job, _| call(job))
}

/// Makes a call of `preview1` or `sdk`.
fn serve<P: Into<Progress>>(extent: u32, call: impl FnOnce(&mut Call) -> sandtree_guest::Result<P>) -> Status {
    state(|job, waits| status(call(&mut Call { job, host: &Imports, extent }), &Imports, waits))
}
