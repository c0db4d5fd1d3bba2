//! The library's view of the host, through the component's imports.

use std::cell::Cell;

use sandtree_guest::embedder_types::{ImageEntry, Node, TraceEvent};
use sandtree_guest::types::{Errno, Timestamp};
use sandtree_guest::{Images, Platform, Result, Source};

use crate::bindings::sandtree::fs::{images, platform};

thread_local! {
    static GIVEN_TIME: Cell<Option<Timestamp>> = const { Cell::new(None) };
    static DELIVERING: Cell<bool> = const { Cell::new(false) };
}

/// Makes a call for which the host has already told the time.
pub fn dated<T>(now: Timestamp, call: impl FnOnce() -> T) -> T {
    GIVEN_TIME.set(Some(now));
    let result = call();
    GIVEN_TIME.set(None);
    result
}

/// Makes a call during which the host may deliver an image's bytes itself.
pub fn delivering<T>(call: impl FnOnce() -> T) -> T {
    DELIVERING.set(true);
    let result = call();
    DELIVERING.set(false);
    result
}

pub struct Host;

impl Platform for Host {
    fn now(&self) -> Timestamp {
        GIVEN_TIME.get().unwrap_or_else(platform::now)
    }

    fn trace(&self, event: TraceEvent) {
        platform::trace(&event);
    }
}

impl Images for Host {
    fn lookup(&self, directory: Source, name: &[u8]) -> Result<Option<Node>> {
        images::lookup(directory.image, directory.node, name)
    }

    fn entries(&self, directory: Source) -> Result<Vec<ImageEntry>> {
        images::entries(directory.image, directory.node)
    }

    fn read(&self, file: Source, offset: u64, length: u32) -> Result<Vec<u8>> {
        let bytes = images::read(file.image, file.node, offset, length)?;
        if bytes.is_empty() && !DELIVERING.get() { Err(Errno::Eio) } else { Ok(bytes) }
    }

    fn next_data(&self, file: Source, offset: u64) -> Result<Option<(u64, u64)>> {
        images::next_data(file.image, file.node, offset)
    }
}
